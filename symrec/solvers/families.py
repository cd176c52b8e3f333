"""What is true of sums, products and integrals that have no closed form, such as those of an indexed family."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import sympy as sp
from sympy import And, Dummy, Expr, Implies, S
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.solvers.binding import free_in, put, with_standard_names
from symrec.solvers.context import Context
from symrec.solvers.derivatives import derivative
from symrec.solvers.domain import (
    INFINITIES,
    HasValue,
    defined,
    is_finite_range,
    outermost,
    proper_range,
    relation,
    smooth,
    whole,
)
from symrec.solvers.integrals import integral_value
from symrec.solvers.sums import converges, inside, opened
from symrec.terms import fresh, real

_ANY_RANGE = Dummy("low", integer=True), Dummy("high", integer=True)
_MAX_GAP = 6
_EXACT_TERMS = 60


def where_defined(conditions: Sequence[Boolean], fact: Boolean) -> Boolean:
    return Implies(And(*conditions, defined(fact)), fact)


def is_proper(term: Expr) -> Boolean:
    _, _, low, high = outermost(term)
    if isinstance(term, sp.Integral):
        return HasValue(term)
    return And(HasValue(term), whole(low)) if high is S.Infinity else proper_range(low, high)


def _at(term: Expr, place: Expr) -> tuple[Boolean, Expr]:
    """That one term of a sum is defined, and its value."""
    body, k, _, _ = opened(term)
    return put(defined(body), {k: place}), put(body, {k: place})


def _is_ranged(term: Expr) -> bool:
    if not isinstance(term, (sp.Sum, sp.Product, sp.Integral)) or any(
        len(limit) != 3 for limit in term.limits
    ):
        return False
    low, high = outermost(term)[2:]
    return isinstance(term, sp.Integral) or (low not in INFINITIES and high is not S.NegativeInfinity)


def _is_integrable(term: sp.Integral, context: Context) -> bool:
    body, variable, low, high = outermost(term)
    x = fresh(real("x"))
    return (
        low not in INFINITIES
        and high not in INFINITIES
        and context.shows(And(defined(low), defined(high)))
        and context.given(relation(sp.Le, (x - low) * (x - high))).shows(
            smooth(put(body, {variable: x}), frozenset([x]))
        )
    )


def _by_summand(terms: Sequence[Expr]) -> list[list[Expr]]:
    groups: dict[Expr, list[Expr]] = {}
    for term in filter(_is_ranged, terms):
        body, index, _, _ = outermost(term)
        groups.setdefault(with_standard_names(term.func(body, (index, *_ANY_RANGE))), []).append(term)
    return list(groups.values())


def has_kin(terms: Sequence[Expr]) -> bool:
    """Whether two of the terms differ in their ranges only."""
    return any(len({term.limits[-1][1:] for term in group}) > 1 for group in _by_summand(terms))


def family_facts(terms: Sequence[Expr], context: Context) -> Iterator[Boolean]:
    for group in _by_summand(terms):
        yield from _integral_ranges(group) if isinstance(group[0], sp.Integral) else _ranges(group)
    for term in filter(_is_ranged, terms):
        yield from _swapped(term)
        if isinstance(term, sp.Sum) and not is_finite_range(term) and converges(term, context):
            yield HasValue(term)
        if (
            isinstance(term, sp.Integral)
            and HasValue(term) not in context.facts
            and _is_integrable(term, context)
        ):
            yield HasValue(term)


def _ranges(group: list[Expr]) -> Iterator[Boolean]:
    """Sums or products of the same terms: with none, with one, and over ranges that meet or nearly agree."""
    join = sp.Add if isinstance(group[0], sp.Sum) else sp.Mul
    for term in filter(is_finite_range, group):
        _, _, low, high = outermost(term)
        has_value, first = _at(term, low)
        yield where_defined([whole(low), relation(sp.Eq, high, low - 1)], relation(sp.Eq, term, join()))
        yield where_defined([whole(low), has_value, relation(sp.Eq, high, low)], relation(sp.Eq, term, first))
    for a, b in combinations(group, 2):
        (_, _, low, high), (_, _, start, end) = outermost(a), outermost(b)
        gaps = start - low, S.Zero if high is end is S.Infinity else high - end
        if all(gap.is_Integer and abs(gap) <= _MAX_GAP for gap in gaps) and (
            join is sp.Add or is_finite_range(a)
        ):
            # Each is extended to the union of the two ranges.
            for_a = [_at(a, start + i) for i in range(-gaps[0])] + [_at(a, end - i) for i in range(-gaps[1])]
            for_b = [_at(a, low + i) for i in range(gaps[0])] + [_at(a, high - i) for i in range(gaps[1])]
            same = relation(sp.Eq, join(a, *(v for _, v in for_a)), join(b, *(v for _, v in for_b)))
            extra = [condition for condition, _ in for_a + for_b]
            yield where_defined([is_proper(a), is_proper(b), *extra], same)
            if high is S.Infinity:
                yield Implies(And(whole(low), *extra), sp.Equivalent(HasValue(a), HasValue(b)))
    yield from _joined(group, 1, join)


def _joined(group: list[Expr], step: int, join: type) -> Iterator[Boolean]:
    ends = {term: outermost(term)[2:] for term in group}
    for a in group:
        for b in group:
            for both in group if ends[a][1] not in INFINITIES and ends[a][1] + step == ends[b][0] else ():
                if ends[both] == (ends[a][0], ends[b][1]) and (join is sp.Add or is_finite_range(both)):
                    yield where_defined(list(map(is_proper, (a, b, both))), relation(sp.Eq, join(a, b), both))


def _integral_ranges(group: list[Expr]) -> Iterator[Boolean]:
    for a, b in combinations(group, 2):
        if outermost(a)[2:] == outermost(b)[2:][::-1]:
            yield where_defined([HasValue(a), HasValue(b)], relation(sp.Eq, a, -b))
    yield from _joined(group, 0, sp.Add)


def _swapped(term: Expr) -> Iterator[Boolean]:
    """A finite double sum over a rectangle may be taken in either order."""
    if isinstance(term, sp.Sum) and len(term.limits) == 2:
        (i, *inner), (j, *outer) = term.limits
        bounds = [*inner, *outer]
        if i != j and not any(end in INFINITIES or free_in(end) & {i, j} for end in bounds):
            other = sp.Sum(term.function, *term.limits[::-1])
            yield where_defined([proper_range(*inner), proper_range(*outer)], relation(sp.Eq, term, other))


def integral_test(terms: Sequence[Expr], context: Context) -> Iterator[Boolean]:
    """A sum of monotone terms lies between its integral plus the first term and its integral plus the last."""
    evaluated = {fact.lhs for fact in context.facts if isinstance(fact, sp.Eq) and not fact.rhs.has(sp.Sum)}
    for term in terms:
        if isinstance(term, sp.Sum) and term not in evaluated and not term.has(AppliedUndef):
            with context.budget.share(0.5):
                yield from list(_between_integrals(term, context))


def _between_integrals(term: sp.Sum, context: Context) -> Iterator[Boolean]:
    body, k, low, high = opened(term)
    x, finite = fresh(real("x")), high is not S.Infinity
    if low in INFINITIES or high is S.NegativeInfinity:
        return
    curve, nonempty = (
        put(body, {k: x}),
        And(whole(low), relation(sp.Le, low, high) & whole(high) if finite else True),
    )
    context = context.given(nonempty)
    along = inside(context, x, low, high)
    if not along.shows(smooth(curve, frozenset([x]))):
        return
    slope = derivative(curve, x)
    for side in (1, -1) if finite else (1,):
        if along.shows(And(relation(sp.Le, side * slope), finite or relation(sp.Ge, curve))):
            # The first terms of a series are added up exactly, which makes the bounds close.
            start = low if finite else low + _EXACT_TERMS
            head = sp.Add(*(put(body, {k: low + i}) for i in range(start - low)))
            area = integral_value(sp.Integral(curve, (x, start, high)), context, lambda part, _: part)
            if isinstance(area, Expr) and area not in INFINITIES:
                context.budget.theorems.append("integral test")
                first, last = put(body, {k: start}), put(body, {k: high}) if finite else S.Zero
                rest = side * (term - head - area)
                bounds = And(relation(sp.Le, side * last, rest), relation(sp.Le, rest, side * first))
                yield where_defined([nonempty], bounds if finite else And(HasValue(term), bounds))
