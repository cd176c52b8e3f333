"""Record the arithmetic of one evaluation, to repeat it at nearby points without walking the formulas again.

A choice between branches is not recorded, so a replay is right only while the same branches are taken.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from flint import arb

Operation = Callable[[arb, arb], arb]


class Recording:
    """Compute with its ``inputs`` in place of the numbers, ``finish`` with the results, and then call it.

    >>> recording = Recording([arb(2)])
    >>> (x,) = recording.inputs
    >>> recording.finish([1 - x * x])
    >>> recording([arb(3)])
    [-8.00000000000000]
    """

    def __init__(self, point: Sequence[arb]) -> None:
        self._numbers = list(point)
        self._steps: list[tuple[int, Operation, int, int]] = []
        self._results: list[int] = []
        self.inputs = [_Recorded(self, place, number) for place, number in enumerate(point)]

    def __call__(self, point: Sequence[arb]) -> list[arb]:
        numbers = self._numbers
        numbers[: len(point)] = point
        for place, operation, first, second in self._steps:
            numbers[place] = operation(numbers[first], numbers[second])
        return [numbers[place] for place in self._results]

    def finish(self, results: Sequence[Any]) -> None:
        """Keep only the steps that lead to these."""
        self._results = [self._place(result) for result in results]
        needed, kept = set(self._results), []
        for step in reversed(self._steps):
            if step[0] in needed:
                needed.update(step[2:])
                kept.append(step)
        self._steps = kept[::-1]

    def step(self, operation: Operation, left: Any, right: Any) -> "_Recorded":
        numbers, first, second = self._numbers, self._place(left), self._place(right)
        place, number = len(numbers), operation(numbers[first], numbers[second])
        numbers.append(number)
        self._steps.append((place, operation, first, second))
        return _Recorded(self, place, number)

    def _place(self, operand: Any) -> int:
        if type(operand) is _Recorded:
            return operand.place
        self._numbers.append(operand if type(operand) is arb else arb(operand))
        return len(self._numbers) - 1


def _both_ways(operation: Operation) -> tuple[Callable[..., Any], Callable[..., Any]]:
    return (
        lambda self, other: self.recording.step(operation, self, other),
        lambda self, other: self.recording.step(operation, other, self),
    )


class _Recorded:
    """A number that depends on the inputs. It has the operators of ``arb``, and its methods of one argument."""

    __slots__ = ("number", "place", "recording")

    def __init__(self, recording: Recording, place: int, number: arb) -> None:
        self.recording, self.place, self.number = recording, place, number

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv)
    __pow__, __rpow__ = _both_ways(operator.pow)

    def __abs__(self) -> "_Recorded":
        return self.recording.step(lambda number, _: abs(number), self, self)

    def __getattr__(self, name: str) -> Callable[[], "_Recorded"]:
        if name.startswith("_"):  # Arb asks an operand whether it is one of mpmath's numbers.
            raise AttributeError(name)
        method = getattr(arb, name)
        return lambda: self.recording.step(lambda number, _: method(number), self, self)

    def __float__(self) -> float:
        return float(self.number)

    def __lt__(self, other: Any) -> bool:
        return bool(self.number < getattr(other, "number", other))

    def __gt__(self, other: Any) -> bool:
        return bool(self.number > getattr(other, "number", other))

    def is_finite(self) -> bool:
        return bool(self.number.is_finite())

    def is_zero(self) -> bool:
        return bool(self.number.is_zero())
