"""The formulas of the public goods game, for every group size."""

from typing import Any

from sympy import And, Equivalent, Sum

from symrec import derive
from symrec.proof import Proof, integer, real, substitute, theorem

from . import theorem_1, theorem_5
from .model import K, V, epsilon, g, gamma, inside, k, l, mu, n
from .relations import Eq, Ne
from .theorem_5 import c, f

MODEL = [inside(gamma, epsilon, mu), n >= 2, f(n) > c, K >= 1]
good, reward = mu ** (n - 1), f(n) - c
PLACE = "Public Goods"


def derived(name: str) -> Any:
    return derive(name, n=n, reward=reward).expr


def marginal(count: Any) -> Any:
    return f(count + 1) - f(count)


gain, loss = derived("public-goods-gains")

theorem(
    "public-goods-gains",
    "The gains from not contributing are g = c - Delta(n - 1) and l = c - Delta(0)",
    given=[n >= 2, marginal(n - 1) < c, marginal(0) < c],
    claim=And(Eq(gain, c - marginal(n - 1)), Eq(loss, c - marginal(0)), gain > 0, loss > 0),
    place=PLACE,
)

first, last = (substitute(derived("value"), {k: record}) for record in (0, K - 1))
weight = (1 - epsilon) * gamma / (1 - gamma)
defection = gamma * (1 - epsilon) / (1 - gamma * (1 - epsilon) * good) * good * reward


@theorem(
    "public-goods-values",
    "The values of record 0 and record K - 1",
    given=[*MODEL, derived("feasibility"), Eq(V(0), substitute(derived("bellman"), {k: 0}))],
    claim=And(
        Eq(first, mu * good * reward),
        Eq(weight * last, defection),
        Eq(weight * (V(0) - V(1)), (1 - epsilon) / (1 - (1 - epsilon) * good) * (good * reward - V(0))),
    ),
    place=PLACE,
)
def values(p: Proof) -> None:
    p.note(inside(good))
    steady, bellman = (p.have(given) for given in values.given[-2:])
    p.both(*(p.have(part, bellman if part.has(V(0)) else steady) for part in values.claim.args))


root = 1 / (n - 1)
ceiling = 1 / (gamma * (1 - epsilon)) * l / (reward + l)


@theorem(
    "public-goods-constraints",
    "The cooperation and defection constraints",
    given=[*MODEL, l > 0],
    claim=And(
        Equivalent(
            derived("cooperation-constraint"),
            (1 - epsilon) / (1 - (1 - epsilon) * good) * (1 - mu) * good * reward > g,
        ),
        Equivalent(derived("defection-constraint"), defection < l, good < ceiling),
        Equivalent(good < ceiling, mu < (1 / (gamma * (1 - epsilon))) ** root * (l / (reward + l)) ** root),
    ),
    place="equations (14) and (15)",
)
def constraints(p: Proof) -> None:
    p.note(inside(good))
    x = real("x")
    named = p.let(x, (1 / (gamma * (1 - epsilon))) ** root * (l / (reward + l)) ** root)
    p.note(And(x > 0, Eq(x ** (n - 1), ceiling)), named)
    p.have(Equivalent(good < x ** (n - 1), mu < x))


m = integer("m")


@theorem(
    "public-goods-sum",
    "Without noise, the cooperation constraint has a geometric sum in it",
    given=[inside(mu), n >= 2],
    claim=Eq((1 - mu) / (1 - good), 1 / Sum(mu**m, (m, 0, n - 2))),
    place=PLACE,
)
def geometric(p: Proof) -> None:
    p.note(inside(good))
    p.note(Eq(Sum(mu**m, (m, 0, n - 2)), (1 - good) / (1 - mu)))


share = theorem_5.share

theorem(
    "public-goods-threshold",
    "The requirement on g simplifies as printed, and is the derived threshold",
    given=[n >= 2, f(n) > c, l > 0],
    claim=And(
        Eq((1 - share) / (reward / (reward + l)) * l / (reward + l) * reward, theorem_5.threshold),
        Eq(derived("threshold"), theorem_5.threshold),
        Eq(derived("limit-bound"), share),
    ),
    place="equation (16)",
)

EMBEDDING = [Eq(f(0), 0), Eq(f(1), 1 + g), Eq(f(2), l + 2 + g), Eq(c, l + 1 + g)]
payoffs = derive("payoffs").expr

theorem(
    "public-goods-reduction",
    "At n = 2 the game is the prisoner's dilemma, and Theorem 5 is Theorem 1",
    given=[g > 0, l > 0, Ne(g, l / (1 + l)), *EMBEDDING],
    claim=And(
        *(Eq(payoff, raw) for payoff, raw in zip(payoffs, (f(2) - c, f(1) - c, f(1), f(0)), strict=True)),
        Eq(substitute(theorem_5.limit, {n: 2}), theorem_1.limit),
    ),
    place="after Theorem 5",
)

assumption = And(*(And(marginal(x) < c, c < 2 * marginal(x)) for x in (0, 1)))

theorem(
    "public-goods-embedding",
    "The prisoner's dilemma meets the assumption of the public goods game exactly when |g - l| < 1",
    given=[g > 0, l > 0, *EMBEDDING],
    claim=Equivalent(assumption, abs(g - l) < 1),
    place=PLACE,
)
