"""What else moves under a derivative, an integral, a sum or a limit.

A letter there may be a constant or may depend on the variable, and authors leave much of that unsaid. So a
step is proved only with the dependences that the text gives, and accused only if no fair view makes it hold.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sympy import Basic, Derivative, Eq, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor.questions import FAILS, Answer, Premise, Rank
from symrec.auditor.reservations import HELD, Judge, without
from symrec.auditor.shapes import (
    OPERATORS,
    Rule,
    as_rule,
    complements,
    equation,
    head,
    heads,
    in_order,
    moving_in,
    nodes,
    size,
    symbols,
    variations,
)
from symrec.terms import Lim, function
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

_MOST_TRIED = 3


def with_dependences(step: Boolean, premises: tuple[Premise, ...], judge: Judge, *, partial: bool) -> Answer:
    """``partial`` says that the step may hold any other letter fixed, as a partial derivative does."""
    if not variations(step):
        return judge(premises, [])
    turned = tuple(_as_dependence(premise, step) for premise in premises)
    answer = judge(turned, [])
    if answer.verdict == FAILS and turned != premises and (plain := judge(premises, [])).verdict in HELD:
        answer = plain
    if answer.verdict == FAILS and (functions := _implicit_functions(step, turned)):
        supposing = _supposing(functions, judge)
        if (implicit := supposing(turned, [])).verdict in HELD:
            return _qualified(implicit, step, turned, supposing)
        return implicit if _accuses(answer) else answer
    if _accuses(answer):
        excuse = _inverted(step, turned, judge) or _complemented(step, turned, judge)
        excuse = excuse or (_held_fixed(step, turned, judge) if partial else None)
        # In a total derivative any other letter may move, by an argument in words.
        is_open = not partial and step.has(Derivative) and bool(_inside(step, turned))
        return excuse or replace(answer, closed=answer.closed and not is_open)
    return _qualified(answer, step, turned, judge) if answer.verdict in HELD else answer


def _accuses(answer: Answer) -> bool:
    return answer.verdict == FAILS and (bool(answer.repairs) or answer.counterexample is not None)


def _qualified(answer: Answer, step: Boolean, premises: tuple[Premise, ...], judge: Judge) -> Answer:
    """A proof, held to the dependences that it did without."""
    fixed = _tied(step, premises, answer.used)
    if ignored := _ignored_dependences(step, premises, answer.used):
        retried, first = judge(premises, ignored), premises[ignored[0]]
        if retried.verdict in HELD:
            answer = retried
        elif first.rank is Rank.FAR:
            fixed.append(first.relation.args[0])  # So distant a formula may belong to another model.
        else:
            return _only_if_fixed(first.relation)
    provisos = [rf"{to_latex(name)} \text{{ is held fixed}}" for name in dict.fromkeys(fixed)]
    return replace(answer, provided=[*answer.provided, *provisos])


def _only_if_fixed(formula: Boolean) -> Answer:
    name = to_latex(formula.args[0])
    return Answer(
        Verdict.UNKNOWN,
        f"It holds only if ${name}$ is held fixed, and the manuscript has ${to_latex(formula)}$.",
        hint=f"Check that ${name}$ is meant to be held fixed. If so, dismiss the step.",
    )


def _inside(step: Boolean, premises: Sequence[Premise], skipped: Basic | None = None) -> frozenset[Symbol]:
    """The letters with no formula that the step's varied terms come down to, other than the ``skipped`` term."""
    moving, rules = moving_in(step), list(_formulas(premises).values())
    inside = frozenset().union(*(body.free_symbols for _, body in variations(step) if body != skipped))
    for _ in rules:
        inside = inside.union(*(r.body.free_symbols for r in rules if r.subject in inside - moving))
    return inside - moving - {rule.subject for rule in rules}


def _supposing(formulas: Sequence[Boolean], judge: Judge) -> Judge:
    """A judge that uses some more formulas, which are no premises of the question."""

    def supposing(premises: tuple[Premise, ...], forced: list[int]) -> Answer:
        count = len(premises)
        more = (*premises, *(Premise(formula, Rank.DECLARED) for formula in formulas))
        answer = judge(more, [*range(count, len(more)), *forced])
        repairs = [
            replace(repair, used=[i for i in repair.used if i < count])
            for repair in answer.repairs
            if (repair.restates or 0) < count
        ]
        return replace(answer, used=[i for i in answer.used if i < count], repairs=repairs, closed=False)

    return supposing


