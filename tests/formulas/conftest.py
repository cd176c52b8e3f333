import pytest

from symrec.api.checks.statements import interpretations
from symrec.tex.document import Formula
from symrec.tex.learning import learn_notation
from symrec.tex.manuscript import read_manuscript
from symrec.tex.reading import read_steps


@pytest.fixture(scope="session")
def readings():
    """Each way in which `check` reads a claim, the likeliest first."""
    return lambda claim, *given: [found.claim for found in interpretations(claim, given)]


@pytest.fixture(scope="session")
def values(readings):
    """Each way in which `check` reads an expression."""
    return lambda latex, *given: [reading.relation.lhs for reading in readings(latex + " = 0", *given)]


@pytest.fixture(scope="session")
def steps_of():
    def read(path, **declared):
        document = read_manuscript(path)
        notation = learn_notation(document).declare(**declared)
        formulas = (item for item in document.items if isinstance(item, Formula))
        return [step for formula in formulas for step in read_steps(formula, notation)]

    return read


@pytest.fixture
def steps(steps_of, tmp_path):
    """The steps of a manuscript's body, under the notation learnt from it and any that is declared."""

    def read(body, **declared):
        (tmp_path / "paper.tex").write_text(body, encoding="utf-8")
        return steps_of(tmp_path / "paper.tex", **declared)

    return read


@pytest.fixture
def relations(steps):
    """The likeliest reading of each step, or the reason why it has none."""
    return lambda body: [step.readings[0].relation if step.readings else step.unread for step in steps(body)]
