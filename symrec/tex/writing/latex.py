"""Print an expression as the LaTeX that an author would have typed."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from sympy import Basic, E, Expr, Integral, Piecewise, Poly, Product, S, Subs, Sum, Symbol, exp
from sympy.core.function import AppliedUndef, Derivative
from sympy.logic.boolalg import BooleanFunction
from sympy.printing.latex import LatexPrinter

from symrec import terms
from symrec.tex.writing import arrangement
from symrec.tex.writing.names import SLOT, distinct_names, fill, latex_name

_RELATIONS = {"==": "=", "!=": r"\neq", "<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq"}
_EXTREMA = {
    "Maximum": r"\max",
    "Minimum": r"\min",
    "Supremum": r"\sup",
    "Infimum": r"\inf",
    "ArgMax": r"\arg\max",
    "ArgMin": r"\arg\min",
}
_FUNCTIONS = {
    **{
        name: "\\" + name
        for name in ["sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth"]
    },
    **{"a" + name: r"\arc" + name for name in ("sin", "cos", "tan")},
    **{"a" + name: rf"\operatorname{{arc{name}}}" for name in ("sinh", "cosh", "tanh")},
    "log": r"\ln",
    "sign": r"\operatorname{sgn}",
    "erf": r"\operatorname{erf}",
    "gamma": r"\Gamma",
    "BigO": "O",
}
_OPEN_ENDED = (Sum, Product, terms.Lim, terms.Extremum, Derivative, Subs, Integral, Piecewise)
_WORD = re.compile(r"\\(math[a-z]+|text)\{")
"""In a superscript it would be taken for a label."""
_TALL = re.compile(r"\\(frac|sum|prod|int|binom|begin)(?![A-Za-z])")


def fenced(text: str, left: str = "(", right: str = ")") -> str:
    """Between brackets, which grow only round something tall."""
    if _TALL.search(text):
        left, right = r"\left" + left, r"\right" + right
    return f"{left} {text} {right}" if left[-1].isalpha() else left + text + right


def takes_power(text: str) -> bool:
    """Whether a name can have an exponent with no brackets round it."""
    outside = text
    while (shorter := re.sub(r"\{[^{}]*\}", "", outside)) != outside:
        outside = shorter
    return outside.endswith((")", "]")) or not re.search(r"[\^' ]", outside)


def _would_capture(term: arrangement.Quotient, later: Sequence[arrangement.Quotient]) -> bool:
    """Whether a reader could take the later terms to stand under a sum or a limit in this one."""
    binders = (factor for factor in term.above if isinstance(factor, Sum | Product | terms.Binder))
    bound = {variable for binder in binders for variable in binder.variables}
    return bool(bound) and any(x.free_symbols & bound for other in later for x in other.above + other.below)


class AuthorPrinter(LatexPrinter):
    """SymPy's printer is the base, so that a class with a ``_latex`` method prints itself."""

    def __init__(self, expr: Basic, names: Mapping[str, str]) -> None:
        super().__init__()
        self.names = names
        self.dummies = distinct_names(expr, names)
        self.e_is_taken = any(symbol.name == "e" for symbol in expr.atoms(Symbol))
        self.in_script = False

    def name(self, name: str) -> str:
        return self.names.get(name) or self.names.get(latex_name(name)) or latex_name(name)

    def script(self, expr: Basic) -> str:
        outer, self.in_script = self.in_script, True
        text = str(expr) if expr.is_Rational else self._print(expr)
        self.in_script = outer
        return text

    def listed(self, items: Sequence[Basic]) -> str:
        return ", ".join(map(self._print, items))

    def point(self, items: Sequence[Basic]) -> str:
        return self._print(items[0]) if len(items) == 1 else f"({self.listed(items)})"

    def _print_Symbol(self, symbol: Symbol, style: str = "plain") -> str:
        return self.dummies.get(symbol) or self.name(symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Add(self, expr: Expr, order: Any = None) -> str:
        text = ""
        arranged = arrangement.terms(expr, self.in_script)
        for at, term in enumerate(arranged, start=1):
            sign = (" - " if term.negative else " + ") if text else "-" * term.negative
            part = self.unsigned(term, alone=False)
            text += sign + (fenced(part) if _would_capture(term, arranged[at:]) else part)
        return text

    def _print_Mul(self, expr: Expr) -> str:
        term = arrangement.quotient(expr)
        return "-" * term.negative + self.unsigned(term, alone=not term.negative)

    _print_Rational = _print_Mul

    def _print_Integer(self, number: Expr) -> str:
        return str(number.p)

    def unsigned(self, term: arrangement.Quotient, alone: bool) -> str:
        if not term.below:
            return self.product(term.above, alone)
        outside = [factor for factor in term.above if isinstance(factor, Sum | Product | Integral)]
        outside = outside if len(outside) == 1 and not any(f.has(Sum, Integral) for f in term.below) else []
        above = self.product([factor for factor in term.above if factor not in outside], True)
        fraction = rf"\frac{{{above}}}{{{self.product(term.below, True)}}}"
        return " ".join([fraction, *map(self._print, outside)])

    def product(self, factors: Sequence[Expr], alone: bool) -> str:
        if alone and len(factors) == 1:
            return self._print(factors[0])
        text = ""
        for at, factor in enumerate(factors, start=1):
            part = self._print(factor)
            reaches_on = isinstance(factor, _OPEN_ENDED) and at < len(factors) and not self.is_call(factor)
            part = fenced(part) if factor.is_Add or reaches_on else part
            numerals = part[0].isdigit() or (text[-1:].isdigit() and part.startswith(r"\frac"))
            text += (r" \cdot " if numerals else " ") * bool(text) + part
        return text or "1"

    def _print_Pow(self, expr: Expr) -> str:
        base, power = expr.args
        if power.is_Rational and power < 0:
            return self._print_Mul(expr)
        if power is S.Half:
            return rf"\sqrt{{{self._print(base)}}}"
        text = self._print(base)
        named = base.is_Symbol or isinstance(base, AppliedUndef)
        closed = base.is_Function and not isinstance(base, (exp, Piecewise)) and not text.endswith("!")
        plain = takes_power(text) if named else closed or (base.is_Atom and not arrangement.is_product(base))
        return f"{text if plain else fenced(text)}^{{{self.script(power)}}}"

    def _print_exp(self, expr: Expr, exp: None = None) -> str:
        power = expr.args[0]
        if power.is_Rational and power < 0:
            return self._print_Mul(expr)
        text = self.script(power)
        if self.e_is_taken or _TALL.search(text) or len(text) > 40 or _WORD.match(text):
            return r"\exp" + fenced(self._print(power))
        return f"{self._print(E)}^{{{text}}}"

    def _print(self, expr: Any, **settings: Any) -> str:
        kind = type(expr).__name__
        if expr is E:
            return r"\exp(1)" if self.e_is_taken else "e"
        if isinstance(expr, AppliedUndef):
            name = self.name(kind)
            if SLOT.search(name):
                return fill(name, [self.script(argument) for argument in expr.args])
            return name + fenced(self.listed(expr.args))
        if kind in _FUNCTIONS and not hasattr(expr, "_latex"):
            return _FUNCTIONS[kind] + fenced(self.listed(expr.args))
        return str(super()._print(expr, **settings))

    def _print_Abs(self, expr: Expr, exp: None = None) -> str:
        text = self._print(expr.args[0])
        return rf"\left|{text}\right|" if "|" in text else fenced(text, "|", "|")

    def _print_floor(self, expr: Expr, exp: None = None) -> str:
        return fenced(self._print(expr.args[0]), r"\lfloor", r"\rfloor")

    def _print_ceiling(self, expr: Expr, exp: None = None) -> str:
        return fenced(self._print(expr.args[0]), r"\lceil", r"\rceil")

    def _print_factorial(self, expr: Expr, exp: None = None) -> str:
        text = self.script(expr.args[0])
        return (text if expr.args[0].is_Symbol else fenced(text)) + "!"

    def _print_binomial(self, expr: Expr, exp: None = None) -> str:
        return rf"\binom{{{self.script(expr.args[0])}}}{{{self.script(expr.args[1])}}}"

    def _print_Max(self, expr: Expr, exp: None = None) -> str:
        return "\\" + type(expr).__name__.lower() + fenced(self.listed(expr.args), r"\{", r"\}")

    _print_Min = _print_Max

    def _print_ComplexRootOf(self, root: Any) -> str:
        """The real roots come first in SymPy's numbering."""
        polynomial = self._print(Poly(root.poly.all_coeffs(), Symbol("x")).as_expr())
        return rf"\operatorname{{root}}_{{{root.index + 1}}}{fenced(polynomial)}"

    def _print_AlgebraicNumber(self, number: Any) -> str:
        return fenced(self._print(number.as_expr()))

    def operand(self, body: Expr) -> str:
        text = self._print(body)
        return fenced(text) if body.is_Add or text.startswith("-") else text

    def _print_Sum(self, expr: Any) -> str:
        sign = r"\sum" if isinstance(expr, Sum) else r"\prod"
        heads = [
            f"{sign}_{{{self._print(index)} = {self.script(low)}}}^{{{self.script(high)}}}"
            for index, low, high in reversed(expr.limits)
        ]
        body, indices = expr.function, set(expr.variables)
        text = self.operand(body)
        constant = body.is_Mul and any(not factor.free_symbols & indices for factor in body.args)
        return " ".join([*heads, fenced(text) if sign == r"\prod" and constant and text[0] != "(" else text])

    _print_Product = _print_Sum

    def _print_Integral(self, expr: Any) -> str:
        text = self.operand(expr.function)
        for variable, *ends in expr.limits:
            scripts = [f"{mark}{{{self.script(end)}}}" for mark, end in zip("^_", ends[::-1], strict=False)]
            text = rf"\int{''.join(scripts[::-1])} {text} \, d{self._print(variable)}"
        return text

    def is_call(self, expr: Expr) -> bool:
        """Whether it is a derivative that is printed as a function at its arguments."""
        inner = expr.expr if isinstance(expr, Subs) else expr
        if not (isinstance(inner, Derivative) and isinstance(inner.expr, AppliedUndef)):
            return False
        arguments = inner.expr.args
        distinct = all(argument.is_Symbol for argument in arguments) and len(set(arguments)) == len(arguments)
        named = not SLOT.search(type(inner.expr).__name__) and set(inner._wrt_variables) <= set(arguments)
        return distinct and named and (inner is expr or len(arguments) == 1)

    def _print_Derivative(self, expr: Any, at: Sequence[Expr] = ()) -> str:
        body, order = expr.expr, sum(count for _, count in expr.variable_count)
        name = self.name(type(body).__name__) if self.is_call(expr) else ""
        if name and len(body.args) == 1 and order in (1, 2, 3) and takes_power(name):
            return name + "'" * order + fenced(self.listed(at or body.args))
        d = (
            r"\partial "
            if len(body.free_symbols | set(expr._wrt_variables)) > 1 and not body.is_Symbol
            else "d"
        )
        top = d if order == 1 else f"{d.strip()}^{{{self.script(order)}}} "
        below = " ".join(
            d + self._print(variable if count == 1 else variable**count)
            for variable, count in expr.variable_count
        )
        if name and not at:
            return rf"\frac{{{top}{name}}}{{{below}}}" + fenced(self.listed(body.args))
        if body.is_Symbol or isinstance(body, AppliedUndef):
            text = rf"\frac{{{top}{self._print(body)}}}{{{below}}}"
        else:
            text = rf"\frac{{{top.strip()}}}{{{below}}} {fenced(self._print(body))}"
        return (
            rf"\left. {text} \right|_{{{self._print(body.args[0])} = {self._print(at[0])}}}" if at else text
        )

    def _print_Subs(self, expr: Any) -> str:
        if self.is_call(expr) and expr.variables == expr.expr.expr.args:
            return self._print_Derivative(expr.expr, expr.point)
        pairs = zip(expr.variables, expr.point, strict=True)
        places = ", ".join(f"{self._print(variable)} = {self._print(value)}" for variable, value in pairs)
        return rf"\left. {self._print(expr.expr)} \right|_{{{places}}}"

    def _print_Lim(self, limit: terms.Lim) -> str:
        approach, within = rf"{self.point(limit.variables)} \to {self.point(limit.point)}", limit.within
        variable, place = limit.variables[0], limit.point[0]
        if within.is_Relational and within.rel_op in ("<", ">") and len(limit.variables) == 1:
            side = {(variable, place): "-", (place, variable): "+"}.get((within.lts, within.gts))
            if side and (place.is_Symbol or place.is_Integer) and takes_power(approach.split(" ", 2)[2]):
                approach, within = f"{approach}^{{{side}}}", S.true
        return rf"\lim_{{{self.stacked(approach, within)}}} {self.operand(limit.body)}"

    def _print_Limit(self, limit: Any) -> str:
        body, variable, place, side = limit.args
        within = {"+": variable > place, "-": variable < place}.get(str(side)) if place.is_finite else None
        return self._print(terms.Lim(variable, body, place, S.true if within is None else within))

    def stacked(self, top: str, within: Basic) -> str:
        return top if within is S.true else rf"\substack{{{top} \\ {self._print(within)}}}"

    def _print_Extremum(self, expr: terms.Extremum) -> str:
        under = self.stacked(self.listed(expr.variables), expr.within)
        if expr.within.free_symbols == set(expr.variables) and len(expr.variables) == 1:
            under = self._print(expr.within)
        return f"{_EXTREMA[type(expr).__name__]}_{{{under}}} {self.operand(expr.body)}"

    def _print_Piecewise(self, expr: Piecewise) -> str:
        rows = [
            rf"{self._print(value)} & \text{{otherwise}}"
            if condition is S.true
            else rf"{self._print(value)} & \text{{if }} {self._print(condition)}"
            for value, condition in expr.args
        ]
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"

    def _print_MatrixBase(self, matrix: Any) -> str:
        rows = (" & ".join(map(self._print, row)) for row in matrix.tolist())
        return r"\begin{pmatrix} " + r" \\ ".join(rows) + r" \end{pmatrix}"

    def _print_Tuple(self, items: Any) -> str:
        return fenced(self.listed(items))

    def _print_Relational(self, relation: Any) -> str:
        return f"{self._print(relation.lhs)} {_RELATIONS[relation.rel_op]} {self._print(relation.rhs)}"

    def _print_Approx(self, relation: terms.Approx) -> str:
        return rf"{self._print(relation.lhs)} \approx {self._print(relation.rhs)}"

    def _print_BooleanTrue(self, truth: Basic) -> str:
        return rf"\text{{{str(truth).lower()}}}"

    _print_BooleanFalse = _print_BooleanTrue

    def clause(self, part: Basic) -> str:
        text = self._print(part)
        compound = isinstance(part, BooleanFunction | terms.ForAll | terms.Exists)
        one_chain = part.func.__name__ == "And" and len(arrangement.chains(part.args)) == 1
        return fenced(text) if compound and not one_chain else text

    def _print_And(self, expr: Basic) -> str:
        return r" \land ".join(
            self.clause(first)
            + "".join(f" {_RELATIONS[link.rel_op]} {self._print(link.rhs)}" for link in rest)
            for first, *rest in arrangement.chains(expr.args)
        )

    def _print_Or(self, expr: Basic) -> str:
        return r" \lor ".join(map(self.clause, expr.args))

    def _print_Not(self, expr: Basic) -> str:
        return r"\neg " + fenced(self._print(expr.args[0]))

    def _print_Implies(self, expr: Basic, altchar: None = None) -> str:
        return r" \implies ".join(map(self.clause, expr.args))

    def _print_Equivalent(self, expr: Basic, altchar: None = None) -> str:
        return r" \iff ".join(map(self.clause, expr.args))

    def _print_ForAll(self, expr: terms.Binder) -> str:
        sign = r"\forall" if isinstance(expr, terms.ForAll) else r"\exists"
        sorts = [self._print(v) + r" \in \mathbb{Z}" * bool(v.is_integer) for v in expr.variables]
        return " ".join(rf"{sign} {sort}:" for sort in sorts) + " " + self._print(expr.body)

    _print_Exists = _print_ForAll
