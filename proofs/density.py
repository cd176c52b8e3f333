"""Feasible shares become dense in the limit, for any group size and noise.

The paper bounds the slope of K-tilde near a share, which fails where d vanishes. Here two nearby shares are
enough. K-tilde grows like 1/(1 - gamma) at both, at different rates, so an integer eventually lies between.
"""

from sympy import Abs, And, Equivalent, Expr, Min, Or, S, log

from symrec.proof import (
    Archimedes,
    Exists,
    Induction,
    IntermediateValue,
    MeanValue,
    Proof,
    real,
    substitute,
    theorem,
)

from .model import LIMIT, LIMIT_NOISE, POPULATION, K, beta, eta_0, feasible, gamma, general, inside, j, mu, n
from .relations import Eq, Gt, Ne
from .steady_states import b, beta_range

a, x, y, z, w, Delta = map(real, ["a", "x", "y", "z", "w", "Delta"])
tolerance = general("k-tilde")

# The rate at which K-tilde grows, up to a constant factor.
rate = -log(1 - mu) * (1 - mu ** (n - 1))


def at(term: Expr, share: Expr) -> Expr:
    return substitute(term, {mu: share})


@theorem(
    "bernoulli",
    "Bernoulli's inequality",
    given=[inside(mu), n >= 2],
    claim=mu ** (n - 1) >= 1 - (n - 1) * (1 - mu),
)
def bernoulli(p: Proof) -> None:
    p.have(bernoulli.claim, p.at(p.apply(Induction(mu**j >= 1 - j * (1 - mu), j)), n - 1))


# The slope of the rate, divided by something positive.
turning = log(1 - mu) + mu * (1 - mu ** (n - 1)) / ((n - 1) * mu ** (n - 1) * (1 - mu))


@theorem(
    "rate-turns-once",
    "The rate of growth of K-tilde has at most one stationary point",
    given=[inside(x, y), x < y, n >= 2, Eq(at(rate.diff(mu), x), 0)],
    claim=Ne(at(rate.diff(mu), y), 0),
)
def rate_turns_once(p: Proof) -> None:
    slope = p.obtain(p.apply(MeanValue(turning, mu, x, y)))
    falling = p.have(turning.diff(mu) < 0, p.use(bernoulli))
    apart = p.have(at(turning, y) < at(turning, x), slope, falling)
    first = p.have(Eq(at(turning, x), 0))
    p.have(rate_turns_once.claim, p.have(at(turning, y) < 0, apart, first))


@theorem(
    "rate-varies",
    "The rate of growth of K-tilde is not the same at three shares",
    given=[inside(x, z), x < y, y < z, n >= 2],
    claim=Or(Ne(at(rate, x), at(rate, y)), Ne(at(rate, y), at(rate, z))),
)
def rate_varies(p: Proof) -> None:
    with p.suppose(Eq(at(rate, x), at(rate, y)), Eq(at(rate, y), at(rate, z))) as flat:
        left = p.obtain(p.apply(MeanValue(rate, mu, x, y)), {mu: a})
        right = p.obtain(p.apply(MeanValue(rate, mu, y, z)), {mu: w})
        level = [
            p.have(Eq(at(rate.diff(mu), c), 0), known, flat.given) for c, known in ((a, left), (w, right))
        ]
        p.have(S.false, p.use(rate_turns_once, {x: a, y: w}, level[0]), level[1])
    p.have(rate_varies.claim, flat.fact)


@theorem(
    "tolerance",
    "K-tilde is the one real K that makes a share feasible",
    given=[inside(mu, b)],
    claim=Equivalent(Eq(log(1 - mu), x * log(b)), Eq(mu, 1 - b**x)),
    place="equation (5)",
)
def one_tolerance(p: Proof) -> None:
    p.let(y, b**x)
    logarithm = p.have(And(y > 0, Eq(log(y), x * log(b))))
    p.have(
        one_tolerance.claim, logarithm, p.have(Equivalent(Eq(log(1 - mu), log(y)), Eq(1 - mu, y)), logarithm)
    )


tau, A, B, u, v = map(real, ["tau", "A", "B", "u", "v"])
same_side = theorem(
    "same-side",
    "Clearing a negative denominator reverses an inequality",
    given=[v < 0],
    claim=And(Equivalent(u / v < K, u - K * v > 0), Equivalent(u / v > K, u - K * v < 0)),
)


