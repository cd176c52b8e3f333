"""Concrete formulas to stand in for unknown functions, where a finite table of values will not do."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations_with_replacement

import sympy as sp
from sympy import Add, Basic, Dummy, Expr, Lambda, Mul
from sympy.core.function import AppliedUndef

from symrec.solvers.balls import index_range
from symrec.solvers.binding import free_in, put, rebuilt
from symrec.solvers.budget import Budget
from symrec.solvers.derivatives import as_jet
from symrec.solvers.domain import is_costly
from symrec.solvers.guessing import guess
from symrec.terms import Exists, ForAll, fresh, real

Formulas = Mapping[tuple[sp.FunctionClass, int], Lambda]
"""For each function and number of arguments, what it is."""


def with_formulas(node: Basic, formulas: Formulas) -> Basic:
    """The node with formulas in place of unknown functions. Bound variables must not be free in the formulas."""
    if not formulas or not node.has(AppliedUndef):
        return node
    jet = as_jet(node) if isinstance(node, (sp.Derivative, sp.Subs)) else None
    if jet and (formula := formulas.get((jet[0], len(jet[2])))):
        # f'(a) is the slope at a, even if a is also a parameter of the formula.
        xs = [fresh(real(x.name)) for x in formula.variables]
        body = put(formula.expr, dict(zip(formula.variables, xs, strict=True)))
        slope = sp.Derivative(body, *((x, order) for x, order in zip(xs, jet[1], strict=True) if order))
        places = [with_formulas(arg, formulas) for arg in jet[2]]
        return put(slope if any(jet[1]) else body, dict(zip(xs, places, strict=True)))
    args = [with_formulas(arg, formulas) for arg in node.args]
    if isinstance(node, AppliedUndef) and (formula := formulas.get((node.func, len(args)))):
        return put(formula.expr, dict(zip(formula.variables, args, strict=True)))
    return rebuilt(node, args)


def needing_formulas(node: Basic) -> set[tuple[sp.FunctionClass, int]]:
    endless = isinstance(node, Exists) or (isinstance(node, ForAll) and not index_range(node))
    if endless or is_costly(node) or isinstance(node, sp.Derivative):
        return {(use.func, len(use.args)) for use in node.atoms(AppliedUndef)}
    return set().union(*map(needing_formulas, node.args))


def specimens(formulas: Sequence[Basic], budget: Budget) -> Iterator[Formulas]:
    """Families of functions to try, with new variables for their coefficients."""
    needed = sorted(set().union(*map(needing_formulas, formulas)), key=str)
    if not needed:
        yield {}
        return
    solved = {
        key: formula for statement in formulas for key, formula in _solved_recurrence(statement, budget)
    }
    for family in (_polynomial(2), _polynomial(0), _polynomial(1), _geometric, _polynomial(3)):
        choice = {}
        for function, arity in needed:
            xs = (
                [real(name) for name in ("x", "y", "z")[:arity]]
                if arity <= 3
                else [real(f"x_{i}") for i in range(arity)]
            )
            body = _polynomial(0)(xs, True) if function.is_integer is True else family(xs, False)
            choice[function, arity] = Lambda(tuple(xs), body)
        yield {**choice, **solved}


def _solved_recurrence(
    statement: Basic, budget: Budget
) -> Iterator[tuple[tuple[sp.FunctionClass, int], Lambda]]:
    if (
        isinstance(statement, ForAll)
        and len(statement.variables) == 1
        and (t := statement.variables[0]).is_integer
    ):
        equation = statement.body.args[1] if isinstance(statement.body, sp.Implies) else statement.body
        uses = equation.atoms(AppliedUndef)
        alone = len({(u.func, len(u.args)) for u in uses}) == 1 and not any(u.is_integer for u in uses)
        if isinstance(equation, sp.Eq) and len(uses) > 1 and alone:
            function = uses.pop().func
            if (
                body := guess(lambda: sp.rsolve(equation.lhs - equation.rhs, function(t)), budget, 0.3)
            ) is not None:
                constants = sorted(free_in(body) - free_in(equation), key=str)
                yield (
                    (function, 1),
                    Lambda(t, put(body, {c: _coefficient(i, False) for i, c in enumerate(constants)})),
                )


def spot_checks(hypotheses: Sequence[Basic]) -> list[Basic]:
    """Instances of the universal hypotheses, which steer a sampler towards coefficients that fit."""
    universal = [h for h in hypotheses if isinstance(h, ForAll) and not index_range(h)]
    return [
        put(h.body, dict.fromkeys(h.variables, sp.Integer(x)))
        for h in universal
        for x in (1, 2, 3, 0, 40, -3, -40)
    ]


def _coefficient(position: int, is_integer: bool) -> Expr:
    return Dummy(f"c{position}", integer=True) if is_integer else Dummy(f"c{position}", real=True)


def _polynomial(degree: int) -> Callable[[list[Expr], bool], Expr]:
    def family(xs: list[Expr], is_integer: bool) -> Expr:
        monomials = [Mul(*m) for d in range(degree + 1) for m in combinations_with_replacement(xs, d)]
        return Add(*(_coefficient(i, is_integer) * monomial for i, monomial in enumerate(monomials)))

    return family


def _geometric(xs: list[Expr], is_integer: bool) -> Expr:
    return _coefficient(0, is_integer) + _coefficient(1, is_integer) * 2 ** -Add(*xs)
