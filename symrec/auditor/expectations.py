"""Compare a printed relation with the one that a notation file says should stand in its place."""

from dataclasses import replace

from sympy import Add, And, Basic, Eq, Equivalent, Expr, Ge, Gt, Le, Lt, Mul, Piecewise
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor.boundaries import has_boundary_of
from symrec.auditor.consequences import truth_table
from symrec.auditor.edits import Slip
from symrec.auditor.equations import judge_equation
from symrec.auditor.obligations import establish, obligation, witness
from symrec.auditor.questions import FAILS, Answer, Goal, Premise, Question, Rank, Repair
from symrec.auditor.search import Search
from symrec.auditor.shapes import (
    MIRRORED,
    OPERATORS,
    bounded_symbol,
    equation,
    heads,
    is_name,
    same_form,
    size,
)
from symrec.auditor.worlds import World
from symrec.terms import conjoined
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

SAME = Answer(Verdict.PROVED, "It is the same formula.")
_ORDERS = (Lt, Le, Gt, Ge)
_MOST_PAIRED_BY_LIKENESS = 4


def compare(question: Question, printed: Goal, expected: Goal) -> Answer:
    """``proved`` if the two are equivalent under the declared premises, and ``fails`` if they are not."""
    if printed.where and expected.where:
        ranges = _compare_conditions(question, And(*printed.where), And(*expected.where), ())
        if ranges.verdict == FAILS:
            return replace(ranges, reason="Its range differs.", repairs=[])
    left = [p for p in printed.parts if not any(same_form(p, e) for e in expected.parts)]
    right = [e for e in expected.parts if not any(same_form(p, e) for p in printed.parts)]
    if len(left) != len(right):
        return _compare_conditions(question, And(*printed.parts), And(*expected.parts), expected.where)
    if len(printed.parts) == len(expected.parts) > _MOST_PAIRED_BY_LIKENESS:
        pairs = [pair for pair in zip(printed.parts, expected.parts, strict=True) if not same_form(*pair)]
    else:
        pairs = [(one, _take_likest(one, right)) for one in left]
    answer = SAME
    for one, other in pairs:
        answer = _worse(_compare_part(question, one, other, expected.where), answer)
        if answer.verdict == FAILS:
            partial = len(printed.parts) > 1
            repairs = answer.repairs or [Repair(to_latex(other), int(Slip.SYMBOL), 1)]
            return replace(answer, repairs=[replace(repair, partial=partial) for repair in repairs])
    if answer.verdict == Verdict.PROVED and len(printed.parts) == 1 and isinstance(printed.parts[0], _ORDERS):
        return _outright(question, printed.parts[0], expected.where) or answer
    return answer


def _worse(one: Answer, other: Answer) -> Answer:
    return min(one, other, key=lambda answer: (answer.verdict != FAILS, answer.verdict == Verdict.PROVED))


def _take_likest(printed: Boolean, expected: list[Boolean]) -> Boolean:
    def likeness(other: Boolean) -> tuple[bool, int]:
        return heads(other) == heads(printed), sum(map(_alike, other.args, printed.args))

    return expected.pop(expected.index(max(expected, key=likeness)))


def _outright(question: Question, printed: Boolean, where: tuple[Boolean, ...]) -> Answer | None:
    """The proof of an inequality that is no mere condition, because the declared premises imply it."""
    if size(printed) < 4:
        return None
    search = Search(question.premises, where)
    definitions = search.definitions(printed)
    if not all(row[0] for row in truth_table(search, definitions, [printed])):
        return None
    answer = establish(obligation(search, printed, definitions), question.seconds / 3, for_positive=False)
    return replace(answer, closed=True) if answer.verdict == Verdict.PROVED else None


def _compare_part(
    question: Question, printed: Boolean, expected: Boolean, where: tuple[Boolean, ...]
) -> Answer:
    if _alike(printed, expected):
        return SAME
    if not (isinstance(printed, Relational) and isinstance(expected, Relational)):
        return Answer(FAILS)
    if not (isinstance(printed, Eq) and isinstance(expected, Eq)):
        return _compare_conditions(question, printed, expected, where)
    if printed.args[1] == expected.args[0]:
        printed = equation(*printed.args[::-1])
    cases, wanted = printed.args[1], expected.args[1]
    if isinstance(cases, Piecewise) and isinstance(wanted, Piecewise):
        if len(cases.args) != len(wanted.args):
            return Answer(FAILS, "It has another number of distinct cases.")
        return _compare_cases(question, printed, expected, where)
    named = is_name(expected.args[0]) or isinstance(expected.args[0], OPERATORS)
    if named and _alike(printed.args[0], expected.args[0]):
        answer = _same_value(question, cases, wanted, where)
        if answer.verdict != FAILS:
            return answer
    elif isinstance(expected.args[0], OPERATORS):
        # Two derivatives or limits may have one value, so equal values do not make it the same formula.
        return Answer(FAILS)
    count = len(question.premises)
    search = Search([*question.premises, Premise(expected, Rank.DECLARED, where)], where, [count])
    answer = judge_equation(question, search, printed, ())
    if answer.verdict == Verdict.UNKNOWN or (answer.verdict != FAILS and named and count not in answer.used):
        return Answer(FAILS)
    return replace(
        answer,
        used=[i for i in answer.used if i < count],
        repairs=[replace(r, used=[i for i in r.used if i < count], restates=None) for r in answer.repairs],
    )


