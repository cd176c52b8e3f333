"""When a statement has a truth value, when its limits exist, and when a term is smooth.

Each condition is sufficient, and is itself defined everywhere.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import count

from sympy import (
    Add,
    And,
    Basic,
    Dummy,
    Expr,
    Gt,
    Implies,
    Lambda,
    Mul,
    Ne,
    Pow,
    S,
    Symbol,
    cos,
    exp,
    log,
    sin,
)
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanFunction

from symrec.logic.statements import STAND_IN, Definition, Eventually, ForSome, Holds, Tends
from symrec.logic.substitution import Assignment, canonical, substitute
from symrec.solvers import domain
from symrec.solvers.connectives import conjunction, connected
from symrec.solvers.domain import relation
from symrec.terms import Exists, ForAll, conjoined, fresh, function, strictly

_BEYOND_SOLVERS = (Eventually, Tends, ForSome, Holds)
_QUANTIFIED = (ForAll, Exists, Eventually, Tends, ForSome)
_serial = count()


@lru_cache(maxsize=1 << 12)
def is_quantified(formula: Basic) -> bool:
    """Whether the formula's logical skeleton has a quantifier. One inside a term does not count."""
    if isinstance(formula, BooleanFunction):
        return any(map(is_quantified, formula.args))
    return isinstance(formula, _QUANTIFIED)


@cache
def _stand_in(subject: Definition | Boolean) -> Expr:
    return (
        function(f"{STAND_IN}{next(_serial)}") if isinstance(subject, Definition) else Dummy("p", real=True)
    )


@lru_cache(maxsize=1 << 12)
def for_solver(formula: Basic) -> Basic:
    """The formula with an arbitrary inequality in place of each statement that the solvers do not know."""
    if isinstance(formula, Holds):
        return relation(Gt, _stand_in(formula.definition)(*formula.args[1:]))
    if not isinstance(formula, Boolean) or not formula.has(*_BEYOND_SOLVERS):
        return formula
    if isinstance(formula, BooleanFunction):
        return connected(formula, map(for_solver, formula.args))
    return relation(Gt, _stand_in(formula)) if is_quantified(formula) else formula


@lru_cache(maxsize=1 << 13)
def defined(subject: Basic) -> Boolean:
    """A condition under which a term has a value, a formula a truth value, or a ``Lambda`` is total."""
    return conjunction(*_conditions(subject, ()))


def _conditions(subject: Basic, guards: Sequence[Boolean]) -> Iterator[Boolean]:
    """Quantifiers come out in front, where a proof can deal with them one by one."""
    if isinstance(subject, (Eventually, Tends)):
        yield from _conditions(subject.meaning(), guards)
    elif isinstance(subject, ForSome):
        # The condition would have to hold for all functions, and facts about like-named ones must not help.
        yield S.true if defined(subject.body) is S.true else S.false
    elif isinstance(subject, (ForAll, Exists, Lambda)):
        # The guards step aside while the body is read, since renaming the body could cancel something in it.
        aside = {v: fresh(v) for v in subject.variables if any(v in guard.free_symbols for guard in guards)}
        swap = aside | {new: old for old, new in aside.items()}
        body = subject.expr if isinstance(subject, Lambda) else subject.body
        for condition in _conditions(body, [substitute(guard, aside) for guard in guards]):
            yield ForAll([aside.get(v, v) for v in subject.variables], substitute(condition, swap))
    elif not is_quantified(subject):
        condition = Implies(conjunction(*guards), domain.defined(subject))
        yield from () if condition is S.true else conjoined(condition)
    elif isinstance(subject, Implies):
        premise, conclusion = subject.args
        yield from _conditions(premise, guards)
        yield from _conditions(conclusion, [*guards, *_plain(conjoined(premise))])
    else:
        total = [p for p in _plain(subject.args) if defined(p) is S.true] if isinstance(subject, And) else []
        for part in subject.args:
            yield from _conditions(part, [*guards, *total])


