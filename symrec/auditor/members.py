"""A member of a family, such as ``p_1``, as a symbol of its own, so that one can differentiate by it."""

from dataclasses import replace

from sympy import Basic, Derivative
from sympy.core.function import AppliedUndef

from symrec.auditor.questions import Goal, Question
from symrec.auditor.shapes import head, heads, nodes, rebuilt, sides
from symrec.terms import real
from symrec.tex.printer import to_latex


def with_plain_variables(question: Question) -> Question:
    """Only a family whose indices are all numbers here is changed, so no fact about ``p_i`` is lost."""
    parts = [part for goal in question.goals for part in goal.parts]
    derivatives = (node for part in parts for node in nodes(part) if isinstance(node, Derivative))
    families = {head(v) for d in derivatives for v, _ in d.variable_count if isinstance(v, AppliedUndef)}
    if not families or question.expected is not None:
        return question
    terms = [
        *(term for goal in question.goals for term in (*goal.parts, *goal.where, *goal.defined)),
        *(term for premise in question.premises for term in (premise.relation, *premise.where)),
    ]
    members = {node for term in terms for node in nodes(term) if head(node) in families}
    symbols = {member: real(to_latex(member)) for member in members}
    if any(
        "#" not in head(member) or not all(index.is_Integer for index in member.args) for member in members
    ):
        return question

    def plain(relation: Basic) -> Basic:
        if families.isdisjoint(heads(relation)):
            return relation
        pair = sides(relation)
        return (
            rebuilt(relation, *(side.xreplace(symbols) for side in pair))
            if pair
            else relation.xreplace(symbols)
        )

    def each(relations: tuple[Basic, ...]) -> tuple[Basic, ...]:
        return tuple(map(plain, relations))

    return replace(
        question,
        goals=tuple(Goal(each(g.parts), each(g.where), each(g.defined)) for g in question.goals),
        premises=tuple(
            replace(p, relation=plain(p.relation), where=each(p.where)) for p in question.premises
        ),
    )
