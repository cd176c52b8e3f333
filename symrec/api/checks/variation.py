"""What each derivative, integral, sum, limit and extremum of an input varies."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import sympy
from sympy import Basic, Derivative, Eq, Expr, Symbol, default_sort_key
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec import terms
from symrec.solvers.binding import free_in, rebuilt
from symrec.tex.steps import Reading
from symrec.tex.vocabulary import GREEK

_OPERATORS = (Derivative, sympy.Integral, sympy.Sum, sympy.Product, terms.Lim, terms.Extremum)
_DOTTED = re.compile(r"\\(d?)dot\{([^{}]+)\}(.*)")
_PRIMED = re.compile(r"([^']+)('+)")


class Variation(NamedTuple):
    """A variable, with all the terms that vary it."""

    variable: Symbol
    operators: tuple[Expr, ...]
    total: bool
    """False if they are all partial derivatives."""

    @property
    def bodies(self) -> list[Expr]:
        return [body_of(term) for term in self.operators]

    @property
    def inside(self) -> frozenset[Symbol]:
        return frozenset().union(*map(free_in, self.bodies))

    @property
    def together(self) -> frozenset[Symbol]:
        """The variables of the same terms, this one among them."""
        return frozenset(x for term in self.operators for x in varied_by(term))

    @property
    def binds(self) -> bool:
        return not all(isinstance(term, Derivative) for term in self.operators)

    def is_a(self, *kinds: type) -> bool:
        return any(isinstance(term, kinds) for term in self.operators)


def body_of(term: Basic) -> Expr:
    return term.args[isinstance(term, terms.Binder)]


def varied_by(term: Basic) -> list[Expr]:
    return [x for x, _ in term.variable_count] if isinstance(term, Derivative) else list(term.variables)


def variations(formulas: Iterable[Basic], readings: Iterable[Reading] = ()) -> list[Variation]:
    straight = {
        order.children[0].text
        for reading in readings
        for node in reading.tree.walk()
        if node.kind == "derivative" and node.text == "d"
        for order in node.children[1:]
    }
    operators = in_order({term for formula in formulas for term in formula.atoms(*_OPERATORS)})
    found = []
    for x in in_order({x for term in operators for x in varied_by(term) if x.is_Symbol}):
        own = tuple(term for term in operators if x in varied_by(term))
        total = x.name in straight or not all(map(_may_be_partial, own))
        found.append(Variation(x, own, total))
    return found


def _may_be_partial(term: Expr) -> bool:
    """``f'(x)`` is not."""
    return isinstance(term, Derivative) and not (
        isinstance(term.expr, AppliedUndef) and len(term.expr.args) == 1
    )


def in_order(expressions: Iterable[Expr]) -> list[Expr]:
    return sorted(expressions, key=default_sort_key)


def parameters_among(letters: frozenset[Symbol]) -> frozenset[Symbol]:
    """Those that are constants by custom: Greek letters, ``a`` and ``b``, and ``c`` in their company."""
    roots = {letter: re.split(r"[_^']", letter.name)[0] for letter in letters}
    latin = {"a", "b", "c"} if {"a", "b"} & set(roots.values()) else set()
    return frozenset(letter for letter, root in roots.items() if root in latin or root in GREEK)


def rates(goal: Boolean, facts: Sequence[Boolean]) -> dict[Symbol, Derivative]:
    r"""The names such as ``\dot K`` and ``y'`` that the rest of the input shows to be derivatives."""
    formulas = [goal, *facts]
    letters = {letter.name: letter for formula in formulas for letter in formula.atoms(Symbol)}
    dotted, primed = {}, {}
    for name, letter in sorted(letters.items()):
        if (found := _DOTTED.fullmatch(name)) and found[2] + found[3] in letters:
            dotted[letter] = letters[found[2] + found[3]], 1 + len(found[1])
        elif (found := _PRIMED.fullmatch(name)) and found[1] in letters:
            primed[letter] = letters[found[1]], len(found[2])
    if not (dotted or primed):
        return {}
    derivatives = [variation for variation in variations(formulas) if variation.is_a(Derivative)]
    laws = [free_in(fact) for fact in facts if isinstance(fact, Eq) and not fact.has(*dotted, *primed)]
    time = letters.get("t", terms.real("t"))
    found_rates = {}
    changing = {letter for letter, _ in dotted.values()} - {time}
    if any(v.variable == time and v.inside & changing for v in derivatives) or any(
        len(law & {time, *changing}) > 1 for law in laws
    ):
        found_rates = {name: Derivative(y, (time, n)) for name, (y, n) in dotted.items() if y in changing}
    marked = {letter for letter, _ in primed.values()}
    variables = {v.variable for v in derivatives if v.inside & marked} or {
        x for law in laws if law & marked for x in law if x.name in ("x", "t")
    }
    if len(variables) == 1 and not variables & marked:
        found_rates |= {name: Derivative(y, (*variables, n)) for name, (y, n) in primed.items()}
    return found_rates


def replaced(node: Basic, values: Mapping[Expr, Expr]) -> Basic:
    """Unlike a substitution, this lets a derivative or a sum capture the variables of the new value."""
    if node in values:
        return values[node]
    if not (values and node.has(*values)):
        return node
    return rebuilt(node, [replaced(arg, values) for arg in node.args])
