"""The steady states of GrimK: the shares with ``mu = 1 - beta(mu)**K``, and their stability.

With ``a = gamma (1 - epsilon)`` and ``p = mu**(n - 1)``, the chance of living to reach the next record is
``beta = (gamma - a p) / (1 - a p)``.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from flint import arb, ctx, fmpq, fmpq_poly

from symrec.records.numeric.parameters import Population
from symrec.records.numeric.polynomials import MAX_EXACT_DEGREE, SparsePolynomial, midpoint, rational
from symrec.records.numeric.zeros import Function, Share, Zero, isolate, sign

Stability = Literal["stable", "unstable", "semistable"]

MAX_EXACT_BITS = 2 * 10**7
"""The size of the largest numbers that an exact test may build."""


def _power_modulo(base: fmpq_poly, exponent: int, modulus: fmpq_poly) -> fmpq_poly:
    result = fmpq_poly(1)
    for bit in f"{exponent:b}":
        result = result * result * (base if bit == "1" else 1) % modulus
    return result


class Feasibility:
    """The function ``ln(1 - mu) - K ln(beta)``. It is positive where the share of cooperators would rise."""

    def __init__(self, population: Population, K: int) -> None:
        self.population, self.K = population, K
        self.partners = population.n - 1
        self.gamma, self.epsilon = rational(population.gamma), rational(population.epsilon)
        self.a = self.gamma * (1 - self.epsilon)
        self._odds = (1 - self.gamma) / self.gamma
        self._fidelity = 1 - self.epsilon

    def slip(self, share: Share) -> arb:
        """The chance that a cooperator's record rises in one period."""
        return share.shortfall(self.partners) * self._fidelity + self.epsilon

    def decay(self, share: Share) -> arb:
        """``-ln(beta)``."""
        return (self._odds / self.slip(share)).log1p()

    def feedback(self, share: Share) -> arb:
        """At a steady state, the derivative of ``1 - beta**K`` with respect to mu."""
        slip = self.slip(share)
        gain = share.complement * self._fidelity * (self.K * self.partners)
        if self.partners > 1:
            gain *= ((self.partners - 1) * share.log).exp()
        return gain * self._odds / (slip * (slip + self._odds))

    def __call__(self, share: Share) -> tuple[arb, arb]:
        return self.K * self.decay(share) - share.t, self.feedback(share) - 1

    def end_signs(self) -> tuple[int, int]:
        return 1, -1

    def span(self) -> tuple[arb, arb]:
        # At a steady state t = -K ln(beta), and beta lies between its values at mu = 1 and mu = 0.
        with ctx.workprec(30):
            least, most = (self.K * arb(odds).log1p() for odds in (self._odds, self._odds / self.epsilon))
            return (least / 2).lower(), (2 * most).upper()

    def slope(self) -> SparsePolynomial:
        """The derivative, cleared of its positive denominator. Its signs change at most twice."""
        m, a, gamma = self.partners, self.a, self.gamma
        c = self.K * m * a * (1 - gamma)
        return SparsePolynomial((-gamma, 0), (c, m - 1), (a * (1 + gamma) - c, m), (-a * a, 2 * m))

    def common_factor(self, other: Function) -> fmpq_poly | None:
        if not isinstance(other, SparsePolynomial) or max(other.degree, self.partners) > MAX_EXACT_DEGREE:
            return None
        height = self.a.height_bits() + self.gamma.height_bits()
        height += sum(coefficient.height_bits() for coefficient, _ in other.terms)
        if self.K * self.partners * other.degree * height > MAX_EXACT_BITS:
            return None
        modulus = other.dense()
        numerator, denominator = (
            _power_modulo(SparsePolynomial((start, 0), (-self.a, self.partners)).dense(), self.K, modulus)
            for start in (self.gamma, 1)
        )
        return modulus.gcd(fmpq_poly([1, -1]) * denominator - numerator)

    def vanishes_at(self, mu: fmpq) -> bool:
        """Whether a fraction in (0, 1) is a steady state."""
        # Each power adds a bit to a denominator, which the other side of the equation has to match.
        height = mu.height_bits()
        if height < self.K or self.partners > 2 * (height + self.a.height_bits() + self.gamma.height_bits()):
            return False
        stays = self.a * mu**self.partners
        return bool(1 - mu == ((self.gamma - stays) / (1 - stays)) ** self.K)

    def roots(self) -> list["Root"]:
        """Every steady state for K >= 1, ascending."""
        found = isolate(self, self.slope().zeros())
        return [Root(self, index, *zero_and_signs) for index, zero_and_signs in enumerate(found)]


