"""Two populations in the two-player game: residents play GrimK, and a share delta plays GrimK'.

The two thresholds cut the records into three classes, whose members all behave alike. Here a class, and a
threshold, is its rank: class 0 is below both thresholds, and class 2 is below neither.
"""

from dataclasses import dataclass
from functools import cached_property

from sympy import Dummy, Expr, ImmutableMatrix, Piecewise, Pow, S, powsimp

from symrec.errors import InputError
from symrec.records.primitives import Action, Primitives, grim
from symrec.records.steady import feasible_in_beta, ratio
from symrec.records.symbols import MUTANT_SHARES, K, K_mutant, beta, delta, k, mu
from symrec.records.tolerance import derive_beta_slope
from symrec.records.working import Working, given, let, tidy
from symrec.terms import real

_CLASSES = range(3)


@dataclass(frozen=True)
class Mixture:
    model: Primitives
    stricter: bool
    """Whether K' is below K."""

    def __post_init__(self) -> None:
        if self.model.n != 2:
            raise InputError("mutants are derived for n = 2 only")

    @cached_property
    def rank(self) -> dict[Expr, int]:
        return {K_mutant: 1, K: 2} if self.stricter else {K: 1, K_mutant: 2}

    def mass(self, population: Expr, records: int) -> Expr:
        """The share of all players who are of this population and in this class."""
        pairs = [(own, threshold) for own in (K, K_mutant) for threshold in (K, K_mutant)]
        below = {
            self.rank[j]: x for (own, j), x in zip(pairs, MUTANT_SHARES, strict=True) if own == population
        }
        below |= {0: S.Zero, 3: S.One}
        return (1 - delta if population == K else delta) * (below[records + 1] - below[records])

    def cooperates(self, population: Expr, record: int) -> Expr:
        """The chance that a player of this population and class meets someone to play C with."""
        chance = S.Zero
        for partners in (K, K_mutant):
            met = [j for j in _CLASSES if grim(self.rank[population], record, j) is Action.C]
            chance += tidy(sum((self.mass(partners, j) for j in met), S.Zero))
        return chance

    def stays(self, population: Expr, record: int) -> Expr:
        chance = self.cooperates(population, record)
        return chance * self.model.keeps_record(Action.C) + (1 - chance) * self.model.keeps_record(Action.D)

    def below(self, population: Expr, threshold: Expr) -> Expr:
        """The steady-state share of a population below a threshold: all but those who survive every class before it."""
        edges = [S.Zero, *self.rank]
        reached = S.One
        lengths: dict[Expr, Expr] = {}
        for j in range(self.rank[threshold]):
            factor = ratio(self.model, self.stays(population, j))
            lengths[factor] = lengths.get(factor, 0) + edges[j + 1] - edges[j]
        for factor, length in lengths.items():
            reached *= 1 - feasible_in_beta(self.model).xreplace({beta: factor, K: length})
        return 1 - reached

    def equations(self) -> list[Expr]:
        return [self.below(own, threshold) for own in (K, K_mutant) for threshold in (K, K_mutant)]

    def flow(self, record: int) -> Expr:
        """A resident's payoff in one period."""
        return sum(
            self.mass(partner, j)
            * self.model.payoff(grim(self.rank[K], record, j), grim(self.rank[partner], record, j))
            for partner in (K, K_mutant)
            for j in _CLASSES
        )


def derive_equations(mixture: Mixture) -> Working:
    sides = mixture.equations()
    texts = [
        "A player reaches the next record with a probability that depends on how often the player cooperates. "
        "So the share of residents below $K$ must satisfy",
        "The share of residents below $K'$ must satisfy",
        "The share of mutants below $K$ must satisfy",
        "The share of mutants below $K'$ must satisfy",
    ]
    lines = [given(text, x, side) for text, x, side in zip(texts, MUTANT_SHARES, sides, strict=True)]
    return Working.of(ImmutableMatrix(sides), *lines)


def jacobian(mixture: Mixture) -> ImmutableMatrix:
    residuals = ImmutableMatrix(
        [x - side for x, side in zip(MUTANT_SHARES, mixture.equations(), strict=True)]
    )
    residuals = residuals.xreplace({delta: S.Zero})
    # The chain rule through each beta keeps the entries in the form K beta^(K - 1) beta'.
    bases = {
        power.base
        for power in residuals.atoms(Pow)
        if power.exp.free_symbols and power.base.has(*MUTANT_SHARES)
    }
    named = {base: Dummy(real=True) for base in bases}
    outer = residuals.xreplace(named)
    matrix = outer.jacobian(MUTANT_SHARES)
    for base, name in named.items():
        inner = [
            derive_beta_slope(mixture.model).expr.xreplace({mu: x}) if base.has(x) else 0
            for x in MUTANT_SHARES
        ]
        matrix += outer.diff(name).applyfunc(powsimp) * ImmutableMatrix([inner])
    return matrix.xreplace({name: base for base, name in named.items()})


def derive_jacobian(mixture: Mixture) -> Working:
    matrix = jacobian(mixture)
    text = "With no mutants, the derivatives of each share minus its steady-state value form the matrix"
    return Working.of(matrix, *derive_equations(mixture).lines, let(text, real("J"), matrix))


def derive_flow(mixture: Mixture) -> Working:
    first, second = mixture.rank
    flow = Piecewise((mixture.flow(0), k < first), (mixture.flow(1), k < second), (mixture.flow(2), True))
    return Working.of(
        flow,
        let("Averaged over the partner's population and record, a resident's payoff is", real("u"), flow),
    )


def derive_births(model: Primitives) -> Working:
    sizes, payoffs = ([real(rf"{letter}_{{{who}}}") for who in "RM"] for letter in ("m", r"\pi"))
    fitness = [size * payoff for size, payoff in zip(sizes, payoffs, strict=True)]
    births = (1 - model.survival) * fitness[0] / sum(fitness)
    text = (
        "Newborns replace the dead, and join residents (R) or mutants (M) in proportion to size times payoff:"
    )
    return Working.of(births, let(text, real("N_{R}"), births))
