"""Judge an inequality: as a rearrangement of an earlier one, or as a consequence of several."""

from dataclasses import replace

from sympy import Add, Eq, Ge, Gt, Le, Lt, Mul, Pow
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor.boundaries import Boundary, Sources, sources_of
from symrec.auditor.consequences import accused, as_consequence
from symrec.auditor.edits import PLAIN, Slip
from symrec.auditor.obligations import establish, obligation
from symrec.auditor.questions import FAILS, Answer, Question, Rank, Repair
from symrec.auditor.repairs import loose_names, repairs_of
from symrec.auditor.search import Search
from symrec.auditor.shapes import bounded_symbol, in_order, same_form, size, turned_round
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

_UNSIGNED = (
    "It has the boundary of an earlier inequality. Whether it follows depends on a sign that is not stated."
)
_RANGES = "Declare the range of each symbol, with `assume`."
_MOST_DIVISORS = 3


def judge_inequality(
    question: Question, search: Search, goal: Boolean, defined: tuple[Boolean, ...]
) -> Answer:
    sources = sources_of(question, search, goal)
    answer = _judge(question, sources, goal, defined)

    def whole(used: list[int]) -> list[int]:
        return list(dict.fromkeys([*used, *(sources.put_in[i] for i in used if i in sources.put_in)]))

    derived = {*sources.in_the_limit, *sources.put_in}
    repairs = [
        replace(r, restates=None, copies=False) if r.restates in derived else r for r in answer.repairs
    ]
    repairs = [replace(r, used=whole(r.used)) for r in repairs]
    return replace(answer, used=whole(answer.used), repairs=repairs)


def _judge(question: Question, sources: Sources, goal: Boolean, defined: tuple[Boolean, ...]) -> Answer:
    search = sources.search
    failed, likely = [], None
    for boundary in (Boundary(search, chosen) for chosen in sources.likely):
        used = boundary.follow(goal)
        if used is None:
            failed.append(boundary)
        elif boundary.is_reached(used):
            likely = _as_rearrangement(question, search, boundary, goal, defined, used)
            if boundary.sources[0] in sources.in_the_limit and likely.verdict == Verdict.PROVED:
                reason = (
                    "It is the limit of the inequality that it rests on, if its other variables stay fixed."
                )
                return replace(likely, verdict=Verdict.SUPPORTED, reason=reason)
            if likely.verdict != Verdict.UNKNOWN:
                return likely
            break
    others = [
        i
        for i, premise in enumerate(search.premises if question.asserted else ())
        if premise.rank > Rank.DOMAIN
        and isinstance(premise.relation, Relational)
        and not isinstance(premise.relation, Eq)
        and i not in sources.in_the_limit
    ]
    answer = (
        Answer(FAILS) if question.repairs_only else as_consequence(question, search, goal, defined, others)
    )
    # A wrong sign can leave a weaker bound that follows for positive symbols. The exact bound is likelier meant.
    weaker = answer.verdict == Verdict.PROVED and (bool(answer.provided) or question.reversible)
    if doubtful := weaker and size(goal) >= 5:
        question = replace(question, slips=tuple(slip for slip in question.slips if slip in PLAIN))
    is_settled = answer.closed or bool(answer.repairs) or likely is not None
    if not (answer.verdict == FAILS or doubtful) or not question.slips or is_settled:
        return likely if likely is not None and answer.verdict == FAILS and not answer.repairs else answer
    for boundary in failed[:2] + failed[2:][-1:]:
        if repairs := _repairs(question, boundary, goal):
            accusation = accused(question, search, goal, defined, repairs, boundary.sources)
            is_said = question.reversible and search.premises[boundary.sources[0]].rank is Rank.LEAD
            return answer if doubtful and accusation.counterexample is None and not is_said else accusation
    if doubtful:
        return answer
    close = [
        (b, tried) for b in failed for tried in b.search.dead_ends if not loose_names(b.search, goal, tried)
    ]
    first = [i for b, tried in close[:1] + close[1:][-1:] for i in b.grounds(tried)]
    used = [*(i for b in failed[:1] for i in b.sources), *first, *answer.used]
    return replace(answer, used=sorted(set(used)), near=bool(close))


