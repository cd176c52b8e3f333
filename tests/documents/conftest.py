import pytest

from symrec.tex.document import Formula, latex
from symrec.tex.manuscript import read_manuscript


@pytest.fixture
def read(tmp_path):
    """Read a manuscript from its body, its preamble (None for a file with none) and the files beside it."""

    def run(body, preamble="", files=None):
        for name, text in (files or {}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        if preamble is not None:
            start = "" if "\\documentclass" in preamble else "\\documentclass{article}"
            body = f"{start}{preamble}\\begin{{document}}{body}\n\\end{{document}}\n"
        (tmp_path / "main.tex").write_text(body, encoding="utf-8")
        return read_manuscript(tmp_path / "main.tex")

    return run


@pytest.fixture(scope="session")
def formulas():
    return lambda document: [item for item in document.items if isinstance(item, Formula)]


@pytest.fixture(scope="session")
def maths(formulas):
    """Each formula without its spaces, or None if it was refused."""
    return lambda document: [
        None if f.refused else latex(f.tokens).replace(" ", "") for f in formulas(document)
    ]
