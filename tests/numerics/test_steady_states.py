import pickle
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp, mpf

from symrec import InputError, steady_states
from symrec.records.numeric import feasibility, zeros
from symrec.records.numeric.chain import Chain

# Three steady states need long lives and little noise, so half of the draws go there.
survivals = st.one_of(st.integers(1, 999), st.integers(750, 970)).map(lambda k: Fraction(k, 1000))
noises = st.one_of(st.integers(1, 999), st.integers(1, 30)).map(lambda k: Fraction(k, 1000))
gains = st.integers(1, 400).map(lambda k: Fraction(k, 100))


def tangency(beta, K):
    """The gamma and epsilon at which mu = 1 - beta^K is a multiple root; triple if beta = (K-1)/(K+1)."""
    mu = 1 - beta**K
    a = 1 / (mu + K * (1 - beta) * beta ** (K - 1))
    gamma = 1 - (1 - beta) * (1 - a * mu)
    return gamma, 1 - a / gamma, mu


def expanded(gamma, epsilon, K, n=2):
    mu = sympy.Poly(sympy.Symbol("mu"))
    stays = sympy.Rational(gamma * (1 - epsilon)) * mu ** (n - 1)
    return (1 - mu) * (1 - stays) ** K - (sympy.Rational(gamma) - stays) ** K


def checked_by_isolation(gamma, epsilon, K, n=2):
    """SymPy's exact intervals hold the same roots, and each root is within half a unit of its last digit."""
    polynomial = expanded(gamma, epsilon, K, n)
    intervals = polynomial.intervals(inf=0, sup=1, fast=True)
    states = steady_states(gamma, epsilon, K, n=n, digits=50)
    simple = polynomial.sqf_part()
    for state, ((low, high), multiplicity) in zip(states, intervals, strict=True):
        assert state.multiplicity == multiplicity
        for number, share in ((state.mu, lambda x: x), (state.one_minus_mu, lambda x: 1 - x)):
            half = Fraction(10) ** Decimal(str(number)).as_tuple().exponent / 2
            ends = sorted(share(sympy.Rational(Fraction(str(number)) + d)) for d in (-half, half))
            assert simple.eval(ends[0]) * simple.eval(ends[1]) < 0
            assert low <= ends[1] and ends[0] <= high
    return states


@pytest.mark.parametrize(
    ("gamma", "epsilon", "K", "expected"),
    [
        (0.8, 0.02, 1, ["0.248358736671588"]),
        (0.8, 0.02, 2, ["0.647110980083908", "0.918367346938776", "0.985542081140582"]),
        (0.9, 0.1, 5, ["0.899754253145420"]),
        (0.95, 0.05, 8, ["0.613314880101561", "0.825241535754873", "0.995624471847617"]),
        (0.999, 0.001, 200, ["0.228324311030839", "0.923563188483874", "0.999999999999999"]),
        (0.999999, 0.000001, 300000, ["0.387007022292491", "0.831589827097275", "0.999999999999999"]),
    ],
)
def test_reference_values(gamma, epsilon, K, expected):
    states = steady_states(gamma, epsilon, K)
    assert [str(state.mu) for state in states] == expected
    assert [state.stable for state in states] == [True, False, True][: len(expected)]


@settings(max_examples=120)
@given(survivals, noises, st.integers(1, 7), st.integers(2, 4))
def test_agrees_with_exact_root_isolation(gamma, epsilon, K, n):
    assert checked_by_isolation(gamma, epsilon, K, n)


@settings(max_examples=120)
@given(survivals, noises, st.integers(0, 9), st.integers(2, 4), gains, gains, st.integers(1, 3))
def test_agrees_with_brute_force_best_responses(gamma, epsilon, K, n, g, l, reward):
    g /= 8
    chain = Chain(gamma, epsilon, K, g=g, l=l, n=n, reward=reward, extra_records=2)
    for state in steady_states(gamma, epsilon, K, g=g, l=l, n=n, reward=reward, digits=55):
        assert abs(chain.excess(str(state.mu))) < 1e-48
        assert state.strict == chain.is_strict_equilibrium(str(state.mu))
        deviations = chain.deviations(str(state.mu))
        for action, slack in (("C", state.cooperation_slack), ("D", state.defection_slack))[K == 0 :]:
            with mp.workdps(60):
                assert (
                    abs(max(d.gain for d in deviations if d.prescribed == action) + mpf(str(slack))) < 1e-45
                )


