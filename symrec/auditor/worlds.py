"""A generic numeric point at which some of a manuscript's equations hold.

If a step holds at such a point, it very likely follows from those equations, and the prover is asked.
"""

import copy
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import combinations

from flint import arb
from sympy import Basic, Eq, Expr, Rational, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor.evaluation import METER, Evaluator, Key, Undefined, noise
from symrec.auditor.newton import Bounds, Equations, are_met
from symrec.auditor.recording import Recording
from symrec.auditor.shapes import (
    MIRRORED,
    Rule,
    as_rule,
    bounded_symbol,
    head,
    heads,
    in_order,
    is_name,
    size,
    symbols,
)

_DRAWS = 40
_RECORDINGS = 2
_MOST_MOVED = 9


class World(Evaluator):
    """A point within ``limits``, which are inequalities. Equations are imposed on it one by one.

    An equation becomes a rule if it can, since a rule costs nothing to satisfy and holds at every
    index. Otherwise it is a constraint, which moves the unknowns. A ``wide`` world spreads its values
    over many orders of magnitude, to try an inequality near the edges.
    """

    def __init__(self, limits: Sequence[Boolean] = (), seed: int = 0, wishes: Sequence[Boolean] = ()) -> None:
        """``wishes`` are met too, as far as the limits and the earlier wishes allow."""
        super().__init__(seed)
        self.wide = False
        self.bounds = _bounds(limits)
        self.constraints: list[Boolean] = []
        self.imposed: list[Boolean] = []
        self._draw = 0
        self._meet([*(limit for limit in limits if bounded_symbol(limit) is None), *dict.fromkeys(wishes)])

    def copy(self) -> "World":
        twin = copy.copy(self)
        twin.values, twin.rules = (
            dict(self.values),
            {name: list(family) for name, family in self.rules.items()},
        )
        twin.constraints, twin.imposed = list(self.constraints), list(self.imposed)
        twin.reset()
        return twin

    def _meet(self, limits: list[Boolean]) -> None:
        """Draw again until the limits hold, or give up on them: the prover has the last word anyway."""
        best: tuple[list[bool], int, dict[Key, arb]] = [], 0, {}
        names = in_order(frozenset().union(*map(symbols, limits)))
        for self._draw in range(_DRAWS if limits else 0):
            self.values = {}
            self.reset()
            for symbol in names:
                self(symbol)
            met = [self.attempt(limit) is not False for limit in limits]
            if met > best[0]:
                best = met, self._draw, self.values
            if all(met):
                break
        _, self._draw, self.values = best
        self.reset()

    def redraw(self, seed: int) -> bool:
        """Move to another point with the same rules. False if the constraints cannot be met from there."""
        self.seed, self.values = seed, {}
        try:
            self._newton()
        except (Undefined, ZeroDivisionError):
            return False
        self.reset()
        return True

    def step_off(self, boundary: Boolean) -> bool:
        """Stop imposing an equation, and move a little way from where it holds. False if nothing moves it."""
        rule, way = as_rule(boundary), -1 if self.seed % 2 else 1
        family = self.rules.get(_slot(rule), []) if rule else []
        for place, made in enumerate(family):
            if rule and (made.subject, made.body) == (rule.subject, rule.body):
                family[place] = replace(made, body=made.body + Rational(way, 10**6))
        self.constraints = [c for c in self.constraints if c != boundary]
        self.reset()
        self.explore(boundary)
        for key in self.touched:
            if not (isinstance(key, Symbol) and key.is_integer):
                self.values[key] += way * 1e-7 * (0.5 + noise(self.seed, str(key)))
        try:
            self._newton()
        except ZeroDivisionError:
            return False
        self.reset()
        return self.attempt(boundary) is False

    def generic(self, key: Key) -> arb:
        if not isinstance(key, Symbol):
            return super().generic((*key, self._draw))
        low, high = self.bounds.get(key, (None, None))
        u = noise(self.seed, self._draw, key.name)
        if key.name.startswith((r"\min ", r"\max ")):
            return arb(
                1 if "min" in key.name[:4] else 3
            )  # The ends of a sum that prints none. It must not be empty.
        if key.is_integer:
            return arb(self._integer(low, high, u))
        if self.wide:
            u = min(max(u**4 / (u**4 + (1 - u) ** 4), 1e-4), 1 - 1e-4)
            reach = u / (1 - u)
        else:
            u = 0.15 + 0.7 * u
            reach = u if self._draw < 4 else 4 * u * u
        if low is not None and high is not None:
            return arb(low + (high - low) * u)
        if high is not None:
            return arb(high * u if high > 0 else high - reach)
        return arb((low or 0) + reach)

    def _integer(self, low: float | None, high: float | None, u: float) -> int:
        first = int(low) + 1 if low is not None and low >= 2 else 2
        last = first + 5 if high is None else min(first + 5, int(high))
        pool = range(min(first, last), last + 1)
        taken = {float(value) for key, value in self.values.items() if isinstance(key, Symbol)}
        free = [n for n in pool if n not in taken] or list(pool)
        return free[int(u * len(free))]

    def attempt(self, relation: Basic) -> bool | None:
        """Whether the relation holds, or ``None`` if it has no truth value here."""
        try:
            return self.holds(relation)
        except Undefined:
            return None

    def is_hollow(self, goal: Boolean) -> bool:
        """Whether an equation holds only because both its sides are 0 here, or because a parameter had to be.

        It would then hold whatever slip it had.
        """
        if not self.imposed or size(goal) < 4:
            return False
        if all(heads(side) and abs(float(self(side))) < 1e-20 for side in goal.args):
            return True
        parameters = (s for s in symbols(goal.args[1]) if s in self.values and not s.is_integer)
        return bool(self.constraints) and any(abs(float(self.values[s])) < 1e-12 for s in parameters)

    def explore(self, relation: Basic) -> bool:
        """Evaluate every term of a relation, to see what it touches. False if one has no value."""
        if not isinstance(relation, Expr):
            return all([self.explore(arg) for arg in relation.args])  # noqa: C419 (no short cut)
        try:
            self(relation)
        except Undefined:
            return False
        return True

    def impose(
        self, relation: Boolean, where: tuple[Boolean, ...] = (), *, solve: bool = True, trusted: bool = False
    ) -> Rule | Boolean | None:
        """Make an equation hold, and return the rule or constraint that does it.

        Nothing changes, and the result is ``None``, if it holds already or cannot be made to. Unless it
        is ``trusted``, it is also refused if it holds only where an unknown is 0, 1 or equal to another:
        that is how two equations from different cases get along, and anything could be proved there.
        """
        if not isinstance(relation, Eq):
            return None
        rule = as_rule(relation, where)
        holds = self.attempt(relation)
        if holds and not (rule and rule.parameters):
            return None
        saved = dict(self.values)
        if rule is not None and self._is_open(rule):
            for version in dict.fromkeys((rule, replace(rule, parameters=()))):
                family = self.rules.setdefault(_slot(rule), [])
                family.insert(len(family) if version.parameters else 0, version)
                if self._settle(relation, trusted):
                    return version
                family.remove(version)
                self.values = dict(saved)
        if solve and holds is False and all(self.attempt(condition) is not False for condition in where):
            self.constraints.append(relation)
            if self._settle(relation, trusted):
                return relation
            self.constraints.pop()
            self.values = saved
        self.reset()
        return None

    def _is_open(self, rule: Rule) -> bool:
        """Whether no rule gives the subject a value yet."""
        rivals = self.rules.get(_slot(rule), ())
        if isinstance(rule.subject, AppliedUndef):
            return not any(
                r.subject == rule.subject or (r.parameters and self._covers(r, rule)) for r in rivals
            )
        return all(r.subject != rule.subject for r in rivals)

    def _covers(self, general: Rule, other: Rule) -> bool:
        try:
            args = [self(arg) for arg in other.subject.args]
            return self._match(general, args, self.top) is not None
        except Undefined:
            return False

    def _settle(self, relation: Boolean, trusted: bool) -> bool:
        before = dict(self.values)
        try:
            self._newton()
            if not self.holds(relation):
                return False
        except (Undefined, ZeroDivisionError):
            return False
        moved = {k: float(v) for k, v in self.values.items() if k in before and before[k] is not v}
        if not trusted and _is_special(moved.values()):
            return False
        self.imposed.append(relation)
        return True

    def _residuals(self) -> list[arb]:
        self.reset()
        return [(self(left) - self(right)).mid() for left, right in (c.args for c in self.constraints)]

    def _newton(self) -> None:
        """Move the unknowns as little as possible until every constraint holds."""
        residuals = self._residuals()
        # A move into another case of a formula outdates the recording, and then it is made again.
        for _ in range(_RECORDINGS):
            if are_met(residuals):
                return
            free = [k for k in self.touched if not (isinstance(k, Symbol) and k.is_integer)]
            if len(free) > _MOST_MOVED:
                free = self._few_of_each(free)
            equations = Equations(self._recorded(free), [self.bounds.get(key, (None, None)) for key in free])
            point = equations.solved([self.values[key] for key in free], residuals)
            self.values.update(zip(free, point, strict=True))
            residuals = self._residuals()
        if not are_met(residuals):
            raise Undefined

    def _recorded(self, free: list[Key]) -> Callable[[list[arb]], list[arb]]:
        """The residuals as a fast function of some unknowns. Each call counts as the work that it stands for."""
        here = [self.values[key] for key in free]
        recording, start = Recording(here), METER.spent
        self.values.update(zip(free, recording.inputs, strict=True))
        try:
            recording.finish(self._residuals())
        finally:
            self.values.update(zip(free, here, strict=True))
            self.reset()
        work, METER.spent = METER.spent - start, start

        def residuals(point: list[arb]) -> list[arb]:
            METER.spent += work
            found = recording(point)
            if not all(residual.is_finite() for residual in found):
                raise Undefined
            return found

        return residuals

    def _few_of_each(self, free: list[Key]) -> list[Key]:
        """Some unknowns of each constraint. Any point that meets them will do, and each unknown costs an evaluation."""
        chosen: dict[Key, None] = {}
        for constraint in self.constraints:
            self.reset()
            self.explore(constraint)
            own = [key for key in self.touched if key in free]
            chosen |= dict.fromkeys(own[: _MOST_MOVED // 3] + own[-(_MOST_MOVED // 3) :])
        return list(chosen)


def _slot(rule: Rule) -> str:
    return head(rule.subject) if is_name(rule.subject) else ""


def _is_special(values: Iterable[float]) -> bool:
    values = list(values)
    special = any(min(abs(v), abs(abs(v) - 1)) < 1e-7 or abs(v) > 1e7 for v in values)
    return special or any(abs(a - b) < 1e-9 for a, b in combinations(values, 2))


def _bounds(limits: Sequence[Boolean]) -> dict[Key, Bounds]:
    bounds: dict[Key, Bounds] = {}
    for limit in limits:
        symbol = bounded_symbol(limit)
        if symbol is None or limit.rel_op == "!=":
            continue
        left, right = limit.args
        comparison, edge = (limit.rel_op, right) if heads(left) else (MIRRORED[limit.rel_op], left)
        try:
            number = float(Evaluator(0)(edge))
        except Undefined:
            continue
        low, high = bounds.get(symbol, (None, None))
        if ">" in comparison and (high is None or number < high):
            low = number if low is None else max(low, number)
        elif "<" in comparison and (low is None or number > low):
            high = number if high is None else min(high, number)
        bounds[symbol] = low, high
    return bounds
