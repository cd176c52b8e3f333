"""Expressions are printed as an author would type them, and read back as themselves."""

import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import Derivative, E, Eq, Integral, Piecewise, Product, Rational, Sum, Symbol, exp, log, sqrt

from symrec.terms import Lim, Maximum, function, integer, real
from symrec.tex.notation import Notation
from symrec.tex.printer import to_latex, to_text
from symrec.tex.reading import read_text

gamma, epsilon, mu = map(real, ("gamma", "epsilon", r"\mu^{C}"))
l, r, x, y, T = map(real, "lrxyT")
k, n = map(integer, "kn")
f, V = function("f"), function("V_{#1}")
stays = (1 - epsilon) * mu


@pytest.mark.parametrize(
    ("expr", "latex"),
    [
        (
            gamma * (1 - stays) / (1 - gamma * stays),
            r"\frac{\gamma (1 - (1 - \varepsilon) \mu^{C})}{1 - \gamma (1 - \varepsilon) \mu^{C}}",
        ),
        (gamma * mu * (epsilon - 1) + 1, r"1 - \gamma (1 - \varepsilon) \mu^{C}"),
        (1 - gamma + gamma * x, r"1 - \gamma + \gamma x"),
        (1 + (r - 1) * x, "1 + (r - 1) x"),
        (Maximum(x, -(x**2)) - x**3, r"(\max_{x} (-x^{2})) - x^{3}"),
        (l / (l + 1), r"\frac{l}{1 + l}"),
        (-1 / (x - 1), r"\frac{1}{1 - x}"),
        (sympy.expand((x - y) ** 3), "x^{3} - 3 x^{2} y + 3 x y^{2} - y^{3}"),
        (x**2 - x - 1, "x^{2} - x - 1"),
        (n * (n + 1) / 2, r"\frac{n (n + 1)}{2}"),
        (x / (1 + r) ** T, r"\frac{x}{(1 + r)^{T}}"),
        (mu**2, r"(\mu^{C})^{2}"),
        (1 - 1 / E, r"1 - \frac{1}{e}"),
        (E * real("e"), r"\exp(1) e"),
        (2 * 3**x, r"2 \cdot 3^{x}"),
        (log(1 / x + 1), r"\ln\left(1 + \frac{1}{x}\right)"),
        (V(k + 1) - V(k), "V_{k + 1} - V_{k}"),
        (Sum(r**k, (k, 0, n - 1)), r"\sum_{k = 0}^{n - 1} r^{k}"),
        (Derivative(f(x), x), "f'(x)"),
        (Lim(x, f(x), 1, x < 1), r"\lim_{x \to 1^{-}} f(x)"),
        ((x > 0) & (x <= 1), r"0 < x \leq 1"),
        (Symbol("mu_bar") + Symbol("x1") + Symbol("cost"), r"\bar{\mu} + \mathrm{cost} + x_{1}"),
        (Symbol("50% & more"), r"\text{50\% \& more}"),
    ],
)
def test_latex(expr, latex):
    assert to_latex(expr) == latex


def test_names_can_be_changed():
    assert to_latex(1 - real("mu") * f(x), {"mu": r"\mu^{C}", "f": "g"}) == r"1 - \mu^{C} g(x)"


@pytest.mark.parametrize(
    ("expr", "text"),
    [
        (Rational(3, 4), "3/4"),
        (sqrt(2) / 2, "sqrt(2)/2"),
        (x / (2 * r * (1 - y)), "x/(2*r*(1 - y))"),
        (x ** (y - 1), "x^(y - 1)"),
        (Eq(log(x), 1), "ln(x) = 1"),
    ],
)
def test_plain_text(expr, text):
    assert to_text(expr) == text


def test_a_string_is_never_evaluated():
    with pytest.raises(sympy.SympifyError):
        to_latex("1 + 1")


SYMBOLS = [x, y, mu, real(r"\gamma"), real(r"\bar{x}"), real("K'"), real("q_{1}^{*}"), real(r"\mathrm{cost}")]
NOTATION = Notation().declare(
    names=[symbol.name for symbol in SYMBOLS], functions=["f"], families=["V_k"], integers=["k", "n"]
)
NUMBERS = [*map(Rational, ("1", "2", "-1", "-3", "12", "1/2", "-2/3")), E, sympy.pi]
UNARY = [
    *(
        lambda u, power=power: u**power
        for power in map(Rational, ("2", "3", "-1", "-2", "1/2", "-1/2", "3/4"))
    ),
    *(exp, log, sympy.sin, sympy.atan, sympy.floor, sympy.Abs, f),
    lambda u: 1 - u,
    lambda u: u ** (n - 1),
    lambda u: u**-y,
    lambda u: Sum(u * V(k + 1), (k, 0, n)),
    lambda u: Product(u + k, (k, 1, n - 1)),
    lambda u: Integral(u * x, (x, 0, y)),
    lambda u: Derivative(u + x**2, x),
    lambda u: Lim(x, u + x, 0, x > 0),
    lambda u: Maximum(x, u - x**2, x >= 0),
]
BINARY = [
    lambda u, v: u + v,
    lambda u, v: u - v,
    lambda u, v: u * v,
    lambda u, v: u / v,
    lambda u, v: (1 + x) ** u * v,
    lambda u, v: f(u, v),
    lambda u, v: Piecewise((u, y > 0), (v, True)),
]


def _grown(parts):
    unary = st.builds(lambda make, u: make(u), st.sampled_from(UNARY), parts)
    return unary | st.builds(lambda make, u, v: make(u, v), st.sampled_from(BINARY), parts, parts)


def _normal(expr):
    """The printer may turn ``x - 1`` into ``-(1 - x)``, and SymPy multiplies a number into a sum or not."""
    if not expr.args or not isinstance(expr, sympy.Expr):
        return expr
    rebuilt = expr.func(*map(_normal, expr.args))
    if rebuilt.is_Add or rebuilt.is_Mul or rebuilt.is_Pow:
        return sympy.cancel(rebuilt)
    return rebuilt


@settings(max_examples=400)
@given(st.recursive(st.sampled_from([*SYMBOLS, V(n), *NUMBERS]), _grown, max_leaves=7))
def test_what_is_printed_reads_back_as_the_same_expression(expr):
    numbers = [
        part for part in sympy.preorder_traversal(expr) if part.is_Atom or part.is_Pow or part.is_Function
    ]
    assume(all(part.is_real for part in numbers if isinstance(part, sympy.Expr) and part.is_number))
    back = read_text(to_latex(expr), NOTATION).relation
    assert back == expr or _normal(back - expr) == 0, to_latex(expr)
