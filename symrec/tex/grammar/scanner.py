"""Turn tokens into items: what a reader sees, without the spacing, sizing and grouping that TeX needs."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import takewhile
from string import ascii_letters

from symrec.tex import vocabulary as known
from symrec.tex.grammar.brackets import NULL_LEFT, NULL_RIGHT, SIZED_BARS, pair_brackets
from symrec.tex.grammar.joining import fault, join_signs, join_units, join_words, unit, word
from symrec.tex.grammar.lists import has_relation, is_name, solid
from symrec.tex.syntax import Item, Unreadable

_ARITY = {r"\frac": 2, r"\binom": 2, r"\sqrt": 1, **dict.fromkeys(known.ACCENTS, 1)}
_ENVIRONMENT = re.compile(r"\\(begin|end)\{(.*?)\*?\}")
_WITH_COLUMNS = {"array", "subarray", "tabular", "IEEEeqnarray"}
_BOXES = {"minipage", "varwidth"}
_DIGITS = frozenset("0123456789")
_PLAIN = {
    **dict.fromkeys([*ascii_letters, *known.GREEK], "letter"),
    **dict.fromkeys("+-/(),[]", "mark"),
    **dict.fromkeys(known.COMPARISONS, "relation"),
}
"""The commonest tokens, which are items as they stand."""
_EXPONENT = re.compile(r"[eE]([-+]?)\d{1,3}(?![\w^]|\.\d)")
_CAPITALS = ([r"\Sigma"], [r"\Pi"], ["E"], [r"\mathbb{E}"])
"""Letters that serve as operators, and so take limits."""
_BRACES = (r"\underbrace", r"\overbrace", r"\underbracket", r"\overbracket")


@lru_cache(maxsize=2000)
def scan(texts: tuple[str, ...]) -> tuple[Item, ...]:
    """The items of a formula. A stray brace is passed over, since a step may be cut out of a group."""
    if len(texts) > known.MAX_TOKENS:
        raise Unreadable(f"the formula is longer than {known.MAX_TOKENS:,} tokens")
    return _Scanner(texts).level("", "")


def unbalanced_brace(texts: Sequence[str]) -> int | None:
    """The index of a brace that has no partner."""
    opened = []
    for index, text in enumerate(texts):
        if text == "{":
            opened.append(index)
        elif text == "}":
            if not opened:
                return index
            opened.pop()
    return opened[-1] if opened else None


class _Scanner:
    def __init__(self, texts: Sequence[str]) -> None:
        self.texts = [known.SYNONYMS.get(text, text) for text in texts]
        self.at = 0
        self.depth = 0
        self.tables = 0
        """How many are open."""

    def peek(self, ahead: int = 0) -> str:
        index = self.at + ahead
        return self.texts[index] if index < len(self.texts) else ""

    def skip_spaces(self) -> None:
        while self.peek() == " ":
            self.at += 1

    def level(self, end: str, font: str) -> tuple[Item, ...]:
        return pair_brackets(self.until(end, font))

    def until(self, end: str, font: str) -> list[Item]:
        """The items before the token ``end``, with their brackets not yet paired."""
        self.descend()
        items: list[Item] = []
        spaced = False
        while self.at < len(self.texts):
            text = self.texts[self.at]
            if text == end:
                self.at += 1
                break
            if not font and (kind := _PLAIN.get(text)):
                items.append(Item(kind, text, self.at, self.at + 1, (), "", spaced))
                self.at, spaced = self.at + 1, False
            elif text in known.SPACES or text in known.SILENT or text == "}":
                spaced = spaced or text in known.SPACES
                self.at += 1
            elif text in known.FONT_SWITCHES:
                font = known.FONT_SWITCHES[text]
                self.at += 1
            elif found := self.next_items(font, items):
                items += [found[0]._replace(spaced=True), *found[1:]] if spaced else found
                spaced = False
        self.depth -= 1
        return join_units(join_signs(join_words(items))) if len(items) > 1 else items

    def descend(self) -> None:
        self.depth += 1
        if self.depth > 2 * known.MAX_NESTING:
            raise Unreadable(f"the formula is nested more than {known.MAX_NESTING} deep", self.at)

    def next_items(self, font: str, before: Sequence[Item] = ()) -> list[Item]:
        start, text = self.at, self.peek()
        if text in _DIGITS or (text == "." and self.peek(1) in _DIGITS and not self.after_dot()):
            return [self.number()]
        self.at += 1
        if text == "{":
            return self.braced(self.until("}", font), start, before)
        if text in known.CURRENCIES:
            priced = self.peek() in _DIGITS or self.peek() == "(" or (before and before[-1].kind == "number")
            return [] if priced else [word(text[1:], start, self.at)]
        if text in ("^", "_"):
            return self.script(text, start)
        if text in _ARITY:
            return [self.command(text, start, font)]
        if text in known.TEXTS:
            return self.text(start)
        if text in known.BOLD_BY_NAME and self.peek() == "{":
            text = r"\mathbf"
        if text in known.FONTS or text in known.UPRIGHT:
            if text == r"\operatorname" and self.peek() == "*":
                self.at += 1
            inner = self.argument(text if text in known.FONTS else r"\mathrm")
            if text in known.FONTS and [item.text for item in inner] == ["1"]:
                inner = [inner[0]._replace(kind="letter", text=r"\mathbf{1}")]
            return self.group(inner, start)
        if text in (r"\left", r"\right"):
            return self.sized(text, start)
        if environment := _ENVIRONMENT.fullmatch(text):
            return self.environment(environment[1], environment[2], start)
        wrapped = self.wrapper(text, start, font) if text.startswith("\\") else None
        return [self.single(text, start, font)] if wrapped is None else wrapped

    def after_dot(self) -> bool:
        return self.at > 0 and self.texts[self.at - 1] == "."

    def single(self, text: str, start: int, font: str) -> Item:
        kind = "mark"
        if text in known.RELATIONS:
            kind = "relation"
        elif text in known.FUNCTIONS or text in known.BIG_OPERATORS:
            kind = "command"
        elif text in known.GAPS:
            kind = "gap"
        elif text in ("\\\\", r"\cr", r"\newline"):
            kind = "row"
        elif text == "&":
            kind = "tab"
        elif text in _DIGITS:
            kind = "number"
        elif text not in known.MARKS and text.removeprefix("\\").isalpha():
            is_macro = text.startswith("\\") and text not in known.GREEK and text not in known.LETTERS
            if is_macro and self.peek() == "{" and self.peek(1) != "}":
                while self.peek() == "{":
                    self.raw_argument()
                reason = f"the macro {text} is not defined, and seems to take an argument"
                return fault(reason, start, self.at)
            if font in known.FONTS:
                return Item("letter", f"{font}{{{text}}}", start, self.at)
            return Item("letter", text, start, self.at, close="upright" if font else "")
        return Item(kind, text, start, self.at)

    def number(self) -> Item:
        """Digits, with a decimal point and with thousands set off by ``{,}`` or a thin space."""
        start, digits = self.at, ""
        while True:
            if self.peek() in _DIGITS or (
                self.peek() == "." and self.peek(1) in _DIGITS and "." not in digits
            ):
                digits += self.peek()
                self.at += 1
                continue
            comma = self.texts[self.at : self.at + 3] == ["{", ",", "}"]
            width = 3 if comma else 1 if self.peek() == r"\," else 0
            following = next(
                count for count in range(5) if count == 4 or self.peek(width + count) not in _DIGITS
            )
            if width and following == 3 and digits != "0":
                self.at += width
            elif comma and following and "." not in digits:
                digits += "."
                self.at += width
            else:
                break
        if len(digits) > known.MAX_DIGITS:
            raise Unreadable(f"a number has more than {known.MAX_DIGITS:,} digits", start)
        return Item("number", self.scientific(digits), start, self.at)

    def scientific(self, digits: str) -> str:
        """``1e-3`` and ``2.5e4`` are numbers, but ``2e-1`` is likelier to be about Euler's number."""
        found = self.peek() in "eE" and _EXPONENT.match("".join(self.texts[self.at : self.at + 7]))
        if not found or (found[1] and digits != "1" and "." not in digits):
            return digits
        self.at += len(found[0])
        return format(Decimal(digits + found[0]), "f")

    def argument(self, font: str) -> list[Item]:
        """One argument, as TeX takes it: a group, or a single token."""
        while self.peek() == " " or self.peek() in known.SILENT:
            self.at += 1
        start, text = self.at, self.peek()
        if text in ("", "}", "^", "_", "&", "\\\\"):
            raise Unreadable("an argument is missing", max(start - 1, 0))
        if text == "{":
            self.at += 1
            return self.until("}", font)
        if text in _DIGITS:
            self.at += 1
            return [Item("number", text, start, self.at)]
        self.descend()
        items = self.next_items(font)
        self.depth -= 1
        return items

    def held(self, font: str) -> Item:
        start = self.at
        inner = pair_brackets(self.argument(font))
        return Item("group", "", start, self.at, inner)

    def braced(self, inner: list[Item], start: int, before: Sequence[Item]) -> list[Item]:
        r"""Whoever types ``\exp{-x + y}`` means the braces to hold the argument."""
        head = next((item for item in reversed(before) if item.kind != "script"), None)
        if head and head.text in known.FUNCTIONS and len(inner) > 1 and not is_name(inner):
            self.skip_spaces_before("^", "_", "'")
            if self.peek() not in ("^", "_", "'") and not any(item.kind == "relation" for item in inner):
                return [Item("group", "brace", start, self.at, pair_brackets(inner))]
        return self.group(inner, start)

    def group(self, inner: list[Item], start: int) -> list[Item]:
        """Braces print nothing, so they stay only round a fraction or under a script."""
        self.skip_spaces_before("^", "_", "'")
        scripted = self.peek() in ("^", "_", "'") and len(inner) > 1
        bold = all(item.text.startswith(r"\mathbf") for item in inner)
        if (scripted and not bold) or any(item.is_mark(r"\over", r"\choose", r"\atop") for item in inner):
            return [Item("group", "", start, self.at, pair_brackets(inner))]
        if inner:
            inner[0] = inner[0]._replace(first=start)
            inner[-1] = inner[-1]._replace(last=self.at)
        return inner

    def skip_spaces_before(self, *texts: str) -> None:
        if self.peek() == " " and self.peek(1) in texts:
            self.at += 1

    def script(self, text: str, start: int) -> list[Item]:
        self.skip_spaces()
        bare = self.peek()
        inner = self.argument("")
        runs_on = self.peek() in _DIGITS or (self.peek() == "." and self.peek(1) in _DIGITS)
        if (bare in _DIGITS and runs_on) or (bare == "-" and text == "^" and self.peek() in _DIGITS):
            typed = "".join(
                takewhile(lambda sign: sign in _DIGITS or sign == ".", self.texts[self.at : self.at + 9])
            )
            advice = f"write {text}{{{bare}{typed}}}"
            return [fault(f"{text} takes only the first sign after it: {advice}", start, self.at)]
        primes = 0
        while text == "^" and primes < len(inner) and inner[primes].is_mark("'"):
            primes += 1
        items = [Item("mark", "'", start, self.at)] * primes
        if inner[primes:]:
            items.append(Item("script", text, start, self.at, pair_brackets(inner[primes:])))
        return items

    def command(self, text: str, start: int, font: str) -> Item:
        degree = []
        self.skip_spaces()
        if text == r"\sqrt" and self.peek() == "[":
            self.at += 1
            first = self.at
            inner = self.level("]", font)
            degree = [Item("group", "", first, self.at - 1, inner)]
        arguments = [self.held(font) for _ in range(_ARITY[text])]
        return Item("command", text, start, self.at, (*arguments, *degree))

    def raw_argument(self) -> range:
        """Where the next argument is, without reading it."""
        self.skip_spaces()
        if self.peek() != "{":
            self.at = min(self.at + 1, len(self.texts))
            return range(self.at - 1, self.at)
        first, depth = self.at + 1, 0
        while self.at < len(self.texts):
            depth += {"{": 1, "}": -1}.get(self.peek(), 0)
            self.at += 1
            if not depth:
                return range(first, self.at - 1)
        return range(first, self.at)

    def text(self, start: int) -> list[Item]:
        """Words, with the mathematics among them."""
        span = self.raw_argument()
        end, self.at = self.at, span.start
        items: list[Item] = []
        letters = ""
        while self.at < span.stop:
            text = self.peek()
            self.at += 1
            if text in ("$", r"\("):
                items += _phrase(letters, start, self.at)
                letters = ""
                items += self.until("$" if text == "$" else r"\)", "")
            elif text in known.SPACES or text in known.GAPS:
                letters += " "
            elif text in (r"\&", r"\%") or not (text.startswith("\\") or text in "{}"):
                letters += text[-1]
        self.at = max(end, self.at)
        items += _phrase(letters, start, self.at)
        if items and not any(item.kind == "word" for item in items):
            return self.group(items, start)
        return items

    def sized(self, side: str, start: int) -> list[Item]:
        self.skip_spaces()
        shape = {"<": r"\langle", ">": r"\rangle"}.get(self.peek(), self.peek())
        self.at = min(self.at + 1, len(self.texts))
        sized = side + shape
        special = sized in (NULL_LEFT, NULL_RIGHT, *SIZED_BARS, *SIZED_BARS.values())
        return [Item("mark", sized if special else shape, start, self.at)]

    def environment(self, side: str, name: str, start: int) -> list[Item]:
        if side == "end":
            return []
        if name in known.LAYOUTS | _WITH_COLUMNS and self.peek() == "[" and self.peek(1) in "tbc":
            self.at += 3 * (self.peek(2) == "]")
        if name in _WITH_COLUMNS:
            self.raw_argument()
        closer = self.texts[start].replace("begin", "end", 1)
        if name in _BOXES:
            inside = list(takewhile(closer.__ne__, self.texts[self.at :]))
            if "$" not in inside:  # Words or a picture, set beside the formula.
                self.at += len(inside)
                return []
            self.at += 3 * (self.peek() == "[")
            self.raw_argument()
        if name in known.LAYOUTS and not self.tables:
            return []
        self.tables += 1
        inner = self.level(closer, "")
        self.tables -= 1
        if name in known.LAYOUTS | _BOXES:  # Its rows break one cell, and are not rows of the table round it.
            return list(inner) if name not in _BOXES and has_relation(inner) else solid(inner)
        return [Item("environment", name, start, self.at, inner)]

    def wrapper(self, text: str, start: int, font: str) -> list[Item] | None:
        """The content of a command that only annotates or boxes it."""
        if text in known.TRANSPARENT:
            return self.group(self.argument(font), start)
        if text in _BRACES:
            inner = self.argument(font)
            self.skip_spaces_before("^", "_")
            if self.peek() == ("_" if "under" in text else "^"):
                self.at += 1
                self.raw_argument()
            if any(item.is_mark("+", "-") for item in pair_brackets(inner)[1:]):
                return [Item("group", "brace", start, self.at, pair_brackets(inner))]
            return self.group(inner, start)
        if text in (r"\overset", r"\underset", r"\stackrel"):
            return self.stacked("_" if text == r"\underset" else "^", start, font)
        if text == r"\cancelto":
            self.raw_argument()
            return self.group(self.argument(font), start)
        if text in (r"\abs", r"\norm"):
            self.at += self.peek() == "*"
            bar, between = "|" if text == r"\abs" else r"\|", self.held(font).inner
            return [Item("bracket", bar, start, self.at, between, bar)]
        if text[1:] in known.STATISTICS and (len(text) > 2 or self.peek() in ("{", "[", "(", "_", r"\left")):
            return self.statistic(word(text[1:], start, self.at), font)
        if text in (r"\SI", r"\qty") and self.peek() == "{":
            amount, span = self.argument(font), self.raw_argument()
            name = " ".join(piece.lstrip("\\") for piece in self.texts[span.start : span.stop])
            first = [item._replace(first=start) for item in amount[:1]]
            return [*first, *amount[1:], unit(name, span.start, self.at)]
        if text in (r"\dv", r"\odv", r"\pdv", r"\diff", r"\diffp") and self.peek() == "{":
            return self.derivative(r"\partial" if "p" in text else "d", start)
        if text in (r"\dd", r"\dif"):
            return [Item("letter", "d", start, self.at, close="upright")]
        if text in (r"\parbox", r"\raisebox"):
            self.raw_argument()
            return self.text(start)
        if text in (r"\xrightarrow", r"\xRightarrow"):
            self.raw_argument()
            return [Item("relation", r"\mapsto", start, self.at)]
        return None

    def statistic(self, name: Item, font: str) -> list[Item]:
        r"""``\E`` or ``\Var``, left undefined. Braces after it hold its argument."""
        if self.peek() != "{" or self.peek(1) == "}":
            return [name]
        inner = self.held(font).inner
        if len(inner) == 1 and inner[0].kind == "bracket":
            return [name, inner[0]._replace(first=name.last, last=self.at)]
        return [name, Item("bracket", "[", name.last, self.at, inner, "]")]

    def derivative(self, sign: str, start: int) -> list[Item]:
        r"""``\dv{f}{x}`` and ``\dv{x}``, as the packages physics, derivative and diffcoeff have them."""
        d = Item("letter" if sign == "d" else "mark", sign, start, start + 1)
        parts = [self.held("")]
        while self.peek() == "{" and len(parts) < 3:
            parts.append(self.held(""))
        above = (d, *parts.pop(0).inner) if len(parts) > 1 else (d,)
        below = tuple(item for part in parts for item in (d, *part.inner))
        halves = tuple(Item("group", "", start, self.at, half) for half in (above, below))
        return [Item("command", r"\frac", start, self.at, halves)]

    def stacked(self, script: str, start: int, font: str) -> list[Item]:
        note = self.held("")
        annotated = any(text in _BRACES for text in self.texts[self.at : self.at + 3])
        base = self.argument(font)
        if len(base) != 1 or base[0].kind not in ("relation", "mark"):
            is_limit = bool(base) and base[-1].kind == "command" and not base[-1].inner
            is_accent = script == "^" and len(note.inner) == 1 and note.inner[0].text not in known.SIGNS
            is_accent = is_accent and note.inner[0].kind == "mark" and is_name(base)
            if annotated or not (is_limit or is_accent or [item.text for item in base] in _CAPITALS):
                return self.group(base, start)
            return [*self.group(base, start), Item("script", script, start, self.at, note.inner)]
        sign, said = base[0].text, "".join(item.text for item in note.inner).lower()
        if sign == "=" and ("def" in said or said in (r"\triangle", r"\delta", r"\vartriangle")):
            sign = ":="
        elif sign == "=" and said in ("d", "a", r"\mathcal{d}", r"\mathcal{l}"):
            sign = r"\sim"  # Equal in distribution, or asymptotically.
        return [base[0]._replace(text=sign, first=start, last=self.at)]


def _phrase(letters: str, first: int, last: int) -> list[Item]:
    """Typed words, with the punctuation at their ends set apart."""
    words = " ".join(letters.split()).strip(",;:. ")
    if re.fullmatch(r"\d+(\.\d+)?", letters.strip()):
        return [Item("number", words, first, last)]
    before, _, after = letters.partition(words[0]) if words else (letters, "", "")
    after = letters[len(letters.rstrip(",;:. ")) :] if words else ""
    middle = [word(words, first, last, padded=" " in before + after)] if words else []
    if words in known.RELATIONS or words in known.OPERATORS or words in ("(", ")", "[", "]"):
        middle = [Item("relation" if words in known.RELATIONS else "mark", words, first, last)]
    marks = [[Item("mark", ",", first, last)] if set(edge) & set(",;") else [] for edge in (before, after)]
    return marks[0] + middle + marks[1]
