"""Convergence of the record distribution, for two players and any noise on D.

Here X(j, t) is the share with a record below j in period t, so X(0, t) = 0 and X(K, t) is the share of
cooperators. The paper's x_k is X(k + 1).
"""

from typing import Any

from sympy import And, Implies, Lambda, Le, Piecewise, Sum

from symrec import derive
from symrec.proof import (
    Continuity,
    Exists,
    ForAll,
    Induction,
    LastTerm,
    MonotoneConvergence,
    Proof,
    Recursion,
    function,
    integer,
    real,
    substitute,
    theorem,
)

from .model import (
    NOISE,
    K,
    Steady,
    beta,
    eta,
    feasible,
    gamma,
    inside,
    j,
    k,
    mu,
    n,
    ratio,
    steady_share,
    t,
    tail,
    within,
)
from .relations import Eq
from .sequences import (
    TIME,
    A,
    B,
    C,
    always,
    contraction,
    errors,
    first,
    limit_keeps_sign,
    limit_unique,
    second,
    third,
    x,
    y,
)
from .steady_states import b, beta_range, r, s, steady_states

X, Y, share = function("X_{#1}^{#2}"), function("Y_{#1}^{#2}"), function(r"\mu_{#1}^{#2}")
MODEL = [inside(gamma), NOISE, K >= 1]
PAIRS = {n: 2}
stays = derive("stay", defect_noise=eta).expr
beta, steady, feasible = (substitute(formula, PAIRS) for formula in (beta, Steady(), feasible))


def step(Z: Any, record: Any = j) -> Any:
    """Next period's share below ``record + 1``."""
    chance = substitute(stays, {k: record, mu: Z(K, t)})
    return 1 - gamma + gamma * Z(record, t) + gamma * chance * (Z(record + 1, t) - Z(record, t))


def ordered(Z: Any, time: Any) -> ForAll:
    return ForAll(j, Implies(j >= 0, And(Z(j, time) >= 0, Z(j, time) <= Z(j + 1, time), Z(j, time) <= 1)))


def moves(Z: Any) -> And:
    return And(
        always(Eq(Z(0, t), 0)), ForAll((j, t), Implies(And(j >= 0, t >= 0), Eq(Z(j + 1, t + 1), step(Z))))
    )


def path(Z: Any) -> And:
    return And(moves(Z), always(ordered(Z, t)))


def law(p: Proof, known: Any, Z: Any, record: Any, time: Any = t) -> Any:
    """What a path says about one record in one period."""
    zero, recurrence = (
        p.have(always(Eq(Z(0, t), 0)), known),
        p.have(next(part for part in moves(Z).args if len(part.variables) == 2), known),
    )
    return p.both(p.at(zero, time), p.at(zero, time + 1), p.at(recurrence, record, time))


def order(p: Proof, known: Any, Z: Any, *records: Any, time: Any = t) -> Any:
    now = p.at(p.have(always(ordered(Z, t)), known), time)
    return p.both(*(p.at(now, record) for record in records))


# The record dynamics, from the update map.
i = integer("i")
cooperators = Lambda(t, Sum(share(i, t), (i, 0, K - 1)))
update = substitute(derive("update", defect_noise=eta).expr, {function(r"\mu^{C,#1}"): cooperators})
evolves = ForAll((k, t), Implies(And(k >= 0, t >= 0), Eq(share(k, t + 1), update)))
below = Lambda((j, t), Sum(share(i, t), (i, 0, j - 1)))
sums = ForAll((j, t), Eq(X(j, t), below.expr))


@theorem(
    "cumulative-dynamics",
    "The partial sums of the shares follow the cumulative update map",
    given=[*MODEL, evolves, sums],
    claim=And(moves(X), ForAll((k, t), Implies(k >= 0, Eq(share(k, t), X(k + 1, t) - X(k, t))))),
    place="equation (10)",
)
def cumulative_dynamics(p: Proof) -> None:
    total, rule = p.have(sums), p.have(evolves)
    with p.suppose(fix=[t]) as zero:
        p.have(Eq(X(0, t), 0), p.at(total, 0, t), p.apply(LastTerm(below(0, t))))
    with p.suppose(j >= 0, fix=[j, t]) as last:
        p.have(
            Eq(share(j, t), X(j + 1, t) - X(j, t)),
            p.at(total, j + 1, t),
            p.at(total, j, t),
            p.apply(LastTerm(below(j + 1, t))),
        )
    with p.suppose(t >= 0, fix=[t]) as each:
        count, summed = p.at(total, K, t), Eq(X(j + 1, t + 1), step(X))
        start = [
            p.at(rule, 0, t),
            p.at(last.fact, 0, t),
            p.at(last.fact, 0, t + 1),
            p.at(zero.fact, t),
            p.at(zero.fact, t + 1),
        ]
        with p.suppose(j >= 0, summed, fix=[j]) as onwards:
            known = [
                p.at(rule, j + 1, t),
                p.at(last.fact, j + 1, t + 1),
                p.at(last.fact, j + 1, t),
                p.at(last.fact, j, t),
            ]
            p.have(substitute(summed, {j: j + 1}), onwards.given, count, *known)
        p.apply(Induction(summed, j), p.have(substitute(summed, {j: 0}), count, *start), onwards.fact)
    with p.suppose(j >= 0, t >= 0, fix=[j, t]) as recurrence:
        p.then(p.at(p.at(each.fact, t), j))
    p.have(cumulative_dynamics.claim, p.have(always(Eq(X(0, t), 0)), zero.fact), recurrence.fact, last.fact)


