"""Lemma 5: the derivative of K-tilde."""

from sympy import And, Derivative, log

from symrec import derive
from symrec.proof import Proof, theorem

from . import printed
from .model import epsilon, gamma, inside, mu
from .relations import Eq

slope = -printed.d_below_one / ((1 - mu) * log(printed.beta))


@theorem(
    "lemma-5",
    "The derivative of K-tilde in the share of cooperators",
    given=[inside(gamma, epsilon, mu)],
    claim=And(Eq(derive("k-tilde").expr, printed.tolerance), Eq(Derivative(printed.tolerance, mu), slope)),
    place="Lemma 5",
)
def lemma_5(p: Proof) -> None:
    p.note(And(inside(printed.beta), log(printed.beta) < 0))
