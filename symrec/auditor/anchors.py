"""Find the part of a manuscript that a notation file means, without line numbers."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sympy import Basic, Eq, S
from sympy.core.relational import Relational

from symrec.auditor.cues import FORMULA
from symrec.auditor.questions import Goal
from symrec.auditor.sentences import Sentence
from symrec.auditor.shapes import heads, is_name, mirrored
from symrec.auditor.statements import Statement, printed
from symrec.tex.document import Document, Scope

_LEAST_LIKENESS = 0.45


def _plain(text: str) -> str:
    return " ".join(re.sub(r"[${}~]", "", text).casefold().split())


def scopes_named(document: Document, name: str) -> set[int]:
    """The scopes with this label, this title, or this name as printed: "Lemma 4", "Proof of Lemma 4"."""
    labelled = {label.scope for label in document.labels if label.name == name and label.scope is not None}
    wanted = _plain(name)
    if labelled:
        return labelled
    if wanted.startswith("proof of "):
        proved = scopes_named(document, name.strip()[len("proof of ") :])
        if proofs := {scope.id for scope in document.scopes.values() if scope.proves in proved}:
            return proofs
    return {
        scope.id for scope in document.scopes.values() if wanted in (_plain(scope.name), _plain(scope.title))
    }


class Region:
    """Where an anchor points. With no ``at`` it is everywhere."""

    def __init__(self, document: Document, at: str, inside: str = "") -> None:
        self.at = at
        self.is_equation = any(label.name == at and label.kind == "equation" for label in document.labels)
        self._scopes = scopes_named(document, at) if at and not self.is_equation else set()
        self._outer = scopes_named(document, inside) if inside else None
        self.exists = not at or self.is_equation or (bool(self._scopes) and self._outer != set())

    def holds(self, scopes: Sequence[Scope], labels: Sequence[str] = ()) -> bool:
        ids = {scope.id for scope in scopes}
        if self._outer is not None and not ids & self._outer:
            return False
        return not self.at or (self.at in labels if self.is_equation else bool(ids & self._scopes))


def fingerprint(sentence: Sentence) -> str:
    """Changes with the sentence's words and symbols, but not with its spacing, braces or line breaks."""
    formulas = iter(sentence.formulas)
    text = re.sub(FORMULA, lambda _: "".join(token.text for token in next(formulas).tokens), sentence.text)
    return hashlib.sha256(re.sub(r"[\s{}]|\\left|\\right", "", text).encode()).hexdigest()[:12]


class _Sketch(NamedTuple):
    """What pairing looks at in a formula. Each term is a number, since SymPy compares them slowly."""

    is_expression: bool
    forms: tuple[frozenset[int], ...]
    """For each part, itself and its mirror image."""
    names: frozenset[str]
    kind: type
    sides: tuple[int, ...]
    """Of the first part."""
    left_has_names: bool


def _sketch(formula: Goal | Basic, meaning: dict[str, frozenset[str]], numbers: dict[Basic, int]) -> _Sketch:
    def number(term: Basic) -> int:
        return numbers.setdefault(term, len(numbers))

    parts = formula.parts if isinstance(formula, Goal) else (formula,)
    first = parts[0] if parts else S.true
    return _Sketch(
        not isinstance(formula, Goal),
        tuple(frozenset([number(part), number(mirrored(part))]) for part in parts),
        frozenset().union(*(meaning.get(name, [name]) for part in parts for name in heads(part))),
        type(first),
        tuple(map(number, first.args)),
        any(map(heads, first.args[:1])),
    )


def _likeness(ours: _Sketch, theirs: _Sketch) -> float:
    """High for the same relation, and still fair after a retyping or one slip."""
    if ours.is_expression != theirs.is_expression or not ours.forms:
        return 0.0
    if ours.forms == theirs.forms:
        return 2.0
    either = ours.names | theirs.names
    shared = len(ours.names & theirs.names) / len(either) if either else 1.0
    if ours.is_expression:
        return shared
    if any(issubclass(ours.kind, kind) != issubclass(theirs.kind, kind) for kind in (Eq, Relational)):
        return 0.0
    shares_left = ours.left_has_names and ours.sides[0] in theirs.sides
    same_side = shares_left or ours.sides[1:] == theirs.sides[1:] != ()
    return (
        shared
        + 0.4 * same_side
        + 0.1 * (ours.kind is theirs.kind)
        - 0.3 * (len(ours.forms) != len(theirs.forms))
    )


def _comparable(statement: Statement) -> Goal | Basic:
    """A lone name is like nothing."""
    if statement.expression is None:
        return Goal(statement.parts)
    return Goal(()) if is_name(statement.expression) else statement.expression


def _skeleton(latex: str) -> str:
    """Its brackets, commas and scripts."""
    return "".join(re.findall(r"[(),_^]", latex))


def garbled(statements: Iterable[Statement], text: str) -> Statement | None:
    """A step that cannot be read, though it is laid out exactly like this formula, which can."""
    unread = (s for s in statements if s.step is not None and not s.step.readings and not s.step.bracket)
    return next(
        (s for s in unread if len(_skeleton(text)) > 8 and _skeleton(printed(s)) == _skeleton(text)), None
    )


def align(
    statements: Sequence[Statement], expected: Sequence[Goal | Basic], meaning: dict[str, frozenset[str]]
) -> dict[int, Statement]:
    """Pair expected formulas with printed ones, in order, so that the pairs are as alike as can be.

    ``meaning`` gives the names that each defined name stands for.
    """
    numbers: dict[Basic, int] = {}
    ours = [_sketch(_comparable(statement), meaning, numbers) for statement in statements]
    theirs = [_sketch(formula, meaning, numbers) for formula in expected]
    scores = [[_likeness(one, other) for one in ours] for other in theirs]
    best = [[0.0] * (len(statements) + 1) for _ in range(len(expected) + 1)]
    for i in reversed(range(len(expected))):
        for j in reversed(range(len(statements))):
            score = scores[i][j]
            paired = score + best[i + 1][j + 1] if score >= _LEAST_LIKENESS else 0.0
            best[i][j] = max(paired, best[i + 1][j], best[i][j + 1])
    pairs, i, j = {}, 0, 0
    while i < len(expected) and j < len(statements):
        score = scores[i][j]
        if score >= _LEAST_LIKENESS and best[i][j] == score + best[i + 1][j + 1]:
            pairs[i] = statements[j]
            i, j = i + 1, j + 1
        elif best[i][j] == best[i][j + 1]:
            j += 1
        else:
            i += 1
    return pairs
