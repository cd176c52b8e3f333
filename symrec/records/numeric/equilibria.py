"""Steady states and equilibria as the user sees them."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, Literal

from symrec.records.numeric.certified import Certified
from symrec.records.numeric.feasibility import Feasibility, Root, Stability
from symrec.records.numeric.incentives import Constraint, Incentives
from symrec.records.numeric.parameters import Game, Population
from symrec.records.numeric.zeros import UndecidedError

Equilibrium = Literal["strict", "weak", "no", "undecided"]


@dataclass(frozen=True, repr=False)
class SteadyState:
    """A steady state of GrimK. The fields about incentives are None if no game was given."""

    population: Population
    game: Game | None
    K: int
    mu: Certified
    """The share of cooperators."""
    one_minus_mu: Certified
    stability: Stability
    """A double root is ``semistable``: it attracts from one side only."""
    multiplicity: int
    equilibrium: Equilibrium | None
    """``weak`` if a constraint holds with equality, and neither fails."""
    cooperation_slack: Certified | None
    """What record 0 loses by defecting on cooperators. None if that is undecided, or if K = 0."""
    defection_slack: Certified | None
    """What record K - 1 loses by cooperating with defectors. None if that is undecided."""
    _root: Root | None = field(compare=False)
    _digits: int = field(compare=False)

    @property
    def stable(self) -> bool:
        return self.stability == "stable"

    @property
    def strict(self) -> bool | None:
        """Whether this is a strict equilibrium, or None if that is undecided or no game was given."""
        return None if self.equilibrium in (None, "undecided") else self.equilibrium == "strict"

    @cached_property
    def spectral_radius(self) -> Certified:
        """That of the update map on the K good records: in the long run, a gap shrinks or grows by it."""
        if self._root is None:
            return Certified.of(Fraction(0), self._digits)
        return Certified(self._root.spectral_radius, self._digits, self.stable and self.multiplicity == 1)

    @property
    def fraction(self) -> Fraction | None:
        """``mu`` exactly, if it is a fraction whose denominator has at most 30 digits."""
        return Fraction(0) if self._root is None else self._root.fraction

    def _summary(self) -> dict[str, object]:
        shown = {"K": self.K, "mu": self.mu, "one_minus_mu": self.one_minus_mu, "stable": self.stable}
        if self.mu < 0.9999:
            del shown["one_minus_mu"]
        return shown | ({"equilibrium": self.equilibrium} if self.equilibrium else {})

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{k}={v!r}' for k, v in self._summary().items())})"

    def _repr_html_(self) -> str:
        from symrec.report.numbers import states_table

        return states_table([self]).html()


@dataclass(frozen=True, repr=False)
class BestEquilibrium(SteadyState):
    """The strict equilibrium with the most cooperators, over all K."""

    upper_bound: Certified
    """The paper's bound: the supremum of the shares that meet both constraints, steady states or not."""

    def _summary(self) -> dict[str, object]:
        shown = super()._summary() | {"upper_bound": self.upper_bound}
        del shown["equilibrium"]
        return shown

    def _repr_html_(self) -> str:
        from symrec.report.numbers import best_table

        return best_table(self).html()


class SteadyStates(list[SteadyState]):
    """All steady states of one GrimK, ascending."""

    def _repr_html_(self) -> str:
        from symrec.report.numbers import states_table

        return states_table(self).html()


def _slack(constraint: Constraint, root: Root, digits: int) -> Certified | None:
    try:
        binds = root.zero.sign_of(constraint.numerator) == 0
    except UndecidedError:
        return None
    return (
        Certified.of(Fraction(0), digits) if binds else Certified(partial(constraint.enclose, root), digits)
    )


def _judge(*slacks: Certified | None) -> Equilibrium:
    known = [slack for slack in slacks if slack is not None]
    if any(slack < 0 for slack in known):
        return "no"
    if len(known) < len(slacks):
        return "undecided"
    return "strict" if all(known) else "weak"


def _always_defect(population: Population, game: Game | None, digits: int) -> SteadyState:
    mu, rest = (Certified.of(Fraction(share), digits) for share in (0, 1))
    slack = Certified.of(game.l, digits) if game else None
    verdict: Equilibrium | None = "strict" if game else None
    return SteadyState(population, game, 0, mu, rest, "stable", 1, verdict, None, slack, None, digits)


def _describe(root: Root, game: Game | None, digits: int) -> SteadyState:
    population = root.feasibility.population
    cooperation = defection = None
    if game:
        incentives = Incentives(population, game)
        cooperation = _slack(incentives.cooperation, root, digits)
        defection = _slack(incentives.defection, root, digits)
    return SteadyState(
        population=population,
        game=game,
        K=root.feasibility.K,
        mu=Certified(root.mu, digits, below_one=True),
        one_minus_mu=Certified(root.one_minus_mu, digits, below_one=True),
        stability=root.stability,
        multiplicity=root.multiplicity,
        equilibrium=_judge(cooperation, defection) if game else None,
        cooperation_slack=cooperation,
        defection_slack=defection,
        _root=root,
        _digits=digits,
    )


def steady_states(population: Population, K: int, game: Game | None, digits: int) -> SteadyStates:
    if K == 0:
        return SteadyStates([_always_defect(population, game, digits)])
    roots = Feasibility(population, K).roots()
    while True:
        states = SteadyStates(_describe(root, game, digits) for root in roots)
        printed = [(str(state.mu), str(state.one_minus_mu)) for state in states]
        if all(lower != higher for lower, higher in pairwise(printed)):
            return states
        # Two steady states that printed alike would be taken for one.
        digits *= 2


def best_equilibrium(population: Population, game: Game, digits: int) -> BestEquilibrium:
    incentives = Incentives(population, game)
    root = incentives.best()
    state = _always_defect(population, game, digits) if root is None else _describe(root, game, digits)
    fields: dict[str, Any] = vars(state)
    return BestEquilibrium(**fields, upper_bound=Certified(incentives.upper_bound, digits, below_one=True))
