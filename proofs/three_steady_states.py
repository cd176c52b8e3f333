"""There are at most three steady states, for every K and every group size. The paper says K + 1.

Steady states are the zeros of ln(1 - mu) - K ln(beta). Its slope has the sign of a function that is strictly
concave, so the slope has at most two zeros, and Rolle's theorem does the rest.
"""

from itertools import pairwise
from typing import Any

from sympy import And, Not, Or, S, log

from symrec.proof import Exists, MeanValue, Proof, real, substitute, theorem

from . import printed
from .density import a, at, one_tolerance, w, x, y
from .model import K, beta, epsilon, eta, feasible, gamma, inside, mu, n
from .relations import Eq, Ne
from .steady_states import b, beta_range

MODEL = [inside(gamma, epsilon), n >= 2, K >= 1]
beta, feasible = (substitute(formula, {eta: 0}) for formula in (beta, feasible))
ROOTS = [real(rf"\mu_{{{i}}}") for i in range(1, 5)]

excess = log(1 - mu) - K * log(beta)
pull, C = K * (1 - gamma) * (1 - epsilon) * (n - 1), real("C")
# The turning points are the zeros of this function, with the pull in the place of C.
concave = C * (1 - mu) - sum(
    term.powsimp()
    for term in (mu * (1 - a * mu ** (n - 1)) * (1 - w * mu ** (n - 1)) / mu ** (n - 1))
    .expand(power_exp=False)
    .args
)
NAMES = {C: pull, a: 1 - epsilon, w: gamma * (1 - epsilon)}
turning = substitute(concave, NAMES)


def ascending(points: Any) -> And:
    return And(points[0] > 0, *(low < high for low, high in pairwise(points)), points[-1] < 1)


@theorem(
    "turning-point",
    "Between two steady states lies a turning point",
    given=[*MODEL, ascending([x, y]), at(feasible, x), at(feasible, y)],
    claim=Exists(mu, And(x < mu, mu < y, Eq(turning, 0))),
)
def turning_point(p: Proof) -> None:
    zeros = []
    for share in (x, y):
        chance = p.have(inside(at(beta, share)), p.use(beta_range, {eta: 0, mu: share}))
        zeros.append(
            p.have(
                Eq(at(excess, share), 0),
                p.use(one_tolerance, {mu: share, b: at(beta, share), x: K}, chance),
                p.have(at(feasible, share)),
                chance,
            )
        )
    with p.suppose(x <= mu, mu <= y, fix=[mu]) as regular:
        p.use(beta_range, {eta: 0})
    slope = p.obtain(p.apply(MeanValue(excess, mu, x, y), regular.fact))
    p.note(inside(mu ** (n - 1)))
    level = p.have(Eq(excess.diff(mu), 0), slope, *zeros)
    p.exhibit(turning_point.claim, {}, p.have(Eq(turning, 0), level))


@theorem(
    "two-turning-points",
    "There are at most two turning points",
    given=[n >= 2, a > 0, w > 0, ascending(ROOTS[:3])],
    claim=Or(*(Ne(at(concave, root), 0) for root in ROOTS[:3])),
)
def two_turning_points(p: Proof) -> None:
    with p.suppose(*(Eq(at(concave, root), 0) for root in ROOTS[:3])) as three:
        level = []
        for (low, high), name in zip(pairwise(ROOTS[:3]), (x, y), strict=True):
            slope = p.obtain(p.apply(MeanValue(concave, mu, low, high)), {mu: name})
            level.append(p.have(Eq(at(concave.diff(mu), name), 0), slope, three.given))
        curvature = p.obtain(p.apply(MeanValue(concave.diff(mu), mu, x, y)))
        flat = p.have(Eq(concave.diff(mu).diff(mu), 0), curvature, *level)
        p.have(S.false, flat, p.have(concave.diff(mu).diff(mu) < 0))
    p.have(two_turning_points.claim, three.fact)


@theorem(
    "at-most-three",
    "There are at most three steady states, for every K and every group size",
    given=[*MODEL, ascending(ROOTS)],
    claim=Not(And(*(at(feasible, root) for root in ROOTS))),
    place="beyond the paper",
)
def at_most_three(p: Proof) -> None:
    for root in ROOTS:
        p.note(inside(root ** (n - 1)))
    with p.suppose(*(at(feasible, root) for root in ROOTS)):
        names = [real(rf"\nu_{{{i}}}") for i in (1, 2, 3)]
        turns = [
            p.obtain(p.use(turning_point, {x: low, y: high}), {mu: name})
            for (low, high), name in zip(pairwise(ROOTS), names, strict=True)
        ]
        p.have(S.false, p.use(two_turning_points, NAMES | dict(zip(ROOTS, names, strict=False))), *turns)


theorem(
    "grim-1-unique",
    "Grim1 has one steady state; with the bound of three, there are never more than K + 1",
    given=[
        inside(gamma, epsilon, x, y),
        *(substitute(printed.feasibility, {K: 1, mu: share}) for share in (x, y)),
    ],
    claim=Eq(x, y),
    place="after Lemma 1",
)
