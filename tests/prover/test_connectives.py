"""The quick ``And`` and ``Or``, against SymPy's own."""

import random

import pytest
from sympy import And, Eq, Ne, Not, Or, S, Symbol

from symrec.solvers.connectives import conjunction, disjunction
from symrec.terms import real

x, y = map(real, "xy")
A, B = Symbol("A"), Symbol("B")
ATOMS = [
    x < y,
    y > x,
    x >= y,
    x <= y,
    -x > -y,
    Eq(x, y),
    Eq(y, x),
    Ne(x, y),
    x > 0,
    x * y <= 1,
    A,
    Not(A),
    B,
    S.true,
    S.false,
]


@pytest.mark.parametrize(("ours", "theirs"), [(conjunction, And), (disjunction, Or)])
def test_they_build_what_sympy_builds(ours, theirs):
    chance, pool = random.Random(0), list(ATOMS)
    for _ in range(400):
        parts = chance.sample(pool, chance.randrange(5))
        assert ours(*parts).args == theirs(*parts).args
        assert ours(*parts) == theirs(*parts)
        if len(pool) < 40:
            pool.append(chance.choice([And, Or])(*parts))
