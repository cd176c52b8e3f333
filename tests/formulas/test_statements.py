"""Logic and sets, compared by their truth at sample points."""

from itertools import product

import pytest
from sympy import Implies, Rational

from symrec.terms import Approx, Exists, ForAll, real

POINTS = [Rational(number, 2) for number in range(-2, 6)]


def holds(relation, **point):
    return bool(relation.subs({symbol: point[symbol.name] for symbol in relation.free_symbols}))


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"0 < x \leq y", lambda x, y: 0 < x <= y),
        ("x, y > 0", lambda x, y: x > 0 and y > 0),
        ("0 < x, y < 1", lambda x, y: 0 < x < 1 and 0 < y < 1),
        (r"x > 0 \quad y > 0", lambda x, y: x > 0 and y > 0),
        (r"x \geq 1 \\ -y \geq 0", lambda x, y: x >= 1 and y <= 0),
        (r"x > 0 \land y > 0 \lor x < 0", lambda x, y: (x > 0 and y > 0) or x < 0),
        (r"\neg x > 0 \land y > 0", lambda x, y: x <= 0 and y > 0),
        (r"x > 0 \lor y > 0 \implies x > 1", lambda x, y: not (x > 0 or y > 0) or x > 1),
        (r"x > 0 \to y > 0", lambda x, y: x <= 0 or y > 0),
        (r"x > 0 \Leftarrow y > 0", lambda x, y: y <= 0 or x > 0),
        (r"x > 0 \iff y > 0 \implies x > 1", lambda x, y: bool(x > 0) == bool(y <= 0 or x > 1)),
        (r"x = y \pm 1", lambda x, y: abs(x - y) == 1),
        (r"x \not< y \text{ and } x != 1", lambda x, y: x >= y and x != 1),
        (r"(x, y) \in [0, 1) \times \{1, 2\}", lambda x, y: 0 <= x < 1 and y in (1, 2)),
    ],
)
def test_connectives(readings, latex, expected):
    (reading,) = readings(latex)
    for x, y in product(POINTS[::2] + POINTS[3:4], repeat=2):
        assert holds(reading.relation, x=x, y=y) == bool(expected(x, y)), (x, y)


@pytest.mark.parametrize(
    ("domain", "members"),
    [
        (r"\mathbb{N}", "0 1 2"),
        (r"\N", "0 1 2"),
        (r"\mathbb{N}_{\geq 0}", "0 1 2"),
        (r"\mathbb{N}^+", "1 2"),
        (r"\mathbb{Z}", "-1 0 1 2"),
        (r"\mathbb{Z}^+", "1 2"),
        (r"\mathbb{Z}_{\geq 2}", "2"),
        (r"\mathbb{R}_+", "0 1/2 1 3/2 2 5/2"),
        (r"\mathbb{R}_{++}", "1/2 1 3/2 2 5/2"),
        (r"\mathbb{R}_{\geq 1}", "1 3/2 2 5/2"),
        (r"\mathbb{R}_{< 0}", "-1 -1/2"),
        (r"\mathbb{R}_{[0, 1]}", "0 1/2 1"),
        (r"(0, \infty) \setminus \{1, 2\}", "1/2 3/2 5/2"),
        (r"[-1, 0) \cup \{2\}", "-1 -1/2 2"),
        ("]0, 1]", "1/2 1"),
        ("[0, 1[", "0 1/2"),
        (r"\{1, 2, \dots\}", "1 2"),
        (r"\{-1, \dots, 1\}", "-1 0 1"),
    ],
)
def test_sets(readings, domain, members):
    (reading,) = readings(rf"x \in {domain}")
    assert [str(x) for x in POINTS if holds(reading.relation, x=x)] == members.split()


def test_the_positive_reals_may_include_zero(readings):
    assert [holds(reading.relation, x=0) for reading in readings(r"x \in \mathbb{R}^+")] == [False, True]


def test_a_grid_is_not_a_set_of_integers(readings):
    (reading,) = readings("x > 0", r"x \in \{0, 1/n, \dots, 1\}")
    assert not reading.relation.lhs.is_integer


def test_quantifiers_nest(readings):
    a, b = real("a"), real("b")
    (reading,) = readings(r"\forall a > 0 \; \exists b : b < a")
    assert reading.relation == ForAll(a, Implies(a > 0, Exists(b, b < a)))


def test_a_decimal_with_dots_is_approximate(readings):
    assert readings(r"x = 0.33\ldots")[0].relation == Approx(real("x"), Rational(33, 100))
