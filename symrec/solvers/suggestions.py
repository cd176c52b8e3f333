"""Places where a claim may fail although it holds at most points.

Nothing here is trusted, except that :func:`crossings` vouches for the equation that its points solve.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import cycle, islice, pairwise, product
from random import Random

import sympy as sp
from sympy import Expr, Rational, S
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.solvers import lemmas, smt
from symrec.solvers.assertions import literals, translated
from symrec.solvers.balls import Point
from symrec.solvers.binding import free_in
from symrec.solvers.budget import Budget, GaveUp
from symrec.solvers.derivatives import derivative, without_derivatives
from symrec.solvers.domain import is_costly, relation, smooth
from symrec.solvers.generators import RingFull
from symrec.solvers.numbers import Enclosed, Undecided, Undefined
from symrec.solvers.sampling import Sampler, ordered, relations_in
from symrec.solvers.translation import is_between_reals

Source = Callable[[Sequence[Boolean], Boolean, Sampler, Budget], Iterator[Point]]

_GRID = sorted(
    {
        side * x
        for side in (1, -1)
        for x in (*(Rational(k, 8) for k in range(33)), *(S(2) ** k for k in range(-12, 24)))
    }
)


def _exact(value: Fraction | smt.Algebraic) -> Expr:
    if isinstance(value, Fraction):
        return Rational(value.numerator, value.denominator)
    if len(value.coefficients) > 13 or max(map(abs, value.coefficients)) > 10**9 or abs(value.near) > 10**4:
        # SymPy can take minutes to isolate such a root. A rational near it serves for all but a thin set.
        return _exact(value.near.limit_denominator(10**12))
    polynomial = sp.Poly([_exact(c) for c in reversed(value.coefficients)], sp.Symbol("x"))
    return min(polynomial.real_roots(), key=lambda root: abs(root.evalf(50) - _exact(value.near)))


def models(hypotheses: Sequence[Boolean], goal: Boolean, sampler: Sampler, budget: Budget) -> Iterator[Point]:
    """z3's solutions. They are exact for polynomials, and become better guesses as other functions are pinned down."""
    facts = [literal for hypothesis in hypotheses for literal in literals(hypothesis, True)] + literals(
        goal, False
    )
    translation, _ = translated(facts, [], budget, aliases=False)
    names = translation.names
    with suppress(RingFull):
        places = {u: translation.term(u)[0].variables for u in sampler.unknowns}
        for attempt in range(12):
            if names.system.contradictory:
                return
            constraints = names.visible(names.system)
            answer = smt.solve(constraints, names.integers, budget, 0.3, model=True)
            if answer.status == "unknown" or not answer.is_whole(names.integers):
                answer = smt.solve(constraints, names.integers, budget, 0.5, "integer", model=True)
            if answer.status != "sat":
                return
            wishes = {
                u: _exact(answer.model[min(v)]) for u, v in places.items() if v and min(v) in answer.model
            }
            yield from _realised(wishes, sampler)
            cuts = list(lemmas.cuts(names, answer.model))
            if attempt < 2:
                cuts += lemmas.ROUNDS[attempt](names)
            elif not cuts:
                return
            names.system.add(*cuts)


def _realised(wishes: dict[Expr, Expr], sampler: Sampler) -> Iterator[Point]:
    if point := sampler.point(Random(0), "plain", wishes):
        yield point
    point = Point({}, lambda _: S.One)
    with suppress(Undefined, Undecided):
        for unknown, value in wishes.items():
            point.set(unknown.func(*map(point.exactly, unknown.args)) if unknown.args else unknown, value)
        yield point


def scattered(
    hypotheses: Sequence[Boolean], goal: Boolean, sampler: Sampler, budget: Budget
) -> Iterator[Point]:
    yield from sampler.points(budget, 200 if sampler.unknowns else 0, seed=120)


def _gaps(goal: Boolean) -> list[Expr]:
    gaps = []
    for part in relations_in(goal):
        if is_between_reals(part) and not any(map(is_costly, sp.preorder_traversal(part))):
            with suppress(GaveUp):
                gaps.append(without_derivatives(part.lhs) - without_derivatives(part.rhs))
    return gaps


def critical(
    hypotheses: Sequence[Boolean], goal: Boolean, sampler: Sampler, budget: Budget
) -> Iterator[Point]:
    """Where the two sides meet or come closest, and where two variables coincide."""
    symbols = [u for u in sampler.free if u.is_Symbol][:6]
    systems: list[list[Expr]] = []
    for gap in _gaps(goal):
        systems.append([gap])
        squares = [term.as_coeff_Mul()[1].as_base_exp() for term in sp.Add.make_args(gap)]
        if len(squares) > 1 and all(exponent.is_even for _, exponent in squares):
            systems.append([base for base, _ in squares])
        with suppress(GaveUp):
            slopes = [derivative(gap, x) for x in symbols if not x.is_integer and gap.has(x)]
            systems += [[slope] for slope in slopes] + [slopes] * (len(slopes) > 1)
            systems += [
                [f]
                for slope in slopes
                if slope.count_ops() < 60
                for f in sp.Mul.make_args(sp.factor_terms(slope))
            ]
    systems += [[x - y] for i, x in enumerate(symbols) for y in symbols[:i]]
    systems += [[x - symbols[0] for x in symbols[1:]]] * (len(symbols) > 2)
    for system in systems:
        budget.check()
        equations = [relation(sp.Eq, term) for term in system]
        yield from Sampler([*hypotheses, *equations], [goal]).points(budget, 6)
    constants = [
        S.Pi,
        S.Exp1,
        1 / S.Exp1,
        S.Pi / 2,
        S.Pi / 4,
        -S.Pi / 2,
        sp.log(2),
        3 * S.Pi / 2,
        -S.Pi,
        S.Pi / 3,
        S.Pi / 6,
    ]
    if goal.has(sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.E, sp.pi):
        for x, constant in product(symbols, constants):
            if not x.is_integer and (point := sampler.point(Random(0), "plain", {x: constant})):
                yield point


