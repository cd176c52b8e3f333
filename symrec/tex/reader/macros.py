"""What commands mean, group by group, and how a macro takes its arguments."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from symrec.tex.document import Token
from symrec.tex.reader.scanning import placed
from symrec.tex.reader.stream import END_OF_FILE, Stream
from symrec.tex.reader.vocabulary import DISPLAY_MARKS, MACHINERY

NO_VALUE = "\\NoValue"
TRUE, FALSE = "\\BooleanTrue", "\\BooleanFalse"


class Parameter(NamedTuple):
    kind: Literal["mandatory", "optional", "flag", "delimited", "literal"]
    opener: str = ""
    closer: tuple[str, ...] = ()
    default: tuple[str, ...] = (NO_VALUE,)


MANDATORY = Parameter("mandatory")
STAR = Parameter("flag", "*")
OPTIONAL = Parameter("optional", "[", ("]",))


@dataclass(frozen=True)
class Macro:
    parameters: tuple[Parameter, ...] = ()
    body: tuple[str | int, ...] = ()
    """A number stands for that argument, from 0."""
    standard: bool = False
    r"""Whether it is one of ours, which ``\providecommand`` may replace."""

    @cached_property
    def commands(self) -> frozenset[str]:
        return frozenset(piece for piece in self.body if isinstance(piece, str) and piece[0] == "\\")

    @cached_property
    def draws(self) -> bool:
        return not self.commands.isdisjoint(MACHINERY)

    @cached_property
    def shapes_document(self) -> bool:
        """Whether it opens, closes or labels a display. Then it is expanded, whatever else it does."""
        return ("$", "$") in pairwise(self.body) or not self.commands.isdisjoint(DISPLAY_MARKS)

    @cached_property
    def internals(self) -> list[str]:
        """Some of the commands in it that belong to LaTeX's or a package's inner workings."""
        return sorted(name for name in self.commands if "@" in name and name != "\\@")[:20]

    @cached_property
    def _uses(self) -> Counter[int]:
        return Counter(piece for piece in self.body if isinstance(piece, int))

    def take_arguments(self, token: Token, stream: Stream) -> list[list[Token]] | None:
        """The arguments of a call, or None if it does not fit the definition."""
        stream.last = token
        arguments: list[list[Token]] = []
        for parameter in self.parameters:
            argument = _take(parameter, token, stream)
            if argument is None:
                return None
            if parameter.kind != "literal":
                arguments.append(argument)
        return arguments

    def size(self, arguments: list[list[Token]]) -> int:
        return len(self.body) + sum(self._uses[at] * len(argument) for at, argument in enumerate(arguments))

    def replacement(self, arguments: list[list[Token]], first: Token, last: Token) -> list[Token]:
        """The body with its arguments put in, for the call that runs from ``first`` to ``last``."""
        _, file, line, start, end = first
        if last.file == file:
            end = max(end, last.end)
        replacement: list[Token] = []
        for piece in self.body:
            if isinstance(piece, str):
                replacement.append(Token(piece, file, line, start, end))
            elif piece < len(arguments):
                replacement += arguments[piece]
        return replacement


Meaning = Macro | str
r"""A string is the built-in command, or the character, that ``\let`` gave this name."""


def _take(parameter: Parameter, call: Token, stream: Stream) -> list[Token] | None:
    match parameter.kind:
        case "mandatory":
            argument = stream.argument()
            return None if not argument and stream.last.text != "}" else argument
        case "optional" if not parameter.closer:
            return stream.argument() if stream.accept(parameter.opener) else placed(parameter.default, call)
        case "optional":
            given = stream.optional(parameter.opener, parameter.closer[0])
            return placed(parameter.default, call) if given is None else given
        case "flag":
            return placed([TRUE if stream.accept(parameter.opener) else FALSE], call)
        case "literal":
            return [] if parameter.opener == " " or stream.accept(parameter.opener) else None
    return _delimited(parameter.closer, stream)


def _delimited(closer: tuple[str, ...], stream: Stream) -> list[Token] | None:
    argument: list[Token] = []
    while (inside := stream.until(closer[0])) is not None:
        argument += [*inside, stream.last]
        # The scanner drops a space after a command, so a space in the delimiter may be absent.
        wanted = [text for text in closer[1:] if text != " "]
        ahead = [stream.take() for _ in wanted]
        if [token.text for token in ahead] == wanted:
            return argument[:-1]
        stream.push([token for token in ahead if token.text != END_OF_FILE])
        if stream.is_exhausted:
            break
    stream.push(argument)
    return None


def template(texts: tuple[str, ...]) -> tuple[str | int, ...]:
    """A macro's body, with ``#1`` as 0 and ``##`` as ``#``."""
    body: list[str | int] = []
    pieces = iter(texts)
    for text in pieces:
        if text == "#":
            text = next(pieces, "#")
            if text in "123456789":
                body.append(int(text) - 1)
                continue
        body.append(text)
    return tuple(body)


class Meanings:
    """The table of commands. A definition lasts until its group ends."""

    def __init__(self, initial: Mapping[str, Meaning]) -> None:
        self.table = dict(initial)
        self._saved: list[dict[str, tuple[Meaning | None, int]] | None] = []
        self._made_global: dict[str, int] = {}

    @property
    def depth(self) -> int:
        return len(self._saved)

    def define(self, name: str, meaning: Meaning, *, everywhere: bool = False) -> None:
        if everywhere:
            self._made_global[name] = self._made_global.get(name, 0) + 1
        elif self._saved:
            saved = self._saved[-1] = self._saved[-1] or {}
            era = self._made_global.get(name, 0)
            if name not in saved or saved[name][1] != era:
                saved[name] = self.table.get(name), era
        self.table[name] = meaning

    def open_group(self) -> None:
        self._saved.append(None)

    def close_to(self, depth: int) -> None:
        while len(self._saved) > max(depth, 0):
            for name, (meaning, era) in (self._saved.pop() or {}).items():
                if era != self._made_global.get(name, 0):
                    continue
                if meaning is None:
                    self.table.pop(name, None)
                else:
                    self.table[name] = meaning
