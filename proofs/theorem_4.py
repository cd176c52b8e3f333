"""Theorem 4: with strategic substitutability, Never Contribute is the only strict equilibrium.

This is about every strategy, not only GrimK. The countably many lists of partners' records are numbered, and
a list is called a profile. Weak substitutability is enough, so the theorem covers two players with g >= l.
"""

from typing import Any

from sympy import And, Function, Implies, Lambda, Or, Piecewise, Sum

from symrec import derive
from symrec.proof import ForAll, Proof, function, integer, real, substitute, theorem

from .model import NOISE, M, V, bounded, eta, for_records, gamma, inside, j, k, n, t, within
from .relations import Eq
from .sequences import TIME, A, B
from .sums import close_expectations, close_sums, i, sum_bounded, w, y, z
from .values import W, discounted_bound, x
from .values import c as allowance

f, c = function("f"), real("c")
s = Function("s", integer=True)
"""s(k, j) is 1 if record k contributes against profile j, and 0 if not."""
record, view, alike = (Function(name, integer=True) for name in ("r", "o", "a"))
"""Partner i of profile j has record r(j, i), and faces profile o(k, j, i). All of profile a(k) have record k."""
X = Function("X", integer=True)
"""How many partners contribute."""
chance, Q = function("P_{#1}"), function("Q")
h = integer("h")


def everywhere(statement: Any) -> ForAll:
    return ForAll((k, j), Implies(k >= 0, statement))


def partner(own: Any, profile: Any) -> Any:
    return s(record(profile, i), view(own, profile, i))


def marginal(count: Any) -> Any:
    return f(count + 1) - f(count)


matching = ForAll(
    (k, j, i),
    And(
        record(j, i) >= 0,
        Implies(k >= 0, And(Eq(record(alike(k), i), k), Eq(view(k, alike(k), i), alike(k)))),
    ),
)
counting = everywhere(Eq(X(k, j), Sum(partner(k, j), (i, 1, n - 1))))
substitutes = ForAll(
    (h, j), Implies(And(h >= 0, h <= j, j <= n - 1), And(marginal(j) <= marginal(h), marginal(h) < c))
)
weights = And(ForAll(i, chance(i) >= 0), TIME.tends(Sum(chance(i), (i, 1, t)), 1))

# The lifetime payoff of each action. How a record moves comes from the model's primitives.
keeps = substitute(derive("stay", defect_noise=eta).expr.args[0].expr, {real("mu"): h})


def lifetime(action: int) -> Any:
    stays = substitute(keeps, {h: action})
    return (1 - gamma) * (f(X(k, j) + action) - c * action) + gamma * (stays * V(k) + (1 - stays) * V(k + 1))


strict = everywhere(
    Or(And(Eq(s(k, j), 1), lifetime(1) > lifetime(0)), And(Eq(s(k, j), 0), lifetime(0) > lifetime(1)))
)
earns = everywhere(Eq(Q(k, j), Piecewise((lifetime(1), Eq(s(k, j), 1)), (lifetime(0), True))))
averages = for_records(TIME.tends(Sum(chance(i) * Q(k, i), (i, 1, t)), V(k)))
GAME = [inside(gamma), NOISE, n >= 2, Eq(f(0), 0), matching, counting, substitutes, weights, earns]
equilibrium = And(strict, averages, bounded)
never = everywhere(Eq(s(k, j), 0))


def count_between(p: Proof, profile: Any, low: Any, high: Any, *by: Any) -> Any:
    """If each partner contributes between low and high, so many times that is contributed in all."""
    with p.suppose(i >= 1, fix=[i]) as each:
        known = [p.at(fact, record(profile, i), view(k, profile, i)) for fact in by]
        p.have(
            And(partner(k, profile) >= low, partner(k, profile) <= high),
            p.at(p.have(matching), k, profile, i),
            *known,
        )
    summed = p.at(p.use(sum_bounded, {y: Lambda(i, partner(k, profile)), A: low, B: high}, each.fact), n - 1)
    count = X(k, profile)
    return p.have(
        And(count >= low * (n - 1), count <= high * (n - 1)), summed, p.at(p.have(counting), k, profile)
    )


@theorem(
    "unconditional-play",
    "With substitutability, a strict equilibrium ignores the partners' records",
    given=[*GAME, strict],
    claim=everywhere(And(Eq(s(k, j), s(k, alike(k))), X(k, j) >= 0, X(k, j) <= n - 1)),
    place="proof of Theorem 4",
)
def unconditional(p: Proof) -> None:
    best, falling = p.have(strict), p.have(substitutes)
    binary = p.have(everywhere(And(s(k, j) >= 0, s(k, j) <= 1)), best)
    with p.suppose(k >= 0, fix=[k, j]):
        some, all_alike = (
            count_between(p, j, 0, 1, binary),
            count_between(p, alike(k), s(k, alike(k)), s(k, alike(k))),
        )
        count, extreme = X(k, j), X(k, alike(k))
        gains = p.at(falling, count, extreme), p.at(falling, extreme, count)
        p.have(
            unconditional.claim.body.args[1],
            some,
            all_alike,
            *gains,
            p.at(best, k, j),
            p.at(best, k, alike(k)),
        )


