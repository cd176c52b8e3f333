"""Substitution that respects bound variables. SymPy's own captures them under sums and integrals."""

from collections.abc import Mapping
from functools import cache, lru_cache

import sympy as sp
from sympy import Abs, Basic, Derivative, Dummy, Expr, Rational, S, Subs, Symbol, Tuple
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.relational import Relational

from symrec.solvers.budget import GaveUp
from symrec.terms import Binder, fresh

_MAX_BITS = 200_000
_ASK_FOR_SIGNS = (sp.Pow, sp.log, sp.Max, sp.Min, Abs, sp.sign, sp.floor, sp.ceiling)


@lru_cache(maxsize=20_000)
def free_in(node: Basic) -> frozenset[Symbol]:
    if node.is_Symbol:
        return frozenset([node])
    if isinstance(node, sp.CRootOf):
        return frozenset()
    if scope := _scope(node):
        bound, inside, outside = scope
        return frozenset().union(*map(free_in, inside)).difference(bound).union(*map(free_in, outside))
    return frozenset().union(*map(free_in, node.args))


@lru_cache(maxsize=50_000)
def size_of(node: Basic) -> int:
    """The number of nodes, with a shared part counted each time that it occurs."""
    return 1 + sum(map(size_of, node.args))


def _scope(node: Basic) -> tuple[tuple[Symbol, ...], list[Basic], list[Basic]] | None:
    """The variables that a node binds, the parts in which it binds them, and its other parts."""
    if isinstance(node, Binder):
        parts = list(enumerate(node.args))[1:]
        return (
            node.variables,
            [a for i, a in parts if i in node.scope],
            [a for i, a in parts if i not in node.scope],
        )
    if isinstance(node, ExprWithLimits) and all(len(limit) == 3 for limit in node.limits):
        *inner, (variable, *ends) = node.limits
        return (variable,), [node.func(node.function, *inner) if inner else node.function], ends
    if isinstance(node, Subs):
        return tuple(node.variables), [node.expr], list(node.point)
    return None


def _rebound(node: Basic, bound: list[Symbol], inside: list[Basic], outside: list[Basic]) -> Basic:
    if isinstance(node, Binder):
        parts = [(inside if i in node.scope else outside).pop(0) for i in range(1, len(node.args))]
        return node.func(Tuple(*bound), *parts)
    if isinstance(node, Subs):
        return Subs(inside[0], bound, outside)
    return node.func(inside[0], (*bound, *outside))


def put(node: Basic, values: Mapping[Symbol, Expr]) -> Basic:
    """The node with all these values in place of its free variables at once."""
    free = free_in(node)
    changes = tuple(
        (variable, value) for variable, value in values.items() if variable in free and variable != value
    )
    if not changes:
        return node
    return values[node] if node.is_Symbol else _changed(node, changes)


# The conditions under which a formula is defined repeat their parts many times over.
@lru_cache(maxsize=5000)
def _changed(node: Basic, changes: tuple[tuple[Symbol, Expr], ...]) -> Basic:
    free, values = free_in(node), dict(changes)
    arriving = frozenset().union(*map(free_in, values.values()))
    if scope := _scope(node):
        bound, inside, outside = scope
        inner = {**values, **{v: fresh(v) if v in arriving else v for v in bound}}
        parts = [put(part, inner) for part in inside]
        return _rebound(node, [inner[v] for v in bound], parts, [put(part, values) for part in outside])
    if isinstance(node, Derivative) and (
        moved := [v for v in dict.fromkeys(node.variables) if v in values or v in arriving]
    ):
        # The derivative is taken first, and the values are put in afterwards.
        renames = all(value.is_Symbol for value in values.values()) and len(arriving - free) == len(values)
        if renames and all(bool(v.is_integer) == bool(values.get(v, v).is_integer) for v in moved):
            counts = ((values.get(v, v), n) for v, n in node.variable_count)
            return Derivative(put(node.expr, values), *counts)
        standing = {v: fresh(v) for v in moved}
        renamed = Derivative(
            put(node.expr, {**values, **standing}), *((standing.get(v, v), n) for v, n in node.variable_count)
        )
        return Subs(renamed, list(standing.values()), [values.get(v, v) for v in moved])
    if isinstance(node, ExprWithLimits):
        raise GaveUp("an integral without bounds")
    return rebuilt(node, [put(arg, values) for arg in node.args])


