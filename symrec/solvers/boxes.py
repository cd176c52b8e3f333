"""The sign of a polynomial when each variable lies in a range.

Most side conditions of a model follow from the ranges of its parameters alone. They are settled here by the
signs of coefficients, which costs far less than a call to z3.
"""

from fractions import Fraction
from math import prod

from symrec.solvers.constraints import ANY, ZERO, Signs
from symrec.solvers.rational import Polynomial, coefficients, remembered

Bound = tuple[Fraction, bool]
"""An end of a range, and whether it is left out."""
Box = tuple[tuple[int, Bound | None, Bound | None], ...]
"""Each variable of a polynomial, with its lower and its upper bound."""

_MAX_EXPANSION = 20_000
_MAX_CLOSED_RANGES = 6


@remembered
def signs_on_box(polynomial: Polynomial, box: Box) -> Signs:
    """The signs that the polynomial may take."""
    inside = _signs_inside(polynomial, box)
    if inside in (ANY, ZERO):
        return inside
    # The sign cannot flip on a face of the box, but the polynomial may vanish there. An unbounded variable
    # occurs only squared, so zero is a face of its range.
    ends = (
        (v, [b[0] for b in (low, high) if b and not b[1]] if low or high else [Fraction(0)])
        for v, low, high in box
    )
    faces = [(v, closed) for v, closed in ends if closed]
    if sum(len(closed) > 1 for _, closed in faces) <= _MAX_CLOSED_RANGES and _nonzero_on(polynomial, faces):
        return inside
    return inside | ZERO


def _signs_inside(polynomial: Polynomial, box: Box) -> Signs:
    """Map each range onto the positive numbers. If the coefficients then share a sign, that is the sign."""
    ring, degrees = polynomial.context(), polynomial.degrees()
    free = [v for v, low, high in box if not low and not high]
    if any(degrees[v] % 2 for v in free) or (
        free and any(m[v] % 2 for m in polynomial.monoms() for v in free)
    ):
        return ANY
    if prod(int(degrees[v]) + 1 for v, low, high in box if high or (low and low[0])) > _MAX_EXPANSION:
        return ANY
    for variable, low, high in box:
        t = ring.gen(variable)
        if low and high:
            a, b = low[0], high[0]
            top = a.numerator * b.denominator + b.numerator * a.denominator * t
            polynomial = _substituted(polynomial, variable, top, a.denominator * b.denominator * (1 + t))
        elif low and low[0]:
            polynomial = _substituted(polynomial, variable, low[0].numerator + t, low[0].denominator)
        elif high:
            polynomial = _substituted(polynomial, variable, high[0].numerator - t, high[0].denominator)
    signs = frozenset(1 if c > 0 else -1 for c in polynomial.coeffs())
    return ANY if len(signs) > 1 else signs or ZERO


def _nonzero_on(polynomial: Polynomial, faces: list[tuple[int, list[Fraction]]]) -> bool:
    """With coefficients of one sign, a polynomial has a zero only if it vanishes on a whole smallest face."""
    if not faces or polynomial.is_zero():
        return not polynomial.is_zero()
    (variable, ends), *rest = faces
    return all(
        _nonzero_on(_substituted(polynomial, variable, x.numerator, x.denominator), rest) for x in ends
    )


def _substituted(polynomial: Polynomial, variable: int, top: Polynomial, bottom: Polynomial) -> Polynomial:
    """The polynomial at ``top / bottom``, times ``bottom`` to the power of its degree."""
    result, scale = polynomial.context().constant(0), 1
    for coefficient in reversed(coefficients(polynomial, variable)):
        result = result * top + coefficient * scale
        scale = scale * bottom
    return result
