"""The object that a proof is written with. Nothing here is trusted: it only calls the kernel."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import filterfalse, tee
from typing import TYPE_CHECKING, Any

from sympy import And, Basic, Dummy, Eq, Implies, Lambda, Le, Min, Or, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.logic import kernel
from symrec.logic.definedness import defined, instance, is_quantified
from symrec.logic.kernel import Fact, ProofError
from symrec.logic.statements import RADIUS, TOLERANCE, Approach, Eventually, ForSome, Holds, Tends
from symrec.logic.substitution import Assignment, substitute
from symrec.logic.theorems import Theorem
from symrec.proof.relevance import Selection, selections, subjects
from symrec.solvers.connectives import conjunction
from symrec.solvers.domain import relation
from symrec.terms import Exists, ForAll, conjoined, fresh, strictly

if TYPE_CHECKING:
    from symrec.proof.results import Statement

_QUICK = 0.5


@dataclass
class Block:
    """A part of a proof with assumptions of its own. Once it has ended, ``fact`` is what it showed."""

    given: Fact = field(init=False)
    fact: Fact = field(init=False)
    _context: list[Fact] = field(default_factory=list, repr=False)
    _sides: list[Fact] = field(default_factory=list, repr=False)
    _witnesses: list[tuple[Fact, Assignment]] = field(default_factory=list, repr=False)


class Proof:
    """A proof in progress.

    Each method checks one step at once and returns its fact, or raises. A step may use the assumptions of
    the blocks around it and what was ``note``d in them. Any other fact must be passed, after the statement.
    A universal fact that is passed is used at the variables of its own names; ``at`` gives other instances.
    A block concludes with its last step.
    """

    def __init__(self, proving: "Statement", *, export: bool = False) -> None:
        self.given = kernel.assume(S.true)
        """The result's assumptions, as a fact."""
        self._steps: list[Fact] = []
        self._blocks: list[Block] = [Block()]
        self._last: Fact | None = None
        self._proving = proving
        self._export = export

    @property
    def last(self) -> Fact:
        """The fact of the latest step, or of the block that has just ended."""
        if self._last is None:
            raise ProofError("a block has no step")
        return self._last

    # Single steps.

    def have(self, statement: Boolean, *by: Fact) -> Fact:
        """Show a statement with the solvers, taking quantifiers and limits apart as far as their names match."""
        return self._step(self._show(strictly(statement), by))

    def note(self, statement: Boolean | Fact, *by: Fact) -> Fact:
        """As ``have``, and every later step of this block may use the fact without naming it."""
        fact = statement if isinstance(statement, Fact) else self.have(statement, *by)
        self._blocks[-1]._context += kernel.parts(fact)
        return fact

    def at(self, fact: Fact, *terms: Any, by: Sequence[Fact] = ()) -> Fact:
        """A universal fact at these terms, which follow the order of its variables."""
        universal = [part for part in kernel.parts(fact) if isinstance(part.statement, ForAll)]
        fitting = [part for part in universal if len(part.statement.variables) == len(terms)]
        if not fitting:
            raise ProofError(f"no universal statement over {len(terms)} variables in", fact.statement)
        found = [self._instance(f, dict(zip(f.statement.variables, terms, strict=True)), by) for f in fitting]
        self._last = self._all(found)
        return self._last

    def both(self, *facts: Fact) -> Fact:
        """The facts as one."""
        self._last = self._all(facts)
        return self._last

    def then(self, implication: Fact, *by: Fact) -> Fact:
        """The conclusion of an implication, its premise shown. Of several, the one whose premise is at hand."""
        options = [part for part in kernel.parts(implication) if isinstance(part.statement, Implies)]
        ready = [part for part in options if kernel.evident(part.statement.args[0], [*by, *self._context()])]
        if len(ready or options) != 1:
            raise ProofError("it is not clear which implication is meant in", implication.statement)
        (chosen,) = ready or options
        return self._step(kernel.detach(chosen, [self._show(chosen.statement.args[0], by)]))

    def use(self, result: "Statement", values: Assignment | None = None, *by: Fact) -> Fact:
        """The claim of an earlier result, at these values of its variables and functions, its assumptions shown."""
        if result.serial >= self._proving.serial:
            raise ProofError(f"{result.id} is not stated before this result, so it cannot be used here")
        if result.folder != self._proving.folder or not result.folder:
            raise ProofError(f"{result.id} must come from a file beside this one, by `from .name import ...`")
        values = {old: _as_term(old, new) for old, new in (values or {}).items()}
        fact = kernel.cite(result.closed, result.id)
        body = result.closed.body if isinstance(result.closed, ForAll) else result.closed
        fact = kernel.specialize(fact, values, self._defined(values.values(), by))
        if result.given and isinstance(body, Implies) and isinstance(fact.statement, Implies):
            fact = kernel.detach(fact, [self._show(fact.statement.args[0], by)])
        return self._step(fact)

    def apply(self, theorem: Theorem, *by: Fact) -> Fact:
        """The conclusion of a classical theorem, its hypotheses shown."""
        return self._step(kernel.apply(theorem, [self._show(c, by) for c in theorem.conditions]))

    def limit(self, statement: Tends, *by: Fact) -> Fact:
        """A limit that the solvers can evaluate."""
        sides = [self._show(condition, by) for condition in kernel.limit_conditions(statement)]
        return self._step(
            kernel.limit(statement, [*sides, *self._around(), *self._plain(by)], export=self._export)
        )

    def admit(self, statement: Boolean, reason: str) -> Fact:
        """Assume a step that is only argued in words. Whatever rests on it is ``conditional``."""
        return self._step(kernel.admit(statement, reason, self._context()))

    def unfold(self, fact: Fact) -> Fact:
        """What a defined statement means."""
        return self._step(kernel.unfold(fact))

    def fold(self, statement: Holds, *by: Fact) -> Fact:
        """A defined statement, from its meaning."""
        meaning = self._show(instance(statement.definition.body, statement.arguments), by)
        return self._step(kernel.fold(statement, [meaning, *self._defined(statement.args[1:], by)]))

    # Existence.

    def exhibit(self, statement: Boolean, witnesses: Assignment, *by: Fact) -> Fact:
        """An existential statement. A variable or function left out of ``witnesses`` stands for itself."""
        return self._step(self._exhibit(statement, witnesses, by))

    def obtain(self, fact: Fact, names: Assignment | None = None) -> Fact:
        """Name the witnesses of an existential fact for the rest of this block, and return what is known of them."""
        found = [part for part in kernel.parts(fact) if isinstance(part.statement, (Exists, ForSome))]
        if len(found) != 1:
            raise ProofError("there must be exactly one existential statement in", fact.statement)
        self._blocks[-1]._witnesses.append((found[0], names or {}))
        return self.note(kernel.assume(kernel.witness(found[0].statement, names or {})))

    def let(self, name: Symbol | AppliedUndef, value: Any, *by: Fact) -> Fact:
        """Define a new variable, or a new function such as ``f(k)``, for the rest of this block."""
        if isinstance(name, Symbol):
            return self.obtain(
                self._exhibit(Exists(name, relation(Eq, name, strictly(value))), {name: value}, by)
            )
        statement = ForSome([name.func], ForAll(name.args, relation(Eq, name, strictly(value))))
        return self.obtain(self._exhibit(statement, {name.func: Lambda(name.args, value)}, by))

    # Blocks.

    @contextmanager
    def suppose(self, *hypotheses: Boolean, fix: Iterable[Symbol] = ()) -> Iterator[Block]:
        """Show "for all ``fix``, the hypotheses imply ...". Ending in ``false`` refutes the hypotheses."""
        parts = [part for hypothesis in hypotheses for part in conjoined(strictly(hypothesis))]
        with self._assuming(parts) as block:
            yield block
        block.fact = self._last = self._discharged(block.fact, parts, fix)

    @contextmanager
    def case(self, hypothesis: Boolean) -> Iterator[Block]:
        """One branch for ``cases``."""
        with self._assuming([strictly(hypothesis)]) as block:
            yield block

    def cases(self, branches: Sequence[Block], *by: Fact) -> Fact:
        """The statement that every branch ends in. The branches must cover all cases."""
        sides = [(branch.given.statement, branch.fact) for branch in branches]
        covered = self._show(Or(*(side for side, _ in sides)), by)
        return self._step(kernel.cases(covered, sides, self._defined((side for side, _ in sides), by)))

    @contextmanager
    def near(self, approach: Approach, *facts: Fact, radius: Any = 1) -> Iterator[Block]:
        """Show that something holds eventually, at a point closer than ``radius`` where the facts hold too.

        Each fact is an ``eventually`` statement. If it moves more variables, they are put at their limits.
        """
        with self._assuming([]) as block:
            radii, universals = zip(*map(self.radius, facts), strict=True) if facts else ((), ())
            small = Dummy("r", real=True)
            below = conjunction(small > 0, *(relation(Le, small, r) for r in (*radii, radius)))
            self.obtain(self._exhibit(Exists(small, below), {small: Min(*radii, radius, evaluate=False)}, ()))
            with self.suppose(approach.near(small), fix=approach.variables) as inside:
                known = []
                for fact, universal in zip(facts, universals, strict=True):
                    theirs = fact.statement.approach
                    rest = {
                        v: p
                        for v, p in zip(theirs.variables, theirs.point, strict=True)
                        if v not in approach.variables
                    }
                    known.append(self._instance(universal, rest, (), detach=True))
                block.given = self._last = self.note(self._all(known))
                yield block
                claim = self.last.statement
            goal = approach.eventually(claim)
            meaning = self._exhibit(goal.meaning(), {RADIUS: small}, [inside.fact])
            self._last = kernel.fold(goal, [meaning])
        self._step(block.fact)

    @contextmanager
    def tolerance(self, limit: Tends) -> Iterator[Symbol]:
        """Show a limit: for an arbitrary positive tolerance, the block must end in ``limit.close(tolerance)``."""
        with self.suppose(TOLERANCE > 0, fix=[TOLERANCE]) as block:
            yield TOLERANCE
            self._last = self._show(limit.close(TOLERANCE), [self.last])
        self._step(kernel.fold(limit, [block.fact]))

    def close(self, limit: Fact, tolerance: Any, *by: Fact) -> Fact:
        """From a limit: eventually, the term is within ``tolerance`` of it."""
        return self._instance(kernel.unfold(limit), {TOLERANCE: strictly(tolerance)}, by, detach=True)

    def radius(self, eventually: Fact) -> tuple[Symbol, Fact]:
        """From an ``eventually`` fact: a new positive number, and the universal fact within that distance."""
        if not isinstance(eventually.statement, Eventually):
            raise ProofError("not a statement that holds eventually:", eventually.statement)
        radius = Dummy("r", real=True)
        known = self.obtain(kernel.unfold(eventually), {RADIUS: radius})
        return radius, next(part for part in kernel.parts(known) if isinstance(part.statement, ForAll))

    # The search behind the steps.

    def _step(self, fact: Fact) -> Fact:
        self._steps.append(fact)
        self._last = fact
        return fact

    def _context(self) -> list[Fact]:
        return [fact for block in self._blocks for fact in block._context]

    def _all(self, facts: Sequence[Fact]) -> Fact:
        return self._solve(conjunction(*(fact.statement for fact in facts)), facts)

    @contextmanager
    def _assuming(self, hypotheses: Sequence[Boolean]) -> Iterator[Block]:
        block = Block()
        self._blocks.append(block)
        try:
            block.given = self.note(self._all([kernel.assume(hypothesis) for hypothesis in hypotheses]))
            self._last = None
            yield block
        finally:
            self._blocks.pop()
        fact = self.last
        for existence, names in reversed(block._witnesses):
            fact = kernel.eliminate(existence, names, fact)
        block.fact = self._last = fact

    def _discharged(self, fact: Fact, hypotheses: Sequence[Boolean], variables: Iterable[Symbol]) -> Fact:
        meaningful = self._meaningful(conjunction(*hypotheses), ())
        return kernel.generalize(kernel.discharge(fact, hypotheses, [meaningful]), list(variables))

    def _solve(self, goal: Boolean, facts: Sequence[Fact]) -> Fact:
        fact = kernel.solve(goal, facts, export=self._export)
        if fact is None:
            raise ProofError("could not show", goal, *(fact.statement for fact in facts))
        return fact

    def _defined(self, terms: Iterable[Any], by: Sequence[Fact]) -> list[Fact]:
        return [
            self._meaningful(strictly(term), by) for term in terms if defined(strictly(term)) is not S.true
        ]

    def _instance(self, fact: Fact, values: Assignment, by: Sequence[Fact], *, detach: bool = False) -> Fact:
        """An instance. Its premise is shown now if the solvers could not look inside its conclusion later."""
        fact = kernel.specialize(fact, values, self._defined(values.values(), by))
        if isinstance(fact.statement, Implies) and (detach or is_quantified(fact.statement)):
            return kernel.detach(fact, [self._show(fact.statement.args[0], by)])
        return fact

    def _exhibit(self, statement: Boolean, witnesses: Assignment, by: Sequence[Fact]) -> Fact:
        witnesses = {old: _as_term(old, new) for old, new in witnesses.items()}
        shown = self._show(instance(statement.body, witnesses), by)
        return kernel.exhibit(statement, witnesses, [shown, *self._defined(witnesses.values(), by)])

    def _plain(self, facts: Iterable[Fact]) -> list[Fact]:
        """The facts as the solvers can use them: in parts, and with each universal one at its own variables."""
        plain, waiting = [], [part for fact in facts for part in kernel.parts(fact)]
        while waiting:
            fact = waiting.pop(0)
            if isinstance(fact.statement, ForAll):
                waiting += kernel.parts(kernel.specialize(fact, {}))
            elif not is_quantified(fact.statement):
                plain.append(fact)
        return plain

    def _around(self) -> list[Fact]:
        return [fact for fact in self._context() if not is_quantified(fact.statement)]

    def _arithmetic(self, goal: Boolean, by: Sequence[Fact]) -> Fact:
        """Each part of a conjunction on its own, since each needs fewer facts than the whole."""
        named, around = self._plain(by), self._around()
        shown = [
            kernel.evident(part, [*named, *around])
            or self._search(
                kernel.solve, part, selections(part, named, around), [self._meaningful(part, named)]
            )
            for part in conjoined(goal)
        ]
        return self._solve(goal, shown)

    def _meaningful(self, subject: Basic, by: Sequence[Fact]) -> Fact:
        """That a term or a statement is defined. The same few conditions recur, so a block remembers them."""
        if defined(subject) is S.true:
            return self._all([])
        known = [*self._around(), *self._plain(by)]
        sides = [fact for block in self._blocks for fact in block._sides]
        missing = [part for part in conjoined(defined(subject)) if not kernel.evident(part, [*known, *sides])]
        sides += [self._show(part, by) for part in missing if is_quantified(part)]
        fact = kernel.evident(defined(subject), [*known, *sides]) or self._search(
            kernel.meaningful,
            subject,
            selections(conjunction(*filterfalse(is_quantified, missing)), [], known),
            [*known, *sides],
        )
        opened: set[Boolean] = set()
        for block in self._blocks if missing else ():
            opened.update(*(assumption.hypotheses for assumption in block._context))
            if fact.hypotheses <= opened:
                block._sides.append(fact)
                break
        return fact

    def _search(
        self,
        rule: Callable[..., Fact | None],
        goal: Basic,
        choices: Iterable[Selection],
        sides: Sequence[Fact],
    ) -> Fact:
        """A quick try with each choice of facts, and then a patient one."""
        quick, patient = tee(choices)
        for seconds, each in ((_QUICK, quick), (kernel.SECONDS, patient)):
            for facts, linear in each:
                if found := rule(
                    goal, facts, sides=sides, seconds=seconds, export=self._export, linear=linear
                ):
                    return found
        raise ProofError("could not show", goal if rule is kernel.solve else defined(goal))

    def _show(self, goal: Boolean, by: Sequence[Fact]) -> Fact:
        if (fact := kernel.evident(goal, [*by, *self._context()])) is not None:
            return fact
        if not is_quantified(goal):
            return self._arithmetic(goal, by)
        by = [part for fact in by for part in kernel.parts(fact)]
        if isinstance(goal, And):
            plain = conjunction(*(part for part in goal.args if not is_quantified(part)))
            return self._solve(
                goal, [self._show(part, by) for part in (plain, *filter(is_quantified, goal.args))]
            )
        if isinstance(goal, ForAll):
            fact = self._universal(goal, by)
        elif isinstance(goal, Implies):
            with self.suppose(goal.args[0]) as block:
                witnessed = [self.obtain(block.given)] if isinstance(goal.args[0], Exists) else []
                self._last = self._show(goal.args[1], [*self._released(by), block.given, *witnessed])
            fact = block.fact
        elif isinstance(goal, (Exists, ForSome)):
            with self._assuming([]) as block:
                known = [self.obtain(fact) for fact in by if type(fact.statement) is type(goal)]
                self._last = self._exhibit(goal, {}, [*known, *by])
            fact = block.fact
        elif isinstance(goal, Eventually):
            fact = self._eventual(goal, by)
        elif isinstance(goal, Tends):
            with self.tolerance(goal) as tolerance:
                close = [self.close(f, tolerance) if isinstance(f.statement, Tends) else f for f in by]
                self._last = self._eventual(goal.close(tolerance), close)
            fact = self._steps.pop()
        else:
            raise ProofError("could not show", goal)
        return self._solve(goal, [fact])

    def _released(self, facts: Sequence[Fact]) -> list[Fact]:
        """The facts, with the conclusion of each quantified implication whose premise is now assumed."""
        released = []
        for fact in facts:
            if isinstance(fact.statement, Implies) and is_quantified(fact.statement):
                premise = kernel.evident(fact.statement.args[0], self._context())
                fact = fact if premise is None else kernel.detach(fact, [premise])
            released.append(fact)
        return released

    def _universal(self, goal: ForAll, by: Sequence[Fact]) -> Fact:
        busy = set().union(*(subjects(fact.statement) for fact in (*by, *self._context())))
        names = {v: fresh(v) if v in busy else v for v in goal.variables}
        known = [
            kernel.specialize(fact, {v: names[v] for v in fact.statement.variables})
            if isinstance(fact.statement, ForAll) and set(fact.statement.variables) <= set(names)
            else fact
            for fact in by
        ]
        return kernel.generalize(self._show(substitute(goal.body, names), known), list(names.values()))

    def _eventual(self, goal: Eventually, by: Sequence[Fact]) -> Fact:
        recorded = len(self._steps)
        with self.near(goal.approach, *(f for f in by if isinstance(f.statement, Eventually))) as block:
            self._last = self._show(
                goal.body, [block.given, *(f for f in by if not isinstance(f.statement, Eventually))]
            )
        del self._steps[recorded:]
        return block.fact


def _as_term(old: Any, new: Any) -> Basic:
    if isinstance(old, Symbol) or isinstance(new, Lambda):
        return strictly(new)
    raise ProofError(f"the function {old} must be replaced by a Lambda")
