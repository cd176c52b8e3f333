"""Judge an inequality: as a rearrangement of an earlier one, or as a consequence of several."""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Eq, Ge, Gt, Le, Lt
from sympy.core.basic import Basic
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import Slip
from symrec.auditor.equations import FAILS
from symrec.auditor.obligations import establish, obligation, witness
from symrec.auditor.questions import Answer, Premise, Question, Rank, Repair
from symrec.auditor.repairs import repairs_of
from symrec.auditor.search import Search
from symrec.auditor.shapes import bounded_symbol, equation, head, heads, same_form, size
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

_SAMPLES = 24
_OPPOSITE = {Lt: Gt, Gt: Lt, Le: Ge, Ge: Le}


def turned_round(inequality: Boolean) -> Boolean:
    return Basic.__new__(_OPPOSITE[type(inequality)], *inequality.args)


def judge_inequality(
    question: Question, search: Search, goal: Boolean, defined: tuple[Boolean, ...]
) -> Answer:
    others = [
        i
        for i, premise in enumerate(search.premises)
        if premise.rank > Rank.DOMAIN
        and isinstance(premise.relation, Relational)
        and not isinstance(premise.relation, Eq)
    ]
    failed = []
    if type(goal) in _OPPOSITE:
        sources = [
            i
            for i in others
            if type(search.premises[i].relation) in _OPPOSITE and search.premises[i].rank < Rank.CASE
        ]
        for source in [i for i in sources if _resembles(goal, search.premises[i], search)][
            : 1 + 2 * question.asserted
        ]:
            answer, on_boundary = _as_rearrangement(question, search, goal, defined, source)
            if answer is not None:
                return answer
            failed.append((source, on_boundary))
    answer = _as_consequence(question, search, goal, defined, others if question.asserted else [])
    if answer.verdict != FAILS or not question.slips or answer.closed:
        return answer
    for source, on_boundary in failed[:2]:

        def provable(repaired: Boolean, used: list[int], source: int = source) -> bool:
            return _from_source(question, search, repaired, (), used, source).verdict == Verdict.PROVED

        if repairs := repairs_of(on_boundary, goal, question.slips, question.asserted, provable):
            printed = search.premises[source].relation
            repairs = [
                replace(r, used=_with_source(search, r.used, source), restates=r.latex == to_latex(printed))
                for r in repairs
            ]
            return _accused(question, search, goal, defined, repairs, [source])
    return replace(answer, used=sorted({*answer.used, *(source for source, _ in failed)}))


def _resembles(goal: Boolean, source: Premise, search: Search) -> bool:
    """Whether one could be a rearrangement of the other: they differ by few names that have no formula."""
    if bounded_symbol(source.relation) is not None:
        return False
    defined = {head(rule.subject) for rule in search.rules if rule is not None}
    ours, theirs = heads(goal), heads(source.relation)
    unexplained = (ours ^ theirs) - defined
    return bool(ours & theirs) and (
        len(unexplained) <= 1 or (bool((ours ^ theirs) & defined) and len(unexplained) <= 4)
    )


def _with_source(search: Search, used: Sequence[int], source: int) -> list[int]:
    return [i if i < len(search.premises) else source for i in used]


def _from_source(
    question: Question,
    search: Search,
    goal: Boolean,
    defined: tuple[Boolean, ...],
    used: list[int],
    source: int,
) -> Answer:
    equations = [i for i in used if i < len(search.premises)]
    return establish(obligation(search, goal, equations, defined, also=[source]), question.seconds)


def _as_rearrangement(
    question: Question, search: Search, goal: Boolean, defined: tuple[Boolean, ...], source: int
) -> tuple[Answer | None, Search]:
    """Two forms of one inequality have the same boundary, and only the direction is left to check."""
    boundary = Premise(equation(*search.premises[source].relation.args), Rank.LEAD)
    on_boundary = Search([*search.premises, boundary], search.where, [len(search.premises)]).without_cases()
    used = on_boundary.follow(equation(*goal.args))
    if used is None or len(search.premises) not in used:
        on_boundary.dead_ends = [chosen for chosen in on_boundary.dead_ends if len(search.premises) in chosen]
        return None, on_boundary
    answer = _from_source(question, search, goal, defined, used, source)
    if answer.verdict == Verdict.PROVED:
        return answer, on_boundary
    opposite = turned_round(goal)
    if (
        Slip.DIRECTION in question.slips
        and _from_source(question, search, opposite, (), used, source).verdict == Verdict.PROVED
    ):
        restates = same_form(opposite, search.premises[source].relation)
        repair = Repair(
            to_latex(opposite), int(Slip.DIRECTION), 2, _with_source(search, used, source), restates
        )
        return _accused(question, search, goal, defined, [repair], [source]), on_boundary
    on_boundary.dead_ends = []
    return None, on_boundary


