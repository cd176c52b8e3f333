"""Where a refuted claim does hold: never, or at an example, or under an exact condition."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, groupby, product

import sympy as sp
from sympy import And, Equivalent, Expr, Not, Or, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.logic import kernel, tactics
from symrec.logic.claims import Judgement
from symrec.logic.problems import Problem
from symrec.logic.witnesses import values_of
from symrec.solvers import exact
from symrec.solvers.algebra import cancelled
from symrec.solvers.balls import Point, nearly_holds
from symrec.solvers.binding import put
from symrec.solvers.budget import Budget
from symrec.solvers.counterexamples import Search
from symrec.solvers.domain import HasValue, defined, relation, smooth
from symrec.solvers.guessing import zeros
from symrec.solvers.numbers import Undecided, Undefined
from symrec.solvers.sampling import Sampler, ordered, relations_in, unknowns_in
from symrec.solvers.translation import is_between_reals
from symrec.terms import conjoined


def explained(judgement: Judgement, problem: Problem, budget: Budget) -> Judgement:
    goal, hypotheses = problem.goal, problem.hypotheses
    if not unknowns_in(goal) and not goal.has(AppliedUndef):
        return replace(judgement, never_holds=True)
    facts, denial = [kernel.assume(h) for h in hypotheses], Not(goal, evaluate=False)
    search, example = Search(hypotheses, denial, budget), None
    with budget.share(0.2):
        example = search.quick(12)
    if example is None:
        with budget.share(0.3):
            if tactics.directly(denial, facts, budget, False):
                return replace(judgement, never_holds=True)
        with budget.share(0.5):
            example = search.thorough()
    if example is not None:
        judgement = replace(judgement, example=problem.shown(values_of(search.simplest(example))))
    with budget.share(1):
        for condition in chain(_conditions(problem, budget), _thresholds(judgement)):
            same = Equivalent(goal, condition, evaluate=False)
            with budget.share(0.4):
                is_plausible = Search(hypotheses, same, budget, proofs=False).quick(12) is None
                if is_plausible and (condition == goal or tactics.directly(same, facts, budget, False)):
                    return replace(judgement, holds_when=condition)
    return judgement


def _thresholds(judgement: Judgement) -> Iterator[Boolean]:
    """Guesses that part the example from the counterexample, for a claim whose sides have no formula to solve."""
    good, bad = judgement.example or {}, judgement.counterexample or {}
    for x in ordered(v for v in bad if v.is_Symbol and v in good)[:3]:
        if good[x].is_Rational and bad[x].is_Rational:
            edges = dict.fromkeys((S.One, S.Zero, S.NegativeOne, bad[x]))
            for edge, kind in product(edges, (sp.Gt, sp.Lt, sp.Ge, sp.Le, sp.Ne)):
                if kind(good[x], edge) and not kind(bad[x], edge):
                    yield relation(kind, x, edge)


def _conditions(problem: Problem, budget: Budget) -> Iterator[Boolean]:
    """Guesses, the simplest first."""
    plain = And(*(part for part in conjoined(problem.goal) if not isinstance(part, HasValue)))
    goal, hypotheses = _substituted(exact.worked_out(plain, problem.hypotheses, budget), problem.hypotheses)
    guesses = []
    for guess in _in_one_variable(goal, hypotheses, budget):
        guesses.append(guess)
        yield guess
    yield from _by_factors(goal, budget)
    # Solving may have divided by something that can vanish.
    yield from (And(needed, guess) for guess in guesses if (needed := defined(guess)) is not S.true)


def _substituted(goal: Boolean, hypotheses: list[Boolean]) -> tuple[Boolean, list[Boolean]]:
    """Without the variables that a hypothesis gives a formula for, since they cannot move alone."""
    for given in hypotheses:
        if isinstance(given, sp.Eq) and given.lhs.is_Symbol and not given.rhs.has(given.lhs):
            formula = {given.lhs: given.rhs}
            return _substituted(put(goal, formula), [put(h, formula) for h in hypotheses if h is not given])
    return goal, hypotheses


def _by_factors(goal: Boolean, budget: Budget) -> Iterator[Boolean]:
    """An equation holds where one of its factors vanishes."""
    if isinstance(goal, (sp.Eq, sp.Ne)) and is_between_reals(goal):
        above = sp.fraction(cancelled(goal.lhs - goal.rhs))[0]
        cases = []
        for factor in (f.as_base_exp()[0] for f in sp.Mul.make_args(above) if f.free_symbols):
            roots = ((x, zeros(factor, x, budget)) for x in ordered(factor.free_symbols))
            solved = ((x, found[0]) for x, found in roots if len(found) == 1 and defined(found[0]) is S.true)
            cases.append(relation(type(goal), *next(solved, (factor, S.Zero))))
        if len(cases) > 1:
            yield Or(*cases) if isinstance(goal, sp.Eq) else And(*cases)


def _in_one_variable(goal: Boolean, hypotheses: list[Boolean], budget: Budget) -> Iterator[Boolean]:
    """Each is read off from the claim's truth between the places where one variable makes its sides meet."""
    gaps = [r.lhs - r.rhs for r in relations_in(goal) if is_between_reals(r)]
    points = list(Sampler(hypotheses, [goal]).points(budget, 4))[:2]
    # A threshold is usually wanted for a probability or a discount factor.
    shares = {x for x in goal.free_symbols if _is_share(x, hypotheses) and _is_linear(x, gaps)}
    for x in sorted(ordered(goal.free_symbols), key=lambda x: (x not in shares, goal.count(x)))[:6]:
        factors = [
            factor.as_base_exp()[0] if factor.is_Pow and factor.exp.is_Integer else factor
            for gap in gaps
            for factor in sp.Mul.make_args(cancelled(gap))
        ]
        # At a kink the two sides may begin to agree.
        kinks = (r for gap in gaps if not x.is_integer for r in relations_in(smooth(gap, frozenset([x]))))
        factors += [r.lhs - r.rhs for r in kinks if goal.has(sp.Abs, sp.Max, sp.Min, sp.Piecewise)]
        edges = list(dict.fromkeys(cancelled(z) for factor in factors for z in zeros(factor, x, budget)))
        for point in points if edges else ():
            with suppress(Undefined, Undecided):
                if (condition := _read_off(goal, hypotheses, x, edges, point)) not in (
                    S.true,
                    S.false,
                ):
                    yield condition


