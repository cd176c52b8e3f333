import textwrap

import pytest

import symrec
from symrec.api.verifying import shipped_statements
from symrec.logic import kernel
from symrec.proof.checking import check_statement

HEADER = """
from sympy import *
from symrec.proof import *
x, y, k, n = real("x"), real("y"), integer("k"), integer("n")
"""


@pytest.fixture
def proof_file(tmp_path):
    def write(source, name="mine.py"):
        path = tmp_path / name
        path.write_text(HEADER + textwrap.dedent(source), encoding="utf-8")
        return path

    return write


@pytest.fixture
def verified(proof_file, monkeypatch):
    monkeypatch.setattr(kernel, "SECONDS", 1.0)
    return lambda source: symrec.verify(proof_file(source))


@pytest.fixture
def restated(monkeypatch):
    """Run the proof of one of the paper's results on another statement."""

    def check(id, **changes):
        statement = shipped_statements()[id]
        monkeypatch.setitem(vars(statement), "closed", statement.closed)
        del vars(statement)["closed"]
        for name, value in changes.items():
            monkeypatch.setattr(statement, name, value)
        # A step that fails gets the quick tries, in which every step of the real proofs succeeds.
        monkeypatch.setattr(kernel, "SECONDS", 0.05)
        return check_statement(statement)[0]

    return check
