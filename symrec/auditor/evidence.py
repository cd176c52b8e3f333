"""Which repairs of a failed step show a slip, given what the rest of the trial found."""

from collections import Counter
from dataclasses import dataclass

from sympy import Eq

from symrec.auditor import cues, roles
from symrec.auditor.cues import Cue
from symrec.auditor.edits import PLAIN, Slip
from symrec.auditor.hearing import Hearing
from symrec.auditor.questions import Rank, Repair
from symrec.auditor.shapes import (
    as_rule,
    head,
    is_name,
    names_in,
    stem,
    subject_of,
)
from symrec.auditor.statements import Statement
from symrec.auditor.systems import undecorated
from symrec.auditor.visibility import heading, variant_from
from symrec.verdicts import Verdict


@dataclass(frozen=True)
class Evidence:
    statements: list[Statement]
    hearings: dict[int, Hearing]
    settled: set[int]
    support: Counter[int]

    def against(self, hearing: Hearing) -> list[Repair]:
        statement = hearing.statement
        if hearing.question.complete:
            return hearing.answer.repairs
        if _lacks_antecedent(statement, self.statements):
            return []
        before = self.statements[max(statement.chain - 6, 0) : statement.index]
        is_condition = statement.cue is Cue.CASE and not statement.shown_at
        familiar = frozenset().union(*(s.names for s in before))
        return [
            r
            for r in hearing.answer.repairs
            if roles.may_accuse(statement)
            and not _is_rescaling(hearing, r)
            and not self._may_redefine(hearing, r)
            and not self._mixes_models(hearing, r)
            and not self._unsettles_a_side(statement, r)
            and not _solves_for_a_value(hearing, r)
            and not self._rests_on_a_doubt(hearing, r)
            # A condition is not wrong because what is derived from it disagrees.
            and not (is_condition and max(hearing.sources(r.used), default=0) > statement.index)
            # If later proofs bear it out, the formula that it would be made to repeat is the likelier culprit.
            and not (r.copies and self.support[statement.index])
            and roles.is_evidence(
                statement,
                r,
                adjacent=r.restates is not None and hearing.ranked[r.restates][1] <= Rank.LEAD,
                familiar=familiar,
            )
        ]

    def _mixes_models(self, hearing: Hearing, repair: Repair) -> bool:
        """Whether it holds a variant's formula for a name to the one that the first model had."""
        statement = hearing.statement
        start = variant_from(statement)
        if start is None and cues.opens_a_case(statement.before) and not roles.is_asserted(statement):
            start = statement.sentence.number
        return start is not None and any(
            fact.statement is not None
            and self.statements[fact.statement].sentence.number < start
            and fact.relation.args[0] == statement.parts[0].args[0]
            for fact in hearing.facts(repair.used)
        )

    def _unsettles_a_side(self, statement: Statement, repair: Repair) -> bool:
        """Whether it edits the ``B`` of ``A = B > 0``, though ``A = B`` is proved."""
        before = self.hearings.get(statement.index - 1) if statement.position else None
        is_proved = before is not None and before.answer.verdict == Verdict.PROVED
        return is_proved and repair.side == 0 and not isinstance(statement.relation, Eq)

    def _rests_on_a_doubt(self, hearing: Hearing, repair: Repair) -> bool:
        """Whether it would make a result agree with a later derivation that is itself likely to be wrong."""
        later = (self.statements[i] for i in hearing.sources(repair.used) if i in hearing.statement.shown_at)
        steps = (
            self.hearings.get(i) for s in later for i in range(s.chain, s.index + 1) if i not in self.settled
        )
        return any(
            step is not None and step.answer.repairs and roles.is_asserted(step.statement) for step in steps
        )

    def _may_redefine(self, hearing: Hearing, repair: Repair) -> bool:
        """Whether it gives a formula for a name that had another, uncited, under an earlier heading."""
        statement = hearing.statement
        subject = subject_of(statement.relation) if statement.relation is not None else None
        if subject is None or statement.position or statement.cue is Cue.RECALLS:
            return False
        if roles.is_asserted(statement) and Slip(repair.slip) in PLAIN:
            return False
        return any(
            rank is not Rank.LEAD
            and fact.statement is not None
            and fact.relation.args[0] == subject
            and heading(self.statements[fact.statement]) != heading(statement)
            for fact, rank in map(hearing.ranked.__getitem__, repair.used)
        )


def _is_rescaling(hearing: Hearing, repair: Repair) -> bool:
    """Whether it takes ``x^*`` for a value of ``x`` that no nearby condition gives, and differs by a factor or term.

    That is as likely another quantity, such as a total in place of a share.
    """
    grounds = [hearing.ranked[i] for i in repair.used]
    conditions = [f for f, rank in grounds if rank is Rank.LEAD and not all(map(is_name, f.relation.args))]
    guessed = any(fact.tacit for fact, _ in grounds) and not any(
        as_rule(f.relation) is None for f in conditions
    )
    return guessed and repair.slip in (Slip.NUMBER, Slip.LOST, Slip.EXTRA)


def _solves_for_a_value(hearing: Hearing, repair: Repair) -> bool:
    """Whether the step is a formula turned round, with one of its quantities set to 0 or to a named value.

    The words may well say so, as "free entry" does of a profit.
    """
    statement = hearing.statement
    if statement.position or roles.is_reversible(statement) or not is_name(statement.parts[0].args[0]):
        return False
    given = {head(f.relation.args[0]) for f in hearing.facts(repair.used)} & set(repair.added)
    if repair.slip == Slip.SYMBOL:
        values = set(map(undecorated, names_in(statement.parts[0])))
        alike = values & set(repair.added) or set(map(stem, given)) & set(map(stem, statement.names))
        return repair.drops_a_name and bool(alike)
    turned = all(f.relation.args[0] != statement.parts[0].args[0] for f in hearing.facts(repair.used))
    return repair.slip == Slip.LOST and bool(given) and turned


def _lacks_antecedent(statement: Statement, statements: list[Statement]) -> bool:
    """Whether an arrow draws it from a formula that could not be read."""
    drawn = statement.step is not None and statement.step.connective in ("implies", "iff")
    return drawn and statement.chain > 0 and not statements[statement.chain - 1].goals
