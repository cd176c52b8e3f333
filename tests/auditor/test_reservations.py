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
