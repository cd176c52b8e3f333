"""The largest equilibrium share in the double limit, for any group size, reward and noise."""

from sympy import And, Implies, Min, S

from symrec.proof import (
    Approach,
    Continuity,
    Exists,
    ForAll,
    LeastUpperBound,
    MeanValue,
    Proof,
    integer,
    real,
    substitute,
    theorem,
)

from .density import Delta, a, at, bernoulli, density, w, x, y
from .equilibria import cooperation, cooperative_equilibria, defection, equilibria, grim_0
from .model import (
    LIMIT,
    LIMIT_NOISE,
    PAYOFFS,
    Equilibrium,
    K,
    R,
    g,
    general,
    inside,
    l,
    largest_share,
    mu,
    n,
    stays,
)
from .relations import Eq, Ne

bound, threshold = general("limit-bound"), general("threshold")
GAME = [PAYOFFS, n >= 2, LIMIT_NOISE]

# The two constraints in the limit: the stake of record 0, and the ceiling on the chance of good partners.
stake = R * mu ** (n - 1) * (1 - mu) / (1 - mu ** (n - 1))
ceiling = l / (R + l)

# The limit bound under a short name.
top = real(r"\mu^{*}")
TOP = And(inside(top), Eq(top ** (n - 1), ceiling))


@theorem(
    "stake-rises",
    "Without noise, the stake of record 0 rises with the share of cooperators",
    given=[inside(x, y), x < y, n >= 2, R > 0],
    claim=at(stake, x) <= at(stake, y),
    place="Public Goods",
)
def stake_rises(p: Proof) -> None:
    with p.suppose(x <= mu, mu <= y, fix=[mu]) as regular:
        p.have(inside(mu ** (n - 1)))
    slope = p.obtain(p.apply(MeanValue(stake, mu, x, y), regular.fact))
    for share in (mu, x, y):
        p.note(inside(share ** (n - 1)))
    p.have(stake_rises.claim, slope, p.have(stake.diff(mu) >= 0, p.use(bernoulli)))


@theorem(
    "shares-bounded",
    "Eventually every equilibrium share is below any share above the limit bound",
    given=[*GAME, TOP, w > top],
    claim=LIMIT.eventually(ForAll((K, mu), Implies(Equilibrium(), mu < w))),
)
def shares_bounded(p: Proof) -> None:
    room = p.note(w ** (n - 1) > ceiling)
    falls = p.close(p.apply(Continuity(defection.gts, LIMIT, {})), w ** (n - 1) - ceiling, room)
    with p.near(LIMIT, falls) as near:
        low = p.have(defection.gts < w ** (n - 1), near.given)
        with p.suppose(Equilibrium(), fix=[K, mu]):
            known = p.note(p.use(cooperative_equilibria))
            p.have(mu < w, p.have(Implies(mu > 0, mu ** (n - 1) < w ** (n - 1)), known, low))


attained = Exists((K, mu), And(K >= 1, Equilibrium(), a - Delta < mu, mu < a + Delta))
JOINT = Approach((*LIMIT.variables, mu), (*LIMIT.point, a), LIMIT.within)


@theorem(
    "shares-attained",
    "A share that meets both constraints in the limit is eventually close to an equilibrium",
    given=[*GAME, inside(a), at(stake, a) > g, a ** (n - 1) < ceiling, Delta > 0],
    claim=LIMIT.eventually(attained),
)
def shares_attained(p: Proof) -> None:
    p.note(inside(a ** (n - 1)))
    least = p.close(p.apply(Continuity(cooperation.gts, JOINT, {})), at(stake, a) - g)
    slack = p.close(p.apply(Continuity(defection.gts - defection.lts, JOINT, {})), ceiling - a ** (n - 1))
    with p.near(JOINT, least, slack, radius=Min(Delta, a, 1 - a)) as both:
        p.note(inside(mu ** (n - 1)))
        p.note(stays < 1)
        p.have(And(cooperation, defection, a - Delta < mu, mu < a + Delta), both.given)
    radius, holds = p.radius(both.fact)
    with p.near(LIMIT, p.use(density, {Delta: radius}), radius=radius) as near:
        found = p.obtain(near.given)
        constraints = p.note(p.then(p.at(holds, *JOINT.variables)))
        p.exhibit(attained, {}, p.have(Equilibrium(), p.use(equilibria), constraints, found))


