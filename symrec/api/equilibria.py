"""Certified steady states and equilibria of the records model, and its dynamics.

A parameter may be a string, a fraction, an int or a float, and ``0.9`` means nine tenths. A game is given as
``g`` and ``l``, as ``payoffs=(T, R, P, S)``, or as ``donation=(b, c)``. In groups of ``n``, ``reward`` is the
payoff when all cooperate, and g and l are the gains from defecting when all others cooperate and when none
does.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from symrec.errors import InputError
from symrec.records.numeric import equilibria
from symrec.records.numeric.equilibria import BestEquilibrium, SteadyStates
from symrec.records.numeric.parameters import MAX_DIGITS, Game, Number, Population, whole

if TYPE_CHECKING:
    from symrec.records.numeric.dynamics import Simulation

Numbers = Sequence[Number] | str


def steady_states(
    gamma: Number,
    epsilon: Number,
    K: Number,
    *,
    g: Number | None = None,
    l: Number | None = None,
    payoffs: Numbers | None = None,
    donation: Numbers | None = None,
    n: Number = 2,
    reward: Number = 1,
    digits: int = 15,
) -> SteadyStates:
    """Every steady state of GrimK, ascending. With a game, each says whether it is an equilibrium.

    >>> [(state.mu, state.stable) for state in steady_states(0.8, 0.02, 2, digits=6)]
    [(0.647111, True), (0.918367, False), (0.985542, True)]
    """
    population = Population.read(gamma, epsilon, n)
    game = Game.read(g, l, payoffs, donation, reward, population.n)
    return equilibria.steady_states(
        population, whole("K", K, 0), game, whole("digits", digits, 1, MAX_DIGITS)
    )


def best_equilibrium(
    gamma: Number,
    epsilon: Number,
    g: Number | None = None,
    l: Number | None = None,
    *,
    payoffs: Numbers | None = None,
    donation: Numbers | None = None,
    n: Number = 2,
    reward: Number = 1,
    digits: int = 15,
) -> BestEquilibrium:
    """The strict GrimK equilibrium with the most cooperators. K and mu are 0 if nobody can cooperate.

    >>> best_equilibrium(0.99, 0.01, 0.5, 2.5, digits=6)
    BestEquilibrium(K=37, mu=0.711356, stable=False, upper_bound=0.728789)
    """
    population = Population.read(gamma, epsilon, n)
    game = Game.read(g, l, payoffs, donation, reward, population.n)
    if game is None:
        raise InputError("the best equilibrium needs a game: g and l, payoffs T,R,P,S, or a donation b,c")
    return equilibria.best_equilibrium(population, game, whole("digits", digits, 1, MAX_DIGITS))


def simulate(
    gamma: Number,
    epsilon: Number,
    K: Number,
    *,
    periods: Number = 100,
    start: Numbers | None = None,
    mutant: Number | None = None,
    mutant_share: Number | None = None,
    mutant_start: Numbers | None = None,
    fitness: str | None = None,
    selection: Number | None = None,
    g: Number | None = None,
    l: Number | None = None,
    payoffs: Numbers | None = None,
    donation: Numbers | None = None,
    n: Number = 2,
    reward: Number = 1,
    every: Number = 1,
    digits: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> "Simulation":
    """Follow the records of a GrimK population, which players of Grim(``mutant``) may invade.

    ``start`` is the shares at records 0, 1, 2 and so on, or ``clean`` (all at record 0), ``defectors``, or
    the ``lowest``, ``middle`` or ``highest`` steady state. It defaults to ``clean``, and in an invasion to
    the highest steady state, preferring first a strict equilibrium and then a stable one. Mutants are 5% of
    the population and start ``clean`` unless told otherwise; they can also start as the ``residents`` do.

    Births are proportional to a strategy's share times its ``fitness``: its ``payoff`` (the paper's rule),
    that payoff ``clipped`` at 0 or ``shifted`` up by l, or the ``exponential`` of ``selection`` times it.
    If births would be negative the run ends, and ``stopped`` says in which period and why.

    Values are floats, or with ``digits`` Arb balls that are certified to that many decimal places. ``every``
    keeps one period in so many, and ``progress`` is called now and then with the period and ``periods``.

    >>> simulate(0.8, 0.02, 1)
    Simulation(t=100, cooperators=0.248359, payoff=0.0616821)
    """
    # Only simulations need NumPy, which takes longer to load than the equilibria take to find.
    from symrec.records.numeric import dynamics, scenarios

    population = Population.read(gamma, epsilon, n)
    game = Game.read(g, l, payoffs, donation, reward, population.n)
    scenario = scenarios.read(
        population, game, K, start, mutant, mutant_share, mutant_start, fitness, selection, reward
    )
    length, stride = scenarios.read_horizon(periods, every)
    places = None if digits is None else whole("digits", digits, 1, MAX_DIGITS)
    return dynamics.simulate(scenario, length, stride, places, progress)
