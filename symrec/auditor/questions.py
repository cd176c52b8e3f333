"""What a worker is asked about one step, and what it answers.

A question holds no line numbers, so its answer stays in the cache when the text around it moves.
"""

import hashlib
import io
import pickle
from dataclasses import asdict, dataclass, field, fields, is_dataclass
from enum import IntEnum
from functools import lru_cache
from typing import Any

from sympy import Add, Basic, Mul, Pow, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import Slip
from symrec.auditor.shapes import by_identity
from symrec.terms import function, integer, real

FAILS = "fails"
"""In place of a verdict: the step is false at a point that meets the premises tried."""
MISHAPS = (ArithmeticError, AttributeError, RecursionError, TypeError, ValueError)
"""What SymPy raises over a strange formula, which must not stop the audit."""


class Rank(IntEnum):
    """How closely a premise bears on a step. The search tries them in this order."""

    DOMAIN = 0
    """An inequality that holds throughout."""
    DECLARED = 1
    """An equation from a notation file or a comment."""
    LEAD = 2
    """Cited by the step's sentence, or stated just before it."""
    NEAR = 3
    FAR = 4
    """Used only from left to right, as a definition."""
    CASE = 5
    """A value or a case from nearby, which may no longer be in force."""


class Caveat(IntEnum):
    """What the words say against resting a proof on a premise."""

    NONE = 0
    LAPSED = 1
    """The text has since defined its name anew, or turned to another case."""
    AT_A_POINT = 2
    """It has the form of a function's definition, and is a condition on one argument."""


@dataclass(frozen=True)
class Premise:
    relation: Boolean
    rank: Rank
    where: tuple[Boolean, ...] = ()
    caveat: Caveat = Caveat.NONE


@dataclass(frozen=True)
class Goal:
    """One reading of a step. All its ``parts`` must hold."""

    parts: tuple[Boolean, ...]
    where: tuple[Boolean, ...] = ()
    defined: tuple[Boolean, ...] = ()


@dataclass(frozen=True)
class Question:
    goals: tuple[Goal, ...]
    premises: tuple[Premise, ...]
    slips: tuple[Slip, ...] = ()
    """The kinds of repair that would count as evidence against this step."""
    asserted: bool = False
    """Whether the text presents the step as a consequence."""
    supposed: bool = False
    """Whether the text presents it as a definition, an assumption or a case."""
    chained: bool = False
    """Whether it goes on from the step before it, as the second of ``a = b = c`` does."""
    reversible: bool = False
    """Whether the text presents it as the formula before it in another form."""
    one_of_several: bool = False
    """Whether it is one alternative, as in "x = 2 or x = 3"."""
    holds_fixed: bool = False
    """Whether it prints a partial derivative, or its words may hold a dependent letter fixed."""
    tends: tuple[tuple[Basic, Basic], ...] = ()
    """The variables that its sentence sends to a limit, each with that limit."""
    complete: bool = False
    """Whether a notation file says that the declared premises are all that the step may rest on."""
    rounded: tuple[int | None, int | None] = (None, None)
    slack: float = 0.0
    """How far the rounding of the step's own inputs could move a printed decimal."""
    expected: Goal | None = None
    """What a notation file says that the step must be equivalent to."""
    culprit: int | None = None
    """If set, the question is whether one edit to this premise makes the step hold."""
    solutions: int = 0
    """If not 0, the question is whether so many of the first premises solve the goals, which are one system."""
    repairs_only: bool = False
    """Whether neither a proof nor a counterexample is wanted."""
    seconds: float = 5.0


@dataclass(frozen=True)
class Repair:
    latex: str
    slip: int
    side: int
    """0 for an edit on the left, 1 on the right, and 2 for the sign of comparison."""
    used: list[int] = field(default_factory=list)
    edited: str = ""
    """The edited side alone."""
    restates: int | None = None
    """The premise that has the same two sides as the repaired step."""
    copies: bool = False
    """Whether that premise is even written alike."""
    stray: list[str] = field(default_factory=list)
    """The names that only the edit accounts for. The author may have meant to bring them in."""
    drops_a_name: bool = False
    """Whether it leaves no trace of a name that the step prints."""
    added: list[str] = field(default_factory=list)
    """The names that it has and the step lacks."""
    renames: bool = False
    """Whether it puts one name in place of another that is a whole side."""
    computed: bool = False
    """Whether it is the one number that the premises give."""
    partial: bool = False
    """Whether it shows only the one case or matrix entry that is wrong."""


