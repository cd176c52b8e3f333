"""A second solver re-checks what ``check --export`` writes."""

import cvc5
import pytest
from typer.testing import CliRunner

import symrec
from symrec.cli import app


def second_opinion(text):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("tlimit-per", "20000")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "query")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager())
    return output.strip()


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (r"x + y < 2", [r"x < z", r"y < 2 - z"]),
        (r"x y < 1", [r"0 < x < y", r"x + y < 2"]),
        (r"\ln x < y", [r"x > 0", r"y > x"]),
        (r"m \geq 1", [r"m \in \mathbb{Z}", r"n \in \mathbb{Z}", "2m > n + x", "2m + n + x > 0"]),
    ],
)
def test_cvc5_finds_each_query_unsatisfiable(tmp_path, claim, given):
    assert symrec.check(claim, given, export=tmp_path).verdict == "proved"
    queries = [path.read_text() for path in tmp_path.glob("*.smt2")]
    assert queries and {second_opinion(query) for query in queries} == {"unsat"}


def test_cvc5_would_notice_a_query_that_can_be_met(tmp_path, cli):
    run = cli("check", "x + y < 2", "--given", "x < z", "--given", "y < 2 - z", "--export", tmp_path)
    assert run.returncode == 0
    lines = next(tmp_path.glob("*.smt2")).read_text().splitlines()
    lines.remove(next(line for line in lines if line.startswith("(assert")))
    assert second_opinion("\n".join(lines)) == "sat"


def test_an_export_replaces_earlier_files_of_its_name_and_no_others(tmp_path):
    others = {"claim-1-001.smt2", "claim-notes.smt2", "claim-002.txt", "claims-001.smt2", "my-claim-001.smt2"}
    for name in (*others, "claim-001.smt2", "claim-002.smt2", "claim-1000.smt2"):
        (tmp_path / name).write_text("old")

    def export(claim):
        arguments = ["check", claim, "--given", "x < z", "--given", "y < 2 - z", "--export", str(tmp_path)]
        return CliRunner().invoke(app, arguments).stderr, {path.name for path in tmp_path.iterdir()}

    message = f"Wrote 1 SMT-LIB file for the results shown to {tmp_path}\n"
    assert export("x + y < 2") == (message, others | {"claim-001.smt2"})
    assert "(check-sat)" in (tmp_path / "claim-001.smt2").read_text()
    message, names = export("x + y < 1")
    assert message.startswith("Wrote no SMT-LIB file") and names == others
