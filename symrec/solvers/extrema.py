"""Maxima and minima. A candidate counts once no other point is proved to do better."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, product

import sympy as sp
from sympy import And, Expr, Or, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.solvers.algebra import cancelled
from symrec.solvers.balls import NoValue
from symrec.solvers.binding import free_in, put
from symrec.solvers.budget import GaveUp
from symrec.solvers.context import Context
from symrec.solvers.derivatives import derivative
from symrec.solvers.domain import INFINITIES, NOT_REAL, defined, relation, smooth, whole
from symrec.solvers.guessing import guess, zeros
from symrec.solvers.limits import Resolver, limit_of
from symrec.solvers.monotonicity import by_monotonicity, is_least_at
from symrec.solvers.sampling import isolated
from symrec.terms import ArgMax, ArgMin, Extremum, Infimum, Lim, Maximum, Supremum, fresh

Place = dict[Symbol, Expr]


def extremum_value(term: Extremum, context: Context, resolve: Resolver) -> Expr | NoValue:
    names = {v: fresh(v) for v in term.variables}
    xs, side = list(names.values()), 1 if isinstance(term, (Maximum, Supremum, ArgMax)) else -1
    body, within = side * put(term.body, names), put(term.within, names)
    allowed = And(defined(within), within, defined(body))
    anywhere = context.given(allowed)
    body = resolve(body, anywhere)
    wants_place = isinstance(term, (ArgMax, ArgMin))
    if wants_place and len(xs) > 1:
        raise GaveUp("the place of an extremum in several variables is not a number")
    unsure, values = [], []
    for place in _candidates(body, allowed, xs, context):
        feasible = And(
            *map(defined, place.values()), *(whole(place[x]) for x in xs if x.is_integer), put(allowed, place)
        )
        if any(free_in(value) & set(xs) for value in place.values()):
            continue
        if not context.shows(feasible):
            unsure.append(feasible)
            continue
        best = put(body, place)
        values.append(best)
        elsewhere = (
            anywhere.given(Or(*(relation(sp.Ne, x, place[x]) for x in xs))) if wants_place else anywhere
        )
        if _peaks(body, best, wants_place, elsewhere, place) or _is_bounded(
            body, best, wants_place, elsewhere, xs
        ):
            return place[xs[0]] if wants_place else side * best
    for end in _ends(body, within, xs, context, resolve):
        if end is S.Infinity or (end not in INFINITIES and _is_bounded(body, end, True, anywhere, xs)):
            return (
                side * end
                if isinstance(term, (Supremum, Infimum))
                else NoValue("the best value is not attained", may_be_infinite=end is S.Infinity)
            )
    for condition in [*unsure, *(relation(sp.Ge, a, b) for a, b in combinations(values, 2))]:
        context.decides(condition)
    raise GaveUp("no extremum was found")


def _peaks(body: Expr, best: Expr, strictly: bool, context: Context, place: Place) -> bool:
    """Whether the body, in one variable, rises up to the place and falls after it."""
    (x, anchor), *others = place.items()
    if not others and not context.doubts(relation(sp.Lt if strictly else sp.Le, body, best)):
        with context.budget.share(0.3):
            return context.shows(defined(body)) and is_least_at(best - body, x, anchor, strictly, context)
    return False


def _is_bounded(body: Expr, bound: Expr, strictly: bool, context: Context, xs: list[Symbol]) -> bool:
    goal = relation(sp.Lt if strictly else sp.Le, body, bound)
    if context.doubts(goal):
        return False
    with context.budget.share(0.6):
        if context.shows(goal, 2):
            return True
        for fact in context.facts:
            value = isolated(fact.lhs - fact.rhs, S.Zero, xs[-1]) if isinstance(fact, sp.Eq) else None
            if value is not None and context.shows(relation(sp.Eq, xs[-1], value)):
                goal = put(goal, {xs[-1]: value})
        return context.shows(defined(goal)) and by_monotonicity(goal, context)
    return False


def _edges(condition: Boolean, xs: list[Symbol]) -> list[Expr]:
    edges = (r.lhs - r.rhs for r in sorted(condition.atoms(Relational), key=sp.default_sort_key))
    return [edge for edge in edges if free_in(edge) & set(xs)]


def _powers(product: Expr) -> list[tuple[Expr, Expr]]:
    return [factor.as_base_exp() for factor in product.args]


def _candidates(body: Expr, allowed: Boolean, xs: list[Symbol], context: Context) -> Iterator[Place]:
    """Guesses: the flat points, on each face of the set and inside it."""
    edges = _edges(And(allowed, *(smooth(body, frozenset([x])) for x in xs if not x.is_integer)), xs)
    if len(xs) == 1:
        x, y = xs[0], sp.Dummy(real=True)
        places = []
        with suppress(GaveUp):
            curve = put(body, {x: y})
            if (
                any(y in free_in(p.base) and not p.exp.is_Rational for p in curve.atoms(sp.Pow))
                and curve.is_Mul
            ):
                # Powers drop out of the derivative of the logarithm.
                relative = sp.Add(
                    *(derivative(b, y) * e / b for b, e in _powers(curve) if y not in free_in(e))
                )
                places += zeros(cancelled(relative), y, context.budget)
            places += zeros(derivative(curve, y), y, context.budget)
        places = list(map(cancelled, places))
        places += [z for edge in edges for z in zeros(edge, x, context.budget)]
        if x.is_integer:
            places = [
                near
                for z in places
                for near in (sp.floor(z), sp.ceiling(z), sp.floor(z) + 1, sp.ceiling(z) - 1)
            ]
        yield from ({x: place} for place in dict.fromkeys([*places, S.Zero]))
        return
    for edge in sorted(edges, key=lambda edge: -len(free_in(edge) & set(xs))):
        for x in reversed(xs):
            if x in free_in(edge) and (value := isolated(edge, S.Zero, x)) is not None:
                rest = [v for v in xs if v != x]
                face = put(body, {x: value})
                if not face.has(*NOT_REAL):
                    for place in _candidates(face, put(allowed, {x: value}), rest, context):
                        yield {**place, x: put(value, place)}
                break
    slopes = [derivative(body, x) for x in xs]
    for place in guess(lambda: sp.solve(slopes, xs, dict=True), context.budget) or ():
        free = {x: S.One for x in xs if x not in place}
        yield {**free, **{x: put(value, free) for x, value in place.items()}}


def _ends(
    body: Expr, within: Boolean, xs: list[Symbol], context: Context, resolve: Resolver
) -> Iterator[Expr]:
    """Values that the body approaches."""
    if len(xs) == 1:
        x = xs[0]
        places = [
            z for edge in _edges(And(within, defined(body)), xs) for z in zeros(edge, x, context.budget)
        ]
        for place, kind in product(dict.fromkeys([*INFINITIES, *places]), (sp.Gt, sp.Lt)):
            side = S.true if place in INFINITIES else relation(kind, x, place)
            with suppress(GaveUp):
                if isinstance(
                    end := limit_of(Lim(x, body, place, And(within, side)), context, resolve), Expr
                ):
                    yield end
