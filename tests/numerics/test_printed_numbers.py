"""The results about the paper's numbers can fail: each is run beside a copy with one number changed."""

import shutil

import symrec

MISPRINTS = {
    "number-grim1": ('"0.2484"', '"0.2483"'),
    "number-grim2": ('"0.9184",', ""),
    "number-grim5": ('l: "2.8"', 'l: "2.6"'),
    "number-grim8": ('"0.613315"', '"0.613314"'),
    "number-limit-share": ('"0.7143"', '"0.7142"'),
    "table-1-above-limit": ("Rational(1, 9)", "Rational(1, 10)"),
}


def changed(root, folder, name, edits):
    shutil.copytree(root / "proofs", folder / "proofs")
    path = folder / "proofs" / name
    text = path.read_text(encoding="utf-8")
    for right, wrong in edits:
        assert text.count(right) == 1
        text = text.replace(right, wrong)
    path.write_text(text, encoding="utf-8")
    return path


def test_the_printed_numbers_are_proved_and_misprints_are_not(root, tmp_path):
    results = symrec.verify(root / "proofs" / "printed_numbers.py")
    assert results.ok
    assert {results[id].verdict for id in MISPRINTS} == {"proved"}
    misprinted = symrec.verify(changed(root, tmp_path, "printed_numbers.py", MISPRINTS.values()))
    assert {result.id for result in misprinted if not result.as_recorded} == set(MISPRINTS)


def test_the_findings_about_simulations_come_from_the_runs(root, tmp_path):
    results = symrec.verify(root / "proofs" / "simulations.py")
    assert results.ok
    assert results["erratum-negative-births"].counterexample["t"] == "66"
    edits = [
        ('"g": "0.4", "l": "2.8"', '"g": "0.9", "l": "0.01"'),
        ('"g": "0.5", "l": "4"', '"g": "0.01", "l": "0.01"'),
    ]
    otherwise = symrec.verify(changed(root, tmp_path, "simulations.py", edits))
    for id in ("erratum-negative-births", "erratum-grim3-invasion", "simulation-grim9-payoffs"):
        assert otherwise[id].verdict == "unknown"
