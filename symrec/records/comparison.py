"""The derived formulas against the numeric model, which solves the Markov chain and knows no closed form."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from flint import fmpq
from mpmath import mp, mpf
from sympy import Expr, Rational, S, Symbol

from symrec.errors import InputError, SoundnessError
from symrec.records.catalogue import working
from symrec.records.numeric.chain import Chain, Mixture
from symrec.records.primitives import Primitives
from symrec.records.symbols import MUTANT_SHARES, K, K_mutant, delta, epsilon, g, gamma, k, l, mu
from symrec.solvers.balls import Point

DIGITS = 50
"""How many digits must agree."""
_WORKING_DIGITS = 220
# Numeric limits and derivatives are taken at this distance, which leaves an error far below the digits asked for.
_TINY = Rational(1, 10**70)


@dataclass(frozen=True)
class _Point:
    model: Primitives
    values: dict[Symbol, Expr]

    def moved(self, changes: dict[Symbol, Any]) -> "_Point":
        return replace(self, values=self.values | changes)

    def __getitem__(self, term: Expr) -> Any:
        """A derived formula, evaluated exactly or in ball arithmetic."""
        value = self._exact.number(term)
        if isinstance(value, fmpq):
            return mpf(int(value.p)) / int(value.q)
        return mp.ldexp(*map(int, value.mid().man_exp()))

    @cached_property
    def _exact(self) -> Point:
        point = Point({x: Rational(str(v)) if isinstance(v, mpf) else S(v) for x, v in self.values.items()})
        point.sharpen(8 * _WORKING_DIGITS)
        return point

    @cached_property
    def chain(self) -> Chain:
        model, v = self.model, self.values
        n, reward, noise = (x.xreplace(v) for x in (model.n, model.reward, model.defect_noise))
        return Chain(
            v[gamma], v[epsilon], int(v[K]), v[g], v[l], int(n), reward, noise, digits=_WORKING_DIGITS
        )

    @cached_property
    def steady(self) -> "_Point":
        return self.moved({mu: self.chain.steady_share()})

    def ratio(self, shift: Any = 0) -> Any:
        shares = self.moved({K: 2}).chain.distribution(self[mu] + shift)
        return shares[1] / shares[0]

    def stake(self, record: int) -> Any:
        """The future cost of a D, from the gain of a brute-force deviation."""
        gain = next(
            d.gain for d in self.chain.deviations(self[mu]) if (d.record, d.prescribed) == (record, "C")
        )
        return self[g] - gain

    def d(self) -> Any:
        share, h = self[mu], self[_TINY]
        low, high = (mp.log(1 - share - x) / mp.log(self.ratio(x)) for x in (-h, h))
        return -(high - low) / (2 * h) * (1 - share) * mp.log(self.ratio())

    def in_the_limit(self) -> "_Point":
        return self.moved({gamma: 1 - _TINY, epsilon: _TINY, K: 1})


Pairs = Iterator[tuple[Any, Any]]


def _beta(x: _Point, expr: Any) -> Pairs:
    yield x[expr], x.ratio()


def _share(x: _Point, expr: Any) -> Pairs:
    for record, share in enumerate(x.chain.distribution(x[mu])[: x.values[K]]):
        yield x.moved({k: record})[expr], share


def _value(x: _Point, expr: Any) -> Pairs:
    for record, value in enumerate(x.chain.values(x[mu])):
        yield x.moved({k: record})[expr], value


def _feasibility(x: _Point, expr: Any) -> Pairs:
    yield x.steady[expr.rhs], x.steady[expr.lhs]


def _cooperation(x: _Point, expr: Any) -> Pairs:
    yield x.steady[expr.gts], x.steady.stake(0)


def _defection(x: _Point, expr: Any) -> Pairs:
    """At the bound, the last good record is indifferent."""
    yield x[l], x.moved({mu: x[expr.gts ** (1 / (x.model.n - 1))]}).stake(x.values[K] - 1)


def _tolerance(x: _Point, expr: Any) -> Pairs:
    yield x.steady[expr], x.values[K]


def _d(x: _Point, expr: Any) -> Pairs:
    yield x[expr.args[0].expr], x.d()


def _d_at_one(x: _Point, expr: Any) -> Pairs:
    yield x[expr], x.moved({gamma: 1 - _TINY}).d()


def _d_zero(x: _Point, expr: Any) -> Pairs:
    yield 0, x.in_the_limit().moved({mu: x[expr]}).d()


def _stability(x: _Point, expr: Any) -> Pairs:
    h = x[_TINY]
    yield x[expr.lts], 1 + (x.chain.excess(x[mu] + h) - x.chain.excess(x[mu] - h)) / (2 * h)


def _limit_share(x: _Point, expr: Any) -> Pairs:
    """At the limit share the last good record is indifferent. Record 0's stake is less by the defectors' share."""
    share, condition = expr.args[0]
    limit = x.in_the_limit().moved({mu: x[share]})
    yield x[l], limit.stake(0)
    yield x[condition.gts], limit.stake(0) * (1 - limit[mu]) / limit.ratio()


def _mutants(offset: int) -> Callable[[_Point, Any], Pairs]:
    def pairs(x: _Point, expr: Any) -> Pairs:
        x = x.moved({K_mutant: x.values[K] + offset, delta: Rational(1, 7)})
        mixture, thresholds = (
            Mixture(x.chain, x.values[K_mutant], x.values[delta]),
            (x.values[K], x.values[K_mutant]),
        )
        x = x.moved(
            dict(zip(MUTANT_SHARES, (x.values[mu] * Rational(i, 5) for i in (4, 2, 3, 1)), strict=True))
        )
        met = [
            x[(1 - delta) * own + delta * other]
            for own, other in zip(MUTANT_SHARES[:2], MUTANT_SHARES[2:], strict=True)
        ]
        shares = [sum(population[:top]) for population in mixture.distributions(*met) for top in thresholds]
        yield from zip((x[side] for side in expr), shares, strict=True)

    return pairs


COMPARED: dict[str, Callable[[_Point, Any], Pairs]] = {
    "beta": _beta,
    "share": _share,
    "feasibility": _feasibility,
    "value": _value,
    "cooperation-constraint": _cooperation,
    "defection-constraint": _defection,
    "k-tilde": _tolerance,
    "d": _d,
    "d-at-one": _d_at_one,
    "d-zero": _d_zero,
    "stability": _stability,
    "limit-share": _limit_share,
    "mutant-shares": _mutants(-1),
    "mutant-shares-lenient": _mutants(2),
}


def _points(model: Primitives) -> Iterator[_Point]:
    """Two seeded points, and two near the corners of the domain."""
    draw = random.Random(0)

    def fraction() -> Rational:
        return Rational(draw.randint(1, 99), 100)

    edge = Rational(1, 10**6)
    for survival, noise, share, tolerance in (
        (fraction(), fraction(), fraction(), 2),
        (fraction(), fraction(), fraction(), 5),
        (1 - edge, edge, 1 - edge, 3),
        (edge, 1 - edge, edge, 1),
    ):
        values = {gamma: survival, epsilon: noise, mu: share, K: tolerance, g: fraction(), l: 3 * fraction()}
        free = (
            model.n.free_symbols | model.reward.free_symbols | model.defect_noise.free_symbols
        ) - values.keys()
        values |= {
            x: Rational(draw.randint(2, 5)) if x.is_integer else fraction() for x in sorted(free, key=str)
        }
        # Keep a C likelier than a D to leave the record as it is.
        values[epsilon] = noise * (1 - model.defect_noise.xreplace(values))
        yield _Point(model, values)


def compare(name: str, model: Primitives) -> int:
    """How many values were compared. They all agreed, or this raises."""
    if name not in COMPARED:
        raise InputError(f"the numeric model has no counterpart of {name!r}. It has: {', '.join(COMPARED)}")
    expr, count = working(name, model).expr, 0
    with mp.workdps(_WORKING_DIGITS):
        for point in _points(model):
            for derived, numeric in COMPARED[name](point, expr):
                if not abs(derived - numeric) <= mpf(10) ** -DIGITS * max(1, abs(numeric)):
                    raise SoundnessError(
                        f"{name} is {mp.nstr(derived)} as derived and {mp.nstr(numeric)} numerically"
                    )
                count += 1
    return count
