"""The records paper, with its notation file. Edits are made by line, to a copy."""

import re
from fractions import Fraction

import pytest

import symrec

STEPS = [552, 573, 580, 584, 603, 607, 644, 645, 646, 664, 665, 671, 680, 693]
FROM_THE_TEXT = {556, 588, 701, 747, 850, 862, 865}
ERRATA = {
    "erratum-only-if": 158,
    "erratum-small-gamma": 177,
    "records-that-improve": 285,
    "noisy-defection": 350,
    "erratum-lemma-1-grim0": 530,
    "erratum-lemma-1-strict": 530,
    "gap-lemma-2": 699,
    "gap-theorem-2": 764,
    "erratum-theorem-3-share": 800,
    "gap-theorem-3": 807,
    "erratum-jacobian": 843,
    "erratum-negative-births": 900,
    "erratum-grim3-invasion": 900,
    "erratum-embedding": 906,
    "gap-theorem-5": 977,
}


@pytest.fixture(scope="module")
def printed(paper):
    return symrec.audit(paper, "records")


@pytest.fixture
def edited(paper, printed, tmp_path):
    """Audit a copy in which the last match of a pattern on each given line is replaced."""

    def run(*edits):
        lines = paper.read_text(encoding="utf-8").split("\n")
        for number, pattern, new in edits:
            line = lines[number - 1]
            *_, found = re.finditer(pattern, line)
            lines[number - 1] = line[: found.start()] + found.expand(new) + line[found.end() :]
        (tmp_path / paper.name).write_text("\n".join(lines), encoding="utf-8")
        return symrec.audit(tmp_path / paper.name, "records")

    return run


def errata(result):
    named = ((re.fullmatch(r"`(.*)` of `symrec verify`", "".join(e.rests_on)), e) for e in result.findings)
    return {found[1]: entry for found, entry in named if found}


def slips(result):
    return [entry for entry in result.findings if entry not in errata(result).values()]


def covering(entries, line):
    return [entry for entry in entries if entry.line <= line <= entry.end_line]


@pytest.mark.parametrize("line", STEPS)
def test_the_steps_of_theorem_1_are_proved(printed, line):
    assert {str(entry.status) for entry in covering(printed.entries, line)} == {"proved"}


def test_the_findings_are_the_known_slips_and_errata(printed):
    assert not printed.warnings
    assert {entry.line for entry in slips(printed)} == FROM_THE_TEXT
    assert errata(printed).keys() == ERRATA.keys()
    assert all(covering([entry], ERRATA[name]) for name, entry in errata(printed).items())


def test_nothing_is_left_unjudged(printed):
    open_ = [entry for entry in printed.entries if entry.status in ("unknown", "unread", "vacuous")]
    assert {entry.line for entry in open_} <= {748, 866}  # Each shares a wrong side with a finding.


def test_a_hypothesis_is_not_called_proved(printed):
    assert {str(entry.status) for entry in covering(printed.entries, 795)} == {"condition"}


@pytest.mark.parametrize(
    "lines", [(552, 573, 580, 584, 603, 607, 644, 664, 671, 680, 693), (645, 665), (646,)], ids=str
)
def test_a_flipped_sign_is_refuted_with_a_counterexample(edited, lines):
    where = {552: r"(?<=\\frac\{\(1 )-"}
    result = edited(*((line, where.get(line, r"(?<= )-(?= )"), "+") for line in lines))
    new = [entry for entry in slips(result) if entry.line not in FROM_THE_TEXT]
    assert len(new) == len(lines)
    for line in lines:
        (finding,) = covering(new, line)
        assert finding.status == "refuted"
        assert finding.counterexample is not None
    for finding in covering(new, 552):
        noise, share = (Fraction(finding.counterexample[name]) for name in (r"\varepsilon", r"\mu^{C}"))
        assert (1 + noise) * (1 - share) / (1 - (1 - noise) * share) > 1


def test_each_finding_goes_when_its_text_is_corrected(edited):
    result = edited(
        (556, "g > l", "g < l"),
        (588, r"\(\\ref\{Equilibrium Characterization\}\)", r"(\\ref{ICD})"),
        (588, r"Lemma \\ref\{ICD\}", r"Lemma \\ref{Equilibrium Characterization}"),
        (701, r"\(\\mu(\^\{C\} - \\delta,)\\mu", r"(\\tilde{\\mu}\1\\tilde{\\mu}"),
        (747, r"\\tilde\{k\} - 1", r"\\tilde{k}"),
        (850, r",\\mu\^", r",\\tilde{\\mu}^"),
        (862, r"O\((.*)\^\{2\}", r"O((\1)^{2})"),
        (865, r" \\mu(\^\{C\}\(\\gamma)", r" \\tilde{\\mu}\1"),
        (530, "is a ", "is a strict "),
        (800, r"\\overline\{\\mu\}", r"\\mu"),
        (60, "^", "A new paragraph moves every line.\n\n"),
    )
    assert not slips(result)
    gone = {"erratum-lemma-1-grim0", "erratum-lemma-1-strict", "erratum-theorem-3-share"}
    assert errata(result).keys() == ERRATA.keys() - gone
    assert errata(result)["erratum-only-if"].line == 160


def test_errors_in_the_dynamics_theorems_jacobian_and_numbers_are_found(edited):
    edits = [
        (177, r"\.7143", ".7413"),
        (391, "k - 1", "k + 1"),
        (400, r"\.9184", ".9148"),
        (490, "- l", "l"),
        (516, ">", "<"),
        (539, r"> g", "> l"),
        (740, r"x_\{K - 1\}", "x_{K}"),
        (815, "K - K'", "K' - K"),
        (843, "K' - 1", "K'"),
        (892, r" \(1 - \\gamma\)", ""),
        (900, r"0\.613315", "0.613351"),
        (982, r"\+ l\}", "- l}"),
    ]
    new = [entry for entry in slips(edited(*edits)) if entry.line not in FROM_THE_TEXT]
    assert [line for line, *_ in edits if not covering(new, line)] == []
    assert len(new) == len(edits)


def test_retyping_raises_no_finding(edited):
    result = edited(
        (524, r"\(1 - \\varepsilon\) \\mu\^\{C\}", r"[\\mu^C - \\varepsilon \\mu^C]"),
        (540, r"\\mu\^\{C\} < \\frac\{1\}\{(.*)\} \\frac\{l\}\{1 \+ l\}", r"{l \\over l + 1} > \1 \\mu^C"),
        (718, r"\(1 - \(1 - \\varepsilon\)", r"(1 + (\\varepsilon - 1)"),
        (973, r"g \\leq (.*) l \.", r"l \1 \\geq g ."),
    )
    assert {entry.line for entry in slips(result)} == FROM_THE_TEXT
