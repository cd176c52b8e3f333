"""Answer one question. This is all that a worker process runs."""

import functools
from dataclasses import replace

from flint import ctx
from sympy import Derivative, Eq, Integral, Not, Piecewise, S
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor.boundaries import as_equations
from symrec.auditor.decimals import as_whole_number, is_beyond_rounding, judge_decimal
from symrec.auditor.dependences import with_dependences
from symrec.auditor.equations import judge_equation
from symrec.auditor.evaluation import METER, PRECISION, Exhausted
from symrec.auditor.expansions import judge_expansion
from symrec.auditor.expectations import compare
from symrec.auditor.inequalities import judge_inequality
from symrec.auditor.limits import with_known_limits
from symrec.auditor.members import with_plain_variables
from symrec.auditor.obligations import establish, obligation
from symrec.auditor.questions import FAILS, Answer, Goal, Premise, Question, Rank, Repair, mishap, unpack
from symrec.auditor.repairs import repair_of_rule
from symrec.auditor.reservations import with_reservations
from symrec.auditor.residuals import judge_solution
from symrec.auditor.rulings import RULINGS
from symrec.auditor.search import Search
from symrec.auditor.shapes import (
    REVERSED,
    as_rule,
    conjuncts,
    equation,
    is_array,
    is_setting,
    positive_bases,
    rebuilt,
)
from symrec.cache import Cache
from symrec.errors import SoundnessError
from symrec.terms import Approx, BigO, ForAll
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

_MOST_WORK = 200_000
_WORST_FIRST = (FAILS, Verdict.VACUOUS, Verdict.UNKNOWN, Verdict.SUPPORTED, Verdict.PROVED)


def answer_packed(packed: bytes, cache: bool) -> Answer:
    """One formula that trips up this code must not stop the audit. A bug in a proof must."""
    RULINGS.store = Cache("rulings", enabled=cache)
    try:
        with ctx.workprec(PRECISION):
            return answer(unpack(packed))
    except SoundnessError:
        raise
    except Exception as error:
        return mishap(error)


def answer(question: Question) -> Answer:
    """A step that holds under one fair reading is no error, so the best reading gives the answer."""
    METER.restart(_MOST_WORK)
    try:
        return _best_answer(question)
    except Exhausted:
        return Answer(Verdict.UNKNOWN, "The search for what it follows from was given up.")
    finally:
        METER.restart()


def _best_answer(question: Question) -> Answer:
    if question.solutions:
        return judge_solution(question)
    question = with_plain_variables(question)
    if question.culprit is not None:
        return _against_premise(question, question.culprit)
    answers = []
    for reading, goal in enumerate(question.goals):
        # Whoever differentiates a bare pi does not mean the constant.
        if reading and any(d.expr.is_NumberSymbol for part in goal.parts for d in part.atoms(Derivative)):
            continue
        found = compare(question, goal, question.expected) if question.expected else _judge(question, goal)
        answers.append(replace(found, reading=reading))
        if found.verdict == Verdict.PROVED:
            break
    held = [found for found in answers if found.verdict in (Verdict.PROVED, Verdict.SUPPORTED)]
    if held:
        return held[-1]
    # If the likeliest reading only gives a name a value, as "e = 0.6" does, no other can make it wrong.
    if answers[0].repairs or answers[0].verdict != FAILS or all(map(is_setting, question.goals[0].parts)):
        return answers[0]
    return next((a for a in answers if a.repairs), answers[0])


def _judge(question: Question, goal: Goal) -> Answer:
    answers = []
    claims = [branch for whole in goal.parts for branch in _branches(whole)]
    for part, guards in claims:
        printed = part
        premises, part, forced = with_known_limits(question.premises, _differentiated(part))
        case = replace(goal, parts=(part,), where=(*goal.where, *guards))
        judge = functools.partial(_judge_case, question, case, forced)
        judge = functools.partial(with_reservations, part, judge)
        found = with_dependences(part, premises, judge, partial=question.holds_fixed)
        partial = len(claims) > 1 or part is not printed
        repairs = [replace(r, partial=partial) for r in found.repairs]
        if forced:
            left = to_latex(printed.args[0])
            repairs = [replace(r, latex=f"{left} = {r.edited}") if r.side else r for r in repairs]
        answers.append(replace(found, repairs=repairs))
        if found.repairs or sum(earlier.verdict == FAILS for earlier in answers) > 1:
            break
    worst = min(answers, key=lambda found: (_WORST_FIRST.index(found.verdict), not found.repairs))
    if worst.verdict not in (Verdict.PROVED, Verdict.SUPPORTED):
        return worst
    return replace(
        worst,
        used=sorted({i for found in answers for i in found.used}),
        provided=list(dict.fromkeys(c for found in answers for c in found.provided)),
        theorems=list(dict.fromkeys(t for found in answers for t in found.theorems)),
    )


def _judge_case(
    question: Question, case: Goal, forced: list[int], premises: tuple[Premise, ...], also: list[int]
) -> Answer:
    (part,) = case.parts
    search = Search(premises, case.where, [*forced, *also], (*case.defined, *positive_bases(part)))
    return _judge_part(question, search, part, case.defined)


