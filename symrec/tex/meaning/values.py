"""Build the SymPy expression of a settled tree, noting each side condition before SymPy can cancel it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeAlias

import sympy
from sympy import Add, Basic, Expr, ImmutableMatrix, Mul, Pow, Rational, S, Symbol
from sympy.logic.boolalg import Boolean

from symrec import terms
from symrec.solvers.domain import is_costly
from symrec.tex.meaning import sizes
from symrec.tex.meaning.ellipses import Progression, is_member, progression
from symrec.tex.printer import to_latex
from symrec.tex.syntax import Node, Unreadable

Value: TypeAlias = Expr | ImmutableMatrix | Progression
"""A progression is a tuple with dots in it."""

UNDEFINED = terms.real(r"\text{undefined}")
"""Stands for ``1/0`` and the like, which SymPy would turn into an infinity or a complex number."""

_GATHERED = (sympy.Sum, sympy.Product, sympy.Integral)
_MAY_NOT_EXIST = ("sum", "product", "integral", "limit", "extremum")
_CONSTANTS = {"e": S.Exp1, r"\pi": S.Pi, r"\infty": S.Infinity}
_FUNCTIONS: dict[str, Any] = {
    **{
        "\\" + name: getattr(sympy, name)
        for name in ["sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "erf"]
    },
    **{r"\arc" + name: getattr(sympy, "a" + name) for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh"]},
    r"\sgn": sympy.sign,
    r"\sign": sympy.sign,
    r"\zeta": sympy.zeta,
    "abs": sympy.Abs,
    "floor": sympy.floor,
    "ceiling": sympy.ceiling,
    "O": terms.BigO,
}
_DIVISORS = {
    r"\tan": sympy.cos,
    r"\sec": sympy.cos,
    r"\cot": sympy.sin,
    r"\csc": sympy.sin,
    r"\coth": sympy.sinh,
}


class ValueBuilder(ABC):
    def __init__(self, alone: bool = False) -> None:
        self.alone = alone
        """Whether the formula is a lone claim, so that time spent on it holds up no other."""
        self.defined: list[Boolean] = []
        self.opaque: list[Expr] = []
        self.dependent: list[tuple[Expr, Expr]] = []
        self.powers: list[Expr] = []
        """Those with a symbolic exponent. Their domain is the prover's to find, as long as they survive."""
        self.endless: list[Expr] = []
        """Each limit, series, integral and extremum. It must exist even if it cancels."""
        self.named: set[Expr] = set()
        """Those of them that stay opaque."""
        self.hidden: dict[Expr, Symbol] = {}
        self.upper_sign = True
        self.in_index = False

    @abstractmethod
    def truth(self, node: Node) -> Boolean: ...

    def value(self, node: Node) -> Value:
        build: Callable[[Node], Value] | None = getattr(self, "_" + node.kind, None)
        if build is None:
            what = "dots stand" if node.kind == "dots" else f"a {node.kind} stands"
            raise Unreadable(f"{what} where a number is expected", node.first)
        value = build(node)
        if isinstance(value, Expr) and node.kind in _MAY_NOT_EXIST and is_costly(value):
            self.endless.append(value)
        return value

    def scalar(self, node: Node) -> Expr:
        value = self.value(node)
        if isinstance(value, ImmutableMatrix) and value.shape == (1, 1):
            return value[0]
        if isinstance(value, ImmutableMatrix | Progression):
            raise Unreadable("a tuple or a matrix stands where a number is expected", node.first)
        return value

    def index(self, node: Node) -> Expr:
        """An index or an exponent, which is multiplied out so that equal ones are the same."""
        outer, self.in_index = self.in_index, True
        try:
            return self.scalar(node)
        finally:
            self.in_index = outer

    def hiding(self, value: Expr, estimated: bool = False) -> Expr:
        """With a stand-in for each sum or integral that has no variable.

        To build a power or a function of one, SymPy would estimate it numerically, with no limit on the time.
        It does so again each time that an ``estimated`` one is copied, so in a manuscript an endless one
        there stays opaque.
        """
        closed = [part for part in value.atoms(*_GATHERED) if not part.free_symbols] if value.args else []
        if estimated and not self.alone:
            named = {part: terms.real(f"{{{to_latex(part)}}}") for part in closed if sizes.is_endless(part)}
            self.opaque += named.values()
            self.named.update(named)
            value = value.xreplace(named)
        for part in closed:
            self.hidden.setdefault(part, sympy.Dummy(real=True))
        return value.xreplace(self.hidden) if closed else value

    def revealed(self, term: Any) -> Any:
        """Put back what was hidden, and evaluate nothing."""
        for part, stand_in in reversed(self.hidden.items()):
            with sympy.evaluate(False):
                term = term.xreplace({stand_in: part})
        return term

    def require(self, relation: Any, value: Expr, bound: int = 0) -> bool:
        """Note a side condition. Returns whether it can hold."""
        if sizes.is_plain_number(value):
            holds = relation(value, bound)
            if holds is S.true:
                return True
            if holds is S.false:
                self.defined.append(S.false)
                return False
        self.defined.append(relation(value, bound, evaluate=False))
        return True

    @contextmanager
    def under(self, variables: Sequence[Expr], guard: Boolean = S.true) -> Iterator[None]:
        """Side conditions on a bound variable mean nothing outside, and those of a case hold only in it."""
        start, first_power = len(self.defined), len(self.powers)
        first_endless = len(self.endless)
        yield
        self.endless[first_endless:] = [
            term for term in self.endless[first_endless:] if guard is S.true and not term.has(*variables)
        ]
        outside = [condition for condition in self.defined[start:] if not condition.has(*variables)]
        guarded = [c if guard is S.true else sympy.Implies(guard, c, evaluate=False) for c in outside]
        self.defined[start:] = guarded
        del self.powers[first_power:]

    def _number(self, node: Node) -> Expr:
        return Rational(*Fraction(node.text).as_integer_ratio())

    def _constant(self, node: Node) -> Expr:
        return _CONSTANTS[node.text]

    def _symbol(self, node: Node) -> Symbol:
        return terms.real(node.text)

    def _integer(self, node: Node) -> Symbol:
        return terms.integer(node.text)

    def _apply(self, node: Node) -> Expr:
        outer, self.in_index = self.in_index, self.in_index or "#" in node.text
        arguments = [self.value(child) for child in node.children]
        self.in_index = outer
        if any(isinstance(argument, Progression) for argument in arguments):
            raise Unreadable("a function of a tuple with dots is not read", node.first)
        flat = [x for value in arguments for x in (value if isinstance(value, ImmutableMatrix) else [value])]
        return terms.function(node.text)(*flat)

    def _opaque(self, node: Node) -> Expr:
        quantity = self._apply(node) if node.children else terms.real(node.text)
        self.opaque.append(quantity)
        return quantity

    def _paren(self, node: Node) -> Value:
        return self.value(node.children[0])

    def _percent(self, node: Node) -> Expr:
        return self.scalar(node.children[0]) / 100

    def _neg(self, node: Node) -> Value:
        return self.times([S.NegativeOne, self.value(node.children[0])], node)

    def _pm(self, node: Node) -> Value:
        return self._paren(node) if self.upper_sign == (node.kind == "pm") else self._neg(node)

    _mp = _pm

    def _add(self, node: Node) -> Value:
        values = self.with_dots(node, sympy.Sum)
        matrices = [value for value in values if isinstance(value, ImmutableMatrix)]
        if any(isinstance(value, Progression) for value in values):
            raise Unreadable("a sum of tuples with dots is not read", node.first)
        if not matrices:
            sizes.check_sum(values, node)
            return self.real(Add(*values), node)
        if len(matrices) < len(values) or len({matrix.shape for matrix in matrices}) > 1:
            raise Unreadable("the terms of a sum of matrices differ in shape", node.first)
        return sum(matrices[1:], matrices[0])

    def _mul(self, node: Node) -> Value:
        return self.times(self.with_dots(node, sympy.Product), node)

    def with_dots(self, node: Node, gather: Any) -> list[Any]:
        """The values of the terms or factors, with those round an ellipsis gathered into one."""
        parts = list(node.children)
        dots = [
            at
            for at, part in enumerate(parts)
            if (part.children[0] if part.kind == "neg" else part).kind == "dots"
        ]
        if not dots:
            return [self.value(part) for part in parts]
        before, after = parts[: dots[0]], parts[dots[-1] + 1 :]
        signs = [part.kind == "neg" for part in before[-3:]]
        alternates = len(signs) == 3 and signs[0] == signs[2] != signs[1] and not after
        if alternates:
            before = [part.children[0] if part.kind == "neg" else part for part in before]
        start = len(self.defined)
        found = progression(before, after[0] if after else None, self.scalar, node)
        between = [self.scalar(parts[at]) for at in range(dots[0], dots[-1]) if at not in dots]
        if not all(is_member(term, found) for term in between):
            raise Unreadable("a term between two ellipses does not fit their pattern", node.first)
        del self.defined[start:]
        sign = S.NegativeOne ** (
            found.index - found.first + int(parts[dots[0] - found.covered].kind == "neg")
        )
        gathered = gather(found.term * (sign if alternates else 1), (found.index, found.first, found.last))
        self.endless += [gathered] * is_costly(gathered)
        outside = [*parts[: dots[0] - found.covered], *after[1:]]
        return [gathered, *map(self.value, outside)]

    def times(self, factors: Sequence[Value], place: Node) -> Value:
        if any(isinstance(factor, Progression) for factor in factors):
            raise Unreadable("a multiple of a tuple with dots is not read", place.first)
        matrices = [factor for factor in factors if isinstance(factor, ImmutableMatrix)]
        numbers = [
            x for factor in factors if not isinstance(factor, ImmutableMatrix) for x in Mul.make_args(factor)
        ]
        sizes.check_product(numbers, place)
        coefficient = Mul(*(factor for factor in numbers if factor.is_Rational))
        rest = [factor for factor in numbers if not factor.is_Rational]
        if (
            len(rest) == 1
            and rest[0].is_Add
            and coefficient not in (0, 1)
            and not (self.in_index or rest[0].is_number)
        ):
            product = Mul(
                coefficient, rest[0], evaluate=False
            )  # As printed, so that a repair can find the factor.
        else:
            product = self.real(Mul(*numbers), place)
        for matrix in matrices:
            if isinstance(product, ImmutableMatrix) and product.cols != matrix.rows:
                raise Unreadable("the shapes of two matrices in a product do not fit", place.first)
            product = product * matrix
        return product[0] if len(matrices) > 1 and product.shape == (1, 1) else product

    def real(self, value: Expr, place: Node) -> Expr:
        if value is S.NaN or value is S.ComplexInfinity:
            raise Unreadable("the arithmetic with infinity has no value", place.first)
        return value

    def _div(self, node: Node) -> Value:
        above, below = self.value(node.children[0]), self.hiding(self.scalar(node.children[1]))
        return self.times([above, Pow(below, -1)], node) if self.nonzero(below) else UNDEFINED

    def nonzero(self, value: Expr) -> bool:
        factors = [factor.base if factor.is_Pow else factor for factor in Mul.make_args(value)]
        possible = [self.require(sympy.Ne, factor) for factor in factors if not isinstance(factor, sympy.exp)]
        return all(possible)

    def _pow(self, node: Node) -> Value:
        base, exponent = self.value(node.children[0]), self.index(node.children[1])
        if isinstance(base, Progression):
            raise Unreadable("a power of a tuple is not read", node.first)
        if isinstance(base, ImmutableMatrix):
            if not (base.is_square and base.rows < 5 and exponent in (-1, 1, 2, 3)):
                raise Unreadable("this power of a matrix is not read", node.first)
            if exponent > 0:
                return base**exponent
            return base.adjugate() / base.det() if self.nonzero(base.det()) else UNDEFINED
        return self.power(base, exponent, node)

    def power(self, base: Expr, exponent: Expr, place: Node) -> Expr:
        base, exponent = self.hiding(base), self.hiding(exponent, estimated=True)
        sizes.check_power(base, exponent, place)
        if exponent.is_Rational and not exponent.is_Integer:
            if exponent.q % 2 and sizes.is_plain_number(base) and base.is_negative:
                return (-1) ** exponent.p * Pow(-base, exponent)
            if not self.require(sympy.Ge if exponent > 0 else sympy.Gt, base):
                return UNDEFINED
            if base.is_Mul and any(x.is_nonnegative and not x.is_positive for x in base.args):
                base = sympy.Abs(base)  # SymPy's |x| sqrt(y) for sqrt(x^2 y) has no value at x = 0 > y.
        elif exponent.is_Integer and exponent < 0 and not self.nonzero(base):
            return UNDEFINED
        power = self.real(Pow(base, exponent), place)
        if not exponent.is_Rational and not base.is_number:
            self.powers.append(Pow(base, exponent, evaluate=False))
        return power

    def _root(self, node: Node) -> Expr:
        radicand = self.hiding(self.scalar(node.children[0]))
        degree = self.index(node.children[1]) if len(node.children) > 1 else S(2)
        if not self.nonzero(degree):
            return UNDEFINED
        if degree.is_Integer and degree.is_odd and not radicand.is_number:
            return sympy.sign(radicand) * Pow(sympy.Abs(radicand), 1 / degree)
        return self.power(radicand, 1 / degree, node)

    def _function(self, node: Node) -> Expr:
        name = node.text
        if name == r"\det":
            matrix = self.value(node.children[0])
            if not (isinstance(matrix, ImmutableMatrix) and matrix.is_square and matrix.rows < 6):
                raise Unreadable("this determinant is not read", node.first)
            return matrix.det(method="laplace")
        arguments = [self.hiding(self.scalar(child), estimated=name != r"\ln") for child in node.children]
        x = arguments[0]
        if name in (r"\ln", r"\log", r"\lg", r"\logit"):
            return self.logarithm(name, arguments, node)
        if name == r"\exp":
            return self.power(S.Exp1, x, node)
        if name in (r"\max", r"\min"):
            closed = all(argument.is_Number for argument in arguments)
            return (sympy.Max if name == r"\max" else sympy.Min)(*arguments, evaluate=closed)
        if name == "binom":
            sizes.check_binomial(x, arguments[1], node)
            return self.real(sympy.binomial(*arguments), node)
        if name in ("factorial", r"\Gamma", r"\zeta", r"\sinh", r"\cosh"):
            sizes.check_factorial(x, node)
        if name == "factorial":
            return sympy.factorial(x) if self.require(sympy.Ge, x) else UNDEFINED
        if name == r"\Gamma":
            return self.real(sympy.gamma(x), node)
        return self.real(_FUNCTIONS[name](x), node) if self.in_domain(name, x) else UNDEFINED

    def in_domain(self, name: str, x: Expr) -> bool:
        if name in (r"\arcsin", r"\arccos"):
            return self.require(sympy.Ge, x, -1) and self.require(sympy.Le, x, 1)
        if name == r"\arctanh":
            return self.require(sympy.Gt, x, -1) and self.require(sympy.Lt, x, 1)
        if name == r"\arccosh":
            return self.require(sympy.Ge, x, 1)
        return name not in _DIVISORS or self.require(sympy.Ne, _DIVISORS[name](x))

    def logarithm(self, name: str, arguments: list[Expr], place: Node) -> Expr:
        if name == r"\lg":
            raise Unreadable(
                r"the base of \lg differs between fields: write \log_2 or \log_{10}", place.first
            )
        if name == r"\logit":
            inside = self.require(sympy.Gt, arguments[0]) and self.require(sympy.Lt, arguments[0], 1)
            return sympy.log(arguments[0] / (1 - arguments[0])) if inside else UNDEFINED
        conditions = [self.require(sympy.Gt, argument) for argument in arguments]
        if not all(conditions) or not all(self.require(sympy.Ne, base, 1) for base in arguments[1:]):
            return UNDEFINED
        return sympy.log(*arguments)

    def _tuple(self, node: Node) -> Value:
        parts = node.children
        dots = [at for at, part in enumerate(parts) if part.kind == "dots"]
        if not dots:
            values = [self.value(part) for part in parts]
            if any(isinstance(value, Progression) for value in values):
                raise Unreadable("a tuple with dots stands inside another", node.first)
            return ImmutableMatrix(
                [[x for v in values for x in (v if isinstance(v, ImmutableMatrix) else [v])]]
            )
        before, after = parts[: dots[0]], parts[dots[0] + 1 :]
        if (
            len(dots) == 1
            and before
            and len({self.scalar(part) for part in (*before, *after)}) == 1
            and len(parts) > 2
        ):
            return Progression(self.scalar(before[0]), terms.integer("j"), S.NaN, S.NaN, len(before))
        found = progression(before, after[0] if after else None, self.scalar, node)
        if len(dots) > 1 or found.covered < len(before) or len(after) > 1:
            raise Unreadable("the pattern of the entries round the dots is not clear", node.first)
        return found

    def _matrix(self, node: Node) -> ImmutableMatrix:
        return ImmutableMatrix([[self.scalar(entry) for entry in row.children] for row in node.children])

    def _transpose(self, node: Node) -> ImmutableMatrix:
        return self._matrix(node.children[0]).T

    def _cases(self, node: Node) -> Expr:
        branches: list[tuple[Expr, Boolean]] = []
        for value, condition in (case.children for case in node.children):
            guard = self.truth(condition) if condition else S.true
            earlier = sympy.Not(sympy.Or(*(other for _, other in branches))) if guard is S.true else guard
            with self.under((), earlier):
                branches.append((self.scalar(value), guard))
        return sympy.Piecewise(*branches, evaluate=False)

    def lost_powers(self, result: Basic) -> list[Boolean]:
        """The conditions of the symbolic powers that SymPy merged or cancelled."""
        kept = result.atoms(Pow) if self.powers else set()
        lost = [power for power in self.powers if power not in kept]
        return [
            (sympy.Ne if power.exp.is_integer else sympy.Gt)(power.base, 0, evaluate=False)
            for power in lost
            if not power.exp.is_integer or power.exp.could_extract_minus_sign()
        ]
