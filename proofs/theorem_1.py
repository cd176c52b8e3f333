"""Theorem 1: the largest share of cooperators in the double limit, along every path."""

from sympy import Piecewise

from symrec.proof import Proof, theorem

from .limit import limit_share
from .model import PAPER_LIMIT, R, eta_0, g, l, largest_share, n, paper
from .relations import Ne

limit = Piecewise((l / (1 + l), g < l / (1 + l)), (0, g > l / (1 + l)))


@theorem(
    "theorem-1",
    "The largest strict equilibrium share tends to l/(1 + l) if g < l/(1 + l), and to 0 if g is greater",
    given=[g > 0, l > 0, Ne(g, l / (1 + l))],
    claim=PAPER_LIMIT.tends(paper(largest_share), limit),
    place="Theorem 1",
)
def theorem_1(p: Proof) -> None:
    p.use(limit_share, {n: 2, R: 1, eta_0: 0})
