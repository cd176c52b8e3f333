"""Where a term has a real value, and where a formula has a truth value.

This module fixes the meaning of partial terms for the whole prover:

- ``b**e`` needs ``b > 0``, or ``b = 0 <= e``, or ``b < 0`` with a whole ``e``. ``0**0`` is 1.
- A finite sum or product needs each of its terms. From ``a`` to ``b`` it has an unspecified value unless the
  bounds are whole and ``b >= a - 1``, because conventions differ there.
- A derivative needs each part of its body to be differentiable. Unknown functions are total and smooth.
- A limit, series, integral or extremum that does not exist has an unspecified value. So nothing about it is
  proved by evaluating it unless it does exist, which :class:`HasValue` states.
- Connectives follow strong Kleene logic: ``false and undefined`` is false.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy import And, Basic, Expr, Not, Or, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.solvers.binding import put
from symrec.solvers.connectives import conjunction, disjunction
from symrec.terms import Exists, Extremum, ForAll, Lim, conjoined, fresh, real


class _Singletons(tuple[Basic, ...]):
    """Membership is by identity, since SymPy's ``==`` would take a quarter of the time of an easy claim."""

    def __contains__(self, item: object) -> bool:
        return id(item) in map(id, self)


TRUTHS = _Singletons((S.true, S.false))
INFINITIES = _Singletons((S.Infinity, S.NegativeInfinity))
NOT_REAL = _Singletons((*INFINITIES, S.ComplexInfinity, S.NaN, S.ImaginaryUnit))
ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.asinh, sp.erf, sp.erfc)
# SymPy brings these in when it cannot tell that a term is real.
COMPLEX_PARTS = (sp.re, sp.im, sp.conjugate)
PIECEWISE_SMOOTH = (sp.Abs, sp.sign, sp.Max, sp.Min, sp.floor, sp.ceiling, sp.KroneckerDelta)


class HasValue(Boolean):
    """The term has a real value: its limit exists, its series converges, its maximum is attained."""

    def __new__(cls, term: Expr) -> "HasValue":
        return Basic.__new__(cls, term)

    @property
    def term(self) -> Expr:
        return self.args[0]

    def _latex(self, printer: Any) -> str:
        return rf"{printer._print(self.term)} \text{{ exists}}"


def relation(kind: type[Relational], lhs: Expr, rhs: Expr | int = 0) -> Boolean:
    """A relation that SymPy evaluates only between rationals, as it is slow and forgets domains."""
    lhs, rhs = S(lhs), S(rhs)
    return kind(lhs, rhs) if lhs.is_Rational and rhs.is_Rational else kind(lhs, rhs, evaluate=False)


def is_whole(term: Expr) -> bool:
    """Whether the form of the term makes it an integer wherever it is defined."""
    if term.is_Add or term.is_Mul:
        return all(map(is_whole, term.args))
    if term.is_Pow:
        return bool(term.exp.is_Integer and term.exp >= 0) and is_whole(term.base)
    if term.is_Atom or isinstance(term, AppliedUndef):
        return bool(term.is_integer)
    return isinstance(term, (sp.floor, sp.ceiling))


def whole(term: Expr) -> Boolean:
    if is_whole(term):
        return S.true
    return S.false if term.is_Rational else relation(sp.Eq, term, sp.floor(term, evaluate=False))


def positive(term: Expr) -> Boolean:
    if isinstance(term, (sp.exp, sp.NumberSymbol)):
        return S.true
    return relation(sp.Gt, term)


def nonzero(term: Expr) -> Boolean:
    """For a term that is defined, the condition that it is not zero."""
    if term.is_Mul:
        return conjunction(*map(nonzero, term.args))
    if term.is_Pow and term.exp.is_Rational and term.exp:
        return nonzero(term.base) if term.exp > 0 else S.true
    if isinstance(term, (sp.exp, sp.NumberSymbol)) or (term.is_Pow and positive(term.base) is S.true):
        return S.true
    return relation(sp.Ne, term)


