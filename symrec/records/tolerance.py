"""The tolerance K-tilde that makes a share feasible, and the function d that governs its slope."""

from sympy import Derivative, Dummy, Eq, Expr, Piecewise, S, log

from symrec.errors import InputError
from symrec.records.primitives import Primitives
from symrec.records.steady import (
    GOOD,
    all_partners_good,
    derive_beta,
    derive_stay,
    feasible_in_beta,
    ratio,
    stay_chance,
    written_out,
)
from symrec.records.symbols import K, beta, epsilon, gamma, mu, stay
from symrec.records.working import Working, given, hence, let, tidy
from symrec.solvers.sampling import isolated
from symrec.terms import Lim, real

beta_slope = real("b")
"""The derivative of beta in the cooperator share."""


def _real_solution(equation: Expr, unknown: Expr) -> Expr:
    return isolated(equation, S.Zero, unknown)


def tolerance_in_beta(model: Primitives) -> Expr:
    return _real_solution(feasible_in_beta(model) - mu, K)


def derive_tolerance(model: Primitives) -> Working:
    tolerance = tolerance_in_beta(model)
    return Working.of(
        written_out(model, tolerance),
        *derive_stay(model).lines,
        derive_beta(model).lines[-1],
        let("Solving the feasibility condition for a real $K$ gives", real(r"\tilde{K}"), tolerance),
        hence("Indeed,", feasible_in_beta(model).xreplace({K: real(r"\tilde{K}")}), mu),
    )


def _stay_slope(model: Primitives) -> Expr:
    good, chance = all_partners_good(model), Dummy(real=True)
    return tidy(stay_chance(model, GOOD).xreplace({good: chance}).diff(chance)) * good.diff(mu).powsimp()


def _slope_in_stay(model: Primitives) -> Expr:
    return tidy(ratio(model).diff(stay)) * _stay_slope(model)


def derive_beta_slope(model: Primitives) -> Working:
    slope = written_out(model, _slope_in_stay(model))
    derivative = Derivative(written_out(model, beta), mu)
    return Working.of(
        slope, let("The slope of $\\beta$ in the share of cooperators is", beta_slope, derivative, slope)
    )


def d_in_beta(model: Primitives) -> Expr:
    """The slope of K-tilde, divided by what it would be if beta did not depend on the share."""
    tolerance = tolerance_in_beta(model)
    return 1 + tolerance.diff(beta) * beta_slope / tolerance.diff(mu)


def _d_below_one(model: Primitives) -> Expr:
    return written_out(model, d_in_beta(model).xreplace({beta_slope: _slope_in_stay(model)}))


def d_at_one(model: Primitives) -> Expr:
    """As gamma tends to 1 so does beta, and ln(beta) may give way to its tangent there.

    SymPy's own limit of d is 0, which is wrong. This is only a guess too, and Lemma 6 proves it.
    """
    x = Dummy(positive=True)
    tangent = log(x).diff(x).subs(x, ratio(model).xreplace({gamma: S.One})) * (beta - 1)
    correction = (d_in_beta(model) - 1).xreplace({log(beta): tangent})
    slope = Dummy(real=True)
    in_stay = correction.xreplace({beta: ratio(model), beta_slope: ratio(model).diff(stay) * slope})
    at_one = tidy(tidy(in_stay).xreplace({gamma: S.One}))
    return 1 + written_out(model, at_one.xreplace({slope: _stay_slope(model)}))


def derive_d_at_one(model: Primitives) -> Working:
    limit = Lim(gamma, _d_below_one(model), 1, gamma < 1)
    text = "As $\\gamma$ tends to 1, so do $\\beta$ and $\\ln(\\beta) / (\\beta - 1)$. Therefore"
    return Working.of(d_at_one(model), hence(text, limit, d_at_one(model)))


def derive_d(model: Primitives) -> Working:
    tolerance, d = tolerance_in_beta(model), real("d")
    return Working.of(
        Piecewise((_d_below_one(model), gamma < 1), (d_at_one(model), Eq(gamma, 1))),
        *derive_stay(model).lines,
        derive_beta(model).lines[-1],
        *derive_beta_slope(model).lines,
        let("Write", d, d_in_beta(model)),
        hence(
            "The slope of $\\tilde{K}$ is then",
            Derivative(written_out(model, tolerance), mu),
            tolerance.diff(mu) * d,
        ),
        *derive_d_at_one(model).lines,
    )


def derive_d_zero(model: Primitives) -> Working:
    if model.n != 2:
        raise InputError(
            "the zero of d has a closed form only for n = 2; 'd-at-one' gives the function for any n"
        )
    in_the_limit = d_at_one(model).xreplace({epsilon: S.Zero})
    simplified = tidy(in_the_limit)
    zero = _real_solution(simplified, mu)
    return Working.of(
        zero,
        *derive_d_at_one(model).lines,
        given("Without noise this simplifies, and it vanishes where", Eq(simplified, 0)),
        hence("Solving this gives", mu, zero),
    )


def derive_stability(model: Primitives) -> Working:
    """The slope of the map that takes a share to the share that it makes feasible."""
    feasible = feasible_in_beta(model)
    slope = feasible.diff(beta).powsimp() * beta_slope
    stable = written_out(model, slope.xreplace({beta_slope: _slope_in_stay(model)})) < 1
    return Working.of(
        stable,
        *derive_stay(model).lines,
        derive_beta(model).lines[-1],
        *derive_beta_slope(model).lines,
        hence(
            "The right-hand side of the feasibility condition has the slope",
            Derivative(written_out(model, feasible), mu),
            slope,
        ),
        given("The record dynamics are monotone. A steady state is stable if it satisfies", slope < 1),
    )
