"""What a report says about one entry, check or result, as labelled lines that any format can set."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from symrec.outcomes import Check, Defined, Entry, Result
from symrec.verdicts import Verdict


class Piece(NamedTuple):
    kind: Literal["text", "math", "code", "name", "break"]
    """A name is code within a sentence. A break parts the items of a list, on separate lines if there is room."""
    text: str


Line = tuple[Piece, ...]


class Detail(NamedTuple):
    label: str
    line: Line


_DOLLARS = re.compile(r"(?<!\\)\$")
_NAME = re.compile(r"(?<!`)`([^`$]+)`(?!`)")
_TEXT_ARGUMENT = re.compile(r"\\(?:text\w*|mbox|hbox|intertext)\s*\{(?:[^{}]|\{[^{}]*\})*\}")
_WORDS = re.compile(r"[A-Za-z]{2,} [A-Za-z]{2,} [A-Za-z]+|^[A-Za-z]{3,} [A-Za-z]{3,}")
_SHORT = 70
_SETTLED = (Verdict.PROVED, Verdict.REFUTED, Verdict.SUPPORTED)


def _quotation(text: str) -> Line:
    """Text in which ``$...$`` is mathematics. A formula that was cut short is left out."""
    parts = _DOLLARS.split(text)
    if len(parts) % 2 == 0:
        parts[-2:] = [parts[-2] + ("..." if text.endswith("...") else "$" + parts[-1])]
    return tuple(Piece("math" if at % 2 else "text", part) for at, part in enumerate(parts) if part)


def words(text: str) -> Line:
    """Text in which ``$...$`` is mathematics, and a name stands in backticks."""
    pieces: list[Piece] = []
    for at, part in enumerate(_NAME.split(text)):
        if at % 2:
            pieces.append(Piece("name", part))
        elif len(_DOLLARS.findall(part)) % 2:
            pieces.append(Piece("text", part))
        else:
            pieces += _quotation(part)
    return tuple(pieces)


def formula(text: str) -> Line:
    """A formula, unless it is plainly a sentence."""
    outside = _TEXT_ARGUMENT.sub("", text)
    if _DOLLARS.search(outside) or ("\\" not in text and _WORDS.search(text)):
        return words(text)
    return (Piece("math", text),) if text else ()


def code(text: str) -> Line:
    return (Piece("code", text),) if text else ()


def _value(text: str) -> Line:
    """An exact value. One such as ``2*sqrt(3)`` is not LaTeX, and is shown as it is."""
    text = re.sub(r"^(-?) ?\\frac\{(\d+)\}\{(\d+)\}$", r"\1\2/\3", text)
    is_latex = "\\" in text or not re.search(r"[\w)]\*|\^\(|[A-Za-z]{2,}|\de[-+]?\d", text)
    return formula(text) if is_latex else code(text)


def _joined(lines: Iterable[Line], separator: str, apart: bool = False) -> Line:
    between = Piece("break" if apart else "text", separator)
    return tuple(piece for line in lines for piece in (between, *line))[1:]


def _givens(formulas: Iterable[str]) -> Line:
    """Short ones share a line, and a long one has its own."""
    rows: list[list[str]] = []
    for text in formulas:
        if not rows or max(len(text), len(rows[-1][-1])) > _SHORT:
            rows.append([])
        rows[-1].append(text)
    return _joined((_joined(map(formula, row), ", ") for row in rows), ", ", apart=True)


def _point(values: Mapping[str, str] | None) -> Line:
    def assignment(name: str, value: str) -> Line:
        shown = _value(value)
        if (
            [piece.kind for piece in shown] == ["math"]
            and len(formula(name)) == 1
            and formula(name)[0].kind == "math"
        ):
            return (Piece("math", f"{name} = {value}"),)
        return (*formula(name), Piece("text", " = "), *shown)

    return _joined((assignment(name, value) for name, value in (values or {}).items()), ", ")


def _refutation(point: Mapping[str, str] | None, sides: tuple[str, str] | None) -> list[Detail]:
    details = [Detail("counterexample", _point(point))]
    if sides:
        details += [Detail("left side", _value(sides[0])), Detail("right side", _value(sides[1]))]
    return details


def _grounds(provided: Iterable[str], rests_on: Sequence[str]) -> list[Detail]:
    has_formulas = any("$" in ground or "`" in ground for ground in rests_on)
    return [
        Detail("provided", _joined(map(formula, provided), ", ")),
        Detail("rests on", _joined(map(words, rests_on), "; ", apart=has_formulas)),
    ]


def _filled(details: list[Detail]) -> list[Detail]:
    return [detail for detail in details if detail.line]


def as_printed(entry: Entry) -> Line:
    """A formula, a sentence, or else the source of a reference."""
    if entry.printed:
        return (Piece("math", entry.printed),)
    is_sentence = not entry.repair and _WORDS.search(entry.source)
    return _quotation(entry.source) if is_sentence else code(entry.source)


def entry_details(entry: Entry) -> list[Detail]:
    """Everything about an entry but its place, status and reason."""
    repair = entry.repair or ""
    return _filled(
        [
            Detail("read as", formula(entry.read_as)),
            *_refutation(entry.counterexample, entry.sides),
            Detail("repair", formula(repair) if entry.read_as else code(repair)),
            *_grounds(entry.provided, entry.rests_on),
            Detail(
                "to check it", (Piece("text", entry.hint),) if "% symrec" in entry.hint else words(entry.hint)
            ),
            Detail("dismissed", words(entry.dismissed)),
        ]
    )


def check_details(check: Check) -> list[Detail]:
    return _filled(
        [
            Detail("read as", formula(check.read_as)),
            Detail("given", _givens(check.given)),
            *_refutation(check.counterexample, check.sides),
            Detail("holds", words(check.holds or "")),
            Detail("holds at", _point(check.example)),
            Detail("holds exactly if", formula(check.holds_when or "")),
            *_grounds(check.provided, check.rests_on),
        ]
    )


def _statement(result: Result) -> list[Detail]:
    if result.claim:
        return _filled([Detail("given", _givens(result.given)), Detail("claim", formula(result.claim))])
    return _filled([Detail("statement", formula(result.statement))])


def _erratum(result: Result) -> list[Detail]:
    """What is wrong in the paper, and how much that matters."""
    if (erratum := result.erratum) is None:
        return []
    return [
        Detail(erratum.grade, words(erratum.explanation)),
        Detail("consequence", words(erratum.consequence)),
        Detail("corrected in", words(erratum.corrected_by or "")),
    ]


def result_details(result: Result) -> list[Detail]:
    """The evidence for a result's verdict, but for its steps."""
    return _filled(
        [
            Detail("recorded as", words("" if result.as_recorded else result.expected)),
            *_refutation(result.counterexample, result.sides),
            Detail("evidence" if result.verdict in _SETTLED else "reason", words(result.reason)),
            Detail("uses", words(", ".join(result.uses))),
            *_grounds((), result.rests_on),
        ]
    )


def result_in_full(result: Result) -> list[Detail]:
    return _filled([*_erratum(result), *_statement(result), *result_details(result)])


def definition_details(defined: Defined) -> list[Detail]:
    return [Detail("definition", formula(defined.name)), Detail("means", formula(defined.meaning))]


def erratum_evidence(result: Result) -> list[Detail]:
    """What a referee needs after an erratum's explanation. The formal statement is not among it."""
    reason = result.reason if result.verdict not in _SETTLED or not result.claim else ""
    return _filled(
        [
            *_refutation(result.counterexample, result.sides),
            Detail("evidence" if result.verdict in _SETTLED else "reason", words(reason)),
            *_erratum(result)[1:],
        ]
    )


def sentence(text: str) -> str:
    """A reason as a sentence of its own."""
    text = text.strip()
    if re.match(r"[a-z]{2,}\b|a [a-z]", text) and not text.startswith(("symrec", "mpmath")):
        text = text[0].upper() + text[1:]
    return text if not text or text[-1] in ".?!" else text + "."


def lines_of(entry: Entry) -> str:
    return str(entry.line) if entry.end_line <= entry.line else f"{entry.line}\u2013{entry.end_line}"
