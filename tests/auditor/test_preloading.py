"""A formula that another process has read must come back exactly as it was."""

import pickle

import pytest
from sympy import srepr

from symrec.auditor.preloading import copied
from symrec.tex.notation import Notation
from symrec.tex.reading import read_text


@pytest.mark.parametrize(
    "latex",
    [
        "x = x",
        r"\frac{d}{dx} f(x) < 1 \land (y > 0 \lor y \leq 2)",
        r"\sum_{k=0}^\infty x_k \delta^k = \int_0^1 e^{-t} \, dt",
        r"\lim_{x \to 0^+} |x| \ln x = \max\{a, b\}",
        r"f(x) = \begin{cases} 1 & x > 0 \\ \sqrt{2} & \text{otherwise} \end{cases}",
    ],
)
def test_a_reading_survives_the_copy(latex):
    reading = read_text(latex, Notation())
    copy = pickle.loads(copied(reading))
    assert copy == reading
    assert srepr(copy.relation) == srepr(reading.relation)
    assert copy.relation.free_symbols == reading.relation.free_symbols


def test_a_long_notation_file_gives_one_report_with_any_number_of_workers(audit, monkeypatch):
    assumed = ", ".join(f"'a_{{{n}}} = {n} x'" for n in range(1, 60))
    notation = f"format = 1\nassume = [{assumed}]\n"
    reports = []
    for workers in "12":
        monkeypatch.setenv("SYMREC_WORKERS", workers)
        reports.append(audit("Thus $a_{2} + a_{57} = 59 x$.", notation, cache=False))
    assert reports[0] == reports[1]
    assert reports[0].entries[0].status == "proved"
