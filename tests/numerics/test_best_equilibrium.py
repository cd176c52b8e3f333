import math
import random
from fractions import Fraction

import pytest
from mpmath import mp, mpf, sqrt

from symrec import best_equilibrium, steady_states


def scanned(gamma, epsilon, **game):
    """The best equilibrium by trying every K until even the lowest steady state is above the bound."""
    bound = best_equilibrium(gamma, epsilon, **game).upper_bound
    found = []
    # Every steady state has mu >= 1 - gamma^K.
    for K in range(math.ceil(math.log(1 - max(bound, 0.99)) / math.log(gamma)) + 1):
        states = steady_states(gamma, epsilon, K, **game)
        found += [state for state in states if state.strict]
        if states[0].mu > max(bound, 0.99):
            break
    return max(found, key=lambda state: state.mu)


def test_reference_value():
    best = best_equilibrium(0.99, 0.01, 0.5, 2.5)
    assert (best.K, str(best.mu), best.stable, best.strict) == (37, "0.711355613875361", False, True)
    assert best.spectral_radius.digits(6) == "1.00273"


def test_agrees_with_a_scan_over_K_on_every_branch():
    draw, branches = random.Random(4), set()
    for _ in range(150):
        gamma = Fraction(draw.randint(600, 970), 1000)
        epsilon = Fraction(draw.randint(1, 100), 1000)
        game = {"g": Fraction(draw.randint(1, 70), 100), "l": draw.choice([0.5, 1, 2.5, 6, 40])}
        game |= {"n": draw.choice([2, 2, 3, 5]), "reward": draw.choice([1, 1, 2])}
        best, expected = best_equilibrium(gamma, epsilon, **game), scanned(gamma, epsilon, **game)
        assert (best.K, str(best.mu)) == (expected.K, str(expected.mu))
        assert best.mu <= best.upper_bound
        shares = [state.mu for state in steady_states(gamma, epsilon, best.K, **game)]
        branches.add((shares.index(best.mu), len(shares)) if best.K else bool(best.upper_bound))
    assert branches == {(0, 1), (0, 3), (1, 3), (2, 3), True, False}


def test_a_steady_state_exactly_at_the_bound_is_not_strict():
    best = best_equilibrium(0.8, 0.02, "0.1", "18/7")
    assert (best.K, str(best.mu), str(best.upper_bound)) == (2, "0.647110980083908", "0.918367346938776")
    assert best_equilibrium(0.8, 0.02, "0.1", "18/7+1e-200").fraction == Fraction(45, 49)


def test_the_bound_is_the_smaller_of_the_two_constraints():
    with mp.workdps(50):
        by_defection = mpf(5) / 7 / mpf("0.99") ** 2
        by_cooperation = (mpf("1.5") + sqrt(mpf("2.25") - 2 / mpf("0.95"))) / 2
        for gamma, epsilon, expected in ((0.99, 0.01, by_defection), (0.5, 0.05, by_cooperation)):
            assert (
                abs(mpf(str(best_equilibrium(gamma, epsilon, 0.5, 2.5, digits=45).upper_bound)) - expected)
                < 1e-44
            )


def test_constraints_that_meet_in_one_point_allow_nothing():
    # The noise ceiling for g = 1/2 is 1/9.
    assert best_equilibrium(0.9, "1/9", 0.5, 100).upper_bound == 0
    assert str(best_equilibrium(0.9, "1/9-1e-100", 0.5, 100).upper_bound) == "0.750000000000000"
    # At epsilon = 1/10 cooperation needs 2/3 < mu < 5/6, and defection needs mu < 2/3, then mu < 5/6.
    assert best_equilibrium("5/6", 0.1, 0.5, 1).upper_bound == 0
    assert str(best_equilibrium("5/6", 0.1, 0.5, "5/3").upper_bound) == "0.833333333333333"


@pytest.mark.parametrize(("n", "reward", "g", "l"), [(2, 1, 0.5, 2.5), (2, 1, 0.1, 0.5), (4, 2, 0.3, 3)])
def test_near_the_limit_it_is_the_limit_share(n, reward, g, l):
    best = best_equilibrium("1-1e-12", "1e-12", g, l, n=n, reward=reward)
    assert best.K > 10**10
    assert best.mu == pytest.approx((l / (reward + l)) ** (1 / (n - 1)), abs=1e-10)


def test_a_tolerance_of_200_digits_is_found_to_the_last_one():
    game = {"g": "0.01", "l": "1.25", "n": 50, "reward": "1e200"}
    best = best_equilibrium("1-1e-200", "0.02", **game)
    assert best.strict
    assert not steady_states("1-1e-200", "0.02", best.K + 1, **game)[0].strict


def test_the_three_forms_of_a_game_agree():
    assert best_equilibrium(0.99, 0.01, payoffs=(4, 3, 1, -4)) == best_equilibrium(0.99, 0.01, 0.5, 2.5)
    donation = best_equilibrium(0.99, 0.01, donation="3,1")
    assert donation == best_equilibrium(0.99, 0.01, 0.5, 0.5)
    assert (donation.K, donation.mu) == (0, 0)
