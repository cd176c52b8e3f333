"""Results against their later derivations, and inequalities against the earlier ones that they come from."""

import pytest


def found(result):
    return [finding.line for finding in result.findings]


def status_at(result, line):
    return [str(entry.status) for entry in result.entries if entry.line == line][-1]


def lemma(stated="(a - c) / (2 b)", shown="(a - c) / (2 b)", extra=""):
    """The maximiser of (a - b q - c) q is (a - c) / (2 b)."""
    return "\n".join(
        [
            r"Let $b > 0$. \begin{lemma}",
            f"The monopolist's output is $q = {stated}$.",
            extra + r"\end{lemma}",
            r"\begin{proof} The first-order condition is $a - 2 b q - c = 0$.",
            rf"Hence $q = {shown}$. \end{{proof}}",
        ]
    )


def test_a_lemma_is_proved_by_its_proof(audit):
    result = audit(lemma(stated=r"\frac{a}{2 b} - \frac{c}{2 b}"))
    assert (status_at(result, 2), found(result)) == ("proved", [])


def test_a_slip_in_a_lemma_or_in_its_proof_is_found_where_it_stands(audit):
    assert found(audit(lemma(stated="(a + c) / (2 b)"))) == [2]
    assert found(audit(lemma(shown="(a + c) / (2 b)"))) == [5]


def test_a_lemma_is_not_proved_by_a_line_that_only_repeats_it(audit):
    result = audit(lemma(stated="(a - c)^3 / b", shown="(a - c)^3 / b"))
    assert "proved" not in (status_at(result, 2), status_at(result, 5))


def test_a_case_that_the_proof_leaves_to_the_reader_is_not_accused(audit):
    assert not found(audit(lemma(extra="With a subsidy it is $q = (a + c) / (2 b)$.")))


def constraint(stated=r"\delta > \frac{t - r}{t - p}"):
    """r / (1 - d) > t + d p / (1 - d) is r > t - d (t - p)."""
    return "\n".join(
        [
            r"Assume $t > r > p$ and $0 < \delta < 1$. Cooperation lasts if and only if",
            rf"\begin{{equation}} {stated} \label{{patient}} \end{{equation}}",
            r"\section{Proof} A player conforms when",
            r"\[ \frac{r}{1 - \delta} > t + \frac{\delta p}{1 - \delta}. \]",
            r"Collecting terms gives (\ref{patient}).",
        ]
    )


def test_an_equation_is_checked_where_the_text_derives_it(audit):
    assert status_at(audit(constraint()), 2) == "proved"
    assert found(audit(constraint(r"\delta > \frac{t + r}{t - p}"))) == [2]


def two_bounds(sign="<", term="- c"):
    """w = x + 2 y, with x <= m and y < x - c, gives w < m + 2 (m - c)."""
    return "\n".join(
        [
            "The total is $w = x + 2 y$. We know that $x \\leq m$ and $y < x - c$.",
            f"Therefore \\[ w {sign} m + 2 (m {term}) . \\]",
        ]
    )


def test_a_bound_that_combines_two_is_proved_and_its_slips_are_found(audit):
    assert status_at(audit(two_bounds()), 2) == "proved"
    assert found(audit(two_bounds(sign=">"))) == [2]


@pytest.mark.parametrize(("sign", "lines"), [(">", []), ("<", [3])])
def test_a_side_that_is_worked_out_is_put_into_the_inequality(audit, sign, lines):
    result = audit(
        "She works if $\\frac{\\beta (u - v) p}{1 - \\beta} > k$.\n"
        "Here \\[ \\frac{\\beta (u - v) p}{1 - \\beta} = \\frac{a s (1 - s)}{1 + a s} . \\]\n"
        f"Thus the constraint is \\[ \\frac{{a s (1 - s)}}{{1 + a s}} {sign} k . \\]"
    )
    assert found(result) == lines
    assert lines or status_at(result, 3) == "proved"


def test_a_divisor_of_unknown_sign_is_a_proviso(audit):
    entry = audit(r"Suppose $x (a - b + c) < a c$. Then $x < \frac{a c}{a - b + c}$.").entries[-1]
    assert (entry.status, entry.provided) == ("proved", ("a + c - b > 0",))


@pytest.mark.parametrize(("sign", "status"), [(r"\leq", "supported"), (r"\geq", "suspect")])
def test_the_limit_of_an_inequality_keeps_its_direction(audit, sign, status):
    text = rf"We know $\delta x < a / (2 + a)$. Letting $\delta \to 1$ gives $x {sign} a / (2 + a)$."
    assert audit(text).entries[-1].status == status


def test_what_a_paragraph_sets_out_to_show_proves_none_of_its_steps(audit):
    result = audit("We first show that $a x + b < c y + d$.\nClearly $a x - c y < d - b$.")
    assert "proved" not in (status_at(result, 1), status_at(result, 2))


def test_a_shorter_form_of_the_last_inequality_follows_from_it(audit):
    text = "We need \\[ \\frac{(a + b) (x - 1)^2 y}{(a + b) y} z \\geq k + 1 , \\]\n"
    text += "which simplifies to $(x - 1)^2 z %s k + 1$."
    assert status_at(audit(text % r"\geq"), 2) == "proved"
    assert found(audit(text % r"\leq")) == [2]


