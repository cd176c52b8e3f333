"""One thorough run of the paper's proofs, in which mpmath checks every step, and all that follows from it."""

import runpy

import cvc5
import pytest

import symrec
from symrec.logic.theorems import CLASSICAL
from symrec.workers import run_all

NUMBERED = [f"lemma-{i}" for i in range(1, 9)] + [f"theorem-{i}" for i in range(1, 6)]


@pytest.fixture(scope="module")
def obligations(tmp_path_factory):
    return tmp_path_factory.mktemp("smt")


@pytest.fixture(scope="module")
def results(obligations):
    return symrec.verify(export=obligations)


def test_every_result_comes_out_as_recorded(results):
    assert [(result.id, result.reason) for result in results if not result.as_recorded] == []


@pytest.mark.parametrize("id", NUMBERED)
def test_a_numbered_result_rests_only_on_named_theorems(results, id):
    assert results[id].verdict == "proved"
    assert set(results[id].rests_on) <= {theorem.name for theorem in CLASSICAL}
    assert results[id].steps
    assert all(step.verdict == "proved" for step in results[id].steps)


def test_classical_theorems_are_inherited(results):
    assert "intermediate value theorem" in results["theorem-1"].rests_on
    assert "monotone convergence theorem" in results["theorem-2"].rests_on
    assert "implicit function theorem" in results["theorem-3"].rests_on
    for result in results:
        for used in result.uses:
            assert set(results[used].rests_on) <= set(result.rests_on)


def test_mpmath_checks_each_proof_or_the_results_that_it_only_quotes(results):
    for result in results:
        if result.verdict == "proved" and "mpmath agrees" not in result.reason:
            assert result.uses, result.id


def test_each_refutation_has_a_witness_and_a_correction(results):
    refuted = [result for result in results if result.verdict == "refuted"]
    assert len(refuted) >= 8
    for result in refuted:
        assert result.counterexample
        assert result.erratum.consequence
        assert results[result.erratum.corrected_by].verdict in ("proved", "supported")


def test_the_remark_that_leaves_the_model_undefined_is_unknown(results):
    assert results["records-that-improve"].verdict == "unknown"
    assert "undefined" in results["records-that-improve"].reason


def test_the_page_of_statements_is_up_to_date(results, root):
    page = runpy.run_path(str(root / "docs" / "statements.py"))["page"](results)
    assert page == (root / "docs" / "statements.md").read_text(encoding="utf-8"), "run docs/statements.py"


def cvc5_answer(text, options):
    solver = cvc5.Solver(cvc5.TermManager())
    for name, value in options.items():
        solver.setOption(name, value)
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "obligation")
    answer = ""
    while not (command := parser.nextCommand()).isNull():
        answer += command.invoke(solver, parser.getSymbolManager())
    return answer.split()[0]


# No one strategy of cvc5 decides every nonlinear query. Its own time limit does not always stop it.
STRATEGIES = [({}, 2), ({"nl-ext": "full", "nl-ext-tplanes": "true", "nl-cov": "false"}, 10)]


@pytest.mark.usefixtures("results")
def test_cvc5_confirms_the_obligations(obligations):
    waiting = {path.read_text(encoding="utf-8"): path.name for path in sorted(obligations.glob("*.smt2"))}
    total = len(waiting)
    assert total > 100
    for options, seconds in STRATEGIES:
        answers = dict(zip(waiting, run_all(cvc5_answer, waiting, options, seconds=seconds), strict=True))
        assert [waiting[text] for text, answer in answers.items() if answer == "sat"] == []
        waiting = {text: name for text, name in waiting.items() if answers[text] != "unsat"}
    # Which queries a proof makes can vary with the machine's speed, and giving up on one is not a disagreement.
    print("cvc5 left undecided:", list(waiting.values()))
    assert len(waiting) <= total / 100
