"""The search for a proof. It only calls the kernel, so a mistake here can lose a proof but not forge one."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from sympy import And, Eq, Expr, Ge, Gt, Implies, Le, Lt, Pow, S, Symbol, ceiling, floor, sign
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.logic import kernel
from symrec.logic.kernel import Fact, ProofError
from symrec.logic.substitution import SubstitutionError, substitute
from symrec.logic.theorems import Induction
from symrec.solvers.binding import free_in
from symrec.solvers.budget import Budget
from symrec.solvers.counterexamples import Search
from symrec.solvers.domain import is_whole, relation
from symrec.solvers.evaluation import special_terms
from symrec.solvers.recurrences import rules_among
from symrec.solvers.sampling import linear_parts, ordered
from symrec.solvers.specimens import needing_formulas
from symrec.terms import Extremum, ForAll, Lim

_MAX_CASES = 100


def directly(goal: Boolean, facts: Sequence[Fact], budget: Budget, export: bool) -> Fact | None:
    return kernel.solve(goal, facts, seconds=budget.left, export=export)


def cleverly(goal: Boolean, facts: Sequence[Fact], budget: Budget, export: bool) -> Fact | None:
    """Go through the values of an integer, one by one if they are few, and otherwise by induction."""
    facts = [*facts, *_closed_forms(goal, facts, budget, export), *_invariants(facts, budget, export)]
    if any(isinstance(fact.statement, ForAll) and fact.theorems for fact in facts):
        with budget.share(0.5):
            if fact := directly(goal, facts, budget, export):
                return fact
    for n in ordered(v for v in goal.free_symbols if v.is_integer):
        for start, end in _ranges(n, facts):
            for tactic in (_by_enumeration, _by_induction):
                with budget.share(0.7), suppress(ProofError, SubstitutionError):
                    if fact := tactic(_Integer(n, start, end, goal, list(facts), budget, export)):
                        return fact
    return None


def _closed_forms(goal: Boolean, facts: Sequence[Fact], budget: Budget, export: bool) -> list[Fact]:
    """Solve each linear recurrence of first order whose terms the goal needs all of, or a late one."""
    steady = [
        fact for fact in facts if isinstance(fact.statement, ForAll) or not fact.statement.has(AppliedUndef)
    ]
    found = []
    for function, rule in rules_among([fact.statement for fact in facts]).values():
        t, late = rule.index, any(use.args[0].is_Integer and use.args[0] > 2 for use in goal.atoms(function))
        line = linear_parts(rule.step, function(t - 1))
        if not (late or (function, 1) in needing_formulas(goal)) or not line or any(p.has(t) for p in line):
            continue
        (slope, shift), start, steps = line, function(rule.origin), t - rule.origin
        rest = shift / (1 - slope) if slope != 1 else None
        formula = start + shift * steps if rest is None else rest + (start - rest) * slope**steps
        claim = relation(Eq, function(t), formula)
        about_t = [fact for fact in steady if t not in free_in(fact.statement)]
        task = _Integer(t, S(rule.origin), None, claim, about_t, budget, export)
        with budget.share(0.4), suppress(ProofError):
            theorem = Induction(claim, t, rule.origin)
            found.append(kernel.apply(theorem, [task.solved(condition) for condition in theorem.conditions]))
    return found


def _invariants(facts: Sequence[Fact], budget: Budget, export: bool) -> list[Fact]:
    """Bounds on the first term of a sequence that hold for all its terms, together or one by one."""
    found = []
    for function, rule in rules_among([fact.statement for fact in facts]).values():
        t, first = rule.index, function(rule.origin)
        steady = [fact for fact in facts if t not in free_in(fact.statement)]
        statements = [fact.statement for fact in steady if isinstance(fact.statement, (Lt, Le, Gt, Ge))]
        bounds = [s.xreplace({first: function(t)}) for s in statements if s.atoms(AppliedUndef) == {first}]
        for claim in dict.fromkeys([And(*bounds), *bounds] if bounds else []):
            task = _Integer(t, S(rule.origin), None, claim, steady, budget, export)
            with budget.share(0.2), suppress(ProofError):
                theorem = Induction(claim, t, rule.origin)
                found.append(kernel.apply(theorem, [task.solved(c) for c in theorem.conditions]))
                break
    return found


@dataclass
class _Integer:
    """A goal about an integer ``n`` that seems to range from ``start`` to ``end``."""

    n: Symbol
    start: Expr
    end: Expr | None
    goal: Boolean
    facts: list[Fact]
    budget: Budget
    export: bool

    def solved(self, statement: Boolean, *more: Fact, share: float = 1) -> Fact:
        self.budget.check()
        fact = kernel.solve(
            statement, [*self.facts, *more], seconds=share * self.budget.left, export=self.export
        )
        if fact is None:
            raise ProofError("could not show", statement)
        return fact

    def at(self, count: int) -> list[Fact]:
        """The goal for the first few values."""
        values = (relation(Eq, self.n, self.start + i) for i in range(count))
        return [self.solved(Implies(value, self.goal, evaluate=False), share=0.5) for value in values]


def _ranges(n: Symbol, facts: Sequence[Fact]) -> list[tuple[Expr, Expr | None]]:
    lows: list[Expr] = []
    highs: list[Expr] = []
    for statement in (fact.statement for fact in facts if isinstance(fact.statement, (Lt, Le, Gt, Ge))):
        slope, offset = linear_parts(statement.gts - statement.lts, n) or (S.Zero, S.Zero)
        if slope.is_Rational and slope and ((root := -offset / slope).is_Rational or is_whole(root)):
            side, strict = sign(slope), isinstance(statement, (Lt, Gt))
            bound = side * (floor(side * root) + 1 if strict else ceiling(side * root))
            (lows if side > 0 else highs).append(bound)
    end = min((high for high in highs if high.is_Integer), default=None)
    starts = [
        *(low for low in lows if not low.is_Integer),
        *sorted(low for low in lows if low.is_Integer)[-1:],
    ]
    return [(start, end) for start in dict.fromkeys(starts)]


def _by_enumeration(task: _Integer) -> Fact | None:
    if task.end is None or not task.start.is_Integer or task.end - task.start >= _MAX_CASES:
        return None
    return task.solved(task.goal, *task.at(task.end - task.start + 1))


def _by_induction(task: _Integer) -> Fact | None:
    n = task.n
    exponents = (power.exp for power in task.goal.atoms(Pow))
    if task.goal.has(Extremum, Lim) or not all(exponent.is_polynomial(n) for exponent in exponents):
        return None
    steady = [fact for fact in task.facts if n not in fact.statement.free_symbols]
    if any(isinstance(f.statement, Eq) and special_terms(f.statement) for f in task.facts if f not in steady):
        # An assumption on a whole sum, such as that shares add up to 1, does not pass to a shorter one.
        return None
    floor_ = kernel.assume(n >= task.start)
    # What is known of n, and does not follow from its lower bound, must be carried along.
    carried = [
        fact.statement
        for fact in task.facts
        if fact not in steady
        and not kernel.solve(fact.statement, [*steady, floor_], seconds=task.budget.left / 20)
    ]
    claim = Implies(And(*carried), task.goal)
    # The step may only work from later on, or need the two values before it.
    rules = rules_among([fact.statement for fact in task.facts]).values()
    looks_back = [(0, True)] if any(rule.first > rule.origin + 1 for _, rule in rules) else []
    for delay, both in (*looks_back, (0, False), (1, False), (2, False), (4, False)):
        theorem = Induction(
            And(claim, substitute(claim, {n: n + 1})) if both else claim, n, task.start + delay
        )
        if any(_is_doubtful(condition, steady) for condition in theorem.conditions):
            continue
        with suppress(ProofError):
            inner = replace(task, facts=steady)
            checked = [inner.solved(condition, share=0.7) for condition in theorem.conditions]
            general = kernel.specialize(kernel.apply(theorem, checked), {})
            return task.solved(task.goal, general, *task.at(delay))
    return None


def _is_doubtful(condition: Boolean, facts: Sequence[Fact]) -> bool:
    body = condition.body if isinstance(condition, ForAll) else condition
    return Search([fact.statement for fact in facts], body, Budget(0.5), proofs=False).quick(12) is not None
