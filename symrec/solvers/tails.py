"""Bounds on a series, a long sum or an improper integral that has no free variables and no closed form.

The bulk is computed in ball arithmetic. The rest is compared with a power or a geometric series: samples suggest
the comparison, and it counts once it is proved.
"""

from contextlib import suppress
from functools import lru_cache

import sympy as sp
from flint import arb, ctx
from sympy import And, Expr, Rational, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.solvers.balls import Point
from symrec.solvers.binding import free_in, put
from symrec.solvers.budget import GaveUp
from symrec.solvers.context import Context
from symrec.solvers.domain import INFINITIES, defined, may_diverge, outermost, relation, smooth
from symrec.solvers.generators import rational_ends
from symrec.solvers.limits import one_sided
from symrec.solvers.monotonicity import is_least_at
from symrec.solvers.numbers import Enclosed, Number, Undecided, Undefined
from symrec.solvers.quadrature import PRECISION, area, enclosed
from symrec.terms import integer, real

_K, _X = integer("#k"), real("#x")
_FAR = 1000
_FAR_IF_FAST = 64
_STEEPEST = 6


def bounds_on(term: Expr, context: Context) -> Enclosed | None:
    """The term has a value, which lies within these bounds."""
    if not isinstance(term, (sp.Sum, sp.Integral)) or free_in(term) or len(term.limits[-1]) != 3:
        return None
    body, variable, low, high = outermost(term)
    if body.has(AppliedUndef) or any(map(may_diverge, sp.preorder_traversal(body))):
        return None
    with suppress(Undefined, Undecided), context.budget.share(0.5), ctx.workprec(PRECISION):
        if isinstance(term, sp.Integral):
            return enclosed(_integral(put(body, {variable: _X}), low, high, context))
        if low.is_Integer and (high is S.Infinity or (high.is_Integer and high > abs(low) + _FAR)):
            return enclosed(_sum(put(body, {variable: _K}), low, high, context))
    return None


def _at(body: Expr, x: Symbol, place: Expr) -> Number:
    return arb(Point({x: place}).number(body))


def _ball(number: Expr) -> Number:
    return arb(Point({}).number(number))


@lru_cache(maxsize=100)
def _head(body: Expr, low: Expr, end: Expr) -> Number:
    if end - low > 2 * _FAR:
        raise Undecided
    return sum((_at(body, _K, S(k)) for k in range(low, end)), arb(0))


def _stays_below(a: Expr, b: Expr, x: Symbol, start: Expr, beyond: Context) -> bool:
    goal = relation(sp.Le, a, b)
    return beyond.shows(goal) or (beyond.shows(defined(goal)) and is_least_at(b - a, x, start, False, beyond))


def _sum(body: Expr, low: Expr, high: Expr, context: Context) -> Number:
    if not context.given(low <= _K).shows(defined(body)):
        raise Undecided
    if high is S.Infinity:
        start = max(low, 0) + _FAR_IF_FAST
        beyond, following = context.given(start <= _K), put(body, {_K: _K + 1})
        first = _at(body, _K, start)
        far = _at(following, _K, 100 * start) / _at(body, _K, 100 * start)
        ratio = max(float(abs(_at(following, _K, start) / first)), float(abs(far)))
        if ratio < 0.99:
            most = Rational(int(100 * (1 + ratio) / 2) + 1, 100)
            if most < 1 and beyond.shows(relation(sp.Le, following**2, most**2 * body**2), 2):
                context.budget.theorems.append("ratio test")
                size = abs(first) / _ball(1 - most)
                return _head(body, low, start) + size.union(-size)
        alternates = And(relation(sp.Le, following * body), relation(sp.Le, following**2, body**2))
        if far < 0 and beyond.shows(alternates, 2) and one_sided(body, _K, high, -1, context) == 0:
            context.budget.theorems.append("alternating series test")
            return _head(body, low, start + _FAR) + _at(body, _K, start + _FAR).union(arb(0))
    start = max(low, 0) + _FAR
    power, factor = _like_a_power(body, _K, start, context)
    # A monotone power lies between its integrals over the unit intervals on each side.
    total = _of_power(power, start, high + 1).union(_of_power(power, start - 1, high))
    return _head(body, low, start) + factor * total


