"""The steady states against K, with their stability."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from symrec.api.equilibria import best_equilibrium, steady_states
from symrec.records.numeric.equilibria import SteadyState
from symrec.report.figures.style import BLUE, GREY, SHARE, VERMILION, Exhibit, panels
from symrec.report.numbers import Table

_G, _L = "0.5", "2.5"
_CASES = {"a": ("0.95", "0.05", 12), "b": ("0.99", "0.01", 45)}


def _draw(axes: Axes, gamma: str, epsilon: str, states: list[SteadyState]) -> None:
    t = np.linspace(0, 5, 600) ** 2
    mu = -np.expm1(-t)
    stays = float(gamma) * (1 - float(epsilon)) * mu
    tolerance = t / -np.log((float(gamma) - stays) / (1 - stays))
    axes.plot(tolerance, mu, color="#BBBBBB", linewidth=0.8, zorder=1, label=r"Real $K$")
    for stable, colour, face in ((True, BLUE, BLUE), (False, VERMILION, "white")):
        chosen = [state for state in states if state.stable == stable]
        label = "Stable" if stable else "Unstable"
        Ks, shares = [state.K for state in chosen], [state.mu for state in chosen]
        axes.plot(Ks, shares, "o", ms=3.4, mew=0.8, color=colour, mfc=face, label=label)
    strict = [state for state in states if state.strict and state.K]
    Ks, shares = [state.K for state in strict], [state.mu for state in strict]
    axes.plot(Ks, shares, "s", ms=6.5, mew=0.7, color="black", mfc="none", label="Strict equilibrium")
    bound = best_equilibrium(gamma, epsilon, _G, _L).upper_bound
    axes.axhline(bound, color=GREY, linestyle="--", linewidth=0.8, zorder=1, label="The paper's bound")
    largest = states[-1].K
    axes.set(
        xlim=(-0.03 * largest, 1.03 * largest), ylim=(-0.03, 1.03), xlabel="Tolerance, $K$", ylabel=SHARE
    )
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    axes.set_title(rf"$\gamma = {gamma}$, $\varepsilon = {epsilon}$")


def steady_state_diagram() -> Exhibit:
    data = {}
    with panels(2, height=3.4) as (figure, axes):
        for panel, (letter, (gamma, epsilon, largest)) in zip(axes, _CASES.items(), strict=True):
            states = [s for K in range(largest + 1) for s in steady_states(gamma, epsilon, K, g=_G, l=_L)]
            _draw(panel, gamma, epsilon, states)
            data[letter] = Table(
                ["gamma", "epsilon", "K", "mu", "one_minus_mu", "stability", "equilibrium"],
                [[gamma, epsilon, s.K, s.mu, s.one_minus_mu, s.stability, s.equilibrium] for s in states],
            )
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return Exhibit(
        "steady-states",
        "Every steady state of GrimK. They lie on the grey curve, which treats K as a real number, and are "
        "unstable where it bends back. Squares mark the strict equilibria with cooperation, for "
        f"g = {_G} and l = {_L}.",
        figure,
        data,
    )