@pytest.mark.parametrize(
    "text",
    [
        # Rows with headings are alternatives.
        r"The weights are the following: \begin{align} \mathrm{A:} \quad w &= \frac{u^2 + v}{1 - h} \\"
        r"\mathrm{B:} \quad w &= \frac{u^2 + v}{(1 - h)^2} \end{align}",
        # A list of values is no equation.
        r"One design has $n = 20$ and $p = 4$. The ratios are $p/n = 1/20, 1/10, 1/5$.",
        # A derivative by a letter that the function lacks.
        r"Let $g(b) = \ln b_i - \ln b_k$. Then $\frac{\partial g(b)}{\partial b_j} = 0$.",
        # A value is no misprint of a formula.
        r"Take $n = 25$ trees. \section{Digits} This is solved with $n = \lfloor b \log_{10} a \rfloor$.",
    ],
)
def test_formulas_that_are_meant_to_differ_are_not_accused(audit, text):
    assert not audit(text).findings


def test_a_model_is_not_proved_from_another_that_agrees_only_where_a_parameter_is_zero(audit):
    result = audit(
        "\\section{A} Here $y = s k - n k$ and $r = s - n$.\n"
        "\\section{B} Now \\[ y / k = s - (n + g) , \\]\nso that $r = s - (n + 2 g)$."
    )
    assert status_at(result, 3) != "proved"


def test_a_formula_is_not_proved_at_the_one_point_where_both_sides_vanish(audit):
    assert (
        audit(r"Integrating from $S = 1$, $I = 0$ yields $I = 1 - S + 7 \ln S$.").entries[-1].status
        != "proved"
    )


def test_under_a_limit_a_name_keeps_its_formula(audit):
    """c = 1/(4 n) and d = 1/(2 n) give the ratio 1/2, though it tends to 1 for any constant d."""
    text = r"Let $c = \frac{1}{4 n}$ and $d = \frac{1}{2 n}$. Then $\lim_{n \to \infty} \frac{d - c}{d} = 1$."
    assert audit(text).entries[-1].status != "proved"


def test_the_branch_after_otherwise_is_a_proviso(audit):
    text = r"Let $f(x) = x^2$ for $x \leq 1$ and $f(x) = 2 x - 1$ otherwise. Then $f(x) + 1 = 2 x$."
    entry = audit(text).entries[-1]
    assert entry.status != "proved" or "x > 1" in entry.provided


def test_a_proof_does_not_rest_on_the_other_half_of_its_if_and_only_if(audit):
    result = audit(
        "\\begin{theorem} Collusion lasts if and only if $a + b \\geq 1$. \\end{theorem}\n"
        "\\begin{proof} Suppose that it lasts. Hence $1 - a \\leq b$. \\end{proof}"
    )
    assert status_at(result, 2) != "proved"


def test_a_sign_is_no_proviso_of_itself(audit):
    assert audit(r"Let $y = x^3$. Hence $\frac{dw}{dp} > 0$.").entries[-1].status != "proved"


def test_the_mean_of_an_absolute_value_is_not_the_mean(audit):
    assert audit(r"Thus $\mathbb{E}|X| = \mathbb{E}[X]$.").entries[-1].status != "proved"


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        # (0.24 / 0.06)^(1/2) = 2.
        (
            r"We find \[ y = \sqrt{s / (n + d)} . \] Take $s = 0.24$, $n = 0.01$ and $d = 0.05$. Then $y = @$.",
            "2",
            "3",
        ),
        # 1/(a (1 - a)) - 1/a = 1/(1 - a).
        (
            r"Let $n \in \mathbb{N}$, $a_{n+1} = a_n (1 - a_n)$, $b_n = 1/a_n$. Then $b_{n+1} - b_n = 1/(1 @ a_n)$.",
            "-",
            "+",
        ),
        (r"Let $H_{t+1} = (1 - \frac{1}{2N}) H_t$. Thus $H_t = H_0 (1 @ \frac{1}{2N})^t$.", "-", "+"),
        (
            r"Let \[ \dot x = x (1 - x) (v - c x) . \] Denote the right-hand side by $g(x)$. We find $g'(1) = c @ v$.",
            "-",
            "+",
        ),
        (r"Let $w(y) = b y^2 - c y$. It is a minimum if \[ \frac{d^2 w}{dy^2} = @ b > 0 . \]", "2", "3"),
        (r"Assume $0 < x < 1$. It is small, since $x - x^2 = x (1 - x) @ 0$.", ">", "<"),
        (r"Let $M(w) = w (a - w)$. The firm earns $M(a/2) = a^2 / @$.", "4", "2"),
        (r"Let $v = k (b - c) + p v$. Hence \[ (1 - p) v + r = @ (b - c) + r . \]", "k", ""),
        (r"Thus $(x + y)^2 - x^2 - y^2 + x z = 2 x y + x @$.", "z", "x"),
    ],
)
def test_a_step_is_proved_and_its_slip_is_found(audit, text, right, wrong):
    result = audit(text.replace("@", right))
    assert not result.findings
    assert "proved" in [entry.status for entry in result.entries]
    assert len(audit(text.replace("@", wrong)).findings) == 1


def test_a_special_case_is_no_misprint_of_the_general_formula(audit):
    text = (
        r"The mean is $f = \frac{V - C x^2}{2}$. The rest point is $x^* = V/C$. "
        r"There the mean is \[ f = \frac{V}{2} \left(1 - \frac{V}{C}\right) . \]"
    )
    assert not audit(text).findings
