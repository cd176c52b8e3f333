"""The paper's two unproved remarks about other ways to keep records."""

from symrec.proof import Approach, Erratum, Proof, substitute, theorem, unsettled

from .limit import limit_share
from .model import LIMIT, R, eta_0, g, l, largest_share, n
from .relations import Ne
from .theorem_1 import limit

NOISY = Approach(LIMIT.variables, (1, 0, 0), LIMIT.within)


@theorem(
    "noisy-defection",
    "Theorem 1 still holds if a D leaves the record unchanged with a chance that also tends to 0",
    given=[g > 0, l > 0, Ne(g, l / (1 + l))],
    claim=NOISY.tends(substitute(largest_share, {n: 2, R: 1}), limit),
    place="Methods",
    erratum=Erratum(
        "gap in a proof",
        "The remark that noise on D would affect no result has no proof.",
        "No conclusion changes. Theorems 2 to 5 hold with this noise too: see convergence-from-above, "
        "convergence-from-below, robust-family, nobody-contributes and limit-share.",
    ),
)
def noisy_defection(p: Proof) -> None:
    p.use(limit_share, {n: 2, R: 1, eta_0: 0})


unsettled(
    "records-that-improve",
    "Letting cooperation improve a record would not help",
    reason="The remark leaves the model undefined: it does not say when, or by how much, a C improves a record.",
    place="main text",
    erratum=Erratum(
        "gap in a proof", "The claim has no proof, and no model.", "No numbered result depends on it."
    ),
)