def _branches(relation: Boolean) -> list[tuple[Boolean, tuple[Boolean, ...]]]:
    """A formula by cases is one claim for each case."""
    if not isinstance(relation, Eq) or not isinstance(relation.args[1], Piecewise):
        return [(relation, ())]
    cases = []
    earlier: list[Boolean] = []
    for value, condition in (branch.args for branch in relation.args[1].args):
        guards = [Not(c) for c in earlier] if condition is S.true else conjuncts(condition)
        cases.append((rebuilt(relation, relation.args[0], value), tuple(guards)))
        earlier.append(condition)
    return cases


def _differentiated(relation: Boolean) -> Boolean:
    """An equation between antiderivatives says that the two sides have one derivative."""
    open_ = {i.limits for i in relation.atoms(Integral) if len(i.limits[-1]) == 1}
    if not isinstance(relation, Eq) or len(open_) != 1 or len(limits := open_.pop()) != 1:
        return relation
    variable = limits[0][0]
    if not all(side.has(variable) for side in relation.args):
        return relation
    left, right = (
        side.diff(variable) if side.has(Integral) else Derivative(side, variable) for side in relation.args
    )
    return relation if left.has(Integral) or right.has(Integral) else equation(left, right)


def _judge_part(question: Question, search: Search, part: Boolean, defined: tuple[Boolean, ...]) -> Answer:
    if S.false in defined:
        return Answer(Verdict.VACUOUS, "It is nowhere defined.")
    if not isinstance(part, (Relational, Approx)):
        if question.repairs_only or (part.has(ForAll) and part.has(AppliedUndef)):
            return Answer(
                Verdict.UNKNOWN, "It speaks of every member of a family, which symrec cannot derive."
            )
        definitions = [i for i in search.definitions(part) if search.premises[i].rank < Rank.CASE]
        found = establish(
            obligation(search, part, definitions, defined), question.seconds / 3, for_positive=False
        )
        return found if found.verdict == Verdict.PROVED else Answer(Verdict.UNKNOWN, "No proof was found.")
    if any(map(is_array, part.args)):
        return Answer(FAILS)
    if isinstance(part, (Eq, Approx)):
        for position in (1, 0):
            if question.rounded[position] is not None and part.args[position].is_Rational:
                return judge_decimal(question, search, part, position)
    if (
        isinstance(part, Approx)
        and part.args[1].is_Integer
        and abs(part.args[1]) > 1
        and not question.repairs_only
    ):
        found = judge_decimal(replace(question, rounded=(None, 0), complete=False), search, part, 1)
        if found.verdict == Verdict.PROVED or (
            found.sides and is_beyond_rounding(found.sides[0], part.args[1])
        ):
            return found
    if isinstance(part, Approx) or (isinstance(part, Eq) and part.has(BigO)):
        return judge_expansion(question, search, part)
    if isinstance(part, Eq):
        found = judge_equation(question, search, part, defined)
        is_accused = found.verdict == FAILS and (found.repairs or found.closed)
        return (as_whole_number(question, search, part) if is_accused else None) or found
    return judge_inequality(question, search, part, defined)


def _with_sign_of(relation: Boolean, repair: Repair) -> Repair:
    """A repair of a relation's boundary, as a repair of the relation."""
    kept = to_latex(relation.args[1 - repair.side])
    sign = to_latex(rebuilt(relation, S.Zero, S.One)).strip("01")
    old, new = (kept + " = ", kept + sign) if repair.side else (" = " + kept, sign + kept)
    return replace(repair, latex=repair.latex.replace(old, new, 1))


def _against_premise(question: Question, culprit: int) -> Answer:
    """Whether one edit to a premise, and none to the step, makes the step hold."""
    goal, premise = question.goals[0], question.premises[culprit]
    if len(goal.parts) != 1 or not isinstance(goal.parts[0], Relational):
        return Answer(FAILS)
    part = goal.parts[0]
    for tight in as_equations(question, part, culprit) if type(part) in REVERSED else ():
        edge = replace(question, goals=(Goal((equation(*part.args),), goal.where),), premises=tight)
        if repairs := _against_premise(edge, culprit).repairs:
            return Answer(FAILS, repairs=[_with_sign_of(premise.relation, repair) for repair in repairs])
    if isinstance(part, Eq) and as_rule(premise.relation, premise.where):
        search = Search(question.premises, goal.where)
        search.follow(part)
        if repair := repair_of_rule(search, part, culprit, question.slips):
            return Answer(FAILS, repairs=[repair])
        if premise.rank > Rank.NEAR:
            return Answer(FAILS)
    if isinstance(part, Eq) != isinstance(premise.relation, Eq) and isinstance(premise.relation, Eq):
        return Answer(FAILS)
    # Otherwise the two change places: the premise must follow from the step.
    premises = list(question.premises)
    premises[culprit] = Premise(part, Rank.LEAD, goal.where)
    reverse = Question(
        (), tuple(premises), question.slips, question.asserted, repairs_only=True, seconds=question.seconds
    )
    found = _judge(reverse, Goal((premise.relation,), premise.where))
    return replace(found, repairs=[repair for repair in found.repairs if culprit in repair.used])
