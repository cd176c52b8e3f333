"""Theorem 3: equilibria close to l/(1 + l) are robust to mutants, stricter or more lenient.

The paper speaks of a family of equilibria whose shares converge. Here, for each distance, there is eventually
an equilibrium within that distance. Choosing the nearest at each point of the limit gives the family.
"""

from sympy import And, E, Implies, Max, Min, Piecewise, log

from symrec import derive
from symrec.proof import Approach, Exists, ForAll, Proof, substitute, theorem

from .density import Delta, a, one_tolerance, x
from .equilibria import equilibria
from .lemma_7 import lemma_7
from .limit import JOINT, shares_attained
from .model import (
    LIMIT,
    LIMIT_NOISE,
    NOISE,
    PAPER_LIMIT,
    K,
    beta,
    eta,
    eta_0,
    feasible,
    g,
    gamma,
    inside,
    l,
    mu,
    n,
)
from .mutants import PAIRS, Robust, among, derived, equilibrium, robust, simple, slope
from .relations import Eq, Ne
from .steady_states import b, beta_range

d = derived("d").args[0].expr
top = l / (1 + l)
INTERIOR = Approach(JOINT.variables, JOINT.point, And(JOINT.within, inside(mu)))


@theorem(
    "determinant",
    "At a steady state, the determinant of the Jacobian is d",
    given=[inside(gamma, mu), NOISE, K >= 1, among(mu, feasible)],
    claim=Eq(1 - slope, d),
    place="proof of Theorem 3",
)
def determinant(p: Proof) -> None:
    chance = among(mu, beta)
    p.note(inside(chance), p.use(beta_range, {n: 2}))
    p.note(log(chance) < 0)
    logarithm = p.have(Eq(log(1 - mu), K * log(chance)), p.use(one_tolerance, {b: chance, x: K}))
    p.have(determinant.claim, logarithm, p.have(Eq(chance ** (K - 1), (1 - mu) / chance)))


@theorem(
    "determinant-limit",
    "The determinant tends to 1 + ln(1 - mu)",
    given=[inside(a), LIMIT_NOISE],
    claim=INTERIOR.tends(d, 1 + log(1 - a)),
    place="equation (13)",
)
def determinant_limit(p: Proof) -> None:
    with p.suppose(INTERIOR.within, fix=INTERIOR.variables) as regular:
        p.use(beta_range, {n: 2})
    p.limit(determinant_limit.claim, regular.fact)


found = Exists((K, mu), And(K >= 1, equilibrium, top - Delta < mu, mu < top + Delta, Robust()))


@theorem(
    "robust-family",
    "Eventually a robust equilibrium is as close as we like to l/(1 + l), with any noise on D",
    given=[g > 0, l > 0, g < top, Delta > 0, LIMIT_NOISE],
    claim=LIMIT.eventually(found),
)
def robust_family(p: Proof) -> None:
    # Aim a little below l/(1 + l), and away from the zero of d.
    low, zero = Max(g, top - Delta / 2), derive("d-zero").expr
    aim = Piecewise(((zero + top) / 2, And(low < zero, zero < top)), ((low + top) / 2, True))
    p.obtain(p.exhibit(Exists(a, And(g < a, top - Delta / 2 < a, a < top, Ne(a, zero))), {a: aim}))
    p.note(inside(a))
    size = p.have(abs(1 + log(1 - a)) > 0, p.use(lemma_7, {mu: a}))
    radius, regular = p.radius(p.close(p.use(determinant_limit), size.statement.gts, size))
    attained = p.use(shares_attained, PAIRS | {Delta: Min(Delta / 2, radius, a, 1 - a)})
    with p.near(LIMIT, attained, radius=radius) as near:
        p.obtain(near.given)
        p.note(inside(mu))
        steady = p.have(among(mu, feasible), p.use(equilibria, PAIRS), p.have(equilibrium))
        is_simple = p.have(simple, p.use(determinant, {}, steady), p.then(p.at(regular, *INTERIOR.variables)))
        p.exhibit(found, {}, p.use(robust, {}, is_simple))


@theorem(
    "robust-near-the-optimum",
    "Unless l = e - 1, eventually every equilibrium close to l/(1 + l) is robust, and so the best one is",
    given=[g > 0, l > 0, Eq(a, top), Ne(l, E - 1), LIMIT_NOISE],
    claim=INTERIOR.eventually(ForAll(K, Implies(And(K >= 1, equilibrium), Robust()))),
    place="Theorem 3",
)
def robust_near_the_optimum(p: Proof) -> None:
    p.note(inside(a), p.have(Eq(a, top)))
    apart = p.have(Ne(a, derive("d-zero").expr), p.given)
    size = p.have(abs(1 + log(1 - a)) > 0, p.use(lemma_7, {mu: a}), apart)
    with p.near(INTERIOR, p.close(p.use(determinant_limit), size.statement.gts, size)) as near:
        with p.suppose(K >= 1, equilibrium, fix=[K]):
            steady = p.have(among(mu, feasible), p.use(equilibria, PAIRS), p.have(equilibrium))
            p.use(robust, {}, p.have(simple, p.use(determinant, {}, steady), near.given))


@theorem(
    "theorem-3",
    "If g < l/(1 + l), equilibria that are robust to mutants approach l/(1 + l)",
    given=[g > 0, l > 0, g < top, Delta > 0],
    claim=PAPER_LIMIT.eventually(substitute(found, {eta: 0})),
    place="Theorem 3",
)
def theorem_3(p: Proof) -> None:
    p.use(robust_family, {eta_0: 0})
