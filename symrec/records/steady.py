"""From the primitives to beta, the steady-state shares and the value functions."""

from collections.abc import Callable
from functools import cache

from sympy import Eq, Expr, Piecewise, S, Sum, collect, oo

from symrec.records.primitives import Action, Primitives, grim
from symrec.records.symbols import K, beta, k, mu, share, stay, value
from symrec.records.working import Working, given, hence, isolate, let, tidy
from symrec.terms import real

# All records on one side of the threshold behave alike, so two of them stand for the rest.
GOOD, BAD = 0, 1
flow = real("u")


def all_partners_good(model: Primitives, cooperators: Expr = mu) -> Expr:
    return cooperators ** (model.n - 1)


def expected(
    model: Primitives, record: int, outcome: Callable[[Action], Expr], cooperators: Expr = mu
) -> Expr:
    """The mean of an outcome over a player's matches. Under GrimK everyone in a match acts alike."""
    good = all_partners_good(model, cooperators)
    chances: dict[Action, Expr] = {}
    for chance, worst_partner in ((good, GOOD), (1 - good, BAD)):
        action = grim(BAD, record, worst_partner)
        chances[action] = chances.get(action, 0) + chance
    return sum(chance * outcome(action) for action, chance in chances.items())


def stay_chance(model: Primitives, record: int, cooperators: Expr = mu) -> Expr:
    return expected(model, record, model.keeps_record, cooperators)


def flow_payoff(model: Primitives, record: int) -> Expr:
    return expected(model, record, lambda action: model.payoff(action, action))


def by_record(good: Expr, bad: Expr, record: Expr = k) -> Expr:
    return Piecewise((good, record < K), (bad, True))


def next_share(model: Primitives, stays: Expr, here: Expr, below: tuple[Expr, Expr] | None) -> Expr:
    """The share with a record next period. ``below`` is the record before: its chance to stay, and its share."""
    arriving = 1 - model.survival if below is None else model.survival * (1 - below[0]) * below[1]
    return arriving + model.survival * stays * here


def lifetime(model: Primitives, payoff: Expr, stays: Expr, record: Expr = k) -> Expr:
    """Today's payoff and the value of tomorrow's record, per period of expected life."""
    survival = model.survival
    return (
        (1 - survival) * payoff
        + survival * stays * value(record)
        + survival * (1 - stays) * value(record + 1)
    )


def ratio(model: Primitives, stays: Expr = stay) -> Expr:
    """The ratio of one steady-state share to the one before it, if both records have this chance to stay."""
    balanced = isolate(share(k), next_share(model, stay, share(k), (stay, share(k - 1))), share(k))
    return (balanced / share(k - 1)).xreplace({stay: stays})


def in_beta(model: Primitives, expr: Expr) -> Expr:
    """An expression in the chance to stay, rewritten in beta."""
    return tidy(expr.xreplace({stay: isolate(beta, ratio(model), stay)}))


def written_out(model: Primitives, expr: Expr) -> Expr:
    """An expression in beta, s and u, rewritten in the parameters."""
    stays = stay_chance(model, GOOD)
    return expr.xreplace({beta: ratio(model, stays), stay: stays, flow: flow_payoff(model, GOOD)})


def derive_stay(model: Primitives) -> Working:
    stays = stay_chance(model, GOOD)
    return Working.of(
        by_record(stays, stay_chance(model, BAD)),
        let(
            "A cooperator plays $C$ when all partners are cooperators, and so keeps the record with probability",
            stay,
            stays,
        ),
    )


def derive_flow(model: Primitives) -> Working:
    payoff = flow_payoff(model, GOOD)
    return Working.of(
        by_record(payoff, flow_payoff(model, BAD)),
        let("A cooperator's payoff in one period is", flow, payoff),
    )


def derive_beta(model: Primitives) -> Working:
    closed = written_out(model, beta)
    return Working.of(
        closed,
        *derive_stay(model).lines,
        given(
            "In a steady state the share with each good record $k \\geq 1$ is constant, so it must satisfy",
            share(k),
            next_share(model, stay, share(k), (stay, share(k - 1))),
        ),
        hence("Solving this gives", share(k), ratio(model) * share(k - 1)),
        let("Call the ratio of successive shares", beta, ratio(model), closed),
    )


@cache
def _geometric(first: Expr, step: Expr, previous: Expr) -> Expr:
    """The k-th term of the sequence that starts at ``first`` and goes from ``previous`` to ``step``."""
    factor = step.diff(previous)
    rest = isolate(previous, step, previous)
    return rest + (first - rest) * factor**k


def share_in_beta(model: Primitives) -> Expr:
    first = in_beta(model, isolate(share(0), next_share(model, stay, share(0), None), share(0)))
    return _geometric(first, beta * share(k - 1), share(k - 1))


def derive_share(model: Primitives) -> Working:
    newborns = next_share(model, stay, share(0), None)
    first, general = isolate(share(0), newborns, share(0)), share_in_beta(model)
    return Working.of(
        written_out(model, general),
        *derive_beta(model).lines,
        given("Newborns enter at record 0, whose share must satisfy", share(0), newborns),
        hence("Solving this gives", share(0), first, in_beta(model, first)),
        let("The shares of the good records therefore form the geometric sequence", share(k), general),
    )


@cache
def geometric_sum(term: Expr, index: Expr, count: Expr) -> Expr:
    """The sum of the first ``count`` terms, from 0, for a ratio that is not 1. A series needs it to be smaller."""
    first = term.xreplace({index: S.Zero})
    factor = (term.xreplace({index: S.One}) / first).cancel()
    return (first / (1 - factor)).cancel() * (1 if count is oo else 1 - factor**count)


def feasible_in_beta(model: Primitives) -> Expr:
    return geometric_sum(share_in_beta(model), k, K)


def derive_feasibility(model: Primitives) -> Working:
    total = feasible_in_beta(model)
    return Working.of(
        Eq(mu, written_out(model, total)),
        *derive_share(model).lines,
        hence("The good records together hold the share", Sum(share_in_beta(model), (k, 0, K - 1)), total),
        given("A share of cooperators is feasible if it equals this sum:", mu, total),
    )


def _solved_bellman(model: Primitives) -> Expr:
    solved = in_beta(model, isolate(value(k), lifetime(model, flow, stay), value(k)))
    return collect(solved.expand(), [flow, value(k + 1)])


def defector_value(model: Primitives) -> Expr:
    """All bad records are alike, so they have one value."""
    bellman = lifetime(model, flow_payoff(model, BAD), stay_chance(model, BAD)).xreplace(
        {value(k + 1): value(k)}
    )
    return isolate(value(k), bellman, value(k))


def value_in_beta(model: Primitives) -> Expr:
    # The value is known at K, so count the records down from there.
    from_the_top = tidy(_geometric(defector_value(model), _solved_bellman(model), value(k + 1)))
    return from_the_top.xreplace({k: K - k})


def derive_value(model: Primitives) -> Working:
    closed, last = value_in_beta(model), defector_value(model)
    step = _solved_bellman(model)
    return Working.of(
        by_record(written_out(model, closed), last),
        *derive_stay(model).lines,
        *derive_flow(model).lines,
        derive_beta(model).lines[-1],
        given(
            "The value of a good record $k$ obeys the Bellman equation, so it must satisfy",
            value(k),
            lifetime(model, flow, stay),
        ),
        hence("Solving this gives", value(k), step),
        let("Every bad record has the same value as the next, so that", value(K), last),
        let("Solved backwards from there, the recurrence gives, for good records,", value(k), closed),
    )
