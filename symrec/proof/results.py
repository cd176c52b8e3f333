"""The four kinds of result that a proof file can state."""

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from sympy import Implies, S, Symbol, default_sort_key
from sympy.logic.boolalg import Boolean

from symrec.logic.substitution import Assignment
from symrec.outcomes import Erratum
from symrec.proof.script import Proof
from symrec.solvers.connectives import conjunction
from symrec.terms import ForAll, strictly
from symrec.verdicts import Verdict

Script = Callable[[Proof], object]

STATED: list["Statement"] = []
"""Every result stated so far, in order. A proof may use only earlier ones, so no argument is circular."""


@dataclass(frozen=True)
class Evidence:
    """What a computation found. Only the kernel proves, so ``proved`` is not among its verdicts."""

    verdict: Literal["supported", "refuted", "unknown"]
    reason: str
    counterexample: Mapping[str, str] | None = None
    """For ``refuted``: each variable, as LaTeX, with its exact value."""


@dataclass(eq=False)
class Statement:
    """A result as stated. Used as a decorator, it takes its proof."""

    kind: Literal["theorem", "refutation", "computation", "unsettled"]
    id: str
    title: str
    expected: Verdict
    claim: Boolean = S.true
    given: tuple[Boolean, ...] = ()
    witness: Assignment = field(default_factory=dict)
    text: str = ""
    """The statement as LaTeX, for the kinds that have no formula."""
    reason: str = ""
    place: str = ""
    erratum: Erratum | None = None
    script: Callable[..., Any] | None = None
    home: dict[str, Any] | None = field(default=None, repr=False)
    """The namespace of the file that states it."""
    line: int | None = None
    serial: int = field(default_factory=lambda: len(STATED))

    def __call__(self, script: Callable[..., Any]) -> "Statement":
        self.script = script
        return self

    @property
    def folder(self) -> str:
        """The package of the file that states it. Ids are unique within one, so that a citation is unambiguous."""
        return str((self.home or {}).get("__package__") or "")

    @cached_property
    def closed(self) -> Boolean:
        """The statement for all values of its variables. Its unknown functions are arbitrary too."""
        if self.kind != "theorem":
            raise ValueError(f"{self.id} is not a theorem, so no proof can use it")
        statement = Implies(conjunction(*self.given), self.claim)
        variables = sorted(statement.free_symbols, key=default_sort_key)
        return ForAll(variables, statement) if variables else statement


def _state(statement: Statement) -> Statement:
    if not re.fullmatch(r"\w[\w.-]*", statement.id) or statement.id.endswith(".py"):
        raise ValueError(f"{statement.id!r} cannot be an id: use letters, digits and hyphens")
    if statement.kind in ("theorem", "refutation") and statement.claim in (S.true, S.false):
        raise TypeError(
            f"{statement.id}: SymPy made the claim {statement.claim} as it was built, which proves nothing. "
            "Build it with evaluate=False, as in Lt(a, b, evaluate=False)"
        )
    sorts: dict[str, bool | None] = {}
    for formula in (statement.claim, *statement.given):
        if not isinstance(formula, Boolean) or formula.is_Symbol:
            raise TypeError(f"{statement.id}: {formula} is not a statement. For an equation, write Eq(a, b)")
        for symbol in formula.atoms(Symbol):
            if sorts.setdefault(symbol.name, symbol.is_integer) != symbol.is_integer:
                raise TypeError(
                    f"{statement.id}: {symbol} is a real number in one place and an integer in another"
                )
            if symbol.assumptions0 not in _SORTS:
                raise TypeError(
                    f"{statement.id}: make {symbol} with real() or integer(), and put its range in given"
                )
    caller = sys._getframe(2)
    statement.home, statement.line = caller.f_globals, caller.f_lineno
    STATED.append(statement)
    return statement


_SORTS = [Symbol("x", real=True).assumptions0, Symbol("x", integer=True).assumptions0]


def _formulas(id: str, claim: Any, given: Sequence[Boolean]) -> dict[str, Any]:
    if any(isinstance(formula, (bool, str)) for formula in (claim, *given)):
        raise TypeError(
            f"{id}: a statement must be a SymPy formula. For an equation write Eq(a, b), not a == b"
        )
    return {"claim": strictly(claim), "given": tuple(map(strictly, given))}


def theorem(
    id: str,
    title: str,
    *,
    claim: Boolean,
    given: Sequence[Boolean] = (),
    place: str = "",
    erratum: Erratum | None = None,
    expect: str = "proved",
) -> Statement:
    """State that ``claim`` is defined and true wherever ``given`` holds.

    Decorate a function of one ``Proof`` with it. Without one, the automatic prover is tried.
    """
    details = _formulas(id, claim, given)
    return _state(Statement("theorem", id, title, Verdict(expect), place=place, erratum=erratum, **details))


def refutation(
    id: str,
    title: str,
    *,
    claim: Boolean,
    at: Assignment,
    given: Sequence[Boolean] = (),
    place: str = "",
    erratum: Erratum | None = None,
) -> Statement:
    """State that the point ``at`` meets ``given`` and breaks ``claim``. A decorated function may help to show it."""
    details = _formulas(id, claim, given)
    return _state(
        Statement(
            "refutation",
            id,
            title,
            Verdict.REFUTED,
            witness=dict(at),
            place=place,
            erratum=erratum,
            **details,
        )
    )


def computation(
    id: str,
    title: str,
    *,
    statement: str,
    place: str = "",
    erratum: Erratum | None = None,
    expect: str = "supported",
) -> Statement:
    """State, in LaTeX, something that a decorated function of no arguments tests, returning ``Evidence``."""
    return _state(
        Statement("computation", id, title, Verdict(expect), text=statement, place=place, erratum=erratum)
    )


def unsettled(
    id: str, title: str, *, reason: str, place: str = "", erratum: Erratum | None = None
) -> Statement:
    """List a statement that is neither proved nor refuted, and say why."""
    return _state(
        Statement("unsettled", id, title, Verdict.UNKNOWN, reason=reason, place=place, erratum=erratum)
    )
