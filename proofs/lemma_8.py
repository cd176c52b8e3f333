"""Lemma 8: the cumulative update map is weakly increasing, on cumulative shares, which are ordered."""

from typing import Any

from sympy import And, Implies, Lambda, Piecewise

from symrec import derive
from symrec.proof import ForAll, Proof, function, substitute, theorem

from .convergence import mixture, rises
from .model import K, epsilon, gamma, inside, k, t
from .relations import Eq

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
    "The cumulative update map is weakly increasing on distributions, for every K",
    given=[inside(gamma, epsilon), K >= 1, cumulative(x), cumulative(y), good(x(k) >= y(k))],
    claim=good(And(Eq(printed(x), derived), printed(x) >= printed(y))),
    place="Lemma 8",
)
def lemma_8(p: Proof) -> None:
    with p.suppose(k >= 0, k < K, fix=[k]):
        known = [p.at(p.given, record) for record in (0, k, k - 1, K - 1)]
        branches = []
        for case, record in ((Eq(k, 0), 0), (k >= 1, k)):
            with p.case(case) as branch:
                parts = [[z(k - 1) if record else 0, z(record), (1 - epsilon) * z(K - 1)] for z in (y, x)]
                mixed = rises(p, parts[0], parts[1], *known)
                same = [p.have(Eq(printed(z), mixture(*part))) for z, part in zip((y, x), parts, strict=True)]
                p.both(p.have(Eq(printed(x), derived)), p.have(printed(x) >= printed(y), mixed, *same))
            branches.append(branch)
        p.cases(branches)