@settings(max_examples=40)
@given(survivals, noises, st.integers(1, 6), st.integers(2, 4))
def test_stability_agrees_with_the_eigenvalues_of_the_update_map(gamma, epsilon, K, n):
    chain = Chain(gamma, epsilon, K, n=n)
    for state in steady_states(gamma, epsilon, K, n=n, digits=60):
        with mp.workdps(70):
            rest, nudge = chain.distribution(str(state.mu)), mpf(10) ** -30
            before = chain.update(rest)
            moved = [chain.update([x + nudge * (i == k) for i, x in enumerate(rest)]) for k in range(K)]
            jacobian = mp.matrix([[(after[i] - before[i]) / nudge for after in moved] for i in range(K)])
            radius = max(map(abs, mp.eig(jacobian)[0]))
        assert state.stable == (radius < 1)
        assert state.spectral_radius == pytest.approx(float(radius), rel=1e-4)


def test_three_steady_states_in_a_larger_group():
    assert len(checked_by_isolation(Fraction("0.9"), Fraction("0.001"), 6, n=3)) == 3


@pytest.mark.parametrize(("beta", "K"), [(Fraction(1, 4), 2), (Fraction(2, 5), 2), (Fraction(24, 25), 40)])
def test_a_double_root_is_decided_and_its_neighbours_are_told_apart(beta, K):
    gamma, epsilon, mu = tangency(beta, K)
    double, simple = sorted(steady_states(gamma, epsilon, K), key=lambda state: -state.multiplicity)
    assert (double.multiplicity, double.stability, double.stable) == (2, "semistable", False)
    assert double.mu == pytest.approx(float(mu))
    assert double.spectral_radius == 1
    assert simple.stable

    fewer, more = sorted((steady_states(gamma, epsilon + d / Fraction(10**300), K) for d in (1, -1)), key=len)
    assert (len(fewer), len(more)) == (1, 3)
    assert len({str(state.mu) for state in more}) == 3


@pytest.mark.parametrize("K", [2, 5])
def test_a_triple_root_is_the_only_steady_state_and_attracts(K):
    gamma, epsilon, mu = tangency(Fraction(K - 1, K + 1), K)
    (state,) = checked_by_isolation(gamma, epsilon, K)
    assert (state.fraction, state.multiplicity, state.stable) == (mu, 3, True)


@pytest.mark.parametrize(("nudge", "verdict"), [(0, "weak"), (1, "strict"), (-1, "no")])
def test_a_constraint_at_equality_is_decided_exactly(nudge, verdict):
    # At mu = 45/49, gamma = 4/5 and epsilon = 1/50 the two thresholds are g = 36/49 and l = 18/7.
    shift = Fraction(nudge, 10**400)
    for g, l in ((Fraction(36, 49) - shift, 3), ("0.1", Fraction(18, 7) + shift)):
        state = steady_states(0.8, 0.02, 2, g=g, l=l)[1]
        assert (state.equilibrium, state.strict) == (verdict, verdict == "strict")
        assert Fraction(str(min(state.cooperation_slack, state.defection_slack))) == shift


def test_equality_at_irrational_roots():
    # Here the cooperation constraint's quadratic divides the steady states' cubic.
    gamma, epsilon, g = Fraction(9, 10), Fraction(19, 8019), Fraction(19, 80)
    states = steady_states(gamma, epsilon, 2, g=g, l=100)
    binding = [state for state in states if state.equilibrium == "weak"]
    mu = sympy.Symbol("mu")
    ends = sympy.solve((1 - epsilon) * (1 - mu) * mu - g * (1 - (1 - epsilon) * mu))
    assert not any(end.is_rational for end in ends)
    assert [state.mu for state in binding] == pytest.approx([float(end) for end in ends])
    assert [(state.cooperation_slack, state.fraction) for state in binding] == [(0, None)] * 2


