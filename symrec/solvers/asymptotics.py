"""Expansions of a term as a variable ``x`` grows without bound, with a bound on the remainder.

An expansion is a sum of constants times scales, plus O(s) for each of some further scales. Every comparison of
scales, and every leading coefficient, is settled by proof.
"""

from dataclasses import dataclass
from math import factorial

import sympy as sp
from sympy import Dummy, Expr, Rational, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.solvers import domain
from symrec.solvers.algebra import cancelled
from symrec.solvers.binding import free_in, put
from symrec.solvers.budget import GaveUp
from symrec.solvers.constraints import SIGNS
from symrec.solvers.context import Context, Undetermined
from symrec.solvers.derivatives import derivative
from symrec.solvers.domain import relation
from symrec.solvers.translation import is_between_reals, rewritten

Rate = tuple[Rational, Rational]
"""``(p, q)`` stands for ``x**p * log(x)**q``, except that ``(0, 0)`` is ``log(log(x))``. Larger ones grow faster."""
Scale = tuple[tuple[Rate, Expr], ...]
"""The exponential of a sum of constants times rates, the fastest first."""

_LOG, _LOG_LOG = (S.Zero, S.One), (S.Zero, S.Zero)
UNIT: Scale = ()
_U = Dummy("u", real=True)


class TooShort(GaveUp):
    """The leading terms cancel. More of them are needed."""


@dataclass(frozen=True)
class Expansion:
    terms: dict[Scale, Expr]
    errors: tuple[Scale, ...] = ()


def _scale(parts: dict[Rate, Expr]) -> Scale:
    simple = ((rate, cancelled(c)) for rate, c in parts.items())
    return tuple(sorted(((rate, c) for rate, c in simple if c != 0), key=lambda part: part[0], reverse=True))


def _times(a: Scale, b: Scale, power: Expr = S.One) -> Scale:
    parts = dict(a)
    for rate, c in b:
        parts[rate] = parts.get(rate, S.Zero) + power * c
    return _scale(parts)


def _constant(c: Expr) -> Expansion:
    return Expansion({UNIT: c} if c != 0 else {})


