"""The records model as a Markov chain, solved numerically from its primitives.

This is the independent check of the symbolic derivation and of the certified equilibria, so it uses no
closed form and imports nothing from them. Distributions and values come from linear systems, and
incentives from trying every one-shot deviation.

A distribution is a list over the records ``0..top``, where the last entry stands for "``top`` or more".

>>> chain = Chain("0.8", "0.02", K=2)
>>> [round(float(mu), 4) for mu in chain.steady_shares()]
[0.6471, 0.9184, 0.9855]
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import wraps
from itertools import pairwise
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

from mpmath import findroot, fsum, mp, mpf

Number = Any
"""An int, a string, a fraction or an mpmath or SymPy number. Results are ``mpf``."""

Vector = list[Number]
Matrix = list[list[Number]]

_GUARD_DIGITS = 15
_P = ParamSpec("_P")
_Model = TypeVar("_Model", "Chain", "Mixture")
_Answer = TypeVar("_Answer")


def _scoped(
    method: Callable[Concatenate[_Model, _P], _Answer],
) -> Callable[Concatenate[_Model, _P], _Answer]:
    @wraps(method)
    def run(self: _Model, /, *args: _P.args, **kwargs: _P.kwargs) -> _Answer:
        with mp.workdps(self.digits + _GUARD_DIGITS):
            return method(self, *args, **kwargs)

    return run


def _real(value: Number) -> Number:
    if hasattr(value, "denominator"):
        return mpf(int(value.numerator)) / int(value.denominator)
    return mpf(repr(value) if isinstance(value, float) else value)


def _resolvent(discount: Number, matrix: Matrix, source: Vector) -> Vector:
    """Solve ``x = source + discount * matrix @ x``.

    The system is diagonally dominant, so elimination needs no pivoting. Skipping the zeros makes it many
    times faster than mpmath's dense solver.
    """
    size = len(source)
    rows = [{j: -discount * entry for j, entry in enumerate(row) if entry} for row in matrix]
    x = list(source)
    for i, row in enumerate(rows):
        row[i] = row.get(i, 0) + 1
        for j in range(i):
            if j in row:
                factor = row.pop(j) / rows[j][j]
                x[i] -= factor * x[j]
                for column, entry in rows[j].items():
                    if column != j:
                        row[column] = row.get(column, 0) - factor * entry
    for i in reversed(range(size)):
        x[i] = (x[i] - sum(entry * x[j] for j, entry in rows[i].items() if j != i)) / rows[i][i]
    return x


class Deviation(NamedTuple):
    """What a player gains by taking the other action once, in units of one period's payoff."""

    record: int
    partner: int
    """The partner's record; in a larger group, the worst of the partners' records."""
    prescribed: str
    gain: Number


