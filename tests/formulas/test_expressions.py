"""What an expression means when it stands alone, as in `check`."""

import pytest
import sympy
from sympy import (
    Abs,
    Derivative,
    E,
    ImmutableMatrix,
    Integral,
    Max,
    Min,
    Piecewise,
    Product,
    Rational,
    S,
    Subs,
    Sum,
    atan,
    binomial,
    ceiling,
    cos,
    exp,
    factorial,
    floor,
    log,
    oo,
    pi,
    sin,
    sqrt,
)

from symrec.terms import ArgMax, BigO, Lim, Maximum, Supremum, function, integer, real

a, b, c, d, r, t, x, y = map(real, "abcdrtxy")
i, j, k, n = map(integer, "ijkn")
f, x_ = function("f"), function("x_{#1}")
half = S.Half

ARITHMETIC = [
    ("5 - 2 - 1", 2),
    ("-x^2", -(x**2)),
    ("a / b / c", a / (b * c)),
    (r"a / b \cdot c", a * c / b),
    (r"2 \times -3 \div 4", Rational(-3, 2)),
    ("a^{2}bc", a**2 * b * c),
    ("2^{3^2}", 512),
    (r"\frac12 x + \frac ab", x / 2 + a / b),
    (r"\dfrac{a}{b} \tfrac{c}{d} \nicefrac{1}{2}", a * c / (2 * b * d)),
    (r"{a + b \over c} + {4 \choose 2}", (a + b) / c + 6),
    (r"2 \left[ a + \Bigl( b - \{ c + d \} \Bigr) \right]", 2 * (a + b - c - d)),
    (r"\sqrt x y + \sqrt[3]{-8}", sqrt(x) * y - 2),
    (r"||x| - |y|| + \lvert a \rvert \left| b \right|", Abs(Abs(x) - Abs(y)) + Abs(a) * Abs(b)),
    (r"\lfloor x \rfloor - \lceil y \rceil", floor(x) - ceiling(y)),
    (r"x! \binom{a}{b}", factorial(x) * binomial(a, b)),
    (r"\max\{a, b\} - \min(a, b) + Max[c, d]", Max(a, b) - Min(a, b) + Max(c, d)),
    (r"\genfrac{}{}{}{0}{\splitfrac{a}{+ b}}{c} \mleft( 1 - d \mright)", (a + b) * (1 - d) / c),
    (r"a \hspace{-2mm} b \;\; c", a * b * c),
    (r"\sqrt(a (1 - a)) b", sqrt(a * (1 - a)) * b),
    ("(a - b)^+", Max(a - b, 0)),
    (r"\underbrace{a + b}_{\text{gain}} c", (a + b) * c),
    (r"\underset{\text{gain}}{\underbrace{a}} + \overset{(+)}{b} + \cancelto{0}{c}", a + b + c),
    ("α² − √2 × x", real(r"\alpha") ** 2 - sqrt(2) * x),
]
NUMBERS = [
    (".25", Rational(1, 4)),
    ("0.1", Rational(1, 10)),
    (r"12.5\%", Rational(1, 8)),
    (r"1,000 + 1{,}000 + 1\,000", 3000),
    ("1{,}5", Rational(3, 2)),
    ("3,5 + 0,25", Rational(15, 4)),
    (r"2.5 \times 10^{-3}", Rational(1, 400)),
    ("1e-3 + 1.5e3", Rational(1500001, 1000)),
    (r"0.\overline{3} + 0.1\dot{6}", half),
    (r"33\frac13\%", Rational(1, 3)),
    ("2e-1", 2 * E - 1),
    (r"\$5", 5),
    (r"\sin 30^\circ", half),
]
FUNCTIONS = [
    (r"\ln x + \ln y", log(x) + log(y)),
    (r"\log_2 8", 3),
    (r"\ln 2x", log(2 * x)),
    (r"\ln x^2", log(x**2)),
    (r"\sin x \cos x", sin(x) * cos(x)),
    (r"\sin^2 x + cos(x)^2", sin(x) ** 2 + cos(x) ** 2),
    (r"\sin x / x", sin(x) / x),
    (r"\tan^{-1} x", atan(x)),
    (r"\exp{x + y}", exp(x + y)),
    (r"\mathrm{e}^{x} + \sqrt{\pi}", exp(x) + sympy.sqrt(pi)),
    (r"\operatorname{ln}(x) y", y * log(x)),
    ("O(x^2)", BigO(x**2)),
]
CALCULUS = [
    (r"\sum_{i=1}^n i + 1", Sum(i, (i, 1, n)) + 1),
    (r"\Sigma_{i=1}^n x_i", Sum(x_(i), (i, 1, n))),
    (r"\sum_1^n x_i", Sum(x_(i), (i, 1, n))),
    (r"\sum_{k \geq 0} r^k", Sum(r**k, (k, 0, oo))),
    (r"\sum_{0 \leq k < n} k", Sum(k, (k, 0, n - 1))),
    (r"\sum_{i=1}^n \sum_{j=1}^i ij", Sum(i * j, (j, 1, i), (i, 1, n))),
    (r"\sum_{i=1}^n \sum_{j \neq i} x_j", Sum(Sum(x_(j), (j, 1, n)) - x_(i), (i, 1, n))),
    (r"\max_{x + y = 1} xy", Maximum((x, y), x * y, sympy.Eq(x + y, 1))),
    (r"\prod_{k=1}^n (1 + 1/k)", Product(1 + 1 / k, (k, 1, n))),
    (r"x_1 + x_2 + \dots + x_n", Sum(x_(j), (j, 1, n))),
    (r"1 + r + r^2 + \cdots", Sum(r**j, (j, 0, oo))),
    (r"\int_c^d x \, \mathrm{d}x", Integral(x, (x, c, d))),
    (r"\int_1^2 \frac{dx}{x}", Integral(1 / x, (x, 1, 2))),
    (r"\int_0^1 \int_0^x y \, dy \, dx", Integral(y, (y, 0, x), (x, 0, 1))),
    (r"\frac{d}{dx} x \ln x", Derivative(x * log(x), x)),
    (r"\frac{d^2}{dx^2} x^3", Derivative(x**3, (x, 2))),
    (r"\frac{\partial^2}{\partial x \partial y} [x y]", Derivative(x * y, x, y)),
    (r"\frac{\partial a / \partial x}{\partial a / \partial y}", Derivative(a, x) / Derivative(a, y)),
    (r"\partial_x (x^2)", Derivative(x**2, x)),
    (r"\frac{d}{dx} x^2 \Big|_{x=1}", Subs(Derivative(x**2, x), x, 1)),
    (r"x - x^2 \Big|_0^1", Subs(x - x**2, x, 1) - Subs(x - x**2, x, 0)),
    ("f''(x)", Derivative(f(x), (x, 2))),
    (r"\frac{dx}{d + x}", d * x / (d + x)),
    (r"\lim_{x \to 0^+} x \ln x", Lim(x, x * log(x), 0, x > 0)),
    (r"\lim_{x \uparrow 1} x", Lim(x, x, 1, x < 1)),
    (r"\lim_{(x, y) \to (0, 1)} xy", Lim((x, y), x * y, (0, 1))),
    (r"\max_{x \geq 0} x - x^2", Maximum(x, x - x**2, x >= 0)),
    (r"\sup_{x} \{ -x^2 \}", Supremum(x, -(x**2))),
    (r"\operatorname*{argmax}_{x} (a - x) x", ArgMax(x, (a - x) * x)),
    (
        r"\begin{cases} x & \text{if } x > 0 \\ 0 & \text{otherwise} \end{cases}",
        Piecewise((x, x > 0), (0, True)),
    ),
    (r"\det \begin{pmatrix} a & b \\ c & d \end{pmatrix}", a * d - b * c),
]