class Asymptotics:
    """The context must not mention ``x``. Each Taylor series is cut after ``order`` terms."""

    def __init__(self, x: Symbol, context: Context, order: int) -> None:
        self._x, self._context, self._order = x, context, order
        self._known: dict[Expr, Expansion] = {}

    def limit(self, term: Expr) -> Expr:
        large, value, _ = self._split(self._expansion(term))
        return S.Infinity * self._lead(large)[2] if large.terms else value

    def sign(self, term: Expr) -> int:
        """The sign that the term has for all large ``x``."""
        return self._context.sign(term) if self._x not in free_in(term) else self._sign(self._expansion(term))

    def eventually(self, formula: Boolean) -> bool:
        """The truth value for all large ``x``. The parts that are consulted must be defined for those."""
        if self._x not in free_in(formula):
            return self._context.decides(formula)
        if isinstance(formula, Relational) and is_between_reals(formula):
            return self.sign(formula.lhs - formula.rhs) in SIGNS[formula.rel_op]
        if isinstance(formula, sp.Not):
            return not self.eventually(formula.args[0])
        if not isinstance(formula, (sp.And, sp.Or)):
            raise GaveUp("a condition on the approach is not supported")
        decisive, failure = isinstance(formula, sp.Or), None
        for part in sorted(formula.args, key=sp.count_ops):
            try:
                if self.eventually(part) == decisive:
                    return decisive
            except GaveUp as error:
                failure = failure or error
        if failure:
            raise failure
        return not decisive

    def _growth(self, scale: Scale) -> int:
        """1 if the scale grows without bound, -1 if it tends to zero, and 0 if it is 1."""
        return next(filter(None, (self._context.sign(c) for _, c in scale)), 0)

    def _within(self, a: Scale, b: Scale) -> bool:
        """Whether ``a`` is known to be O(``b``)."""
        try:
            return self._growth(_times(a, b, -S.One)) <= 0
        except Undetermined:
            return False

    def _tidy(self, terms: dict[Scale, Expr], errors: list[Scale]) -> Expansion:
        self._context.budget.check()
        kept: list[Scale] = []
        for error in dict.fromkeys(errors):
            if not any(self._within(error, other) for other in kept):
                kept = [*(other for other in kept if not self._within(other, error)), error]
        seen = ((s, cancelled(c)) for s, c in terms.items() if not any(self._within(s, e) for e in kept))
        return Expansion({s: c for s, c in seen if c != 0}, tuple(kept))

    def _add(self, *parts: Expansion) -> Expansion:
        terms: dict[Scale, Expr] = {}
        for part in parts:
            for scale, c in part.terms.items():
                terms[scale] = terms.get(scale, S.Zero) + c
        return self._tidy(terms, [error for part in parts for error in part.errors])

    def _multiply(self, a: Expansion, b: Expansion) -> Expansion:
        terms: dict[Scale, Expr] = {}
        for s, c in a.terms.items():
            for t, d in b.terms.items():
                terms[_times(s, t)] = terms.get(_times(s, t), S.Zero) + c * d
        errors = [_times(e, s) for e in a.errors for s in (*b.terms, *b.errors)]
        return self._tidy(terms, errors + [_times(e, s) for e in b.errors for s in a.terms])

    def _lead(self, e: Expansion) -> tuple[Scale, Expr, int, Expansion]:
        """The dominant scale, its coefficient and the sign of that, and the rest divided by them, which tends to 0."""
        terms = dict(e.terms)
        while terms:
            top, *others = terms
            for other in others:
                top = other if self._growth(_times(other, top, -S.One)) > 0 else top
            equal = [s for s in terms if self._growth(_times(s, top, -S.One)) == 0]
            c = sp.Add(*(terms.pop(s) for s in equal))
            if any(self._growth(_times(error, top, -S.One)) >= 0 for error in e.errors):
                break
            if side := self._context.sign(c):
                inverse = Expansion({_times(UNIT, top, -S.One): 1 / c})
                return top, c, side, self._multiply(Expansion(terms, e.errors), inverse)
        if e.errors:
            raise TooShort("the leading terms cancel")
        return UNIT, S.Zero, 0, Expansion({})

    def _sign(self, e: Expansion) -> int:
        return self._lead(e)[2]

    def _split(self, e: Expansion, *, settled: bool = True) -> tuple[Expansion, Expr, Expansion]:
        """The part that grows, the constant, and the part that tends to zero.

        If the first has any terms then it does tend to infinity, and the other two may be incomplete. Unless
        it is ``settled``, which may take cases on signs, its terms may cancel.
        """
        parts: dict[int, dict[Scale, Expr]] = {1: {}, 0: {}, -1: {}}
        for scale, c in e.terms.items():
            parts[self._growth(scale)][scale] = c
        coarse = tuple(error for error in e.errors if self._growth(error) >= 0)
        large = Expansion(parts[1], coarse)
        if settled and not self._sign(large):
            large = Expansion({})
        return large, sp.Add(*parts[0].values()), Expansion(parts[-1], e.errors)

    def _taylor(self, function: Expr, at: Expr, small: Expansion) -> Expansion:
        """A function of ``_U``, at a point where it is analytic plus something that tends to zero."""
        remainder = tuple(_times(UNIT, s, S(self._order)) for s in (*small.terms, *small.errors))
        parts, power = [Expansion({}, remainder)], _constant(S.One)
        for j in range(self._order if remainder else 1):
            parts.append(self._multiply(power, _constant(put(function, {_U: at}) / factorial(j))))
            power = self._add(self._multiply(power, small), parts[0])
            function = derivative(function, _U)
        return self._add(*parts)

    def _expansion(self, term: Expr) -> Expansion:
        if term not in self._known:
            self._known[term] = self._expanded(term)
        return self._known[term]

    def _expanded(self, term: Expr) -> Expansion:
        if self._x not in free_in(term):
            if not self._context.decides(domain.defined(term)):
                raise GaveUp("a constant is undefined")
            return _constant(term)
        if term.is_Symbol:
            return Expansion({((_LOG, S.One),): S.One})
        if isinstance(term, sp.Piecewise):
            for piece, guard in term.args:
                if self.eventually(guard):
                    return self._expansion(piece)
        if (plain := rewritten(term)) is not None:
            return self._expansion(plain)
        if term.is_Add:
            return self._add(*map(self._expansion, term.args))
        if term.is_Mul:
            product = _constant(S.One)
            for factor in term.args:
                product = self._multiply(product, self._expansion(factor))
            return product
        if term.is_Pow:
            return self._power(*term.args)
        if isinstance(term, (sp.Max, sp.Min)):
            first, rest = term.args[0], term.func(*term.args[1:])
            return self._expansion(
                first if (self.sign(first - rest) > 0) == isinstance(term, sp.Max) else rest
            )
        if isinstance(term, sp.binomial):
            return self._expansion(_binomial(*term.args))
        if term.is_Function and len(term.args) == 1:
            return self._function(term.func, term.args[0])
        raise GaveUp(f"no expansion is known for {term.func.__name__}")

    def _power(self, base: Expr, exponent: Expr) -> Expansion:
        e = self._expansion(base)
        if exponent.is_Integer and 0 < exponent <= 16:
            result = e
            for _ in range(exponent - 1):
                result = self._multiply(result, e)
            return result
        scale, c, side, rest = self._lead(e)
        if side == 0 and self.sign(exponent) > 0:
            return Expansion({})
        if self._x in free_in(exponent):
            if side < 0 and domain.is_whole(exponent):
                # The sign alternates, so only the size is known.
                size = self._power(-base, exponent)
                return Expansion({}, (*size.terms, *size.errors))
            return self._exp(self._multiply(self._expansion(exponent), self._log(e)))
        self._expansion(exponent)
        if side == 0 or (side < 0 and not domain.is_whole(exponent)):
            raise GaveUp("a power is undefined")
        lead = Expansion({_times(UNIT, scale, exponent): c**exponent})
        return self._multiply(lead, self._taylor(_U**exponent, S.One, rest))

    def _log(self, e: Expansion) -> Expansion:
        scale, c, side, rest = self._lead(e)
        if side <= 0 or any(rate == _LOG_LOG for rate, _ in scale):
            raise GaveUp("a logarithm is undefined, or nested too deeply")
        large = {_scale({_LOG: p, _LOG_LOG: q}): weight for (p, q), weight in scale}
        return self._add(Expansion(large), _constant(sp.log(c)), self._taylor(sp.log(_U), S.One, rest))

    def _exp(self, e: Expansion) -> Expansion:
        large, value, small = self._split(e, settled=False)
        if large.errors:
            raise TooShort("an exponent is not known closely enough")
        parts: dict[Rate, Expr] = {}
        for scale, c in large.terms.items():
            powers = dict(scale)
            rate = powers.pop(_LOG, S.Zero), powers.pop(_LOG_LOG, S.Zero)
            if powers or not all(r.is_Rational for r in rate):
                if self._sign(large) > 0:
                    raise GaveUp("an exponent grows too fast")
                if self._sign(large) < 0:
                    return self._vanishing(large)
                parts = {}
                break
            parts[rate] = c
        return self._multiply(
            Expansion({_scale(parts): sp.exp(value)}), self._taylor(sp.exp(_U), S.Zero, small)
        )

    def _vanishing(self, large: Expansion) -> Expansion:
        """The exponential of something that tends to minus infinity is smaller than any power of its reciprocal."""
        return Expansion({}, (_times(UNIT, self._lead(large)[0], -S(self._order)),))

    def _function(self, function: sp.FunctionClass, argument: Expr) -> Expansion:
        if function in (sp.Abs, sp.sign):
            side = S(self.sign(argument))
            return self._expansion(side * argument if function is sp.Abs else side)
        if function is sp.factorial:
            return self._function(sp.gamma, argument + 1)
        e = self._expansion(argument)
        if function in (sp.exp, sp.log):
            return self._exp(e) if function is sp.exp else self._log(e)
        bounded = Expansion({}, (UNIT,))
        large, value, small = self._split(e)
        if large.terms:
            side = self._sign(large)
            if function in (sp.sin, sp.cos):
                return bounded
            if function in (sp.floor, sp.ceiling):
                return self._add(e, bounded)
            if function is sp.atan:
                return self._expansion(side * sp.pi / 2 - sp.atan(1 / argument))
            if function is sp.erf:
                tail = self._expansion(sp.exp(-(argument**2)))
                return Expansion({UNIT: S(side)}, (*tail.terms, *tail.errors))
            if function is sp.gamma and side > 0:
                z = argument
                stirling = self._expansion(
                    (z - S.Half) * sp.log(z) - z + sp.log(2 * sp.pi) / 2 + 1 / (12 * z)
                )
                return self._exp(
                    self._add(stirling, Expansion({}, (_times(UNIT, self._lead(large)[0], S(-3)),)))
                )
        elif function in (sp.floor, sp.ceiling):
            whole = self._context.decides(domain.whole(value))
            side = self._sign(small) if whole else 0
            return _constant(function(value + Rational(side, 2)))
        elif function is sp.asin and self._context.decides(relation(sp.Eq, value**2, 1)):
            return self._expansion(value * (sp.pi / 2 - 2 * sp.asin(sp.sqrt((1 - value * argument) / 2))))
        elif function in domain.ENTIRE or (
            function is sp.asin and self._context.decides(relation(sp.Lt, value**2, 1))
        ):
            return self._taylor(function(_U), value, small)
        raise GaveUp(f"no expansion is known for {function.__name__}")


def _binomial(n: Expr, k: Expr) -> Expr:
    if k.is_Integer and 0 <= k <= 16:
        return sp.Mul(*(n - i for i in range(k))) / factorial(k)
    return sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1))
