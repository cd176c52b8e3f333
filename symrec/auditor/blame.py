"""Decide which formulas are wrong, so that one wrong formula gives one finding."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, replace

from sympy import Eq

from symrec.auditor import roles
from symrec.auditor.accusations import Accusation, Words
from symrec.auditor.cues import Cue
from symrec.auditor.edits import PLAIN, Slip
from symrec.auditor.evidence import Evidence
from symrec.auditor.hearing import Hearing
from symrec.auditor.questions import FAILS, Answer, Goal, Question, Rank, Repair
from symrec.auditor.shapes import (
    REVERSED,
    equation,
    heads,
    is_name,
    is_setting,
    size,
    turned_round,
)
from symrec.auditor.statements import Statement
from symrec.auditor.twins import Twins
from symrec.tex.printer import to_latex
from symrec.verdicts import Status, Verdict

_MOST_SUSPECTS = 3
_LONGER_THAN_A_CASE = 10

Ask = Callable[[Sequence[Question]], list[Answer]]


@dataclass(frozen=True)
class Finding:
    """``index`` is the statement at fault. The ``hearing`` that exposed it may be of another."""

    index: int
    status: Status
    hearing: Hearing | None = None
    repair: Repair | None = None
    mends: tuple[int, ...] = ()
    """Other steps that fail because of it."""
    reason: Words = ()
    """For a finding that no hearing exposed."""
    rival: int | None = None
    """An earlier statement whose repair would explain the failure as well."""
    unsure_of_side: bool = False
    """Whether the slip may as well be in the left side, which an earlier line prints."""

    @classmethod
    def of(cls, accusation: Accusation) -> "Finding":
        repair = Repair(accusation.repair, int(accusation.slip), accusation.side, partial=accusation.partial)
        return cls(accusation.index, Status.SUSPECT, None, repair, reason=accusation.reason)


def held(hearing: Hearing | None) -> bool:
    return hearing is not None and hearing.answer.verdict in (Verdict.PROVED, Verdict.SUPPORTED)


def support(hearings: dict[int, Hearing]) -> Counter[int]:
    """For each statement, the number of successful proofs that it takes part in."""
    counts: Counter[int] = Counter()
    for index, hearing in hearings.items():
        if held(hearing):
            counts.update({index, *hearing.sources(hearing.answer.used)})
    return counts


def _about(hearing: Hearing, culprit: int) -> Question:
    """Whether a premise is at fault. Those that have no part in the failure are left out, which spares the cache."""
    question, answer = hearing.question, hearing.answer
    tried = {culprit, *([i for repair in answer.repairs for i in repair.used] or answer.used)}
    compares = not isinstance(hearing.statement.relation, Eq)
    kept = [
        i
        for i, premise in enumerate(question.premises)
        if compares or i in tried or premise.rank is Rank.DOMAIN
    ]
    return replace(question, premises=tuple(question.premises[i] for i in kept), culprit=kept.index(culprit))


class Jury:
    """Weighs the failed steps of one round."""

    def __init__(
        self,
        statements: list[Statement],
        hearings: dict[int, Hearing],
        settled: set[int],
        cleared: Container[int],
        twins: Twins,
        ask: Ask,
    ) -> None:
        self.statements, self.hearings, self.ask = statements, hearings, ask
        self.settled, self.twins = settled, twins
        self.cleared = cleared
        """Solutions that are borne out. One that fails as a step is a witness against what it rests on."""
        self.support = support(hearings)
        self.failed = [h for i, h in hearings.items() if h.answer.verdict == FAILS and i not in settled]
        evidence = Evidence(statements, hearings, settled, self.support)
        self.repairs = {h.statement.index: evidence.against(h) for h in self.failed}

    def findings(self) -> list[Finding]:
        """Those that do not depend on each other. The rest wait until these are mended."""
        suspects, bridges = self._suspects(), self._bridges()
        answers = self.ask([*(question for *_, question in suspects), *bridges.values()])
        against = self._against_premises(suspects, answers[: len(suspects)])
        bridged = self._bridged(bridges, answers[len(suspects) :])
        found: list[Finding] = []
        tainted: set[int] = set()
        for hearing in self.failed:
            index = hearing.statement.index
            if index in tainted or set(hearing.sources(hearing.answer.used)) & tainted:
                continue
            finding = self._choose(hearing, against, index in bridged)
            if finding is not None and finding.index not in tainted:
                found.append(finding)
                tainted |= {finding.index, index, *finding.mends}
                if self._neighbour(finding.index, 1) is not None:
                    tainted.add(finding.index + 1)
        return found

    def _choose(
        self, hearing: Hearing, against: dict[tuple[int, str], list[tuple[Hearing, Repair]]], bridged: bool
    ) -> Finding | None:
        index = hearing.statement.index
        own = None if index in self.cleared else self._own(hearing, bridged)
        if own is not None and hearing.question.complete:
            return own
        later = max((len(cases) for (culprit, _), cases in against.items() if culprit == index), default=0)
        attested = (
            own is not None and own.repair and self.twins.is_attested(hearing.statement, own.repair.side)
        )
        slip = own.repair.slip if own and own.repair else None
        # What is drawn from its boundary says nothing of an inequality's direction.
        borne_out = (self.support[index] or attested) and slip != Slip.DIRECTION
        best, weight = own, (1 + later + bridged, not borne_out) if own else (0, False)
        for (culprit, _), cases in against.items():
            repair = next((r for h, r in cases if h is hearing), None)
            if repair is None or (len(cases) == 1 and not self._could_be_sole_witness(hearing, repair)):
                continue
            source = self.statements[culprit]
            is_case = source.cue in (Cue.CASE, Cue.ASSUMES) and not source.formula.display
            is_brief = roles.weight(source) < _LONGER_THAN_A_CASE
            if len(cases) == 1 and is_case and is_brief and index not in self.cleared:
                continue
            # That later steps go on from a result does not outweigh an author's own definition.
            is_defined = own is not None and source.cue is Cue.DEFINES
            against_it = len(cases), not (self.support[culprit] or is_defined)
            # Other things being equal, a sign is likelier to have slipped than a whole term.
            if len(cases) == 1 and slip in PLAIN and repair.slip >= Slip.EXTRA:
                continue
            is_plainer = best is own and repair.slip in PLAIN and slip is not None and slip >= Slip.SYMBOL
            if against_it > weight or (
                against_it == weight and is_plainer and not hearing.statement.position
            ):
                weight = len(cases), not self.support[culprit]
                best = Finding(
                    culprit, Status.SUSPECT, hearing, repair, tuple(h.statement.index for h, _ in cases)
                )
            elif best is own and own is not None and not self.support[culprit]:
                best = own = replace(own, rival=culprit, status=Status.SUSPECT)
        return best

    def _could_be_sole_witness(self, hearing: Hearing, repair: Repair) -> bool:
        if self.repairs[hearing.statement.index]:
            return True
        return (
            roles.is_claim(hearing.statement)
            and Slip(repair.slip) in (*PLAIN, Slip.INDEX)
            and roles.weight(hearing.statement) > 4
        )

    def _own(self, hearing: Hearing, bridged: bool) -> Finding | None:
        statement, answer, question = hearing.statement, hearing.answer, hearing.question
        index, repairs = statement.index, self.repairs[statement.index]
        opaque = statement.step is not None and any(reading.opaque for reading in statement.step.readings)
        sure = answer.closed and (question.complete or (roles.may_accuse(statement) and not opaque))
        if sure and heads(question.goals[0].parts[0]) and not question.complete:
            sure = question.asserted and bool(repairs)
        miscomputed = (
            answer.balanced
            and answer.counterexample is not None
            and roles.is_computation(statement, goes_on=held(self.hearings.get(index - 1)))
        )
        if not (sure or repairs or bridged or miscomputed or statement.index in self._expected(hearing)):
            return None
        status = Status.REFUTED if sure else Status.SUSPECT
        before, after = self._neighbour(index, -1), self._neighbour(index, 1)
        if bridged and not any(r.side == 1 for r in repairs):
            start = to_latex(statement.parts[0].args[0])
            borrowed = [r for r in self.repairs[index + 1] if r.side == 0 and r.edited]
            repairs = [replace(r, latex=f"{start} = {r.edited}", side=1, used=[]) for r in borrowed]
        left = next((r for r in repairs if r.side == 0), None)
        right = next((r for r in repairs if r.side != 0), None)
        left_stands = bridged or (before is not None and held(self.hearings.get(before.index)))
        right_stands = after is not None and held(self.hearings.get(after.index))
        if left is not None and not left_stands and (right is None or right_stands or left.slip < right.slip):
            return Finding(index, status, hearing, left, unsure_of_side=before is not None)
        repair = right or (left if not bridged else None)
        unsure = (
            before is not None
            and not left_stands
            and (left is not None or right is None or right_stands or before.index in self.repairs)
        )
        return Finding(index, status, hearing, repair, (index + 1,) if bridged else (), unsure_of_side=unsure)

    @staticmethod
    def _expected(hearing: Hearing) -> tuple[int, ...]:
        compared = hearing.question.expected is not None or hearing.statement.expression is not None
        return (hearing.statement.index,) if compared else ()

    def _neighbour(self, index: int, direction: int) -> Statement | None:
        """The step next to it in its chain."""
        other = index + direction
        same = (
            0 <= other < len(self.statements) and self.statements[other].chain == self.statements[index].chain
        )
        return self.statements[other] if same else None

    def _bridges(self) -> dict[int, Question]:
        """For each step ``A = B`` that fails together with the next, ``B = C``, the question whether ``A = C``."""
        asked = {}
        for hearing in self.failed:
            first = hearing.statement
            second = self._neighbour(first.index, 1)
            if second is None or second.index not in self.repairs or not roles.may_accuse(first):
                continue
            if not (isinstance(first.relation, Eq) and isinstance(second.relation, Eq)):
                continue
            (start, middle), end = first.relation.args, second.relation.args[1]
            known = (heads(start) | heads(end)).union(*(heads(p.relation) for p in hearing.question.premises))
            opaque = any(reading.opaque for reading in first.step.readings) if first.step else True
            if (
                heads(middle) <= known
                and not is_name(middle)
                and not opaque
                and (heads(end) or not heads(middle))
                and not is_name(end)
            ):
                goal = Goal((equation(start, end),), first.where)
                rounded = None, second.step.rounded[1] if second.step else None
                asked[first.index] = replace(
                    hearing.question, goals=(goal,), slips=(), complete=False, expected=None, rounded=rounded
                )
        return asked

    def _bridged(self, asked: dict[int, Question], answers: list[Answer]) -> set[int]:
        """The steps whose right side is wrong, since the sides before and after it agree."""
        bridged = set()
        for (index, question), answer in zip(asked.items(), answers, strict=True):
            ends = heads(question.goals[0].parts[0]).union(
                *(heads(question.premises[i].relation) for i in answer.used)
            )
            plain = heads(self.statements[index].parts[0].args[1]) <= ends and len(answer.used) <= 2
            if answer.verdict in (Verdict.PROVED, Verdict.SUPPORTED) and (
                self.repairs[index]
                or self.repairs[index + 1]
                or self.hearings[index].question.complete
                or (plain and not is_name(question.goals[0].parts[0].args[0]))
            ):
                bridged.add(index)
        return bridged

    def _suspects(self) -> list[tuple[Hearing, int, Question]]:
        """The premises that may be at fault, each with the question whether one edit to it mends a failed step."""
        involvement = Counter(
            i for h in self.failed if self._has_standing(h) for i in h.sources(h.answer.used)
        )
        asked = []
        for hearing in filter(self._has_standing, self.failed):
            repairs = self.repairs[hearing.statement.index]
            positions = repairs[0].used if repairs else hearing.answer.used
            suspects = [i for i in positions if self._is_suspect(hearing, i, involvement)]
            for i in suspects[:_MOST_SUSPECTS]:
                slips = (
                    hearing.question.slips
                    if repairs or involvement[hearing.ranked[i][0].statement or 0] > 1
                    else (*PLAIN, Slip.INDEX)
                )
                asked.append((hearing, i, replace(_about(hearing, i), slips=slips)))
        return asked

    def _against_premises(
        self, asked: list[tuple[Hearing, int, Question]], answers: list[Answer]
    ) -> dict[tuple[int, str], list[tuple[Hearing, Repair]]]:
        """For each repair of an earlier formula, the failed steps that it mends."""
        against: dict[tuple[int, str], list[tuple[Hearing, Repair]]] = defaultdict(list)
        for (hearing, i, _), answer in zip(asked, answers, strict=True):
            own, (fact, rank) = self.repairs[hearing.statement.index], hearing.ranked[i]
            repairs = answer.repairs[:1]
            if own and own[0].slip == Slip.DIRECTION and type(fact.relation) in REVERSED:
                repairs = [Repair(to_latex(turned_round(fact.relation)), int(Slip.DIRECTION), 2)]
            for repair in repairs:
                if repair.stray or (repair.renames and not (own and repair.slip == Slip.INDEX)):
                    continue
                rewritten = rank is Rank.LEAD and roles.is_reversible(hearing.statement)
                # Two formulas for one name are one edit apart whichever is edited.
                is_copy = repair.restates is not None or any(
                    r.copies and i in r.used for r in hearing.answer.repairs
                )
                if not is_copy or rewritten or any(r.restates is not None for r in own):
                    against[hearing.sources([i])[0], repair.latex].append((hearing, repair))
        return against

    def _has_standing(self, hearing: Hearing) -> bool:
        """Whether its failure is surprising enough to look for the cause elsewhere."""
        question, statement = hearing.question, hearing.statement
        if (
            question.complete
            or not question.slips
            or statement.relation is None
            or roles.is_approximate(statement)
        ):
            return False
        if any(reading.opaque for reading in statement.step.readings) if statement.step else True:
            return False
        surprising = hearing.answer.near and roles.is_claim(statement) and roles.weight(statement) > 4
        return surprising or bool(self.repairs[statement.index])

    def _is_suspect(self, hearing: Hearing, position: int, involvement: Counter[int]) -> bool:
        fact, rank = hearing.ranked[position]
        if fact.statement is None or fact.statement in self.settled or rank in (Rank.DOMAIN, Rank.CASE):
            return False
        source = self.statements[fact.statement]
        if (
            source.step is None
            or source.index in self.cleared
            or source.mended
            or held(self.hearings.get(source.index))
            or is_setting(fact.relation)
        ):
            return False
        if (
            fact.relation not in source.parts
            or source.chain == hearing.statement.chain
            or size(fact.relation) < 3
        ):
            return False
        return self.support[source.index] < involvement[source.index] + (involvement[source.index] > 1)
