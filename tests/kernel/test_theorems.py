"""Each classical theorem: a sound use, and for each hypothesis a counterexample that it must keep out."""

import pytest
from sympy import (
    And,
    Derivative,
    Eq,
    Function,
    Implies,
    Integral,
    Piecewise,
    Product,
    S,
    Sum,
    floor,
    log,
    oo,
    sign,
    sqrt,
)

from symrec.logic import kernel
from symrec.logic.kernel import ProofError, assume
from symrec.logic.statements import Approach, ForSome
from symrec.logic.theorems import (
    CLASSICAL,
    Archimedes,
    Continuity,
    ImplicitFunction,
    Induction,
    IntermediateValue,
    LastTerm,
    LeastUpperBound,
    MeanValue,
    MonotoneConvergence,
    Recursion,
)
from symrec.terms import Exists, ForAll, Infimum, Lim, Supremum, function, integer, real

x, y, a = map(real, "xya")
k, n, t = map(integer, "knt")
f = function("f")
ORIGIN, TIME = Approach((x,), (0,)), Approach((t,), (oo,), t >= 0)
below_one = Supremum(x, x, x < 1)

SOUND = [
    (Induction(2**n > n, n), [], ForAll(n, Implies(n >= 0, 2**n > n))),
    (
        Recursion(f(t), 1, 2 * f(t)),
        [],
        ForSome([f], And(Eq(f(0), 1), ForAll(t, Implies(t >= 0, Eq(f(t + 1), 2 * f(t)))))),
    ),
    (
        LastTerm(Sum(1 / k, (k, 1, n))),
        [],
        And(
            Implies(Eq(n, 0), Eq(Sum(1 / k, (k, 1, n)), 0)),
            Implies(n >= 1, Eq(Sum(1 / k, (k, 1, n)), Sum(1 / k, (k, 1, n - 1)) + 1 / n)),
        ),
    ),
    (Archimedes(1 / a, n), [a > 0], Exists(n, And(1 / a < n, n <= 1 / a + 1))),
    (IntermediateValue(x**2 - 2, x, 0, 2), [], Exists(x, And(x > 0, x < 2, Eq(x**2 - 2, 0)))),
    (MeanValue(log(x), x, 1, 3), [], Exists(x, And(x > 1, x < 3, Eq(2 / x, log(3))))),
    (Continuity(log(x + a), ORIGIN, {}), [a > 0], ORIGIN.tends(log(x + a), log(a))),
    (Continuity(y**2, TIME, {y: TIME.tends(f(t), 3)}), [TIME.tends(f(t), 3)], TIME.tends(f(t) ** 2, 9)),
    (MonotoneConvergence(1 / (t + 1), t, 0), [], TIME.tends(1 / (t + 1), Lim(t, 1 / (t + 1), oo))),
    (LeastUpperBound(below_one, 0, 1), [], And(below_one >= 0, below_one <= 1)),
    (
        ImplicitFunction((x**2 - 1 - a,), {x: S.One}, a, y),
        [y > 0],
        Approach((a,), (0,)).eventually(Exists(x, And(Eq(x**2 - 1 - a, 0), x - 1 < y, 1 - x < y))),
    ),
]


@pytest.mark.parametrize(("theorem", "given", "conclusion"), SOUND, ids=[type(s[0]).__name__ for s in SOUND])
def test_a_sound_use(theorem, given, conclusion):
    fact = kernel.apply(theorem, [assume(statement) for statement in given])
    assert kernel.evident(conclusion, [fact])
    assert fact.hypotheses == set(given)
    assert (theorem.name in fact.theorems) == (not isinstance(theorem, LastTerm))


def test_every_theorem_has_one():
    assert {type(theorem) for theorem, _, _ in SOUND} == set(CLASSICAL)


