"""Seeded claims whose truth is known by construction. Each family makes a true claim and a slightly false one.

Nothing here calls the prover or SymPy's solvers: values come from exact fractions, or from identities that the
family's docstring names.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import comb, factorial, prod
from random import Random

import mpmath
import sympy as sp
from sympy import Abs, Add, Expr, Integral, Rational, S, Sum, exp, log, oo, sqrt
from sympy.logic.boolalg import Boolean

from symrec.logic.claims import Claim
from symrec.terms import ForAll, Lim, Maximum, function, integer, real

x, y, z, a = map(real, "xyza")
k, n = map(integer, "kn")
f, u = function("f"), function("u_{#1}")


@dataclass(frozen=True)
class Case:
    family: str
    claim: Claim
    is_true: bool


Family = Callable[[Random, bool], Claim]
FAMILIES: list[Family] = []


def case(number: int, seed: int, family: Family | None = None) -> Case:
    """Even numbers are true claims. The families that cost little take four turns to the others' one."""
    cheap = [fractions, squares, thresholds, branches, limits, derivatives, maxima, tables]
    turns = [*FAMILIES, *cheap * 3]
    family, is_true = family or turns[number // 2 % len(turns)], number % 2 == 0
    return Case(family.__name__, family(Random(f"{seed} {number}"), is_true), is_true)


def _family(make: Family) -> Family:
    FAMILIES.append(make)
    return make


def _rel(lhs: Expr | int, operator: str, rhs: Expr | int) -> Boolean:
    return sp.Rel(S(lhs), S(rhs), operator, evaluate=False)


def _number(r: Random) -> Rational:
    return Rational(r.choice((-1, 1)) * r.randint(1, 9), r.choice((1, 1, 2, 3, 7)))


def _share(r: Random) -> Rational:
    return Rational(r.randint(1, 10), 11)


def _tiny(r: Random) -> Rational:
    return Rational(1, 10 ** r.choice((1, 3, 9, 30, 80)))


def _error(r: Random, is_true: bool) -> Rational:
    return S.Zero if is_true else r.choice((-1, 1)) * _tiny(r)


def _polynomial(r: Random, variables: tuple[Expr, ...], degree: int = 2) -> Expr:
    """It is never constant."""
    monomials = {prod(r.choices(variables, k=r.randint(1, degree))) for _ in range(3)}
    return _number(r) + Add(*(_number(r) * m for m in sorted(monomials, key=str)))


@_family
def fractions(r: Random, is_true: bool) -> Claim:
    """Two fractions over their common denominator."""
    p, q, s, t = (_polynomial(r, (x, y)) for _ in range(4))
    top = sp.expand(p * t + s * q) + _error(r, is_true) * r.choice((1, x, y * y))
    return Claim(_rel(p / q + s / t, "==", top / sp.expand(q * t)))


@_family
def squares(r: Random, is_true: bool) -> Claim:
    """A sum of squares that vanishes at one point, which may be far away or irrational."""
    far = _number(r) * 10 ** r.choice((0, 0, 3, 9))
    first = r.choice((x - far, x * x - r.choice((2, 3, 5)), x**3 - x - 1))
    total = sp.expand(first**2 + abs(_number(r)) * (y - _number(r) * x - _number(r)) ** 2)
    return Claim(
        _rel(total, ">=", 0) if is_true else r.choice((_rel(total, ">", 0), _rel(total, ">=", _tiny(r))))
    )


@_family
def thresholds(r: Random, is_true: bool) -> Claim:
    """A rising function passes a level just where its argument does."""
    rising = r.choice(
        (exp, log, sqrt, lambda v: v**3 + v, lambda v: v / (1 + v), lambda v: -(v**-a), sp.atan)
    )
    level = abs(_number(r))
    edge = (
        _rel(x, ">", level) if is_true else r.choice((_rel(x, ">=", level), _rel(x, ">", level + _tiny(r))))
    )
    return Claim(sp.Equivalent(_rel(rising(x), ">", rising(level)), edge, evaluate=False), (x > 0, a > 0))


@_family
def tangents(r: Random, is_true: bool) -> Claim:
    """A convex function lies above its tangent, and touches it."""
    p = 1 + abs(_number(r))
    curve = r.choice((exp(_number(r) * x), -log(x), x * log(x), x**p, -(x ** _share(r)), 1 / x))
    c = abs(_number(r))
    line = curve.subs(x, c) + curve.diff(x).subs(x, c) * (x - c)
    goal = (
        _rel(curve, ">=", line)
        if is_true
        else r.choice((_rel(curve, ">", line), _rel(curve, ">=", line + _tiny(r))))
    )
    return Claim(goal, (x > 0,))


@_family
def branches(r: Random, is_true: bool) -> Claim:
    """A law that holds where a term is positive, and fails where it is slightly negative."""
    c, m = _number(r), r.randint(1, 3)
    w = x - c
    goal = r.choice(
        (
            _rel(sqrt(sp.expand(w**2)), "==", w),
            _rel((w**2) ** Rational(2 * m + 1, 2), "==", w ** (2 * m + 1)),
            _rel(log(w**2), "==", log(w * Abs(w) + 2 * (Abs(w) - w) * Abs(w))),
            _rel(sp.Max(w, 0) * y, "==", w * y),
            _rel(w ** (2 * n + 1), ">", 0),
            _rel(1 / w, ">", 0),
            _rel(sp.atan(w) + sp.atan(1 / w), "==", sp.pi / 2),
            _rel(sp.floor(w) + sp.ceiling(w), ">=", 0),
        )
    )
    return Claim(goal, (x > c if is_true else x > c - _tiny(r), n >= 0))


@_family
def integers(r: Random, is_true: bool) -> Claim:
    """No integer lies strictly between two neighbours, but a real number does."""
    m, v = r.randint(-2000, 2000), n if is_true else x
    goal = r.choice(
        (
            _rel(sp.expand((v - m) * (v - m - 1)), ">=", 0),
            _rel(2 * v, "!=", 2 * m + 1),
            _rel(sp.floor(v + S.Half), "<=", v),
        )
    )
    return Claim(goal)


@_family
def late_failures(r: Random, is_true: bool) -> Claim:
    """A power overtakes a line. The last integer before it does is found with exact fractions."""
    base, slope = 1 + Fraction(1, r.randint(2, 60)), r.randint(2, 30)
    last = max(m for m in range(1, 1000) if base**m <= slope * m)
    start = last + 1 if is_true else last
    return Claim(_rel(Rational(base) ** n, ">", slope * n), (n >= start,))


@_family
def finite_sums(r: Random, is_true: bool) -> Claim:
    """A sum of differences telescopes."""
    ratio = r.choice((S.One, S(2), S.NegativeOne, S.Half, a))
    total = r.choice((_polynomial(r, (k,), 3) * ratio**k, 1 / (k + r.randint(3, 6)), u(k) * k))
    low = r.randint(0, 2)
    term = total.subs(k, k + 1) - total
    value = total.subs(k, n + 1) - total.subs(k, low)
    # The false one agrees for the first few lengths.
    slip = _error(r, is_true) * prod((n - i for i in range(low, low + r.randint(0, 5))), start=S.One)
    return Claim(_rel(Sum(term, (k, low, n)), "==", value + slip), (n >= low, a > 1))


@_family
def binomials(r: Random, is_true: bool) -> Claim:
    """The factorial moments of the binomial distribution."""
    order = r.randint(0, 3)
    falling = prod((k - i for i in range(order)), start=S.One)
    total = Sum(falling * sp.binomial(n, k) * x**k * (1 - x) ** (n - k), (k, 0, n))
    value = falling.subs(k, n) * x**order + _error(r, is_true) * n * x
    return Claim(_rel(total, "==", value), (n >= 0, x > 0, x < 1))


@_family
def series(r: Random, is_true: bool) -> Claim:
    """The binomial series. A false one has the wrong value, or a ratio for which it may diverge."""
    order, low, scale = r.randint(0, 2), r.randint(0, 3), abs(_number(r))
    term = sp.expand_func(sp.binomial(k + order, order)) * (x / scale) ** k
    value = (1 - x / scale) ** -(order + 1) - Add(
        *(comb(i + order, order) * (x / scale) ** i for i in range(low))
    )
    given = [x > -scale, x < scale]
    if not is_true and r.random() < 0.5:
        given[0] = x >= -scale
    else:
        value += _error(r, is_true)
    return Claim(_rel(Sum(term, (k, low, oo)), "==", value), tuple(given))


@_family
def bounds_on_series(r: Random, is_true: bool) -> Claim:
    """A series with no closed form, against mpmath's value."""
    c, p = r.randint(1, 9), r.randint(2, 4)
    term = r.choice(
        (1 / (k**p + c), (-1) ** k / (k + c), 1 / (2**k + c), S(c) ** k / sp.factorial(k) / (k * k + 1))
    )
    value = Rational(str(mpmath.nsum(sp.lambdify(k, term, "mpmath"), [1, mpmath.inf])))
    side = r.choice((-1, 1))
    margin = abs(value) * Rational(1 if is_true else -1, 10 ** r.choice((2, 5, 9)))
    return Claim(_rel(Sum(term, (k, 1, oo)), "<" if side > 0 else ">", value + side * margin))


@_family
def integrals(r: Random, is_true: bool) -> Claim:
    """The integral of a derivative. A false one has the wrong value, or runs across a pole."""
    c = _share(r)
    if not is_true and r.random() < 0.3:
        primitive = _number(r) / (x - c) ** r.choice((1, 2, 3))
    else:
        smooth = (
            _polynomial(r, (x,), 3),
            x * exp(_number(r) * x),
            log(x + c),
            sp.sin(3 * x),
            sqrt(x + c),
            (x - c) * Abs(x - c),
        )
        primitive = r.choice(smooth)
    body = 2 * Abs(x - c) if primitive.has(Abs) else primitive.diff(x)
    slip = S.Zero if primitive.subs(x, c).has(sp.zoo) else _error(r, is_true)
    top = r.choice((S.One, a))
    return Claim(
        _rel(Integral(body, (x, 0, top)), "==", primitive.subs(x, top) - primitive.subs(x, 0) + slip),
        (a > 0,),
    )


@_family
def improper_integrals(r: Random, is_true: bool) -> Claim:
    """Euler's integral and Pareto's. A false one has the wrong value, or a rate for which it may diverge."""
    m, c = r.randint(0, 3), abs(_number(r))
    body, low, value = r.choice(
        ((x**m * exp((c - a) * x), 0, factorial(m) / (a - c) ** (m + 1)), (x ** (c - a - 1), 1, 1 / (a - c)))
    )
    diverges = not is_true and r.random() < 0.5
    slip = S.Zero if diverges else _error(r, is_true)
    return Claim(
        _rel(Integral(body, (x, low, oo)), "==", value + slip), (a > (c - _share(r) if diverges else c),)
    )


@_family
def limits(r: Random, is_true: bool) -> Claim:
    """Quotients of functions whose leading Taylor terms are known."""
    leading = [
        (exp(x) - 1, 1, S.One),
        (log(1 + x), 1, S.One),
        (sp.sin(x) - x, 3, Rational(-1, 6)),
        (1 - sp.cos(x), 2, S.Half),
        (sqrt(1 + x) - 1, 1, S.Half),
        (exp(x) - 1 - x, 2, S.Half),
        ((1 + x) ** a - 1, 1, a),
    ]
    (top, p, c), (bottom, q, d) = r.sample(leading, 2)
    s = _number(r)
    body, value = top.subs(x, s * x) * x ** (q - p) / bottom, c * s**p / d
    if not is_true and r.random() < 0.3:
        # Right from one side only.
        return Claim(_rel(Lim(x, body * Abs(x) / x, 0), "==", value), (a > 0,))
    if r.random() < 0.3:
        return Claim(_rel(Lim(x, body.subs(x, 1 / x), oo), "==", value + _error(r, is_true)), (a > 0,))
    return Claim(_rel(Lim(x, body, 0), "==", value + _error(r, is_true)), (a > 0,))


@_family
def joint_limits(r: Random, is_true: bool) -> Claim:
    """``x^i y^j / (x^2p + y^2q)`` tends to 0 just if ``i/2p + j/2q > 1`` (Sertoz's theorem)."""
    while True:
        i, j, p, q = r.randint(1, 3), r.randint(1, 3), r.randint(1, 2), r.randint(1, 2)
        if (Fraction(i, 2 * p) + Fraction(j, 2 * q) > 1) == is_true:
            return Claim(_rel(Lim((x, y), x**i * y**j / (x ** (2 * p) + y ** (2 * q)), (0, 0)), "==", 0))


@_family
def derivatives(r: Random, is_true: bool) -> Claim:
    """Against SymPy's ``diff``, which the prover does not use."""
    term = _polynomial(r, (x, a))
    for outer in r.sample(
        (exp, sp.sin, f, lambda v: log(1 + v**2), lambda v: x**a * v, lambda v: v / (1 + x)), 2
    ):
        term = outer(term)
    slope = term.diff(x) + _error(r, is_true)
    return Claim(_rel(sp.Derivative(term, x), "==", slope), (x > 0,))


@_family
def maxima(r: Random, is_true: bool) -> Claim:
    """A parabola on an interval peaks at its vertex, or at the nearer end. An open end is not attained."""
    c, height = _number(r), _number(r)
    low = _number(r)
    high = low + abs(_number(r))
    place = min(max(c, low), high)
    body = sp.expand(height - (x - c) ** 2)
    if not is_true and place in (low, high) and r.random() < 0.5:
        return Claim(_rel(Maximum(x, body, (x > low) & (x < high)), "==", body.subs(x, place)))
    return Claim(
        _rel(Maximum(x, body, (x >= low) & (x <= high)), "==", body.subs(x, place) + _error(r, is_true))
    )


@_family
def tables(r: Random, is_true: bool) -> Claim:
    """An unknown function has one value at one place, however that is written."""
    c = r.randint(2, 7)
    one, other = r.choice(
        (
            (log(c * x), log(c) + log(x)),
            (sqrt(x + c + 2 * sqrt(c * x)), sqrt(x) + sqrt(c)),
            (sp.sin(c * x) ** 2, 1 - sp.cos(c * x) ** 2),
            ((x * x - c * c) / (x + c), x - c),
        )
    )
    return Claim(_rel(f(one), "==", f(other + _error(r, is_true))), (x > 0,))


@_family
def recurrences(r: Random, is_true: bool) -> Claim:
    """A linear recurrence approaches its fixed point from below, and passes any level short of it."""
    slope, rest = _share(r), _number(r)
    rule = ForAll(k, sp.Implies(k >= 0, _rel(u(k + 1), "==", slope * u(k) + (1 - slope) * rest)))
    level = rest if is_true else rest - Rational(1, r.choice((3, 10, 1000)))
    return Claim(_rel(u(n), "<", level), (rule, _rel(u(0), "==", rest - 1), n >= 0))


@_family
def weighted_sums(r: Random, is_true: bool) -> Claim:
    """A mean square is at least the square of the mean, and equal to it when the terms are all alike."""
    c = _number(r)
    total, squares = Sum(u(k), (k, 1, n)), Sum((u(k) - c) ** 2, (k, 1, n))
    return Claim(_rel(n * squares, ">=" if is_true else ">", (total - n * c) ** 2), (n >= 1,))
