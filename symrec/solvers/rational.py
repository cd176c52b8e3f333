"""Exact rational functions of many variables, on FLINT's integer polynomials."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache, wraps
from math import comb, prod
from typing import Any, TypeVar

from flint import fmpz_mat, fmpz_mpoly_ctx

from symrec.solvers.budget import GaveUp

Polynomial = Any
T = TypeVar("T")
_MAX_REMEMBERED = 30_000
MAX_TERMS = 200_000
MAX_BITS = 4_000_000


@cache
def polynomial_ring(size: int) -> Any:
    return fmpz_mpoly_ctx.get(("v", size), "degrevlex")


def remembered(function: Callable[..., T]) -> Callable[..., T]:
    """Cache a function of a polynomial. FLINT's are not hashable, but their text is."""
    results: dict[tuple[Any, ...], T] = {}

    @wraps(function)
    def cached(polynomial: Polynomial, *rest: Any) -> T:
        key = str(polynomial), polynomial.context().nvars(), rest
        if (result := results.get(key)) is None:
            if len(results) > _MAX_REMEMBERED:
                results.clear()
            result = results[key] = function(polynomial, *rest)
        return result

    return cached


def variables_of(polynomial: Polynomial) -> frozenset[int]:
    return _variables_in(str(polynomial))


@lru_cache(maxsize=_MAX_REMEMBERED)
def _variables_in(text: str) -> frozenset[int]:
    return frozenset(map(int, re.findall(r"v(\d+)", text)))


@dataclass(frozen=True, eq=False)
class Factor:
    """A polynomial with what is often asked of it. It is hashed by identity, and equal ones have equal ``text``."""

    polynomial: Polynomial
    text: str
    variables: frozenset[int]


@remembered
def as_factor(polynomial: Polynomial) -> Factor:
    return Factor(polynomial, str(polynomial), variables_of(polynomial))


@remembered
def factored(polynomial: Polynomial) -> tuple[int, list[tuple[Factor, int]]]:
    """The sign of the content, and the irreducible factors, whose leading coefficients are positive."""
    content, factors = factorisation(polynomial)
    return (content > 0) - (content < 0), [(as_factor(factor), power) for factor, power in factors]


