"""What a careful reader supplies without being told. A proof that uses any of it says so."""

import re
from collections.abc import Iterator, Sequence

from sympy import Basic, Derivative, Eq, S, Subs, Symbol
from sympy.core.function import AppliedUndef

from symrec.auditor import cues
from symrec.auditor.facts import Fact, Ranked
from symrec.auditor.questions import Rank
from symrec.auditor.shapes import equation, head, heads, in_order, is_name, names_in, stem, symbols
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
    return in_order({name for term in terms for name in names_in(term)})


def _is_at_rest(statement: Statement) -> bool:
    """Whether its sentence, or the one before in its paragraph, speaks of an optimum or a steady state."""
    previous = statement.sentence.previous
    goes_on = previous is not None and previous.paragraph == statement.sentence.paragraph
    return cues.is_at_rest(statement.before + (previous.text if previous and goes_on else ""))


def is_rate(term: Basic) -> bool:
    """Whether it is a change, a derivative, or one of these over a name, as a growth rate is."""
    if (
        term.is_Mul
        and len(term.args) == 2
        and (under := [a for a in term.args if a.is_Pow and a.args[1] == -1])
    ):
        return is_name(under[0].args[0]) and any(map(is_rate, term.args))
    return isinstance(term, (Derivative, Subs)) or head(term).startswith(("\\Delta ", "\\dot{"))


def vanishing(
    statement: Statement, statements: Sequence[Statement], cited: Sequence[Statement]
) -> Iterator[Fact]:
    """After "setting this to zero" the last formula is zero, and "in a steady state" the last rates of change are."""
    steps = [s for s in statements[max(statement.index - _REACH, 0) : statement.index] if s.step is not None]
    spent = steps[-1].start if steps and steps[-1].sentence is statement.sentence else 0
    said = cues.sets_to_zero(statement.before[spent:])
    starred = any(_decoration(name) for part in statement.parts for name in symbols(part))
    rates = [s.relation for s in cited if isinstance(s.relation, Eq) and is_rate(s.relation.args[0])][:1]
    at_rest = cues.is_at_rest(statement.before) or (starred and (bool(rates) or _is_at_rest(statement)))
    if statement.position or not (said or at_rest):
        return
    if any(isinstance(part, Eq) and is_rate(part.args[0]) for part in statement.parts):
        return  # The step is that very condition.
    if rates:
        yield _at_zero(*rates[0].args)
        return
    display = None
    for earlier in reversed(statements[max(statement.index - 2 * _REACH, 0) : statement.index]):
        relation, first = earlier.relation, statements[earlier.chain].relation
        if not (isinstance(relation, Eq) and isinstance(first, Eq)):
            continue
        subject, value = first.args[0], relation.args[1]
        ends_chain = statements[earlier.index + 1].chain != earlier.chain
        if display is not None and earlier.formula is not display:
            return
        if ends_chain and heads(value) and (is_rate(subject) or said):
            display = earlier.formula
            if said or _is_about(subject, statement):
                yield _at_zero(subject, value)
        elif ends_chain and is_rate(subject):
            return


def _at_zero(subject: Basic, value: Basic) -> Fact:
    return Fact(equation(value, S.Zero), name=f"the words, which set ${to_latex(subject)}$ to 0", tacit=True)


def _is_about(rate: Basic, statement: Statement) -> bool:
    letters = {stem(name.removeprefix("\\Delta ")) for name in heads(rate)}
    return bool(letters & set(map(stem, statement.names)))


def values(statement: Statement, statements: Sequence[Statement], ranked: Ranked) -> Iterator[Fact]:
    """A name such as ``q^*`` that has no formula yet is the value that ``q`` takes at an optimum or at rest."""
    relation = statement.relation
    if not isinstance(relation, Eq) or statement.position:
        return
    facts = [fact.relation for fact, rank in ranked if rank is not Rank.DOMAIN]
    given = {fact.args[0] for fact in facts if isinstance(fact, Eq)}
    at_rest = _is_at_rest(statement) or any(fact.tacit for fact, _ in ranked)
    marks = {
        _decoration(name)
        for name in symbols(relation)
        if name not in given and (name == relation.args[0] or (at_rest and "*" in head(name)))
    }
    if len(marks - {""}) != 1:
        return
    recent = statements[max(statement.index - 3 * _REACH, 0) : statement.index]
    earlier = [part for s in recent for part in s.parts]
    marked = {
        stem(head(name)): name for name in _names([*earlier, relation]) if _decoration(name) in marks - {""}
    }
    for plain in _names(facts + earlier[-_REACH:]):
        value = marked.get(stem(head(plain)))
        in_time = (
            isinstance(plain, AppliedUndef) and len(plain.args) == 1 and heads(plain.args[0]) and at_rest
        )
        if value is not None and not relation.has(plain) and (head(plain) == stem(head(plain)) or in_time):
            name = f"reading ${to_latex(value)}$ as the value of ${to_latex(plain)}$"
            yield Fact(equation(plain, value), name=name, tacit=True)
