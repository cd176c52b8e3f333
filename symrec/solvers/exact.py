"""Consequence with the full reach of the prover.

Nothing is rewritten in the goal. What is found out about its limits, sums and integrals is added to the hypotheses.
"""

from collections.abc import Sequence

import sympy as sp
from sympy import And, Basic, Expr, Implies, S
from sympy.logic.boolalg import Boolean

from symrec.solvers import entailment
from symrec.solvers.balls import NoValue
from symrec.solvers.binding import put, rebuilt, with_standard_names
from symrec.solvers.budget import Budget
from symrec.solvers.context import Context
from symrec.solvers.domain import INFINITIES, HasValue, defined, is_costly, relation
from symrec.solvers.entailment import EFFORTS, Argument, argument, subjects
from symrec.solvers.evaluation import facts_about, is_special, resolved, special_terms, value_of
from symrec.solvers.families import family_facts, integral_test, sign_facts
from symrec.solvers.instances import instances
from symrec.solvers.monotonicity import by_monotonicity
from symrec.solvers.quadrature import enclosure
from symrec.terms import ForAll, fresh

_MAX_DEPTH = 4
_ROUNDS = 4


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
    """The proved value of a limit, series, integral or extremum with no free variables."""
    context = Context([], budget, _follows)
    bounds = enclosure(term, context)
    with budget.share(0.2 if bounds else 1):
        value = value_of(term, context) if context.shows(defined(term)) else None
        if value is not None and not (
            isinstance(value, Expr) and any(map(is_costly, sp.preorder_traversal(value)))
        ):
            return value
    return bounds


def _entailed(context: Context, goal: Boolean, passes: int) -> bool:
    used = entailment.support(context.facts, goal, context.budget, passes)
    context.used.update(used or ())
    return used is not None


def _follows(context: Context, goal: Boolean, passes: int) -> bool:
    if isinstance(goal, Implies) and goal.has(ForAll):
        return _follows(context.given(goal.args[0]), goal.args[1], passes)
    if isinstance(goal, And) and goal.has(ForAll):
        return all(_follows(context, part, passes) for part in goal.args)
    if isinstance(goal, ForAll):
        known = any(isinstance(fact, ForAll) for fact in context.facts) and _entailed(context, goal, 1)
        return known or _follows(context, put(goal.body, {v: fresh(v) for v in goal.variables}), passes)
    while isinstance(goal, Implies):
        context, goal = context.given(goal.args[0]), goal.args[1]
    # A side condition is about its own terms. Going back to the hypotheses' could go round in circles.
    terms = list(special_terms(goal)) if context.depth else _relevant_terms(context.facts, goal)
    if context.depth > _MAX_DEPTH or not (terms or any(isinstance(fact, ForAll) for fact in context.facts)):
        return _elementary(context, goal, passes)
    if _entailed(context := _instantiated(context, goal), goal, 1):
        return True
    for term in terms:
        if bounds := enclosure(term, context):
            context = context.given(
                HasValue(term), relation(sp.Gt, term, bounds.ends[0]), relation(sp.Lt, term, bounds.ends[1])
            )
            if _entailed(context, goal, 1):
                return True
    seen: list[Expr] = []
    for _ in range(_ROUNDS):
        facts = []
        for term in terms:
            with context.budget.share(0.7):
                facts += _simplified(context, list(facts_about(term, context)))
            seen.append(term)
        context = context.given(*facts)
        found = {with_standard_names(t): t for fact in facts for t in special_terms(fact)}
        terms = [found[key] for key in found if key not in map(with_standard_names, seen)]
    if not seen:
        return _elementary(context, goal, passes)
    for more in (None, family_facts, sign_facts, integral_test):
        facts = _simplified(context, list(more(seen, context))) if more else []
        context = _instantiated(context.given(*facts), goal)
        if (facts or not more) and _entailed(context, goal, 1):
            return True
    return _elementary(context, _with_values(context, goal), passes)


def _elementary(context: Context, goal: Boolean, passes: int) -> bool:
    if _entailed(context, goal, 1):
        return True
    if passes == 1:
        return False
    with context.budget.share(0.3):
        if _entailed(context, goal, 2):
            return True
    if context.depth == 0 and not special_terms(goal):
        with context.budget.share(0.7):
            if all(
                _entailed(context, part, 1) or by_monotonicity(part, context.given(defined(part)))
                for part in And.make_args(goal)
            ):
                return True
    return passes > 2 and _entailed(context, goal, passes)


def _with_values(context: Context, goal: Boolean) -> Boolean:
    """The goal with the values put in, so that its two sides can be differentiated."""
    values = {
        f.lhs: f.rhs
        for f in context.facts
        if isinstance(f, sp.Eq) and is_special(f.lhs) and f.rhs not in INFINITIES
    }
    parts = [
        part for part in And.make_args(goal) if not (isinstance(part, HasValue) and part in context.facts)
    ]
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