def _is_share(x: Symbol, hypotheses: list[Boolean]) -> bool:
    ends = {(h.lts, h.gts) for h in hypotheses if isinstance(h, (sp.Lt, sp.Le, sp.Gt, sp.Ge))}
    return {(S.Zero, x), (x, S.One)} <= ends


def _is_linear(x: Symbol, gaps: list[Expr]) -> bool:
    numerators = (sp.fraction(cancelled(gap))[0] for gap in gaps)
    return all(above.is_polynomial(x) and sp.degree(above, x) <= 1 for above in numerators)


def _read_off(
    goal: Boolean, hypotheses: list[Boolean], x: Symbol, edges: list[Expr], point: Point
) -> Boolean:
    places = {}
    for edge in edges:
        with suppress(Undefined):
            places[float(point.number(edge))] = edge
    edges = [places[value] for value in sorted(places)]
    if not edges:
        return S.false
    # Cell 2i + 1 is the i-th edge, and cell 2i the interval below it. Each has some points to try it at.
    cells: list[list[Expr]] = []
    for low, high in zip([None, *edges], [*edges, None], strict=True):
        if low is None or high is None:
            cells.append(
                [high - step if low is None else low + step for step in (S.One / 1000, S.One, S(1000))]
            )
        else:
            cells.append([low + (high - low) * share for share in (S.Half, S.One / 1000, 1 - S.One / 1000)])
        cells += [] if high is None else [[high]]
    truths = [
        (i, t) for i, cell in enumerate(cells) if (t := _truth(goal, hypotheses, x, cell, point)) is not None
    ]
    runs = [(truth, [i for i, _ in run]) for truth, run in groupby(truths, key=lambda pair: pair[1])]
    if [truth for truth, _ in runs] == [True, False, True] and len(runs[1][1]) == 1 and runs[1][1][0] % 2:
        return relation(sp.Ne, x, edges[runs[1][1][0] // 2])
    parts = []
    for position, (truth, (first, *_), last) in enumerate((truth, run, run[-1]) for truth, run in runs):
        if truth and first == last and first % 2:
            parts.append(relation(sp.Eq, x, edges[first // 2]))
        elif truth:
            low = relation(sp.Ge if first % 2 else sp.Gt, x, edges[(first - 1) // 2]) if position else S.true
            high = (
                relation(sp.Le if last % 2 else sp.Lt, x, edges[last // 2])
                if position < len(runs) - 1
                else S.true
            )
            parts.append(And(low, high))
    return Or(*parts)


def _truth(
    goal: Boolean, hypotheses: list[Boolean], x: Symbol, cell: list[Expr], point: Point
) -> bool | None:
    """``None`` if the assumptions exclude the cell, so that either answer will do."""
    for place in cell:
        moved = point.copy()
        with suppress(Undefined, Undecided):
            moved.set(x, point.exactly(place))
            if all(nearly_holds(moved, hypothesis) for hypothesis in hypotheses):
                return nearly_holds(moved, goal)
    return None
