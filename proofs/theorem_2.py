"""Theorem 2: convergence to the largest and the smallest steady state, at every record, good or bad."""

from sympy import And, Implies

from symrec.proof import Proof, substitute, theorem

from .convergence import from_above, from_below
from .model import eta

# What the two parts assume alike, and what each assumes and concludes, with no noise on D.
shared = [substitute(given, {eta: 0}) for given in from_above.given if given in from_below.given]
parts = {
    side: Implies(
        And(*(substitute(x, {eta: 0}) for x in side.given if x not in other.given)),
        substitute(side.claim, {eta: 0}),
    )
    for side, other in ((from_above, from_below), (from_below, from_above))
}


@theorem(
    "theorem-2",
    "A distribution that dominates the largest steady state converges to it, and likewise for the smallest",
    given=shared,
    claim=And(*parts.values()),
    place="Theorem 2",
)
def theorem_2(p: Proof) -> None:
    shown = []
    for side, part in parts.items():
        with p.suppose(part.args[0]) as block:
            p.use(side, {eta: 0})
        shown.append(block.fact)
    p.both(*shown)
