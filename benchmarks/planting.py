"""Edits to the source of a formula: single errors, and retypings that mean the same.

They work on the typed text and share nothing with symrec's formula parser or its search for repairs.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple


class Edit(NamedTuple):
    """``text[start:end]`` becomes ``new``."""

    start: int
    end: int
    new: str


Editor = Callable[[str], Iterator[Edit]]

GREEK = r"\\(?:alpha|beta|gamma|delta|(?:var)?epsilon|theta|lambda|mu|sigma|tau|rho|chi)(?![A-Za-z])"
RELATION = r"[=<>]|\\(?:leq?|geq?|neq?|approx|in)(?![A-Za-z])"
_NOT_MATHEMATICS = re.compile(
    r"%.*|\\(?:text\w*|[mh]box|mathrm|operatorname|label|tag|ref|eqref|begin|end|input|[hv]space|math(?:bb|cal))"
    r"\*?\s*\{(?:[^{}]|\{[^{}]*\})*\}(?:\{[lcr|]+\})?|\\\\\[[^\]]*\]|Grim\w*"
)
_REVERSED = {"<": ">", ">": "<", r"\leq": r"\geq", r"\geq": r"\leq", r"\le": r"\ge", r"\ge": r"\le"}
_INEQUALITY = r"[<>]|\\[lg]eq?(?![A-Za-z])"


def masked(text: str) -> str:
    """With words, labels and comments blanked out, so that no edit lands in them."""
    return _NOT_MATHEMATICS.sub(lambda found: "\0" * len(found[0]), text)


def _closing(text: str, start: int) -> int:
    """Just after the bracket that closes the one at ``start``, or 0."""
    depth = 0
    for at in range(start, len(text)):
        depth += (text[at] in "([{") - (text[at] in ")]}")
        if not depth:
            return at + 1
    return 0


def _top_level(text: str) -> str:
    """With everything in brackets blanked out."""
    shown, depth = "", 0
    for sign in text:
        depth += sign in "([{"
        shown += "_" if depth else sign
        depth -= sign in ")]}"
    return shown


def _is_whole(text: str) -> bool:
    """Whether a piece can be moved: it crosses no row, word or half of a sized bracket."""
    return not re.search(r"\0|&|\\\\", text) and text.count(r"\left") == text.count(r"\right")


def _fractions(text: str) -> Iterator[tuple[int, int, str, str]]:
    for found in re.finditer(r"\\(?:d|t|nice)?frac\s*(?=\{)", text):
        middle = _closing(text, found.end())
        gap = re.match(r"\s*(?=\{)", text[middle:])
        end = _closing(text, middle + gap.end()) if middle and gap else 0
        if end and gap and _is_whole(text[found.start() : end]):
            above, below = text[found.end() + 1 : middle - 1], text[middle + gap.end() + 1 : end - 1]
            if not re.match(r"\s*(\\partial|d)", below):
                yield found.start(), end, above, below


def _parentheses(text: str) -> Iterator[tuple[int, int, str]]:
    """Plain parentheses round a sum."""
    for found in re.finditer(r"\(", text):
        end = _closing(text, found.start())
        inner = text[found.end() : end - 1]
        sized = re.search(r"\\(left|[Bb]igg?l?)\s*$", text[: found.start()])
        outer = _top_level(inner)
        if (
            end
            and not sized
            and _is_whole(inner)
            and re.search(r"\S\s*[+-]", outer)
            and not re.search("[,=<>|]", outer)
        ):
            yield found.start(), end, inner


def _follows_function(text: str, start: int) -> bool:
    return bool(re.search(r"(\\(ln|log|exp|Delta)|\0|(?<![A-Za-z\\])[fOE])\s*$", text[:start]))


def flipped_sign(text: str) -> Iterator[Edit]:
    for found in re.finditer(r"[+-]", text):
        if not re.match(r"\s*[}$]", text[found.end() :]):
            yield Edit(found.start(), found.end(), "+" if found[0] == "-" else "-")


def _scripts(text: str, mark: str) -> Iterator[Edit]:
    for found in re.finditer(re.escape(mark) + r"\s*(?:\{([^{}]*)\}|(\w))", text):
        script = (found[1] or found[2] or "").strip()
        shifted = re.fullmatch(r"(.*?)\s*[+-]\s*1", script)
        if script.isdigit() and len(script) == 1:
            new = str(int(script) + 1)
        elif shifted and shifted[1]:
            new = shifted[1]
        elif re.fullmatch(r"[a-zKN]'?(\s*-\s*\w'?)?|\\tau", script):
            new = script + " + 1"
        else:
            continue
        yield Edit(found.start(), found.end(), f"{mark}{{{new}}}")


def exponent_off_by_one(text: str) -> Iterator[Edit]:
    return _scripts(text, "^")


def index_off_by_one(text: str) -> Iterator[Edit]:
    return _scripts(text, "_")


def lost_factor(text: str) -> Iterator[Edit]:
    for start, end, _ in _parentheses(text):
        before, after = text[:start].rstrip(), text[end:].lstrip()
        beside = re.match(r"[A-Za-z(]|\\frac|" + GREEK, after) or re.search(r"(\)|\w|" + GREEK + ")$", before)
        lone = re.search(r"(/|" + RELATION + ")$", before) and not re.match(r"[A-Za-z(\\]", after)
        if beside and not (
            lone or (after[:1] in "^_" and after) or before.endswith("/") or _follows_function(text, start)
        ):
            yield Edit(start, end, " ")
    for found in re.finditer(
        rf"(?<=[-+=({{&])\s*(\d|[a-z]|{GREEK})\s*(?=[a-zA-Z]|\([^,()]*[+-]|{GREEK})", text
    ):
        if not _in_script(text, found.start()) and found[1] not in "df":
            yield Edit(found.start(1), found.end(1), "")


def _in_script(text: str, at: int) -> bool:
    return bool(re.search(r"[_^]\s*(\{[^{}]*)?$", text[max(at - 40, 0) : at]))


def inverted_ratio(text: str) -> Iterator[Edit]:
    for start, end, above, below in _fractions(text):
        if above.strip() != below.strip():
            yield Edit(start, end, rf"\frac{{{below}}}{{{above}}}")
    for found in re.finditer(r"(?<=[-+=<>])\s*(\w)\s*/\s*(\w|\([^()]*\))(?=\s*(?:$|[-+=,.]))", text):
        yield Edit(found.start(1), found.end(), f"{found[2]} / {found[1]}")


def swapped_symbol(text: str) -> Iterator[Edit]:
    found = [
        match
        for match in re.finditer(rf"{GREEK}|\\[A-Za-z]+|[A-Za-z]", text)
        if not _in_script(text, match.start())
    ]
    symbols = [
        m
        for m in found
        if re.fullmatch(rf"{GREEK}|[A-Za-ce-z]", m[0])
        and not re.search(r"\\[a-z]+\s*\{?$", text[: m.start()][-7:].replace("frac", ""))
    ]

    def scripted(match: re.Match[str]) -> bool:
        return bool(re.match(r"[_^'(]", text[match.end() :]))

    plain = [match for match in symbols if not scripted(match)]
    for match in plain:
        for other in sorted({candidate[0] for candidate in plain} - {match[0]}):
            yield Edit(match.start(), match.end(), f" {other} ")


def reversed_inequality(text: str) -> Iterator[Edit]:
    for found in re.finditer(_INEQUALITY, text):
        yield Edit(found.start(), found.end(), _REVERSED[found[0]])


def changed_number(text: str) -> Iterator[Edit]:
    for found in re.finditer(r"(?<![\d.A-Za-z])\d+(?!\d|\.\d)", text):
        if not _in_script(text, found.start()):
            yield Edit(found.start(), found.end(), str(int(found[0]) + 1))


def changed_digit(text: str) -> Iterator[Edit]:
    """By three, so that neither rounding nor truncation excuses it."""
    for found in re.finditer(r"\.(\d+)", text):
        for at in range(*found.span(1)):
            yield Edit(at, at + 1, str((int(text[at]) + 3) % 10))


def respelled_fraction(text: str) -> Iterator[Edit]:
    for start, end, above, below in _fractions(text):
        yield Edit(start, end, rf"{{{{{above}}} \over {{{below}}}}}")
        yield Edit(start, end, rf"\dfrac{{2 \left({above}\right)}}{{2 \left({below}\right)}}")
        if not re.search(r"[/^_]\s*$", text[:start]) and not _follows_function(text, start):
            yield Edit(start, end, rf"\frac{{1}}{{{below}}} \cdot \left({above}\right)")


def resized_brackets(text: str) -> Iterator[Edit]:
    for start, end, inner in _parentheses(text):
        yield Edit(start, end, rf"\left({inner}\right)")
        yield Edit(
            start,
            end,
            rf"\bigl[{inner}\bigr]" if not _follows_function(text, start) else rf"\big({inner}\big)",
        )


def reordered_terms(text: str) -> Iterator[Edit]:
    for start, end, inner in _parentheses(text):
        cut = max(_top_level(inner).rfind(sign) for sign in "+-")
        first, last = inner[:cut].strip(), inner[cut:].strip().removeprefix("+")
        if first and not re.search(r"\\(sum|prod|lim|int|[lc]?dots)|[/*]$", inner + first):
            yield Edit(start, end, f"({last} {first if first[0] == '-' else '+ ' + first})")


def explicit_product(text: str) -> Iterator[Edit]:
    for found in re.finditer(r"(?<=\))\s*(?=\(|" + GREEK + ")", text):
        if "/" not in text and not re.match(r"\([^()+-]*\)", text[found.end() :]):
            yield Edit(found.start(), found.end(), r" \cdot ")


def turned_relation(text: str) -> Iterator[Edit]:
    signs = list(re.finditer(RELATION, text))
    if (
        len(signs) == 1
        and signs[0][0] in _REVERSED
        and _is_whole(text)
        and "," not in _top_level(text).rstrip(" ,.")
    ):
        left, right = text[: signs[0].start()], text[signs[0].end() :].rstrip(" ,.\n")
        yield Edit(0, signs[0].end() + len(right), f"{right} {_REVERSED[signs[0][0]]} {left}")


ERRORS: list[Editor] = [
    flipped_sign,
    exponent_off_by_one,
    index_off_by_one,
    lost_factor,
    inverted_ratio,
    swapped_symbol,
    reversed_inequality,
    changed_number,
    changed_digit,
]
RETYPINGS: list[Editor] = [
    respelled_fraction,
    resized_brackets,
    reordered_terms,
    explicit_product,
    turned_relation,
]
