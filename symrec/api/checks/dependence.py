"""Make a function of each letter that moves with the variable of a derivative, an integral or the like."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy
from sympy import Derivative, Eq, Expr, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec import terms
from symrec.api.checks.ties import Account, accounts
from symrec.api.checks.variation import Variation, in_order, parameters_among, rates, replaced, variations
from symrec.solvers.binding import free_in
from symrec.terms import conjoined
from symrec.tex.printer import to_latex
from symrec.tex.steps import Reading

_BINDING = (Derivative, sympy.Integral, terms.Binder)
Fact = tuple[Boolean, str]
"""A given, with its LaTeX."""


class Posed(NamedTuple):
    """The input under one account of how its letters depend on one another."""

    goal: Boolean
    facts: list[Fact]
    defined: list[Boolean]
    formulas: list[tuple[Expr, Expr, str]]
    """Each function that was a letter, with its formula and the LaTeX of the given that has it."""
    constraints: set[Boolean]
    """The facts that say where the variables of an extremum or a limit range."""
    unknown: list[Expr]
    """What depends on a variable in a way that is not said."""
    account: Account


def posed(
    goal: Boolean, facts: list[Fact], defined: list[Boolean], readings: Sequence[Reading]
) -> list[Posed]:
    """Each fair account, the likeliest first."""
    goal, facts = _with_premises(goal, facts)
    derivatives = rates(goal, [fact for fact, _ in facts])
    goal, defined = replaced(goal, derivatives), [replaced(condition, derivatives) for condition in defined]
    facts = [(replaced(fact, derivatives), source) for fact, source in facts]
    varied = variations([goal, *(fact for fact, _ in facts)], readings)
    # An index is an integer only under its sum, and a given about it is read outside.
    indices = {terms.real(v.variable.name): v.variable for v in varied if v.variable.is_integer}
    indices = {letter: index for letter, index in indices.items() if letter not in goal.atoms(Symbol)}
    facts = [
        (replaced(f, indices) if isinstance(f, Eq) and not f.has(*_BINDING) else f, source)
        for f, source in facts
    ]
    given = [fact for fact, _ in facts]
    marked = {(rate.expr, rate.variables[0]) for rate in derivatives.values()}
    varied = [v._replace(total=True) if any(x == v.variable for _, x in marked) else v for v in varied]
    unseen = {pair for reading in readings for pair in reading.dependent} | marked
    bare = {(y, v.variable) for v in varied for y in _differentiated(v)} & unseen
    start = Account(choices=tuple(f"${name.name}$ is ${to_latex(d)}$" for name, d in derivatives.items()))
    found = accounts(goal, given, varied, start)
    if not found[0].obstacle and (hidden := _hidden(found[0], varied, bare, unseen, given)):
        found = accounts(goal, given, varied, replace(start, unknown=frozenset(hidden)))
    unmodelled = [y for y, _ in bare if not y.is_Symbol]
    return [_posed(goal, facts, defined, varied, account, unmodelled) for account in found]


def _with_premises(goal: Boolean, facts: list[Fact]) -> tuple[Boolean, list[Fact]]:
    """What an implication assumes of a variable that it varies is a given like any other."""
    if isinstance(goal, sympy.Implies) and not goal.args[0].has(AppliedUndef):
        premise, conclusion = goal.args
        if any(variation.variable in free_in(premise) for variation in variations([conclusion])):
            return conclusion, [*facts, *((part, to_latex(part)) for part in conjoined(premise))]
    return goal, facts


def _differentiated(variation: Variation) -> list[Expr]:
    return [term.expr for term in variation.operators if isinstance(term, Derivative)]


def _hidden(
    account: Account,
    varied: Sequence[Variation],
    bare: set[tuple[Expr, Expr]],
    unseen: set[tuple[Expr, Expr]],
    given: Sequence[Boolean],
) -> set[tuple[Symbol, Symbol]]:
    """Nobody differentiates a constant on purpose. So these letters move, though no equation makes them."""
    valued = {fact.lhs for fact in given if isinstance(fact, Eq) and not free_in(fact.rhs)}
    found = set()
    for variation in varied:
        x, moving = variation.variable, account.moving_with(variation.variable)
        for body in _differentiated(variation):
            letters = free_in(body)
            if letters & moving:
                continue
            if (body, x) in bare and body.is_Symbol:
                found.add((body, x))
            elif variation.total:
                constants = parameters_among(letters) | valued
                if letters <= constants and not any((y, x) in bare for y in letters):
                    constants = frozenset(valued)
                found |= {(y, x) for y in letters - constants if (y, x) in unseen}
    return found


def _posed(
    goal: Boolean,
    facts: list[Fact],
    defined: list[Boolean],
    varied: Sequence[Variation],
    account: Account,
    unmodelled: list[Expr],
) -> Posed:
    arguments: dict[Symbol, list[Symbol]] = {}
    for variation in varied:
        for y in account.moving_with(variation.variable) - {variation.variable}:
            arguments.setdefault(y, []).append(variation.variable)
    if bound := in_order(v.variable for v in varied if v.variable in arguments and v.binds):
        obstacle = f"${to_latex(bound[0])}$ is varied on its own, and also moves with another variable"
        return Posed(goal, facts, defined, [], set(), [], Account(obstacle=obstacle))
    functions = {y: terms.function(y.name)(*xs) for y, xs in arguments.items()}
    ranged = {v.variable for v in varied if v.is_a(terms.Extremum)}
    kept, formulas, constraints = [], [], set()
    for at, (fact, source) in enumerate(facts):
        if solution := account.solved.get(at):
            formulas.append((functions[solution.letter], replaced(solution.formula, functions), source))
            if not solution.divisor.is_Rational:
                defined = [*defined, sympy.Ne(solution.divisor, 0, evaluate=False)]
            continue
        kept.append((replaced(fact, functions), source))
        if at in account.constraints or (free_in(kept[-1][0]) & ranged and _is_range(fact, goal)):
            constraints.add(kept[-1][0])
        for x in (v.variable for v in varied if (at, v.variable) in account.implicit and v.is_a(Derivative)):
            slopes = (Derivative(side, x, evaluate=False) if side.has(x) else 0 for side in kept[-1][0].args)
            implied = Eq(*slopes, evaluate=False)
            kept.insert(-1, (implied, source))
    solved = {solution.letter for solution in account.solved.values()}
    unknown = [*in_order({y for y, _ in account.unknown} - solved), *in_order(unmodelled)]
    defined = [replaced(condition, functions) for condition in defined]
    return Posed(replaced(goal, functions), kept, defined, formulas, constraints, unknown, account)


def _is_range(fact: Boolean, goal: Boolean) -> bool:
    r"""Whether it can only be a constraint, as ``x \in \{0, 1\}`` is, or ``g(x) \leq 0`` with no other ``g``."""
    functions = {call.func for call in fact.atoms(AppliedUndef)}
    if fact.has(terms.Binder, Derivative) or functions & {call.func for call in goal.atoms(AppliedUndef)}:
        return False
    if not isinstance(fact, Eq):
        return True
    is_membership = isinstance(fact.lhs, AppliedUndef) and r"\in" in fact.lhs.name
    return is_membership or fact.lhs == sympy.floor(fact.rhs, evaluate=False)
