import csv
import json
import subprocess
import sys
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from symrec import best_equilibrium, simulate, steady_states

GRIM_2 = ("--gamma", "0.8", "--epsilon", "0.02", "--K", "2")
INVASION = ("--gamma", "0.95", "--epsilon", "0.05", "--K", "8", "--g", "0.5", "--l", "4", "--mutant", "3")
SIGNATURES = {"pdf": b"%PDF", "png": b"\x89PNG", "svg": b"<?xml"}


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_equilibria_as_json_keeps_its_digits(cli):
    done = cli("equilibria", *GRIM_2, "--g", "0.73", "--l", "2.6", "--digits", "50", "--json")
    answer = json.loads(done.stdout)
    assert done.returncode == 0
    states = answer["steady_states"]
    assert [(state["stable"], state["strict"]) for state in states] == [
        (True, False),
        (False, True),
        (True, False),
    ]
    assert abs(Fraction(states[1]["mu"]) - Fraction(45, 49)) < Fraction(1, 2 * 10**50)
    assert answer["best_equilibrium"] == states[1]
    assert abs(Fraction(answer["upper_bound"]) - Fraction(13, 18) / Fraction("0.784")) < Fraction(1, 10**50)


def test_without_K_it_finds_the_best_one(cli):
    done = cli("equilibria", "--gamma", "1-1e-2", "--epsilon", "1/100", "--payoffs", "4,3,1,-4")
    assert done.returncode == 0
    assert {"37", "0.711355613875361", "0.728788607576486"} <= set(done.stdout.split())


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (("equilibria", "--gamma", "1", "--epsilon", "0.1"), "gamma must be in the range (0, 1)"),
        (("equilibria", "--gamma", "\x1b[2J", "--epsilon", "0.1"), r"'\x1b[2J'"),
        (("equilibria", "--gamma", "0.9", "--epsilon", "0.1"), "--K"),
        (("simulate", *GRIM_2, "--plot", "run.gif"), "pdf, svg or png"),
        (("simulate", *GRIM_2, "--csv", "missing/run.csv"), "no folder"),
        (("simulate", *GRIM_2, "--csv", "-", "--json"), "standard output"),
        (("figures", "out", "--format", "gif"), "pdf, svg or png"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(cli, tmp_path, arguments, named):
    done = cli(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert named in done.stderr
    assert not any(tmp_path.iterdir())


def test_a_stopped_run_keeps_what_it_has_and_exits_with_1(cli, tmp_path):
    done = cli("simulate", *INVASION, "--json", "--csv", tmp_path / "run.csv", "--plot", tmp_path / "run.svg")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["t"][-1], answer["stopped_at"]) == (1, 16, 17)
    assert "period 16" in done.stderr
    assert [float(row["mutant_share"]) for row in rows_of(tmp_path / "run.csv")] == answer["mutant_share"]
    assert ElementTree.parse(tmp_path / "run.svg").getroot().tag.endswith("svg")


def test_a_long_run_is_thinned_in_the_table_and_whole_in_the_csv(cli, tmp_path):
    table = cli("simulate", *GRIM_2, "--periods", "1000", "--plot", tmp_path / "run.pdf").stdout.splitlines()
    assert len(table) < 30
    assert table[-1].split()[:2] == ["1000", "0.985542"]
    assert (tmp_path / "run.pdf").read_bytes().startswith(SIGNATURES["pdf"])
    assert len(cli("simulate", *GRIM_2, "--periods", "1000", "--csv", "-").stdout.splitlines()) == 1002


def test_the_commands_do_not_load_sympy():
    for command in ("equilibria", "simulate"):
        arguments = [sys.executable, "-X", "importtime", "-m", "symrec", command, *GRIM_2]
        imports = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr
        assert "flint" in imports
        assert "sympy" not in imports


def test_figures(cli, tmp_path):
    folder = tmp_path / "new" / "figures"
    assert cli("figures", folder, "--format", "pdf,svg", "--format", "png").returncode == 0
    names = ["table-1", "figure-2", "figure-3", "extended-data-figure-1", "best-equilibrium", "steady-states"]
    captions = (folder / "captions.txt").read_text(encoding="utf-8").splitlines()
    for name in names:
        assert name in captions
        for suffix, signature in SIGNATURES.items():
            assert (folder / f"{name}.{suffix}").read_bytes().startswith(signature)

    latex = (folder / "table-1.tex").read_text(encoding="utf-8")
    for row in rows_of(folder / "table-1.csv"):
        gamma, epsilon = float(row["gamma"]), float(row["epsilon"])
        bound = min(5 / 7 / (gamma * (1 - epsilon)), (1.5 + (2.25 - 2 / (1 - epsilon)) ** 0.5) / 2)
        assert float(row["upper_bound"]) == pytest.approx(bound)
        assert f"& {bound:.4f}" in latex
    for row in rows_of(folder / "figure-2-b.csv"):
        assert float(row["best_mu_near_limit"]) == pytest.approx(float(row["limit_share"]), abs=0.005)
    last = rows_of(folder / "figure-3-b.csv")[-1]
    ends = [float(last["from_defectors"]), float(last["from_record_0"])]
    assert ends == pytest.approx([0.6471, 0.9855], abs=0.001)


def test_results_display_as_tables_in_a_notebook():
    states = steady_states(0.8, 0.02, 2, g=0.5, l=3)
    shown = {3: states, 1: states[0], 11: simulate(0.8, 0.02, 2)}
    for rows, result in shown.items():
        assert len(ElementTree.fromstring(result._repr_html_()).findall("tbody/tr")) == rows
    cells = ElementTree.fromstring(best_equilibrium(0.99, 0.01, 0.5, 2.5)._repr_html_()).findall(
        "tbody/tr/td"
    )
    assert [cell.text for cell in cells[:2]] == ["37", "0.711355613875361"]