@dataclass(frozen=True)
class Chain:
    """A population that plays GrimK in groups of ``n``.

    ``reward`` is the payoff when all cooperate, and ``g`` and ``l`` are the gains from defecting when all
    the others cooperate and when none does. ``defect_noise`` is the chance that a D leaves the record
    unchanged. A method that takes ``mu`` treats it as the share of cooperators that a player meets, whether
    or not that is a steady state.
    """

    gamma: Number
    epsilon: Number
    K: int
    g: Number = 0
    l: Number = 0
    n: int = 2
    reward: Number = 1
    defect_noise: Number = 0
    digits: int = 60
    extra_records: int = 0
    """How many records above K to keep apart."""

    def __post_init__(self) -> None:
        with mp.workdps(self.digits + _GUARD_DIGITS):
            for name in ("gamma", "epsilon", "g", "l", "reward", "defect_noise"):
                object.__setattr__(self, name, _real(getattr(self, name)))

    @property
    def top(self) -> int:
        return self.K + self.extra_records

    def action(self, record: int, partner: int) -> str:
        return "C" if max(record, partner) < self.K else "D"

    @_scoped
    def payoff(self, own: str, others: str) -> Number:
        """The stage payoff when all the others take the same action."""
        return {"CC": self.reward, "DC": self.reward + self.g, "CD": -self.l, "DD": mpf(0)}[own + others]

    def _moves(self, record: int, action: str) -> tuple[tuple[int, Number], ...]:
        stays = 1 - self.epsilon if action == "C" else self.defect_noise
        rises = self.epsilon if action == "C" else 1 - self.defect_noise
        return (record, stays), (min(record + 1, self.top), rises)

    def _meetings(self, mu: Number) -> tuple[tuple[int, Number], ...]:
        """A stand-in for the worst partner's record, good or bad, with its chance."""
        all_good = _real(mu) ** (self.n - 1)
        return (0, all_good), (self.top, 1 - all_good)

    @_scoped
    def transition_matrix(self, mu: Number) -> Matrix:
        """Entry ``[j][k]`` is the chance that a survivor moves from record j to record k."""
        meetings = self._meetings(mu)
        matrix: Matrix = [[0] * (self.top + 1) for _ in range(self.top + 1)]
        for record, row in enumerate(matrix):
            for partner, chance in meetings:
                for successor, move in self._moves(record, self.action(record, partner)):
                    row[successor] += chance * move
        return matrix

    @_scoped
    def distribution(self, mu: Number) -> Vector:
        """The stationary distribution of records."""
        inflows = [list(column) for column in zip(*self.transition_matrix(mu), strict=True)]
        return _resolvent(self.gamma, inflows, [1 - self.gamma] + [mpf(0)] * self.top)

    @_scoped
    def cooperator_share(self, distribution: Sequence[Number]) -> Number:
        return fsum(map(_real, distribution[: self.K]))

    @_scoped
    def excess(self, mu: Number) -> Number:
        """The share of cooperators that ``mu`` leads to, less ``mu``. It is 0 at a steady state."""
        return self.cooperator_share(self.distribution(mu)) - _real(mu)

    @_scoped
    def steady_share(self, low: Number = 0, high: Number = 1) -> Number:
        """A steady state's share of cooperators, between two shares where the excess changes sign."""
        ends = [(end, self.excess(end)) for end in (_real(low), _real(high))]
        (a, at_a), (b, at_b) = sorted(ends, key=lambda end: -abs(end[1]))
        if at_a * at_b > 0:
            raise ValueError(f"the excess has one sign at {low} and at {high}")
        # The Pegasus method keeps its bracket, which mpmath's findroot does not promise near an end.
        while at_b and abs(b - a) > mpf(10) ** -(self.digits + 5) * abs(b):
            c = b - at_b * (b - a) / (at_b - at_a)
            if c == b:
                break
            at_c = self.excess(c)
            a, at_a = (b, at_b) if at_b * at_c < 0 else (a, at_a * at_b / (at_b + at_c))
            b, at_b = c, at_c
        return b

    @_scoped
    def steady_shares(self, grid: int = 32) -> Vector:
        """The steady states that a grid separates, ascending. Two that lie in one cell are missed."""
        if self.K == 0:
            return [mpf(0)]
        points = [1 - (1 - mpf(i) / grid) ** 2 for i in range(grid)]
        # The excess at 1 is negative, but rounding can hide that.
        above = [self.excess(point) > 0 for point in points] + [False]
        cells = zip(pairwise([*points, mpf(1)]), pairwise(above), strict=True)
        return [
            high if high == 1 and self.excess(high) >= 0 else self.steady_share(low, high)
            for (low, high), (left, right) in cells
            if left != right
        ]

    @_scoped
    def update(self, distribution: Sequence[Number], mu: Number | None = None) -> Vector:
        """Next period's distribution. A longer list keeps more records apart."""
        shares = [_real(share) for share in distribution]
        if len(shares) <= self.K:
            raise ValueError(f"a distribution needs at least K + 1 = {self.K + 1} entries")
        chain = self.keeping(len(shares) - 1)
        matrix = chain.transition_matrix(self.cooperator_share(shares) if mu is None else mu)
        survivors = [
            self.gamma * fsum(share * move for share, move in zip(shares, column, strict=True) if move)
            for column in zip(*matrix, strict=True)
        ]
        return [survivors[0] + 1 - self.gamma, *survivors[1:]]

    def keeping(self, top: int, K: int | None = None) -> "Chain":
        """The same primitives, with records kept apart up to ``top``, and perhaps another strategy."""
        K = self.K if K is None else K
        return Chain(**{**vars(self), "K": K, "extra_records": top - K})

    @_scoped
    def values(self, mu: Number) -> Vector:
        """The continuation payoff at each record, in per-period terms, from the Bellman equations."""
        meetings = self._meetings(mu)
        flows = [
            fsum(
                chance * self.payoff(self.action(record, partner), self.action(partner, record))
                for partner, chance in meetings
            )
            for record in range(self.top + 1)
        ]
        return self._discounted(flows, mu)

    def _discounted(self, flows: Vector, mu: Number) -> Vector:
        return _resolvent(self.gamma, self.transition_matrix(mu), [(1 - self.gamma) * flow for flow in flows])

    def _deviation(self, values: Vector, record: int, partner: int, others: dict[str, Number]) -> Deviation:
        worth = {}
        for own in "CD":
            today = fsum(chance * self.payoff(own, other) for other, chance in others.items())
            later = fsum(chance * values[successor] for successor, chance in self._moves(record, own))
            worth[own] = today + self.gamma / (1 - self.gamma) * later
        prescribed = self.action(record, partner)
        other = "D" if prescribed == "C" else "C"
        return Deviation(record, partner, prescribed, worth[other] - worth[prescribed])

    @_scoped
    def deviations(self, mu: Number) -> list[Deviation]:
        """Every one-shot deviation, against good partners (``partner`` 0) and against a bad one."""
        values = self.values(mu)
        return [
            self._deviation(values, record, partner, {self.action(partner, record): 1})
            for record in range(self.top + 1)
            for partner in sorted({0, self.top})
        ]

    def is_strict_equilibrium(self, mu: Number) -> bool:
        return all(deviation.gain < 0 for deviation in self.deviations(mu))


