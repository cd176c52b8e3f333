"""Consequence with the full reach of the prover.

What is found out about the limits, sums and integrals in a goal is added to the hypotheses.
"""

from collections.abc import Sequence
from math import lcm

import sympy as sp
from sympy import And, Basic, Expr, Implies, Not, S
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.solvers import entailment
from symrec.solvers.assertions import is_rational
from symrec.solvers.balls import NoValue
from symrec.solvers.binding import free_in, put, rebuilt, with_standard_names
from symrec.solvers.budget import Budget
from symrec.solvers.comparisons import jensen, majorants, sign_facts
from symrec.solvers.context import Context
from symrec.solvers.domain import (
    INFINITIES,
    HasValue,
    defined,
    is_costly,
    is_hard_derivative,
    may_diverge,
    relation,
)
from symrec.solvers.entailment import EFFORTS, Argument, argument, subjects
from symrec.solvers.evaluation import facts_about, is_special, resolved, special_terms, value_of
from symrec.solvers.families import family_facts, has_kin, integral_test
from symrec.solvers.instances import instances
from symrec.solvers.monotonicity import by_monotonicity
from symrec.solvers.numbers import Enclosed
from symrec.solvers.quadrature import enclosure
from symrec.solvers.sampling import isolated, ordered
from symrec.solvers.tails import bounds_on
from symrec.terms import ForAll, conjoined, fresh

_MAX_DEPTH = 4
_ROUNDS = 4
_MAX_ROOT = 12


def prove(
    hypotheses: Sequence[Boolean], goal: Boolean, *, seconds: float, export: bool = False
) -> Argument | None:
    """Show that the goal is true wherever it is defined and the hypotheses are true. ``None`` says nothing.

    >>> k, n = sp.symbols("k n", integer=True)
    >>> prove([n >= 0], sp.Eq(sp.Sum(2 * k - 1, (k, 1, n)), n**2), seconds=5).theorems
    ('induction',)
    """
    budget = Budget(seconds)
    with budget.share(1):
        if (used := support(hypotheses, goal, budget)) is not None:
            return argument(budget, used, export)
    return None


def support(
    hypotheses: Sequence[Boolean], goal: Boolean, budget: Budget, passes: int = len(EFFORTS)
) -> list[int] | None:
    """The positions of hypotheses from which the goal follows."""
    context = Context(hypotheses, budget, _follows)
    return sorted(i for i in context.used if i < len(hypotheses)) if _follows(context, goal, passes) else None


def worked_out(node: Basic, hypotheses: Sequence[Boolean], budget: Budget) -> Basic:
    """The node with values in place of its special terms, where the hypotheses give those."""
    return resolved(node, Context([*hypotheses, defined(node)], budget, _follows))


def closed_value(term: Expr, budget: Budget) -> Expr | NoValue | None:
    """The proved value of a limit, long sum, integral or extremum with no free variables, or bounds on it."""
    context = Context([], budget, _follows)
    bounds = enclosure(term, context)
    with budget.share(0.2 if bounds else 0.6):
        is_ready = is_hard_derivative(term) or (is_costly(term) and context.shows(defined(term)))
        value = value_of(term, context) if is_ready else None
        if isinstance(value, NoValue) or (
            value is not None and not any(map(may_diverge, sp.preorder_traversal(value)))
        ):
            return value
    return bounds or bounds_on(term, context)


def _entailed(context: Context, goal: Boolean, passes: int) -> bool:
    used = entailment.support(context.facts, goal, context.budget, passes)
    context.used.update(used or ())
    return used is not None


def _follows(context: Context, goal: Boolean, passes: int) -> bool:
    if isinstance(goal, Implies) and goal.has(ForAll):
        return _follows(context.given(goal.args[0]), goal.args[1], passes)
    if isinstance(goal, And) and goal.has(ForAll):
        return all(_follows(context, part, passes) for part in goal.args)
    attempt = context.budget.attempt
    if isinstance(goal, sp.Or) and goal.has(ForAll) and attempt(_follows, context, _stronger(goal, True), 1):
        return True
    if isinstance(goal, ForAll):
        known = any(isinstance(fact, ForAll) for fact in context.facts) and _entailed(context, goal, 1)
        return known or _follows(context, put(goal.body, {v: fresh(v) for v in goal.variables}), passes)
    while isinstance(goal, Implies):
        context, goal = context.given(goal.args[0]), goal.args[1]
    # A side condition is about its own terms. Going back to the hypotheses' could go round in circles.
    terms = list(special_terms(goal)) if context.depth else _relevant_terms(context.facts, goal)
    if context.depth > _MAX_DEPTH or not (terms or any(isinstance(fact, ForAll) for fact in context.facts)):
        return _elementary(context, goal, passes)
    context = _instantiated(context, goal)
    with context.budget.share(0.2 if terms else 1):
        if _entailed(context, goal, 1):
            return True
    return _with_special_terms(context, goal, terms, passes)


