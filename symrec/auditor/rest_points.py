"""Pair each solution that a manuscript prints with the problem that it solves."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import groupby

from sympy import Basic, Eq, Piecewise

from symrec.auditor import cues, roles
from symrec.auditor.context import Context
from symrec.auditor.edits import TERM_SLIPS, Slip
from symrec.auditor.questions import MISHAPS, Goal, Premise, Question, Rank
from symrec.auditor.shapes import OPERATORS, equation, head, heads, is_array, is_name, is_setting, names_in
from symrec.auditor.statements import Statement
from symrec.auditor.systems import Kind, Problem, mark, problem_in, spelt, undecorated, variable_of

_MOST_STATEMENTS = 60
_MOST_SENTENCES = {Kind.DYNAMICS: 8, Kind.CONDITIONS: 4, Kind.OBJECTIVE: 3, Kind.FUNCTION: 3, Kind.SLOPE: 2}
_MOST_SOLUTIONS = 6
_SYSTEMS = (Kind.DYNAMICS, Kind.CONDITIONS)


@dataclass(frozen=True)
class Pairing:
    """The question's first premises are the ``solutions``, and its goals are the ``problems``."""

    solutions: list[Statement]
    problems: list[Problem]
    companions: frozenset[int]
    """Earlier parts of the same solution, which it is put back with."""
    question: Question