def _implicit_functions(step: Boolean, premises: Sequence[Premise]) -> list[Boolean]:
    """Whoever prints ``dh/dw`` takes ``h`` for a function of ``w``, in the step's other derivatives too."""
    arguments: dict[Symbol, set[Symbol]] = {}
    for term in nodes(step):
        if isinstance(term, Derivative) and term.expr in _inside(step, premises, term.expr):
            arguments.setdefault(term.expr, set()).update(variations(term)[0][0])
    return [equation(name, function(name.name)(*in_order(moving))) for name, moving in arguments.items()]


def _inverted(step: Boolean, premises: tuple[Premise, ...], judge: Judge) -> Answer | None:
    """After ``q = a - b p``, a derivative by ``q`` may move ``p``."""
    inside = _inside(step, premises)
    for i, rule in _formulas(premises).items():
        tied = in_order(symbols(rule.body) & inside) if rule.subject in moving_in(step) else []
        inverses = [found for name in tied[:_MOST_TRIED] if (found := _solved(rule, name)) is not None]
        for inverse in inverses:
            turned = (*premises[:i], replace(premises[i], relation=inverse), *premises[i + 1 :])
            if (answer := judge(turned, [i])).verdict in HELD:
                return _qualified(answer, step, turned, judge)
        if tied and (step.has(Lim) or (len(tied) == 1 and not inverses)):
            reason = f"It is not clear what moves with ${to_latex(rule.subject)}$, which has a formula."
            return Answer(Verdict.UNKNOWN, reason, hint="Write it in one variable.")
    return None


def _complemented(step: Boolean, premises: tuple[Premise, ...], judge: Judge) -> Answer | None:
    """Another letter may be the share that the variable leaves."""
    for variable in in_order(moving_in(step))[:1] if step.has(Derivative) else ():
        for name in in_order(_inside(step, premises) & symbols(step))[:_MOST_TRIED]:
            complement = equation(name, 1 - variable)
            if _supposing([complement], judge)(premises, []).verdict in HELD:
                tacit = to_latex(complement)
                reason = f"It holds if ${tacit}$, which the manuscript does not state."
                return Answer(Verdict.UNKNOWN, reason, tacit=tacit, hint=f"assume {tacit}")
    return None


def _held_fixed(step: Boolean, premises: tuple[Premise, ...], judge: Judge) -> Answer | None:
    for term in step.atoms(Derivative):
        places = [arg for arg in term.expr.args if symbols(arg) & moving_in(term)]
        if isinstance(term.expr, AppliedUndef) and len(places) > 1:
            reason = f"It is not clear which arguments of ${to_latex(term.expr)}$ the derivative moves."
            return Answer(Verdict.UNKNOWN, reason, hint="Give each argument a letter of its own.")
    formulas, bodies = _formulas(premises), {body for _, body in variations(step)}
    varying = (r.subject for r in formulas.values() if symbols(r.body) & moving_in(step))
    for name in [name for name in dict.fromkeys(varying) if name not in bodies][:_MOST_TRIED]:
        own = [i for i, rule in formulas.items() if rule.subject == name]
        if judge(without(premises, own), []).verdict in HELD:
            return _only_if_fixed(premises[own[0]].relation)
    return None


def _solved(rule: Rule, name: Symbol) -> Boolean | None:
    """The formula turned round, if that can be done in one way only."""
    above = (rule.body - rule.subject).as_numer_denom()[0]
    slope = above.diff(name)
    if slope == 0 or slope.has(name) or not above.is_polynomial(name):
        return None
    return equation(name, -above.subs(name, 0) / slope)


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
    # The premises come closest first, so this is the formula that is in force for each symbol.
    latest = {rule.subject: (i, rule) for i, rule in reversed(_formulas(premises).items())}
    for moving, constants in _constants(step, premises, used):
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
            is_brief = premise.rank <= Rank.LEAD and size(premise.relation) <= 3
            solved = premise.relation.args[0] in moving or (step.has(Lim) and is_brief)
            # An equation in these names alone, such as x = a / 2, only picks out a point.
            relates = names & moving and len(names & constants) == 1 and names - moving - constants
            if solved and relates and i not in used:
                tied += names & constants
    return tied


def _as_dependence(premise: Premise, step: Boolean) -> Premise:
    """``p + q = 1`` or ``p = 1 - q`` as a formula for ``q``, if the step varies ``p``."""
    shares = complements(premise.relation)
    still = shares - moving_in(step)
    if len(still) != 1 or still <= set(premise.relation.args):
        return premise
    (name,), (variable,) = still, shares - still
    return replace(premise, relation=equation(name, 1 - variable), rank=min(premise.rank, Rank.NEAR))
