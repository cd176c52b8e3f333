"""The classical theorems that the kernel takes as given.

Each is a schema: ``conditions`` lists its hypotheses, which the kernel checks, and ``conclusion`` is what
it then grants. None mentions any particular model.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from sympy import And, Eq, Expr, Gt, Implies, Lambda, Lt, Matrix, Ne, Or, S, Sum, Symbol, oo
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.logic.definedness import defined, instance, smooth
from symrec.logic.statements import Approach, ForSome, Tends, are_variables, free_functions, smooth_functions
from symrec.logic.substitution import substitute
from symrec.solvers.domain import INFINITIES, relation
from symrec.terms import Exists, ForAll, Lim, Supremum, strictly


class Theorem:
    name: ClassVar[str]
    classical: ClassVar[bool] = True
    """False for what is a definition, and so not worth naming among the things that a result rests on."""

    def schema(self) -> tuple[list[Boolean], Boolean]:
        raise NotImplementedError

    @cached_property
    def _schema(self) -> tuple[list[Boolean], Boolean]:
        return self.schema()

    @property
    def conditions(self) -> list[Boolean]:
        return list(self._schema[0])

    @property
    def conclusion(self) -> Boolean:
        return self._schema[1]


def _demand(holds: object, complaint: str) -> None:
    if not holds:
        raise ValueError(complaint)


def _constant(variables: Any, *terms: Any) -> list[Boolean]:
    """The terms do not depend on the variables. The conditions say that they are defined."""
    for term in map(strictly, terms):
        _demand(term.free_symbols.isdisjoint(variables), f"{term} must not depend on {variables}")
    return [defined(strictly(term)) for term in terms]


def _real(*variables: Symbol) -> None:
    _demand(are_variables(variables), f"{variables} must be distinct variables")
    _demand(not any(v.is_integer for v in variables), f"{variables} must be real variables, not integers")


def _whole(*terms: Any) -> None:
    _demand(all(strictly(term).is_integer for term in terms), f"{terms} must be integers")


@dataclass(frozen=True)
class Induction(Theorem):
    """What holds at ``start`` and passes from ``n`` to ``n + 1`` holds for all ``n >= start``."""

    name = "induction"
    claim: Boolean
    n: Symbol
    start: Any = 0

    def schema(self) -> tuple[list[Boolean], Boolean]:
        n, claim = self.n, self.claim
        _whole(n, self.start)
        onwards = n >= self.start
        conditions = [
            *_constant([n], self.start),
            defined(ForAll(n, Implies(onwards, claim, evaluate=False))),
            substitute(claim, {n: self.start}),
            ForAll(n, Implies(And(onwards, claim), substitute(claim, {n: n + 1}))),
        ]
        return conditions, ForAll(n, Implies(onwards, claim))


@dataclass(frozen=True)
class Recursion(Theorem):
    """Some sequence starts at ``first`` and obeys ``sequence(..., t + 1) = step``.

    ``sequence`` is the unknown function at its variables, time last. ``step`` may use it at time ``t`` only.
    """

    name = "recursion theorem"
    sequence: AppliedUndef
    first: Expr
    step: Expr

    def schema(self) -> tuple[list[Boolean], Boolean]:
        sequence, first, step = self.sequence, strictly(self.first), strictly(self.step)
        _demand(
            isinstance(sequence, AppliedUndef) and are_variables(sequence.args),
            "give an unknown function of distinct variables",
        )
        *others, t = sequence.args
        _whole(t)
        _demand(sequence.name not in smooth_functions(step), "the sequence need not be smooth")
        _demand(not sequence.is_integer, "the sequence must be real-valued")
        _demand(
            sequence.name not in free_functions(first) and not first.has(t),
            "the start must be given outright",
        )
        uses = [use for use in step.atoms(AppliedUndef) if use.name == sequence.name]
        rebound = any(t in getattr(part, "bound_symbols", ()) for part in step.atoms(Expr, Boolean))
        _demand(
            not rebound and all(use.args[-1] == t for use in uses), "the step may look back one period only"
        )
        # The step must be defined whatever the sequence is, so no fact about its name may be of any use.
        _demand(
            sequence.name not in free_functions(defined(step)), "the step must be defined for any sequence"
        )
        start, later = Eq(sequence.func(*others, 0), first), Eq(sequence.func(*others, t + 1), step)
        body = And(ForAll(others, start) if others else start, ForAll(sequence.args, Implies(t >= 0, later)))
        total = [defined(Lambda(sequence.args, term)) for term in (first, step)]
        return total, ForSome([sequence.func], body)


@dataclass(frozen=True)
class LastTerm(Theorem):
    """The definition of a finite sum: it is 0 with no terms, and otherwise a shorter sum plus its last term."""

    name = "definition of a sum"
    classical = False
    total: Sum

    def schema(self) -> tuple[list[Boolean], Boolean]:
        _demand(isinstance(self.total, Sum) and len(self.total.limits) == 1, "a sum over one index is needed")
        term, (index, first, last) = self.total.function, self.total.limits[0]
        _whole(index, first, last)
        split = Sum(term, (index, first, last - 1)) + substitute(term, {index: last})
        conditions = [
            *_constant([index], first, last),
            *([] if defined(term) is S.true else [ForAll(index, Implies(index >= first, defined(term)))]),
        ]
        empty = Implies(Eq(last, first - 1), Eq(self.total, 0, evaluate=False))
        return conditions, And(empty, Implies(last >= first, Eq(self.total, split, evaluate=False)))


@dataclass(frozen=True)
class Archimedes(Theorem):
    """Some integer ``n`` has ``term < n <= term + 1``."""

    name = "Archimedean property"
    term: Expr
    n: Symbol

    def schema(self) -> tuple[list[Boolean], Boolean]:
        return _constant([self.n], self.term), Exists(
            self.n, And(self.term < self.n, self.n <= self.term + 1)
        )


@dataclass(frozen=True)
class _OnInterval(Theorem):
    term: Expr
    x: Symbol
    left: Any
    right: Any

    def regular(self) -> list[Boolean]:
        x = self.x
        _real(x)
        everywhere = ForAll(x, Implies(And(self.left <= x, x <= self.right), smooth(self.term, [x])))
        return [*_constant([x], self.left, self.right), strictly(self.left) < self.right, everywhere]

    def ends(self) -> tuple[Expr, Expr]:
        return substitute(self.term, {self.x: self.left}), substitute(self.term, {self.x: self.right})


@dataclass(frozen=True)
class IntermediateValue(_OnInterval):
    """A smooth function with opposite signs at the ends of an interval has a zero strictly inside it."""

    name = "intermediate value theorem"

    def schema(self) -> tuple[list[Boolean], Boolean]:
        (first, last), x = self.ends(), self.x
        crosses = Or(
            *(And(relation(Lt, low), relation(Gt, high)) for low, high in ((first, last), (last, first)))
        )
        return [*self.regular(), crosses], Exists(
            x, And(self.left < x, x < self.right, relation(Eq, self.term))
        )


@dataclass(frozen=True)
class MeanValue(_OnInterval):
    """Somewhere strictly inside an interval, the derivative of a smooth function is its average slope."""

    name = "mean value theorem"

    def schema(self) -> tuple[list[Boolean], Boolean]:
        (first, last), x = self.ends(), self.x
        slope = relation(Eq, self.term.diff(x) * (self.right - self.left), last - first)
        return self.regular(), Exists(x, And(self.left < x, x < self.right, slope))


@dataclass(frozen=True)
class Continuity(Theorem):
    """The limit of an elementary function is its value, where it is smooth.

    ``inner`` gives placeholders in the term, each with the known limit that stands in its place.
    """

    name = "continuity of elementary functions"
    term: Expr
    approach: Approach
    inner: Mapping[Symbol, Tends]

    def schema(self) -> tuple[list[Boolean], Boolean]:
        approach, inner = self.approach, dict(self.inner)
        _real(*inner)
        _demand(
            all(known.approach == approach for known in inner.values()), "the limits must share one approach"
        )
        _demand(
            inner.keys().isdisjoint(approach.variables), "a placeholder must not be a variable that moves"
        )
        goal = dict(zip(approach.variables, approach.point, strict=True))
        finite = {v: p for v, p in goal.items() if p not in INFINITIES}
        _demand(
            not self.term.has(*(goal.keys() - finite)), "the term must not contain a variable that diverges"
        )
        at = finite | {y: known.value for y, known in inner.items()}
        conditions = [*inner.values(), *map(defined, at.values()), instance(smooth(self.term, list(at)), at)]
        conditions.append(defined(ForAll(approach.variables, approach.within)))
        composed = substitute(self.term, {y: known.body for y, known in inner.items()})
        return conditions, approach.tends(composed, substitute(self.term, at))


@dataclass(frozen=True)
class MonotoneConvergence(Theorem):
    """A sequence that never rises and stays above ``bound``, for ``t >= 0``, has a limit."""

    name = "monotone convergence theorem"
    term: Expr
    t: Symbol
    bound: Any

    def schema(self) -> tuple[list[Boolean], Boolean]:
        term, t = self.term, self.t
        _whole(t)
        falls = And(defined(term), substitute(term, {t: t + 1}) <= term, term >= self.bound)
        conditions = [*_constant([t], self.bound), ForAll(t, Implies(t >= 0, falls))]
        return conditions, Approach((t,), (oo,), t >= 0).tends(term, Lim(t, term, oo))


@dataclass(frozen=True)
class LeastUpperBound(Theorem):
    """The supremum of a set lies between any member of it and any upper bound for it."""

    name = "least upper bound property"
    supremum: Supremum
    member: Any
    bound: Any

    def schema(self) -> tuple[list[Boolean], Boolean]:
        supremum = self.supremum
        _demand(
            isinstance(supremum, Supremum) and supremum.variables == (supremum.body,), "give a set of numbers"
        )
        x, within = supremum.body, supremum.within
        conditions = [
            *_constant([x], self.bound),
            defined(strictly(self.member)),
            defined(ForAll(x, within)),
            substitute(within, {x: self.member}),
            ForAll(x, Implies(within, x <= self.bound)),
        ]
        return conditions, And(supremum >= self.member, supremum <= self.bound)


@dataclass(frozen=True)
class ImplicitFunction(Theorem):
    """A solution of smooth equations at which their Jacobian is regular persists as a parameter leaves 0.

    The equations are terms that must vanish. The solution moves by less than ``tolerance``.
    """

    name = "implicit function theorem"
    equations: tuple[Expr, ...]
    solution: Mapping[Symbol, Expr]
    parameter: Symbol
    tolerance: Expr

    def schema(self) -> tuple[list[Boolean], Boolean]:
        unknowns, tolerance = list(self.solution), strictly(self.tolerance)
        moving = [*unknowns, self.parameter]
        _real(*moving)
        _demand(len(unknowns) == len(self.equations), "give as many unknowns as equations")
        at = {**self.solution, self.parameter: S.Zero}
        jacobian = Matrix(self.equations).jacobian(unknowns).applyfunc(lambda entry: substitute(entry, at))
        conditions = [
            *_constant(moving, tolerance, *self.solution.values()),
            tolerance > 0,
            instance(And(*(smooth(equation, moving) for equation in self.equations)), at),
            *(relation(Eq, substitute(equation, at)) for equation in self.equations),
            relation(Ne, _determinant(jacobian)),
        ]
        close = [
            relation(Lt, side, tolerance) for x, x0 in self.solution.items() for side in (x - x0, x0 - x)
        ]
        solved = Exists(unknowns, And(*(relation(Eq, equation) for equation in self.equations), *close))
        return conditions, Approach((self.parameter,), (S.Zero,)).eventually(solved)


def _determinant(matrix: Matrix) -> Expr:
    """Laplace's expansion. SymPy's ``det`` multiplies the entries out, which takes seconds."""
    if matrix.rows == 0:
        return S.One
    row = [(column, entry) for column, entry in enumerate(matrix.row(0)) if entry != 0]
    return sum(((-1) ** j * entry * _determinant(matrix.minor_submatrix(0, j)) for j, entry in row), S.Zero)


CLASSICAL = (
    Archimedes,
    Continuity,
    ImplicitFunction,
    Induction,
    IntermediateValue,
    LastTerm,
    LeastUpperBound,
    MeanValue,
    MonotoneConvergence,
    Recursion,
)