def has_infinite_side(formula: Basic) -> bool:
    return isinstance(formula, Relational) and (
        formula.args[0] in INFINITIES or formula.args[1] in INFINITIES
    )


@lru_cache(maxsize=20_000)
def defined(node: Basic) -> Boolean:
    """A condition under which a term or formula has a value. The condition itself is never undefined.

    For a term the condition is exact. For a quantified formula it may ask for more than is needed.

    >>> x = Symbol("x", real=True)
    >>> defined(sp.log(x) / (x - 1))
    (x > 0) & Ne(x - 1, 0)
    """
    if node.is_Atom:
        return S.false if node in NOT_REAL else S.true
    if isinstance(node, Expr):
        return _term_defined(node)
    if has_infinite_side(node):
        # "Diverges to infinity" is true or false, whether or not there is a real value.
        finite = [side for side in node.args if side not in INFINITIES]
        return conjunction(*map(defined, finite))
    if isinstance(node, (ForAll, Exists)):
        inner = defined(node.body)
        return ForAll(node.variables, inner) if inner.free_symbols & set(node.variables) else inner
    if isinstance(node, HasValue):
        return S.true
    if isinstance(node, sp.ITE):
        return defined(as_cases(node))
    if isinstance(node, (And, Or, sp.Implies)):
        return _connective_defined(node, frozenset())
    return conjunction(*map(defined, node.args))


def as_cases(formula: sp.ITE) -> Boolean:
    """SymPy makes this of a condition that has a piecewise term in it."""
    guard, then, otherwise = formula.args
    return disjunction(conjunction(guard, then), conjunction(Not(guard), otherwise))


@lru_cache(maxsize=20_000)
def _connective_defined(formula: Boolean, known: frozenset[Boolean]) -> Boolean:
    """All parts are defined, or one is and settles the matter.

    A part matters only where its neighbours do not settle it. So a guard that is plainly among them is ``known``.
    """
    if not isinstance(formula, (And, Or, sp.Implies)):
        needs = conjoined(defined(formula))
        return (
            defined(formula)
            if known.isdisjoint(needs)
            else conjunction(*(c for c in needs if c not in known))
        )
    if isinstance(formula, sp.Implies):
        unsettled = [formula.args[0], Not(formula.args[1])]
    else:
        unsettled = list(formula.args) if isinstance(formula, And) else [Not(part) for part in formula.args]
    guards = frozenset(guard for part in unsettled for guard in conjoined(part))
    everything = conjunction(*(_connective_defined(part, known | (guards - {part})) for part in formula.args))
    if everything is S.true:
        return everything
    settled = (
        conjunction(_connective_defined(p, known), Not(u))
        for p, u in zip(formula.args, unsettled, strict=True)
    )
    return disjunction(everything, *settled)


def may_diverge(term: Expr) -> bool:
    return isinstance(term, (Lim, sp.Sum, sp.Product, sp.Integral, Extremum))


def is_finite_range(term: Basic) -> bool:
    return isinstance(term, (sp.Sum, sp.Product)) and not set(term.limits[-1][1:]) & set(INFINITIES)


def is_costly(node: Basic) -> bool:
    """Whether the node is a limit, series, integral or extremum, whose evaluation takes a proof."""
    return may_diverge(node) and not is_finite_range(node)


def is_hard_derivative(node: Basic) -> bool:
    return isinstance(node, (sp.Derivative, sp.Subs)) and any(map(is_costly, sp.preorder_traversal(node)))


def power_of_zero(term: Expr) -> Expr | None:
    """SymPy turns ``0**(-x)`` into ``zoo**x``, which must not lose the value that it has for negative ``x``."""
    if not (term.is_Pow and term.base is S.ComplexInfinity):
        return None
    return sp.Pow(S.Zero, -term.exp, evaluate=False)


