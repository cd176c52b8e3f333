"""`symrec.check` and `symrec check`: what they accept, and what they answer."""

import json
from contextlib import suppress
from fractions import Fraction

import pytest
import sympy
import z3

import symrec
from symrec.errors import InputError

x, y, k = sympy.symbols("x y k")


@pytest.mark.parametrize(
    ("claim", "given", "verdict"),
    [
        ("a(b + c) = ab + ac", (), "proved"),
        ("f(x + y) = f(x) + f(y)", (), "unknown"),
        ("f[x + y] = f[x] + f[y]", (), "unknown"),
        ("f(x)^2 < 0", (), "refuted"),
        ("f(2) = 4", "f(x) := x^2", "proved"),
        ("f(2) > 0", "f(x) > 0", "proved"),
        ("f(2) = 0", "f(x) = 0", "refuted"),
        (r"\frac{dy}{dx} = 2x", "y = x^2", "proved"),
        (r"\frac{dy}{dx} = 0", (), "unknown"),
        (r"\int x \, dx = x^2/2 + C", (), "proved"),
        (r"e > 2 \land \pi > 3", (), "proved"),
        ("e > 2", "e > 0", "refuted"),
        (r"\gamma < 1", (), "refuted"),
        (r"\log e = 1", (), "proved"),
        (r"n \geq 1", r"n \in \mathbb{N}", "refuted"),
        (r"n^2 \geq n", r"n \in \mathbb{N}", "proved"),
        (r"n^2 \geq n", (), "refuted"),
        (r"x \geq 1", r"x \in \mathbb{R}_{\geq 1}", "proved"),
        (r"x > 0 \land y > 0 \implies \neg (xy \leq 0)", (), "proved"),
        (r"x^2 > 1 \iff x > 1", (), "refuted"),
        (r"x^2 \geq x \text{ for } x \geq 1", (), "proved"),
        (r"\sqrt{2} \approx 1.41", (), "proved"),
        (r"\sqrt{2} \approx 1.42", (), "refuted"),
        (r"\sqrt{2} = 1.41", (), "refuted"),
        (r"\mathbb{E}[2X] = 2 \mathbb{E}[X]", (), "unknown"),
        ("x = 2", ["x > 1", "x < 0"], "vacuous"),
        ("1/0 = 1", (), "vacuous"),
        (r"\sqrt{x^2 y} \geq 1", ["x = 0", "y = -1"], "refuted"),
    ],
)
def test_latex(claim, given, verdict):
    assert symrec.check(claim, given).verdict == verdict


def test_a_derivative_of_any_order_is_not_refuted():
    assert symrec.check(r"\frac{d^n}{dx^n} e^x = e^x", seconds=1).verdict in ("proved", "unknown")


def test_an_ambiguity_that_matters_is_named():
    answer = symrec.check("1/2x = x/2")
    assert answer.verdict == "unknown"
    assert "ambiguous" in answer.reason and "1/2x" in answer.reason


def test_a_cancelled_divisor_is_listed_unless_it_is_given():
    assert symrec.check("x/x = 1").provided == (r"x \neq 0",)
    assert symrec.check("x/x = 1", "x > 0").provided == ()


