"""Rigorous bounds on an integral that has no closed form, by Arb's quadrature."""

from math import prod
from typing import Any

import sympy as sp
from flint import acb, ctx
from sympy import Expr, Rational, Symbol

from symrec.solvers.balls import Point
from symrec.solvers.binding import free_in, put
from symrec.solvers.context import Context
from symrec.solvers.domain import INFINITIES, defined, outermost, relation
from symrec.solvers.generators import rational_ends
from symrec.solvers.numbers import Enclosed, Number, Undecided, Undefined
from symrec.terms import fresh, real

PRECISION = 120
_MEROMORPHIC = (sp.exp, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.erf)


def _value(term: Expr, x: Symbol, z: Any, analytic: bool) -> Any:
    """When Arb asks for ``analytic``, the result must not be finite if the ball meets a branch cut."""
    if x not in free_in(term):
        return acb(Point({}).number(term))
    if term.is_Symbol:
        return z
    if not (term.is_Add or term.is_Mul or term.is_Pow or isinstance(term, (sp.log, *_MEROMORPHIC))):
        raise Undecided
    args = [_value(arg, x, z, analytic) for arg in term.args]
    if term.is_Add or term.is_Mul:
        return sum(args) if term.is_Add else prod(args)
    if term.is_Pow:
        return args[0] ** int(term.exp) if term.exp.is_Integer else args[0].pow(args[1], analytic=analytic)
    if isinstance(term, sp.log):
        return args[0].log(analytic=analytic)
    return getattr(args[0], term.func.__name__)()


def area(body: Expr, x: Symbol, low: Expr, high: Expr, context: Context) -> Number:
    """A ball around the integral of a body that is bounded and defined throughout, or ``Undecided``."""
    # An exception cannot pass through Arb, so one for a function that is not supported is raised beforehand.
    _value(body, x, acb(1), False)
    if not context.given(relation(sp.Le, (x - low) * (x - high))).shows(defined(body)):
        raise Undecided
    with ctx.workprec(PRECISION):
        a, b = (acb(Point({}).number(end)) for end in (low, high))
        return acb.integral(lambda z, analytic: _value(body, x, z, analytic), a, b, eval_limit=8000).real


def enclosed(ball: Number) -> Enclosed | None:
    if not ball.is_finite() or not abs(ball) < 1e100:
        return None
    with ctx.workprec(PRECISION):
        return Enclosed(*map(Rational, rational_ends(ball, 100)))


def enclosure(term: Expr, context: Context) -> Enclosed | None:
    """Bounds on a proper integral with no free variables."""
    if not isinstance(term, sp.Integral) or free_in(term) or [len(limit) for limit in term.limits] != [3]:
        return None
    body, variable, low, high = outermost(term)
    if low in INFINITIES or high in INFINITIES:
        return None
    x = fresh(real(variable.name))
    try:
        return enclosed(area(put(body, {variable: x}), x, low, high, context))
    except (Undefined, Undecided):
        return None
