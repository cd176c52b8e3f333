r"""The language that all layers share: SymPy expressions, and the binders that SymPy lacks.

Everything is real-valued. A symbol carries no assumption but ``real`` or ``integer``, because SymPy
would use a sign silently, and no proof would record it. A name is LaTeX (``\mu^{C}``, ``x_{2}``) or
the bare name of a Greek letter (``gamma``).

An unknown function and an indexed family are both undefined functions. The name of a family is a
template: ``function(r"\mu_{#1}^{#2}")(k, t)`` is :math:`\mu_k^t`.
"""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Any

from sympy import And, Basic, Dummy, Expr, Function, S, Symbol, Tuple
from sympy.core.sympify import _sympify as strictly  # Refuses strings, so no text is ever evaluated.
from sympy.logic.boolalg import Boolean


def conjoined(formula: Boolean) -> tuple[Boolean, ...]:
    """The parts of a conjunction. SymPy's ``And.make_args`` gives them in an order that differs between runs."""
    return formula.args if isinstance(formula, And) else (strictly(formula),)


def real(name: str) -> Symbol:
    return Symbol(name, real=True)


def integer(name: str) -> Symbol:
    return Symbol(name, integer=True)


@lru_cache(maxsize=1 << 12)
def function(name: str) -> Any:
    """An unknown real function, or an indexed family if the name has the slots ``#1``, ``#2``, ..."""
    return Function(name, real=True)


def fresh(like: Symbol) -> Symbol:
    """A variable of the same name and sort that equals no other."""
    return Dummy(like.name, integer=True) if like.is_integer else Dummy(like.name, real=True)


def _tuple(items: Basic | Iterable[Basic]) -> Tuple:
    return Tuple(*items) if isinstance(items, Iterable) else Tuple(items)


class Binder(Basic):
    """Binds ``args[0]``, a tuple of variables, in the arguments at the positions ``scope``.

    ``subs`` leaves bound variables alone and avoids capture. ``xreplace`` does neither.
    """

    scope: tuple[int, ...] = (1,)

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return tuple(self.args[0])

    @property
    def body(self) -> Basic:
        return self.args[1]

    @property
    def bound_symbols(self) -> list[Symbol]:
        return list(self.variables)

    @property
    def free_symbols(self) -> set[Symbol]:
        return set(self._free)

    @cached_property
    def _free(self) -> frozenset[Symbol]:
        free: set[Symbol] = set()
        for position, arg in enumerate(self.args[1:], start=1):
            free |= arg.free_symbols - set(self.variables) if position in self.scope else arg.free_symbols
        return frozenset(free)

    def _eval_subs(self, old: Basic, new: Basic) -> Basic:
        shadowed = bool(old.free_symbols & set(self.variables))
        renamed = {} if shadowed else {v: fresh(v) for v in self.variables if v in new.free_symbols}
        args = [self.args[0].xreplace(renamed)]
        for position, arg in enumerate(self.args[1:], start=1):
            if position not in self.scope:
                args.append(arg._subs(old, new))
            else:
                args.append(arg if shadowed else arg.xreplace(renamed)._subs(old, new))
        return self.func(*args)


class _Quantifier(Binder, Boolean):
    def __new__(cls, variables: Symbol | Iterable[Symbol], body: Boolean) -> "_Quantifier":
        return Basic.__new__(cls, _tuple(variables), strictly(body))


class ForAll(_Quantifier):
    """The body holds for every real (or integer) value of the variables."""


class Exists(_Quantifier):
    """The body holds for some real (or integer) value of the variables."""


class Lim(Binder, Expr):
    """The joint limit of ``body`` as ``variables`` tend to ``point``, along every path ``within`` a set.

    The point itself is left out, and so are the places where the body is undefined. A one-sided limit
    is one ``within`` a half-line. A coordinate of the point may be ``oo`` or ``-oo``. An equation with a
    limit in it also claims that the limit exists.
    """

    scope = (1, 3)
    is_commutative = True

    def __new__(cls, variables: Any, body: Expr, point: Any, within: Boolean = S.true) -> "Lim":
        return Expr.__new__(cls, _tuple(variables), strictly(body), _tuple(point), strictly(within))

    @property
    def point(self) -> tuple[Expr, ...]:
        return tuple(self.args[2])

    @property
    def within(self) -> Boolean:
        return self.args[3]


class Extremum(Binder, Expr):
    """An extreme value of ``body``, or the place of one, over the ``variables`` that lie ``within`` a set."""

    scope = (1, 2)
    is_commutative = True

    def __new__(cls, variables: Any, body: Expr, within: Boolean = S.true) -> "Extremum":
        return Expr.__new__(cls, _tuple(variables), strictly(body), strictly(within))

    @property
    def within(self) -> Boolean:
        return self.args[2]


class Maximum(Extremum):
    """The greatest value. An equation with it also claims that the value is attained."""


class Minimum(Extremum):
    """The least value. An equation with it also claims that the value is attained."""


class Supremum(Extremum):
    """The least upper bound."""


class Infimum(Extremum):
    """The greatest lower bound."""


class ArgMax(Extremum):
    """The one place where the greatest value is attained."""


class ArgMin(Extremum):
    """The one place where the least value is attained."""


class BigO(Function):
    """A remainder bounded by a multiple of its argument. Unlike SymPy's ``O`` it absorbs nothing."""

    is_real = True


class Approx(Boolean):
    """``lhs`` is about ``rhs``. It has no exact meaning unless one side is a printed decimal."""

    def __new__(cls, lhs: Expr, rhs: Expr) -> "Approx":
        return Basic.__new__(cls, strictly(lhs), strictly(rhs))

    @property
    def lhs(self) -> Expr:
        return self.args[0]

    @property
    def rhs(self) -> Expr:
        return self.args[1]
