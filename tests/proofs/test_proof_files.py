import json

import pytest

import symrec

SQUARE = 'square = theorem("square", "Squares", given=[x > 1], claim=x**2 > x)\n'


def test_the_example_on_another_subject(cli, root):
    run = cli("verify", root / "examples" / "fishery.py", "--json")
    results = {result["id"]: result for result in json.loads(run.stdout)["results"]}
    assert run.returncode == 0
    assert results["recovery"]["verdict"] == "proved"
    assert results["recovery"]["rests_on"] == ["induction"]
    assert all({"statement", "verdict", "method"} <= step.keys() for step in results["recovery"]["steps"])
    assert results["always-grows"]["counterexample"] == {"r": "2", "x": "3"}


def test_a_false_theorem_is_refuted_and_fails_the_run(cli, proof_file):
    run = cli("verify", proof_file('theorem("square", "Squares", claim=x**2 > 2*x - 1)'), "--json")
    (result,) = json.loads(run.stdout)["results"]
    assert (run.returncode, result["verdict"], result["counterexample"]) == (1, "refuted", {"x": "1"})
    assert "mine.py:5: " in cli("verify", run.args[-2]).stdout


def test_a_broken_proof_of_a_true_theorem_is_unknown_and_names_its_line(verified):
    result = verified("""
        @theorem("square", "Squares", given=[x > 1], claim=x**2 > x)
        def square(p):
            p.have(x > 2)
    """)["square"]
    assert result.verdict == "unknown"
    assert "line 8" in result.reason
    assert result.counterexample is None


def test_the_automatic_prover_tries_induction(verified):
    result = verified('theorem("doubling", "Doubling", given=[n >= 4], claim=2**n >= n**2)')["doubling"]
    assert result.verdict == "proved"
    assert result.statement.startswith(r"n \in \mathbb{Z}")


def test_a_claim_must_be_defined(verified):
    result = verified('theorem("inverse", "Inverse", claim=1/x**2 > 0)')["inverse"]
    assert result.verdict == "unknown"
    assert r"x \neq 0" in result.reason


def test_contradictory_assumptions_are_vacuous(verified):
    results = verified('theorem("empty", "Empty", given=[x > 1, x**3 < 1], claim=y > 0)')
    assert results["empty"].verdict == "vacuous"
    assert not results.ok


def test_a_limit_along_no_path_is_vacuous(verified):
    results = verified('theorem("far", "Far", claim=Approach((x,), (0,), x > 2).tends(x, 5))')
    assert results["far"].verdict == "vacuous"


def test_a_divergent_series_is_not_a_number(verified):
    results = verified("""
        harmonic = Sum(1/k, (k, 1, oo))
        @theorem("bounded", "Bounded", claim=Exists(x, harmonic <= x))
        def bounded(p):
            p.exhibit(bounded.claim, {x: harmonic})
    """)
    assert results["bounded"].verdict == "unknown"


def test_a_false_assumed_step_is_found_out(verified):
    results = verified("""
        @theorem("square", "Squares", claim=x**2 > 5*x, expect="conditional")
        def square(p):
            p.admit(square.claim, "clearly")
    """)
    assert results["square"].verdict == "refuted"


def test_conditional_results_name_the_assumed_step(verified):
    results = verified("""
        @theorem("hard", "Hard", given=[x > 0], claim=exp(x) > 1 + x, expect="conditional")
        def hard(p):
            p.admit(hard.claim, "by convexity")
        @theorem("easy", "Easy", given=[y > 0], claim=exp(y) > y, expect="conditional")
        def easy(p):
            p.use(hard, {x: y})
    """)
    assert results.ok
    assert results["easy"].verdict == "conditional"
    assert results["easy"].rests_on == ("assumed: by convexity",)


def test_what_uses_a_false_result_is_not_proved(verified):
    results = verified("""
        wrong = theorem("wrong", "Wrong", claim=x**2 > x)
        @theorem("built", "Built", claim=2*x**2 > 2*x)
        def built(p):
            p.use(wrong)
    """)
    assert results["wrong"].verdict == "refuted"
    assert results["built"].verdict == "unknown"
    assert "wrong" in results["built"].reason


