"""How far an assumption reaches, by the structure of the manuscript."""

from bisect import bisect_left
from collections import defaultdict

from symrec.auditor.cues import Cue
from symrec.auditor.sentences import Sentence
from symrec.auditor.shapes import (
    is_setting,
)
from symrec.auditor.statements import Statement

SECTIONS = ("chapter", "section", "subsection", "subsubsection")
_AROUND = 100
_CLOSE = 30


class Usage:
    """Where each name is used. A long manuscript drops some symbols and takes up others."""

    def __init__(self, statements: list[Statement]) -> None:
        self._statements = statements
        self._places: dict[str, list[int]] = defaultdict(list)
        for statement in statements:
            for name in statement.names:
                self._places[name].append(statement.index)

    def is_in_use(self, name: str, statement: Statement) -> bool:
        """Whether one of the formulas around a statement has the name."""
        places = self._places.get(name, [])
        position = bisect_left(places, statement.index - _AROUND)
        return position < len(places) and places[position] <= statement.index + _AROUND

    def has_letter(self, letter: str, statement: Statement) -> bool:
        """Whether the formulas close by print a letter. A passage that never does has a notation of its own."""
        close = self._statements[max(statement.index - _CLOSE, 0) : statement.index + _CLOSE + 1]
        return any(letter in other.texts for other in close)


def sees(statement: Statement, source: Statement, *, anywhere: bool = False) -> bool:
    """Whether ``source`` is still in force, by the structure of the manuscript.

    What an item or a proof assumes ends with it. Nearness ends with the section, unless ``anywhere``.
    """
    if source.scopes == statement.scopes:
        return True
    if not anywhere and source.section != statement.section:
        return False
    open_ = {number for scope in statement.scopes for number in (scope.id, scope.proves)}
    closed = [s for s in source.scopes if s.id not in open_ and s.kind not in SECTIONS]
    if anywhere:
        return not any(
            scope.kind in ("proof", "figure", "table") or scope.name
            for scope in closed
            if scope.kind != "assumption"
        )
    supposed = source.cue in (Cue.CASE, Cue.ASSUMES) or any(map(is_setting, source.parts))
    return not (
        supposed
        and any(scope.kind in ("item", "proof", "figure", "marginfigure", "table") for scope in closed)
    )


def variant_from(statement: Statement) -> int | None:
    """The number of the sentence in its paragraph that turned to another model, as "suppose instead" does."""
    sentence: Sentence | None = statement.sentence
    text = statement.before
    while sentence is not None and sentence.paragraph == statement.sentence.paragraph:
        if "instead" in text:
            return sentence.number
        sentence = sentence.previous
        text = sentence.text if sentence else ""
    return None


def is_in_proof(statement: Statement) -> bool:
    """A proof may stand in an appendix, far from the section whose model it is about."""
    return any(scope.proves is not None for scope in statement.scopes)


def heading(statement: Statement) -> int | None:
    """The innermost section or subsection."""
    return next((scope.id for scope in reversed(statement.scopes) if scope.kind in SECTIONS), None)
