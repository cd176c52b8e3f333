"""The terms that are one slip of the pen away from a given term.

There are thousands for a long formula and nearly all are thrown away, so they are put together
without SymPy's simplification. ``tidy`` turns the rare survivor into an ordinary expression.
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import combinations
from typing import Any, NamedTuple

from sympy import (
    Add,
    Basic,
    Derivative,
    Expr,
    Integer,
    Integral,
    Mul,
    Piecewise,
    Pow,
    Product,
    Rational,
    S,
    Subs,
    Sum,
    Symbol,
    Tuple,
)
from sympy.core.function import AppliedUndef
from sympy.core.parameters import distribute

from symrec.auditor.shapes import heads, is_array, is_name, nodes, size
from symrec.terms import Binder


class Slip(IntEnum):
    """The kinds of edit, from the most telling to the least."""

    SIGN = 0
    DIRECTION = 1
    NUMBER = 2
    EXPONENT = 3
    INDEX = 4
    INVERSION = 5
    SYMBOL = 6
    BRACKETS = 7
    EXTRA = 8
    LOST = 9

    @property
    def words(self) -> str:
        return _WORDS[self]


_WORDS = {
    Slip.SIGN: "a sign is changed",
    Slip.DIRECTION: "the inequality is reversed",
    Slip.NUMBER: "a number is changed",
    Slip.EXPONENT: "an exponent is changed",
    Slip.INDEX: "an index is changed",
    Slip.INVERSION: "a ratio is inverted",
    Slip.SYMBOL: "a symbol is replaced",
    Slip.BRACKETS: "a bracket or an operator is changed",
    Slip.EXTRA: "a factor or term is removed",
    Slip.LOST: "a lost factor or term is put back",
}


PLAIN = (Slip.SIGN, Slip.NUMBER, Slip.EXPONENT, Slip.INVERSION)
"""Slips that two intended formulas seldom differ by. Cases and siblings often differ by the others."""
_UNITS = frozenset((S.Zero, S.One, S.NegativeOne))


class Stock(NamedTuple):
    """What a slip may have lost or confused."""

    names: Sequence[Expr]
    factors: Sequence[Expr]
    terms: Sequence[Expr]


def stock_of(formulas: Sequence[Basic], most: int = 14) -> Stock:
    """The names, factors and terms of the formulas, those of the first formula first."""
    names: dict[Expr, None] = {}
    factors: dict[Expr, None] = {}
    terms: dict[Expr, None] = {}
    for node in (node for formula in formulas for node in nodes(formula)):
        if is_name(node):
            names[node] = None
        elif isinstance(node, Mul):
            bases = (
                arg.args[0] if isinstance(arg, Pow) and arg.args[1] is S.NegativeOne else arg
                for arg in node.args
            )
            factors.update(dict.fromkeys(base for base in bases if heads(base) and not is_name(base)))
        elif isinstance(node, Add):
            terms.update(dict.fromkeys(arg for arg in node.args if heads(arg) and not is_name(arg)))
            if size(node) <= 3:
                factors[node] = None
    return Stock(list(names)[: 2 * most], list(factors)[:most], list(terms)[:most])


def raw(kind: Any, *args: Basic) -> Expr:
    """A term that SymPy has not simplified."""
    if kind in (Add, Mul) and len(args) < 2:
        return args[0] if args else kind.identity
    term = Basic.__new__(kind, *args)
    if kind is Subs:
        term._mhash = id(term)  # SymPy would rebuild its body to hash it.
    return term


def _minus(term: Expr) -> Expr:
    return raw(Mul, S.NegativeOne, term)


def _over(term: Expr) -> Expr:
    return raw(Pow, term, S.NegativeOne)


def tidy(term: Basic, original: Basic) -> Basic:
    """An edited term as SymPy would have built it."""
    untouched = {id(node) for node in nodes(original)}

    def build(node: Basic) -> Basic:
        if id(node) in untouched or not node.args:
            return node
        return node.func(*map(build, node.args))

    with distribute(False):
        return build(term)


def edits(term: Basic, stock: Stock, slip: Slip, place: str = "side") -> Iterator[Basic]:
    """Every way in which a slip of this kind, anywhere in it, could have produced the term."""
    yield from at_node(term, stock, slip, place)
    yield from inside(term, stock, slip, place)


def at_node(term: Basic, stock: Stock, slip: Slip, place: str) -> Iterator[Basic]:
    if isinstance(term, Expr) and not is_array(term):
        yield from _AT_A_NODE[slip](term, stock, place)
        if slip in (Slip.SYMBOL, Slip.INDEX):
            yield from _unmerged(term, stock, slip, place)


def _unmerged(term: Expr, stock: Stock, slip: Slip, place: str) -> Iterator[Expr]:
    """SymPy has made ``x^2`` of ``x x``, and ``2 x`` of ``x + x``. The slip is in one of the two."""
    if isinstance(term, Pow) and is_name(term.args[0]) and term.args[1] == 2:
        yield from (raw(Mul, term.args[0], other) for other in edits(term.args[0], stock, slip, "factor"))
    if (
        isinstance(term, Mul)
        and term.args[0] in (2, -2)
        and place in ("term", "base")
        and all(map(is_name, term.args[1:]))
    ):
        half = raw(Mul, term.args[0] / 2, *term.args[1:])
        yield from (raw(Add, half, other) for other in inside(half, stock, slip, "term"))


def inside(term: Basic, stock: Stock, slip: Slip, place: str) -> Iterator[Basic]:
    for position, inner in places(term, place):
        for edited in edits(term.args[position], stock, slip, inner):
            yield raw(type(term), *term.args[:position], edited, *term.args[position + 1 :])


def places(term: Basic, place: str) -> list[tuple[int, str]]:
    """The arguments that an edit may touch, each with the part that it plays."""
    every = range(len(term.args))
    if isinstance(term, AppliedUndef):
        return [(i, "index" if "#" in term.func.__name__ else "argument") for i in every]
    if isinstance(term, (Sum, Product, Integral)):
        printed = [i for i in every[1:] if not heads(term.args[i]) & _unprinted_ends(term.args[i])]
        return [(0, "side"), *((i, "range") for i in printed)]
    if isinstance(term, Derivative):
        return [(0, "body")]
    if isinstance(term, (Subs, Binder)):
        return [(0 if isinstance(term, Subs) else 1, "body"), (2, "point")]
    if isinstance(term, Piecewise):
        return [(i, "branch") for i in every]
    if isinstance(term, Tuple):
        positions = {"range": every[1:], "branch": every[:1]}.get(place, every)
        return [(i, "index" if place in ("range", "point") else "side") for i in positions]
    if isinstance(term, Pow):
        return [(0, "base")] + ([] if term.args[1] is S.NegativeOne else [(1, "exponent")])
    if not isinstance(term, Expr) or is_array(term):
        return []
    inner = "term" if isinstance(term, Add) else "factor" if isinstance(term, Mul) else "argument"
    return [(i, inner) for i in every]


def _unprinted_ends(limits: Basic) -> set[str]:
    """The reader's names for the ends of a sum that prints none."""
    return {name for name in heads(limits) if name.startswith((r"\min ", r"\max "))}


