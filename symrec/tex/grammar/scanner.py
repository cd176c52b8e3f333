"""Turn tokens into items: what a reader sees, without the spacing, sizing and grouping that TeX needs."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile
from string import ascii_letters

from symrec.tex import vocabulary as known
from symrec.tex.grammar.brackets import NULL_LEFT, NULL_RIGHT, SIZED_BARS, pair_brackets
from symrec.tex.grammar.cursor import DIGITS
from symrec.tex.grammar.joining import fault, join_signs, join_units, join_words, word
from symrec.tex.grammar.lists import has_relation, is_name, solid
from symrec.tex.grammar.wrappers import Unwrapper
from symrec.tex.syntax import Item, Unreadable

_ARITY = {r"\frac": 2, r"\binom": 2, r"\sqrt": 1, **dict.fromkeys(known.ACCENTS, 1)}
_ENVIRONMENT = re.compile(r"\\(begin|end)\{(.*?)\*?\}")
_WITH_COLUMNS = {"array", "subarray", "tabular", "IEEEeqnarray"}
_BOXES = {"minipage", "varwidth"}
_PLAIN = {
    **dict.fromkeys([*ascii_letters, *known.GREEK], "letter"),
    **dict.fromkeys("+-/(),[]", "mark"),
    **dict.fromkeys(known.COMPARISONS, "relation"),
}
"""The commonest tokens, which are items as they stand."""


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


class _Scanner(Unwrapper):
    depth = 0
    tables = 0
    """How many are open."""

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
                if text in known.WIDE_SPACES and self.peek(self.peek() == " ") in known.WIDE_SPACES:
                    items += (
                        []
                        if items and items[-1].kind == "gap"
                        else [Item("gap", r"\quad", self.at - 1, self.at)]
                    )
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
        if text in DIGITS or (text == "." and self.peek(1) in DIGITS and not self.after_dot()):
            return [self.number()]
        self.at += 1
        if text == "{":
            return self.braced(self.until("}", font), start, before)
        if text in known.CURRENCIES:
            priced = self.peek() in DIGITS or self.peek() == "(" or (before and before[-1].kind == "number")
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
        elif text in DIGITS:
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
        if text in DIGITS:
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

    def script(self, text: str, start: int) -> list[Item]:
        self.skip_spaces()
        bare = self.peek()
        inner = self.argument("")
        runs_on = self.peek() in DIGITS or (self.peek() == "." and self.peek(1) in DIGITS)
        if (bare in DIGITS and runs_on) or (bare == "-" and text == "^" and self.peek() in DIGITS):
            typed = "".join(
                takewhile(lambda sign: sign in DIGITS or sign == ".", self.texts[self.at : self.at + 9])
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
        if text == r"\frac" and self.peek() == "[" and self.peek(2) == "]":
            self.at += 3  # The alignment of a \cfrac.
        if text == r"\sqrt" and self.peek() == "[":
            self.at += 1
            first = self.at
            inner = self.level("]", font)
            degree = [Item("group", "", first, self.at - 1, inner)]
        if text == r"\sqrt" and self.peek() == "(":
            self.brace_parentheses()
        arguments = [self.held(font) for _ in range(_ARITY[text])]
        return Item("command", text, start, self.at, (*arguments, *degree))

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


def _phrase(letters: str, first: int, last: int) -> list[Item]:
    """Typed words, with the punctuation at their ends set apart."""
    words = " ".join(letters.split()).strip(",;:. ")
    if re.fullmatch(r"\d+(\.\d+)?", letters.strip()):
        return [Item("number", words, first, last)]
    before, _, after = letters.partition(words[0]) if words else (letters, "", "")
    after = letters[len(letters.rstrip(",;:. ")) :] if words else ""
    middle = [word(words, first, last, padded=" " in before + after)] if words else []
    if words in known.RELATIONS or words in known.OPERATORS or words in ("(", ")", "[", "]", "--", "%"):
        words = words.replace("%", r"\%")
        middle = [Item("relation" if words in known.RELATIONS else "mark", words, first, last)]
    marks = [[Item("mark", ",", first, last)] if set(edge) & set(",;") else [] for edge in (before, after)]
    return marks[0] + middle + marks[1]
