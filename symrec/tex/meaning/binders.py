"""Build the expressions that bind a variable."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy
from sympy import Derivative, Expr, ImmutableMatrix, S, Subs
from sympy.core.function import AppliedUndef

from symrec import terms
from symrec.terms import conjoined
from symrec.tex.meaning.ellipses import Progression
from symrec.tex.meaning.values import Value, ValueBuilder
from symrec.tex.syntax import Node, Unreadable

_EXTREMA = {
    r"\max": terms.Maximum,
    r"\min": terms.Minimum,
    r"\sup": terms.Supremum,
    r"\inf": terms.Infimum,
    r"\arg\max": terms.ArgMax,
    r"\arg\min": terms.ArgMin,
}
_HIGHEST_ORDER = 100


def _entrywise(value: Value, apply: Callable[[Expr], Expr]) -> Value:
    if isinstance(value, Progression):
        return value._replace(term=apply(value.term))
    return value.applyfunc(apply) if isinstance(value, ImmutableMatrix) else apply(value)


def _unleaked(built: Expr, parts: Sequence[Expr], place: Node) -> Expr:
    """SymPy moves cases outwards, even past the sum that binds the variable of their condition."""
    if built.has(sympy.Piecewise) and not built.free_symbols <= set().union(*(x.free_symbols for x in parts)):
        raise Unreadable("cases within nested sums or integrals are not read", place.first)
    return built


class BinderBuilder(ValueBuilder):
    def _sum(self, node: Node) -> Expr:
        body, variable, low, high, condition = node.children
        index = self.scalar(variable)
        ends = [
            self.index(end) if end else self.unprinted(variable, side)
            for end, side in ((low, "min"), (high, "max"))
        ]
        if any(end.has(index) for end in ends):
            raise Unreadable(f"the index {variable.text} appears in its own limits", variable.first)
        with self.under([index]):
            term = self.scalar(body)
            kept = list(conjoined(self.truth(condition))) if condition else []
        gather = sympy.Sum if node.kind == "sum" else sympy.Product
        if len(kept) == 1 and isinstance(kept[0], sympy.Ne) and index in kept[0].args:
            return self.skipping(gather, term, index, ends, kept[0].lhs + kept[0].rhs - index)
        for part in kept:
            if isinstance(part, sympy.Eq) and part.lhs in self.opaque and part.rhs == 1:
                term = term * part.lhs if gather is sympy.Sum else term**part.lhs
            else:
                term = sympy.Piecewise((term, part), (int(gather is sympy.Product), True), evaluate=False)
        return _unleaked(gather(term, (index, *ends)), [term, *ends], node)

    def skipping(self, gather: Any, term: Expr, index: Expr, ends: Sequence[Expr], skipped: Expr) -> Expr:
        """A sum or a product over every index but one, which is taken to lie in its range."""
        low, high = ends
        if not set(ends) & set(self.opaque):
            self.defined += [sympy.Le(low, skipped, evaluate=False), sympy.Le(skipped, high, evaluate=False)]
        if gather is sympy.Sum:
            return gather(term, (index, low, high)) - term.subs(index, skipped)
        return gather(term, (index, low, skipped - 1)) * gather(term, (index, skipped + 1, high))

    _product = _sum

    def unprinted(self, variable: Node, side: str) -> Expr:
        """A limit of summation that the author leaves to the context."""
        limit = terms.integer(rf"\{side} {variable.text}")
        self.opaque.append(limit)
        return limit

    def _integral(self, node: Node) -> Expr:
        body, variable, *limits = node.children
        x = self.scalar(variable)
        with self.under([x] if limits else []):
            integrand = self.scalar(body)
        ends = [self.scalar(limit) for limit in limits]
        integral = _unleaked(sympy.Integral(integrand, (x, *ends)), [integrand, x, *ends], node)
        if not limits:
            self.opaque.append(integral)  # It is fixed only up to a constant.
        return integral

    def order(self, node: Node) -> Expr:
        count = self.scalar(node)
        if count.is_number and not (count.is_Integer and 0 <= count <= _HIGHEST_ORDER):
            raise Unreadable("the order of a derivative is not understood", node.first)
        return count

    def _derivative(self, node: Node) -> Value:
        body, *orders = node.children
        variables = [(self.scalar(order.children[0]), self.order(order.children[1])) for order in orders]
        value = self.value(body)

        def differentiate(entry: Expr) -> Expr:
            self.note_dependence(entry, [variable for variable, _ in variables])
            return Derivative(entry, *variables, evaluate=False)

        return _entrywise(value, differentiate)

    def note_dependence(self, body: Expr, variables: Sequence[Expr]) -> None:
        """Nobody differentiates a constant on purpose, so what shows no variable depends on it unseen."""
        quantities = sorted(body.atoms(AppliedUndef) or body.free_symbols, key=sympy.default_sort_key)
        self.dependent += [(y, x) for x in variables if not body.has(x) for y in quantities]

    def _derived(self, node: Node) -> Expr:
        call, *orders = node.children
        value = self.scalar(call)
        if len(value.args) != len(call.children):
            raise Unreadable("a derivative at a tuple is not read", node.first)
        arguments, names = list(value.args), node.text.split(";")
        places: dict[Expr, Expr] = {}
        for position in dict.fromkeys(int(order.text) for order in orders):
            argument = arguments[position]
            others = [*arguments[:position], *arguments[position + 1 :]]
            if not argument.is_Symbol or any(other.has(argument) for other in others):
                arguments[position] = self.unused(
                    names[position] if node.text else "x", [*value.args, *places]
                )
                places[arguments[position]] = argument
        variables = [(arguments[int(order.text)], self.order(order.children[0])) for order in orders]
        derivative = Derivative(value.func(*arguments), *variables, evaluate=False)
        return Subs(derivative, tuple(places), tuple(places.values())) if places else derivative

    def unused(self, name: str, beside: Sequence[Expr]) -> Expr:
        taken = {symbol.name for expr in beside for symbol in expr.free_symbols}
        spare = (name, r"\xi", *(rf"\xi_{{{number}}}" for number in range(1, len(taken) + 2)))
        return terms.real(next(candidate for candidate in spare if candidate not in taken))

    def _at(self, node: Node) -> Expr:
        body, *equations = node.children
        variables, places = zip(*(map(self.scalar, equation.children) for equation in equations), strict=True)
        if len(set(variables)) < len(variables):
            raise Unreadable("a variable is given two values", node.first)
        with self.under(variables):
            value = self.scalar(body)
        self.note_dependence(value, variables)
        if any(place.is_infinite for place in places):
            return terms.Lim(variables, value, places)
        return Subs(value, variables, places)

    def _limit(self, node: Node) -> Value:
        body, bound, target, condition = node.children
        variables, point = ([self.scalar(part) for part in listed.children] for listed in (bound, target))
        with self.under(variables):
            value, within = self.value(body), self.truth(condition) if condition else S.true

        def limit(entry: Expr) -> Expr:
            if not entry.has(*variables):
                self.note_dependence(entry, variables)
            return terms.Lim(variables, entry, point, within)

        return _entrywise(value, limit)

    def _extremum(self, node: Node) -> Value:
        body, bound, condition = node.children
        variables = [self.scalar(part) for part in bound.children]
        with self.under(variables):
            value, within = self.value(body), self.truth(condition) if condition else S.true
        return _entrywise(value, lambda entry: _EXTREMA[node.text](variables, entry, within))
