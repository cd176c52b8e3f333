"""Theorem 5: the largest share of contributors in the public goods game."""

from sympy import Piecewise

from symrec.proof import Proof, function, real, substitute, theorem

from .limit import limit_share
from .model import PAPER_LIMIT, R, eta, eta_0, g, l, largest_share, n
from .relations import Ne

f, c = function("f"), real("c")
share = (l / (f(n) - c + l)) ** (1 / (n - 1))
threshold = (1 - share) * l
limit = Piecewise((share, g < threshold), (0, g > threshold))


@theorem(
    "theorem-5",
    "With n players, the largest strict equilibrium share tends to (l/(f(n) - c + l))^(1/(n - 1)) or to 0",
    given=[n >= 2, f(n) > c, g > 0, l > 0, Ne(g, threshold)],
    claim=PAPER_LIMIT.tends(substitute(largest_share, {R: f(n) - c, eta: 0}), limit),
    place="Theorem 5",
)
def theorem_5(p: Proof) -> None:
    p.use(limit_share, {R: f(n) - c, eta_0: 0})
