"""Judge an inequality: as a rearrangement of an earlier one, or as a consequence of several."""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Eq, Ge, Gt, Le, Lt, S
from sympy.core.basic import Basic
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import PLAIN, Slip
from symrec.auditor.evaluation import Undefined
from symrec.auditor.obligations import establish, obligation, witness
from symrec.auditor.questions import FAILS, Answer, Premise, Question, Rank, Repair
from symrec.auditor.repairs import loose_names, repairs_of
from symrec.auditor.search import Search
from symrec.auditor.shapes import OPERATORS, bounded_symbol, equation, head, heads, same_form, size
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

_SAMPLES = 24
_FEWEST_SAMPLES = 3
_SIDES_TRIED = 6
_OPPOSITE = {Lt: Gt, Gt: Lt, Le: Ge, Ge: Le}
_UNSIGNED = (
    "It has the boundary of an earlier inequality. Whether it follows depends on a sign that is not stated."
)
_RANGES = "Declare the range of each symbol, with `assume`."
_WEAK = {Lt: Le, Gt: Ge, Le: Le, Ge: Ge}


def turned_round(inequality: Boolean) -> Boolean:
    return Basic.__new__(_OPPOSITE[type(inequality)], *inequality.args)


def judge_inequality(
    question: Question, search: Search, goal: Boolean, defined: tuple[Boolean, ...]
) -> Answer:
    search, limits = _in_the_limit(question, search, goal)
    others = [
        i
        for i, premise in enumerate(search.premises)
        if premise.rank > Rank.DOMAIN
        and isinstance(premise.relation, Relational)
        and not isinstance(premise.relation, Eq)
    ]
    sources = [
        i
        for i in others
        if {type(goal), type(search.premises[i].relation)} <= _OPPOSITE.keys()
        and search.premises[i].rank < Rank.CASE
        and _resembles(goal, search.premises[i], search)
    ]
    failed, likely = [], None
    distant = [i for i in sources if search.premises[i].rank is Rank.FAR]
    for source in dict.fromkeys([*sources[: 1 + 2 * question.asserted], *distant[:1]]):
        on_boundary = _on_boundary(search, source)
        used = on_boundary.follow(equation(*goal.args))
        if used is None:
            on_boundary.dead_ends = [c for c in on_boundary.dead_ends if len(search.premises) in c]
            failed.append((source, on_boundary))
        elif len(search.premises) in used:
            likely = _as_rearrangement(question, on_boundary, goal, defined, used, source)
            if source in limits and likely.verdict == Verdict.PROVED:
                reason = (
                    "It is the limit of the inequality that it rests on, if its other variables stay fixed."
                )
                return replace(likely, verdict=Verdict.SUPPORTED, reason=reason)
            if likely.verdict != Verdict.UNKNOWN:
                return likely
            break
    if question.repairs_only:
        answer = Answer(FAILS)
    else:
        others = [i for i in others if i not in limits and question.asserted]
        answer = _as_consequence(question, search, goal, defined, others)
    # A wrong sign can leave a weaker bound that follows for positive symbols. The exact bound is likelier meant.
    doubtful = answer.verdict == Verdict.PROVED and bool(answer.provided) and size(goal) >= 5
    if doubtful:
        question = replace(question, slips=tuple(slip for slip in question.slips if slip in PLAIN))
    if not (answer.verdict == FAILS or doubtful) or not question.slips or answer.closed or likely is not None:
        return likely if likely is not None and answer.verdict == FAILS and not answer.repairs else answer
    for source, on_boundary in failed[:2] + failed[2:][-1:]:

        def follows(repaired: Boolean, used: list[int], there: Search = on_boundary, i: int = source) -> bool:
            return len(search.premises) in used and True in _directions(there, repaired, used, i)

        if repairs := repairs_of(question, on_boundary, goal, follows):
            repairs = [
                replace(
                    r,
                    used=_with_source(search, r.used, source),
                    restates=None if r.restates is None or source in limits else source,
                )
                for r in repairs
            ]
            accusation = _accused(question, search, goal, defined, repairs, [source])
            return answer if doubtful and accusation.counterexample is None else accusation
    if doubtful:
        return answer
    near = any(not loose_names(there, goal, tried) for _, there in failed for tried in there.dead_ends)
    return replace(answer, used=sorted({*answer.used, *(source for source, _ in failed[:1])}), near=near)


def _in_the_limit(question: Question, search: Search, goal: Boolean) -> tuple[Search, set[int]]:
    """Take the limit that the sentence speaks of in each earlier inequality, and say which were changed."""
    point = {variable: value for variable, value in question.tends if not goal.has(variable)}
    premises, changed = list(search.premises), set()
    for i, premise in enumerate(search.premises if point else ()):
        if premise.rank > Rank.DOMAIN and type(premise.relation) in _WEAK and premise.relation.has(*point):
            sides = [side.xreplace(point) for side in premise.relation.args]
            if not any(side.has(S.NaN, S.ComplexInfinity, S.Infinity, *OPERATORS) for side in sides):
                premises[i] = replace(premise, relation=Basic.__new__(_WEAK[type(premise.relation)], *sides))
                changed.add(i)
    return (search.with_premises(premises) if changed else search), changed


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


