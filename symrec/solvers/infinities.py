"""When a claim fails only because symrec compares real values, and a reader would count infinity as one."""

from contextlib import suppress

import sympy as sp
from sympy import Dummy, Expr, S
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.solvers.balls import NoValue, Point
from symrec.solvers.binding import free_in
from symrec.solvers.budget import GaveUp
from symrec.solvers.constraints import SIGNS
from symrec.solvers.domain import INFINITIES, HasValue, has_infinite_side
from symrec.solvers.numbers import Undecided, Undefined, sign_of
from symrec.solvers.sampling import linear_parts, relations_in


def is_excused(point: Point, goal: Boolean) -> bool:
    """Whether a relation may hold among the extended reals, as it does for a divergent series that exceeds 5."""
    if point.evaluator is None:
        return False
    endless = {}
    for existence in goal.atoms(HasValue):
        with suppress(Undefined, Undecided, GaveUp):
            value = point.evaluator(point.closed(existence.term))
            if isinstance(value, NoValue) or value in INFINITIES:
                endless[existence.term] = value
    for part in relations_in(goal):
        terms = [term for term in endless if part.has(term) and free_in(term) <= free_in(part)]
        if terms and not has_infinite_side(part) and _may_hold(point, part, {t: endless[t] for t in terms}):
            return True
    return False


def _may_hold(point: Point, relation: Relational, values: dict[Expr, Expr | NoValue]) -> bool:
    if isinstance(relation, sp.Ne):
        return True
    if any(isinstance(value, NoValue) and not value.may_be_infinite for value in values.values()):
        return False
    (term, value), *others = values.items()
    x = Dummy(real=True)
    line = linear_parts(relation.lhs.xreplace({term: x}) - relation.rhs.xreplace({term: x}), x)
    if others or line is None or all(side.has(term) for side in relation.args):
        return True
    if isinstance(relation, sp.Eq):
        return False
    with suppress(Undefined, Undecided):
        side = sign_of(point.number(line[0])) * (1 if value is S.Infinity else -1)
        return isinstance(value, NoValue) or side in SIGNS[relation.rel_op] - {0}
    return True
