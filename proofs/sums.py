"""Comparing sums and expectations term by term."""

from typing import Any

from sympy import And, Implies, Lambda, Sum

from symrec.proof import (
    Continuity,
    ForAll,
    Induction,
    LastTerm,
    Proof,
    function,
    integer,
    substitute,
    theorem,
)

from .model import t, within
from .sequences import TIME, A, B, C, always, first, limit_keeps_sign, x

i = integer("i")
y, z, w = (function(f"{letter}_{{#1}}") for letter in "yzp")


def total(term: Any) -> Sum:
    return Sum(term, (i, 1, t))


def each(statement: Any) -> ForAll:
    return ForAll(i, Implies(i >= 1, statement))


def by_induction(p: Proof, statement: Any) -> None:
    sums = sorted(statement.atoms(Sum), key=str)
    with p.suppose(t >= 0, statement, fix=[t]) as step:
        last = [p.apply(LastTerm(substitute(part, {t: t + 1}))) for part in sums]
        p.have(substitute(statement, {t: t + 1}), step.given, p.at(p.given, t + 1), *last)
    p.apply(
        Induction(statement, t), step.fact, *(p.apply(LastTerm(substitute(part, {t: 0}))) for part in sums)
    )


sum_between = And(total(y(i)) >= A * t, total(y(i)) <= B * t)


@theorem(
    "sum-bounded",
    "A sum lies between the sums of its bounds",
    given=[each(And(y(i) >= A, y(i) <= B))],
    claim=always(sum_between),
)
def sum_bounded(p: Proof) -> None:
    by_induction(p, sum_between)


sums_close = within(total(w(i)) * x, total(y(i)) - total(z(i)))


@theorem(
    "sums-close",
    "Sums with close terms are close",
    given=[each(within(w(i) * x, y(i) - z(i)))],
    claim=always(sums_close),
)
def close_sums(p: Proof) -> None:
    by_induction(p, sums_close)


LIMITS = {
    A: TIME.tends(total(w(i) * y(i)), A),
    B: TIME.tends(total(w(i) * z(i)), B),
    C: TIME.tends(total(w(i)), 1),
}


@theorem(
    "expectations-close",
    "Random variables that are close have close expectations",
    given=[*LIMITS.values(), each(And(w(i) >= 0, within(x, y(i) - z(i))))],
    claim=within(x, A - B),
)
def close_expectations(p: Proof) -> None:
    partial = p.use(close_sums, {y: Lambda(i, w(i) * y(i)), z: Lambda(i, w(i) * z(i))}, p.given)
    sides = []
    for sign in (1, -1):
        excess = p.apply(Continuity(sign * (A - B) - x * C, TIME, LIMITS))
        names = {first: Lambda(t, excess.statement.body), A: excess.statement.value}
        sides.append(p.use(limit_keeps_sign, names, excess, partial))
    p.have(within(x, A - B), *sides)
