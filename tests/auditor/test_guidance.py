"""Notation files, comments, ``init`` and ``--strict``."""

import json
import re
import tomllib
from pathlib import Path

import pytest

import symrec
from symrec.api.auditing import init
from symrec.errors import InputError

HERE = Path(__file__).parent
OPEN = "Thus $a^2 + a b = 12 b^2$."


def by_line(result):
    return [(entry.line, str(entry.status), bool(entry.dismissed)) for entry in result.entries]


def test_format_1_still_means_the_same():
    result = symrec.audit(HERE / "frozen" / "format-1.tex")
    assert not result.warnings
    assert by_line(result) == [
        (7, "proved", False),
        (8, "proved", False),
        (10, "condition", False),
        (10, "condition", False),
        (13, "refuted", False),
        (15, "condition", False),
        (15, "proved", False),
        (17, "refuted", True),
        (22, "proved", False),
        (23, "refuted", True),
        (25, "refuted", True),
    ]
    assert not result.entries[1].provided
    listed = " ".join(declaration.text for declaration in result.declarations)
    for text in ("u + v = 1", "a = 3 b", "m^{L} = 2 k", "quotation", "pupil", "So is this"):
        assert text in listed


def test_format_1_with_a_model_still_means_the_same():
    result = symrec.audit(HERE / "frozen" / "format-1-model.tex")
    assert not result.warnings
    assert by_line(result) == [(1, "proved", False), (2, "refuted", False), (3, "suspect", False)]


def test_a_referee_can_switch_off_the_comments_and_the_file():
    result = symrec.audit(HERE / "frozen" / "format-1.tex", trust_author=False)
    assert not result.declarations
    assert result.notation is None
    assert {17, 23, 25} <= {finding.line for finding in result.findings}
    assert [entry.status for entry in result.entries if entry.line == 22] == ["unknown"]


def test_an_assumption_ends_with_its_section(audit):
    result = audit(
        f"\\section{{A}} Text.\n% symrec: assume a = 3 b\n{OPEN}\n\\section{{B}}\nSo $a^3 = 27 b^3$."
    )
    assert result.entries[0].status == "proved"
    assert result.entries[1].status != "proved"


def test_assuming_a_step_does_not_prove_it(audit):
    (entry,) = audit(f"% symrec: assume a^2 + a b = 12 b^2\n{OPEN}").entries
    assert entry.status == "condition"


def test_contradictory_assumptions_prove_nothing(audit):
    (entry,) = audit("Thus $(x + 1)^2 = x^2 + 2 x + 1$.", "format = 1\nassume = ['x > 1', 'x < 0']").entries
    assert entry.status == "vacuous"


@pytest.mark.parametrize(
    ("comment", "warning"),
    [
        ("assum a = 3 b", "is ignored"),
        (r"assume a = \frac{", "cannot read"),
        ("assume z > 0", "`z > 0` matches nothing"),
        ("format 2\n% symrec: assume a = 3 b", "format 2"),
    ],
)
def test_a_mistake_in_a_comment_is_a_warning(audit, comment, warning):
    result = audit(f"% symrec: {comment}\n{OPEN}")
    assert result.entries[0].status == "unknown"
    assert [text for text in result.warnings if warning in text and "paper.tex:1" in text]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("assume = []", "format = 1"),
        ("format = 2", "Upgrade"),
        ("format = 1\nassume = [", "not valid TOML"),
        ("format = 1\nasume = []", "Did you mean `assume`"),
        ("format = 1\nassume = 'a > 0'", "`assume` must be a list"),
        ("format = 1\nassume = ['a + b']", "`a + b` is an expression"),
        ("format = 1\nassume = ['a = (b']", "`a = (b`"),
        ('format = 1\nassume = ["\\beta > 0"]', "single quotes"),
        ("format = 1\n[[passage]]\nassume = []", "`at` is missing"),
        ("format = 1\n[[dismiss]]\nreason = 'x'", "needs `at` or `formula`"),
        ("format = 1\nmodel = 'os'", "no model 'os'"),
        ("format = 1\nstates = ['a = @{beta}']", "needs a model"),
        ("format = 1\nmodel = 'records'\nstates = ['a = @{betta}']", "betta"),
        ("format = 1\nfunctions = ['a + b']", "a + b"),
    ],
)
def test_a_mistake_in_the_file_is_refused_by_name(audit, text, named):
    with pytest.raises(InputError, match=re.escape(named)) as error:
        audit(OPEN, text)
    assert "paper.symrec.toml" in str(error.value)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("assume = ['z > 0']", "z > 0"),
        ("functions = ['h']", "`h`"),
        ("conditions = ['a^2 + a b = 13 b^2']", "13 b^2"),
        ("states = ['x > y']", "x > y"),
        ("[[passage]]\nat = 'nowhere'", "nowhere"),
        ("[[dismiss]]\nat = 'nowhere'\nreason = 'x'", "nowhere"),
    ],
)
def test_an_entry_that_matches_nothing_is_reported_by_name(audit, text, named):
    (warning,) = audit(OPEN, f"format = 1\n{text}").warnings
    assert named in warning


def test_init_writes_a_file_that_changes_nothing_until_it_is_edited(tmp_path):
    paper = tmp_path / "trade.tex"
    paper.write_bytes((HERE / "manuscripts" / "trade.tex").read_bytes())
    before = symrec.audit(paper)
    written = init(paper)
    text = written.read_text(encoding="utf-8")
    assert written.name == "trade.symrec.toml"
    assert symrec.audit(paper).entries == before.entries
    with pytest.raises(InputError, match="never overwrites"):
        init(paper)
    assert written.read_text(encoding="utf-8") == text

    uncommented = re.sub(r"(?m)^    # ", "    ", text)
    assert r"\beta > 0" in tomllib.loads(uncommented)["assume"]
    written.write_text(uncommented, encoding="utf-8")
    after = symrec.audit(paper)
    assert not after.findings
    assert not after.warnings


def test_strict_fails_on_an_unchecked_claim(cli, tmp_path):
    paper = tmp_path / "paper.tex"
    paper.write_text(f"We have $2 + 2 = 4$.\n{OPEN}", encoding="utf-8")
    assert cli("audit", paper).returncode == 0
    run = cli("audit", paper, "--strict", "--json")
    assert run.returncode == 1
    assert [entry["status"] for entry in json.loads(run.stdout)["entries"]] == ["proved", "unknown"]
    (tmp_path / "paper.symrec.toml").write_text("format = 1\nassume = ['a = 3 b']", encoding="utf-8")
    assert cli("audit", paper, "--strict").returncode == 0
