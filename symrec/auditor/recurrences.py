"""Judge a closed form for a sequence against the recurrence and the starting value that the text gives."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sympy import Basic, Eq, Expr, Ge, Gt, Le, Lt, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor.obligations import establish, obligation
from symrec.auditor.questions import FAILS, Answer, Question, Rank
from symrec.auditor.repairs import repairs_of
from symrec.auditor.search import Search
from symrec.auditor.shapes import OPERATORS, equation, head, heads, in_order, positive_bases, rebuilt
from symrec.auditor.unfolding import decided
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

_STEPS = 3


@dataclass(frozen=True)
class _Recurrence:
    """``member = body`` where ``ranges`` hold. The body has the member one step nearer to ``start``."""

    member: AppliedUndef
    index: Symbol
    body: Expr
    ranges: tuple[Boolean, ...]
    direction: int
    start: Expr
    first: Expr
    """The value at ``start``, which may be that member itself."""
    used: list[int]

    def at(self, term: Basic, place: Expr) -> Basic:
        return term.xreplace({self.index: place})

    def advance(self, value: Expr, place: Expr) -> Expr:
        """The member at ``place``, from the ``value`` of the one before it."""
        before = self.at(self.member, place - self.direction)
        return self.at(self.body, place).xreplace({before: value})


def _recurrences(search: Search, member: AppliedUndef, closed: Expr) -> Iterator[_Recurrence]:
    family, index = member.func, member.args[0]
    firm = [i for i in search.equations if search.premises[i].rank < Rank.CASE and search.rules[i]]
    rules = {i: rule for i in firm if (rule := search.rules[i]) and rule.subject.func == family}
    starts: list[tuple[Expr, Expr, list[int]]] = [
        (c.args[0], c, []) for c in in_order(closed.atoms(family)) if not c.has(index)
    ]
    starts += [
        (rule.subject.args[0], rule.body, [i])
        for i, rule in rules.items()
        if not rule.parameters and not rule.body.has(family, index) and not rule.subject.has(index)
    ]
    for i, rule in rules.items():
        others, counters = rule.body.atoms(family), rule.subject.free_symbols
        if len(others) != 1 or len(counters) != 1 or rule.body.has(*OPERATORS):
            continue
        (other,), (counter,) = others, counters
        shift, direction = rule.subject.args[0] - counter, rule.subject.args[0] - other.args[0]
        if not shift.is_Integer or direction not in (1, -1) or (counter != index and rule.body.has(index)):
            continue
        moved = {counter: index - shift}
        ranges = tuple(rebuilt(c, *(side.xreplace(moved) for side in c.args)) for c in rule.where)
        if all(isinstance(c, (Lt, Le, Gt, Ge)) and (c.lhs - c.rhs).diff(index).is_Number for c in ranges):
            for start, first, used in starts[:2]:
                body = rule.body.xreplace(moved)
                yield _Recurrence(member, index, body, ranges, int(direction), start, first, [i, *used])


def judge_closed_form(question: Question, search: Search, goal: Boolean) -> Answer | None:
    """``None`` unless the goal is, or is one slip from, the solution of a recurrence among the premises."""
    member, closed = goal.args
    if not (isinstance(member, AppliedUndef) and len(member.args) == 1 and isinstance(closed, Expr)):
        return None
    shift, index = member.args[0].as_coeff_Add()
    if shift.is_Integer and index.is_Symbol and shift:
        member, closed = member.func(index), closed.xreplace({index: index - shift})
        search = Search(search.premises, [c.xreplace({index: index - shift}) for c in search.where])
    if (
        member.args[0] != index
        or not (index.is_Symbol and (index.is_integer or "#" in head(member)) and closed.has(index))
        or closed.has(*OPERATORS)
    ):
        return None
    if any(call.has(index) for call in closed.atoms(AppliedUndef)):
        return None
    # What else the text says of the sequence is set aside. Its other names keep their meanings.
    others = Search(search.premises, defined=positive_bases(closed)).without_cases()
    others.equations = [i for i in others.equations if head(member) not in heads(search.premises[i].relation)]
    found = list(_recurrences(search, member, closed))[:3]
    for recurrence in found:
        if (answer := _by_induction(question, search, others, recurrence, closed)) is not None:
            return answer
    for recurrence in found if question.slips else ():
        if (answer := _repaired(question, search, others, recurrence, closed)) is not None:
            return answer
    return None


def _by_induction(
    question: Question, search: Search, others: Search, recurrence: _Recurrence, closed: Expr
) -> Answer | None:
    index, direction, start = recurrence.index, recurrence.direction, recurrence.start
    claims = [
        equation(recurrence.at(closed, start), recurrence.first),
        equation(closed, recurrence.advance(recurrence.at(closed, index - direction), index)),
    ]
    grounds = [others.follow(claim) for claim in claims]
    if None in grounds:
        return None
    # The ranges that the text gives the index need not cover every step of the induction.
    bare = Search([replace(p, rank=Rank.CASE) if p.relation.has(index) else p for p in search.premises])
    answers = [
        establish(obligation(bare, claim, used or []), question.seconds)
        for claim, used in zip(claims, grounds, strict=True)
    ]
    used = sorted({*recurrence.used, *(i for answer in answers for i in answer.used)})
    if any(answer.verdict != Verdict.PROVED for answer in answers):
        return Answer(Verdict.SUPPORTED, "Numerically, it meets the recurrence and its start.", used=used)
    reached = (Ge if direction > 0 else Le)(index, start, evaluate=False)
    beyond = Search(search.premises, (*search.where, (Gt if direction > 0 else Lt)(index, start)))
    ends = [
        rebuilt(c, *(recurrence.at(side, place) for side in c.args))
        for c in recurrence.ranges
        for place in (start + direction, index)
    ]
    open_ = [c for c in ends if not _follows(beyond, c, question.seconds)]
    open_ += [reached] * (not _follows(search, reached, question.seconds))
    return Answer(
        Verdict.PROVED,
        f"By induction on ${to_latex(index)}$: it has the right start, and meets the recurrence. {answers[1].reason}",
        used=used,
        provided=list(dict.fromkeys([*(c for a in answers for c in a.provided), *map(to_latex, open_)])),
        theorems=["induction"],
    )


def _follows(search: Search, condition: Boolean, seconds: float) -> bool:
    if decided(condition) in (S.true, S.false):
        return decided(condition) is S.true
    answer = establish(obligation(search, condition, []), seconds / 5, for_positive=False)
    return answer.verdict == Verdict.PROVED


def _repaired(
    question: Question, search: Search, others: Search, recurrence: _Recurrence, closed: Expr
) -> Answer | None:
    """Compare the closed form with a few steps of the recurrence, and look for an edit that makes them agree."""
    value, place = recurrence.first, recurrence.start
    for _ in range(_STEPS):
        place += recurrence.direction
        value = recurrence.advance(value, place)
    unrolled = Search(search.premises, (Eq(recurrence.index, place),), defined=others.defined)
    unrolled.equations, unrolled.limits = others.equations, []
    goal = equation(value, closed)
    if unrolled.follow(goal) is not None:
        return None
    solutions = []

    def solves(repaired: Boolean, used: list[int]) -> bool:
        solutions.append(equation(recurrence.member, repaired.args[1]))
        return _by_induction(question, search, others, recurrence, repaired.args[1]) is not None

    for repair in repairs_of(replace(question, chained=True), unrolled, goal, solves, sides=(1,)):
        used = sorted({*repair.used, *recurrence.used})
        return Answer(FAILS, used=used, repairs=[replace(repair, latex=to_latex(solutions[-1]), used=used)])
    return None
