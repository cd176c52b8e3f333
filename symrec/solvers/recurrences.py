"""Sequences that a hypothesis defines step by step, so that a counterexample need only give their first terms."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

import sympy as sp
from sympy import And, Expr, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.solvers import entailment
from symrec.solvers.balls import Point, Rule
from symrec.solvers.binding import free_in, put
from symrec.solvers.budget import Budget, GaveUp
from symrec.solvers.domain import defined, may_diverge, relation
from symrec.solvers.numbers import Undecided, Undefined
from symrec.solvers.sampling import linear_parts
from symrec.solvers.specimens import needing_formulas
from symrec.terms import ForAll, conjoined, fresh, real

_RANGES = ((None, None), (0, None), (0, 1), (1, None))


def rule_of(hypothesis: Boolean) -> tuple[sp.FunctionClass, Rule] | None:
    """The sequence that a hypothesis defines. With no lower bound on its index, it starts at 0."""
    if not isinstance(hypothesis, ForAll) or len(hypothesis.variables) != 1:
        return None
    (t,), body = hypothesis.variables, hypothesis.body
    guard, equation = body.args if isinstance(body, sp.Implies) else (S.true, body)
    if not t.is_integer or not isinstance(equation, sp.Eq):
        return None
    gap = equation.lhs - equation.rhs
    offsets = {use: use.args[0] - t for use in equation.atoms(AppliedUndef)}
    if len(offsets) < 2 or any(map(may_diverge, sp.preorder_traversal(equation))):
        return None
    if not all(len(use.args) == 1 and offset.is_Integer for use, offset in offsets.items()):
        return None
    low, high = min(offsets.values()), max(offsets.values())
    latest, *rivals = (use for use, offset in offsets.items() if offset == high)
    line = linear_parts(gap, latest)
    if rivals or latest.is_integer or not line or not line[0].is_Rational or not line[0]:
        return None
    if defined(equation) != defined(line[1]):
        return None
    start = min(_lower_bounds(guard, t), default=-low)
    step = put(-line[1] / line[0], {t: t - high})
    return latest.func, Rule(t, step, int(start + low), int(start + high))


def _lower_bounds(guard: Boolean, t: Symbol) -> list[Expr]:
    bounds = []
    for part in conjoined(guard):
        if isinstance(part, (sp.Lt, sp.Le, sp.Gt, sp.Ge)) and (bound := t - part.gts + part.lts).is_Integer:
            bounds.append(bound + int(isinstance(part, (sp.Lt, sp.Gt))))
    return bounds


def rules_among(hypotheses: Sequence[Boolean]) -> dict[Boolean, tuple[sp.FunctionClass, Rule]]:
    """The hypotheses that define sequences, unless two define the same one."""
    found = {h: rule for h in hypotheses if (rule := rule_of(h))}
    return found if len({function for function, _ in found.values()}) == len(found) else {}


def apart_from_rules(hypotheses: Sequence[Boolean], goal: Boolean) -> tuple[list[Boolean], dict[Any, Rule]]:
    """The other hypotheses and the rules, unless the statement needs a formula for all terms of a sequence."""
    rules = rules_among(hypotheses)
    others = [h for h in hypotheses if h not in rules]
    if rules and any(map(needing_formulas, (*others, goal))):
        return list(hypotheses), {}
    return others, dict(rules.values())


def is_free(hypothesis: Boolean) -> bool:
    """Whether the hypothesis defines a sequence from whatever first terms it is given."""
    found = rule_of(hypothesis)
    if found is None or not isinstance(hypothesis.body, sp.Implies):
        return False
    return defined(found[1].step) is S.true and bool(_lower_bounds(hypothesis.body.args[0], found[1].index))


def inputs_of(rules: Mapping[Any, Rule]) -> list[Expr]:
    """The parameters and the first terms, to which a point must give values."""
    parameters = [v for rule in rules.values() for v in free_in(rule.step) - {rule.index}]
    return parameters + [f(s) for f, rule in rules.items() for s in range(rule.origin, rule.first)]


def goes_on(point: Point, budget: Budget) -> bool:
    """Whether every later term of each sequence is defined, because the terms stay in a range where it is."""
    if all(defined(rule.step) is S.true for rule in point.rules.values()):
        return True
    for ends, kind in product(_RANGES, (sp.Le, sp.Lt)):
        with suppress(Undefined, Undecided, GaveUp):
            if all(_stays(point, f, rule, ends, kind, budget) for f, rule in point.rules.items()):
                return True
    return False


def _stays(
    point: Point,
    function: sp.FunctionClass,
    rule: Rule,
    ends: tuple[int | None, int | None],
    kind: type[sp.Rel],
    budget: Budget,
) -> bool:
    def within(x: Expr) -> Boolean:
        pairs = ((ends[0], x), (x, ends[1]))
        return And(*(relation(kind, a, b) for a, b in pairs if a is not None and b is not None))

    uses = rule.step.atoms(AppliedUndef)
    if any(use.func not in point.rules for use in uses):
        return False
    names = {use: fresh(real("x")) for use in uses}
    values = {v: point.closed(v) for v in free_in(rule.step) - {rule.index}}
    condition, step = (put(part.xreplace(names), values) for part in (defined(rule.step), rule.step))
    facts = [rule.index >= rule.first, *map(within, names.values())]
    return all(point.truth(within(function(s))) for s in range(rule.origin, rule.first)) and all(
        entailment.follows(facts, goal, budget) for goal in (condition, within(step))
    )
