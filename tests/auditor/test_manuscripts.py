"""Short manuscripts in several styles, each correct and then with one slip."""

from pathlib import Path

import pytest

import symrec

FOLDER = Path(__file__).parent / "manuscripts"

CHECKABLE = {
    "trade": [12, 17, 18, 21, 23, 25, 26, 32],
    "selection": [7, 12, 19, 27, 28, 29],
    "mechanics": [9, 13, 14, 19, 21, 24, 26],
    "calculus": [7, 8, 10, 13, 16, 18, 21, 23, 25],
    "lookalikes": [9],
}

SLIPS = [
    ("trade", r"p = \frac{\alpha + \sigma \tau}", r"p = \frac{\alpha - \sigma \tau}"),
    ("trade", r"- \beta \alpha - \beta \sigma \tau", r"- \beta \alpha - \sigma \tau"),
    ("trade", r"\alpha - 2 \beta \tau", r"\alpha - \beta \tau"),
    ("trade", r"\frac{\alpha}{2 \beta}", r"\frac{2 \beta}{\alpha}"),
    ("trade", r"\sigma \alpha^2", r"\sigma \alpha^3"),
    ("trade", "12.86", "12.68"),
    ("trade", r"\delta > \frac{F}", r"\delta < \frac{F}"),
    ("trade", r"\frac{F}{m + F}", r"\frac{m}{m + F}"),
    ("selection", "1 - s p^2 - u q^2", "1 - s p^2 - u q"),
    ("selection", "(u q - s p)", "(u p - s p)"),
    ("selection", "(1 - m)^t", "(1 - m)^{t + 1}"),
    ("selection", r"1 - \frac{h}{r}", r"1 - \frac{r}{h}"),
    ("selection", "937.5", "973.5"),
    ("mechanics", r"u = \frac{m v}{m + M}", r"u = \frac{M v}{m + M}"),
    ("mechanics", r"1 - \frac{m}{m + M}", r"1 + \frac{m}{m + M}"),
    ("mechanics", "{2 (m + M)}", "{m + M}"),
    ("mechanics", "g e^{-k t} =", "g e^{k t} ="),
    ("mechanics", r"\frac{g}{k^2}", r"\frac{g}{k}"),
    ("mechanics", "2.837", "2.873"),
    ("mechanics", r"1 - \frac{\theta^2}{2}", r"1 + \frac{\theta^2}{2}"),
    ("calculus", r"x \cdot 2 x", r"x \cdot x"),
    ("calculus", "-3/25", "-3/5"),
    ("calculus", "a^2 + 2 a b + b^2", "a^2 + b^2"),
    ("calculus", r"\frac{e^{2 x}}{4}", r"\frac{e^{2 x}}{2}"),
    ("calculus", "y = -3", "y = 3"),
    ("calculus", "(2 j - 1)", "(2 j + 1)"),
    ("calculus", "1 - r^2", "1 - r"),
    ("calculus", "= 10", "= 12"),
]


@pytest.mark.parametrize("name", CHECKABLE)
def test_a_correct_manuscript_has_no_finding_and_its_algebra_is_proved(name):
    result = symrec.audit(FOLDER / f"{name}.tex", seconds=20)
    assert not result.findings
    proved = {entry.line for entry in result.entries if entry.status == "proved"}
    assert set(CHECKABLE[name]) <= proved


@pytest.mark.parametrize(("name", "right", "wrong"), SLIPS)
def test_one_slip_gives_one_finding_at_its_line(audit, name, right, wrong):
    text = (FOLDER / f"{name}.tex").read_text(encoding="utf-8")
    assert text.count(right) == 1
    line = text[: text.index(right)].count("\n") + 1
    (finding,) = audit(text.replace(right, wrong)).findings
    assert finding.line <= line <= finding.end_line


def test_the_lookalikes_are_not_proved():
    entries = symrec.audit(FOLDER / "lookalikes.tex").entries
    assert [entry.line for entry in entries if entry.status in ("proved", "supported")] == [9]


def test_every_unknown_says_what_would_help():
    unknown = [e for e in symrec.audit(FOLDER / "lookalikes.tex").entries if e.status == "unknown"]
    assert unknown
    assert all(entry.reason and entry.hint for entry in unknown)