class RestPoints:
    def __init__(self, context: Context) -> None:
        self.context, self.statements = context, context.statements
        self._problem = cache(lambda index: problem_in(self.statements[index], self.statements))

    def pairings(self) -> Iterator[Pairing]:
        for _, together in groupby(filter(_gives_a_value, self.statements), key=lambda s: s.sentence.number):
            values, paired = list(together), set[int]()
            for start, first in enumerate(values):
                if first.index in paired:
                    continue
                if pairing := self._likeliest(_until_repeated(values[start:])):
                    paired.update(s.index for s in pairing.solutions)
                    yield pairing

    def _likeliest(self, solutions: list[Statement]) -> Pairing | None:
        with suppress(*MISHAPS):
            pairings = (self._pairing(solutions, system) for system in self._systems(solutions[0]))
            return next(filter(None, pairings), None)
        return None

    def _before(self, statement: Statement) -> list[Statement]:
        """Those of its section, the nearest first."""
        earlier = self.statements[max(statement.index - _MOST_STATEMENTS, 0) : statement.index]
        return [s for s in reversed(earlier) if s.section == statement.section]

    def _systems(self, solution: Statement) -> Iterator[list[Problem]]:
        """The likeliest first. A result's system may stand in its proof."""
        variable = undecorated(_subject(solution))
        previous = solution.sentence.previous.text if solution.sentence.previous else ""
        if not (variable or cues.is_at_rest(previous + solution.before)):
            return
        results = {scope.id for scope in solution.scopes if scope.kind in roles.RESULTS}
        later = self.statements[solution.index : solution.index + _MOST_STATEMENTS] if results else []
        proof = (self._problem(s.index) for s in later if any(x.proves in results for x in s.scopes))
        if conditions := [p for p in proof if p is not None and p.kind is Kind.CONDITIONS]:
            yield conditions
        before = self._before(solution)
        formulas = (s for s in before if _gives_a_value(s) and variable_of(_subject(s)) == variable)
        if (formula := next((s for s in formulas if not is_setting(s.parts[0])), None)) is not None:
            worked = self._problem(formula.index)
            body = worked.body if worked else _value(formula)
            yield [Problem(Kind.FORMULA, formula.index, body, (variable,), _subject(solution))]
        # Dynamics are often followed by the formulas for what they speak of.
        problems = sorted(
            filter(None, (self._problem(s.index) for s in before)), key=lambda p: p.kind not in _SYSTEMS
        )
        for (kind, number), system in groupby(problems, lambda p: (p.kind, self._sentence(p))):
            if solution.sentence.number - number > _MOST_SENTENCES[kind]:
                continue
            if kind in _SYSTEMS:
                # One variable may have its dynamics in two forms.
                yield list({problem.variables: problem for problem in reversed(list(system))}.values())
            else:
                yield from ([problem] for problem in system)

    def _sentence(self, problem: Problem) -> int:
        return self.statements[problem.index].sentence.number

    def _pairing(self, solutions: list[Statement], system: list[Problem]) -> Pairing | None:
        kind, first = system[0].kind, solutions[0]
        variables = {v for p in system for v in p.variables} or set(map(spelt, names_in(system[0].body)))
        given = {v: s for s in solutions if (v := _variable(s, kind)) in variables}
        if not any(s is first for s in given.values()) or not any(heads(_value(s)) for s in given.values()):
            return None
        companions = {
            undecorated(_subject(s)): s
            for s in self.statements[system[0].index + 1 : first.index]
            if _gives_a_value(s) and mark(_subject(s)) == mark(_subject(first)) != ""
        }
        companions = {variable: s for variable, s in companions.items() if variable not in given}
        open_ = variables - given.keys() - companions.keys() if kind in _SYSTEMS else set()
        # A formula in a variable that is still open is an isocline.
        if any(variable_of(name) in open_ for s in given.values() for name in names_in(_value(s))):
            return None
        problems = [p for p in system if open_.isdisjoint(map(variable_of, names_in(p.body)))]
        solved = list(given.values())
        terms = [*map(_value, solved), *(equation(p.left, p.body) for p in problems)]
        meanings = self._meanings(terms, given | companions, first)
        needed = frozenset(s.index for s in companions.values() if _subject(s) in meanings.values())
        if kind in (Kind.OBJECTIVE, Kind.FUNCTION):
            chosen = [name for name in names_in(system[0].body) if name.is_Symbol and spelt(name) in given]
            goals = [Goal((system[0].stationary_in(name),)) for name in chosen]
        else:
            goals = [Goal((equation(problem.left, problem.body),)) for problem in problems]
        if not goals or (kind is Kind.FORMULA and not needed):
            return None
        own = {_subject(s): _value(s) for s in solved}
        rest = {name: body for name, body in meanings.items() if name not in own}
        source = max(needed) if kind is Kind.FORMULA else problems[-1].index
        # A name that the solution lacks may be a rival's choice, which the words make equal to it.
        slips = tuple(s for s in TERM_SLIPS if kind is not Kind.SLOPE or s not in (Slip.LOST, Slip.SYMBOL))
        question = Question(
            tuple(goals),
            tuple(Premise(equation(*pair), Rank.LEAD) for pair in (own | rest).items()),
            slips if self._may_accuse(solved, self.statements[source], kind) else (),
            solutions=len(solved),
        )
        return Pairing(solved, problems, needed, question)

    def _meanings(
        self, terms: list[Basic], solved: dict[str, Statement], first: Statement
    ) -> dict[Basic, Basic]:
        """What each name in the terms stands for: its solution, or else its latest formula."""
        formulas: dict[Basic, Basic] = {}
        for statement in self._before(first):
            for relation in (
                fact.relation for fact in self.context.standing_facts(statement) if not fact.where
            ):
                subject, body = relation.args
                if isinstance(relation, Eq) and is_name(subject) and heads(body) and not is_array(body):
                    # Of q = 1 - p, it is the one that is not solved for that has a formula.
                    if variable_of(subject) in solved and is_name(other := 1 - body):
                        subject, body = other, 1 - subject
                    if not (body.has(subject) or subject.is_integer):
                        formulas.setdefault(subject, body)
        formulas |= {_subject(s): _value(s) for s in solved.values()}
        meanings: dict[Basic, Basic] = {}
        names = [name for term in terms for name in names_in(term)]
        for name in names:
            solution = solved.get(variable_of(name))
            body = _subject(solution) if solution and name != _subject(solution) else formulas.get(name)
            if body is not None and name not in meanings:
                meanings[name] = body
                names += names_in(body)
        return meanings

    def _may_accuse(self, solved: list[Statement], source: Statement, kind: Kind) -> bool:
        """Only the first solution after a problem is sure to be of it, and only if no words change the model."""
        first, variables = solved[0], {_variable(s, kind) for s in solved}
        for other in filter(_gives_a_value, self.statements[source.index + 1 : first.index]):
            is_rival = _variable(other, kind) in variables and bool(heads(_value(other)))
            if is_rival or (other.cue is cues.Cue.CASE and not undecorated(_subject(other))):
                return False
        text, sentence = first.before, first.sentence.previous
        while sentence is not None and sentence.number > source.sentence.number:
            text, sentence = sentence.text + text, sentence.previous
        if source.sentence is first.sentence:
            text = text[source.start :]
        said = {
            Kind.FUNCTION: cues.is_optimum(source.sentence.text + text),
            Kind.SLOPE: cues.is_optimum(text) or cues.is_at_rest(text) or mark(_subject(first)) == "@^{*}",
            Kind.DYNAMICS: cues.is_at_rest(text) or mark(_subject(first)) in ("@^{*}", r"\hat@", r"\bar@"),
        }.get(kind, True)
        is_bound = kind is not Kind.DYNAMICS and cues.constrains(source.sentence.text + text)
        return said and not (is_bound or cues.changes_model(text)) and all(map(roles.may_accuse, solved))


def _subject(statement: Statement) -> Basic:
    return statement.parts[0].args[0]


def _value(statement: Statement) -> Basic:
    return statement.parts[0].args[1]


def _gives_a_value(statement: Statement) -> bool:
    relation = statement.relation
    if statement.step is None or not isinstance(relation, Eq) or statement.where or statement.step.defines:
        return False
    subject, body = relation.args
    return is_name(subject) and not (is_array(body) or body.has(subject, Piecewise, *OPERATORS))


def _until_repeated(solutions: list[Statement]) -> list[Statement]:
    """A second value for a name begins another solution."""
    first: dict[Basic, Statement] = {}
    for statement in solutions[:_MOST_SOLUTIONS]:
        if first.setdefault(_subject(statement), statement) is not statement:
            break
    return list(first.values())


def _variable(solution: Statement, kind: Kind) -> str:
    """What it gives the value of. A plain name counts only where the words make it a solution."""
    subject = _subject(solution)
    at_rest = kind is Kind.DYNAMICS and subject.is_Symbol and cues.is_at_rest(solution.before)
    is_said = kind is Kind.OBJECTIVE or at_rest
    return undecorated(subject) or (variable_of(subject) if is_said and "#" not in head(subject) else "")
