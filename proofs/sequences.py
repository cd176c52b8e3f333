"""Facts about sequences, from the definition of a limit."""

from typing import Any

from sympy import And, Implies, S, oo

from symrec.proof import (
    Approach,
    Archimedes,
    ForAll,
    Induction,
    Proof,
    function,
    integer,
    real,
    substitute,
    theorem,
)

from .model import M, gamma, inside, j, t, within
from .relations import Eq
from .values import powers_vanish, tau

TIME = Approach((t,), (oo,), t >= 0)
first, second, third = (function(f"{letter}_{{#1}}") for letter in "abc")
A, B, C = map(real, "ABC")
T = integer("T")


def always(statement: Any) -> ForAll:
    return ForAll(t, Implies(t >= 0, statement))


def from_some_time(p: Proof, *facts: Any) -> Any:
    """Name a time T from which some eventual facts all hold, and return that they do."""
    with p.near(TIME, *facts) as near:
        p.have(near.given.statement)
    radius, holds = p.radius(near.fact)
    p.obtain(p.apply(Archimedes(1 / radius, T)))
    p.note(And(T > 0, T * radius > 1))
    with p.suppose(t >= T, fix=[t]) as later:
        p.then(p.at(holds, t))
    return later.fact


@theorem(
    "limit-unique",
    "A sequence has at most one limit",
    given=[TIME.tends(first(t), A), TIME.tends(first(t), B)],
    claim=Eq(A, B),
)
def limit_unique(p: Proof) -> None:
    with p.suppose(abs(A - B) > 0) as apart:
        close = [p.close(p.have(limit), abs(A - B) / 2) for limit in limit_unique.given]
        p.have(S.false, p.at(from_some_time(p, *close), T))
    p.have(Eq(A, B), apart.fact)


@theorem(
    "limit-keeps-sign",
    "Terms that are not positive have no positive limit",
    given=[TIME.tends(first(t), A), always(first(t) <= 0)],
    claim=A <= 0,
)
def limit_keeps_sign(p: Proof) -> None:
    with p.suppose(A > 0) as positive:
        close = from_some_time(p, p.close(p.have(TIME.tends(first(t), A)), A))
        p.have(S.false, p.at(close, T), p.at(p.given, T))
    p.have(A <= 0, positive.fact)


x, y = real("x"), real("y")
near_limit = always(within(1, first(t) - A))
errors = And(within(x, first(t) - A), within(y, second(t) - B), within(y, third(t) - C))
contracts = ForAll((t, x, y), Implies(And(t >= 0, errors), within(gamma * x + 2 * y, first(t + 1) - A)))
inputs = [TIME.tends(second(t), B), TIME.tends(third(t), C)]


@theorem(
    "contraction",
    "A bounded sequence converges if it contracts, but for errors that vanish",
    given=[inside(gamma), *inputs, near_limit, contracts],
    claim=TIME.tends(first(t), A),
)
def contraction(p: Proof) -> None:
    with p.tolerance(contraction.claim) as tolerance:
        error, size = tolerance * (1 - gamma) / 4, tolerance / 2 + gamma ** (t - T)
        small = from_some_time(p, *(p.close(p.have(limit), error) for limit in inputs))
        bound = within(size, first(t) - A)
        with p.suppose(t >= T, bound, fix=[t]) as step:
            p.have(
                substitute(bound, {t: t + 1}),
                step.given,
                p.at(small, t),
                p.at(p.have(contracts), t, size, error),
            )
        later = p.apply(Induction(bound, t, T), p.at(p.have(near_limit), T), step.fact)
        faded = p.obtain(p.use(powers_vanish, {tau: tolerance / 2, M: 1}))
        with p.near(TIME, radius=1 / (T + j)):
            p.note(t > T + j)
            p.have(
                contraction.claim.close(tolerance).body,
                p.at(later, t),
                faded,
                p.have(gamma ** (t - T) <= gamma**j),
            )
