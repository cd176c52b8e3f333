"""``symrec check``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from symrec.errors import InputError
from symrec.verdicts import Verdict


def check(
    claim: Annotated[
        str, typer.Argument(metavar="CLAIM", help="A relation in LaTeX, such as 'x^2 \\geq 0'.")
    ],
    given: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LATEX", help="A definition, a domain or any relation to assume. Repeat it for more."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    export: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Write the proof's solver queries there, as SMT-LIB.", readable=False
        ),
    ] = None,
    seconds: Annotated[
        float | None, typer.Option("--timeout", metavar="SECONDS", help="The time limit.")
    ] = None,
) -> None:
    """Prove or refute one claim. The exit code is 0 only if it is proved."""
    if claim.startswith("--") and claim[2:].partition("=")[0].replace("-", "").isalpha() and len(claim) > 5:
        raise InputError(f"there is no option {claim}")

    from symrec.api import checking
    from symrec.report.as_json import check_json, print_json
    from symrec.report.files import exported
    from symrec.report.terminal import show_check

    limit: dict[str, Any] = {} if seconds is None else {"seconds": seconds}
    outcome = checking.check(claim, given or (), export=export, **limit)
    if as_json:
        print_json(check_json(outcome))
    else:
        show_check(outcome)
    if export:
        typer.echo(exported(export, ["claim"]), err=True)
    raise typer.Exit(outcome.verdict != Verdict.PROVED)
