"""Inequalities by the mean value theorem: true at an anchor, with a derivative that only widens the gap."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations

import sympy as sp
from sympy import Expr, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.solvers.algebra import cancelled
from symrec.solvers.assertions import is_rational
from symrec.solvers.binding import free_in, put
from symrec.solvers.budget import GaveUp
from symrec.solvers.context import Context
from symrec.solvers.derivatives import derivative
from symrec.solvers.domain import INFINITIES, defined, may_diverge, relation, smooth
from symrec.solvers.guessing import zeros
from symrec.solvers.limits import one_sided
from symrec.solvers.numbers import Undecided, Undefined
from symrec.solvers.sampling import isolated, ordered
from symrec.solvers.translation import is_between_reals
from symrec.terms import fresh, real

_DEPTH = 3


def by_monotonicity(goal: Boolean, context: Context) -> bool:
    """Show an inequality that is defined in this context."""
    if not isinstance(goal, (sp.Lt, sp.Le, sp.Gt, sp.Ge)) or not is_between_reals(goal):
        return False
    if is_rational(goal) and not any(fact.has(sp.Derivative) for fact in context.facts):
        return False
    if any(map(may_diverge, sp.preorder_traversal(goal))):
        return False
    strict = isinstance(goal, (sp.Lt, sp.Gt))
    for depth in range(1, _DEPTH + 1):
        if _is_positive(goal.gts, goal.lts, strict, context, depth):
            context.budget.theorems.append("mean value theorem")
            return True
    return False


def is_least_at(gap: Expr, x: Symbol, anchor: Expr, strict: bool, context: Context) -> bool:
    """Show a gap that is defined in this context to be positive, or not negative, by how it leaves one place."""
    if any(map(may_diverge, sp.preorder_traversal(gap))) or not _may_differentiate(gap, x, context):
        return False
    # A power may have no derivative at an end of the range, so each end is a case of its own.
    ends = [end for end in _ends(x, context) if end != anchor and context.shows(defined(end))]
    goal = relation(sp.Gt if strict else sp.Ge, gap)
    ends = [end for end in ends if context.given(relation(sp.Eq, x, end)).shows(goal)]
    if not _from_anchor(gap, x, anchor, strict, context.given(*(relation(sp.Ne, x, e) for e in ends)), 1):
        return False
    context.budget.theorems.append("mean value theorem")
    return True


def _is_positive(high: Expr, low: Expr, strict: bool, context: Context, depth: int) -> bool:
    """Whether ``high`` exceeds ``low``, or if not ``strict``, is at least as large."""
    goal = relation(sp.Gt if strict else sp.Ge, high, low)
    if context.doubts(goal):
        return False
    if depth == 0:
        return context.shows(goal)
    if _is_positive(high, low, strict, context, 0):
        return True
    for gap in _forms(high, low, context):
        for x in (x for x in _variables(gap) if _may_differentiate(gap, x, context)):
            for anchor in _anchors(gap, x, context):
                with context.budget.share(0.5):
                    if context.budget.attempt(_from_anchor, gap, x, anchor, strict, context, depth):
                        return True
            with context.budget.share(0.3):
                if context.budget.attempt(_above_a_chord, gap, x, strict, context, depth):
                    return True
    return False


def _forms(high: Expr, low: Expr, context: Context) -> Iterator[Expr]:
    """Terms that have the sign of the difference."""
    gap = high - low
    has_powers = any(not power.exp.is_Rational for power in gap.atoms(sp.Pow)) or gap.has(sp.exp)
    if has_powers and context.shows(sp.And(relation(sp.Gt, high), relation(sp.Gt, low))):
        logarithms = sp.expand_log(sp.log(high) - sp.log(low), force=True)
        if context.shows(relation(sp.Eq, logarithms, sp.log(high) - sp.log(low))):
            yield logarithms
    yield gap
    factors = sp.Mul.make_args(cancelled(gap))
    hard = [
        f for f in factors if not (context.shows(relation(sp.Gt, f)) or context.shows(relation(sp.Lt, f)))
    ]
    if len(hard) == 1 and len(factors) > 1:
        rest = sp.Mul(*(f for f in factors if f is not hard[0]))
        yield context.sign(rest) * hard[0]


def _may_differentiate(gap: Expr, x: Symbol, context: Context) -> bool:
    """An unknown function is taken to be smooth only if the facts speak of its derivative."""
    known = {use.func for f in context.facts for d in f.atoms(sp.Derivative) for use in d.atoms(AppliedUndef)}
    return all(use.func in known for use in gap.atoms(AppliedUndef) if x in free_in(use))


def _variables(gap: Expr) -> list[Symbol]:
    inside = frozenset().union(
        *(free_in(part) for part in gap.atoms(sp.Function, sp.Pow) if not part.is_rational_function())
    )
    return sorted(ordered(free_in(gap)), key=lambda v: (v not in inside, bool(v.is_integer)))[:4]


def _ends(x: Symbol, context: Context) -> list[Expr]:
    relations = [f for f in context.facts if isinstance(f, Relational) and is_between_reals(f)]
    bounds = [f.lhs - f.rhs for f in relations if x in free_in(f)]
    ends = [isolated(bound, S.Zero, x) for bound in bounds if bound.is_polynomial(x)]
    return [end for end in dict.fromkeys(ends) if end is not None]


def _above_a_chord(gap: Expr, x: Symbol, strict: bool, context: Context, depth: int) -> bool:
    """A concave function is least at an end of an interval."""
    y = fresh(real(x.name))
    curve = put(gap, {x: y})
    for low, high in permutations(_ends(x, context)[:3], 2):
        if not context.shows(sp.And(relation(sp.Le, low, x), relation(sp.Le, x, high))):
            continue
        way = context.given(relation(sp.Le, low, y), relation(sp.Le, y, high))
        bend = derivative(derivative(curve, y), y)
        if not way.shows(smooth(curve, frozenset([y]), 2)) or not _is_positive(
            *_sides(-bend), False, way, depth - 1
        ):
            return False
        inner = context.shows(sp.And(relation(sp.Lt, low, x), relation(sp.Lt, x, high)))
        bulges = strict and inner and way.given(low < y, y < high).shows(relation(sp.Lt, bend))
        at_ends = (put(curve, {y: end}) for end in (low, high))
        return all(_is_positive(end, S.Zero, strict and not bulges, context, depth - 1) for end in at_ends)
    return False


def _anchors(gap: Expr, x: Symbol, context: Context) -> Iterator[Expr]:
    """Where the gap may be least: the places where it vanishes first, then the ends of the range and flat points."""
    ends = _ends(x, context)
    places = list(dict.fromkeys([*ends, S.Zero, S.One, *ordered(free_in(gap) - {x})]))
    tight = [place for place in places if _vanishes(gap, x, place, context)]
    yield from tight
    if not tight:
        with suppress(GaveUp):
            yield from zeros(derivative(gap, x), x, context.budget)
        yield from [*ends, S.Infinity, S.NegativeInfinity]


def _vanishes(gap: Expr, x: Symbol, place: Expr, context: Context) -> bool:
    with suppress(Undefined, Undecided):
        return all(abs(float(point.number(put(gap, {x: place})))) < 1e-40 for point in context.points[:2])
    return False


def _from_anchor(gap: Expr, x: Symbol, anchor: Expr, strict: bool, context: Context, depth: int) -> bool:
    y = fresh(real(x.name))
    curve = put(gap, {x: y})
    slope = derivative(curve, y)
    if anchor in INFINITIES:
        sides = [(-sp.sign(anchor), context)]
    elif context.shows(defined(anchor)) and x not in free_in(anchor):
        cases = [
            (side, context.given(relation(kind, x, anchor)))
            for side, kind in ((1, sp.Gt), (-1, sp.Lt), (0, sp.Eq))
        ]
        sides = [(side, case) for side, case in cases if not case.shows(S.false)]
    else:
        return False
    plans = []
    for side, case in sides:
        if side:
            beyond = S.true if anchor in INFINITIES else relation(sp.Gt, side * y, side * anchor)
            way = case.given(beyond, relation(sp.Le, side * y, side * x))
            if way.doubts(relation(sp.Ge, side * slope)) or not way.shows(smooth(curve, frozenset([y]))):
                return False
            plans.append((side, case, way.given(relation(sp.Ne, y, x))))
    for side, case, way in plans:
        if anchor not in INFINITIES and case.shows(put(smooth(curve, frozenset([y])), {y: anchor})):
            start = put(curve, {y: anchor})
        else:
            start = one_sided(curve, y, anchor, side, case)
        if start in INFINITIES:
            return False
        ahead = strict and _is_positive(start, S.Zero, True, case, 0)
        if not (ahead or _is_positive(start, S.Zero, False, case, depth - 1)):
            return False
        if not _is_positive(*_sides(side * slope), strict and not ahead, way, depth - 1):
            return False
    return all(
        case.shows(relation(sp.Gt if strict else sp.Ge, gap))
        or _at_anchor(gap, x, anchor, strict, case, depth)
        for side, case in sides
        if not side
    )


def _at_anchor(gap: Expr, x: Symbol, anchor: Expr, strict: bool, case: Context, depth: int) -> bool:
    return case.shows(defined(gap)) and _is_positive(put(gap, {x: anchor}), S.Zero, strict, case, depth - 1)


def _sides(gap: Expr) -> tuple[Expr, Expr]:
    terms = sp.Add.make_args(gap)
    low = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
    return gap + low, low
