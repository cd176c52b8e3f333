"""What a careful reader supplies without being told. A proof that uses any of it says so."""

import re
from collections.abc import Iterator, Sequence

from sympy import Basic, Derivative, Eq, S, Subs, Symbol
from sympy.core.function import AppliedUndef

from symrec.auditor import cues
from symrec.auditor.context import Fact, Ranked
from symrec.auditor.questions import Rank
from symrec.auditor.shapes import equation, head, heads, in_order, is_name, is_setting, nodes, stem
from symrec.auditor.statements import Statement
from symrec.tex.printer import to_latex

_REACH = 6
_MARKS_A_VALUE = re.compile(
    r"\\(?:hat|bar|tilde)\{@\}|@\^\{[^#{}\d]+\}|@_\{(?:[a-zA-Z]{1,3}|\\[a-z]+\{\w+\}|\\infty)\}"
)


def _decoration(name: Basic) -> str:
    """The accent or label of a name such as ``q^*``, with ``@`` in place of its letter."""
    if not isinstance(name, Symbol) or name.is_integer:
        return ""
    letter = stem(name.name)
    marks = name.name.replace(f"{{{letter}}}", "{@}") if name.name.endswith(f"{{{letter}}}") else ""
    marks = "@" + name.name[len(letter) :] if name.name.startswith((letter + "^", letter + "_")) else marks
    return marks if _MARKS_A_VALUE.fullmatch(marks) else ""


def _names(terms: Sequence[Basic]) -> list[Basic]:
    return in_order({node for term in terms for node in nodes(term) if is_name(node)})


def vanishing(statement: Statement, statements: Sequence[Statement]) -> Iterator[Fact]:
    """After "setting this to zero" or "in a steady state", the last rate of change is zero."""
    words = statement.before
    if not (cues.sets_to_zero(words) or cues.is_at_rest(words)) or statement.position:
        return
    for earlier in reversed(statements[max(statement.index - _REACH, 0) : statement.index]):
        relation, first = earlier.relation, statements[earlier.chain].relation
        if not (isinstance(relation, Eq) and isinstance(first, Eq)) or is_setting(relation):
            continue
        subject, value = first.args[0], relation.args[1]
        if value is S.Zero:
            return
        is_rate = isinstance(subject, (Derivative, Subs)) or head(subject).startswith("\\Delta ")
        if (is_rate or cues.sets_to_zero(words)) and heads(value):
            if is_rate and not _is_about(subject, statement) and not cues.sets_to_zero(words):
                continue
            yield Fact(
                equation(value, S.Zero), name=f"the words, which set ${to_latex(subject)}$ to 0", tacit=True
            )
            return


def _is_about(rate: Basic, statement: Statement) -> bool:
    letters = {stem(name.removeprefix("\\Delta ")) for name in heads(rate)}
    return bool(letters & set(map(stem, statement.names)))


def values(statement: Statement, statements: Sequence[Statement], ranked: Ranked) -> Iterator[Fact]:
    """A new name such as ``q^*`` is the value that ``q`` takes at an optimum or at rest."""
    relation = statement.relation
    if not isinstance(relation, Eq) or statement.position or not (mark := _decoration(relation.args[0])):
        return
    subject = relation.args[0]
    if any(head(subject) in heads(fact.relation) for fact, rank in ranked if rank is not Rank.DOMAIN):
        return
    earlier = [
        part for s in statements[max(statement.index - 3 * _REACH, 0) : statement.index] for part in s.parts
    ]
    marked = {stem(name.name): name for name in _names([*earlier, relation]) if _decoration(name) == mark}
    at_rest = cues.is_at_rest(statement.before)
    for plain in _names(
        [fact.relation for fact, rank in ranked if rank is not Rank.DOMAIN] + earlier[-_REACH:]
    ):
        value = marked.get(stem(head(plain)))
        in_time = (
            isinstance(plain, AppliedUndef) and len(plain.args) == 1 and heads(plain.args[0]) and at_rest
        )
        if value is not None and (head(plain) == stem(head(plain)) or in_time):
            yield Fact(
                equation(plain, value),
                name=f"reading ${to_latex(value)}$ as the value of ${to_latex(plain)}$",
                tacit=True,
            )
