"""The parts of a formula as printed, and the places in each where one slip could have changed it.

This works on the parser's trees, which know no notation, so it also covers formulas that were not read.
The order of terms and factors, the size of brackets and the way of typing a fraction make no difference.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from symrec.auditor.edits import Slip
from symrec.tex.syntax import Node

_LARGEST = 60
"""A phrase with more names and numbers than this is compared only by its parts."""
_UNORDERED = ("sum", "product", "either way", "=", r"\neq")
_SIGNED = ("sum", "=", "<", r"\leq", r"\approx", "case", "row")
_TURNED = {">": "<", r"\geq": r"\leq"}
_WINDOWS = (2, 3)


class Form(NamedTuple):
    label: str
    text: str
    parts: tuple[int, ...]
    size: int
    """Its names and numbers. A call or a name with scripts counts for little, unless the gap is in it."""
    has_gap: bool


class Phrase(NamedTuple):
    """One printing of a form, made from ``tokens[first:last]``."""

    form: int
    parts: tuple["Phrase", ...]
    first: int
    last: int


class Site(NamedTuple):
    """A form with a gap where a slip of one kind could be. Forms that share a ``frame`` differ only there."""

    frame: int
    slip: Slip
    filler: int
    core: int
    """The smallest form around the gap that says something."""


class Forms:
    """Gives equal phrases one number."""

    def __init__(self) -> None:
        self._forms: list[Form] = []
        self._numbers: dict[tuple[str, str, tuple[int, ...]], int] = {}
        self._sites: dict[int, list[Site]] = {}
        self._gap = self._form("gap")

    def __getitem__(self, number: int) -> Form:
        return self._forms[number]

    def _form(self, label: str, text: str = "", parts: Sequence[int] = ()) -> int:
        if label == "product" and len(parts) == 1:
            return parts[0]
        key = label, text, tuple(sorted(parts) if label in _UNORDERED else parts)
        number = self._numbers.get(key)
        if number is None:
            size, has_gap = int(not parts and label != "absent"), label == "gap"
            for part in parts:
                size, has_gap = size + self._forms[part].size, has_gap or self._forms[part].has_gap
            if not has_gap and label in ("call", "scripts"):
                base = self._forms[parts[0]].size
                size = base + (label == "call" or base > 1 or size > 3)
            number = self._numbers[key] = len(self._forms)
            self._forms.append(Form(*key, size, has_gap))
        return number

    def _joined(self, label: str, parts: Sequence[Phrase], text: str = "") -> Phrase:
        if label == "product" and len(parts) == 1:
            return parts[0]
        form = self._form(label, text, [part.form for part in parts])
        return Phrase(form, tuple(parts), min(p.first for p in parts), max(p.last for p in parts))

    def phrase(self, node: Node) -> Phrase:
        if node.kind == "run":
            return self._sum(node.children)
        if node.kind == "group" or (node.kind == "bracket" and _only_groups(node)):
            return self.phrase(node.children[0])._replace(first=node.first, last=node.last)
        parts = [self.phrase(child) for child in node.children]
        label, text = (node.text, "") if node.kind == "relation" else (node.kind, node.text)
        if label in _TURNED:
            label, parts = _TURNED[label], parts[::-1]
        return Phrase(self._form(label, text, [p.form for p in parts]), tuple(parts), node.first, node.last)

    def _sum(self, atoms: Sequence[Node]) -> Phrase:
        cuts = [
            i
            for i, atom in enumerate(atoms)
            if i and _is_sign(atom, "+", "-") and atoms[i - 1].kind != "sign"
        ]
        terms = []
        for start, end in pairwise([0, *cuts, len(atoms)]):
            sign = atoms[start] if end - start > 1 and _is_sign(atoms[start], "+", "-") else None
            term = self._product(atoms[start + (sign is not None) : end])
            if sign is not None and sign.text == "-":
                term = self._joined("minus", [term])._replace(first=sign.first)
            terms.append(term)
        return terms[0] if len(terms) == 1 else self._joined("sum", terms)

    def _product(self, atoms: Sequence[Node]) -> Phrase:
        factors: list[Phrase] = []
        for before, atom in zip([None, *atoms], atoms, strict=False):
            if before is not None and factors and _is_call(before, atom):
                factors[-1] = self._call(factors[-1], atom)
            elif not _is_sign(atom, r"\cdot", r"\times") or len(atoms) == 1:
                factors.append(self.phrase(atom))
        slash = self._form("sign", "/")
        while (at := next((i for i, f in enumerate(factors[1:-1], 1) if f.form == slash), None)) is not None:
            factors[: at + 2] = [
                self._joined("frac", [self._joined("product", factors[:at]), factors[at + 1]])
            ]
        return self._joined("product", factors or [self.phrase(atoms[0])])

    def _call(self, name: Phrase, atom: Node) -> Phrase:
        bracket = atom.children[0] if atom.kind == "scripts" else atom
        call = self._joined("call", [name, *map(self.phrase, bracket.children)])._replace(last=bracket.last)
        if atom is bracket:
            return call
        scripts = (call, *map(self.phrase, atom.children[1:]))
        return Phrase(
            self._form("scripts", atom.text, [p.form for p in scripts]), scripts, name.first, atom.last
        )

    def within(self, phrase: Phrase) -> Iterator[Phrase]:
        """The phrase, all its parts, and each run of two or three factors in a longer product."""
        yield phrase
        if self[phrase.form].label == "product":
            for width in (w for w in _WINDOWS if w < len(phrase.parts)):
                for start in range(len(phrase.parts) - width + 1):
                    yield self._joined("product", phrase.parts[start : start + width])
        for part in phrase.parts:
            if part.parts:
                yield from self.within(part)

    def letters(self, number: int) -> list[int]:
        """Each letter in a form, as often as it stands there."""
        form = self[number]
        return [number] if form.label == "letter" else [x for part in form.parts for x in self.letters(part)]

    def sites(self, number: int) -> list[Site]:
        if number not in self._sites:
            self._sites[number] = list(self._find_sites(number)) if self[number].size <= _LARGEST else []
        return self._sites[number]

    def _find_sites(self, number: int) -> Iterator[Site]:
        label, text, parts, _, _ = self[number]

        def having(at: int, new: int) -> int:
            return self._form(label, text, (*parts[:at], new, *parts[at + 1 :]))

        if label in ("frac", "<", r"\leq"):
            frame = self._form("either way", label, (*parts, self._gap))
            yield Site(frame, Slip.INVERSION if label == "frac" else Slip.DIRECTION, parts[0], number)
        for at, part in enumerate(parts):
            form = self[part]
            if label == "scripts" and at:
                for frame, offset in self._offsets(part):
                    yield Site(having(at, frame), Slip.INDEX if at == 1 else Slip.EXPONENT, offset, number)
            elif form.label == "number":
                yield Site(having(at, self._gap), Slip.NUMBER, part, number)
            elif form.label == "letter" and label not in ("scripts", "accent") and (at or label != "call"):
                yield Site(having(at, self._gap), Slip.SYMBOL, part, number)
            if label in _SIGNED:
                bare = form.parts[0] if form.label == "minus" else part
                yield Site(having(at, self._form("signed", "", (bare, self._gap))), Slip.SIGN, part, number)
            if label == "product":
                yield Site(self._form(label, text, parts[:at] + parts[at + 1 :]), Slip.LOST, part, number)
            is_index = label == "scripts" and at and self[parts[0]].label != "command"
            for site in self.sites(part) if form.parts else ():
                if not is_index or (site.slip is Slip.SIGN and self[self._unsigned(site)].label != "number"):
                    core = number if self[site.core].label == "minus" else site.core
                    yield Site(having(at, site.frame), site.slip, site.filler, core)

    def _unsigned(self, site: Site) -> int:
        return self[site.filler].parts[0] if self[site.filler].label == "minus" else site.filler

    def offset(self, script: int) -> tuple[int, int] | None:
        """A single script such as ``t + 1``, as a number for ``t`` and the whole number that is added to it."""
        return next(self._offsets(script), None) if self[script].label != "list" else None

    def _offsets(self, script: int) -> Iterator[tuple[int, int]]:
        """A script such as ``t + 1``, as ``t`` with a gap and the whole number in the gap."""
        label, text, parts, _, _ = self[script]
        if label == "list":
            for at, part in enumerate(parts):
                for frame, offset in self._offsets(part):
                    yield self._form(label, text, (*parts[:at], frame, *parts[at + 1 :])), offset
        elif label in ("sum", "letter", "number", "scripts", "accent", "minus"):
            terms = parts if label == "sum" else (script,)
            rest = [term for term in terms if self._whole_number(term) is None]
            offset = sum(self._whole_number(term) or 0 for term in terms)
            yield self._form("sum", "offset", (*rest, self._gap)), offset

    def _whole_number(self, number: int) -> int | None:
        form = self[number]
        if form.label == "minus":
            return -(self._whole_number(form.parts[0]) or 0) or None
        return (
            int(form.text)
            if form.label == "number" and form.text.isdecimal() and len(form.text) < 4
            else None
        )


def _is_sign(atom: Node, *texts: str) -> bool:
    return atom.kind == "sign" and atom.text in texts


def _only_groups(bracket: Node) -> bool:
    return bracket.text in ("()", "[]") and len(bracket.children) == 1


def _is_call(name: Node, atom: Node) -> bool:
    """Whether brackets hold arguments, as far as the print alone can tell."""
    bracket = atom.children[0] if atom.kind == "scripts" else atom
    base = name.children[0] if name.kind == "scripts" else name
    if bracket.kind != "bracket" or bracket.text not in ("()", "[]") or not bracket.children:
        return False
    if base.kind == "command":
        return name is base
    inner = bracket.children[0]
    return base.kind in ("letter", "accent", "word") and (
        len(bracket.children) > 1 or inner.kind in ("letter", "number")
    )
