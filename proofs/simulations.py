"""What the paper says about its simulations.

The runs are made in ball arithmetic, where a comparison is true only if it is certain. A finite run proves
nothing about a limit, so these results are at best ``supported``, and each names its horizon.

The paper gives initial conditions only for its first invasion: 5% mutants, all at record 0, among residents
in their steady state. The other three are run from the same start, and their findings depend on that.
"""

from itertools import pairwise
from typing import Any

import symrec
from symrec.proof import Erratum, Evidence, computation

PLACE = "Evolutionary Analysis, Dynamics"
GRIM_5 = {"gamma": "0.9", "epsilon": "0.1", "K": 5, "g": "0.4", "l": "2.8"}
GRIM_8 = {"gamma": "0.95", "epsilon": "0.05", "K": 8, "g": "0.5", "l": "4"}
OTHER_RUNS = ((GRIM_5, 9), (GRIM_8, 3), (GRIM_8, 13))
HORIZON = 200
CERTIFIED = "Certified in ball arithmetic"


def invade(residents: dict[str, Any], mutant: int, periods: int = HORIZON, **options: Any) -> Any:
    return symrec.simulate(**residents, start="lowest", mutant=mutant, periods=periods, digits=30, **options)


def steady_share(residents: dict[str, Any]) -> Any:
    return symrec.steady_states(**residents)[0].mu.enclosure(30)


def falls(values: list[Any]) -> bool:
    return all(later < earlier for earlier, later in pairwise(values))


def mutants_trail(run: Any) -> list[bool]:
    return [m < r for m, r in zip(run["mutant_payoff"], run["resident_payoff"], strict=True)]


def recovers(run: Any, residents: dict[str, Any]) -> bool:
    """Whether the mutants end nearly gone, and the residents nearly back at their steady state."""
    gap = abs(run["resident_cooperators"][-1] - steady_share(residents))
    return not run.stopped and run["mutant_share"][-1] < 1e-3 and gap < 0.01


def ending(run: Any) -> str:
    return (
        f"in period {run.t[-1]} the mutants' share is {float(run['mutant_share'][-1]):.2g}, and that of "
        f"resident cooperators is {float(run['resident_cooperators'][-1]):.4f}"
    )


def observed(holds: bool, reason: str) -> Evidence:
    return Evidence("supported", reason) if holds else Evidence("unknown", "The run did not show this.")


def witness(residents: dict[str, Any], mutant: int, period: int) -> dict[str, str]:
    names = {"gamma": r"\gamma", "epsilon": r"\varepsilon"}
    point = {**residents, "K'": mutant, r"\delta": "0.05", "t": period}
    return {names.get(name, name): str(value) for name, value in point.items()}


@computation(
    "simulation-figure-3",
    "In Figure 3, the best records lead to the highest steady state and the worst to the lowest",
    statement=r"\lim_{t \to \infty} \mu^{C,t} \in \{\underline{\mu}^{C}, \bar{\mu}^{C}\}",
    place="Methods, on Figure 3",
)
def figure_3() -> Evidence:
    gaps = []
    for K in (1, 2):
        states = symrec.steady_states("0.8", "0.02", K)
        for start, state in (("clean", states[-1]), ("defectors", states[0])):
            run = symrec.simulate("0.8", "0.02", K, start=start, periods=HORIZON, every=HORIZON, digits=30)
            gaps.append(abs(run["cooperators"][-1] - state.mu.enclosure(30)))
    return observed(
        all(gap < 1e-5 for gap in gaps),
        f"{CERTIFIED}: by period {HORIZON} all four paths are within $10^{{-5}}$ of those steady states. "
        "The limits themselves are cases of Theorem 2.",
    )


@computation(
    "simulation-grim1-cooperators",
    "Invaded by Grim1, the Grim5 cooperators start below their steady state, fall, and then rise",
    statement=r"\mu^{C} > x^{0} > \dots > x^{s} < x^{s + 1} < \dots < \mu^{C} \text{ for their share } x^{t}",
    place=PLACE,
)
def grim1_cooperators() -> Evidence:
    run = invade(GRIM_5, 1)
    share, steady = run["resident_cooperators"], steady_share(GRIM_5)
    turn = min(run.t, key=lambda t: float(share[t]))
    dips = 0 < turn < HORIZON and falls(share[: turn + 1]) and falls(share[turn:][::-1])
    return observed(
        dips and all(x < steady for x in share) and not run.stopped,
        f"{CERTIFIED} to period {HORIZON}: the share starts at {float(share[0]):.6f}, falls to "
        f"{float(share[turn]):.6f} in period {turn}, and rises in every later period. No birth is negative.",
    )


@computation(
    "simulation-grim1-payoffs",
    "The Grim1 mutants earn more than the residents at first, but not for long",
    statement=r"\pi^{\mathrm{Grim1},t} > \pi^{\mathrm{Grim5},t} \iff t < s",
    place=PLACE,
)
def grim1_payoffs() -> Evidence:
    run = invade(GRIM_5, 1)
    theirs, ours, trails = run["mutant_payoff"], run["resident_payoff"], mutants_trail(run)
    turn = trails.index(True)
    leads = turn > 0 and all(theirs[t] > ours[t] for t in range(turn))
    return observed(
        leads and all(trails[turn:]) and falls(theirs[turn:]) and not run.stopped,
        f"{CERTIFIED} to period {HORIZON}: they earn more until period {turn - 1}. From then on they earn "
        "less than the residents, and less each period.",
    )


