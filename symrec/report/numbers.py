"""Equilibria and simulations as text, HTML, CSV and JSON."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

from symrec.records.numeric.certified import Certified
from symrec.records.numeric.equilibria import BestEquilibrium, SteadyState
from symrec.records.numeric.parameters import Game, Population, written

if TYPE_CHECKING:
    from symrec.records.numeric.dynamics import Simulation

_EQUILIBRIUM = {
    "strict": "a strict equilibrium",
    "weak": "an equilibrium, but not a strict one",
    "no": "not an equilibrium",
    "undecided": "undecided whether an equilibrium",
}
_MULTIPLICITY = {2: "a double root", 3: "a triple root"}


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    caption: str = ""
    note: str = ""

    def text(self) -> str:
        cells = [list(map(str, row)) for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in cells]
        return "\n\n".join(filter(None, [self.caption, "\n".join(lines), self.note]))

    def csv(self) -> str:
        stream = io.StringIO()
        csv.writer(stream, lineterminator="\n").writerows([self.header, *self.rows])
        return stream.getvalue()

    def html(self) -> str:
        def line(tag: str, cells: Sequence[object]) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"

        return (
            f"<table><caption>{escape(self.caption)}</caption><thead>{line('th', self.header)}</thead>"
            f"<tbody>{''.join(line('td', row) for row in self.rows)}</tbody></table>"
            + (f"<p>{escape(self.note)}</p>" if self.note else "")
        )


def _parameters(population: Population, game: Game | None) -> dict[str, str]:
    named = {"gamma": population.gamma, "epsilon": population.epsilon, **(vars(game) if game else {})}
    return {name: written(value) for name, value in named.items()} | {"n": str(population.n)}


def _setting(parameters: dict[str, str]) -> str:
    usual = {("n", "2"), ("reward", "1")}
    return ", ".join(f"{name} = {value}" for name, value in parameters.items() if (name, value) not in usual)


def _quantities(state: SteadyState) -> dict[str, str]:
    fraction = state.fraction if state.K else None
    shown = {
        "mu": str(state.mu) + (f" (exactly {fraction})" if fraction else ""),
        "1 - mu": str(state.one_minus_mu),
    }
    if state.K:
        shown["spectral radius"] = str(state.spectral_radius)
    if state.game:
        slacks = {"cooperation slack": state.cooperation_slack} if state.K else {}
        for name, slack in (slacks | {"defection slack": state.defection_slack}).items():
            shown[name] = "undecided" if slack is None else str(slack)
    return shown


def _block(title: str, state: SteadyState, **more: str) -> str:
    traits = [
        state.stability,
        _MULTIPLICITY.get(state.multiplicity),
        _EQUILIBRIUM.get(state.equilibrium or ""),
    ]
    lines = [f"  {name:<17}  {value}" for name, value in (more | _quantities(state)).items()]
    return "\n".join([f"{title}: {', '.join(filter(None, traits))}", *lines])


def equilibria_text(states: Sequence[SteadyState], best: BestEquilibrium | None) -> str:
    """The steady states of one K, if any are given, and then the best equilibrium over all K."""
    first = best or states[0]
    blocks = [_setting(_parameters(first.population, first.game))]
    for number, state in enumerate(states, start=1):
        blocks.append(_block(f"Grim{state.K}, steady state {number} of {len(states)}", state))
    if best:
        title = "Best equilibrium over all K"
        nobody = f"{title}: K = 0 and mu = 0. No strict GrimK equilibrium has any cooperation."
        blocks.append(_block(title, best, K=str(best.K)) if best.K else nobody)
        blocks.append(f"The paper's upper bound on mu: {best.upper_bound}")
    return "\n\n".join(blocks)


def states_table(states: Sequence[SteadyState]) -> Table:
    rows = [
        _quantities(state)
        | {"stability": state.stability}
        | ({"equilibrium": state.equilibrium} if state.equilibrium else {})
        for state in states
    ]
    if not rows:
        return Table([], [])
    first = states[0]
    caption = f"Grim{first.K} with {_setting(_parameters(first.population, first.game))}"
    return Table(list(rows[0]), [list(row.values()) for row in rows], caption)


def best_table(best: BestEquilibrium) -> Table:
    row = {"K": best.K, **_quantities(best), "stability": best.stability, "upper bound": best.upper_bound}
    caption = f"Best equilibrium with {_setting(_parameters(best.population, best.game))}"
    return Table(list(row), [list(row.values())], caption)


def _digits(number: Certified | None) -> str | None:
    return None if number is None else str(number)


def _count(number: int) -> int | str:
    """Many JSON readers round integers above 2^53."""
    return number if number <= 2**53 else str(number)


def _state_json(state: SteadyState) -> dict[str, Any]:
    return {
        "K": _count(state.K),
        "mu": str(state.mu),
        "one_minus_mu": str(state.one_minus_mu),
        "enclosure": state.mu.enclosure().str(len(str(state.mu)) + 3),
        "fraction": None if state.fraction is None else str(state.fraction),
        "multiplicity": state.multiplicity,
        "stable": state.stable,
        "stability": state.stability,
        "spectral_radius": str(state.spectral_radius),
        "strict": state.strict,
        "equilibrium": state.equilibrium,
        "cooperation_slack": _digits(state.cooperation_slack),
        "defection_slack": _digits(state.defection_slack),
    }


def equilibria_json(states: Sequence[SteadyState], best: BestEquilibrium | None) -> dict[str, Any]:
    return {
        "parameters": _parameters(states[0].population, states[0].game),
        "steady_states": [_state_json(state) for state in states],
        "best_equilibrium": _state_json(best) if best else None,
        "upper_bound": str(best.upper_bound) if best else None,
    }


def _simulation_parameters(simulation: "Simulation") -> dict[str, str]:
    scenario, invasion = simulation.scenario, simulation.scenario.invasion
    named = _parameters(scenario.population, None) | {
        "K": str(scenario.K),
        "reward": written(scenario.reward),
    }
    if invasion:
        named |= {"g": written(invasion.g), "l": written(invasion.l), "mutant": str(invasion.K)}
        named |= {"mutant_share": written(invasion.share), "fitness": invasion.fitness}
        if invasion.fitness == "exponential":
            named["selection"] = written(invasion.selection)
    return named


def simulation_table(simulation: "Simulation", rows: int | None = None) -> Table:
    """The run to six places. ``rows`` thins it to about so many periods, keeping the last."""
    last = len(simulation.t) - 1
    stride = max(1, -(-last // (rows - 1))) if rows else 1
    cells = [
        [simulation.t[i], *(f"{float(column[i]):.6f}" for column in simulation.columns.values())]
        for i in (*range(0, last, stride), last)
    ]
    note = f"Stopped: {simulation.stopped}." if simulation.stopped else ""
    return Table(["t", *simulation.columns], cells, _setting(_simulation_parameters(simulation)), note)


def simulation_data(simulation: "Simulation") -> Table:
    """Every kept period, unrounded."""
    return Table(
        ["t", *simulation.columns], list(zip(simulation.t, *simulation.columns.values(), strict=True))
    )


def simulation_json(simulation: "Simulation") -> dict[str, Any]:
    return {
        "parameters": _simulation_parameters(simulation),
        "t": simulation.t,
        **simulation.columns,
        "distribution": simulation.distribution,
        "stopped_at": simulation.stopped_at,
        "stopped": simulation.stopped,
    }
