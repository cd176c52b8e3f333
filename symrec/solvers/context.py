"""What is known while a sum, limit or integral is being worked out."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import sympy as sp
from sympy import Expr, Not, S
from sympy.logic.boolalg import Boolean

from symrec.solvers.balls import Point, nearly_holds
from symrec.solvers.binding import free_in, put
from symrec.solvers.budget import Budget, GaveUp
from symrec.solvers.domain import defined, relation
from symrec.solvers.numbers import Undecided, Undefined
from symrec.solvers.sampling import Sampler, isolated, ordered
from symrec.terms import conjoined

Prover = Callable[["Context", Boolean, int], bool]
"""Shows, in so many passes, that a goal is true wherever it is defined."""


class Undetermined(GaveUp):
    """The answer depends on whether a condition holds. The condition is defined, so there are just two cases."""

    def __init__(self, condition: Boolean) -> None:
        super().__init__(f"it depends on whether {condition}")
        self.condition = condition


class Context:
    """Facts that are true. The first few are the caller's hypotheses, and ``used`` collects their positions."""

    def __init__(
        self, facts: Sequence[Boolean], budget: Budget, prover: Prover, used: set[int] | None = None
    ) -> None:
        self.facts = list(facts)
        self.budget = budget
        self.used = set() if used is None else used
        self.depth = 0
        """How many proofs of side conditions are in progress around this one."""
        self._prover = prover
        self._shown: dict[tuple[Boolean, int], list[str] | None] = {}
        """The theorems behind each goal that was shown."""

    def replaced(self, facts: Sequence[Boolean]) -> "Context":
        """A context in which each of the caller's hypotheses, or what stands for it, keeps its position."""
        other = Context(facts, self.budget, self._prover, self.used)
        other.depth = self.depth
        return other

    def given(self, *facts: Boolean) -> "Context":
        return self.replaced([*self.facts, *(part for fact in facts for part in conjoined(fact))])

    def shows(self, goal: Boolean, passes: int = 1) -> bool:
        """The goal is defined and true."""
        return not self.doubts(goal) and self.allows(defined(goal), passes) and self.allows(goal, passes)

    def allows(self, goal: Boolean, passes: int = 1) -> bool:
        """The goal is true wherever it is defined."""
        if goal is S.true:
            return True
        if (goal, passes) not in self._shown:
            inner = self.given()
            inner.depth += 1
            mark = len(self.budget.theorems)
            holds = not self.doubts(goal) and self.budget.attempt(self._prover, inner, goal, passes)
            self._shown[goal, passes] = self.budget.theorems[mark:] if holds else None
        elif theorems := self._shown[goal, passes]:
            # They may have been struck off with the attempt that first needed the goal.
            self.budget.theorems += dict.fromkeys(theorems)
        return self._shown[goal, passes] is not None

    def decides(self, condition: Boolean) -> bool:
        """Whether the condition holds. Raises :class:`Undetermined` if that varies."""
        if self.shows(condition):
            return True
        if self.shows(Not(condition)):
            return False
        if self.shows(defined(condition)):
            raise Undetermined(condition)
        raise GaveUp("a condition may be undefined")

    def sign(self, term: Expr) -> int:
        if term.is_Rational:
            return int(sp.sign(term))
        for side, kind in ((0, sp.Eq), (1, sp.Gt), (-1, sp.Lt)):
            if self.shows(relation(kind, term)):
                return side
        return 1 if self.decides(relation(sp.Gt, term)) else -1 if self.decides(relation(sp.Lt, term)) else 0

    @cached_property
    def points(self) -> list[Point]:
        """A few points that meet the facts, as far as those can be evaluated."""
        return [
            p
            for p in Sampler(self.facts, []).points(self.budget, 5)
            if all(nearly_holds(p, f) for f in self.facts)
        ]

    def doubts(self, goal: Boolean) -> bool:
        """Whether the goal fails at a sample point, which saves a hopeless proof."""
        for point in self.points:
            with suppress(Undefined, Undecided, GaveUp):
                if not point.truth(goal):
                    return True
        return False

    def specialised(self, term: Expr) -> Expr:
        """A guess at a simpler form, with each equation among the facts that fixes a variable put to use."""
        for equation in self._equations():
            for symbol in ordered(free_in(equation) & free_in(term)):
                value = isolated(equation, S.Zero, symbol)
                if value is not None and value.count_ops() < 8 and not value.has(sp.nan, sp.zoo, sp.I):
                    term = put(term, {symbol: value})
                    break
        return term

    def _equations(self) -> Iterator[Expr]:
        plain = [
            f
            for f in self.facts
            if isinstance(f, sp.Rel) and all(side.is_rational_function() for side in f.args)
        ]
        for fact in plain:
            if isinstance(fact, sp.Eq) or (isinstance(fact, sp.Ge) and relation(sp.Le, *fact.args) in plain):
                yield fact.lhs - fact.rhs
