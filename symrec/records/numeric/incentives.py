"""The two incentive constraints of GrimK, and the equilibria that they allow."""

from dataclasses import dataclass

from flint import arb

from symrec.records.numeric.feasibility import Feasibility, Root
from symrec.records.numeric.parameters import Game, Population
from symrec.records.numeric.polynomials import SparsePolynomial, midpoint, rational
from symrec.records.numeric.zeros import Share, Zero


@dataclass(frozen=True)
class Constraint:
    """What the most tempted player loses by deviating once: a ratio whose denominator is positive."""

    numerator: SparsePolynomial
    denominator: SparsePolynomial

    def slack(self, share: Share) -> arb:
        return self.numerator(share)[0] / self.denominator(share)[0]

    def enclose(self, root: Root, bits: int) -> arb:
        return root.zero.enclose(self.slack, bits)


class Incentives:
    """Both constraints at a steady state, where they depend on K only through the share."""

    def __init__(self, population: Population, game: Game) -> None:
        self.population, self.game = population, game
        m, fidelity = population.n - 1, rational(1 - population.epsilon)
        a = rational(population.gamma) * fidelity
        g, l, reward = rational(game.g), rational(game.l), rational(game.reward)
        self.cooperation = Constraint(
            SparsePolynomial((-g, 0), (fidelity * (reward + g), m), (-fidelity * reward, m + 1)),
            SparsePolynomial((1, 0), (-fidelity, m)),
        )
        """Record 0 must prefer C when all the others play C."""
        self.defection = Constraint(
            SparsePolynomial((l, 0), (-a * (reward + l), m)), SparsePolynomial((1, 0), (-a, m))
        )
        """Record K - 1 must prefer D when all the others play D."""

    def ceiling(self) -> Zero | None:
        """The supremum of the shares that meet both constraints strictly, if any does."""
        # Cooperation fails at 0 and at 1 and has three terms, so it holds between two zeros or nowhere.
        window = self.cooperation.numerator.zeros()
        if len(window) < 2:
            return None
        bottom, top = window
        # Defection holds below its one zero.
        if top.sign_of(self.defection.numerator) >= 0:
            return top
        if bottom.sign_of(self.defection.numerator) <= 0:
            return None
        return self.defection.numerator.zeros()[0]

    def upper_bound(self, bits: int) -> arb:
        ceiling = self.ceiling()
        return arb(0) if ceiling is None else ceiling.enclose(lambda share: share.mu, bits)

    def are_strict(self, root: Root) -> bool:
        return all(root.zero.sign_of(each.numerator) > 0 for each in (self.cooperation, self.defection))

    def best(self) -> Root | None:
        """The strict equilibrium with the largest share, over all K >= 1.

        A share is a steady state for the one real tolerance ``ln(1 - mu) / ln(beta)``. That is continuous in
        mu, so on the way down from the ceiling the first integer it meets is a neighbour of its value there,
        monotone or not. If that share fails the cooperation constraint, so does every lower one.
        """
        ceiling = self.ceiling()
        if ceiling is None:
            return None
        unit = Feasibility(self.population, 1)
        bits = 32
        while not (tolerance := ceiling.enclose(lambda s: s.t / unit.decay(s), bits)).rad() < 0.25:
            bits *= 2
        nearest = round(midpoint(tolerance))
        best = None
        for K in range(max(nearest - 1, 1), nearest + 2):
            for root in Feasibility(self.population, K).roots():
                if self.are_strict(root) and (best is None or best.zero.lies_below(root.zero)):
                    best = root
        return best
