"""Facts asserted in a system of constraints, in an order that lets the simple ones simplify the others."""

from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import sympy as sp
from sympy import Basic, Expr
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanFunction

from symrec.solvers.budget import Budget, GaveUp
from symrec.solvers.constraints import Constraint
from symrec.solvers.generators import Generators, RingFull
from symrec.solvers.translation import Translation, is_between_reals, is_interpreted

Literal = tuple[Boolean, bool]
"""A formula and the truth value that it has."""

_MAX_STAGES = 3000
_RING_SIZE = 24


def literals(formula: Boolean, truth: bool) -> list[Literal]:
    """What follows at once from a formula having a truth value."""
    if isinstance(formula, sp.Not):
        return literals(formula.args[0], not truth)
    if isinstance(formula, sp.And if truth else sp.Or):
        return [literal for part in formula.args for literal in literals(part, truth)]
    if isinstance(formula, sp.Implies) and not truth:
        return literals(formula.args[0], True) + literals(formula.args[1], False)
    return [(formula, truth)]


def is_rational(formula: Basic) -> bool:
    """Whether the formula compares rational functions only, which z3 can decide."""
    return _depth(formula) <= 1


@lru_cache(maxsize=20_000)
def _depth(node: Basic) -> int:
    """0 for a polynomial, 1 for a rational function of unknowns, and more the more the signs of parts matter."""
    if node.is_Atom:
        return 0
    inner = max(map(_depth, node.args), default=0)
    if node.is_Pow and node.exp.is_Integer:
        return max(inner, int(bool(node.exp < 0)))
    if node.is_Add or node.is_Mul or isinstance(node, (Relational, BooleanFunction)):
        return inner
    return max(inner, 1) if isinstance(node, AppliedUndef) else max(inner, 1) + 1


@lru_cache(maxsize=20_000)
def _enclosed(node: Basic) -> frozenset[Expr]:
    """The unknowns that occur within a function or a symbolic power, where elimination cannot reach them."""
    if (
        node.is_Add
        or node.is_Mul
        or (node.is_Pow and node.exp.is_Integer)
        or isinstance(node, (Relational, BooleanFunction))
    ):
        return frozenset().union(*map(_enclosed, node.args))
    return frozenset().union(*map(_unknowns, node.args))


@lru_cache(maxsize=20_000)
def _unknowns(node: Basic) -> frozenset[Expr]:
    own = node.is_Symbol or (
        isinstance(node, Expr) and bool(node.args) and not (node.is_Function or is_interpreted(node))
    )
    return frozenset([node] if own else []).union(*map(_unknowns, node.args))


def _aliases(facts: list[Literal]) -> dict[Expr, Expr]:
    """The equations that give an enclosed unknown a value, with no cycle among them."""
    equations = [f for f, truth in facts if isinstance(f, sp.Eq if truth else sp.Ne) and is_between_reals(f)]
    enclosed = frozenset().union(*(_enclosed(f) for f, _ in facts)) if equations else frozenset()
    aliases: dict[Expr, Expr] = {}
    for equation in equations:
        for name, value in _solved_forms(equation, enclosed):
            reach = set(_unknowns(value))
            while more := [aliases[u] for u in reach & aliases.keys() if not _unknowns(aliases[u]) <= reach]:
                reach.update(*map(_unknowns, more))
            if name not in aliases and name not in reach and (not name.is_integer or value.is_integer):
                aliases[name] = value
                break
    return aliases


def _solved_forms(equation: Relational, unknowns: frozenset[Expr]) -> Iterator[tuple[Expr, Expr]]:
    yield from ((name, value) for name, value in (equation.args, equation.args[::-1]) if name in unknowns)
    if _depth(equation) == 0:
        difference = equation.lhs - equation.rhs
        for term in sp.Add.make_args(difference):
            coefficient, name = term.as_coeff_Mul()
            if name in unknowns:
                yield name, (term - difference) / coefficient


class _Stage(NamedTuple):
    """A translation of some facts, what each of them became, and the queries that it rests on."""

    translation: Translation
    asserted: tuple[Constraint, ...]
    queries: tuple[str, ...]
    serial: int


_stages: dict[tuple[Hashable, Literal], _Stage] = {}
"""By the stage before it and the fact that it adds. Before the first come the ring's size and the aliases."""
_serials = count()


def translated(
    facts: Sequence[Literal], last: Sequence[Literal], budget: Budget, *, aliases: bool = True
) -> tuple[Translation, dict[Literal, Constraint]]:
    """The facts asserted in a new system, the simplest first, so that they can settle the signs in the others."""
    order = (*sorted(dict.fromkeys(facts), key=lambda fact: _depth(fact[0])), *last)
    names = tuple(_aliases([*facts, *last]).items()) if aliases else ()
    size = _RING_SIZE
    while True:
        try:
            translation, asserted = _extended(order, names, size, budget)
            if len(translation.names.needs) + 2 <= size:
                return translation, dict(zip(order, asserted, strict=False))
        except RingFull:
            pass
        size *= 2


def _extended(
    facts: tuple[Literal, ...], aliases: tuple[tuple[Expr, Expr], ...], size: int, budget: Budget
) -> tuple[Translation, tuple[Constraint, ...]]:
    """Go on from the longest run of these facts that has been translated before. A proof repeats them often."""
    if len(_stages) > _MAX_STAGES:
        _stages.clear()
    before: Hashable = size, aliases
    stage = None
    for fact in facts:
        if (later := _stages.get((before, fact))) is None:
            break
        stage, before = later, later.serial
    asserted: tuple[Constraint, ...]
    queries: tuple[str, ...]
    if stage is None:
        translation, asserted, queries = Translation(Generators(size, budget), dict(aliases)), (), ()
    else:
        translation, asserted, queries = stage.translation.copy(budget), stage.asserted, stage.queries
    budget.queries += queries
    system, mark = translation.names.system, len(budget.queries)
    for fact in facts[len(asserted) :]:
        try:
            asserted += (translation.assertion(*fact),)
            system.add(asserted[-1])
        except GaveUp:
            if not system.contradictory:
                raise
        if system.contradictory:
            break
        if len(asserted) < len(facts) and budget.left:
            stage = _Stage(
                translation.copy(Budget(0)), asserted, (*queries, *budget.queries[mark:]), next(_serials)
            )
            _stages[before, fact], before = stage, stage.serial
        else:
            # No later stage may be taken for the successor of an earlier one.
            before = next(_serials)
    return translation, asserted
