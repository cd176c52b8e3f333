import os
from pathlib import Path

import pytest

from symrec.errors import InputError
from symrec.outcomes import Audit
from symrec.report.files import check_writable, write_file
from symrec.report.latex import audit_latex
from symrec.report.watching import Watcher


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "part.tex").write_text("$a$")
    (tmp_path / "other.tex").write_text("\\documentclass{article}")
    (tmp_path / "link.html").symlink_to(tmp_path / "part.tex")
    os.link(tmp_path / "part.tex", tmp_path / "twin.html")
    return tmp_path


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["part.tex"], "being checked"),
        (["link.html"], "being checked"),
        (["twin.html"], "being checked"),
        (["other.tex"], "did not write"),
        (["."], "is a folder"),
        (["gone/r.html"], "no folder"),
        (["r", "./r"], "two outputs"),
        (["r" * 300], "cannot write"),
    ],
)
def test_an_output_that_would_fail_or_lose_something_is_refused(folder, names, message):
    with pytest.raises(InputError, match=message):
        check_writable([folder / name for name in names], [folder / "part.tex"])


def test_our_own_report_is_replaced(tmp_path):
    for name in ("first.tex", "second.tex"):
        check_writable([tmp_path / "r.tex", None])
        write_file(tmp_path / "r.tex", audit_latex(Audit(name, ())))
    assert "second.tex" in (tmp_path / "r.tex").read_text()
    assert os.listdir(tmp_path) == ["r.tex"]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "r.html").write_text("old")
    monkeypatch.setattr(Path, "replace", full)
    with pytest.raises(InputError, match="No space"):
        write_file(tmp_path / "r.html", "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_save_made_before_the_wait_is_not_missed(folder):
    watcher = Watcher([folder / "other.tex", folder / "part.tex"])
    (folder / "part.tex").write_text("$a = b$")
    assert watcher.wait() == folder / "part.tex"
