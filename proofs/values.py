"""The value functions, for any group size and noise."""

from sympy import And, Implies, Lambda, Max, Min, Piecewise, S

from symrec.proof import (
    Archimedes,
    Exists,
    ForAll,
    ForSome,
    Induction,
    Proof,
    Recursion,
    function,
    real,
    substitute,
    theorem,
)

from .model import (
    POPULATION,
    K,
    M,
    R,
    V,
    bellman,
    beta,
    bounded,
    eta,
    for_records,
    gamma,
    general,
    inside,
    j,
    k,
    mu,
    ratio,
    stays,
    within,
)
from .relations import Eq
from .steady_states import b, beta_range, s

c, tau, x = map(real, ["c", "tau", "x"])
W, chance, gain = function("W_{#1}"), function("s_{#1}"), function("u_{#1}")


@theorem(
    "powers-vanish",
    "The powers of a probability become arbitrarily small",
    given=[inside(gamma), tau > 0, M >= 0],
    claim=Exists(j, And(j >= 0, gamma**j * M < tau)),
)
def powers_vanish(p: Proof) -> None:
    # Bernoulli's inequality, in a form with no division.
    bound = And(gamma**j > 0, gamma**j * (1 + j * (1 - gamma)) <= 1)
    bernoulli = p.apply(Induction(bound, j))
    large = p.obtain(p.apply(Archimedes(M / (tau * (1 - gamma)), j)))
    p.note(j >= 0)
    p.exhibit(powers_vanish.claim, {}, p.at(bernoulli, j), large)


@theorem(
    "discounted-bound",
    "A bounded discounted average lies within the bounds of what is averaged",
    given=[
        inside(gamma),
        c >= 0,
        for_records(within(M, W(k))),
        ForAll(
            (k, x),
            Implies(
                And(k >= 0, within(x, W(k)), within(x, W(k + 1))), within((1 - gamma) * c + gamma * x, W(k))
            ),
        ),
    ],
    claim=for_records(within(c, W(k))),
)
def discounted_bound(p: Proof) -> None:
    p.note(M >= 0, p.at(p.given, 0))
    after = for_records(within(c + gamma**j * M, W(k)))
    with p.suppose(j >= 0, after, fix=[j]) as step, p.suppose(k >= 0, fix=[k]):
        known = p.at(step.given, k), p.at(step.given, k + 1), p.at(p.given, k, c + gamma**j * M)
        p.have(within(c + gamma ** (j + 1) * M, W(k)), *known)
    always = p.apply(Induction(after, j), p.given, step.fact)
    with p.suppose(k >= 0, fix=[k]):
        with p.suppose(abs(W(k)) > c) as beyond:
            p.obtain(p.use(powers_vanish, {tau: abs(W(k)) - c}))
            p.have(S.false, p.at(p.at(always, j), k))
        p.have(within(c, W(k)), beyond.fact)


# The next two results are about a chain in which a good record pays u and stays with chance s.
u = real("u")
CHAIN = [inside(gamma), s >= 0, s < 1, eta >= 0, eta < 1, u >= 0, Eq(b, ratio(s))]
IN_MODEL = {s: stays, b: beta, u: general("flow").args[0].expr}
chain_bellman = bellman.xreplace({stays: s}).xreplace({IN_MODEL[u]: u})
chain_value = general("value").xreplace({beta: b}).subs(IN_MODEL[u], u)


@theorem(
    "chain-values-solve",
    "The closed form solves the Bellman equation",
    given=[*CHAIN, for_records(Eq(V(k), chain_value))],
    claim=And(chain_bellman, for_records(And(V(k) >= 0, V(k) <= u))),
)
def chain_values_solve(p: Proof) -> None:
    p.note(inside(b))
    with p.suppose(k >= 0, fix=[k]) as solves:
        p.have(chain_bellman.body.args[1], p.at(p.given, k), p.at(p.given, k + 1))
    p.have(chain_values_solve.claim, solves.fact, p.have(for_records(And(V(k) >= 0, V(k) <= u)), p.given))


def average(term: S) -> S:
    return (1 - gamma) * gain(k) + gamma * chance(k) * term(k) + gamma * (1 - chance(k)) * term(k + 1)


@theorem(
    "between-bounds",
    "A value lies within the bounds of today's payoff and the next record's value",
    given=[
        And(inside(gamma), s >= 0, s <= 1, within(c, u), within(c, x)),
        Eq(tau, (1 - gamma) * u + gamma * s * tau + gamma * (1 - s) * x),
    ],
    claim=within(c, tau),
)
def between_bounds(p: Proof) -> None:
    sides = [p.have(within(size * c, size * term)) for size, term in ((1 - gamma, u), (gamma * (1 - s), x))]
    scaled = p.have(
        within((1 - gamma * s) * c, (1 - gamma * s) * tau), *sides, p.have(between_bounds.given[1])
    )
    p.have(between_bounds.claim, scaled, p.have(gamma * s < 1))


