"""The trusted solvers, each asked directly, so that no search for counterexamples can cover for them."""

from fractions import Fraction

import mpmath
import pytest
import sympy as sp
from flint import arb
from sympy import Abs, Eq, Implies, Integral, Ne, Piecewise, Rational, S, Sum, exp, log, oo, sqrt

from symrec.errors import SoundnessError
from symrec.solvers import exact
from symrec.solvers.balls import NoValue, Point
from symrec.solvers.binding import put
from symrec.solvers.budget import Budget, GaveUp
from symrec.solvers.crosscheck import crosscheck
from symrec.solvers.domain import HasValue, defined, relation
from symrec.solvers.generators import rational_ends
from symrec.solvers.numbers import Undecided, Undefined
from symrec.terms import ForAll, Lim, Maximum, function, integer, real

x, y, z, a = map(real, "xyza")
k, n = map(integer, "kn")
f, u = function("f"), function("u_{#1}")


def equal(lhs, rhs):
    return relation(Eq, lhs, rhs)


NOT_CONSEQUENCES = {
    "z3 gives x/0 a value": ([equal(x * y, 0)], equal(x, 0)),
    "a root of a square": ([], equal(sqrt(x**2 + 2 * x + 1), x + 1)),
    "a logarithm of a square": ([Ne(x, 0)], equal(log(x**2), 2 * log(Abs(x) + 1))),
    "a negative base": ([n >= 0], relation(sp.Ge, x**n)),
    "a real is no integer": ([x > 0], x >= 1),
    "zero to the zero": ([x >= 0], equal(S.Zero**x, 0)),
    "a power of zero": ([ForAll(k, Implies(k >= 0, equal(u(k), k**-a))), a < 0], u(0) > 5),
    "a root that vanishes": (
        [ForAll(z, Implies(z >= 0, sqrt(z) + f(z) > 0)), Eq(x, 0), Eq(y, -1)],
        f(x**2 * y) > 5,
    ),
    "a function need not be continuous": (
        [ForAll(z, equal(f(z) ** 2, 1)), x > 0],
        f(x) ** 3 / 3 - f(x) + exp(x) > f(0) ** 3 / 3 - f(0) + 1,
    ),
    "reversed bounds": ([], equal(Sum(k, (k, 1, n)), n * (n + 1) / 2)),
    "a ratio of one": ([x > 0, x <= 1], HasValue(Sum(x**k, (k, 0, oo)))),
    "a partial sum of mixed signs": ([n >= 0], Sum((-S.Half) ** k, (k, 0, n)) <= Rational(2, 3)),
    "an empty sum is not positive": ([n >= 0, ForAll(k, u(k) > 0)], Sum(u(k), (k, 1, n)) > 0),
    "a share may be negative": ([n >= 1, equal(Sum(u(k), (k, 1, n)), 1)], Sum(u(k) ** 2, (k, 1, n)) <= 1),
    "a reversed integral": ([], relation(sp.Ge, Integral(f(x) ** 2, (x, 0, a)))),
    "a pole inside": ([], equal(Integral(x**-2, (x, -1, 1)), -2)),
    "iterated limits agree": ([], equal(Lim((x, y), x * y / (x**2 + y**2), (0, 0)), 0)),
    "a limit with no path": ([], equal(Lim(x, sqrt(-1 - x**2), 0), 0)),
    "a local maximum": ([], equal(Maximum(x, 3 * x - x**3), 2)),
    "a convex function and its chord": ([x >= 0, x <= 1], exp(x) >= 1 + (sp.E - 1) * x),
}


@pytest.mark.parametrize("name", NOT_CONSEQUENCES)
def test_what_does_not_follow_is_not_shown(name):
    assert exact.prove(*NOT_CONSEQUENCES[name], seconds=0.6) is None


def test_a_proof_names_the_hypotheses_that_it_needs():
    assert exact.prove([y > 0, x > 1, a < 0], log(x) > 0, seconds=2).used == (1,)


def test_substitution_does_not_capture():
    total = put(Sum(k * x, (k, 1, 3)), {x: k})
    assert Point({k: S(10)}).number(total) == 60


def test_a_derivative_is_taken_before_a_value_is_put_in():
    slope = put(sp.Derivative(a * x, x), {a: x})
    assert Point({x: S(7)}).number(slope) == 7


def test_substitution_at_a_pole_gives_up():
    with pytest.raises(GaveUp):
        put(sp.Max(1 / x, y), {x: S.Zero})


