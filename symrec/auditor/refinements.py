"""What the statements around one add to it: its range, and whether it is news or a consequence."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from sympy import And, Basic, Derivative, Eq, Ge, Gt, Le, Lt, Not, Subs
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor import cues
from symrec.auditor.cues import Cue
from symrec.auditor.questions import MISHAPS
from symrec.auditor.shapes import (
    as_rule,
    bounded_symbol,
    conjuncts,
    head,
    heads,
    is_name,
    rebuilt,
    sides,
    subject_of,
)
from symrec.auditor.statements import Statement


def refined(statements: list[Statement]) -> list[Statement]:
    return _qualified(_with_signs(list(_with_computed(_by_what_is_known(_with_slopes(statements))))))


def _with_slopes(statements: list[Statement]) -> Iterator[Statement]:
    """``f'(K)`` is the slope of ``f`` at ``K``, and does not vary a ``K`` that the formula for ``f`` has."""
    formals: dict[str, Basic] = {}

    def at_the_point(term: Basic) -> Basic:
        if isinstance(term, Derivative) and len(term.expr.args) == 1 and head(term.expr) in formals:
            formal, (point,) = formals[head(term.expr)], term.expr.args
            if point != formal and set(term.variables) == {point}:
                return Subs(
                    Derivative(term.expr.func(formal), (formal, term.derivative_count)), formal, point
                )
        # Within a Subs the point is put in already.
        args = term.args if isinstance(term, Subs) else tuple(map(at_the_point, term.args))
        if all(new is old for new, old in zip(args, term.args, strict=True)):
            return term
        return rebuilt(term, *args) if sides(term) else term.func(*args)

    for statement in statements:
        if formals and statement.step and any(token.text == "'" for token in statement.printed_tokens):
            with suppress(*MISHAPS):
                goals = (
                    replace(goal, parts=tuple(map(at_the_point, goal.parts))) for goal in statement.goals
                )
                statement = replace(statement, goals=tuple(goals))
        rule = as_rule(statement.relation) if statement.relation is not None else None
        if rule and len(rule.parameters) == len(rule.subject.args) == 1:
            formals[head(rule.subject)] = rule.parameters[0]
        yield statement


def _by_what_is_known(statements: Iterable[Statement]) -> Iterator[Statement]:
    """A bound on a symbol that is new, as in "buyers have a cost $t > 0$", follows from nothing.

    The value of a function that has a formula already, as in "the firm earns $M(w^*) = a / 8$", is a conclusion.
    """
    seen: set[str] = set()
    formals: dict[str, tuple[Basic, ...]] = {}
    for statement in statements:
        relation, cue = statement.relation, statement.cue
        symbol = bounded_symbol(relation) if relation is not None else None
        if (
            symbol is not None
            and symbol.name not in seen
            and cue is Cue.CONCLUDES
            and not statement.formula.display
        ):
            cue = Cue.ASSUMES
        rule = as_rule(relation) if relation is not None and not statement.position else None
        if rule and rule.subject.args and is_name(rule.subject) and "#" not in (name := head(rule.subject)):
            is_value = formals.get(name, rule.subject.args) != rule.subject.args and not rule.parameters
            if (
                is_value
                and cue in (Cue.NONE, Cue.GIVES)
                and heads(rule.body)
                and not rule.body.has(AppliedUndef)
            ):
                cue = Cue.CONCLUDES
            elif rule.parameters == rule.subject.args:
                formals[name] = rule.parameters
        yield statement if cue is statement.cue else replace(statement, cue=cue)
        seen |= statement.names


