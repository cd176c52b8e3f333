"""Turn each statement and its context into a question."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from flint import ctx
from sympy import Eq, Expr

from symrec.auditor import cues, roles, tacit
from symrec.auditor.context import Context
from symrec.auditor.cues import Cue
from symrec.auditor.decimals import fewest_digits
from symrec.auditor.edits import Slip
from symrec.auditor.evaluation import PRECISION, Undefined
from symrec.auditor.expectations import SAME
from symrec.auditor.facts import Fact, Ranked, declared_only, premises_of
from symrec.auditor.guidance import Guidance
from symrec.auditor.pointers import Reader
from symrec.auditor.questions import FAILS, Answer, Goal, Question, Rank
from symrec.auditor.shapes import (
    as_rule,
    equation,
    head,
    heads,
    is_array,
    is_name,
    is_setting,
    subject_of,
)
from symrec.auditor.statements import Statement, goal_of
from symrec.auditor.visibility import is_in_proof
from symrec.auditor.worlds import World
from symrec.errors import InputError
from symrec.terms import Approx
from symrec.tex.notation import Notation
from symrec.tex.printer import to_latex
from symrec.tex.reading import reread

_MOST_DECIMALS = 16


@dataclass(frozen=True)
class Hearing:
    """A question, with the facts that its premises stand for, and in time its answer."""

    statement: Statement
    question: Question
    ranked: Ranked
    inputs: tuple[Fact, ...] = ()
    """The printed values from which a model computed the expected number."""
    answer: Answer = field(default_factory=lambda: Answer(""))

    def facts(self, positions: list[int]) -> list[Fact]:
        return [self.ranked[i][0] for i in positions]

    def sources(self, positions: list[int]) -> list[int]:
        """The statements behind some premises."""
        return list(dict.fromkeys(f.statement for f in self.facts(positions) if f.statement is not None))


class Clerk:
    def __init__(self, guidance: Guidance, reader: Reader, seconds: float) -> None:
        self.guidance, self.reader, self.seconds = guidance, reader, seconds
        self.unstated: list[Fact] = []
        """Equations that the manuscript relies on and never states."""

    def prepare(self, statement: Statement, context: Context) -> Hearing | None:
        """``None`` if there is nothing to ask."""
        declared = self.guidance.facts.get(statement.index, [])
        declared = declared + [fact for fact in self.unstated if heads(fact.relation) <= statement.names]
        if statement.index in self.guidance.conditions:
            return None
        if statement.index in self.guidance.expected:
            return self._comparison(statement, context, declared)
        complete = self._is_complete(statement, declared)
        if not complete and not roles.needs_judging(statement):
            return None
        vouched = {*self.guidance.expected, *self.guidance.conditions} if complete else None
        ranked = context.around(statement, declared, vouched=vouched)
        if not complete and statement.cue is not Cue.DEFINES:
            supplied = list(tacit.vanishing(statement, context.statements, context.cited(statement)))
            current = [(f, rank) for f, rank in ranked if not _is_superseded(f, rank, statement, context)]
            supplied += tacit.values(
                statement, context.statements, current + [(f, Rank.LEAD) for f in supplied]
            )
            if supplied:
                ranked = context.around(statement, [*declared, *supplied])
                # The path of a sequence says nothing of the value at which it rests.
                resting = {fact.relation.args[0] for fact in supplied}
                ranked = [
                    (f, r)
                    for f, r in ranked
                    if not (f.rule and f.rule.parameters and f.rule.subject in resting)
                    and not _is_superseded(f, r, statement, context)
                ]
        if not complete and self._is_first_formula(statement, ranked):
            return None
        step = statement.step
        question = Question(
            statement.goals,
            premises_of(ranked, lambda fact: context.lapses.caveat(fact, statement)),
            tuple(Slip) if complete else roles.admissible_slips(statement),
            asserted=complete or roles.is_asserted(statement),
            supposed=roles.is_supposed(statement),
            chained=statement.position > 0,
            reversible=roles.is_reversible(statement),
            one_of_several=not complete and _is_alternative(statement, context.statements),
            holds_fixed=r"\partial" in statement.texts or cues.may_hold_fixed(statement.before),
            tends=statement.tends if not all(isinstance(part, Eq) for part in statement.parts) else (),
            complete=complete,
            rounded=step.rounded if step else (None, None),
            slack=_slack(statement, self.reader.notation),
            # A proof of what the text does not even claim is worth little time.
            seconds=self.seconds / (1 if complete else 2 if roles.is_asserted(statement) else 4),
        )
        return Hearing(statement, question, ranked)

    def _is_complete(self, statement: Statement, declared: list[Fact]) -> bool:
        """Whether a notation file makes the step a claim: an equation in the names that it declares."""
        if (
            statement.index not in self.guidance.complete
            or not statement.parts
            or not roles.may_accuse(statement)
        ):
            return False
        if (
            statement.cue in (Cue.CASE, Cue.ASSUMES)
            and roles.weight(statement) < 5
            and not statement.formula.display
            and not roles.is_asserted(statement)
        ):
            return False
        if not all(
            isinstance(p, Eq) and not is_setting(p) and not any(map(is_array, p.args))
            for p in statement.parts
        ):
            return False
        known = frozenset().union(*(heads(fact.relation) for fact in declared))
        loose = {name for part in statement.parts for name in _free_names(part)} - known
        return (
            not loose
            and not roles.is_approximate(statement)
            and not (statement.step and any(r.opaque for r in statement.step.readings))
        )

    @staticmethod
    def _is_first_formula(statement: Statement, ranked: Ranked) -> bool:
        """Whether it gives a name that no fact mentions, so that it cannot follow from them."""
        relation = statement.relation
        rule = (
            as_rule(relation, statement.where) if relation is not None and len(statement.goals) == 1 else None
        )
        if (
            rule is None
            or not is_name(rule.subject)
            or statement.position
            or head(rule.subject) in heads(rule.body)
        ):
            return False
        return all(
            head(rule.subject) not in heads(fact.relation) for fact, rank in ranked if rank is not Rank.DOMAIN
        )

    def _comparison(self, statement: Statement, context: Context, declared: list[Fact]) -> Hearing | None:
        expectation = self.guidance.expected[statement.index]
        formula, inputs = expectation.formula, {}
        if not statement.goals and statement.expression is None and isinstance(formula, Goal):
            return Hearing(statement, Question((formula,), (), expected=formula), [], answer=Answer(FAILS))
        if needed := self.reader.inputs(expectation.text):
            settings = context.settings(statement)
            for name in needed:
                spelt = head(self.reader.read(self.reader.spelling(name)).relation)
                inputs[name] = next((f for f in settings if head(f.relation.args[0]) == spelt), None)
            try:
                if None in inputs.values():
                    raise InputError("the manuscript gives no value nearby for one of its parameters")
                reading = self.reader.read(
                    expectation.text, {n: to_latex(f.relation.args[1]) for n, f in inputs.items() if f}
                )
            except InputError as error:
                unchecked = Answer("unknown", f"It could not be compared with the model: {error}.")
                return Hearing(statement, Question((), ()), [], answer=unchecked)
            formula = reading.relation if isinstance(reading.relation, Expr) else goal_of(reading)
        if isinstance(formula, Goal) and not needed and _is_plainly(statement, formula):
            return Hearing(statement, Question((), (), expected=formula), [], answer=SAME)
        wanted = formula.parts if isinstance(formula, Goal) else [formula]
        ranked = declared_only(statement.names.union(*map(heads, wanted)), declared)
        question = Question(
            (), premises_of(ranked), tuple(Slip), asserted=True, complete=True, seconds=self.seconds
        )
        places = _printed_places(statement)
        if places is not None and needed:
            value = formula if isinstance(formula, Expr) else formula.parts[0].args[1]
            printed = statement.expression if statement.expression is not None else statement.parts[0].args[1]
            question = replace(
                question, goals=(Goal((Approx(value, printed),)),), premises=(), rounded=(None, places)
            )
        elif isinstance(formula, Goal):
            question = replace(question, goals=statement.goals, expected=formula)
        else:
            question = replace(question, goals=(Goal((equation(statement.expression, formula),)),), slips=())
        return Hearing(statement, question, ranked, tuple(f for f in inputs.values() if f))


def _is_superseded(fact: Fact, rank: Rank, statement: Statement, context: Context) -> bool:
    """Whether another section gives it for the name, or for the rate, that this section's model now works out."""
    if rank is not Rank.FAR or fact.statement is None or statement.cue is Cue.RECALLS or not statement.parts:
        return False
    subject = fact.relation.args[0]
    own = subject == statement.parts[0].args[0] or tacit.is_rate(subject)
    return (
        own and not is_in_proof(statement) and context.statements[fact.statement].section != statement.section
    )


