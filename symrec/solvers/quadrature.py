"""Rigorous bounds on an integral that has no closed form, by Arb's quadrature."""

from math import prod
from typing import Any

import sympy as sp
from flint import acb, ctx
from sympy import Expr, Rational, Symbol

from symrec.solvers.balls import Enclosed, Point, Undecided, Undefined
from symrec.solvers.binding import free_in
from symrec.solvers.context import Context
from symrec.solvers.domain import defined, outermost, relation
from symrec.solvers.generators import rational_ends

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
    return (
        args[0].log(analytic=analytic) if isinstance(term, sp.log) else getattr(args[0], term.func.__name__)()
    )


def enclosure(term: Expr, context: Context) -> Enclosed | None:
    """Bounds on an integral with no free variables, of an integrand that is bounded and defined throughout."""
    if (
        not isinstance(term, sp.Integral)
        or free_in(term)
        or len(term.limits) != 1
        or len(term.limits[0]) != 3
    ):
        return None
    body, x, *ends = outermost(term)
    try:
        with ctx.workprec(120):
            # An exception cannot pass through Arb, so the integrand is tried first.
            _value(body, x, acb(1), False)
            a, b = (acb(Point({}).number(end)) for end in ends)
            value = acb.integral(
                lambda z, analytic: _value(body, x, z, analytic), a, b, eval_limit=20_000
            ).real
            if not value.is_finite() or not abs(value) < 1e100:
                return None
            low, high = rational_ends(value, 100)
    except (Undefined, Undecided):
        return None
    y = sp.Dummy(real=True)
    if not context.given(relation(sp.Le, (y - ends[0]) * (y - ends[1]))).shows(
        defined(body).xreplace({x: y})
    ):
        return None
    return Enclosed(Rational(low), Rational(high))
