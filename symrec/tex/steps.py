"""The relations of a formula, one by one, as the auditor receives them."""

from dataclasses import dataclass, field

from sympy import Basic, Expr, Symbol
from sympy.logic.boolalg import Boolean

from symrec.tex.document import Formula, Token
from symrec.tex.syntax import ABSENT, Node


@dataclass(frozen=True)
class Reading:
    """One way to understand a relation."""

    relation: Boolean
    """Never collapsed to true or false: ``x = x`` stays an equation."""
    defined: tuple[Boolean, ...] = ()
    """Side conditions, collected before SymPy could cancel them. One is false if it is nowhere defined."""
    where: tuple[Boolean, ...] = ()
    """The qualifiers printed with it, such as "for 0 < k < K"."""
    choices: tuple[str, ...] = ()
    """The guesses that it makes, in words: "f(n) is a call"."""
    latex: str = ""
    """The reading as the author's formula shows it, with nothing simplified and nothing ambiguous."""
    sides: tuple[Basic, Basic] | None = None
    """Both sides, if it compares two expressions or matrices."""
    opaque: tuple[Expr, ...] = ()
    """Quantities whose meaning is not modelled, such as ``E[X]``. A counterexample in them shows nothing."""
    dependent: tuple[tuple[Expr, Expr], ...] = ()
    """Pairs ``(y, x)`` for each ``dy/dx`` in which ``y`` does not show that it depends on ``x``."""
    tree: Node = field(default=ABSENT, repr=False, compare=False)
    """Its spans index the ``tokens`` of the step."""


@dataclass(frozen=True)
class Step:
    """One relation. The chain ``a = b < c`` has two, which share ``chain`` and the tokens of ``b``.

    A statement that is not one relation, such as ``\\neg (a \\lor b)``, has all its tokens in ``left``.
    """

    formula: Formula = field(repr=False)
    left: tuple[Token, ...]
    operator: tuple[Token, ...]
    right: tuple[Token, ...]
    readings: tuple[Reading, ...]
    """The likeliest first. There are none if the step could not be read."""
    unread: str = ""
    chain: int = 0
    position: int = 0
    """Its place in the chain, from 0."""
    connective: str = ""
    """``implies``, ``implied``, ``iff`` or ``or``, if such a sign joins its chain to the one before."""
    defines: bool = False
    """Whether the operator is ``:=`` or the like."""
    decimals: tuple[tuple[Basic, int], ...] = ()
    """Each printed decimal's exact value, with its number of places."""
    relation: str = ""
    r"""The operator in its usual spelling: ``=``, ``<``, ``\leq``, ``\approx``, ``\in``, ..."""
    rounded: tuple[int | None, int | None] = (None, None)
    """For each side that is only a printed decimal, its number of places."""
    bracket: str = ""
    """What is wrong with its brackets."""
    remark: str = ""
    """Words printed with it that were not understood. They may state a condition."""
    offset: int = 0
    """The index of ``operator`` among the tokens of the formula."""
    qualifiers: tuple[Node, ...] = field(default=(), repr=False, compare=False)

    @property
    def tokens(self) -> tuple[Token, ...]:
        return self.left + self.operator + self.right

    @property
    def own(self) -> tuple[Token, ...]:
        """The tokens that give the step its lines: the step before it in the chain has the left side."""
        return self.operator + self.right if self.position else self.tokens


@dataclass(frozen=True)
class Signature:
    r"""What ``f: (0,1) \times \mathbb{N} \to [0,1]`` says. A set that is not understood gives ``true``."""

    name: str
    parameters: tuple[Symbol, ...]
    """Named as in the function's definition, if the manuscript has one."""
    domain: tuple[Boolean, ...]
    """One condition for each parameter."""
    value: Expr
    """The function at its parameters."""
    range: Boolean
    """A condition on ``value``."""
