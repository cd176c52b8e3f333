"""The report as one HTML page. It holds no script and loads nothing."""

from functools import cache
from itertools import groupby

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from symrec._version import __version__
from symrec.outcomes import Audit, Verification
from symrec.report import evidence, summary
from symrec.report.evidence import Line
from symrec.report.graph import lay_out
from symrec.report.mathml import mathml, with_changes_marked
from symrec.report.plain import plain


def _set(line: Line, display: bool = False) -> Markup:
    display = display and not any(kind == "text" and text.strip(" ,;") for kind, text in line)
    pieces = []
    for kind, text in line:
        if kind == "math":
            pieces.append(Markup(mathml(text, display=display)))
        else:
            pieces.append(
                Markup("<code>{}</code>").format(plain(text)) if kind == "code" else escape(plain(text))
            )
    return Markup().join(pieces)


def _set_repair(line: Line, read_as: str) -> Markup:
    return Markup(with_changes_marked(_set(line, True), mathml(read_as, display=True)))


def _printable(value: object) -> object:
    return plain(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("symrec.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
    )
    environment.filters |= {
        "set": _set,
        "set_repair": _set_repair,
        "words": evidence.words,
        "formula": evidence.formula,
        "sentence": evidence.sentence,
        "as_printed": evidence.as_printed,
        "entry_details": evidence.entry_details,
        "result_details": evidence.result_details,
        "lines": evidence.lines_of,
        "outcome": summary.outcome,
        "counted": summary.count,
    }
    environment.globals |= {"version": __version__, "meanings": summary.MEANINGS, "wording": summary}
    return environment


def audit_html(audit: Audit) -> str:
    passages = groupby(audit.entries, lambda entry: (entry.file, summary.passage(entry)))
    return (
        _templates()
        .get_template("audit.html")
        .render(
            audit=audit,
            summary=summary.summarise_audit(audit),
            findings=summary.worst_first(audit),
            unchecked=summary.UNCHECKED,
            passages=[(file, name, list(entries)) for (file, name), entries in passages],
            several_files=len({entry.file for entry in audit.entries}) > 1,
        )
    )


def verification_html(verification: Verification) -> str:
    results = verification.results
    return (
        _templates()
        .get_template("verification.html")
        .render(
            results=results,
            summary=summary.summarise_verification(verification),
            findings=summary.notable(verification),
            unsettled=summary.unsettled(verification),
            grounds=summary.grounds(verification),
            graph=lay_out(results),
            anchors={result.id: f"result-{number}" for number, result in enumerate(results, 1)},
        )
    )
