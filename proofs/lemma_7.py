"""Lemma 7: the one zero of d in the limit."""

from sympy import And, E, Equivalent, log

from symrec import derive
from symrec.proof import Proof, substitute, theorem

from . import printed
from .model import epsilon, inside, mu
from .relations import Eq

d = substitute(printed.d_at_one, {epsilon: 0})
zero = derive("d-zero").expr


@theorem(
    "lemma-7",
    "d(1, 0, mu) has one zero in (0, 1), at 1 - 1/e",
    given=[inside(mu)],
    claim=And(inside(zero), Equivalent(Eq(d, 0), Eq(mu, zero), Eq(mu, 1 - 1 / E))),
    place="Lemma 7",
)
def lemma_7(p: Proof) -> None:
    p.have(Equivalent(Eq(log(1 - mu), -1), Eq(mu, zero)))
