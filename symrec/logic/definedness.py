"""When a statement has a truth value, and when a term is smooth.

Each condition is sufficient, and is itself defined everywhere.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import count

from sympy import Add, And, Basic, Dummy, Expr, Implies, Lambda, Mul, Ne, Pow, S, Symbol, cos, exp, log, sin
from sympy.logic.boolalg import Boolean, BooleanFunction

from symrec.logic.statements import Definition, Eventually, ForSome, Holds, Tends, free_functions
from symrec.logic.substitution import Assignment, substitute
from symrec.solvers import domain
from symrec.terms import Exists, ForAll, fresh, function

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
    return function(f"#holds{next(_serial)}") if isinstance(subject, Definition) else Dummy("p", real=True)


@lru_cache(maxsize=1 << 12)
def for_solver(formula: Basic) -> Basic:
    """The formula with an arbitrary inequality in place of each statement that the solvers do not know."""
    if isinstance(formula, Holds):
        return _stand_in(formula.definition)(*formula.args[1:]) > 0
    if not isinstance(formula, Boolean) or not formula.has(*_BEYOND_SOLVERS):
        return formula
    if isinstance(formula, BooleanFunction):
        return formula.func(*map(for_solver, formula.args))
    return _stand_in(formula) > 0 if is_quantified(formula) else formula


@lru_cache(maxsize=1 << 13)
def defined(subject: Basic) -> Boolean:
    """A condition under which a term has a value, a formula a truth value, or a ``Lambda`` is total."""
    return And(*_conditions(subject, ()))


def _conditions(subject: Basic, guards: Sequence[Boolean]) -> Iterator[Boolean]:
    """Quantifiers come out in front, where a proof can deal with them one by one."""
    if isinstance(subject, (Eventually, Tends)):
        yield from _conditions(subject.meaning(), guards)
    elif isinstance(subject, ForSome):
        # The condition would have to hold for all functions, and facts about like-named ones must not help.
        yield S.true if defined(subject.body) is S.true else S.false
    elif isinstance(subject, (ForAll, Exists, Lambda)):
        guarded = set().union(*(guard.free_symbols for guard in guards))
        names = {v: fresh(v) if v in guarded else v for v in subject.variables}
        for condition in _conditions(substitute(subject.args[1], names), guards):
            yield ForAll(names.values(), condition)
    elif not is_quantified(subject):
        condition = Implies(And(*guards), domain.defined(for_solver(subject)))
        yield from () if condition is S.true else And.make_args(condition)
    elif isinstance(subject, Implies):
        premise, conclusion = subject.args
        yield from _conditions(premise, guards)
        yield from _conditions(conclusion, [*guards, *_plain(And.make_args(premise))])
    else:
        total = [p for p in _plain(subject.args) if defined(p) is S.true] if isinstance(subject, And) else []
        for part in subject.args:
            yield from _conditions(part, [*guards, *total])


def _plain(parts: Iterable[Boolean]) -> list[Boolean]:
    return [part for part in parts if not is_quantified(part) and not part.has(Holds)]


def instance(formula: Boolean, assignment: Assignment) -> Boolean:
    """What must be shown for the formula to be true at these values.

    The substituted formula is not enough: ``x/y = 1`` becomes true at ``y = x``, although ``x`` may be 0.
    Giving variables new and distinct names cancels nothing.
    """
    changes = {old: new for old, new in assignment.items() if old != new}
    names = list(changes.values())
    taken = formula.free_symbols | free_functions(formula)
    if all(isinstance(new, Symbol) and new not in taken and names.count(new) == 1 for new in names):
        return substitute(formula, changes)
    return And(substitute(defined(formula), changes), substitute(formula, changes))


def smooth(term: Expr, variables: Sequence[Symbol]) -> Boolean:
    """A condition under which the term is infinitely differentiable in the variables, around their values.

    It is false for anything but elementary functions of the variables.
    """
    if not term.has(*variables):
        return defined(term)
    inner = And(*(smooth(arg, variables) for arg in term.args if isinstance(arg, Expr)))
    if term.is_Symbol or isinstance(term, (Add, Mul, exp, sin, cos)):
        return inner
    if isinstance(term, log):
        return And(inner, term.args[0] > 0)
    if isinstance(term, Pow):
        if term.exp.is_Integer and term.exp > 0:
            return inner
        steady = term.exp.is_integer and not term.exp.has(*variables)
        return And(inner, Ne(term.base, 0) if steady else term.base > 0)
    return S.false
