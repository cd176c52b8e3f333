"""Look for one small edit after which a failing step holds.

A typo is one edit away from a theorem, and a condition or a new definition is not. So a repair is the
evidence for calling a step suspect, and an edit that succeeds for a trivial reason is thrown away.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from sympy import Basic, Eq, S
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor.candidates import candidates
from symrec.auditor.edits import PLAIN, TERM_SLIPS, Slip, edits, stock_of, tidy
from symrec.auditor.evaluation import METER, Undefined
from symrec.auditor.questions import Question, Rank, Repair
from symrec.auditor.search import Search
from symrec.auditor.shapes import (
    Rule,
    equation,
    head,
    heads,
    is_name,
    is_setting,
    nodes,
    rebuilt,
    same_form,
    size,
    stem,
)
from symrec.auditor.worlds import World
from symrec.tex.printer import to_latex

_IN_A_NAME = (Slip.SIGN, Slip.NUMBER, Slip.INDEX, Slip.SYMBOL)
_MOST_LOOSE = 2
_LONGEST_NAME = 28
_MOST_WORK = 70_000
_MOST_WORK_ON_A_RULE = 25_000

Confirm = Callable[[Boolean, list[int]], bool]


def loose_names(search: Search, goal: Boolean, chosen: Sequence[int]) -> set[str]:
    """The names that occur once in all of the step and these premises.

    Such a name cannot cancel, so the step cannot be true. One slip explains few of them.
    """
    uses: Counter[str] = Counter()
    for relation in (goal, *(search.premises[i].relation for i in chosen)):
        uses.update(head(node) for node in nodes(relation) if is_name(node) and not node.is_integer)
    return {name for name in heads(goal) if uses[name] == 1}


def _is_telling(question: Question, goal: Boolean, mended: Boolean, slip: Slip, used: list[int]) -> bool:
    """Whether a repair says more than that two short formulas look alike."""
    left, right = mended.args
    if any(heads(old) and not heads(new) for old, new in zip(goal.args, mended.args, strict=True)):
        return False
    if _idle_sums(mended) > _idle_sums(goal):
        return False
    if left == right:
        if not question.chained:
            return slip in PLAIN and size(left) > 2 and question.asserted
        return size(left) > 2 or (question.asserted and slip in PLAIN)
    if not used and not question.chained and (is_name(goal.args[0]) or is_name(goal.args[1])):
        return False
    if not used and not (heads(left) and heads(right)) and slip not in PLAIN:
        return size(goal) > 8 and right is not S.Zero
    return size(goal) >= (3 if slip in PLAIN else 4) or (question.chained and bool(used))


def _idle_sums(term: Basic) -> int:
    """The number of sums and integrals whose terms do not depend on their variable."""
    return sum(isinstance(n, ExprWithLimits) and not n.function.has(*n.variables) for n in nodes(term))


def _is_degenerate(world: World, goal: Boolean) -> bool:
    """Whether the premises make a side vanish. Almost any edit would then make the other vanish too."""
    try:
        return (
            bool(world.imposed)
            and S.Zero not in goal.args
            and any(heads(side) and abs(float(world(side))) < 1e-15 for side in goal.args)
        )
    except Undefined:
        return True


def _rests_on_a_zero(search: Search, goal: Boolean, used: list[int]) -> bool:
    """Whether some earlier case sets to 0 a name that the step still prints, and so cannot have been put into it."""
    settings = (p.relation for p in map(search.premises.__getitem__, used) if p.rank > Rank.LEAD)
    return any(is_setting(s) and s.args[1] is S.Zero and goal.args[1].has(s.args[0]) for s in settings)


def _restated(search: Search, mended: Boolean) -> tuple[int, bool] | None:
    """The premise of which it is a mere multiple, and whether it is even written alike."""
    worlds = [World(seed=seed) for seed in (5, 6)]
    for i in (*search.forced, *search.equations):
        relation = search.premises[i].relation
        if heads(relation) != heads(mended):
            continue
        with suppress(Undefined, ZeroDivisionError):
            first, second = (_gap(world, relation) / _gap(world, mended) for world in worlds)
            if math.isclose(first, second, rel_tol=1e-6):
                return i, same_form(mended, relation)
    return None


def _gap(world: World, relation: Boolean) -> float:
    return world.gap(*map(world, relation.args))


def _look_alike(one: str, other: str) -> bool:
    """Whether a hand could slip from one name to the other. A long name is a whole term that is not modelled."""
    if max(len(one), len(other)) > _LONGEST_NAME:
        return re.sub(r"\d", "", one) == re.sub(r"\d", "", other)
    return stem(one) == stem(other)


def _described(search: Search, goal: Boolean, repaired: Boolean, repair: Repair) -> Repair:
    """Add what a jury needs to tell a typo from a formula that is meant to differ."""
    old, new = goal.args[repair.side], repaired.args[repair.side]
    loose = loose_names(search, goal, repair.used) if repair.slip >= Slip.INVERSION else set()
    arrived = heads(new) - heads(old)
    # A symbol that is wrong in one place and right in another is not a change of notation.
    if repair.slip == Slip.SYMBOL and (
        not arrived or any(_look_alike(a, b) for a in arrived for b in loose - arrived)
    ):
        loose = set()
    stray = loose if (repair.used if repair.slip == Slip.LOST else loose - heads(repaired)) else set()
    restated = _restated(search, equation(*repaired.args)) if repair.used else None
    return replace(
        repair,
        restates=None if restated is None else restated[0],
        copies=restated is not None and restated[1],
        stray=sorted(stray),
        added=sorted(heads(repaired) - heads(goal)),
        drops_a_name=not heads(goal) <= heads(repaired),
        renames=is_name(old) and repair.slip != Slip.SIGN and is_name(new),
    )


def repairs_of(
    question: Question, search: Search, goal: Boolean, confirm: Confirm, sides: Sequence[int] = (1, 0)
) -> list[Repair]:
    """The best repair of each side of an equation that fails in all the search's dead ends."""
    found: dict[int, Repair] = {}
    boundary, start = equation(*goal.args), METER.spent
    METER.ceiling = max(METER.ceiling, start + 2 * _MOST_WORK)
    for chosen, kinds in _settings(search, question.slips):
        if METER.spent - start > _MOST_WORK:
            break
        if len(loose_names(search, goal, chosen)) > _MOST_LOOSE + (size(goal) > 12):
            continue
        world = search.scene(chosen).world
        if _is_degenerate(world, boundary):
            continue
        stock = stock_of([goal, *(search.premises[i].relation for i in chosen)])
        for position in sides:
            if position == 0 and goal.args[0].is_Symbol and not question.chained and isinstance(goal, Eq):
                continue
            # The name that a formula begins with is what the formula is about.
            names = position == 0 and is_name(goal.args[0]) and not question.chained and isinstance(goal, Eq)
            tried = [slip for slip in kinds if not names or slip in _IN_A_NAME]
            hits = candidates(world, goal.args[position], goal.args[1 - position], stock, tried)
            for slip, side in islice(hits, 3):
                pair = (side, goal.args[1]) if position == 0 else (goal.args[0], side)
                repaired, mended = rebuilt(goal, *pair), equation(*pair)
                used = search.narrow(list(chosen), _making_true(mended)) if repaired != goal else None
                if used is None or not _is_telling(question, boundary, mended, slip, used):
                    continue
                if not _rests_on_a_zero(search, goal, used) and confirm(repaired, used):
                    repair = Repair(to_latex(repaired), int(slip), position, used, to_latex(side))
                    found[position] = _described(search, goal, repaired, repair)
                    break
        if found:
            break
    return sorted(found.values(), key=lambda repair: (repair.slip, -repair.side))