def late(hypotheses: Sequence[Boolean], goal: Boolean, sampler: Sampler, budget: Budget) -> Iterator[Point]:
    """Each integer up to a few thousand, and then numbers of every size."""
    sizes = [S(10) ** k * m for k in (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50, 100, 300) for m in (1, 3)]
    far = [*sizes, *(-x for x in sizes), *(1 / x for x in sizes), *(1 - 1 / x for x in sizes[::2])]
    stages: list[Sequence[Expr | int]] = [range(30), far, range(30, 130), range(-20, 0), range(130, 2500)]
    if goal.has(AppliedUndef):
        stages = [range(40)] if goal.has(sp.Sum, sp.Product) else [range(40), range(40, 1000, 40)]
    for values in stages:
        for value, unknown in product(map(S, values), sampler.free[:8]):
            budget.check()
            fits = value.is_Integer if unknown.is_integer else values is far or abs(value) < 30
            if fits and (point := sampler.point(Random(int(value.p) % 3), "plain", {unknown: value})):
                yield point


def descent(
    hypotheses: Sequence[Boolean], goal: Boolean, sampler: Sampler, budget: Budget
) -> Iterator[Point]:
    """Walk downhill on the margin by which an inequality holds."""
    free = [u for u in sampler.free if u.is_Symbol][:8]
    inequalities = [r for r in relations_in(goal) if isinstance(r, (sp.Lt, sp.Le, sp.Gt, sp.Ge)) and _gaps(r)]

    def margin(point: Point | None, inequality: Boolean) -> float:
        with suppress(Undefined, Undecided):
            if point is not None:
                high, low = point.number(inequality.gts), point.number(inequality.lts)
                return float((high - low) / (1 + abs(high) + abs(low)))
        return float("inf")

    for inequality in inequalities if free else ():
        starts = sorted(sampler.points(budget, 48, seed=600), key=lambda point: margin(point, inequality))
        for point in [*starts[:2], *starts[2::9]]:
            best, steps = margin(point, inequality), dict.fromkeys(free, Rational(1, 2))
            for x in islice(cycle(free), 70 * len(free)):
                budget.check()
                for direction in (1, -1):
                    step = direction * (
                        sp.ceiling(abs(steps[x])) * sp.sign(steps[x]) if x.is_integer else steps[x]
                    )
                    wishes = {**point.values, x: point.values.get(x, S.One) + step}
                    moved = sampler.point(Random(0), "plain", wishes, strictly=True)
                    if moved is not None and (lower := margin(moved, inequality)) < best:
                        point, best, steps[x] = moved, lower, 2 * step
                        break
                else:
                    steps[x] /= 4
                if best < 0:
                    break
            yield point
            for limit in (10, 1000):
                wishes = {x: v.limit_denominator(limit) for x, v in point.values.items() if v.is_Rational}
                if rounded := sampler.point(Random(0), "plain", wishes):
                    yield rounded


def crossings(
    hypotheses: Sequence[Boolean], goal: Boolean, sampler: Sampler, budget: Budget
) -> Iterator[Point]:
    """Where two sides cross, if no formula gives the place. The intermediate value theorem says that there is one."""
    equations = [h for h in hypotheses if isinstance(h, sp.Eq)]
    for meeting in [*equations, *(r for r in relations_in(goal) if not isinstance(r, (sp.Eq, sp.Le, sp.Ge)))]:
        if not _gaps(meeting) or meeting.has(AppliedUndef):
            continue
        loose = Sampler([h for h in hypotheses if h != meeting], [goal, meeting])
        for point, x in product(
            loose.points(budget, 3), ordered(v for v in free_in(meeting) if not v.is_integer)
        ):
            sides = [(place, side) for place in _GRID if (side := _side(point, x, place, meeting))]
            for (low, below), (high, above) in pairwise(sides):
                budget.check()
                if below != above and (found := _bisected(point, x, low, high, meeting)):
                    yield found


def _side(point: Point, x: Expr, place: Expr, meeting: Boolean) -> int:
    moved = point.copy()
    moved.set(x, place)
    with suppress(Undefined, Undecided):
        return (
            1
            if moved.truth(relation(sp.Gt, *meeting.args))
            else -1
            if moved.truth(relation(sp.Lt, *meeting.args))
            else 0
        )
    return 0


def _bisected(point: Point, x: Expr, low: Expr, high: Expr, meeting: Boolean) -> Point | None:
    point, below = point.copy(), _side(point, x, low, meeting)
    for _ in range(80):
        middle = (low + high) / 2
        if not (side := _side(point, x, middle, meeting)):
            point.set(x, middle)
            return point
        low, high = (middle, high) if side == below else (low, middle)
    point.set(x, Enclosed(low, high))
    with suppress(Undefined, Undecided):
        if all(point.truth(smooth(side, frozenset([x]))) for side in meeting.args):
            point.vanishing = meeting
            return point
    return None


SOURCES: tuple[Source, ...] = (models, scattered, critical, crossings, late, descent)
