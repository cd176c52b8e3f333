"""The verdict on one claim, with no hints."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import sympy as sp
from sympy import Basic, S
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean
from sympy.polys.polyerrors import BasePolynomialError

from symrec.logic import definedness, kernel, tactics
from symrec.logic.claims import Claim, Judgement
from symrec.logic.explanations import explained
from symrec.logic.kernel import Fact
from symrec.logic.problems import Problem, problem_of
from symrec.logic.witnesses import account_of, values_of
from symrec.solvers.assertions import is_rational
from symrec.solvers.budget import Budget, GaveUp
from symrec.solvers.counterexamples import Search, Witness
from symrec.solvers.crosscheck import crosscheck
from symrec.solvers.domain import is_costly
from symrec.solvers.sampling import unknowns_in
from symrec.terms import Approx, BigO, conjoined
from symrec.verdicts import Verdict

SECONDS = 10.0
SOLVER_FAILED = "Not decided: a solver failed"
# What SymPy and FLINT raise on a term that they cannot handle. A SoundnessError is not among them.
_LIBRARY_ERRORS = (ArithmeticError, NotImplementedError, TypeError, ValueError, BasePolynomialError)
_POINTS_FOR_SUPPORT = 12
_OUTSIDE_RULES = (
    "Not supported: a term is undefined, a derivative is taken at a kink or at the edge of its domain, "
    "or the bounds of a sum are reversed."
)


def decide(
    claim: Claim,
    *,
    seconds: float = SECONDS,
    export: bool = False,
    economical: bool = True,
    refute: bool = True,
) -> Judgement:
    """Prove or refute a claim within about so many CPU seconds. For a hard stop, call this in a worker.

    ``export`` keeps the SMT queries of a proof.
    ``economical`` spends a little time on proving it from fewer assumptions. Without ``refute``, only random
    points are tried for a counterexample, and one that is found is neither simplified nor accounted for.

    >>> x = sp.Symbol("x", real=True)
    >>> decide(Claim(x**2 - 2 * x + 1 > 0)).counterexample
    {x: 1}
    """
    if obstacle := _obstacle(claim):
        return Judgement(Verdict.UNKNOWN, obstacle)
    budget = Budget(seconds)
    try:
        return _Decision(problem_of(claim), budget, export, economical, refute).judgement()
    except GaveUp as failure:
        return Judgement(Verdict.UNKNOWN, f"Not decided: {failure}.", slow=not budget.left)
    except RecursionError:
        return Judgement(Verdict.UNKNOWN, "Not decided: the claim is nested too deeply.")
    except _LIBRARY_ERRORS as error:
        return Judgement(Verdict.UNKNOWN, f"{SOLVER_FAILED} ({type(error).__name__}).")


def explain(claim: Claim, refutation: Judgement, seconds: float = SECONDS / 3) -> Judgement:
    """The refutation, with what can be found of where the claim does hold."""
    with suppress(GaveUp, RecursionError, *_LIBRARY_ERRORS):
        return explained(refutation, problem_of(claim), Budget(seconds))
    return refutation


def plausible(claim: Claim, *, points: int = 4) -> bool | None:
    """Whether the claim holds at a few points, or ``None`` if it could be evaluated at none. This proves nothing."""
    try:
        if _obstacle(claim):
            return None
        problem = problem_of(claim)
        search = Search(problem.hypotheses, problem.goal, Budget(1), proofs=False)
        return False if search.quick(points) or search.doubted else True if search.agreed else None
    except (GaveUp, RecursionError):
        return None


def _obstacle(claim: Claim) -> str | None:
    for formula in (claim.goal, *claim.given, *(body for _, body in claim.definitions)):
        for node in sp.preorder_traversal(formula):
            if isinstance(node, (Approx, BigO)):
                return "Not supported: an approximation has no exact meaning."
            if isinstance(node, sp.Integral) and any(len(limit) != 3 for limit in node.limits):
                return "Not supported: an integral without bounds has no single value."
            if isinstance(node, sp.Derivative) and not all(n.is_Integer for _, n in node.variable_count):
                return "Not supported: the order of a derivative is not a number."
            if node.is_Float or node.is_Matrix:
                return f"Not supported: the claim has a {'float' if node.is_Float else 'matrix'} in it."
            if node is S.ImaginaryUnit:
                return "Not supported: the claim has a complex number in it."
    return None


class _Decision:
    def __init__(
        self, problem: Problem, budget: Budget, export: bool, economical: bool, refute: bool
    ) -> None:
        self.problem, self._budget, self._export = problem, budget, export
        self._is_economical, self._refute = economical, refute
        self._search = Search(problem.hypotheses, problem.goal, budget)
        self._given = [kernel.assume(statement) for statement in problem.given]
        self._provided: list[Boolean] = []
        self._discharged: list[Fact] = []

    def judgement(self) -> Judgement:
        budget, search, goal = self._budget, self._search, self.problem.goal
        costly = _has(is_costly, goal, *self.problem.given)
        with budget.share(0.3):
            if witness := search.quick(2 if costly else 12 if self._refute else 4):
                return self._refuted(witness)
        if not search.agreed and (vacuous := self._vacuous(0.05)):
            return vacuous
        facts = self._with_conditions()
        with budget.share(0.15):
            if fact := tactics.directly(goal, facts, budget, self._export):
                return self._proved(fact)
        if not (self._refute or costly):
            # A claim that the first attempt did not prove is often false, and points are cheaper than proofs.
            with budget.share(0.1):
                if witness := search.quick(40, seed=1):
                    return self._refuted(witness)
        with budget.share(0.12):
            if fact := tactics.cleverly(goal, facts, budget, self._export):
                return self._proved(fact)
        with budget.share(0.3):
            if self._refute and (witness := search.thorough()):
                return self._refuted(witness)
        for tactic, share in ((tactics.cleverly, 0.6), (tactics.directly, 0.9)):
            with budget.share(share):
                if fact := tactic(goal, facts, budget, self._export):
                    return self._proved(fact)
        return self._undecided()

    def _with_conditions(self) -> list[Fact]:
        """Discharge what side conditions we can, and assume the others."""
        facts = list(self._given)
        needed = [*self.problem.conditions, *conjoined(definedness.defined(self.problem.goal))]
        for condition in sorted(dict.fromkeys(needed), key=sp.count_ops):
            fact = None
            with self._budget.share(0.1):
                # For polynomials the proof fails as soon as a search would.
                plain = all(map(is_rational, (condition, *(f.statement for f in facts))))
                if (
                    not isinstance(condition, (sp.Rel, sp.Or))
                    or plain
                    or not self._fails_somewhere(facts, condition)
                ):
                    fact = tactics.directly(condition, facts, self._budget, self._export)
            if fact is None:
                self._provided.append(condition)
            else:
                self._discharged.append(fact)
            facts.append(fact or kernel.assume(condition))
        return facts

    def _fails_somewhere(self, facts: Sequence[Fact], goal: Boolean) -> bool:
        search = Search([fact.statement for fact in facts], goal, self._budget, proofs=False)
        return search.quick(4, seed=2) is not None

    def _vacuous(self, share: float) -> Judgement | None:
        for facts, reason in (
            (self._given, "The assumptions contradict each other."),
            ([*self._given, *map(kernel.assume, self.problem.conditions)], "The claim is nowhere defined."),
        ):
            with self._budget.share(share):
                if facts and (fact := tactics.directly(S.false, facts, self._budget, self._export)):
                    if facts is not self._given and self.problem.goal.has(sp.Derivative, sp.Sum, sp.Product):
                        return Judgement(Verdict.UNKNOWN, _OUTSIDE_RULES)
                    return Judgement(Verdict.VACUOUS, reason, used=self._positions(fact.hypotheses))
        return None

    def _positions(self, hypotheses: frozenset[Boolean]) -> tuple[int, ...]:
        return tuple(sorted({i for statement in hypotheses for i in self.problem.given.get(statement, ())}))

    def _refuted(self, witness: Witness) -> Judgement:
        if not self._refute:
            values = self.problem.shown(values_of(witness))
            return Judgement(
                Verdict.REFUTED, "The claim is false at the counterexample.", counterexample=values
            )
        witness = self._search.simplest(witness)
        reason, sides = account_of(witness, self.problem.goal)
        values = self.problem.shown(values_of(witness))
        return Judgement(Verdict.REFUTED, reason, counterexample=values, sides=sides)

    def _proved(self, fact: Fact) -> Judgement:
        goal = self.problem.goal
        if (
            fact.statement != goal
            or fact.admitted
            or fact.cited
            or not fact.hypotheses <= {*self.problem.given, *self._provided}
        ):
            raise AssertionError(f"the proof that was found is not one of {goal}")
        if not self._search.agreed and (vacuous := self._vacuous(0.2)):
            return vacuous
        fact = self._economical(fact) if self._is_economical else fact
        hypotheses = fact.hypotheses.union(*(condition.hypotheses for condition in self._discharged))
        relied = [
            statement for statement in (*self.problem.given, *self._provided) if statement in hypotheses
        ]
        agreed = crosscheck(relied, goal, points=3 if _has(is_costly, goal) else 6, seconds=1)
        steps = _steps(fact)
        methods = [step.method for step in steps if step.solved] or ["logic"]
        method = ", ".join([*sorted(fact.theorems), max(methods, key=len)])
        checked = (
            f"mpmath agrees at {agreed} point{'s' * (agreed > 1)}"
            if agreed
            else "mpmath could evaluate it at no point"
        )
        return Judgement(
            Verdict.PROVED,
            f"By {method}; {checked}.",
            provided=tuple(self._provided),
            used=tuple(sorted({*self._positions(hypotheses), *self.problem.absorbed})),
            theorems=tuple(sorted(fact.theorems)),
            obligations=tuple(
                dict.fromkeys(
                    text for f in (fact, *self._discharged) for s in _steps(f) for text in s.obligations
                )
            ),
        )

    def _economical(self, fact: Fact) -> Fact:
        """The same proof from fewer assumptions, as far as a little time allows."""
        budget = Budget(min(0.25, self._budget.left))
        extra = [*self._discharged, *map(kernel.assume, self._provided)]
        kept = frozenset().union(*(condition.hypotheses for condition in extra))
        for given in reversed(self._given):
            if given.statement in fact.hypotheses - kept and budget.left:
                rest = [
                    f for f in self._given if f is not given and f.statement in fact.hypotheses | kept
                ] + extra
                with budget.share(0.4):
                    if not self._fails_somewhere(rest, self.problem.goal):
                        fact = tactics.directly(self.problem.goal, rest, budget, self._export) or fact
        return fact

    def _undecided(self) -> Judgement:
        problem, search = self.problem, self._search
        if search.excused:
            reason = (
                r"Not supported: a term has no finite value, and only an equation can compare it with \infty."
            )
            return Judgement(Verdict.UNKNOWN, reason)
        out_of_time = self._budget.left < 0.12 * self._budget.seconds
        wanted = _POINTS_FOR_SUPPORT if unknowns_in(problem.goal) else 1
        agreed = search.agreed
        if agreed < wanted and not search.doubted and self._refute:
            agreed = max(
                agreed, crosscheck(problem.hypotheses, problem.goal, points=wanted, seconds=2, proved=False)
            )
        if (
            agreed >= wanted
            and not search.doubted
            and not _has(lambda n: isinstance(n, AppliedUndef), problem.goal)
        ):
            reason = f"No proof was found, but high-precision numerics agree at {agreed} point{'s' * (agreed > 1)}."
            return Judgement(Verdict.SUPPORTED, reason, provided=tuple(self._provided), slow=out_of_time)
        if search.doubted:
            reason = "It seems false at a point, but that could not be confirmed rigorously."
        elif out_of_time:
            reason = "Out of time, with neither a proof nor a counterexample."
        elif not agreed:
            reason = "No proof was found, nor any point that meets the assumptions and can be evaluated."
        else:
            reason = "Neither a proof nor a counterexample was found."
        return Judgement(Verdict.UNKNOWN, reason, provided=tuple(self._provided), slow=out_of_time)


def _has(test: Callable[[Basic], bool], *formulas: Basic) -> bool:
    return any(test(node) for formula in formulas for node in sp.preorder_traversal(formula))


def _steps(fact: Fact) -> list[Fact]:
    seen, pending = {fact: None}, [fact]
    while pending:
        for premise in pending.pop().premises:
            if premise not in seen:
                seen[premise] = None
                pending.append(premise)
    return list(seen)
