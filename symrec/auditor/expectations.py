"""Compare a printed relation with the one that a notation file says should stand in its place."""

from dataclasses import replace

from sympy import And, Basic, Eq, Equivalent, Expr, Piecewise
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import Slip
from symrec.auditor.equations import FAILS, judge_equation
from symrec.auditor.inequalities import judge_inequality
from symrec.auditor.obligations import establish, obligation, witness
from symrec.auditor.questions import Answer, Goal, Premise, Question, Rank, Repair
from symrec.auditor.search import Search
from symrec.auditor.shapes import MIRRORED, OPERATORS, bounded_symbol, equation, heads, is_name, same_form
from symrec.auditor.worlds import World
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

_SAME = Answer(Verdict.PROVED, "It is the same formula.")


def compare(question: Question, printed: Goal, expected: Goal) -> Answer:
    """``proved`` if the two are equivalent under the declared premises, and ``fails`` if they are not."""
    if printed.where and expected.where:
        ranges = _compare_conditions(question, And(*printed.where), And(*expected.where), ())
        if ranges.verdict == FAILS:
            return replace(ranges, reason="Its range differs.", repairs=[])
    left = [p for p in printed.parts if not any(same_form(p, e) for e in expected.parts)]
    right = [e for e in expected.parts if not any(same_form(p, e) for p in printed.parts)]
    if not left and not right:
        return _SAME
    if len(left) != len(right):
        return _compare_conditions(question, And(*printed.parts), And(*expected.parts), expected.where)
    answers = []
    for one in left:
        other = max(
            right,
            key=lambda e: (
                heads(e) == heads(one),
                sum(a == b for a, b in zip(e.args, one.args, strict=False)),
            ),
        )
        right.remove(other)
        answers.append(_compare_part(question, one, other, expected.where))
    return min(answers, key=lambda answer: (answer.verdict != FAILS, answer.verdict == Verdict.PROVED))


def _compare_part(
    question: Question, printed: Boolean, expected: Boolean, where: tuple[Boolean, ...]
) -> Answer:
    if not (isinstance(printed, Relational) and isinstance(expected, Relational)):
        return _SAME if _alike(printed, expected) else Answer(FAILS)
    if not (isinstance(printed, Eq) and isinstance(expected, Eq)):
        return _compare_conditions(question, printed, expected, where)
    if printed.args[1] == expected.args[0]:
        printed = equation(*printed.args[::-1])
    cases, wanted = printed.args[1], expected.args[1]
    if isinstance(cases, Piecewise) and isinstance(wanted, Piecewise) and len(cases.args) == len(wanted.args):
        return _compare_cases(question, printed, expected, where)
    named = is_name(expected.args[0]) or isinstance(expected.args[0], OPERATORS)
    if named and _alike(printed.args[0], expected.args[0]):
        search = Search(question.premises, where)
        answer = judge_equation(replace(question, slips=()), search, equation(cases, wanted), ())
        if answer.verdict not in (FAILS, Verdict.UNKNOWN):
            return answer
        if answer.verdict == Verdict.UNKNOWN and _alike(cases, wanted):
            return _SAME
        expected = equation(printed.args[0], wanted)
    search = Search(
        [*question.premises, Premise(expected, Rank.DECLARED, where)], where, [len(question.premises)]
    )
    answer = judge_equation(question, search, printed, ())
    count = len(question.premises)
    answer = replace(
        answer,
        used=[i for i in answer.used if i < count],
        repairs=[replace(r, used=[i for i in r.used if i < count], restates=False) for r in answer.repairs],
    )
    return Answer(FAILS) if answer.verdict == Verdict.UNKNOWN and not answer.used else answer


def _compare_cases(
    question: Question, printed: Boolean, expected: Boolean, where: tuple[Boolean, ...]
) -> Answer:
    if not _alike(printed.args[0], expected.args[0]):
        return Answer(FAILS)
    branches = [branch.args for branch in printed.args[1].args]
    answers = []
    for value, guard in (branch.args for branch in expected.args[1].args):
        checks = [_compare_conditions(question, branch[1], guard, where) for branch in branches]
        matching = [n for n, check in enumerate(checks) if check.verdict != FAILS]
        if not matching:
            return replace(checks[0], reason="A case has another condition.", repairs=[], used=[])
        found = equation(branches.pop(matching[0])[0], value)
        search = Search(question.premises, (*where, guard))
        answers += [checks[matching[0]], judge_equation(replace(question, slips=()), search, found, ())]
    return min(answers, key=lambda answer: (answer.verdict != FAILS, answer.verdict == Verdict.PROVED))


def _compare_conditions(
    question: Question, printed: Boolean, expected: Boolean, where: tuple[Boolean, ...]
) -> Answer:
    if same_form(printed, expected) or _alike(printed, expected):
        return _SAME
    # Two ranges must not count as the same merely because the declared range lies within both.
    bare = all(bounded_symbol(part) is not None for part in And.make_args(expected))
    premises = [
        replace(p, rank=Rank.CASE) if bare and p.rank is Rank.DOMAIN else p for p in question.premises
    ]
    search = Search(premises, where).without_cases()
    claim = Equivalent(printed, expected, evaluate=False)
    definitions = search.definitions(claim)
    trials = [definitions, search.definitions(claim, constraints=True)]
    for chosen in trials[: 1 + (trials[0] != trials[1])]:
        answer = establish(obligation(search, claim, chosen), question.seconds / 2, for_positive=False)
        if answer.verdict == Verdict.PROVED:
            return answer
    found = witness(obligation(search, claim, definitions), question.seconds / 2)
    if found is None and _same_boundary(question, printed, expected, where):
        return Answer(Verdict.SUPPORTED, "It has the same boundary and direction, but no proof was found.")
    repair = Repair(to_latex(expected), int(Slip.DIRECTION), 2)
    return Answer(
        FAILS, repairs=[repair], counterexample=found[0] if found else None, closed=found is not None
    )


def _same_boundary(
    question: Question, printed: Boolean, expected: Boolean, where: tuple[Boolean, ...]
) -> bool:
    if not isinstance(printed, Relational) or isinstance(printed, Eq):
        return False
    search = Search([*question.premises, Premise(expected, Rank.LEAD)], where)
    return judge_inequality(replace(question, slips=()), search, printed, ()).verdict == Verdict.SUPPORTED


def _alike(one: Basic, other: Basic) -> bool:
    """Whether two terms are the same but for the way their arithmetic is written."""
    if one == other:
        return True
    if isinstance(one, Relational) and isinstance(other, Relational) and MIRRORED[one.rel_op] == other.rel_op:
        if all(map(_alike, one.args, other.args[::-1])):
            return True
    if (
        type(one) is type(other)
        and one.args
        and len(one.args) == len(other.args)
        and all(map(_alike, one.args, other.args))
    ):
        return True
    if (
        not (isinstance(one, Expr) and isinstance(other, Expr))
        or one.has(*OPERATORS)
        or other.has(*OPERATORS)
    ):
        return False
    return (
        bool((one - other).together().as_numer_denom()[0].expand() == 0)
        if World().attempt(equation(one, other))
        else False
    )
