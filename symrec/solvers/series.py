"""The classical sums: binomial, geometric, exponential, logarithmic, and the values of zeta.

A summand is matched loosely against a pattern. The match counts once the two are proved equal term by term.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import sympy as sp
from sympy import Add, Expr, Mul, S, Symbol
from sympy.functions.combinatorial.numbers import stirling
from sympy.logic.boolalg import Boolean

from symrec.solvers.binding import free_in, put
from symrec.solvers.budget import GaveUp
from symrec.solvers.context import Context
from symrec.solvers.domain import defined, is_whole, relation
from symrec.solvers.sampling import linear_parts
from symrec.terms import fresh

_MAX_DEGREE = 8
_MAX_EXTRA_TERMS = 12


@dataclass(frozen=True)
class Classical:
    """Under the condition, the terms for ``j`` from ``first`` to ``last`` add up to the total."""

    name: str
    term: Expr
    first: Expr
    last: Expr
    total: Expr
    condition: Boolean = S.true


@dataclass
class _Shape:
    """A summand, loosely: a polynomial, times powers with exponents linear in the index, times other factors."""

    weight: Expr
    powers: list[tuple[Expr, Expr, Expr]]
    others: list[Expr]

    @property
    def ratio(self) -> Expr:
        return Mul(*(base**slope for base, slope, _ in self.powers))

    @property
    def scale(self) -> Expr:
        return Mul(*(base**offset for base, _, offset in self.powers))


def shape_of(body: Expr, j: Symbol) -> _Shape:
    shape = _Shape(S.One, [], [])
    for factor in Mul.make_args(body):
        base, exponent = factor.as_base_exp()
        if j not in free_in(factor) or factor.is_polynomial(j):
            shape.weight *= factor
        elif j not in free_in(base) and (parts := linear_parts(sp.expand(exponent), j)):
            shape.powers.append((base, *parts))
        else:
            shape.others.append(factor)
    return shape


def _falling(x: Expr, count: int) -> Expr:
    return Mul(*(x - i for i in range(count)))


def _in_falling_powers(weight: Expr, j: Symbol) -> list[tuple[int, Expr]]:
    coefficients = sp.Poly(weight, j).all_coeffs()[::-1]
    if len(coefficients) > _MAX_DEGREE + 1:
        raise GaveUp("a polynomial in the index has too high a degree")
    orders = range(len(coefficients))
    pairs = ((d, Add(*(c * stirling(n, d) for n, c in enumerate(coefficients)))) for d in orders)
    return [(d, c) for d, c in pairs if c != 0]


def _patterns(body: Expr, j: Symbol) -> Iterator[Classical]:
    shape = shape_of(body, j)
    z, weights = shape.ratio, _in_falling_powers(shape.weight, j)
    weight = Add(*(c * _falling(j, d) for d, c in weights))
    others, plain, inside = Mul(*shape.others), shape.scale * weight * z**j, relation(sp.Lt, z**2, 1)

    def summed(each: Callable[..., Expr]) -> Expr:
        return shape.scale * Add(*(c * each(d) for d, c in weights))

    if others == 1:
        total = summed(lambda d: sp.factorial(d) * z**d / (1 - z) ** (d + 1))
        yield Classical("geometric series", plain, S.Zero, S.Infinity, total, inside)
    if others == 1 / sp.factorial(j):
        yield Classical(
            "exponential series", plain * others, S.Zero, S.Infinity, summed(lambda d: z**d * sp.exp(z))
        )
    base, exponent = others.as_base_exp()
    if base == j and exponent.is_Integer and not weight.has(j):
        if exponent == -1:
            converges = sp.And(relation(sp.Ge, z, -1), relation(sp.Lt, z, 1))
            yield Classical(
                "logarithmic series",
                plain / j,
                S.One,
                S.Infinity,
                summed(lambda _: -sp.log(1 - z)),
                converges,
            )
        elif exponent < 0 and exponent.is_even and z in (1, -1):
            total = sp.zeta(-exponent) * (1 if z == 1 else 2 ** (1 + exponent) - 1)
            yield Classical(
                "Euler's values of zeta", plain * others, S.One, S.Infinity, summed(lambda _: total)
            )
    if not weight.has(j):
        yield from _every_other_term(shape, j)
    pair = [f.base if f.is_Pow and f.exp == 2 else f for f in shape.others]
    if len(pair) in (1, 2) and all(isinstance(f, sp.binomial) and j not in free_in(f.args[0]) for f in pair):
        for (m, _), (n, rest) in ((pair[0].args, pair[-1].args), (pair[-1].args, pair[0].args)):
            r = n if rest == j else rest + j
            if j not in free_in(r) and is_whole(m) and is_whole(n) and is_whole(r):
                term = shape.scale * weight * sp.binomial(m, j) * sp.binomial(n, r - j)
                for last in (
                    (r, m) if weight != 0 and z == 1 and len(shape.others) + others.is_Pow == 2 else ()
                ):
                    total = summed(lambda d, m=m, n=n, r=r: _falling(m, d) * sp.binomial(m + n - d, r - d))
                    whole_numbers = sp.And(*(relation(sp.Ge, x) for x in (m, n, r)))
                    yield Classical("Vandermonde's identity", term, S.Zero, last, total, whole_numbers)
    for top in _tops(shape.others, j):
        if j in free_in(top):
            r = top - j + 1
            if j not in free_in(r):
                total = summed(lambda d, r=r: _falling(r + d - 1, d) * z**d / (1 - z) ** (r + d))
                term, condition = plain * sp.binomial(top, j), sp.And(inside, relation(sp.Gt, r))
                yield Classical("binomial series", term, S.Zero, S.Infinity, total, condition)
        elif is_whole(top):
            yield from _binomial(shape, weights, top, j)


def _every_other_term(shape: _Shape, j: Symbol) -> Iterator[Classical]:
    """The even and the odd parts of the exponential, logarithmic and zeta series."""
    others, odd = Mul(*shape.others), 2 * j + 1
    side = -1 if shape.ratio.could_extract_minus_sign() else 1
    x = sp.powdenest(sp.sqrt(side * shape.ratio), force=True)
    scale = shape.scale * shape.weight
    term = scale * side**j * x ** (2 * j) * others

    def series(name: str, total: Expr, condition: Boolean = S.true) -> Classical:
        return Classical(name, term, S.Zero, S.Infinity, scale * total, condition)

    if others == 1 / sp.factorial(2 * j):
        yield series("exponential series", sp.cosh(x) if side > 0 else sp.cos(x), defined(x))
    elif others == 1 / sp.factorial(odd):
        yield series("exponential series", (sp.sinh(x) if side > 0 else sp.sin(x)) / x, defined(x))
    elif others == 1 / odd and side < 0:
        yield series("series for arctan", sp.atan(x) / x, relation(sp.Le, x**2, 1))
    elif others == 1 / odd and x != 1:
        yield series("logarithmic series", sp.log((1 + x) / (1 - x)) / (2 * x), relation(sp.Lt, x**2, 1))
    elif shape.ratio == 1 and others in (odd**-2, odd**-4, odd**-6):
        yield series("Euler's values of zeta", (1 - S(2) ** others.exp) * sp.zeta(-others.exp))


def _tops(others: list[Expr], j: Symbol) -> list[Expr]:
    if 1 / sp.factorial(j) in others:
        return [
            f.base.args[0] + j
            for f in others
            if f.is_Pow and isinstance(f.base, sp.factorial) and f.base.args[0] != j
        ]
    return [f.args[0] for f in others if isinstance(f, sp.binomial) and f.args[1] in (j, f.args[0] - j)]


def _binomial(shape: _Shape, weights: list[tuple[int, Expr]], n: Expr, j: Symbol) -> Iterator[Classical]:
    x = y = scale = S.One
    for base, slope, offset in shape.powers:
        if slope.is_negative and offset != 0:
            y, scale = y * base**-slope, scale * base ** (offset + slope * n)
        else:
            x, scale = x * base**slope, scale * base**offset
    if not any(isinstance(factor, sp.binomial) for factor in shape.others):
        scale /= sp.factorial(n)
    kernel = scale * sp.binomial(n, j) * x**j * y ** (n - j)
    term = kernel * Add(*(c * _falling(j, d) for d, c in weights))
    total = scale * Add(*(c * _falling(n, d) * x**d * (x + y) ** (n - d) for d, c in weights))
    yield Classical("binomial theorem", term, S.Zero, n, total, relation(sp.Ge, n))
    if len(shape.others) == 2 and 1 / (j + 1) in shape.others and not shape.weight.has(j):
        # The binomial theorem for n + 1, less its first term.
        total = shape.weight * scale * ((x + y) ** (n + 1) - y ** (n + 1)) / ((n + 1) * x)
        yield Classical(
            "binomial theorem", shape.weight * kernel / (j + 1), S.Zero, n, total, relation(sp.Ge, n)
        )


def _shifts(body: Expr, k: Symbol, low: Expr) -> list[Expr]:
    """The values of the index that might be a pattern's zero."""
    marks = [f.args[-1] for f in body.atoms(sp.factorial, sp.binomial)]
    marks += [f.base for f in body.atoms(sp.Pow) if f.exp.is_negative]
    return list(
        dict.fromkeys(
            [
                *(k - m for m in sorted(marks, key=str) if k not in free_in(k - m) and is_whole(k - m)),
                low,
                S.Zero,
            ]
        )
    )


