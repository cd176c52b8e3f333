"""The cases that the printed proofs leave out. Each is true."""

from sympy import E, Implies

from symrec.proof import Erratum, ForAll, Proof, substitute, theorem, unsettled

from . import theorem_5
from .convergence import from_above
from .density import Delta, a
from .lemma_2 import lemma_2
from .model import PAPER_LIMIT, K, eta, g, k, l, n
from .theorem_3 import theorem_3

NO_CHANGE = "No conclusion changes."


@theorem(
    "gap-lemma-2",
    "Lemma 2 holds at 1 - 1/e too",
    given=[Delta > 0],
    claim=substitute(lemma_2.claim, {a: 1 - 1 / E}),
    place="proof of Lemma 2",
    erratum=Erratum(
        "gap in a proof",
        "The lemma is stated for every share, but its proof leaves out $1 - 1/e$.",
        NO_CHANGE,
        "lemma-2",
    ),
)
def at_the_zero(p: Proof) -> None:
    p.use(lemma_2, {a: 1 - 1 / E})


converges = substitute(from_above.claim.body.args[1], {eta: 0})


@theorem(
    "gap-theorem-2",
    "In Theorem 2 the shares with records of K and above converge too",
    given=[substitute(given, {eta: 0}) for given in from_above.given],
    claim=ForAll(k, Implies(k >= K, converges)),
    place="proof of Theorem 2",
    erratum=Erratum("gap in a proof", "The proof covers only the records below $K$.", NO_CHANGE, "theorem-2"),
)
def bad_records(p: Proof) -> None:
    every = p.use(from_above, {eta: 0})
    with p.suppose(k >= K, fix=[k]):
        p.at(every, k)


@theorem(
    "gap-theorem-3",
    "The robust equilibria of Theorem 3 reach l/(1 + l) itself, and resist more lenient mutants too",
    given=theorem_3.given,
    claim=theorem_3.claim,
    place="proof of Theorem 3",
    erratum=Erratum(
        "gap in a proof",
        "The proof fixes a share below $l/(1 + l)$ and never lets it rise, and it treats only $K' < K$.",
        NO_CHANGE,
        "theorem-3",
    ),
)
def whole_family(p: Proof) -> None:
    p.use(theorem_3)


unsettled(
    "erratum-theorem-3-share",
    "Theorem 3 with the maximal share in its second part, as printed",
    reason="Read literally, it needs the best equilibrium never to be a double root. That is not settled here at "
    "$l = e - 1$. For any other $l$, see robust-near-the-optimum.",
    place="Theorem 3",
    erratum=Erratum(
        "typo",
        "The second part prints the maximal share $\\overline{\\mu}^{C}$ where it means the family's share $\\mu^{C}$.",
        NO_CHANGE,
        "theorem-3",
    ),
)


@theorem(
    "gap-theorem-5",
    "The condition of Theorem 5 is sufficient",
    given=[n >= 2, theorem_5.f(n) > theorem_5.c, g > 0, l > 0, g < theorem_5.threshold],
    claim=PAPER_LIMIT.tends(theorem_5.theorem_5.claim.body, theorem_5.share),
    place="Theorem 5",
    erratum=Erratum(
        "gap in a proof",
        "Only necessity is shown. Sufficiency is left to an analogy.",
        NO_CHANGE,
        "theorem-5",
    ),
)
def sufficiency(p: Proof) -> None:
    p.use(theorem_5.theorem_5)
