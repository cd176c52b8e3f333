"""A witness, in the form in which a reader can check it."""

from contextlib import suppress

import sympy as sp
from sympy import Basic, Expr
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.solvers import domain
from symrec.solvers.balls import NoValue, Point
from symrec.solvers.binding import free_in, put
from symrec.solvers.budget import GaveUp
from symrec.solvers.counterexamples import Witness
from symrec.solvers.domain import is_costly
from symrec.solvers.numbers import Undecided, Undefined
from symrec.solvers.specimens import with_formulas
from symrec.solvers.trials import Table
from symrec.terms import conjoined

_LONGEST = 2000


def values_of(witness: Witness) -> dict[Expr, Expr]:
    """The value of each variable, the table of each unknown function, or else its formula."""
    point, coefficients = (
        witness.point,
        frozenset().union(*(free_in(f.expr) for f in witness.formulas.values())),
    )
    values = {key: value for key, value in point.values.items() if not (key in coefficients and key.is_Dummy)}
    for (function, _), formula in witness.formulas.items():
        chosen = {c: point.values.get(c, sp.S.Zero) for c in free_in(formula.expr) if c.is_Dummy}
        for place in formula.places if isinstance(formula, Table) and formula.places else [formula.variables]:
            values[function(*place)] = put(
                formula.expr, {**chosen, **dict(zip(formula.variables, place, strict=True))}
            )
    return values


def _failing(goal: Boolean, point: Point) -> Boolean:
    parts = sorted(conjoined(goal), key=lambda part: not isinstance(part, domain.HasValue))
    for part in parts:
        with suppress(Undefined, Undecided):
            if not point.truth(part):
                return part
    return parts[-1]


def _evaluated(term: Basic, point: Point) -> Expr | NoValue | None:
    with suppress(Undefined, Undecided, GaveUp):
        if term in domain.INFINITIES:
            return term
        if is_costly(term) and point.evaluator:
            return point.evaluator(point.closed(term))
        value = point.exactly(term)
        if all(abs(x.p).bit_length() + x.q.bit_length() < _LONGEST for x in value.atoms(sp.Rational)):
            return value
    return None


def account_of(witness: Witness, goal: Boolean) -> tuple[str, tuple[Expr, Expr] | None]:
    """Why the goal fails, and both sides of the relation that does."""
    point, goal = witness.point, with_formulas(goal, witness.formulas)
    part = _failing(goal, point)
    where = " at the counterexample" if point.values or witness.formulas else ""
    reason = f"The claim is false{where}, in exact or ball arithmetic."
    terms = [part.term] if isinstance(part, domain.HasValue) else list(filter(is_costly, part.args))
    for term in terms:
        value = _evaluated(term, point)
        noun = {sp.Sum: "series", sp.Product: "product", sp.Integral: "integral"}.get(term.func, "limit")
        noun = noun if noun != "limit" or term.func.__name__ == "Lim" else "extremum"
        if isinstance(value, NoValue):
            paths = "; ".join(
                f"along {', '.join(f'{v.name} = {x}' for v, x in path.items())} it tends to {end}"
                for path, end in value.paths
            )
            return f"The {noun} does not exist{where}: {paths or value.why}.".replace("_t", "t"), None
        if value in domain.INFINITIES:
            reason = f"The {noun} is infinite{where}."
            part = next((r for r in conjoined(goal) if isinstance(r, Relational) and term in r.args), part)
        elif value is not None:
            reason = f"The {noun} has another value{where}."
    if isinstance(part, Relational):
        lhs, rhs = (_evaluated(side, point) for side in part.args)
        if isinstance(lhs, Expr) and isinstance(rhs, Expr):
            return reason, (lhs, rhs)
    return reason, None
