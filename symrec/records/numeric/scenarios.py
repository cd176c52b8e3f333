"""What to simulate, read from the user's options."""

from fractions import Fraction

from symrec.errors import InputError
from symrec.records.numeric.dynamics import FITNESS_RULES, Invasion, Scenario, Start
from symrec.records.numeric.feasibility import Feasibility
from symrec.records.numeric.incentives import Incentives
from symrec.records.numeric.parameters import Game, Population, exact, listed, positive, probability, whole

MAX_TOLERANCE = 1_000_000
MAX_ROWS = 1_000_000

_STEADY_STATES = ("lowest", "middle", "highest")
_FLOAT_RANGE = 10**100
"""Keeps every product of parameters within what a float can hold."""


def _shares(name: str, start: object) -> tuple[Fraction, ...]:
    shares = [exact(f"each share in {name}", share) for share in listed(name, start)]
    total = sum(shares, Fraction(0))
    # Shares computed in floats miss 1 by a rounding error.
    if any(share < 0 for share in shares) or abs(total - 1) > Fraction(1, 10**9):
        raise InputError(f"the shares in {name} must each be in the range [0, 1], and add up to 1")
    return tuple(share / total for share in shares)


def _start(name: str, start: object, population: Population, K: int, top: int) -> Start:
    if not isinstance(start, str) or not start[:1].isalpha():
        return _shares(name, start)
    if start == "clean":
        return (Fraction(1),)
    if start == "defectors":
        return (Fraction(0),) * top + (Fraction(1),)
    if start not in _STEADY_STATES:
        names = ", ".join(("clean", "defectors", *_STEADY_STATES, *["residents"] * (name != "start")))
        raise InputError(f"{name} must be one of {names}, or shares such as 0.5,0.3,0.2, not {start!r}")
    roots = Feasibility(population, K).roots() if K else []
    if start == "middle":
        if len(roots) < 3:
            raise InputError(
                f"{name} cannot be the middle steady state: Grim{K} has only {len(roots) or 1} here"
            )
        return roots[1]
    return roots[0 if start == "lowest" else -1] if roots else None


def read(
    population: Population,
    game: Game | None,
    K: object,
    start: object,
    mutant: object,
    mutant_share: object,
    mutant_start: object,
    fitness: str | None,
    selection: object,
    reward: object,
) -> Scenario:
    tolerance = whole("K", K, 0, MAX_TOLERANCE)
    scale = positive("reward", reward)
    if max(scale, *((game.g, game.l) if game else (0,))) > _FLOAT_RANGE:
        raise InputError("to simulate, g, l and reward must be in the range (0, 1e100]")
    if mutant is None:
        if any(option is not None for option in (mutant_share, mutant_start, fitness, selection)):
            raise InputError(
                "the mutants' share and start, fitness and selection need mutant, the mutants' K"
            )
        first = _start("start", "clean" if start is None else start, population, tolerance, tolerance)
        return Scenario(population, tolerance, first, scale)

    mutant_K = whole("mutant", mutant, 0, MAX_TOLERANCE)
    if game is None:
        raise InputError("an invasion needs a game: g and l, payoffs T,R,P,S, or a donation b,c")
    if population.gamma * _FLOAT_RANGE < 1:
        raise InputError("in an invasion, gamma must be in the range [1e-100, 1)")
    if population.n != 2:
        raise InputError("an invasion needs n = 2: g, l and reward do not fix the payoffs of a divided group")
    fitness = "payoff" if fitness is None else fitness
    if fitness not in FITNESS_RULES:
        raise InputError(f"fitness must be one of {', '.join(FITNESS_RULES)}, not {fitness!r}")
    if selection is not None and fitness != "exponential":
        raise InputError("selection applies only when fitness is exponential")
    strength = positive("selection", 1 if selection is None else selection)
    if strength > _FLOAT_RANGE:
        raise InputError("selection must be in the range (0, 1e100]")

    top = max(tolerance, mutant_K)
    first = _start("start", "highest" if start is None else start, population, tolerance, top)
    if start is None and tolerance:
        strict = Incentives(population, game).are_strict
        roots = Feasibility(population, tolerance).roots()
        first = max(roots, key=lambda root: (strict(root), root.stability == "stable", root.index))
    if isinstance(mutant_start, str) and mutant_start == "residents":
        theirs = first
    else:
        theirs = _start(
            "mutant_start", "clean" if mutant_start is None else mutant_start, population, tolerance, top
        )
    share = probability("mutant_share", "0.05" if mutant_share is None else mutant_share)
    invasion = Invasion(mutant_K, share, theirs, game.g, game.l, fitness, strength)
    return Scenario(population, tolerance, first, scale, invasion)


def read_horizon(periods: object, every: object) -> tuple[int, int]:
    length, stride = whole("periods", periods, 0), whole("every", every, 1)
    if length // stride > MAX_ROWS:
        raise InputError(
            f"a run keeps at most {MAX_ROWS} periods: set every to {-(-length // MAX_ROWS)} or more"
        )
    return length, stride
