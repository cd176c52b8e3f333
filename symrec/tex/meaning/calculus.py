"""Settle the operators that bind a variable: sums, integrals, derivatives, limits and extrema."""

from collections.abc import Collection

from symrec.tex import vocabulary as known
from symrec.tex.grammar import shapes
from symrec.tex.grammar.shapes import Atoms, atoms_of, base_of, command_of, name_of, scripts_of, text_of
from symrec.tex.grammar.spelling import letters, spell, spell_command
from symrec.tex.meaning import judgement
from symrec.tex.meaning.atoms import AtomResolver, Taken, atom_at
from symrec.tex.syntax import ABSENT, Node, Unreadable, spanning

_FAR, _NEAR = "over the later terms that have its variable", "over one term"


def end_of_term(atoms: Atoms, start: int) -> int:
    """The position of the next ``+`` or ``-`` that has an operand before it."""
    for at in range(start + 1, len(atoms)):
        before = atoms[at - 1]
        awaits = command_of(before) or shapes.is_sign(before, *known.OPERATORS)
        if shapes.is_sign(atoms[at], *known.SIGNS) and not awaits:
            return at
    return len(atoms)


def _mentions(atoms: Atoms, variables: Collection[str]) -> bool:
    return not shapes.free_names(Node("run", "", tuple(atoms))).isdisjoint(variables)


def _all(conditions: list[Node]) -> Node:
    return spanning("and", ",", *conditions) if len(conditions) > 1 else next(iter(conditions), ABSENT)


