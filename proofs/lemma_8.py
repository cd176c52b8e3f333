"""Lemma 8: the cumulative update map is weakly increasing, on cumulative shares, which are ordered."""

from typing import Any

from sympy import And, Eq, Implies, Lambda, Piecewise

from symrec import derive
from symrec.proof import ForAll, Proof, function, substitute, theorem

from .model import K, epsilon, gamma, inside, k, t

x, y = function("x_{#1}"), function(r"\tilde{x}_{#1}")


def printed(z: Any) -> Piecewise:
    first = 1 - gamma + gamma * (1 - epsilon) * z(K - 1) * z(0)
    later = 1 - gamma + gamma * z(k - 1) + gamma * (1 - epsilon) * z(K - 1) * (z(k) - z(k - 1))
    return Piecewise((first, Eq(k, 0)), (later, True))


def good(statement: Any) -> ForAll:
    return ForAll(k, Implies(And(k >= 0, k < K), statement))


def cumulative(z: Any) -> ForAll:
    return good(And(z(k) >= 0, z(k) <= 1, Implies(k >= 1, z(k - 1) <= z(k))))


derived = substitute(derive("cumulative-update").expr, {function("x_{#1}^{#2}"): Lambda((k, t), x(k))})


@theorem(
    "lemma-8",
    "The cumulative update map is weakly increasing, for every K",
    given=[inside(gamma, epsilon), K >= 1, cumulative(x), cumulative(y), good(x(k) >= y(k))],
    claim=good(And(Eq(printed(x), derived), printed(x) >= printed(y))),
    place="Lemma 8",
)
def lemma_8(p: Proof) -> None:
    with p.suppose(k >= 0, k < K, fix=[k]):
        p.have(lemma_8.claim.body.args[1], *(p.at(p.given, record) for record in (k, k - 1, K - 1)))
