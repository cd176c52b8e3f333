import gzip
import io
import tarfile
import zipfile

import pytest

from symrec.errors import InputError
from symrec.tex.manuscript import manuscript_files, read_beside, read_manuscript
from symrec.tex.reader import limits

PAPER = (
    "\\documentclass{article}\n\\title{Café “noir”}\n\\begin{document}\n% c\n$a × b = c$\n\\end{document}\n"
)
PROJECT = {
    "article.tex": "\\documentclass{article}\\begin{document}$a$\\input{parts/one}\\end{document}",
    "parts/one.tex": "$b$",
    "figure.tex": "\\documentclass{standalone}\\begin{document}$z$" + " x" * 200 + "\\end{document}",
    "response.tex": "\\documentclass{article}\\begin{document}$z$" + " x" * 200 + "\\end{document}",
    "article.symrec.toml": "version = 1",
}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_way_of_saving_reads_the_same(tmp_path, maths, formulas, encoding, line_end):
    (tmp_path / "p.tex").write_bytes(PAPER.replace("\n", line_end).encode(encoding))
    document = read_manuscript(tmp_path / "p.tex")
    assert (document.title, maths(document)) == ("Café “noir”", [r"a\timesb=c"])
    assert formulas(document)[0].tokens[0].line == 5


@pytest.mark.parametrize(
    "data",
    [
        "\\title{é}$a×b$".encode("latin-1"),
        "\\title{é}".encode("latin-1") + "$a×b$".encode(),
        "\\usepackage[latin2]{inputenc}\\title{é}$a×b$".encode("iso8859-2"),
    ],
)
def test_legacy_and_mixed_encodings(tmp_path, maths, data):
    (tmp_path / "p.tex").write_bytes(data)
    document = read_manuscript(tmp_path / "p.tex")
    assert (document.title, maths(document)) == ("é", [r"a\timesb"])


@pytest.mark.parametrize(
    ("words", "encoding"),
    [("Теорема", "cp1251"), ("定理证明", "gbk"), ("テスト", "cp932"), ("ação “é”", "cp1252")],
)
def test_a_doubtful_code_page_is_a_warning(tmp_path, maths, words, encoding):
    (tmp_path / "p.tex").write_bytes(f"{words} $a$".encode(encoding))
    document = read_manuscript(tmp_path / "p.tex")
    assert maths(document) == ["a"]
    assert bool(document.warnings) == (encoding != "cp1252")


def pack(path, files, wrapper=""):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in files.items():
                archive.writestr(wrapper + name, text)
    elif path.name == "folder":
        for name, text in files.items():
            (path / wrapper / name).parent.mkdir(parents=True, exist_ok=True)
            (path / wrapper / name).write_text(text)
    else:
        with tarfile.open(path, "w:gz") as archive:
            for name, text in files.items():
                member = tarfile.TarInfo(wrapper + name)
                member.size = len(text)
                archive.addfile(member, io.BytesIO(text.encode()))
    return path


@pytest.mark.parametrize("wrapper", ["", "./", "paper/"])
@pytest.mark.parametrize("name", ["folder", "p.zip", "p.tar.gz", "2401.01234v2"])
def test_the_main_file_is_found(tmp_path, maths, name, wrapper):
    path = pack(tmp_path / name, PROJECT, wrapper)
    document = read_manuscript(path)
    assert document.main.endswith("article.tex")
    assert maths(document) == ["a", "b"]
    assert "response.tex" in document.warnings[0]
    assert read_beside(path, ".symrec.toml")[1] == "version = 1"
    assert [child.name for child in tmp_path.iterdir()] == [name]


def test_a_single_compressed_file(tmp_path, maths):
    (tmp_path / "2401.01234.gz").write_bytes(gzip.compress(b"$a$"))
    assert maths(read_manuscript(tmp_path / "2401.01234.gz")) == ["a"]


def test_other_files_are_read_in_place(read, maths, tmp_path):
    files = {
        "a.tex": "$a$",
        "b.tex": "$b$\n\\endinput\n$z$",
        "rhs.tex": "y+1\n",
        "sub/c.tex": "\\documentclass[../main]{subfiles}\\begin{document}$c$\\input{d}\\end{document}$z$",
        "sub/d.tex": "$d$",
        "my file.tex": "$e$",
    }
    body = r"\input a \include{b}$x=\input{rhs.tex}$\subfile{sub/c}\import{sub/}{d}\input{my file}$f$"
    document = read(body, files=files)
    assert maths(document) == ["a", "b", "x=y+1", "c", "d", "d", "e", "f"]
    assert document.complete
    assert set(manuscript_files(tmp_path / "main.tex")) == {tmp_path / name for name in [*files, "main.tex"]}


