"""A place among a formula's tokens, and what is read there without descending: spaces and numerals."""

import re
from collections.abc import Sequence
from decimal import Decimal

from symrec.tex import vocabulary as known
from symrec.tex.syntax import Item, Unreadable

DIGITS = frozenset("0123456789")
_EXPONENT = re.compile(r"[eE]([-+]?)\d{1,3}(?![\w^]|\.\d)")


class Cursor:
    def __init__(self, texts: Sequence[str]) -> None:
        self.texts = [known.SYNONYMS.get(text, text) for text in texts]
        self.at = 0

    def peek(self, ahead: int = 0) -> str:
        index = self.at + ahead
        return self.texts[index] if index < len(self.texts) else ""

    def skip_spaces(self) -> None:
        while self.peek() == " ":
            self.at += 1

    def after_dot(self) -> bool:
        return self.at > 0 and self.texts[self.at - 1] == "."

    def number(self) -> Item:
        """Digits, with a decimal point and with thousands set off by ``{,}`` or a thin space."""
        start, digits = self.at, ""
        while True:
            if self.peek() in DIGITS or (self.peek() == "." and self.peek(1) in DIGITS and "." not in digits):
                digits += self.peek()
                self.at += 1
                continue
            comma = self.texts[self.at : self.at + 3] == ["{", ",", "}"]
            width = 3 if comma else 1 if self.peek() in (r"\,", "\\ ", "~") else 0
            following = next(
                count for count in range(5) if count == 4 or self.peek(width + count) not in DIGITS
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

    def skip_spaces_before(self, *texts: str) -> None:
        if self.peek() == " " and self.peek(1) in texts:
            self.at += 1

    def brace_parentheses(self) -> None:
        r"""Take the parentheses that open here for braces, as whoever types ``\sqrt(x)`` means them."""
        depth = 0
        for at in range(self.at, len(self.texts)):
            depth += {"(": 1, ")": -1}.get(self.texts[at], 0)
            if not depth:
                self.texts[self.at], self.texts[at] = "{", "}"
                return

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