@theorem(
    "shares-stay-ordered",
    "The update map takes a distribution to a distribution",
    given=[*MODEL, moves(X), ordered(X, 0)],
    claim=always(ordered(X, t)),
)
def stay_ordered(p: Proof) -> None:
    with p.suppose(t >= 0, ordered(X, t), fix=[t]) as onwards:
        chance = p.note(And(X(K, t) >= 0, X(K, t) <= 1), p.at(onwards.given, K))
        with p.suppose(j >= 0, fix=[j]) as inner:
            now = [p.at(onwards.given, record) for record in (j, j + 1)]
            low, high = 1 - gamma + gamma * X(j, t), 1 - gamma + gamma * X(j + 1, t)
            p.have(
                And(low <= X(j + 1, t + 1), X(j + 1, t + 1) <= high), law(p, p.given, X, j), chance, now[0]
            )
        with p.suppose(j >= 0, fix=[j]):
            known = [
                p.at(inner.fact, j),
                p.at(inner.fact, j - 1),
                p.at(onwards.given, j),
                p.at(onwards.given, j - 1),
            ]
            p.have(ordered(X, t + 1).body.args[1], p.at(p.have(always(Eq(X(0, t), 0))), t + 1), *known)
    p.apply(Induction(ordered(X, t), t), onwards.fact)


def under(time: Any) -> ForAll:
    return ForAll(j, Implies(And(j >= 0, j <= K), X(j, time) <= Y(j, time)))


LOWER, UPPER = ([real(f"{letter}_{{{i}}}") for letter in "uvs"] for i in (1, 2))


def mixture(low: Any, high: Any, chance: Any) -> Any:
    return 1 - gamma + gamma * low + gamma * chance * (high - low)


@theorem(
    "mixture-rises",
    "A mixture of two shares rises with each of them, and with the weight on the larger",
    given=[gamma > 0, LOWER[0] <= LOWER[1], LOWER[2] >= 0, UPPER[2] <= 1, *map(Le, LOWER, UPPER)],
    claim=mixture(*LOWER) <= mixture(*UPPER),
)
def mixture_rises(p: Proof) -> None:
    (low, high, chance), weight = LOWER, UPPER[2]
    gains = [(weight - chance) * (high - low), (1 - weight) * (UPPER[0] - low), weight * (UPPER[1] - high)]
    total = p.have(sum(gains) >= 0, *(p.have(gain >= 0) for gain in gains))
    rise = p.have(Eq(mixture(*UPPER) - mixture(*LOWER), gamma * sum(gains), evaluate=False))
    p.have(mixture_rises.claim, rise, p.have(gamma * sum(gains) >= 0, total))


def rises(p: Proof, lower: Any, upper: Any, *by: Any) -> Any:
    return p.use(mixture_rises, dict(zip([*LOWER, *UPPER], [*lower, *upper], strict=True)), *by)


@theorem(
    "paths-keep-order",
    "A distribution that dominates another does so for ever",
    given=[*MODEL, path(X), path(Y), under(0)],
    claim=always(under(t)),
)
def keep_order(p: Proof) -> None:
    with p.suppose(t >= 0, under(t), fix=[t]) as onwards:
        with p.suppose(j >= 0, j < K, fix=[j]) as inner:
            now = [p.at(onwards.given, record) for record in (j, j + 1, K)]
            parts = [[Z(j, t), Z(j + 1, t), substitute(stays.args[0].expr, {mu: Z(K, t)})] for Z in (X, Y)]
            mixed = rises(p, parts[0], parts[1], order(p, p.given, X, j, K), order(p, p.given, Y, K), *now)
            larger = p.have(step(X) <= step(Y), mixed)
            p.have(X(j + 1, t + 1) <= Y(j + 1, t + 1), larger, law(p, p.given, X, j), law(p, p.given, Y, j))
        with p.suppose(j >= 0, j <= K, fix=[j]):
            zeros = [p.at(p.have(always(Eq(Z(0, t), 0))), t + 1) for Z in (X, Y)]
            p.have(X(j, t + 1) <= Y(j, t + 1), p.at(inner.fact, j - 1), *zeros)
    p.apply(Induction(under(t), t), onwards.fact)


