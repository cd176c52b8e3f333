"""Steps that are sound as algebra and wrong in their manuscript, each beside one that is right."""

import pytest

DEMAND = r"Demand is $P = a - b q$. Revenue is $R = P q$. Then \[ \frac{dR}{dq} = %s. \]"
COURNOT = r"""Let $Q = q_1 + q_2$ and $P = a - Q$. Firm 1 earns $M = (P - c) q_1$.
Hence \[ \frac{\partial M}{\partial q_1} = %s. \]"""
SHARES = r"The frequencies satisfy $%s$. Let $H = 2 p q$. Therefore \[ \frac{dH}{dp} = %%s. \]"
REDEFINED = r"Let $x = a + b$. Hence $2 x = 2 a + 2 b$. Now let $x = a - b$. Then \[ x^2 = %s. \]"


@pytest.mark.parametrize(
    ("text", "wrong", "right", "reason"),
    [
        (DEMAND, "P", "P - b q", "held fixed"),
        (COURNOT, "P - c", "P - c - q_1", "held fixed"),
        (SHARES % "p + q = 1", "2 q", "2 q - 2 p", "held fixed"),
        (SHARES % "p = 1 - q", "2 q", "2 - 4 p", "held fixed"),
        (r"Let $y = 1 - x$. Then \[ \int_0^1 x y \, dx = %s. \]", "y / 2", "1 / 6", "held fixed"),
        (REDEFINED, "a^2 + 2 a b + b^2", "a^2 - 2 a b + b^2", "set aside"),
        (
            r"If $a = b$, then $a - b = 0$. Otherwise, we have \[ (a + b)/2 = %s. \]",
            "a",
            "a/2 + b/2",
            "set aside",
        ),
        (
            r"If $s = 1$, it is linear. If $s \neq 1$, then \[ c^s = %s. \]",
            "c",
            r"c \cdot c^{s - 1}",
            "set aside",
        ),
        (r"The steady state satisfies $f(k) = d k$. Hence \[ %s = d. \]", "f'(k)", "f(k)/k", "one point"),
        (
            r"In equilibrium, $D(p) = S(p)$. We get \[ %s = 0. \]",
            "D(2 p) - S(2 p)",
            "D(p) - S(p)",
            "one point",
        ),
    ],
)
def test_the_wrong_step_is_not_proved_and_the_right_one_is(audit, text, wrong, right, reason):
    entry = audit(text % wrong).entries[-1]
    assert entry.status == "unknown"
    assert reason in entry.reason
    assert audit(text % right).entries[-1].status == "proved"


@pytest.mark.parametrize(
    "text",
    [
        r"Let $M = (a - q) q$. The optimum is $q = a / 2$. Also \[ \frac{d^2 M}{dq^2} = -2. \]",
        r"Let $M = (a - q) q$. At $q = a / 2$ we have \[ \frac{dM}{dq} = 0. \]",
        r"Assume $x < 0$. When $x = 0$, nothing happens. We have \[ \sqrt{x^2} = -x. \]",
        r"Let $y = x^2$. Then \[ \int_0^y x \, dx = \frac{y^2}{2}. \]",
        r"The equilibrium bid is $b(v) = v / 2$. Hence \[ b(2 v) = v. \]",
        r"Let $x = a + b$. \begin{proof} Let $x = a b$. \end{proof} Then \[ x^2 = a^2 + 2 a b + b^2. \]",
        r"Let $x = a + b$. Let $y = 2 x$. Now let $x = a - b$. Then \[ y = 2 a - 2 b. \]",
    ],
)
def test_what_a_reader_accepts_stays_proved(audit, text):
    assert audit(text).entries[-1].status == "proved"


def test_a_partial_derivative_may_hold_a_letter_fixed_and_a_total_one_may_not(audit):
    text = "Let $T = t b$, where $b = 1 - t$. The effect is $%s = b$."
    assert audit(text % r"\partial T / \partial t").entries[-1].status == "unknown"
    assert audit(text % "dT/dt").entries[-1].status != "proved"


def test_a_partial_derivative_says_nothing_of_the_total_one(audit):
    text = r"Let $T = t b$, where $b = 1 - t$. Thus $\partial T / \partial t = b$, and so $dT/dt = 1 - 2 t$."
    assert audit(text).entries[-1].status == "proved"


def test_a_derivative_by_a_defined_letter_may_move_what_defines_it(audit):
    text = (
        r"Let $q = a - b p$ and $R = p q$. Then $dR/dp = a - 2 b p$ and $\frac{dR}{dq} = \frac{a %s 2 q}{b}$."
    )
    assert audit(text % "-").entries[-1].status == "proved"
    assert audit(text % "+").entries[-1].status != "proved"


