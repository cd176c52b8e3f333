"""A question for the prover, and its answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sympy import Expr
from sympy.logic.boolalg import Boolean

from symrec.verdicts import Verdict


@dataclass(frozen=True)
class Claim:
    """``goal`` holds for all values of the free symbols and unknown functions that meet ``given``.

    It is read as holding wherever both sides are defined.
    """

    goal: Boolean
    given: tuple[Boolean, ...] = ()
    defined: tuple[Boolean, ...] = ()
    """Side conditions that the reader saw before SymPy could cancel them, such as ``x != 0`` for ``x/x``."""
    definitions: tuple[tuple[Expr, Expr], ...] = ()
    """Functions and families that have a formula, as pairs ``(f(x, y), body)``. They may use one another."""
    convergent: bool = False
    """Take each series and integral to converge, and say so in ``provided``. Otherwise that is part of the claim."""
    constraints: tuple[int, ...] = ()
    """The positions in ``given`` of those that restrict a limit or an extremum, as plain inequalities always do."""


@dataclass(frozen=True)
class Judgement:
    """A verdict with its evidence. It is plain data, so it can leave a worker process."""

    verdict: Verdict
    reason: str
    """One sentence: the method of proof, what the witness shows, or why there is no answer."""
    provided: tuple[Boolean, ...] = ()
    """Side conditions that the assumptions do not discharge."""
    used: tuple[int, ...] = ()
    """The positions in ``given`` of assumptions that suffice for the proof."""
    theorems: tuple[str, ...] = ()
    """The classical theorems that the proof uses."""
    counterexample: Mapping[Expr, Expr] | None = None
    """Exact values. It is empty, not ``None``, for a refuted claim without variables."""
    sides: tuple[Expr, Expr] | None = None
    """Both sides of the failing relation at the counterexample."""
    example: Mapping[Expr, Expr] | None = None
    """For a refuted claim, a point where it does hold."""
    never_holds: bool = False
    """For a refuted claim: it is proved to fail at every point."""
    holds_when: Boolean | None = None
    """For a refuted claim, a condition proved equivalent to it."""
    slow: bool = False
    """For an undecided claim, whether the time ran out."""
    obligations: tuple[str, ...] = field(default=(), repr=False)
    """The SMT-LIB text of each solver query that the proof rests on, if the caller asked for it."""