def _with_special_terms(context: Context, goal: Boolean, terms: list[Expr], passes: int) -> bool:
    """Learn more and more about the terms, the cheapest facts first, until the goal follows."""
    for term in terms:
        if bounds := enclosure(term, context):
            context = _within(context, term, bounds)
            if _entailed(context, goal, 1):
                return True
    is_main, compares = not context.depth, goal.has(sp.Lt, sp.Le, sp.Gt, sp.Ge)
    if is_main and has_kin(terms):
        if context.budget.attempt(_by_ranges, context, goal, terms, passes):
            return True
    elif is_main and compares:
        terms = list(dict.fromkeys([*terms, *majorants(special_terms(goal), context)]))
    seen: list[Expr] = []
    for _ in range(_ROUNDS):
        facts = []
        for term in terms:
            with context.budget.share(0.7):
                facts += _simplified(context, list(facts_about(term, context)))
            seen.append(term)
        context = context.given(*facts)
        # The first closed form of a product gives its sign, which is all that a side condition asks.
        if any(isinstance(term, sp.Product) for term in terms) and _entailed(context, goal, 1):
            return True
        found = {with_standard_names(t): t for fact in facts for t in special_terms(fact)}
        terms = [found[key] for key in found if key not in map(with_standard_names, seen)]
    if not seen:
        return _elementary(context, goal, passes)
    for more in (None, family_facts, sign_facts, integral_test):
        shown: list[Boolean] = []
        with context.budget.share(0.6):
            # What has been found when the time runs out is kept.
            shown.extend(more(seen, context) if more else ())
        facts = _simplified(context, shown)
        context = _instantiated(context.given(*facts), goal)
        if (facts or not more) and _entailed(context, goal, 1):
            return True
    if (
        is_main
        and compares
        and goal.has(AppliedUndef)
        and context.budget.attempt(_by_jensen, context, goal, seen)
    ):
        return True
    for term in seen if is_main else ():
        if bounds := bounds_on(term, context):
            context = _within(context, term, bounds)
            if _entailed(context, goal, 1):
                return True
    return _elementary(context, _with_values(context, goal), passes)


def _by_ranges(context: Context, goal: Boolean, terms: list[Expr], passes: int) -> bool:
    """The step of an induction needs no closed form, and the search for one is slow."""
    with context.budget.share(0.4):
        facts = _simplified(context, list(family_facts(terms, context)))
        context = _instantiated(context.given(*facts), goal)
        if _entailed(context, goal, min(passes, 2)):
            return True
        return goal.has(AppliedUndef) and _entailed(context.given(*sign_facts(terms, context)), goal, 1)
    return False


def _by_jensen(context: Context, goal: Boolean, terms: list[Expr]) -> bool:
    for bound in jensen(terms, context):
        values = [fact for term in special_terms(bound) for fact in facts_about(term, context)]
        if _entailed(context.given(*_simplified(context.given(*values), [*values, bound])), goal, 1):
            return True
    return False


def _stronger(goal: Boolean, truth: bool) -> Boolean:
    """A goal that is false, for some values of its new variables, wherever this one has the other truth value.

    It leaves out the quantifiers, and the alternatives that speak of sums, limits and the like.
    """
    if isinstance(goal, Not):
        return _stronger(goal.args[0], not truth)
    if isinstance(goal, Implies):
        return _stronger(sp.Or(Not(goal.args[0]), goal.args[1], evaluate=False), truth)
    if isinstance(goal, (And, sp.Or)):
        return (And if isinstance(goal, And) == truth else sp.Or)(*(_stronger(p, truth) for p in goal.args))
    if isinstance(goal, ForAll) and truth:
        return _stronger(put(goal.body, {v: fresh(v) for v in goal.variables}), truth)
    return S.false if goal.has(ForAll) or special_terms(goal) else goal if truth else Not(goal)


