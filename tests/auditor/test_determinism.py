"""Python orders its sets anew in each run, and a report must not show it."""

import os
import subprocess
import sys


def test_the_report_does_not_depend_on_the_hash_seed(tmp_path):
    path = tmp_path / "paper.tex"
    path.write_text(r"Let $x = \frac{1}{a} + \frac{1}{b} + \frac{1}{c}$. Then $a b c x = a b + b c + c a$.")
    command = [sys.executable, "-m", "symrec", "audit", path, "--json", "--no-cache"]
    reports = {
        subprocess.run(
            command, capture_output=True, check=True, env=os.environ | {"PYTHONHASHSEED": seed}
        ).stdout
        for seed in "123"
    }
    assert len(reports) == 1
    assert rb'"a \\neq 0"' in reports.pop()