@pytest.mark.parametrize("name", ["folder", "p.zip"])
def test_capitals_in_a_file_name_may_differ(tmp_path, maths, name):
    files = {"main.tex": r"\input{Parts/Intro}", "parts/intro.tex": "$a$"}
    assert maths(read_manuscript(pack(tmp_path / name, files))) == ["a"]


def test_a_missing_file_or_a_cycle_is_a_warning(read, maths):
    document = read("\\input{gone}\n$x=\\input{gone}$ \\input{a}$b$", files={"a.tex": r"$a$\input{main}"})
    assert maths(document) == [None, "a", "b"]
    assert [warning.split(",")[0] for warning in document.warnings] == [
        "main.tex:1: gone is missing",
        "main.tex:2: gone is missing",
        "a.tex:1: main.tex includes itself",
    ]
    assert not document.complete


def test_nothing_outside_the_folder_is_read(tmp_path, maths):
    (tmp_path / "private.tex").write_text("$z$")
    (tmp_path / "private.sty").write_text(r"\def\a{z}")
    folder = tmp_path / "paper"
    folder.mkdir()
    (folder / "link.tex").symlink_to(tmp_path / "private.tex")
    (folder / "up").symlink_to(tmp_path)
    names = ["../private", (tmp_path / "private").as_posix(), "link", "up/private"]
    inputs = "".join(rf"\input{{{name}}}" for name in names)
    (folder / "main.tex").write_text(r"\usepackage{../private}" + inputs + r"\import{../}{private}$\a$")
    for path in (folder, folder / "main.tex"):
        document = read_manuscript(path)
        assert maths(document) == [r"\a"]
        assert sum("outside the manuscript's folder" in warning for warning in document.warnings) >= 5


def test_hidden_files_are_not_read(read, maths):
    document = read(r"$x=\input{.private/key}$", files={".private/key": "z"})
    assert maths(document) == [None]
    assert "hidden" in document.warnings[0]


def test_an_archive_member_cannot_lie_outside(tmp_path, maths):
    files = {"main.tex": r"\input{../x}\input{/y}$a$", "../x.tex": "$z$", "/y.tex": "$z$"}
    assert maths(read_manuscript(pack(tmp_path / "p.zip", files))) == ["a"]


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("p.pdf", b"%PDF-1.5", "PDF file. symrec needs the LaTeX source"),
        ("p.tex", b"%PDF-1.5", "PDF file. symrec needs the LaTeX source"),
        ("p.gz", gzip.compress(b"%PDF-1.5"), "PDF file. symrec needs the LaTeX source"),
        ("p.docx", b"PK\x03\x04", "Word file. symrec needs the LaTeX source"),
        ("p.tex", b"\xd0\xcf\x11\xe0", "Word file"),
        ("p.lyx", b"#LyX 2.3 created", "Export"),
        ("p.tex", bytes(range(256)) * 8, "not a text file"),
        ("p.zip", b"PK\x03\x04 cut short", "damaged"),
        ("p.tar.gz", gzip.compress(bytes(range(256)) * 99)[:60], "damaged"),
    ],
    ids=range(9),
)
def test_what_is_not_latex_is_refused_by_name(tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_manuscript(tmp_path / name)


def test_a_missing_path_and_an_empty_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_manuscript(tmp_path / "gone.tex")
    with pytest.raises(InputError, match=r"no \.tex file"):
        read_manuscript(tmp_path)


@pytest.mark.parametrize("name", ["folder", "p.zip", "p.tar.gz"])
def test_a_file_past_the_size_limit(tmp_path, name):
    with pytest.raises(InputError, match="limit of 8 MB"):
        read_manuscript(pack(tmp_path / name, {"main.tex": " " * (limits.FILE_BYTES + 1)}))


def test_files_that_multiply_stop_at_the_limit(read, maths, monkeypatch):
    monkeypatch.setattr(limits, "INPUTS", 200)
    files = {f"{n}.tex": rf"\input{{{n + 1}}}" * 2 for n in range(40)} | {"40.tex": ""}
    document = read(r"\input{0}$a$", files=files)
    assert maths(document) == ["a"]
    assert "limit" in document.warnings[0]
