"""No false claim is proved and no true one refuted, among claims whose truth is known by construction."""

from dataclasses import replace

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from symrec.solvers import entailment
from symrec.solvers.balls import Point
from symrec.solvers.budget import Budget
from symrec.solvers.domain import defined, relation
from symrec.solvers.floating import Floating
from symrec.solvers.numbers import Undecided, Undefined
from symrec.terms import real

x, y = real("x"), real("y")


def test_generated_claims(benchmarks):
    from generating import FAMILIES, case
    from soundness import outcome

    results = {
        family.__name__: [outcome(case(number, 0, family), seconds=2) for number in range(8)]
        for family in FAMILIES
    }
    assert {name: found for name, found in results.items() if {"wrong", "failed"} & set(found)} == {}
    # A prover that answers nothing is sound too, so each family must get both verdicts.
    assert [name for name, found in results.items() if not {"proved", "refuted"} <= set(found)] == []


def test_a_wrong_verdict_would_be_noticed(benchmarks):
    from generating import case
    from soundness import outcome

    mislabelled = [replace(case(number, 0), is_true=number % 2 == 1) for number in range(2)]
    assert [outcome(one, seconds=2) for one in mislabelled] == ["wrong", "wrong"]


numbers = st.sampled_from([sp.Rational(p, q) for p in (-3, -2, -1, 0, 1, 2, 3) for q in (1, 2)])
terms = st.recursive(
    st.sampled_from([x, y, x - 1, x + y, sp.S(2)]),
    lambda inner: st.one_of(
        st.builds(
            lambda f, a: f(a), st.sampled_from([sp.sqrt, sp.log, sp.exp, sp.Abs, sp.floor, sp.sin]), inner
        ),
        st.builds(lambda f, a, b: f(a, b), st.sampled_from([sp.Add, sp.Mul, sp.Pow]), inner, inner),
        st.builds(lambda a, b: a / b, inner, inner),
        st.builds(lambda a, b: a - b, inner, inner),
    ),
    max_leaves=5,
).filter(lambda term: not term.has(sp.zoo, sp.nan, sp.I, sp.arg))


def truth_at(a, b, formula):
    try:
        return Point({x: a, y: b}).truth(formula)
    except Undefined:
        return "undefined"
    except Undecided:
        return None


@settings(max_examples=150)
@given(terms, numbers, numbers)
def test_the_stated_domain_is_where_a_term_has_a_value(term, a, b):
    inside, sign = truth_at(a, b, defined(term)), truth_at(a, b, relation(sp.Gt, term))
    assert inside != "undefined"
    assert None in (inside, sign) or inside == (sign != "undefined")


@settings(max_examples=150)
@given(terms, numbers, numbers)
def test_balls_and_floating_point_agree(term, a, b):
    positive = relation(sp.Gt, term, sp.Rational(1, 7))
    exact, rough = truth_at(a, b, positive), Floating({x: a, y: b}, 60, Budget(5)).truth(positive)
    assert exact in (None, "undefined") or rough in (None, exact)


@pytest.mark.parametrize("kind", [sp.Gt, sp.Eq])
@settings(max_examples=100)
@given(terms, terms, numbers, numbers)
def test_what_holds_at_a_point_is_never_found_impossible(kind, left, right, a, b):
    """The solvers get no help from the search for counterexamples here."""
    formula = relation(kind, left, right)
    truth = truth_at(a, b, formula)
    if truth in (True, False):
        around = [x >= a, x <= a + 1, y >= b - 1, y <= b]
        opposite = sp.Not(formula, evaluate=False) if truth else formula
        assert entailment.entails(around, opposite, seconds=0.15) is None