def test_a_letter_whose_derivative_is_printed_is_a_function(audit):
    text = r"Let $A = w h$. We get \[ \frac{dA}{dw} = h %s w \frac{dh}{dw}. \]"
    assert audit(text % "+").entries[-1].status == "proved"
    (finding,) = audit(text % "-").findings
    assert finding.repair == r"\frac{dA}{dw} = h + w \frac{dh}{dw}"


def test_an_implicit_function_does_not_excuse_another_dependence(audit):
    text = r"Let $p = 1 - w^2$ and $A = w h p$. We get \[ \frac{dA}{dw} = h p + w p \frac{dh}{dw} %s. \]"
    assert audit(text % "").entries[-1].status != "proved"
    assert audit(text % "- 2 w^2 h").entries[-1].status == "proved"


def test_a_total_derivative_is_not_refuted_by_holding_other_letters_still(audit):
    text = r"Let $H = 2 p q$. Then \[ \frac{dH}{dp} = %s. \]"
    entry = audit(text % "2 (q - p)").entries[-1]
    assert (entry.status, entry.provided) == ("proved", ("q = 1 - p",))
    assert audit(text % "3 q").entries[-1].status == "suspect"


@pytest.mark.parametrize(
    "text",
    [
        r"Let $f(x, y) = x^2 y$. Then $\frac{\partial f(x, x)}{\partial x} = 2 x^2$.",
        r"""Let $Q = \sum_{i=1}^n q_i$, $P = a - Q$ and $M_i = (P - c) q_i$.
        Then \[ \frac{\partial M_i}{\partial q_j} = -q_i. \]""",
    ],
)
def test_a_partial_derivative_that_is_not_understood_is_not_accused(audit, text):
    assert audit(text).entries[-1].status == "unknown"


def test_a_formula_for_another_case_is_no_slip(audit):
    text = r"""Then $D = \frac{s p (1 - p)}{1 + s p}$.
    With selection against the allele, $D = -\frac{s p (1 - p)}{1 - s p}$."""
    assert not audit(text).findings


def test_a_limit_in_a_defined_letter_moves_what_defines_it(audit):
    text = r"Let $v = \frac{1}{1 + r}$. Then \[ \lim_{v \to 1} (1 - v) \frac{1 + r}{r} = 1. \]"
    assert audit(text).entries[-1].status == "proved"


def test_the_proviso_for_a_real_power_is_a_positive_base(audit):
    entry = audit(r"Let $Y = K^a L^{1 - a}$. Then \[ Y / L = K^a L^{-a}. \]").entries[-1]
    assert entry.status == "proved"
    assert "K > 0" in entry.provided


def test_a_letter_that_may_move_with_the_variable_is_a_proviso(audit):
    entry = audit(r"Suppose that $n p = m$. Then \[ \lim_{n \to \infty} \frac{p}{p + 1/n} = 1. \]").entries[
        -1
    ]
    assert r"p \text{ is held fixed}" in entry.provided


@pytest.mark.parametrize(
    ("step", "diverges", "converges"),
    [
        (r"\int_0^\infty e^{(g - r) t} dt = \frac{1}{r - g}", "0 < r < g", "0 < g < r"),
        (r"\sum_{t=0}^\infty R^t = \frac{1}{1 - R}", "R > 1", "R > 0"),
    ],
)
def test_convergence_is_not_assumed_against_the_stated_ranges(audit, step, diverges, converges):
    assert audit(rf"Let ${diverges}$. Then \[ {step}. \]").entries[-1].status in ("vacuous", "unknown")
    assert audit(rf"Let ${converges}$. Then \[ {step}. \]").entries[-1].status == "proved"


def test_no_proviso_contradicts_the_words(audit):
    text = r"The slope $b$ is negative. Hence \[ \sqrt{b^2} = %s. \]"
    assert audit(text % "b").entries[-1].status != "proved"
    assert audit(text % "-b").entries[-1].status == "proved"
    assert audit(text.replace("The slope", "The effect on") % "-b").entries[-1].status != "proved"
    prices = r"Let $p$ be the price and $q$ the quantity. We have \[ (p + q)^2 = p + q. \]"
    assert audit(prices).entries[-1].status == "unknown"


def test_one_side_has_one_reading_along_a_chain(audit):
    entries = audit(r"Hence \[ \frac{N}{2} = 1/2N = \frac{1}{2N}. \]").entries
    assert [entry.status for entry in entries] == ["proved", "unknown"]


def test_a_term_that_vanishes_does_not_stop_the_search_for_a_repair(audit):
    text = r"""Let $Y = K^a L$ and $w = Y / L$. Profit is $M = Y - w L$.
    So \[ \frac{\partial M}{\partial L} = K^a - w. \]"""
    assert "could not handle" not in audit(text).entries[-1].reason
