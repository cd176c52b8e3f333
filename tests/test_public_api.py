"""Whatever public_api.toml records must keep working. Additions to symrec do not fail these tests."""

import ast
import inspect
import json
import re
import tomllib
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

import symrec
from symrec import proof
from symrec.cli import app

HERE = Path(__file__).parent
RECORDED = tomllib.loads((HERE / "public_api.toml").read_text(encoding="utf-8"))
CALLS = dict(re.fullmatch(r"(?s)([\w.]+)(.*)", call).groups() for call in RECORDED["calls"])
FROZEN = sorted((HERE / "proofs" / "frozen").glob("*.py"))

PAPER = "Clearly\n\\[ 1 + 1 = 3 \\] % symrec: dismiss on purpose\n"
PROOFS = """
from symrec.proof import *
x = real("x")
Large = Definition("L(#1)", [x], x > 1)
@theorem("large", "Large", given=[Large(x)], claim=x > 0, erratum=Erratum("typo", "A sign.", "None."))
def large(p):
    p.have(x > 0, p.unfold(p.given))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    (folder / "paper.tex").write_text(PAPER)
    (folder / "mine.py").write_text(PROOFS)
    return folder


@pytest.fixture(scope="module")
def samples(folder):
    """One object of each kind, reached as a user reaches it."""
    audit, verification = symrec.audit(folder / "paper.tex"), symrec.verify(folder / "mine.py")
    result, derivation = verification["large"], symrec.derive("beta")
    state, x = symrec.steady_states(0.8, 0.02, 1)[0], proof.real("x")
    approach, statement = proof.Approach((x,), (0,)), proof.theorem("sample", "Sample", claim=x + 1 > x**2)
    p = proof.Proof(statement)
    with p.suppose(x > 1) as block:
        fact = p.have(x > 0)
    return {
        "symrec": symrec,
        "proof": proof,
        "Verdict": symrec.Verdict,
        "Status": symrec.Status,
        "Check": symrec.check("x = x"),
        "Audit": audit,
        "Entry": audit.entries[0],
        "Declaration": audit.declarations[0],
        "Verification": verification,
        "Result": result,
        "ProofStep": result.steps[0],
        "Defined": result.definitions[0],
        "Erratum": result.erratum,
        "Derivation": derivation,
        "DerivationStep": derivation.steps[0],
        "SteadyState": state,
        "BestEquilibrium": symrec.best_equilibrium(0.8, 0.02, 0.73, 2.6),
        "Certified": state.mu,
        "Simulation": symrec.simulate(0.8, 0.02, 1, periods=1),
        "Statement": statement,
        "Proof": p,
        "Block": block,
        "Fact": fact,
        "ForAll": proof.ForAll(x, x > 0),
        "Exists": proof.Exists(x, x > 0),
        "ForSome": proof.ForSome([proof.function("f")], x > 0),
        "Definition": proof.Definition("L", [x], x > 1),
        "Supremum": proof.Supremum(x, x, x < 1),
        "Approach": approach,
        "Tends": approach.tends(x, 0),
        "Eventually": approach.eventually(x < 1),
    }


def has(owner, name):
    return hasattr(owner, name) and (not inspect.ismodule(owner) or name in owner.__all__)


def breakages(recorded, function):
    """The ways in which a call that the recorded signature allows would now fail, or mean something else."""
    namespace = {}
    exec(f"def old{recorded}: pass", namespace)
    old, new = (inspect.signature(f).parameters for f in (namespace["old"], function))
    found = []
    for position, (name, was) in enumerate(old.items()):
        there = list(new.values())[position] if position < len(new) else None
        now = there if was.kind == was.VAR_POSITIONAL else new.get(name)
        if now is None or now.kind not in (was.kind, was.POSITIONAL_OR_KEYWORD):
            found.append(f"{name} is gone")
        elif was.kind != was.KEYWORD_ONLY and (now is not there or now.kind != was.kind):
            found.append(f"{name} has moved")
        elif was.default is not was.empty and (
            now.default is now.empty or was.default not in (..., now.default)
        ):
            found.append(f"{name} has lost its default")
    required = [p for p in new.values() if p.default is p.empty and "VAR" not in p.kind.name]
    return found + [f"{p.name} is newly required" for p in required if p.name not in old]


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda a, b=1, *, c=2: None, []),
        (lambda a=0, b=1, c=3, d=4, *, e=5: None, []),
        (lambda a, b=1, *, d=2: None, ["c is gone"]),
        (lambda a, d=0, b=1, *, c=2: None, ["b has moved"]),
        (lambda a, *, b=1, c=2: None, ["b is gone"]),
        (lambda a, b=2, *, c: None, ["b has lost its default", "c has lost its default"]),
        (lambda a, b=1, *, c=2, d: None, ["d is newly required"]),
    ],
)
def test_the_comparison_allows_additions_and_nothing_else(function, expected):
    assert breakages("(a, b=1, *, c=...)", function) == expected


def test_calls(samples):
    broken = {}
    for call, signature in CALLS.items():
        owner, name = call.split(".")
        exists = has(samples[owner], name)
        broken[call] = breakages(signature, getattr(samples[owner], name)) if exists else ["it is gone"]
    assert {call: ways for call, ways in broken.items() if ways} == {}


def test_attributes(samples):
    recorded = [(owner, name) for owner, names in RECORDED["attributes"].items() for name in names.split()]
    assert [(owner, name) for owner, name in recorded if not has(samples[owner], name)] == []


def test_verdicts_equal_their_names():
    assert [member for member in (*symrec.Verdict, *symrec.Status) if member != member.name.lower()] == []


@pytest.mark.parametrize("name", RECORDED["commands"])
def test_commands(name):
    command = get_command(app).commands[name] if name else get_command(app)
    offered = {
        "ARGUMENT" if parameter.param_type_name == "argument" else flag + "=" * (not parameter.is_flag)
        for parameter in command.params
        for flag in parameter.opts
    }
    assert set(RECORDED["commands"][name].split()) - offered == set()


@pytest.mark.parametrize("line", RECORDED["json"])
def test_json(line, folder, monkeypatch):
    monkeypatch.chdir(folder)
    # Writing the macros would derive every closed form.
    monkeypatch.setattr("symrec.api.deriving.closed_forms", lambda *_: [])
    monkeypatch.setattr("symrec.api.deriving.paper_numbers", list)
    run = CliRunner().invoke(app, [*line.split(), "--json"], env={"SYMPY_CACHE_SIZE": None})
    data, _ = json.JSONDecoder().raw_decode(run.stdout)
    assert data["version"] == symrec.__version__
    for path, keys in RECORDED["json"][line].items():
        found = data
        for key in filter(None, path.split(".")):
            found = found[key][0] if isinstance(found[key], list) else found[key]
        assert set(keys.split()) - found.keys() == set(), path


def test_the_manual_names_all_that_is_recorded():
    pages = [HERE.parent / "docs" / f"{page}.md" for page in ("api", "proofs", "reports", "equilibria")]
    code = re.findall(r"(?s)```.*?```|`.*?`", "\n".join(page.read_text(encoding="utf-8") for page in pages))
    documented = set(re.findall(r"\w+", " ".join(code)))
    names = {call.split(".")[1] for call in CALLS}.union(*map(str.split, RECORDED["attributes"].values()))
    assert names - documented == set()


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_a_frozen_proof_file_still_verifies(path):
    results = symrec.verify(path)
    assert [(result.id, result.reason) for result in results if not result.as_recorded] == []
    assert {result.verdict for result in results} >= {"proved"}


def test_the_frozen_proof_files_use_every_recorded_step_and_rule():
    nodes = [node for path in FROZEN for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    called = {ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call)}
    spelt = {"proof": "", "Proof": "p."}
    wanted = {spelt[owner] + name for owner, name in (call.split(".") for call in CALLS) if owner in spelt}
    assert wanted - called == set()
