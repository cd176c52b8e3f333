"""Sampled points must meet the equations and the ranges together."""

import pytest
import sympy as sp

from symrec.solvers.budget import Budget
from symrec.solvers.sampling import Sampler
from symrec.terms import integer, real

gamma, epsilon, mu, K = real("gamma"), real("epsilon"), real("mu"), integer("K")


@pytest.mark.parametrize("power", [K, sp.S(2)], ids=str)
def test_an_equation_is_solved_for_an_unknown_that_stays_in_its_range(power):
    beta = gamma * (1 - (1 - epsilon) * mu) / (1 - gamma * (1 - epsilon) * mu)
    shares = (gamma, epsilon, mu)
    ranges = [*(x > 0 for x in shares), *(x < 1 for x in shares), K >= 1]
    points = list(Sampler([sp.Eq(mu, 1 - beta**power), *ranges], []).points(Budget(20), 12))
    assert points
    for point in points:
        values = {x: sp.N(point.values[x], 60) for x in (*shares, K)}
        assert all(0 < values[x] < 1 for x in shares)
        assert abs((1 - beta**power - mu).subs(values)) < 1e-20
