"""From one-shot deviations to the two incentive constraints, and what follows from them alone."""

from functools import cache

from sympy import Dummy, Expr, Lt, Min, Piecewise, Poly, Pow, S, discriminant, sqrt

from symrec.errors import InputError
from symrec.records.primitives import Action, Primitives
from symrec.records.steady import (
    GOOD,
    all_partners_good,
    derive_beta,
    derive_flow,
    derive_stay,
    feasible_in_beta,
    flow,
    flow_payoff,
    lifetime,
    ratio,
    stay_chance,
    value_in_beta,
    written_out,
)
from symrec.records.symbols import K, beta, epsilon, g, gamma, k, mu, stay, value
from symrec.records.working import Line, Working, given, hence, isolate, let, tidy
from symrec.terms import Lim, real

LIMIT = {gamma: S.One, epsilon: S.Zero}
"""Long lives and accurate records."""


def advantage(model: Primitives, others: Action) -> Expr:
    """What C gains over D, once, for a player with record k who then follows GrimK."""
    cooperate, defect = (
        lifetime(model, model.payoff(a, others), model.keeps_record(a)) for a in (Action.C, Action.D)
    )
    return cooperate - defect


def temptation(model: Primitives, others: Action) -> Expr:
    """Today's gain from defecting."""
    return model.payoff(Action.D, others) - model.payoff(Action.C, others)


def stake(model: Primitives) -> Expr:
    """What a D costs in the future, in units of today's payoff. It is the same against any partners."""
    return tidy(advantage(model, Action.C) / (1 - model.survival) + temptation(model, Action.C))


@cache
def _stake_at(model: Primitives, record: Expr) -> tuple[list[Line], Expr]:
    """The stake of a good record, in s, u and the cooperator share."""
    closed = value_in_beta(model)
    in_values = stake(model).xreplace({k: record})
    in_beta = in_values.xreplace({value(j): closed.xreplace({k: j}) for j in (record, record + 1)})
    feasible = feasible_in_beta(model)
    defectors = isolate(mu, feasible, beta**K)
    without_k = {p: defectors * beta ** (p.exp - K) for p in in_beta.atoms(Pow) if p.exp.has(K)}
    result = tidy(in_beta.xreplace(without_k).xreplace({beta: ratio(model)}))
    lines = [
        *derive_stay(model).lines,
        *derive_flow(model).lines,
        derive_beta(model).lines[-1],
        let("The value of a record $k \\leq K$ is", value(k), closed),
        given("In a steady state the share of cooperators satisfies", mu, feasible),
        hence(
            "Playing $D$ once, in place of $C$, costs future payoff. "
            "In units of today's payoff, the cost at this record is",
            in_values,
            in_beta,
            in_beta.xreplace(without_k),
            result,
            written_out(model, result),
        ),
    ]
    return lines, result


def derive_cooperation_constraint(model: Primitives) -> Working:
    lines, least = _stake_at(model, S.Zero)
    constraint = written_out(model, least) > temptation(model, Action.C)
    text = "The cost grows with the record, so every cooperator prefers $C$ against $C$ if record 0 does:"
    return Working.of(constraint, *lines, given(text, constraint))


def _in_chance(model: Primitives, expr: Expr, chance: Expr) -> Expr:
    """An expression in s and u, rewritten in the chance that all partners are cooperators."""
    good = all_partners_good(model)
    return expr.xreplace(
        {
            stay: stay_chance(model, GOOD).xreplace({good: chance}),
            flow: flow_payoff(model, GOOD).xreplace({good: chance}),
        }
    )


@cache
def ceiling(model: Primitives) -> Expr:
    """The bound that the defection constraint puts on the chance that all partners are cooperators."""
    chance = Dummy("q", real=True)
    return isolate(_in_chance(model, _stake_at(model, K - 1)[1], chance), temptation(model, Action.D), chance)


def derive_defection_constraint(model: Primitives) -> Working:
    lines, greatest = _stake_at(model, K - 1)
    solved = Lt(all_partners_good(model), ceiling(model))
    text = (
        "The cost grows with the record, so every cooperator prefers $D$ against $D$ if record $K - 1$ does:"
    )
    return Working.of(
        solved,
        *(line for line in lines if line.role != "condition"),
        given(text, written_out(model, greatest) < temptation(model, Action.D)),
        hence("Solving this gives", solved),
    )


