"""LaTeX's counters, and the styles in which they print."""

from collections import defaultdict
from collections.abc import Callable

from symrec.tex.reader import limits

_LEVELS = 6
"""From a part down to a paragraph's equations."""

_NUMERALS = dict(m=1000, cm=900, d=500, cd=400, c=100, xc=90, l=50, xl=40, x=10, ix=9, v=5, iv=4, i=1)  # noqa: C408


class Counters:
    def __init__(self) -> None:
        self.values: defaultdict[str, int] = defaultdict(int)
        self.parents: dict[str, str] = {}
        """The counter whose step resets each one."""
        self.aliases: dict[str, str] = {}

    def reset_with(self, name: str, parent: str) -> None:
        if len(self.parents) < limits.NESTING:
            self.parents[name] = parent

    def step(self, name: str) -> None:
        self.values[name] += 1
        level = {name}
        for _ in range(_LEVELS):
            level = {child for child, parent in self.parents.items() if parent in level and child != name}
            self.values.update(dict.fromkeys(level, 0))


def _roman(number: int) -> str:
    if not 0 < number < 4000:
        return ""
    text = ""
    for numeral, value in _NUMERALS.items():
        times, number = divmod(number, value)
        text += numeral * times
    return text


def _letter(number: int) -> str:
    return chr(ord("a") + number - 1) if 1 <= number <= 26 else ""


STYLES: dict[str, Callable[[int], str]] = {
    "\\arabic": str,
    "\\value": str,
    "\\roman": _roman,
    "\\Roman": lambda number: _roman(number).upper(),
    "\\alph": _letter,
    "\\Alph": lambda number: _letter(number).upper(),
}
