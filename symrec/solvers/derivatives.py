"""Differentiation by the rules. A result is right wherever :func:`symrec.solvers.domain.smooth` holds."""

from functools import lru_cache

import sympy as sp
from sympy import Add, Basic, Derivative, Dummy, Expr, Mul, S, Subs, Symbol
from sympy.core.function import AppliedUndef

from symrec.solvers import domain
from symrec.solvers.binding import free_in, put
from symrec.solvers.budget import GaveUp
from symrec.terms import fresh, real

Jet = tuple[sp.FunctionClass, tuple[int, ...], tuple[Expr, ...]]
"""An unknown function, how often it is differentiated in each argument, and the arguments."""

_SLOTS = [Dummy("xi", real=True) for _ in range(12)]
_MAX_ORDER = 12


def as_jet(term: Basic) -> Jet | None:
    """The term as a partial derivative of an unknown function at some arguments, if it plainly is one."""
    if isinstance(term, AppliedUndef):
        return term.func, (0,) * len(term.args), term.args
    if isinstance(term, Subs):
        if jet := as_jet(term.expr):
            values = dict(zip(term.variables, term.point, strict=True))
            return jet[0], jet[1], tuple(put(arg, values) for arg in jet[2])
    elif isinstance(term, Derivative) and (jet := as_jet(term.expr)):
        function, orders, args = jet
        counts = list(orders)
        for variable, count in term.variable_count:
            places = [i for i, arg in enumerate(args) if variable in free_in(arg)]
            if len(places) != 1 or args[places[0]] != variable or not count.is_Integer or variable.is_integer:
                return None
            counts[places[0]] += int(count)
        return function, tuple(counts), args
    return None


def from_jet(function: sp.FunctionClass, orders: tuple[int, ...], args: tuple[Expr, ...]) -> Expr:
    moving = [i for i, order in enumerate(orders) if order]
    if not moving:
        return function(*args)
    plain = [i for i in moving if args[i].is_Symbol and sum(args[i] in free_in(arg) for arg in args) == 1]
    slots = {i: _SLOTS[i] for i in moving if i not in plain or args[i].is_integer}
    inner = [slots.get(i, arg) for i, arg in enumerate(args)]
    derivative = Derivative(function(*inner), *((inner[i], orders[i]) for i in moving))
    return Subs(derivative, list(slots.values()), [args[i] for i in slots]) if slots else derivative


def worked_out(term: Derivative | Subs) -> Expr:
    """The derivative, or the derivative at a point, with nothing left to differentiate but unknown functions."""
    if jet := as_jet(term):
        return from_jet(*jet)
    if isinstance(term, Subs):
        return put(without_derivatives(term.expr), dict(zip(term.variables, term.point, strict=True)))
    result = without_derivatives(term.expr)
    for variable, count in term.variable_count:
        if not variable.is_Symbol or not count.is_Integer or count > _MAX_ORDER:
            raise GaveUp("this derivative is not supported")
        for _ in range(count):
            result = derivative(result, variable)
    return result


@lru_cache(maxsize=5000)
def without_derivatives(node: Basic) -> Basic:
    """The same value wherever the node is defined."""
    if not node.has(Derivative, Subs) or domain.may_diverge(node):
        return node
    if isinstance(node, (Derivative, Subs)):
        return worked_out(node)
    return node.func(*map(without_derivatives, node.args))


@lru_cache(maxsize=20_000)
def derivative(term: Expr, x: Symbol) -> Expr:
    """SymPy's ``diff`` allows for complex values, which clutters the result, and takes ten times as long."""
    if x not in free_in(term):
        return S.Zero
    if term.is_Symbol:
        return S.One
    if term.is_Add:
        return Add(*(derivative(part, x) for part in term.args))
    if term.is_Mul:
        parts = term.args
        return Add(
            *(
                Mul(*parts[:i], derivative(p, x), *parts[i + 1 :])
                for i, p in enumerate(parts)
                if x in free_in(p)
            )
        )
    if term.is_Pow:
        base, exponent = term.args
        inner = exponent * base ** (exponent - 1) * derivative(base, x)
        return inner + term * sp.log(base) * derivative(exponent, x) if x in free_in(exponent) else inner
    if jet := as_jet(term):
        function, orders, args = jet
        raised = (tuple(order + (i == j) for j, order in enumerate(orders)) for i in range(len(args)))
        return Add(
            *(
                from_jet(function, o, args) * derivative(a, x)
                for o, a in zip(raised, args, strict=True)
                if x in free_in(a)
            )
        )
    if isinstance(term, (Derivative, Subs)):
        return derivative(worked_out(term), x)
    if isinstance(term, sp.Piecewise):
        return sp.Piecewise(*((derivative(piece, x), guard) for piece, guard in term.args))
    if isinstance(term, sp.Sum):
        body, index, low, high = domain.outermost(term)
        if x != index and x not in free_in(low) | free_in(high) and {low, high}.isdisjoint(domain.INFINITIES):
            return sp.Sum(derivative(body, x), (index, low, high))
    elif isinstance(term, sp.Integral) and all(len(limit) == 3 for limit in term.limits):
        return _by_leibniz(term, x)
    elif isinstance(term, (sp.Max, sp.Min)):
        first, rest = term.args[0], term.func(*term.args[1:])
        leads = domain.relation(sp.Gt if isinstance(term, sp.Max) else sp.Lt, first, rest)
        return sp.Piecewise((derivative(first, x), leads), (derivative(rest, x), True))
    elif term.is_Function and len(term.args) == 1:
        return _outer_derivative(term) * derivative(term.args[0], x)
    raise GaveUp(f"cannot differentiate {term.func.__name__}")


def _by_leibniz(term: sp.Integral, x: Symbol) -> Expr:
    body, variable, low, high = domain.outermost(term)
    if low in domain.INFINITIES or high in domain.INFINITIES:
        raise GaveUp("cannot differentiate an improper integral")
    t = fresh(real(variable.name))
    body = put(body, {variable: t})
    within = sp.Integral(derivative(body, x), (t, low, high)) if x in free_in(body) else S.Zero
    ends = ((side, end) for side, end in ((1, high), (-1, low)) if x in free_in(end))
    return within + Add(*(side * put(body, {t: end}) * derivative(end, x) for side, end in ends))


def _outer_derivative(term: Expr) -> Expr:
    if isinstance(term, (sp.sign, sp.floor, sp.ceiling, sp.im)):
        return S.Zero
    if isinstance(term, (sp.re, sp.conjugate)):
        return S.One
    if isinstance(term, sp.Abs):
        return term / term.args[0]
    if isinstance(term, (*domain.ENTIRE, sp.log, sp.tan, sp.cot, sp.sec, sp.csc, sp.asin, sp.acos)):
        return term.fdiff()
    raise GaveUp(f"cannot differentiate {term.func.__name__}")
