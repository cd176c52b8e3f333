"""A rest point or an optimum is put back into its problem. Each right answer here was worked out from the problem."""

import pytest


def found(result):
    return [finding.line for finding in result.findings]


def statuses(result, line):
    return [str(entry.status) for entry in result.entries if entry.line == line]


PREDATION = r"""The densities obey
\[ \dot N = r N (1 - N / K) - a N P, \qquad \dot P = c a N P - m P. \]"""
COEXISTENCE = r"""They can coexist at
\[ N^* = \frac{m}{c a}, \qquad P^* = \frac{r}{a} \left(1 - \frac{m}{c a K}\right). \]"""

# The problem, its solution, and a slip in that solution.
SOLVED = {
    "a system of rates": (PREDATION, COEXISTENCE, ("1 - ", "1 + ")),
    "a rate per head": (
        r"Capital follows $\dot k / k = s k^{\alpha - 1} - \delta$.",
        r"It rests at $k^* = (s / \delta)^{1 / (1 - \alpha)}$.",
        (r"s / \delta", r"\delta / s"),
    ),
    "a recursion": (
        r"Inbreeding follows $F_{t+1} = \sigma (1 + F_t) / 2$.",
        r"It converges to $\hat F = \sigma / (2 - \sigma)$.",
        ("2 -", "2 +"),
    ),
    "a primed recursion": (
        r"After migration and loss, $p' = (1 - m - d) p + m u$.",
        r"The equilibrium is $\hat p = m u / (m + d)$.",
        ("m + d", "m - d"),
    ),
    "a change, with a complement": (
        r"Let $q = 1 - p$. Selection gives $\Delta q = p q (s p - t q)$.",
        r"This vanishes at $\hat q = s / (s + t)$.",
        ("= s /", "= t /"),
    ),
    "a plain name at rest": (
        r"Unemployment obeys $\dot u = s (1 - u) - f u$.",
        r"It settles at $u = s / (s + f)$.",
        ("= s /", "= f /"),
    ),
    "an objective in words": (
        r"The retailer maximizes $(p - w) (a - p)$.",
        r"It sets $p = (a + w) / 2$.",
        ("a + w", "a - w"),
    ),
    "an objective under max": (
        r"The maker solves \[ \max_w (w - c) \frac{a - w}{2} \]",
        r"which gives $w^* = (a + c) / 2$.",
        ("/ 2", "/ 4"),
    ),
    "a function with a peak": (
        r"Her fitness is $W(m) = (1 - (k / m)^a) / m$.",
        r"The best size is $m^* = k (1 + a)^{1 / a}$.",
        ("{1 / a}", "{a}"),
    ),
    "a gradient": (
        r"The gradient is $\frac{dG}{dx} = \frac{z}{x} - \frac{1}{\mu + x + \gamma}$.",
        r"It vanishes at $x^* = \frac{z (\mu + \gamma)}{1 - z}$.",
        (r"z (\mu + \gamma)", r"z \mu + \gamma"),
    ),
    "a value at the solution": (
        r"Demand is $q = a - b p$, and the firm maximizes $(p - c) (a - b p)$. It sets $p^* = (a + b c) / (2 b)$.",
        r"It sells $q^* = (a - b c) / 2$.",
        ("a - b c", "a + b c"),
    ),
}


@pytest.mark.parametrize("name", SOLVED)
def test_a_solution_is_borne_out_and_a_slip_in_it_is_found(audit, name):
    problem, solution, slip = SOLVED[name]
    line = f"{problem}\n{solution}".count("\n") + 1
    right = audit(f"{problem}\n{solution}")
    assert not found(right)
    assert set(statuses(right, line)) <= {"supported", "proved"} and statuses(right, line)
    assert found(audit(f"{problem}\n{solution.replace(*slip)}")) == [line]


def test_the_repair_is_the_solution(audit):
    (finding,) = audit(PREDATION + "\n" + COEXISTENCE.replace("1 - ", "1 + ")).findings
    assert r"1 - \frac{m}{c a K}" in finding.repair
    assert "line 2" in finding.reason


def test_a_slip_in_the_dynamics_is_found_if_no_edit_to_the_solution_would_do(audit):
    assert found(audit(PREDATION.replace("c a N P", "c a N^2 P") + "\n" + COEXISTENCE)) == [2]


def test_a_solution_that_is_borne_out_shows_a_slip_in_the_condition_before_it(audit):
    text = r"""The firm maximizes $(a - b q - c) q$.
        The first-order condition is $a - 2 b q + c = 0$.
        Hence $q^* = (a - c) / (2 b)$."""
    assert found(audit(text)) == [2]


def test_a_lemma_is_put_back_into_the_conditions_of_its_proof(audit):
    """2 x - y = t + c and 2 y - x = t + d have x = t + (2 c + d) / 3."""
    text = r"""\begin{lemma} Prices are
        $x^* = t + (2 c + d) / 3$ and $y^* = t + (c + 2 d) / 3$. \end{lemma}
        \begin{proof} We need \begin{align}
        \frac{\partial u}{\partial x} &= t + y - 2 x + c = 0, \\
        \frac{\partial v}{\partial y} &= t + x - 2 y + d = 0. \end{align} \end{proof}"""
    assert statuses(audit(text), 2) == ["supported", "supported"]
    assert found(audit(text.replace("(c + 2 d)", "(c - 2 d)"))) == [2]


MONOPOLY = r"The firm maximizes $(a - b q - c) q$"


