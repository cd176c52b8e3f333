"""Lemma 2: feasible shares become dense."""

from sympy import And

from symrec.proof import Exists, Proof, theorem

from . import printed
from .density import Delta, a, density
from .model import PAPER_LIMIT, K, eta_0, inside, mu, n

close = Exists((K, mu), And(K >= 1, inside(mu), printed.feasibility, abs(mu - a) < Delta))


@theorem(
    "lemma-2",
    "In the double limit, every share is as close as we like to a feasible one",
    given=[inside(a), Delta > 0],
    claim=PAPER_LIMIT.eventually(close),
    place="Lemma 2",
)
def lemma_2(p: Proof) -> None:
    p.use(density, {n: 2, eta_0: 0})
