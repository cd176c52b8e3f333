"""What a script relies on, apart from names: truth values, ids, standard output and exit codes."""

import json
import os
import signal
import subprocess
import sys
import threading
from dataclasses import asdict

import pytest

import symrec

HEADER = 'from symrec.proof import *\nx = real("x")\n'
TRUE = 'theorem("{}", "True", given=[x > 1], claim=x > 0)\n'
FALSE = 'theorem("false", "False", claim=x > 0)\n'


@pytest.fixture
def proofs(tmp_path):
    def write(source):
        (tmp_path / "mine.py").write_text(HEADER + source)
        return tmp_path / "mine.py"

    return write


@pytest.mark.parametrize(
    ("claim", "given", "verdict"),
    [("x > 0", "x > 1", "proved"), ("x > 1", "x > 0", "refuted"), ("x > 2", ["x > 1", "x < 0"], "vacuous")],
)
def test_a_check_is_true_only_if_it_is_proved(claim, given, verdict):
    result = symrec.check(claim, given)
    assert (result.verdict, bool(result)) == (verdict, verdict == "proved")


def test_a_verification_is_true_only_if_all_is_as_recorded(proofs):
    good = symrec.verify(proofs(TRUE.format("true") + 'unsettled("open", "Open", reason="It is hard.")'))
    bad = symrec.verify(proofs(TRUE.format("true") + FALSE))
    assert (bool(good), bool(bad), len(bad)) == (True, False, 2)
    assert "false" in bad and bad["false"] in bad
    assert "false" not in good and bad["false"] not in good and None not in good


@pytest.mark.parametrize(
    ("id", "export"), [("lemma-1", False), ("beta-range", True)], ids=["asked for", "only exported"]
)
def test_an_id_shared_with_the_paper_is_refused_before_any_work(proofs, tmp_path, id, export):
    path, folder, calls = proofs(TRUE.format(id)), tmp_path / "queries" if export else None, []
    with pytest.raises(symrec.InputError, match=f"both have a result with the id '{id}'"):
        symrec.verify("lemma-1", path, export=folder, progress=lambda *done: calls.append(done))
    assert not calls and not (tmp_path / "queries").exists()
    assert symrec.verify(path)[id].title == "True"


def test_a_step_of_a_derivation_is_no_tuple_so_that_fields_can_be_added():
    step = symrec.derive("beta").steps[0]
    assert asdict(step)["role"] == "definition"
    with pytest.raises(TypeError):
        iter(step)


def test_what_a_proof_file_prints_stays_out_of_the_json(cli, proofs, tmp_path):
    path = proofs(
        'import os\nprint("loading")\ny, z = real("y"), real("z")\n'
        '@theorem("sum", "Sum", given=[x < z, y < 2 - z], claim=x + y < 2)\n'
        'def total(p):\n    print("proving")\n    os.write(1, b"raw")\n    p.have(total.claim)\n'
    )
    run = cli("verify", path, "--json", "--export", "queries", cwd=tmp_path)
    assert json.loads(run.stdout)["summary"]["ok"]
    assert all(word in run.stderr for word in ("loading", "proving", "raw"))
    assert run.stderr.endswith("Wrote 1 SMT-LIB file for the results shown to queries\n")


@pytest.mark.parametrize("error", ["KeyError", "EOFError"])
def test_an_unexpected_exception_exits_with_3(error):
    script = (
        "import symrec.api.auditing, symrec.cli\n"
        f"def init(*_): raise {error}(chr(27))\n"
        "symrec.api.auditing.init = init\n"
        "symrec.cli.main()"
    )
    command = [sys.executable, "-c", script, "init", "paper.tex"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (run.returncode, run.stdout) == (3, "")
    assert error in run.stderr and "This is a bug in symrec" in run.stderr and "\x1b" not in run.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX pipe")
@pytest.mark.parametrize("arguments", [["--version"], ["check", "x = x"]], ids=["Typer", "Rich"])
def test_a_reader_that_has_left_gives_141_and_not_a_finding(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        command = [sys.executable, "-m", "symrec", *arguments]
        run = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE, check=False)
    assert (run.returncode, run.stderr) == (141, b"")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_watch_notices_a_missing_input_appear_and_ends_with_130(tmp_path):
    (tmp_path / "paper.tex").write_text("\\input{parts/later}\n")
    with subprocess.Popen(
        [sys.executable, "-m", "symrec", "audit", "paper.tex", "--watch", "--workers", "1"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        # A test run in the background inherits an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:

        def report():
            lines = []
            while (line := process.stdout.readline()) and not line.startswith("Watching"):
                lines.append(line)
            return "".join(lines)

        # Otherwise a change that goes unnoticed would hang the test.
        rescue = threading.Timer(120, process.kill)
        rescue.start()
        try:
            assert "parts/later" in report()
            (tmp_path / "parts").mkdir()
            (tmp_path / "parts" / "later.tex").write_text("Clearly\n\\[ 1 + 1 = 3 \\]\n")
            assert "parts/later.tex:2: refuted" in report()
        finally:
            rescue.cancel()
            process.send_signal(signal.SIGINT)
    assert process.returncode == 130
