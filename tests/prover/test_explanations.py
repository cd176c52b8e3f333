"""A refuted claim says where it does hold."""

from fractions import Fraction

import pytest
import sympy as sp

import symrec
from symrec.logic.claims import Claim
from symrec.logic.decide import decide, explain
from symrec.terms import integer, real
from symrec.workers import FORKS

g, l, x, n = real("g"), real("l"), real("x"), integer("n")


def test_an_example_on_each_side():
    result = symrec.check(r"g + g l < l", ["g > 0", "l > 0"])
    assert result.holds == "sometimes"
    for point, truth in ((result.example, True), (result.counterexample, False)):
        g, l = Fraction(point["g"]), Fraction(point["l"])
        assert g > 0 and l > 0 and (g + g * l < l) == truth


@pytest.mark.parametrize(
    ("goal", "given", "condition"),
    [
        (g + g * l < l, (g > 0, l > 0), g < l / (1 + l)),
        (x**2 - 2 * x + 1 > 0, (), sp.Ne(x, 1)),
        (x**2 < 2, (x > 0,), x < sp.sqrt(2)),
        (x**2 >= x, (), (x <= 0) | (x >= 1)),
        (sp.exp(x) > 3, (), x > sp.log(3)),
        (sp.Eq(sp.sqrt(x**2), x), (), x >= 0),
        (sp.Eq((g + l) ** 2, g**2 + l**2), (), sp.Eq(g, 0) | sp.Eq(l, 0)),
        (sp.Ne(x * (g - l), 0), (), sp.Ne(x, 0) & sp.Ne(g, l)),
        (sp.Eq(g * l, g + l), (), sp.Eq(g, l / (l - 1)) & sp.Ne(l - 1, 0)),
        (g > 4, (sp.Eq(g, x**2),), (x < -2) | (x > 2)),
        (x * g > l, (x > 0, x < 1, g > 0, l > 0), x > l / g),
    ],
    ids=str,
)
def test_the_exact_condition(goal, given, condition):
    claim = Claim(goal, given)
    assert explain(claim, decide(claim)).holds_when == condition


@pytest.mark.parametrize("claim", ["x^2 < 0", "e^x < x", "1 + 1 = 3"])
def test_never(claim):
    result = symrec.check(claim)
    assert (result.verdict, result.holds, result.example) == ("refuted", "never", None)


@pytest.mark.skipif(not FORKS, reason="only a forked worker inherits the patch")
def test_an_explanation_that_stalls_does_not_lose_the_counterexample(monkeypatch):
    def stall(*_):
        while True:
            pass

    monkeypatch.setattr("symrec.api.checking.explain", stall)
    result = symrec.check("x^2 - 2x + 1 > 0", seconds=1)
    assert (result.verdict, result.counterexample, result.holds) == ("refuted", {"x": "1"}, None)


def test_a_witness_is_as_simple_as_the_claim_allows():
    assert symrec.check("(7x-22)^2 > 0").counterexample == {"x": "22/7"}
    assert decide(Claim(2**n > n**2, (n >= 4,))).counterexample == {n: 4}
