"""A statement with a new variable in place of each nonlinear term.

Whatever follows for all values of those variables follows for the terms. Many steps need no more than that,
and a solver then never looks inside a large formula.
"""

from functools import cache, lru_cache

from sympy import Abs, Basic, Dummy, Expr, Max, Min, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanFunction

from symrec.solvers.connectives import connected


@cache
def _variable(term: Expr) -> Symbol:
    return Dummy("t", real=True)


@lru_cache(maxsize=1 << 14)
def linearised(node: Basic) -> Basic:
    if node.is_Atom:
        return node
    if isinstance(node, (Relational, Abs, Max, Min)):
        return node.func(*map(linearised, node.args), evaluate=False)
    if isinstance(node, BooleanFunction):
        return connected(node, map(linearised, node.args))
    if node.is_Add:
        return node.func(*map(linearised, node.args))
    if not isinstance(node, Expr):
        return node
    coefficient, rest = node.as_coeff_Mul()
    return _variable(node) if coefficient == 1 else coefficient * linearised(rest)
