"""Settle derivatives, and the bar that evaluates an expression at a point."""

from symrec.tex.grammar import shapes
from symrec.tex.grammar.shapes import Atoms, atoms_of, base_of, command_of, name_of, scripts_of, text_of
from symrec.tex.grammar.spelling import spell
from symrec.tex.meaning import judgement
from symrec.tex.meaning.atoms import Taken, atom_at
from symrec.tex.meaning.calculus import CalculusResolver
from symrec.tex.meaning.sums import end_of_term
from symrec.tex.syntax import ABSENT, Node, Unreadable, spanning


class DerivativeResolver(CalculusResolver):
    integrated: set[str]
    """The names that follow a ``d`` in the formula at hand."""

    def derivative(self, atoms: Atoms, at: int) -> Taken | None:
        r"""``\frac{dy}{dx}`` or ``dy/dx`` at ``at``. Children: the body, and each variable with its order."""
        atom = atoms[at]
        if base_of(atom).kind == "frac":
            (above, below), end = map(atoms_of, base_of(atom).children), at + 1
        else:
            cut = next((n for n in range(at + 1, min(at + 5, len(atoms))) if atoms[n].kind == "sign"), at)
            end = cut + 1
            while (
                shapes.is_sign(atoms[cut], "/")
                and shapes.differentials(atoms[cut + 1 : end + 2])
                and end < len(atoms)
            ):
                end += 2
            above, below = atoms[at:cut], atoms[cut + 1 : end]
        if any(shapes.is_sign(part, "/") for part in below):
            return None  # A ratio of two derivatives.
        if not (above and shapes.differential(above[0]) and below and shapes.differential(below[0])):
            return None
        variables = shapes.differentials(below)
        if not variables:
            is_elasticity = len(below) > 1 and (command_of(below[1]) or below[0].kind == "sign")
            return (self.opaque(*atoms[at:end]), end) if is_elasticity else None
        orders = [
            _order(variable, bool(scripts_of(above[0])[1]) and len(variables) < 3) for variable in variables
        ]
        place, following = spanning("", "", *atoms[at:end]), atom_at(atoms, end)
        if atom.kind == "scripts" and base_of(atom).kind == "frac":
            raise Unreadable("a script on a derivative needs parentheses", atom.first)
        if len(above) == 2 and (name := name_of(above[1])):
            called = self.function_derivative(name, above[1], orders, following, place)
            if called is not None:
                return called[0], end + called[1]
        body = above[1:]
        if not body:
            start, bracketed = end, shapes.is_bracket(following, "()", "[]", r"\{\}")
            end = self.reach(atoms, start - 1, [variable for variable, _ in orders], far_first=False)
            if bracketed and end > start + 1 and end == end_of_term(atoms, start):
                options = ["of the bracket", "of the whole term"]
                end = start + 1 if self.choose(spell(place.items), options) == options[0] else end
            end = next((n for n in range(start + 1, end) if is_evaluation_bar(atoms[n])), end)
            body, place = atoms[start:end], spanning("", "", *atoms[at:end])
        if any(base_of(x).kind == "bracket" and not name_of(base_of(x).children[0]) for x in variables):
            return self.opaque(*atoms[at:end]), end
        settled = [self.variable(variable, order) for variable, order in orders]
        outer = self.bound
        self.bound = outer | {
            x.text: x.kind for order in settled for x in order.children[:1] if x.kind == "symbol"
        }
        try:
            return place.becomes("derivative", shapes.differential(above[0]), self.sum(body), *settled), end
        finally:
            self.bound = outer

    def subscripted_derivative(self, term: Atoms) -> Node:
        r"""``\partial_x (x y)``, if the subscript is a variable of the one operand and not an index."""
        head, *operand = term
        variable, order = scripts_of(head)
        single = len(operand) == 1 or (len(operand) == 2 and shapes.is_bracket(operand[1], "()"))
        place = spanning("run", "", *term)
        shown = text_of(variable) in shapes.free_names(place._replace(children=tuple(operand)))
        if not (single and shown and base_of(head).text == r"\partial") or self.is_running(variable.text):
            return ABSENT
        if order and order.kind != "number":
            return ABSENT
        return place.becomes("derivative", r"\partial", self.sum(operand), self.variable(variable, order))

    def variable(self, variable: Node, order: Node) -> Node:
        name = name_of(variable)
        settled = self.member(name, False, variable) if name else self.expression(variable)
        if settled.kind not in ("symbol", "integer", "apply"):
            raise Unreadable("a derivative with respect to an expression is not understood", variable.first)
        return variable.becomes(
            "order", "", settled, self.expression(order) if order else variable.becomes("number", "1")
        )

    def function_derivative(
        self, name: shapes.Name, head: Node, orders: list[tuple[Node, Node]], following: Node, place: Node
    ) -> tuple[Node, int] | None:
        """The derivative of a bare function: at the arguments after it, or else at its own parameters."""
        parameters = self.notation.parameters.get(name.text, ())
        wanted = [text_of(variable) for variable, _ in orders]
        bracket = base_of(following)
        has_arguments = shapes.is_bracket(following, "()") and bool(bracket.children)
        if has_arguments and len(bracket.children) == 1:
            options = judgement.application(name, following, self.notation, self.nearby)
            simple = shapes.is_simple(bracket.children[0])
            options = [judgement.CALL] if simple else options if len(parameters) == 1 else [judgement.PRODUCT]
            has_arguments = self.choose(spell([*place.items, *bracket.items]), options) == judgement.CALL
        if has_arguments:
            typed = tuple(map(text_of, bracket.children))
            known_here = len(parameters) == len(typed) and set(wanted) <= set(parameters)
            parameters = parameters if known_here else tuple(wanted[:1]) if len(typed) == 1 else typed
            if not set(wanted) <= set(parameters):
                raise Unreadable(f"it is not known which argument of {name.text} is {wanted[0]}", place.first)
            call, place = self.call(name, head, bracket), spanning("", "", place, following)
        elif parameters and set(wanted) <= set(parameters) and not self.is_plain_variable(name):
            call = self.at_parameters(name, head)
        else:
            return None
        counts = [self.expression(order) if order else place.becomes("number", "1") for _, order in orders]
        node = self.derived(call, list(zip(map(parameters.index, wanted), counts, strict=True)), place)
        node = node._replace(text=";".join(parameters)) if len(parameters) == len(call.children) else node
        return self.raised(node, scripts_of(following)[1] if has_arguments else ABSENT, place), has_arguments

    def is_plain_variable(self, name: shapes.Name) -> bool:
        usage = self.usage
        calls = usage.calls[name.lower] + usage.wide_calls[name.lower]
        return name.text not in self.notation.functions and usage.operands[name.text] > calls

    def at_parameters(self, name: shapes.Name, place: Node) -> Node:
        arguments = [self.symbol(text, place) for text in self.notation.parameters[name.text]]
        return place.becomes("apply", self.notation.aliases.get(name.text, name.text), *arguments)

    def evaluated(self, body: Node, bar: Node, place: Node) -> Node:
        """``body |_{x = a}``, or the difference ``[body]_a^b``. Children: the body, then equations."""
        sub, sup = scripts_of(bar)
        conditions = shapes.conditions_of(sub)
        if sub.kind == "and" and sub.text == "chain":
            return self.opaque(place)
        if conditions and all(part.kind == "relation" and part.text == "=" for part in conditions):
            pairs = [(self.expression(part.children[0]), part.children[1]) for part in conditions]
        else:
            free = {node.text: node for node in body.walk() if node.kind in ("symbol", "integer")}
            likely = [node for text, node in free.items() if len(free) == 1 or text in self.integrated]
            if len(likely) != 1 or not sup:
                return self.opaque(place)
            pairs = [(likely[0], sub)]
        if not all(variable.kind in ("symbol", "integer") for variable, _ in pairs) or (
            sup and len(pairs) > 1
        ):
            return self.opaque(place)

        def at(*values: tuple[Node, Node]) -> Node:
            equations = (place.becomes("relation", "=", x, self.expression(value)) for x, value in values)
            return place.becomes("at", "", body, *equations)

        if any(len(shapes.members_of(value)) > 1 for _, value in pairs):
            return self.opaque(place)
        if not sup:
            return at(*pairs)
        upper = at((pairs[0][0], sup.children[1] if sup.kind == "relation" else sup))
        return place.becomes(
            "paren", "", place.becomes("add", "", upper, place.becomes("neg", "", at(*pairs)))
        )


def is_evaluation_bar(atom: Node) -> bool:
    return atom.kind == "scripts" and shapes.is_sign(atom.children[0], "|") and bool(atom.children[1])


def is_variation(fraction: Node) -> bool:
    r"""Whether it is ``\frac{\delta F}{\delta x}`` or ``\frac{Dv}{Dt}``, in which nothing cancels."""
    halves = [atoms_of(half) for half in fraction.children]
    paired = all(len(half) == 2 and half[0].kind == "letter" and name_of(half[1]) for half in halves)
    return paired and {half[0].text for half in halves} in ({r"\delta"}, {"D"})


def _order(variable: Node, higher: bool) -> tuple[Node, Node]:
    """The variable of ``dx^2`` and its order. In a first derivative a superscript is part of the name."""
    base, (sub, sup) = base_of(variable), scripts_of(variable)
    if not (higher and sup and (sup.kind == "number" or sup.text in ("n", "k", "m"))):
        return variable, ABSENT
    if base.kind in ("bracket", "group"):
        return base.children[0], sup
    return variable._replace(children=(base, sub, ABSENT), items=variable.items[:-1]), sup
