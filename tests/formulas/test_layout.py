"""From the rows and clauses of a formula to its steps."""

import pytest
from sympy import Eq, Ne, Piecewise, Rational
from sympy.core.function import AppliedUndef

from symrec.terms import function, real

a, b, c, d, p, q, x = map(real, "abcdpqx")


def align(rows):
    return rf"\begin{{align}} {rows} \end{{align}}"


@pytest.mark.parametrize(
    "body",
    [
        "$a = b + c < d$",
        r"\[ a = b + c < d. \]",
        align(r"a &= b + c \\ &< d,"),
        align(r"& a \\ ={}& b \\ & + c \\ <{}& d"),
        align(r"a = & b + \\ & c < \\ < & d"),
        align(r"a &= b + c && \text{by definition} \\ &\overset{(2)}{<} d && \text{(expanding)}"),
        align("a &= b % + 1\n + c \\\\ \\intertext{and so} &< d"),
        r"\begin{equation} \begin{split} a &= \left( b \right. \\ &\left. + c \right) < d \end{split} \end{equation}",
        r"\begin{multline} a = b \\ + c < d \end{multline}",
        r"\begin{eqnarray} \lefteqn{a} \nonumber \\ &=& b \\ && {} + c \\ &<& d \end{eqnarray}",
        r"$$\eqalign{a &= b + c \cr &< d \cr} \eqno(1)$$",
        align(r"a &= b + c < d & \begin{minipage}{4cm} \includegraphics{plot} \end{minipage}"),
        r"\[ (IC) \quad a = b + c < d \qquad (3) \]",
        r"\[ \text{FOC:} \quad a = b + c < \dots < d \]",
    ],
)
def test_every_layout_gives_the_same_chain(steps, body):
    found = steps(body)
    assert [step.readings[0].relation for step in found] == [Eq(a, b + c), b + c < d]
    assert [(step.position, step.remark) for step in found] == [(0, ""), (1, "")]


@pytest.mark.parametrize(
    "body",
    [
        r"\[ a = b, \quad c = d \]",
        r"\[ a = b \qquad c = d \]",
        "$(a = b, c = d)$",
        r"\[ a = b \hspace{1cm} c = d \;\;\; (3.1) \]",
        r"\[ a = b ~~ c = d \quad (PC) \]",
        r"\[ a = b \ and \ c = d \quad \checkmark \]",
        r"\[ \begin{array}{ll} \max & p + q \\ s.t. & a = b \\ & c = d \end{array} \]",
        r"\[ a = b \quad \text{and} \quad c = d \]",
        r"\[ a = b, \quad \text{where } c = d \]",
        align("a &= b & c &= d"),
        r"\begin{gather} a = b \\ c = d \end{gather}",
        r"\[ \left\{ \begin{array}{l} a = b \\ c = d \end{array} \right. \]",
    ],
)
def test_several_equations_stay_apart(relations, body):
    assert relations(body) == [Eq(a, b), Eq(c, d)]


def test_a_family_before_its_range_is_not_in_the_range(relations):
    (found,) = relations(r"$q_i, i = 1, \dots, n$")
    assert {symbol.name for symbol in found.free_symbols} == {"i", "n"}
    assert not found.atoms(AppliedUndef)


def test_each_column_is_its_own_chain(relations):
    found = relations(align(r"a &= b & c &= d \\ &= p & &= q"))
    assert found == [Eq(a, b), Eq(b, p), Eq(c, d), Eq(d, q)]


def test_a_step_has_its_own_lines(steps):
    found = steps(align("\na &= b \\\\\n&= c \\\\\n&\\quad + d\n"))
    assert [(step.own[0].line, step.own[-1].line) for step in found] == [(2, 2), (3, 4)]


def test_connectives_and_definitions(steps):
    found = steps(r"\[ a := b \implies c \equiv d \iff p = q \text{ or } p = 0 \]")
    assert [(step.connective, step.defines) for step in found] == [
        ("", True),
        ("implies", True),
        ("iff", False),
        ("or", False),
    ]


@pytest.mark.parametrize(
    "qualifier",
    [r"\quad \text{for } x \neq 1", r", \quad x \neq 1", r"\qquad (x \neq 1);", r"\ if \ x \neq 1"],
)
def test_a_qualifier_is_not_a_step(steps, qualifier):
    (step,) = steps(rf"\[ a = \frac{{b}}{{1 - x}} {qualifier} \]")
    assert step.readings[0].where == (Ne(x, 1),)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (r"\[ a = b \quad \text{if prices are sticky} \]", "sticky"),
        (r"\[ a = \max_x \, (b x) \quad \text{s.t.} \quad x^2 \leq 1 \]", "subject to"),
    ],
)
def test_words_that_may_limit_a_step_are_kept(steps, body, words):
    assert words in steps(body)[0].remark