def _with_computed(statements: Iterable[Statement]) -> Iterator[Statement]:
    """A value is a conclusion if its name has a formula, and its sentence has given a value to all that needs.

    So is the derivative of a name that has a formula.
    """
    formulas: dict[int | None, dict[Basic, Basic]] = defaultdict(dict)
    valued: dict[int, set[Basic]] = defaultdict(set)
    for statement in statements:
        relation, given = statement.relation, valued[statement.sentence.number]
        if relation is not None and (subject := subject_of(relation)) is not None:
            known, value = formulas[statement.section], relation.args[1]
            if not heads(value):
                if subject in known and subject not in given and _is_determined(subject, known, given):
                    statement = replace(statement, cue=Cue.CONCLUDES)
                given.add(subject)
            elif isinstance(relation, Eq) and not is_name(value):
                known[subject] = value
        elif statement.cue in (Cue.NONE, Cue.GIVES) and _differentiates(
            statement, formulas[statement.section]
        ):
            statement = replace(statement, cue=Cue.CONCLUDES)
        yield statement


def _differentiates(statement: Statement, formulas: dict[Basic, Basic]) -> bool:
    """Whether it begins with the derivative of a name whose formula has the variable."""
    left = statement.relation.args[0] if isinstance(statement.relation, Eq) else None
    if statement.position or not isinstance(left, Derivative) or statement.parts[0].args[1] == 0:
        return False
    return left.expr in formulas and all(formulas[left.expr].has(v) for v in left.variables)


def _is_determined(term: Basic, formulas: dict[Basic, Basic], given: set[Basic], depth: int = 3) -> bool:
    if not is_name(term):
        return all(_is_determined(arg, formulas, given, depth) for arg in term.args)
    return term in given or (
        depth > 0 and term in formulas and _is_determined(formulas[term], formulas, given, depth - 1)
    )


def _with_signs(statements: list[Statement]) -> list[Statement]:
    marked = []
    for _, run in groupby(statements, key=lambda s: s.chain):
        chain = list(run)
        first, last = chain[0].relation, chain[-1].relation
        signs = isinstance(first, Eq) and bool(heads(first.args[1])) and isinstance(last, (Lt, Le, Gt, Ge))
        marked += [replace(s, signs=True) for s in chain] if signs else chain
    return marked


def _qualified(statements: list[Statement]) -> list[Statement]:
    """Attach a range that the prose gives, as in "$x_k = 0$ for $k > n$", to the formula that it qualifies."""
    by_sentence: dict[int, list[Statement]] = {}
    for statement in statements:
        by_sentence.setdefault(statement.sentence.number, []).append(statement)
    qualified = list(statements)
    for together in by_sentence.values():
        formulas = [list(steps) for _, steps in groupby(together, key=lambda s: s.start)]
        standing: tuple[Boolean, ...] = ()
        for n, steps in enumerate(formulas):
            if own := _range_in(steps):
                if not cues.trails(steps[0].before):
                    standing = own
                continue
            following = formulas[n + 1] if n + 1 < len(formulas) else []
            ranges = _range_in(following) if following and cues.trails(following[0].before) else ()
            if re.match(r"\s*otherwise\b", steps[0].after) and n > 1:
                ranges = _otherwise(formulas[n - 1])
            names = frozenset().union(*(s.names for s in steps))
            ranges = tuple(
                r
                for r in ranges or standing
                if any(x.is_integer and x.name in names for x in r.free_symbols)
                or (ranges and heads(r) & names)
            )
            for s in steps if ranges else ():
                qualified[s.index] = replace(
                    s, goals=tuple(replace(g, where=g.where or ranges) for g in s.goals)
                )
    return qualified


def _otherwise(condition: list[Statement]) -> tuple[Boolean, ...]:
    parts = [part for s in condition for part in s.parts]
    return (
        tuple(conjuncts(Not(And(*parts)))) if parts and all(isinstance(p, Relational) for p in parts) else ()
    )


def _range_in(steps: list[Statement]) -> tuple[Boolean, ...]:
    parts = tuple(part for s in steps for part in s.parts)
    inequalities = all(isinstance(part, Relational) and not isinstance(part, Eq) for part in parts)
    return (
        parts
        if inequalities
        and steps[0].step
        and not steps[0].formula.display
        and cues.quantifies(steps[0].before)
        else ()
    )
