"""Print an expression as plain text, for a terminal and for exact values."""

from collections.abc import Mapping, Sequence
from typing import Any

from sympy import Basic, Expr, Poly, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import BooleanFunction
from sympy.printing.str import StrPrinter

from symrec import terms
from symrec.tex.writing import arrangement
from symrec.tex.writing.names import SLOT, distinct_names, fill, text_name

_RENAMED = {"log": "ln", "Abs": "abs", "Max": "max", "Min": "min", "BigO": "O"}
_EXTREMA = {"Maximum": "max", "Minimum": "min", "Supremum": "sup", "Infimum": "inf"}


class TextPrinter(StrPrinter):
    def __init__(self, expr: Basic, names: Mapping[str, str]) -> None:
        super().__init__()
        self.names = names
        self.dummies = distinct_names(expr, names)

    def listed(self, items: Sequence[Basic]) -> str:
        return ", ".join(map(self._print, items))

    def enclosed(self, expr: Basic) -> str:
        text = self._print(expr)
        simple = expr.is_Atom or expr.is_Function
        return text if simple and not set(text.partition("(")[0]) & set("^/- ") else f"({text})"

    def _print(self, expr: Any, **settings: Any) -> str:
        kind = type(expr).__name__
        if isinstance(expr, AppliedUndef):
            name = self.names.get(kind, kind)
            show = self.enclosed if SLOT.search(name) else self._print
            return fill(text_name(name), [show(argument) for argument in expr.args])
        if kind in _RENAMED:
            return f"{_RENAMED[kind]}({self.listed(expr.args)})"
        return str(super()._print(expr, **settings))

    def _print_Symbol(self, symbol: Symbol) -> str:
        return text_name(self.dummies.get(symbol) or self.names.get(symbol.name, symbol.name))

    _print_Dummy = _print_Symbol

    def _print_Exp1(self, _: Expr) -> str:
        return "e"

    def _print_exp(self, expr: Expr) -> str:
        return "1/e" if expr.args[0] == -1 else f"exp({self._print(expr.args[0])})"

    def _print_Add(self, expr: Expr, order: Any = None) -> str:
        first, *rest = arrangement.terms(expr)
        text = "-" * first.negative + self.unsigned(first)
        return text + "".join((" - " if term.negative else " + ") + self.unsigned(term) for term in rest)

    def _print_Mul(self, expr: Expr) -> str:
        term = arrangement.quotient(expr)
        return "-" * term.negative + self.unsigned(term)

    def unsigned(self, term: arrangement.Quotient) -> str:
        above, below = (
            "*".join(f"({self._print(factor)})" if factor.is_Add else self._print(factor) for factor in side)
            for side in (term.above, term.below)
        )
        below = f"({below})" if len(term.below) > 1 else below
        return (above or "1") + f"/{below}" * bool(below)

    def _print_Pow(self, expr: Expr, rational: bool = False) -> str:
        base, power = expr.args
        if power.is_Rational and power < 0:
            return self._print_Mul(expr)
        return (
            f"sqrt({self._print(base)})"
            if power is S.Half
            else f"{self.enclosed(base)}^{self.enclosed(power)}"
        )

    def _print_ComplexRootOf(self, root: Any) -> str:
        polynomial = self._print(Poly(root.poly.all_coeffs(), Symbol("x")).as_expr())
        near = f" near {root.evalf(8)}" if root.is_real else f" number {root.index + 1}"
        return f"(the root of {polynomial}{near})"

    def _print_Sum(self, expr: Any) -> str:
        ranges = (
            f"{self._print(k)} = {self._print(low)}..{self._print(high)}" for k, low, high in expr.limits
        )
        return f"{type(expr).__name__.lower()}({self._print(expr.function)}, {', '.join(ranges)})"

    _print_Product = _print_Sum

    def within(self, condition: Basic) -> str:
        return "" if condition is S.true else f" with {self._print(condition)}"

    def _print_Lim(self, limit: terms.Lim) -> str:
        pairs = zip(limit.variables, limit.point, strict=True)
        approach = ", ".join(f"{self._print(variable)} -> {self._print(place)}" for variable, place in pairs)
        return f"lim({self._print(limit.body)}, {approach}{self.within(limit.within)})"

    def _print_Extremum(self, expr: terms.Extremum) -> str:
        name = _EXTREMA.get(type(expr).__name__, type(expr).__name__.lower())
        return (
            f"{name}({self._print(expr.body)}, over {self.listed(expr.variables)}{self.within(expr.within)})"
        )

    def _print_Piecewise(self, expr: Any) -> str:
        cases = (
            self._print(value) + (" otherwise" if condition is S.true else f" if {self._print(condition)}")
            for value, condition in expr.args
        )
        return "{" + "; ".join(cases) + "}"

    def _print_MatrixBase(self, matrix: Any) -> str:
        return "[" + ", ".join(f"[{self.listed(row)}]" for row in matrix.tolist()) + "]"

    def _print_Relational(self, relation: Any) -> str:
        sign = "=" if relation.rel_op == "==" else relation.rel_op
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"

    def _print_Approx(self, relation: terms.Approx) -> str:
        return f"{self._print(relation.lhs)} ~ {self._print(relation.rhs)}"

    def clause(self, part: Basic) -> str:
        compound = isinstance(part, BooleanFunction | terms.ForAll | terms.Exists)
        return f"({self._print(part)})" if compound else self._print(part)

    def _print_And(self, expr: Basic) -> str:
        return " and ".join(
            self.clause(first) + "".join(f" {link.rel_op} {self._print(link.rhs)}" for link in rest)
            for first, *rest in arrangement.chains(expr.args)
        )

    def _print_Or(self, expr: Basic) -> str:
        word = {"Or": " or ", "Implies": " implies ", "Equivalent": " iff "}[type(expr).__name__]
        return word.join(map(self.clause, expr.args))

    _print_Implies = _print_Equivalent = _print_Or

    def _print_Not(self, expr: Basic) -> str:
        return f"not ({self._print(expr.args[0])})"

    def _print_ForAll(self, expr: terms.Binder) -> str:
        words = "for all" if isinstance(expr, terms.ForAll) else "for some"
        return f"{words} {self.listed(expr.variables)}: {self._print(expr.body)}"

    _print_Exists = _print_ForAll