def _on_boundary(search: Search, source: int) -> Search:
    """Two forms of one inequality have the same boundary, and only the direction is left to check."""
    boundary = Premise(equation(*search.premises[source].relation.args), Rank.LEAD)
    return search.with_premises([*search.premises, boundary], [len(search.premises)]).without_cases()


def _directions(on_boundary: Search, goal: Boolean, used: list[int], source: int) -> set[bool]:
    """Whether the two inequalities hold on the same side of their boundary, at each of several points."""
    printed, found = on_boundary.premises[source].relation, set()
    for seed in range(_SIDES_TRIED):
        world = on_boundary.scene(used, seed).world
        try:
            edge = equation(*goal.args)
            if world.attempt(edge) and world.step_off(equation(*printed.args)) and not world.holds(edge):
                found.add(world.holds(goal) == world.holds(printed))
        except Undefined:
            continue
    return found


def has_boundary_of(search: Search, goal: Boolean, other: Boolean) -> bool:
    """Whether, numerically, two inequalities have one boundary and hold on the same side of it."""
    source = len(search.premises)
    on_boundary = _on_boundary(search.with_premises([*search.premises, Premise(other, Rank.LEAD)]), source)
    used = on_boundary.follow(equation(*goal.args))
    return used is not None and _directions(on_boundary, goal, used, source) == {True}


def _as_rearrangement(
    question: Question,
    on_boundary: Search,
    goal: Boolean,
    defined: tuple[Boolean, ...],
    used: list[int],
    source: int,
) -> Answer:
    """The goal has the boundary of the premise ``source``."""
    search = on_boundary.with_premises(on_boundary.premises[:-1])
    equations, grounds = [i for i in used if i < len(search.premises)], _with_source(search, used, source)
    directions = _directions(on_boundary, goal, used, source)
    opposite = turned_round(goal)

    def proof(claim: Boolean, conditions: tuple[Boolean, ...] = ()) -> Answer:
        return establish(obligation(search, claim, equations, conditions, [source]), question.seconds / 3)

    if directions == {False}:
        if Slip.DIRECTION not in question.slips or proof(opposite).verdict != Verdict.PROVED:
            return Answer(Verdict.UNKNOWN, _UNSIGNED, used=grounds, hint=_RANGES)
        copies = same_form(opposite, search.premises[source].relation)
        repair = Repair(
            to_latex(opposite), int(Slip.DIRECTION), 2, grounds, "", source if copies else None, copies
        )
        return _accused(question, search, goal, defined, [repair], [source])
    if not question.repairs_only and (answer := proof(goal, defined)).verdict == Verdict.PROVED:
        return answer
    strengthens = type(goal) in (Lt, Gt) and type(search.premises[source].relation) in (Le, Ge)
    if directions == {True} and not strengthens:
        reason = "Numerically it is a rearrangement of what it rests on, but no proof was found."
        return Answer(Verdict.SUPPORTED, reason, used=grounds)
    return Answer(Verdict.UNKNOWN, _UNSIGNED, used=grounds, hint=_RANGES)


def _accused(
    question: Question,
    search: Search,
    goal: Boolean,
    defined: tuple[Boolean, ...],
    repairs: list[Repair],
    also: list[int],
) -> Answer:
    equations = [i for i in repairs[0].used if isinstance(search.premises[i].relation, Eq)]
    task = obligation(search, goal, equations, defined, also)
    found = None if question.repairs_only else witness(task, question.seconds / 4)
    # A step that is weaker than its repair may be true as it stands, so it takes a counterexample to accuse it.
    # A long one that is one edit from the exact bound is not weaker by design.
    if found is None and not question.repairs_only and (size(goal) < 8 or not also):
        return Answer(FAILS, used=repairs[0].used)
    point, sides = found or (None, None)
    return Answer(FAILS, used=repairs[0].used, repairs=repairs, counterexample=point, sides=sides)


def _as_consequence(
    question: Question, search: Search, goal: Boolean, defined: tuple[Boolean, ...], others: list[int]
) -> Answer:
    """Try the goal at many points, under ever more of the earlier relations."""
    search = search.without_cases()
    definitions = search.definitions(goal)
    trials = [[], definitions, *([search.definitions(goal, constraints=True)] if question.asserted else [])]
    never: list[int] | None = None
    unproved = None
    for chosen in (chosen for n, chosen in enumerate(trials) if chosen not in trials[:n]):
        rows = truth_table(search, chosen, [goal, *(search.premises[i].relation for i in others)])
        if rows and never is None and not any(row[0] for row in rows):
            never = chosen
        # If it seldom has a value, the few points where it does say little.
        if len(rows) < _SAMPLES // 2 and search.scene(chosen).world.constraints == [] and size(goal) >= 6:
            continue
        also: list[int] = []
        for column, i in enumerate(others, start=1):
            if all(row[0] for row in rows):
                break
            if any(row[column] for row in rows) and heads(search.premises[i].relation):
                rows = [row for row in rows if row[column]]
                also.append(i)
        if all(row[0] for row in rows) and (len(rows) >= _FEWEST_SAMPLES or (not chosen and size(goal) < 8)):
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
                unproved = answer, obligation(search, goal, chosen, defined)
    # It may fail on a set that the samples missed, so the prover's own search must find nothing too.
    if unproved is not None and question.asserted and witness(unproved[1], question.seconds / 3) is None:
        return unproved[0]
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


def truth_table(search: Search, chosen: list[int], relations: list[Boolean]) -> list[list[bool | None]]:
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
