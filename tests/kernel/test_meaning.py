"""What statements mean, when they are defined, and that substitution keeps both."""

import pytest
from sympy import (
    Abs,
    And,
    CRootOf,
    Derivative,
    Eq,
    Function,
    I,
    Implies,
    Integral,
    Lambda,
    Max,
    Mul,
    Ne,
    Not,
    Or,
    Rational,
    S,
    Sum,
    Symbol,
    exp,
    log,
    oo,
    sign,
    sqrt,
)

from symrec.logic import kernel
from symrec.logic.definedness import defined, existence, instance
from symrec.logic.statements import RADIUS, Approach, Definition, ForSome
from symrec.logic.substitution import SubstitutionError, canonical, substitute
from symrec.solvers.domain import HasValue
from symrec.terms import Exists, ForAll, Lim, Supremum, function, integer, real
from symrec.tex.printer import to_latex

x, y, z, a, b = map(real, "xyzab")
j, k, n = map(integer, "jkn")
f, g = function("f"), function("g")


class TestSubstitution:
    def test_it_is_simultaneous(self):
        assert substitute(f(x) - y, {x: y, y: x, f: Lambda(z, z * x)}) == x * y - x

    @pytest.mark.parametrize(
        ("formula", "assignment", "expected"),
        [
            (Exists(y, y > x), {x: y}, Exists(z, z > y)),
            (ForAll(x, x > y), {x: 0}, ForAll(x, x > y)),
            (Exists(y, y > f(0)), {f: Lambda(x, y)}, Exists(z, z > y)),
            (f(k), {f: Lambda(n, Sum(n * k, (k, 1, 2)))}, Sum(k * j, (j, 1, 2))),
            (Sum(k * n, (k, 1, n)), {n: k}, Sum(j * k, (j, 1, k))),
            (Approach((x,), (a,)).tends(x, a), {a: x}, Approach((z,), (x,)).tends(z, x)),
            (ForSome([f], f(0) > x), {f: Lambda(x, 0)}, ForSome([f], f(0) > x)),
            (CRootOf(x**3 - x - 1, 0) + x, {x: y + 1}, CRootOf(x**3 - x - 1, 0) + y + 1),
        ],
    )
    def test_it_captures_nothing(self, formula, assignment, expected):
        assert canonical(substitute(formula, assignment)) == canonical(expected)

    @pytest.mark.parametrize(
        ("formula", "assignment"),
        [
            (ForSome([f], f(0) > x), {x: f(0)}),
            (Derivative(f(x), x), {x: y**2}),
            (Derivative(x * y, x), {y: x}),
            (Derivative(f(x), x), {f: Lambda(x, Abs(x))}),
            (f(x), {f: Lambda((x, y), x)}),
            (f(x), {f: Lambda(n, (-1) ** n)}),
            (f(x), {f: x}),
            (Function("f", integer=True)(x), {Function("f", integer=True): Lambda(x, x / 2)}),
            (x**2, {x: Symbol("w", imaginary=True)}),
        ],
    )
    def test_it_refuses_to_change_a_meaning(self, formula, assignment):
        with pytest.raises(SubstitutionError):
            substitute(formula, assignment)

    @pytest.mark.parametrize(
        ("term", "value", "point", "expected"),
        [
            (sqrt(z), x**2 * y, {x: 0, y: -1}, 0),
            (sqrt(z), x**2 * y, {x: -2, y: 9}, 6),
            (sqrt(z), -(x**2), {x: 0}, 0),
            (z ** Rational(3, 2), Abs(x) * y, {x: 0, y: -1}, 0),
            (Abs(z), exp(x ** Rational(3, 2)), {x: 0}, 1),
        ],
    )
    def test_a_term_keeps_its_value_wherever_it_has_one(self, term, value, point, expected):
        result = substitute(term, {z: value})
        assert substitute(defined(result), point) is S.true
        assert substitute(result, point) == expected

    @pytest.mark.parametrize(
        "term", [Supremum(x, x + sqrt(a - x) - sqrt(b - x)), Lim(x, sign(x) + sqrt(a - x) - sqrt(b - x), 0)]
    )
    def test_a_limit_or_supremum_keeps_its_domain(self, term):
        within = substitute(term, {a: 0, b: 0}).within
        assert [substitute(within, {x: place}) for place in (-1, 1)] == [S.true, S.false]

    @pytest.mark.parametrize("use", [lambda u: u < y, lambda u: Max(u, y), lambda u: sign(u - y)])
    def test_an_integral_is_not_judged_in_floating_point(self, use):
        # It is sqrt(pi)/10, about 0.18, but quadrature misses the peak and finds it below 1/100.
        peak = Integral(exp(-100 * (x - a) ** 2), (x, -oo, oo))
        assert substitute(use(peak), {a: 1000, y: Rational(1, 100)}).has(Integral)


