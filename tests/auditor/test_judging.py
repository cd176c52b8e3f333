"""What counts as a proof, and what as evidence of a slip."""

import pytest


def statuses(result):
    return [str(entry.status) for entry in result.entries]


def test_a_closed_computation_is_refuted_with_both_sides(audit):
    (entry,) = audit(r"We have $17 \times 3 = 41$.").entries
    assert (entry.status, entry.sides) == ("refuted", ("51", "41"))


@pytest.mark.parametrize(
    ("printed", "status"),
    [("0.667", "proved"), ("0.666", "proved"), ("0.7", "proved"), ("0.668", "refuted"), ("0.665", "refuted")],
)
def test_a_decimal_may_be_rounded_or_truncated(audit, printed, status):
    assert statuses(audit(rf"Thus $2/3 \approx {printed}$.")) == [status]


def test_rounded_inputs_excuse_the_last_digit_but_exact_ones_do_not(audit):
    assert statuses(audit(r"Thus $0.333/0.143 = 2.333$.")) == ["supported"]
    assert statuses(audit(r"Thus $1000 (1.05)^{10} = 1682.89$.")) == ["refuted"]


def test_a_whole_number_may_be_rounded_unless_it_is_small(audit):
    steps = ["100 (1.03)^{24} = 203", "100 (1.03)^{24} = 205", "7/2 = 4", r"12 \times 12 = 143"]
    assert [statuses(audit(f"Thus ${step}$."))[0] for step in steps] == ["supported", *["refuted"] * 3]


def test_a_proof_names_what_it_rests_on(audit):
    entry = audit("Let $y = 2 x + 1$.\nLet $z = x^3$.\nThen $y^2 - 1 = 4 x (x + 1)$.").entries[-1]
    assert entry.status == "proved"
    assert [ground.partition(":")[0] for ground in entry.rests_on] == ["line 1"]


def test_a_sign_that_the_text_does_not_give_is_a_proviso(audit):
    (entry,) = audit(r"Thus $\sqrt{x^2} = x$.").entries
    assert (entry.status, entry.provided) == ("proved", ("x > 0",))


def test_an_unstated_complement_is_a_proviso(audit):
    (entry,) = audit(r"Thus $p^2 + 2 p q + q^2 + p = 1 + p$.").entries
    assert entry.status == "proved"
    assert entry.provided == ("q = 1 - p",)


def test_a_formula_is_not_proved_by_printing_it_twice(audit):
    result = audit("We find $E = m c^2 + k x$.\n\nHence $E = m c^2 + k x$.")
    assert "proved" not in statuses(result)


def test_one_root_of_two_is_neither_proved_nor_accused(audit):
    assert statuses(audit("Suppose $x^2 - 5 x + 6 = 0$. Then $x = 2$."))[-1] == "supported"


def test_an_identity_has_no_roots_to_offer(audit):
    result = audit("We have $x^2 - 1 = (x - 1)(x + 1)$, so $x = 7$ or $x = 9$.")
    assert statuses(result)[0] == "proved"
    assert "proved" not in statuses(result)[1:]


def test_a_closed_form_needs_the_right_start(audit):
    text = "Let $a_0 = 3$ and $a_{n+1} = 2 a_n + 1$.\nIt follows that $a_n = %s$."
    entry = audit(text % r"4 \cdot 2^n - 1").entries[-1]
    assert entry.status == "proved"
    assert "induction" in entry.rests_on
    assert audit(text % r"5 \cdot 2^n - 1").entries[-1].status == "suspect"


def test_a_wrong_definition_takes_the_blame_for_the_steps_that_use_it(audit):
    result = audit(
        "Define $g(x) = x^3 + 2 x + 1$.\n"
        "Then $g(a) + g(b) = (a + b)(a^2 - a b + b^2 - 2) + 2$.\n"
        "Hence $g(2 c) - 2 g(c) + g(c)^2 = 6 c^3 - 1 + (c^3 - 2 c + 1)^2$.\n"
    )
    (finding,) = result.findings
    assert finding.line == 1
    assert "- 2 x" in finding.repair


def test_a_formula_that_is_recalled_wrongly_is_found(audit):
    result = audit("Let $W = a x + b (1 - x)^2$.\n\nMuch else.\n\nRecall that $W = a x - b (1 - x)^2$.")
    assert [finding.line for finding in result.findings] == [5]


def test_an_expansion_is_not_proved_by_putting_in_its_centre(audit):
    text = r"Close to the point where $x = 0$, we have $\ln(1 + x) \approx x - x^2/%d$."
    assert statuses(audit(text % 2))[-1] == "proved"
    assert statuses(audit(text % 3))[-1] == "suspect"


def test_a_step_that_carries_a_slip_forward_is_not_accused(audit):
    result = audit("Let $y = (a + b)^2$.\nThen $y = a^2 - 2 a b + b^2$.\nHence $y - b^2 = a (a - 2 b)$.")
    assert [finding.line for finding in result.findings] == [2]


def test_a_row_with_two_slips_is_suspect_without_a_repair(audit):
    rows = r"S &= (x + y)^3 - x^3 \\" + "\n" + r"&= 5 x^2 y + 7 x y^2 + y^3"
    (finding,) = audit(rf"Expanding, \begin{{align}} {rows} \end{{align}}").findings
    assert (finding.status, finding.repair, finding.end_line) == ("suspect", None, 2)
    assert finding.counterexample


def test_a_repair_is_the_source_with_one_edit(audit):
    (finding,) = audit("Thus $(b + a)(b - a) = b^2 + a^2$.").findings
    assert finding.repair.replace(" ", "") == "(b+a)(b-a)=b^2-a^2"


def test_a_slip_is_not_hidden_by_a_premise_that_makes_both_sides_vanish(audit):
    result = audit("Suppose that $a x - b = 0$. Note that $(a x - b)(y + 1) = (a x - b)(y^2 + 3)$.")
    assert statuses(result)[-1] != "proved"


@pytest.mark.parametrize("words", ["which rearranges to", "that is to say when"])
def test_a_condition_is_not_blamed_for_its_wrong_rearrangement(audit, words):
    result = audit(
        "Let $0 < d < 1$ and $T > R > P$. Trust lasts if\n"
        "\\[ \\frac{R}{1 - d} \\ge T + \\frac{d P}{1 - d}, \\]\n"
        f"{words}\n\\[ d \\ge \\frac{{T - R}}{{T + P}}. \\]"
    )
    assert [finding.line for finding in result.findings] == [4]


def test_the_condition_for_a_steady_state_does_not_prove_itself(audit):
    result = audit(r"Stock obeys \[ \dot{k} = s k - m k^2. \] In the steady state, $\dot{k} = 0$.")
    assert statuses(result)[-1] == "condition"


def test_a_miscopied_input_is_within_the_finding(audit):
    rows = "R &= h S \\\\\n&= (0.4342)(0.464) \\\\\n&= 0.06"
    result = audit(f"Let $h = 0.1342$ and $S = 0.464$. Then\n\\begin{{align}} {rows} \\end{{align}}")
    (finding,) = result.findings
    assert finding.line <= 3 <= finding.end_line


def test_an_unclosed_bracket_is_suspect(audit):
    assert statuses(audit(r"Thus $y = 2 (x + (1 - x)^2$.")) == ["suspect"]
