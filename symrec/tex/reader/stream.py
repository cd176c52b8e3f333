"""The tokens that wait to be read, and TeX's ways of taking arguments from them."""

import re
from collections.abc import Iterator

from symrec.tex.document import Token
from symrec.tex.reader import limits
from symrec.tex.reader.scanning import PARAGRAPH, characters, is_run

END_OF_FILE = "\\ end of file"
"""Follows each file. No argument runs past it, and no author can type it."""

_NOTHING = Token(END_OF_FILE, "", 1, 0, 0)
_DIMENSION = re.compile(r"=? ?[-+ ]*[\d.,]* ?(?:(?:true ?)?(?:pt|em|ex|mu|cm|mm|in|bp|pc|sp|fil+) ?)?")


class Stream:
    def __init__(self) -> None:
        self.pending: list[Token] = []
        """The next token is the last."""
        self.last = _NOTHING
        """The token that ended the latest argument."""
        self._searched = 0

    @property
    def is_exhausted(self) -> bool:
        """Arguments within arguments, or unclosed ones, would otherwise take quadratic time."""
        return self._searched > limits.SEARCHED_TOKENS

    def push(self, tokens: list[Token]) -> None:
        self.pending.extend(reversed(tokens))

    def peek(self) -> str:
        return self.pending[-1].text if self.pending else END_OF_FILE

    def take(self) -> Token:
        """One character or command. The end of a file is returned but stays."""
        if self.peek() == END_OF_FILE:
            return self.pending[-1] if self.pending else _NOTHING
        token = self.pending.pop()
        if is_run(token):
            token, *rest = characters(token)
            self.push(rest)
        self.last = token
        return token

    def ahead(self) -> Iterator[int]:
        """The places in ``pending`` of the coming tokens, to the end of the file."""
        pending = self.pending
        last = max(len(pending) - limits.SMALL_CALL_TOKENS, 0) if self.is_exhausted else 0
        for at in range(len(pending) - 1, last - 1, -1):
            if pending[at].text == END_OF_FILE:
                return
            self._searched += 1
            yield at

    def skip_spaces(self) -> None:
        while self.peek() == " ":
            self.pending.pop()

    def comes(self, text: str) -> bool:
        """Whether ``text`` is next, after any spaces. If so, the spaces go."""
        at = len(self.pending) - 1
        while at >= 0 and self.pending[at].text == " ":
            at -= 1
        if at < 0:
            return False
        token = self.pending[at]
        if (token.text[0] if is_run(token) else token.text) != text:
            return False
        del self.pending[at + 1 :]
        return True

    def accept(self, text: str) -> bool:
        if found := self.comes(text):
            self.take()
        return found

    def argument(self) -> list[Token]:
        """A group without its braces, or a single token."""
        self.skip_spaces()
        if self.peek() in ("}", END_OF_FILE):
            return []
        if self.peek() != "{":
            return [self.take()]
        opener = self.take()
        inside = self.until("}")
        if inside is not None:
            return inside
        # The brace is never closed. It stays, so that the formula's reader can point at it.
        self.pending.append(opener)
        return []

    def optional(self, opener: str = "[", closer: str = "]") -> list[Token] | None:
        if not self.comes(opener):
            return None
        first = self.take()
        inside = self.until(closer, long=False)
        if inside is None:
            self.pending.append(first)
        return inside

    def until(self, closer: str, *, long: bool = True) -> list[Token] | None:
        """The tokens before a ``closer`` outside braces, which goes too. If none comes, nothing is taken."""
        pending = self.pending
        reach = limits.SMALL_CALL_TOKENS if self.is_exhausted else len(pending)
        within_run = len(closer) == 1 and (closer.isalnum() or closer in " ,.'-")
        depth = 0
        at = len(pending) - 1
        while at >= 0 and reach:
            text = pending[at].text
            if text == closer and depth == 0:
                inside = pending[:at:-1]
                self._searched += len(inside) + limits.CALL_COST
                self.last = pending[at]
                del pending[at:]
                return inside
            if text == "{":
                depth += 1
            elif text == "}":
                depth -= 1
            elif within_run and depth == 0 and is_run(pending[at]) and closer in text:
                pending[at : at + 1] = reversed(characters(pending[at]))
                at += len(text) - 1
                continue
            if depth < 0 or text == END_OF_FILE or (text == PARAGRAPH and not long):
                break
            at -= 1
            reach -= 1
        self._searched += len(pending) - at
        return None

    def name(self) -> str:
        """An argument as plain text."""
        return text_of(self.argument())

    def drop(self, signature: str) -> None:
        """Discard arguments.

        ``s`` is a star, ``o`` an optional argument, ``m`` a mandatory one, ``d`` a length, and ``a`` beamer's
        ``<2->``.
        """
        for kind in signature:
            if kind == "s":
                self.accept("*")
            elif kind == "o":
                self.optional()
            elif kind == "a":
                self.optional("<", ">")
            elif kind == "m":
                self.argument()
            else:
                self._drop_dimension()

    def _drop_dimension(self) -> None:
        taken: list[Token] = []
        while len(taken) < 24 and self.peek()[0] not in "\\{}$":
            taken.append(self.take())
        found = _DIMENSION.match("".join(token.text for token in taken))
        length = found.end() if found else 0
        self.push(taken[length:])
        if (
            length == len(taken)
            and not (found and found[0].rstrip()[-1:].isalpha())
            and self.peek()[1:].isalpha()
        ):
            self.take()  # a register, as in 2\arraycolsep


def text_of(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens).strip()