# F(j) is the share below j in the steady state that goes with the cooperator share mu.
F = function("F_{#1}")
rests = ForAll(j, Eq(F(j), 1 - tail(j, beta)))
still = Lambda((j, t), F(j))
at_rest = And(
    Eq(F(0), 0),
    Eq(F(K), feasible.rhs),
    ForAll(
        j,
        Implies(
            j >= 0,
            And(
                Eq(F(j + 1), substitute(step(still), {}).xreplace({F(K): mu})),
                F(j) >= 0,
                F(j) <= F(j + 1),
                F(j) <= 1,
            ),
        ),
    ),
)


@theorem(
    "rest-point", "The partial sums of a steady state", given=[*MODEL, mu >= 0, mu <= 1, rests], claim=at_rest
)
def rest_point(p: Proof) -> None:
    p.note(p.use(beta_range, PAIRS))
    p.let(b, beta)
    p.let(r, ratio(eta))
    p.note(inside(b, r))
    closed = p.have(ForAll(j, Eq(F(j), 1 - tail(j, b, r))), p.given)
    with p.suppose(j >= 0, fix=[j]) as inner:
        left = p.note(And(F(j) >= 0, F(j) <= 1), p.at(closed, j))
        survive = p.have(
            Eq(1 - F(j + 1), Piecewise((b, j < K), (r, True)) * (1 - F(j))),
            p.at(closed, j),
            p.at(closed, j + 1),
        )
        p.have(next(x for x in at_rest.args if isinstance(x, ForAll)).body.args[1], left, survive)
    p.have(at_rest, inner.fact, p.both(p.at(p.given, 0), p.at(p.given, K)))


# One step of the error in X(j + 1): A is its last value, B the error in X(j), and s - b that in the chance to stay.
new_error = gamma * (s * A + (1 - s) * B + (s - b) * r)


@theorem(
    "error-bound",
    "One step shrinks an error, but for the errors that feed it",
    given=[inside(gamma), s >= 0, s <= 1, r >= 0, r <= 1, within(x, A), within(y, B), within(y, s - b)],
    claim=within(gamma * x + 2 * y, new_error),
)
def error_bound(p: Proof) -> None:
    terms = [(x, s * A), (y, (1 - s) * B), (y, (s - b) * r)]
    p.have(
        error_bound.claim,
        *(p.have(within(gamma * x if size == x else y, gamma * term)) for size, term in terms),
    )


@theorem(
    "shares-follow",
    "If the share of cooperators converges, so does the share below every record",
    given=[*MODEL, mu >= 0, mu <= 1, path(X), rests, TIME.tends(X(K, t), mu)],
    claim=ForAll(j, Implies(j >= 0, TIME.tends(X(j, t), F(j)))),
)
def shares_follow(p: Proof) -> None:
    rest = p.use(rest_point, {}, p.given)
    converges = TIME.tends(X(j, t), F(j))
    start = p.have(substitute(converges, {j: 0}), p.have(Eq(F(0), 0), rest), p.have(always(Eq(X(0, t), 0))))
    with p.suppose(j >= 0, converges, fix=[j]) as onwards:
        sequences = {first: Lambda(t, X(j + 1, t)), second: Lambda(t, X(j, t)), third: Lambda(t, X(K, t))}
        sequences |= {A: F(j + 1), B: F(j), C: mu}
        with p.suppose(t >= 0, fix=[t]) as bounded:
            p.have(within(1, X(j + 1, t) - F(j + 1)), order(p, p.given, X, j + 1), p.at(rest, j + 1))
        with p.suppose(t >= 0, substitute(errors, sequences), fix=[t, x, y]) as shrinks:
            chances = {s: substitute(stays, {k: j, mu: X(K, t)}), b: substitute(stays, {k: j})}
            values = chances | {A: X(j + 1, t) - F(j + 1), B: X(j, t) - F(j), r: F(j + 1) - F(j)}
            ranges = p.have(And(values[r] >= 0, values[r] <= 1), p.at(rest, j), p.at(rest, j + 1))
            bound = p.use(
                error_bound, values, p.have(And(X(K, t) >= 0, X(K, t) <= 1), order(p, p.given, X, K)), ranges
            )
            error = p.have(
                Eq(X(j + 1, t + 1) - F(j + 1), substitute(new_error, values)),
                law(p, p.given, X, j),
                p.at(rest, j),
            )
            p.have(within(gamma * x + 2 * y, X(j + 1, t + 1) - F(j + 1)), bound, error)
        p.use(contraction, sequences, bounded.fact, shrinks.fact)
    p.apply(Induction(converges, j), start, onwards.fact)