def _with_factorials_grown(body: Expr) -> Expr:
    """A guess at a more familiar form: ``1 / ((k + 1) * k!)`` as ``1 / (k + 1)!``."""
    factors = Mul.make_args(body)
    for factorial in sorted(body.atoms(sp.factorial), key=sp.default_sort_key):
        if 1 / factorial in factors and 1 / (following := factorial.args[0] + 1) in factors:
            return _with_factorials_grown(body * factorial * following / sp.factorial(following))
    return body


def classical_sum(body: Expr, k: Symbol, low: Expr, high: Expr, context: Context) -> Expr | None:
    """The sum over a proper range, on which the body is defined."""
    j = fresh(k)
    form = _with_factorials_grown(body)
    for shift in _shifts(form, k, low):
        moved, first, last = put(body, {k: j + shift}), low - shift, high - shift
        for pattern in _patterns(put(form, {k: j + shift}), j):
            if (high is S.Infinity) != (pattern.last is S.Infinity):
                continue
            before, after = first - pattern.first, S.Zero if high is S.Infinity else pattern.last - last
            if not all(gap.is_Integer and abs(gap) <= _MAX_EXTRA_TERMS for gap in (before, after)):
                continue
            inside = context.given(
                relation(sp.Ge, j, first), S.true if high is S.Infinity else relation(sp.Le, j, last)
            )
            if not inside.given(defined(moved)).shows(relation(sp.Eq, moved, pattern.term)):
                continue
            # Terms by which the two ranges differ, with the sign that corrects for them.
            extra = [(pattern.first + i, -1) for i in range(before)] + [
                (first + i, 1) for i in range(-before)
            ]
            extra += [(pattern.last - i, -1) for i in range(after)] + [(last - i, 1) for i in range(-after)]
            total = pattern.total + Add(*(side * put(pattern.term, {j: at}) for at, side in extra))
            needs = [defined(pattern.total), *(put(defined(pattern.term), {j: at}) for at, _ in extra)]
            if context.decides(pattern.condition) and context.decides(sp.And(*needs)):
                context.budget.theorems.append(pattern.name)
                return total
    return None
