r"""A manuscript after its macros are expanded: prose and formulas in order, each with its position."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple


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