def _of_power(power: Rational, low: Expr, high: Expr) -> Number:
    """The integral of ``x**-power``."""
    if high is S.Infinity and power <= 1:
        raise Undecided
    if power == 1:
        return (_ball(high) / _ball(low)).log()
    top = arb(0) if high is S.Infinity else _ball(high) ** _ball(1 - power)
    return (top - _ball(low) ** _ball(1 - power)) / _ball(1 - power)


def _like_a_power(body: Expr, x: Symbol, start: Expr, context: Context) -> tuple[Rational, Number]:
    """``p`` and a ball that holds ``body * x**p`` for all ``x >= start``."""
    early, late = (abs(_at(body, x, start * 10**digits)) for digits in (2, 4))
    slope = float((early / late).log() / arb(100).log()) if early > 0 and late > 0 else _STEEPEST
    nearest = Rational(round(2 * min(max(slope, -_STEEPEST), _STEEPEST)), 2)
    beyond = context.given(x >= start)
    for power, is_close in ((nearest, True), (nearest, False), (nearest - S.Half, False)):
        places = [start + step for step in (0, 1, 2, 3, start, 10 * start, 1000 * start, 10**12)]
        samples = [_at(body * x**power, x, place) for place in places[: None if is_close else -1]]
        if not all(abs(sample) < 1e30 for sample in samples):
            continue
        ends = [Rational(end) for sample in samples for end in rational_ends(sample * arb(1, 1e-9), 20)]
        low, high = (min(ends), max(ends)) if is_close else (2 * min(*ends, S.Zero), 2 * max(*ends, S.Zero))
        if all(sample > 0 for sample in samples) and low < high / 10**6:
            low = S.Zero
        scaled = body * x**power
        with context.budget.share(0.6):
            if _stays_below(scaled, high, x, start, beyond) and _stays_below(low, scaled, x, start, beyond):
                context.budget.theorems.append("comparison test")
                return power, _ball(low).union(_ball(high))
    raise Undecided


def _integral(body: Expr, low: Expr, high: Expr, context: Context) -> Number:
    if high is S.NegativeInfinity or low is S.Infinity or not context.shows(And(*_finite_ends(low, high))):
        raise Undecided
    inside = [relation(sp.Lt, a, b) for a, b in ((low, _X), (_X, high)) if not {a, b} & set(INFINITIES)]
    if not context.given(*inside).shows(smooth(body, frozenset([_X]))):
        raise GaveUp("the integrand may not be continuous")
    total, cuts = arb(0), []
    for end, side in ((low, -1), (high, 1)):
        if end in INFINITIES:
            place, stretch, start = side * _X, S.One, S(_FAR)
            if abs(_at(body, _X, side * S(_FAR_IF_FAST))) < 1e-15:
                start = S(_FAR_IF_FAST)
        elif context.shows(put(smooth(body, frozenset([_X])), {_X: end})):
            cuts.append(end)
            continue
        else:
            # The end is moved to infinity, where the same comparison serves.
            place, stretch, start = end - side / _X, 1 / _X**2, S(_FAR) ** 2
        power, factor = _like_a_power(put(body, {_X: place}) * stretch, _X, start, context)
        total += factor * _of_power(power, start, S.Infinity)
        cuts.append(put(place, {_X: start}))
    if not _ball(cuts[0]) < _ball(cuts[1]):
        raise Undecided
    return total + area(body, _X, cuts[0], cuts[1], context)


def _finite_ends(low: Expr, high: Expr) -> list[Boolean]:
    ends = [end for end in (low, high) if end not in INFINITIES]
    return [relation(sp.Lt, low, high)] if len(ends) == 2 else list(map(defined, ends))
