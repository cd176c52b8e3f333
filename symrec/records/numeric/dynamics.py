"""The dynamics of records, alone or while GrimK' mutants invade.

One code path serves floats and Arb balls: a distribution is a NumPy array of either. Its last entry holds
every record that all players count as bad.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from symrec.records.numeric.feasibility import Root
from symrec.records.numeric.parameters import Population
from symrec.records.numeric.polynomials import rational
from symrec.records.numeric.zeros import MAX_BITS, UndecidedError

Real = Any
"""A float or an Arb ball."""

Start = Root | tuple[Fraction, ...] | None
"""A steady state, or the shares at records 0, 1, 2 and so on. None is the steady state of Grim0."""

Progress = Callable[[int, int], None]

FITNESS_RULES = ("payoff", "clipped", "shifted", "exponential")


@dataclass(frozen=True)
class Invasion:
    K: int
    share: Fraction
    start: Start
    g: Fraction
    l: Fraction
    fitness: str
    selection: Fraction


@dataclass(frozen=True)
class Scenario:
    population: Population
    K: int
    start: Start
    reward: Fraction
    invasion: Invasion | None = None

    @property
    def top(self) -> int:
        return max(self.K, self.invasion.K if self.invasion else 0)


@dataclass(frozen=True, repr=False)
class Simulation:
    """The path of a population. ``simulation["cooperators"]`` is a column, with an entry for each ``t``."""

    scenario: Scenario
    t: list[int] = field(default_factory=list)
    columns: Mapping[str, list[Real]] = field(default_factory=dict)
    distribution: Sequence[Real] = ()
    """The whole population's records in the last period. The last entry is that record or worse."""
    stopped_at: int | None = None
    """The period for which the birth rule gave no valid births, if there was one."""
    stopped: str | None = None
    """Why the run ended early, in words."""

    def __getitem__(self, column: str) -> list[Real]:
        return self.t if column == "t" else self.columns[column]

    def __repr__(self) -> str:
        last = ", ".join(f"{name}={float(values[-1]):.6g}" for name, values in self.columns.items())
        return f"Simulation(t={self.t[-1]}, {last}{f', stopped={self.stopped!r}' if self.stopped else ''})"

    def _repr_html_(self) -> str:
        from symrec.report.numbers import simulation_table

        return simulation_table(self, rows=11).html()


class _BirthRuleError(Exception):
    """The paper's rule gives no valid births."""


