"""The update map for the shares of records, and the same map for their partial sums."""

from sympy import Expr, Piecewise, S

from symrec.records.primitives import Primitives
from symrec.records.steady import (
    BAD,
    GOOD,
    by_record,
    derive_flow,
    derive_stay,
    lifetime,
    next_share,
    stay_chance,
)
from symrec.records.symbols import K, cooperators_at, cumulative_at, k, share_at, t, value
from symrec.records.working import Working, let
from symrec.terms import function

stay_at = function("s_{#1}")


def _stays(model: Primitives, record: Expr, cooperators: Expr, good: bool | None) -> Expr:
    if_good, if_bad = (stay_chance(model, kind, cooperators) for kind in (GOOD, BAD))
    return by_record(if_good, if_bad, record) if good is None else if_good if good else if_bad


def update(model: Primitives, record: Expr, *, good: bool | None = True) -> Expr:
    """Next period's share with a record, which is 0 or else positive. If ``good`` is None it may be either."""
    here, before = (_stays(model, j, cooperators_at(t), good) for j in (record, record - 1))
    return next_share(
        model, here, share_at(record, t), None if record == 0 else (before, share_at(record - 1, t))
    )


def derive_update(model: Primitives) -> Working:
    first, later = update(model, S.Zero), update(model, k)
    return Working.of(
        Piecewise((update(model, S.Zero, good=None), k <= 0), (update(model, k, good=None), True)),
        let("Record 0 holds the newborns, and the survivors who kept it:", share_at(0, t + 1), first),
        let(
            "A good record $k \\geq 1$ holds the survivors who reached it or kept it:",
            share_at(k, t + 1),
            later,
        ),
    )


def cumulative(model: Primitives, record: Expr) -> Expr:
    """Next period's share with a good record or a better one, in this period's partial sums.

    Summing the update map telescopes: everyone who survives is counted, but for those who leave the last record.
    """
    stays = stay_chance(model, GOOD, cumulative_at(K - 1, t))
    below = S.Zero if record == 0 else cumulative_at(record - 1, t)
    last = cumulative_at(record, t) - below
    kept = next_share(model, stays, last, None)
    return kept + next_share(model, S.One, below, (S.One, S.Zero))


def derive_cumulative(model: Primitives) -> Working:
    first, later = cumulative(model, S.Zero), cumulative(model, k)
    return Working.of(
        Piecewise((first, k <= 0), (later, True)),
        let(
            "Let $x_{k}$ be the share with record at most $k$. For record 0,", cumulative_at(0, t + 1), first
        ),
        let(
            "For a good record $k \\geq 1$, count the newborns, "
            "all survivors from better records, and those who kept record $k$:",
            cumulative_at(k, t + 1),
            later,
        ),
    )


def derive_bellman(model: Primitives) -> Working:
    flow, stays = derive_flow(model).expr, derive_stay(model).expr
    good = lifetime(model, flow.args[0].expr, stays.args[0].expr)
    text = "A good record is worth today's payoff and, to a survivor, the value of tomorrow's record:"
    return Working.of(lifetime(model, flow, stays), let(text, value(k), good))
