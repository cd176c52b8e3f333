"""The real functions on rationals where those suffice, and otherwise on Arb's balls.

Arb's comparisons are true only if they hold for every member of the balls. So each question is asked both ways,
and is left undecided if neither answer is certain.
"""

from math import prod
from typing import Any

import sympy as sp
from flint import arb, fmpq, fmpz, fmpz_poly
from sympy import Expr, Rational

from symrec.solvers import domain

Number = Any
"""An ``fmpq`` or an ``arb``."""

_MAX_EXACT_BITS = 200_000
_METHODS = {
    **{f: f.__name__ for f in (*domain.ENTIRE, sp.tan, sp.cot, sp.sec, sp.csc, sp.asin, sp.acos)},
    sp.log: "log",
    sp.gamma: "gamma",
}
_AT_ZERO = {"exp": 1, "cos": 1, "cosh": 1, "sec": 1, "erfc": 1}


class Undefined(Exception):
    """The term certainly has no value here."""


class Undecided(Exception):
    """The precision is too low to tell, or the term is of a kind that cannot be evaluated."""


class Close(Undecided):
    """Two sides agree to the working precision."""


def sign_of(x: Number) -> int:
    if x > 0:
        return 1
    if x < 0:
        return -1
    if x == 0:
        return 0
    raise Close if x.is_finite() and x.rad() < 1e-40 else Undecided


def as_rational(x: fmpq) -> Rational:
    return Rational(int(x.p), int(x.q))


class Enclosed(sp.AtomicExpr):
    """A real number of which only a ball is known."""

    __slots__ = ("ends",)
    is_real = is_commutative = True

    def __new__(cls, low: Rational, high: Rational) -> "Enclosed":
        self = sp.AtomicExpr.__new__(cls)
        self.ends = low, high
        return self

    def _hashable_content(self) -> tuple[Rational, Rational]:
        return self.ends

    __getnewargs__ = _hashable_content

    def _sympystr(self, printer: Any) -> str:
        return f"{self._known_digits()}..."

    def _latex(self, printer: Any) -> str:
        return rf"{printer._print(self._known_digits())}\ldots"

    def _known_digits(self) -> Expr:
        low, high = self.ends
        digits = next((n for n in range(15, 1, -1) if str(low.evalf(n)) == str(high.evalf(n))), 1)
        return ((low + high) / 2).evalf(digits)

    def _eval_evalf(self, precision: int) -> Expr:
        return sp.Float(sum(self.ends) / 2, precision=precision)

    def ball(self) -> Number:
        low, high = (arb(fmpq(end.p, end.q)) for end in self.ends)
        return low.union(high)


def is_integer(x: Number) -> bool:
    return isinstance(x, fmpq) and x.q == 1


def isolated_root(root: sp.CRootOf) -> Number:
    roots = fmpz_poly([int(c) for c in reversed(root.poly.all_coeffs())]).complex_roots()
    # Arb gives the real roots first, in ascending order, with an imaginary part of exactly zero.
    real = [z.real for z, _ in roots if z.imag.is_zero()]
    if root.index >= len(real):
        raise Undefined
    return real[root.index]


def power_value(base: Number, exponent: Number) -> Number:
    if is_integer(exponent):
        if exponent < 0 and sign_of(base) == 0:
            raise Undefined
        if isinstance(base, fmpq) and (base.height_bits() - 1) * abs(exponent.p) < _MAX_EXACT_BITS:
            return (
                base ** int(exponent) if abs(exponent) < _MAX_EXACT_BITS else base ** int(2 + exponent.p % 2)
            )
        if isinstance(base, arb) and base.contains(0) and exponent > 0:
            # Arb has no power of a ball around 0.
            bound = base.abs_upper() ** exponent.p
            return bound.union(-bound)
        return arb(base) ** exponent.p
    side = sign_of(base)
    if side == 0:
        if sign_of(exponent) < 0:
            raise Undefined
        return fmpq(0)
    if side < 0:
        raise Undefined if isinstance(exponent, fmpq) or not exponent.contains_integer() else Undecided
    if base == 1:
        return fmpq(1)
    if isinstance(base, fmpq) and isinstance(exponent, fmpq) and exponent.q <= base.height_bits():
        root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
        if root ** int(exponent.q) == base:
            return power_value(root, fmpq(exponent.p))
    return arb(base) ** arb(exponent)


def _floor(x: Number) -> fmpq:
    if isinstance(x, arb) and not abs(x) < 1e300:
        raise Undecided
    whole = x.floor() if isinstance(x, fmpq) else x.floor().unique_fmpz()
    if whole is None:
        raise Undecided
    return fmpq(whole)


def _gamma(x: Number) -> Number:
    if sign_of(x) <= 0:
        raise Undefined
    return fmpq(fmpz.fac_ui(int(x) - 1)) if is_integer(x) and x < 10_000 else arb(x).gamma()


def _binomial(n: Number, k: Number) -> Number:
    if is_integer(k) and k < 10_000:
        # With a symbolic lower entry the value is only claimed for n > -1, so this may define more than is needed.
        return prod(((n - i) / (i + 1) for i in range(int(k))), start=fmpq(int(k >= 0)))
    return _gamma(n + 1) * arb(k + 1).rgamma() * arb(n - k + 1).rgamma()


def function_value(function: Any, args: list[Number]) -> Number:
    x = args[0]
    if function in (sp.re, sp.conjugate):
        return x
    if function is sp.im:
        return fmpq(0)
    if function is sp.Abs:
        return abs(x)
    if function is sp.sign:
        return fmpq(sign_of(x))
    if function is sp.KroneckerDelta:
        return fmpq(int(sign_of(x - args[1]) == 0))
    if function in (sp.floor, sp.ceiling):
        return _floor(x) if function is sp.floor else -_floor(-x)
    if function in (sp.Max, sp.Min):
        side = 1 if function is sp.Max else -1
        for y in args[1:]:
            x = x if side * (x - y) >= 0 else y if side * (y - x) >= 0 else arb(x).union(arb(y))
        return x
    if function is sp.Mod:
        return x - args[1] * _floor(x * power_value(args[1], fmpq(-1)))
    if function in (sp.gamma, sp.factorial):
        return _gamma(x if function is sp.gamma else x + 1)
    if function is sp.binomial:
        return _binomial(*args)
    if function not in _METHODS or len(args) > 1:
        raise Undecided
    method = _METHODS[function]
    if (method == "log" and sign_of(x) <= 0) or (method in ("asin", "acos") and abs(x) > 1):
        raise Undefined
    if x == 0 and method in ("cot", "csc"):
        raise Undefined
    if x == 0 and method in _AT_ZERO:
        return fmpq(_AT_ZERO[method])
    return getattr(arb(x), method)()
