"""Lemma 4: the value functions."""

from sympy import Piecewise

from symrec.proof import Proof, theorem

from . import printed
from .model import PAPER, K, V, bellman, bounded, epsilon, for_records, gamma, inside, k, mu, paper
from .relations import Eq
from .values import values


@theorem(
    "lemma-4",
    "The value of each record",
    given=[inside(gamma, epsilon), mu >= 0, mu <= 1, paper(bellman), bounded],
    claim=for_records(Eq(V(k), Piecewise(((1 - printed.beta ** (K - k)) * mu, k < K), (0, True)))),
    place="Lemma 4",
)
def lemma_4(p: Proof) -> None:
    p.use(values, PAPER, p.given)
