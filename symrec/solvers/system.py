"""A conjunction of constraints, kept simple by what is known of the signs of its polynomials."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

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
from symrec.solvers.rational import Factor, Polynomial, as_factor, factored

_MAX_REMEMBERED = 30_000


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
        self._on_box: dict[Factor, Signs] = {}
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
                    self.contradictory |= not unit.signs & self._range_signs(_subject(unit))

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
            self._learn(_subject(simple), simple.signs)
        elif isinstance(simple, Junction) and simple.needs_all:
            self._add(simple)
        else:
            self.others.append(simple)

    def _learn(self, factor: Factor, signs: Signs) -> None:
        polynomial, signs = factor.polynomial, signs & self._signs(factor)
        unit = self.units[factor.text] = _atom((factor,), signs)
        self._news |= factor.variables
        tight = tightened(unit, self.integers)
        if tight is not unit and isinstance(tight, Sign) and tight.factors[0] != polynomial:
            self._learn(as_factor(tight.factors[0]), tight.signs)
        self.contradictory |= tight is False or not signs
        if len(factor.variables) != 1 or polynomial.total_degree() != 1:
            return
        (variable,) = factor.variables
        slope, *rest = map(int, polynomial.coeffs())
        bound = Fraction(-sum(rest), slope), 0 not in signs
        if -1 not in signs:
            self._lower[variable] = max(bound, self._lower.get(variable, bound))
        if 1 not in signs:
            self._upper[variable] = min(
                bound, self._upper.get(variable, bound), key=lambda b: (b[0], not b[1])
            )
        self._on_box = {f: known for f, known in self._on_box.items() if variable not in f.variables}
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
        scale, powers = atom.split
        return _given_signs(scale, powers, atom.signs, *[self._signs(factor) for factor, _ in powers])

    def _signs(self, irreducible: Factor) -> Signs:
        unit = self.units.get(irreducible.text)
        return self._range_signs(irreducible) & unit.signs if unit else self._range_signs(irreducible)

    def _range_signs(self, factor: Factor) -> Signs:
        signs = self._on_box.get(factor)
        if signs is None:
            signs = self._constant_sign(factor.polynomial)
            if signs == ANY:
                box = tuple((v, self._lower.get(v), self._upper.get(v)) for v in sorted(factor.variables))
                signs = signs_on_box(factor.polynomial, box)
            self._on_box[factor] = signs
        return signs


@lru_cache(maxsize=_MAX_REMEMBERED)
def _atom(factors: tuple[Factor, ...], signs: Signs) -> Sign:
    """One object for each condition, so that what is worked out about it is worked out once."""
    return Sign(tuple(factor.polynomial for factor in factors), signs)


@lru_cache(maxsize=_MAX_REMEMBERED)
def _subject(unit: Sign) -> Factor:
    return as_factor(unit.factors[0])


@lru_cache(maxsize=_MAX_REMEMBERED)
def _given_signs(
    scale: int, powers: tuple[tuple[Factor, int], ...], allowed: Signs, *known: Signs
) -> Constraint:
    """The condition that a product has an ``allowed`` sign, where each of its factors has a ``known`` one."""
    possible, odd, vanishing = frozenset({scale}), {}, []
    for (irreducible, power), signs in zip(powers, known, strict=True):
        possible = times_signs(possible, frozenset(s**power for s in signs))
        if power % 2 and signs >= NONZERO:
            odd[irreducible] = signs
            continue
        if power % 2 and -1 in signs:
            scale = -scale
        if 0 in signs:
            vanishing.append(irreducible)
    if possible <= allowed or not possible & allowed:
        return possible <= allowed
    wanted = times_signs(allowed, frozenset({scale}))
    if wanted in (ZERO, NONZERO):
        vanishing, odd = vanishing + [p for p, signs in odd.items() if 0 in signs], {}
    rest = _atom(tuple(odd), wanted) if odd else 1 in wanted
    if 0 in wanted:
        return any_of(rest, *(_atom((p,), ZERO) for p in vanishing))
    return all_of(rest, *(_atom((p,), NONZERO) for p in vanishing))
