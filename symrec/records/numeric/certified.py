"""Numbers whose printed digits are all certified."""

import math
import re
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import partial
from typing import Any

from flint import arb, ctx, fmpz

from symrec.records.numeric.parameters import MAX_DIGITS, whole
from symrec.records.numeric.polynomials import rational

Enclose = Callable[[int], arb]
"""From a number of bits to a ball of that relative accuracy, which is exact if the number is 0."""

_FLOAT_BITS = 80
_TIE_BITS = 512


def _bits(digits: int) -> int:
    return max(math.ceil(digits * math.log2(10)) + 16, _FLOAT_BITS)


def _constant(number: Fraction, bits: int) -> arb:
    with ctx.workprec(bits + 4):
        return arb(rational(number))


def _round(ball: arb, outward: Callable[[arb], arb], digits: int, bits: int) -> tuple[fmpz, int]:
    """One end of a positive ball to that many significant digits, and the power of ten of the first."""
    _, binary_exponent = ball.mid().man_exp()
    with ctx.workprec(bits + 2 * int(binary_exponent).bit_length() + 32):
        with ctx.workprec(2 * int(binary_exponent).bit_length() + 96):
            exponent = int((ball.log() / arb.const_log10()).lower().floor().unique_fmpz())
        while True:
            scaled = ball * arb(10) ** (digits - 1 - exponent)
            significand = outward(scaled + 0.5).floor().unique_fmpz()
            if significand < fmpz(10) ** digits:
                return significand, exponent
            exponent += 1


def _spell(significand: str, exponent: int) -> str:
    if -5 <= exponent < 0:
        return "0." + "0" * (-exponent - 1) + significand
    if 0 <= exponent < len(significand):
        return f"{significand[: exponent + 1]}.{significand[exponent + 1 :]}".rstrip(".")
    return f"{significand[0]}.{significand[1:]}".rstrip(".") + f"e{exponent:+d}"


class Certified(float):
    """A real number that is known to any accuracy, and acts as a float.

    ``str`` gives the digits that were asked for, correctly rounded, and :meth:`digits` and :meth:`enclosure`
    give more. Arithmetic and comparisons use the float. A number that is not 0 never becomes 0, and a share
    below 1 never becomes 1, in the float or in print.

    >>> third = Certified.of(Fraction(1, 3), digits=5)
    >>> third, third.digits(20), third < 0.5
    (0.33333, '0.33333333333333333333', True)
    """

    _enclose: Enclose
    _digits: int
    _below_one: bool
    _text: str

    def __new__(cls, enclose: Enclose, digits: int, below_one: bool = False) -> "Certified":
        ball = enclose(_bits(digits))
        nearest = float(ball)
        if nearest == 0 and not ball.is_zero():
            nearest = math.ulp(0) if ball > 0 else -math.ulp(0)
        number = super().__new__(cls, min(nearest, math.nextafter(1, 0)) if below_one else nearest)
        number._enclose, number._digits, number._below_one = enclose, digits, below_one
        number._text = number._decimal(ball, digits)
        return number

    @classmethod
    def of(cls, number: Fraction, digits: int) -> "Certified":
        return cls(partial(_constant, number), digits)

    def __reduce__(self) -> tuple[Any, ...]:
        return Certified, (self._enclose, self._digits, self._below_one)

    def enclosure(self, digits: int | None = None) -> arb:
        """An Arb ball that contains the number, with at least that many digits of relative accuracy."""
        return self._enclose(
            _bits(self._digits if digits is None else whole("digits", digits, 1, MAX_DIGITS))
        )

    def digits(self, count: int) -> str:
        """The number to that many significant digits."""
        return self._decimal(self.enclosure(count), int(count))

    def _decimal(self, ball: arb, digits: int) -> str:
        if ball.is_zero():
            return "0"
        bits = _bits(digits)
        for extra in (0, 64, _TIE_BITS):
            if extra:
                ball = self._enclose(bits + extra)
            size = ball if ball > 0 else ball.neg(exact=True)
            down = _round(size, arb.lower, digits, bits + extra)
            significand, exponent = _round(size, arb.upper, digits, bits + extra)
            if down == (significand, exponent):
                break
        # What no accuracy separates from a tie is rounded away from zero, as a tie would be.
        if self._below_one and exponent == 0:
            return "0." + "9" * digits
        return ("-" if ball < 0 else "") + _spell(str(significand), exponent)

    def __repr__(self) -> str:
        return self._text

    __str__ = __repr__

    def __format__(self, spec: str) -> str:
        """A format that asks for more places than a float has gets true digits."""
        places = re.search(r"\.(\d+)", spec)
        if not places:
            return float.__format__(self, spec) if spec[-1:].isalpha() else format(self._text, spec)
        if int(places[1]) <= 12 and 1e-300 < abs(self) < 10:
            return float.__format__(self, spec)
        try:
            whole_digits = max(Decimal(self._text).adjusted(), 0)
            return format(Decimal(self.digits(whole_digits + int(places[1]) + 40)), spec)
        except InvalidOperation:
            # The exponent is beyond what a Decimal can hold.
            return self.digits(int(places[1]) + 1)
