"""Bring a user's SymPy objects into the language of :mod:`symrec.terms`."""

from collections.abc import Sequence
from typing import Any

import sympy
from sympy import Basic, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec import terms
from symrec.errors import InputError
from symrec.solvers.binding import rebuilt
from symrec.tex.writing.names import latex_name

_SIGNS = {
    "positive": sympy.Gt,
    "negative": sympy.Lt,
    "zero": sympy.Eq,
    "nonnegative": sympy.Ge,
    "nonpositive": sympy.Le,
    "nonzero": sympy.Ne,
}
_NOT_MODELLED = ("prime", "composite", "irrational", "transcendental", "noninteger")


def statement_of(value: Any) -> Boolean:
    if isinstance(value, bool):
        raise InputError(
            f"got the Python value {value}, not a statement: == compares two expressions at once, "
            "so write sympy.Eq(left, right)"
        )
    if not isinstance(value, Boolean) or isinstance(value, Symbol):
        raise InputError(
            f"expected a relation, as LaTeX or from SymPy, not the {type(value).__name__} {value}"
        )
    return value


class Translation:
    """Each symbol becomes real or integer, with a LaTeX name. What else it assumed becomes a given."""

    def __init__(self, statements: Sequence[Boolean]) -> None:
        symbols = {symbol for statement in statements for symbol in statement.atoms(Symbol)}
        self.free = {symbol for statement in statements for symbol in statement.free_symbols} & symbols
        self.names: dict[Symbol, str] = {}
        for symbol in sorted(symbols, key=lambda symbol: (symbol.is_Dummy, sympy.default_sort_key(symbol))):
            self.names[symbol] = self._name(symbol)
        gathered = (term for statement in statements for term in statement.atoms(sympy.Sum, sympy.Product))
        counted = {
            symbol for term in gathered for limit in term.limits for symbol in limit if symbol in symbols
        }
        self.integers = {self.names[symbol] for symbol in symbols if symbol.is_integer or symbol in counted}
        calls = {call for statement in statements for call in statement.atoms(AppliedUndef)}
        self.functions = {latex_name(call.name) for call in calls}
        self._calls = sorted(calls, key=sympy.default_sort_key)
        self.not_modelled = [
            f"that {symbol} is {kind}"
            for symbol in sorted(self.free, key=str)
            for kind in (*_NOT_MODELLED, *["rational"] * (not symbol.is_integer))
            if getattr(symbol, "is_" + kind)
        ][:1]

    def _name(self, symbol: Symbol) -> str:
        if symbol.is_real is False or not symbol.is_commutative:
            raise InputError(
                f"the symbol {symbol} is not a real number, and symrec checks claims about those"
            )
        name = latex_name(symbol.name)
        while name in self.names.values():
            if not symbol.is_Dummy:
                raise InputError(
                    f"two different symbols are both named {symbol}: use one, or rename the other"
                )
            name += "'"
        return name

    def assumptions(self) -> list[Boolean]:
        found = []
        for quantity in (*sorted(self.free, key=str), *self._calls):
            value = self.of(quantity)
            sign = next(
                (relation for kind, relation in _SIGNS.items() if getattr(quantity, "is_" + kind)), None
            )
            found += [sign(value, 0, evaluate=False)] if sign and quantity.free_symbols <= self.free else []
            if quantity.is_even or quantity.is_odd:
                half = (value + int(bool(quantity.is_odd))) / 2
                found.append(sympy.Eq(sympy.floor(half), half, evaluate=False))
        return found

    def of(self, node: Basic) -> Basic:
        if node in self.names:
            return (terms.integer if self.names[node] in self.integers else terms.real)(self.names[node])
        if node.is_Float:
            return sympy.Rational(str(node))
        if not node.args or isinstance(node, sympy.CRootOf):
            return node
        if isinstance(node, sympy.Indexed):
            slots = ",".join(f"#{number + 1}" for number in range(len(node.indices)))
            return terms.function(f"{latex_name(str(node.base))}_{{{slots}}}")(*map(self.of, node.indices))
        if isinstance(node, sympy.Idx):
            return self.of(node.label)
        if isinstance(node, AppliedUndef):
            return terms.function(latex_name(node.name))(*map(self.of, node.args))
        if isinstance(node, sympy.Limit):
            body, variable, point = map(self.of, node.args[:3])
            side = {"+": sympy.Gt, "-": sympy.Lt}.get(str(node.args[3])) if not point.is_infinite else None
            return terms.Lim(variable, body, point, side(variable, point, evaluate=False) if side else S.true)
        if isinstance(node, sympy.Contains):
            if not hasattr(node.args[1], "as_relational"):
                raise InputError(f"the set {node.args[1]} is not supported: give its bounds as relations")
            return self.of(node.args[1].as_relational(node.args[0]))
        return rebuilt(node, [self.of(argument) for argument in node.args])
