"""Refuse a number before SymPy would compute it, if it has too many digits."""

import math
from collections.abc import Iterable

from sympy import Expr, Integral, Mul, Product, Rational, Subs, Sum
from sympy.core.function import AppliedUndef

from symrec.terms import Binder
from symrec.tex.syntax import Node, Unreadable
from symrec.tex.vocabulary import MAX_DIGITS

_LARGEST_FACTORIAL = 1400
_FARTHEST_LIMIT = 10_000
_LARGEST_EXPONENT = 10**12


def is_plain_number(value: Expr) -> bool:
    """SymPy's estimate of a sum or an integral may be wrong, or never come."""
    return bool(value.is_number) and not value.has(AppliedUndef, Binder, Sum, Product, Integral, Subs)


def is_endless(gathered: Expr) -> bool:
    """Whether a sum or an integral has a limit that is infinite or far away."""
    ends = (end for _, *limits in gathered.limits for end in limits)
    return any(end.is_Number and abs(end) > _FARTHEST_LIMIT for end in ends)


def _refuse(place: Node) -> Unreadable:
    return Unreadable(f"a number in it has more than {MAX_DIGITS:,} digits", place.first)


def _digits(expr: Expr) -> float:
    """About how many digits the numbers have that a power or a product of this would multiply out."""
    total = 0.0
    for factor in Mul.make_args(expr):
        base, power = factor.as_base_exp() if not factor.is_Rational else (factor, Rational(1))
        if base.is_Rational and base.p and power.is_Rational:
            total += math.log10(max(abs(base.p), base.q)) * max(abs(power.p) // power.q, 1)
    return total


def check_product(factors: Iterable[Expr], place: Node) -> None:
    if sum(map(_digits, factors)) > MAX_DIGITS:
        raise _refuse(place)


def check_sum(terms: Iterable[Expr], place: Node) -> None:
    denominators = {term.as_coeff_Mul()[0].q for term in terms if term.as_coeff_Mul()[0].is_Rational}
    if math.log10(math.lcm(*denominators)) > MAX_DIGITS:
        raise _refuse(place)


def check_power(base: Expr, power: Expr, place: Node) -> None:
    if not is_plain_number(power) or power.is_infinite or base in (0, 1, -1):
        return
    size = abs(power if power.is_Rational else power.evalf(5))
    if not size.is_Number:
        return
    if size > _LARGEST_EXPONENT or _digits(base) * size > MAX_DIGITS:
        raise _refuse(place)
    if (
        power.is_Rational
        and power.q > 1
        and _digits(base) * min(power.q, _LARGEST_EXPONENT) > 50 * MAX_DIGITS
    ):
        raise _refuse(place)
    if is_plain_number(base) and not base.is_Rational and base.is_finite:
        value = abs(base.evalf(5))
        if value.is_Float and value and abs(float(value._mpf_[2] + value._mpf_[3])) * size > 10**7:
            raise _refuse(place)


def check_factorial(argument: Expr, place: Node) -> None:
    if argument.is_Rational and abs(argument) > _LARGEST_FACTORIAL:
        raise _refuse(place)


def check_binomial(above: Expr, below: Expr, place: Node) -> None:
    if not (above.is_number and below.is_Rational):
        return
    count = min(abs(below), abs(above - below)) if above.is_Integer and above > 0 else abs(below)
    if count * (_digits(above) + 1) > 4 * MAX_DIGITS or (not above.is_Rational and count > 20):
        raise _refuse(place)
    if not below.is_Integer:
        check_factorial(above, place)
