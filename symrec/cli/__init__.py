"""The ``symrec`` command: arguments and exit codes, nothing else.

Each command imports its machinery inside its function, so that ``--help`` answers at once.
"""

import gc
import os
import sys
import traceback
from typing import Annotated

import typer

from symrec._version import __version__
from symrec.cli.audit import audit, init
from symrec.cli.check import check
from symrec.cli.equilibria import equilibria, figures, simulate
from symrec.cli.proofs import derive, verify
from symrec.errors import InputError, SoundnessError
from symrec.report.plain import plain
from symrec.stack import roomy

app = typer.Typer(
    add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"symrec {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Check the mathematics of a theory paper.

    Exit codes: 0, nothing wrong found; 1, something is wrong or not proved; 2, bad usage or input;
    3, a bug in symrec.
    """


app.command()(audit)
app.command()(init)
# A claim may begin with a minus sign.
app.command(context_settings={"ignore_unknown_options": True})(check)
for _command in (verify, derive, equilibria, simulate, figures):
    app.command()(_command)


def _run() -> None:
    try:
        app(prog_name="symrec")
    except SystemExit as stop:
        # Typer and Rich turn a broken pipe or an EOFError into code 1, which a script takes for a finding.
        hidden = stop.__context__
        if isinstance(hidden, (BrokenPipeError, typer.Abort)):
            raise hidden.__cause__ or hidden from None
        raise


@roomy
def main() -> None:
    # SymPy makes many lasting objects and few cycles, so frequent collections only cost time.
    gc.set_threshold(500_000, 20, 100)
    try:
        _run()
    except InputError as error:
        typer.echo(f"symrec: {plain(str(error))}", err=True)
        sys.exit(2)
    except SoundnessError as error:
        typer.echo(
            f"symrec: stopped, because a proof and its numeric check disagree: {plain(str(error))}", err=True
        )
        typer.echo("This is a bug in symrec. Please report it, with the input.", err=True)
        sys.exit(3)
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain again on its last flush.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
    except Exception:
        # Python's own exit code would be 1, which a script takes for a finding.
        typer.echo("\n".join(map(plain, traceback.format_exc().splitlines())), err=True)
        typer.echo("This is a bug in symrec. Please report it, with the input.", err=True)
        sys.exit(3)
    finally:
        # Python would otherwise spend half a second collecting all those objects on its way out.
        gc.freeze()
