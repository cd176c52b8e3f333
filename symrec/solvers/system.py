"""A conjunction of constraints, kept simple by what is known of the signs of its polynomials."""

from collections.abc import Callable
from fractions import Fraction

from symrec.solvers.boxes import Bound, signs_on_box
from symrec.solvers.constraints import (
    ANY,
    NONZERO,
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
    variables_in,
)
from symrec.solvers.rational import Polynomial, factored, variables_of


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
        self._on_box: dict[str, Signs] = {}
        self._news: set[int] = set()
        """The variables of which something has been learnt since the other constraints were last simplified."""

    def copy(self, integers: set[int], constant_sign: Callable[[Polynomial], Signs]) -> "System":
        other = System(integers, constant_sign)
        other.contradictory, other.units, other.others = (
            self.contradictory,
            dict(self.units),
            list(self.others),
        )
        other._lower, other._upper, other._on_box = dict(self._lower), dict(self._upper), dict(self._on_box)
        other._news = set(self._news)
        return other

    def emptied(self) -> "System":
        return System(self.integers, self._constant_sign)

    @property
    def constraints(self) -> list[Constraint]:
        return [*self.units.values(), *self.others]

    def add(self, *constraints: Constraint) -> None:
        for constraint in constraints:
            self._add(constraint)
        while self._news and not self.contradictory:
            news, self._news = self._news, set()
            pending, self.others = self.others, []
            for constraint in pending:
                if news.isdisjoint(variables_in(constraint)):
                    self.others.append(constraint)
                else:
                    self._add(constraint)
            for unit in self.units.values():
                if not news.isdisjoint(unit.variables):
                    self.contradictory |= not unit.signs & self._range_signs(unit.factors[0])

    def enclose(self, polynomial: Polynomial, signs: Signs) -> None:
        """Record a fact about a constant, although it is evident here, so that z3 hears of it."""
        scale, ((irreducible, _),) = factored(polynomial)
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
        self._news |= variables_of(polynomial)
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
        scale = 1
        powers: dict[str, tuple[Polynomial, int]] = {}
        for factor in atom.factors:
            unit, irreducibles = factored(factor)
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

    def signs(self, irreducible: Polynomial) -> Signs:
        unit = self.units.get(str(irreducible))
        return self._range_signs(irreducible) & (unit.signs if unit else ANY)

    def _range_signs(self, polynomial: Polynomial) -> Signs:
        key = str(polynomial)
        if key not in self._on_box:
            signs = self._constant_sign(polynomial)
            if signs == ANY:
                box = tuple(
                    (v, self._lower.get(v), self._upper.get(v)) for v in sorted(variables_of(polynomial))
                )
                signs = signs_on_box(polynomial, box)
            self._on_box[key] = signs
        return self._on_box[key]
