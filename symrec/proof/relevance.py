"""Which of the assumptions around a step to give the solvers. Fewer is faster, so the likeliest go first."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from sympy import Abs, Basic, Eq, Max, Min, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanFunction

from symrec.logic.definedness import for_solver
from symrec.logic.kernel import Fact
from symrec.logic.linearity import linearised


class Selection(NamedTuple):
    facts: list[Fact]
    linear: bool
    """Whether to treat each nonlinear term as a variable."""


@lru_cache(maxsize=1 << 13)
def subjects(statement: Boolean) -> frozenset[Symbol]:
    return frozenset(statement.free_symbols)


@lru_cache(maxsize=1 << 13)
def _linear(node: Basic) -> bool:
    if node.is_Mul:
        return len(node.args) == 2 and node.args[0].is_Number and _linear(node.args[1])
    joins = node.is_Add or isinstance(node, (Relational, BooleanFunction, Min, Max, Abs))
    return all(map(_linear, node.args)) if joins else node.is_Atom


@lru_cache(maxsize=1 << 13)
def _subterms(node: Basic) -> frozenset[Basic]:
    return frozenset([node]).union(*map(_subterms, node.args))


def _bears_on(statement: Boolean, terms: frozenset[Basic]) -> bool:
    """Whether a nonlinear relation bounds or defines a term that is in play."""
    if not isinstance(statement, Relational) or _linear(statement):
        return False
    sides = [side for side in statement.args if not side.is_Number]
    return all(side in terms for side in sides) or any(side in terms for side in sides if not _linear(side))


def _closure(start: frozenset[Symbol], groups: Collection[frozenset[Symbol]]) -> frozenset[Symbol]:
    """The variables that a chain of overlapping groups ties to the first ones."""
    while more := [group for group in groups if group & start and not group <= start]:
        start = start.union(*more)
    return start


def _linear_view(goal: Boolean, facts: Sequence[Fact]) -> list[Fact] | None:
    """The facts tied to the goal when each nonlinear term is a variable, if they mention all that it does."""
    views = {fact: subjects(linearised(for_solver(fact.statement))) for fact in facts}
    wanted = subjects(linearised(for_solver(goal)))
    if not wanted <= frozenset().union(*views.values()):
        return None
    linked = _closure(wanted, views.values()) if wanted else frozenset().union(*views.values())
    return [fact for fact in facts if views[fact] <= linked]


def selections(goal: Boolean, named: Sequence[Fact], around: Sequence[Fact]) -> Iterator[Selection]:
    """Ever fuller selections, the last of which has every fact. ``named`` are those that the step cites."""
    # The surroundings go first, and in order, because the solvers remember a common start.
    if (facts := _linear_view(goal, [*around, *named])) is not None:
        yield Selection(facts, linear=True)
    wanted = subjects(goal).union(*(subjects(fact.statement) for fact in named))
    terms = _subterms(goal).union(*(_subterms(fact.statement) for fact in named))
    linear = [fact for fact in around if _linear(fact.statement)]
    linked = _closure(wanted, [subjects(fact.statement) for fact in linear])
    likely = {fact for fact in linear if subjects(fact.statement) <= linked}
    likely |= {fact for fact in around if _bears_on(fact.statement, terms)}
    on_topic = likely | {fact for fact in around if subjects(fact.statement) <= wanted}
    if isinstance(goal, Eq):
        likely |= {fact for fact in on_topic if isinstance(fact.statement, Eq)}
    size = -1
    for chosen in (likely, on_topic, set(around)):
        if len(chosen) > size:
            size = len(chosen)
            yield Selection([*(fact for fact in around if fact in chosen), *named], linear=False)