def _signs(term: Expr, stock: Stock, place: str) -> Iterator[Expr]:
    if place != "factor" and term is not S.Zero and not (place == "index" and is_name(term)):
        yield _minus(term)
    if isinstance(term, Add) and len(term.args) > 2:
        # SymPy has already spread the sign in a - (b + c) over two terms.
        for i, j in combinations(range(min(len(term.args), 6)), 2):
            yield raw(Add, *(_minus(arg) if k in (i, j) else arg for k, arg in enumerate(term.args)))


def _numbers(term: Expr, stock: Stock, place: str) -> Iterator[Expr]:
    if (
        not term.is_Rational
        or place in ("exponent", "index")
        or (term is S.NegativeOne and place == "factor")
    ):
        return
    p, q, sign = abs(term.p), term.q, -1 if term < 0 else 1
    near = [Rational(p + d, q) for d in (1, -1, 2, -2)] + [Rational(p, q + d) for d in (1, -1, 2) if q > 1]
    near += [Rational(p, q) * factor for factor in (2, S.Half, 10, Rational(1, 10))]
    near += [Rational(p, q) + d for d in (1, -1) if q > 1]
    near += map(Integer, range(1, 10) if q == 1 and p < 12 else ())
    yield from (sign * number for number in dict.fromkeys(near) if number and sign * number != term)


def _by_one(term: Expr) -> Iterator[Expr]:
    yield raw(Add, term, S.One)
    yield raw(Add, term, S.NegativeOne)


