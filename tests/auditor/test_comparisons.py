"""Slips that show only against other places in the manuscript, or against a formula's own pattern."""

import pytest


def found(result):
    return [(finding.line, finding.repair) for finding in result.findings]


def lines(result):
    return [finding.line for finding in result.findings]


REFRAIN = "".join(f"Rule {n} holds if ${x} < a / (1 + a)$.\n" for n, x in enumerate("wxyz"))


def test_a_phrase_one_slip_from_a_refrain(audit):
    assert found(audit(REFRAIN + "The cap is $v < a / (1 - a)$.")) == [(5, "v < a / (1 + a)")]
    assert not audit(REFRAIN + r"The cap is $v < \frac{a}{a + 1}$.").findings


def test_a_phrase_that_is_printed_twice_is_meant(audit):
    assert not audit(REFRAIN + "The cap is $v < a / (1 - a)$, and then $u < a / (1 - a)$.").findings


def passage(letter="s", rate="1 - d"):
    opening = (
        "In each period a share of the machines wears out and is replaced from savings, so the stock moves by"
    )
    return f"{opening} $k_{{t+1}} = ({rate}) k_t + {letter} y_t$, as is usual.\n"


def filler(count):
    return "".join(f"Put $z_{{{n}}} = 0$. " for n in range(count)) + "\n"


def test_two_copies_of_a_passage_must_agree(audit):
    assert lines(audit(passage() + filler(12) + passage(rate="1 + d"))) == [3]


def test_a_copy_in_a_notation_of_its_own_is_no_slip(audit):
    assert not audit(passage() + filler(40) + passage(letter=r"\sigma")).findings


def test_a_catalogue_gives_one_name_many_formulas(audit):
    laws = ["a + b", "a b c", r"\frac{c (a + k/b)}{a + b + c}", r"\frac{c (a - k/b)}{a + b + c}"]
    text = "".join(rf"\section{{Law}} The mean is \[ m = {law} . \]" + "\n" for law in laws)
    assert not audit(text + r"Thus $m (a + b + c) = c (a - k/b)$.").findings


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("Suppose $0 > x < 1$.", "Suppose $0 < x < 1$."),
        (r"\[ y_k = a k \text{ for } 0 > k < n \]", r"\[ y_k = a k \text{ for } 0 < k < n \]"),
        (
            r"\[ f = \begin{cases} 1 & \text{if } a < b \\ 0 & \text{if } a < b \end{cases} \]",
            r"\[ f = \begin{cases} 1 & \text{if } a < b \\ 0 & \text{if } a > b \end{cases} \]",
        ),
        (
            "It tends to $1$ when $a < b$, and to $0$ when $a < b$.",
            "It tends to $1$ when $a < b$, and to $0$ when $a > b$.",
        ),
        (r"\[ \frac{d^3 w}{dp^2} = s \]", r"\[ \frac{d^2 w}{dp^2} = s \]"),
    ],
)
def test_a_formula_that_cannot_be_meant(audit, wrong, right):
    assert lines(audit(wrong)) == [1]
    assert not audit(right).findings


@pytest.mark.parametrize(("sign", "expected"), [(">", [2]), ("<", [])])
def test_the_prose_must_agree_with_a_formula_by_cases(audit, sign, expected):
    cases = r"\[ s = \begin{cases} a / b & \text{if } c < a \\ 0 & \text{if } c > a \end{cases} \]"
    assert lines(audit(f"{cases}\nRecall that $s = a / b$ when $c {sign} a$.")) == expected


LISTS = r"Let $(x_1^t, \dots, x_n^t) \geq (y_1^t, \dots, y_n^t)$ and $(z_1^t, \dots, z_n^t) \geq 0$." + "\n"


def test_the_ends_of_a_list_must_match(audit):
    (finding,) = audit(LISTS + r"Take $(w_1^t, \dots, w_n^{t+1}) \geq 0$.").findings
    assert (finding.line, "t + 1" in finding.repair) == (2, False)


def test_lists_that_are_compared_must_be_equally_long(audit):
    assert lines(audit(LISTS + r"Take $(w_2^t, \dots, w_n^t) \geq (x_1^t, \dots, x_n^t)$.")) == [2]
    assert not audit(LISTS + r"Take $(w_2^t, \dots, w_n^t) \geq (x_2^t, \dots, x_n^t)$.").findings


@pytest.mark.parametrize(("last", "expected"), [("z", []), ("y", [1])])
def test_a_jacobian_has_one_variable_to_a_column(audit, last, expected):
    rows = [
        " & ".join(rf"\frac{{\partial {f}}}{{\partial {x}}}" for x in xs)
        for f, xs in zip("fgh", ["xyz", "xyz", "xy" + last], strict=True)
    ]
    assert lines(audit(r"\[ J = \begin{pmatrix}" + r" \\ ".join(rows) + r"\end{pmatrix} \]")) == expected


def test_a_term_that_cancels_itself(audit):
    text = "Let $a = p (V_0 - V_1)$ and $b = (V_0 - V_1) / q$.\nLet $c = r^2 (V_1 - V_1)$."
    (finding,) = audit(text).findings
    assert (finding.line, "V_0 - V_1" in finding.repair) == (2, True)


def steady_state(first="0.6823", again="0.6823"):
    """The real root of x^3 + x - 1 is 0.68232..."""
    return (
        "A steady state solves $x^3 + a x = b - c$.\n\\section{Example}\n"
        f"For $a = 1$, $b = 3$ and $c = 2$ the steady-state share is $x \\approx {first}$.\n"
        f"It soon returns to the steady-state value of $\\approx {again}$."
    )


def test_a_printed_number_is_checked_against_the_equation_that_it_solves(audit):
    result = audit(steady_state())
    assert [str(entry.status) for entry in result.entries[-2:]] == ["supported", "supported"]
    assert found(audit(steady_state(first="0.6523"))) == [(3, r"x \approx 0.6823")]
    assert lines(audit(steady_state(again="0.6523"))) == [4]


def test_a_number_that_solves_nothing_is_no_finding(audit):
    assert not audit(steady_state(first="0.1479", again="0.9")).findings
