"""Definite integrals, by the fundamental theorem of calculus. An improper one is the limit of proper ones."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cmp_to_key
from itertools import pairwise

import sympy as sp
from sympy import Add, And, Expr, Mul, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrec.solvers import domain
from symrec.solvers.algebra import cancelled
from symrec.solvers.balls import NoValue
from symrec.solvers.binding import free_in, put
from symrec.solvers.budget import GaveUp
from symrec.solvers.context import Context
from symrec.solvers.derivatives import Jet, as_jet, derivative, from_jet
from symrec.solvers.domain import INFINITIES, defined, relation, smooth
from symrec.solvers.guessing import generic_branch, guess, zeros
from symrec.solvers.limits import Resolver, one_sided
from symrec.solvers.sampling import linear_parts
from symrec.solvers.sums import linear_pieces
from symrec.terms import conjoined, fresh, real

THEOREM = "fundamental theorem of calculus"


def between(context: Context, x: Symbol, low: Expr, high: Expr) -> Context:
    """The open interval."""
    return context.given(
        *(relation(sp.Lt, a, b) for a, b in ((low, x), (x, high)) if not {a, b} & set(INFINITIES))
    )


def _order(a: Expr, b: Expr, context: Context) -> int:
    if a == b or a in INFINITIES or b in INFINITIES:
        return 0 if a == b else 1 if a is S.Infinity or b is S.NegativeInfinity else -1
    return context.sign(a - b)


def integral_value(term: sp.Integral, context: Context, resolve: Resolver) -> Expr | NoValue:
    """The value. Integrals of unknown functions remain, each with a bare integrand."""
    body, variable, low, high = domain.outermost(term)
    x = fresh(real(variable.name))
    body = put(body, {variable: x})
    if not context.shows(And(*(defined(end) for end in (low, high) if end not in INFINITIES))):
        raise GaveUp("a bound of an integral may be undefined")
    if (
        not {low, high} & set(INFINITIES)
        and (value := _over_closed_interval(body, x, low, high, context, resolve)) is not None
    ):
        return value
    side = _order(high, low, context)
    if side == 0:
        return S.Zero
    low, high = (low, high)[::side]
    cuts = [
        c for c in _breaks(body, x, context) if _order(c, low, context) > 0 and _order(c, high, context) < 0
    ]
    places = [low, *sorted(cuts, key=cmp_to_key(lambda a, b: _order(a, b, context))), high]
    parts: list[Expr] = [
        _over_open_interval(body, x, a, b, context, resolve)
        for a, b in pairwise(places)
        if _order(a, b, context)
    ]
    if any(isinstance(part, NoValue) for part in parts) or set(INFINITIES) <= set(parts):
        return NoValue("it diverges")
    if set(INFINITIES) & set(parts) and any(part.has(sp.Integral) for part in parts):
        raise GaveUp("one part of an integral diverges, and another may")
    return side * next((part for part in parts if part in INFINITIES), Add(*parts))


def _over_closed_interval(
    body: Expr, x: Symbol, a: Expr, b: Expr, context: Context, resolve: Resolver
) -> Expr | None:
    """With no trouble at either end, it does not matter which is the larger."""
    closed = context.given(relation(sp.Le, (x - a) * (x - b)))
    if context.shows(relation(sp.Le, a, b)):
        closed = context.given(relation(sp.Le, a, x), relation(sp.Le, x, b))
    if not closed.shows(defined(body)):
        return None
    body = resolve(body, closed)
    if _is_continuous(body, x, closed):
        for primitive in _primitives(body, x, closed):
            if _is_primitive(primitive, body, x, closed):
                return put(primitive, {x: b}) - put(primitive, {x: a})
        if (value := _by_parts(body, x, a, b, closed)) is not None:
            return value
    if any(x in free_in(part) for part in body.atoms(AppliedUndef, sp.Sum)):
        return _by_linearity(body, x, a, b, closed, context)
    return None


def _by_parts(body: Expr, x: Symbol, a: Expr, b: Expr, closed: Context) -> Expr | None:
    """Move a derivative off an unknown function, unless the next step would move it back."""
    for factor in Mul.make_args(body):
        rest, jet = body / factor, as_jet(factor)
        if jet and (lowered := _lowered(jet, x)) is not None and not rest.has(sp.Derivative):
            if any(use.name <= jet[0].name for use in rest.atoms(AppliedUndef)):
                continue
            remainder = derivative(rest, x) * lowered
            if _is_continuous(remainder, x, closed) and _is_primitive(
                rest * lowered, body + remainder, x, closed
            ):
                ends = put(rest * lowered, {x: b}) - put(rest * lowered, {x: a})
                return ends - sp.Integral(remainder, (x, a, b))
    return None


def _lowered(jet: Jet, x: Symbol) -> Expr | None:
    function, orders, args = jet
    if args.count(x) != 1 or not orders[args.index(x)]:
        return None
    return from_jet(function, tuple(n - (arg == x) for n, arg in zip(orders, args, strict=True)), args)


def _is_continuous(body: Expr, x: Symbol, context: Context) -> bool:
    return context.shows(smooth(body, frozenset([x])))


def _is_primitive(primitive: Expr, body: Expr, x: Symbol, context: Context) -> bool:
    with suppress(GaveUp):
        if context.shows(smooth(primitive, frozenset([x]))) and context.shows(
            relation(sp.Eq, derivative(primitive, x), body)
        ):
            context.budget.theorems.append(THEOREM)
            return True
    context.budget.check()
    return False


def _by_linearity(body: Expr, x: Symbol, a: Expr, b: Expr, inner: Context, context: Context) -> Expr:
    pieces = linear_pieces(body, x, context)
    same = relation(sp.Eq, body, Add(*(c * piece for piece, c in pieces.items())))
    if not (
        inner.shows(And(same, *map(defined, pieces))) and context.shows(And(*map(defined, pieces.values())))
    ):
        raise GaveUp("no antiderivative was found")
    return Add(*(c * sp.Integral(piece, (x, a, b)) for piece, c in pieces.items()))


def _breaks(body: Expr, x: Symbol, context: Context) -> list[Expr]:
    """Guesses at the places where the integrand has a pole or a kink."""
    edges = [
        r.lhs - r.rhs for r in smooth(body, frozenset([x])).atoms(Relational) if free_in(r) <= free_in(body)
    ]
    places = [z for edge in sorted(edges, key=sp.default_sort_key) for z in zeros(edge, x, context.budget)]
    return [z for z in dict.fromkeys(places) if context.shows(defined(z))]


def _over_open_interval(
    body: Expr, x: Symbol, a: Expr, b: Expr, context: Context, resolve: Resolver
) -> Expr | NoValue:
    inner = between(context, x, a, b)
    if not inner.shows(defined(body)):
        raise GaveUp("the integrand may be undefined")
    body = _on_one_branch(resolve(body, inner), inner)
    if any(x in free_in(part) for part in body.atoms(AppliedUndef, sp.Integral)):
        return _by_linearity(body, x, a, b, inner, context)
    if (value := _eulerian(body, x, a, b, inner, context)) is not None:
        return value
    if _is_continuous(body, x, inner):
        for primitive in _primitives(body, x, inner):
            if _is_primitive(primitive, body, x, inner):
                ends = [one_sided(primitive, x, b, -1, context), -one_sided(primitive, x, a, 1, context)]
                if set(ends) == set(INFINITIES):
                    return NoValue("it diverges")
                return next((end for end in ends if end in INFINITIES), Add(*ends))
    raise GaveUp("no antiderivative was found")


def _on_one_branch(term: Expr, context: Context) -> Expr:
    if not term.has(sp.Piecewise, sp.Abs, sp.Max, sp.Min, sp.sign) or domain.may_diverge(term):
        return term
    options: list[Expr] = []
    if isinstance(term, (sp.Piecewise, sp.Max, sp.Min)):
        options = [arg[0] if isinstance(term, sp.Piecewise) else arg for arg in term.args]
    elif isinstance(term, (sp.Abs, sp.sign)):
        options = [side * (term.args[0] if isinstance(term, sp.Abs) else S.One) for side in (1, -1)]
    for option in options:
        if context.shows(relation(sp.Eq, term, option)):
            return _on_one_branch(option, context)
    return term if options else term.func(*(_on_one_branch(arg, context) for arg in term.args))


def _eulerian(body: Expr, x: Symbol, a: Expr, b: Expr, inner: Context, context: Context) -> Expr | None:
    """Euler's integrals for the gamma and beta functions."""
    s = r = S.One
    rate = S.Zero
    factors = Mul.make_args(sp.expand_power_base(body, force=True))
    for base, exponent in (factor.as_base_exp() for factor in factors if x in free_in(factor)):
        if base is S.Exp1:
            rate -= (linear_parts(exponent, x) or (x,))[0]
        elif x not in free_in(exponent):
            s, r = (s + exponent, r) if base.subs(x, 0) == 0 else (s, r + exponent)
    if a != 0 or x in free_in(rate) or (s.is_Integer and r.is_Integer):
        return None
    if b is S.Infinity and r == 1 and rate != 0:
        kernel, total, positive = x ** (s - 1) * sp.exp(-rate * x), sp.gamma(s) / rate**s, (s, rate)
    elif b == 1 and r != 1 and s != 1:
        kernel, total, positive = (
            x ** (s - 1) * (1 - x) ** (r - 1),
            sp.gamma(s) * sp.gamma(r) / sp.gamma(s + r),
            (s, r),
        )
    else:
        return None
    scale = put(sp.powsimp(sp.expand_power_base(body / kernel, force=True)), {x: S.Half})
    if inner.shows(relation(sp.Eq, body, scale * kernel)) and context.decides(
        And(*(relation(sp.Gt, p) for p in positive))
    ):
        context.budget.theorems.append("Euler's integrals")
        return scale * total
    return None


