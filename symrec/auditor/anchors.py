"""Find the part of a manuscript that a notation file means, without line numbers."""

import hashlib
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from sympy import Basic, Eq
from sympy.core.relational import Relational

from symrec.auditor.cues import FORMULA
from symrec.auditor.questions import Goal
from symrec.auditor.sentences import Sentence
from symrec.auditor.shapes import heads, is_name, same_form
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


def _likeness(
    statement: Statement, expected: Goal | Basic, spoken_of: Callable[[tuple[Basic, ...]], frozenset[str]]
) -> float:
    """High for the same relation, and still fair after a retyping or one slip."""
    if isinstance(expected, Goal) != (statement.expression is None):
        return 0.0
    ours = statement.parts if isinstance(expected, Goal) else (statement.expression,)
    theirs = expected.parts if isinstance(expected, Goal) else (expected,)
    if not ours or (not isinstance(expected, Goal) and is_name(ours[0])):
        return 0.0
    if len(ours) == len(theirs) and all(map(same_form, ours, theirs)):
        return 2.0
    names, wanted = spoken_of(ours), spoken_of(theirs)
    shared = len(names & wanted) / len(names | wanted) if names | wanted else 1.0
    if not isinstance(expected, Goal):
        return shared
    one, other = ours[0], theirs[0]
    if isinstance(one, Eq) != isinstance(other, Eq) or isinstance(one, Relational) != isinstance(
        other, Relational
    ):
        return 0.0
    same_side = (
        any(side in other.args and heads(side) for side in one.args[:1])
        or one.args[1:] == other.args[1:] != ()
    )
    return (
        shared + 0.4 * bool(same_side) + 0.1 * (type(one) is type(other)) - 0.3 * (len(ours) != len(theirs))
    )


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

    @cache
    def spoken_of(parts: tuple[Basic, ...]) -> frozenset[str]:
        return frozenset().union(
            *(meaning.get(name, frozenset([name])) for part in parts for name in heads(part))
        )

    scores = [[_likeness(statement, formula, spoken_of) for statement in statements] for formula in expected]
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
