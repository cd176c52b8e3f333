"""Inequalities between sums or integrals over one range, from inequalities between their terms."""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement, product

import sympy as sp
from sympy import Add, And, Expr, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.solvers.binding import free_in, put
from symrec.solvers.context import Context
from symrec.solvers.domain import INFINITIES, defined, is_finite_range, may_diverge, outermost, relation
from symrec.solvers.families import is_proper, where_defined
from symrec.solvers.instances import instances
from symrec.solvers.integrals import between
from symrec.solvers.sums import inside, opened
from symrec.terms import ForAll, conjoined, fresh, integer, real

_MAX_TERMS = 6
_SIGNS = list(product((1, -1), repeat=2))


def _is_ranged(term: Expr) -> bool:
    if not isinstance(term, (sp.Sum, sp.Integral)) or any(len(limit) != 3 for limit in term.limits):
        return False
    low, high = outermost(term)[2:]
    endless = low in INFINITIES if isinstance(term, sp.Sum) else low is S.Infinity
    return not endless and high is not S.NegativeInfinity


def _is_plain(formula: Boolean) -> bool:
    return not formula.has(ForAll) and not any(map(may_diverge, sp.preorder_traversal(formula)))


def _instances_at(bodies: Sequence[Expr], context: Context) -> list[Boolean]:
    """What the universal facts say of the families in these terms."""
    found = [(i, f) for i, f in enumerate(context.facts) if isinstance(f, ForAll)]
    found = [(i, instance) for i, f in found for instance in instances(f, bodies, S.true)]
    context.used.update(i for i, _ in found)
    return [part for _, instance in found for part in conjoined(instance)]


def majorants(terms: Sequence[Expr], context: Context) -> Iterator[Expr]:
    """Guesses at what to compare with: each sum, taken to infinity or with a bound in place of a family."""
    for term in filter(_is_ranged, terms):
        body, index, low, high = outermost(term)
        if (
            isinstance(term, sp.Sum)
            and high.is_Symbol
            and high not in free_in(body)
            and not body.has(AppliedUndef)
        ):
            yield sp.Sum(body, (index, low, S.Infinity))
        for fact in _instances_at([body], context):
            bound = fact.args[1] if isinstance(fact, sp.Implies) else fact
            for use, other in (bound.args, bound.args[::-1]) if isinstance(bound, sp.Rel) else ():
                moves = isinstance(use, AppliedUndef) and index in free_in(use) and body.has(use)
                if moves and not other.has(AppliedUndef) and other != 0:
                    yield term.func(body.xreplace({use: other}), (index, low, high))


def sign_facts(terms: Sequence[Expr], context: Context) -> Iterator[Boolean]:
    by_range: dict[tuple[type, Expr, Expr], list[Expr]] = {}
    for term in filter(_is_ranged, terms):
        by_range.setdefault((term.func, *outermost(term)[2:]), []).append(term)
    yield from _partial_sums(terms, context)
    for group in by_range.values():
        yield from _Range(group[:_MAX_TERMS], context).facts()


def _partial_sums(terms: Sequence[Expr], context: Context) -> Iterator[Boolean]:
    """A series exceeds a partial sum if all the later terms are positive."""
    sums = [term for term in terms if isinstance(term, sp.Sum) and _is_ranged(term)]
    for part in sums:
        body, index, low, high = outermost(part)
        series, k = sp.Sum(body, (index, low, S.Infinity)), fresh(integer("k"))
        for kind in (sp.Gt, sp.Ge) if series in sums and part != series else ():
            if context.given(relation(sp.Gt, k, high)).shows(relation(kind, put(body, {index: k}))):
                yield where_defined([is_proper(part), is_proper(series)], relation(kind, series, part))
                break


def jensen(terms: Sequence[Expr], context: Context) -> Iterator[Boolean]:
    """For a finite sum of weights times a logarithm, an exponential or a fractional power of a family."""
    for term in (t for t in terms if isinstance(t, sp.Sum) and is_finite_range(t)):
        body, k, low, high = opened(term)
        each = inside(context, k, low, high)
        for factor in sp.Mul.make_args(body):
            is_power = factor.is_Pow and not factor.exp.is_Integer and k not in free_in(factor.exp)
            if not (is_power or isinstance(factor, (sp.log, sp.exp))) or not factor.has(AppliedUndef):
                continue
            weight, v, is_exp = body / factor, factor.args[0], isinstance(factor, sp.exp)
            regular = And(relation(sp.Ge, weight), defined(v) if is_exp else relation(sp.Gt, v))
            if not each.shows(And(regular, relation(sp.Eq, body, weight * factor))):
                continue
            total, moment, inverse = (sp.Sum(weight * part, (k, low, high)) for part in (1, v, 1 / v))
            level = total * factor.func(moment / total, *factor.args[1:], evaluate=False)
            if is_exp:
                fact = relation(sp.Ge, term, level)
            elif is_power:
                fact = And(
                    relation(sp.Gt, moment), relation(sp.Ge, (term - level) * factor.exp * (factor.exp - 1))
                )
            else:
                least = -total * sp.log(inverse / total)
                fact = And(
                    relation(sp.Gt, moment),
                    relation(sp.Gt, inverse),
                    relation(sp.Le, least, term),
                    relation(sp.Le, term, level),
                )
            if not context.shows(And(*map(defined, factor.args[1:]))):
                continue
            context.budget.theorems.append("Jensen's inequality")
            yield sp.Implies(And(is_proper(term), defined(term), relation(sp.Gt, total)), fact)