def _term_defined(term: Expr) -> Boolean:
    if isinstance(term, sp.CRootOf):
        return S.true if term.is_real else S.false
    if isinstance(term, sp.Piecewise):
        return _by_branch(term, defined)
    if (plain := power_of_zero(term)) is not None:
        return defined(plain)
    if isinstance(term, (sp.Sum, sp.Product)):
        return _range_defined(term)
    if may_diverge(term):
        return S.true
    if is_hard_derivative(term):
        return HasValue(term)
    if isinstance(term, sp.Derivative):
        return _derivative_defined(term)
    if isinstance(term, sp.Subs):
        return conjunction(
            *map(defined, term.point),
            put(defined(term.expr), dict(zip(term.variables, term.point, strict=True))),
        )
    own = _own_condition(term)
    return HasValue(term) if own is None else conjunction(own, *map(defined, term.args))


def _own_condition(term: Expr) -> Boolean | None:
    """What the outermost operation asks of its arguments, if it is an operation that we know."""
    if term.is_Add or term.is_Mul:
        return S.true
    if isinstance(term, (AppliedUndef, *ENTIRE, *COMPLEX_PARTS, *PIECEWISE_SMOOTH)):
        return S.true
    if term.is_Pow:
        return _power_defined(*term.args)
    first = term.args[0]
    if isinstance(term, sp.log) and len(term.args) == 1:
        return positive(first)
    if isinstance(term, sp.gamma):
        return positive(first)
    if isinstance(term, (sp.tan, sp.sec)):
        return nonzero(sp.cos(first))
    if isinstance(term, (sp.cot, sp.csc)):
        return nonzero(sp.sin(first))
    if isinstance(term, (sp.asin, sp.acos)):
        return conjunction(relation(sp.Ge, first, -1), relation(sp.Le, first, 1))
    if isinstance(term, sp.binomial) and term.args[1].is_Integer:
        return S.true
    if isinstance(term, (sp.factorial, sp.binomial)):
        return relation(sp.Ge, first) if is_whole(first) else relation(sp.Gt, first, -1)
    if isinstance(term, sp.Mod):
        return nonzero(term.args[1])
    return None


def _power_defined(base: Expr, exponent: Expr) -> Boolean:
    if exponent.is_Integer:
        return S.true if exponent >= 0 else nonzero(base)
    if exponent.is_Rational:
        return relation(sp.Ge, base) if exponent > 0 else positive(base)
    if is_whole(exponent):
        return disjunction(nonzero(base), relation(sp.Ge, exponent))
    at_zero = conjunction(relation(sp.Eq, base), relation(sp.Ge, exponent))
    return disjunction(positive(base), at_zero, conjunction(relation(sp.Lt, base), whole(exponent)))


def _by_branch(term: sp.Piecewise, condition: Callable[[Expr], Boolean]) -> Boolean:
    """The condition holds of the branch that applies, and one does apply."""
    result = S.false
    for value, guard in reversed(term.args):
        inner = condition(value)
        if inner != result:
            result = disjunction(conjunction(guard, inner), conjunction(Not(guard), result))
        result = conjunction(defined(guard), result)
    return result


def outermost(term: Expr) -> tuple[Expr, Symbol, Expr, Expr]:
    """The body, variable and bounds of a sum, product or integral. SymPy stores nested ones as one."""
    *inner, (variable, low, high) = term.limits
    return (term.func(term.function, *inner) if inner else term.function), variable, low, high


def proper_range(low: Expr, high: Expr) -> Boolean:
    """The bounds of a finite sum or product are ones on which all conventions agree."""
    return conjunction(whole(low), whole(high), relation(sp.Ge, high, low - 1))


def _range_defined(term: Expr) -> Boolean:
    body, index, low, high = outermost(term)
    if low in INFINITIES or high in INFINITIES:
        return S.true
    bounds = conjunction(defined(low), defined(high))
    if defined(body) is S.true:
        return bounds
    k = Symbol(index.name, integer=True) if not index.is_integer else index
    if k in term.free_symbols:
        k = fresh(k)
    inside = conjunction(relation(sp.Le, low, k), relation(sp.Le, k, high))
    return conjunction(bounds, ForAll(k, sp.Implies(inside, defined(put(body, {index: k})))))


