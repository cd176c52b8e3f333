from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

from symrec import InputError, best_equilibrium, simulate, steady_states
from symrec.records.numeric.parameters import exact

TEXTS = ["0.9", ".9", "9/10", " 9e-1 ", "1-1e-1", "1 - 10^-1", "9*10**-1", "1−0.1", "4.5/5"]
OBJECTS = [0.9, Fraction(9, 10), Decimal("0.9"), np.float32(0.9), sympy.Rational(9, 10), mpmath.mpf("0.9")]


@pytest.mark.parametrize("value", TEXTS + OBJECTS)
def test_every_way_to_write_nine_tenths(value):
    assert exact("gamma", value) == Fraction(9, 10)


@pytest.mark.parametrize(
    "value", ["", "nan", float("inf"), "0,9", "1/0", "0.9x", "1 2", "--1", None, True, 1j, "1e99999999999"]
)
def test_what_is_not_a_number_is_refused_by_name(value):
    with pytest.raises(InputError, match=r"^gamma must"):
        exact("gamma", value)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"gamma": 1}, r"gamma must be in the range \(0, 1\)"),
        ({"gamma": 10**5000}, "gamma must need at most 2000 digits"),
        ({"epsilon": 0}, r"epsilon must be in the range \(0, 1\)"),
        ({"K": -1}, "K must be an integer, (0 or more|from 0)"),
        ({"K": 2.5}, "K must be an integer"),
        ({"n": 1}, "n must be an integer, from 2"),
        ({"digits": 0}, "digits must be an integer, from 1"),
        ({"g": 0, "l": 1}, "g must be positive"),
        ({"g": 1, "l": "-2"}, "l must be positive"),
        ({"g": 1}, "l is missing"),
        ({"reward": 0}, "reward must be positive"),
        ({"payoffs": (3, 5, 1, 0)}, "T > R > P > S"),
        ({"payoffs": "5,3,1"}, "4 numbers T,R,P,S"),
        ({"payoffs": 5}, "payoffs must be a list"),
        ({"payoffs": (5, 3, 1, 0), "n": 3}, "two-player"),
        ({"donation": (1, 1)}, "b > c > 0"),
        ({"donation": (2, 1), "g": 1, "l": 2}, "one form only"),
    ],
)
@pytest.mark.parametrize("function", [steady_states, simulate])
def test_a_range_error_names_the_parameter_and_its_range(function, change, message):
    with pytest.raises(InputError, match=message):
        function(**{"gamma": 0.9, "epsilon": 0.1, "K": 2} | change)


def test_the_best_equilibrium_needs_a_game():
    with pytest.raises(InputError, match="needs a game"):
        best_equilibrium(0.9, 0.1)
