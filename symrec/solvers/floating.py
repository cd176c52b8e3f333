"""Evaluation in mpmath's floating point. It shares no rule with the solvers, so it can check them.

Derivatives are difference quotients, integrals are quadratures, and limits and series are extrapolated.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, product
from random import Random
from typing import Any

import mpmath
import sympy as sp
from sympy import Basic, Expr, S
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.solvers.balls import Rule, index_range
from symrec.solvers.budget import Budget, GaveUp
from symrec.solvers.domain import INFINITIES, TRUTHS, HasValue, is_costly, outermost
from symrec.terms import ArgMax, ArgMin, Extremum, ForAll, Infimum, Lim, Maximum, Minimum, Supremum

Real = Any
Scope = dict[Basic, Real]
_MAX_TERMS = 3000
_WHOLE = [sp.Integer(k) for k in (0, 1, 2, 5, -1)]
_REAL = [*_WHOLE[:3], sp.Rational(1, 3), sp.Rational(-7, 2)]
_NAMES = (
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "cot",
    "sec",
    "csc",
    "sinh",
    "cosh",
    "tanh",
    "asin",
    "acos",
    "atan",
)
_FUNCTIONS = {
    getattr(sp, name): name for name in (*_NAMES, "asinh", "erf", "erfc", "gamma", "factorial", "binomial")
}


class _Unsure(Exception):
    """There is no value here, or none that floating point can be trusted with."""


_FAILURES = (_Unsure, GaveUp, ArithmeticError, ValueError, mpmath.libmp.NoConvergence)


@dataclass
class _Run:
    """One evaluation at one precision."""

    mp: Any
    values: Mapping[Expr, Expr]
    rules: Mapping[Any, Rule]
    budget: Budget
    terms: dict[tuple[Any, int], Real] = field(default_factory=dict)
    """Of the sequences that have rules."""
    rough: bool = False
    """Whether the result rests on extrapolation or quadrature, and so has fewer good digits."""

    def number(self, term: Expr, scope: Scope) -> Real:
        if term.is_Rational:
            return self.mp.mpf(term.p) / term.q
        if term.is_Symbol and term not in scope:
            # Not remembered, because a difference quotient asks for it again at a higher precision.
            return self._computed(term, scope)
        if term not in scope:
            value = self._computed(term, scope)
            if not isinstance(value, self.mp.mpf) or not self.mp.isfinite(value):
                raise _Unsure
            scope[term] = value
        return scope[term]

    def _negligible(self, x: Real, scale: Real = 1) -> bool:
        return abs(x) <= abs(scale) * self.mp.mpf(2) ** (24 - self.mp.prec)

    def _computed(self, term: Expr, scope: Scope) -> Real:
        mp = self.mp
        if term.is_Symbol:
            if term not in self.values:
                raise _Unsure
            return self.number(self.values[term], {})
        if term is S.Pi or term is S.Exp1:
            return +(mp.pi if term is S.Pi else mp.e)
        if isinstance(term, sp.CRootOf):
            return mp.mpf(term.evalf(mp.dps + 5)._mpf_)
        if isinstance(term, sp.Piecewise):
            for piece, guard in term.args:
                if self.truth(guard, scope):
                    return self.number(piece, scope)
            raise _Unsure
        for kind, method in _BINDERS:
            if isinstance(term, kind):
                self.budget.check()
                return method(self, term, scope)
        if not (term.is_Add or term.is_Mul or term.is_Pow or term.is_Function):
            raise _Unsure
        args = [self.number(arg, scope) for arg in term.args]
        if term.is_Add:
            total = mp.fsum(args)
            # What is left after total cancellation is rounding error.
            return mp.zero if self._negligible(total, max(map(abs, args))) else total
        if term.is_Mul:
            return mp.fprod(args)
        if term.is_Pow:
            return self._power(*args)
        if isinstance(term, AppliedUndef):
            return self._table(term.func, args)
        return self._function(term.func, args)

    def _power(self, base: Real, exponent: Real) -> Real:
        if base and abs(exponent * self.mp.mag(base)) > 1e300:
            raise _Unsure
        if base < 0 and self._negligible(exponent - self.mp.nint(exponent), exponent):
            exponent = self.mp.nint(exponent)
        return base**exponent

    def _table(self, function: Any, args: list[Real]) -> Real:
        if (rule := self.rules.get(function)) and not rule.origin <= args[0] < rule.first:
            return self._later(function, rule, args[0])
        for key, value in self.values.items():
            if key.func == function and len(key.args) == len(args):
                gaps = ((self.number(a, {}) - b, b) for a, b in zip(key.args, args, strict=True))
                if all(self._negligible(gap, 1 + abs(b)) for gap, b in gaps):
                    return self.number(value, {})
        random = Random(f"{function.__name__}{[self.mp.nstr(arg, 30) for arg in args]}")
        return self.mp.mpf(random.randint(1, 40)) / (1 if function.is_integer is True else 16)

    def _later(self, function: Any, rule: Rule, place: Real) -> Real:
        if not self.mp.isint(place) or not rule.first <= place <= _MAX_TERMS:
            raise _Unsure
        for s in range(rule.first, int(place) + 1) if (function, int(place)) not in self.terms else ():
            if (function, s) not in self.terms:
                self.terms[function, s] = self.number(rule.step, {rule.index: self.mp.mpf(s)})
        return self.terms[function, int(place)]

    def _function(self, function: Any, args: list[Real]) -> Real:
        mp, x = self.mp, args[0]
        if function in (sp.floor, sp.ceiling):
            nearest = mp.nint(x)
            if self._negligible(1, x):
                raise _Unsure
            return (
                nearest
                if self._negligible(x - nearest, x)
                else mp.floor(x)
                if function is sp.floor
                else mp.ceil(x)
            )
        if function is sp.Mod:
            return x - args[1] * self._function(sp.floor, [x / args[1]])
        if function is sp.KroneckerDelta:
            return mp.mpf(self._negligible(x - args[1], x))
        plain = {
            sp.Abs: abs,
            sp.Max: max,
            sp.Min: min,
            sp.sign: mp.sign,
            sp.re: mp.re,
            sp.im: mp.im,
            sp.conjugate: mp.re,
        }
        if function in plain:
            return plain[function](*args)
        if function not in _FUNCTIONS or (function is not sp.log and abs(x) > 1e100):
            raise _Unsure
        if function in (sp.gamma, sp.factorial) and x <= (0 if function is sp.gamma else -1):
            raise _Unsure
        value = getattr(mp, _FUNCTIONS[function])(*args)
        if function in (sp.tan, sp.cot, sp.sec, sp.csc) and self._negligible(1, value):
            raise _Unsure
        at_zero = (
            self._negligible(x - 1)
            if function is sp.log
            else function in (sp.sin, sp.cos, sp.tan) and self._negligible(value, x)
        )
        return mp.zero if at_zero else value

    def _as_function(self, body: Expr, variables: Any, scope: Scope) -> Callable[..., Real]:
        def function(*xs: Real) -> Real:
            self.budget.check()
            return self.number(body, _inside(scope, variables, xs))

        return function

    def _end(self, end: Expr, scope: Scope) -> Real:
        return (
            self.mp.inf * (1 if end is S.Infinity else -1) if end in INFINITIES else self.number(end, scope)
        )

    def range(self, term: Expr, scope: Scope) -> Real:
        mp = self.mp
        body, index, *ends = outermost(term)
        low, high = (self._end(end, scope) for end in ends)
        function = self._as_function(body, [index], scope)
        join = mp.fsum if isinstance(term, sp.Sum) else mp.fprod
        if not all(mp.isinf(end) or mp.isint(end) for end in (low, high)) or high < low - 1 or mp.isinf(low):
            raise _Unsure
        if high - low <= _MAX_TERMS:
            return join(function(low + k) for k in range(int(high - low) + 1))
        if mp.isfinite(high):
            raise _Unsure
        terms = [function(low + k) for k in range(400)]
        partial = [join(terms[:count]) for count in (200, 399, 400)]
        if all(abs(p - partial[0]) <= abs(partial[0]) * mp.mpf(10) ** -55 for p in partial) and any(terms):
            return partial[-1]
        self.rough = True
        if not abs(partial[2] - partial[1]) < abs(partial[0] - join(terms[:199])):
            raise _Unsure
        accelerated = mp.nsum if isinstance(term, sp.Sum) else mp.nprod
        return self._with_digits(lambda: accelerated(function, [low, mp.inf], strict=True))

    def _with_digits(self, compute: Callable[[], Real]) -> Real:
        with self.mp.workdps(min(self.mp.dps, 25 + self.mp.dps // 8)):
            return compute()

    def integral(self, term: Expr, scope: Scope) -> Real:
        mp = self.mp
        if any(len(limit) != 3 for limit in term.limits):
            raise _Unsure
        body, variable, *ends = outermost(term)
        low, high = (self._end(end, scope) for end in ends)
        function = self._as_function(body, [variable], scope)
        inner = [x for x in map(mp.mpf, (-1, 0, 1)) if min(low, high) < x < max(low, high)]
        self.rough = True
        precision = mp.prec

        def integrand(x: Real) -> Real:
            # A node may lie within rounding error of a singular end.
            with mp.workprec(2 * precision):
                return function(x)

        value, error = self._with_digits(
            lambda: mp.quad(
                integrand, [low, *sorted(inner, reverse=high < low), high], error=True, maxdegree=6
            )
        )
        # mpmath never reports an error above 1, even for an integral that diverges.
        if error > min(1e-15 * (1 + abs(value)), 1e-3):
            raise _Unsure
        return value

    def derivative(self, term: Expr, scope: Scope) -> Real:
        mp = self.mp
        counts: dict[Basic, int] = {}
        for variable, count in term.variable_count:
            if not variable.is_Symbol or not count.is_Integer:
                raise _Unsure
            counts[variable] = counts.get(variable, 0) + int(count)
        function = self._as_function(term.expr, counts, scope)
        at = [self.number(variable, scope) for variable in counts]
        if any(abs(x) > 1e9 for x in at):
            # The step of a difference quotient would be lost in rounding.
            raise _Unsure
        if any(map(is_costly, sp.preorder_traversal(term))):
            self.rough = True
            wide, narrow = (mp.diff(function, at, list(counts.values()), h=mp.mpf(h)) for h in (4e-9, 1e-9))
            if abs(wide - narrow) > 1e-14 * (1 + abs(narrow)):
                raise _Unsure
            return narrow
        right, left = (mp.diff(function, at, list(counts.values()), direction=d, addprec=30) for d in (1, -1))
        if not self._negligible(right - left, 2**20 * (1 + abs(right))):
            raise _Unsure
        if not self._negligible(right, 2**-20):
            return right
        # It may be zero, or only too small to show beside the function's value.
        self.rough = True
        return mp.zero

    def at_point(self, term: Expr, scope: Scope) -> Real:
        return self._as_function(term.expr, term.variables, scope)(
            *(self.number(p, scope) for p in term.point)
        )

    def limit(self, term: Lim, scope: Scope) -> Real:
        """The values very near the point, from several sides, if they agree."""
        mp, random, found = self.mp, Random(0), []
        digits, count = mp.dps, len(term.variables)
        directions = [[1] * count, [-1] * count] + [
            [random.choice((-2, -1, 1, 3)) for _ in range(count)] for _ in range(4 * count - 4)
        ]
        with mp.workdps(8 * digits):
            point = [self._end(p, _inside(scope, (), ())) for p in term.point]
            for direction in directions:
                for step in (mp.mpf(10) ** -digits, 1 / (mp.mpf(10) ** (2 * digits) + 1)):
                    xs = [
                        mp.sign(p) * mp.nint(abs(d) / step) if mp.isinf(p) else p + d * step
                        for p, d in zip(point, direction, strict=True)
                    ]
                    inside = _inside(scope, term.variables, xs)
                    try:
                        if self.truth(term.within, inside):
                            found.append(self.number(term.body, inside))
                    except _FAILURES:
                        continue
        self.rough = True
        if len(found) < 2 or max(found) - min(found) > 1e-20 * (1 + abs(found[0])):
            raise _Unsure
        return +found[-1]

    def extremum(self, term: Extremum, scope: Scope) -> Real:
        """The best of a coarse grid, improved by a compass search. It may fall short of the true extremum."""
        mp, side = self.mp, 1 if isinstance(term, (Maximum, Supremum, ArgMax)) else -1

        def height(xs: Sequence[Real]) -> Real:
            inside = _inside(scope, term.variables, xs)
            with suppress(*_FAILURES):
                return side * self.number(term.body, inside) if self.truth(term.within, inside) else -mp.inf
            return -mp.inf

        grid = [mp.mpf(x) for x in (0, 1, -1, 0.5, 0.125, 0.875, 2, 4, 10, -4, 2**-10, 64)]
        axes = [[x for x in grid if mp.isint(x) or not v.is_integer] for v in term.variables]
        place, step = max(islice(product(*axes), 200), key=height), mp.one
        best, least = height(place), 1 if any(v.is_integer for v in term.variables) else 1e-18
        for _ in range(600):
            self.budget.check()
            if step < least:
                break
            moves = [
                tuple(x + d * step for x, d in zip(place, ds, strict=True))
                for ds in product((0, 1, -1), repeat=len(place))
            ]
            top, moved = max((height(move), move) for move in moves[1:])
            place, best, step = (moved, top, 2 * step) if top > best else (place, best, step / 4)
        self.rough = True
        return place[0] if isinstance(term, (ArgMax, ArgMin)) else side * best

    def truth(self, formula: Boolean, scope: Scope) -> bool:
        """Within one run, for the conditions inside a term."""
        if formula in TRUTHS:
            return bool(formula)
        if isinstance(formula, Relational):
            lhs, rhs = (self._end(side, scope) for side in formula.args)
            same = self.mp.isfinite(lhs) and self._negligible(lhs - rhs, lhs)
            return _holds(formula.rel_op, 0 if same else 1 if lhs > rhs else -1)
        value = _connective(formula, lambda part: self.truth(part, scope))
        if value is None:
            raise _Unsure
        return value


_BINDERS: list[tuple[Any, Callable[..., Real]]] = [
    ((sp.Sum, sp.Product), _Run.range),
    (sp.Integral, _Run.integral),
    (sp.Derivative, _Run.derivative),
    (sp.Subs, _Run.at_point),
    (Lim, _Run.limit),
    (Extremum, _Run.extremum),
]


def _inside(scope: Scope, variables: Any, values: Any) -> Scope:
    """The bound variables so far, without the remembered values of larger terms."""
    return {
        **{key: x for key, x in scope.items() if key.is_Symbol},
        **dict(zip(variables, values, strict=True)),
    }


def _holds(operator: str, side: int) -> bool:
    return {"<": side < 0, "<=": side <= 0, "==": side == 0, "!=": side != 0, ">=": side >= 0, ">": side > 0}[
        operator
    ]


def _connective(formula: Boolean, truth: Callable[[Boolean], bool | None]) -> bool | None:
    if not isinstance(formula, (sp.And, sp.Or, sp.Not, sp.Implies, sp.Equivalent)):
        return None
    parts = [truth(part) for part in formula.args]
    if isinstance(formula, (sp.Not, sp.Implies)) and parts[0] is not None:
        parts[0] = not parts[0]
    if isinstance(formula, sp.Equivalent):
        return None if None in parts else len(set(parts)) == 1
    decisive = not isinstance(formula, sp.And)
    return decisive if decisive in parts else None if None in parts else not decisive


_contexts: dict[int, Any] = {}


class Floating:
    """The truth of formulas at one point. Two precisions are compared to tell a difference from rounding error."""

    def __init__(
        self, values: Mapping[Expr, Expr], digits: int, budget: Budget, rules: Mapping[Any, Rule] = {}
    ) -> None:
        self._rules = rules
        self._values, self._digits, self._budget = values, digits, budget
        self._scopes: dict[int, Scope] = {}
        self._sides: dict[tuple[Expr, int], tuple[Real, bool]] = {}

    def _gap(self, relation: Relational, digits: int) -> tuple[Real, Real, bool]:
        (lhs, left), (rhs, right) = (self._side(side, digits) for side in relation.args)
        return lhs - rhs, max(abs(lhs), abs(rhs)), left or right

    def _side(self, side: Expr, digits: int) -> tuple[Real, bool]:
        """The value, and whether it is rough."""
        if (side, digits) not in self._sides:
            if digits not in _contexts:
                _contexts[digits] = mpmath.mp.clone()
            run = _Run(_contexts[digits], self._values, self._rules, self._budget)
            run.mp.dps = digits
            scope = {} if side.has(*_ROUGH) else self._scopes.setdefault(digits, {})
            self._sides[side, digits] = run.number(side, scope), run.rough
        return self._sides[side, digits]

    def truth(self, formula: Boolean) -> bool | None:
        """``None`` if the formula is undefined here, or too close to call."""
        if formula in TRUTHS:
            return bool(formula)
        try:
            if isinstance(formula, Relational):
                return self._relation(formula)
            if isinstance(formula, HasValue):
                return self._relation(sp.Eq(formula.term, formula.term, evaluate=False))
            if isinstance(formula, ForAll) and (ends := index_range(formula)):
                return self._each(formula, *ends)
            if isinstance(formula, ForAll):
                return self._all(
                    formula, product(*(_WHOLE if v.is_integer else _REAL for v in formula.variables))
                )
        except _FAILURES:
            return None
        return _connective(formula, self.truth)

    def _each(self, formula: ForAll, low: Expr, high: Expr) -> bool | None:
        first, last = (int(self._gap(sp.Eq(end, 0, evaluate=False), self._digits)[0]) for end in (low, high))
        if last - first > _MAX_TERMS:
            return None
        return self._all(formula, ((sp.Integer(k),) for k in range(first - 1, last + 2)))

    def _all(self, formula: ForAll, places: Iterable[tuple[Expr, ...]]) -> bool | None:
        points = (
            {**self._values, **dict(zip(formula.variables, xs, strict=True))}
            for xs in islice(places, _MAX_TERMS)
        )
        truths = [
            Floating(point, self._digits, self._budget, self._rules).truth(formula.body) for point in points
        ]
        return False if False in truths else None if None in truths else True

    def _relation(self, relation: Relational) -> bool | None:
        if not all(isinstance(side, Expr) for side in relation.args):
            return None
        gap, size, rough = self._gap(relation, self._digits)
        if abs(gap) <= (1e-12 * (1 + size) if rough else size * mpmath.mpf(10) ** (8 - self._digits)):
            # Sides that agree to the working precision may yet differ, so they decide no strict relation.
            exact = (
                not rough
                and not gap
                and all(
                    side.is_Rational or self._values.get(side, side).is_Rational for side in relation.args
                )
            )
            return _holds(relation.rel_op, 0) if exact or _holds(relation.rel_op, 0) else None
        if relation.has(Extremum):
            # The search can show that a maximum is at least what it found, and no more than that.
            bound = (Maximum, Supremum) if gap > 0 else (Minimum, Infimum)
            if not isinstance(relation.lhs, bound) or relation.rhs.has(Extremum):
                return None
        if not all(side.is_Atom for side in relation.args):
            again = self._gap(relation, self._digits + 30)[0]
            if abs(again - gap) > abs(gap) / 1000:
                return None
        return _holds(relation.rel_op, 1 if gap > 0 else -1)


_ROUGH = (Lim, sp.Sum, sp.Product, sp.Integral, sp.Derivative, Extremum)
