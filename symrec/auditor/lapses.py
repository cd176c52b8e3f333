"""Where the text sets a formula aside: it defines the name anew, or turns to another case."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from sympy import Basic, Eq, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrec.auditor import cues, roles
from symrec.auditor.cues import Cue
from symrec.auditor.facts import Fact
from symrec.auditor.questions import Caveat
from symrec.auditor.shapes import as_rule, heads, mirrored
from symrec.auditor.statements import Statement

_REACH_OF_A_CASE = 40
_SIGNS = {"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}


class Lapses:
    def __init__(self, statements: list[Statement]) -> None:
        self._statements = statements
        self._ended_by: dict[int, list[Statement]] = defaultdict(list)
        about: dict[str, list[Statement]] = defaultdict(list)
        """For each symbol, its formulas and what was concluded about it."""
        for statement in statements:
            ended = [*self._other_cases(statement)]
            name = _given_name(statement)
            if name is not None and cues.defines_anew(statement.before) and not roles.is_asserted(statement):
                formulas = [s.relation for s in about[name.name] if _given_name(s) == name]
                if formulas and statement.relation not in formulas:
                    ended += about.pop(name.name)
            for earlier in ended:
                self._ended_by[earlier.index].append(statement)
            if isinstance(statement.relation, Eq):
                concluded = heads(statement.relation) if roles.is_asserted(statement) else ()
                for text in {*concluded, *([name.name] if name is not None else [])}:
                    about[text].append(statement)

    def caveat(self, fact: Fact, step: Statement) -> Caveat:
        if fact.statement is None:
            return Caveat.NONE
        source = self._statements[fact.statement]
        if any(_reaches(end, step) for end in self._ended_by.get(source.index, ())):
            is_cited = source.labels and set(source.labels) & set(cues.references(step.sentence.text))
            return Caveat.NONE if is_cited else Caveat.LAPSED
        return Caveat.AT_A_POINT if _is_condition_on_a_point(fact, source) else Caveat.NONE

    def _other_cases(self, statement: Statement) -> Iterator[Statement]:
        """The earlier cases that it rules out, with what their sentences conclude."""
        if statement.position or statement.step is None:
            return
        otherwise = cues.turns_to_the_other_case(statement.before)
        if not otherwise and statement.cue not in (Cue.CASE, Cue.ASSUMES):
            return
        recent = self._statements[max(statement.index - _REACH_OF_A_CASE, 0) : statement.index]
        for n, case in reversed(list(enumerate(recent))):
            if case.cue not in (Cue.CASE, Cue.ASSUMES) or case.position:
                continue
            if otherwise and statement.sentence.number - case.sentence.number <= 2:
                yield from recent[n:]
                return
            # "For n = 1 and n = 2" lists cases, and leaves neither behind.
            # Nor does a passing "when x = 0" end a standing "assume x > 0".
            if case.sentence is statement.sentence or (case.cue, statement.cue) == (Cue.ASSUMES, Cue.CASE):
                continue
            if _exclude(case.relation, statement.relation):
                yield from (s for s in recent[n:] if s is case or _is_drawn_in(s, case))


def _given_name(statement: Statement) -> Symbol | None:
    """The symbol that it gives a formula for, as opposed to a value."""
    relation = statement.relation
    if not isinstance(relation, Eq) or statement.position or statement.where:
        return None
    name, formula = relation.args
    return name if name.is_Symbol and heads(formula) and name not in formula.free_symbols else None


def _reaches(end: Statement, step: Statement) -> bool:
    """What a proof, an example or a section sets aside is back in force after it."""
    return end.index <= step.chain and step.scopes[: len(end.scopes)] == end.scopes


def _is_drawn_in(statement: Statement, case: Statement) -> bool:
    return statement.sentence is case.sentence and statement.cue is Cue.CONCLUDES


def _exclude(one: Basic | None, other: Basic | None) -> bool:
    """Whether two comparisons of the same sides, or two values of one name, cannot both hold."""
    if not (isinstance(one, Relational) and isinstance(other, Relational)):
        return False
    other = other if one.args[0] == other.args[0] else mirrored(other)
    if one.args == other.args:
        return not _SIGNS[one.rel_op] & _SIGNS[other.rel_op]
    values: Sequence[Basic] = one.args[1], other.args[1]
    are_values = one.rel_op == other.rel_op == "==" and all(value.is_Rational for value in values)
    return are_values and one.args[0] == other.args[0]


def _is_condition_on_a_point(fact: Fact, source: Statement) -> bool:
    """As ``f(k) = d k`` is in "the steady state solves", though it has the form of a definition of ``f``."""
    rule = as_rule(fact.relation, fact.where)
    if rule is None or not rule.parameters or "#" in rule.subject.name or roles.is_defining(source):
        return False
    equates = isinstance(rule.body, AppliedUndef) and rule.body.args == rule.subject.args
    return cues.picks_a_point(source.before) or (equates and cues.is_at_rest(source.before))
