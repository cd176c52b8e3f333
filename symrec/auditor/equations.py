"""Judge an equation: find what it follows from, or else what would repair it."""

from dataclasses import replace

from sympy import Basic, Eq, Integral, Product, Sum, oo
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import Slip
from symrec.auditor.obligations import establish, obligation, witness
from symrec.auditor.questions import FAILS, Answer, Question, Rank, Repair
from symrec.auditor.recurrences import judge_closed_form
from symrec.auditor.repairs import loose_names, repairs_of
from symrec.auditor.search import Scene, Search, name_of
from symrec.auditor.shapes import Rule, equation, head, heads, in_order, is_name, nodes, size, symbols
from symrec.auditor.solutions import as_root, repaired_root, worked_out
from symrec.auditor.worlds import World
from symrec.terms import Binder, Extremum
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

_IN_A_CASE = (Slip.SIGN, Slip.NUMBER, Slip.EXPONENT, Slip.INDEX)


def judge_equation(question: Question, search: Search, goal: Boolean, defined: tuple[Boolean, ...]) -> Answer:
    closed_form = None if question.complete else judge_closed_form(question, search, goal)
    if closed_form is not None and closed_form.verdict == Verdict.PROVED:
        return closed_form
    if question.one_of_several and not _restates_the_last(search, goal):
        repairs = [] if (root := as_root(question, search, goal)) else repaired_root(question, search, goal)
        return root or Answer(FAILS, repairs=repairs, used=repairs[0].used if repairs else [])
    used = search.follow(goal, unless=lambda world: world.is_hollow(goal))
    if used is not None:
        if question.repairs_only:
            return Answer(Verdict.UNKNOWN)
        if question.slips and any(search.premises[i].rank is Rank.CASE for i in used):
            # A value set for another purpose, such as x = 0, can hide the very term that is wrong.
            standing = search.without_cases()
            if standing.follow(goal) is None:
                failed = failure(replace(question, slips=_IN_A_CASE), standing, goal, defined)
                if any(repair.restates is None for repair in failed.repairs) and size(goal) > 6:
                    return failed
        return _established(question, search, goal, used, defined)
    if closed_form is not None:
        return closed_form
    if not (question.complete or question.repairs_only) and (root := as_root(question, search, goal)):
        return root
    chosen = search.dead_ends[0]
    has_value = search.scene(chosen).world.attempt(goal) is not None
    if not has_value or _is_hard_to_evaluate(goal):
        definitions = [i for i in chosen if search.premises[i].rank < Rank.CASE]
        worth_asking = (question.asserted or not chosen) and not loose_names(search, goal, definitions)
        calls = [{name for name in heads(side) if name.endswith("()")} for side in goal.args]
        defined_ = {head(rule.subject) for i in definitions if (rule := search.rules[i])}
        worth_asking = worth_asking and (calls[0] ^ calls[1]) <= defined_
        if worth_asking and not question.repairs_only:
            task = obligation(search, goal, definitions, defined)
            answer = establish(task, question.seconds / 4, for_positive=False)
            if answer.verdict in (Verdict.PROVED, Verdict.VACUOUS):
                return answer
        if not has_value and goal.args[1].has(AppliedUndef) and not _is_hard_to_evaluate(goal):
            # A wrong index can make the definitions run in a circle. Those before the circle closes may show the slip.
            before = [chosen[:end] for end in range(len(chosen) - 1, -1, -1)]
            search.dead_ends = [c for c in before if search.scene(c).world.attempt(goal) is not None][:1]
            if search.dead_ends and (failed := failure(question, search, goal, defined)).repairs:
                return replace(failed, closed=False)
        if not has_value or goal.has(Extremum):
            return Answer(
                Verdict.UNKNOWN, "It has a term that could not be evaluated, and no proof was found."
            )
    return failure(question, search, goal, defined)


def _restates_the_last(search: Search, goal: Boolean) -> bool:
    """Whether "or" brings in another form of the formula before it, and not another root."""
    return any(
        p.rank is Rank.LEAD
        and p.relation.args[0] == goal.args[0]
        and World().attempt(equation(p.relation.args[1], goal.args[1]))
        for p in search.premises
    )


def _established(
    question: Question, search: Search, goal: Boolean, used: list[int], defined: tuple[Boolean, ...]
) -> Answer:
    """Prove it, or else show at least that it solves the equation that it comes from."""
    solved = [i for i, made in search.scene(used).taken.items() if not isinstance(made, Rule)]
    for i, (shared, other) in ((i, search.premises[i].relation.args) for i in solved):
        # From A = C, the step A = B is the identity C = B, which is far easier to prove.
        rest, identity = [j for j in used if j != i], equation(other, goal.args[1])
        if (
            shared == goal.args[0]
            and not search.premises[i].where
            and search.scene(rest).world.attempt(identity)
        ):
            answer = establish(obligation(search, identity, rest, defined), question.seconds)
            if answer.verdict == Verdict.PROVED:
                return replace(answer, used=sorted({i, *answer.used}))
    answer = establish(obligation(search, goal, used, defined), question.seconds)
    if answer.verdict == Verdict.PROVED or not solved or question.complete:
        return answer
    return as_root(question, search, goal) or answer


def _is_hard_to_evaluate(goal: Basic) -> bool:
    """Whether the numbers could be misleading, as for a limit that is reached slowly."""
    return any(
        isinstance(node, (Binder, Integral)) or (isinstance(node, (Sum, Product)) and node.has(oo))
        for node in nodes(goal)
    )