@computation(
    "simulation-grim1-dies-out",
    "The Grim1 mutants die out, and the Grim5 cooperators return to their steady state",
    statement=r"\lim_{t \to \infty} \mu^{\mathrm{Grim1},t} = 0",
    place=PLACE,
)
def grim1_dies_out() -> Evidence:
    run = invade(GRIM_5, 1, 2 * HORIZON, every=HORIZON)
    return observed(recovers(run, GRIM_5), f"{CERTIFIED}: {ending(run)}. The limit is observed, not proved.")


@computation(
    "simulation-grim9-payoffs",
    "Grim9 mutants never earn more than the Grim5 residents",
    statement=r"\pi^{\mathrm{Grim9},t} \leq \pi^{\mathrm{Grim5},t}",
    place=PLACE,
)
def grim9_payoffs() -> Evidence:
    as_printed, clipped = invade(GRIM_5, 9), invade(GRIM_5, 9, fitness="clipped")
    return observed(
        all(mutants_trail(as_printed) + mutants_trail(clipped)),
        f"{CERTIFIED}, from 5% mutants at record 0: to period {as_printed.t[-1]}, after which the printed "
        f"birth rule fails, and to period {HORIZON} with fitness clipped at 0.",
    )


@computation(
    "simulation-lenient-mutants",
    "With fitness clipped at 0, Grim9 dies out among Grim5, and Grim13 among Grim8",
    statement=r"\lim_{t \to \infty} \mu^{\mathrm{Grim9},t} = \lim_{t \to \infty} \mu^{\mathrm{Grim13},t} = 0",
    place=PLACE,
)
def lenient_mutants() -> Evidence:
    nine, thirteen = invade(GRIM_5, 9, fitness="clipped"), invade(GRIM_8, 13, fitness="clipped")
    return observed(
        recovers(nine, GRIM_5) and recovers(thirteen, GRIM_8),
        f"{CERTIFIED}, from 5% mutants at record 0. For Grim9, {ending(nine)}. "
        f"For Grim13, {ending(thirteen)}. The limits are observed, not proved.",
    )


@computation(
    "simulation-few-grim3",
    "If Grim3 mutants begin as 1% of a Grim8 population, they die out under the printed birth rule",
    statement=r"\mu^{\mathrm{Grim3},0} = 0.01 \implies \lim_{t \to \infty} \mu^{\mathrm{Grim3},t} = 0",
    place=PLACE,
)
def few_grim3() -> Evidence:
    run = invade(GRIM_8, 3, mutant_share="0.01", every=HORIZON)
    return observed(
        recovers(run, GRIM_8),
        f"{CERTIFIED}: no birth is negative, and {ending(run)}. The limit is observed, not proved.",
    )


@computation(
    "erratum-negative-births",
    "The birth rule gives shares of newborns in the Grim9, Grim3 and Grim13 invasions",
    statement=r"\mu^{N\mathrm{Grim}K,t} \geq 0 \land \mu^{N\mathrm{Grim}K',t} \geq 0",
    place=PLACE,
    expect="refuted",
    erratum=Erratum(
        "gap in a proof",
        "Births are proportional to payoffs, and the paper does not say what happens when a payoff is "
        "negative. That occurs in all three further invasions if they start as the first does, with 5% "
        "mutants at record 0. The paper does not give their initial conditions, and this finding depends on "
        "them.",
        "No theorem changes, nor Extended Data Figure 1. With fitness clipped at 0, Grim9 and Grim13 die out "
        "as the paper says.",
        corrected_by="simulation-lenient-mutants",
    ),
)
def negative_births() -> Evidence:
    found = []
    for residents, mutant in OTHER_RUNS:
        run = invade(residents, mutant)
        payoffs = {residents["K"]: run["resident_payoff"][-1], mutant: run["mutant_payoff"][-1]}
        loser, winner = sorted(payoffs, key=lambda K: float(payoffs[K]))
        # With payoffs of opposite signs, one share of newborns is negative whatever the sign of their mean.
        if not payoffs[loser] < 0 < payoffs[winner]:
            return Evidence("unknown", f"Payoffs stayed non-negative with Grim{mutant} mutants.")
        text = f"Grim{loser} earns {float(payoffs[loser]):.4f} against Grim{winner} in period {run.t[-1]}"
        found.append((text, witness(residents, mutant, run.stopped_at)))
    reason = (
        f"{CERTIFIED}: {'; '.join(text for text, _ in found)}. Each gives negative births one period later."
    )
    return Evidence("refuted", reason, found[0][1])


@computation(
    "erratum-grim3-invasion",
    "With fitness clipped at 0, 5% Grim3 mutants dwindle among Grim8, as Grim1 mutants do among Grim5",
    statement=r"\mu^{\mathrm{Grim3},0} = 0.05 \implies \mu^{\mathrm{Grim3},100} < 0.05",
    place=PLACE,
    expect="refuted",
    erratum=Erratum(
        "gap in a proof",
        'The paper reports "similar results" for Grim3 without giving initial conditions. From 5% mutants '
        "at record 0, its birth rule breaks down, and with fitness clipped at 0 the mutants take over. The "
        "finding depends on that start and on the clipping: from 1%, they die out under the rule as printed.",
        "No theorem changes. The Grim8 equilibrium resists 1% of these mutants, but not 5%.",
        corrected_by="simulation-few-grim3",
    ),
)
def grim3_invasion() -> Evidence:
    share = invade(GRIM_8, 3, 100, fitness="clipped")["mutant_share"]
    if not share[100] > share[0]:
        return Evidence("unknown", "The mutants did not grow.")
    reason = f"{CERTIFIED}: in period 100 the mutants are {float(share[100]):.5f} of the population."
    return Evidence("refuted", reason, witness(GRIM_8, 3, 100))