class TestDefinedness:
    @pytest.mark.parametrize(
        ("formula", "total"),
        [
            (ForAll(x, Implies(x > 0, log(x) > y)), True),
            (ForAll(x, Implies(x >= 0, log(x) > y)), False),
            (Implies(x > 0, ForAll(y, log(x) > y)), True),
            (Implies(x > 0, ForAll(x, log(x) > y)), False),
            (Implies(x > 0, ForAll(x, Mul(x, 1 / x, evaluate=False) > y)), False),
            (And(x > 0, Exists(y, log(x) > y)), True),
            (Or(x > 0, Exists(y, log(x) > y)), False),
            (Not(Exists(x, 1 / x > y)), False),
            (ForSome([f], 1 / f(0) > 0), False),
            (Approach((x,), (0,), x > 0).tends(log(x), y), True),
            (Approach((x,), (0,)).tends(1 / x, y), False),
            (Lambda(x, 1 / (1 + x**2)), True),
            (Lambda(x, 1 / x), False),
        ],
    )
    def test_a_formula_is_defined_everywhere_or_not(self, formula, total):
        assert bool(kernel.solve(defined(formula), seconds=0.3)) == total

    def test_the_condition_has_a_value_where_a_guard_has_none(self):
        never = Definition("N(#1)", [x], And(x > 1, x < 0))
        condition = defined(Implies(And(never(x), 1 / x > 0), ForAll(y, log(a) > y)))
        known = [kernel.specialize(part, {}) for part in kernel.parts(kernel.assume(condition))]
        assert kernel.solve(Ne(x, 0), [*known, kernel.assume(And(Not(never(x)), a < 0))]) is None

    @pytest.mark.parametrize("value", [2 * I, oo, S.ComplexInfinity])
    def test_no_formula_is_true_at_what_is_not_real(self, value):
        assert instance(Ne(1 / (1 + x**2), 7), {x: value}) is S.false


class TestApproach:
    @pytest.mark.parametrize(
        ("point", "near", "far"), [(2, Rational(21, 10), 3), (oo, 100, -100), (-oo, -100, 100)]
    )
    def test_what_is_near(self, point, near, far):
        condition = Approach((x,), (point,)).near(S.Half)
        assert [substitute(condition, {x: place}) for place in (near, far)] == [S.true, S.false]

    def test_a_value_that_cancels_must_still_be_defined(self):
        close = Approach((x,), (0,)).tends(x + 1 / a, 1 / a).close(S.One).body
        assert [substitute(close, {x: 0, a: value}) for value in (1, 0)] == [S.true, S.false]

    @pytest.mark.parametrize(("variables", "point"), [((x, x), (0, 1)), ((x,), (x,)), ((x, y), (0,))])
    def test_a_malformed_approach(self, variables, point):
        with pytest.raises(ValueError, match="an approach needs"):
            Approach(variables, point)

    def test_a_meaning_captures_nothing(self):
        origin = Approach((x,), (0,))
        for statement in (origin.eventually(x < RADIUS), origin.tends(x, x)):
            with pytest.raises(ValueError):
                statement.meaning()

    def test_the_set_is_printed(self):
        remote = Approach((x,), (0,), x > 2)
        assert all("x > 2" in to_latex(s) for s in (remote.tends(x, 5), remote.eventually(x > 1)))


series, other = Sum(a / k, (k, 1, oo)), Sum(x**k, (k, 0, oo))
Bounded = Definition("B(#1)", [x], Exists(y, other <= y))


@pytest.mark.parametrize(
    ("claim", "given", "needed"),
    [
        (Exists(y, series <= y), [], [ForAll(y, HasValue(series))]),
        (Or(series > y, series < y + 1), [], [HasValue(series)]),
        (Ne(other, y), [], [HasValue(other)]),
        (other**2 >= y, [], [HasValue(other)]),
        (Eq(other, series), [], [HasValue(other), HasValue(series)]),
        (ForAll(x, Implies(x > 1, other**2 >= y)), [], [ForAll(x, Implies(x > 1, HasValue(other)))]),
        (Bounded(z), [], [ForAll(y, HasValue(Sum(z**k, (k, 0, oo))))]),
        (ForAll(x, Implies(x**2 < 1, And(Eq(other, 1 / (1 - x)), other > 0))), [], []),
        (Approach((x,), (0,)).tends(other, 1), [], []),
        (other**2 >= y, [Eq(other, z)], []),
        (ForAll(x, other**2 >= y), [Eq(other, z)], [ForAll(x, HasValue(other))]),
        (other**2 >= y, [ForAll(x, Implies(x**2 < 1, other > z))], [HasValue(other)]),
        (Sum(1 / k, (k, 1, n)) ** 2 >= y, [], []),
    ],
)
def test_what_a_claim_takes_to_exist(claim, given, needed):
    assert set(existence(claim, given)) == set(needed)
