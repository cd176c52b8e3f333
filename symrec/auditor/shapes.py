"""What a relation is about: the names in it, and the quantity that it gives a formula for."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, wraps
from typing import TypeVar

from sympy import (
    And,
    Basic,
    Derivative,
    Eq,
    Expr,
    Ge,
    Gt,
    Integral,
    Le,
    Lt,
    Pow,
    Product,
    S,
    Subs,
    Sum,
    Symbol,
    Tuple,
)
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.terms import Approx, Binder, function, integer

Result = TypeVar("Result")

_MOST_CACHED = 1 << 15
OPERATORS = (Derivative, Subs, Integral, Sum, Product, Binder)
"""Terms that a formula can give a value to as a whole, though they are not names."""


def head(term: Basic) -> str:
    """The name of a symbol, or of the function in an application."""
    return type(term).__name__ + "()" if isinstance(term, AppliedUndef) else str(getattr(term, "name", ""))


def stem(name: str) -> str:
    """The letter of a name, without its accents and scripts."""
    bare = re.sub(r"\\(?:tilde|hat|bar|overline|underline|widehat|widetilde|dot|vec|math[a-z]+)\{", "", name)
    return re.split(r"[_^'(}]", bare)[0]


def is_name(term: Basic) -> bool:
    return isinstance(term, (Symbol, AppliedUndef))


def nodes(term: Basic) -> Iterator[Basic]:
    yield term
    for arg in term.args:
        yield from nodes(arg)


def names_in(term: Basic) -> list[Basic]:
    """Its symbols and applications, each once."""
    return list(dict.fromkeys(filter(is_name, nodes(term))))


def by_identity(function: Callable[[Basic], Result]) -> Callable[[Basic], Result]:
    """A cache that never compares terms. SymPy compares calls of unknown functions very slowly."""
    known: dict[int, tuple[Basic, Result]] = {}

    @wraps(function)
    def cached(term: Basic) -> Result:
        if (entry := known.get(id(term))) is None:
            if len(known) > _MOST_CACHED:
                known.clear()
            entry = known[id(term)] = (
                term,
                function(term),
            )  # Holding the term keeps its id from being used again.
        return entry[1]

    return cached


@by_identity
def heads(term: Basic) -> frozenset[str]:
    """The names of all symbols and functions, bound or free."""
    own = [head(term)] if is_name(term) else []
    return frozenset(own).union(*map(heads, term.args))


@by_identity
def size(term: Basic) -> int:
    """The number of names and numbers, counting a name with its arguments once. A sign is free."""
    if isinstance(term, AppliedUndef) or not term.args:
        return int(term is not S.NegativeOne)
    return sum(map(size, term.args))


@by_identity
def symbols(term: Basic) -> frozenset[Symbol]:
    """All symbols, bound or free."""
    return frozenset([term]) if isinstance(term, Symbol) else frozenset().union(*map(symbols, term.args))


@by_identity
def variations(term: Basic) -> tuple[tuple[frozenset[Symbol], Basic], ...]:
    """For each derivative, integral, sum, limit and extremum in it: the variables that move, and the body."""
    inner = tuple(found for arg in term.args for found in variations(arg))
    if not isinstance(term, OPERATORS) or isinstance(term, Subs):
        return inner
    moving = [v for v, _ in term.variable_count] if isinstance(term, Derivative) else term.variables
    return (frozenset(v for v in moving if v.is_Symbol), term.args[isinstance(term, Binder)]), *inner


def moving_in(term: Basic) -> frozenset[Symbol]:
    return frozenset().union(*(variables for variables, _ in variations(term)))


def in_order(terms: "frozenset[Basic] | set[Basic]") -> list[Basic]:
    """A set's members in an order that is the same in every process."""
    return sorted(terms, key=lambda term: (head(term), str(term) if term.args else ""))


def sides(relation: Basic) -> tuple[Expr, Expr] | None:
    """Both sides of a single comparison."""
    return (relation.args[0], relation.args[1]) if isinstance(relation, (Relational, Approx)) else None


def rebuilt(relation: Basic, left: Basic, right: Basic) -> Boolean:
    """The same comparison between other sides. SymPy gets no chance to decide it."""
    return Basic.__new__(type(relation), left, right)


def equation(left: Basic, right: Basic) -> Boolean:
    return Basic.__new__(Eq, left, right)


def positive_bases(term: Basic) -> list[Boolean]:
    """The conditions under which its sums can be raised to any power."""
    powers = (node.args for node in nodes(term) if isinstance(node, Pow))
    bases = (base for base, exponent in powers if base.is_Add and heads(exponent) and not exponent.is_integer)
    return [Basic.__new__(Gt, base, S.Zero) for base in dict.fromkeys(bases) if not base.has(AppliedUndef)]


def turned_round(inequality: Basic) -> Boolean:
    return Basic.__new__(REVERSED[type(inequality)], *inequality.args)


def mirrored(relation: Basic) -> Basic:
    """The same comparison with its other side first. Anything else stays as it is."""
    if not isinstance(relation, Relational):
        return relation
    return Basic.__new__(Relational.ValidRelationOperator[MIRRORED[relation.rel_op]], *relation.args[::-1])


def is_array(term: Basic) -> bool:
    return isinstance(term, Tuple) or bool(getattr(term, "is_Matrix", False))


