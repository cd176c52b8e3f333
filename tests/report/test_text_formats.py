import io
import json
import re
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from symrec.outcomes import Audit, Check, Verification
from symrec.report.as_json import audit_json, check_json, print_json, verification_json
from symrec.report.progress import progress_bar
from symrec.report.summary import summarise_audit, summarise_verification, worst_first
from symrec.report.terminal import show_audit, show_check, show_verification
from symrec.verdicts import Verdict

CHECK = Check(Verdict.REFUTED, "x^{2} > x", "it fails", counterexample={"x": "1/2"}, sides=("1/4", "1/2"))


def places(capsys):
    return re.findall(
        r"^(\S+):(\d+): (refuted|suspect|proved|unknown|unread)", capsys.readouterr().out, re.MULTILINE
    )


def test_the_terminal_shows_findings_worst_first(audit, capsys):
    show_audit(audit)
    assert [line for _, line, _ in places(capsys)] == ["12", "7", "5", "18"]
    show_audit(audit, strict=True)
    assert [line for _, line, _ in places(capsys)] == ["12", "7", "5", "15", "16", "18"]
    show_audit(audit, everything=True)
    assert [line for _, line, _ in places(capsys)] == ["5", "7", "9", "12", "15", "16", "18"]


def test_places_lead_to_the_file_from_where_the_user_is(audit, capsys, tmp_path):
    (tmp_path / "paper.tex").touch()
    show_audit(audit, folder=tmp_path)
    assert {Path(file) for file, _, _ in places(capsys)} == {tmp_path / "paper.tex"}


def test_a_false_statement_comes_before_a_typo(audit):
    first = audit.entries[5]
    entries = (first, replace(first, line=20, grade="typo"), replace(first, line=30, grade="false statement"))
    assert [entry.line for entry in worst_first(Audit("p.tex", entries))] == [30, 12, 20]


def test_the_terminal_keeps_latex_to_paste_and_says_what_was_not_checked(audit, capsys):
    show_audit(audit)
    output = capsys.readouterr().out
    assert audit.entries[3].repair in output
    assert "Δ p = p (w_1 - w\u0304)/w\u0304" in output
    assert "\npaper.tex:2: warning: intro is missing" in output
    assert "Not checked: the formulas at paper.tex:15, paper.tex:16," in output


def test_a_terminal_that_lacks_greek_gets_latex(audit, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="ascii"))
    show_check(replace(CHECK, read_as=r"\gamma > 1"))
    assert rb"\gamma > 1" in sys.stdout.buffer.getvalue()


