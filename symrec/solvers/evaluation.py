"""The values of derivatives, sums, products, integrals, limits and extrema."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

import sympy as sp
from sympy import And, Basic, Expr, Not, S
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.solvers.balls import NoValue
from symrec.solvers.binding import free_in, put, rebuilt
from symrec.solvers.budget import GaveUp
from symrec.solvers.context import Context, Undetermined
from symrec.solvers.derivatives import as_jet, without_derivatives, worked_out
from symrec.solvers.domain import (
    INFINITIES,
    HasValue,
    defined,
    is_costly,
    is_hard_derivative,
    may_diverge,
    smooth,
)
from symrec.solvers.extrema import extremum_value
from symrec.solvers.integrals import integral_value
from symrec.solvers.limits import limit_of
from symrec.solvers.sums import range_value
from symrec.terms import Exists, ForAll, Lim, fresh

_MAX_CASE_DEPTH = 4


def is_special(node: Basic) -> bool:
    return may_diverge(node) or (isinstance(node, (sp.Derivative, sp.Subs)) and not as_jet(node))


@lru_cache(maxsize=20_000)
def special_terms(node: Basic) -> tuple[Expr, ...]:
    """The outermost ones, outside any quantifier."""
    if is_special(node):
        return (node,)
    if isinstance(node, (ForAll, Exists, sp.Derivative, sp.Subs)):
        return ()
    return tuple(dict.fromkeys(term for arg in node.args for term in special_terms(arg)))


def value_of(term: Expr, context: Context) -> Expr | NoValue:
    """The value of a special term that is defined in this context. It may be infinite.

    Where the value still has series or integrals in it, it is right if those that are new exist.
    """
    if isinstance(term, (sp.Derivative, sp.Subs)):
        return _derivative(term, context) if is_hard_derivative(term) else worked_out(term)
    if isinstance(term, (sp.Sum, sp.Product)):
        return range_value(term, context, resolved)
    if isinstance(term, sp.Integral):
        if any(len(limit) != 3 for limit in term.limits):
            raise GaveUp("an integral has no bounds")
        return integral_value(term, context, resolved)
    if isinstance(term, Lim):
        return limit_of(term, context, resolved)
    return extremum_value(term, context, resolved)


def pending(term: Expr, value: Expr) -> list[Expr]:
    """The series and integrals whose existence a value still depends on."""
    return (
        [t for t in special_terms(value) if is_costly(t)] if isinstance(term, (sp.Sum, sp.Integral)) else []
    )


def resolved(term: Expr, context: Context) -> Expr:
    """A term that is defined in this context, with what can be worked out in it worked out."""
    if not special_terms(term):
        return _with_closed_forms(term, context)
    if isinstance(term, sp.Piecewise):
        pieces = []
        for piece, guard in term.args:
            pieces.append((resolved(piece, context.given(guard)), guard))
            context = context.given(Not(guard))
        return sp.Piecewise(*pieces)
    if not is_special(term):
        return rebuilt(term, [resolved(arg, context) for arg in term.args])
    with suppress(GaveUp):
        if (value := context.budget.attempt(_finished_value, term, context)) is not None:
            return value
    context.budget.check()
    return term


def _finished_value(term: Expr, context: Context) -> Expr | None:
    value = value_of(term, context)
    return value if isinstance(value, Expr) and value not in INFINITIES and not pending(term, value) else None


def _with_closed_forms(term: Expr, context: Context) -> Expr:
    """Use each fact that gives all terms of a sequence by a formula."""
    for fact in context.facts:
        if isinstance(fact, ForAll) and not term.has(sp.Derivative, sp.Subs):
            equation = fact.body.args[1] if isinstance(fact.body, sp.Implies) else fact.body
            head = equation.lhs if isinstance(equation, sp.Eq) else None
            if isinstance(head, AppliedUndef) and head.args == fact.variables:
                formula = equation.rhs
                is_closed = not any(
                    use.func == head.func and free_in(use) for use in formula.atoms(AppliedUndef)
                )
                for use in sorted(term.atoms(head.func), key=sp.default_sort_key) if is_closed else ():
                    value = put(formula, dict(zip(head.args, use.args, strict=False)))
                    if free_in(use) and context.shows(_equal(use, value)):
                        term = term.xreplace({use: value})
    return term


def _derivative(term: Expr, context: Context) -> Expr:
    """Evaluate the body all around the point. Of the facts on a variable, only strict inequalities hold there too."""
    if isinstance(term, sp.Subs):
        names = {v: fresh(v) for v in term.variables}
        place = dict(zip(names.values(), term.point, strict=True))
        moved = [put(f, {p: v for v, p in place.items() if p.is_Symbol}) for f in context.facts]
        context.used.update(range(len(context.facts)))
        there = context.given(*(sp.Eq(v, p, evaluate=False) for v, p in place.items()), *moved)
        there = there.given(
            *(v > p - S.One / 1000 for v, p in place.items() if p.is_number),
            *(v < p + S.One / 1000 for v, p in place.items() if p.is_number),
        )
        return put(_derivative(put(term.expr, names), there), place)
    if not isinstance(term, sp.Derivative) or not all(
        v.is_Symbol and n.is_Integer for v, n in term.variable_count
    ):
        raise GaveUp("this derivative is not supported")
    moving = frozenset(term.variables)

    def is_open(fact: Boolean) -> bool:
        return isinstance(fact, (sp.Lt, sp.Gt, sp.Ne)) and all(
            smooth(side, moving) is S.true for side in fact.args
        )

    around = context.replaced([f if not free_in(f) & moving or is_open(f) else S.true for f in context.facts])
    order = sum(count for _, count in term.variable_count)
    regular = smooth(term.expr, moving, order)
    if not regular.has(HasValue) and context.shows(regular):
        context.budget.theorems.append("Leibniz's rule")
        return resolved(worked_out(term), context)
    if around.shows(defined(term.expr)):
        plain = sp.Derivative(resolved(term.expr, around), *term.variable_count)
        if not any(map(is_costly, sp.preorder_traversal(plain))) and context.shows(defined(plain)):
            return without_derivatives(plain)
    raise GaveUp("this derivative is not supported")


def outcomes(term: Expr, context: Context, depth: int = 0) -> Iterator[tuple[list[Boolean], Expr | NoValue]]:
    """The value in each case that could be worked out, with the conditions of that case."""
    try:
        yield [], context.budget.attempt(value_of, term, context)
    except Undetermined as split:
        if depth < _MAX_CASE_DEPTH and free_in(split.condition) <= free_in(term).union(
            *map(free_in, context.facts)
        ):
            for case in (split.condition, Not(split.condition)):
                for conditions, value in outcomes(term, context.given(case), depth + 1):
                    yield [case, *conditions], value
    except GaveUp:
        context.budget.check()


def facts_about(term: Expr, context: Context) -> Iterator[Boolean]:
    """True statements that give the value of a special term."""
    hard = is_hard_derivative(term)
    guard = S.true if hard else defined(term)
    for conditions, value in outcomes(term, context.given(guard)):
        if isinstance(value, NoValue):
            ends = () if value.may_be_infinite else INFINITIES
            fact = And(Not(HasValue(term)), *(Not(_equal(term, end)) for end in ends))
        elif value in INFINITIES:
            fact = And(Not(HasValue(term)), _equal(term, value))
        else:
            exists = [HasValue(t) for t in pending(term, value)]
            conditions = [*conditions, *exists, defined(value)]
            fact = _equal(term, value)
            if hard or is_costly(term):
                fact = And(HasValue(term), fact)
        yield sp.Implies(And(guard, *conditions), fact)


def _equal(term: Expr, value: Expr) -> Boolean:
    return sp.Eq(term, value, evaluate=False)
