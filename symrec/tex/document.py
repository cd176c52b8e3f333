r"""A manuscript after its macros are expanded: prose and formulas in order, each with its position."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple


class Token(NamedTuple):
    r"""One character, one control sequence (``\frac``, ``\\``), one space, or ``\begin{x}`` or ``\end{x}``.

    ``start`` and ``end`` are offsets into the file's text. A token from the body of a macro has the
    span of the call, so a position always shows what the author typed.
    """

    text: str
    file: str
    line: int
    start: int
    end: int


def latex(tokens: Iterable[Token]) -> str:
    """The tokens as LaTeX, with a space wherever a command would run into a letter."""
    pieces = []
    after_word = False
    for token in tokens:
        text = token.text
        if after_word and text[0].isalpha():
            pieces.append(" ")
        pieces.append(text)
        after_word = text[0] == "\\" and text[-1].isalpha()
    return "".join(pieces).strip()


@dataclass(frozen=True)
class Scope:
    """A section or an environment around a piece of the manuscript."""

    kind: str
    """``section``, ``subsection``, ``lemma``, ``proof``, ``figure``, ``tabular``, ``item``, ..."""
    id: int
    """Unique in the document."""
    name: str = ""
    """As the paper prints it: ``Lemma 4``, ``Section 2.1``."""
    title: str = ""
    labels: tuple[str, ...] = ()
    proves: int | None = None
    """For a proof, the id of the statement that its title names, or else of the one just before it."""


@dataclass(frozen=True)
class Tag:
    """The number and labels of a displayed equation, which covers ``tokens[first:last]`` of its formula."""

    first: int
    last: int
    number: str = ""
    labels: tuple[str, ...] = ()


@dataclass(frozen=True)
class Formula:
    r"""One stretch of mathematics, without its delimiters, comments, ``\label``, ``\tag`` or ``\nonumber``.

    Rows (``\\``), alignment marks (``&``) and inner environments are kept. Plain TeX's ``\eqalign``,
    ``\cases``, ``\matrix`` and ``\cr`` appear in their LaTeX form, and Unicode symbols as their commands.
    """

    tokens: tuple[Token, ...]
    display: bool
    environment: str = ""
    scopes: tuple[Scope, ...] = ()
    """Outermost first."""
    paragraph: int = 0
    tags: tuple[Tag, ...] = ()
    refused: str = ""
    """Why the formula cannot be read, if it is past a limit or never closed."""


@dataclass(frozen=True)
class Prose:
    r"""The words between two formulas, without markup. Any reference to a label stays, as ``\ref{label}``."""

    text: str
    file: str
    line: int
    scopes: tuple[Scope, ...] = ()
    paragraph: int = 0


@dataclass(frozen=True)
class Comment:
    """The text after ``% symrec:``."""

    text: str
    file: str
    line: int
    alone: bool
    """Whether the comment has its line to itself."""


@dataclass(frozen=True)
class Label:
    r"""One ``\label``, and what it stands on."""

    name: str
    kind: str
    """``equation``, ``section``, ``lemma``, ``figure``, ``item``, ... Empty if that is not certain."""
    number: str
    file: str
    line: int
    start: int
    end: int
    scope: int | None = None
    """The id of the scope that it names, unless it names an equation."""
    unnumbered: bool = False
    """Whether it stands in a display that prints no number."""


@dataclass(frozen=True)
class Reference:
    r"""One use of a label, by ``\ref``, ``\eqref``, ``\cref`` or the like."""

    label: str
    command: str
    file: str
    line: int
    start: int
    end: int
    before: str = ""
    """The last few words before it."""
    after: str = ""
    """The character after it."""
    scopes: tuple[Scope, ...] = ()
    paragraph: int = 0


@dataclass(frozen=True)
class Document:
    main: str
    files: Mapping[str, str]
    """The decoded text of each file, by its path relative to the manuscript's folder."""
    items: tuple[Prose | Formula, ...]
    title: str = ""
    comments: tuple[Comment, ...] = ()
    warnings: tuple[str, ...] = ()
    complete: bool = True
    """False if part of the document is missing."""
    labels: tuple[Label, ...] = ()
    references: tuple[Reference, ...] = ()
    scopes: Mapping[int, Scope] = field(default_factory=dict, repr=False)
    skipped: tuple[tuple[str, int, int], ...] = ()
    r"""The file and offsets of each stretch that the author switched off, as by ``\iffalse``."""
    missing: tuple[str, ...] = ()
    """Each path at which an input was looked for in vain."""
    macros: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """The meanings in force at the end, for ``tokenize_formula``."""

    def locate(self, tokens: Sequence[Token]) -> tuple[str, int, int, str]:
        """The file, first line, last line and typed text of some tokens: those in the first one's file."""
        marks = [token for token in tokens if token.text != " "] or list(tokens)
        file = marks[0].file
        marks = [token for token in marks if token.file == file]
        first = min(marks, key=lambda token: token.start)
        source = self.files[file][first.start : max(token.end for token in marks)]
        return file, first.line, first.line + source.count("\n"), source

    def place(self, scopes: Sequence[Scope], number: str = "") -> str:
        """Where a reader of the PDF looks, as in ``Lemma 4, equation (7)``. ``number`` is a tag's."""
        parts = [name for scope in reversed(scopes) if (name := self._name(scope))][:1]
        if number:
            parts.append(f"equation ({number})")
        text = ", ".join(parts)
        return text[:1].upper() + text[1:]

    @cached_property
    def _numbers(self) -> dict[str, str]:
        return {label.name: label.number for label in self.labels}

    def _name(self, scope: Scope) -> str:
        if scope.proves is not None:
            return f"proof of {self.scopes[scope.proves].name}"
        if scope.name or not scope.title or not scope.kind.endswith(("section", "chapter")):
            return scope.name
        title = re.sub(r"\\ref\{([^}]*)\}", lambda found: self._numbers.get(found[1]) or "??", scope.title)
        return f"under \u201c{title.replace('$', '')}\u201d"
