"""Judge an inequality as a consequence of definitions, ranges and earlier inequalities."""

from dataclasses import replace
from itertools import chain

from sympy import Eq, S, Symbol
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import Slip
from symrec.auditor.obligations import establish, obligation, witness
from symrec.auditor.questions import FAILS, Answer, Question, Rank, Repair
from symrec.auditor.search import Search
from symrec.auditor.shapes import REVERSED, bounded_symbol, heads, is_setting, size, turned_round
from symrec.auditor.worlds import World
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

_SAMPLES = 24
_FEWEST_SAMPLES = 3


def accused(
    question: Question,
    search: Search,
    goal: Boolean,
    defined: tuple[Boolean, ...],
    repairs: list[Repair],
    also: list[int],
) -> Answer:
    """The answer for an inequality that has these repairs. ``also`` are the inequalities that they rest on."""
    equations = [i for i in repairs[0].used if isinstance(search.premises[i].relation, Eq)]
    task = obligation(search, goal, equations, defined, also)
    found = None if question.repairs_only else witness(task, question.seconds / 4)
    # A step that is weaker than its repair may be true as it stands, so it takes a counterexample to accuse it.
    # A long one that is one edit from the exact bound is not weaker by design.
    if (
        found is None
        and not question.repairs_only
        and (size(goal) < 8 or not also or S.Zero in goal.args)
        and not (also and question.reversible)
    ):
        return Answer(FAILS, used=repairs[0].used)
    point, sides = found or (None, None)
    return Answer(FAILS, used=repairs[0].used, repairs=repairs, counterexample=point, sides=sides)


def as_consequence(
    question: Question, search: Search, goal: Boolean, defined: tuple[Boolean, ...], others: list[int]
) -> Answer:
    """Try the goal at many points, under ever more of the earlier relations."""
    search = _within_hypotheses(search, others).without_cases()
    definitions = search.definitions(goal)
    trials = [[], definitions, *([search.definitions(goal, constraints=True)] if question.asserted else [])]
    unproved = None
    opposite = turned_round(goal) if type(goal) in REVERSED else S.false
    relations = [goal, *(search.premises[i].relation for i in others), opposite]
    tables = [(c, truth_table(search, c, relations)) for n, c in enumerate(trials[:2]) if c not in trials[:n]]
    never = next((chosen for chosen, rows in tables if _never(rows)), None)
    # What follows from the definitions is not to be drawn from an inequality that may be a mere condition.
    tables.sort(key=lambda table: not all(row[0] for row in table[1]))
    last = ((c, truth_table(search, c, relations)) for c in trials[2:] if c not in trials[:2])
    for chosen, rows in chain(tables, last):
        if never is None and _never(rows):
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
            [Repair(to_latex(turned_round(goal)), int(Slip.DIRECTION), 2)] if type(goal) in REVERSED else []
        )
        return Answer(FAILS, repairs=repairs, counterexample=found[0], sides=found[1], closed=True)
    if Slip.DIRECTION in question.slips and type(goal) in REVERSED:
        leads = [i for i in others if search.premises[i].rank is Rank.LEAD] if never is None else []
        if never is None and leads and not question.chained:
            columns = [others.index(i) + 1 for i in leads]
            met = [(c, [row for row in rows if all(row[j] for j in columns)]) for c, rows in tables]
            never = next((chosen for chosen, rows in met if _never(rows)), None)
        is_a_sign = S.Zero in goal.args and not any(
            is_setting(search.premises[i].relation) for i in never or ()
        )
        # A bare sign is worth accusing only if a formula gives the quantity.
        if never is not None and (size(goal) > 2 or (never and question.asserted and is_a_sign)):
            task = obligation(search, opposite, never, defined, leads)
            if (proof := establish(task, question.seconds / 5, for_positive=False)).verdict == Verdict.PROVED:
                repair = Repair(to_latex(opposite), int(Slip.DIRECTION), 2, proof.used)
                return accused(question, search, goal, defined, [repair], leads)
    return Answer(FAILS, used=definitions)


def _never(rows: list[list[bool | None]]) -> bool:
    """Whether the goal, in the first column, holds at most where its opposite, in the last, does too."""
    return all(row[-1] for row in rows) and not all(row[0] for row in rows)


def _within_hypotheses(search: Search, others: list[int]) -> Search:
    """Make ranges of the nearest bounds on each symbol. Few of the points tried would meet them by chance."""
    premises, taken = list(search.premises), dict[Symbol, list[Boolean]]()
    for i in others:
        bound = premises[i].relation
        if (
            (symbol := bounded_symbol(bound)) is not None
            and premises[i].rank <= Rank.NEAR
            and bound.rel_op != "!="
        ):
            ranges = [r for r in (*search.limits, *taken.get(symbol, ())) if bounded_symbol(r) == symbol]
            world = World([*ranges, bound])
            if all(world.attempt(r) for r in (*ranges, bound)):
                taken.setdefault(symbol, []).append(bound)
                premises[i] = replace(premises[i], rank=Rank.DOMAIN)
    return search.with_premises(premises, search.forced) if taken else search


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