def converges_from(side: str, sign: int) -> Any:
    """Paths that start beyond the last steady state converge to it. ``sign`` is 1 from above, and -1 from below."""
    other = real(r"\nu")
    last = ForAll(other, Implies(substitute(steady, {mu: other}), other <= mu if sign > 0 else other >= mu))
    beyond = ForAll(j, Implies(And(j >= 1, j <= K), X(j, 0) >= F(j) if sign > 0 else X(j, 0) <= F(j)))

    def compare(p: Proof, inner: Any, outer: Any, *facts: Any) -> Any:
        low, high = (inner, outer)[::sign]
        return p.use(keep_order, {X: Lambda((j, t), low(j, t)), Y: Lambda((j, t), high(j, t))}, *facts)

    @theorem(
        f"extreme-path-{side}",
        f"The path from the {'best' if sign > 0 else 'worst'} distribution converges to a steady state",
        given=[*MODEL, path(Y), ForAll(j, Implies(j >= 1, Eq(Y(j, 0), (1 + sign) // 2)))],
        claim=Exists(mu, And(steady, TIME.tends(Y(K, t), mu))),
    )
    def extreme(p: Proof) -> None:
        later = Lambda((j, t), Y(j, t + 1))
        with p.suppose(j >= 0, t >= 0, fix=[j, t]) as recurrence:
            p.have(Eq(Y(j + 1, t + 2), step(later)), law(p, p.given, Y, j, t + 1))
        with p.suppose(t >= 0, fix=[t]) as zero:
            p.then(p.at(p.have(always(Eq(Y(0, t), 0))), t + 1))
        with p.suppose(t >= 0, fix=[t]) as still_ordered:
            p.at(p.have(always(ordered(Y, t))), t + 1)
        with p.suppose(j >= 0, j <= K, fix=[j]) as first_step:
            zeros = [p.at(p.have(always(Eq(Y(0, t), 0))), time) for time in (0, 1)]
            p.have(
                sign * Y(j, 1) <= sign * Y(j, 0),
                order(p, p.given, Y, j, time=1),
                p.at(p.have(extreme.given[-1]), j),
                *zeros,
            )
        monotone = compare(p, later, Y, recurrence.fact, zero.fact, still_ordered.fact, first_step.fact)
        with p.suppose(t >= 0, fix=[t]) as falls:
            known = p.at(p.at(monotone, t), K), order(p, p.given, Y, K)
            p.have(And(sign * Y(K, t + 1) <= sign * Y(K, t), Y(K, t) >= 0, Y(K, t) <= 1), *known)
        limit = p.apply(MonotoneConvergence(sign * Y(K, t), t, -1), falls.fact)
        named = p.let(mu, sign * limit.statement.value)
        converges = p.have(TIME.tends(Y(K, t), mu), limit, named)
        for excess in (A - 1, -A):
            beyond_range = p.apply(Continuity(excess, TIME, {A: converges.statement}), converges)
            names = {first: Lambda(t, beyond_range.statement.body), A: beyond_range.statement.value}
            p.note(p.use(limit_keeps_sign, names, beyond_range, falls.fact))
        rest = p.let(F(j), 1 - tail(j, beta), p.use(beta_range, PAIRS))
        follows = p.at(p.use(shares_follow, {X: Lambda((j, t), Y(j, t))}, rest, converges), K)
        same = p.use(limit_unique, {first: Lambda(t, Y(K, t)), A: mu, B: F(K)}, converges, follows)
        p.exhibit(
            extreme.claim, {}, p.have(steady, p.use(steady_states, PAIRS), same, p.at(rest, K)), converges
        )

    @theorem(
        f"squeezed-{side}",
        f"From {side} the last steady state, the share of cooperators converges to it",
        given=[*MODEL, mu >= 0, mu <= 1, steady, last, rests, path(X), beyond],
        claim=TIME.tends(X(K, t), mu),
    )
    def squeezed(p: Proof) -> None:
        rest = p.use(rest_point, {}, p.given)
        count = p.have(Eq(F(K), mu), rest, p.use(steady_states, PAIRS), p.have(steady))
        zero = p.at(p.have(always(Eq(X(0, t), 0))), 0)
        near_side = compare(
            p, still, X, rest, count, p.have(beyond), zero, p.have(always(ordered(still, t)), rest)
        )

        start, rule = (
            Piecewise((0, j <= 0), ((1 + sign) // 2, True)),
            Piecewise((0, j <= 0), (step(Y, j - 1), True)),
        )
        defined = p.obtain(p.apply(Recursion(Y(j, t), start, rule)))
        with p.suppose(t >= 0, fix=[t]) as origin:
            p.have(Eq(Y(0, t), 0), p.at(defined, 0), p.at(defined, 0, t - 1))
        with p.suppose(j >= 0, t >= 0, fix=[j, t]) as recurrence:
            p.have(Eq(Y(j + 1, t + 1), step(Y)), p.at(defined, j + 1, t))
        with p.suppose(j >= 0, fix=[j]) as initial:
            p.have(ordered(Y, 0).body.args[1], p.at(defined, j), p.at(defined, j + 1))
        outer = p.both(
            origin.fact,
            recurrence.fact,
            p.use(stay_ordered, {X: Lambda((j, t), Y(j, t))}, origin.fact, recurrence.fact, initial.fact),
        )
        with p.suppose(j >= 0, j <= K, fix=[j]) as starts_beyond:
            p.have(sign * X(j, 0) <= sign * Y(j, 0), p.at(defined, j), order(p, p.given, X, j, time=0), zero)
        far_side = compare(p, X, Y, outer, starts_beyond.fact)

        limit = p.obtain(p.use(extreme, {}, outer, p.have(extreme.given[-1], defined)), {mu: other})
        no_further = p.have(sign * other <= sign * mu, p.at(p.have(last), other), limit)
        with (
            p.tolerance(squeezed.claim) as tau,
            p.near(TIME, p.close(p.have(TIME.tends(Y(K, t), other)), tau)) as near,
        ):
            sides = [p.at(p.at(side, t), K) for side in (near_side, far_side)]
            p.have(squeezed.claim.close(tau).body, near.given, count, no_further, *sides)

    dominates = ForAll(k, Implies(And(k >= 0, k < K), sign * below(k + 1, 0) >= sign * (1 - beta ** (k + 1))))
    distribution = ForAll(k, Implies(k >= 0, And(share(k, 0) >= 0, below(k, 0) >= 0, below(k, 0) <= 1)))

    @theorem(
        f"convergence-from-{side}",
        f"From {side} the last steady state, the share with every record converges to it",
        given=[*MODEL, mu >= 0, mu <= 1, steady, last, evolves, distribution, dominates],
        claim=ForAll(k, Implies(k >= 0, TIME.tends(share(k, t), steady_share(beta)))),
    )
    def convergence(p: Proof) -> None:
        p.note(And(inside(beta), inside(ratio(eta))), p.use(beta_range, PAIRS))
        total, rest = p.let(X(j, t), below.expr), p.let(F(j), 1 - tail(j, beta))
        dynamics = p.use(cumulative_dynamics, {}, total)
        difference = p.have(next(x for x in cumulative_dynamics.claim.args if x.has(share)), dynamics)
        with p.suppose(j >= 0, fix=[j]) as initial:
            p.have(
                ordered(X, 0).body.args[1],
                p.at(p.have(distribution), j),
                p.at(total, j, 0),
                p.at(difference, j, 0),
            )
        with p.suppose(j >= 1, j <= K, fix=[j]) as starts_beyond:
            p.have(beyond.body.args[1], p.at(p.have(dominates), j - 1), p.at(total, j, 0), p.at(rest, j))
        known = dynamics, rest, p.use(stay_ordered, {}, dynamics, initial.fact)
        follow = p.use(shares_follow, {}, *known, p.use(squeezed, {}, *known, starts_beyond.fact))
        with p.suppose(k >= 0, fix=[k]):
            limits = [p.at(follow, record) for record in (k + 1, k)]
            gap = p.apply(Continuity(A - B, TIME, {A: limits[0].statement, B: limits[1].statement}), *limits)
            value = p.have(Eq(F(k + 1) - F(k), steady_share(beta)), p.at(rest, k), p.at(rest, k + 1))
            p.have(TIME.tends(share(k, t), steady_share(beta)), gap, value, difference)

    return convergence


from_above, from_below = converges_from("above", 1), converges_from("below", -1)
