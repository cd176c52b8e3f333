"""The report as a LaTeX document, for pdflatex with only the standard packages."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from symrec._version import __version__
from symrec.outcomes import Audit, Entry, Erratum, Result, Verification
from symrec.report import summary
from symrec.report.evidence import (
    Detail,
    as_printed,
    definition_details,
    entry_details,
    erratum_evidence,
    formula,
    lines_of,
    result_in_full,
    sentence,
    words,
)
from symrec.report.files import SIGNATURE
from symrec.report.latex_text import escaped, set_line, typed
from symrec.report.plain import one_line
from symrec.report.summary import FEW, MEANINGS, UNCHECKED, Summary, count

_PREAMBLE = r"""\documentclass[10pt]{article}
% Without Latin Modern, T1 would bring bitmap fonts, in which a reader cannot search.
\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{
  \DeclareTextCommand{\textquotedbl}{OT1}{\texttt{\char34}}
  \DeclareTextCommand{\textasciigrave}{OT1}{\texttt{\char18}}
  \DeclareTextCommand{\textdollar}{OT1}{\textup{\char36}}}
\usepackage{amsmath,amssymb,graphicx,xcolor}
\usepackage[a4paper,margin=24mm]{geometry}
\setcounter{secnumdepth}{0}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt plus 1pt}
\setlength{\lineskiplimit}{2pt}
\setlength{\lineskip}{3pt}
\raggedright
\raggedbottom
\definecolor{muted}{HTML}{57606A}
COLOURS
\newcommand{\verdict}[1]{\textcolor{#1}{\textsf{\textbf{\small #1}}}}
\newcommand{\aside}[1]{{\small\textcolor{muted}{#1}}}
% A labelled line, and a part of a formula shrunk to that line's width if it is wider.
\newcommand{\field}[2]{\par{\leftskip=8em\noindent\llap{\makebox[8em][l]{#1}}#2\par}}
\newsavebox{\fitted}
\newcommand{\fit}[1]{\mbox{\sbox{\fitted}{$\displaystyle #1$}%
  \ifdim\wd\fitted>0.78\textwidth\resizebox{0.78\textwidth}{!}{\usebox{\fitted}}\else\usebox{\fitted}\fi}}
% A page may end early, so that an entry stays whole.
\makeatletter
\newcommand{\entry}[2]{\par\if@nobreak\else\vskip 0pt plus 8cm\penalty-400\vskip 0pt plus -8cm\fi
  \medskip{\color{muted}\hrule height 0.2pt}\nopagebreak\smallskip
  {\interlinepenalty=10000 #1\quad\hspace*{\fill}\penalty0\hspace*{\fill}\mbox{\aside{#2}}\par}\nopagebreak}
\makeatother
\begin{document}"""
_COLOURS = {
    "B3261E": ("refuted",),
    "8F5200": ("suspect",),
    "7B3FB0": ("vacuous", "dismissed"),
    "2D5F9E": ("unknown", "unread"),
    "0B6B75": ("supported", "conditional"),
    "196C37": ("proved",),
    "5F6873": ("definition", "condition"),
}


def _document(title: str, subtitle: str, conclusion: Summary, body: Iterable[str]) -> str:
    colours = "\n".join(
        rf"\definecolor{{{name}}}{{HTML}}{{{c}}}" for c, names in _COLOURS.items() for name in names
    )
    lines = [
        f"% {SIGNATURE} {__version__}. Compile it with pdflatex.",
        _PREAMBLE.replace("COLOURS", colours),
        rf"{{\LARGE {title}\par}}",
        rf"\aside{{{subtitle}Written by symrec {escaped(__version__)}.}}",
        r"\section{Conclusion}",
        rf"\textbf{{{escaped(conclusion.headline)}}} {escaped(' '.join(conclusion.sentences))}",
        *body,
        r"\section{What the verdicts mean}" if conclusion.counts else "",
        *(_field(_verdict(outcome), escaped(MEANINGS[outcome])) for outcome in conclusion.counts),
        r"\end{document}",
    ]
    return "\n".join(map(_folded, filter(None, lines))) + "\n"


def _folded(line: str) -> str:
    """TeX reads no line longer than its buffer, and a line end is as good as a space."""
    if len(line) < 2000 or "\n" in line:
        return line
    pieces = line.replace("\\allowbreak{}", "\\allowbreak{}%\n").split(" ")
    return "".join(
        piece + (" " if at % 20 or not piece else "\n") for at, piece in enumerate(pieces, 1)
    ).rstrip()


def _verdict(outcome: str) -> str:
    return rf"\verdict{{{outcome}}}"


def _field(label: str, value: str) -> str:
    return rf"\field{{{label}}}{{{value}}}"


def _fields(details: Iterable[Detail]) -> Iterator[str]:
    for label, line in details:
        yield _field(rf"\aside{{{escaped(label.capitalize())}}}", set_line(line, display=True))


def _prose(text: str) -> str:
    return set_line(words(sentence(text)))


def _position(file: str, line: int | str | None) -> str:
    return escaped(f"{file}:{line}" if line else file)


def _finding(number: int, entry: Entry) -> Iterator[str]:
    heading = rf"\textbf{{{number}.}} {_verdict(entry.status)}\quad\textbf{{{escaped(entry.place)}}}"
    yield rf"\entry{{{heading}}}{{{_position(entry.file, lines_of(entry))}}}"
    yield _prose(entry.reason) + r"\par\nopagebreak"
    yield from _fields([Detail("printed", as_printed(entry)), *entry_details(entry)])


def _listing(entries: Iterable[Entry], several_files: bool) -> Iterator[str]:
    for (file, name), group in groupby(entries, lambda entry: (entry.file, summary.passage(entry))):
        if name or several_files:
            yield rf"\subsubsection{{{escaped(name)} \textmd{{\aside{{{escaped(file) * several_files}}}}}}}"
        for entry in group:
            notes = [_prose(entry.reason)] * (entry.status in UNCHECKED or bool(entry.dismissed)) + [
                f"{label.capitalize()}: {set_line(line)}."
                for label, line in entry_details(entry)
                if label in ("provided", "rests on", "dismissed")
            ]
            note = rf"\par\nopagebreak\vspace{{-3pt}}\aside{{{' '.join(notes)}}}" if any(notes) else ""
            label = rf"\makebox[2.6em][l]{{\aside{{{entry.line}}}}}{_verdict(summary.outcome(entry))}"
            yield _field(label, set_line(as_printed(entry), display=True) + note)


def _audit_body(audit: Audit, conclusion: Summary) -> Iterator[str]:
    several_files = len({entry.file for entry in audit.entries}) > 1
    yield r"\section{Findings}" + ("" if audit.findings else " None.")
    for number, entry in enumerate(summary.worst_first(audit), 1):
        yield from _finding(number, entry)

    yield r"\section{What was not checked}"
    yield summary.NOT_CHECKED
    for outcome in (*UNCHECKED, "condition"):
        if outcome in conclusion.counts:
            yield _field(
                _verdict(outcome), f"{count(conclusion.counts[outcome], 'formula')}. {MEANINGS[outcome]}"
            )
    for warning in audit.warnings:
        yield _field(r"\aside{Warning}", escaped(warning))
    if len(unsettled := summary.unchecked(audit)) <= FEW:
        yield r"\subsection{Not settled}" * bool(unsettled)
        yield from _listing(unsettled, several_files)

    yield r"\section{What was assumed}"
    yield summary.TAKEN_AS_GIVEN
    yield (
        "So is the following, from comments or the notation file."
        if audit.declarations
        else summary.NO_DECLARATION
    )
    for declaration in audit.declarations:
        position = rf"\aside{{({_position(declaration.file, declaration.line)})}}"
        text = set_line(words(declaration.text))
        yield _field(rf"\aside{{{declaration.kind.capitalize()}}}", f"{text} {position}")

    if audit.entries:
        yield r"\section{Every formula, in order}"
        yield "The number before each is its line in the source."
        yield from _listing(audit.entries, several_files)


def audit_latex(audit: Audit) -> str:
    conclusion = summary.summarise_audit(audit)
    title = set_line(words(audit.title)) if audit.title else escaped(audit.manuscript)
    notation = f"the notation file {typed(audit.notation)}" if audit.notation else "no notation file"
    subtitle = f"Audit of the mathematics in {typed(audit.manuscript)}, with {notation}. "
    return _document(title, subtitle, conclusion, _audit_body(audit, conclusion))


def _result(result: Result) -> Iterator[str]:
    position = escaped(one_line(f"{result.place}, {result.id}" if result.place else result.id, 100))
    heading = rf"{_verdict(result.verdict)}\quad{{\bfseries\boldmath {set_line(words(result.title))}}}"
    yield rf"\entry{{{heading}}}{{{position}}}"
    yield from _fields(result_in_full(result))


def _erratum(number: int, result: Result, erratum: Erratum) -> Iterator[str]:
    heading = escaped(f"{number}. {erratum.grade.capitalize()}{': ' * bool(result.place)}{result.place}")
    yield rf"\entry{{\textbf{{{heading}}}}}{{{escaped(one_line(result.id, 100))}}}"
    yield _prose(erratum.explanation) + r"\par\nopagebreak"
    yield _field(_verdict(result.verdict), _prose(result.title))
    yield from _fields(erratum_evidence(result))


def _row(result: Result, note: str = "") -> str:
    title = _prose(result.title)
    return _field(_verdict(result.verdict), rf"\textbf{{{escaped(result.id)}}}\quad {title} {note}")


def _overview(verification: Verification) -> Iterator[str]:
    findings, unsettled = summary.notable(verification), summary.unsettled(verification)
    if numbered := summary.numbered(verification):
        yield r"\section{The numbered results}"
    for result in numbered:
        errata = escaped(", ".join(summary.corrections(verification, result)))
        yield _row(result, errata and rf"\aside{{As corrected: see {errata}.}}")

    yield r"\section{Findings}" + ("" if findings else " None.")
    for number, result in enumerate(findings, 1):
        erratum = result.erratum if result.as_recorded else None
        yield from _erratum(number, result, erratum) if erratum else _result(result)

    yield r"\section{What was not proved}" + ("" if unsettled else " Every result was proved or refuted.")
    for result in unsettled:
        yield _row(result, rf"\aside{{{_prose(result.reason)}}}")

    yield r"\section{What was assumed}"
    grounds = summary.grounds(verification)
    yield summary.USED_WITHOUT_PROOF if grounds else summary.NO_GROUNDS
    main = {result.id for result in numbered}
    for name, users in grounds.items():
        named = users if len(users) <= FEW // 2 else [id for id in users if id in main]
        rest = count(len(users) - len(named), "other result" if named else "result")
        under = " and ".join(filter(None, [", ".join(named), rest * (named != users)]))
        yield rf"\par {set_line(words(name))} \aside{{under {escaped(under)}}}"


def _verification_body(verification: Verification, in_full: bool) -> Iterator[str]:
    yield from _overview(verification)
    if definitions := summary.definitions(verification.results):
        yield r"\section{Definitions}"
    for defined in definitions:
        yield from _fields(definition_details(defined))
    shown = [r for r in summary.notable(verification) if not (r.erratum and r.as_recorded)]
    others = [result for result in verification.results if result not in shown]
    if stated := [result for result in others if in_full or result.place]:
        yield r"\section{The other statements}" if shown else r"\section{The statements}"
    for result in stated:
        yield from _result(result)
    if len(stated) < len(others):
        yield r"\section{Supporting results}"
        yield r"Their statements, and the steps of every proof, are in the report made with \texttt{-{}-steps}."
        yield from (_row(result) for result in others if not result.place)

    if proofs := [r for r in verification.results if r.steps and (in_full or not r.as_recorded)]:
        yield r"\section{The steps of the proofs}"
    for result in proofs:
        yield rf"\subsubsection{{{escaped(result.id)}}}"
        for number, step in enumerate(result.steps, 1):
            label = rf"\makebox[2.2em][l]{{\aside{{{number}.}}}}{_verdict(step.verdict)}"
            method = rf"\aside{{({set_line(words(step.method))})}}"
            yield _field(label, rf"{set_line(formula(step.statement), display=True)}\quad {method}")


def verification_latex(verification: Verification, steps: bool = False) -> str:
    """A long report leaves out the steps, and the statements that have no place in a paper, unless ``steps``."""
    title = f"Verification of {count(len(verification.results), 'result')}"
    body = _verification_body(verification, steps or len(verification.results) <= FEW)
    return _document(title, "", summary.summarise_verification(verification), body)
