import pytest

from symrec.outcomes import Audit, Verification
from symrec.report.graph import lay_out
from symrec.report.html import audit_html, verification_html
from symrec.report.mathml import mathml, with_changes_marked


def visible_rows(page):
    return page.locator("#all .row:visible").count()


def test_the_page_opens_with_the_conclusion_and_the_worst_finding(show, audit):
    page = show(audit_html(audit))
    assert page.inner_text(".headline") == "3 findings: 1 refuted, 2 suspect."
    assert page.locator("#findings .position").all_inner_texts() == [
        "paper.tex:12",
        "paper.tex:7",
        "paper.tex:5",
    ]
    first = page.inner_text("#finding-1")
    assert all(part in first for part in ("Proof of Lemma 1, equation (2)", "49", "25", "Repair"))
    assert all(
        part in page.inner_text("#unchecked") for part in ("intro is missing", "line 15", "Out of time")
    )
    assert "wrong on purpose" in page.inner_text("#assumed")


def test_fractions_are_typeset(show, audit):
    page = show(audit_html(audit))
    top, bottom = (
        page.locator("#finding-2 mfrac").first.locator("> *").nth(at).bounding_box() for at in (0, 1)
    )
    assert top["y"] + top["height"] <= bottom["y"]


def test_filters_and_rows_work_by_keyboard(show, audit):
    page = show(audit_html(audit))
    assert visible_rows(page) == len(audit.entries)
    page.focus("#show-all")
    page.keyboard.press("ArrowRight")
    assert visible_rows(page) == 1
    page.keyboard.press("ArrowRight")
    assert visible_rows(page) == 2
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert page.locator("#all .row.suspect[open]").count() == 1


@pytest.mark.parametrize("width", [320, 800])
def test_nothing_is_wider_than_the_screen(show, audit, verification, width):
    for html in (audit_html(audit), verification_html(verification)):
        page = show(html, viewport={"width": width, "height": 600})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_print_is_dark_on_light_whatever_the_screen(show, audit):
    page = show(audit_html(audit), color_scheme="dark")
    background = "getComputedStyle(document.body).backgroundColor"
    assert page.evaluate(background) != "rgb(255, 255, 255)"
    page.emulate_media(media="print")
    assert page.evaluate(background) == "rgb(255, 255, 255)"
    assert not page.is_visible(".filters")


def test_a_manuscripts_text_stays_text(show, hostile):
    for html in (audit_html(hostile[0]), verification_html(hostile[1])):
        page = show(html)
        assert page.locator("script, img, [onerror], [src], body [href]:not([href^='#'])").count() == 0
        assert "<script>" in page.text_content("body")
        assert "\x1b" not in html
        assert "\u202e" not in html


def test_the_graph_links_to_the_results(show, verification):
    page = show(verification_html(verification))
    page.click("#graph a:has-text('theorem-1')")
    assert "Title of theorem-1" in page.inner_text(".row:has(:target)")


def test_a_long_verification_is_folded_and_a_link_opens_its_result(show, long_verification):
    page = show(verification_html(long_verification))
    assert "As corrected: see misprint" in page.inner_text("#numbered")
    assert page.locator("#all .details:visible").count() == 0
    page.check("#show-refuted")
    page.click("#numbered a:text('theorem-1')")
    opened = page.locator("#all .details:visible")
    assert opened.locator("dt").all_inner_texts() == ["Given", "Claim", "Uses"]
    assert opened.locator("a").inner_text() == "left-14"


def test_a_large_graph_shows_one_theorem_at_a_time_by_keyboard(show, long_verification):
    page = show(verification_html(long_verification))
    page.focus("#under-1")
    for expected in ({"left", "theorem"}, {"right", "theorem"}, {"left", "right", "theorem"}):
        labels = page.locator("#graph text:visible").all_text_contents()
        assert {label.split("-")[0] for label in labels} == expected
        page.keyboard.press("ArrowRight")


def test_arrows_run_left_to_right_and_implied_ones_are_left_out(verification):
    graph = lay_out(verification.results)
    arrows = {(edge.premise, edge.conclusion) for edge in graph.edges}
    assert arrows == {("lemma-1", "lemma-2"), ("lemma-2", "theorem-1"), ("lemma-3", "theorem-1")}
    nodes = {node.result.id: node for node in graph.nodes}
    assert all(nodes[left].x + nodes[left].width < nodes[right].x for left, right in arrows)


def test_a_repair_marks_what_it_changes(show, audit):
    assert show(audit_html(audit)).locator("#finding-2 .repair .changed").all_text_contents() == ["\u2212"]


def test_a_repair_may_be_an_edit_of_the_formula_as_printed():
    repair, *originals = map(mathml, ("x < a/(1 + a)", "x > a/(1 + a)", r"x > \frac{a}{1 + a}"))
    for order in (originals, originals[::-1]):
        assert with_changes_marked(repair, *order).count("changed") == 1


def test_terms_that_only_moved_are_not_marked():
    terms = [f"{letter}^2 y" for letter in "abcdefghij"]
    before, after = (mathml(" + ".join(order)) for order in (terms, terms[3:] + terms[:3]))
    assert with_changes_marked(after, before) == after


def test_an_empty_report_says_that_nothing_was_checked():
    assert "Nothing was checked" in audit_html(Audit("p.tex", ()))
    assert "Nothing was checked" in verification_html(Verification(()))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"{a \over b}", "<mfrac>"),
        (r"\sup_{\substack{x \\ y > 0}} x", "</mtr><mtr>"),
        (r"a &= b \\ &= c", "<mo>=</mo><mi>c</mi>"),
        (r"\text{a<b}", "<mtext>a&lt;b</mtext>"),
        (r"\frac{a}{b", r"<code>\frac{a}{b</code>"),
    ],
)
def test_mathml(source, expected):
    assert expected in mathml(source)