def _derivative_defined(term: sp.Derivative) -> Boolean:
    if not all(variable.is_Symbol and count.is_Integer for variable, count in term.variable_count):
        return HasValue(term)
    order = sum(count for _, count in term.variable_count)
    return smooth(term.expr, frozenset(variable for variable, _ in term.variable_count), order)


def smooth(term: Expr, variables: frozenset[Symbol], order: int = 1) -> Boolean:
    """A condition under which the term is defined nearby and has ``order`` continuous derivatives."""
    if not term.free_symbols & variables:
        return defined(term)

    def inner(part: Expr) -> Boolean:
        return smooth(part, variables, order)

    if term.is_Symbol:
        return S.true if not term.is_integer else S.false
    if isinstance(term, sp.Piecewise):
        edges = [
            conjunction(inner(edge.lhs), inner(edge.rhs), relation(sp.Ne, edge.lhs, edge.rhs))
            for _, guard in term.args
            for edge in guard.atoms(Relational)
            if edge.free_symbols & variables
        ]
        return conjunction(*edges, _by_branch(term, inner))
    if isinstance(term, sp.Derivative) and all(count.is_Integer for _, count in term.variable_count):
        more = sum(count for _, count in term.variable_count)
        return smooth(term.expr, variables | set(term.variables), order + more)
    if isinstance(term, sp.Subs):
        jointly = smooth(term.expr, variables | set(term.variables), order)
        return conjunction(
            *map(inner, term.point), put(jointly, dict(zip(term.variables, term.point, strict=True)))
        )
    if isinstance(term, sp.Sum):
        body, index, low, high = outermost(term)
        fixed = not (low.free_symbols | high.free_symbols) & variables
        if (
            fixed
            and index.is_integer
            and not {low, high} & set(INFINITIES)
            and index not in term.free_symbols
        ):
            inside = conjunction(relation(sp.Le, low, index), relation(sp.Le, index, high))
            each = smooth(body, variables - {index}, order)
            each = each if each is S.true else ForAll(index, sp.Implies(inside, each))
            return conjunction(defined(low), defined(high), proper_range(low, high), each)
    elif isinstance(term, sp.Integral) and all(len(limit) == 3 for limit in term.limits):
        body, variable, low, high = outermost(term)
        if low not in INFINITIES and high not in INFINITIES:
            # Leibniz's rule asks this at each point of the closed interval.
            t = fresh(real(variable.name))
            each = smooth(put(body, {variable: t}), variables | {t}, order)
            inside = relation(sp.Le, (t - low) * (t - high))
            return conjunction(
                inner(low), inner(high), each if each is S.true else ForAll(t, sp.Implies(inside, each))
            )
    elif (own := _own_smoothness(term, variables, order)) is not None:
        return conjunction(own, *map(inner, term.args))
    return HasValue(sp.Derivative(term, *((v, order) for v in sorted(variables, key=sp.default_sort_key))))


def _own_smoothness(term: Expr, variables: frozenset[Symbol], order: int) -> Boolean | None:
    if may_diverge(term) or not term.args:
        return None
    first = term.args[0]
    if term.is_Pow:
        exponent = term.exp
        if exponent.is_Integer:
            return _power_defined(first, exponent)
        if is_whole(exponent) and not exponent.free_symbols & variables:
            return disjunction(nonzero(first), relation(sp.Ge, exponent, order))
        return positive(first)
    if isinstance(term, (sp.Abs, sp.sign)):
        return nonzero(first)
    if isinstance(term, (sp.floor, sp.ceiling)):
        return Not(whole(first))
    if isinstance(term, (sp.Max, sp.Min)):
        return conjunction(*(relation(sp.Ne, a, b) for i, a in enumerate(term.args) for b in term.args[:i]))
    if isinstance(term, (sp.asin, sp.acos)):
        return conjunction(relation(sp.Gt, first, -1), relation(sp.Lt, first, 1))
    if isinstance(term, (sp.KroneckerDelta, sp.Mod, sp.binomial, sp.factorial)) or (
        term.is_Function and is_whole(term)
    ):
        return None
    return _own_condition(term)