def conjuncts(relation: Basic) -> list[Boolean]:
    """The parts of a conjunction. An equation between tuples or matrices is one for each entry."""
    if isinstance(relation, And):
        return [part for arg in relation.args for part in conjuncts(arg)]
    if isinstance(relation, Eq) and all(map(is_array, relation.args)):
        left, right = (entries(side) for side in relation.args)
        if len(left) == len(right):
            return [part for pair in zip(left, right, strict=True) for part in conjuncts(equation(*pair))]
    return [relation]


def entries(array: Basic) -> list[Basic]:
    return list(array.args) if isinstance(array, Tuple) else list(array.as_explicit())


@dataclass(frozen=True)
class Rule:
    """An equation used from left to right: ``subject`` has the value ``body``.

    The ``parameters`` are the arguments of the subject that stand for any value. In ``V(K) = 0`` there
    is none, because nothing else in the equation depends on ``K``.
    """

    subject: Expr
    body: Expr
    parameters: tuple[Symbol, ...] = ()
    where: tuple[Boolean, ...] = ()

    @cached_property
    def formals(self) -> list[tuple[Basic, bool]]:
        """The subject's arguments, and whether each is a parameter."""
        return [(arg, arg in self.parameters) for arg in self.subject.args]

    @cached_property
    def indices(self) -> frozenset[Symbol]:
        """The ``n`` of ``a(n + 1)``. It is the manuscript's ``n`` in the body too, whatever variable shadows it."""
        fixed = (arg for arg, is_parameter in self.formals if not is_parameter and arg.is_integer)
        return (
            frozenset().union(*map(symbols, fixed)) - set(self.parameters)
            if is_name(self.subject)
            else frozenset()
        )


@lru_cache(maxsize=1 << 12)
def as_rule(relation: Basic, where: tuple[Boolean, ...] = ()) -> Rule | None:
    """The rule in an equation that has a name, or else an operator, alone on one side."""
    if not isinstance(relation, Eq) or any(map(is_array, relation.args)):
        return None
    left, right = relation.args
    for wanted in (is_name, lambda term: isinstance(term, OPERATORS)):
        for subject, body in ((left, right), (right, left)):
            if wanted(subject) and not _occurs(subject, body):
                if subject is right and isinstance(left, OPERATORS) and is_name(right):
                    return Rule(left, right, (), where) if _is_rate(left) else _rule(right, left, where)
                return _rule(subject, body, where)
    return None


def _is_rate(term: Basic) -> bool:
    return isinstance(term, (Derivative, Subs, Binder))


def _occurs(subject: Basic, body: Basic) -> bool:
    return subject in body.free_symbols if isinstance(subject, Symbol) else body.has(subject)


def _rule(subject: Expr, body: Expr, where: tuple[Boolean, ...]) -> Rule:
    if not isinstance(subject, AppliedUndef):
        return Rule(subject, body, (), where)
    used = body.free_symbols.union(*(condition.free_symbols for condition in where))
    once = [arg for arg in subject.args if sum(other.has(arg) for other in subject.args) == 1]
    return Rule(subject, body, tuple(a for a in once if isinstance(a, Symbol) and a in used), where)


def with_index(definition: Boolean, known: frozenset[str]) -> Boolean | None:
    """The definition with one more index on each name that the manuscript also writes with one."""
    index, changed = integer(r"\mathrm{time}"), set()

    def lift(term: Basic) -> Basic:
        args = [lift(arg) for arg in term.args]
        if is_name(term):
            name = head(term).removesuffix("()")
            longer = name + ("^{#2}" if name.endswith("_{#1}") else "_{#1}")
            if longer + "()" in known and not term.is_integer:
                changed.add(name)
                return function(longer)(*args, index)
        if all(new is old for new, old in zip(args, term.args, strict=True)):
            return term
        return equation(*args) if isinstance(term, Eq) else term.func(*args)

    lifted = lift(definition)
    return lifted if len(changed) > 1 else None


def subject_of(relation: Basic) -> Expr | None:
    """The name that stands alone on the left of an equation."""
    if isinstance(relation, (Eq, Approx)) and is_name(relation.args[0]):
        return relation.args[0]
    return None


@by_identity
def is_setting(relation: Basic) -> bool:
    """Whether it gives a name a number, as in ``n = 2``."""
    pair = sides(relation)
    return isinstance(relation, Eq) and pair is not None and is_name(pair[0]) and not heads(pair[1])


@by_identity
def bounded_symbol(relation: Basic) -> Symbol | None:
    """The symbol that an inequality compares with a number."""
    pair = sides(relation)
    if pair is None or isinstance(relation, (Eq, Approx)):
        return None
    for one, other in (pair, pair[::-1]):
        if isinstance(one, Symbol) and isinstance(other, Expr) and not heads(other):
            return None if other.has(*OPERATORS) else one
    return None


def complements(relation: Basic) -> frozenset[Symbol]:
    """The two symbols that an equation makes add up to 1, if it does."""
    pair = symbols(relation)
    if not isinstance(relation, Eq) or len(pair) != 2 or size(relation) != 3:
        return frozenset()
    left, right = relation.args
    return pair if sum(pair) - 1 in (left - right, right - left) else frozenset()


def same_form(one: Basic, other: Basic) -> bool:
    """Whether two relations differ at most by which side is written first."""
    if one == other:
        return True
    if isinstance(one, Relational) and isinstance(other, Relational):
        return one.args == other.args[::-1] and MIRRORED[one.rel_op] == other.rel_op
    return False


REVERSED = {Lt: Gt, Gt: Lt, Le: Ge, Ge: Le}
MIRRORED = {"==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
