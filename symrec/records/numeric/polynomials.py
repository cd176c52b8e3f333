"""Polynomials in the share mu that have few terms, whatever their degree."""

from fractions import Fraction

from flint import arb, ctx, fmpq, fmpq_poly

from symrec.records.numeric.zeros import Function, Share, Zero, isolate

MAX_EXACT_DEGREE = 2000


def rational(number: Fraction) -> fmpq:
    return fmpq(number.numerator, number.denominator)


def midpoint(ball: arb) -> Fraction:
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


class SparsePolynomial:
    """A sum of terms ``(coefficient, power)`` with rational coefficients."""

    def __init__(self, *terms: tuple[fmpq | int, int]) -> None:
        merged: dict[int, fmpq] = {}
        for coefficient, power in terms:
            merged[power] = merged.get(power, fmpq(0)) + coefficient
        self.terms = [(merged[power], power) for power in sorted(merged) if merged[power] != 0]
        self.degree = self.terms[-1][1]
        self._at_1 = sum(merged.values())

    def __call__(self, share: Share) -> tuple[arb, arb]:
        # Counted back from the exact value at 1, so that a share within 10^-1000 of 1 keeps its effect.
        value, slope = arb(self._at_1), arb(0)
        for coefficient, power in self.terms:
            if power:
                shortfall = share.shortfall(power)
                value -= shortfall * coefficient
                slope += (1 - shortfall) * coefficient * power
        return value, slope * share.complement / share.mu

    def end_signs(self) -> tuple[int, int]:
        return (1 if self.terms[0][0] > 0 else -1), (self._at_1 > 0) - (self._at_1 < 0)

    def span(self) -> tuple[arb, arb]:
        # The lowest term outweighs the rest near 0, and near 1 the slope is too small to reach a zero.
        weight = sum(abs(coefficient) for coefficient, _ in self.terms)
        near_0 = abs(self.terms[0][0]) / (2 * weight)
        near_1 = abs(self._at_1) / (2 * weight * max(self.degree, 1))
        with ctx.workprec(30):
            return arb(near_0).lower(), (-arb(near_1).log()).upper() if near_1 else arb.pos_inf()

    def dense(self) -> fmpq_poly:
        coefficients = [fmpq(0)] * (self.degree + 1)
        for coefficient, power in self.terms:
            coefficients[power] = coefficient
        return fmpq_poly(coefficients)

    def common_factor(self, other: Function) -> fmpq_poly | None:
        if not isinstance(other, SparsePolynomial):
            return other.common_factor(self)
        return self.dense().gcd(other.dense()) if max(self.degree, other.degree) <= MAX_EXACT_DEGREE else None

    def zeros(self) -> list[Zero]:
        """The distinct zeros in (0, 1), ascending.

        Dividing by the lowest power and differentiating removes a term, as in the proof of Descartes' rule,
        so the work depends on the number of terms and not on the degree.
        """
        if len(self.terms) == 1:
            return []
        lowest = self.terms[0][1]
        if lowest:
            return SparsePolynomial(*((c, power - lowest) for c, power in self.terms)).zeros()
        derivative = SparsePolynomial(*((c * power, power - 1) for c, power in self.terms[1:]))
        return [zero for zero, _, _ in isolate(self, derivative.zeros())]
