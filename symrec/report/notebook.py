"""Results in a Jupyter notebook.

Formulas are left to the notebook's MathJax, because Jupyter strips MathML from a notebook that has not yet
been run. MathJax reads delimiters anywhere outside ``<code>``, so a user's text never keeps one.
"""

import re
from collections.abc import Iterable
from html import escape

from symrec.outcomes import Audit, Check, Entry, Result, Verification
from symrec.report import summary
from symrec.report.evidence import (
    Detail,
    Line,
    as_printed,
    check_details,
    code,
    entry_details,
    formula,
    lines_of,
    result_in_full,
    sentence,
    words,
)
from symrec.report.plain import plain
from symrec.report.safe_math import join, safe_math

_COLOURS = {"refuted": "#d93a2f", "suspect": "#c27400", "proved": "#23944b"}
_CELL = '<td style="text-align: left">'
_LISTED = 40
_IN_FULL = 3


def _math(source: str) -> str | None:
    def boxed(text: str) -> str:
        return "\\text{" + re.sub(r"[\\{}$%#&_^~]", " ", plain(text)) + "}"

    atoms = safe_math(source, boxed)
    return join(atoms) if atoms else None


def _text(text: str) -> str:
    return re.sub(r"[$\\]", r"<code>\g<0></code>", escape(plain(text)))


def _set(line: Line) -> str:
    pieces = []
    for kind, text in line:
        if kind == "math" and (math := _math(text)):
            pieces.append(f"$\\displaystyle {escape(math)}$" if len(line) == 1 else f"${escape(math)}$")
        elif kind == "break":
            pieces.append("<br>")
        else:
            pieces.append(_text(text) if kind == "text" else f"<code>{escape(plain(text))}</code>")
    return "".join(pieces)


def _verdict(name: str) -> str:
    return f'<b style="color: {_COLOURS[name]}">{name}</b>' if name in _COLOURS else f"<b>{name}</b>"


def _table(rows: list[list[str]]) -> str:
    body = "".join("<tr>" + "".join(f"{_CELL}{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<table style="margin-left: 0">{body}</table>' if rows else ""


def _card(verdict: str, heading: str, details: list[Detail]) -> str:
    rows = [[f"<i>{_text(label)}</i>", _set(line)] for label, line in details if line]
    return f"<p>{_verdict(verdict)} &nbsp; {heading}</p>{_table(rows)}"


def _conclusion(conclusion: summary.Summary) -> str:
    return f"<p><b>{conclusion.headline}</b> {' '.join(conclusion.sentences)}</p>"


def _entry(entry: Entry) -> str:
    place = f"{entry.file}:{lines_of(entry)}" + (f" ({entry.place})" if entry.place else "")
    heading = f"{_text(place)}. {_set(words(sentence(entry.reason)))}"
    return _card(
        summary.outcome(entry), heading, [Detail("printed", as_printed(entry)), *entry_details(entry)]
    )


def _audit(audit: Audit) -> str:
    parts = [_conclusion(summary.summarise_audit(audit)), *map(_entry, summary.worst_first(audit))]
    notes = [["warning", _text(warning)] for warning in audit.warnings]
    notes += [[note.kind, _set(words(note.text))] for note in audit.declarations]
    rows = [[f"line {e.line}", _verdict(summary.outcome(e)), _set(as_printed(e))] for e in audit.entries]
    if notes:
        parts.append(
            f"<details><summary>Warnings and declarations: {len(notes)}</summary>{_table(notes)}</details>"
        )
    if 0 < len(rows) <= _LISTED:
        parts.append(f"<details><summary>Every formula</summary>{_table(rows)}</details>")
    return "".join(parts)


def _result(result: Result) -> str:
    heading = f"{_set(code(result.id))} {_set(words(result.title))}"
    card = _card(result.verdict, heading, result_in_full(result))
    steps = [[_verdict(s.verdict), _set(formula(s.statement)), _set(words(s.method))] for s in result.steps]
    if steps:
        card += f"<details><summary>{summary.count(len(steps), 'step')}</summary>{_table(steps)}</details>"
    return card


def _verification(verification: Verification) -> str:
    """A few results in full, or the titles of many. Indexing by id shows any one in full."""

    def titles(results: Iterable[Result]) -> str:
        return _table([[_set(code(r.id)), _verdict(r.verdict), _set(words(r.title))] for r in results])

    conclusion, results = _conclusion(summary.summarise_verification(verification)), verification.results
    if len(results) <= _IN_FULL:
        return conclusion + "".join(map(_result, results))
    if len(results) <= summary.FEW:
        return conclusion + titles(results)
    first = {r.id: r for r in (*summary.numbered(verification), *summary.notable(verification))}
    rest = [result for result in results if result.id not in first]
    folded = f"<details><summary>{summary.count(len(rest), 'other result')}</summary>{titles(rest)}</details>"
    return conclusion + titles(first.values()) + folded * bool(rest)


def notebook_html(outcome: Check | Entry | Audit | Result | Verification) -> str:
    match outcome:
        case Check():
            return _card(outcome.verdict, _set(words(sentence(outcome.reason))), check_details(outcome))
        case Entry():
            return _entry(outcome)
        case Audit():
            return _audit(outcome)
        case Result():
            return _result(outcome)
    return _verification(outcome)


def notebook_latex(outcome: Check | Entry | Audit | Result | Verification) -> str:
    """The verdict and formula, or the conclusion, for front ends and exports that take no HTML."""
    match outcome:
        case Check():
            verdict, source = str(outcome.verdict), outcome.read_as
        case Entry():
            verdict, source = summary.outcome(outcome), outcome.printed
        case Result():
            verdict, source = str(outcome.verdict), outcome.statement
        case Audit():
            return f"$\\text{{{summary.summarise_audit(outcome).headline}}}$"
        case Verification():
            return f"$\\text{{{summary.summarise_verification(outcome).headline}}}$"
    pieces = (text if kind == "math" else f"\\text{{{text}}}" for kind, text in formula(source))
    return f"$\\displaystyle \\textbf{{{verdict}}}\\quad {_math(' '.join(pieces)) or ''}$"
