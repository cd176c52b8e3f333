"""Read the formulas of a notation file, in which ``@{name}`` points at a quantity that a model derives."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from symrec.auditor.library import Library
from symrec.errors import InputError
from symrec.tex.notation import Notation
from symrec.tex.reading import read_text
from symrec.tex.steps import Reading

_HEAD = re.compile(r"\s*([a-z][a-z0-9/-]*)(?:\.(\d{1,3}))?\s*")


@dataclass(frozen=True)
class Pointer:
    name: str
    part: int | None
    values: Mapping[str, str]


def _pieces(text: str) -> list[str | Pointer]:
    pieces: list[str | Pointer] = []
    while "@{" in text:
        before, _, rest = text.partition("@{")
        fields, depth, length = [""], 0, 0
        for character in rest:
            length += 1
            depth += (character in "{(") - (character in "})")
            if depth < 0:
                break
            if character == "," and depth == 0:
                fields.append("")
            else:
                fields[-1] += character
        found = _HEAD.fullmatch(fields[0])
        if depth >= 0 or found is None or not all("=" in text for text in fields[1:]):
            raise InputError("a pointer looks like @{name}, @{name.2} or @{name, k=0}")
        values = {
            key.strip(): value.strip() for key, _, value in (pair.partition("=") for pair in fields[1:])
        }
        pieces += [before, Pointer(found[1], int(found[2]) if found[2] else None, values)]
        text = rest[length:]
    return [*pieces, text]


def pointers(text: str) -> list[Pointer]:
    return [piece for piece in _pieces(text) if isinstance(piece, Pointer)]


def spelled_out(text: str) -> str:
    """LaTeX for a report, with words in place of each pointer."""
    pieces = _pieces(text)
    return "".join(p if isinstance(p, str) else rf"\text{{[the model's {p.name}]}}" for p in pieces)


@dataclass(frozen=True)
class Reader:
    """Reads declared formulas in the manuscript's own notation."""

    notation: Notation
    library: Library | None = None
    symbols: Mapping[str, str] | None = None
    """The manuscript's LaTeX for each of the model's symbols."""
    _readings: dict[str, Reading] = field(default_factory=dict, repr=False)
    _preloaded: dict[str, Reading] = field(default_factory=dict, repr=False)

    def remember(self, text: str, reading: Reading) -> None:
        self._preloaded[text] = reading

    def inputs(self, text: str) -> list[str]:
        """The model's symbols whose values the manuscript must supply."""
        library = self.library
        return [
            name
            for p in pointers(text)
            for name in (library.inputs(p.name) if library else ())
            if name not in p.values
        ]

    def spelling(self, name: str) -> str:
        return (self.symbols or {}).get(name, name)

    def read(self, text: str, numbers: Mapping[str, str] | None = None) -> Reading:
        """Without ``numbers``, a quantity that needs some is read as 1."""
        if numbers is None and text in self._preloaded:
            return self._preloaded[text]
        pieces = _pieces(text)
        alone = not "".join(piece for piece in pieces if isinstance(piece, str)).strip()
        latex = "".join(p if isinstance(p, str) else self._expand(p, numbers, alone) for p in pieces)
        if latex not in self._readings:
            self._readings[latex] = read_text(latex, self.notation)
        return self._readings[latex]

    def _expand(self, pointer: Pointer, numbers: Mapping[str, str] | None, alone: bool) -> str:
        if self.library is None:
            raise InputError(f"@{{{pointer.name}}} needs a model, and the file names none")
        if self.library.inputs(pointer.name) and numbers is None:
            return "1"
        latex = self.library.quantity(
            pointer.name, pointer.part, {**(self.symbols or {}), **(numbers or {}), **pointer.values}
        )
        return latex if alone or latex.startswith(r"\begin") else rf"\left({latex}\right)"
