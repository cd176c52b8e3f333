"""From SymPy formulas to constraints on polynomials.

A term becomes a ratio and a condition. The condition holds exactly where the term is defined, and there the
ratio has a denominator other than zero and equals the term.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache, reduce
from math import factorial, prod

import sympy as sp
from sympy import Basic, Dummy, Expr, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.solvers import domain
from symrec.solvers.binding import with_standard_names
from symrec.solvers.budget import Budget
from symrec.solvers.constraints import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    SIGNS,
    ZERO,
    Constraint,
    all_of,
    any_of,
    finite,
    implies,
    same_sign,
    sign,
)
from symrec.solvers.derivatives import as_jet
from symrec.solvers.generators import Generators
from symrec.solvers.numbers import isolated_root
from symrec.solvers.rational import Ratio

_MAX_ROOT = 120
# Functions that rise strictly and pass through the origin, with their values in ball arithmetic.
ODD_RISING = {sp.atan: "atan", sp.asin: "asin", sp.erf: "erf", sp.asinh: "asinh"}

Meaning = tuple[Ratio, Constraint]


class Translation:
    def __init__(self, names: Generators, aliases: Mapping[Expr, Expr]) -> None:
        self.names = names
        self.undecided: dict[Expr, Constraint] = {}
        """Terms whose sign would settle a power or a branch, each with the condition that it is defined."""
        self._aliases = dict(aliases)
        self._meanings: dict[Expr, Meaning] = {}
        self._certain = False

    def copy(self, budget: Budget) -> "Translation":
        other = Translation(self.names.copy(budget), self._aliases)
        other.undecided, other._meanings = dict(self.undecided), dict(self._meanings)
        return other

    @contextmanager
    def _certainly_defined(self, certain: bool) -> Iterator[None]:
        before, self._certain = self._certain, certain
        try:
            yield
        finally:
            self._certain = before

    def assertion(self, formula: Boolean, truth: bool) -> Constraint:
        """Like :meth:`formula`, for one that is known to have this truth value."""
        with self._certainly_defined(isinstance(formula, Relational)):
            return self.formula(formula, truth)

    def formula(self, formula: Boolean, truth: bool) -> Constraint:
        """The formula is defined and has this truth value."""
        if formula in domain.TRUTHS:
            return bool(formula) == truth
        if isinstance(formula, Relational) and is_between_reals(formula):
            (lhs, left), (rhs, right) = self.term(formula.lhs), self.term(formula.rhs)
            signs = SIGNS[formula.rel_op]
            self.names.compared.append((lhs, rhs))
            return all_of(left, right, sign(lhs - rhs, signs if truth else ANY - signs))
        self.names.budget.check()
        if isinstance(formula, sp.Not):
            return self.formula(formula.args[0], not truth)
        if isinstance(formula, (sp.And, sp.Or)):
            join = all_of if isinstance(formula, sp.And) == truth else any_of
            return join(*(self.formula(part, truth) for part in formula.args))
        if isinstance(formula, sp.Implies):
            premise, conclusion = (
                self.formula(formula.args[0], not truth),
                self.formula(formula.args[1], truth),
            )
            return any_of(premise, conclusion) if truth else all_of(premise, conclusion)
        if isinstance(formula, sp.ITE):
            return self.formula(domain.as_cases(formula), truth)
        if isinstance(formula, sp.Equivalent):
            true, false = ([self.formula(part, value) for part in formula.args] for value in (True, False))
            return any_of(all_of(*true), all_of(*false)) if truth else all_of(any_of(*true), any_of(*false))
        return sign(self._opaque(formula), POSITIVE if truth else NONPOSITIVE)

    def term(self, term: Expr) -> Meaning:
        meaning = self._meanings.get(term)
        if meaning is None:
            self.names.budget.check()
            meaning = self._meanings[term] = self._meaning(term)
        return meaning

    def _needed(self, condition: Constraint) -> Constraint:
        if self._certain:
            self.names.system.add(condition)
            return True
        return condition

    def _meaning(self, term: Expr) -> Meaning:
        names = self.names
        if term in self._aliases:
            with self._certainly_defined(True):
                return self.term(self._aliases.pop(term))[0], True
        if term.is_Rational:
            return names.number(Fraction(int(term.p), int(term.q))), True
        if term.is_Symbol:
            return names.opaque(term, integer=bool(term.is_integer)), True
        if term in domain.NOT_REAL:
            return names.one, self._needed(False)
        if term is S.Pi or term is S.Exp1:
            return names.pi() if term is S.Pi else names.exp(names.one), True
        if isinstance(term, sp.CRootOf) and term.is_real:
            name = names.opaque(term, ball=lambda: isolated_root(term))
            names.system.add(
                sign(reduce(lambda v, c: v * name + int(c), term.poly.all_coeffs(), names.number(0)), ZERO)
            )
            return name, True
        if isinstance(term, sp.Piecewise):
            return self._piecewise(term)
        if (plain := domain.power_of_zero(term)) is not None:
            return self.term(plain)
        if (plain := rewritten(term)) is not None:
            value, condition = self.term(plain)
            return value, all_of(condition, *(self.term(arg)[1] for arg in term.args))
        if isinstance(term, (sp.Derivative, sp.Subs)) and (jet := as_jet(term)):
            values, conditions = zip(*map(self.term, jet[2]), strict=True)
            kind = jet[:2] if any(jet[1]) else (jet[0], len(values))
            return names.opaque(kind, *values), all_of(*conditions, self._condition(domain.defined(term)))
        if not is_interpreted(term):
            return self._opaque(term), self._needed(self._condition(domain.defined(term)))
        values, conditions = zip(*map(self.term, term.args), strict=True) if term.args else ((), ())
        value, own = self._operation(term, list(values), all_of(*conditions))
        return value, all_of(*conditions, own)

    def _condition(self, formula: Boolean, truth: bool = True) -> Constraint:
        with self._certainly_defined(False):
            return self.formula(formula, truth)

    def _opaque(self, node: Basic) -> Ratio:
        shape, args = _shape(node)
        return self.names.opaque(shape, *(self._value_of(arg) for arg in args))

    def _value_of(self, term: Expr) -> Ratio:
        with self._certainly_defined(False):
            return self.term(term)[0]

    def _operation(self, term: Expr, args: list[Ratio], inner: Constraint) -> Meaning:
        names = self.names
        if term.is_Add:
            return _total(args), True
        if term.is_Mul:
            return prod(args, start=names.one), True
        if isinstance(term, AppliedUndef):
            return names.opaque((term.func, len(args)), *args, integer=bool(term.is_integer)), True
        if term.is_Pow:
            return self._power(term, args[0], args[1], inner)
        x = args[0]
        if isinstance(term, sp.exp):
            names.hidden -= x.variables
            return names.exp(x), True
        if isinstance(term, sp.log):
            real = self._needed(sign(x, POSITIVE))
            if real is not True:
                names.knows(all_of(finite(x), real))
            return names.log(x), real
        if isinstance(term, (sp.cos, sp.sin)):
            return names.circle(x)[isinstance(term, sp.sin)], True
        if isinstance(term, (sp.floor, sp.ceiling)):
            return names.floor(x) if isinstance(term, sp.floor) else -names.floor(-x), True
        if isinstance(term, sp.Abs):
            return self._by_sign(term.args[0], x, inner, -x, None, x), True
        if isinstance(term, sp.sign):
            return self._by_sign(term.args[0], x, inner, -names.one, names.number(0), names.one), True
        if isinstance(term, sp.KroneckerDelta):
            zero = names.number(0)
            return self._by_sign(term.args[0] - term.args[1], x - args[1], inner, zero, names.one, zero), True
        if isinstance(term, (sp.Max, sp.Min)):
            return self._extreme(term, args, inner), True
        if isinstance(term, (sp.gamma, sp.factorial, sp.binomial)):
            return self._gamma(term, args)
        return self._rising(term, x)

    def _rising(self, term: Expr, x: Ratio) -> Meaning:
        names, method = self.names, ODD_RISING[term.func]
        real = self._needed(sign(1 - x * x, NONNEGATIVE)) if isinstance(term, sp.asin) else True
        if opposite := names.find(method, -x):
            return -opposite.value, real
        value = names.opaque(method, x, ball=lambda ball: getattr(ball, method)())
        facts = [same_sign(value, x)]
        if isinstance(term, sp.erf):
            facts += [sign(1 - value, POSITIVE), sign(1 + value, POSITIVE)]
        elif not isinstance(term, sp.asinh):
            signs = POSITIVE if isinstance(term, sp.atan) else NONNEGATIVE
            facts += [sign(names.pi() / 2 - value, signs), sign(names.pi() / 2 + value, signs)]
        names.system.add(implies(all_of(finite(x), real), *facts))
        return value, real

    def _gamma(self, term: Expr, args: list[Ratio]) -> Meaning:
        names, n = self.names, args[0]
        if isinstance(term, sp.binomial) and term.args[1].is_Integer and abs(term.args[1]) <= _MAX_ROOT:
            k = int(term.args[1])
            return prod((n - i for i in range(k)), start=names.one) / factorial(
                k
            ) if k >= 0 else names.number(0), True
        z = n if isinstance(term, sp.gamma) else n + 1
        real = self._needed(self._condition(domain.defined(term)))
        reciprocal = names.reciprocal_gamma(z)
        if reciprocal.is_zero:
            return names.one, real
        if isinstance(term, sp.binomial):
            return names.reciprocal_gamma(args[1] + 1) * names.reciprocal_gamma(
                z - args[1]
            ) / reciprocal, real
        return reciprocal**-1, real

    def _by_sign(
        self, term: Expr, x: Ratio, valid: Constraint, low: Ratio, zero: Ratio | None, high: Ratio
    ) -> Ratio:
        """One of three values, by the sign of ``x``. With no value for zero, the other two agree there."""
        if zero is None:
            cases, options = [(NEGATIVE, low), (NONNEGATIVE, high)], [(NONNEGATIVE, high), (NONPOSITIVE, low)]
        else:
            cases = options = [(POSITIVE, high), (NEGATIVE, low), (ZERO, zero)]
        for signs, value in options:
            if self.names.knows(implies(valid, sign(x, signs))):
                return value
        key = "choice", low.key, zero and zero.key, high.key
        if known := self.names.find(key, x):
            return known.value
        self.undecided[term] = valid
        name = self.names.choice([(sign(x, signs), value) for signs, value in cases])
        return self.names.record(key, [x], name).value

    def _extreme(self, term: Expr, args: list[Ratio], valid: Constraint) -> Ratio:
        best = args[0]
        for position, value in enumerate(args[1:], start=1):
            gap = term.func(*term.args[:position], evaluate=False) if position > 1 else term.args[0]
            low, high = (value, best) if isinstance(term, sp.Max) else (best, value)
            best = self._by_sign(gap - term.args[position], best - value, valid, low, None, high)
        return best

    def _piecewise(self, term: sp.Piecewise) -> Meaning:
        names = self.names
        branches: list[tuple[Constraint, Ratio]] = []
        conditions = []
        reached: Constraint = True
        for piece, guard in term.args:
            true, false = self._condition(guard), self._condition(guard, False)
            if not names.knows(implies(reached, false)):
                sure = names.knows(implies(reached, true))
                applies = reached if sure else all_of(reached, true)
                with self._certainly_defined(self._certain and applies is True):
                    value, condition = self.term(piece)
                branches.append((applies, value))
                conditions.append(all_of(applies, condition))
                if sure:
                    break
                for edge in sorted(guard.atoms(Relational), key=sp.default_sort_key):
                    if is_between_reals(edge) and edge.lhs in self._meanings and edge.rhs in self._meanings:
                        self.undecided[edge.lhs - edge.rhs] = all_of(
                            self.term(edge.lhs)[1], self.term(edge.rhs)[1]
                        )
                reached = all_of(reached, false)
        return names.choice(branches), self._needed(any_of(*conditions))

    def _power(self, term: Expr, base: Ratio, exponent: Ratio, inner: Constraint) -> Meaning:
        names, constant = self.names, exponent.constant
        if constant is not None and constant.denominator == 1 and base.can_expand(int(constant)):
            real = self._needed(constant >= 0 or sign(base, NONZERO))
            return (names.one if base.is_zero and constant < 0 else base ** int(constant)), real
        is_whole = names.is_integer(exponent)
        zero_base = all_of(sign(base, ZERO), sign(exponent, NONNEGATIVE))
        real = any_of(sign(base, NONZERO if is_whole else POSITIVE), zero_base)
        is_positive = all_of(finite(base), sign(base, POSITIVE))
        if not is_whole and constant is None and not names.knows(is_positive):
            negative = sign(base, NEGATIVE)
            if names.system.simplified(negative) is not False:
                real = any_of(real, all_of(negative, sign(exponent - names.floor(exponent), ZERO)))
        real = self._needed(real)
        if names.knows(is_positive):
            return names.power(base, exponent), real
        if (is_whole or constant is None) and names.knows(all_of(finite(base), sign(base, NEGATIVE))):
            return names.parity(exponent) * names.power(-base, exponent), real
        if names.knows(sign(base, ZERO)):
            zero = names.number(0)
            return self._by_sign(term.exp, exponent, inner, zero, names.one, zero), real
        self.undecided[term.base] = self.term(term.base)[1]
        if constant is not None and 1 < constant.denominator <= _MAX_ROOT and abs(constant) <= _MAX_ROOT:
            whole, rest = divmod(constant.numerator, constant.denominator)
            return base**whole * names.root(base, constant.denominator) ** rest, real
        return self._any_power(base, exponent), real

    def _any_power(self, base: Ratio, exponent: Ratio) -> Ratio:
        """A power whose base may be zero or negative. Cases on that sign know much more of it."""
        names = self.names
        value = names.opaque("any power", base, exponent)
        facts = [
            implies(sign(base, POSITIVE), sign(value, POSITIVE), same_sign(value - 1, (base - 1) * exponent)),
            implies(sign(base, NONZERO), sign(value, NONZERO)),
            implies(sign(exponent, ZERO), sign(value - 1, ZERO)),
            implies(sign(exponent - 1, ZERO), sign(value - base, ZERO)),
            implies(all_of(sign(base, ZERO), sign(exponent, POSITIVE)), sign(value, ZERO)),
        ]
        names.system.add(implies(finite(base, exponent), *facts))
        return value


def _total(ratios: list[Ratio]) -> Ratio:
    # Adding in pairs keeps a long sum from being copied once per term.
    while len(ratios) > 1:
        ratios = [reduce(Ratio.__add__, ratios[i : i + 2]) for i in range(0, len(ratios), 2)]
    return ratios[0]


def is_between_reals(relation: Relational) -> bool:
    return all(isinstance(side, Expr) and side not in domain.INFINITIES for side in relation.args)


_INTERPRETED = (
    sp.exp,
    sp.cos,
    sp.sin,
    sp.gamma,
    sp.factorial,
    sp.binomial,
    *domain.PIECEWISE_SMOOTH,
    *ODD_RISING,
)


def is_interpreted(term: Expr) -> bool:
    if isinstance(term, sp.log):
        return len(term.args) == 1
    return bool(term.is_Add or term.is_Mul or term.is_Pow) or isinstance(term, (AppliedUndef, *_INTERPRETED))


def rewritten(term: Expr) -> Expr | None:
    """The term in more basic functions, with the same domain."""
    if not term.is_Function or not term.args:
        return None
    x = term.args[0]
    if isinstance(term, domain.COMPLEX_PARTS):
        return S.Zero if isinstance(term, sp.im) else x
    if isinstance(term, (sp.tan, sp.cot, sp.sec, sp.csc)):
        sine, cosine = sp.sin(x), sp.cos(x)
        return {sp.tan: sine / cosine, sp.cot: cosine / sine, sp.sec: 1 / cosine, sp.csc: 1 / sine}[term.func]
    if isinstance(term, (sp.sinh, sp.cosh, sp.tanh)):
        odd, even = sp.exp(x) - sp.exp(-x), sp.exp(x) + sp.exp(-x)
        return {sp.sinh: odd / 2, sp.cosh: even / 2, sp.tanh: odd / even}[term.func]
    if isinstance(term, sp.acos):
        return sp.pi / 2 - sp.asin(x)
    if isinstance(term, sp.erfc):
        return 1 - sp.erf(x)
    if isinstance(term, sp.Mod):
        return x - term.args[1] * sp.floor(x / term.args[1])
    return None


_SLOTS = (Dummy("low", integer=True), Dummy("high", integer=True))


@lru_cache(maxsize=5000)
def _shape(node: Basic) -> tuple[Basic, tuple[Expr, ...]]:
    """An opaque node as a function, which is the same for any names of bound variables, and its arguments."""
    bounds: tuple[Expr, ...] = ()
    if isinstance(node, (sp.Sum, sp.Product, sp.Integral)) and all(len(limit) == 3 for limit in node.limits):
        *inner, (index, low, high) = node.limits
        total = [end not in domain.INFINITIES and domain.defined(end) is S.true for end in (low, high)]
        bounds = tuple(end for end, plain in zip((low, high), total, strict=True) if plain)
        ends = (slot if plain else end for slot, end, plain in zip(_SLOTS, (low, high), total, strict=True))
        node = node.func(node.function, *inner, (index, *ends))
    shape = with_standard_names(node)
    free: list[Symbol] = sorted(shape.free_symbols - set(_SLOTS), key=sp.default_sort_key)
    return shape, (*bounds, *free)
