"""Claims of known truth, as a user would type them."""

import json

import pytest


def scores(path, step=1):
    from claims import by_symrec, score

    cases = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()][::step]
    return [(score(by_symrec(case), case["expect"]), case["claim"]) for case in cases]


@pytest.mark.parametrize(("name", "count"), [("claims", 53), ("economics", 8)])
def test_every_shared_case_comes_out_right(shared, benchmarks, name, count):
    results = scores(shared / "cases" / f"{name}.jsonl")
    assert len(results) == count
    assert [result for result in results if result[0] != "right"] == []


def test_a_sample_of_our_own_claims(benchmarks):
    results = scores(benchmarks / "claims.jsonl", step=37)
    assert [claim for outcome, claim in results if outcome == "wrong"] == []
    assert sum(outcome == "right" for outcome, _ in results) >= 0.85 * len(results)


def test_the_score_counts_a_wrong_verdict(benchmarks):
    from claims import score

    assert score("proved", "false") == score("refuted", "true") == score("vacuous", "true") == "wrong"
    assert score("supported", "open") == "wrong"
    assert score("supported", "true") == "undecided"
