"""The search for a point that meets the hypotheses and breaks the goal.

Any means may suggest a point. It counts only after :func:`holds_at` has confirmed every formula rigorously.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from random import Random

import sympy as sp
from sympy import Expr, Not, Rational, S
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.solvers import exact, suggestions
from symrec.solvers.balls import NoValue, Point, nearly_holds
from symrec.solvers.budget import Budget, GaveUp
from symrec.solvers.domain import HasValue, defined, is_costly, is_finite_range
from symrec.solvers.evaluation import special_terms
from symrec.solvers.infinities import is_excused
from symrec.solvers.numbers import Close, Undecided, Undefined
from symrec.solvers.recurrences import apart_from_rules, goes_on, inputs_of
from symrec.solvers.sampling import Sampler
from symrec.solvers.specimens import Formulas
from symrec.solvers.trials import Trial, trials
from symrec.terms import Exists, ForAll, conjoined

_SIMPLE = [S.One, S(2), S.Half, S.Zero, S(3), S.NegativeOne]
_SHARP = 4000


@dataclass(frozen=True)
class Witness:
    point: Point
    formulas: Formulas
    """What the unknown functions are, where a table of values will not do."""


def holds_at(point: Point, formula: Boolean, budget: Budget | None) -> bool:
    """Whether the formula is certainly true at the point. Without a budget, no proof is attempted."""
    for precision in (point.precision, _SHARP):
        if precision > point.precision:
            point.sharpen(precision)
        try:
            return point.truth(formula)
        except Undefined:
            return False
        except Undecided:
            continue
    with suppress(Undefined, Undecided, GaveUp):
        if budget is not None:
            # Putting the values in may cancel a zero denominator, so the formula's own condition goes along.
            closed = sp.And(point.closed(defined(formula)), point.closed(formula))
            with budget.share(0.3):
                return exact.support([], sp.And(defined(closed), closed), budget, passes=1) is not None
    return False


class Search:
    """One claim's search. It keeps count of the points at which the claim held."""

    def __init__(
        self, hypotheses: Sequence[Boolean], goal: Boolean, budget: Budget, *, proofs: bool = True
    ) -> None:
        self._budget, self._proofs = budget, proofs
        others, self._rules = apart_from_rules(hypotheses, goal)
        self._trials = trials(others, goal, budget)
        self._values: dict[Expr, Expr | NoValue | None] = {}
        self.agreed = 0
        """How many points met the hypotheses and the goal, to 45 digits at least."""
        self.doubted = False
        """Whether the goal failed at a point that seems to meet the hypotheses, but could not be shown to."""
        self.excused = False
        """Whether the goal failed at a point only because something in it is infinite."""
        self._use(next(self._trials))

    def _use(self, trial: Trial) -> None:
        self._trial, self._hypotheses, self._goal = trial, trial.hypotheses, trial.goal
        evaluator = self._evaluate if self._proofs else None
        self._sampler = Sampler(trial.guides, [trial.target, *inputs_of(self._rules)], evaluator)

    def _evaluate(self, term: Expr) -> Expr | NoValue | None:
        if term not in self._values:
            self._values[term] = None
            with self._budget.share(0.5):
                self._values[term] = exact.closed_value(term, self._budget)
        return self._values[term]

    def quick(self, attempts: int, seed: int = 0) -> Witness | None:
        sampler = self._sampler
        wishes = [dict.fromkeys(sampler.free, x) for x in (S.One, S.Zero)]
        if not self._goal.has(sp.Sum, sp.Product, AppliedUndef):
            # A late failure is best found before an attempt at induction, on which z3 can get stuck.
            wishes += [{n: S(1000)} for n in sampler.free if n.is_integer][:2]
            # So is one between a logarithm and a small power, which can lie very far out.
            if self._goal.has(sp.log) and not special_terms(self._goal):
                wishes += [{x: S(10) ** k} for x in sampler.free[:3] for k in (12, 40)]
        corners = (sampler.point(Random(0), "plain", wish) for wish in wishes)
        points = chain(
            sampler.points(self._budget, attempts, seed), filter(None, corners) if attempts > 4 else ()
        )
        return self._among(islice(points, None if sampler.unknowns else 1))

    def thorough(self) -> Witness | None:
        """Look where a random point is unlikely to land."""
        # A value that was not found in a hurry may be found now.
        self._values = {term: value for term, value in self._values.items() if value is not None}
        while True:
            trial = self._trial
            is_short = trial.target is not trial.goal
            if not is_short and (found := self._by_closed_form()):
                return found
            for source in suggestions.SOURCES[: 2 if is_short else None]:
                with self._budget.share(0.15 if is_short else 0.4):
                    points = source(
                        trial.guides if is_short else trial.hypotheses,
                        trial.target,
                        self._sampler,
                        self._budget,
                    )
                    if found := self._among(points):
                        return found
            if not self._budget.left or (following := next(self._trials, None)) is None:
                return None
            self._use(following)
            if found := self.quick(24):
                return found

    def _by_closed_form(self) -> Witness | None:
        """A formula for an integral, a limit or the like shows where to look, as the term itself does not."""
        goal = sp.And(*(part for part in conjoined(self._goal) if not isinstance(part, HasValue)))
        if not (self._proofs and self._sampler.free and special_terms(goal)):
            return None
        plain = goal
        with self._budget.share(0.3):
            plain = exact.worked_out(goal, self._hypotheses, self._budget)
        # A finite sum equals its formula, which can be evaluated however many terms there are.
        is_finite = all(map(is_finite_range, special_terms(goal))) and not (
            self._rules or goal.has(AppliedUndef)
        )
        is_finite = is_finite and not any(map(is_costly, sp.preorder_traversal(goal)))
        denial = [Not(plain, evaluate=False), defined(goal)]
        for source in suggestions.SOURCES if not special_terms(plain) else ():
            with self._budget.share(0.25):
                for point in source(self._hypotheses, plain, self._sampler, self._budget):
                    if not _may_fail(point, plain):
                        continue
                    if is_finite and self._confirmed(point, [*denial, *self._hypotheses]):
                        return Witness(point, self._trial.formulas)
                    if found := self._among(iter([point])):
                        return found
        return None

    def _among(self, points: Iterator[Point]) -> Witness | None:
        for point in points:
            point.evaluator = self._evaluate if self._proofs else None
            if self._refutes(point):
                return Witness(point, self._trial.formulas)
        return None

    def _refutes(self, point: Point) -> bool:
        denial = Not(self._goal, evaluate=False)
        if self._rules:
            point.follow(self._rules)
        try:
            held = _sharply(point, self._goal)
        except Undefined:
            return False
        except Close:
            # An equation is as good as true here. A strict inequality is probably false.
            held = all(isinstance(part, (sp.Eq, sp.Le, sp.Ge, HasValue)) for part in conjoined(self._goal))
            if not (held and self._sampler.unknowns) and self._confirmed(point, [denial, *self._hypotheses]):
                return True
            if not held:
                return False
        except Undecided:
            return self._goal.has(ForAll, Exists) and self._confirmed(point, [*self._hypotheses, denial])
        if not held and is_excused(point, self._goal):
            self.excused = True
            return False
        if not held and self._confirmed(point, self._hypotheses):
            return True
        if all(nearly_holds(point, hypothesis) for hypothesis in self._hypotheses):
            self.doubted |= not held
            self.agreed += held
        return False

    def _confirmed(self, point: Point, formulas: Sequence[Boolean]) -> bool:
        budget = self._budget if self._proofs else None
        return all(holds_at(point, formula, budget) for formula in formulas) and goes_on(point, self._budget)

    def simplest(self, witness: Witness) -> Witness:
        """A witness with numbers that are easier to check by hand."""
        best = witness.point
        with self._budget.share(0.3):
            for unknown in self._sampler.free:
                wishes = self._wishes(best)
                for value in _simpler(wishes[unknown]) if unknown in wishes else ():
                    self._budget.check()
                    if unknown.is_integer and not value.is_Integer:
                        continue
                    point = self._sampler.point(Random(0), "plain", {**wishes, unknown: value}, strictly=True)
                    if point is not None:
                        point.follow(self._rules)
                    if point is not None and _size(point) < _size(best) and self._refutes(point):
                        best = point
                        break
        return Witness(best, witness.formulas)

    def _wishes(self, point: Point) -> Mapping[Expr, Expr]:
        wishes = {}
        for unknown in self._sampler.free:
            with suppress(Undefined, Undecided):
                if unknown.func not in self._rules or unknown in point.values:
                    wishes[unknown] = point.closed(unknown)
        return wishes


