"""Rigorous evaluation of terms and formulas at a point."""

from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from math import prod
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq
from sympy import Basic, Expr, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.solvers import domain
from symrec.solvers.binding import free_in, put, rebuilt
from symrec.solvers.budget import GaveUp
from symrec.solvers.constraints import SIGNS
from symrec.solvers.derivatives import worked_out
from symrec.solvers.domain import is_finite_range
from symrec.solvers.numbers import (
    Close,
    Enclosed,
    Number,
    Undecided,
    Undefined,
    as_rational,
    function_value,
    is_integer,
    isolated_root,
    power_value,
    sign_of,
)
from symrec.terms import Exists, ForAll, conjoined

PRECISION = 200
_MAX_TERMS = 5000
_MAX_STEPS = 1000


@dataclass(frozen=True)
class NoValue:
    """Why a limit, series, integral or extremum does not exist."""

    why: str
    paths: tuple[tuple[dict[Symbol, Expr], Expr], ...] = ()
    """Ways to approach a point, each with the limit along it."""
    may_be_infinite: bool = False
    """Whether all that is known is that it has no finite value."""


@dataclass(frozen=True)
class Rule:
    """A sequence starts at ``origin``. From ``first`` on, its term at ``index`` is ``step``, which looks back."""

    index: Symbol
    step: Expr
    origin: int
    first: int


Evaluator = Callable[[Expr], "Expr | NoValue | None"]
"""Gives the proved value of a limit, series, integral or extremum that has no free variables."""