def _plain(parts: Iterable[Boolean]) -> list[Boolean]:
    return [part for part in parts if not is_quantified(part)]


def instance(formula: Boolean, assignment: Assignment) -> Boolean:
    """What must be shown for the formula to be true at these values.

    The substituted formula is not enough: ``x/y = 1`` becomes true at ``y = x``, although ``x`` may be 0.
    """
    changes = {old: new for old, new in assignment.items() if old != new}
    result = substitute(formula, changes)
    renames = all(isinstance(new, Symbol) for new in changes.values())
    if renames and canonical(ForAll(changes, formula)) == canonical(ForAll(changes.values(), result)):
        return result
    return conjunction(
        *(defined(strictly(new)) for new in changes.values()), substitute(defined(formula), changes), result
    )


def existence(claim: Basic, given: Sequence[Boolean] = (), asserted: bool = True) -> Iterator[Boolean]:
    """What a claim takes for granted of its limits, series, integrals and extrema: that they exist.

    To the kernel, one that does not exist is an unspecified number, so it can prove ``S < S + 1`` of any series.
    Nothing is needed for one that an assumption mentions. Nor for one that is ``asserted`` to have a certain
    value, bound or limit, since that cannot be proved of an unspecified number.
    """
    if not _takes_for_granted(claim):
        return
    parts = [(arg, False) for arg in claim.args]
    if domain.is_costly(claim):
        if not any(formula.has(claim) and claim.free_symbols <= formula.free_symbols for formula in given):
            yield domain.HasValue(claim)
    elif isinstance(claim, Holds):
        yield from (substitute(c, claim.arguments) for c in existence(claim.definition.body, (), asserted))
        yield from (c for arg in claim.args[1:] for c in existence(arg, given, False))
    elif asserted and isinstance(claim, Implies):
        premise, conclusion = claim.args
        yield from (Implies(premise, c) for c in existence(conclusion, [*given, premise]))
    elif not isinstance(claim, domain.HasValue):
        if asserted and isinstance(claim, (And, ForAll, Eventually)):
            parts = [(arg, isinstance(claim, And) or arg is claim.body) for arg in claim.args]
        sides = [claim.body, claim.value] if isinstance(claim, Tends) else list(claim.args)
        if asserted and isinstance(claim, (Relational, Tends)) and not isinstance(claim, Ne):
            unsure = [side for side in sides if any(True for _ in existence(side, (), False))]
            parts = [part for part in parts if [part[0]] != unsure or not domain.is_costly(part[0])]
        bound = getattr(claim, "bound_symbols", ())
        given = [formula for formula in given if formula.free_symbols.isdisjoint(bound)]
        for condition in (c for arg, holds in parts for c in existence(arg, given, holds)):
            yield ForAll(bound, condition) if bound else condition


@lru_cache(maxsize=1 << 14)
def _takes_for_granted(node: Basic) -> bool:
    parts = (node.body,) if isinstance(node, Definition) else node.args
    return domain.is_costly(node) or any(map(_takes_for_granted, parts))


def smooth(term: Expr, variables: Sequence[Symbol]) -> Boolean:
    """A condition under which the term is infinitely differentiable in the variables, around their values.

    It is false for anything but elementary functions of the variables.
    """
    if not term.has(*variables):
        return defined(term)
    inner = conjunction(*(smooth(arg, variables) for arg in term.args if isinstance(arg, Expr)))
    if term.is_Symbol or isinstance(term, (Add, Mul, exp, sin, cos)):
        return inner
    if isinstance(term, log):
        return conjunction(inner, relation(Gt, term.args[0]))
    if isinstance(term, Pow):
        if term.exp.is_Integer and term.exp > 0:
            return inner
        steady = term.exp.is_integer and not term.exp.has(*variables)
        return conjunction(inner, relation(Ne if steady else Gt, term.base))
    return S.false
