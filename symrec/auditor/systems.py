"""The problems that a manuscript poses and then solves: dynamics that come to rest, and objectives.

The step from one to its solution is seldom printed, so the solution is put back instead.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

from sympy import Basic, Derivative, Eq, Expr, Piecewise, S, Subs, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor import cues
from symrec.auditor.shapes import (
    OPERATORS,
    by_identity,
    equation,
    head,
    heads,
    is_array,
    is_name,
    names_in,
    size,
)
from symrec.auditor.statements import Statement
from symrec.auditor.tacit import is_rate
from symrec.terms import Extremum
from symrec.tex.printer import to_latex

_TIMES = ("t", r"\tau")
_RATE = re.compile(r"\\Delta (.+)|\\dot\{(.+?)\}([_^].*)?")
_ACCENT = re.compile(r"\\(?:hat|widehat|bar|overline|tilde)\{(.+?)\}([_^].*)?")
_LABEL = re.compile(r"(.+?)(?:\^\{[^{}]*(?:\{[^{}]*\})?\}|_\{(?:[A-Z]{2,3}|\\[a-z]+(?:\{\w+\})?)\})")


class Kind(Enum):
    """Each with the words for a solution of it."""

    DYNAMICS = "a rest point of the dynamics"
    CONDITIONS = "a solution of the conditions"
    OBJECTIVE = "a stationary point of the objective"
    FUNCTION = "a stationary point of the function"
    SLOPE = "a zero of the derivative"
    FORMULA = "the value, at the solution before it, of the formula"


@dataclass(frozen=True)
class Problem:
    """One equation of a system, or an objective."""

    kind: Kind
    index: int
    """The statement that prints ``body``."""
    body: Expr
    variables: tuple[str, ...]
    """As they are spelt. For an objective, none means that the text does not say which is chosen."""
    left: Expr = S.Zero
    """What ``body`` equals at a solution: the next term of a recursion, or the name of a value."""

    def stationary_in(self, variable: Basic) -> Boolean:
        """The evaluator takes a slope of exactly 0 for a hidden dependence, so 1 is added to each side."""
        return equation(S.One, Derivative(self.body + variable, variable))


@by_identity
def spelt(name: Basic) -> str:
    """``p_1`` is one symbol in some formulas, and a member of a family in others."""
    return str(name.name if isinstance(name, Symbol) else to_latex(name))


def variable_of(name: Basic) -> str:
    """The ``x`` of ``x_t``, ``x(t)``, ``x'`` and ``x(w)``."""
    if isinstance(name, AppliedUndef) and any(map(heads, name.args)):
        return head(name).removesuffix("()").replace("_{#1}", "").replace("^{#2}", "")
    return spelt(name).removesuffix("'")


def undecorated(name: Basic) -> str:
    """The ``x`` of ``x^*``, ``\\hat{x}`` and ``x_{GR}``, or nothing."""
    if accented := _ACCENT.fullmatch(spelt(name)):
        return accented[1] + (accented[2] or "")
    labelled = _LABEL.fullmatch(spelt(name))
    return labelled[1] if labelled else ""


def mark(name: Basic) -> str:
    """The decoration alone, with ``@`` in place of what it decorates."""
    if accented := _ACCENT.fullmatch(spelt(name)):
        return spelt(name)[: accented.start(1) - 1] + "@"
    plain = undecorated(name)
    return "@" + spelt(name).removeprefix(plain) if plain else ""


def problem_in(statement: Statement, statements: Sequence[Statement]) -> Problem | None:
    """What the chain that a statement begins could pose."""
    if statement.position:
        return None
    if statement.step is None:
        return _objective(statement)
    chain = list(_chain(statement, statements))
    worked = [s for s in chain if s.parts[0].args[1].args and not is_name(s.parts[0].args[1])]
    if not worked or statement.where:
        return None
    subject, last = statement.parts[0].args[0], worked[-1]
    body = last.parts[0].args[1]
    if is_array(body) or body.has(Piecewise, *OPERATORS) or size(body) < 3:
        return None
    if isinstance(subject, Derivative) and subject.derivative_count == 1 and is_name(subject.expr):
        (variable,) = subject.variables
        if head(variable) in _TIMES and variable_of(subject.expr) in map(variable_of, names_in(body)):
            return Problem(Kind.DYNAMICS, last.index, body, (variable_of(subject.expr),))
        if chain[-1].parts[0].args[1] == 0 and is_name(variable):
            return Problem(Kind.CONDITIONS, last.index, body, (spelt(variable),))
    if isinstance(subject, (Derivative, Subs)):
        return Problem(Kind.SLOPE, last.index, body, ())
    for name in names_in(subject)[:2] if is_rate(subject) else ():
        if rate := _RATE.fullmatch(head(name).removesuffix("()")):
            return Problem(Kind.DYNAMICS, last.index, body, (rate[1] or rate[2] + (rate[3] or ""),))
    if not is_name(subject):
        return None
    own = variable_of(subject)
    if any(variable_of(name) == own and name != subject for name in names_in(body)):
        return Problem(Kind.DYNAMICS, last.index, body, (own,), subject)
    arguments = [spelt(arg) for arg in subject.args if is_name(arg) and "#" not in head(subject)]
    return Problem(Kind.FUNCTION, last.index, body, tuple(arguments))


def _chain(first: Statement, statements: Sequence[Statement]) -> Iterator[Statement]:
    for statement in statements[first.index : first.index + 12]:
        if statement.chain != first.chain or not isinstance(statement.relation, Eq):
            return
        yield statement


def _objective(statement: Statement) -> Problem | None:
    term = statement.expression
    if isinstance(term, Extremum):
        return Problem(Kind.OBJECTIVE, statement.index, term.body, tuple(map(spelt, term.variables)))
    if isinstance(term, Expr) and size(term) > 2 and cues.optimises(statement.before):
        return Problem(Kind.OBJECTIVE, statement.index, term, ())
    return None
