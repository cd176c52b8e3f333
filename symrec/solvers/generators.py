"""Names for the terms that are not rational functions, with the exact relations among them.

A logarithm, power or angle gets a new name only if it is independent of the earlier ones. So ``b**(K-k)`` and
``b * b**(K-k-1)`` become the same ratio, while the first term of each kind keeps the shape that it was written in.

Each name stands for a number at every point, even where its term is undefined, and each constraint added here
is true of those numbers.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

from flint import arb, ctx, fmpz

from symrec.solvers import smt
from symrec.solvers.budget import Budget
from symrec.solvers.constraints import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Constraint,
    Signs,
    all_of,
    any_of,
    are_linear,
    finite,
    implies,
    negation,
    same_sign,
    sign,
    variables_in,
)
from symrec.solvers.rational import (
    Polynomial,
    Ratio,
    factorisation,
    integer_relation,
    polynomial_ring,
    variables_of,
)
from symrec.solvers.system import System

_MAX_MULTIPLE = 120
_SIDE_EFFORT = 0.03


class RingFull(Exception):
    """There are more names than the ring has variables. Start again with a larger one."""


@dataclass(frozen=True)
class Use:
    """One application of a function: its value, and where that value is meant."""

    args: tuple[Ratio, ...]
    value: Ratio
    valid: Constraint = True


class Generators:
    def __init__(self, size: int, budget: Budget) -> None:
        self.ring = polynomial_ring(size)
        self.budget = budget
        self.integers: set[int] = set()
        self.system = System(self.integers, self._constant_sign)
        self.uses: dict[Hashable, dict[tuple[str, ...], Use]] = {}
        self.hidden: set[int] = set()
        """Logarithms that only serve to compare powers. z3 does better without them."""
        self.needs: list[frozenset[int]] = []
        """For each name, itself and the names in its arguments."""
        self.constants: dict[int, Callable[[], Any]] = {}
        self.exponentials: set[int] = set()
        self.compared: list[tuple[Ratio, Ratio]] = []
        """The two sides of each relation."""
        self.one = Ratio(self.ring.constant(1))
        self._primes: dict[str, int] = {}
        self._logarithms: list[tuple[Ratio, Ratio]] = []
        self._exponentials: list[tuple[Ratio, Ratio]] = []
        self._exponent_of: dict[str, Ratio] = {}
        self._angles: list[tuple[Ratio, tuple[Ratio, Ratio]]] = []

    def copy(self, budget: Budget) -> "Generators":
        other = copy(self)
        vars(other).update(
            {name: part.copy() for name, part in vars(self).items() if isinstance(part, (list, set, dict))}
        )
        other.uses = {kind: dict(uses) for kind, uses in self.uses.items()}
        other.budget, other.system = budget, self.system.copy(other.integers, other._constant_sign)
        return other

    def number(self, value: Fraction | int) -> Ratio:
        return self.one * value

    def new(self, args: Sequence[Ratio] = (), *, integer: bool = False, ball: Any = None) -> Ratio:
        """A new name. ``ball`` computes its value from its arguments in ball arithmetic, should they be constant."""
        index = len(self.needs)
        if index == self.ring.nvars():
            raise RingFull
        inner = frozenset().union(*(arg.variables for arg in args))
        self.needs.append(self.closure(inner) | {index})
        if integer:
            self.integers.add(index)
        name = Ratio(self.ring.gen(index))
        if ball is not None and inner <= self.constants.keys():
            with ctx.workprec(80):
                value = ball(*map(self.ball, args))
                if value.is_finite() and abs(value) < 1e100:
                    for end, signs in zip(rational_ends(value), (POSITIVE, NEGATIVE), strict=True):
                        self.system.enclose((name - end).num, signs)
                    self.constants[index] = lambda: ball(*map(self.ball, args))
        return name

    def closure(self, variables: Iterable[int]) -> frozenset[int]:
        return frozenset().union(*(self.needs[v] for v in variables))

    def is_integer(self, ratio: Ratio) -> bool:
        return bool(ratio.den.is_one()) and ratio.variables <= self.integers

    def ball(self, ratio: Ratio) -> Any:
        def at(polynomial: Polynomial) -> Any:
            values = {v: self.constants[v]() for v in variables_of(polynomial)}
            return sum(
                (c * prod(x ** int(m[v]) for v, x in values.items()) for m, c in polynomial.terms()), arb(0)
            )

        return at(ratio.num) / at(ratio.den)

    def _constant_sign(self, polynomial: Polynomial) -> Signs:
        if self.constants and variables_of(polynomial) <= self.constants.keys():
            for precision in (80, 1000):
                with ctx.workprec(precision):
                    value = self.ball(Ratio(polynomial))
                    # A comparison of balls is true only if it holds for all their members.
                    if value > 0 or value < 0:
                        return POSITIVE if value > 0 else NEGATIVE
        return ANY

    def visible(self, system: System) -> list[Constraint]:
        return [c for c in system.constraints if not variables_in(c) & self.hidden]

    def slices(self, system: System, focus: frozenset[int]) -> list[list[Constraint]]:
        """The constraints on some names alone, then all that are linked to them. The first is left out if no easier."""
        tagged = [(c, v) for c in system.constraints if not (v := variables_in(c)) & (self.hidden - focus)]
        near = self.closure(focus)
        linked = set(near)
        while more := [v for _, v in tagged if v & linked and not v <= linked]:
            linked.update(*more)
        narrow, wide = ([c for c, v in tagged if v <= reach] for reach in (near, linked))
        return [narrow, wide] if len(narrow) < len(wide) and not are_linear(wide) else [wide]

    def knows(self, constraint: Constraint, system: System | None = None) -> bool:
        """Whether the constraint is quickly seen to follow from what has been asserted so far."""
        system = system or self.system
        simple = system.simplified(constraint)
        if isinstance(simple, bool) or system.contradictory:
            return simple is True or system.contradictory
        for context in self.slices(system, variables_in(simple)):
            if (
                smt.solve([*context, negation(simple)], self.integers, self.budget, _SIDE_EFFORT).status
                == "unsat"
            ):
                if system is self.system:
                    system.add(simple)
                return True
        return False

    def find(self, kind: Hashable, *args: Ratio) -> Use | None:
        return self.uses.get(kind, {}).get(tuple(arg.key for arg in args))

    def record(self, kind: Hashable, args: Sequence[Ratio], value: Ratio, valid: Constraint = True) -> Use:
        use = Use(tuple(args), value, self.system.simplified(all_of(finite(*args), valid)))
        self.uses.setdefault(kind, {})[tuple(arg.key for arg in args)] = use
        return use

    def all(self, kind: Hashable) -> list[Use]:
        return list(self.uses.get(kind, {}).values())

    def opaque(self, kind: Hashable, *args: Ratio, integer: bool = False, ball: Any = None) -> Ratio:
        """A function of which we know only that equal arguments give equal values."""
        if known := self.find(kind, *args):
            return known.value
        earlier = self.all(kind)
        use = self.record(kind, args, self.new(args, integer=integer, ball=ball))
        for other in earlier:
            alike = all_of(*(sign(a - b, ZERO) for a, b in zip(args, other.args, strict=True)))
            self.system.add(
                implies(all_of(alike, use.valid, other.valid), sign(use.value - other.value, ZERO))
            )
        return use.value

    def choice(self, branches: Sequence[tuple[Constraint, Ratio]]) -> Ratio:
        """The value of the branch whose condition holds. The conditions exclude one another."""
        live = [
            (c, value)
            for condition, value in branches
            if (c := self.system.simplified(condition)) is not False
        ]
        for condition, value in live:
            if len(live) == 1 or condition is True:
                return value
        name = self.new([value for _, value in live])
        self.needs[-1] |= self.closure(frozenset().union(*(variables_in(c) for c, _ in live)))
        self.system.add(*(implies(all_of(c, finite(value)), sign(name - value, ZERO)) for c, value in live))
        return name

    def floor(self, x: Ratio) -> Ratio:
        if self.is_integer(x):
            return x
        if x.constant is not None:
            return self.number(x.constant // 1)
        if x.den.is_constant():
            for other in self.all("floor"):
                if other.valid is True and self.is_integer(shift := x - other.args[0]):
                    return other.value + shift
        name = self.opaque("floor", x, integer=True)
        self.system.add(implies(finite(x), sign(x - name, NONNEGATIVE), sign(x - name - 1, NEGATIVE)))
        return name

    def parity(self, n: Ratio) -> Ratio:
        """``(-1)**n``, where ``n`` is whole."""
        if not self.is_integer(n):
            return 1 - 2 * (n - 2 * self.floor(n / 2))
        result = self.one
        for powers, coefficient in n.num.terms():
            if coefficient % 2:
                m = Ratio(
                    prod((self.ring.gen(v) for v, power in enumerate(powers) if power), start=self.one.num)
                )
                if m.constant is not None:
                    result = -result
                    continue
                name = self.opaque("parity", m, integer=True)
                self.system.add(
                    sign(name * name - 1, ZERO), sign(2 * m - 4 * self.floor(m / 2) - 1 + name, ZERO)
                )
                result *= name
        return result

    def pi(self) -> Ratio:
        return self.opaque("pi", ball=arb.pi)

    def log(self, u: Ratio, *, shown: bool = True) -> Ratio:
        """The logarithm, where ``u`` is positive. Elsewhere it is the sum over the factors ``f`` of ``log|f|``."""
        use = self.find("log", u)
        if use is None:
            use = self.record("log", [u], self._logarithm(u), sign(u, POSITIVE))
            self.system.add(implies(use.valid, same_sign(use.value, u - 1)))
        if shown:
            self.hidden -= use.value.variables
        known = any(value.key == u.key for _, value in self._exponentials)
        if not known and not use.value.is_zero and self.system.simplified(use.valid) is True:
            self._exponentials.append((use.value, u))
        return use.value

    def _logarithm(self, u: Ratio) -> Ratio:
        formal = exponents = self.number(0)
        for polynomial, direction in ((u.num, 1), (u.den, -1)):
            content, factors = factorisation(polynomial)
            primes = fmpz(abs(content)).factor_smooth() if content else []
            for factor, power in [*primes, *factors]:
                if (key := str(factor)) in self._exponent_of:
                    exponents += self._exponent_of[key] * (direction * int(power))
                    continue
                if (index := self._primes.setdefault(key, len(self._primes))) == self.ring.nvars():
                    raise RingFull
                formal += Ratio(self.ring.gen(index)) * (direction * int(power))
        if formal.is_zero:
            return exponents
        if relation := integer_relation(formal, [known for known, _ in self._logarithms]):
            multiple, weights = relation
            return (
                sum(
                    (value * w for (_, value), w in zip(self._logarithms, weights, strict=True)),
                    exponents * multiple,
                )
                / multiple
            )
        name = self.new([u], ball=arb.log)
        self.hidden |= name.variables
        self._logarithms.append((formal, name - exponents))
        return name

    def exp(self, x: Ratio, about: Sequence[Ratio] = ()) -> Ratio:
        """The exponential. ``about`` is the base and exponent of the power that it stands for, if any."""
        if x.is_zero:
            return self.one
        use = self.find("exp", x)
        if use is None:
            use = self.record("exp", [x], self._exponential(x, about))
            self.system.add(implies(use.valid, same_sign(use.value - 1, x)))
        return use.value

    def _exponential(self, x: Ratio, about: Sequence[Ratio]) -> Ratio:
        regular = self.knows(finite(x))
        relation = integer_relation(x, [known for known, _ in self._exponentials]) if regular else None
        word = None
        if relation and max(map(abs, [relation[0], *relation[1]])) <= _MAX_MULTIPLE:
            word = prod(
                (v**w for (_, v), w in zip(self._exponentials, relation[1], strict=True)), start=self.one
            )
            if relation[0] == 1:
                return word
        name = self.new(about, ball=pow) if about else self.new([x], ball=arb.exp)
        self.system.add(sign(name, POSITIVE))
        self.exponentials |= name.variables
        if relation and word:
            self.needs[-1] |= self.closure(word.variables)
            self.system.add(sign(name ** relation[0] - word, ZERO))
        if regular:
            self._exponentials.append((x, name))
            self._exponent_of[str(name.num)] = x
        return name

    def power(self, base: Ratio, exponent: Ratio) -> Ratio:
        """A power of a base that is known to be positive."""
        if known := self.find("power", base, exponent):
            return known.value
        self.system.add(finite(base), sign(base, POSITIVE))
        value = self.exp(exponent * self.log(base, shown=False), (base, exponent))
        use = self.record("power", [base, exponent], value)
        self.system.add(implies(use.valid, same_sign(value - 1, (base - 1) * exponent)))
        return value

    def root(self, u: Ratio, degree: int) -> Ratio:
        """A root of a number that may be zero."""
        name = self.opaque(("root", degree), u)
        real = all_of(finite(u), sign(u, NONNEGATIVE))
        self.system.add(sign(name, NONNEGATIVE), implies(real, sign(name**degree - u, ZERO)))
        return name

    def circle(self, angle: Ratio) -> tuple[Ratio, Ratio]:
        """The cosine and the sine."""
        if angle.is_zero:
            return self.one, angle
        if (cosine := self.find("cos", angle)) and (sine := self.find("sin", angle)):
            return cosine.value, sine.value
        if not self._angles:
            self._angles.append((self.pi() / 2, (self.number(0), self.one)))
        regular = self.knows(finite(angle))
        relation = integer_relation(angle, [known for known, _ in self._angles]) if regular else None
        word = None
        if relation and max(map(abs, [relation[0], *relation[1][1:]])) <= _MAX_MULTIPLE // 4:
            weights = [relation[1][0] % 4, *relation[1][1:]]
            word = self._turns([(point, w) for (_, point), w in zip(self._angles, weights, strict=True)])
            if relation[0] == 1:
                self.record("cos", [angle], word[0])
                self.record("sin", [angle], word[1])
                return word
        point = self.opaque("cos", angle, ball=arb.cos), self.opaque("sin", angle, ball=arb.sin)
        self.needs[-2] = self.needs[-1] = self.needs[-2] | self.needs[-1]
        self.system.add(sign(point[0] ** 2 + point[1] ** 2 - 1, ZERO))
        self.system.add(*(sign(1 + side * value, NONNEGATIVE) for value in point for side in (1, -1)))
        if relation and word:
            self.system.add(
                *(sign(a - b, ZERO) for a, b in zip(self._turns([(point, relation[0])]), word, strict=True))
            )
        if regular:
            self._angles.append((angle, point))
        return point

    def _turns(self, points: list[tuple[tuple[Ratio, Ratio], int]]) -> tuple[Ratio, Ratio]:
        x, y = self.one, self.number(0)
        for (c, s), count in points:
            s = s if count > 0 else -s
            for _ in range(abs(count)):
                x, y = x * c - y * s, x * s + y * c
        return x, y

    def reciprocal_gamma(self, z: Ratio) -> Ratio:
        """``1 / Gamma(z)``, which has no poles, so that its recurrence needs no guard."""
        value = z.constant
        if value is not None and value.denominator == 1 and value < 1000:
            return self.number(Fraction(1, prod(range(1, int(value))))) if value > 0 else self.number(0)
        if known := self.find("rgamma", z):
            return known.value
        earlier = self.all("rgamma")
        name = self.opaque("rgamma", z, ball=arb.rgamma)
        facts = [implies(sign(z, POSITIVE), sign(name, POSITIVE))]
        facts += [any_of(sign(z - k, NONZERO), sign(name - 1, ZERO)) for k in (1, 2)]
        if self.is_integer(z):
            facts += [any_of(sign(z, POSITIVE), sign(name, ZERO)), sign(1 - name, NONNEGATIVE)]
        for other in earlier:
            gap = (z - other.args[0]).constant
            if gap is not None and gap.denominator == 1 and abs(gap) <= _MAX_MULTIPLE:
                (low, below), above = (
                    ((other.args[0], other.value), name) if gap > 0 else ((z, name), other.value)
                )
                rising = prod((low + k for k in range(abs(int(gap)))), start=self.one)
                facts.append(sign(below - rising * above, ZERO))
                self.needs[-1] |= self.closure(other.value.variables)
        self.system.add(implies(finite(z), *facts))
        return name


def rational_ends(ball: Any, bits: int = 40) -> tuple[Fraction, Fraction]:
    """Short rationals strictly below and strictly above a finite ball."""
    if abs(ball) < 1e-121:
        return Fraction(-1, 10**120), Fraction(1, 10**120)
    ball = ball + arb(0, 1e-150)
    low, high = (
        Fraction(int(m)) * Fraction(2) ** int(e) for m, e in (ball.lower().man_exp(), ball.upper().man_exp())
    )
    size = max(abs(low), abs(high))
    magnitude = size.numerator.bit_length() - size.denominator.bit_length() if size else 0
    unit = Fraction(2) ** (magnitude - bits)
    return (low // unit - 1) * unit, (high // unit + 1) * unit