class _Range:
    """Some sums, or integrals, over one range. The length of the range counts among them, as the sum of 1."""

    def __init__(self, group: list[Expr], context: Context) -> None:
        self._low, self._high = low, high = outermost(group[0])[2:]
        self._is_sum = isinstance(group[0], sp.Sum)
        self._bounded = low not in INFINITIES and high not in INFINITIES
        self._k: Symbol = fresh(integer("k") if self._is_sum else real("x"))
        self._bodies = {term: put(outermost(term)[0], {outermost(term)[1]: self._k}) for term in group}
        self._ordered = relation(sp.Le, low, high) if self._bounded else S.true
        self._proper = {term: [is_proper(term), self._is_sum or self._ordered] for term in group}
        self._values = {
            a: b
            for fact in context.facts
            if isinstance(fact, sp.Eq)
            for a, b in (fact.args, fact.args[::-1])
            if a in group and _is_plain(b)
        }
        each = (inside if self._is_sum else between)(context, self._k, low, high)
        each = each.given(*_instances_at(list(self._bodies.values()), each))
        # Facts about whole sums are seldom of use for one term, and no sample point can be checked against them.
        self._each = each.replaced([fact if _is_plain(fact) else S.true for fact in each.facts])
        self._each = self._each.given(*self._no_term_exceeds_its_total(context))
        if self._bounded:
            self._bodies[high - low + int(self._is_sum)] = S.One

    def _no_term_exceeds_its_total(self, context: Context) -> list[Boolean]:
        return [
            relation(sp.Le, self._bodies[term], value)
            for term, value in (self._values.items() if self._is_sum else ())
            if self._each.shows(relation(sp.Ge, self._bodies[term]))
            and context.shows(And(is_proper(term), relation(sp.Eq, term, value)))
        ]

    def _conditions(self, *terms: Expr) -> list[Boolean]:
        return [condition for term in terms for condition in self._proper.get(term, ())]

    def facts(self) -> Iterator[Boolean]:
        bodies = {**self._bodies, S.Zero: S.Zero}
        known = [term for term in self._bodies if term in self._values or term not in self._proper]
        leading = list(self._proper)[:2]
        for a, (b, c), (s, t) in product(leading, combinations(known, 2), _SIGNS):
            if a not in known:
                yield from self._termwise({a: 1, b: s, c: t}, bodies)
        for a, b in combinations(bodies, 2):
            if a in leading or (a in self._proper and b not in self._proper):
                yield from self._termwise({a: 1, b: -1}, bodies)
        yield from self._cauchy_schwarz()

    def _termwise(self, weights: dict[Expr, int], bodies: dict[Expr, Expr]) -> Iterator[Boolean]:
        total, each = (
            Add(*(w * (bodies[t] if inner else t) for t, w in weights.items())) for inner in (0, 1)
        )
        conditions = self._conditions(*weights)
        for weak, strict in ((sp.Ge, sp.Gt), (sp.Le, sp.Lt)):
            if self._each.shows(relation(weak, each)):
                yield where_defined(conditions, relation(weak, total))
                if self._each.shows(relation(strict, each)):
                    wide = relation(sp.Lt, self._low, self._high) if self._bounded else S.true
                    nonempty = self._ordered if self._is_sum else wide
                    yield where_defined([*conditions, nonempty], relation(strict, total))

    def _cauchy_schwarz(self) -> Iterator[Boolean]:
        for (a, f), (b, g) in combinations_with_replacement(self._bodies.items(), 2):
            for c, h in self._bodies.items():
                if c in (a, b) or sp.expand(h**2 - f * g) != 0:
                    continue
                if self._each.shows(
                    And(relation(sp.Ge, f), relation(sp.Ge, g), relation(sp.Eq, h**2, f * g))
                ):
                    self._each.budget.theorems.append("Cauchy-Schwarz inequality")
                    yield where_defined(self._conditions(a, b, c), relation(sp.Le, c**2, a * b))
