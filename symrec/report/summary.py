"""The conclusion of an audit or a verification, in the words that every format uses."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

from symrec.outcomes import Audit, Defined, Entry, Grade, Result, Verification
from symrec.verdicts import Status, Verdict

MEANINGS = {
    "refuted": "It fails at a point that meets every assumption.",
    "suspect": "Probably wrong: one small edit makes it right, a reference or a bracket is off, or a proof has a gap.",
    "dismissed": "A finding that the author's comment or notation file sets aside.",
    "vacuous": "Its assumptions contradict each other, or it is nowhere defined.",
    "unknown": "Neither proved nor refuted.",
    "unread": "The formula could not be read.",
    "conditional": "It follows from a step that is assumed and not proved.",
    "supported": "High-precision numerics agree, but there is no proof.",
    "proved": "An exact argument covers every value that the assumptions allow, and a numeric check agrees.",
    "definition": "It introduces a symbol, so there is nothing to check.",
    "condition": "An assumption, a case or an equation to be solved: taken as given, not checked.",
}
"""Worst first."""

NOT_CHECKED = (
    "Only equations, inequalities and cross-references are checked. An argument made in words is not, unless "
    "a notation file ties it to a proof. A proved step does not make the theorem around it true."
)
TAKEN_AS_GIVEN = "The manuscript's own definitions and conditions are taken as given."
NO_DECLARATION = "Nothing was taken from a comment or a notation file."
USED_WITHOUT_PROOF = "These classical theorems and assumed steps are used without proof."
NO_GROUNDS = "No result rests on a classical theorem or an assumed step."

UNCHECKED = (Status.VACUOUS, Status.UNKNOWN, Status.UNREAD, Status.SUPPORTED)
FEW = 20
"""A report lists so many items in full, and counts or folds more."""
_GRADES = get_args(Grade)
_NUMBERED = re.compile(r"(?:lemma|theorem|proposition|corollary)-\w?\d[\d.]*[a-z]?", re.IGNORECASE)


@dataclass(frozen=True)
class Summary:
    tone: Literal["good", "doubtful", "bad"]
    headline: str
    sentences: tuple[str, ...]
    counts: dict[str, int]
    """Of the outcomes that occur, worst first."""


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def _tally(outcomes: Iterable[str]) -> dict[str, int]:
    counts = Counter(outcomes)
    return {outcome: counts[outcome] for outcome in MEANINGS if counts[outcome]}


def _listed(counts: dict[str, int], outcomes: Iterable[str]) -> str:
    return ", ".join(f"{counts[outcome]:,} {outcome}" for outcome in outcomes if outcome in counts)


def outcome(entry: Entry) -> str:
    """An entry's status, unless the author set it aside."""
    return "dismissed" if entry.dismissed else str(entry.status)


def worst_first(audit: Audit) -> list[Entry]:
    """The findings: refuted before suspect, and graver before slighter, or else in the manuscript's order."""

    def gravity(entry: Entry) -> tuple[bool, int, bool]:
        return entry.status != Status.REFUTED, _GRADES.index(entry.grade or "typo"), not entry.read_as

    return sorted(audit.findings, key=gravity)


def unchecked(audit: Audit) -> list[Entry]:
    return [entry for entry in audit.entries if entry.status in UNCHECKED and not entry.dismissed]


def tallied(outcome: str, number: int) -> str:
    """As in "3 proved" and "3 definitions"."""
    return count(number, outcome) if outcome in ("definition", "condition") else f"{number:,} {outcome}"


def checked_nothing(audit: Audit) -> bool:
    decided = (Status.PROVED, Status.REFUTED, Status.SUPPORTED)
    return not any(
        entry.status in decided or (entry.status == Status.SUSPECT and entry.read_as)
        for entry in audit.entries
    )


