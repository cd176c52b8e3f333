"""The notation is learnt from how a manuscript uses its names, and a declaration overrules it."""

import pytest
from sympy import Derivative, E, Eq, exp, floor

from symrec.errors import InputError
from symrec.terms import function, integer, real
from symrec.tex.notation import Notation, canonical

a, b, c, g, p, q, r, x, y = map(real, "abcgpqrxy")
t = integer("t")


@pytest.mark.parametrize(
    ("context", "latex", "expected"),
    [
        ("$g(x) = x^2$", "g(1 + x)", function("g")(1 + x)),
        ("$g > 0$ and $a = g^2$", "g(1 + x)", g * (1 + x)),
        ("$f(x) = x^2$", "g(f(x))", function("g")(function("f")(x))),
        (r"$p^m = a$ and $q^m = b$ with $q > 0$", "q^m", real("q^{m}")),
        (r"$\mu^H$ and $\mu^L$", r"\mu^H", real(r"\mu^{H}")),
        ("$q > 0$ and $r = 1 + a$", "q^r", q**r),
        (r"$x^{t+1} = a x^t$", "x^t", function("x^{#1}")(t)),
        (r"$r^{a+1} < r^a$ with $r < 1$", "r^a", r**a),
        (r"$V_{t+1} = a V_t$", "V_0", function("V_{#1}")(0)),
        ("$V_H > V_L$", "V_H", real("V_{H}")),
        ("$K' > K$", "K'", real("K'")),
        ("$f(x) = x^2$", "f'(x)", Derivative(function("f")(x), x)),
        ("$f(x) = x^2$", r"\dot f(x)", Derivative(function("f")(x), x)),
        ("", "e^{-x} + e", exp(-x) + E),
        (r"effort $e \in [0, 1]$ costs $c(e)$, with $e > 0$", "e^2", real("e") ** 2),
        (r"profit is $\pi = p - c$, and $\pi > 0$", r"2 \pi", 2 * real(r"\pi")),
        (r"$\Delta p = p' - p$", r"\Delta p", real(r"\Delta p")),
        ("$MC = 2q$ and $MC > 0$", "2 MC", 2 * real(r"\mathrm{MC}")),
        ("$EU(p) = 3p$", "EU(q)", function(r"\mathrm{EU}")(q)),
        ("$AF(x) = b$ and $F(x) = x^2$", "AF(x)", real("A") * function("F")(x)),
        (r"$b \neq -1, -2, \dots$", r"\lfloor b \rfloor", floor(b)),
        ("", r"\myrate + 1", real(r"\myrate") + 1),
    ],
)
def test_the_rest_of_the_manuscript_decides(relations, context, latex, expected):
    assert relations(f"{context}. Then $y = {latex}$.")[-1] == Eq(y, expected, evaluate=False)


def test_a_doubt_that_remains_gives_both_readings_and_says_so(steps):
    (step,) = steps("$y = a(b + c)$")
    assert [reading.sides[1] for reading in step.readings] == [a * (b + c), function("a")(b + c)]
    assert [reading.choices for reading in step.readings] == [
        ("$a(b + c)$ is a product and not a call",),
        ("$a(b + c)$ is a call",),
    ]


def test_a_function_may_go_without_its_argument_in_a_differential_equation(relations):
    size, time = function("N"), real("t")
    found = relations(r"$\frac{dN}{dt} = r N (1 - N)$, so $N(t) = 1/(1 + e^{-rt})$")[0]
    assert found == Eq(Derivative(size(time), time), r * size(time) * (1 - size(time)))


@pytest.mark.parametrize(
    "context",
    [
        r"Let $A, B \in \mathbb{R}^{n \times n}$.",
        "Take the matrices $A$ and $B$.",
        "Here $A$ is a square matrix, and $B$ is a matrix too.",
    ],
)
def test_matrices_do_not_commute(steps, context):
    left, right = steps(context + " Then $2 A B = 2 B A$.")[-1].readings[0].sides
    assert left != right
    left, right = steps("Then $2 A B = 2 B A$.")[-1].readings[0].sides
    assert left == right


def test_differentials_are_not_independent_numbers(steps):
    (reading,) = steps(r"$du = 2x \, dx$")[0].readings
    assert reading.opaque == (real("du"), real("dx"))


def test_the_imaginary_unit_is_not_a_real_variable(steps):
    assert steps(r"$z = e^{i \theta}$ and $(1 + i)^2 = 2i$")[-1].readings[0].opaque == (real("i"),)
    assert steps("$(1 + i)^2 = 2i$")[-1].readings[0].opaque == ()


@pytest.mark.parametrize(
    ("declared", "latex", "expected"),
    [
        ({"functions": ["a"]}, "a(b + c)", function("a")(b + c)),
        ({"names": ["f"]}, "f(b)", real("f") * b),
        ({"names": ["x^2"]}, "x^2", real("x^{2}")),
        ({"names": ["e"]}, "e", real("e")),
        ({"families": ["x^t"], "integers": ["t"]}, "x^t", function("x^{#1}")(t)),
        ({"aliases": {r"\epsilon": "a"}}, r"\epsilon", a),
    ],
)
def test_a_declaration_settles_it(steps, declared, latex, expected):
    (step,) = steps(f"$y = {latex}$", **declared)
    assert [reading.sides[1] for reading in step.readings] == [expected]


def test_a_declared_name_may_have_any_spelling_but_must_be_a_name():
    assert canonical(r"\overline\mu^C") == r"\bar{\mu}^{C}"
    with pytest.raises(InputError, match=r"a \+ b is not a name"):
        Notation().declare(names=["a + b"])


def test_nine_in_ten_steps_of_real_manuscripts_are_read(steps_of, shared):
    paths = [path for path in sorted(shared.rglob("*.tex")) if b"\\documentclass" in path.read_bytes()]
    assert paths
    for path in paths:
        found = steps_of(path)
        assert sum(bool(step.readings) for step in found) >= 0.9 * len(found) > 0, path