def limit_bound(model: Primitives) -> Expr:
    return tidy(ceiling(model).xreplace(LIMIT)) ** (1 / (model.n - 1))


@cache
def threshold(model: Primitives) -> Expr:
    """The stake of record 0 in the limit, at the largest share that the defection constraint allows."""
    least = _in_chance(model, _stake_at(model, S.Zero)[1], ceiling(model)).xreplace(LIMIT)
    at_bound = tidy(least).xreplace({mu: limit_bound(model)})
    return tidy(at_bound) if model.n == 2 else at_bound


def _limit_lines(model: Primitives) -> list[Line]:
    cooperation, defection = (
        derive_cooperation_constraint(model).expr,
        derive_defection_constraint(model).expr,
    )
    top = real(r"\mu^{*}")
    return [
        given("The cooperation constraint is", cooperation),
        given("The defection constraint is", defection),
        hence(
            "With long lives and accurate records, its right-hand side becomes",
            Lim((gamma, epsilon), ceiling(model), (1, 0)),
            tidy(ceiling(model).xreplace(LIMIT)),
        ),
        let("The share of cooperators can therefore approach, and cannot exceed,", top, limit_bound(model)),
        hence(
            "In the limit, the cooperation constraint is easiest to meet at this share. Its left-hand side becomes",
            Lim((gamma, epsilon), cooperation.gts.xreplace({mu: top}), (1, 0)),
            threshold(model),
        ),
    ]


def derive_limit_bound(model: Primitives) -> Working:
    return Working.of(limit_bound(model), *_limit_lines(model)[1:-1])


def derive_threshold(model: Primitives) -> Working:
    return Working.of(threshold(model), *_limit_lines(model))


def derive_limit_share(model: Primitives) -> Working:
    share = Piecewise((limit_bound(model), g < threshold(model)), (0, g > threshold(model)))
    text = "Feasible shares become dense in the limit, so the largest equilibrium share tends to"
    return Working.of(share, *_limit_lines(model), let(text, real(r"\bar{\mu}"), share))


def _quadratic(model: Primitives) -> tuple[Poly, list[Line]]:
    """For two players, a quadratic in the share that is negative exactly where cooperation is preferred."""
    if model.n != 2:
        raise InputError("the cooperation constraint can be solved in closed form only for n = 2")
    constraint = derive_cooperation_constraint(model).expr
    numerator, denominator = constraint.gts.as_numer_denom()
    poly = Poly(constraint.lts * denominator - numerator, mu)
    quadratic = sum(tidy(c) * mu**power for (power,), c in poly.terms())
    return poly, [
        given("The cooperation constraint is", constraint),
        hence("Clearing the denominator gives", quadratic < 0),
    ]


def derive_noise_ceiling(model: Primitives) -> Working:
    poly, lines = _quadratic(model)
    if model.defect_noise.has(epsilon):
        raise InputError("the noise ceiling needs a defect_noise that does not depend on epsilon")
    # The discriminant is a multiple of the leading coefficient, which is positive.
    reduced = (discriminant(poly) / poly.LC()).cancel()
    most = isolate(reduced, S.Zero, epsilon)
    text = "This quadratic is negative somewhere if its discriminant is positive. That vanishes at the noise"
    return Working.of(most, *lines, let(text, real(r"\bar{\varepsilon}"), most))


def cooperation_interval(model: Primitives) -> tuple[Expr, Expr]:
    """The two roots of the quadratic, between which the cooperation constraint holds."""
    a, b, c = _quadratic(model)[0].all_coeffs()
    middle = tidy(-b / (2 * a))
    half_width = sqrt(middle**2 - tidy(c / a))
    return middle - half_width, middle + half_width


def derive_upper_bound(model: Primitives) -> Working:
    low, high = cooperation_interval(model)
    possible = (epsilon < derive_noise_ceiling(model).expr) & (g < model.reward)
    bound = Piecewise(
        (Piecewise((Min(high, ceiling(model)), low < ceiling(model)), (0, True)), possible), (0, True)
    )
    return Working.of(
        bound,
        *derive_noise_ceiling(model).lines,
        let("Below that noise the constraint holds between the root", real(r"\mu_{-}"), low),
        let("and the root", real(r"\mu_{+}"), high),
        let(
            "The defection constraint cuts this interval off, so the supremum of what is left is",
            real(r"\bar{\mu}"),
            bound,
        ),
    )