def _is_plainly(statement: Statement, expected: Goal) -> bool:
    """Whether it is written as expected. A long inequality is still worth asking about, for it may be provable."""
    is_long_inequality = roles.weight(statement) >= 4 and not isinstance(statement.relation, Eq)
    return (statement.parts, statement.where) == (expected.parts, expected.where) and not is_long_inequality


def _is_alternative(statement: Statement, statements: list[Statement]) -> bool:
    """Whether it gives one of several values of a name."""
    for other in statements[max(statement.index - 1, 0) : statement.index + 2]:
        if (
            other is not statement
            and other.step
            and other.relation is not None
            and statement.relation is not None
        ):
            first, second = sorted((statement, other), key=lambda s: s.index)
            joined = (second.step and second.step.connective == "or") or (
                second.formula is not first.formula and cues.offers_choice(second.before)
            )
            subject = subject_of(statement.relation)
            solved = subject is not None and not any(
                part.args[-1].has(subject) for s in (first, second) for part in s.parts if part.args
            )
            if joined and solved and subject == subject_of(other.relation):
                return True
    return False


def _free_names(part: Eq) -> set[str]:
    bound = {name for name in heads(part) if not name.endswith("()")} - {s.name for s in part.free_symbols}
    return set(heads(part) - bound)


def _printed_places(statement: Statement) -> int | None:
    """The number of decimal places, if the statement ends in a printed number."""
    value = statement.expression if statement.expression is not None else statement.parts[0].args[-1]
    if not value.is_Rational:
        return None
    text = "".join(token.text for token in statement.tokens).strip(" .,;")
    return len(text.rpartition(".")[2]) if text.rpartition(".")[2].isdigit() and "." in text else 0


def _slack(statement: Statement, notation: Notation) -> float:
    """How far a closed computation could move if each long decimal in it were itself rounded."""
    step, relation = statement.step, statement.relation
    if step is None or relation is None or step.rounded == (None, None) or statement.mended:
        return 0.0
    position = 0 if step.rounded[1] is not None else 1
    if heads(relation.args[position]):
        return 0.0
    span = (
        range(len(step.left))
        if position == 0
        else range(len(step.left) + len(step.operator), len(step.tokens))
    )
    numbers = [
        n for n in step.readings[0].tree.walk() if n.kind == "number" and n.first in span and "." in n.text
    ]
    slack = 0.0
    fewest = fewest_digits(relation.args[1 - position], step.rounded[1 - position] or 0)
    for number in [n for n in numbers if len(n.text.replace(".", "").lstrip("0")) >= fewest][:_MOST_DECIMALS]:
        moved = reread(step, notation, (number.first, number.last, number.text + "5")).readings
        if moved and moved[0].sides:
            with ctx.workprec(PRECISION), suppress(Undefined):
                world = World()
                slack += abs(float(world(moved[0].sides[position]) - world(relation.args[position])))
    return slack