class _Dynamics:
    """A scenario in one kind of arithmetic."""

    def __init__(self, scenario: Scenario, balls: bool) -> None:
        self.scenario, self.balls = scenario, balls
        population = scenario.population
        self.gamma, self.deaths = self.real(population.gamma), self.real(1 - population.gamma)
        self.fidelity = self.real(1 - population.epsilon)

    def real(self, number: Fraction | int) -> Real:
        return arb(rational(Fraction(number))) if self.balls else float(number)

    def is_positive(self, value: Real) -> bool:
        if not (value > 0 or value <= 0):
            raise UndecidedError("undecided: a payoff in this run is too close to 0 to tell its sign")
        return bool(value > 0)

    def initial(self, start: Start) -> NDArray[Any]:
        top, K = self.scenario.top, self.scenario.K
        if not isinstance(start, tuple):
            rest = beta = arb(1)
            if start:
                rest = start.one_minus_mu(ctx.prec)
                beta = start.zero.enclose(lambda share: (-start.feasibility.decay(share)).exp(), ctx.prec)
            if not self.balls:
                rest, beta = float(rest), float(beta)
            # A bad record rises every period, so only survival thins the tail.
            tail = [beta**k for k in range(K)] + [rest * self.gamma**k for k in range(top - K + 1)]
            return np.array([*(-np.diff(tail)), tail[-1]])
        shares = np.full(top + 1, self.real(0))
        for record, share in enumerate(start):
            if share:
                shares[min(record, top)] += self.real(share)
        return shares

    def below(self, shares: NDArray[Any], record: int) -> Real:
        return shares[:record].sum() if record else self.real(0)

    def advance(self, shares: NDArray[Any], K: int, good: Real, newborn: Real) -> NDArray[Any]:
        """One period for players of GrimK, who meet a share ``good`` of records below K."""
        stays = self.fidelity * good ** (self.scenario.population.n - 1)
        moved = np.full_like(shares, self.real(0))
        moved[:K] = shares[:K] * stays
        moved[1 : K + 1] += shares[:K] * (1 - stays)
        moved[K + 1 :] += shares[K:-1]
        moved[-1] += shares[-1]
        moved *= 1 - newborn
        moved[0] += newborn
        return moved

    def alone(self) -> Iterator[tuple[dict[str, Real], NDArray[Any]]]:
        K, n, reward = self.scenario.K, self.scenario.population.n, self.real(self.scenario.reward)
        shares = self.initial(self.scenario.start)
        while True:
            good = self.below(shares, K)
            yield {"cooperators": good, "payoff": reward * good**n}, shares
            shares = self.advance(shares, K, good, self.deaths)

    def fitnesses(self, payoffs: list[Real], invasion: Invasion) -> list[Real]:
        if invasion.fitness == "exponential":
            # Relative to the better payoff, so that strong selection cannot overflow.
            best = max(payoffs, key=float)
            powers = [self.real(invasion.selection) * (payoff - best) for payoff in payoffs]
            return [power.exp() if self.balls else math.exp(power) for power in powers]
        if invasion.fitness == "shifted":
            return [payoff + self.real(invasion.l) for payoff in payoffs]
        if invasion.fitness == "clipped":
            return [payoff if self.is_positive(payoff) else self.real(0) for payoff in payoffs]
        for K, payoff in zip((self.scenario.K, invasion.K), payoffs, strict=True):
            if self.is_positive(-payoff):
                raise _BirthRuleError(f"gives negative births: Grim{K} earned {float(payoff):.6g} on average")
        if not any(map(self.is_positive, payoffs)):
            raise _BirthRuleError("is undefined: both strategies earned 0")
        return payoffs

    def invaded(self, invasion: Invasion) -> Iterator[tuple[dict[str, Real], NDArray[Any]]]:
        # Each strategy keeps its own distribution beside its weight, so a dying one never underflows to 0/0.
        tolerances = self.scenario.K, invasion.K
        weights = [self.real(1 - invasion.share), self.real(invasion.share)]
        shares = [self.initial(self.scenario.start), self.initial(invasion.start)]
        harsh, lenient = (0, 1) if tolerances[0] < tolerances[1] else (1, 0)
        reward, g, l = self.real(self.scenario.reward), self.real(invasion.g), self.real(invasion.l)
        while True:
            # Records good for both strategies, and those good for the lenient one only.
            clean = [self.below(each, tolerances[harsh]) for each in shares]
            stained = [each[tolerances[harsh] : tolerances[lenient]].sum() for each in shares]
            passable = [clean[i] + stained[i] for i in (0, 1)]
            exploited = stained[0] * passable[1] + clean[0] * stained[1]
            own = [clean[i] if i == harsh else passable[i] for i in (0, 1)]
            payoffs = [
                reward * (weights[i] * own[i] * own[i] + weights[1 - i] * clean[0] * clean[1])
                + weights[1 - i] * exploited * (reward + g if i == harsh else -l)
                for i in (0, 1)
            ]
            good = [
                weights[0] * below[0] + weights[1] * below[1]
                for below in ((clean, passable) if harsh == 0 else (passable, clean))
            ]
            row = {
                "cooperators": good[0],
                "resident_cooperators": weights[0] * own[0],
                "mutant_share": weights[1],
                "resident_payoff": payoffs[0],
                "mutant_payoff": payoffs[1],
            }
            yield row, shares[0] * weights[0] + shares[1] * weights[1]
            fitness = self.fitnesses(payoffs, invasion)
            mean = weights[0] * fitness[0] + weights[1] * fitness[1]
            if not self.is_positive(mean):
                fitness, mean = [self.real(1)] * 2, self.real(1)
            for i in (0, 1):
                growth = self.gamma * mean + self.deaths * fitness[i]
                shares[i] = self.advance(shares[i], tolerances[i], good[i], self.deaths * fitness[i] / growth)
                weights[i] = weights[i] * growth / mean

    def run(self, periods: int, every: int, progress: Progress | None) -> Simulation:
        invasion = self.scenario.invasion
        states = self.invaded(invasion) if invasion else self.alone()
        rows: dict[int, dict[str, Real]] = {}
        result = Simulation(self.scenario)
        row, shares = next(states)
        t, stride = 0, max(1, periods // 1000)
        while t < periods:
            if t % every == 0:
                rows[t] = row
            try:
                row, shares = next(states)
            except _BirthRuleError as error:
                reason = f"for period {t + 1} the paper's birth rule {error} in period {t}"
                result = replace(result, stopped_at=t + 1, stopped=reason)
                break
            t += 1
            if progress and (t % stride == 0 or t == periods):
                progress(t, periods)
        rows[t] = row
        plain = arb if self.balls else float
        columns = {name: [plain(each[name]) for each in rows.values()] for name in row}
        return replace(result, t=list(rows), columns=columns, distribution=[plain(share) for share in shares])


def simulate(
    scenario: Scenario, periods: int, every: int, digits: int | None, progress: Progress | None
) -> Simulation:
    """Run in floats or, given ``digits``, in balls whose radii are all below ``10**-digits``."""
    if digits is None:
        with ctx.workprec(64):
            return _Dynamics(scenario, balls=False).run(periods, every, progress)
    # Balls widen by a bit or two each period, even where the dynamics contract.
    bits = 4 * digits + 2 * periods + 64
    for attempt in (bits, 2 * bits, 4 * bits, 16 * bits):
        if attempt > 8 * MAX_BITS:
            break
        with ctx.workprec(attempt):
            try:
                result = _Dynamics(scenario, balls=True).run(periods, every, progress)
            except UndecidedError:
                continue
            limit = arb(10) ** -digits
            if all(ball.rad() < limit for ball in chain(result.distribution, *result.columns.values())):
                return result
    raise UndecidedError(
        f"undecided: cannot certify this run to {digits} digits; it is too long, or a payoff is too near 0"
    )