@pytest.mark.parametrize(("latex", "expected"), ARITHMETIC + NUMBERS + FUNCTIONS + CALCULUS)
def test_there_is_one_reading(values, latex, expected):
    assert [sympy.expand(value) for value in values(latex)] == [sympy.expand(expected)]


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        ("1/2x", [1 / (2 * x), x / 2]),
        (r"\log x", [log(x), log(x, 10), log(x, 2)]),
        (r"x + \pi", [x + pi, x + real(r"\pi")]),
        ("1/2 x", [x / 2, 1 / (2 * x)]),
        ("f(x)", [f(x), real("f") * x]),
        ("f[x + y]", [real("f") * (x + y), f(x + y)]),
        (r"\pi(x)", [function(r"\pi")(x), pi * x]),
        (r"\ln(1 + r)^t", [log(1 + r) ** t, log((1 + r) ** t)]),
        (r"\sin x / 2", [sin(x) / 2, sin(x / 2)]),
        (r"2\frac{1}{2}", [1, Rational(5, 2)]),
        (r"\sum_{i=1}^n 1 + i", [Sum(1 + i, (i, 1, n)), Sum(1, (i, 1, n)) + real("i")]),
    ],
)
def test_an_ambiguous_expression_has_each_fair_reading(values, latex, expected):
    assert values(latex) == expected