@theorem(
    "nobody-contributes",
    "With substitutability, nobody contributes in a strict equilibrium, with any noise on D",
    given=[*GAME, equilibrium],
    claim=never,
)
def nobody_contributes(p: Proof) -> None:
    ignores, best, payoffs = p.use(unconditional), p.have(strict), p.have(earns)
    with p.suppose(k >= 0, fix=[k, j]) as same_partners:
        with p.suppose(i >= 1, fix=[i]) as each:
            known = [p.at(ignores, record(j, i), view(own, j, i)) for own in (k, k + 1)]
            p.have(Eq(partner(k, j), partner(k + 1, j)), p.at(p.have(matching), k, j, i), *known)
        terms = {y: Lambda(i, partner(k, j)), z: Lambda(i, partner(k + 1, j)), x: 0}
        sums = p.at(p.use(close_sums, terms, each.fact), n - 1)
        p.have(Eq(X(k + 1, j), X(k, j)), sums, *(p.at(p.have(counting), own, j) for own in (k, k + 1)))

    # So one more mark changes a record's value by at most gamma times what it changes tomorrow: by nothing.
    step = V(k) - V(k + 1)
    with p.suppose(k >= 0, within(x, step), within(x, substitute(step, {k: k + 1})), fix=[k, x]) as shrinks:
        with p.suppose(i >= 1, fix=[i]) as each:
            close = [
                p.have(
                    within(gamma * x, substitute(lifetime(a) - substitute(lifetime(a), {k: k + 1}), {j: i})),
                    p.at(same_partners.fact, k, i),
                    shrinks.given,
                )
                for a in (0, 1)
            ]
            known = [p.at(fact, own, i) for fact in (best, payoffs) for own in (k, k + 1)]
            p.have(
                And(chance(i) >= 0, within(gamma * x, Q(k, i) - Q(k + 1, i))),
                *close,
                *known,
                p.at(p.have(ForAll(i, chance(i) >= 0)), i),
            )
        names = {
            w: Lambda(i, chance(i)),
            y: Lambda(i, Q(k, i)),
            z: Lambda(i, Q(k + 1, i)),
            x: gamma * x,
            A: V(k),
            B: V(k + 1),
        }
        p.use(close_expectations, names, each.fact, *(p.at(p.have(averages), own) for own in (k, k + 1)))
    bound = p.obtain(p.have(bounded))
    with p.suppose(k >= 0, fix=[k]) as steps_bounded:
        p.have(within(2 * M, step), p.at(bound, k), p.at(bound, k + 1))
    flat = p.use(
        discounted_bound, {W: Lambda(k, step), allowance: 0, M: 2 * M}, shrinks.fact, steps_bounded.fact
    )
    with p.suppose(k >= 0, fix=[k, j]):
        p.have(
            Eq(s(k, j), 0),
            p.at(flat, k),
            p.at(best, k, j),
            p.at(ignores, k, j),
            p.at(p.have(substitutes), X(k, j), X(k, j)),
        )


nothing = ForAll(k, Eq(V(k), 0))


@theorem(
    "never-contribute",
    "Never Contribute is a strict equilibrium",
    given=[*GAME, never, nothing],
    claim=equilibrium,
)
def never_contribute(p: Proof) -> None:
    with p.suppose(k >= 0, fix=[k, j]) as each:
        nobody = p.have(Eq(X(k, j), 0), count_between(p, j, 0, 0, p.have(never)))
        known = [p.at(p.have(nothing), own) for own in (k, k + 1)] + [
            p.at(p.have(fact), k, j) for fact in (never, earns)
        ]
        p.have(
            And(strict.body.args[1], Eq(Q(k, j), 0)),
            nobody,
            *known,
            p.at(p.have(substitutes), 0, 0),
            p.have(Eq(f(0), 0)),
        )
    with p.suppose(k >= 0, fix=[k]) as mean:
        with p.suppose(fix=[i]) as zeros:
            p.have(Eq(Q(k, i), 0), p.at(each.fact, k, i))
        sums = p.use(sum_bounded, {y: Lambda(i, chance(i) * Q(k, i)), A: 0, B: 0}, zeros.fact)
        p.have(averages.body.args[1], sums, p.at(p.have(nothing), k))
    p.both(p.have(strict, each.fact), mean.fact, p.exhibit(bounded, {M: 0}, p.have(nothing)))


PAPER = {eta: 0}
only, exists = (
    substitute(Implies(equilibrium, never), PAPER),
    substitute(Implies(And(never, nothing), equilibrium), PAPER),
)


@theorem(
    "theorem-4",
    "If contributions are substitutes, no strategy but Never Contribute is a strict equilibrium",
    given=[substitute(given, PAPER) for given in GAME],
    claim=And(only, exists),
    place="Theorem 4",
)
def theorem_4(p: Proof) -> None:
    shown = []
    for part, result in ((only, nobody_contributes), (exists, never_contribute)):
        with p.suppose(part.args[0]) as block:
            p.use(result, PAPER)
        shown.append(block.fact)
    p.both(*shown)
