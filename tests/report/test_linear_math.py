import random

import pytest
import sympy
from sympy.parsing.sympy_parser import (
    convert_xor,
    implicit_multiplication,
    parse_expr,
    standard_transformations,
)

from symrec.report.linear_math import linear
from symrec.tex.printer import to_latex


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (r"\frac{a - c}{2} \geq \frac{1}{4 b}", "(a - c)/2 ≥ 1/(4 b)"),
        (r"\frac{a}{b} c + x / \frac{a}{b}", "(a/b) c + x / (a/b)"),
        (r"\frac{a}{b} |x| - \frac{1}{b(x + y)}", "(a/b) |x| - 1/(b(x + y))"),
        (r"\frac{\frac{a}{b}}{c}", "(a/b)/c"),
        (r"\frac{\ln x}{2} + a\ln\frac{x}{2}", "(ln x)/2 + a ln (x/2)"),
        (r"x^{a b} + x^ab + x^12", "x^(a b) + x^a b + x^1 2"),
        (r"\frac{\partial \Pi}{\partial x} = \bar{\mu}^{C}", "∂Π/∂x = μ\u0304^C"),
        (
            r"\begin{cases} 1 & \text{if } x > 0 \\ 0 & \text{otherwise} \end{cases}",
            "{1 if x > 0; 0 otherwise}",
        ),
        (r"K \in \mathbb{Z}\land K \ne 0 \implies K^{2} \ge 1", "K ∈ ℤ and K ≠ 0 ⇒ K^2 ≥ 1"),
    ],
)
def test_a_formula_reads_as_plain_text(source, text):
    assert linear(source) == text


@pytest.mark.parametrize(
    "source",
    [
        r"\oddity{x} = \frac{1}{2}",
        r"\frac{a}{b",
        r"{\frac{a}{b}} c",
        r"\mathbf{x} \ne x",
        r"\sqrt[3]{x}",
        "{" * 3000,
    ],
)
def test_what_could_be_misread_stays_latex(source):
    assert linear(source) == source


def test_the_text_has_the_value_of_the_formula():
    choose = random.Random(0)
    a, b, c = symbols = sympy.symbols("a b c", positive=True)

    def term(depth):
        if depth == 0:
            return choose.choice([*symbols, *symbols, sympy.Rational(2, 3), sympy.Integer(5)])
        x, y = term(depth - 1), term(choose.randrange(depth))
        return choose.choice(
            [x + y, x * y, x / y, x / y, x**a, x ** (b / c), x**2, sympy.log(2 + x), sympy.sqrt(x)]
        )

    point = {a: 0.7, b: 1.3, c: 2.9}
    names = {symbol.name: symbol for symbol in symbols} | {"ln": sympy.log}
    for _ in range(100):
        expr = term(3) - term(2)
        text = linear(to_latex(expr))
        assert "\\" not in text
        rules = (*standard_transformations, convert_xor, implicit_multiplication)
        back = parse_expr(text.replace("√", " sqrt").replace("·", "*"), dict(names), transformations=rules)
        assert float(back.subs(point)) == pytest.approx(float(expr.subs(point))), text