def test_a_branch_that_is_not_taken_need_not_be_defined():
    nested = Piecewise((1, Piecewise((1 / x, x > 0), (0, True)) > 0), (0, True))
    assert Point({x: S.Zero}).truth(defined(nested))


@pytest.mark.parametrize("kind", [Eq, Ne, sp.Lt, sp.Ge])
def test_balls_that_overlap_decide_nothing(kind):
    with pytest.raises(Undecided):
        Point({}).truth(relation(kind, log(6), log(2) + log(3)))


@pytest.mark.parametrize("term", [1 / x, log(x), sqrt(x - 1), (x - 8) ** Rational(1, 3), sp.gamma(x)])
def test_a_term_outside_its_domain_has_no_value(term):
    with pytest.raises(Undefined):
        Point({x: S.Zero}).number(term)


def test_a_table_cannot_give_one_place_two_values():
    point = Point({f(log(6)): S.One, f(log(2) + log(3)): S.Zero})
    with pytest.raises(Undecided):
        point.truth(equal(f(log(6)), f(log(2) + log(3))))


def test_an_integer_takes_no_other_value():
    with pytest.raises(Undefined):
        Point({n: S.Half}).truth(n * (n - 1) < 0)


@pytest.mark.parametrize("value", [Fraction(1, 3), Fraction(-7), Fraction(10) ** -120, Fraction(10) ** 90])
def test_rational_ends_lie_strictly_outside_a_ball(value):
    low, high = rational_ends(arb(value.numerator) / value.denominator)
    assert low < value < high


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (Sum(1 / k**3, (k, 1, oo)), mpmath.zeta(3)),
        (Sum((-1) ** k / sqrt(k), (k, 1, oo)), -mpmath.altzeta(0.5)),
        (Sum(1 / sp.factorial(k) ** 2, (k, 0, oo)), mpmath.besseli(0, 2)),
        (Sum(1 / k, (k, 1, 10**6)), mpmath.harmonic(10**6)),
        (Integral(x / (exp(x) - 1), (x, 0, oo)), mpmath.pi**2 / 6),
        (
            Integral(sqrt(1 + x**3), (x, 0, 2)),
            2 * mpmath.hyp2f1(-0.5, mpmath.mpf(1) / 3, mpmath.mpf(4) / 3, -8),
        ),
    ],
    ids=str,
)
def test_bounds_hold_the_known_value(term, value):
    ball = Point({}).number(exact.closed_value(term, Budget(4)))
    assert abs(float(ball.mid()) - value) <= float(ball.rad()) + 1e-13
    assert ball.rad() < 0.02


def test_a_limit_that_does_not_exist_comes_with_two_paths():
    result = exact.closed_value(Lim(x, Abs(x) / x, 0), Budget(2))
    assert isinstance(result, NoValue) and {end for _, end in result.paths} == {-1, 1}


@pytest.mark.parametrize(
    "goal",
    [
        equal(sqrt(x**2), x),
        equal(x + Rational(1, 10**40), x),
        equal(sp.Derivative(x**3, x), 2 * x**2),
        equal(Integral(y, (y, 0, x)), x**2),
        equal(Lim(y, sp.sin(x * y) / y, 0), 0),
    ],
    ids=str,
)
def test_the_independent_check_stops_a_false_proof(goal):
    with pytest.raises(SoundnessError):
        crosscheck([], goal, points=12, seconds=10)


def test_the_independent_check_gives_a_divergent_integral_no_value():
    assert crosscheck([], relation(sp.Gt, Integral(x, (x, 0, oo))), points=1, proved=False) == 0


def test_the_independent_check_follows_a_recurrence():
    doubling = [ForAll(k, Implies(k >= 0, equal(u(k + 1), 2 * u(k)))), n >= 0]
    assert crosscheck(doubling, equal(u(n), 2**n * u(0)), points=4) == 4
    with pytest.raises(SoundnessError):
        crosscheck(doubling, equal(u(n), 2 * n * u(0)), points=12)


def test_the_independent_check_bears_with_a_tiny_derivative():
    tiny = exp(-(10**5) * x**2)
    assert crosscheck([x > 0], equal(sp.Derivative(tiny, x), -2 * 10**5 * x * tiny), points=6) > 0


def test_an_attempt_that_fails_leaves_no_theorem_behind():
    budget = Budget(1)

    def method(theorem, succeeds):
        budget.theorems.append(theorem)
        return succeeds

    assert not budget.attempt(method, "abandoned", False)
    assert budget.attempt(method, "used", True)
    assert budget.theorems == ["used"]
