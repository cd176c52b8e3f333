"""One look for every figure. Colour never carries a meaning alone: a dash, a marker or a label repeats it."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from string import ascii_lowercase
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from symrec.errors import InputError
from symrec.report.numbers import Table

# From Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, ORANGE, PURPLE = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7"
GREY = "#555555"

SHARE = r"Share of cooperators, $\mu^C$"

_PAGE_WIDTH = 7.0
_SETTINGS: dict[str, Any] = {
    "font.size": 8.5,
    "axes.titlesize": 8.5,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 1.5,
    # Journals refuse the default Type 3 fonts.
    "pdf.fonttype": 42,
    "savefig.dpi": 300,
    "svg.hashsalt": "symrec",
}
# With no date in them, the same figure is the same bytes.
_METADATA: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


@dataclass(frozen=True)
class Exhibit:
    """A figure with its caption and data. Keys are the ends of the files' names."""

    name: str
    caption: str
    figure: Figure
    data: Mapping[str, Table]
    latex: str = field(default="", repr=False)


def picture_format(name: str) -> str:
    if name.lower() not in _METADATA:
        raise InputError(f"a picture's format must be pdf, svg or png, not {name!r}")
    return name.lower()


@contextmanager
def panels(count: int, height: float, width: float = _PAGE_WIDTH) -> Iterator[tuple[Figure, list[Axes]]]:
    """A row of lettered panels. It needs no display, and ignores the user's Matplotlib settings."""
    with matplotlib.style.context(["default", _SETTINGS]):
        figure = Figure(figsize=(width, height), layout="constrained")
        axes = list(figure.subplots(1, count, squeeze=False)[0])
        if count > 1:
            for letter, panel in zip(ascii_lowercase, axes, strict=False):
                panel.set_title(letter, loc="left", fontweight="bold", fontsize=10)
        yield figure, axes


def render(figure: Figure, picture: str) -> bytes:
    stream = io.BytesIO()
    with matplotlib.style.context(["default", _SETTINGS]):
        figure.savefig(stream, format=picture, metadata=_METADATA[picture])
    return stream.getvalue()
