"""Table 1, the upper bounds on cooperation, and the best equilibria beside them."""

from collections.abc import Callable
from fractions import Fraction

from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from symrec.api.equilibria import best_equilibrium
from symrec.records.numeric.equilibria import BestEquilibrium
from symrec.records.numeric.parameters import written
from symrec.report.figures.style import BLUE, GREY, SHARE, VERMILION, Exhibit, panels
from symrec.report.numbers import Table

G, L = Fraction(1, 2), Fraction(5, 2)
GAMMAS = ("0.85", "0.9", "0.95", "0.99", "0.999", "0.9999")
EPSILONS = ("0.1", "0.05", "0.01", "0.001", "0.0001")

_LIMIT = float(L / (1 + L))
_GAME = f"g = {written(G)} and l = {written(L)}"
_GRID_NOTE = "The paper's source lacks the image of this table, so the grid is symrec's choice."

Grid = list[list[BestEquilibrium]]


def _grid() -> Grid:
    return [[best_equilibrium(gamma, epsilon, G, L) for epsilon in EPSILONS] for gamma in GAMMAS]


def _shade(axes: Axes, shares: list[list[float]], labels: list[list[str]], least: float) -> AxesImage:
    most = max(map(max, shares))
    image = axes.imshow(shares, cmap="Blues", vmin=least, vmax=most, aspect="auto")
    for row, line in enumerate(labels):
        for column, label in enumerate(line):
            dark = shares[row][column] - least > 0.65 * (most - least)
            axes.text(
                column, row, label, ha="center", va="center", color="white" if dark else "black", size=8
            )
    axes.set_xticks(range(len(EPSILONS)), EPSILONS)
    axes.set_yticks(range(len(GAMMAS)), GAMMAS)
    axes.set(xlabel=r"Noise, $\varepsilon$", ylabel=r"Survival probability, $\gamma$")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    return image


def _tabular(grid: Grid, about: str, *cells: Callable[[BestEquilibrium], str]) -> str:
    """A table that needs no package. Each gamma has a line for each of ``cells``."""
    rows = [
        " & ".join(["" if at else gamma, *map(cell, row)]) + r" \\"
        for gamma, row in zip(GAMMAS, grid, strict=True)
        for at, cell in enumerate(cells)
    ]
    return "\n".join(
        [
            f"% {about}, for {_GAME}.",
            f"% {_GRID_NOTE}",
            rf"\begin{{tabular}}{{l{'c' * len(EPSILONS)}}}",
            r"\hline",
            rf" & \multicolumn{{{len(EPSILONS)}}}{{c}}{{Noise, $\varepsilon$}} \\",
            " & ".join([r"Survival, $\gamma$", *EPSILONS]) + r" \\",
            r"\hline",
            *rows,
            r"\hline",
            "\\end{tabular}\n",
        ]
    )


def _place(best: BestEquilibrium) -> list[object]:
    return [written(best.population.gamma), written(best.population.epsilon)]


def table_1() -> Exhibit:
    grid = _grid()
    bounds = [[best.upper_bound for best in row] for row in grid]
    with panels(1, height=3, width=4.6) as (figure, (axes,)):
        labels = [[f"{bound:.4f}" for bound in row] for row in bounds]
        image = _shade(axes, [list(map(float, row)) for row in bounds], labels, least=0.7)
        figure.colorbar(image, label="Upper bound on the share of cooperators")
    rows = [[*_place(best), best.upper_bound] for row in grid for best in row]
    about = "Ceilings on how many can cooperate"
    return Exhibit(
        "table-1",
        f"{about}, for {_GAME}. Towards the bottom right they tend to l/(1+l). {_GRID_NOTE}",
        figure,
        {"": Table(["gamma", "epsilon", "upper_bound"], rows)},
        _tabular(grid, about, lambda best: f"{best.upper_bound:.4f}"),
    )


def _best_data(equilibria: list[BestEquilibrium]) -> Table:
    rows = [[*_place(best), best.K, best.mu, best.stability, best.upper_bound] for best in equilibria]
    return Table(["gamma", "epsilon", "K", "mu", "stability", "upper_bound"], rows)


def _draw_path(axes: Axes, path: list[BestEquilibrium]) -> None:
    def lifespans(equilibria: list[BestEquilibrium]) -> list[float]:
        return [float(1 / (1 - best.population.gamma)) for best in equilibria]

    axes.plot(
        lifespans(path), [best.upper_bound for best in path], color="black", lw=1, label="The paper's bound"
    )
    axes.axhline(_LIMIT, color=GREY, linestyle=":", linewidth=1, label="The limit, $l/(1+l)$")
    for stable, colour, face in ((True, BLUE, BLUE), (False, VERMILION, "white")):
        chosen = [best for best in path if best.stable == stable]
        label = f"Best equilibrium, {'stable' if stable else 'unstable'}"
        shares = [best.mu for best in chosen]
        axes.plot(lifespans(chosen), shares, "o", ms=3.2, mew=0.8, color=colour, mfc=face, label=label)
    axes.set(xscale="log", xlabel=r"Mean lifespan, $1/(1-\gamma)$", ylabel=SHARE)
    axes.set_title(r"$\varepsilon = 1 - \gamma$")
    axes.legend()


def best_equilibria() -> Exhibit:
    grid = _grid()
    deaths = [Fraction(f"{10 ** (-step / 12):.3g}") for step in range(12, 49)]
    path = [best_equilibrium(1 - death, death, G, L) for death in deaths]
    with panels(2, height=3.2) as (figure, (left, right)):
        shares = [[float(best.mu) for best in row] for row in grid]
        labels = [[f"{best.mu:.4f}\n$K$={best.K}" if best.K else "none" for best in row] for row in grid]
        _shade(left, shares, labels, least=min(share for row in shares for share in row if share) - 0.03)
        left.set_title("Best equilibrium")
        _draw_path(right, path)
    about = "The largest share of cooperators in a strict GrimK equilibrium, with its K"
    return Exhibit(
        "best-equilibrium",
        f"{about}, for {_GAME}. a, On the grid of Table 1. b, Beside the paper's upper bound, as lives grow "
        "long and noise small. The gap is there because K is an integer.",
        figure,
        {"a": _best_data([best for row in grid for best in row]), "b": _best_data(path)},
        _tabular(grid, about, lambda best: f"{best.mu:.4f}", lambda best: rf"\scriptsize $K = {best.K}$"),
    )
