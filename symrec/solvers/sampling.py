"""Seeded points that meet some hypotheses: small rationals first, with the edges of each range among them.

Nothing here is trusted. Whoever uses a point evaluates the hypotheses at it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import count
from math import gcd
from random import Random

import sympy as sp
from flint import fmpq
from sympy import Add, Basic, Expr, Mul, Rational, S
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.solvers import domain
from symrec.solvers.balls import Evaluator, Point
from symrec.solvers.binding import free_in, put, size_of
from symrec.solvers.budget import Budget, GaveUp
from symrec.solvers.domain import is_costly
from symrec.solvers.numbers import Close, Undecided, Undefined, as_rational
from symrec.solvers.translation import is_between_reals
from symrec.terms import conjoined

_SMALL = [
    Rational(*pair)
    for pair in ((2, 1), (3, 1), (1, 2), (1, 3), (5, 1), (3, 4), (4, 1), (2, 3), (1, 4), (3, 2))
]
_SHARES = [x for x in _SMALL if x < 1] + [Rational(1, 5), Rational(2, 5), Rational(9, 10), Rational(1, 10)]
_TRIES = 8
_CHOICES = 3
_MAX_SOLVED = 20_000
_MAX_IRRATIONAL = 400
STYLES = (
    "plain",
    "plain",
    "signed",
    "edge",
    "signed",
    "fine",
    "edge",
    "extreme",
    "fine",
    "edge",
    "extreme",
    "late",
)


@lru_cache(maxsize=20_000)
def unknowns_in(node: Basic) -> frozenset[Expr]:
    """The free variables, and the applications of unknown functions that have no bound variable in them."""
    if node.is_Symbol:
        return frozenset([node])
    free = free_in(node)
    inner = frozenset(u for arg in node.args for u in unknowns_in(arg) if free_in(u) <= free)
    return inner | {node} if isinstance(node, AppliedUndef) else inner


def ordered(unknowns: Iterable[Expr]) -> list[Expr]:
    return sorted(
        unknowns,
        key=lambda u: (
            len(unknowns_in(u)),
            not u.is_integer,
            len(text := u.name if u.is_Symbol else str(u)),
            text,
            getattr(u, "dummy_index", 0),
        ),
    )


def linear_parts(term: Expr, unknown: Expr) -> tuple[Expr, Expr] | None:
    """``a`` and ``b`` such that the term is ``a * unknown + b``, if its form shows that."""
    if term == unknown:
        return S.One, S.Zero
    if unknown not in unknowns_in(term):
        return S.Zero, term
    if term.is_Add:
        parts = [linear_parts(part, unknown) for part in term.args]
        if None not in parts:
            return Add(*(part[0] for part in parts if part)), Add(*(part[1] for part in parts if part))
    elif term.is_Mul:
        inside = [part for part in term.args if unknown in unknowns_in(part)]
        if len(inside) == 1 and (found := linear_parts(inside[0], unknown)):
            rest = Mul(*(part for part in term.args if part is not inside[0]))
            return rest * found[0], rest * found[1]
    return None


def _linear_in(term: Expr) -> frozenset[Expr]:
    """The unknowns for which :func:`linear_parts` succeeds."""
    if not (term.is_Add or term.is_Mul):
        return unknowns_in(term) & {term}
    seen: set[Expr] = set()
    spoilt: set[Expr] = set()
    for part in term.args:
        spoilt |= (unknowns_in(part) - _linear_in(part)) | (
            unknowns_in(part) & seen if term.is_Mul else set()
        )
        seen |= unknowns_in(part)
    return frozenset(seen - spoilt)


def isolated(term: Expr, value: Expr, unknown: Expr) -> Expr | None:
    """A guess at the unknown that gives the term this value, by undoing one operation after another."""
    if parts := linear_parts(term, unknown):
        return (value - parts[1]) / parts[0] if parts[0] != 0 else None
    inside = [part for part in term.args if unknown in unknowns_in(part)]
    if len(inside) == 1:
        part = inside[0]
        rest = [other for other in term.args if other is not part]
        if term.is_Add or term.is_Mul:
            return isolated(part, value - Add(*rest) if term.is_Add else value / Mul(*rest), unknown)
        if term.is_Pow:
            undone = value ** (1 / term.exp) if part is term.base else sp.log(value) / sp.log(term.base)
            return isolated(part, undone, unknown)
        if isinstance(term, (sp.exp, sp.log, sp.Abs)):
            return isolated(part, {sp.exp: sp.log, sp.log: sp.exp, sp.Abs: sp.Abs}[term.func](value), unknown)
    elif term.is_Mul and (degree := _common_degree(inside)) > 1:
        rest = [other for other in term.args if other not in inside]
        root = Mul(*(part.base ** (part.exp / degree) for part in inside))
        return isolated(root, (value / Mul(*rest)) ** Rational(1, degree), unknown)
    elif size_of(term) < 400:
        top, _ = (term - value).as_numer_denom()
        if parts := linear_parts(top, unknown):
            return -parts[1] / parts[0] if parts[0] != 0 else None
    return None


def _common_degree(factors: Sequence[Expr]) -> int:
    """SymPy spreads a whole power of a product over its factors. This is that power."""
    exponents = [factor.as_base_exp()[1] for factor in factors]
    return gcd(*map(int, exponents)) if all(exponent.is_Integer for exponent in exponents) else 1


@lru_cache(maxsize=1000)
def _solutions(
    equations: tuple[Expr, ...], avoided: frozenset[Expr], barred: frozenset[Expr]
) -> dict[Expr, Expr]:
    """Formulas for some unknowns that make the terms vanish. Each may use the unknowns that come after it."""
    solved: dict[Expr, Expr] = {}
    pending = list(equations)
    while pending := [equation for equation in pending if size_of(equation) <= _MAX_SOLVED]:
        term = min(pending, key=lambda equation: len(unknowns_in(equation)))
        pending.remove(term)
        elsewhere = frozenset().union(*map(unknowns_in, pending))
        own = unknowns_in(term)
        own = own.difference(barred, *(unknowns_in(u) - {u} for u in own))
        linear = _linear_in(term)
        alone = {part.as_coeff_Mul()[1] for part in Add.make_args(term)}
        ranks = {
            u: (
                u not in linear,
                bool(u.is_integer),
                u in elsewhere and u not in alone,
                u in avoided,
                u not in alone,
            )
            for u in own
        }
        last_first = ordered(own)[::-1]
        for unknown in sorted(last_first, key=ranks.__getitem__)[:8]:
            try:
                value = isolated(term, S.Zero, unknown)
                if value is not None and not value.has(*domain.NOT_REAL):
                    pending = [_replaced(other, unknown, value) for other in pending]
                    solved[unknown] = value
                    break
            except GaveUp:
                return {}
    return solved


def _replaced(term: Expr, unknown: Expr, value: Expr) -> Expr:
    return put(term, {unknown: value}) if unknown.is_Symbol else term.xreplace({unknown: value})


class Sampler:
    def __init__(
        self, hypotheses: Sequence[Boolean], others: Sequence[Basic], evaluator: Evaluator | None = None
    ) -> None:
        """``others`` are further formulas whose unknowns need values."""
        self._evaluator = evaluator
        conditions = [part for hypothesis in hypotheses for part in conjoined(hypothesis)]
        equations = [c for c in conditions if isinstance(c, sp.Eq) and is_between_reals(c)]
        bounded = frozenset().union(*(unknowns_in(c) for c in conditions if c not in equations))
        self.unknowns = ordered(frozenset().union(*map(unknowns_in, [*conditions, *others])))
        gaps, barred = tuple(e.lhs - e.rhs for e in equations), frozenset[Expr]()
        # Solved for one unknown, an equation may nearly always put it out of its range. Another may do better.
        first = solved = _solutions(gaps, bounded, barred)
        for _ in range(_CHOICES):
            self._plan(solved, conditions)
            doubtful = {u for u, formula in solved.items() if u in bounded and unknowns_in(formula)}
            if not doubtful or any(self.point(Random(seed), "plain") for seed in range(2)):
                return
            barred |= doubtful
            if len(solved := _solutions(gaps, bounded, barred)) < len(first):
                break
        self._plan(first, conditions)

    def _plan(self, solved: dict[Expr, Expr], conditions: list[Boolean]) -> None:
        self._solved = solved
        self.free = [u for u in self.unknowns if u not in self._solved]
        # Each step gives a free unknown a value, and then handles whatever has just become determined.
        position = {u: i for i, u in enumerate(self.free)}

        def step(node: Basic) -> int:
            return max((position.get(u, -1) for u in self._depends(node)), default=-1)

        self._computed: dict[int, list[Expr]] = {}
        for unknown in reversed(self._solved):
            self._computed.setdefault(max(step(unknown), step(self._solved[unknown])), []).append(unknown)
        self._fixed_ends: dict[int, tuple[Rational | None, Rational | None]] = {}
        self._checked: dict[int, list[Boolean]] = {}
        for condition in conditions:
            if not any(map(is_costly, sp.preorder_traversal(condition))):
                self._checked.setdefault(step(condition), []).append(condition)

    def _depends(self, node: Basic) -> frozenset[Expr]:
        reach = set(unknowns_in(node))
        for unknown, value in self._solved.items():
            if unknown in reach:
                reach |= unknowns_in(value)
        return frozenset(reach)

    def points(self, budget: Budget, attempts: int, seed: int = 0) -> Iterator[Point]:
        seen = set()
        for attempt in count():
            if attempt == attempts or (attempt > 0 and not budget.left):
                return
            point = self.point(Random(seed + attempt), STYLES[attempt % len(STYLES)])
            if point is not None:
                key = tuple(point.values.items())
                if key not in seen or any(u.atoms(AppliedUndef) for u in self.unknowns) or attempt < 12:
                    yield point
                seen.add(key)

    def point(
        self, random: Random, style: str, wishes: Mapping[Expr, Expr] = {}, *, strictly: bool = False
    ) -> Point | None:
        """A point with the values that are wished for, where they fit. ``strictly`` asks for all of them."""

        def choose(unknown: Expr) -> Expr:
            return _value(
                random,
                "signed" if style in ("extreme", "late") else style,
                bool(unknown.is_integer),
                None,
                None,
            )

        point = self._settled(Point({}, choose, self._evaluator), -1)
        for index, unknown in enumerate(self.free):
            if point is None:
                return None
            key = _key(point, unknown)
            if key is None or key in point.values:
                point = point if key is None else self._settled(point, index)
            elif unknown in wishes and (
                (wished := self._settled(_with(point, key, wishes[unknown]), index)) or strictly
            ):
                point = wished
            else:
                point = self._extended(point, index, key, random, style)
        return point

    def _extended(self, point: Point, index: int, key: Expr, random: Random, style: str) -> Point | None:
        if index not in self._fixed_ends:
            low, high = self._ends(point, index, key)
            alone = all(unknowns_in(c) == {key} for c in self._checked.get(index, ()))
            if alone and index not in self._computed:
                self._fixed_ends[index] = low, high
        low, high = self._fixed_ends.get(index) or (low, high)
        for attempt in range(_TRIES):
            manner = style if attempt < 2 else random.choice(STYLES)
            value = _value(random, manner, bool(key.is_integer), low, high)
            if manner == "plain" and attempt < 2 and value in point.values.values():
                continue
            if result := self._settled(_with(point, key, value), index):
                return result
        return None

    def _settled(self, point: Point, index: int) -> Point | None:
        if not self._compute(point, index):
            return None
        for condition in self._checked.get(index, ()):
            try:
                if not point.truth(condition):
                    return None
            except Undefined:
                return None
            except Close:
                if isinstance(condition, (sp.Ne, sp.Lt, sp.Gt)):
                    return None
            except Undecided:
                pass
        return point

    def _compute(self, point: Point, index: int) -> bool:
        for unknown in self._computed.get(index, ()):
            formula = self._solved[unknown]
            try:
                # SymPy takes seconds to build a large closed expression.
                if (
                    not isinstance(point.number(formula), fmpq)
                    and _written_size(formula, point) > _MAX_IRRATIONAL
                ):
                    return False
                value = point.exactly(formula)
            except (Undefined, Undecided, GaveUp):
                return False
            key = _key(point, unknown)
            if key is None or (unknown.is_integer and not value.is_Integer):
                return False
            if key not in point.values:
                point.set(key, value)
        return True

    def _ends(self, point: Point, index: int, key: Expr) -> tuple[Rational | None, Rational | None]:
        """The range of an unknown, as far as the inequalities that are linear in it tell."""
        lows: list[Rational] = []
        highs: list[Rational] = []
        inequalities = [
            c for c in self._checked.get(index, ()) if isinstance(c, (sp.Lt, sp.Le, sp.Gt, sp.Ge))
        ]
        probes = [_with(point, key, sp.Integer(x)) for x in (2, 3, 5)] if inequalities else []
        if not all(self._compute(probe, index) for probe in probes):
            return None, None
        for inequality in inequalities:
            with suppress(Undefined, Undecided):
                a, b, c = (probe.number(inequality.gts) - probe.number(inequality.lts) for probe in probes)
                if abs(c - 3 * b + 2 * a) < fmpq(1, 10**30) and (b > a or b < a):
                    root = 2 - a / (b - a)
                    (lows if b > a else highs).append(
                        as_rational(root) if isinstance(root, fmpq) else _near(root)
                    )
        return max(lows, default=None), min(highs, default=None)


def _written_size(formula: Expr, point: Point) -> int:
    return size_of(formula) * max(map(size_of, point.values.values()), default=1) // 4


def _near(ball: object) -> Rational:
    if not abs(ball) < 1e100:  # type: ignore[arg-type]
        raise Undecided
    return Rational(float(ball)).limit_denominator(1000)  # type: ignore[arg-type]


def _key(point: Point, unknown: Expr) -> Expr | None:
    if unknown.is_Symbol:
        return unknown
    try:
        return unknown.func(*map(point.exactly, unknown.args))
    except (Undefined, Undecided):
        return None


def _with(point: Point, key: Expr, value: Expr) -> Point:
    result = point.copy()
    result.set(key, value)
    return result


def _value(random: Random, style: str, is_integer: bool, low: Rational | None, high: Rational | None) -> Expr:
    ends = [end for end in (low, high) if end is not None]
    if is_integer:
        step = {"plain": (1, 4), "edge": (0, 1), "late": (8, 70), "extreme": (5, 40)}.get(style, (0, 6))
        offset = random.randint(*step)
        if low is not None:
            top = sp.floor(high) if high is not None else None
            return (
                sp.ceiling(low) + offset
                if top is None
                else max(min(sp.ceiling(low) + offset, top), top - random.randint(0, 9), sp.ceiling(low))
            )
        if high is not None:
            return sp.floor(high) - offset
        return sp.Integer(
            offset + (style == "plain") if style == "plain" or random.random() < 0.7 else -offset
        )
    if style == "edge" and random.random() < 0.7:
        special = [
            x
            for x in (S.Zero, S.One, S.NegativeOne)
            if (low is None or x > low) and (high is None or x < high)
        ]
        return random.choice(ends + special)
    if style == "extreme":
        share = Rational(1, 10 ** random.choice((1, 2, 3, 6)))
        size, share = random.choice((share, 1 / share)), random.choice((share, 1 - share))
    elif style in ("fine", "late"):
        size, share = (
            Rational(random.randint(1, 400), random.choice((7, 37, 101))),
            Rational(random.randint(1, 96), 97),
        )
    else:
        size, share = random.choice(_SMALL), random.choice(_SHARES)
    if low is not None and high is not None:
        return low + share * (high - low)
    if style == "plain" and (low is None or size > low) and (high is None or size < high):
        return size
    if ends:
        return low + size if low is not None else high - size
    return size if random.random() < 0.5 else -size


def relations_in(formula: Basic) -> list[Relational]:
    """The relations of a formula's logical skeleton."""
    if isinstance(formula, Relational):
        return [formula]
    return (
        [r for part in formula.args for r in relations_in(part)]
        if isinstance(formula, sp.logic.boolalg.BooleanFunction)
        else []
    )
