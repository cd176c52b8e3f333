"""Unwrap the commands that annotate, box or abbreviate a piece of a formula."""

from abc import ABC, abstractmethod

from symrec.tex import vocabulary as known
from symrec.tex.grammar.brackets import pair_brackets
from symrec.tex.grammar.cursor import Cursor
from symrec.tex.grammar.joining import fault, unit, word
from symrec.tex.grammar.lists import is_name
from symrec.tex.syntax import Item

_CAPITALS = ([r"\Sigma"], [r"\Pi"], ["E"], [r"\mathbb{E}"])
"""Letters that serve as operators, and so take limits."""
_BRACES = (r"\underbrace", r"\overbrace", r"\underbracket", r"\overbracket")


class Unwrapper(Cursor, ABC):
    @abstractmethod
    def argument(self, font: str) -> list[Item]: ...

    @abstractmethod
    def held(self, font: str) -> Item: ...

    @abstractmethod
    def group(self, inner: list[Item], start: int) -> list[Item]: ...

    @abstractmethod
    def text(self, start: int) -> list[Item]: ...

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
        if text in (r"\splitfrac", r"\splitdfrac"):
            return self.group([*self.argument(font), *self.argument(font)], start)
        if text == r"\genfrac":
            return self.general_fraction(start, font)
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

    def general_fraction(self, start: int, font: str) -> list[Item]:
        left, _, rule, _ = ["".join(self.texts[at] for at in self.raw_argument()) for _ in range(4)]
        halves = self.held(font), self.held(font)
        command = {("", ""): r"\frac", ("(", "0pt"): r"\binom"}.get((left, rule))
        if command is None:
            return [fault(r"this \genfrac is not read", start, self.at)]
        return [Item("command", command, start, self.at, halves)]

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
