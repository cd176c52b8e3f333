"""The model's parameters, read exactly and checked against their ranges."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational

from symrec.errors import InputError

Number = str | int | float | Fraction | Decimal

MAX_PARAMETER_DIGITS = 2000
MAX_DIGITS = 100_000
MAX_GROUP_SIZE = 1_000_000

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)"
_TERM = re.compile(
    rf"""(?P<sign>[+-]?)\s*
    (?: (?:(?P<factor>{_DECIMAL})\s*\*\s*)? 10\s*(?:\^|\*\*)\s*(?P<power>[+-]?\d+)
      | (?P<digits>{_DECIMAL}) (?:[eE](?P<exponent>[+-]?\d+))? )
    (?:\s*/\s*(?P<divisor>{_DECIMAL}))?\s*""",
    re.VERBOSE | re.ASCII,
)


def _shown(value: object) -> str:
    text = value if isinstance(value, str) else written(value) if isinstance(value, Fraction) else str(value)
    text = text if len(text) <= 40 else text[:37] + "..."
    return text if text.isprintable() and text.strip() else repr(text)


def _too_long(name: str) -> InputError:
    return InputError(f"{name} must need at most {MAX_PARAMETER_DIGITS} digits to write as a fraction")


def _read(name: str, text: str) -> Fraction:
    """A decimal, a fraction or a power of ten, or a sum of them such as ``1-1e-9``."""
    if len(text) > 2 * MAX_PARAMETER_DIGITS + 2:
        raise _too_long(name)
    rest, terms = text.strip().replace("−", "-"), list[Fraction]()
    while rest or not terms:
        term = _TERM.match(rest)
        if not term or (terms and not term["sign"]) or Fraction(term["divisor"] or 1) == 0:
            raise InputError(f"{name} must be a number such as 0.9, 9/10 or 1-1e-9, not {_shown(text)}")
        exponent = int(term["power"] or term["exponent"] or 0)
        if abs(exponent) > MAX_PARAMETER_DIGITS:
            raise _too_long(name)
        size = Fraction(term["sign"] + (term["digits"] or term["factor"] or "1")) * Fraction(10) ** exponent
        terms.append(size / Fraction(term["divisor"] or 1))
        rest = rest[term.end() :]
    return sum(terms, Fraction(0))


def exact(name: str, value: object) -> Fraction:
    """The number that was written: a float stands for its shortest decimal, so 0.9 is nine tenths.

    >>> exact("gamma", 0.9), exact("gamma", "1-10^-3")
    (Fraction(9, 10), Fraction(999, 1000))
    """
    if isinstance(value, Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        number = _read(name, str(value))
    if max(abs(number.numerator), number.denominator) > 10**MAX_PARAMETER_DIGITS:
        raise _too_long(name)
    return number


def written(number: Fraction) -> str:
    """A parameter as a decimal if it is one, and otherwise as a fraction.

    >>> [written(Fraction(text)) for text in ("0.90", "1/3", "1e-9", "4")]
    ['0.9', '1/3', '1e-9', '4']
    """
    if number.denominator == 1:
        return str(number)
    for places in range(min(number.denominator.bit_length(), MAX_PARAMETER_DIGITS) + 1):
        if 10**places % number.denominator == 0:
            return str(Decimal(f"{number * 10**places}e-{places}")).lower()
    return str(number)


def probability(name: str, value: object) -> Fraction:
    number = exact(name, value)
    if not 0 < number < 1:
        raise InputError(f"{name} must be in the range (0, 1), strictly between 0 and 1, not {_shown(value)}")
    return number


def positive(name: str, value: object) -> Fraction:
    number = exact(name, value)
    if number <= 0:
        raise InputError(f"{name} must be positive ({name} > 0), not {_shown(value)}")
    return number


def whole(name: str, value: object, least: int, most: int | None = None) -> int:
    number = exact(name, value)
    if number.denominator != 1 or number < least or (most is not None and number > most):
        span = f"{least} or more ({name} >= {least})" if most is None else f"from {least} to {most}"
        raise InputError(f"{name} must be an integer, {span}, not {_shown(value)}")
    return int(number)


def listed(name: str, values: object) -> list[object]:
    """The items of a sequence, or of a string that separates them with commas."""
    if isinstance(values, str):
        return list(values.split(","))
    try:
        return list(values)  # type: ignore[call-overload]
    except TypeError:
        raise InputError(f"{name} must be a list of numbers, not {_shown(values)}") from None


def _named(name: str, letters: str, values: object) -> list[Fraction]:
    items = listed(name, values)
    if len(items) != len(letters):
        raise InputError(f"{name} must be the {len(letters)} numbers {','.join(letters)}, not {len(items)}")
    return [exact(letter, item) for letter, item in zip(letters, items, strict=True)]


@dataclass(frozen=True)
class Population:
    """What moves the records: survival, noise and the size of a group."""

    gamma: Fraction
    epsilon: Fraction
    n: int = 2

    @classmethod
    def read(cls, gamma: Number, epsilon: Number, n: Number = 2) -> "Population":
        return cls(
            probability("gamma", gamma), probability("epsilon", epsilon), whole("n", n, 2, MAX_GROUP_SIZE)
        )


@dataclass(frozen=True)
class Game:
    """The gains from defecting when all others cooperate and when none does, and the reward when all do."""

    g: Fraction
    l: Fraction
    reward: Fraction = Fraction(1)

    @classmethod
    def read(
        cls,
        g: Number | None,
        l: Number | None,
        payoffs: Sequence[Number] | str | None,
        donation: Sequence[Number] | str | None,
        reward: Number,
        n: int,
    ) -> "Game | None":
        """The game in whichever of its three forms was given, if any."""
        scale = positive("reward", reward)
        forms = [g is not None or l is not None, payoffs is not None, donation is not None]
        if sum(forms) > 1:
            raise InputError("give the game in one form only: g and l, payoffs T,R,P,S, or a donation b,c")
        if not any(forms):
            return None
        if forms[0]:
            if g is None or l is None:
                raise InputError(f"g and l go together, and {'g' if g is None else 'l'} is missing")
            return cls(positive("g", g), positive("l", l), scale)
        if n != 2 or scale != 1:
            raise InputError(
                "payoffs and donation describe a whole two-player game; with n or reward, use g and l"
            )
        if payoffs is not None:
            T, R, P, S = _named("payoffs", "TRPS", payoffs)
            if not T > R > P > S:
                raise InputError(
                    f"payoffs must have T > R > P > S, not {', '.join(map(_shown, (T, R, P, S)))}"
                )
            return cls((T - R) / (R - P), (P - S) / (R - P))
        b, c = _named("donation", "bc", donation)
        if not b > c > 0:
            raise InputError(f"donation must have b > c > 0, not b = {_shown(b)} and c = {_shown(c)}")
        return cls(c / (b - c), c / (b - c))