def _making_true(relation: Boolean) -> Callable[[World], bool]:
    return lambda world: world.attempt(relation) is True


def _settings(search: Search, slips: Sequence[Slip]) -> Iterator[tuple[list[int], Sequence[Slip]]]:
    """The sets of premises to try repairs under. A doubtful case supports only the plainest."""
    standing = [
        [i for i in chosen if search.premises[i].rank < Rank.CASE or i in search.forced]
        for chosen in search.dead_ends
    ]
    seen: list[list[int]] = []
    for chosen in [*standing[:3], *search.dead_ends[:1], *([search.forced] if standing else [])]:
        if sorted(chosen) not in seen:
            seen.append(sorted(chosen))
            doubtful = chosen not in standing and chosen != search.forced
            yield chosen, [slip for slip in slips if slip in PLAIN] if doubtful else slips


def repair_of_rule(search: Search, goal: Boolean, culprit: int, slips: Sequence[Slip]) -> Repair | None:
    """An edit to one definition after which the goal holds."""
    firm = ([i for i in chosen if search.premises[i].rank < Rank.CASE] for chosen in search.dead_ends)
    for chosen in islice((chosen for chosen in firm if culprit in chosen), 2):
        # The edit is tried with the definitions alone, since a constraint would have to be solved again.
        chosen = [
            i for i, made in search.scene(chosen).taken.items() if isinstance(made, Rule) or i == culprit
        ]
        scenes = [search.scene(chosen, seed) for seed in (0, 1)]
        rule = scenes[0].taken.get(culprit)
        if not isinstance(rule, Rule) or scenes[1].taken.get(culprit) != rule:
            continue
        if loose_names(search, goal, chosen) & {head(side) for side in goal.args if is_name(side)}:
            continue
        if not _is_degenerate(scenes[0].world, goal) and (
            found := _edit_of_rule([scene.world for scene in scenes], rule, goal, slips)
        ):
            printed = search.premises[culprit].relation
            position = int(printed.args[1] == rule.body)
            pair = (rule.subject, found[1]) if position else (found[1], rule.subject)
            return Repair(
                to_latex(equation(*pair)), int(found[0]), position, [i for i in chosen if i != culprit]
            )
    return None


def _edit_of_rule(
    worlds: list[World], rule: Rule, goal: Boolean, slips: Sequence[Slip]
) -> tuple[Slip, Basic] | None:
    start = METER.spent
    stock = stock_of([rule.body, goal], 4)
    for slip in (slip for slip in TERM_SLIPS if slip in slips):
        for body in edits(rule.body, stock, slip):
            if METER.spent - start > _MOST_WORK_ON_A_RULE:
                return None
            if all(_holds_with(world, rule, body, goal) for world in worlds):
                mended = tidy(body, rule.body)
                trivial = (heads(rule.body) and not heads(mended)) or (is_name(mended) and slip not in PLAIN)
                if not trivial and not (isinstance(rule.subject, AppliedUndef) and mended == rule.subject):
                    return slip, mended
    return None


def _holds_with(world: World, rule: Rule, body: Basic, goal: Boolean) -> bool:
    family = world.rules[head(rule.subject) if head(rule.subject) in world.rules else ""]
    place = next(i for i, other in enumerate(family) if other is rule or other == rule)
    original, family[place] = family[place], replace(rule, body=body)
    world.reset()
    try:
        return isinstance(goal, Eq) and world.attempt(goal) is True and not _is_degenerate(world, goal)
    finally:
        family[place] = original