def _primitives(body: Expr, x: Symbol, context: Context) -> Iterator[Expr]:
    """Guesses at an antiderivative."""
    body = (
        context.specialised(body)
        if not any(isinstance(f, sp.Eq) and x in free_in(f) for f in context.facts)
        else body
    )
    if body.is_polynomial(x):
        yield Add(*(c * x ** (n + 1) / (n + 1) for (n,), c in sp.Poly(body, x).terms()))
        return
    if any(x in free_in(part) for part in body.atoms(AppliedUndef, sp.Integral)):
        yield from _of_unknown_functions(body, x)
        return
    constant, varying = body.as_independent(x, as_Add=False)
    base, exponent = varying.as_base_exp()
    if x not in free_in(exponent) and (line := linear_parts(base, x)):
        if context.decides(relation(sp.Eq, exponent, -1)):
            yield constant * sp.log(abs(base)) / line[0]
        yield constant * base ** (exponent + 1) / ((exponent + 1) * line[0])
    yield from _by_inspection(body, x)
    # SymPy finds real forms more often if it knows which parameters are positive.
    signed = {v: sp.Dummy(v.name, positive=True) for v in free_in(body) if context.shows(relation(sp.Gt, v))}
    back = {new: old for old, new in signed.items()}
    integrand, y = body.xreplace(signed), signed.get(x, x)
    methods = (
        lambda: _gaussian(integrand, y),
        lambda: _lognormal(integrand, y),
        lambda: sp.integrate(integrand, y, manual=True),
        lambda: sp.integrate(integrand, y),
    )
    for method in methods:
        found = guess(method, context.budget, 0.45)
        if found is not None and not (found := generic_branch(found).xreplace(back)).has(
            sp.Integral, sp.I, sp.hyper
        ):
            for condition in conjoined(defined(found)):
                if isinstance(condition, sp.Ne) and x not in free_in(condition):
                    context.decides(condition)
            yield found
            if found.has(sp.log):
                yield found.replace(sp.log, lambda u: sp.log(abs(u)) if x in free_in(u) else sp.log(u))