class CalculusResolver(AtomResolver):
    integrated: set[str]
    """The names that follow a ``d`` in the formula at hand."""
    outside_sums: set[str]
    """The names that it uses before any big operator of either side."""

    def reach(self, atoms: Atoms, at: int, variables: Atoms, far_first: bool = True) -> int:
        """Where the body of the operator at ``at`` ends."""
        if at + 1 >= len(atoms):
            raise Unreadable(f"{spell(atoms[at].items)} has nothing to act on", atoms[at].first)
        names = {text_of(variable) for variable in variables}
        near = far = end = end_of_term(atoms, at + 1)
        while end < len(atoms):
            start, end = end, end_of_term(atoms, end)
            if (
                any(command_of(atom) == command_of(atoms[at]) != "" for atom in atoms[start:end])
                and far == near
            ):
                break
            far = end if _mentions(atoms[start:end], names) else far
        if far == near or (
            shapes.is_bracket(atoms[at + 1], "()", "[]", r"\{\}") and near == at + 2 and not far_first
        ):
            return near
        options = [_FAR, _NEAR] if far_first else [_NEAR, _FAR]
        if command_of(atoms[at]) not in ("", r"\sum", r"\prod") and self.notation.strict:
            options = options[:1]
        return far if self.choose(spell(atoms[at].items), options) == _FAR else near

    def big_operator(self, atoms: Atoms, at: int) -> Taken:
        command = command_of(atoms[at])
        if command in (r"\sum", r"\prod"):
            return self.summation(atoms, at)
        if command in (r"\int", r"\iint", r"\iiint"):
            return self.integral(atoms, at)
        if command == r"\lim":
            return self.limit(atoms, at)
        if command in known.EXTREMA and shapes.bound_by(scripts_of(atoms[at])[0]):
            return self.extremum(atoms, at)
        end = len(atoms) if command in known.EXTREMA else self.reach(atoms, at, ())
        return self.opaque(*atoms[at:end]), end

    def summation(self, atoms: Atoms, at: int) -> Taken:
        """Children: the body, the index, both limits, and a condition on the index."""
        head = atoms[at]
        sub, sup = scripts_of(head)
        kind = "sum" if command_of(head) == r"\sum" else "product"
        variables = shapes.bound_by(sub) or ([] if sub else self.implied_index(atoms, at))
        if not variables:
            end = self.reach(atoms, at, ())
            return self.opaque(*atoms[at:end]), end
        end = self.reach(atoms, at, variables)
        if kind == "product":
            end = self.last_factor(atoms, at, end, variables)
        conditions = [part for part in shapes.conditions_of(sub) if part.kind == "relation"]
        if sub.text in ("<", r"\leq", r"\neq") and self.may_run_too(
            sub.children[1], atoms[at + 1 : end], sub.text
        ):
            return self.opaque(*atoms[at:end]), end
        inherited = ABSENT
        with self.binding(variables, "integer") as indices:
            node = self.sum(atoms[at + 1 : end])
            for position in reversed(range(len(indices))):
                text, outer = text_of(variables[position]), {text_of(x) for x in variables[:position]}
                mine = [part for part in conditions if text in shapes.free_names(part)]
                conditions = [part for part in conditions if part not in mine]
                low, high, rest = self.limits(text, mine, outer)
                conditions += [part for part in rest if part.text == "=" and part.children[0].kind == "list"]
                high = inherited = high or (
                    self.expression(sup) if sup else inherited if sub.text == "chain" else ABSENT
                )
                low = low or self.usual_start(text, head, bool(high))
                rest = [self.statement(part) for part in rest if part not in conditions]
                place = spanning(kind, "", *atoms[at:end])
                node = place.becomes(kind, "", node, indices[position], low, high, _all(rest))
        return node, end

    def may_run_too(self, other: Node, body: Atoms, sign: str) -> bool:
        r"""Whether ``\sum_{i < j}`` could be over all pairs."""
        text = text_of(other)
        shown = text in self.usage.running and text not in self.bound and _mentions(body, {text})
        return shown and (sign != r"\neq" or text not in self.outside_sums)

    def implied_index(self, atoms: Atoms, at: int) -> list[Node]:
        term = atoms[at + 1 : end_of_term(atoms, at + 1)]
        subscripts = [
            name.sub for atom in term for node in atom.walk() if (name := name_of(node)) and name.sub
        ]
        found = {node.text: node for sub in subscripts for node in sub.walk() if node.kind == "letter"}
        free = [node for text, node in found.items() if text not in self.bound and text.islower()]
        likely = [node for node in free if node.text in self.usage.running or node.text in "ijk"]
        if not subscripts:
            names = shapes.free_names(Node("run", "", tuple(term))) & self.usage.summed - set(self.bound)
            usual = names - self.usage.counting or names
            likely = [
                node
                for atom in term
                for node in atom.walk()
                if node.kind == "letter" and {node.text} == usual
            ][:1]
        return likely if len(likely) == 1 else []

    def last_factor(self, atoms: Atoms, at: int, end: int, variables: Atoms) -> int:
        """A factor without the index counts once after a product, and many times in it."""
        names = {text_of(variable) for variable in variables}
        last = end
        while last > at + 2 and not (
            _mentions(atoms[last - 1 : end], names)
            and _mentions(self.from_operator(atoms, at, last, end), names)
        ):
            last -= 1
        last = next((n for n in range(last, end) if not shapes.is_sign(atoms[n], "!")), end)
        if last == end or not _mentions(atoms[at + 1 : last], names):
            return end
        if any(command_of(atom) == r"\prod" for atom in atoms[last : last + 2]):
            return last
        options = ["over the whole term", "over the factors that have its index"]
        return end if self.choose(spell(atoms[at].items), options) == options[0] else last

    def from_operator(self, atoms: Atoms, at: int, last: int, end: int) -> Atoms:
        """The atoms from ``last - 1`` on, with any later operator that they stand under."""
        start = next((n for n in range(at + 1, last) if command_of(atoms[n]) in shapes.BINDING), last - 1)
        return atoms[start:end]

    def limits(self, index: str, conditions: list[Node], outer: set[str]) -> tuple[Node, Node, list[Node]]:
        """The first and last value of an index, and the conditions that they do not cover."""
        low = high = ABSENT
        rest = []
        for condition in conditions:
            left, right = condition.children
            sign = condition.text
            if index not in map(text_of, shapes.parts_of(left)):
                left, right, sign = (
                    right,
                    left,
                    {"<": ">", ">": "<", r"\leq": r"\geq", r"\geq": r"\leq"}.get(sign, ""),
                )
            listed = shapes.members_of(right)
            if index not in map(text_of, shapes.parts_of(left)):
                rest.append(condition)
            elif sign in ("=", r"\in") and any(shapes.is_sign(part, r"\dots") for part in listed[1:]):
                low, high = self.ends(right)
            elif sign in ("=", r"\geq", ">") and not low and right.kind != "list":
                low = self.shifted(self.expression(right), int(sign == ">"))
                rest += [condition] * (left.kind == "list" and sign == "=" and bool(outer))
            elif sign in (r"\leq", "<") and not high:
                high = self.shifted(self.expression(right), -int(sign == "<"))
            else:
                rest.append(condition)
        return low, high, rest

    def ends(self, listed: Node) -> tuple[Node, Node]:
        """The first and last of ``1, 2, ..., n``."""
        parts = shapes.members_of(listed)
        leading = [part.text for part in parts[:2]]
        if all(text.isdigit() for text in leading) and int(leading[1]) - int(leading[0]) != 1:
            raise Unreadable("a range that does not go in steps of one is not understood", listed.first)
        endless = shapes.is_sign(parts[-1], r"\dots")
        last = parts[-1].becomes("constant", r"\infty") if endless else self.expression(parts[-1])
        return self.expression(parts[0]), last

    def shifted(self, limit: Node, by: int) -> Node:
        one = limit.becomes("number", "1")
        return (
            limit.becomes("add", "", limit, one if by > 0 else one.becomes("neg", "", one)) if by else limit
        )

    def usual_start(self, index: str, head: Node, has_end: bool) -> Node:
        r"""``\sum_{k \leq K}`` starts where the manuscript's other sums over ``k`` do."""
        starts = self.usage.starts.get(index)
        if not (has_end and starts):
            return ABSENT
        start, count = starts.most_common(1)[0]
        return head.becomes("number", start) if start.isdigit() and 3 * count > 2 * starts.total() else ABSENT

    def integral(self, atoms: Atoms, at: int) -> Taken:
        """Children: the integrand, the variable and both limits."""
        head, depth = atoms[at], 0
        if command_of(head) != r"\int":
            return self.opaque(*atoms[at:]), len(atoms)
        for cut in range(at + 1, len(atoms)):
            depth += command_of(atoms[cut]) == r"\int"
            variable, end, inside = self.measure(atoms, cut)
            depth -= bool(variable)
            if variable and depth < 0:
                break
        else:
            end = self.reach(atoms, at, ())
            return self.opaque(*atoms[at:end]), end
        sub, sup = scripts_of(head)
        if not text_of(variable) or (
            shapes.is_bracket(atom_at(atoms, end), "()") and self.is_function(name_of(variable))
        ):  # type: ignore[arg-type]
            end += shapes.is_bracket(atom_at(atoms, end), "()")
            return self.opaque(*atoms[at:end]), end  # Against a distribution, as in dF(x).
        body = [*atoms[at + 1 : cut], *inside]
        if not body and end < end_of_term(atoms, at):  # The differential comes first.
            body, end = list(atoms[end : end_of_term(atoms, end)]), end_of_term(atoms, end)
        if bool(sub) != bool(sup):
            return self.opaque(*atoms[at:end]), end
        limits = [
            self.expression(part.children[1] if part.kind == "relation" else part)
            for part in (sub, sup)
            if part
        ]
        with self.binding([variable], "symbol") as (bound,):
            integrand = self.sum(body) if body else head.becomes("number", "1")
        return spanning("", "", *atoms[at:end]).becomes("integral", "", integrand, bound, *limits), end

    def measure(self, atoms: Atoms, at: int) -> tuple[Node, int, list[Node]]:
        r"""The variable of a differential at ``at``, its end, and what is left of ``\frac{dx}{x}``."""
        atom, following = atoms[at], atom_at(atoms, at + 1)
        if atom.kind == "letter" and atom.text == "d" and name_of(following) and following.text != "d":
            return following, at + 2, []
        word = base_of(atom)
        if word.kind == "word" and len(word.text) == 2 and word.text[0] == "d":
            called = shapes.is_bracket(following, "()") or atom is not word
            return word.becomes("run" if called else "letter", word.text[1]), at + 1, []
        above = atoms_of(atom.children[0]) if atom.kind == "frac" else ()
        is_derivative = above and shapes.differentials(atoms_of(atom.children[1]))
        if len(above) > 1 and above[-2].text == "d" and name_of(above[-1]) and not is_derivative:
            rest = spanning("run", "", *above[:-2]) if above[:-2] else above[-1].becomes("number", "1")
            return above[-1], at + 1, [atom._replace(children=(rest, atom.children[1]))]
        return ABSENT, at, []

    def limit(self, atoms: Atoms, at: int) -> Taken:
        """Children: the body, a tuple of variables, their limit point, and a condition on the way there."""
        head = atoms[at]
        parts = shapes.conditions_of(scripts_of(head)[0])
        arrows = [part for part in parts if part.kind == "relation" and part.text in known.ARROWS]
        variables = [x for arrow in arrows for x in shapes.members_of(arrow.children[0])]
        if not arrows or not all(map(name_of, variables)):
            end = self.reach(atoms, at, ())
            return self.opaque(*atoms[at:end]), end
        end = self.reach(atoms, at, variables)
        place = spanning("", "", *atoms[at:end])
        return self.approach(
            atoms[at + 1 : end], arrows, [part for part in parts if part not in arrows], place
        ), end

    def approach(self, body: Atoms, arrows: list[Node], conditions: list[Node], place: Node) -> Node:
        variables, points, sides = list[Node](), list[Node](), list[str]()
        for arrow in arrows:
            sources, targets = (shapes.members_of(side) for side in arrow.children)
            if len(targets) not in (1, len(sources)):
                raise Unreadable("the two sides of a limit's arrow differ in length", arrow.first)
            for variable, target in zip(sources, [*targets] * (len(sources) // len(targets)), strict=True):
                target, side = _one_sided(target)
                variables.append(variable)
                points.append(self.expression(target))
                sides.append(side or {r"\uparrow": "<", r"\downarrow": ">"}.get(arrow.text, ""))
        variables = [self.as_in_body(variable, body) for variable in variables]
        endless = all(point.text == r"\infty" for point in points)
        sort = "" if endless else "symbol"
        if endless and self.notation.strict and len(variables) == 1 and variables[0].text == "n":
            sort = (
                "integer"
                if any(node.text == "!" or node.text == "-" for a in body for node in a.walk())
                else ""
            )
        with self.binding(variables, sort) as bound:
            within = [self.statement(condition) for condition in conditions] + [
                place.becomes("relation", side, variable, point)
                for variable, point, side in zip(bound, points, sides, strict=True)
                if (side and point.kind != "constant") or (side and point.text != r"\infty")
            ]
            ends = place.becomes("tuple", "", *bound), place.becomes("tuple", "", *points)
            return place.becomes("limit", "", self.sum(body), *ends, _all(within))

    def as_in_body(self, variable: Node, body: Atoms) -> Node:
        """The variable of a limit may be printed without a label that it has throughout the body."""
        text = text_of(variable)
        uses = [
            (name, node)
            for atom in body
            for node in _outermost_names(atom)
            if (name := name_of(node)) and name.lower == text
        ]
        labelled = all(name.sup and not self.split_power(name)[1] for name, _ in uses)
        return uses[0][1] if labelled and len({name.text for name, _ in uses}) == 1 else variable

    def extremum(self, atoms: Atoms, at: int) -> Taken:
        """Children: the body, a tuple of variables, and a condition on them."""
        command, sub = command_of(atoms[at]), scripts_of(atoms[at])[0]
        variables = shapes.bound_by(sub)
        end = len(atoms) if "arg" in command else self.reach(atoms, at, variables)
        if any(
            name.sub and letters(name.sub.items) & self.usage.running
            for name in map(name_of, variables)
            if name
        ):
            return self.opaque(*atoms[at:end]), end  # Over a whole sequence, such as c_t.
        with self.binding(variables) as bound:
            within = [self.statement(part) for part in shapes.conditions_of(sub) if part.kind == "relation"]
            body = self.sum(atoms[at + 1 : end])
        place = spanning("", "", *atoms[at:end])
        listed = place.becomes("tuple", "", *bound)
        return place.becomes("extremum", spell_command(command), body, listed, _all(within)), end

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
            body, place = atoms[start:end], spanning("", "", *atoms[at:end])
        settled = [self.variable(variable, order) for variable, order in orders]
        outer = self.bound
        self.bound = outer | {
            x.text: x.kind for order in settled for x in order.children[:1] if x.kind == "symbol"
        }
        try:
            return place.becomes("derivative", shapes.differential(above[0]), self.sum(body), *settled), end
        finally:
            self.bound = outer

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
        r"""``body |_{x = a}``, or the difference that ``[body]_a^b`` means. Children: the body, then equations."""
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


def _outermost_names(node: Node) -> list[Node]:
    return (
        [node] if name_of(node) else [found for child in node.children for found in _outermost_names(child)]
    )


def _order(variable: Node, higher: bool) -> tuple[Node, Node]:
    """The variable of ``dx^2`` and its order. In a first derivative a superscript is part of the name."""
    base, (sub, sup) = base_of(variable), scripts_of(variable)
    if not (higher and sup and (sup.kind == "number" or sup.text in ("n", "k", "m"))):
        return variable, ABSENT
    if base.kind in ("bracket", "group"):
        return base.children[0], sup
    return variable._replace(children=(base, sub, ABSENT), items=variable.items[:-1]), sup


def _one_sided(target: Node) -> tuple[Node, str]:
    """The point of ``1^-`` or ``0+``, and the side of it on which the variable lies."""
    *before, last = atoms_of(target)
    marks = [script for script in scripts_of(last) if shapes.is_sign(script, "+", "-")]
    if marks:
        children = tuple(ABSENT if child is marks[0] else child for child in last.children)
        bare = last._replace(children=children, items=last.items[:-1]) if any(children[1:]) else children[0]
        return spanning("run", "", *before, bare), ">" if marks[0].text == "+" else "<"
    if before and shapes.is_sign(last, "+", "-"):
        return spanning("run", "", *before), ">" if last.text == "+" else "<"
    return target, ""
