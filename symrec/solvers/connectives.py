"""The same formulas as SymPy's ``And`` and ``Or`` build, in a fraction of the time.

SymPy counts the nodes of every part to sort them, and normalises every relation, each time that it builds one.
That takes exponential time on nested formulas that share their parts. Here both are remembered.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from sympy import And, Basic, Or, default_sort_key
from sympy.core.function import Application
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, as_Boolean

from symrec.solvers.binding import free_in, size_of


def conjunction(*parts: Boolean) -> Boolean:
    return _junction(And, parts)


def disjunction(*parts: Boolean) -> Boolean:
    return _junction(Or, parts)


def connected(formula: Boolean, parts: Iterable[Boolean]) -> Boolean:
    """The same connective between other parts."""
    kind = formula.func
    return _junction(kind, tuple(parts)) if kind is And or kind is Or else kind(*parts)


@lru_cache(maxsize=20_000)
def _junction(kind: Any, given: tuple[Boolean, ...]) -> Boolean:
    parts = list(map(as_Boolean, given))
    # Of two relations that say the same, SymPy keeps the first: after sorting for And, and before it for Or.
    kept = _distinct(_sorted(_flat(And, parts)) if kind is And else parts)
    if kept is None:
        return kind.zero
    args = kept if kind is And else _sorted(_flat(Or, kept))
    if any(part is kind.zero for part in args):
        return kind.zero
    if len(args) < 2:
        return args[0] if args else kind.identity
    result = Application.__new__(kind, *args, evaluate=False)
    result._argset = frozenset(args)
    return result


def _flat(kind: Any, parts: Iterable[Boolean]) -> Iterable[Boolean]:
    inner = (x for part in parts for x in (part.args if type(part) is kind else (part,)))
    return dict.fromkeys(x for x in inner if x is not kind.identity)


def _sorted(parts: Iterable[Boolean]) -> list[Boolean]:
    by_size = defaultdict(list)
    for part in parts:
        by_size[size_of(part)].append(part)
    ties = (by_size[size] for size in sorted(by_size))
    return [part for tie in ties for part in (sorted(tie, key=_sort_key) if len(tie) > 1 else tie)]


def _distinct(parts: list[Boolean]) -> list[Boolean] | None:
    """Without the relations that repeat an earlier one, or ``None`` if one is the negation of another."""
    kept = []
    earlier: dict[frozenset[Basic], list[Relational]] = {}
    for part in parts:
        if part.is_Relational:
            alike = earlier.setdefault(free_in(part), [])
            forms = [_forms(other)[0] for other in alike]
            if forms and _forms(part)[0] in forms:
                continue
            if forms and _forms(part)[1] in forms:
                return None
            alike.append(part)
        kept.append(part)
    return kept


@lru_cache(maxsize=20_000)
def _forms(relation: Relational) -> tuple[Boolean, Boolean]:
    """The normal forms of a relation and of its negation."""
    normal = relation.canonical
    return normal, normal.negated.canonical


@lru_cache(maxsize=20_000)
def _sort_key(part: Boolean) -> Any:
    return default_sort_key(part)
