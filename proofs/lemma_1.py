"""Lemma 1: the equilibria of GrimK. The paper leaves out "strict" and K >= 1; see errata.py."""

from sympy import And, Equivalent

from symrec.proof import Proof, theorem

from . import printed
from .equilibria import equilibria
from .model import PAPER, Equilibrium, K, epsilon, g, gamma, inside, l, mu, paper

conditions = And(printed.feasibility, printed.cooperation, printed.defection)


@theorem(
    "lemma-1",
    "For K >= 1, the strict GrimK equilibria are the feasible shares that meet both constraints",
    given=[inside(gamma, epsilon), g > 0, l > 0, K >= 1, mu >= 0, mu <= 1],
    claim=Equivalent(paper(Equilibrium()), conditions),
    place="Lemma 1",
)
def lemma_1(p: Proof) -> None:
    p.use(equilibria, PAPER)
