"""Newton's method for a few equations in more unknowns, which it moves as little as it can."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import arb, arb_mat

from symrec.auditor.evaluation import Undefined

Bounds = tuple[float | None, float | None]

_ITERATIONS = 12
_NUDGE = arb(2.0**-100)


def _worst(residuals: Sequence[arb]) -> float:
    return max((abs(float(residual)) for residual in residuals), default=0.0)


def are_met(residuals: Sequence[arb]) -> bool:
    return _worst(residuals) < 1e-28


@dataclass(frozen=True)
class Equations:
    residuals: Callable[[list[arb]], list[arb]]
    bounds: Sequence[Bounds]
    """For each unknown."""

    def solved(self, point: list[arb], residuals: list[arb]) -> list[arb]:
        """A solution near a point with these residuals. Raises ``Undefined`` if none is found."""
        previous = math.inf
        for iteration in range(_ITERATIONS):
            if are_met(residuals):
                return point
            worst = _worst(residuals)
            if not point or (iteration > 6 and worst > 1e-4):
                break
            if iteration == 0 or worst > previous / 3:
                inverse = self._inverse(point, residuals)
            elif worst > 1e-14:
                inverse = self._rescaled(point, residuals, inverse)
            step = inverse * arb_mat(len(residuals), 1, residuals)
            point, residuals = self._advance(point, step.entries(), worst)
            previous = worst
        raise Undefined

    def _slopes(self, nudged: list[arb], residuals: list[arb]) -> list[arb]:
        return [
            ((new - old) / _NUDGE).mid() for new, old in zip(self.residuals(nudged), residuals, strict=True)
        ]

    def _inverse(self, point: list[arb], residuals: list[arb]) -> arb_mat:
        """The weighted pseudo-inverse of the Jacobian."""
        columns, weighted = [], []
        for i, (here, bounds) in enumerate(zip(point, self.bounds, strict=True)):
            column = self._slopes([*point[:i], here + _NUDGE, *point[i + 1 :]], residuals)
            weight = _room(float(here), bounds) ** 2
            columns.append(column)
            weighted.append([entry * weight for entry in column])
        directions = arb_mat(weighted)
        normal = arb_mat(columns).transpose() * directions
        for i in range(len(residuals)):
            normal[i, i] += 1e-50
        return (directions * normal.mid().inv()).mid()

    def _rescaled(self, point: list[arb], residuals: list[arb], inverse: arb_mat) -> arb_mat:
        """An inverse of the Jacobian here, along the same directions: one evaluation for each equation."""
        columns = [
            self._slopes([here + _NUDGE * way for here, way in zip(point, ways, strict=True)], residuals)
            for ways in inverse.transpose().tolist()
        ]
        return (inverse * arb_mat(columns).transpose().inv()).mid()

    def _advance(self, point: list[arb], step: list[arb], worst: float) -> tuple[list[arb], list[arb]]:
        for length in (1, 0.5, 0.2, 0.05):
            moved = [(here - length * way).mid() for here, way in zip(point, step, strict=True)]
            if all(map(_is_within, map(float, moved), self.bounds)):
                try:
                    residuals = self.residuals(moved)
                except Undefined:
                    continue
                if _worst(residuals) < worst:
                    return moved, residuals
        raise Undefined


def _room(here: float, bounds: Bounds) -> float:
    """How freely an unknown may move."""
    return min((abs(here - edge) for edge in bounds if edge is not None), default=abs(here) + 0.05)


def _is_within(here: float, bounds: Bounds) -> bool:
    low, high = bounds
    return (low is None or here > low - 1e-20) and (high is None or here < high + 1e-20)