@pytest.mark.parametrize(
    "text",
    [
        MONOPOLY + r", and makes $q^m = (a - c) / (2 b)$. Each of two rivals makes $q^d = (a - c) / (3 b)$.",
        MONOPOLY + r". If instead it had a rival, it would make $q^* = (a - c) / (3 b)$.",
        MONOPOLY + r" subject to a price cap at cost, and makes $q^* = (a - c) / b$.",
        r"Profit is $\pi(q) = (a - b q - c) q$. Entry drives output to $q^* = (a - c) / b$.",
        r"A firm maximizes $(a - x - y) x$. Its rival copies it, and $x^* = a / 3$.",
        r"Infection follows $\dot I = \beta (1 - I) I - \gamma I$. Vaccination leaves $I^* = v - \gamma / \beta$.",
        r"Sites fill as $\dot p = c p (1 - p) - e p$. Suppose that half are lost. Then $p^* = 1 / 2 - e / c$.",
    ],
)
def test_the_solution_of_another_problem_is_not_accused(audit, text):
    assert not found(audit(text))


@pytest.mark.parametrize(
    "text",
    [
        r"Profit is $\pi = c q / (s - 1) - F$. Free entry gives $q = (s - 1) F / c$.",
        r"The optimum is $q^* = (a - c) / (b + d)$. A monopolist makes $q^m = (a - c - t) / (2 b)$,"
        r" whence $t = a - c - 2 b q^*$.",
        r"The gap obeys $x = y - v / (s + k)$, where $y$ is its forecast. If the shock is i.i.d.\ then it has"
        r" $x = -v / (s + k)$.",
        r"Output is $q = K^{1/4} L^{1/4}$. In the short run capital is stuck at $\bar K$, so $L = q^4 / \bar K$.",
        r"Growth is $\mu(S) = m S / (K + S)$. If the substrate inhibits it, $\mu(S) = m S / (K + S + S^2 / J)$,"
        r" and growth is fastest at $S = \sqrt{K J}$.",
        r"Prey settle at $R = m / (a e)$. As an example, $a = 1$, $e = 0.6$ and $m = 0.3$ give $R = 0.5$.",
        r"The replies are $p = (t + r + c) / 2$ and $r = (t + p + c) / 2$."
        "\n\n"
        r"If instead one firm leads, it sets $p = c + 3 t / 2$. The other undercuts with $r = c + 5 t / 4$.",
    ],
)
def test_a_formula_under_a_condition_in_words_is_not_accused(audit, text):
    assert not found(audit(text))


def test_a_value_is_computed_once_its_sentence_gives_all_the_inputs(audit):
    """4 * 5 * 95 / 100 = 19."""
    text = "The size is $E = 4 M F / (M + F)$.\nA colony with $M = 5$ and $F = 95$ has $E = %d$."
    assert statuses(audit(text % 19), 2) == ["condition", "condition", "proved"]
    assert found(audit(text % 29)) == [2]


@pytest.mark.parametrize(
    ("printed", "wrong"), [(464, False), (460, False), (465, False), (500, False), (446, True)]
)
def test_a_whole_number_is_wrong_only_if_no_rounding_gives_it(audit, printed, wrong):
    """The quotient is 464.09."""
    assert bool(found(audit(rf"Thus $\ln(9801) / \ln(1.02) \approx {printed}$."))) == wrong


def test_a_derivative_may_be_taken_by_a_member_of_a_family(audit):
    text = r"""Each player $i$ has a discount factor $d_i$, and $\sum_{i=1}^{2} d_i < 2$.
        The share is $x = (1 - d_2) / (1 - d_1 d_2)$. So
        \[ \frac{\partial x}{\partial d_2} = -\frac{1 - d_1}{(1 - d_1 d_2)^2}. \]"""
    assert statuses(audit(text), 3) == ["proved"]
    assert found(audit(text.replace("{1 - d_1}", "{1 + d_1}"))) == [3]


def test_a_prime_is_the_slope_at_a_point_even_if_the_formula_has_that_letter(audit):
    """f(K) = K for every K, but the slope of f is (1 - r N / K) f(N) / N."""
    text = "Let $f(N) = N \\exp[r (1 - N / K)]$.\nThen $f'(K) = %s$."
    assert statuses(audit(text % "1 - r"), 2) == ["proved"]
    assert statuses(audit(text % "1"), 2) != ["proved"]


def test_a_wrong_exponent_is_not_excused_by_a_sum_that_might_be_one(audit):
    text = "Let $S(z) = b k / (k + z)^2 - c$.\nThen $S'(z) = -2 b k / (k + z)^2$."
    assert found(audit(text)) == [2]


@pytest.mark.parametrize("price", ["p", "p_1"])
def test_a_first_order_condition_is_not_proved_by_reading_profit_as_a_constant(audit, price):
    text = r"Firm $i$ sets $p_i$, and $\sum_{i=1}^2 p_i > 0$. Profit $\pi$ depends on prices." + "\n"
    assert statuses(audit(text + rf"Thus $\frac{{\partial \pi}}{{\partial {price}}} = 0$."), 2) == ["unknown"]


def test_what_follows_a_substitution_is_a_conclusion(audit):
    """a - b p = e p."""
    text = "Demand is $M = a - b p$ and supply is $X = e p$. Setting $M = X$,\n\\[ p = \\frac{a}{b - e}. \\]"
    assert found(audit(text)) == [2]