def test_a_letter_that_is_used_as_a_number_is_a_factor(values):
    assert values("x(x - 1)") == [x * (x - 1)]
    assert values("c(1 + r)", "c > 0") == [c * (1 + r)]
    assert values("x_0 (1 + r)", "x_{k+1} > x_k") == [x_(0) * (1 + r)]


def test_a_parameter_in_a_constraint_is_not_chosen(values):
    assert values(r"\max_{ax + y = 1} axy", "a > 0") == [Maximum((x, y), a * x * y, sympy.Eq(a * x + y, 1))]


def test_a_superscript_stays_a_power_beside_its_successor(readings):
    (reading,) = readings("r^{t+1} = r^t")
    assert reading.sides == (r ** (t + 1), r**t)


@pytest.mark.parametrize("given", ["0 < e < 1", r"e \in [0, 1]", "e = x"])
def test_e_is_a_variable_if_the_givens_use_it_as_one(values, given):
    assert values("e^2") == [E**2]
    assert values("e^2", given) == [real("e") ** 2]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("x^*_1", r"{x}_{1}^{\ast}"),
        (r"\overline\mu", r"\bar{\mu}"),
        (r"x^{\prime}", "x'"),
        (r"\text{cost}", r"\mathrm{cost}"),
        (r"k^{*\alpha}", r"(k^*)^\alpha"),
    ],
)
def test_spellings_of_one_name(readings, one, other):
    left, right = readings(f"{one} = {other}")[0].sides
    assert left == right


@pytest.mark.parametrize(
    "pair", ["C = c", "g_k = g", r"\bar x = \hat x", "x' = x", r"\epsilon = \varepsilon", r"P_{\$} = P"]
)
def test_different_names_stay_apart(readings, pair):
    left, right = readings(pair)[0].sides
    assert left != right


def test_matrices_multiply_in_order(readings):
    matrix = r"\begin{pmatrix} 0 & 1 \\ 0 & 0 \end{pmatrix}"
    (reading,) = readings(f"{matrix} {matrix}^T = {matrix}^T {matrix}")
    assert reading.sides == (ImmutableMatrix([[1, 0], [0, 0]]), ImmutableMatrix([[0, 0], [0, 1]]))


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        ("x/x = 1", {sympy.Ne(x, 0)}),
        (r"\sqrt{x}^2 = x", {x >= 0}),
        (r"e^{\ln x} = x", {x > 0}),
        (r"0 \cdot \tan x = 0", {sympy.Ne(cos(x), 0)}),
        ("1/0 = 1", {S.false}),
    ],
)
def test_side_conditions_outlive_cancellation(readings, latex, expected):
    assert set(readings(latex)[0].defined) == expected


@pytest.mark.parametrize(
    "latex",
    [
        r"\mathbb{E}[X]",
        r"\E{X | Y = 1}",
        r"\Pr(A)",
        "F(t-)",
        r"\sum_{\substack{k = 1 \\ k \text{ odd}}}^n k",
        r"\max_{k = 1}^n x_k",
        r"\sum_{t_j > t} x_j",
        r"\|x\|",
        r"3 \, \mathrm{kg}",
    ],
)
def test_what_is_not_modelled_is_marked(readings, latex):
    (reading,) = readings(latex + " > 0")
    assert len(reading.opaque) == 1


def test_the_reading_is_shown_unsimplified_and_unambiguous(readings):
    assert readings("x/x + c(1 + c) = 2/4")[0].latex == r"\frac{x}{x} + c \cdot (1 + c) = \frac{2}{4}"