@pytest.mark.parametrize(
    "cases",
    [
        r"\begin{cases} 1, & x > 0, \\ 0, & \text{else.} \end{cases}",
        r"\begin{cases} \begin{aligned} & 2 \\ & - 1 \end{aligned} & x > 0 \\ 0 & \text{else} \end{cases}",
        r"\cases{1 & if $x > 0$ \cr 0 & otherwise \cr}",
        r"\left\{ \begin{array}{ll} 1 & \mbox{if $x > 0$} \\ 0 & \mbox{otherwise} \end{array} \right.",
    ],
)
def test_cases(relations, cases):
    assert relations(f"$$f(x) = {cases}$$") == [Eq(function("f")(x), Piecewise((1, x > 0), (0, True)))]


@pytest.mark.parametrize(
    ("body", "slip"),
    [
        ("$a = (b + c$", "the bracket ( is never closed"),
        ("$a = b + c)$", "the bracket ) is never opened"),
        ("$a = (b + c]$", "the bracket ( is closed by ]"),
        ("(so that $a = f(b + c$)", "the bracket ( is never closed"),
        ("$a = [0, 1)$", ""),
        ("$a = ]0, 1[$", ""),
        ("(so that $a = b + c)$", ""),
        ("$(a = b + c$ holds)", ""),
        ("$a = f(b + c$)", ""),
        (r"$H |n\rangle = a |n\rangle$", ""),
    ],
)
def test_only_a_bracket_that_is_wrong_in_print_is_a_slip(steps, body, slip):
    assert [step.bracket for step in steps(body)] == [slip]


@pytest.mark.parametrize("modulus", [r"\pmod 3", r"\ (\text{mod } 3)", r"\quad \text{(mod 3)}"])
def test_no_link_of_a_congruence_is_an_equation(relations, modulus):
    assert relations(rf"$10 \equiv 4 \equiv 1 {modulus}$") == ["congruences are not read"]


def test_one_bad_step_leaves_the_others(relations):
    first, *bad, last = relations(r"$a = b = \oops{c = 1} = d = p$")
    assert (first, last) == (Eq(a, b), Eq(d, p))
    assert len(bad) == 2 and all(r"\oops is not defined" in reason for reason in bad)


def test_what_states_no_relation_is_no_step(steps):
    assert steps(r"$x$, $a + b$, $n \to \infty$, $f: X \to Y$ and $> 80\%$ of cases") == []


def test_printed_decimals_keep_their_places(steps):
    (step,) = steps(r"$2/3 \approx 66.70\%$")
    assert step.rounded == (None, 4)
    assert step.decimals == ((Rational(667, 1000), 4),)


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("$a = 10$,000.", 10_000),
        ("$a = 1$/2", Rational(1, 2)),
        (r"$a = 5$\%", Rational(1, 20)),
        ("$a = 5$ per cent", Rational(1, 20)),
        ("$a = 5$, 100 times", 5),
        ("$a = 5$. 2 more", 5),
    ],
)
def test_a_number_may_go_on_after_the_dollar_sign(relations, body, value):
    assert relations(body) == [Eq(a, value)]


def test_a_computed_percentage_may_be_in_hundredths_or_not(steps):
    for body, expected in (
        (r"$1/4 = 25\%$", [Rational(1, 4), 25]),
        (r"$100 \times 1/4 = 25\%$", [25, Rational(1, 4)]),
    ):
        assert [reading.sides[1] for reading in steps(body)[0].readings] == expected
    assert steps(r"$100 \times 2/3 = 67\%$")[0].rounded == (None, 0)
    assert steps("$2000 \\cdot 1500 = 3$ million")[0].remark == "million"


def test_a_unit_is_left_out_or_not_modelled(steps):
    (step,) = steps(r"$a = 9.8 \, \mathrm{m/s^2}$")
    without, kept = step.readings
    assert without.relation == Eq(a, Rational(49, 5)) and kept.opaque
    (step,) = steps(r"$1 \text{ km} = 1000 \text{ m}$")
    assert [len(reading.opaque) for reading in step.readings] == [2]