def _sharply(point: Point, formula: Boolean) -> bool:
    try:
        return point.truth(formula)
    except Undecided as doubt:
        if isinstance(doubt, Close) and point.values:
            raise
    point.sharpen(_SHARP)
    return point.truth(formula)


def _may_fail(point: Point, formula: Boolean) -> bool:
    try:
        return not point.truth(formula)
    except Undecided:
        return True
    except Undefined:
        return False


def _height(value: Expr) -> int:
    """Zeros at the end of a large number count for little."""
    if not value.is_Rational:
        return 12 + 4 * value.count_ops()
    top, zeros = abs(value.p), 0
    while top > 1000 and top % 10 == 0:
        top, zeros = top // 10, zeros + 1
    return (top + value.q).bit_length() + zeros.bit_length()


def _size(point: Point) -> int:
    return sum(max(_height(value), 3) for value in point.values.values())


def _simpler(value: Expr) -> list[Expr]:
    if _height(value) <= 3 or not value.is_number:
        return []
    near = value if value.is_Rational else Rational(str(value.evalf(20)))
    rounded = [near.limit_denominator(10**digits) for digits in range(8)]
    if 1000 < abs(near) < 10**200:
        unit = S(10) ** (len(str(abs(near.p) // near.q)) - 1)
        rounded += [sp.sign(near) * unit * m for m in (1, 10, sp.ceiling(abs(near) / unit))]
    rounded += [
        sp.floor(near * S(10) ** digits + up) / S(10) ** digits
        for digits in (-3, -1, 0, 1, 2, 3)
        for up in (0, 1)
    ]
    return sorted(
        (x for x in dict.fromkeys([*_SIMPLE, *map(Rational, rounded)]) if _height(x) < _height(value)),
        key=_height,
    )[:12]