def _exponents(term: Expr, stock: Stock, place: str) -> Iterator[Expr]:
    if place == "exponent":
        yield from _by_one(term)
        yield from (S.One, S.NegativeOne, raw(Mul, S(2), term), raw(Mul, S.Half, term))
    elif isinstance(term, Pow) and term.args[1] is S.NegativeOne:
        yield raw(Pow, term.args[0], S(-2))
    elif place not in ("base", "index") and not isinstance(term, Pow) and (heads(term) or term not in _UNITS):
        yield raw(Pow, term, S(2))
        yield raw(Pow, term, S.Half)
        yield from (raw(Pow, term, name) for name in stock.names if name.is_integer)


def _indices(term: Expr, stock: Stock, place: str) -> Iterator[Expr]:
    if place == "index" and term.is_finite is not False:
        yield from _by_one(term)


def _inversions(term: Expr, stock: Stock, place: str) -> Iterator[Expr]:
    if term in _UNITS or place == "index":
        return
    if isinstance(term, Pow) or term.is_Rational or place in ("factor", "exponent"):
        yield _over(term)
    if isinstance(term, Mul):
        sign = [arg for arg in term.args if arg is S.NegativeOne]
        factors = [arg for arg in term.args if arg is not S.NegativeOne]
        count = min(len(factors), 5)
        for chosen in range(3, 2**count):
            if chosen & (chosen - 1):
                yield raw(Mul, *sign, *(_over(f) if chosen >> i & 1 else f for i, f in enumerate(factors)))


def _symbols(term: Expr, stock: Stock, place: str) -> Iterator[Expr]:
    if isinstance(term, Derivative) and len(term.args) == 2:
        others = (name for name in stock.names if name.is_Symbol and name != term.args[1][0])
        yield from (raw(Derivative, term.args[0], Tuple(name, term.args[1][1])) for name in others)
    if place == "body":
        return
    if is_name(term):
        yield from (name for name in stock.names if name != term and (place != "index" or name.is_integer))
    if isinstance(term, AppliedUndef):
        kinds = {
            type(n): None
            for n in stock.names
            if isinstance(n, AppliedUndef) and len(n.args) == len(term.args)
        }
        yield from (Basic.__new__(kind, *term.args) for kind in kinds if kind is not type(term))


def _brackets(term: Expr, stock: Stock, place: str) -> Iterator[Expr]:
    if isinstance(term, Mul):
        for i, inner in enumerate(term.args):
            others = term.args[:i] + term.args[i + 1 :]
            for j, freed in enumerate(inner.args if isinstance(inner, Add) else ()):
                yield raw(Add, raw(Mul, *others, raw(Add, *inner.args[:j], *inner.args[j + 1 :])), freed)
    if isinstance(term, Add) and len(term.args) == 2:
        yield raw(Mul, *term.args)
    if isinstance(term, Add) and len(term.args) <= 5:
        for i, product in enumerate(term.args):
            for j in (n for n in range(len(term.args)) if n != i and isinstance(product, Mul)):
                rest = [arg for k, arg in enumerate(term.args) if k not in (i, j)]
                for k, factor in enumerate(product.args):
                    others = raw(Mul, *product.args[:k], *product.args[k + 1 :])
                    for caught in (term.args[j], _minus(term.args[j])):
                        yield raw(Add, *rest, raw(Mul, others, raw(Add, factor, caught)))


def _extras(term: Expr, stock: Stock, place: str) -> Iterator[Expr]:
    if isinstance(term, (Add, Mul)):
        for i in range(len(term.args)):
            yield raw(type(term), *term.args[:i], *term.args[i + 1 :])


def _losses(term: Expr, stock: Stock, place: str) -> Iterator[Expr]:
    if place == "index" or term is S.Zero:
        return
    if place != "factor":
        for factor in (S(2), S(3), S(4), *stock.names, *stock.factors):
            yield raw(Mul, term, factor)
            yield raw(Mul, term, _over(factor))
    if place != "term":
        yield raw(Add, S.One, _minus(term))
        for lost in (
            (S.One, *stock.names, *stock.terms)
            if isinstance(term, (Add, Symbol)) or place != "factor"
            else ()
        ):
            yield raw(Add, term, lost)
            yield raw(Add, term, _minus(lost))


_AT_A_NODE = {
    Slip.SIGN: _signs,
    Slip.NUMBER: _numbers,
    Slip.EXPONENT: _exponents,
    Slip.INDEX: _indices,
    Slip.INVERSION: _inversions,
    Slip.SYMBOL: _symbols,
    Slip.BRACKETS: _brackets,
    Slip.EXTRA: _extras,
    Slip.LOST: _losses,
}
TERM_SLIPS = tuple(_AT_A_NODE)
