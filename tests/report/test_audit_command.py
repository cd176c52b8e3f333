import json
import os
import signal
import subprocess
import sys

import pytest

RIGHT = "Expanding,\n\\[ (a + b)^2 = a^2 + 2ab + b^2 \\]\n"
WRONG = "Clearly\n\\[ \\frac{1}{2} + \\frac{1}{3} = \\frac{2}{5} \\]"


@pytest.fixture
def run(cli, tmp_path):
    def audit(text, *options, **environment):
        (tmp_path / "paper.tex").write_text(text, encoding="utf-8")
        return cli("audit", "paper.tex", "--workers", 1, *options, cwd=tmp_path, env=environment)

    return audit


def test_a_finding_fails_and_is_in_every_format(run, tmp_path):
    done = run(RIGHT + WRONG, "--json", "--html", "r.html", "--latex", "r.tex")
    assert done.returncode == 1
    entries = json.loads(done.stdout)["entries"]
    assert [(entry["line"], entry["status"]) for entry in entries] == [(2, "proved"), (4, "refuted")]
    assert all("paper.tex:4" in (tmp_path / name).read_text(encoding="utf-8") for name in ("r.html", "r.tex"))


def test_a_pipe_gets_plain_text_in_any_encoding(run):
    done = run("\\section*{Café}" + WRONG, PYTHONIOENCODING="ascii")
    assert (done.returncode, done.stderr) == (1, "")
    assert "\npaper.tex:2: refuted" in done.stdout
    assert "\x1b" not in done.stdout


def test_a_referee_can_switch_off_the_authors_comments(run):
    text = WRONG + " % symrec: dismiss on purpose\n"
    trusting = run(text)
    assert trusting.returncode == 0
    assert "on purpose" in trusting.stdout
    assert run(text, "--referee").returncode == 1


def test_strict_fails_on_what_was_not_checked(run):
    assert run(RIGHT, "--strict").returncode == 0
    assert run(RIGHT + "\nThen $x = \\input{gone}$.", "--strict").returncode == 1
    done = run("No formula.", "--strict")
    assert done.returncode == 1
    assert "Nothing was checked" in done.stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--latex", "paper.tex"], "being checked"),
        (["--timeout", "0"], "--timeout"),
        (["--watch", "--json"], "--watch"),
    ],
)
def test_bad_usage_names_its_cause_and_loses_nothing(run, tmp_path, options, message):
    done = run(RIGHT, *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert (tmp_path / "paper.tex").read_text() == RIGHT


def test_init_writes_a_notation_file_once(cli, tmp_path):
    (tmp_path / "paper.tex").write_text(RIGHT)
    assert [cli("init", tmp_path / "paper.tex").returncode for _ in range(2)] == [0, 2]
    assert (tmp_path / "paper.symrec.toml").exists()


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_watch_audits_each_save_and_outlives_a_bad_one(tmp_path):
    paper = tmp_path / "paper.tex"
    paper.write_text(RIGHT)
    command = [sys.executable, "-m", "symrec", "audit", str(paper), "--watch", "--workers", "1"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    ) as process:

        def report():
            lines = []
            while (line := process.stdout.readline()) and not line.startswith("Watching"):
                lines.append(line)
            return "".join(lines)

        try:
            assert "No error found" in report()
            paper.write_text("%PDF-1.5")
            assert "LaTeX source" in report()
            paper.write_text(WRONG)
            assert "paper.tex:2: refuted" in report()
        finally:
            process.send_signal(signal.SIGTERM)
