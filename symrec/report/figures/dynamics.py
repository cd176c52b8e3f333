"""Paths over time: Figure 3, Extended Data Figure 1, and the plot of any simulation."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from symrec.api.equilibria import simulate, steady_states
from symrec.records.numeric.dynamics import Simulation
from symrec.report.figures.style import BLUE, GREY, SHARE, VERMILION, Exhibit, panels
from symrec.report.numbers import Table, simulation_data

_PERIOD = "Period, $t$"


def _draw_steady_states(axes: Axes, run: Simulation) -> None:
    population = run.scenario.population
    states = steady_states(population.gamma, population.epsilon, run.scenario.K, n=population.n)
    labelled = set()
    for state in states:
        label = None if state.stability in labelled else f"{state.stability.capitalize()} steady state"
        labelled.add(state.stability)
        dashes = "-" if state.stable else ":"
        axes.axhline(state.mu, color=GREY, linestyle=dashes, linewidth=0.9, label=label, zorder=1)
        # Steady states that are close together share one label.
        if state is states[-1] or states[states.index(state) + 1].mu - state.mu > 0.04:
            place = axes.get_yaxis_transform()
            axes.text(1.01, state.mu, f"{state.mu:.4f}", transform=place, va="center", size=7.5, color=GREY)
    axes.set(xlabel=_PERIOD, ylabel=SHARE, ylim=(-0.02, 1.02), xlim=(0, max(run.t[-1], 1)))
    axes.locator_params(axis="x", integer=True)


def _draw_invasion(left: Axes, right: Axes, run: Simulation, mutant_K: int) -> None:
    resident, mutant = f"Grim{run.scenario.K}", f"Grim{mutant_K}"
    left.plot(run.t, run["resident_cooperators"], color=BLUE, label=f"{resident} cooperators")
    left.set_ylabel("Share of the population")
    right.plot(run.t, run["resident_payoff"], color=BLUE, label=resident)
    right.plot(run.t, run["mutant_payoff"], color=VERMILION, linestyle="--", label=f"{mutant} mutants")
    right.axhline(0, color=GREY, linewidth=0.6, zorder=1)
    right.set_ylabel("Average payoff")
    for axes in (left, right):
        axes.set(xlabel=_PERIOD, xlim=(0, max(run.stopped_at or run.t[-1], 1) * (1.02 if run.stopped else 1)))
        axes.locator_params(axis="x", integer=True)
        if run.stopped_at:
            axes.axvline(run.stopped_at, color="black", linestyle=":", linewidth=1, label="Birth rule fails")
    right.legend()


def draw(run: Simulation) -> Figure:
    invasion = run.scenario.invasion
    if invasion is None:
        with panels(1, height=3, width=4.6) as (figure, (axes,)):
            axes.plot(run.t, run["cooperators"], color=BLUE, label=f"Grim{run.scenario.K}")
            _draw_steady_states(axes, run)
            axes.legend()
        return figure
    with panels(2, height=2.9) as (figure, (left, right)):
        _draw_invasion(left, right, run, invasion.K)
        left.plot(
            run.t, run["mutant_share"], color=VERMILION, linestyle="--", label=f"Grim{invasion.K} mutants"
        )
        left.legend()
    return figure


def figure_3() -> Exhibit:
    gamma, epsilon, periods = "0.8", "0.02", 100
    data = {}
    with panels(2, height=3) as (figure, axes):
        for K, letter, panel in zip((1, 2), "ab", axes, strict=True):
            clean, bad = (
                simulate(gamma, epsilon, K, periods=periods, start=s) for s in ("clean", "defectors")
            )
            panel.plot(clean.t, clean["cooperators"], color=BLUE, label="All start at record 0")
            panel.plot(bad.t, bad["cooperators"], color=VERMILION, ls="--", label="All start as defectors")
            _draw_steady_states(panel, clean)
            panel.set_title(f"Grim{K}")
            states = [state.mu for state in steady_states(gamma, epsilon, K)]
            header = [
                "t",
                "from_record_0",
                "from_defectors",
                *(f"steady_state_{i + 1}" for i in range(len(states))),
            ]
            rows = zip(clean.t, clean["cooperators"], bad["cooperators"], strict=True)
            data[letter] = Table(header, [[*row, *states] for row in rows])
        axes[1].legend(loc="lower right")
    return Exhibit(
        "figure-3",
        f"How cooperation settles over time, for gamma = {gamma} and epsilon = {epsilon}. a, Under "
        "Grim1 every path tends to the one steady state. b, Grim2 has three. The path from the best records "
        "tends to the highest, and the path from the worst to the lowest.",
        figure,
        data,
    )


def extended_data_figure_1() -> Exhibit:
    gamma, epsilon, g, l, K, mutant = "0.9", "0.1", "0.4", "2.8", 5, 1
    run = simulate(gamma, epsilon, K, mutant=mutant, g=g, l=l, periods=400)
    (state,) = steady_states(gamma, epsilon, K)
    with panels(2, height=2.9) as (figure, (left, right)):
        _draw_invasion(left, right, run, mutant)
        left.axhline(state.mu, color=GREY, linestyle=":", linewidth=1, label=f"Steady state, {state.mu:.4f}")
        left.legend(loc="lower right")
        inset = right.inset_axes((0.47, 0.17, 0.5, 0.36))
        inset.plot(run.t[:21], run["resident_payoff"][:21], color=BLUE, linewidth=1.2)
        inset.plot(run.t[:21], run["mutant_payoff"][:21], color=VERMILION, linestyle="--", linewidth=1.2)
        inset.tick_params(labelsize=7, length=2, pad=1.5)
        for axes in (left, right):
            axes.set_xlim(left=-8)
    return Exhibit(
        "extended-data-figure-1",
        f"The Grim{K} equilibrium invaded by Grim{mutant}, for gamma = {gamma}, epsilon = {epsilon}, g = {g} "
        f"and l = {l}, under the paper's birth rule. Mutants begin as 5% of the population, at record 0. "
        f"a, The share who play Grim{K} and have a good record. b, The average payoff of each strategy; the "
        "inset shows the first periods.",
        figure,
        {"": simulation_data(run)},
    )
