"""The commands ``verify`` and ``derive``."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Annotated

import typer

from symrec.errors import InputError
from symrec.report.plain import plain


@contextmanager
def _output_to_stderr() -> Iterator[None]:
    """What a proof file prints, here or in a worker, must not get into the JSON."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)


def verify(
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[ID-OR-FILE]...", help="Ids such as theorem-1, or proof files (.py), which are run."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    steps: Annotated[bool, typer.Option("--steps", help="Show every step of every proof.")] = False,
    everything: Annotated[bool, typer.Option("--all", help="List every result.")] = False,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a self-contained HTML report.")
    ] = None,
    latex: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a LaTeX report.")] = None,
    export: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each SMT obligation as an SMT-LIB file.")
    ] = None,
    no_cache: Annotated[bool, typer.Option("--no-cache", help="Neither read nor write the cache.")] = False,
) -> None:
    """Prove the records paper's results, or your own proof files."""
    # SymPy reads this as it is imported. Proofs build the same terms again and again, far more than its 1000.
    os.environ.setdefault("SYMPY_CACHE_SIZE", "100000")
    from symrec.api import verifying
    from symrec.report.as_json import print_json, verification_json
    from symrec.report.files import check_writable, exported, write_file
    from symrec.report.progress import progress_bar

    check_writable([html, latex], inputs=[Path(target) for target in targets or ()])
    with progress_bar("Proving") as progress, _output_to_stderr() if as_json else nullcontext():
        verification = verifying.verify(targets or (), cache=not no_cache, export=export, progress=progress)
    if html:
        from symrec.report.html import verification_html

        write_file(html, verification_html(verification))
    if latex:
        from symrec.report.latex import verification_latex

        write_file(latex, verification_latex(verification, steps=steps))
    if as_json:
        print_json(verification_json(verification))
    else:
        from symrec.report.terminal import show_verification

        show_verification(verification, steps=steps, everything=everything)
    for written in filter(None, (html, latex)):
        typer.echo(plain(f"Wrote {written}"), err=True)
    if export:
        typer.echo(exported(export, [result.id for result in verification]), err=True)
    raise typer.Exit(0 if verification.ok else 1)


def derive(
    name: Annotated[str | None, typer.Argument(help="What to derive. With no name, list them.")] = None,
    n: Annotated[str, typer.Option("--n", help="The group size: a number, or a letter.")] = "2",
    reward: Annotated[str, typer.Option(help="The payoff when all cooperate: a number, or a letter.")] = "1",
    defect_noise: Annotated[str, typer.Option(help="The chance that a D leaves the record unchanged.")] = "0",
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX, in the paper's notation.")] = False,
    formula: Annotated[
        bool, typer.Option("--formula", help="Print the result alone, without the steps.")
    ] = False,
    macros: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write LaTeX macros for all closed forms and numbers.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Derive a closed form of the records model from its primitives."""
    from symrec.api import deriving
    from symrec.report import derivations
    from symrec.report.as_json import print_json
    from symrec.report.files import check_writable, write_file

    if macros:
        if name:
            raise InputError("--macros writes every closed form, so it takes no name")
        check_writable([macros], inputs=[])
        write_file(
            macros,
            derivations.macros(deriving.closed_forms(n, reward, defect_noise), deriving.paper_numbers()),
        )
        if as_json:
            print_json({"written": str(macros)})
        typer.echo(plain(f"Wrote {macros}"), err=True)
    elif name is None:
        if as_json:
            print_json(
                {
                    "derivations": [
                        {"name": key, "title": title} for key, title in deriving.quantities().items()
                    ]
                }
            )
        else:
            typer.echo(derivations.listing(deriving.quantities()))
    else:
        derivation = deriving.derive(name, n, reward, defect_noise)
        if as_json:
            print_json(derivations.as_json(derivation))
        elif formula:
            typer.echo(derivation.latex if latex else str(derivation))
        else:
            typer.echo(derivations.as_latex(derivation) if latex else derivations.as_text(derivation))
