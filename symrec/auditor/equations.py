"""Judge an equation: find what it follows from, or else what would repair it."""

from dataclasses import replace

from sympy import Basic, Eq, Integral, Product, Sum, oo
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import Slip
from symrec.auditor.obligations import ask, establish, obligation, witness
from symrec.auditor.questions import Answer, Question, Rank, Repair
from symrec.auditor.repairs import repairs_of
from symrec.auditor.search import Scene, Search, name_of
from symrec.auditor.shapes import equation, heads, in_order, nodes, size, symbols
from symrec.terms import Binder, Extremum
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

FAILS = "fails"
_IN_A_CASE = (Slip.SIGN, Slip.NUMBER, Slip.EXPONENT, Slip.INDEX)


def judge_equation(question: Question, search: Search, goal: Boolean, defined: tuple[Boolean, ...]) -> Answer:
    used = search.follow(goal)
    if used is not None:
        if question.slips and any(search.premises[i].rank is Rank.CASE for i in used):
            # A value set for another purpose, such as x = 0, can hide the very term that is wrong.
            standing = search.without_cases()
            if standing.follow(goal) is None:
                failed = failure(replace(question, slips=_IN_A_CASE), standing, goal, defined)
                if any(not repair.restates for repair in failed.repairs) and size(goal) > 6:
                    return failed
        return establish(obligation(search, goal, used, defined), question.seconds)
    chosen = search.dead_ends[0]
    if search.scene(chosen).world.attempt(goal) is None or _is_hard_to_evaluate(goal):
        definitions = [i for i in chosen if search.premises[i].rank < Rank.CASE]
        task = obligation(search, goal, definitions, defined) if question.asserted or not chosen else None
        if task is not None and ask(task, question.seconds / 4).verdict == Verdict.PROVED:
            return establish(task, question.seconds)
        if search.scene(chosen).world.attempt(goal) is None or goal.has(Extremum):
            return Answer(
                Verdict.UNKNOWN, "It has a term that could not be evaluated, and no proof was found."
            )
    return failure(question, search, goal, defined)


def _is_hard_to_evaluate(goal: Basic) -> bool:
    """Whether the numbers could be misleading, as for a limit that is reached slowly."""
    return any(
        isinstance(node, (Binder, Integral)) or (isinstance(node, (Sum, Product)) and node.has(oo))
        for node in nodes(goal)
    )


def failure(question: Question, search: Search, goal: Boolean, defined: tuple[Boolean, ...]) -> Answer:
    """All that can be said against an equation that the search could not make true."""

    def provable(repaired: Boolean, used: list[int]) -> bool:
        verdict = establish(obligation(search, repaired, used), question.seconds / 3).verdict
        return verdict == Verdict.PROVED or (verdict == Verdict.SUPPORTED and question.asserted)

    chosen = [i for i in search.dead_ends[0] if search.premises[i].rank < Rank.CASE]
    scene = search.scene(chosen)
    scene.world.reset()
    scene.world.explore(goal)
    free = sorted({name_of(key) for key in scene.world.touched})
    involved = sorted({i for tried in search.dead_ends for i in tried})
    if question.asserted and not question.complete and (hint := _complement(scene, goal)):
        return Answer(
            Verdict.UNKNOWN,
            f"It holds if ${hint}$, which the manuscript does not state.",
            hint=f"assume {hint}",
        )
    repairs = repairs_of(search, goal, question.slips, question.asserted, provable) if question.slips else []
    answer = Answer(FAILS, used=involved, repairs=repairs, free=free)
    if not (repairs or question.complete or not heads(goal)):
        return answer
    closed = question.complete or not heads(goal) or _is_self_contained(search, scene, repairs)
    found = witness(obligation(search, goal, chosen, defined), question.seconds) if closed else None
    if found is None and repairs:
        closed, found = False, witness(obligation(search, goal, repairs[0].used, defined), question.seconds)
    if found is None:
        return answer
    return replace(
        answer, counterexample=found[0], sides=found[1], closed=closed, used=chosen if closed else involved
    )


def _is_self_contained(search: Search, scene: Scene, repairs: list[Repair]) -> bool:
    """Whether the step speaks only of defined quantities, and no other equation binds their parameters."""
    world = scene.world
    parameters = set(map(name_of, world.touched))
    if world.constraints or not world.applied or any(name.endswith(")") for name in parameters):
        return False
    others = [search.premises[i].relation for i in search.equations if i not in scene.taken]
    unmet = [
        relation
        for relation in others
        if heads(relation) & parameters and world.attempt(relation) is not True
    ]
    return not unmet and set(repairs[0].used) <= set(scene.taken) and not repairs[0].restates


def _complement(scene: Scene, goal: Boolean) -> str:
    """Two shares that add up to 1 are so common that authors forget to say so."""
    world = scene.world
    free = [s for s in in_order(symbols(goal)) if s in world.touched and not s.is_integer]
    if world.constraints or not isinstance(goal, Eq) or len(free) > 12 or size(goal) < 8:
        return ""
    for i, first in enumerate(free):
        for second in free[i + 1 :]:
            original = world.values[second]
            world.values[second] = 1 - world.values[first]
            world.reset()
            holds = world.attempt(goal)
            world.values[second] = original
            if holds:
                return to_latex(equation(second, 1 - first))
    world.reset()
    world.explore(goal)
    return ""
