"""Results in a terminal or a pipe. Each place is written as ``file:line:``, which editors can follow."""

import io
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Literal

from rich.console import Console
from rich.text import Text

from symrec.outcomes import Audit, Check, Declaration, Entry, Result, Verification
from symrec.report.evidence import (
    Detail,
    Line,
    Piece,
    check_details,
    code,
    definition_details,
    entry_details,
    erratum_evidence,
    formula,
    result_details,
    result_in_full,
    sentence,
    words,
)
from symrec.report.linear_math import linear
from symrec.report.plain import one_line
from symrec.report.summary import (
    FEW,
    Summary,
    corrections,
    count,
    definitions,
    grounds,
    notable,
    numbered,
    outcome,
    summarise_audit,
    summarise_verification,
    unchecked,
    unsettled,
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
_WIDEST = 120
_NARROWEST = 30
_HANDFUL = 3
"""So few results were asked for by name, and are shown with their statements."""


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


def _piece(piece: Piece) -> str:
    if piece.kind != "math":
        return f"`{piece.text}`" if piece.kind == "name" else piece.text
    text = linear(piece.text)
    try:
        text.encode(getattr(sys.stdout, "encoding", None) or "utf-8")
    except UnicodeEncodeError:
        return piece.text
    return text


def _text(line: Line) -> str:
    return one_line("".join(map(_piece, line)), _LONGEST)


def _verdict(name: str) -> tuple[str, str]:
    return str(name), _STYLES.get(name, "dim")


def _hanging(head: Text, text: str, indent: int | None = None) -> Text:
    """Text after a head. A terminal gets it wrapped, under its start or at ``indent``; a pipe gets one line."""
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    indent = len(head) if indent is None else indent
    if not sys.stdout.isatty() or width - indent < _NARROWEST:
        return head + text
    wrapped = textwrap.fill(
        text,
        width,
        initial_indent=" " * len(head),
        subsequent_indent=" " * indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return head + wrapped[len(head) :]


def _details(details: list[Detail], indent: int = 4) -> list[Text]:
    width = max([14, *(len(detail.label) for detail in details)]) + 2
    lines = []
    for label, line in details:
        rows = (tuple(row) for apart, row in groupby(line, lambda piece: piece.kind == "break") if not apart)
        for at, row in enumerate(rows):
            head = Text.assemble(" " * indent, (("" if at else f"{label}:").ljust(width), "dim"))
            lines.append(_hanging(head, _text(row)))
    return lines


def _conclusion(summary: Summary) -> list[Text]:
    return [Text(summary.headline, _STYLES[summary.tone]), _hanging(Text(), " ".join(summary.sentences))]


def _judged(head: Text, reason: str) -> Text:
    return _hanging(head + ": ", _text(words(reason)), 4) if reason else head


def show_check(check: Check) -> None:
    _print(
        [_judged(Text.assemble(_verdict(check.verdict)), check.reason), *_details(check_details(check), 2)]
    )


def _position(folder: Path | None, file: str, line: int | None) -> str:
    name = str(folder / file) if folder and os.path.isfile(folder / file) else file
    return one_line(f"{name}:{line}:" if line else f"{name}:")


def _entry(entry: Entry, folder: Path | None) -> list[Text]:
    """The formula and its repair stay LaTeX, to search for and to paste. Their readings are plain text."""
    status = f"{entry.status} (dismissed)" if entry.dismissed else entry.status
    head = Text.assemble((_position(folder, entry.file, entry.line), "bold"), " ", _verdict(status))
    details = [Detail("in", code(entry.place)), Detail("printed", code(entry.source))]
    for label, line in entry_details(entry):
        if label == "repair" and "\\" in (typed := entry.repair or "") and _text(line) != one_line(typed):
            details += [Detail(label, code(typed)), Detail("which reads", line)]
        else:
            details.append(Detail(label, code(entry.repair or "") if label == "repair" else line))
    return [_judged(head, sentence(entry.reason)), *_details(details)]


def _declaration(declaration: Declaration, folder: Path | None) -> Text:
    head = Text(f"{_position(folder, declaration.file, declaration.line)} {declaration.kind}")
    return _judged(head, declaration.text)


def _warning(warning: str, folder: Path | None) -> Text:
    found = re.match(r"([^:]+):(\d{1,9}): ", warning)
    position = f"{_position(folder, found[1], int(found[2]))} " if found else ""
    text = one_line(warning[found.end() if found else 0 :], _LONGEST)
    return _hanging(Text.assemble(position, ("warning: ", "yellow")), text, 4)


def _not_checked(entries: Sequence[Entry]) -> Text:
    places = list(dict.fromkeys(one_line(f"{entry.file}:{entry.line}") for entry in entries))
    more = f" and {count(len(places) - 5, 'more line')}" * (len(places) > 5)
    listed = f"the formulas at {', '.join(places[:5])}{more}, and " * bool(places)
    return _hanging(Text(), f"Not checked: {listed}arguments made in words.")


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
    lines += [_warning(warning, folder) for warning in audit.warnings]
    lines += [Text()] * bool(audit.warnings) + _conclusion(summary)
    lines.append(_not_checked(unchecked(audit)))
    if len(shown) < len(audit.entries):
        lines.append(
            Text("--all lists every formula with its verdict; --html FILE writes a report to send.", "dim")
        )
    _print(lines)


def _result(result: Result, width: int, note: str = "") -> Text:
    is_named = result.place in result.title or result.place.lower().replace(" ", "-") == result.id
    notes = "; ".join(filter(None, ["" if is_named else result.place, note]))
    verdict, style = _verdict(result.verdict)
    head = Text.assemble((one_line(result.id).ljust(width), "bold"), "  ", (verdict.ljust(9), style), "  ")
    return _hanging(head, _text(words(f"{result.title} ({notes})" if notes else result.title)))


def _steps(result: Result, every: bool) -> list[Text]:
    """All of them, or those at which a proof failed."""
    return [
        _hanging(
            Text.assemble(f"    {number:>3}. ", _verdict(step.verdict), "  "),
            f"{_text(formula(step.statement))}  [{_text(words(step.method))}]",
        )
        for number, step in enumerate(result.steps, 1)
        if every or (not result.as_recorded and step.verdict != Verdict.PROVED)
    ]


def _finding(result: Result, in_full: bool, steps: bool) -> list[Text]:
    """An erratum leads with what is wrong in the paper. The verdict is on the statement that shows it."""
    position = f"{_position(None, result.file, result.line)} " if result.file else ""
    head = Text.assemble((position, "bold"), (one_line(result.id), "bold"), ": ")
    erratum, in_full = result.erratum, in_full or not result.as_recorded
    details = [Detail("in", code(result.place))]
    if erratum and not in_full:
        heading = _judged(head + Text(erratum.grade, _STYLES["suspect"]), erratum.explanation)
        details += [Detail(result.verdict, words(result.title)), *erratum_evidence(result)]
    else:
        heading = _judged(head + Text(*_verdict(result.verdict)), result.title)
        details += result_in_full(result)
    return [heading, *_details(details), *_steps(result, steps), Text()]


def _listing(verification: Verification, results: list[Result], in_full: bool, steps: bool) -> list[Text]:
    width = min(max((len(result.id) for result in results), default=0), 36)
    lines = []
    for result in results:
        errata = ", ".join(corrections(verification, result))
        lines.append(_result(result, width, errata and f"as corrected: see {errata}"))
        if in_full:
            lines += [*_details(result_in_full(result)), *_steps(result, steps), Text()]
        elif result.verdict not in (Verdict.PROVED, Verdict.SUPPORTED):
            lines += _details(result_details(result))
    return lines + [Text()] * (bool(results) and not in_full)


def show_verification(verification: Verification, steps: bool = False, everything: bool = False) -> None:
    """Print the conclusion, the numbered results, the findings and what is not proved.

    The other results are listed if they are few, or with ``everything``. ``steps`` adds statements and proofs.
    """
    summary, results = summarise_verification(verification), verification.results
    in_full, is_long = steps or len(results) <= _HANDFUL, len(results) > FEW
    findings = notable(verification)
    placed = {result.id for result in findings}

    def listing(chosen: Sequence[Result]) -> list[Text]:
        fresh = [result for result in chosen if result.id not in placed]
        placed.update(result.id for result in fresh)
        return _listing(verification, fresh, in_full, steps)

    def listed_findings(as_recorded: bool) -> list[Text]:
        chosen = (result for result in findings if result.as_recorded == as_recorded)
        return [line for result in chosen for line in _finding(result, in_full, steps)]

    sections = {
        "Not as recorded": listed_findings(False),
        "Numbered results": listing(numbered(verification)),
        "Findings, worst first": listed_findings(True),
        "Other results that are not proved": listing(unsettled(verification)),
        "Other proved results": listing(results) if everything or steps or not is_long else [],
    }
    lines = [*_conclusion(summary), Text()] if is_long else []
    for heading, section in sections.items():
        lines += [Text(heading, "bold underline"), Text()] * (is_long and bool(section)) + section
    # Only a statement that is printed needs its definitions.
    for defined in definitions(result for result in results if in_full or not result.as_recorded):
        lines += [*_details(definition_details(defined)), Text()]
    if used := grounds(verification):
        lines.append(_hanging(Text("Used without proof: "), _text(words("; ".join(used))) + ".", 4))
    lines += _conclusion(summary)
    if hidden := sum(result.id not in placed for result in results):
        advice = f"--all lists {count(hidden, 'more proved result')}; give an id to see its statement."
        lines.append(Text(advice, "dim"))
    _print(lines)
