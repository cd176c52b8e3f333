"""Which files an audit depends on, and where its notation file goes."""

import shutil

import pytest

from symrec import InputError
from symrec.api.auditing import init, watched_files
from symrec.report.files import check_writable


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (r"\input{later}", "later.tex"),
        (r"\include{parts/later}", "parts/later.tex"),
        (r"\input{table.txt}", "table.txt"),
        (r"\input{parts/outer}", "parts/inner.tex"),
    ],
)
def test_a_missing_input_is_watched_wherever_it_would_be_found(read, tmp_path, command, name):
    document = read(command, files={"parts/outer.tex": r"\input{inner}"})
    assert name in document.missing and name not in document.files
    assert tmp_path / name in watched_files(tmp_path / "main.tex")
    document = read(command, files={name: "$x$"})
    assert name in document.files and not document.missing


def test_packages_and_files_outside_the_folder_are_not_watched(read, tmp_path):
    assert read(r"\input{../outside}", preamble=r"\usepackage{absent}").missing == ()
    assert watched_files(tmp_path / "main.tex") == [tmp_path / "main.tex", tmp_path / "main.symrec.toml"]


def test_a_missing_input_does_not_stop_a_report_and_a_present_one_is_protected(read, tmp_path):
    read(r"\input{later}\input{here}", files={"here.tex": "$x$"})
    inputs = watched_files(tmp_path / "main.tex")
    check_writable([tmp_path / "report.tex"], inputs)
    with pytest.raises(InputError, match="one of the files being checked"):
        check_writable([tmp_path / "here.tex"], inputs)


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar", "bztar", "xztar"])
def test_an_archive_is_watched_whole_and_has_no_place_for_a_notation_file(tmp_path, kind):
    (tmp_path / "source").mkdir()
    (tmp_path / "source" / "main.tex").write_text(r"$x = 1$ \input{later}")
    archive = tmp_path / shutil.make_archive(str(tmp_path / "paper"), kind, tmp_path / "source")
    assert watched_files(archive) == [archive]
    with pytest.raises(InputError, match=r"is an archive.*--output"):
        init(archive)
    assert set(tmp_path.iterdir()) == {archive, tmp_path / "source"}
    assert "format = 1" in init(archive, tmp_path / "mine.toml").read_text(encoding="utf-8")
