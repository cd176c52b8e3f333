import pytest

import symrec


@pytest.fixture
def audit(tmp_path):
    """Audit a few lines of LaTeX, with a notation file beside them if one is given."""

    def run(text, notation=None, **options):
        path = tmp_path / "paper.tex"
        path.write_text(text, encoding="utf-8")
        if notation is not None:
            (tmp_path / "paper.symrec.toml").write_text(notation, encoding="utf-8")
        return symrec.audit(path, **options)

    return run