def between(low: Expr, high: Expr) -> Exists:
    return Exists((K, mu), And(K >= 1, low < mu, mu < high, feasible))


@theorem(
    "integer-between",
    "Where K-tilde changes by more than 1, some share is feasible",
    given=[POPULATION, inside(x, y), x < y, Gt(Abs(at(tolerance, x) - at(tolerance, y)), 1)],
    claim=between(x, y),
)
def integer_between(p: Proof) -> None:
    for share in (x, y):
        chance = p.note(inside(at(beta, share)), p.use(beta_range, {mu: share}))
        p.note(And(at(log(beta), share) < 0, at(tolerance, share) > 0), chance)
    apart = p.have(integer_between.given[-1])
    whole = p.obtain(p.apply(Archimedes(Min(at(tolerance, x), at(tolerance, y)), K)))
    p.note(K >= 1)
    with p.suppose(x <= mu, mu <= y, fix=[mu]) as regular:
        p.use(beta_range)
    crossing = IntermediateValue(log(1 - mu) - K * log(beta), mu, x, y)
    signs = [p.use(same_side, {u: at(log(1 - mu), end), v: at(log(beta), end)}) for end in (x, y)]
    root = p.obtain(p.apply(crossing, regular.fact, *signs, apart, whole))
    p.note(p.use(beta_range))
    p.exhibit(between(x, y), {}, p.have(feasible, p.use(one_tolerance, {b: beta, x: K}), root))


@theorem(
    "tolerance-grows",
    "K-tilde grows like 1/(1 - gamma)",
    given=[inside(mu), n >= 2, LIMIT_NOISE],
    claim=LIMIT.tends((1 - gamma) * tolerance, (1 - eta_0) * rate),
)
def tolerance_grows(p: Proof) -> None:
    p.note(inside(mu ** (n - 1)))
    with p.suppose(LIMIT.within, fix=LIMIT.variables) as regular:
        p.use(beta_range)
    p.limit(tolerance_grows.claim, regular.fact)


drift_apart = theorem(
    "drift-apart",
    "Two terms that grow like 1/(1 - gamma), at different rates, come to differ by more than 1",
    given=[
        gamma < 1,
        1 - gamma < tau,
        3 * tau <= abs(A - B),
        *(And(gap < tau, -gap < tau) for gap in ((1 - gamma) * u - A, (1 - gamma) * v - B)),
    ],
    claim=abs(u - v) > 1,
)


@theorem(
    "feasible-between",
    "Between two shares with different rates, some share is eventually feasible",
    given=[inside(x, y), x < y, n >= 2, LIMIT_NOISE, Ne(at(rate, x), at(rate, y))],
    claim=LIMIT.eventually(between(x, y)),
)
def feasible_between(p: Proof) -> None:
    limits = [p.use(tolerance_grows, {mu: share}) for share in (x, y)]
    first, second = (limit.statement.value for limit in limits)
    named = p.let(tau, abs(first - second) / 3)
    p.note(tau > 0, named, p.have(Ne(first, second), p.have(feasible_between.given[-1])))
    with p.near(LIMIT, *(p.close(limit, tau) for limit in limits), radius=tau):
        for share in (x, y):
            p.note(inside(at(beta, share)), p.use(beta_range, {mu: share}))
        names = {A: first, B: second, u: at(tolerance, x), v: at(tolerance, y)}
        p.use(integer_between, {}, p.use(drift_apart, names))


dense = Exists((K, mu), And(K >= 1, inside(mu), a - Delta < mu, mu < a + Delta, feasible))


@theorem(
    "density",
    "Every share is eventually close to a feasible one",
    given=[inside(a), Delta > 0, n >= 2, LIMIT_NOISE],
    claim=LIMIT.eventually(dense),
)
def density(p: Proof) -> None:
    p.obtain(p.exhibit(Exists(z, And(a < z, z < 1, z <= a + Delta)), {z: Min((1 + a) / 2, a + Delta)}))
    p.let(w, (a + z) / 2)
    branches = []
    for low, high in ((a, w), (w, z)):
        with p.case(Ne(at(rate, low), at(rate, high))) as branch:
            with p.near(LIMIT, p.use(feasible_between, {x: low, y: high})) as near:
                p.have(dense, near.given)
        branches.append(branch)
    p.cases(branches, p.use(rate_varies, {x: a, y: w}))
