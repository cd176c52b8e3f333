"""When a steady state is stable, and the instability of the optimum for l > e - 1. Two players.

The cumulative dynamics are linearised at the steady state. Their matrix has no negative entry, and takes the
positive vector w, the direction in which the steady state moves with the cooperator share, to nearly a
multiple of itself. That bounds the growth of every perturbation, for every K.
"""

from typing import Any

from sympy import Add, And, E, Implies, log

from symrec.proof import ForAll, Induction, Proof, function, real, substitute, theorem

from .convergence import X, step
from .density import a
from .model import LIMIT_NOISE, NOISE, K, beta, feasible, gamma, inside, j, l, mu, n, stays, t
from .mutants import among, slope
from .relations import Eq
from .sequences import always
from .steady_states import b, beta_range
from .theorem_3 import INTERIOR, determinant, determinant_limit, top

z, C, rate = function("z_{#1}^{#2}"), real("C"), real("lambda")
beta, stays = among(mu, beta), among(mu, stays)

# z(j, t) is a small change in the share below record j.
_here, _next, _all = (real(name) for name in "uvw")
_map = step(X).xreplace({X(j, t): _here, X(j + 1, t): _next, X(K, t): _all}).subs(j < K, True)
_steady = {_here: 1 - b**j, _next: 1 - b ** (j + 1), _all: mu}
linearised = Add(
    *(substitute(_map.diff(x), _steady) * z(i, t) for x, i in ((_here, j), (_next, j + 1), (_all, K)))
)
perturbed = And(
    always(Eq(z(0, t), 0)),
    ForAll((j, t), Implies(And(j >= 0, j < K, t >= 0), Eq(z(j + 1, t + 1), linearised))),
)

direction = j * b ** (j - 1)
growth = 1 - (1 - gamma * stays) * (1 - slope.xreplace({beta: b})) / K
STATE = [inside(gamma, mu, b), NOISE, K >= 1, Eq(b, beta), Eq(rate, growth)]


def along(record: Any, scale: Any = 1) -> Any:
    return scale * substitute(direction, {j: record})


def result(id: str, title: str, sign: int) -> Any:
    """With sign 1, perturbations stay below a multiple of w that shrinks. With -1, above one that grows."""
    steep = slope.xreplace({beta: b})

    def bounded(time: Any) -> ForAll:
        return ForAll(j, Implies(And(j >= 0, j <= K), sign * z(j, time) <= sign * along(j, C * rate**time)))

    @theorem(
        id,
        title,
        given=[*STATE, sign * steep < sign, C > 0, perturbed, bounded(0)],
        claim=And(rate > 0, sign * rate < sign, always(bounded(t))),
        place="beyond the paper",
    )
    def stability(p: Proof) -> None:
        p.note(And(stays >= 0, stays < 1), p.use(beta_range, {n: 2}))
        gap = real("kappa")
        named = p.let(gap, (1 - gamma * stays) * (1 - steep))
        p.note(And(sign * gap > 0, gap < 1), named, p.have(steep > 0), p.have(sign * steep < sign))
        p.note(Eq(rate, 1 - gap / K), named, p.have(Eq(rate, growth)))
        rates = p.note(And(rate > 0, sign * rate < sign))
        scale = C * rate**t
        with p.suppose(t >= 0, bounded(t), fix=[t]) as onwards:
            with p.suppose(j >= 0, j < K, fix=[j]) as inner:
                image = linearised.xreplace({z(i, t): along(i, scale) for i in (j, j + 1, K)})
                terms = [
                    p.have(
                        sign * part
                        <= sign * part.xreplace({z(i, t): along(i, scale) for i in (j, j + 1, K)}),
                        *(p.at(onwards.given, i) for i in (j, j + 1, K) if part.has(z(i, t))),
                    )
                    for part in linearised.args
                ]
                exact = p.have(Eq(image, scale * b**j * (j + 1 - gap)), named, p.have(Eq(b, beta)))
                nearly = p.have(
                    sign * scale * b**j * (j + 1 - gap) <= sign * along(j + 1, C * rate ** (t + 1)),
                    p.have(Eq(rate, 1 - gap / K)),
                )
                moved = p.have(Eq(z(j + 1, t + 1), linearised), p.at(p.given, j, t))
                below = p.have(sign * z(j + 1, t + 1) <= sign * image, moved, *terms)
                p.have(
                    sign * z(j + 1, t + 1) <= sign * along(j + 1, C * rate ** (t + 1)), below, exact, nearly
                )
            with p.suppose(j >= 0, j <= K, fix=[j]):
                p.have(
                    bounded(t + 1).body.args[1],
                    p.at(inner.fact, j - 1),
                    p.at(p.have(always(Eq(z(0, t), 0))), t + 1),
                )
        p.both(rates, p.apply(Induction(bounded(t), t), onwards.fact))

    return stability


stable = result(
    "stable",
    "If the slope of the feasibility map is below 1, that is d > 0, the linearised dynamics contract",
    1,
)
unstable = result(
    "unstable", "If the slope is above 1, that is d < 0, the linearised dynamics have a growing path", -1
)


@theorem(
    "optimum-unstable",
    "If l > e - 1, every steady state close to l/(1 + l) is eventually unstable",
    given=[l > E - 1, Eq(a, top), LIMIT_NOISE],
    claim=INTERIOR.eventually(ForAll(K, Implies(And(K >= 1, among(mu, feasible)), slope > 1))),
    place="beyond the paper",
)
def optimum_unstable(p: Proof) -> None:
    p.note(inside(a), p.have(Eq(a, top)))
    negative = p.have(log(1 - a) < -1, p.have(1 - a < 1 / E, p.have(Eq(a, top))))
    with p.near(INTERIOR, p.close(p.use(determinant_limit), -1 - log(1 - a), negative)) as near:
        with p.suppose(K >= 1, among(mu, feasible), fix=[K]):
            p.have(slope > 1, p.use(determinant), near.given)