def _same_value(question: Question, one: Expr, other: Expr, where: tuple[Boolean, ...]) -> Answer:
    if _alike(one, other):
        return SAME
    search, goal = Search(question.premises, where), equation(one, other)
    used = search.follow(goal)
    answer = Answer(FAILS) if used is None else establish(obligation(search, goal, used), question.seconds)
    return Answer(FAILS) if answer.verdict == Verdict.UNKNOWN else answer


def _compare_cases(
    question: Question, printed: Boolean, expected: Boolean, where: tuple[Boolean, ...]
) -> Answer:
    if not _alike(printed.args[0], expected.args[0]):
        return Answer(FAILS)
    branches = [branch.args for branch in printed.args[1].args]
    answer = SAME
    for value, guard in (branch.args for branch in expected.args[1].args):
        branches.sort(key=lambda branch: not _alike(branch[1], guard))
        checks = []
        for branch in branches:
            checks.append(_compare_conditions(question, branch[1], guard, where))
            if checks[-1].verdict != FAILS:
                break
        else:
            return replace(checks[0], reason="A case has another condition.", repairs=[], used=[])
        shown = branches.pop(len(checks) - 1)[0]
        found = _same_value(question, shown, value, (*where, guard))
        if found.verdict == FAILS:
            search = Search(question.premises, (*where, guard))
            found = judge_equation(replace(question, slips=()), search, equation(shown, value), ())
            return replace(found, verdict=FAILS, reason="")
        answer = _worse(found, _worse(checks[-1], answer))
    return answer


def _compare_conditions(
    question: Question, printed: Boolean, expected: Boolean, where: tuple[Boolean, ...]
) -> Answer:
    if same_form(printed, expected) or _alike(printed, expected):
        return SAME
    # Two ranges must not count as the same merely because the declared range lies within both.
    bare = all(bounded_symbol(part) is not None for part in conjoined(expected))
    premises = [
        replace(p, rank=Rank.CASE) if bare and p.rank is Rank.DOMAIN else p for p in question.premises
    ]
    search = Search(premises, where).without_cases()
    if _same_kind(printed, expected):
        answer = _same_value(question, _margin(printed), _margin(expected), where)
        if answer.verdict == Verdict.PROVED:
            return answer
    claim = Equivalent(printed, expected, evaluate=False)
    definitions = search.definitions(claim)
    agree = all(row[0] for row in truth_table(search, definitions, [claim]))
    if agree:
        answer = establish(obligation(search, claim, definitions), question.seconds / 2, for_positive=False)
        if answer.verdict == Verdict.PROVED:
            return answer
        if _same_kind(printed, expected) and has_boundary_of(search, printed, expected):
            return Answer(
                Verdict.SUPPORTED, "It has the same boundary and direction, but no proof was found."
            )
    found = witness(obligation(search, claim, definitions), question.seconds / 2)
    repair = Repair(to_latex(expected), int(Slip.DIRECTION), 2)
    return Answer(
        FAILS, repairs=[repair], counterexample=found[0] if found else None, closed=found is not None
    )


def _same_kind(one: Boolean, other: Boolean) -> bool:
    """Whether both are strict inequalities, or both weak."""
    return any(isinstance(one, kinds) and isinstance(other, kinds) for kinds in ((Lt, Gt), (Le, Ge)))


def _margin(inequality: Boolean) -> Expr:
    return inequality.gts - inequality.lts


def _alike(one: Basic, other: Basic) -> bool:
    """Whether two terms are the same but for the way their arithmetic is written."""
    if one == other:
        return True
    mirrored = isinstance(one, Relational) and MIRRORED[one.rel_op] == getattr(other, "rel_op", None)
    if mirrored and all(map(_alike, one.args, other.args[::-1])):
        return True
    if isinstance(one, (Add, Mul)) or isinstance(other, (Add, Mul)):
        if not (isinstance(one, Expr) and isinstance(other, Expr)):
            return False
        if not (one.has(*OPERATORS) or other.has(*OPERATORS)):
            return bool(World().attempt(equation(one, other))) and _cancels(one - other)
        if type(one) is type(other) and len(one.args) == len(other.args):
            rest = list(other.args)
            for arg in one.args:
                if (twin := next((r for r in rest if _alike(arg, r)), None)) is None:
                    return False
                rest.remove(twin)
            return True
    return (
        type(one) is type(other)
        and len(one.args) == len(other.args) > 0
        and all(map(_alike, one.args, other.args))
    )


def _cancels(gap: Expr) -> bool:
    return size(gap) < 16 and bool(gap.together().as_numer_denom()[0].expand() == 0)
