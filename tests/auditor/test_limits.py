"""Nothing in a manuscript stops the audit, and the result does not depend on how it was run."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import symrec
from symrec.auditor import inquiry
from symrec.errors import InputError

TRADE = Path(__file__).parent / "manuscripts" / "trade.tex"
AROUND = "We have $2 + 3 = 5$.\nThus $%s$.\nHence $2 + 2 = 5$."
forks = pytest.mark.skipif(sys.platform != "linux", reason="the patch reaches only a forked worker")


@pytest.mark.parametrize(
    "formula",
    [
        r"9^{9^{9^9}} = 1",
        r"x^{10^{100}} = (x + 1)^{10^{100}}",
        r"\sum_{i=1}^{10^{12}} \sin(i^2) = 0.5",
        r"(10^{9})! = 10^{9} (10^{9} - 1)!",
        "(" * 3000 + "x" + ")" * 3000 + " = x",
        r"\frac{1}{0} = \frac{x}{x - x}",
        r"f(x) = f(f(x)) + f(x + 1)",
    ],
    ids=["tower", "power", "sum", "factorial", "nesting", "zero", "circular"],
)
def test_one_bad_formula_does_not_stop_the_audit(audit, formula):
    entries = audit(AROUND % formula, seconds=0.5).entries
    assert [entry.line for entry in entries] == [1, 2, 3]
    assert (entries[0].status, entries[2].status) == ("proved", "refuted")


def _crash():
    os._exit(3)


def _spin():
    while True:
        pass


def _raise():
    raise KeyError


@forks
@pytest.mark.parametrize(("fault", "said"), [(_crash, "crashed"), (_spin, "timed out"), (_raise, "KeyError")])
def test_a_check_that_goes_wrong_costs_one_entry(audit, monkeypatch, fault, said):
    answer = inquiry.answer
    monkeypatch.setattr(
        inquiry,
        "answer",
        lambda question: fault() if question.goals[0].parts[0].free_symbols else answer(question),
    )
    entries = audit(AROUND % "x (x + 1) = x^2 + x", seconds=0.2, cache=False).entries
    assert [str(entry.status) for entry in entries] == ["proved", "unknown", "refuted"]
    assert said in entries[1].reason


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), "5", True])
def test_the_time_limit_must_be_a_positive_number(seconds):
    with pytest.raises(InputError, match="seconds"):
        symrec.audit(TRADE, seconds=seconds)


def test_workers_and_the_cache_change_nothing_and_the_manuscript_is_untouched(tmp_path, monkeypatch):
    paper = tmp_path / "paper.tex"
    text = TRADE.read_text(encoding="utf-8").replace(r"\sigma \alpha^2", r"\sigma \alpha^3")
    paper.write_text(text, encoding="utf-8")
    results = []
    for workers, cache in (("1", False), ("3", True), ("2", True)):
        monkeypatch.setenv("SYMREC_WORKERS", workers)
        results.append(symrec.audit(paper, cache=cache))
    assert results[0].findings
    assert results[0] == results[1] == results[2]
    assert [path.name for path in tmp_path.iterdir()] == ["paper.tex"]
    assert paper.read_text(encoding="utf-8") == text


@pytest.mark.parametrize("formula", [r"\half + \half = 2", "(" * 45 + "x" + ")" * 45 + r" = \half x"])
def test_reading_on_a_second_core_changes_nothing(cli, tmp_path, formula):
    paper = tmp_path / "paper.tex"
    paper.write_text(r"\def\half{\frac{1}{2}}" + AROUND % formula, encoding="utf-8")
    alone, ahead = (cli("audit", paper, "--json", "--no-cache", "--workers", n) for n in (1, 2))
    assert [entry["line"] for entry in json.loads(alone.stdout)["entries"]] == [1, 2, 3]
    assert (ahead.stdout, ahead.stderr, ahead.returncode) == (alone.stdout, "", 1)


def test_the_manuscript_can_be_read_before_sympy_is_loaded():
    program = "import sys, symrec; symrec.audit; print('sympy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"


def _members(group):
    found = []
    for status in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, owner = status.read_text().rpartition(")")[2].split()[:3]
        except OSError:
            continue
        found += [status] * (int(owner) == group and state != "Z")
    return found


def _wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the workers through /proc")
def test_ctrl_c_leaves_no_worker(tmp_path):
    paper = tmp_path / "paper.tex"
    steps = (
        rf"Thus $\sum_{{k=1}}^{{n}} (k + {i})^2 = \sum_{{k=1}}^{{n}} (k^2 + {2 * i} k + {i * i})$."
        for i in range(200)
    )
    paper.write_text("\n\n".join(steps), encoding="utf-8")
    command = [sys.executable, "-m", "symrec", "audit", str(paper), "--no-cache", "--workers", "2"]
    with subprocess.Popen(
        command,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert _wait_for(lambda: len(_members(process.pid)) >= 3)
        os.killpg(process.pid, signal.SIGINT)
        errors = process.communicate(timeout=120)[1]
    assert process.returncode == 130
    assert b"Traceback" not in errors
    assert _wait_for(lambda: not _members(process.pid))
