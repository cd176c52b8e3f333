"""Simultaneous substitution for variables and unknown functions, without capture.

SymPy's ``subs`` is sequential, rewrites more than it is asked to, and captures under a sum.

Where a term has a value, its instance has the same value. It may have one in more places, as SymPy simplifies it.
"""

from collections import Counter
from collections.abc import Hashable, Mapping
from functools import lru_cache
from typing import Any

from sympy import Abs, And, Basic, CRootOf, Derivative, Equivalent, Expr, Lambda, Pow, Symbol, Tuple, atan2
from sympy import arg as angle
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef
from sympy.core.operations import AssocOp
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanFunction

from symrec.logic.statements import ForSome, flaw, free_functions
from symrec.solvers import domain
from symrec.solvers.connectives import connected
from symrec.terms import Binder, Extremum, Lim, conjoined, fresh, strictly

Assignment = Mapping[Any, Any]
"""Terms for variables, and ``Lambda``s for unknown functions."""


class SubstitutionError(ValueError):
    """The substitution would change what the formula means."""


def substitute(term: Basic, assignment: Assignment) -> Basic:
    term, assignment = strictly(term), {old: strictly(new) for old, new in assignment.items()}
    for old, new in assignment.items():
        if isinstance(new, Lambda) == isinstance(old, Symbol) or not isinstance(new, Expr):
            raise SubstitutionError(
                f"{new} cannot stand for {old}: a variable takes a term, a function a Lambda"
            )
        if complaint := flaw(new):
            raise SubstitutionError(complaint)
    variables = {old: new for old, new in assignment.items() if isinstance(old, Symbol)}
    functions = {old.name: new for old, new in assignment.items() if not isinstance(old, Symbol)}
    for use in term.atoms(AppliedUndef) if functions else ():
        if use.name in functions and use.func not in assignment:
            raise SubstitutionError(f"two functions of different sorts are called {use.name}")
    return _replace(term, _moved(variables), functions)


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
    return frozenset(own).union(*map(_mentions, () if isinstance(term, CRootOf) else term.args))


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
        if isinstance(term, (Lim, Extremum)):
            # These leave out the places where they are undefined, so those places must stay out.
            before = {
                _replace(c, inner, visible) for c in _domain(term.body, term.within) if c.has(*term.variables)
            }
            args[-1] = And(args[-1], *before.difference(_domain(args[0], args[-1])))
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
    return _rebuilt(term, *args)


@lru_cache(maxsize=1 << 14)
def _rebuilt(term: Basic, *args: Basic) -> Basic:
    """The same operation on other arguments, with SymPy kept from the simplifications that are not safe."""
    if domain.has_infinite_side(term) and _may_diverge(*args) and not _may_diverge(term):
        raise SubstitutionError(f"{term} is about a real number, not about what may diverge")
    decides_signs = isinstance(term, (Relational, Pow)) or (isinstance(term, Expr) and term.is_Function)
    if decides_signs and any(map(_is_estimated, args)):
        return term.func(*args, evaluate=False)
    if isinstance(term, Relational) and _mentions(args[0]) != _mentions(args[1]):
        # SymPy is slow to find that it cannot decide such a relation.
        return term.func(*args, evaluate=False)
    if term.is_Pow and args[1].is_Rational and not args[1].is_Integer and _loses_zero(args[0]):
        return _without_angle(Abs, args[0]) ** args[1]
    if isinstance(term, (Abs, *domain.COMPLEX_PARTS)):
        return _without_angle(term.func, *args)
    return connected(term, args) if isinstance(term, BooleanFunction) else term.func(*args)


def _domain(*parts: Basic) -> list[Basic]:
    return [condition for part in parts for condition in conjoined(domain.defined(part))]


def _may_diverge(*terms: Basic) -> bool:
    return any(domain.is_costly(part) for term in terms for part in term.atoms(ExprWithLimits, Lim, Extremum))


@lru_cache(maxsize=1 << 14)
def _is_estimated(term: Basic) -> bool:
    """SymPy takes the sign of a sum or integral with no variable from floating point, which can miss a peak."""
    return (isinstance(term, ExprWithLimits) and not term.free_symbols) or any(map(_is_estimated, term.args))


def _without_angle(part: Any, term: Expr) -> Expr:
    """SymPy may answer with the angle of a number, which 0 does not have."""
    result = part(term)
    return part(term, evaluate=False) if result.has(angle, atan2) else result


def _loses_zero(base: Expr) -> bool:
    """SymPy turns ``sqrt(x**2 * y)`` into ``Abs(x) * sqrt(y)``, which has no value at ``x = 0``, ``y = -1``."""
    return (
        base.is_Mul
        and any(f.is_nonnegative and not f.is_positive for f in base.args)
        and not base.is_nonnegative
    )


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


@lru_cache(maxsize=1 << 14)
def canonical(term: Basic, bound: tuple[Symbol, ...] = ()) -> Hashable:
    """A key that two terms share only if they differ in nothing but the names of bound variables.

    It is not a term, since SymPy would cancel in one the parts that had come to look alike.
    """
    if not term.args or isinstance(term, CRootOf):
        return ("bound", bound[::-1].index(term)) if term in bound else ("free", term)
    if isinstance(term, Binder):
        inside = (*bound, *term.variables)
        parts = [canonical(arg, inside if i in term.scope else bound) for i, arg in enumerate(term.args) if i]
        return term.func, tuple(bool(v.is_integer) for v in term.variables), *parts
    if isinstance(term, ExprWithLimits) and len(term.limits) == 1 and len(term.limits[0]) == 3:
        index, *ends = term.limits[0]
        return term.func, canonical(term.function, (*bound, index)), *(canonical(end, bound) for end in ends)
    parts = [canonical(arg, bound) for arg in term.args]
    if isinstance(term, Abs) and term.args[0].is_Add:
        # SymPy chooses between these two by the names of the variables.
        return Abs, frozenset([*parts, canonical(-term.args[0], bound)])
    if isinstance(term, (AssocOp, Equivalent)):
        return term.func, frozenset(Counter(parts).items())
    return term.func, *parts
