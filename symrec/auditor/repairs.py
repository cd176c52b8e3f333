"""Look for one small edit after which a failing step holds.

A typo is one edit away from a theorem, and a condition or a new definition is not. So a repair is the
evidence for calling a step suspect, and an edit that succeeds for a trivial reason is thrown away.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from sympy import Basic, Eq
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import TERM_SLIPS, Slip, Stock, edits, stock_of, tidy
from symrec.auditor.evaluation import METER, Undefined
from symrec.auditor.questions import Rank, Repair
from symrec.auditor.search import Search
from symrec.auditor.shapes import Rule, equation, head, heads, is_setting, rebuilt, same_form, size
from symrec.auditor.worlds import World
from symrec.tex.printer import to_latex

_MOST_WORK = 70_000
"""Terms evaluated for one side in one world."""
_MOST_EDITS = 2500
_PLAIN = (Slip.SIGN, Slip.NUMBER, Slip.EXPONENT, Slip.INVERSION)

Confirm = Callable[[Boolean, list[int]], bool]


def candidates(
    world: World, side: Basic, target: Basic, stock: Stock, slips: Sequence[Slip]
) -> Iterator[tuple[Slip, Basic]]:
    """The edits of ``side`` that have the value of ``target`` in this world."""
    try:
        wanted = world(target)
    except Undefined:
        return
    if heads(target) and world.gap(wanted, wanted * 0) == 0 and any(map(is_setting, world.imposed)):
        return
    start = METER.spent
    for slip in (slip for slip in TERM_SLIPS if slip in slips):
        for edited in islice(edits(side, stock, slip), _MOST_EDITS):
            if METER.spent - start > _MOST_WORK:
                return
            try:
                if world.gap(world(edited), wanted) == 0:
                    yield slip, tidy(edited, side)
            except (Undefined, TypeError, ValueError):
                continue


def is_telling(goal: Boolean, repaired: Boolean, slip: Slip, asserted: bool) -> bool:
    """Whether a repair says more than that two short formulas look alike."""
    left, right = repaired.args
    if left == right:
        return size(left) > 2 and (slip in _PLAIN or (asserted and size(left) > 4))
    if any(heads(old) and not heads(new) for old, new in zip(goal.args, repaired.args, strict=True)):
        return False
    return size(goal) >= (3 if slip in _PLAIN else 4)


def repairs_of(
    search: Search, goal: Boolean, slips: Sequence[Slip], asserted: bool, confirm: Confirm
) -> list[Repair]:
    """The best repair of each side of an equation that fails in all the search's dead ends."""
    found: dict[int, Repair] = {}
    boundary = equation(*goal.args)
    for chosen, kinds in _settings(search, slips):
        if METER.spent > METER.ceiling / 2:
            break
        world = search.scene(chosen).world
        stock = stock_of([goal, *(search.premises[i].relation for i in chosen)])
        for position in (1, 0):
            if position in found:
                continue
            hits = candidates(world, goal.args[position], goal.args[1 - position], stock, kinds)
            for slip, side in islice(hits, 4):
                pair = (side, goal.args[1]) if position == 0 else (goal.args[0], side)
                repaired, mended = rebuilt(goal, *pair), equation(*pair)
                if not is_telling(boundary, mended, slip, asserted):
                    continue
                used = search.narrow(list(chosen), lambda w, mended=mended: w.attempt(mended) is True)  # type: ignore[misc]
                if used is None or not confirm(repaired, used):
                    continue
                restates = any(same_form(mended, search.premises[i].relation) for i in used)
                found[position] = Repair(to_latex(repaired), int(slip), position, used, restates)
                break
        if found:
            break
    return sorted(found.values(), key=lambda repair: (repair.slip, -repair.side))


def _settings(search: Search, slips: Sequence[Slip]) -> Iterator[tuple[list[int], Sequence[Slip]]]:
    """The sets of premises to try repairs under. A doubtful case supports only the plainest."""
    standing = [
        [i for i in chosen if search.premises[i].rank < Rank.CASE or i in search.forced]
        for chosen in search.dead_ends
    ]
    seen: list[list[int]] = []
    for chosen in [*standing[:3], *search.dead_ends[:1]]:
        if sorted(chosen) not in seen:
            seen.append(sorted(chosen))
            yield chosen, slips if chosen in standing else [slip for slip in slips if slip in _PLAIN]


def repair_of_rule(search: Search, goal: Boolean, culprit: int, slips: Sequence[Slip]) -> Repair | None:
    """An edit to one definition after which the goal holds."""
    for chosen in (chosen for chosen in search.dead_ends if culprit in chosen):
        scenes = [search.scene(chosen, seed) for seed in (0, 1)]
        rule = scenes[0].taken.get(culprit)
        if not isinstance(rule, Rule) or scenes[1].taken.get(culprit) != rule:
            continue
        start = METER.spent
        stock = stock_of(
            [search.premises[culprit].relation, goal, *(search.premises[i].relation for i in chosen)], 8
        )
        for slip in (slip for slip in TERM_SLIPS if slip in slips):
            for body in islice(edits(rule.body, stock, slip), _MOST_EDITS):
                if METER.spent - start > 2 * _MOST_WORK:
                    break
                if all(_holds_with(scene.world, rule, body, goal) for scene in scenes):
                    printed = search.premises[culprit].relation
                    position = int(printed.args[1] == rule.body)
                    mended = tidy(body, rule.body)
                    pair = (rule.subject, mended) if position else (mended, rule.subject)
                    if heads(mended) or not heads(rule.body):
                        return Repair(
                            to_latex(equation(*pair)),
                            int(slip),
                            position,
                            [i for i in chosen if i != culprit],
                        )
    return None


def _holds_with(world: World, rule: Rule, body: Basic, goal: Boolean) -> bool:
    family = world.rules[head(rule.subject) if head(rule.subject) in world.rules else ""]
    place = next(i for i, other in enumerate(family) if other is rule or other == rule)
    original, family[place] = family[place], replace(rule, body=body)
    world.reset()
    try:
        return (
            world.attempt(goal) is True
            and isinstance(goal, Eq)
            and all(map(world.attempt, world.constraints))
        )
    finally:
        family[place] = original
