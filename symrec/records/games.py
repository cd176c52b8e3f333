"""Other ways to write the stage game, reduced to the gains g and l."""

from collections.abc import Callable

from sympy import Expr, ImmutableMatrix, S, Sum, oo

from symrec.records.primitives import Action, Primitives
from symrec.records.steady import geometric_sum
from symrec.records.symbols import g, l, t
from symrec.records.working import Working, hence, let, tidy
from symrec.terms import function, real

Payoff = Callable[[Action, Action], Expr]


def derive_payoffs(model: Primitives) -> Working:
    table = ImmutableMatrix([[model.payoff(own, others) for others in Action] for own in Action])
    text = "With the player's own action, $C$ or $D$, as the row and that of the others as the column, the payoffs are"
    return Working.of(table, let(text, real("U"), table))


def _gains(model: Primitives, payoff: Payoff, *, rescale: bool) -> Working:
    """g and l for a game. Shifting and scaling the payoffs changes no preference."""
    reward = payoff(Action.C, Action.C) - payoff(Action.D, Action.D)
    unit = reward / model.reward if rescale else S.One
    gains = [(payoff(Action.D, others) - payoff(Action.C, others)) / unit for others in Action]
    scaled = ", once mutual cooperation is scaled to its reward," if rescale else ""
    return Working.of(
        ImmutableMatrix(gains),
        let(f"The gain from defecting against cooperators{scaled} is", g, gains[0]),
        let("Against defectors it is", l, gains[1]),
    )


def derive_dilemma_gains(model: Primitives) -> Working:
    outcomes = [(own, other) for own in Action for other in Action]
    table = dict(zip(outcomes, map(real, "RSTP"), strict=True))
    return _gains(model, lambda own, other: table[own, other], rescale=True)


def derive_donation_gains(model: Primitives) -> Working:
    benefit, cost = real("b"), real("c")
    return _gains(
        model, lambda own, other: benefit * int(other is Action.C) - cost * int(own is Action.C), rescale=True
    )


def derive_public_goods_gains(model: Primitives) -> Working:
    def payoff(own: Action, others: Action) -> Expr:
        contributes = int(own is Action.C)
        return function("f")(contributes + (model.n - 1) * int(others is Action.C)) - real("c") * contributes

    return _gains(model, payoff, rescale=False)


def derive_lifespan(model: Primitives) -> Working:
    series = Sum(model.survival**t, (t, 0, oo))
    mean = tidy(geometric_sum(series.function, t, oo))
    return Working.of(mean, hence("Adding up the chances of being alive in each period gives", series, mean))
