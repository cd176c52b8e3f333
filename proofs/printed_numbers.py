"""The numbers that the paper prints, and what it says about Table 1.

They are stated with the conditions of Lemma 1, at the paper's parameters.
"""

from typing import Any

from sympy import And, Equivalent, Implies, Min, Or, Rational

from symrec.proof import (
    Erratum,
    Exists,
    ForAll,
    IntermediateValue,
    Proof,
    real,
    refutation,
    substitute,
    theorem,
)

from . import printed
from .model import K, epsilon, g, gamma, inside, l, mu
from .relations import Eq

nu = real("nu")
constraints = And(printed.cooperation, printed.defection)


def window(decimal: str) -> tuple[Rational, Rational]:
    """The ends of the interval that rounds to a printed decimal."""
    half = Rational(1, 2 * 10 ** len(decimal.partition(".")[2]))
    return Rational(decimal) - half, Rational(decimal) + half


def rounds_to(value: Any, decimal: str) -> Any:
    low, high = window(decimal)
    return And(low < value, value < high)


def at(formula: Any, parameters: dict[Any, Any]) -> Any:
    return substitute(formula, {symbol: Rational(value) for symbol, value in parameters.items()})


def imbalance(parameters: dict[Any, Any]) -> Any:
    return at(printed.feasibility.lhs - printed.feasibility.rhs, parameters)


def attained(parameters: dict[Any, Any], decimal: str) -> Any:
    return Exists(mu, And(rounds_to(mu, decimal), Eq(imbalance(parameters), 0)))


def figure_3(id: str, title: str, tolerance: int, *decimals: str) -> None:
    """Each decimal is one steady state, rounded, and there is no other."""
    parameters = {gamma: "0.8", epsilon: "0.02", K: tolerance}
    steady = And(inside(mu), Eq(imbalance(parameters), 0))
    listed = ForAll(mu, Implies(steady, Or(*(rounds_to(mu, decimal) for decimal in decimals))))
    close = And(steady, substitute(steady, {mu: nu}), mu <= nu, nu - mu < Rational(1, 10**4))
    apart = ForAll([mu, nu], Implies(close, Eq(mu, nu)))
    claim = And(*(attained(parameters, decimal) for decimal in decimals), listed, apart)

    @theorem(id, title, claim=claim, place="Methods, on Figure 3")
    def _(p: Proof) -> None:
        found = [p.apply(IntermediateValue(imbalance(parameters), mu, *window(each))) for each in decimals]
        p.have(claim, *found, p.have(listed), p.have(apart))


figure_3("number-grim1", "In Figure 3a the one steady state is .2484", 1, "0.2484")
figure_3(
    "number-grim2",
    "In Figure 3b the steady states are .6471, .9184 and .9855",
    2,
    "0.6471",
    "0.9184",
    "0.9855",
)


def simulated(id: str, parameters: dict[Any, Any], decimal: str) -> None:
    """A steady state rounds to the decimal, and it meets both incentive constraints."""
    strict = ForAll(mu, Implies(rounds_to(mu, decimal), at(constraints, parameters)))
    claim = And(attained(parameters, decimal), strict)
    title = (
        f"The simulated Grim{parameters[K]} population starts at a strict equilibrium with share {decimal}"
    )

    @theorem(id, title, claim=claim, place="Evolutionary Analysis, Dynamics")
    def _(p: Proof) -> None:
        p.have(claim, p.apply(IntermediateValue(imbalance(parameters), mu, *window(decimal))), p.have(strict))


simulated("number-grim5", {gamma: "0.9", epsilon: "0.1", g: "0.4", l: "2.8", K: 5}, "0.8998")
simulated("number-grim8", {gamma: "0.95", epsilon: "0.05", g: "0.5", l: "4", K: 8}, "0.613315")

# Table 1's entry is the supremum of the shares that are allowed by both constraints.
TABLE = {g: "0.5", l: "2.5"}
allowed = And(inside(mu), at(constraints, TABLE))
limit_share = at(l / (1 + l), TABLE)
ceiling = limit_share / (gamma * (1 - epsilon))

theorem(
    "number-limit-share",
    "In Table 1 the limit share is .7143",
    given=[Eq(l, Rational(TABLE[l]))],
    claim=rounds_to(l / (1 + l), "0.7143"),
    place="Table 1",
)

theorem(
    "table-1-corner",
    r"At the bottom right of Table 1, the bound is the limit share divided by $\gamma (1 - \varepsilon)$",
    given=[inside(gamma, epsilon), gamma > Rational(9, 10), epsilon < Rational(1, 20), mu >= limit_share],
    claim=Equivalent(allowed, mu < ceiling),
    place="Table 1",
)

above = Exists(mu, And(allowed, mu > limit_share))
quiet = epsilon < Rational(1, 9)


@theorem(
    "table-1-above-limit",
    r"Table 1's bound exceeds the limit share exactly when $\varepsilon < 1/9$, whatever $\gamma$ is",
    given=[inside(gamma, epsilon)],
    claim=And(Implies(quiet, above), Implies(above, quiet)),
    place="Table 1",
)
def table_1_above_limit(p: Proof) -> None:
    with p.suppose(quiet) as enough:
        # The cooperation constraint is slackest at 3/4.
        p.exhibit(above, {mu: Min(Rational(3, 4), (limit_share + ceiling) / 2)})
    p.have(table_1_above_limit.claim, enough.fact, p.have(Implies(above, quiet)))


earlier = real(r"\gamma'")

theorem(
    "table-1-monotone",
    r"Lowering $\gamma$ never lowers the upper bound",
    given=[inside(gamma, epsilon, mu), g > 0, l > 0, constraints, earlier > 0, earlier < gamma],
    claim=substitute(constraints, {gamma: earlier}),
    place="Table 1",
)

refutation(
    "erratum-small-gamma",
    r"Table 1's caption says that for small $\gamma$ the bound is not above the limit share",
    given=[inside(gamma, epsilon), gamma <= Rational(1, 100), allowed],
    claim=mu <= limit_share,
    at={gamma: Rational(1, 100), epsilon: Rational(1, 100), mu: Rational(9, 10)},
    place="Table 1",
    erratum=Erratum(
        "false statement",
        r"Lowering $\gamma$ only loosens the defection constraint, so it never lowers the bound. The "
        r"remark is right for large $\varepsilon$. For small $\gamma$ it is the best equilibrium that can "
        "drop to 0, when no integer $K$ gives a steady state between the constraints.",
        "No conclusion changes: it is a remark in a caption.",
        corrected_by="table-1-above-limit",
    ),
)
