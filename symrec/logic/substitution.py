"""Simultaneous substitution for variables and unknown functions, without capture.

SymPy's ``subs`` is sequential, rewrites more than it is asked to, and captures under a sum.
"""

from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

from sympy import Basic, Derivative, Dummy, Lambda, Symbol, Tuple
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrec.logic.statements import ForSome, free_functions
from symrec.terms import Binder, fresh, strictly

Assignment = Mapping[Any, Any]
"""Terms for variables, and ``Lambda``s for unknown functions."""


class SubstitutionError(ValueError):
    """The substitution would change what the formula means."""


def substitute(term: Basic, assignment: Assignment) -> Basic:
    variables = {old: strictly(new) for old, new in assignment.items() if isinstance(old, Symbol)}
    functions = {old.name: new for old, new in assignment.items() if not isinstance(old, Symbol)}
    return _replace(strictly(term), _moved(variables), functions)


def _moved(variables: dict[Symbol, Basic]) -> dict[Symbol, Basic]:
    for old, new in variables.items():
        if old.is_integer and not new.is_integer:
            raise SubstitutionError(f"{old} is an integer, and {new} need not be one")
    return {old: new for old, new in variables.items() if old != new}


@lru_cache(maxsize=1 << 14)
def _mentions(term: Basic) -> frozenset[Any]:
    """Every variable, bound or free, and the name of every unknown function."""
    if term.is_Symbol:
        return frozenset([term])
    own = [term.name] if isinstance(term, AppliedUndef) else []
    return frozenset(own).union(*map(_mentions, term.args))


def _replace(term: Basic, variables: dict[Symbol, Basic], functions: dict[str, Lambda]) -> Basic:
    mentioned = _mentions(term)
    if mentioned.isdisjoint(variables) and mentioned.isdisjoint(functions):
        return term
    if term.is_Symbol:
        return variables[term]
    if isinstance(term, Binder):
        renamed, inner, visible = _enter(term, term.variables, variables, functions)
        args = [
            _replace(arg, inner, visible) if position in term.scope else _replace(arg, variables, functions)
            for position, arg in enumerate(term.args[1:], start=1)
        ]
        return term.func(Tuple(*renamed), *args)
    if isinstance(term, ExprWithLimits) and len(term.limits[-1]) == 3:
        index, *bounds = term.limits[-1]
        body = term.func(term.function, *term.limits[:-1]) if term.limits[:-1] else term.function
        (index,), inner, visible = _enter(body, (index,), variables, functions)
        bounds = [_replace(bound, variables, functions) for bound in bounds]
        return term.func(_replace(body, inner, visible), (index, *bounds))
    if isinstance(term, ForSome):
        functions = {name: body for name, body in functions.items() if name not in term.names}
    if _incoming(term, variables, functions) & _untouchable(term):
        raise SubstitutionError(f"cannot substitute inside {term}")
    args = [_replace(arg, variables, functions) for arg in term.args]
    if isinstance(term, AppliedUndef) and term.name in functions:
        return _call(functions[term.name], args, term)
    if isinstance(term, Relational) and _mentions(args[0]) != _mentions(args[1]):
        # SymPy is slow to find that it cannot decide such a relation.
        return term.func(*args, evaluate=False)
    return term.func(*args)


def _call(function: Lambda, args: list[Basic], use: AppliedUndef) -> Basic:
    if len(args) != len(function.variables) or (use.func.is_integer is True and not function.expr.is_integer):
        raise SubstitutionError(f"{function} cannot stand for {use}")
    return _replace(function.expr, _moved(dict(zip(function.variables, args, strict=True))), {})


def _untouchable(term: Basic) -> set[Any]:
    """What a node binds in a way that this module does not rename."""
    if isinstance(term, ForSome):
        return set(term.names)
    if isinstance(term, Derivative):
        # An unknown function is taken to have a derivative. What would replace it need not have one.
        return {*term.variables, *free_functions(term)}
    if isinstance(term, ExprWithLimits):
        return set(term.variables)
    return set(getattr(term, "bound_symbols", ()))


def _incoming(term: Basic, variables: dict[Symbol, Basic], functions: dict[str, Lambda]) -> set[Any]:
    """The variables and functions that the substitution removes from a binding node, or brings into it."""
    if not _untouchable(term):
        return set()
    mentioned = _mentions(term)
    changes = {old: new for old, new in {**variables, **functions}.items() if old in mentioned}
    return set(changes).union(*(new.free_symbols | free_functions(new) for new in changes.values()))


def _enter(
    term: Basic, bound: tuple[Symbol, ...], variables: dict[Symbol, Basic], functions: dict[str, Lambda]
) -> tuple[list[Symbol], dict[Symbol, Basic], dict[str, Lambda]]:
    """The substitution as seen under a binder, with each bound variable renamed if it would capture."""
    mentioned = _mentions(term)
    inner = {old: new for old, new in variables.items() if old in mentioned and old not in bound}
    visible = {name: body for name, body in functions.items() if name in mentioned}
    arriving = set().union(*(new.free_symbols for new in (*inner.values(), *visible.values())))
    renamed = {v: fresh(v) for v in bound if v in arriving}
    return [renamed.get(v, v) for v in bound], inner | renamed, visible


@cache
def _standard(depth: int, position: int, whole: bool) -> Symbol:
    return Dummy("b", integer=True) if whole else Dummy("b", real=True)


@lru_cache(maxsize=1 << 12)
def canonical(term: Basic, depth: int = 0) -> Basic:
    """The term with standard names for its bound variables, so that equal meanings compare equal."""
    if isinstance(term, Binder):
        names = {v: _standard(depth, i, bool(v.is_integer)) for i, v in enumerate(term.variables)}
        args = [
            canonical(_replace(arg, names, {}) if position in term.scope else arg, depth + 1)
            for position, arg in enumerate(term.args[1:], start=1)
        ]
        return term.func(Tuple(*names.values()), *args)
    return term.func(*(canonical(arg, depth) for arg in term.args)) if term.has(Binder) else term