def failure(question: Question, search: Search, goal: Boolean, defined: tuple[Boolean, ...]) -> Answer:
    """All that can be said against an equation that the search could not make true."""

    # A long limit can take the prover seconds, which only a complete context repays.
    is_costly = goal.has(Binder) and size(goal) > 10 and not question.complete

    def provable(repaired: Boolean, used: list[int]) -> bool:
        if is_costly and question.asserted:
            return True
        verdict = establish(obligation(search, repaired, used), question.seconds / 2).verdict
        return verdict == Verdict.PROVED or (verdict == Verdict.SUPPORTED and question.asserted)

    chosen = [i for i in search.dead_ends[0] if search.premises[i].rank < Rank.CASE]
    scene = search.scene(chosen)
    scene.world.reset()
    scene.world.explore(goal)
    free = sorted({name_of(key) for key in scene.world.touched})
    if question.complete and _lacks_a_definition(search, scene):
        return Answer(Verdict.UNKNOWN, "A declared definition could not be applied to it.")
    involved = sorted({i for tried in search.dead_ends for i in tried})
    tacit = _complement(scene, goal) if question.asserted and not question.complete else ""
    # Any exponent would do for a sum that is 1.
    powers = replace(question, slips=tuple(slip for slip in question.slips if slip is Slip.EXPONENT))
    if tacit and not (size(goal) > 5 and repairs_of(powers, search, goal, provable)):
        reason = f"It holds if ${tacit}$, which the manuscript does not state."
        return Answer(Verdict.UNKNOWN, reason, tacit=tacit, hint=f"assume {tacit}")
    # No edit can tell the limit of a function that nothing else speaks of.
    unknown = {name for name in loose_names(search, goal, involved) if name.endswith("()")}
    hopeless = any(
        isinstance(side, Binder) and is_name(side.args[1]) and heads(side) & unknown for side in goal.args
    )
    repairs = repairs_of(question, search, goal, provable) if question.slips and not hopeless else []
    if not repairs and not question.complete and not question.repairs_only:
        repairs = worked_out(question, search, goal)
    near = any(not loose_names(search, goal, tried) for tried in search.dead_ends)
    balanced = question.chained and question.asserted and not repairs and _is_balanced(search, chosen, goal)
    answer = Answer(FAILS, used=involved, repairs=repairs, free=free, near=near, balanced=balanced)
    if balanced and heads(goal) and not question.complete:
        found = witness(obligation(search, goal, chosen, defined), question.seconds / 3)
        return replace(answer, counterexample=found[0], sides=found[1]) if found else answer
    if question.repairs_only or is_costly or not (repairs or question.complete or not heads(goal)):
        return answer
    closed = question.complete or not heads(goal) or _is_self_contained(search, scene, goal, repairs)
    seconds = question.seconds if question.complete else question.seconds / 3
    found = witness(obligation(search, goal, chosen, defined), seconds) if closed else None
    if found is None and repairs:
        closed, found = False, witness(obligation(search, goal, repairs[0].used, defined), seconds / 2)
    if found is None:
        return answer
    return replace(
        answer, counterexample=found[0], sides=found[1], closed=closed, used=chosen if closed else involved
    )


def _is_balanced(search: Search, chosen: list[int], goal: Boolean) -> bool:
    world = search.scene(chosen).world
    unknowns = []
    for side in goal.args:
        world.reset()
        if size(side) < 4 or not world.explore(side):
            return False
        unknowns.append(set(world.touched))
    # An unknown function at different points may well obey an identity of its own.
    unknown = {key[0] for key in unknowns[0] if isinstance(key, tuple) and None in key}
    calls = [{node for node in nodes(side) if is_name(node) and head(node) in unknown} for side in goal.args]
    return (
        calls[0] == calls[1]
        and unknowns[0] == unknowns[1]
        and not world.constraints
        and not goal.has(Sum, Product, Integral, Binder)
    )


def _lacks_a_definition(search: Search, scene: Scene) -> bool:
    """Whether a symbol was left free though it is declared to have a formula, so that no counterexample counts."""
    return any(
        rule is not None
        and rule.subject in scene.world.touched
        and rule.subject.is_Symbol
        and i not in scene.taken
        for i, rule in enumerate(search.rules)
        if search.premises[i].rank is Rank.DECLARED
    )


def _is_self_contained(search: Search, scene: Scene, goal: Boolean, repairs: list[Repair]) -> bool:
    """Whether the step speaks only of defined quantities, and no other equation binds their parameters."""
    world = scene.world
    parameters = set(map(name_of, world.touched))
    if world.constraints or not world.applied or any(name.endswith(")") for name in parameters):
        return False
    if any(side.is_Symbol and side in world.touched for side in goal.args):
        return False  # It may be solved for that parameter.
    others = [search.premises[i].relation for i in search.equations if i not in scene.taken]
    unmet = [
        relation
        for relation in others
        if heads(relation) & parameters and world.attempt(relation) is not True
    ]
    return not unmet and set(repairs[0].used) <= set(scene.taken) and repairs[0].restates is None


def _complement(scene: Scene, goal: Boolean) -> str:
    """Two shares that add up to 1 are so common that authors forget to say so."""
    world = scene.world
    free = [s for s in in_order(symbols(goal)) if s in world.touched and not s.is_integer]
    if world.constraints or not isinstance(goal, Eq) or len(free) > 12 or size(goal) < 5:
        return ""
    # A share that has its complement already has no second one.
    free = [s for s in free if not any(rule.body == 1 - s for rule in world.applied.values())]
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
