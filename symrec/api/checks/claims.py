"""Put one interpretation of a user's input as claims: the givens sorted into definitions and assumptions."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy
from sympy import Basic, Derivative, Eq, Expr, Rational, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec import terms
from symrec.api.checks.dependence import Posed, posed
from symrec.api.checks.statements import Interpretation
from symrec.api.checks.ties import Account
from symrec.api.checks.variation import in_order
from symrec.logic.claims import Claim
from symrec.solvers.binding import free_in
from symrec.terms import conjoined
from symrec.tex.meaning.decimals import printed_decimal
from symrec.tex.meaning.judgement import REMOTE
from symrec.tex.printer import to_latex
from symrec.tex.steps import Reading

Definitions = dict[Expr, Expr]


class Question(NamedTuple):
    read: Interpretation
    claim: Claim
    sources: tuple[str, ...]
    """The LaTeX of each assumption of the claim."""
    solved: tuple[str, ...]
    """The LaTeX of the givens that make functions of letters."""
    doubt: str
    """Why a counterexample would show nothing."""
    generous: Claim | None
    """With the givens about functions taken for all arguments. A refutation must meet those too."""
    account: Account

    @property
    def choices(self) -> tuple[str, ...]:
        return (*self.read.choices, *self.account.choices)

    @property
    def remote(self) -> bool:
        """Whether it counts only against a refutation."""
        return self.account.remote or any(choice.endswith(REMOTE) for choice in self.read.choices)


def questions(read: Interpretation) -> list[Question]:
    """One for each fair account of how the letters depend on one another."""
    readings = (read.claim, *read.given)
    facts = [(part, reading.latex) for reading in read.given for part in _parts(reading)]
    facts += [(part, to_latex(part)) for where in read.claim.where for part in conjoined(where)]
    defined = [condition for reading in readings for condition in reading.defined]
    return [_question(read, found) for found in posed(_goal(read.claim), facts, defined, readings)]


def _question(read: Interpretation, found: Posed) -> Question:
    goal = found.goal
    definitions: Definitions = {head: body for head, body, _ in found.formulas}
    letters = {head.func for head in definitions}
    assumed = []
    for fact, source in found.facts:
        if fact not in found.constraints and _defines(fact, definitions):
            definitions[fact.lhs] = fact.rhs
        else:
            assumed.append((fact, source))
    given = [fact for fact, _ in assumed]
    in_play = free_in(goal).union(*map(free_in, (*given, *read.claim.defined)))
    in_play = in_play.union(*(free_in(body) - free_in(head) for head, body, _ in found.formulas))
    side = tuple(dict.fromkeys(condition for condition in found.defined if free_in(condition) <= in_play))
    constraints = tuple(at for at, fact in enumerate(given) if fact in found.constraints)
    formulas = {head.func for head in definitions}
    unshaped = {c for fact in found.constraints for c in fact.atoms(AppliedUndef) if c.func not in formulas}

    def claim(kept: frozenset[Symbol]) -> Claim:
        general = tuple(
            fact
            if fact in found.constraints or {call.func for call in fact.atoms(AppliedUndef)} <= letters
            else _generalised(fact, given, kept)
            for fact in given
        )
        return Claim(goal, general, side, tuple(definitions.items()), constraints=constraints)

    plain, generous = claim(free_in(goal)), claim(frozenset())
    elsewhere = goal.atoms(AppliedUndef) - {call for fact in given for call in fact.atoms(AppliedUndef)}
    differs = generous != plain and (elsewhere or goal.has(Derivative, sympy.Integral, terms.Binder))
    return Question(
        read,
        plain,
        tuple(source for _, source in assumed),
        tuple(source for _, _, source in found.formulas),
        _doubt(read, [*found.unknown, *in_order(unshaped)]),
        generous if differs else None,
        found.account,
    )


def _goal(reading: Reading) -> Boolean:
    goal = reading.relation
    if isinstance(goal, terms.Approx) and reading.tree.kind == "relation":
        for value, printed in zip(goal.args, map(printed_decimal, reading.tree.children[::-1]), strict=True):
            if printed:
                return _rounds_to(
                    value, Rational(*printed[0].as_integer_ratio()), Rational(10) ** -printed[1]
                )
    if isinstance(goal, Eq) and isinstance(goal.lhs, sympy.Integral) and not goal.rhs.has(sympy.Integral):
        (variable, *ends), *others = goal.lhs.limits
        if not (ends or others):
            return Eq(goal.lhs.function, Derivative(goal.rhs, variable), evaluate=False)
    return goal


def _rounds_to(value: Expr, decimal: Rational, unit: Rational) -> Boolean:
    """A printed decimal is right if the true value rounds or truncates to it."""
    value, decimal = (-value, -decimal) if decimal < 0 else (value, decimal)
    ends = (
        sympy.Ge(value, decimal - unit / 2, evaluate=False),
        sympy.Lt(value, decimal + unit, evaluate=False),
    )
    return sympy.And(*ends, evaluate=False)


def _parts(reading: Reading) -> list[Boolean]:
    if not reading.where:
        return list(conjoined(reading.relation)) if reading.relation.func is sympy.And else [reading.relation]
    condition = sympy.And(*reading.where, evaluate=False) if len(reading.where) > 1 else reading.where[0]
    statement = sympy.Implies(condition, reading.relation, evaluate=False)
    ranging = _arguments(reading.relation) & free_in(condition)
    return [terms.ForAll(sorted(ranging, key=str), statement) if ranging else statement]


def _arguments(formula: Basic) -> frozenset[Symbol]:
    """The free variables at which a formula takes unknown functions and families."""
    calls = formula.atoms(AppliedUndef)
    return free_in(formula) & {symbol for call in calls for symbol in call.free_symbols}


def _defines(fact: Boolean, definitions: Definitions) -> bool:
    """``f(x) = x^2`` does. ``f(x) = 0`` and ``D(p) = S(p)`` are likelier to hold at one point."""
    if not (isinstance(fact, Eq) and isinstance(fact.lhs, AppliedUndef)):
        return False
    head, body = fact.args
    variables = set(head.args)
    distinct = len(variables) == len(head.args) and all(variable.is_Symbol for variable in variables)
    known = {other.func for other in definitions}
    renames = isinstance(body, AppliedUndef) and body.args == head.args
    recursive = any(call.func == head.func for call in body.atoms(AppliedUndef))
    return distinct and bool(variables & free_in(body)) and not (head.func in known or renames or recursive)


def _generalised(fact: Boolean, given: Sequence[Boolean], kept: frozenset[Symbol]) -> Boolean:
    """``f'(x) > 0`` is about every ``x`` in its range, unless ``x`` is one of the variables ``kept``."""
    calls = fact.atoms(AppliedUndef)
    variables = {x for call in calls for x in call.args if x in free_in(fact) - kept}
    ranges = [other for other in given if free_in(other) & variables and not other.has(AppliedUndef)]
    pinned = isinstance(fact, Eq) and not all(free_in(side) & variables for side in fact.args)
    compared = (
        len({call.func for call in calls}) == 1 and len({c.args for c in calls if c.args[0].is_Symbol}) > 1
    )
    related = any(len(free_in(other) & variables) > 1 or isinstance(other, Eq) for other in ranges)
    if not variables or pinned or (compared and not ranges) or (related and not compared):
        return fact
    guard = sympy.And(*ranges, evaluate=False) if len(ranges) > 1 else next(iter(ranges), None)
    body = fact if guard is None else sympy.Implies(guard, fact, evaluate=False)
    return terms.ForAll(sorted(variables, key=str), body)


def _doubt(read: Interpretation, unknown: Sequence[Expr]) -> str:
    opaque = [quantity for reading in (read.claim, *read.given) for quantity in reading.opaque]
    opaque = [quantity for quantity in opaque if not isinstance(quantity, sympy.Integral)]
    if opaque:
        return f"symrec does not model what ${to_latex(opaque[0])}$ means"
    if unknown and (read.given or not unknown[0].is_Symbol):
        return f"it is not said how ${to_latex(unknown[0])}$ depends on the other variables"
    if unknown:
        return f"${to_latex(unknown[0])}$ may be a constant or a function"
    return f"symrec does not model {read.not_modelled[0]}" if read.not_modelled else ""