def test_a_proof_cannot_use_itself(verified):
    results = verified("""
        @theorem("circle", "Circle", given=[x > 1], claim=x**2 > x)
        def circle(p):
            p.use(circle)
    """)
    assert results["circle"].verdict == "unknown"


def test_assumptions_that_are_not_defined_everywhere_cannot_be_cited(verified):
    # At y = x the assumption x/y > 0 would cancel to true, and x would be nonzero for every x.
    results = verified("""
        ratio = theorem("ratio", "Ratio", given=[x/y > 0], claim=Ne(x, 0))
        @theorem("nonzero", "Nonzero", claim=Ne(x, 0))
        def nonzero(p):
            p.use(ratio, {y: x})
    """)
    assert results["ratio"].verdict == "proved"
    assert results["nonzero"].verdict == "unknown"


@pytest.mark.parametrize("witness", ["{x: 2}", "{x: -1}", "{}"])
def test_a_witness_must_meet_the_assumptions_and_break_the_claim(verified, witness):
    results = verified(f'refutation("no", "No", given=[x > 0], claim=x**3 > x**2, at={witness})')
    assert results["no"].verdict == "unknown"


def test_a_computation_cannot_call_itself_proved(verified):
    results = verified("""
        @computation("sum", "Sum", statement="1 + 1 = 2")
        def total():
            return Evidence("proved", "trust me")
    """)
    assert results["sum"].verdict == "unknown"


def test_files_share_results_by_relative_import(proof_file):
    proof_file(SQUARE, "first.py")
    second = proof_file("""
        from .first import square
        @theorem("cube", "Cubes", given=[x > 1], claim=x**3 > x**2)
        def cube(p):
            p.use(square)
    """)
    assert [(result.id, result.verdict) for result in symrec.verify(second)] == [("cube", "proved")]


def test_an_edit_is_seen_by_the_next_call(proof_file):
    assert symrec.verify(proof_file(SQUARE)).ok
    assert not symrec.verify(proof_file(SQUARE.replace("x > 1", "x > 0"))).ok


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("theorem(", r"mine\.py:5"),
        ("", "states no result"),
        (SQUARE + SQUARE, "two results have the id 'square'"),
        ('theorem("a", "A", claim=x == y)', r"Eq\(a, b\)"),
        ('theorem("a", "A", claim="x > 0")', "SymPy formula"),
        ('theorem("a", "A", claim=x**2 >= 0)', "evaluate=False"),
        ('theorem("a", "A", claim=Symbol("z", positive=True) > x)', r"real\(\) or integer\(\)"),
        ('theorem("a", "A", claim=real("n") > n)', "real number in one place"),
        ('theorem("../a", "A", claim=x > 0)', "cannot be an id"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(proof_file, source, cause):
    with pytest.raises(symrec.InputError, match=cause):
        symrec.verify(proof_file(source))


@pytest.mark.parametrize(("target", "cause"), [("absent.py", "no such proof file"), ("lemma-9", "lemma-")])
def test_a_bad_target_exits_with_2(cli, target, cause):
    run = cli("verify", target)
    assert (run.returncode, run.stdout) == (2, "")
    assert cause in run.stderr
    assert "Traceback" not in run.stderr


def test_the_cache_gives_the_same_result():
    assert list(symrec.verify("lemma-7")) == list(symrec.verify("lemma-7"))
    assert symrec.verify("lemma-7")["lemma-7"].steps == symrec.verify("lemma-7", cache=False)["lemma-7"].steps


def test_a_report_gives_the_definitions_that_a_statement_needs(cli, proof_file):
    path = proof_file(r"""
        Big = Definition(r"\mathrm{Big}(#1)", [x], x > 10)
        Huge = Definition(r"\mathrm{Huge}(#1)", [x], And(Big(x), x > 99))
        Unused = Definition(r"\mathrm{Unused}(#1)", [x], x > 0)

        @theorem("huge", "Huge numbers", given=[Huge(x)], claim=x > 1)
        def huge(p):
            p.have(x > 1, p.unfold(p.have(Huge(x))))
    """)
    report = json.loads(cli("verify", path, "--json").stdout)
    assert report["results"][0]["definitions"] == [r"\mathrm{Big}(x)", r"\mathrm{Huge}(x)"]
    assert report["definitions"][0] == {"name": r"\mathrm{Big}(x)", "meaning": "x > 10"}
    assert report["summary"]["ok"]
