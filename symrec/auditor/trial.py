"""Judge every statement, mend what is found wrong, and judge again what depended on it."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from sympy.logic.boolalg import Boolean

from symrec.auditor import cues
from symrec.auditor.accusations import Words
from symrec.auditor.blame import Finding, Jury, held
from symrec.auditor.comparisons import Comparisons
from symrec.auditor.context import Context
from symrec.auditor.dispatch import Dispatcher
from symrec.auditor.facts import Fact
from symrec.auditor.hearing import Clerk, Hearing
from symrec.auditor.put_back import put_back
from symrec.auditor.questions import Goal, Question, mishap
from symrec.auditor.rest_points import Pairing, RestPoints
from symrec.auditor.shapes import heads, rebuilt, sides, stem
from symrec.auditor.statements import Statement, goal_of
from symrec.errors import InputError
from symrec.tex.document import Document

_MOST_ROUNDS = 6
_REACH = 4


@dataclass
class Trial:
    document: Document
    statements: list[Statement]
    """As printed."""
    hearings: dict[int, Hearing] = field(default_factory=dict)
    findings: dict[int, Finding] = field(default_factory=dict)
    shares_side: dict[int, int] = field(default_factory=dict)
    """Steps next to a finding in its chain, which print the same wrong side."""
    solutions: dict[int, Words] = field(default_factory=dict)
    """For each formula that solves a problem near it, the words that say so."""

    @cached_property
    def comparisons(self) -> Comparisons:
        return Comparisons(self.document, self.statements)


def run(
    document: Document, statements: list[Statement], clerk: Clerk, ask: Dispatcher, first: set[int]
) -> Trial:
    """The statements in ``first`` are put to the workers before the others."""
    trial = Trial(document, statements)
    current = list(statements)
    withdrawn: set[int] = set()
    stale = set(range(len(statements)))
    pairings: list[Pairing] | None = None
    for _ in range(_MOST_ROUNDS):
        context = Context(document, current, withdrawn)
        open_ = [current[i] for i in sorted(stale) if i not in trial.findings and i not in withdrawn]
        open_.sort(key=lambda s: s.index not in first)
        prepared = filter(None, (_prepared(clerk, s, context) for s in open_))
        posed = [(h, "" if h.answer.verdict else ask.pose(h.question)) for h in prepared]
        # These are worked out here, while the workers are busy.
        pairings = list(RestPoints(context).pairings()) if pairings is None else pairings
        twins = trial.comparisons.twins
        answers = iter(ask.answers([key for _, key in posed if key]))
        hearings = [replace(h, answer=next(answers)) if key else h for h, key in posed]
        # A step that carries an earlier slip forward is right as a step, so its proof stands.
        kept = {
            i: hearing
            for i, hearing in trial.hearings.items()
            if i not in stale or (held(hearing) and i not in trial.findings and i not in trial.shares_side)
        }
        new = {h.statement.index: h for h in hearings if held(h) or h.statement.index not in kept}
        trial.hearings = dict(sorted((kept | new).items()))
        if adopted := _adopt_unstated(trial, clerk):
            stale = {s.index for s in current if any(heads(fact.relation) <= s.names for fact in adopted)}
            continue
        # A step that still fails once the side that it shares is mended has a slip of its own.
        settled = {
            *trial.findings,
            *(i for i in trial.shares_side if i in withdrawn or not _is_wrong(trial, i)),
        }
        # The solutions come first, since what follows rests on them. A notation file's word outweighs them.
        guided = {*clerk.guidance.expected, *clerk.guidance.conditions, *clerk.guidance.complete}
        confirmed, accusations = put_back(pairings, statements, trial.hearings, guided, ask)
        trial.solutions |= confirmed
        found, pairings = list(map(Finding.of, accusations)), []
        if not found:
            found = Jury(current, trial.hearings, settled, trial.solutions, twins, ask).findings()
            found = _with_comparisons(found, trial, clerk, settled)
        if not found:
            break
        before = list(current), set(withdrawn)
        for finding in found:
            trial.findings[finding.index] = finding
            trial.shares_side.pop(finding.index, None)
            _mend(finding, current, withdrawn, trial, clerk)
        changed = {s.index for s, old in zip(current, before[0], strict=True) if s is not old}
        stale = _affected(trial, changed | (withdrawn - before[1]))
    return trial


def _prepared(clerk: Clerk, statement: Statement, context: Context) -> Hearing | None:
    """One formula that trips up this code must not stop the audit."""
    try:
        return clerk.prepare(statement, context)
    except InputError:
        raise
    except Exception as error:
        return Hearing(statement, Question((), ()), [], answer=mishap(error))


def _affected(trial: Trial, changed: set[int]) -> set[int]:
    """The statements whose questions may differ now that some have been mended or withdrawn."""
    near = {i + step for i in changed for step in range(-_REACH, _REACH + 1)}
    resting = {i for i, h in trial.hearings.items() if any(fact.statement in changed for fact, _ in h.ranked)}
    return resting | (near & set(range(len(trial.statements))))


def _adopt_unstated(trial: Trial, clerk: Clerk) -> list[Fact]:
    """Go on with an equation that the manuscript relies on twice, or once if it is the usual ``q = 1 - p``."""
    count = len(clerk.unstated)
    for text, uses in Counter(h.answer.tacit for h in trial.hearings.values() if h.answer.tacit).items():
        with suppress(InputError):
            relation = clerk.reader.read(text).relation
            is_usual = set(map(stem, heads(relation))) == {"p", "q"}
            fact = Fact(relation, name=f"${text}$, which is not stated", unstated=True)
            is_new = all(relation != known.relation for known in clerk.unstated)
            if (uses > 1 or is_usual) and is_new and _may_be_shares(heads(relation), trial.statements):
                clerk.unstated.append(fact)
    return clerk.unstated[count:]


def _may_be_shares(names: frozenset[str], statements: list[Statement]) -> bool:
    named = (s for s in statements if s.names and s.names <= names and len(s.names) == 1)
    return not any(cues.is_no_share(s.before, s.after) for s in named)


def _is_wrong(trial: Trial, index: int) -> bool:
    hearing = trial.hearings.get(index)
    return hearing is not None and (hearing.question.complete or bool(hearing.answer.repairs))


def _with_comparisons(found: list[Finding], trial: Trial, clerk: Clerk, settled: set[int]) -> list[Finding]:
    """Add the formulas that disagree with other places, and let those take the blame for steps that rest on them."""
    exempt = {*settled, *trial.solutions, *clerk.guidance.expected, *clerk.guidance.conditions}
    doubted = {*trial.findings, *(finding.index for finding in found)}
    misprints = {
        a.index: Finding.of(a) for a in trial.comparisons.accusations(trial.hearings, exempt, doubted)
    }
    standing = [
        f
        for f in found
        if f.hearing is None
        or not misprints.keys() & {f.hearing.statement.index, *f.hearing.sources(f.hearing.answer.used)}
    ]
    return [*misprints.values(), *standing]


def _mend(
    finding: Finding, current: list[Statement], withdrawn: set[int], trial: Trial, clerk: Clerk
) -> None:
    """Put the repair in the statement's place, or withdraw the statement if there is none."""
    index, statement = finding.index, current[finding.index]
    goal = _repaired(finding, clerk)
    if goal is None:
        withdrawn.add(index)
    else:
        current[index] = replace(statement, goals=(replace(goal, where=statement.where),), mended=True)
    side = finding.repair.side if finding.repair else 1
    other = index - 1 if side == 0 else index + 1
    if side == 2 or not 0 <= other < len(current) or current[other].chain != statement.chain:
        return
    neighbour = current[other]
    if goal is None:
        if other in finding.mends or not held(trial.hearings.get(other)):
            trial.shares_side[other] = index
            withdrawn.add(other)
    elif (
        not held(trial.hearings.get(other))
        and (pair := _pair(neighbour.relation))
        and (mended := _pair(goal.parts[0]))
    ):
        new = (pair[0], mended[0]) if side == 0 else (mended[1], pair[1])
        current[other] = replace(
            neighbour, goals=(Goal((rebuilt(neighbour.relation, *new),), neighbour.where),), mended=True
        )
        trial.shares_side[other] = index


def _pair(relation: Boolean | None) -> tuple[Boolean, Boolean] | None:
    return sides(relation) if relation is not None else None


def _repaired(finding: Finding, clerk: Clerk) -> Goal | None:
    if finding.hearing is not None and finding.hearing.question.expected is not None:
        return finding.hearing.question.expected
    if finding.repair is None or finding.repair.partial or (finding.hearing and finding.hearing.inputs):
        return None
    try:
        goal = goal_of(clerk.reader.read(finding.repair.latex))
    except InputError:
        return None
    return goal if len(goal.parts) == 1 else None
