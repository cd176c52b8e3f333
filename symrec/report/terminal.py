"""Results in a terminal or a pipe. Each place is written as ``file:line:``, which editors can follow."""

import io
import os
import sys
from pathlib import Path
from typing import Literal

from rich.console import Console
from rich.text import Text

from symrec.outcomes import Audit, Check, Declaration, Entry, Result, Verification
from symrec.report.evidence import Detail, Line, check_details, code, entry_details, formula, result_details
from symrec.report.plain import one_line
from symrec.report.summary import (
    Summary,
    count,
    notable,
    outcome,
    summarise_audit,
    summarise_verification,
    unchecked,
    worst_first,
)
from symrec.verdicts import Status, Verdict

_STYLES = {
    "refuted": "bold red",
    "suspect": "bold yellow",
    "vacuous": "bold magenta",
    "proved": "green",
    "supported": "cyan",
    "conditional": "cyan",
    "unknown": "blue",
    "unread": "blue",
    "good": "bold green",
    "doubtful": "bold",
    "bad": "bold red",
}
_LONGEST = 2000
_LISTED_DECLARATIONS = 12


def console(*, stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    if isinstance(stream, io.TextIOWrapper) and stream.errors == "strict":
        stream.reconfigure(errors="backslashreplace")
    colours: Literal["auto"] | None = None if os.environ.get("NO_COLOR") else "auto"
    return Console(
        file=stream, color_system=colours, soft_wrap=True, highlight=False, markup=False, emoji=False
    )


def _print(lines: list[Text]) -> None:
    screen = console()
    if screen.color_system is None:
        print("\n".join(line.plain for line in lines), flush=True)
    else:
        screen.print(Text("\n").join(lines))


def _text(line: Line) -> str:
    return one_line("".join(piece.text for piece in line), _LONGEST)


def _verdict(name: str) -> tuple[str, str]:
    return str(name), _STYLES.get(name, "dim")


def _details(details: list[Detail], indent: int = 4) -> list[Text]:
    width = max([14, *(len(detail.label) for detail in details)]) + 2
    return [
        Text.assemble(" " * indent, (f"{label}:".ljust(width), "dim"), _text(line))
        for label, line in details
        if line
    ]


def _conclusion(summary: Summary) -> list[Text]:
    return [Text(summary.headline, _STYLES[summary.tone]), Text(" ".join(summary.sentences))]


def show_check(check: Check) -> None:
    reason = f": {one_line(check.reason, _LONGEST)}" if check.reason else ""
    _print([Text.assemble(_verdict(check.verdict), reason), *_details(check_details(check), 2)])


def _position(folder: Path | None, file: str, line: int | None) -> str:
    name = str(folder / file) if folder and os.path.isfile(folder / file) else file
    return one_line(f"{name}:{line}:" if line else f"{name}:")


def _entry(entry: Entry, folder: Path | None) -> list[Text]:
    reason = f": {one_line(entry.reason, _LONGEST)}" if entry.reason else ""
    status = f"{entry.status} (dismissed)" if entry.dismissed else entry.status
    head = Text.assemble((_position(folder, entry.file, entry.line), "bold"), " ", _verdict(status), reason)
    details = [Detail("in", code(entry.place)), Detail("printed", code(entry.source)), *entry_details(entry)]
    return [head, *_details(details)]


def _declaration(declaration: Declaration, folder: Path | None) -> Text:
    position = _position(folder, declaration.file, declaration.line)
    return Text(f"{position} {declaration.kind}: {one_line(declaration.text, _LONGEST)}")


def show_audit(
    audit: Audit, *, folder: Path | None = None, everything: bool = False, strict: bool = False
) -> None:
    """Print the findings, what was taken on trust, and the conclusion.

    ``folder`` is the manuscript's, as the user would type it. ``everything`` lists each entry in order,
    and ``strict`` adds the unchecked ones.
    """
    summary = summarise_audit(audit)
    doubts = [entry for entry in unchecked(audit) if strict or entry.status == Status.VACUOUS]
    dismissed = [entry for entry in audit.entries if outcome(entry) == "dismissed"]
    shown = list(audit.entries) if everything else [*worst_first(audit), *doubts, *dismissed]
    lines = [Text(f"{one_line(audit.manuscript)}: {summary.headline}", "bold"), Text()] if shown else []
    for entry in shown:
        lines += [*_entry(entry, folder), Text()]

    # A long notation file would bury the findings. What the author wrote in comments is always listed.
    manuscript = {entry.file for entry in audit.entries}
    brief = not everything and len(audit.declarations) > _LISTED_DECLARATIONS
    trusted = [d for d in audit.declarations if not brief or d.kind == "dismiss" or d.file in manuscript]
    if audit.declarations:
        lines += [Text("Taken on trust:", "bold"), *(_declaration(d, folder) for d in trusted)]
        if more := len(audit.declarations) - len(trusted):
            source = one_line(audit.notation or "")
            lines.append(
                Text(f"{count(more, 'declaration')} of the notation file {source} (--all lists them)")
            )
        lines.append(Text())
    for warning in audit.warnings:
        lines.append(Text.assemble(("warning: ", "yellow"), one_line(warning, _LONGEST)))
    lines += [Text()] * bool(audit.warnings) + _conclusion(summary)
    if len(shown) < len(audit.entries):
        lines.append(
            Text("--all lists every formula with its verdict; --html FILE writes a report to send.", "dim")
        )
    _print(lines)


def _result(result: Result, width: int) -> Text:
    place = f" ({result.place})" if result.place and result.place not in result.title else ""
    verdict, style = _verdict(result.verdict)
    title = one_line(result.title.replace("$", "") + place)
    return Text.assemble(
        (one_line(result.id).ljust(width), "bold"), "  ", (verdict.ljust(11), style), "  ", title
    )


def show_verification(verification: Verification, steps: bool = False) -> None:
    """Print the findings, each result's verdict, and the conclusion. ``steps`` adds statements and proofs."""
    summary = summarise_verification(verification)
    findings = notable(verification)
    others = [result for result in verification.results if result not in findings]
    width = min(max((len(result.id) for result in verification.results), default=0), 36)
    lines = [Text(summary.headline, "bold"), Text()] if len(verification.results) > 10 else []
    for result in (*findings, *others):
        lines.append(_result(result, width))
        in_full = steps or result in findings
        details = [Detail("statement", formula(result.statement))] * in_full + result_details(result)
        if not in_full and result.verdict == Verdict.PROVED:
            continue
        lines += _details(details)
        for number, step in enumerate(result.steps, 1):
            if steps or (not result.as_recorded and step.verdict != Verdict.PROVED):
                method = (f"  [{one_line(step.method)}]", "dim")
                statement = one_line(step.statement, _LONGEST)
                lines.append(
                    Text.assemble(f"    {number:>3}. ", _verdict(step.verdict), f"  {statement}", method)
                )
        lines.append(Text())
    if lines and lines[-1].plain:
        lines.append(Text())
    grounds = dict.fromkeys(name for r in others if r.verdict == Verdict.PROVED for name in r.rests_on)
    if grounds and not steps:
        lines.append(Text(one_line(f"The proofs rest on: {'; '.join(grounds)}.")))
    _print(lines + _conclusion(summary))
