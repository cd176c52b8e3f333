"""The document as it is being read: its open sections and environments, its items, labels and references."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from symrec.tex.document import Formula, Label, Prose, Reference, Scope, Token
from symrec.tex.reader.vocabulary import SECTION_LEVELS

_Item = TypeVar("_Item", bound=Prose | Formula | Reference)


class Anchor(NamedTuple):
    r"""What a ``\label`` here would refer to."""

    kind: str = ""
    number: str = ""
    scope: int | None = None


@dataclass
class Region:
    """A scope whose labels may still be to come."""

    kind: str
    id: int
    name: str = ""
    title: str = ""
    labels: list[str] = field(default_factory=list)
    environment: str = ""
    depth: int = 0
    """How many groups were open outside it."""
    outer_anchor: Anchor = field(default_factory=Anchor)
    is_statement: bool = False
    follows: int | None = None
    """For a proof, the statement just before it."""


class Outline:
    def __init__(self) -> None:
        self.regions: list[Region] = []
        self.sections: list[Region] = []
        self.open: list[Region] = []
        """The environments, items, footnotes and captions, outermost first."""
        self.items: list[tuple[Prose | Formula, tuple[int, ...]]] = []
        self.labels: list[Label] = []
        self.references: list[tuple[Reference, tuple[int, ...]]] = []
        self.anchor = Anchor()
        self.paragraph = 0
        self._heading = 0
        """The paragraph that holds the latest heading."""
        self._words: list[str] = []
        self._first: Token | None = None
        self.parentheses = 0
        """How many the paragraph's words have left open."""

    def _ids(self) -> tuple[int, ...]:
        return tuple(region.id for region in (*self.sections, *self.open))

    def write(self, text: str, token: Token) -> None:
        if self._first is None and text != " ":
            self._first = token
        if text in ("(", ")"):
            self.parentheses = max(self.parentheses + (1 if text == "(" else -1), 0)
        self._words.append(text)

    def recent_words(self) -> str:
        return " ".join(("".join(self._words[-12:]) + "|").split())[-80:-1]

    def follows_heading(self) -> bool:
        """Whether nothing has been written since the latest heading."""
        if self.paragraph == self._heading:
            return True
        return self._first is None and (not self.items or self.items[-1][0].paragraph <= self._heading)

    def flush(self) -> None:
        if self._first is not None:
            text = re.sub(" {2,}", " ", "".join(self._words))
            self.items.append(
                (Prose(text, self._first.file, self._first.line, (), self.paragraph), self._ids())
            )
        self._words.clear()
        self._first = None

    def new_paragraph(self) -> None:
        self.flush()
        self.paragraph += 1
        self.parentheses = 0

    def add_formula(self, formula: Formula) -> None:
        self.flush()
        self.items.append((replace(formula, paragraph=self.paragraph), self._ids()))

    def add_reference(self, reference: Reference) -> None:
        self.references.append((replace(reference, paragraph=self.paragraph), self._ids()))

    def _region(self, kind: str, name: str, title: str) -> Region:
        self.flush()
        self.regions.append(Region(kind, len(self.regions), name, title, outer_anchor=self.anchor))
        return self.regions[-1]

    def begin_section(self, kind: str, name: str, title: str) -> Region:
        self.new_paragraph()
        self._heading = self.paragraph
        level = SECTION_LEVELS[kind]
        self.sections = [section for section in self.sections if SECTION_LEVELS[section.kind] < level]
        self.sections.append(self._region(kind, name, title))
        return self.sections[-1]

    def begin(
        self, kind: str, depth: int, *, environment: str = "", name: str = "", title: str = ""
    ) -> Region:
        region = self._region(kind, name, title)
        region.environment, region.depth = environment, depth
        self.open.append(region)
        return region

    def end(self) -> Region:
        self.flush()
        region = self.open.pop()
        if region.kind != "caption":
            self.anchor = region.outer_anchor
        return region

    def add_label(self, name: str, token: Token, anchor: Anchor, *, unnumbered: bool = False) -> None:
        kind, number, scope = anchor
        self.labels.append(Label(name, kind, number, *token[1:], scope, unnumbered))
        if scope is not None:
            self.regions[scope].labels.append(name)

    def discard_preamble(self) -> None:
        self.flush()
        self.items = [
            item for item in self.items if any(self.regions[id].kind == "abstract" for id in item[1])
        ]
        self.references.clear()

    def finish(self) -> tuple[dict[int, Scope], tuple[Prose | Formula, ...], tuple[Reference, ...]]:
        self.flush()
        statements = {
            name: region.id for region in self.regions if region.is_statement for name in region.labels
        }
        scopes = {
            region.id: Scope(
                region.kind,
                region.id,
                region.name,
                region.title,
                tuple(region.labels),
                _proves(region, statements),
            )
            for region in self.regions
        }

        def in_scopes(items: list[tuple[_Item, tuple[int, ...]]]) -> tuple[_Item, ...]:
            return tuple(replace(item, scopes=tuple(scopes[id] for id in ids)) for item, ids in items)

        return scopes, in_scopes(self.items), in_scopes(self.references)


def _proves(region: Region, statements: dict[str, int]) -> int | None:
    if region.kind != "proof" and not (region.kind in SECTION_LEVELS and region.title.startswith("Proof of")):
        return None
    named = re.findall(r"\\ref\{([^}]*)\}", region.title)
    if named or re.search(r"\d", region.title):
        return statements.get(named[0]) if len(named) == 1 else None
    return region.follows
