"""The report as one HTML page. It holds no script and loads nothing."""

import re
from functools import cache
from itertools import groupby, starmap

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from symrec._version import __version__
from symrec.outcomes import Audit, Entry, Verification
from symrec.report import evidence, summary
from symrec.report.evidence import Line
from symrec.report.graph import Graph, lay_out, under
from symrec.report.mathml import mathml, with_changes_marked
from symrec.report.plain import plain

_PUNCTUATED = re.compile(r"<math\b(?:(?!</math>).)*</math>[.,;:)]")
"""A browser would break the line between a formula and its full stop."""


def _set(line: Line, display: bool = False) -> Markup:
    """``display`` is for a line that stands alone: its formulas are large, and its lists take a row an item."""
    large = display and not any(kind == "text" and text.strip(" ,;") for kind, text in line)

    def piece(kind: str, text: str) -> Markup:
        if kind == "math":
            return Markup(mathml(text, display=large))
        if kind == "break" and display:
            return Markup("<br>")
        return Markup("<code>{}</code>" if kind in ("code", "name") else "{}").format(plain(text))

    return Markup(_PUNCTUATED.sub(r'<span class="whole">\g<0></span>', "".join(starmap(piece, line))))


def _set_repair(line: Line, entry: Entry) -> Markup:
    originals = (mathml(formula, display=True) for formula in (entry.printed, entry.read_as))
    return Markup(with_changes_marked(_set(line, True), *originals))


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
        "result_in_full": evidence.result_in_full,
        "definition_details": evidence.definition_details,
        "erratum_evidence": evidence.erratum_evidence,
        "lines": evidence.lines_of,
        "outcome": summary.outcome,
        "counted": summary.count,
        "tallied": summary.tallied,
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
            unsettled=summary.unchecked(audit),
            passages=[(file, name, list(entries)) for (file, name), entries in passages],
            several_files=len({entry.file for entry in audit.entries}) > 1,
        )
    )


def _graphs(verification: Verification) -> list[tuple[str, Graph]]:
    """The whole graph. A large one is hard to follow, so the part under each numbered result comes first."""
    results = verification.results
    if (whole := lay_out(results)) is None:
        return []
    tops = summary.numbered(verification) if len(whole.nodes) > summary.FEW else []
    tops.sort(key=lambda result: result.id.lower().startswith("lemma"))
    parts = ((top.id, lay_out(under(top, results))) for top in tops)
    return [*((name, graph) for name, graph in parts if graph), ("everything", whole)]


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
            definitions=summary.definitions(results),
            grounds=summary.grounds(verification),
            numbered=[(r, summary.corrections(verification, r)) for r in summary.numbered(verification)],
            graphs=_graphs(verification),
            anchors={result.id: f"result-{number}" for number, result in enumerate(results, 1)},
        )
    )