def all_below(share: object) -> ForAll:
    return ForAll(mu, Implies(largest_share.within, mu <= share))


K_1 = integer("K_{1}")


@theorem(
    "limit-cooperation",
    "Below the threshold, the largest share tends to the limit bound",
    given=[*GAME, TOP, g < l * (1 - top)],
    claim=LIMIT.tends(largest_share, top),
)
def limit_cooperation(p: Proof) -> None:
    rising = p.apply(Continuity(stake, Approach((mu,), (top,)), {}))
    radius, ample = p.radius(p.close(rising, l * (1 - top) - g))
    with p.tolerance(limit_cooperation.claim) as tau:
        chosen = And(a > 0, a < top, a > top - radius, a > top - tau / 2)
        p.obtain(p.exhibit(Exists(a, chosen), {a: top - Min(top, radius, tau / 2) / 2}))
        p.note(inside(a ** (n - 1)))
        enough = p.have(at(stake, a) > g, p.then(p.at(ample, a)))
        lower, upper = (
            p.use(shares_attained, {Delta: tau / 2}, enough),
            p.use(shares_bounded, {w: top + tau / 2}),
        )
        with p.near(LIMIT, lower, upper) as near:
            p.obtain(near.given, {K: K_1, mu: x})
            member = p.exhibit(Exists(K, substitute(Equilibrium(), {mu: x})), {K: K_1})
            bounds = p.apply(
                LeastUpperBound(largest_share, x, top + tau / 2),
                member,
                p.have(all_below(top + tau / 2), near.given),
            )
            p.have(limit_cooperation.claim.close(tau).body, bounds)


@theorem(
    "limit-defection",
    "Above the threshold, eventually nobody cooperates",
    given=[*GAME, TOP, g > l * (1 - top)],
    claim=LIMIT.eventually(Eq(largest_share, 0)),
)
def limit_defection(p: Proof) -> None:
    rising = p.apply(Continuity(stake, Approach((mu,), (top,)), {}))
    radius, scant = p.radius(p.close(rising, g - l * (1 - top)))
    p.obtain(p.exhibit(Exists(w, And(top < w, w < 1, w < top + radius)), {w: top + Min(1 - top, radius) / 2}))
    p.note(inside(w ** (n - 1)))
    too_low = p.have(at(stake, w) < g, p.then(p.at(scant, w)))
    with p.near(LIMIT, p.use(shares_bounded)) as near:
        with p.suppose(Equilibrium(), fix=[K, mu]) as nobody:
            known = p.note(p.use(cooperative_equilibria))
            with p.suppose(mu > 0) as some:
                p.note(mu < w, p.at(near.given, K, mu))
                p.note(inside(mu ** (n - 1)))
                p.note(stays < 1)
                noise_hurts = p.have(stake > g, p.have(cooperation, known))
                p.have(S.false, noise_hurts, p.use(stake_rises, {x: mu, y: w}), too_low)
            p.have(mu <= 0, some.fact)
        member = p.exhibit(
            Exists(K, substitute(Equilibrium(), {mu: 0})), {K: 0}, p.use(grim_0, {K: 0, mu: 0})
        )
        p.have(
            Eq(largest_share, 0),
            p.apply(LeastUpperBound(largest_share, 0, 0), member, p.have(all_below(0), nobody.fact)),
        )


@theorem(
    "limit-share",
    "The largest share of cooperators in the limit, for any group size, reward and noise on D",
    given=[*GAME, Ne(g, threshold)],
    claim=LIMIT.tends(largest_share, general("limit-share")),
)
def limit_share(p: Proof) -> None:
    p.note(TOP, p.let(top, bound))
    with p.case(g < threshold) as below:
        p.have(limit_share.claim, p.use(limit_cooperation))
    with p.case(g > threshold) as above:
        p.have(limit_share.claim, p.use(limit_defection))
    p.cases([below, above])