def test_what_cannot_be_tested_exactly_is_undecided(monkeypatch):
    monkeypatch.setattr(feasibility, "MAX_EXACT_BITS", 0)
    monkeypatch.setattr(zeros, "MAX_BITS", 400)
    state = steady_states(0.8, 0.02, 2, g="36/49", l=3)[1]
    assert (state.equilibrium, state.strict, state.cooperation_slack) == ("undecided", None, None)
    assert steady_states(0.8, 0.02, 2, g="36/49", l=1)[1].equilibrium == "no"
    with pytest.raises(InputError, match="undecided"):
        steady_states(*tangency(Fraction(1, 4), 2)[:2], 2)


def test_a_root_very_near_1_keeps_its_distance():
    top = steady_states("0.999999", "0.000001", 300000, g="0.5", l=Fraction(10**12 - 1999999, 1999999))[-1]
    with mp.workdps(40):
        a = mpf("0.999999") ** 2
        distance = ((mpf("0.999999") - a) / (1 - a)) ** 300000
        assert abs(mpf(str(top.one_minus_mu)) / distance - 1) < 1e-14
        # This l is the threshold at mu = 1, so the slack is as small as the distance.
        assert abs(mpf(str(top.defection_slack)) / (distance * a / (1 - a) ** 2) - 1) < 1e-14
    assert 0 < top.one_minus_mu < 1e-300
    assert top.mu < 1


def test_a_slack_whose_exponent_has_30_digits():
    # With l at its threshold for mu = 1, the slack is (n - 1)(1 - mu) a reward / (1 - a)^2, and a = 2/5.
    (state,) = steady_states(0.5, 0.2, 10**30, n=5, g=1, l=0.5, reward=0.75, digits=40)
    with ctx.workprec(300):
        assert (state.one_minus_mu.enclosure() * 6 ** arb(10**30)).contains(1)
        assert (state.defection_slack.enclosure() / state.one_minus_mu.enclosure() * 3).contains(10)


def test_a_root_very_near_0():
    (state,) = steady_states("1-1e-1000", "0.5", 3)
    assert str(state.mu) == "3.00000000000000e-1000"
    assert state.mu > 0


def test_a_share_that_only_looks_like_a_fraction():
    lowest = steady_states("0.5", "0.1", 2, n=10**6)[0]
    assert (str(lowest.mu), lowest.fraction) == ("0.750000000000000", None)


def test_nobody_cooperates_under_grim_0():
    (state,) = steady_states(0.9, 0.1, 0, g=1, l=2)
    assert (state.mu, state.one_minus_mu, state.stable, state.strict, state.defection_slack) == (
        0,
        1,
        True,
        True,
        2,
    )


@pytest.mark.parametrize("digits", [1, 2, 17, 50, 5000])
def test_digits_are_correctly_rounded(digits):
    state = steady_states("4/5", "1/50", 2, digits=max(digits, 2))[1]
    assert state.mu.digits(digits) == str(Context(digits, rounding=ROUND_HALF_UP).divide(Decimal(45), 49))
    assert state.fraction == Fraction(45, 49)
    with ctx.workprec(4 * digits + 200):
        assert state.mu.enclosure(digits).contains(arb(fmpq(45, 49)))
        assert state.mu.enclosure(digits).rad() < arb(10) ** -digits


def test_mu_acts_as_a_float_and_formats_true_digits():
    state = steady_states(0.8, 0.02, 2)[1]
    assert float(state.mu) == 45 / 49
    assert np.array([state.mu]).dtype == float
    assert f"{state.mu} {state.mu:.3f} {state.mu:.1%}" == "0.918367346938776 0.918 91.8%"
    assert f"{state.mu:.40f}" == str(Context(40).divide(Decimal(45), 49))
    assert pickle.loads(pickle.dumps(state)).mu.digits(40) == state.mu.digits(40)


def test_the_callers_precision_is_neither_used_nor_changed():
    with ctx.workprec(8):
        state = steady_states(0.8, 0.02, 2, g=0.5, l=3, digits=30)[1]
        assert str(state.mu) == str(Context(30).divide(Decimal(45), 49))
        assert state.fraction == Fraction(45, 49)
        assert ctx.prec == 8
