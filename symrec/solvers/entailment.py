"""Quantifier-free consequence: exact algebra first, then z3.

To show that a goal follows, the hypotheses are asserted true and the goal false, and a contradiction is derived.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import sympy as sp
from sympy import Basic, Expr, S
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanFunction

from symrec.solvers import lemmas, smt
from symrec.solvers.assertions import Literal, is_rational, literals, translated
from symrec.solvers.binding import free_in
from symrec.solvers.budget import Budget, GaveUp
from symrec.solvers.constraints import NEGATIVE, POSITIVE, ZERO, Constraint, are_linear, variables_in
from symrec.solvers.domain import may_diverge, relation
from symrec.solvers.elimination import eliminated, without_roots
from symrec.solvers.system import System
from symrec.solvers.translation import is_interpreted

EFFORTS = (0.04, 0.4, 4.0, 40.0)
"""What each call to z3 may cost, in nominal seconds, on each pass."""
_MAX_CASE_DEPTH = 5
_MAX_REFINEMENTS = 16
_MAX_DEGREE = 12


@dataclass(frozen=True)
class Argument:
    """How a goal was shown."""

    method: str
    used: tuple[int, ...]
    """The positions of hypotheses that suffice."""
    theorems: tuple[str, ...] = ()
    obligations: tuple[str, ...] = field(default=(), repr=False)
    """On request, the SMT-LIB text of each query that z3 found unsatisfiable."""


def entails(
    hypotheses: Sequence[Boolean], goal: Boolean, *, seconds: float, export: bool = False
) -> Argument | None:
    """Show that the goal is true wherever it is defined and the hypotheses are true. ``None`` says nothing.

    >>> x = sp.Symbol("x", real=True)
    >>> entails([x > 1], sp.log(x) > 0, seconds=1).used
    (0,)
    """
    budget = Budget(seconds)
    used = None
    with budget.share(1):
        used = support(hypotheses, goal, budget)
    return None if used is None else argument(budget, used, export)


def argument(budget: Budget, used: Sequence[int], export: bool) -> Argument:
    method = "real arithmetic (z3)" if budget.queries else "exact algebra"
    queries = tuple(dict.fromkeys(budget.queries)) if export else ()
    return Argument(method, tuple(used), tuple(dict.fromkeys(budget.theorems)), queries)


def follows(hypotheses: Sequence[Boolean], goal: Boolean, budget: Budget, passes: int = 1) -> bool:
    """Whether a side condition follows, with little effort."""
    return goal is S.true or goal in hypotheses or support(hypotheses, goal, budget, passes) is not None


def support(
    hypotheses: Sequence[Boolean], goal: Boolean, budget: Budget, passes: int = len(EFFORTS)
) -> list[int] | None:
    """The positions of hypotheses from which the goal follows."""
    used: set[int] = set()
    for denial in _denials(goal):
        linked = _linked(hypotheses, denial)
        apart = [i for i in range(len(hypotheses)) if i not in linked]
        facts = [literal for i in linked for literal in literals(hypotheses[i], True)]
        if any(formula is S.true if not truth else formula is S.false for formula, truth in denial):
            continue
        if _is_identity(denial, budget):
            continue
        if _Refutation(facts, denial, budget).succeeds(passes):
            used.update(linked)
        elif apart and _Refutation(
            [lit for i in apart for lit in literals(hypotheses[i], True)], [], budget
        ).succeeds(1):
            return apart
        else:
            return None
    return sorted(used)


def _denials(goal: Boolean) -> Iterator[list[Literal]]:
    """The ways in which a goal can be false."""
    if isinstance(goal, sp.And):
        for part in goal.args:
            yield from _denials(part)
    elif isinstance(goal, sp.Implies):
        for denial in _denials(goal.args[1]):
            yield literals(goal.args[0], True) + denial
    elif isinstance(goal, sp.Equivalent):
        for true, false in zip(goal.args, (*goal.args[1:], goal.args[0]), strict=True):
            for denial in _denials(false) if len(goal.args) == 2 else [literals(false, False)]:
                yield literals(true, True) + denial
    else:
        yield literals(goal, False)


@lru_cache(maxsize=20_000)
def subjects(node: Basic) -> frozenset[object]:
    """The variables, unknown functions and closed opaque parts that a formula speaks of."""
    if node.is_Atom:
        return frozenset(free_in(node))
    inner = frozenset().union(*map(subjects, node.args))
    if isinstance(node, AppliedUndef):
        return inner | {node.func}
    if isinstance(node, (Relational, BooleanFunction)) or (isinstance(node, Expr) and is_interpreted(node)):
        return inner
    free = free_in(node)
    return (
        frozenset(s for s in inner if not isinstance(s, sp.Symbol)) | free | (set() if free else {"closed"})
    )


def _linked(hypotheses: Sequence[Boolean], denial: list[Literal]) -> list[int]:
    reach = set().union(*(subjects(formula) for formula, _ in denial))
    if not reach:
        return list(range(len(hypotheses)))
    while more := [subjects(h) for h in hypotheses if subjects(h) & reach and not subjects(h) <= reach]:
        reach.update(*more)
    return [i for i, h in enumerate(hypotheses) if subjects(h) & reach or not subjects(h)]


def _is_identity(denial: list[Literal], budget: Budget) -> bool:
    """Whether an equation of rational functions holds with no hypotheses at all."""
    formula, truth = denial[-1]
    if not isinstance(formula, sp.Eq) or truth or not is_rational(formula):
        return False
    return translated([], [(formula, truth)], budget)[0].names.system.contradictory


@lru_cache(maxsize=20_000)
def _is_algebraic(node: Basic) -> bool:
    if node is S.Exp1 or (node.is_Pow and not (node.exp.is_Rational and node.exp.q <= 4)):
        return False
    if (
        node.is_Function
        and isinstance(node, Expr)
        and not isinstance(node, (AppliedUndef, sp.Abs, sp.Max, sp.Min, sp.Piecewise))
    ):
        return False
    return may_diverge(node) or all(map(_is_algebraic, node.args))


@lru_cache(maxsize=20_000)
def _is_exact(node: Basic) -> bool:
    """Whether the constraints say all that cases or lemmas could: there is no root, large power or constant."""
    if node.is_Pow and not (node.exp.is_Integer and abs(node.exp) <= _MAX_DEGREE):
        return False
    return (
        not isinstance(node, (sp.NumberSymbol, sp.CRootOf))
        and _is_algebraic(node)
        and all(map(_is_exact, node.args))
    )


def _degree(system: System) -> int:
    return max((int(unit.factors[0].total_degree()) for unit in system.units.values()), default=0)


class _Refutation:
    """The search for a contradiction. It remembers what has failed, from one pass to the next."""

    def __init__(self, facts: list[Literal], denial: list[Literal], budget: Budget, depth: int = 0) -> None:
        self._facts, self._denial, self._budget, self._depth = facts, denial, budget, depth
        self._translation, asserted = translated(facts + denial[:-1], denial[-1:], budget)
        self._names = self._translation.names
        self._focus = frozenset().union(*(variables_in(asserted.get(literal, True)) for literal in denial))
        self._is_equation = any(isinstance(f, sp.Ne if truth else sp.Eq) for f, truth in denial)
        self._open: list[list[Constraint]] = []
        self._seen: set[str] = set()
        self._cases: list[_Refutation] | None = None
        self._is_hopeless = False

    def succeeds(self, passes: int) -> bool:
        try:
            return any(self._attempt(effort) for effort in EFFORTS[:passes])
        except GaveUp:
            self._budget.check()
            return False

    def _attempt(self, effort: float) -> bool:
        if self._is_hopeless:
            return False
        pending, self._open = self._open, []
        if not self._seen:
            self._seen.add("")
            if self._examine(effort, first=True) or self._by_cases(effort):
                return True
            # Where z3 knows all about each name, and has found a solution, no lemma can rule that out.
            is_settled = not self._open and all(_is_algebraic(f) for f, _ in (*self._facts, *self._denial))
            return not (is_settled or self._is_hopeless) and self._with_lemmas(effort)
        if any(self._ask(constraints, effort) for constraints in pending) or self._by_cases(effort):
            return True
        return effort == EFFORTS[2] and self._refined(EFFORTS[1])

    def _with_lemmas(self, effort: float) -> bool:
        names, system = self._names, self._names.system
        for round_ in lemmas.ROUNDS:
            before = len(names.all("log")), len(names.hidden)
            facts = [fact for fact in map(system.simplified, list(round_(names))) if fact is not True]
            system.add(*facts)
            if (facts or before != (len(names.all("log")), len(names.hidden))) and self._examine(effort):
                return True
        return False

    def _refined(self, effort: float) -> bool:
        """Pin each function down near z3's latest solution, until none is left."""
        names = self._names
        for _ in range(_MAX_REFINEMENTS):
            answer = smt.solve(names.visible(names.system), names.integers, self._budget, effort, model=True)
            if answer.status != "sat" or not (cuts := list(lemmas.cuts(names, answer.model))):
                return answer.status == "unsat"
            names.system.add(*cuts)
            if names.system.contradictory:
                return True
        return False

    def _examine(self, effort: float, first: bool = False) -> bool:
        return any(
            view is None or (self._is_new(view) and self._ask(view, effort)) for view in self._views(first)
        )

    def _views(self, first: bool) -> Iterator[list[Constraint] | None]:
        """Consequences of the system, the likeliest to be easy first. ``None`` is an outright contradiction."""
        names, system = self._names, self._names.system
        reduced = eliminated(system, self._budget, names.knows if first and self._is_equation else None)
        if reduced.contradictory:
            yield None
        *narrow, wide = names.slices(system, self._focus or frozenset(range(len(names.needs))) - names.hidden)
        if not first and names.exponentials and not names.hidden:
            yield [c for c in system.constraints if not variables_in(c) & names.exponentials]
        yield from narrow
        if (squared := without_roots(system, self._budget)) is not system:
            yield None if squared.contradictory else names.visible(squared)
        # z3 does not heed its limits while it works on numbers of high algebraic degree.
        is_simpler = reduced is not system and (names.integers or not are_linear(system.constraints))
        if is_simpler and _degree(reduced) <= max(_degree(system), _MAX_DEGREE):
            yield names.visible(reduced)
        yield wide
        yield names.visible(system)

    def _is_new(self, constraints: list[Constraint]) -> bool:
        text = smt.query(constraints, self._names.integers, "cells")[0]
        known = text in self._seen
        self._seen.add(text)
        return not known

    def _ask(self, constraints: list[Constraint], effort: float) -> bool:
        integers = self._names.integers
        answer = smt.solve(constraints, integers, self._budget, effort)
        if answer.status == "sat":
            if not answer.is_whole(integers):
                answer = smt.solve(constraints, integers, self._budget, min(effort, EFFORTS[1]), "integer")
            if answer.status == "sat" and set(constraints).issuperset(self._names.system.constraints):
                self._is_hopeless = all(_is_exact(f) for f, _ in (*self._facts, *self._denial))
            return answer.status == "unsat"
        if answer.status == "unknown":
            answer = smt.solve(constraints, integers, self._budget, effort, "linear")
        if answer.status == "unknown":
            self._open.append(constraints)
        return answer.status == "unsat"

    def _by_cases(self, effort: float) -> bool:
        if self._is_hopeless:
            return False
        if self._cases is None:
            self._cases = self._split()
            if not self._cases:
                return False
        elif not self._cases:
            return False
        while self._cases and self._cases[0]._attempt(effort):
            self._cases.pop(0)
        return not self._cases

    def _split(self) -> list["_Refutation"]:
        """One refutation for each sign of a term on which a power or a branch depends."""
        if self._depth == _MAX_CASE_DEPTH:
            return []
        names, about = self._names, frozenset().union(*(free_in(f) for f, _ in self._denial))
        undecided = sorted(
            self._translation.undecided.items(), key=lambda item: not free_in(item[0]) <= about
        )
        for term, is_defined in undecided:
            cases = {
                signs: relation(kind, term)
                for signs, kind in ((POSITIVE, sp.Gt), (NEGATIVE, sp.Lt), (ZERO, sp.Eq))
            }
            if any((case, True) in self._facts for case in cases.values()) or not names.knows(is_defined):
                continue
            return [
                _Refutation([*self._facts, (case, True)], self._denial, self._budget, self._depth + 1)
                for case in cases.values()
            ]
        return []