def _within(context: Context, term: Expr, bounds: Enclosed) -> Context:
    low, high = bounds.ends
    exists = HasValue(term) if is_costly(term) else S.true
    return context.given(exists, relation(sp.Gt, term, low), relation(sp.Lt, term, high))


def _with_exponents_solved(context: Context, goal: Boolean) -> Context:
    """Exponents that an equation ties together, as in ``1/p + 1/q = 1``, are best written in one variable."""
    exponents = frozenset().union(*(free_in(power.exp) for power in goal.atoms(sp.Pow)))
    for fact in context.facts:
        if isinstance(fact, sp.Eq) and is_rational(fact) and free_in(fact) & exponents:
            v = ordered(free_in(fact) & exponents)[-1]
            value = None if v in fact.args else isolated(fact.lhs - fact.rhs, S.Zero, v)
            if value is not None and context.shows(solved := relation(sp.Eq, v, value)):
                return context.given(solved)
    return context


def _elementary(context: Context, goal: Boolean, passes: int) -> bool:
    if _entailed(context, goal, 1):
        return True
    if passes == 1:
        return False
    with context.budget.share(0.3):
        context = _with_exponents_solved(context, goal)
        if context.budget.attempt(_without_roots, context, goal) or _entailed(context, goal, 2):
            return True
    if context.depth == 0 and not special_terms(goal):
        with context.budget.share(0.7):
            if context.budget.attempt(_by_slopes, context, goal):
                return True
    return passes > 2 and _entailed(context, goal, passes)


def _by_slopes(context: Context, goal: Boolean) -> bool:
    return all(
        _entailed(context, part, 1) or by_monotonicity(part, context.given(defined(part)))
        for part in conjoined(goal)
    )


def _without_roots(context: Context, goal: Boolean) -> bool:
    """Raise both sides to a power. That keeps their order if neither is negative."""
    if not isinstance(goal, (sp.Lt, sp.Le, sp.Gt, sp.Ge)) or special_terms(goal):
        return False
    exponents = (factor.as_base_exp()[1] for side in goal.args for factor in sp.Mul.make_args(side))
    degree = lcm(*(int(exponent.q) for exponent in exponents if exponent.is_Rational))
    defined_here = context.given(defined(goal))
    if not 1 < degree <= _MAX_ROOT or not defined_here.shows(And(*(relation(sp.Ge, s) for s in goal.args))):
        return False
    return _entailed(defined_here, relation(goal.func, *(side**degree for side in goal.args)), 2)


def _with_values(context: Context, goal: Boolean) -> Boolean:
    """The goal with the values put in, so that its two sides can be differentiated."""
    values = {
        f.lhs: f.rhs
        for f in context.facts
        if isinstance(f, sp.Eq) and is_special(f.lhs) and f.rhs not in INFINITIES
    }
    parts = [part for part in conjoined(goal) if not (isinstance(part, HasValue) and part in context.facts)]
    if not all(isinstance(part, sp.Rel) for part in parts):
        return goal
    context.used.update(
        i
        for i, f in enumerate(context.facts)
        if isinstance(f, HasValue) or (isinstance(f, sp.Eq) and f.lhs in values)
    )

    def replaced(node: Basic) -> Basic:
        if is_special(node) or not special_terms(node):
            return values.get(node, node)
        return rebuilt(node, [replaced(arg) for arg in node.args])

    return And(*map(replaced, parts))


def _relevant_terms(facts: Sequence[Boolean], goal: Boolean) -> list[Expr]:
    reach = subjects(goal)
    related = [fact for fact in facts if not reach or subjects(fact) & reach]
    return list(dict.fromkeys(term for formula in (goal, *related) for term in special_terms(formula)))


def _simplified(context: Context, facts: list[Boolean]) -> list[Boolean]:
    """An equation is of more use outright than under a premise that holds anyway."""
    plain = [f.args[1] if isinstance(f, Implies) and _entailed(context, f.args[0], 1) else f for f in facts]
    return [fact for fact in plain if fact is not S.true]


def _instantiated(context: Context, goal: Boolean) -> Context:
    for _ in range(2):
        ground = [goal, *(fact for fact in context.facts if not isinstance(fact, ForAll))]
        universal = [(i, fact) for i, fact in enumerate(context.facts) if isinstance(fact, ForAll)]
        new = [
            (i, f) for i, fact in universal for f in instances(fact, ground, goal) if f not in context.facts
        ]
        context.used.update(i for i, _ in new)
        context = context.given(*(f for _, f in new)) if new else context
    return context