@pytest.mark.parametrize(
    ("claim", "given", "verdict"),
    [
        (sympy.Eq((x + 1) ** 2, x**2 + 2 * x + 1), (), "proved"),
        (sympy.Eq(sympy.sqrt(x**2), x), (), "refuted"),
        (x > 0, x > 1, "proved"),
        (x > 0, ["x > y", y > 0], "proved"),
        (sympy.Symbol("gamma") > 0, r"\gamma > 1", "proved"),
        (sympy.Symbol("epsilon") > 0, r"\epsilon > 1", "proved"),
        (sympy.Symbol("e") > 2, (), "refuted"),
        (x + sympy.Symbol("p", positive=True) > x, (), "proved"),
        (sympy.Eq(10 * x, 1), sympy.Eq(x, 0.1), "proved"),
        (sympy.Eq(sympy.Function("f")(x).diff(x), 2 * x), "f(x) = x^2", "proved"),
        (sympy.Ne(sympy.Symbol("p", prime=True) ** 2, 16), (), "unknown"),
    ],
)
def test_sympy_objects(claim, given, verdict):
    assert symrec.check(claim, given).verdict == verdict


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        (x == y, "sympy.Eq"),
        (x + 1, "expected a relation"),
        (None, "expected a relation"),
        (x > sympy.Symbol("x", positive=True), "two different symbols are both named x"),
        ("  ", "is empty"),
    ],
)
def test_what_is_not_a_claim(claim, message):
    with pytest.raises(InputError, match=message):
        symrec.check(claim)


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), "5"])
def test_a_bad_time_limit(seconds):
    with pytest.raises(InputError, match="time limit"):
        symrec.check("x > 0", seconds=seconds)


@pytest.mark.parametrize(
    ("latex", "culprit", "message"),
    [
        (r"1 = \frac{1}{2", "{2", "the brace { has no partner"),
        ("1 = (x + 1", "(x", "the bracket ( is never closed"),
        ("y = x^10", "^10", "write ^{10}"),
        ("y = sqrt(x)", "sqrt", r"write \sqrt{...}"),
        ("y = x**2", "**", "write ^"),
        (r"y = \half{x}", r"\half", r"the macro \half is not defined"),
        ("y = x +", "+", "nothing follows the sign +"),
        ("y <", "<", "a side of the relation is missing"),
    ],
)
def test_an_error_points_at_its_cause_in_a_claim_or_a_given(latex, culprit, message):
    for arguments in ((latex, "x > 0"), ("x > 0", latex)):
        with pytest.raises(InputError) as error:
            symrec.check(*arguments)
        headline, shown, caret = str(error.value).splitlines()
        assert message in headline
        assert shown[caret.index("^") :].startswith(culprit)


def test_input_is_never_run(tmp_path):
    target = tmp_path / "made"
    for text in (f"__import__('os').mkdir('{target}') = 0", rf"\immediate\write18{{mkdir {target}}} = 0"):
        with suppress(InputError):
            symrec.check(text)
    assert not target.exists()


def test_the_command_proves_and_exports(cli, tmp_path):
    done = cli("check", "-x^3 < -x", "--given", "x > y", "--given", "y > 1", "--export", tmp_path / "smt")
    assert done.returncode == 0 and "SMT-LIB" in done.stderr
    assert "proved" in done.stdout
    queries = sorted((tmp_path / "smt").glob("*.smt2"))
    assert queries
    for query in queries:
        solver = z3.Solver()
        solver.from_file(str(query))
        assert solver.check() == z3.unsat


def test_the_command_refutes_in_json(cli):
    done = cli("check", r"\alpha^2 > \alpha", "--given", r"\alpha > 0", "--json")
    answer = json.loads(done.stdout)
    assert done.returncode == 1
    assert answer.keys() >= {"verdict", "read_as", "provided", "counterexample", "reason"}
    assert (answer["verdict"], answer["read_as"], answer["provided"]) == (
        "refuted",
        r"\alpha^{2} > \alpha",
        [],
    )
    assert 0 < Fraction(answer["counterexample"][r"\alpha"]) <= 1


def test_the_command_fails_on_anything_but_a_proof(cli):
    done = cli("check", "f(2x) = 2f(x)", "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["verdict"], answer["counterexample"]) == (1, "unknown", None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["x = (1", "--json"], "never closed"),
        (["--jsno"], "no option --jsno"),
        (["x > 0", "--jsno"], "--jsno"),
    ],
)
def test_the_command_refuses_bad_input(cli, arguments, message):
    done = cli("check", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr and "Traceback" not in done.stderr


def test_an_export_folder_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot write"):
        symrec.check(r"x^2 \geq 0", export=tmp_path / "file")