def rebuilt(node: Basic, args: list[Basic]) -> Basic:
    """The same operation on other arguments. A relation stays as it is, since SymPy would forget its domain."""
    if isinstance(node, Relational) and not all(arg.is_Rational for arg in args):
        return node.func(*args, evaluate=False)
    if _is_huge(node, args):
        raise GaveUp("a number is too large")
    if node.is_Pow and args[1].is_Rational and not args[1].is_Integer and _loses_zero(args[0]):
        return sp.Piecewise((Abs(args[0], evaluate=False) ** args[1], sp.Ge(args[0], 0, evaluate=False)))
    if isinstance(node, _ASK_FOR_SIGNS) and any(map(_is_estimated, args)):
        return node.func(*args, evaluate=False)
    try:
        result = node.func(*args)
    except (TypeError, ValueError, ZeroDivisionError):
        # SymPy refuses to compare a value that is not real, as in a branch or a maximum at a pole.
        raise GaveUp("a term is undefined") from None
    # SymPy may write an absolute value with the angle of a number, which 0 does not have.
    has_angle = isinstance(node, (Abs, sp.re, sp.im)) and result.has(sp.arg, sp.atan2)
    return node.func(*args, evaluate=False) if has_angle else result


def _loses_zero(base: Expr) -> bool:
    """SymPy turns ``sqrt(x**2 * y)`` into ``Abs(x) * sqrt(y)``, which has no value at ``x = 0``, ``y = -1``."""
    may_vanish = base.is_Mul and any(factor.is_nonnegative and not factor.is_positive for factor in base.args)
    return may_vanish and not base.is_nonnegative


@lru_cache(maxsize=20_000)
def _is_estimated(node: Basic) -> bool:
    """SymPy takes the sign of a sum or integral with no variable from floating point, which can miss a peak."""
    return (isinstance(node, ExprWithLimits) and not free_in(node)) or any(map(_is_estimated, node.args))


def _is_huge(node: Basic, args: list[Basic]) -> bool:
    """SymPy would work a power or a factorial out, and try to factor what is under a root."""
    if isinstance(node, (sp.factorial, sp.gamma, sp.binomial)):
        return all(arg.is_Rational for arg in args) and bool(min(map(abs, args)) > _MAX_BITS // 16)
    if not (node.is_Pow and args[1].is_Rational and args[0].is_number) or args[0] in (0, 1, -1):
        return False
    bits = max((abs(x.p) + x.q).bit_length() for x in (*args[0].atoms(Rational), S.One))
    # It also clears a root from a denominator, by raising that to nearly the root's degree.
    if args[1].q > 1 and args[1].q * bits > _MAX_BITS // 10:
        return True
    return bool(abs(args[1].p) * bits > (_MAX_BITS if args[1].is_Integer else _MAX_BITS // 100))


@cache
def _standard(depth: int, position: int, is_integer: bool) -> Symbol:
    name = f"b{depth}_{position}"
    return Dummy(name, integer=True) if is_integer else Dummy(name, real=True)


@lru_cache(maxsize=5000)
def _height(node: Basic) -> int:
    return max(map(_height, node.args), default=0) + (
        len(node.limits) if isinstance(node, ExprWithLimits) else bool(_scope(node))
    )


@lru_cache(maxsize=5000)
def with_standard_names(node: Basic) -> Basic:
    """Two nodes that differ only in the names of bound variables give the same result."""
    if not _height(node):
        return node
    scope = _scope(node)
    if scope is None:
        return (
            node
            if isinstance(node, ExprWithLimits)
            else rebuilt(node, list(map(with_standard_names, node.args)))
        )
    bound, inside, outside = scope
    # The index of a sum runs over integers, whatever its symbol says.
    summed = isinstance(node, ExprWithLimits) and node.func.__name__ != "Integral"
    names = {v: _standard(_height(node), i, summed or bool(v.is_integer)) for i, v in enumerate(bound)}
    parts = [with_standard_names(put(part, names)) for part in inside]
    return _rebound(node, list(names.values()), parts, [with_standard_names(part) for part in outside])