def _by_inspection(body: Expr, x: Symbol) -> Iterator[Expr]:
    """A sum of powers of the variable, or a multiple of the derivative of an exponential or a power."""
    if any(power.base == x and not power.exp.is_Rational for power in body.atoms(sp.Pow)):
        terms = [
            sp.powsimp(term).as_independent(x, as_Add=False) for term in Add.make_args(sp.expand_mul(body))
        ]
        powers = [(c, part.as_base_exp()[1] if part != 1 else S.Zero) for c, part in terms]
        if all(part == 1 or part.as_base_exp()[0] == x for _, part in terms) and all(
            p != -1 for _, p in powers
        ):
            yield Add(*(c * x ** (p + 1) / (p + 1) for c, p in powers))
    for factor in Mul.make_args(body):
        base, exponent = factor.as_base_exp()
        if base is S.Exp1 or (base != x and x not in free_in(exponent) and not exponent.is_Integer):
            outer = factor if base is S.Exp1 else base ** (exponent + 1)
            with suppress(GaveUp):
                scale = cancelled(sp.powsimp(body / derivative(outer, x))) if x in free_in(factor) else x
                if x not in free_in(scale):
                    yield scale * outer


def _gaussian(body: Expr, x: Symbol) -> Expr | None:
    """A polynomial times the exponential of a line or a parabola, by parts."""
    exponent = Add(*(f.args[0] for f in Mul.make_args(body) if isinstance(f, sp.exp)))
    weight = sp.Poly(Mul(*(f for f in Mul.make_args(body) if not isinstance(f, sp.exp))), x)
    inner = sp.Poly(exponent, x)
    slope, result = inner.diff(), S.Zero
    while weight.degree() >= slope.degree() and not weight.is_zero:
        quotient, weight = weight.div(slope)
        result += quotient.as_expr() * sp.exp(exponent)
        weight -= quotient.diff()
    if weight.is_zero:
        return result
    a, b, c = inner.all_coeffs()
    root = sp.sqrt(sp.factor(-a))
    return result + weight.as_expr() * sp.sqrt(sp.pi) / (2 * root) * sp.exp(
        sp.factor(c - b**2 / (4 * a))
    ) * sp.erf(root * (x + b / (2 * a)))


def _lognormal(body: Expr, x: Symbol) -> Expr | None:
    """The same in the logarithm of the variable."""
    u = fresh(real("u"))
    if not body.has(sp.log(x)):
        return None
    found = _gaussian(sp.powsimp(sp.powdenest(body.xreplace({x: sp.exp(u)}) * sp.exp(u))), u)
    return None if found is None else found.xreplace({u: sp.log(x)})


def _of_unknown_functions(body: Expr, x: Symbol) -> Iterator[Expr]:
    """Lower the order of one derivative, in one term."""
    for term in Add.make_args(body):
        for factor in Mul.make_args(term):
            if (jet := as_jet(factor)) and (lowered := _lowered(jet, x)) is not None:
                yield from (term / factor * lowered / n for n in (1, 2, 3))
