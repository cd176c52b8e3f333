"""Every zero of a function of the share mu in (0, 1), isolated by Rolle's theorem and enclosed in balls.

The coordinate is ``t = -ln(1 - mu)``. It keeps the relative accuracy of both mu and 1 - mu, however small
either is. It also makes every sign test at a point end: mu is transcendental at a rational t, so it is not a
zero of any of our functions, which are all algebraic.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Protocol

from flint import arb, ctx, fmpq_poly

from symrec.errors import InputError

MAX_BITS = 2**17
"""Where a sign that the exact test cannot settle is given up as undecided."""

_FIRST_BITS = 24
_EXACT_TEST_BITS = 96


class UndecidedError(InputError):
    """Neither ball arithmetic nor an exact test settles the question within the limits."""


class Share:
    """A ball of shares, in the forms that lose no accuracy at either end."""

    __slots__ = ("complement", "log", "mu", "t")

    def __init__(self, t: arb) -> None:
        self.t = t
        self.complement = (-t).exp()
        if t > 1:
            self.mu = 1 - self.complement
            self.log = (-self.complement).log1p()
        else:
            self.mu = -(-t).expm1()
            self.log = self.mu.log()

    def shortfall(self, power: int) -> arb:
        """``1 - mu**power``."""
        if power == 1:
            return self.complement
        exponent = power * self.log
        if self.t > 10**9:
            # Arb's expm1 keeps only 30 bits of the tiniest arguments, where two terms of the series do.
            return -exponent * arb(1, exponent.abs_upper())
        return -exponent.expm1()


class Function(Protocol):
    """A function of the share whose zeros are those of a polynomial."""

    def __call__(self, share: Share) -> tuple[arb, arb]:
        """The value, and its derivative with respect to t."""

    def end_signs(self) -> tuple[int, int]:
        """The signs of the limits at mu = 0 and mu = 1."""

    def span(self) -> tuple[arb, arb]:
        """Two exact values of t with no zero outside them. An end where the limit is 0 is never used."""

    def common_factor(self, other: "Function") -> fmpq_poly | None:
        """The exact polynomial whose zeros both share, or None if it is too large to compute."""


def sign(ball: arb) -> int:
    """1 or -1 where that is certain, and otherwise 0."""
    return 1 if ball > 0 else -1 if ball < 0 else 0


class Zero:
    """The only zero of a function between two values of t, across which it changes sign."""

    def __init__(self, function: Function, low: arb, high: arb, rising: bool) -> None:
        self.function = function
        self.low, self.high = low, high
        self._sign_above = 1 if rising else -1
        self._guess = low
        self._bits = 0
        self._guard = 40

    def _cut(self, t: arb, value: arb) -> bool:
        side = sign(value) * self._sign_above
        if side > 0:
            self.high = t
        elif side < 0:
            self.low = t
        return side != 0

    def _middle(self) -> arb:
        wide = self.high > 4 * self.low
        return ((self.low * self.high).sqrt() if wide else (self.low + self.high) / 2).mid()

    def narrow(self, bits: int) -> None:
        """Shrink the bracket to a relative width of ``2**-bits``.

        Newton's method only proposes points. An end moves only to a point whose sign is certain.
        """
        if bits <= self._bits:
            return
        if bits > 256:
            self.narrow(bits // 2)
        tolerance = arb((1, -bits))
        last_move = self.high
        while True:
            with ctx.workprec(bits + self._guard):
                if self.high - self.low < self.low * tolerance:
                    break
                t = self._guess if self.low < self._guess < self.high else self._middle()
                value, slope = self.function(Share(t))
                signed = self._cut(t, value)
                step = (value.mid() / slope.mid()).mid() if sign(slope) else self.high
                margin = t * tolerance / 4
                if not signed or abs(step) < margin / 2:
                    self._close_in((t - margin).mid(), (t + margin).mid())
                self._guess = (t - step).mid()
                if not (self.low < self._guess < self.high and 2 * abs(step) < last_move):
                    self._guess = self._middle()
                last_move = abs(self._guess - t)
        self._bits = bits

    def _close_in(self, *probes: arb) -> None:
        for t in probes:
            if self.low < t < self.high and not self._cut(t, self.function(Share(t))[0]):
                self._guard *= 2
                return

    def evaluate(self, quantity: Callable[[Share], arb], bits: int) -> arb:
        """A ball around a quantity at this zero, from a bracket of that many bits."""
        self.narrow(bits)
        with ctx.workprec(bits + self._guard):
            return quantity(Share(self.low.union(self.high)))

    def enclose(self, quantity: Callable[[Share], arb], bits: int) -> arb:
        """A ball of that relative accuracy around a quantity that is not 0 here."""
        extra = 32
        while (ball := self.evaluate(quantity, bits + extra)).rel_accuracy_bits() < bits:
            extra *= 2
            if extra > 4 * MAX_BITS:
                raise UndecidedError("undecided: a quantity is too close to 0 to give its digits")
        return ball

    def _is_zero_of(self, factor: fmpq_poly, bits: int) -> bool:
        """Whether a factor of this zero's function vanishes here, the only place it can in the bracket."""
        simple = factor // factor.gcd(factor.derivative())
        with ctx.workprec(2 * bits + self._guard):
            ends = []
            for t in (self.low, self.high):
                mu, value = Share(t).mu, arb(0)
                for coefficient in reversed(simple.coeffs()):
                    value = value * mu + coefficient
                ends.append(sign(value))
        return ends[0] * ends[1] < 0

    def sign_of(self, other: Function) -> int:
        """The exact sign of another function at this zero. Unless 0, it then holds across the bracket."""
        bits, factor = _FIRST_BITS, None
        while bits <= MAX_BITS:
            if found := sign(self.evaluate(lambda share: other(share)[0], bits)):
                return found
            if bits == _EXACT_TEST_BITS:
                factor = self.function.common_factor(other)
            if factor is not None and self._is_zero_of(factor, bits):
                return 0
            bits *= 2
        raise UndecidedError(
            f"undecided: two quantities agree to {MAX_BITS // 4} digits or more, and the parameters are too "
            "large to test exactly whether they are equal"
        )

    def lies_below(self, other: "Zero") -> bool:
        """Compare with a zero that is known to be a different number."""
        bits = _FIRST_BITS
        while not (self.high <= other.low or other.high <= self.low):
            self.narrow(bits)
            other.narrow(bits)
            bits *= 2
        return self.high <= other.low


def isolate(function: Function, turns: Sequence[Zero]) -> list[tuple[Zero, int, int]]:
    """All zeros of a function, given all zeros of its derivative, both in ascending order.

    Each comes with the function's signs just below and just above it. The function is strictly monotone
    between two turns, so it has one zero there if their signs are opposite, and otherwise none.
    """
    at_0, at_1 = function.end_signs()
    signs = [at_0, *(turn.sign_of(function) for turn in turns), at_1]
    first, last = function.span()
    lows = [first, *(turn.high for turn in turns)]
    highs = [*(turn.low for turn in turns), last]
    found = []
    for i, (left, right) in enumerate(pairwise(signs)):
        if left * right < 0:
            found.append((Zero(function, lows[i], highs[i], rising=right > 0), left, right))
        elif right == 0 and i < len(turns):
            found.append((turns[i], left, signs[i + 2]))
    return found
