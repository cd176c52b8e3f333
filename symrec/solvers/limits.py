"""Limits along every path.

In one variable, each side is expanded. In several, the body is written as a continuous function of pieces such as
``log(u) / (u - 1)`` whose limits are known. Either way, some path must lead to the point, or any value would do.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import product
from typing import TypeVar

import sympy as sp
from sympy import Add, And, Dummy, Expr, Rational, S, Symbol
from sympy.logic.boolalg import Boolean

from symrec.solvers import domain
from symrec.solvers.algebra import cancelled
from symrec.solvers.asymptotics import Asymptotics, TooShort
from symrec.solvers.balls import NoValue
from symrec.solvers.binding import free_in, put
from symrec.solvers.budget import GaveUp
from symrec.solvers.context import Context, Undetermined
from symrec.solvers.domain import INFINITIES, defined, relation
from symrec.solvers.sampling import isolated
from symrec.terms import Lim, conjoined, fresh

Resolver = Callable[[Expr, Context], Expr]
"""Works out the derivatives, sums and integrals in a term, keeping its value wherever it is defined."""
T = TypeVar("T")

_ORDERS = (2, 4, 8)
_NEAR = Rational(1, 1000)
_LARGE, _LARGE_INTEGER = Dummy("t", real=True), Dummy("t", integer=True)


def _asked(question: Callable[[Asymptotics], T], t: Symbol, context: Context) -> T:
    for order in _ORDERS[:-1]:
        with suppress(TooShort):
            return question(Asymptotics(t, context, order))
    return question(Asymptotics(t, context, _ORDERS[-1]))


def one_sided(body: Expr, x: Symbol, point: Expr, side: int, context: Context) -> Expr:
    """The limit from above or below, of a body that is known to be defined there. It may be infinite."""
    t = fresh(x)
    path = (t if point is S.Infinity else -t) if point in INFINITIES else point + side / t
    return _asked(lambda asymptotics: asymptotics.limit(put(body, {x: path})), t, context)


def limit_of(term: Lim, context: Context, resolve: Resolver) -> Expr | NoValue:
    names = {v: fresh(v) for v in term.variables}
    point = dict(zip(names.values(), term.point, strict=True))
    if not all(p in INFINITIES or (not v.is_integer and context.shows(defined(p))) for v, p in point.items()):
        raise GaveUp("the point of a limit is undefined, or an integer cannot approach it")
    return _Limit(put(term.body, names), point, put(term.within, names), context, resolve).value()


Path = Mapping[Symbol, Expr]
"""Each variable in terms of one that grows."""


class _Limit:
    def __init__(
        self, body: Expr, point: dict[Symbol, Expr], within: Boolean, context: Context, resolve: Resolver
    ) -> None:
        self._point, self._context = point, context
        close = [
            v * sp.sign(p) > 1 / _NEAR
            if p in INFINITIES
            else And(relation(sp.Lt, v, p + _NEAR), relation(sp.Gt, v, p - _NEAR))
            for v, p in point.items()
        ]
        apart = sp.Or(*(S.true if p in INFINITIES else relation(sp.Ne, v, p) for v, p in point.items()))
        near = context.given(within, *close, apart)
        # What is hard to follow along a path, such as a condition on each term of a sum, may hold all around.
        hard = [
            c for c in conjoined(defined(body)) if c.has(domain.HasValue, domain.ForAll) and near.shows(c)
        ]
        self._allowed = And(defined(within), within, *(c for c in conjoined(defined(body)) if c not in hard))
        self._near = near.given(defined(body))
        self._body = resolve(body, self._near)
        self._pieces: dict[Symbol, Expr] = {}
        self._t = fresh(_LARGE_INTEGER if any(v.is_integer for v in point) else _LARGE)

    def value(self) -> Expr | NoValue:
        if len(self._point) == 1:
            return self._in_one_variable()
        failure: GaveUp = GaveUp("no path leads to the point of the limit")
        for path in self._paths():
            with suppress(GaveUp):
                if self._is_allowed(path):
                    break
        else:
            raise failure
        for method in (self._by_continuity, lambda: self._by_squeezing(self._along(path))):
            try:
                return method()
            except GaveUp as error:
                self._context.budget.check()
                failure = error
            if disagreement := self._disagreement(self._paths()):
                return disagreement
        raise failure

    def _in_one_variable(self) -> Expr | NoValue:
        ((x, p),) = self._point.items()
        t = self._t
        sides = [{x: t * sp.sign(p)}] if p in INFINITIES else [{x: p + 1 / t}, {x: p - 1 / t}]
        try:
            ends = [(path, self._along(path)) for path in sides if self._is_allowed(path)]
        except Undetermined:
            raise
        except GaveUp:
            if disagreement := self._disagreement(self._sequences(x)):
                return disagreement
            if x.is_integer and self._body.has(sp.Pow, sp.cos, sp.sin):
                ends = [
                    ({x: n}, self._along({x: n}))
                    for n in (2 * t * sp.sign(p), 2 * t * sp.sign(p) + 1)
                    if self._is_allowed({x: n})
                ]
            elif self._is_allowed(sides[0]):
                return self._by_squeezing(S.Zero)
            else:
                raise
        if not ends:
            raise GaveUp("the body of the limit is undefined near the point")
        if len(ends) == 2 and not self._same(ends[0][1], ends[1][1]):
            return self._no_value(*ends)
        return ends[0][1]

    def _same(self, a: Expr, b: Expr) -> bool:
        return a == b or (
            a not in INFINITIES and b not in INFINITIES and self._context.decides(relation(sp.Eq, a, b))
        )

    def _no_value(self, *ends: tuple[Path, Expr]) -> NoValue:
        t = Symbol("t")
        shown = [
            (
                {
                    Symbol(v.name): x.xreplace({self._t: t}).replace(
                        lambda s: s.is_Dummy and s.name == "t", lambda _: t
                    )
                    for v, x in path.items()
                },
                end,
            )
            for path, end in ends
        ]
        return NoValue("two paths disagree", tuple(shown))

    def _variable_of(self, path: Path) -> Symbol:
        return _LARGE_INTEGER if any(x.has(_LARGE_INTEGER) for x in path.values()) else self._t

    def _is_allowed(self, path: Path) -> bool:
        return _asked(
            lambda a: a.eventually(put(self._allowed, path)), self._variable_of(path), self._context
        )

    def _along(self, path: Path) -> Expr:
        return _asked(lambda a: a.limit(put(self._body, path)), self._variable_of(path), self._context)

    def _paths(self) -> Iterator[Path]:
        t = self._t
        steps = [0, -1 / t, 1 / t] + [2 / t, -1 / t**2, 1 / t**2] * (len(self._point) == 2)
        options = [
            [t * sp.sign(p), t**2 * sp.sign(p)] if p in INFINITIES else [p + step for step in steps]
            for p in self._point.values()
        ]
        paths = [dict(zip(self._point, xs, strict=True)) for xs in product(*options)]
        moving = [(sum(x.has(t) for x in path.values()), path) for path in paths]
        yield from (path for count, path in sorted(moving, key=lambda pair: pair[0])[:60] if count)
        if len(self._point) == 2 and not any(p in INFINITIES for p in self._point.values()):
            # One variable far faster than the other, and the two almost together.
            slow = [sp.exp(-t), *(side / t + t**-power for side in (1, -1) for power in (2, 3, 4))]
            for pair in (way for other in slow for way in ((1 / t, other), (other, 1 / t))):
                yield {v: p + step for (v, p), step in zip(self._point.items(), pair, strict=True)}

    def _sequences(self, x: Symbol) -> Iterator[Path]:
        """Sequences on which an oscillating part stands still."""
        n, p = _LARGE_INTEGER, self._point[x]
        for wave in self._body.atoms(sp.sin, sp.cos) if not x.is_integer else ():
            for turn, phase in product((n, -n), (0, sp.pi / 2, sp.pi)):
                place = isolated(wave.args[0], 2 * sp.pi * turn + phase, x)
                with suppress(GaveUp):
                    if place is not None and one_sided(place, n, S.Infinity, -1, self._context) == p:
                        yield {x: place}

    def _disagreement(self, paths: Iterator[Path]) -> NoValue | None:
        first = None
        for path in paths:
            self._context.budget.check()
            with suppress(GaveUp):
                if self._is_allowed(path):
                    end = path, self._along(path)
                    first = first or end
                    if not self._same(first[1], end[1]):
                        return self._no_value(first, end)
        return None

    def _by_squeezing(self, value: Expr) -> Expr:
        distance = Add(*(1 / abs(v) if p in INFINITIES else abs(v - p) for v, p in self._point.items()))
        if value not in INFINITIES and self._near.shows(
            relation(sp.Le, (self._body - value) ** 2, distance / _NEAR**2), 2
        ):
            self._context.budget.theorems.append("squeeze theorem")
            return value
        raise GaveUp("the limit could not be evaluated")

    def _by_continuity(self) -> Expr:
        return self._continuous(self._body, self._near)

    def _continuous(self, term: Expr, near: Context) -> Expr:
        """The finite limit of a term that is defined wherever the body is."""
        if not free_in(term) & (self._point.keys() | self._pieces.keys()):
            return self._needing(defined(term), term)
        if term.is_Symbol:
            value = self._pieces.get(term, self._point.get(term))
            return self._needing(sp.sympify(value not in INFINITIES), value)
        if isinstance(term, sp.Piecewise):
            return self._of_branches(term, near)
        if not (term.is_Add or term.is_Mul or term.is_Pow):
            return self._of_parts(term, near)
        with suppress(GaveUp):
            return self._of_parts(term, near)
        for kinds in ((), (sp.log,), (sp.log, sp.exp, sp.sin, sp.Pow)):
            with suppress(GaveUp):
                factors = sp.Mul.make_args(cancelled(self._with_pieces(term, kinds, near)))
                return sp.Mul(*(self._of_parts(factor, near, again=False) for factor in factors))
        raise GaveUp("the limit could not be evaluated")

    def _needing(self, condition: Boolean, value: Expr) -> Expr:
        if not self._context.shows(condition):
            raise GaveUp("the body is not seen to be continuous")
        return value

    def _of_parts(self, term: Expr, near: Context, again: bool = True) -> Expr:
        """The limit of each argument, and then continuity. Without ``again``, a sum or product is not rearranged."""
        if not term.args or not free_in(term) & (self._point.keys() | self._pieces.keys()):
            return self._continuous(term, near)
        if term.is_Pow and self._point.get(term.base) in INFINITIES and term.exp.is_Integer and term.exp < 0:
            return S.Zero
        kinds = (*domain.ENTIRE, sp.log, sp.Abs, sp.Max, sp.Min)
        if not (term.is_Add or term.is_Mul or term.is_Pow or isinstance(term, kinds)):
            return (
                self._of_branches(term, near)
                if isinstance(term, sp.Piecewise)
                else self._needing(S.false, term)
            )
        plain = not again and (term.is_Add or term.is_Mul or (term.is_Pow and term.exp.is_Integer))
        args = [
            self._of_parts(arg, near, False) if plain else self._continuous(arg, near) for arg in term.args
        ]
        condition = S.true
        if term.is_Pow:
            base, exponent = args
            if domain.is_whole(term.exp) and not free_in(term.exp) & self._point.keys():
                condition = sp.Or(relation(sp.Ne, base), relation(sp.Ge, exponent))
            else:
                condition = sp.Or(
                    relation(sp.Gt, base), And(relation(sp.Eq, base), relation(sp.Gt, exponent))
                )
        elif isinstance(term, sp.log):
            condition = relation(sp.Gt, args[0])
        self._needing(condition, term)
        return term.func(*args)

    def _of_branches(self, term: sp.Piecewise, near: Context) -> Expr:
        values = []
        for piece, guard in term.args:
            here = near.given(guard)
            if not here.shows(S.false):
                values.append(self._continuous(piece, here))
            near = near.given(sp.Not(guard))
        return self._needing(
            And(bool(values), *(relation(sp.Eq, values[0], v) for v in values[1:])),
            next(iter(values), S.Zero),
        )

    def _with_pieces(self, term: Expr, kinds: tuple[type[Expr], ...], near: Context) -> Expr:
        """Write ``f(u)``, where ``u`` tends to ``c``, as ``f(c) + (u - c) * w``. Then ``w`` tends to ``f'(c)``."""
        if term.is_Add or term.is_Mul or (term.is_Pow and term.exp.is_Integer):
            return term.func(*(self._with_pieces(arg, kinds, near) for arg in term.args))
        if isinstance(term, kinds) and free_in(term) & self._point.keys():
            if term.is_Pow and free_in(term.exp) & self._point.keys():
                return term
            u, centre = term.args[0], S.One if isinstance(term, (sp.log, sp.Pow)) else S.Zero
            with suppress(GaveUp):
                self._needing(relation(sp.Eq, self._continuous(u, near), centre), u)
                slope = _slope_name(term)
                self._pieces[slope] = term.exp if term.is_Pow else S.One
                return (
                    term.func(centre, *term.args[1:]) + (self._with_pieces(u, kinds, near) - centre) * slope
                )
        return term


_slopes: dict[Expr, Symbol] = {}


def _slope_name(term: Expr) -> Symbol:
    return _slopes.setdefault(term, Dummy("w", real=True))
