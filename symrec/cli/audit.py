"""``symrec audit`` and ``symrec init``."""

import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from symrec.errors import InputError

if TYPE_CHECKING:
    from symrec.outcomes import Audit

Manuscript = Annotated[
    Path,
    typer.Argument(
        metavar="PAPER", help="A .tex file, its folder, or a .zip or .tar.gz of it.", readable=False
    ),
]


def _file(flag: str, help: str) -> Any:
    return typer.Option(flag, metavar="FILE", help=help, readable=False)


def audit(
    paper: Manuscript,
    notation: Annotated[
        str | None,
        typer.Option(
            metavar="NAME-OR-FILE",
            help="A notation file, or a built-in one: records. By default, PAPER.symrec.toml if it exists.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object with every entry.")] = False,
    html: Annotated[Path | None, _file("--html", "Write the report as one HTML page.")] = None,
    latex: Annotated[Path | None, _file("--latex", "Write the report as a LaTeX document.")] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="List every formula, not only the findings.")
    ] = False,
    strict: Annotated[
        bool,
        typer.Option("--strict", help="Also fail if a claim is unchecked or vacuous, or none is checked."),
    ] = False,
    referee: Annotated[
        bool, typer.Option("--referee", help="Ignore the author's '% symrec:' comments and notation file.")
    ] = False,
    watch: Annotated[bool, typer.Option("--watch", help="Audit again whenever a file is saved.")] = False,
    seconds: Annotated[
        float | None, typer.Option("--timeout", metavar="SECONDS", help="The time limit for each claim.")
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="How many processes to use. By default, one a core."),
    ] = None,
    no_cache: Annotated[
        bool, typer.Option("--no-cache", help="Neither read nor write saved results.")
    ] = False,
) -> None:
    """Check each step of a LaTeX manuscript, as printed."""
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"--timeout must be a positive number of seconds, not {seconds:g}")
    if watch and as_json:
        raise InputError("--watch cannot be used with --json, which prints a single object")
    if workers is not None:
        os.environ["SYMREC_WORKERS"] = str(workers)
    options: dict[str, Any] = {"cache": not no_cache, "trust_author": not referee}
    if seconds is not None:
        options["seconds"] = seconds

    from symrec.api import auditing
    from symrec.report.files import check_writable
    from symrec.report.progress import progress_bar
    from symrec.report.summary import checked_nothing, unchecked

    def run() -> bool:
        if html or latex:
            check_writable([html, latex], [paper, *auditing.watched_files(paper, notation)])
        with progress_bar("Checking") as progress:
            result = auditing.audit(paper, notation, progress=progress, **options)
        _write(result, html, latex)
        if as_json:
            from symrec.report.as_json import audit_json, print_json

            print_json(audit_json(result))
        else:
            from symrec.report.terminal import show_audit

            folder = paper if paper.is_dir() else paper.parent if _is_source(paper, result) else None
            show_audit(result, folder=folder, everything=everything, strict=strict)
        for written in filter(None, (html, latex)):
            _note(f"Wrote {written}")
        return bool(result.findings) or (strict and (bool(unchecked(result)) or checked_nothing(result)))

    if watch:
        _watch(run, lambda: auditing.watched_files(paper, notation))
    elif run():
        raise typer.Exit(1)


def _is_source(paper: Path, result: "Audit") -> bool:
    """Whether the files lie beside ``paper``. Those of an archive do not."""
    return paper.suffix.lower() in (".tex", ".ltx", "") or any(e.file == paper.name for e in result.entries)


def _write(result: "Audit", html: Path | None, latex: Path | None) -> None:
    from symrec.report.files import write_file

    if html:
        from symrec.report.html import audit_html

        write_file(html, audit_html(result))
    if latex:
        from symrec.report.latex import audit_latex

        write_file(latex, audit_latex(result))


def _note(message: str) -> None:
    from symrec.report.plain import plain

    typer.echo(plain(message), err=True)


def _watch(run: Callable[[], bool], files: Callable[[], list[Path]]) -> None:
    """Run after each change until Ctrl-C. A mistake made while editing is reported, and the watch goes on."""
    from symrec.report.watching import Watcher

    watcher = Watcher(files())
    while True:
        try:
            watcher.follow(files())
            run()
        except InputError as error:
            _note(f"symrec: {error}")
        _note("Watching for changes. Ctrl-C stops.")
        _note(f"\n{watcher.wait()} changed.")


def init(
    paper: Manuscript,
    output: Annotated[Path | None, _file("--output", "Write here, and not to PAPER.symrec.toml.")] = None,
) -> None:
    """Write a notation file from what the manuscript says, for you to complete."""
    from symrec.api import auditing
    from symrec.report.plain import plain

    typer.echo(plain(f"Wrote {auditing.init(paper, output)}"))
