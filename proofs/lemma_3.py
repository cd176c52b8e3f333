"""Lemma 3: the steady-state shares."""

from sympy import And, Implies

from symrec import derive
from symrec.proof import ForAll, Proof, theorem

from . import printed
from .model import K, balance, epsilon, eta, gamma, inside, k, m, mu, n, paper
from .relations import Eq
from .steady_states import IN_MODEL, beta_range, chain_shares

share = printed.beta**k * (1 - printed.beta)


@theorem(
    "lemma-3",
    "In a steady state the shares of the good records are geometric",
    given=[inside(gamma, epsilon), K >= 0, mu >= 0, mu <= 1, paper(balance)],
    claim=ForAll(k, Implies(And(k >= 0, k < K), And(Eq(m(k), share), Eq(m(k), derive("share").expr)))),
    place="Lemma 3",
)
def lemma_3(p: Proof) -> None:
    p.note(p.use(beta_range, {n: 2, eta: 0}))
    p.use(chain_shares, {eta: 0} | {name: paper(value) for name, value in IN_MODEL.items()}, p.given)