@theorem(
    "values-follow-payoffs",
    "Bounded values lie within the bounds of the payoffs",
    given=[
        inside(gamma),
        for_records(within(M, W(k))),
        for_records(And(Eq(W(k), average(W)), chance(k) >= 0, chance(k) <= 1, within(c, gain(k)))),
    ],
    claim=for_records(within(c, W(k))),
)
def values_follow_payoffs(p: Proof) -> None:
    p.note(c >= 0, p.at(p.given, 0))
    with p.suppose(k >= 0, within(x, W(k)), within(x, W(k + 1)), fix=[k, x]) as step:
        odds = p.have(And(chance(k) >= 0, chance(k) <= 1), p.given)
        mixed = p.have(within(x, chance(k) * W(k) + (1 - chance(k)) * W(k + 1)), step.given, odds)
        today = p.have(And(Eq(W(k), average(W)), within(c, gain(k))), p.given)
        p.have(within((1 - gamma) * c + gamma * x, W(k)), mixed, today)
    p.use(discounted_bound, {}, step.fact)


@theorem(
    "bellman-solvable",
    "A Bellman equation whose payoffs end has a bounded solution",
    given=[
        inside(gamma),
        K >= 0,
        ForAll(k, And(chance(k) >= 0, chance(k) <= 1, within(c, gain(k)), Implies(k >= K, Eq(gain(k), 0)))),
    ],
    claim=ForSome([V], And(for_records(Eq(V(k), average(V))), bounded)),
)
def solvable(p: Proof) -> None:
    # W(j) is the value of record K - j. The bound on the chance only keeps the recursion defined.
    odds = Min(chance(K - j - 1), 1)
    earlier = ((1 - gamma) * gain(K - j - 1) + gamma * (1 - odds) * W(j)) / (1 - gamma * odds)
    backwards = p.obtain(p.apply(Recursion(W(j), 0, earlier)))
    p.note(c >= 0, p.at(p.given, 0))
    with p.suppose(j >= 0, fix=[j]) as solved:
        step = substitute(Eq(V(k), average(V)), {k: K - j - 1}).xreplace(
            {V(K - j - 1): W(j + 1), V(K - j): W(j)}
        )
        p.have(step, p.at(backwards, j), p.at(p.given, K - j - 1))
    with p.suppose(j >= 0, within(c, W(j)), fix=[j]) as onwards:
        names = {s: chance(K - j - 1), u: gain(K - j - 1), x: W(j), tau: W(j + 1)}
        p.use(between_bounds, names, p.at(solved.fact, j), p.at(p.given, K - j - 1))
    small = p.apply(Induction(within(c, W(j)), j), backwards, onwards.fact)
    closed = p.let(V(k), W(Max(K - k, 0)))
    with p.suppose(k >= 0, fix=[k]) as each:
        known = [
            p.at(closed, k),
            p.at(closed, k + 1),
            p.at(solved.fact, K - k - 1),
            p.at(p.given, k),
            backwards,
        ]
        p.have(And(Eq(V(k), average(V)), within(c, V(k))), *known, p.at(small, K - k))
    p.exhibit(solvable.claim, {}, each.fact, p.exhibit(bounded, {M: c}, each.fact))


U = function("U_{#1}")
e = function("e_{#1}")
perturbed_bellman = for_records(Eq(V(k), chain_bellman.body.args[1].rhs + (1 - gamma) * e(k)))


@theorem(
    "chain-values",
    "Values move no further from the closed form than the payoffs move",
    given=[*CHAIN, perturbed_bellman, bounded, for_records(within(c, e(k)))],
    claim=for_records(within(c, V(k) - chain_value)),
)
def chain_values(p: Proof) -> None:
    p.note(inside(b))
    bound = p.obtain(p.have(bounded))
    closed = p.let(U(k), chain_value)
    solves = p.use(chain_values_solve, {V: Lambda(k, U(k))}, closed)
    difference = {
        W: Lambda(k, V(k) - U(k)),
        gain: Lambda(k, e(k)),
        chance: Lambda(k, Piecewise((s, k < K), (eta, True))),
        M: M + u,
    }
    near = p.use(values_follow_payoffs, difference, p.given, bound, solves)
    p.have(chain_values.claim, near, closed)


closed_values = for_records(Eq(V(k), general("value")))


SHARE = [POPULATION, R > 0, mu >= 0, mu <= 1]


@theorem("values", "The value functions", given=[*SHARE, bellman, bounded], claim=closed_values)
def values(p: Proof) -> None:
    p.note(p.use(beta_range))
    p.have(closed_values, p.use(chain_values, {**IN_MODEL, c: 0, e: Lambda(k, 0)}, p.given))


@theorem(
    "values-exist", "The value functions exist", given=[*SHARE, closed_values], claim=And(bellman, bounded)
)
def values_exist(p: Proof) -> None:
    p.note(p.use(beta_range))
    known = p.use(chain_values_solve, IN_MODEL, p.given)
    p.have(And(bellman, bounded), known, p.exhibit(bounded, {M: IN_MODEL[u]}, known))
