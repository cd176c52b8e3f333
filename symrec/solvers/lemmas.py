"""True facts about the named functions, at the arguments that occur. Each is guarded by its own hypotheses.

They come in rounds of growing strength, because every fact makes z3's work harder.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, permutations
from typing import Any

from flint import arb, ctx, fmpq

from symrec.solvers.constraints import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Constraint,
    all_of,
    any_of,
    finite,
    implies,
    same_sign,
    sign,
)
from symrec.solvers.generators import Generators, RingFull, Use, rational_ends
from symrec.solvers.rational import Ratio, integer_relation
from symrec.solvers.smt import Algebraic

_MAX_PAIRED = 12


def _shown(names: Generators, kind: str) -> list[Use]:
    return [u for u in names.all(kind) if not any(r.variables & names.hidden for r in (u.value, *u.args))]


def _both(a: Use, b: Use) -> Constraint:
    return all_of(a.valid, b.valid)


def _above(gap: Ratio, unless_zero: Ratio) -> Constraint:
    """The gap is positive, except that it is zero where another quantity is."""
    return all_of(sign(gap, NONNEGATIVE), any_of(sign(gap, POSITIVE), sign(unless_zero, ZERO)))


def monotonicity(names: Generators) -> Iterator[Constraint]:
    for kind in ("log", "exp", "atan", "erf", "asinh"):
        for a, b in combinations(_shown(names, kind)[:_MAX_PAIRED], 2):
            yield implies(_both(a, b), same_sign(a.value - b.value, a.args[0] - b.args[0]))
    for a, b in combinations(names.all("atan")[:_MAX_PAIRED], 2):
        if (a.args[0] * b.args[0] - 1).is_zero:
            yield implies(_both(a, b), sign(4 * (a.value + b.value) ** 2 - names.pi() ** 2, ZERO))
    yield from _floors(names)
    powers = names.all("power")[:_MAX_PAIRED]
    for use in powers:
        base, exponent = use.args
        yield implies(use.valid, same_sign(use.value - base, (base - 1) * (exponent - 1)))
    for a, b in combinations(powers, 2):
        (base, exponent), (other_base, other_exponent) = a.args, b.args
        gap, bases, exponents = a.value - b.value, base - other_base, exponent - other_exponent
        if bases.is_zero:
            yield implies(_both(a, b), same_sign(gap, (base - 1) * exponents))
        elif exponents.is_zero:
            yield implies(_both(a, b), same_sign(gap, bases * exponent))
        elif (shift := exponents.constant) is not None and shift.denominator == 1 and abs(shift) <= 4:
            level = a.value - b.value * other_base ** int(shift)
            yield implies(_both(a, b), same_sign(level, bases * exponent))
            level = a.value / base ** int(shift) - b.value
            yield implies(_both(a, b), same_sign(level, bases * other_exponent))
        else:
            yield implies(all_of(_both(a, b), sign(bases, ZERO)), same_sign(gap, (base - 1) * exponents))
            yield implies(all_of(_both(a, b), sign(exponents, ZERO)), same_sign(gap, bases * exponent))


def _floors(names: Generators) -> Iterator[Constraint]:
    """If some arguments are linearly related, the same combination of their floors takes few values."""
    uses = names.all("floor")[:_MAX_PAIRED]
    for count, use in enumerate(uses[1:], start=1):
        if relation := integer_relation(
            use.args[0], [names.one / 720, *(other.args[0] for other in uses[:count])]
        ):
            multiple, (offset, *weights) = relation
            combination = use.value * multiple - sum(
                (o.value * w for o, w in zip(uses, weights, strict=False)), names.number(0)
            )
            reach = multiple + sum(map(abs, weights))
            if reach <= _MAX_PAIRED:
                values = range(offset // 720 - reach, offset // 720 + reach + 2)
                yield implies(
                    all_of(*(u.valid for u in uses)), any_of(*(sign(combination - v, ZERO) for v in values))
                )


def tangents(names: Generators) -> Iterator[Constraint]:
    """Each function against its tangent at the point where it is simplest."""
    for use in _shown(names, "log"):
        u, logarithm = use.args[0], use.value
        if not u.is_zero:
            yield implies(use.valid, _above(u - 1 - logarithm, u - 1), _above(logarithm - 1 + u**-1, u - 1))
    for use in _shown(names, "exp"):
        x, value = use.args[0], use.value
        yield implies(use.valid, _above(value - 1 - x, x), _above(1 - value * (1 - x), x))
    for use in names.all("power"):
        # Bernoulli's inequality, at the base and at its reciprocal.
        base, p = use.args
        for u, value in ((base, use.value), (base**-1, use.value**-1)):
            yield implies(use.valid, same_sign(value - 1 - p * (u - 1), p * (p - 1) * (u - 1) ** 2))
    for use in names.all("sin"):
        x, pi = use.args[0], names.pi()
        yield implies(use.valid, same_sign(x - use.value, x))
        for half_turns, signs in ((-1, NEGATIVE), (0, POSITIVE), (1, NEGATIVE)):
            inside = all_of(sign(x - pi * half_turns, POSITIVE), sign(x - pi * (half_turns + 1), NEGATIVE))
            yield implies(all_of(use.valid, inside), sign(use.value, signs))
            yield implies(all_of(use.valid, sign(x - pi * half_turns, ZERO)), sign(use.value, ZERO))
    for use in names.all("cos"):
        x, pi = use.args[0], names.pi()
        yield implies(use.valid, _above(use.value - 1 + x * x / 2, x))
        near = sign(4 * x * x - 9 * pi * pi, NEGATIVE)
        yield implies(all_of(use.valid, near), same_sign(use.value, pi * pi - 4 * x * x))
    for use in names.all("atan"):
        yield implies(use.valid, same_sign(use.args[0] - use.value, use.value))


def graph_of_exp(names: Generators) -> list[Use]:
    """Every point that is known to lie on the graph of the exponential, logarithms and powers included."""
    mirrored = [Use((use.value,), use.args[0], use.valid) for use in _shown(names, "log")]
    return list({use.args[0].key: use for use in [*_shown(names, "exp"), *mirrored]}.values())[:_MAX_PAIRED]


def convexity(names: Generators) -> Iterator[Constraint]:
    """Each function against its tangent at each other argument."""
    for a, b in permutations(graph_of_exp(names), 2):
        step = a.args[0] - b.args[0]
        yield implies(_both(a, b), _above(a.value - b.value * (1 + step), step))
    for a, b in permutations(names.all("power")[:_MAX_PAIRED], 2):
        (u, p), (v, q) = a.args, b.args
        if (p - q).is_zero:
            gap = a.value - b.value * (1 + p * (u - v) / v)
            yield implies(_both(a, b), same_sign(gap, p * (p - 1) * (u - v) ** 2))


def as_exponentials(names: Generators) -> Iterator[Constraint]:
    """Treat each power as an exponential of a logarithm."""
    if names.hidden:
        names.hidden.clear()
        for round_ in (monotonicity, tangents, convexity):
            yield from round_(names)


def logarithms(names: Generators) -> Iterator[Constraint]:
    """Take the logarithm of each comparison of two positive quantities, which makes exponents linear."""
    if names.all("exp"):
        with suppress(RingFull):
            pairs = list(names.compared)
            for unit in list(names.system.units.values()):
                if len(polynomial := unit.factors[0]) == 2 and len(unit.variables) > 1:
                    first = polynomial.context().from_dict(dict([next(iter(polynomial.terms()))]))
                    pairs.append((Ratio(first), Ratio(first - polynomial)))
            for a, b in pairs[: 2 * _MAX_PAIRED]:
                if (
                    not b.is_zero
                    and (a / b).variables & names.exponentials
                    and names.knows(all_of(finite(a / b), sign(a / b, POSITIVE)))
                ):
                    names.log(a / b)
    yield from ()


def quotients(names: Generators) -> Iterator[Constraint]:
    """A difference of two logarithms is one itself, and has closer bounds than they give."""
    uses = [use for use in _shown(names, "log") if use.valid is True and use.args[0].constant is None]
    if len(uses) == 2:
        with suppress(RingFull):
            names.log(uses[0].args[0] / uses[1].args[0])
    yield from ()


def series(names: Generators) -> Iterator[Constraint]:
    """Bounds of higher order: Taylor polynomials, and Padé approximants of the logarithm."""
    for use in _shown(names, "exp"):
        for x, value in ((use.args[0], use.value), (-use.args[0], use.value**-1)):
            quadratic = 1 + x + x * x / 2
            yield implies(use.valid, same_sign(value - quadratic, x), _above(value - quadratic - x**3 / 6, x))
    for use in _shown(names, "log"):
        u = use.args[0]
        if (u + 1).is_zero or u.is_zero:
            continue
        below, above = (
            2 * (u - 1) / (u + 1),
            (u - 1) * (u + 5) / (4 * u + 2) if not (2 * u + 1).is_zero else u,
        )
        yield implies(use.valid, same_sign(use.value - below, u - 1), _above(above - use.value, u - 1))
        yield implies(use.valid, _above((u - 1) ** 2 - u * use.value**2, u - 1))
    for use in names.all("sin"):
        x = use.args[0]
        yield implies(use.valid, same_sign(use.value - x + x**3 / 6, x))
    for use in names.all("cos"):
        x = use.args[0]
        yield implies(use.valid, _above(1 - x * x / 2 + x**4 * Fraction(1, 24) - use.value, x))
    for a, b in permutations(names.all("rgamma"), 2):
        ordered = all_of(sign(a.args[0] - 2, NONNEGATIVE), sign(a.args[0] - b.args[0], NONPOSITIVE))
        yield implies(
            all_of(_both(a, b), ordered), sign(a.value - b.value, NONNEGATIVE), sign(b.value, NONZERO)
        )


def cuts(names: Generators, model: Mapping[int, Fraction | Algebraic]) -> Iterator[Constraint]:
    """Facts that rule out a solution which puts a point off the graph of a function."""
    near = {v: x if isinstance(x, Fraction) else x.near for v, x in model.items()}
    for use in graph_of_exp(names):
        x, y = (ratio.at(near) for ratio in (use.args[0], use.value))
        if x is None or y is None or y <= 0:
            continue
        with ctx.workprec(100):
            logarithm = sum(rational_ends(_ball(y).log(), 60), Fraction(0)) / 2
        error = abs(logarithm - x)
        if error > 1e-12:
            for target in (x, logarithm):
                yield implies(use.valid, *_exp_near(use.args[0], use.value, _rounded(target, error / 8)))
    for kind, other, direction in (("sin", "cos", 1), ("cos", "sin", -1)):
        for use in names.all(kind):
            x, y = (ratio.at(near) for ratio in (use.args[0], use.value))
            if (
                x is not None
                and y is not None
                and abs(x) < 1e6
                and (error := abs(Fraction(getattr(math, kind)(x)) - y)) > 1e-9
            ):
                c = _rounded(x, error / 8)
                with ctx.workprec(100):
                    (low, high), (slope, steep) = (
                        rational_ends(getattr(_ball(c), f)(), 30) for f in (kind, other)
                    )
                # Taylor's theorem, with a second derivative of size at most 1.
                h = use.args[0] - c
                slack = h * h * (Fraction(1, 2) + steep - slope) + (steep - slope)
                line = use.value - h * (direction * slope)
                yield implies(
                    use.valid, sign(line + slack - low, POSITIVE), sign(high + slack - line, POSITIVE)
                )


def _ball(x: Fraction) -> Any:
    return arb(fmpq(x.numerator, x.denominator))


def _rounded(x: Fraction, error: Fraction) -> Fraction:
    unit = Fraction(1)
    while unit > error:
        unit /= 2
    return round(x / unit) * unit


def _exp_near(x: Ratio, y: Ratio, c: Fraction) -> list[Constraint]:
    """``y = exp(x)`` lies above its tangent at ``c``, and so does ``exp(-x)`` at ``-c``."""
    if abs(c) > 200:
        return []
    with ctx.workprec(100):
        low, high = rational_ends(_ball(c).exp(), 12 + 2 * c.denominator.bit_length())
    return [sign(y - (1 + x - c) * low, POSITIVE), sign(high - y * (1 - (x - c)), POSITIVE)]


Round = Callable[[Generators], Iterator[Constraint]]
ROUNDS: tuple[Round, ...] = (
    monotonicity,
    tangents,
    convexity,
    logarithms,
    as_exponentials,
    quotients,
    series,
)
