import json
import shutil
import subprocess
from fractions import Fraction

import pytest
import sympy as sp

import symrec
from symrec.api.deriving import closed_forms, quantities
from symrec.records import catalogue, comparison, primitives
from symrec.report.derivations import as_latex

gamma, epsilon, mu, g, l, R, eta = sp.symbols("gamma epsilon mu g l R eta", real=True)
k, K = sp.symbols("k K", integer=True)
BETA = gamma * (1 - (1 - epsilon) * mu) / (1 - gamma * (1 - epsilon) * mu)


def same(left, right):
    return sp.simplify(left - right) == 0


def limit_share(gain, loss, **model):
    return symrec.derive("limit-share", **model).expr.subs({g: sp.S(gain), l: sp.S(loss)})


def test_the_closed_forms_of_the_paper():
    assert same(symrec.derive("beta").expr, BETA)
    assert same(symrec.derive("value").expr.subs({k: 1, K: 4}), (1 - BETA**3) * mu)
    assert symrec.derive("value").expr.subs({k: 4, K: 4}) == 0
    assert same(symrec.derive("d-zero").expr, 1 - 1 / sp.E)
    assert limit_share(Fraction(1, 2), Fraction(5, 2)) == sp.Rational(5, 7)
    assert limit_share(Fraction(3, 4), Fraction(5, 2)) == 0


def test_the_limit_of_d_is_not_the_zero_that_sympy_gives():
    at = {epsilon: sp.Rational(1, 10), mu: sp.S.Half}
    d = 1 + sp.log(1 - mu) * (1 - mu) * BETA.diff(mu) / (BETA * sp.log(BETA))
    nearly = d.subs(at | {gamma: 1 - sp.Rational(1, 10**30)}).evalf(25, maxn=300)
    derived = symrec.derive("d-at-one").expr.subs(at).evalf(25)
    assert abs(derived - nearly) < 1e-20
    assert round(float(derived), 5) == 0.43288


def test_the_reward_changes_the_limit():
    # The last good record is indifferent where R mu/(1 - mu) = l. Record 0 then has R mu at stake.
    assert same(symrec.derive("limit-bound", reward=R).expr, l / (R + l))
    assert same(symrec.derive("threshold", reward=R).expr, R * l / (R + l))
    assert limit_share(1, 3, reward=2) == sp.Rational(3, 5)
    assert limit_share(1, 3) == 0


def test_the_group_size_changes_the_limit():
    # The share is the square root of l/(R + l) = 1/4, and the threshold is (1 - 1/2) l = 1/2.
    assert limit_share(Fraction(2, 5), 1, n=3, reward=3) == sp.S.Half
    assert limit_share(Fraction(3, 5), 1, n=3, reward=3) == 0


def test_noise_on_d_changes_beta_and_leaves_the_limit():
    stays = (1 - epsilon) * mu + eta * (1 - mu)
    assert same(symrec.derive("beta", defect_noise=eta).expr, gamma * (1 - stays) / (1 - gamma * stays))
    assert limit_share(Fraction(1, 2), Fraction(5, 2), defect_noise="epsilon") == sp.Rational(5, 7)


def test_a_formula_follows_the_primitives():
    class Frail(primitives.Primitives):
        survival = gamma**2

    assert same(catalogue.working("beta", Frail()).expr, BETA.subs(gamma, gamma**2))


@pytest.mark.parametrize(
    "model", [{}, {"n": "n", "reward": "R"}, {"n": 5, "reward": 2.5}, {"defect_noise": "eta"}], ids=str
)
@pytest.mark.parametrize(
    "name", ["beta", "value", "cooperation-constraint", "defection-constraint", "limit-share"]
)
def test_the_numeric_model_agrees_to_50_digits(name, model):
    assert comparison.DIGITS == 50
    assert symrec.derive(name, **model).cross_check() > 0


def test_the_numeric_model_notices_an_error_in_the_45th_digit(monkeypatch):
    right = catalogue.working("beta", primitives.Primitives())
    wrong = type(right)(right.expr + sp.Rational(1, 10**45), right.lines)
    monkeypatch.setattr(comparison, "working", lambda *_: wrong)
    with pytest.raises(symrec.SoundnessError):
        symrec.derive("beta").cross_check()


def test_latex_is_as_an_author_would_type_it(cli):
    typed = r"\frac{\gamma (1 - (1 - \varepsilon) \mu^{C})}{1 - \gamma (1 - \varepsilon) \mu^{C}}"
    assert cli("derive", "beta", "--latex", "--formula").stdout.strip() == typed
    answer = json.loads(cli("derive", "beta", "--json").stdout)
    assert answer["latex"] == typed
    assert "claim" in {step["role"] for step in answer["steps"]}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"name": "betta"}, "Did you mean 'beta'"),
        ({"name": "beta", "n": 1}, "n must be an integer of at least 2"),
        ({"name": "beta", "n": 2.5}, "n must be an integer"),
        ({"name": "beta", "reward": 0}, "reward must be greater than 0"),
        ({"name": "beta", "reward": "__import__('os')"}, "reward must be a number"),
        ({"name": "beta", "reward": "mu"}, "already has a meaning"),
        ({"name": "beta", "defect_noise": 1}, "defect_noise must be at least 0 and less than 1"),
        ({"name": "noise-ceiling", "n": 3}, "only for n = 2"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(symrec.InputError, match=cause):
        symrec.derive(**arguments)


@pytest.mark.parametrize("name", quantities())
def test_the_audit_proves_every_step_of_a_derivation(name, tmp_path):
    derivation = symrec.derive(name)
    (tmp_path / "derivation.tex").write_text(as_latex(derivation), encoding="utf-8")
    entries = symrec.audit(tmp_path / "derivation.tex").entries
    assert [e.source for e in entries if e.status not in ("proved", "definition", "condition")] == []
    steps = sum(max(1, len(step.latex) - 1) for step in derivation.steps if step.role == "claim")
    assert sum(entry.status == "proved" for entry in entries) >= steps


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_derivations_and_macros_compile(cli, tmp_path):
    assert cli("derive", "--macros", tmp_path / "macros.tex").returncode == 0
    macros = [
        line.split("{")[1][:-1] for line in (tmp_path / "macros.tex").open() if line.startswith("\\new")
    ]
    assert len(macros) > len(quantities())
    body = [rf"\[ {macro} \]" for macro in macros]
    body += [as_latex(d) for model in ((2, 1, 0), ("n", "R", "eta")) for d in closed_forms(*model)]
    start = r"\documentclass{article}\usepackage{amsmath,amssymb}\input{macros}\begin{document}"
    (tmp_path / "all.tex").write_text("\n".join([start, *body, r"\end{document}"]), encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", check=False)
    assert run.returncode == 0, run.stdout[-2000:]