def summarise_audit(audit: Audit) -> Summary:
    counts = _tally(map(outcome, audit.entries))
    proved, open_ = counts.get("proved", 0), len(unchecked(audit))
    given = counts.get("definition", 0) + counts.get("condition", 0)
    sentences = []
    tone: Literal["good", "doubtful", "bad"]
    if audit.findings:
        tone = "bad"
        headline = f"{count(len(audit.findings), 'finding')}: {_listed(counts, ('refuted', 'suspect'))}."
        if checked_nothing(audit):
            sentences.append("Nothing was checked of the mathematics itself.")
    elif checked_nothing(audit):
        tone, headline = "doubtful", "Nothing was checked."
        sentences.append(
            "No formula could be proved or refuted, so this is no evidence that the manuscript is right."
            if audit.entries
            else "No equation or inequality was found in the manuscript."
        )
    elif open_ or audit.warnings or "dismissed" in counts:
        tone, headline = "doubtful", "No error found in what was checked."
    else:
        tone, headline = "good", "No error found."
    if proved:
        sentences.append(f"{count(proved, 'step')} proved.")
    if open_:
        sentences.append(f"{open_:,} not settled ({_listed(counts, UNCHECKED)}).")
    if given:
        kinds = (count(counts[kind], kind) for kind in ("definition", "condition") if kind in counts)
        sentences.append(f"{' and '.join(kinds)} taken as given.")
    if "dismissed" in counts:
        sentences.append(f"{counts['dismissed']:,} dismissed by a comment or the notation file.")
    if assumed := sum(declaration.kind == "assume" for declaration in audit.declarations):
        sentences.append(f"{count(assumed, 'assumption')} taken from comments or the notation file.")
    if audit.warnings:
        sentences.append(f"{count(len(audit.warnings), 'warning')}.")
    return Summary(tone, headline, tuple(sentences), counts)


def notable(verification: Verification) -> list[Result]:
    """The results that did not come out as recorded, then the errata and refutations, gravest first."""

    def gravity(result: Result) -> tuple[bool, int]:
        return result.as_recorded, _GRADES.index(result.erratum.grade) if result.erratum else 0

    return sorted(
        (r for r in verification.results if not r.as_recorded or r.erratum or r.verdict == Verdict.REFUTED),
        key=gravity,
    )


def unsettled(verification: Verification) -> list[Result]:
    return [r for r in verification.results if r.verdict not in (Verdict.PROVED, Verdict.REFUTED)]


def numbered(verification: Verification) -> list[Result]:
    """The results with ids such as ``lemma-2``, which a reader of the paper looks for first."""
    return [result for result in verification.results if _NUMBERED.fullmatch(result.id)]


def corrections(verification: Verification, result: Result) -> list[str]:
    """The errata on the wording of a result, which therefore differs from the paper's."""
    return [
        other.id
        for other in verification.results
        if other.erratum
        and (other.erratum.corrected_by, other.place) == (result.id, result.place)
        and other.erratum.grade != "gap in a proof"
    ]


def _on_numbered(verification: Verification) -> list[str]:
    """A long report's main results. A short one may be of a few that were picked from many."""
    results = numbered(verification)
    if len(results) < 2 or len(verification) <= FEW:
        return []
    proved = [result for result in results if result.verdict == Verdict.PROVED]
    share = "All" if len(proved) == len(results) else f"{len(proved)} of the"
    sentence = f"{share} {len(results)} numbered results {'is' if len(proved) == 1 else 'are'} proved"
    if corrected := sum(bool(corrections(verification, result)) for result in proved):
        sentence += f", {corrected} of them as corrected"
    return [sentence + "."]


def summarise_verification(verification: Verification) -> Summary:
    results = verification.results
    counts = _tally(str(result.verdict) for result in results)
    if not results:
        return Summary("doubtful", "Nothing was checked.", ("The proof files state no result.",), counts)
    order = sorted(counts, key=lambda verdict: verdict != "proved")
    sentences = _on_numbered(verification)
    sentences.append(f"{'In all, ' * bool(sentences)}{_listed(counts, order)}.")
    grades = Counter(str(result.erratum.grade) for result in results if result.erratum)
    if grades:
        kinds = (count(grades[g], g, "gaps in proofs" if " in " in g else "") for g in _GRADES if grades[g])
        sentences.append(f"{count(grades.total(), 'erratum', 'errata')}: {', '.join(kinds)}.")
    if surprises := sum(not result.as_recorded for result in results):
        headline = f"{surprises:,} of {count(len(results), 'result')} did not come out as recorded."
        return Summary("bad", headline, tuple(sentences), counts)
    headline = f"{'All ' * (len(results) > 1)}{count(len(results), 'result')} came out as recorded."
    return Summary("doubtful" if unsettled(verification) else "good", headline, tuple(sentences), counts)


def grounds(verification: Verification) -> dict[str, list[str]]:
    """Each classical theorem or assumed step, with the results that rest on it."""
    users: dict[str, list[str]] = {}
    for result in verification.results:
        for name in result.rests_on:
            users.setdefault(name, []).append(result.id)
    return users


def definitions(results: Iterable[Result]) -> list[Defined]:
    """Each definition that these statements need, once."""
    return list(dict.fromkeys(each for result in results for each in result.definitions))


def passage(entry: Entry) -> str:
    """The section, statement or proof that an entry stands in."""
    return re.sub(r"(?:^E|, e)quation \(.*\)$", "", entry.place)