def _accused(
    question: Question,
    search: Search,
    goal: Boolean,
    defined: tuple[Boolean, ...],
    repairs: list[Repair],
    also: list[int],
) -> Answer:
    equations = [i for i in repairs[0].used if isinstance(search.premises[i].relation, Eq)]
    found = witness(obligation(search, goal, equations, defined, also), question.seconds)
    if found is None:
        return Answer(FAILS, used=repairs[0].used)
    return Answer(FAILS, used=repairs[0].used, repairs=repairs, counterexample=found[0], sides=found[1])


def _as_consequence(
    question: Question, search: Search, goal: Boolean, defined: tuple[Boolean, ...], others: list[int]
) -> Answer:
    """Try the goal at many points, under ever more of the earlier relations."""
    search = search.without_cases()
    definitions = search.definitions(goal)
    trials = [[], definitions, *([search.definitions(goal, constraints=True)] if question.asserted else [])]
    never: list[int] | None = None
    objection = None
    for chosen in (chosen for n, chosen in enumerate(trials) if chosen not in trials[:n]):
        rows = _truth_table(search, chosen, [goal, *(search.premises[i].relation for i in others)])
        if rows and never is None and not any(row[0] for row in rows):
            never = chosen
        also: list[int] = []
        for column, i in enumerate(others, start=1):
            if all(row[0] for row in rows):
                break
            if any(row[column] for row in rows) and heads(search.premises[i].relation):
                rows = [row for row in rows if row[column]]
                also.append(i)
        if all(row[0] for row in rows) and (rows or not chosen):
            answer = establish(
                obligation(search, goal, chosen, defined, also),
                question.seconds / 5,
                for_positive=question.asserted and size(goal) > 3,
            )
            if answer.verdict == Verdict.UNKNOWN and (
                rest := [i for i in others if i not in also and search.premises[i].rank is Rank.LEAD]
            ):
                answer = establish(
                    obligation(search, goal, chosen, defined, also + rest),
                    question.seconds / 5,
                    for_positive=False,
                )
            if answer.verdict == Verdict.PROVED:
                return answer
            if answer.verdict == Verdict.SUPPORTED and len(rows) == _SAMPLES and not also:
                objection = answer
    if objection is not None:
        return objection
    if not heads(goal) and (found := witness(obligation(search, goal, [], defined), question.seconds)):
        repairs = (
            [Repair(to_latex(turned_round(goal)), int(Slip.DIRECTION), 2)] if type(goal) in _OPPOSITE else []
        )
        return Answer(FAILS, repairs=repairs, counterexample=found[0], sides=found[1], closed=True)
    if never is not None and Slip.DIRECTION in question.slips and type(goal) in _OPPOSITE:
        opposite = establish(
            obligation(search, turned_round(goal), never), question.seconds / 5, for_positive=False
        )
        if opposite.verdict == Verdict.PROVED and size(goal) > 2:
            repair = Repair(to_latex(turned_round(goal)), int(Slip.DIRECTION), 2, opposite.used)
            return _accused(question, search, goal, defined, [repair], [])
    return Answer(FAILS, used=definitions)


def _truth_table(search: Search, chosen: list[int], relations: list[Boolean]) -> list[list[bool | None]]:
    """The truth of each relation at points spread over the domain, where the first has a truth value."""
    world = search.scene(chosen).world
    world.wide = not world.constraints
    rows = []
    for seed in range(_SAMPLES if world.wide else _SAMPLES // 4):
        if world.redraw(seed) and all(world.attempt(limit) is not False for limit in search.limits):
            row = [world.attempt(relation) for relation in relations]
            if row[0] is not None:
                rows.append(row)
    return rows