def _repairs(question: Question, boundary: Boundary, goal: Boolean) -> list[Repair]:
    def follows(repaired: Boolean, used: list[int]) -> bool:
        return boundary.is_reached(used) and True in boundary.directions(repaired, used)

    return [
        replace(
            r, used=boundary.grounds(r.used), restates=None if r.restates is None else boundary.sources[0]
        )
        for r in repairs_of(question, boundary.search, goal, follows)
        # Some other name is bound to vanish on the boundary, and a short step could be a bound on it.
        if not (r.added and size(goal) < 5)
    ]


def _as_rearrangement(
    question: Question,
    search: Search,
    boundary: Boundary,
    goal: Boolean,
    defined: tuple[Boolean, ...],
    used: list[int],
) -> Answer:
    """The goal has the boundary of its sources."""
    equations, grounds = boundary.equations(used), boundary.grounds(used)
    source = search.premises[boundary.sources[0]].relation
    directions, opposite = boundary.directions(goal, used), turned_round(goal)
    cases = [i for i, p in enumerate(search.premises) if p.rank is Rank.LEAD and bounded_symbol(p.relation)]

    def proof(claim: Boolean, conditions: tuple[Boolean, ...] = (), there: Search = search) -> Answer:
        task = obligation(there, claim, equations, conditions, [*boundary.sources, *cases])
        return establish(task, question.seconds / 3)

    if directions == {False}:
        if Slip.DIRECTION not in question.slips or proof(opposite).verdict != Verdict.PROVED:
            return Answer(Verdict.UNKNOWN, _UNSIGNED, used=grounds, hint=_RANGES)
        copies = same_form(opposite, source)
        restates = boundary.sources[0] if copies else None
        repair = Repair(to_latex(opposite), int(Slip.DIRECTION), 2, grounds, "", restates, copies)
        return accused(question, search, goal, defined, [repair], boundary.sources)
    if not question.repairs_only and (answer := proof(goal, defined)).verdict == Verdict.PROVED:
        return answer
    # Authors write a divisor so that it is positive, and seldom say so.
    positive = [Gt(divisor, 0, evaluate=False) for divisor in _divisors(goal, source)]
    if question.asserted and not question.repairs_only and 0 < len(positive) <= _MOST_DIVISORS:
        answer = proof(goal, defined, Search(search.premises, (*search.where, *positive)))
        if answer.verdict == Verdict.PROVED:
            tasks = {c: obligation(search, c, equations) for c in positive}
            open_ = [
                c
                for c in positive
                if establish(tasks[c], question.seconds / 5, for_positive=False).verdict != Verdict.PROVED
            ]
            return replace(answer, provided=[*map(to_latex, open_), *answer.provided])
    strengthens = type(goal) in (Lt, Gt) and all(
        type(search.premises[i].relation) in (Le, Ge) for i in boundary.sources
    )
    if directions == {True} and not strengthens and len(boundary.sources) == 1:
        reason = "Numerically it is a rearrangement of what it rests on, but no proof was found."
        return Answer(Verdict.SUPPORTED, reason, used=grounds)
    return Answer(Verdict.UNKNOWN, _UNSIGNED, used=grounds, hint=_RANGES)


def _divisors(*relations: Boolean) -> list[Add]:
    """The sums that stand under a fraction line, outside any exponent or operator."""
    terms = (term for relation in relations for side in relation.args for term in Add.make_args(side))
    powers = (f for term in terms for f in Mul.make_args(term) if isinstance(f, Pow) and f.args[1] == -1)
    return in_order({power.args[0] for power in powers if isinstance(power.args[0], Add)})