class Populations(NamedTuple):
    """One distribution of records for each strategy. Each sums to 1."""

    resident: Vector
    mutant: Vector


class Mixture:
    """A population in which a share ``delta`` plays GrimK', and the rest the chain's own GrimK."""

    def __init__(self, chain: Chain, mutant_K: int, delta: Number) -> None:
        top = max(chain.K, mutant_K) + chain.extra_records
        self.digits = chain.digits
        self.chains = chain.keeping(top), chain.keeping(top, mutant_K)
        with mp.workdps(self.digits + _GUARD_DIGITS):
            self.weights = 1 - _real(delta), _real(delta)

    @_scoped
    def share_below(self, state: Populations, record: int) -> Number:
        """The share of the whole population whose record is below this one."""
        parts = zip(self.weights, state, strict=True)
        return fsum(weight * fsum(map(_real, shares[:record])) for weight, shares in parts)

    @_scoped
    def distributions(self, below_K: Number, below_mutant_K: Number) -> Populations:
        """The stationary distributions, when these shares of partners lie below the two thresholds."""
        resident, mutant = self.chains
        return Populations(resident.distribution(below_K), mutant.distribution(below_mutant_K))

    @_scoped
    def steady_state(self, near: Number) -> Populations:
        """The steady state that Newton's method reaches from a resident share of cooperators."""

        def excess(*shares: Number) -> Vector:
            state = self.distributions(*shares)
            return [self.share_below(state, c.K) - s for c, s in zip(self.chains, shares, strict=True)]

        resident, mutant = self.chains
        start = _real(near), mutant.cooperator_share(resident.distribution(near))
        return self.distributions(*findroot(excess, start, tol=mpf(10) ** (-2 * self.digits), maxsteps=50))

    @_scoped
    def update(self, state: Populations) -> Populations:
        """Next period's distributions, when each strategy's newborns replace its own dead."""
        parts = zip(self.chains, state, strict=True)
        return Populations(*(c.update(shares, self.share_below(state, c.K)) for c, shares in parts))

    def _partners(self, state: Populations, record: int) -> Iterator[tuple[int, str, Number]]:
        """Each kind of partner: their record, what they play against this record, and their share."""
        if self.chains[0].n != 2:
            raise ValueError("payoffs in a mixed population are defined only for n = 2")
        for chain, weight, shares in zip(self.chains, self.weights, state, strict=True):
            for partner, share in enumerate(shares):
                yield partner, chain.action(partner, record), weight * _real(share)

    def _flows(self, state: Populations, chain: Chain) -> Vector:
        return [
            fsum(
                share * chain.payoff(chain.action(record, partner), other)
                for partner, other, share in self._partners(state, record)
            )
            for record in range(chain.top + 1)
        ]

    @_scoped
    def average_payoffs(self, state: Populations) -> tuple[Number, ...]:
        """This period's average payoff of the residents and of the mutants."""
        return tuple(
            fsum(_real(share) * flow for share, flow in zip(shares, self._flows(state, chain), strict=True))
            for chain, shares in zip(self.chains, state, strict=True)
        )

    @_scoped
    def values(self, state: Populations) -> Vector:
        """A resident's continuation payoff at each record."""
        resident = self.chains[0]
        return resident._discounted(self._flows(state, resident), self.share_below(state, resident.K))

    @_scoped
    def deviations(self, state: Populations) -> list[Deviation]:
        """Every one-shot deviation of a resident, who sees the partner's record but not their strategy."""
        resident, values = self.chains[0], self.values(state)
        found = []
        for record in range(resident.top + 1):
            plays = [{"C": mpf(0), "D": mpf(0)} for _ in range(resident.top + 1)]
            for partner, other, share in self._partners(state, record):
                plays[partner][other] += share
            for partner, shares in enumerate(plays):
                beliefs = {other: share / fsum(shares.values()) for other, share in shares.items()}
                found.append(resident._deviation(values, record, partner, beliefs))
        return found
