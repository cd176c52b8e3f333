"""Conditions on the signs of polynomials, joined by "and" and "or". No division is left in them."""

from collections.abc import Callable, Iterable, Set
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from math import ceil, floor

from symrec.solvers.rational import Factor, Polynomial, Ratio, factored, variables_of

Signs = frozenset[int]
NEGATIVE, ZERO, POSITIVE = frozenset({-1}), frozenset({0}), frozenset({1})
NONPOSITIVE, NONZERO, NONNEGATIVE = NEGATIVE | ZERO, NEGATIVE | POSITIVE, ZERO | POSITIVE
ANY = NONZERO | ZERO
SIGNS = {"<": NEGATIVE, "<=": NONPOSITIVE, "==": ZERO, "!=": NONZERO, ">=": NONNEGATIVE, ">": POSITIVE}


@dataclass(frozen=True, eq=False)
class Sign:
    """The product of the factors has one of these signs."""

    factors: tuple[Polynomial, ...]
    signs: Signs

    @cached_property
    def variables(self) -> frozenset[int]:
        return frozenset().union(*map(variables_of, self.factors))

    @cached_property
    def is_linear(self) -> bool:
        return sum(factor.total_degree() for factor in self.factors) <= 1

    @cached_property
    def split(self) -> tuple[int, tuple[tuple[Factor, int], ...]]:
        """The product as the sign of a number, and powers of distinct irreducible polynomials."""
        scale = 1
        powers: dict[str, tuple[Factor, int]] = {}
        for factor in self.factors:
            unit, irreducibles = factored(factor)
            scale *= unit
            for irreducible, power in irreducibles:
                powers[irreducible.text] = irreducible, power + powers.get(irreducible.text, (None, 0))[1]
        return scale, tuple(powers.values())


@dataclass(frozen=True, eq=False)
class Junction:
    """All of the parts hold, or else at least one does."""

    needs_all: bool
    parts: tuple["Constraint", ...]

    @cached_property
    def variables(self) -> frozenset[int]:
        return frozenset().union(*map(variables_in, self.parts))

    @cached_property
    def is_linear(self) -> bool:
        return are_linear(self.parts)


Constraint = bool | Sign | Junction


def _join(needs_all: bool, parts: Iterable[Constraint]) -> Constraint:
    kept: dict[Constraint, None] = {}
    for part in parts:
        if isinstance(part, bool):
            if part != needs_all:
                return part
        elif isinstance(part, Junction) and part.needs_all == needs_all:
            kept.update(dict.fromkeys(part.parts))
        else:
            kept[part] = None
    if len(kept) > 1:
        return Junction(needs_all, tuple(kept))
    return next(iter(kept), needs_all)


def all_of(*parts: Constraint) -> Constraint:
    return _join(True, parts)


def any_of(*parts: Constraint) -> Constraint:
    return _join(False, parts)


def negation(constraint: Constraint) -> Constraint:
    if isinstance(constraint, bool):
        return not constraint
    if isinstance(constraint, Sign):
        return Sign(constraint.factors, ANY - constraint.signs)
    return _join(not constraint.needs_all, map(negation, constraint.parts))


def implies(premise: Constraint, *conclusions: Constraint) -> Constraint:
    return any_of(negation(premise), all_of(*conclusions))


def sign(ratio: Ratio, signs: Signs) -> Constraint:
    """The ratio has one of these signs. This is exact wherever its denominator is not zero."""
    if (value := ratio.constant) is not None:
        return (value > 0) - (value < 0) in signs
    if signs in (ZERO, NONZERO) or ratio.den.is_constant():
        return Sign((ratio.num,), signs)
    return Sign((ratio.num, ratio.den), signs)


def finite(*ratios: Ratio) -> Constraint:
    """No denominator is zero."""
    return all_of(*(Sign((ratio.den,), NONZERO) for ratio in ratios if not ratio.den.is_constant()))


def same_sign(a: Ratio, b: Ratio) -> Constraint:
    return any_of(*(all_of(sign(a, signs), sign(b, signs)) for signs in (NEGATIVE, ZERO, POSITIVE)))


@cache
def times_signs(a: Signs, b: Signs) -> Signs:
    return frozenset(x * y for x in a for y in b)


def map_signs(constraint: Constraint, change: Callable[[Sign], Constraint]) -> Constraint:
    if isinstance(constraint, Junction):
        return _join(constraint.needs_all, (map_signs(part, change) for part in constraint.parts))
    return change(constraint) if isinstance(constraint, Sign) else constraint


def variables_in(constraint: Constraint) -> frozenset[int]:
    return frozenset() if isinstance(constraint, bool) else constraint.variables


def are_linear(constraints: Iterable[Constraint]) -> bool:
    return all(isinstance(constraint, bool) or constraint.is_linear for constraint in constraints)


def tightened(atom: Sign, integers: Set[int]) -> Constraint:
    """A stronger form for integer variables (``k < K`` as ``k + 1 <= K``), so that they may be read as reals."""
    polynomial = atom.factors[0]
    if not integers or len(atom.factors) > 1 or not atom.variables or not atom.variables <= integers:
        return atom
    offset = polynomial.coeffs()[-1] if not any(polynomial.monomial(len(polynomial) - 1)) else 0
    step, part = (polynomial - offset).primitive()
    if step < 0:
        step, part = -step, -part
    root = Fraction(-int(offset), int(step))
    attained = 0 in atom.signs
    if atom.signs == ZERO:
        return atom if root.denominator == 1 else False
    above = Sign((part - (ceil(root) if attained else floor(root) + 1),), NONNEGATIVE)
    below = Sign((part - (floor(root) if attained else ceil(root) - 1),), NONPOSITIVE)
    return any_of(1 in atom.signs and above, -1 in atom.signs and below)