class Point:
    """Exact values for variables and for unknown functions at particular arguments, as in ``{x: 2, f(2): 5}``."""

    def __init__(
        self,
        values: dict[Expr, Expr],
        choose: Callable[[Expr], Expr] | None = None,
        evaluator: Evaluator | None = None,
    ) -> None:
        self.values = values
        self.choose = choose
        """Supplies the entries of the table that are missing."""
        self.evaluator = evaluator
        self.precision = PRECISION
        self._known: dict[Basic, Number] = {}
        self._bound: dict[Symbol, Expr] = {}
        self._irrational = any(not arg.is_Rational for key in values for arg in key.args)
        self._steps = 0
        self.rules: Mapping[Any, Rule] = {}
        self._terms: dict[Any, list[Number]] = {}
        self.vanishing: Relational | None = None
        """A relation whose sides are equal here, because a value was chosen as a place where they cross."""

    def set(self, unknown: Expr, value: Expr) -> None:
        self.values[unknown] = value
        self._irrational |= not all(arg.is_Rational for arg in unknown.args)
        self._known, self._terms = {}, {}

    def follow(self, rules: Mapping[Any, Rule]) -> None:
        """Compute these sequences from their first terms. Their other entries leave the table."""
        for key in [key for key in self.values if key.func in rules]:
            rule = rules[key.func]
            if not (key.args[0].is_Integer and rule.origin <= key.args[0] < rule.first):
                del self.values[key]
        self.rules, self._known, self._terms = rules, {}, {}

    def copy(self) -> "Point":
        return Point(dict(self.values), self.choose, self.evaluator)

    def sharpen(self, precision: int) -> None:
        self.precision, self._known, self._terms = precision, {}, {}

    def truth(self, formula: Boolean) -> bool:
        """Raises :class:`Undefined` or :class:`Undecided` if it cannot answer."""
        try:
            with ctx.workprec(self.precision):
                return self._truth(formula)
        except GaveUp:
            raise Undecided from None

    def number(self, term: Expr) -> Number:
        try:
            with ctx.workprec(self.precision):
                return self._number(term)
        except GaveUp:
            raise Undecided from None

    def exactly(self, term: Expr) -> Expr:
        """The value as a closed expression."""
        value = self.number(term)
        try:
            return as_rational(value) if isinstance(value, fmpq) else self.closed(term, evaluated=True)
        except GaveUp:
            raise Undecided from None

    def closed(self, node: Basic, *, evaluated: bool = False) -> Basic:
        """The node with the values put in."""
        if isinstance(node, AppliedUndef):
            if self._is_computed(node):
                if not isinstance(value := self.number(node), fmpq):
                    raise Undecided
                return as_rational(value)
            return self.values[self.entry(node)]
        if domain.may_diverge(node) or isinstance(
            node, (ForAll, Exists, sp.Derivative, sp.Subs, domain.HasValue)
        ):
            if (
                evaluated
                and isinstance(node, (sp.Derivative, sp.Subs))
                and not domain.is_hard_derivative(node)
            ):
                return self.closed(worked_out(node), evaluated=True)
            if evaluated and is_finite_range(node):
                join = sp.Add if isinstance(node, sp.Sum) else sp.Mul
                return join(*(self.exactly(domain.outermost(node)[0]) for _ in self._range(node)))
            values = {v: self.closed(v) for v in free_in(node)}
            exponents = frozenset().union(*(free_in(power.exp) for power in node.atoms(sp.Pow)))
            if any(x.is_Rational and abs(x.p) + x.q > 200 for v, x in values.items() if v in exponents):
                raise Undecided
            result = put(node, values)
            found = self.evaluator(result) if evaluated and self.evaluator else None
            return found if isinstance(found, Expr) else result
        if isinstance(node, sp.CRootOf):
            return node
        if node.is_Symbol:
            return self._bound[node] if node in self._bound else self._looked_up(node)
        args = [self.closed(arg, evaluated=evaluated) for arg in node.args]
        return rebuilt(node, args) if args else node

    def entry(self, application: AppliedUndef) -> Expr:
        """The entry of the table that an application refers to."""
        key = application.func(*map(self.exactly, application.args))
        value = self._looked_up(key)
        self._irrational |= not all(arg.is_Rational for arg in key.args)
        # Two entries may be at one place, written in two ways. They must then have one value.
        for other, its in list(self.values.items()) if self._irrational else ():
            if other.func == key.func and other != key and its != value and not self._apart(key, other):
                raise Undecided
        if key.has(Enclosed):
            raise Undecided
        return key

    def _apart(self, one: Expr, other: Expr) -> bool:
        if len(one.args) != len(other.args):
            return True
        gaps = (self.number(a) - self.number(b) for a, b in zip(one.args, other.args, strict=True))
        return any(gap > 0 or gap < 0 for gap in gaps)

    def _looked_up(self, key: Expr) -> Expr:
        if key not in self.values:
            if self.choose is None:
                raise Undecided
            self.values[key] = self.choose(key)
        if key.is_integer and not self.values[key].is_Integer:
            raise Undefined
        return self.values[key]

    @contextmanager
    def _binding(self, variable: Symbol, value: int) -> Iterator[None]:
        before = self._known, self._bound
        self._known, self._bound = {}, {**self._bound, variable: sp.Integer(value)}
        try:
            yield
        finally:
            self._known, self._bound = before

    def _is_long(self, term: Expr) -> bool:
        low, high = map(self._number, term.limits[-1][1:])
        return is_integer(low) and is_integer(high) and high - low > _MAX_TERMS and not term.has(AppliedUndef)

    def _range(self, term: Expr) -> Generator[None, None, None]:
        _, index, *ends = domain.outermost(term)
        low, high = map(self._number, ends)
        if not (is_integer(low) and is_integer(high) and -1 <= high - low <= _MAX_TERMS):
            raise Undecided
        return self._each(index, int(low), int(high))

    def _each(self, index: Symbol, low: int, high: int) -> Generator[None, None, None]:
        self._steps += high - low
        if self._steps > 4 * _MAX_TERMS:
            raise Undecided
        for k in range(low, high + 1):
            with self._binding(index, k):
                yield

    def _truth(self, formula: Boolean) -> bool:
        if formula in domain.TRUTHS:
            return bool(formula)
        if domain.has_infinite_side(formula):
            return self._compared_with_infinity(formula)
        if isinstance(formula, Relational) and isinstance(formula.lhs, Expr):
            lhs, rhs = self._number(formula.lhs), self._number(formula.rhs)
            gap = fmpq(0) if self.vanishing is not None and formula.args == self.vanishing.args else lhs - rhs
            if isinstance(gap, arb) and gap.contains(0) and not gap.is_zero():
                raise Close if gap.rad() < 1e-45 * max(1, abs(arb(lhs)).lower()) else Undecided
            return sign_of(gap) in SIGNS[formula.rel_op]
        if isinstance(formula, sp.Not):
            return not self._truth(formula.args[0])
        if isinstance(formula, (sp.And, sp.Or)):
            return self._connective(((part, True) for part in formula.args), isinstance(formula, sp.Or))
        if isinstance(formula, sp.Implies):
            return self._connective(zip(formula.args, (False, True), strict=True), True)
        if isinstance(formula, sp.ITE):
            return self._truth(domain.as_cases(formula))
        if isinstance(formula, sp.Equivalent):
            return len({self._truth(part) for part in formula.args}) == 1
        if isinstance(formula, domain.HasValue):
            if not domain.may_diverge(formula.term) and not domain.is_hard_derivative(formula.term):
                raise Undecided
            value = self._special(formula.term)
            return not isinstance(value, NoValue) and value not in domain.INFINITIES
        if isinstance(formula, ForAll) and (ends := index_range(formula)):
            low, high = map(self._number, ends)
            if is_integer(low) and is_integer(high) and high - low <= _MAX_TERMS:
                steps = self._each(formula.variables[0], int(low), int(high))
                try:
                    return self._connective(((formula.body, True) for _ in steps), False)
                finally:
                    steps.close()
        raise Undecided

    def _connective(self, parts: Any, decisive: bool) -> bool:
        """Kleene's "or" if ``decisive``, else "and". Each part comes with whether it counts as it is, or negated."""
        failures: list[Exception] = []
        for part, plain in parts:
            try:
                if (self._truth(part) == plain) == decisive:
                    return decisive
            except (Undefined, Undecided) as failure:
                failures.append(failure)
        if failures:
            raise min(failures, key=lambda f: (Undecided, Close, Undefined).index(type(f)))
        return not decisive

    def _compared_with_infinity(self, relation: Relational) -> bool:
        ranks = []
        for side in relation.args:
            value = self._special(side) if domain.may_diverge(side) and not is_finite_range(side) else side
            if isinstance(value, NoValue):
                if isinstance(relation, sp.Eq) and not value.may_be_infinite:
                    return False
                raise Undecided
            if value not in domain.INFINITIES:
                self._number(side)
            ranks.append({S.Infinity: 1, S.NegativeInfinity: -1}.get(value, 0))
        return (ranks[0] > ranks[1]) - (ranks[0] < ranks[1]) in SIGNS[relation.rel_op]

    def _special(self, term: Expr) -> Expr | NoValue:
        value = self.evaluator(self.closed(term)) if self.evaluator else None
        if value is None:
            raise Undecided
        return value

    def _number(self, term: Expr) -> Number:
        if term.is_Rational:
            return fmpq(term.p, term.q)
        value = self._known.get(term)
        if value is None:
            value = self._computed(term)
            if isinstance(value, arb):
                if not value.is_finite():
                    raise Undecided
                value = fmpq(0) if value.is_zero() else value
            self._known[term] = value
        return value

    def _computed(self, term: Expr) -> Number:
        if term.is_Symbol:
            return self._number(self.closed(term))
        if term.is_Add:
            return sum(map(self._number, term.args), fmpq(0))
        if term.is_Mul:
            return prod(map(self._number, term.args), start=fmpq(1))
        if term.is_Pow:
            return power_value(*map(self._number, (domain.power_of_zero(term) or term).args))
        if isinstance(term, AppliedUndef):
            return self._later(term) if self._is_computed(term) else self._number(self.closed(term))
        if term is S.Pi or term is S.Exp1:
            return arb.pi() if term is S.Pi else arb(1).exp()
        if term in domain.NOT_REAL:
            raise Undefined
        if isinstance(term, sp.CRootOf):
            return isolated_root(term)
        if isinstance(term, Enclosed):
            return term.ball()
        if isinstance(term, sp.Piecewise):
            for piece, guard in term.args:
                if self._truth(guard):
                    return self._number(piece)
            raise Undefined
        if isinstance(term, (sp.Derivative, sp.Subs)) and not domain.is_hard_derivative(term):
            return self._derivative(term)
        if is_finite_range(term) and not self._is_long(term):
            steps = self._range(term)
            try:
                numbers = [self._number(domain.outermost(term)[0]) for _ in steps]
            finally:
                steps.close()
            return sum(numbers, fmpq(0)) if isinstance(term, sp.Sum) else prod(numbers, start=fmpq(1))
        if domain.may_diverge(term) or domain.is_hard_derivative(term):
            value = self._special(term)
            if isinstance(value, NoValue) or value in domain.INFINITIES:
                raise Undecided
            return self._number(value)
        if not term.is_Function:
            raise Undecided
        return function_value(term.func, [self._number(arg) for arg in term.args])

    def _is_computed(self, use: AppliedUndef) -> bool:
        if use.func not in self.rules:
            return False
        place = self.number(use.args[0])
        if len(use.args) > 1 or not is_integer(place) or place < self.rules[use.func].origin:
            raise Undecided
        return bool(place >= self.rules[use.func].first)

    def _later(self, use: AppliedUndef) -> Number:
        rule, terms = self.rules[use.func], self._terms.setdefault(use.func, [])
        wanted = int(self._number(use.args[0])) - rule.first
        if wanted > _MAX_STEPS:
            raise Undecided
        while len(terms) <= wanted:
            with self._binding(rule.index, rule.first + len(terms)):
                value = self._number(rule.step)
            terms.append(arb(value) if isinstance(value, fmpq) and value.height_bits() > 2000 else value)
        return terms[wanted]

    def _derivative(self, term: Expr) -> Number:
        if not self._truth(domain.defined(term)):
            raise Undefined
        result = worked_out(term)
        if result.has(sp.Derivative):
            raise Undecided
        return self._number(result)


def nearly_holds(point: Point, formula: Boolean) -> bool:
    """Whether the formula is true if sides that agree to the working precision are equal. This proves nothing."""
    try:
        return point.truth(formula)
    except Close:
        if isinstance(formula, (sp.And, sp.Or)):
            return (all if isinstance(formula, sp.And) else any)(
                nearly_holds(point, part) for part in formula.args
            )
        return isinstance(formula, (sp.Eq, sp.Le, sp.Ge))
    except (Undefined, Undecided):
        return False


def index_range(formula: ForAll) -> tuple[Expr, Expr] | None:
    """The bounds of ``k`` in a statement of the form "for all integers k with low <= k <= high"."""
    (k, *others), low, high = formula.variables, None, None
    if others or not k.is_integer or not isinstance(formula.body, sp.Implies):
        return None
    for part in conjoined(formula.body.args[0]):
        if isinstance(part, (sp.Le, sp.Ge, sp.Lt, sp.Gt)):
            if part.gts == k and k not in free_in(part.lts):
                low = part.lts
            elif part.lts == k and k not in free_in(part.gts):
                high = part.gts
    return None if low is None or high is None else (low, high)
