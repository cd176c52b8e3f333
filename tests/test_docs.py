"""The examples in the README and the manual are run, and their links are followed.

A ``pycon`` block is a doctest. In a ``console`` block each ``$ symrec`` line is run, and the lines under it must
appear in its output in that order; ``...`` stands for any text. A ``python`` block is a proof file that must verify.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import symrec

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```$", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, language)], ids=lambda page: page.name
    )


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pages_with("pycon")
@pytest.mark.usefixtures("checkout")
def test_python_examples(page):
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(test)
    assert outcome.attempted and not outcome.failed


@pages_with("console")
def test_commands(page, cli, checkout):
    sessions = [part for block in blocks(page, "console") for part in re.split(r"(?m)^\$ ", block)[1:]]
    assert sessions
    for session in sessions:
        command, _, shown = session.replace("\\\n", " ").partition("\n")
        program, *arguments = shlex.split(command, comments=True)
        assert program == "symrec", command
        run = cli(*arguments, cwd=checkout)
        output = " ".join((run.stdout + run.stderr).split())
        assert "Traceback" not in output
        assert shown.strip() or run.returncode in (0, 1), output
        for piece in re.split(r"\n|\.\.\.", shown):
            _, found, output = (
                output.partition(" ".join(piece.split())) if piece.strip() else ("", True, output)
            )
            assert found, f"{command} did not print {piece!r}:\n{run.stdout}{run.stderr}"


@pages_with("python")
def test_proof_files(page, tmp_path):
    (tmp_path / "page.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    assert [(r.id, r.reason) for r in symrec.verify(tmp_path / "page.py") if not r.as_recorded] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
