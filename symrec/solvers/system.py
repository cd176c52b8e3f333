"""A conjunction of constraints, kept simple by what is known of the signs of its polynomials.

Most side conditions of a model follow from the ranges of its parameters alone. They are settled here by the
signs of coefficients, which costs far less than a call to z3.
"""

from collections.abc import Callable
from copy import copy
from fractions import Fraction
from math import prod

from symrec.solvers.constraints import (
    ANY,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Constraint,
    Junction,
    Sign,
    Signs,
    all_of,
    any_of,
    map_signs,
    tightened,
    times_signs,
)
from symrec.solvers.rational import Polynomial, coefficients, variables_of

Bound = tuple[Fraction, bool]
"""An end of a range, and whether it is left out."""

_MAX_EXPANSION = 20_000
_MAX_CLOSED_RANGES = 6


class System:
    def __init__(self, integers: set[int], constant_sign: Callable[[Polynomial], Signs]) -> None:
        self.integers = integers
        self.contradictory = False
        self.units: dict[str, Sign] = {}
        """What is known of single irreducible polynomials."""
        self.others: list[Constraint] = []
        self._constant_sign = constant_sign
        self._lower: dict[int, Bound] = {}
        self._upper: dict[int, Bound] = {}
        self._factors: dict[str, tuple[int, list[tuple[Polynomial, int]]]] = {}
        self._on_box: dict[str, Signs] = {}
        self._news = False

    def branch(self) -> "System":
        other = copy(self)
        other.units, other.others, other._on_box = dict(self.units), list(self.others), dict(self._on_box)
        other._lower, other._upper = dict(self._lower), dict(self._upper)
        return other

    def emptied(self) -> "System":
        other = System(self.integers, self._constant_sign)
        other._factors = self._factors
        return other

    @property
    def constraints(self) -> list[Constraint]:
        return [*self.units.values(), *self.others]

    def add(self, *constraints: Constraint) -> None:
        for constraint in constraints:
            self._add(constraint)
        while self._news and not self.contradictory:
            self._news = False
            pending, self.others = self.others, []
            for constraint in pending:
                self._add(constraint)
            for unit in list(self.units.values()):
                self.contradictory |= not unit.signs & self._range_signs(unit.factors[0])

    def enclose(self, polynomial: Polynomial, signs: Signs) -> None:
        """Record a fact about a constant, although it is evident here, so that z3 hears of it."""
        scale, ((irreducible, _),) = self.factored(polynomial)
        self._learn(irreducible, times_signs(signs, frozenset({scale})))

    def _add(self, constraint: Constraint) -> None:
        if self.contradictory:
            return
        if isinstance(constraint, Junction) and constraint.needs_all:
            for part in constraint.parts:
                self._add(part)
            return
        simple = self.simplified(constraint)
        if isinstance(simple, bool):
            self.contradictory = not simple
        elif isinstance(simple, Sign) and len(simple.factors) == 1:
            self._learn(simple.factors[0], simple.signs)
        elif isinstance(simple, Junction) and simple.needs_all:
            self._add(simple)
        else:
            self.others.append(simple)

    def _learn(self, polynomial: Polynomial, signs: Signs) -> None:
        signs &= self.signs(polynomial)
        self.units[str(polynomial)] = Sign((polynomial,), signs)
        self._news = True
        tight = tightened(Sign((polynomial,), signs), self.integers)
        if isinstance(tight, Sign) and tight.factors[0] != polynomial:
            self._learn(tight.factors[0], tight.signs)
        self.contradictory |= tight is False or not signs
        if polynomial.total_degree() != 1 or len(variables := variables_of(polynomial)) != 1:
            return
        (variable,) = variables
        slope, *rest = map(int, polynomial.coeffs())
        bound = Fraction(-sum(rest), slope), 0 not in signs
        if -1 not in signs:
            self._lower[variable] = max(bound, self._lower.get(variable, bound))
        if 1 not in signs:
            self._upper[variable] = min(
                bound, self._upper.get(variable, bound), key=lambda b: (b[0], not b[1])
            )
        self._on_box.clear()
        if variable in self._lower and variable in self._upper:
            (low, open_low), (high, open_high) = self._lower[variable], self._upper[variable]
            self.contradictory |= low > high or (low == high and (open_low or open_high))
            if low == high:
                fixed = polynomial.context().gen(variable) * low.denominator - low.numerator
                self.units[str(fixed)] = Sign((fixed,), ZERO)

    def simplified(self, constraint: Constraint) -> Constraint:
        """An equivalent constraint, given this system, on irreducible polynomials of unknown sign."""
        return map_signs(constraint, self._simplified_sign)

    def _simplified_sign(self, atom: Sign) -> Constraint:
        scale, powers = 1, {}
        for factor in atom.factors:
            unit, irreducibles = self.factored(factor)
            scale *= unit
            for irreducible, power in irreducibles:
                earlier = powers.get(key := str(irreducible), (None, 0))[1]
                powers[key] = irreducible, earlier + power
        possible, odd, vanishing = frozenset({scale}), [], []
        for irreducible, power in powers.values():
            signs = self.signs(irreducible)
            possible = times_signs(possible, frozenset(s**power for s in signs))
            if power % 2 and signs >= NONZERO:
                odd.append(irreducible)
                continue
            if power % 2 and -1 in signs:
                scale = -scale
            if 0 in signs:
                vanishing.append(irreducible)
        if possible <= atom.signs or not possible & atom.signs:
            return possible <= atom.signs
        wanted = times_signs(atom.signs, frozenset({scale}))
        if wanted in (ZERO, NONZERO):
            vanishing, odd = vanishing + [p for p in odd if 0 in self.signs(p)], []
        rest = Sign(tuple(odd), wanted) if odd else 1 in wanted
        if 0 in wanted:
            return any_of(rest, *(Sign((p,), ZERO) for p in vanishing))
        return all_of(rest, *(Sign((p,), NONZERO) for p in vanishing))

    def factored(self, polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
        """The sign of the content, and the irreducible factors, whose leading coefficients are positive."""
        key = str(polynomial)
        if key not in self._factors:
            content, factors = polynomial.factor()
            self._factors[key] = (content > 0) - (content < 0), [(f, int(power)) for f, power in factors]
        return self._factors[key]

    def signs(self, irreducible: Polynomial) -> Signs:
        unit = self.units.get(str(irreducible))
        return self._range_signs(irreducible) & (unit.signs if unit else ANY)

    def _range_signs(self, polynomial: Polynomial) -> Signs:
        key = str(polynomial)
        if key not in self._on_box:
            signs = self._constant_sign(polynomial)
            self._on_box[key] = self._signs_on_box(polynomial) if signs == ANY else signs
        return self._on_box[key]

    def _signs_on_box(self, polynomial: Polynomial) -> Signs:
        """The signs that a polynomial may take when each variable is within its bounds."""
        if polynomial.is_zero():
            return ZERO
        variables = sorted(variables_of(polynomial))
        inside = self._signs_inside(polynomial, variables)
        if inside not in (POSITIVE, NEGATIVE):
            return inside
        # The sign cannot flip on a face of the box, but the polynomial may vanish there. An unbounded
        # variable occurs only squared, so zero is a face of its range.
        faces = [(v, ends) for v in variables if (ends := self._closed_ends(v))]
        if sum(len(ends) > 1 for _, ends in faces) <= _MAX_CLOSED_RANGES and _nonzero_on(polynomial, faces):
            return inside
        return inside | ZERO

    def _closed_ends(self, variable: int) -> list[Fraction]:
        ends = [bounds[variable] for bounds in (self._lower, self._upper) if variable in bounds]
        return [value for value, left_out in ends if not left_out] if ends else [Fraction(0)]

    def _signs_inside(self, polynomial: Polynomial, variables: list[int]) -> Signs:
        """Map each range onto the positive numbers. If the coefficients then share a sign, that is the sign."""
        ring, degrees = polynomial.context(), polynomial.degrees()
        free = [v for v in variables if v not in self._lower and v not in self._upper]
        if any(degrees[v] % 2 for v in free):
            return ANY
        moved = [v for v in variables if v in self._upper or self._lower.get(v, (0,))[0]]
        if prod(int(degrees[v]) + 1 for v in moved) > _MAX_EXPANSION:
            return ANY
        for variable in variables:
            t = ring.gen(variable)
            low, high = self._lower.get(variable, (None,))[0], self._upper.get(variable, (None,))[0]
            if low is not None and high is not None:
                top = low.numerator * high.denominator + high.numerator * low.denominator * t
                polynomial = _substituted(
                    polynomial, variable, top, low.denominator * high.denominator * (1 + t)
                )
            elif low:
                polynomial = _substituted(polynomial, variable, low.numerator + t, low.denominator)
            elif high is not None:
                polynomial = _substituted(polynomial, variable, high.numerator - t, high.denominator)
        if polynomial.is_zero():
            return ZERO
        signs = frozenset(1 if c > 0 else -1 for c in polynomial.coeffs())
        if len(signs) > 1 or (free and any(powers[v] % 2 for powers in polynomial.monoms() for v in free)):
            return ANY
        return signs


def _nonzero_on(polynomial: Polynomial, faces: list[tuple[int, list[Fraction]]]) -> bool:
    """With coefficients of one sign, a polynomial has a zero only if it vanishes on a whole smallest face."""
    if not faces or polynomial.is_zero():
        return not polynomial.is_zero()
    (variable, ends), *rest = faces
    return all(
        _nonzero_on(_substituted(polynomial, variable, x.numerator, x.denominator), rest) for x in ends
    )


def _substituted(polynomial: Polynomial, variable: int, top: Polynomial, bottom: Polynomial) -> Polynomial:
    """The polynomial at ``top / bottom``, times ``bottom`` to the power of its degree."""
    result, scale = polynomial.context().constant(0), 1
    for coefficient in reversed(coefficients(polynomial, variable)):
        result = result * top + coefficient * scale
        scale = scale * bottom
    return result