def _find_again(population: Population, K: int, index: int) -> "Root":
    return Feasibility(population, K).roots()[index]


@dataclass(frozen=True)
class Root:
    """One steady state, from which any quantity can be enclosed to any accuracy."""

    feasibility: Feasibility
    index: int
    zero: Zero
    sign_below: int
    sign_above: int

    def __reduce__(self) -> tuple[Any, ...]:
        # Arb's balls cannot be pickled.
        return _find_again, (self.feasibility.population, self.feasibility.K, self.index)

    @property
    def multiplicity(self) -> int:
        if self.zero.function is self.feasibility:
            return 1
        return 2 if self.sign_below == self.sign_above else 3

    @property
    def stability(self) -> Stability:
        """Whether every nearby distribution of records returns here.

        In cumulative shares the update map's Jacobian is a non-negative triangular matrix of spectral radius
        below 1, plus a non-negative matrix of rank one. By Perron and Frobenius, its spectral radius is below
        1 exactly when the feedback through that rank-one part is, which is where the function falls. At a
        multiple root the radius is 1, and the map's monotonicity decides each side by the function's sign.
        """
        if self.sign_below == self.sign_above:
            return "semistable"
        return "stable" if self.sign_below > 0 else "unstable"

    def mu(self, bits: int) -> arb:
        return self.zero.enclose(lambda share: share.mu, bits)

    def one_minus_mu(self, bits: int) -> arb:
        return self.zero.enclose(lambda share: share.complement, bits)

    def spectral_radius(self, bits: int) -> arb:
        return arb(1) if self.multiplicity > 1 else self.zero.enclose(self._spectral_radius, bits)

    def _spectral_radius(self, share: Share) -> arb:
        """The eigenvalues are ``s + (1 - s) / z``, where the mean of ``z, ..., z**K`` is 1 / feedback.

        Here s is the chance of surviving with the same record, and the largest comes from the positive z.
        """
        K = self.feasibility.K
        target = -self.feasibility.feedback(share).log()
        if not sign(target):
            return arb.nan()

        def miss(log_z: arb) -> arb:
            return ((-K * abs(log_z)).expm1() / (K * (-abs(log_z)).expm1())).log() + (
                (K if log_z > 0 else 1) * log_z - target
            )

        # The miss is convex, so Newton's method descends to its zero from the tangent at z = 1.
        log_z = (2 * target / (K + 1)).mid()
        while (error := miss(log_z)) > 0:
            slope = 1 / (-log_z).expm1() + 1 - K / (-K * log_z).expm1()
            moved = (log_z - error / slope).mid()
            if not moved < log_z:
                break
            log_z = moved
        # The miss has slope at least 1, so it bounds the distance to its zero.
        log_z += arb(0, error.abs_upper())
        s = ((share.log * self.feasibility.partners).exp()) * self.feasibility.a
        return s + (1 - s) * (-log_z).exp()

    @cached_property
    def fraction(self) -> Fraction | None:
        """The share as a fraction, if it is one whose denominator has at most 30 digits."""
        ball = self.mu(256)
        candidate = midpoint(ball).limit_denominator(10**30)
        with ctx.workprec(300):
            close = 0 < candidate < 1 and ball.overlaps(arb(rational(candidate)))
        if not (close and self.feasibility.vanishes_at(rational(candidate))):
            return None
        distance = SparsePolynomial((rational(candidate), 0), (-1, 1))
        return None if self.zero.sign_of(distance) else candidate