UNSOUND = {
    "induction without a start": Induction(n >= 1, n),
    "induction without a step": Induction(n <= 5, n),
    "induction over the reals": Induction(Eq(floor(x), x), x),
    "induction from a fraction": Induction(n >= 1, n, S.Half),
    "induction from a start that moves": Induction(n >= k, n, n),
    "induction on a claim that is undefined": Induction(Eq((n + a) / a, 1 + n / a), n),
    "induction over a term": Induction(2 * n >= 0, 2 * n),
    "recursion that looks ahead": Recursion(f(t), 0, f(t + 1) + 1),
    "recursion that looks ahead in a sum": Recursion(f(t), 1, 1 + Sum(f(t), (t, 1, 1))),
    "recursion from itself": Recursion(f(t), f(0) + 1, f(t)),
    "recursion with a step that may be undefined": Recursion(f(t), 0, 1 / f(t)),
    "recursion from an undefined start": Recursion(f(x, t), 1 / x, f(x, t)),
    "recursion in whole numbers": Recursion(Function("f", integer=True)(t), S.Half, 0),
    "recursion in real time": Recursion(f(x), 0, f(x)),
    "recursion at a term": Recursion(f(x**2, t), x, 0),
    "recursion on a derivative": Recursion(f(x, t), sign(x), Derivative(f(x, t), x)),
    "a product as a sum": LastTerm(Product(k, (k, 1, n))),
    "an integral as a sum": LastTerm(Integral(k, (k, 1, n))),
    "a sum with an undefined term": LastTerm(Sum(1 / k, (k, 0, n))),
    "a sum of infinite terms": LastTerm(Sum(oo, (k, 0, n))),
    "a sum with a real bound": LastTerm(Sum(k, (k, 0, x))),
    "a series": LastTerm(Sum(k, (k, 0, oo))),
    "an integer above itself": Archimedes(2 * n**2, n),
    "an integer above an undefined term": Archimedes(1 / a, n),
    "an integer above infinity": Archimedes(oo, n),
    "a zero across a pole": IntermediateValue(1 / x, x, -1, 1),
    "a zero across a jump": IntermediateValue(Piecewise((1, x > 0), (-1, True)), x, -1, 1),
    "a zero of an unknown function": IntermediateValue(f(x) * (x**2 - 1) + x, x, -1, 1),
    "a zero with no change of sign": IntermediateValue(x, x, 0, 1),
    "a zero in a reversed interval": IntermediateValue(x, x, 1, -1),
    "a whole zero": IntermediateValue(2 * n - 1, n, 0, 1),
    "a mean value across a kink": MeanValue(abs(x), x, -1, 1),
    "a mean value across a pole": MeanValue(1 / x, x, -1, 1),
    "a mean value in an empty interval": MeanValue(x, x, 1, 1),
    "a mean value up to an end that moves": MeanValue(x**2, x, 0, x**2 + 1),
    "a mean value up to infinity": MeanValue(x**2, x, 0, oo),
    "continuity at a jump": Continuity(sign(x), ORIGIN, {}),
    "continuity at the edge of a domain": Continuity(sqrt(x), ORIGIN, {}),
    "continuity of 0**x": Continuity(0 ** (x**2), ORIGIN, {}),
    "continuity at a pole that cancels": Continuity(x / a, Approach((x,), (a,)), {}),
    "continuity of an unknown function": Continuity(f(x), ORIGIN, {}),
    "continuity at infinity": Continuity(1 / x, Approach((x,), (oo,)), {}),
    "continuity at minus infinity": Continuity(1 / x, Approach((x,), (-oo,)), {}),
    "continuity with an inner limit that is not known": Continuity(y, ORIGIN, {y: ORIGIN.tends(x, 1)}),
    "continuity with an inner limit elsewhere": Continuity(y, ORIGIN, {y: Approach((x,), (1,)).tends(1, 1)}),
    "convergence with no bound": MonotoneConvergence(-t, t, 0),
    "convergence with a bound that moves": MonotoneConvergence(-t, t, -t),
    "convergence with an infinite bound": MonotoneConvergence(-t, t, -oo),
    "convergence of what oscillates": MonotoneConvergence((-1) ** t, t, -1),
    "convergence in real time": MonotoneConvergence(x - floor(x), x, 0),
    "a supremum above a number outside the set": LeastUpperBound(below_one, 2, 3),
    "a supremum below a member": LeastUpperBound(below_one, 0, S.Half),
    "a supremum below a bound that moves": LeastUpperBound(below_one, 0, x),
    "a supremum of another term": LeastUpperBound(Supremum(x, x + 5, x < 1), 0, 1),
    "an infimum as a supremum": LeastUpperBound(Infimum(x, x, x < 1), 0, 1),
    "a supremum of integers above a fraction": LeastUpperBound(Supremum(n, n, n < 1), S.Half, 1),
    "an implicit function at a fold": ImplicitFunction((x**2 + a,), {x: S.Zero}, a, S.One),
    "an implicit function from no solution": ImplicitFunction((x - 5 - a,), {x: S.Zero}, a, S.One),
    "an implicit function with no tolerance": ImplicitFunction((x - a,), {x: S.Zero}, a, S.Zero),
    "an implicit function of too many equations": ImplicitFunction((x - a, x + a), {x: S.Zero}, a, S.One),
    "an implicit function across a jump": ImplicitFunction((x + 5 * sign(a),), {x: S.Zero}, a, S.One),
    "an implicit function in whole numbers": ImplicitFunction((n - a,), {n: S.Zero}, a, S.One),
    "an implicit function of itself": ImplicitFunction((x - 2 * a,), {x: S.Zero, a: S(5)}, a, S.One),
}


@pytest.mark.parametrize("name", UNSOUND)
def test_an_unsound_use(name):
    with pytest.raises((ProofError, ValueError)):
        kernel.apply(UNSOUND[name], [])


def test_a_fact_about_a_free_variable_does_not_serve_for_the_bound_one():
    with pytest.raises(ProofError):
        kernel.apply(Induction(n <= 5, n), [assume(Eq(n, 0))])


def test_a_theorem_cannot_be_added():
    class Wish(Archimedes):
        def schema(self):
            return [], S.false

    with pytest.raises(ProofError, match="not one of the classical theorems"):
        kernel.apply(Wish(x, n), [])
