"""Proofs that are sound as algebra, and that a reader of the manuscript would not accept.

Such a step is tried again without the doubtful part. If that fails it is ``unknown``, never accused:
the doubt comes from the words or from a convention, and either may be misjudged.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from sympy import Basic, Eq, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor.questions import FAILS, Answer, Caveat, Premise, Rank
from symrec.auditor.shapes import (
    OPERATORS,
    Rule,
    as_rule,
    complements,
    equation,
    head,
    heads,
    in_order,
    nodes,
    symbols,
    variations,
)
from symrec.terms import Lim
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

Judge = Callable[[tuple[Premise, ...], list[int]], Answer]
"""Judges the step from these premises. Those at the listed positions must be used."""
_HELD = (Verdict.PROVED, Verdict.SUPPORTED)
_NOTHING = Premise(equation(Symbol("0"), Symbol("0")), Rank.CASE)
"""Stands in for a premise that is left out, so that the others keep their positions."""


def with_reservations(step: Boolean, premises: tuple[Premise, ...], judge: Judge) -> Answer:
    turned = tuple(_as_dependence(premise, step) for premise in premises)
    answer = judge(turned, [])
    if answer.verdict == FAILS and turned != premises and (plain := judge(premises, [])).verdict in _HELD:
        answer = plain
    if answer.verdict not in _HELD:
        return answer
    reason = ""
    while doubts := {i: why for i in answer.used if (why := _misuse(i, answer.used, step, turned))}:
        reason = reason or doubts[min(doubts)]
        turned = tuple(_NOTHING if i in doubts else premise for i, premise in enumerate(turned))
        if (answer := judge(turned, [])).verdict not in _HELD:
            return Answer(Verdict.UNKNOWN, reason)
    fixed = _tied(step, turned, answer.used)
    if ignored := _ignored_dependences(step, turned, answer.used):
        retried, formula = judge(turned, ignored), turned[ignored[0]].relation
        if retried.verdict in _HELD:
            answer = retried
        elif turned[ignored[0]].rank is Rank.FAR:
            fixed.append(formula.args[0])  # So distant a formula may belong to another model.
        else:
            name = to_latex(formula.args[0])
            return Answer(
                Verdict.UNKNOWN,
                f"It holds only if ${name}$ is held fixed, and the manuscript has ${to_latex(formula)}$.",
                hint=f"Check that ${name}$ is meant to be held fixed. If so, dismiss the step.",
            )
    provisos = [rf"{to_latex(name)} \text{{ is held fixed}}" for name in dict.fromkeys(fixed)]
    return replace(answer, provided=[*answer.provided, *provisos])


def _rule_of(premise: Premise) -> Rule:
    rule = as_rule(premise.relation, premise.where)
    assert rule is not None
    return rule


def _misuse(i: int, used: Sequence[int], step: Boolean, premises: Sequence[Premise]) -> str:
    premise = premises[i]
    if premise.caveat is Caveat.LAPSED:
        return f"It follows only from ${to_latex(premise.relation)}$, which the text has since set aside."
    if premise.caveat is Caveat.AT_A_POINT:
        call = _rule_of(premise).subject
        others = [n for f in (step, *(premises[j].relation for j in used if j != i)) for n in nodes(f)]
        moved = any(isinstance(n, AppliedUndef) and n.func == call.func and n != call for n in others)
        if moved or any(
            isinstance(n, OPERATORS) and head(call) in heads(body) and moving & symbols(call)
            for n in others
            for moving, body in variations(n)
        ):
            return (
                f"It follows only if ${to_latex(premise.relation)}$ holds everywhere, and not at one point."
            )
    return ""


def _standing(premises: Sequence[Premise]) -> Iterator[tuple[int, Premise]]:
    for i, premise in enumerate(premises):
        if isinstance(premise.relation, Eq) and premise.rank < Rank.CASE and not premise.caveat:
            yield i, premise


def _formulas(premises: Sequence[Premise]) -> dict[int, Rule]:
    """Those with a symbol on the left. One on the right, as in a budget constraint, is given and not defined."""
    rules = {i: as_rule(premise.relation, premise.where) for i, premise in _standing(premises)}
    return {
        i: rule
        for i, rule in rules.items()
        if rule and rule.subject.is_Symbol and rule.subject == premises[i].relation.args[0]
    }


def _constants(
    step: Boolean, premises: Sequence[Premise], used: Sequence[int]
) -> Iterator[tuple[frozenset[Symbol], set[Symbol]]]:
    """For each derivative, sum and so on: its variables, and the symbols that the proof held constant in it."""
    rules = [rule for i in used if (rule := as_rule(premises[i].relation, premises[i].where))]
    for moving, body in variations(step):
        # One with a formula of its own is not worked out.
        if any(isinstance(r.subject, OPERATORS) and (moving, body) in variations(r.subject) for r in rules):
            continue
        names, inside = set(heads(body)), set(body.free_symbols)
        for _ in rules:
            for rule in (r for r in rules if head(r.subject) in names and r.subject not in moving):
                names |= heads(rule.body)
                inside |= rule.body.free_symbols - set(rule.parameters)
        yield moving, inside - moving - {rule.subject for rule in rules}


def _ignored_dependences(step: Boolean, premises: Sequence[Premise], used: Sequence[int]) -> list[int]:
    """The formulas by which a symbol that the proof held constant depends on a variable that moves."""
    ignored: list[int] = []
    for moving, constants in _constants(step, premises, used):
        # The premises come closest first, so this is the formula that is in force for each symbol.
        latest = {rule.subject: (i, rule) for i, rule in reversed(_formulas(premises).items())}
        paths: dict[Basic, list[int]] = {variable: [] for variable in moving}
        for _ in latest:
            for name, (i, rule) in latest.items():
                if name not in paths and (through := in_order(rule.body.free_symbols & paths.keys())):
                    paths[name] = [i, *(j for symbol in through for j in paths[symbol])]
        ignored += [i for name in in_order(constants) for i in paths.get(name, ())]
    return list(dict.fromkeys(ignored))


def _tied(step: Boolean, premises: Sequence[Premise], used: Sequence[int]) -> list[Symbol]:
    """The constants that an equation close by ties to a moving variable, without saying which gives way."""
    tied = []
    for moving, constants in _constants(step, premises, used):
        for i, premise in _standing(premises):
            names = premise.relation.free_symbols
            solved = premise.relation.args[0] in moving or (step.has(Lim) and premise.rank <= Rank.LEAD)
            # An equation in these names alone, such as x = a / 2, only picks out a point.
            relates = names & moving and len(names & constants) == 1 and names - moving - constants
            if solved and relates and i not in used:
                tied += names & constants
    return tied


def _as_dependence(premise: Premise, step: Boolean) -> Premise:
    """``p + q = 1`` or ``p = 1 - q`` as a formula for ``q``, if the step varies ``p``."""
    shares = complements(premise.relation) if variations(step) else frozenset()
    still = shares.difference(*(moving for moving, _ in variations(step)))
    if len(still) != 1 or still <= set(premise.relation.args):
        return premise
    (name,), (variable,) = still, shares - still
    return replace(premise, relation=equation(name, 1 - variable), rank=min(premise.rank, Rank.NEAR))
