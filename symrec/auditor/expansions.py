r"""Judge a step with ``\approx`` or a big-O term as an expansion in one small quantity.

The text seldom says which quantity is small, so each is tried, and the answer shows the one that works.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from flint import arb
from sympy import Add, Basic, Expr, Pow, Rational, S, Symbol, oo
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import Slip, edits, stock_of, tidy
from symrec.auditor.evaluation import Undefined
from symrec.auditor.obligations import establish, obligation
from symrec.auditor.questions import FAILS, Answer, Question, Repair
from symrec.auditor.search import Search
from symrec.auditor.shapes import equation, head, heads, in_order, rebuilt, size
from symrec.auditor.worlds import World
from symrec.terms import BigO, Lim, real
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

_OFFSETS = (2.0**-30, 2.0**-40)
_SLIPS = (Slip.SIGN, Slip.NUMBER, Slip.EXPONENT, Slip.SYMBOL)


@dataclass(frozen=True)
class Regime:
    """``variable`` is close to ``point``."""

    variable: Symbol
    point: Expr

    def __str__(self) -> str:
        return rf"{to_latex(self.variable)} \to {to_latex(self.point)}"

    @property
    def beside(self) -> Expr:
        """A place twice as far out."""
        return 2 * self.variable if self.point == oo else 2 * self.variable - self.point

    def values(self, world: World, term: Basic) -> list[arb]:
        """The term at two places ever closer to the point."""
        side = -1 if self.point == 1 else 1
        places = [arb(1 / h) if self.point == oo else world(self.point) + side * h for h in _OFFSETS]
        world(S.One)
        return [world.value(term, world.top.binding({self.variable: place})) for place in places]

    def order(self, world: World, term: Basic) -> float:
        """The power of the small quantity that the term behaves like."""
        far, near = (abs(float(value)) for value in self.values(world, term))
        if max(far, near) < 1e-120:
            return math.inf
        return math.log(far / near) / math.log(_OFFSETS[0] / _OFFSETS[1]) if far and near else math.nan


def _regimes(goal: Basic) -> Iterator[Regime]:
    free = in_order(goal.free_symbols)[:8]
    below = {s for power in goal.atoms(Pow) if power.exp.is_negative for s in power.base.free_symbols}
    divisors = {s for s in below if s.name.isupper()}  # A capital under the line is a size, and so is large.
    for point in (S.Zero, S.One, oo):
        yield from (Regime(s, point) for s in free if point == oo or not (s.is_integer or s in divisors))
    for node in in_order({n for n in goal.atoms(Add) if len(n.args) == 2 and len(n.free_symbols) == 2}):
        first, second = in_order(node.free_symbols)
        if (node - first + second).expand() == 0 or (node + first - second).expand() == 0:
            yield from (Regime(first, second), Regime(second, first))


def _gap(goal: Basic) -> Expr:
    left, right = (side.replace(BigO, lambda _: S.Zero) if side.has(BigO) else side for side in goal.args)
    return Basic.__new__(Add, left, -right)


def _fits(world: World, regime: Regime, goal: Basic) -> bool:
    """Whether the error is within the big-O term, or else smaller than every term that was kept."""
    try:
        error = regime.order(world, _gap(goal))
        remainders = [regime.order(world, term.args[0]) for term in goal.atoms(BigO)]
        if remainders:
            return min(remainders) > 0.1 and error >= min(remainders) - 0.01
        kept = [regime.order(world, term) for term in Add.make_args(goal.args[1]) if term != 0]
        # Any two formulas with one limit are close. This one must also move away from the limit as the other does.
        drift = regime.order(world, goal.args[1] - goal.args[1].subs(regime.variable, regime.beside))
    except Undefined:
        return False
    kept += [drift] * math.isfinite(drift)
    varies = goal.args[1].has(regime.variable) or regime.point != 1
    return varies and all(error > order + (0.01 if regime.point == oo else 0.4) for order in kept or [0.0])


def judge_expansion(question: Question, search: Search, goal: Boolean) -> Answer:
    exact = equation(*goal.args)
    # "Near x = a" is not to be put in: any expansion about a is exact there.
    search = search.with_premises(search.premises)
    on_both = heads(goal.args[0]) & heads(goal.args[1])
    search.equations = [i for i in search.equations if not _fixes(search.premises[i].relation, on_both)]
    if not goal.has(BigO) and (used := search.follow(exact)) is not None:
        return establish(obligation(search, exact, used), question.seconds)
    if not heads(goal):
        return _closed(search, goal)
    original = goal
    if goal.has(BigO):
        # What is small is often a whole quantity, such as f(x) - 1, whatever its definition.
        calls = in_order({call for term in goal.atoms(BigO) for call in term.atoms(AppliedUndef)})
        names = {
            call: real(to_latex(call))
            for call in calls
            if not any(other != call and other.has(call) for other in calls)
        }
        goal = rebuilt(goal, *(side.xreplace(names) for side in goal.args))
    definitions = search.definitions(equation(_gap(goal), S.Zero))
    for chosen in ([], definitions) if definitions else ([],):
        world = search.scene(chosen).world
        if world.constraints:
            continue
        for regime in _regimes(goal):
            fits = partial(_fits, regime=regime, goal=goal)
            if fits(world) and (used := search.narrow(chosen, fits)) is not None:
                return _certified(question, search, goal, regime, used)
    repair = _repair(search, goal) if Slip.SIGN in question.slips and size(goal) > 2 else None
    if repair is None:
        return Answer(Verdict.UNKNOWN, "It is an approximation, and no single small quantity explains it.")
    return Answer(
        FAILS,
        repairs=[repair],
        reason=f"The two sides of ${to_latex(original)}$ differ at an order that it keeps.",
    )


def _fixes(relation: Boolean, names: frozenset[str]) -> bool:
    return size(relation) <= 2 and any(head(side) in names for side in relation.args if side.is_Symbol)


def _closed(search: Search, goal: Boolean) -> Answer:
    world = search.scene([]).world
    try:
        left, right = (float(world(side)) for side in goal.args)
    except Undefined:
        return Answer(Verdict.UNKNOWN, "It has a term that could not be evaluated.")
    close = abs(left - right) <= 0.05 * max(abs(left), abs(right))
    return Answer(
        Verdict.SUPPORTED if close else Verdict.UNKNOWN, f"The two sides are {left:.6g} and {right:.6g}."
    )


def _certified(question: Question, search: Search, goal: Boolean, regime: Regime, used: list[int]) -> Answer:
    world = search.scene(used).world
    gap = tidy(_gap(goal), goal)
    if remainders := [term.args[0] for term in goal.atoms(BigO)]:
        scale = min(in_order(set(remainders)), key=lambda term: regime.order(world, term))
        ratio = float(regime.values(world, gap / scale)[1])
        limit, meaning = Rational(ratio).limit_denominator(5040), "the error is within the remainder"
    else:
        kept = [term for term in Add.make_args(goal.args[1]) if term != 0] or [S.One]
        scale = max(kept, key=lambda term: round(regime.order(world, term), 2))
        limit, meaning = S.Zero, "the error is smaller than every term kept"
    claim = equation(Lim(regime.variable, gap / scale, regime.point), limit)
    answer = establish(obligation(search, claim, used), question.seconds / 3, for_positive=False)
    if answer.verdict == Verdict.PROVED:
        return replace(answer, reason=f"Read as an expansion for ${regime}$: {meaning}.")
    return Answer(
        Verdict.SUPPORTED, f"Read as an expansion for ${regime}$: numerically, {meaning}.", used=used
    )


def _repair(search: Search, goal: Boolean) -> Repair | None:
    """An edit that makes it an expansion about 0 or 1 with at least one varying term."""
    world = search.scene([]).world
    regimes = [r for r in _regimes(goal) if r.point != oo and all(side.has(r.variable) for side in goal.args)]
    if not goal.has(BigO):
        regimes = [r for r in regimes if r.point != 1]
    for slip in _SLIPS:
        for position in (1, 0):
            for edited in islice(edits(goal.args[position], stock_of([goal], 2), slip), 200):
                side = tidy(edited, goal.args[position])
                repaired = rebuilt(goal, *((goal.args[0], side) if position else (side, goal.args[1])))
                if repaired.args[0] == repaired.args[1] or not heads(side) >= heads(goal.args[position]):
                    continue
                if any(_fits(world, regime, repaired) for regime in regimes):
                    return Repair(to_latex(repaired), int(slip), position)
    return None
