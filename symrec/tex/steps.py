"""The relations of a formula, one by one, as the auditor receives them."""

from dataclasses import dataclass

from sympy import Basic
from sympy.logic.boolalg import Boolean

from symrec.tex.document import Formula, Token


@dataclass(frozen=True)
class Reading:
    """One way to understand a relation."""

    relation: Boolean
    """Never collapsed to true or false: ``x = x`` stays an equation."""
    defined: tuple[Boolean, ...] = ()
    """Side conditions, collected before SymPy could cancel them."""
    where: tuple[Boolean, ...] = ()
    """The qualifiers printed with it, such as "for 0 < k < K"."""
    choices: tuple[str, ...] = ()
    """The guesses that it makes, in words: "f(n) is a call"."""


@dataclass(frozen=True)
class Step:
    """One relation. The chain ``a = b < c`` has two, which share ``chain`` and the tokens of ``b``."""

    formula: Formula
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
    """``implies`` or ``iff``, if such an arrow joins its chain to the one before."""
    defines: bool = False
    """Whether the operator is ``:=`` or the like."""
    decimals: tuple[tuple[Basic, int], ...] = ()
    """Each printed decimal's exact value, with its number of places."""
