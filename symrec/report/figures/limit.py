"""Figure 2: cooperation in the limit of long lives and little noise, as Theorem 1 gives it."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize

from symrec.api.equilibria import best_equilibrium
from symrec.records.numeric.parameters import written
from symrec.report.figures.style import BLUE, GREY, VERMILION, Exhibit, panels
from symrec.report.numbers import Table

_G = Fraction(1, 2)
_LARGEST_L = 10
_NEAR_LIMIT = "1e-6"
_SHADES = ScalarMappable(
    Normalize(0, 1), LinearSegmentedColormap.from_list("shares", ["white", "#5AAAD8", "#003F66"])
)
_L_LABEL = "Gain from playing $D$ against $D$, $l$"


def _limit_share(g: Fraction, l: Fraction) -> Fraction:
    return l / (1 + l) if g < l / (1 + l) else Fraction(0)


def _draw_regions(axes: Axes) -> None:
    l = np.linspace(0, _LARGEST_L, 401)
    threshold = l / (1 + l)
    (region,) = axes.fill([*threshold, 0], [*l, _LARGEST_L], facecolor="none")
    shading = _SHADES.to_rgba(threshold[:, None])
    image = axes.imshow(shading, extent=(0, 1, 0, _LARGEST_L), origin="lower", aspect="auto")
    image.set_clip_path(region)
    axes.fill_betweenx(l, threshold, np.minimum(l, 1), color="#FBE7BD", linewidth=0)
    axes.fill([0, 1, 1], [0, 0, 1], facecolor="#F3C9AC", edgecolor=VERMILION, hatch="////", linewidth=0)
    axes.plot(threshold, l, color="black", label="$l = g/(1-g)$")
    axes.plot([0, 1], [0, 1], color="black", linestyle="--", label="$l = g$")
    axes.text(0.36, 6.2, "Grim$K$ sustains\ncooperation", color="white", ha="center", va="center")
    axes.text(0.86, 1.75, "Grim$K$\ndoes not", ha="center", va="center")
    axes.text(
        0.86, 0.3, "None does", ha="center", va="center", size=7, bbox={"fc": "white", "lw": 0, "pad": 0.6}
    )
    axes.legend(loc="upper left", frameon=True, framealpha=1, edgecolor="none")
    axes.set(
        xlim=(0, 1), ylim=(0, _LARGEST_L), xlabel="Gain from playing $D$ against $C$, $g$", ylabel=_L_LABEL
    )


def _draw_jump(axes: Axes, computed: dict[Fraction, float]) -> None:
    jump = float(_G / (1 - _G))
    above = np.linspace(jump, _LARGEST_L, 200)
    axes.axhline(1, color=GREY, linestyle="--", linewidth=0.8)
    axes.plot([jump, jump], [0, float(_G)], color=GREY, linestyle=":", linewidth=1)
    axes.plot([0, jump], [0, 0], color=BLUE)
    axes.plot(above, above / (1 + above), color=BLUE, label="Theorem 1")
    label = "Best equilibrium at\n" r"$1 - \gamma = \varepsilon = 10^{-6}$"
    axes.plot(
        list(map(float, computed)), list(computed.values()), "x", color="black", ms=4, mew=0.9, label=label
    )
    axes.set(xlim=(0, _LARGEST_L), xlabel=_L_LABEL, ylabel="Limit share of cooperators")
    axes.set_xticks([0, 1, 5, 10])
    axes.set_title(f"$g = {_G}$")
    axes.legend(loc="lower right")


def figure_2() -> Exhibit:
    losses = [Fraction(step, 4) for step in range(1, 4 * _LARGEST_L, 2)]
    computed = {l: best_equilibrium(f"1-{_NEAR_LIMIT}", _NEAR_LIMIT, _G, l).mu for l in losses}
    with panels(2, height=3.1) as (figure, (left, right)):
        _draw_regions(left)
        figure.colorbar(_SHADES, ax=left, pad=0.04).ax.set_title("Limit\nshare", size=8)
        _draw_jump(right, dict(computed))
    boundary = [Fraction(step, 10) for step in range(1, 10 * _LARGEST_L + 1)]
    return Exhibit(
        "figure-2",
        "Cooperation as gamma tends to 1 and epsilon to 0. a, Above the solid curve GrimK sustains the share "
        "l/(1+l). Between the curves it sustains none, though other strategies may. Below the dashed line "
        f"no strategy does. b, The limit share for g = {_G}, which jumps at l = {_G / (1 - _G)}. The "
        "crosses are certified best equilibria close to the limit.",
        figure,
        {
            "a": Table(
                ["l", "largest_g", "limit_share"],
                [[written(l), float(l / (1 + l)), float(_limit_share(Fraction(0), l))] for l in boundary],
            ),
            "b": Table(
                ["l", "limit_share", "best_mu_near_limit"],
                [[written(l), float(_limit_share(_G, l)), mu] for l, mu in computed.items()],
            ),
        },
    )