@dataclass(frozen=True)
class Answer:
    """Plain data, with formulas as LaTeX and premises as their positions in the question."""

    verdict: str
    """A verdict, or ``FAILS``."""
    reason: str = ""
    reading: int = 0
    used: list[int] = field(default_factory=list)
    provided: list[str] = field(default_factory=list)
    theorems: list[str] = field(default_factory=list)
    counterexample: dict[str, str] | None = None
    sides: list[str] | None = None
    repairs: list[Repair] = field(default_factory=list)
    closed: bool = False
    """Whether nothing outside the premises in ``used`` could excuse the counterexample."""
    free: list[str] = field(default_factory=list)
    """The names in a failing step that no premise gives a value."""
    near: bool = False
    """Whether the premises account for all the names of a failing step, so that one of them may be at fault."""
    balanced: bool = False
    """Whether both sides of a failing equation depend on the same few unknowns, as those of an identity do."""
    tacit: str = ""
    """An equation, not stated in the manuscript, under which the step holds."""
    hint: str = ""
    lasting: bool = True
    """False after an accident, such as a lack of memory. Such an answer is not cached."""

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: Any) -> "Answer":
        return cls(**{**data, "repairs": [Repair(**repair) for repair in data["repairs"]]})


def mishap(error: Exception) -> Answer:
    reason = f"symrec could not handle this step ({type(error).__name__})."
    return Answer("unknown", reason, lasting=not isinstance(error, MemoryError))


def digest(value: Any) -> str:
    """A fingerprint of a question, or of any part of one."""
    return hashlib.sha256(_spelt(value).encode()).hexdigest()[:32]


def _spelt(value: Any) -> str:
    if isinstance(value, Basic):
        return _digest_of_term(value)
    if isinstance(value, Premise):
        return f"{_digest_of_term(value.relation)}{value.rank:d}{value.caveat:d}{_spelt(value.where)}"
    if isinstance(value, (tuple, list)):
        return f"({','.join(map(_spelt, value))})"
    if isinstance(value, (int, str)) or not is_dataclass(value):
        return repr(value)
    return _spelt([getattr(value, part.name) for part in fields(value)])


@by_identity
def _digest_of_term(term: Basic) -> str:
    if term.is_Symbol:
        return digest((term.name, bool(term.is_integer), term.is_Dummy))
    parts = "".join(map(_digest_of_term, term.args)) or str(term)
    return digest(f"{isinstance(term, AppliedUndef):d}{type(term).__name__!r}{parts}")


@lru_cache(maxsize=1 << 14)
def _symbol(name: str, whole: bool) -> Symbol:
    return integer(name) if whole else real(name)


@lru_cache(maxsize=1 << 15)
def _as_it_was(kind: Any, args: tuple[Basic, ...]) -> Basic:
    """The cache makes equal terms identical, so that a worker compares and evaluates each only once."""
    if isinstance(kind, str):
        return function(kind)(*args)
    if kind in (Add, Mul):
        return kind._from_args(args)
    return kind(*args, evaluate=False) if kind is Pow else Basic.__new__(kind, *args)


class _Packer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if type(value) is Symbol and value == _symbol(value.name, bool(value.is_integer)):
            return _symbol, (value.name, bool(value.is_integer))
        if isinstance(value, AppliedUndef):
            return _as_it_was, (type(value).__name__, value.args)
        if isinstance(value, (Relational, Add, Mul, Pow)):
            return _as_it_was, (type(value), value.args)
        return NotImplemented


def pack(question: Question) -> bytes:
    """The question for a worker. Ordinary pickling would let SymPy decide ``x = x`` on the way."""
    buffer = io.BytesIO()
    _Packer(buffer).dump(question)
    return buffer.getvalue()


def unpack(packed: bytes) -> Question:
    question: Question = pickle.loads(packed)
    return question
