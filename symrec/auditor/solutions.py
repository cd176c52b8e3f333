"""Judge a step that gives the value of a name: by putting it back, or by working the value out."""

from dataclasses import replace

from sympy import Rational
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import PLAIN, Slip
from symrec.auditor.evaluation import Undefined
from symrec.auditor.obligations import establish, obligation
from symrec.auditor.questions import Answer, Premise, Question, Rank, Repair
from symrec.auditor.repairs import repair_of_rule
from symrec.auditor.search import Search
from symrec.auditor.shapes import equation, head, heads, is_name, is_setting
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

_LARGEST_DENOMINATOR = 10_000


def _put_back(question: Question, search: Search, goal: Boolean) -> list[tuple[Search, int]]:
    """For each equation that the step may solve, a search in which the step is a premise and that equation is not."""
    subject, count = goal.args[0], len(search.premises)
    if not is_name(subject) or head(subject) in heads(goal.args[1]):
        return []
    rules = {i: rule for i in search.equations if (rule := search.rules[i])}
    reach = Rank.NEAR if question.one_of_several else Rank.LEAD
    aliases = {head(subject)} | {head(rule.subject) for rule in rules.values() if rule.body == subject}
    found = []
    for i in search.equations:
        premise = search.premises[i]
        if premise.rank <= reach and heads(premise.relation) & aliases and i not in rules:
            backwards = search.with_premises([*search.premises, Premise(goal, Rank.LEAD)], [count])
            firm = [j for j in rules if search.premises[j].rank < Rank.CASE]
            backwards.equations = [j for j in firm if rules[j].subject != subject]
            # Every value solves an identity.
            if backwards.scene(backwards.equations).world.attempt(premise.relation) is False:
                found.append((backwards, i))
    return found[:2]


def as_root(question: Question, search: Search, goal: Boolean) -> Answer | None:
    """The proof that it solves an earlier equation, of which it need not be the only solution."""
    for backwards, i in _put_back(question, search, goal):
        solved = search.premises[i].relation
        used = backwards.follow(solved)
        if used is None:
            continue
        answer = establish(obligation(backwards, solved, used), question.seconds / 3)
        if answer.verdict in (Verdict.PROVED, Verdict.SUPPORTED):
            answer = replace(answer, used=sorted({i, *answer.used} - set(backwards.forced)))
            if question.one_of_several and answer.verdict == Verdict.PROVED:
                return replace(answer, reason=f"It solves the equation that it rests on. {answer.reason}")
            reason = "It solves the equation that it rests on, but was not shown to be the only solution."
            return replace(answer, verdict=Verdict.SUPPORTED, reason=reason)
    return None


def repaired_root(question: Question, search: Search, goal: Boolean) -> list[Repair]:
    """An edit after which it solves the equation just before it."""
    for backwards, i in _put_back(question, search, goal)[:1] if question.asserted else ():
        solved = search.premises[i].relation
        backwards.follow(solved)
        slips = [slip for slip in question.slips if slip in PLAIN or not is_setting(goal)]
        if repair := repair_of_rule(backwards, solved, backwards.forced[0], slips):
            return [replace(repair, used=sorted({i, *repair.used}), computed=True)]
    return []


def worked_out(question: Question, search: Search, goal: Boolean) -> list[Repair]:
    """The number that the premises give the left side, where the step prints another."""
    left, printed = goal.args
    is_claim = question.asserted or not (question.supposed or left.is_Symbol or "#" in head(left))
    if not (printed.is_Rational and is_claim and Slip.NUMBER in question.slips):
        return []
    for chosen in search.dead_ends[:3]:
        try:
            value = Rational(float(search.scene(chosen).world(left))).limit_denominator(_LARGEST_DENOMINATOR)
        except Undefined:
            continue
        mended = equation(left, value)
        used = search.narrow(chosen, lambda world, mended=mended: world.attempt(mended) is True)  # type: ignore[misc]
        if not used or any(search.premises[i].relation == mended for i in search.equations):
            continue
        premises = [search.premises[i] for i in used]
        computed = not (is_name(left) and all(is_setting(premise.relation) for premise in premises))
        is_close = any(premise.rank <= Rank.LEAD for premise in premises)
        # A function at a number needs nothing close by but its formula.
        is_close = is_close or (
            question.asserted
            and is_name(left)
            and bool(left.args)
            and not left.free_symbols
            and "#" not in head(left)
        )
        proof = establish(obligation(search, mended, used), question.seconds / 4, for_positive=False)
        if computed and is_close and proof.verdict == Verdict.PROVED and value * printed != 0:
            return [Repair(to_latex(mended), int(Slip.NUMBER), 1, used, computed=True)]
    return []