def factorisation(polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
    if polynomial.is_constant():
        return int(polynomial.leading_coefficient()), []
    if polynomial.total_degree() > 1:
        # The cost grows with the number of variables in the ring, used or not.
        ring, used = polynomial.context(), sorted(variables_of(polynomial))
        small = polynomial.project_to_context(polynomial_ring(len(used)), {v: i for i, v in enumerate(used)})
        # python-flint 0.9 fails to sort factors with large coefficients. Coarser factors lose strength, not truth.
        with suppress(OverflowError):
            content, factors = small.factor()
            back = dict(enumerate(used))
            return int(content), [(f.project_to_context(ring, back), int(power)) for f, power in factors]
    content, part = polynomial.primitive()
    return (int(content), [(part, 1)]) if part.leading_coefficient() > 0 else (-int(content), [(-part, 1)])


def coefficients(polynomial: Polynomial, variable: int) -> list[Polynomial]:
    """The coefficients of the powers of one variable, lowest first."""
    x = polynomial.context().gen(variable)
    result = []
    while not polynomial.is_zero():
        polynomial, constant = divmod(polynomial, x)
        result.append(constant)
    return result


def times(a: Polynomial, b: Polynomial) -> Polynomial:
    if len(a) * len(b) > 50 * MAX_TERMS:
        raise GaveUp("a polynomial is too large")
    return a * b


def can_expand(polynomial: Polynomial, exponent: int) -> bool:
    if exponent <= 1 or polynomial.is_zero():
        return True
    bits = max(int(c).bit_length() for c in polynomial.coeffs())
    if polynomial.is_constant():
        return (bits - 1) * exponent <= MAX_BITS
    if exponent > 1000:
        return False
    count = len(variables_of(polynomial))
    dense = comb(int(polynomial.total_degree()) * exponent + count, count)
    return min(dense, comb(len(polynomial) + exponent - 1, exponent)) <= MAX_TERMS


class Ratio:
    """A quotient of polynomials in lowest terms. Equal functions have equal ``key``."""

    __slots__ = ("den", "num")

    def __init__(self, num: Polynomial, den: Polynomial | None = None) -> None:
        if den is None:
            den = num.context().constant(1)
        elif not den.is_one():
            common = num.gcd(den)
            if den.leading_coefficient() < 0:
                common = -common
            num, den = num / common, den / common
        self.num, self.den = num, den

    def _like(self, other: "Ratio | Fraction | int") -> "Ratio":
        if isinstance(other, Ratio):
            return other
        ring = self.num.context()
        return Ratio(ring.constant(other.numerator), ring.constant(other.denominator))

    def __add__(self, other: "Ratio | Fraction | int") -> "Ratio":
        other = self._like(other)
        if self.den == other.den:
            return Ratio(self.num + other.num, self.den)
        return Ratio(times(self.num, other.den) + times(other.num, self.den), times(self.den, other.den))

    def __neg__(self) -> "Ratio":
        return Ratio(-self.num, self.den)

    def __sub__(self, other: "Ratio | Fraction | int") -> "Ratio":
        return self + -other

    def __rsub__(self, other: Fraction | int) -> "Ratio":
        return -self + other

    def __mul__(self, other: "Ratio | Fraction | int") -> "Ratio":
        other = self._like(other)
        if self.den.is_one() and other.den.is_one():
            return Ratio(times(self.num, other.num), self.den)
        return Ratio(times(self.num, other.num), times(self.den, other.den))

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: "Ratio | Fraction | int") -> "Ratio":
        return self * self._like(other) ** -1

    def __pow__(self, exponent: int) -> "Ratio":
        if exponent < 0 and self.is_zero:
            raise GaveUp("division by zero")
        num, den = (self.num, self.den) if exponent >= 0 else (self.den, self.num)
        if not self.can_expand(exponent):
            raise GaveUp("a power is too large")
        return Ratio(num ** abs(exponent), den ** abs(exponent))

    def can_expand(self, exponent: int) -> bool:
        return can_expand(self.num, abs(exponent)) and can_expand(self.den, abs(exponent))

    def at(self, point: Mapping[int, Fraction]) -> Fraction | None:
        """The value at a point, if that gives every variable and is no pole."""
        if not self.variables <= point.keys():
            return None
        top, bottom = (
            sum(
                (
                    int(c) * prod(point[v] ** int(n) for v, n in enumerate(powers) if n)
                    for powers, c in p.terms()
                ),
                Fraction(0),
            )
            for p in (self.num, self.den)
        )
        return Fraction(top / bottom) if bottom else None

    @property
    def is_zero(self) -> bool:
        return bool(self.num.is_zero())

    @property
    def constant(self) -> Fraction | None:
        if self.is_zero:
            return Fraction(0)
        if self.num.is_constant() and self.den.is_constant():
            return Fraction(int(self.num.leading_coefficient()), int(self.den.leading_coefficient()))
        return None

    @property
    def variables(self) -> frozenset[int]:
        return variables_of(self.num) | variables_of(self.den)

    @property
    def key(self) -> str:
        return f"{self.num}/{self.den}"

    def __repr__(self) -> str:
        return f"({self.num})/({self.den})"


def integer_relation(new: Ratio, known: Sequence[Ratio]) -> tuple[int, list[int]] | None:
    """The least ``q > 0``, and integers ``c``, with ``q * new == sum(c[i] * known[i])``, if there are any."""
    ratios = [new, *reversed(known)]
    common = new.den
    for ratio in known:
        common = times(common, ratio.den / common.gcd(ratio.den))
    rows = [times(ratio.num, common / ratio.den).to_dict() for ratio in ratios]
    monomials = list({monomial: None for row in rows for monomial in row})
    matrix = [
        [row.get(monomial, 0) for monomial in monomials] + [int(i == j) for j in range(len(rows))]
        for i, row in enumerate(rows)
    ]
    # In Hermite form, the first row that is zero on the monomials has the least multiple of `new`.
    for row in fmpz_mat(matrix).hnf().tolist():
        multiple, *others = row[len(monomials) :]
        if multiple and not any(row[: len(monomials)]):
            return int(multiple), [-int(c) for c in reversed(others)]
    return None