def test_lines_are_wrapped_for_a_terminal_and_not_for_a_pipe(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    monkeypatch.setenv("NO_COLOR", "1")
    check, outputs = replace(CHECK, read_as="x + " * 40 + "y > 0"), []
    for is_terminal in (False, True):
        monkeypatch.setattr(sys.stdout, "isatty", lambda answer=is_terminal: answer)
        show_check(check)
        outputs.append(capsys.readouterr().out)
    assert [max(map(len, output.splitlines())) <= 60 for output in outputs] == [False, True]
    assert outputs[0].split() == outputs[1].split()


def test_a_long_verification_leads_with_what_matters(long_verification, capsys):
    show_verification(long_verification)
    output = capsys.readouterr().out
    order = [
        "All 2 numbered results are proved, 1 of them as corrected",
        "theorem-1",
        "A sign is wrong",
        "11/3",
    ]
    order += ["simulated", "30 more proved results"]
    assert sorted(order, key=output.index) == order
    assert "left-3" not in output
    show_verification(long_verification, everything=True)
    assert "left-3" in capsys.readouterr().out


def test_a_failed_proof_is_never_hidden_and_an_editor_can_find_it(long_verification, capsys):
    first, *rest = long_verification.results
    show_verification(Verification((*rest, replace(first, verdict=Verdict.UNKNOWN, file="own.py", line=7))))
    output = capsys.readouterr().out
    assert output.startswith("1 of 34 results did not come out as recorded.")
    assert output.index("\nown.py:7: left-0: unknown") < output.index("theorem-1")


def test_a_numbered_result_that_is_not_proved_is_not_counted_as_proved(long_verification):
    doubted = (
        replace(r, verdict=Verdict.CONDITIONAL) if r.id == "theorem-2" else r for r in long_verification
    )
    summary = summarise_verification(Verification(tuple(doubted)))
    assert summary.sentences[0] == "1 of the 2 numbered results is proved."


def test_colour_is_for_terminals_that_want_it(audit, capsys, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    coloured = []
    for forced, refused in (("", ""), ("1", ""), ("1", "1")):
        for name, value in (("FORCE_COLOR", forced), ("NO_COLOR", refused)):
            monkeypatch.setenv(name, value) if value else monkeypatch.delenv(name, raising=False)
        show_audit(audit)
        coloured.append("\x1b[" in capsys.readouterr().out)
    assert coloured == [False, True, False]


def test_no_escape_reaches_the_terminal(hostile, capsys, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    audit, verification = hostile
    show_audit(audit, everything=True)
    show_verification(verification, steps=True)
    show_check(Check(Verdict.UNKNOWN, audit.title, audit.title))
    print_json(audit_json(audit))
    output = capsys.readouterr().out
    assert "[red]" in output
    assert not set(output) & set("\x1b\x07\u202e")


def test_json_has_the_promised_fields(audit, verification, capsys):
    print_json(audit_json(audit))
    data = json.loads(capsys.readouterr().out)
    promised = "file line end_line source status read_as reason provided rests_on counterexample repair"
    assert all(set(promised.split()) <= entry.keys() for entry in data["entries"])
    assert data["entries"][5]["counterexample"] == {"a": "1", "b": "3/4"}
    assert (data["summary"]["findings"], data["summary"]["unchecked"]) == (3, 2)
    print_json(verification_json(verification))
    data = json.loads(capsys.readouterr().out)
    assert data["results"][0]["steps"] == [{"statement": r"x^2 \ge 0", "verdict": "proved", "method": "z3"}]
    assert data["summary"]["ok"] is False
    assert {"verdict", "read_as", "provided", "counterexample", "reason"} <= check_json(CHECK).keys()


@pytest.mark.parametrize(
    ("lines", "headline"),
    [
        ({3, 4, 15}, "Nothing was checked."),
        ({3, 9}, "No error found."),
        ({9, 16}, "No error found in what was checked."),
        ({9, 18}, "No error found in what was checked."),
        ({9, 12}, "1 finding: 1 refuted."),
    ],
)
def test_the_conclusion_claims_no_more_than_was_checked(audit, lines, headline):
    entries = tuple(entry for entry in audit.entries if entry.line in lines)
    assert summarise_audit(Audit("p.tex", entries)).headline == headline


def test_results_display_in_a_notebook(audit, verification):
    assert "x^{2" in CHECK._repr_html_()
    assert "refuted" in CHECK._repr_latex_()
    assert "3 findings" in audit._repr_html_()
    assert all(result.title in verification._repr_html_() for result in verification)
    assert "\\beta" in Verification(verification.results[:1])._repr_html_()
    assert "\\beta" in verification.results[0]._repr_latex_()


def test_a_notebook_gets_no_markup_or_command_from_a_manuscript(hostile):
    audit, verification = hostile
    for shown in (
        audit,
        audit.entries[0],
        verification,
        verification.results[0],
        replace(CHECK, read_as=audit.title),
    ):
        outside_code = re.sub("<code>.*?</code>", "", shown._repr_html_(), flags=re.DOTALL)
        assert "<script" not in shown._repr_html_()
        assert "\\href" not in outside_code + shown._repr_latex_()


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_is_shown_only_on_a_terminal(capsys, monkeypatch, is_terminal):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with progress_bar("Checking") as progress:
        progress(7, 7)
    printed = capsys.readouterr()
    assert printed.out == ""
    assert ("7/7" in printed.err) == is_terminal
