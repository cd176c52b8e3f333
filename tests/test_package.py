import subprocess
import sys

import symrec
import symrec.proof


def test_help_loads_nothing_heavy():
    probe = (
        "import sys; from symrec.cli import app\n"
        "app(['--help'], standalone_mode=False)\n"
        "print('loaded:', *{'sympy', 'z3', 'flint', 'matplotlib', 'numpy'} & sys.modules.keys())"
    )
    output = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, check=True).stdout
    assert "audit" in output
    assert output.splitlines()[-1] == "loaded:"


def test_every_public_name_exists():
    assert [name for name in symrec.__all__ if not hasattr(symrec, name)] == []
    assert [name for name in symrec.proof.__all__ if not hasattr(symrec.proof, name)] == []


def test_an_unknown_command_exits_with_2(cli):
    run = cli("prove")
    assert run.returncode == 2
    assert "prove" in run.stderr
