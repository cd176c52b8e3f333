"""Concrete versions of a statement, at which points can be sampled: its functions chosen, and its sums short."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy import Basic, Dummy, Expr, Lambda, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.solvers.binding import free_in, put, rebuilt
from symrec.solvers.budget import Budget
from symrec.solvers.domain import is_costly, is_finite_range, outermost, relation
from symrec.solvers.sampling import ordered, unknowns_in
from symrec.solvers.specimens import Formulas, needing_formulas, specimens, spot_checks, with_formulas
from symrec.terms import ForAll, real

_LENGTHS = (2, 3, 1)
_MAX_WRITTEN_OUT = 12


@dataclass(frozen=True)
class Trial:
    formulas: Formulas
    hypotheses: list[Boolean]
    goal: Boolean
    guides: list[Boolean]
    """What a sampler should aim at in place of the hypotheses. A point that meets them must still be checked."""
    target: Boolean
    """The same for the goal."""


def trials(hypotheses: Sequence[Boolean], goal: Boolean, budget: Budget) -> Iterator[Trial]:
    statement = [*hypotheses, goal]
    for length in _LENGTHS if (counts := _counts(hypotheses, goal)) else ():
        sizes = dict.fromkeys(counts, sp.Integer(length))
        short = [_written_out(put(formula, sizes)) for formula in statement]
        formulas = _tables(statement, short)
        *concrete, concrete_goal = (with_formulas(formula, formulas) for formula in statement)
        *guides, target = (with_formulas(formula, formulas) for formula in short)
        guides += [*spot_checks(guides), *(relation(sp.Eq, n, size) for n, size in sizes.items())]
        yield Trial(
            formulas, concrete, concrete_goal, [g for g in guides if not isinstance(g, ForAll)], target
        )
    for formulas in specimens(statement, budget):
        *concrete, concrete_goal = (with_formulas(formula, formulas) for formula in statement)
        yield Trial(formulas, concrete, concrete_goal, [*concrete, *spot_checks(concrete)], concrete_goal)


def _counts(hypotheses: Sequence[Boolean], goal: Boolean) -> list[Symbol]:
    """The lengths of the sums over families, if the hypotheses constrain those families."""
    nodes = [node for formula in (*hypotheses, goal) for node in sp.preorder_traversal(formula)]
    if any(is_costly(node) or isinstance(node, sp.Derivative) for node in nodes):
        return []
    if not any(h.has(AppliedUndef) and h.has(ForAll, sp.Sum, sp.Product) for h in hypotheses):
        return []
    ends = [
        end
        for node in nodes
        if is_finite_range(node) and node.has(AppliedUndef)
        for end in node.limits[-1][1:]
    ]
    free = frozenset().union(*map(free_in, (*hypotheses, goal)))
    return ordered(frozenset().union(*map(free_in, ends)) & free)


def _written_out(node: Basic) -> Basic:
    if isinstance(node, ForAll) or not node.has(sp.Sum, sp.Product):
        return node
    if not is_finite_range(node):
        return rebuilt(node, list(map(_written_out, node.args)))
    body, index, low, high = outermost(node)
    if not (low.is_Integer and high.is_Integer and high - low < _MAX_WRITTEN_OUT):
        return node
    terms = (_written_out(put(body, {index: sp.Integer(k)})) for k in range(low, high + 1))
    return sp.Add(*terms) if isinstance(node, sp.Sum) else sp.Mul(*terms)


def _tables(statement: Sequence[Boolean], short: Sequence[Boolean]) -> Formulas:
    """For each family that is constrained everywhere, a value at each index in use, and the first one elsewhere."""
    uses = ordered(frozenset().union(*map(unknowns_in, short)))
    formulas = {}
    for function, arity in sorted(set().union(*map(needing_formulas, statement)), key=str):
        xs = tuple(real(f"x_{i}") for i in range(arity))
        places = [u.args for u in uses if u.func == function and all(a.is_Integer for a in u.args)]
        values = [_unknown(function) for _ in places or [None]]
        guards = [
            sp.And(*(relation(sp.Eq, x, a) for x, a in zip(xs, place, strict=False))) for place in places
        ]
        formulas[function, arity] = Table(
            xs, sp.Piecewise(*zip(values, guards, strict=False), (values[0], True)), places
        )
    return formulas


def _unknown(function: sp.FunctionClass) -> Expr:
    return Dummy("c", integer=True) if function.is_integer is True else Dummy("c", real=True)


class Table(Lambda):
    """A family that matters only at some places."""

    def __new__(
        cls, variables: tuple[Symbol, ...], body: Expr, places: Sequence[tuple[Expr, ...]]
    ) -> "Table":
        self = Expr.__new__(cls, sp.Tuple(*variables), body)
        self.places = places
        return self
