"""Settle the meaning of one atom, and of a name with the brackets that follow it."""

import re

from symrec.tex import vocabulary as known
from symrec.tex.grammar import shapes
from symrec.tex.grammar.shapes import Atoms, Name, atoms_of, base_of, is_bracket, name_of, scripts_of
from symrec.tex.grammar.spelling import letters, spell
from symrec.tex.meaning import judgement
from symrec.tex.meaning.judgement import CALL
from symrec.tex.meaning.names import NameResolver
from symrec.tex.syntax import ABSENT, Item, Node, Unreadable, spanning

Taken = tuple[Node, int]
"""A settled node, and the position of the first atom after it."""

_BRACKET_FUNCTIONS = {"||": "abs", r"\lfloor\rfloor": "floor", r"\lceil\rceil": "ceiling"}
_NOT_ARITHMETIC = ("unparsed", "relation", "and", "or", "not", "qualified")
_DOTS = (r"\dots", r"\vdots", r"\ddots")
_DOTTED = re.compile(r"\\(d?dot)\{(.+)\}")
_SPECIAL = {r"\Gamma": "the gamma function", r"\zeta": "the zeta function"}


def atom_at(atoms: Atoms, at: int) -> Node:
    return atoms[at] if 0 <= at < len(atoms) else ABSENT


class AtomResolver(NameResolver):
    def expression(self, node: Node) -> Node:
        if node.kind == "list":
            return node.becomes("list", "", *map(self.expression, node.children))
        if node.kind == "unparsed":
            raise Unreadable(node.text, node.first)
        if node.kind in (*_NOT_ARITHMETIC, "implies", "implied", "iff", "forall", "exists"):
            raise Unreadable("a statement stands where a number is expected", node.first)
        return self.sum(atoms_of(node))

    def atom(self, node: Node) -> Node:
        if name := name_of(node):
            return self.name(name, node)
        match node.kind:
            case "number":
                return node
            case "sign" if node.text == r"\infty":
                return node.becomes("constant", node.text)
            case "sign" if node.text == r"\dots":
                return node.becomes("dots")
            case "sign" if node.text == r"\emptyset":
                return self.opaque(node)
            case "accent" | "lottery":
                return self.opaque(node)
            case "frac":
                return node.becomes("div", "", *map(self.expression, node.children))
            case "binom":
                return node.becomes("function", "binom", *map(self.expression, node.children))
            case "root":
                return node.becomes("root", "", *map(self.expression, node.children))
            case "group":
                return self.expression(node.children[0])._replace(first=node.first, last=node.last)
            case "bracket":
                return self.bracket(node)
            case "scripts":
                return self.scripted(node)
            case "matrix" if any(shapes.is_sign(x, *_DOTS) for row in node.children for x in row.children):
                return self.opaque(node)
            case "matrix":
                rows = (row.becomes("row", "", *map(self.expression, row.children)) for row in node.children)
                matrix = node.becomes("matrix", "", *rows)
                return node.becomes("function", r"\det", matrix) if node.text else matrix
            case "cases":
                return node.becomes("cases", "", *map(self.case, node.children))
        raise Unreadable(f"{spell(node.items)} is not understood here", node.first)

    def case(self, case: Node) -> Node:
        value, condition = case.children
        is_set = value.kind == "bracket" and len(value.children) > 1
        settled = self.opaque(value) if is_set else self.expression(value)
        return case.becomes("case", "", settled, self.statement(condition) if condition else ABSENT)

    def bracket(self, node: Node) -> Node:
        shape, parts = node.text, node.children
        if not parts and shape != r"\{\}":
            raise Unreadable("a bracket is empty", node.first)
        if shape == r"\{\}" and (len(parts) != 1 or shapes.is_simple(parts[0]) or self.is_unmodelled(node)):
            return self.opaque(node)
        if shape in (r"\|\|", r"\langle\rangle", "(]", "[)") or (shape == "||" and self.is_unmodelled(node)):
            return self.opaque(node)
        if len(parts) == 1 and shape in _BRACKET_FUNCTIONS:
            return node.becomes("function", _BRACKET_FUNCTIONS[shape], self.expression(parts[0]))
        if shape not in ("()", "[]", r"\{\}"):
            raise Unreadable(f"the brackets {shape} are not understood here", node.first)
        return node.becomes("paren" if len(parts) == 1 else "tuple", "", *map(self.expression, parts))

    def is_unmodelled(self, bracket: Node) -> bool:
        """Whether a bracket holds an event, a condition or anything else that is not a list of numbers."""
        return any(
            part.kind in _NOT_ARITHMETIC
            or any(shapes.is_sign(atom, "|", ":", r"\&", r"\dots") for atom in atoms_of(part)[-1:])
            or any(shapes.is_sign(atom, "|", ":", r"\&") for atom in atoms_of(part))
            or (len(atoms_of(part)) == 1 and shapes.is_sign(part, r"\cdot"))
            for part in bracket.children
        )

    def scripted(self, node: Node) -> Node:
        base, sub, sup = node.children
        marks = node.text + "".join(spell(script.items) for script in (sub, sup))
        if (
            marks == "+"
            and is_bracket(base, "()", "[]")
            and len(base.children) == 1
            and not self.is_array(base)
        ):
            return node.becomes(
                "function", r"\max", self.expression(base.children[0]), node.becomes("number", "0")
            )
        if base.kind == "matrix" and not sub and marks in ("T", r"\top", "'", r"\mathsf{T}"):
            matrix = self.atom(base)
            return node.becomes("transpose", "", matrix) if matrix.kind == "matrix" else self.opaque(node)
        if sub or node.text or self.is_label(sup) or (sup.text == "T" and self.is_array(base)):
            if base.kind in ("number", "sign") or shapes.command_of(node):
                raise Unreadable(f"the scripts of {spell(node.items)} are not understood", node.first)
            return self.opaque(node)
        if base.kind == "group" and not base.text and len(atoms := atoms_of(base.children[0])) > 1:
            options = ["a power of the whole", "a power of its last part"]
            if self.choose(spell(node.items), options) == options[1]:
                if any(atom.kind == "sign" for atom in atoms):
                    raise Unreadable("braces print nothing, so the exponent needs parentheses", base.first)
                last = spanning("scripts", "", atoms[-1], ABSENT, sup)
                return self.sum([*atoms[:-1], last])
        return self.raised(self.atom(base), sup, node)

    def is_array(self, node: Node) -> bool:
        """Whether a vector or a matrix that is only named has a part in this atom's value."""
        if name := name_of(node):
            return name.stem in self.usage.arrays and not name.sub and name.text not in self.bound
        return (node.kind != "matrix" and any(self.is_array(child) for child in node.children[:1] or ())) or (
            node.kind == "run" and any(map(self.is_array, node.children))
        )

    def named(self, atoms: Atoms, at: int, name: Name) -> Taken:
        """The name at ``at``, with its arguments if it is called."""
        following = atom_at(atoms, at + 1)
        bracket = base_of(following)
        if self.is_statistic(name, atoms[at], following):
            return self.statistic(atoms, at)
        if (
            name.root in (r"\mathbf{1}", "P", "I")
            and is_bracket(following, r"\{\}")
            and self.is_unmodelled(bracket)
        ):
            return self.statistic(atoms, at)
        if not is_bracket(following, "()", "[]") or not bracket.children:
            return self.name(name, atoms[at]), at + 1
        if self.is_unmodelled(bracket) or _is_one_sided(bracket):
            return self.statistic(atoms, at)
        if name.text in ("O", r"\mathcal{O}", "o") and not self.usage.operands[name.text]:
            if name.text == "o":
                return self.statistic(atoms, at)
            if len(bracket.children) == 1 and name.text not in self.notation.functions:
                call = spanning("function", "O", atoms[at], bracket)
                return self.after_call(
                    call._replace(children=(self.expression(bracket.children[0]),)), atoms, at
                )
        if self.is_call(name, atoms[at], following):
            return self.after_call(self.call(name, atoms[at], bracket), atoms, at)
        return self.name(name, atoms[at]), at + 1

    def is_statistic(self, name: Name, head: Node, following: Node) -> bool:
        """Whether it is an operator such as ``E`` or ``Var``, which acts on more than a number's value."""
        base = base_of(head)
        if not following or following.kind == "sign" or name.text in self.notation.functions:
            return False
        if name.root in (r"\mathbb{E}", r"\mathbb{P}", r"\mathbb{V}", r"\mathbb{I}", r"\mathbf{E}"):
            return name.root != r"\mathbf{E}" or is_bracket(following, "[]", "()")
        if base.text not in known.STATISTICS:
            return False
        if base.kind == "word" or base.items[0].close == "upright":
            return True
        if base.text != "E" or self.usage.operands[name.shape] or name.text in self.notation.names:
            return False
        return is_bracket(following, "()", "[]", r"\{\}") or (bool(name.sub) and not self.notation.strict)

    def statistic(self, atoms: Atoms, at: int) -> Taken:
        head, following = atoms[at], atoms[at + 1]
        bracket = base_of(following)
        if bracket.kind != "bracket" or bracket.text not in ("()", "[]", r"\{\}"):
            end = next((n for n in range(at + 1, len(atoms)) if atoms[n].kind == "sign"), len(atoms))
            operand = spanning("run", "", *atoms[at + 1 : end])
            if base_of(head).text not in ("E", r"\mathbb{E}"):
                return self.opaque(head, operand), end
            square = Item("bracket", "[", operand.first, operand.last, operand.items, "]")
            return self.opaque(head, operand._replace(items=(square,))), end
        compound = bracket.text == "()" and not all(map(shapes.is_simple, bracket.children))
        if compound and (following is not bracket or is_bracket(atom_at(atoms, at + 2), "()")):
            end = at + 2 + (following is bracket)
            return self.opaque(*atoms[at:end]), end  # E(X - m)^2 is not the square of E(X - m).
        if base_of(head).text in known.STATISTICS or _is_blackboard(head):
            shape = "[]" if base_of(head).text in ("E", r"\mathbb{E}") else "()"
            item = bracket.items[0]._replace(text=shape[0], close=shape[1])
            bracket = bracket._replace(items=(item,))
        if (
            scripts_of(following)[0]
            or following.text == "'"
            or judgement.is_mere_label(scripts_of(following)[1])
        ):
            return self.opaque(head, following), at + 2
        return self.raised(
            self.opaque(head, bracket), scripts_of(following)[1], spanning("", "", head, following)
        ), at + 2

    def is_call(self, name: Name, head: Node, following: Node) -> bool:
        bracket = base_of(following)
        if len(bracket.children) > 1:
            return True
        if name.text in self.bound:
            return False
        if not (self.usage.varied[name.text] or self.usage.calls[name.text]) and self.is_constant(name):
            return False
        bare, power, _ = self.split_power(name) if not self.is_derivative(name) else (name, ABSENT, False)
        argument = bracket.children[0]
        options = judgement.application(bare, following, self.notation, self.nearby)
        if CALL in options and (power or bracket.text == "[]") and not self.is_function(bare):
            if bracket.text == "[]" and shapes.is_simple(argument):
                return True
            options = [judgement.PRODUCT] + [CALL] * (self.notation.strict or shapes.is_simple(argument))
        elif CALL in options and bracket.text == "[]" and not shapes.is_simple(argument):
            options = (
                options if len(options) > 1 or not self.usage.operands[bare.lower] else [judgement.PRODUCT]
            )
        subject = spell([*head.items, *bracket.items])
        return self.choose(subject, options, bare.text if self.notation.strict else bare.shape) == CALL

    def is_function(self, name: Name) -> bool:
        usage = self.usage
        called = usage.calls[name.shape] > usage.operands[name.shape] + self.notation.strict
        return name.text in self.notation.functions or called

    def is_derivative(self, name: Name) -> bool:
        """Whether the primes or the ``(n)`` on a name that is called are the order of a derivative."""
        plain = name._replace(primes="", sup=ABSENT)
        if name.primes:
            return name.text not in self.notation.functions
        order = name.sup.children[0] if is_bracket(name.sup, "()") and len(name.sup.children) == 1 else ABSENT
        primed = self.usage.calls[plain.shape + "'"] or plain.text in self.notation.functions
        return bool(order) and not name.sub and (bool(primed) or name.root in ("f", "g"))

    def call(self, name: Name, head: Node, bracket: Node) -> Node:
        place = spanning("apply", "", head, bracket)
        arguments = [self.expression(argument) for argument in bracket.children]
        if len(arguments) == 1 and self.is_derivative(name):
            counted = place.becomes("number", str(len(name.primes)))
            order = counted if name.primes else self.expression(name.sup.children[0])
            plain = name._replace(primes="") if name.primes else name._replace(sup=ABSENT)
            return self.derived(self.call(plain, head, bracket), [(0, order)], place)
        dotted = _DOTTED.fullmatch(name.stem)
        if dotted and len(arguments) == 1 and name.root not in letters(bracket.items):
            order = place.becomes("number", str(len(dotted[1]) - 2))
            return self.derived(self.call(name._replace(stem=dotted[2]), head, bracket), [(0, order)], place)
        parameters = self.notation.parameters.get(name.stem, ())
        wanted = [shapes.text_of(atom) for atom in atoms_of(name.sub)] if name.sub and not name.sup else [""]
        if len(parameters) == len(arguments) > 1 and set(wanted) <= set(parameters) and not name.primes:
            options = ["a partial derivative", "a function of its own"][: 2 - self.notation.strict]
            if self.choose(name.text, options) == options[0]:
                orders = [(parameters.index(text), place.becomes("number", "1")) for text in wanted]
                return self.derived(self.call(name._replace(sub=ABSENT), head, bracket), orders, place)
        if name.text in _SPECIAL and len(arguments) == 1 and name.text not in self.notation.functions:
            options = [_SPECIAL[name.text], "an unknown function"][: 2 - self.notation.strict]
            if self.choose(name.text, options) == options[0]:
                return place.becomes("function", name.text, *arguments)
        inverse = name.upper.replace(" ", "") == "-1"
        name, power, indexed = (name, ABSENT, False) if inverse else self.split_power(name)
        if power and len(arguments) > 1 and power.kind != "number":
            name, power = name._replace(sup=power), ABSENT
        text, indices = self.template(name, indexed)
        text = self.notation.aliases.get(text, text)
        if indices:
            text += f"({', '.join(f'#{len(indices) + n}' for n in range(1, len(arguments) + 1))})"
        return self.raised(place.becomes("apply", text, *indices, *arguments), power, place)

    def derived(self, call: Node, orders: list[tuple[int, Node]], place: Node, count: int = 0) -> Node:
        """A function's derivative in some of its arguments, taken at those arguments.

        Each ``order`` child has the position of its argument as text, counted after a family's indices.
        """
        if call.kind == "pow":
            return call._replace(children=(self.derived(call.children[0], orders, place), call.children[1]))
        if call.kind != "apply":
            raise Unreadable("this derivative is not understood", place.first)
        indices = call.text.partition("(#")[0].count("#")
        wanted = [place.becomes("order", str(indices + position), order) for position, order in orders]
        names = self.notation.parameters.get(call.text, ())
        return place.becomes(
            "derived", ";".join(names) if len(names) == len(call.children) else "", call, *wanted
        )

    def after_call(self, call: Node, atoms: Atoms, at: int) -> Taken:
        """The scripts on the closing bracket, and any further arguments, as in ``f(x)[k]``."""
        end = at + 2
        while (more := atom_at(atoms, end)).kind == "bracket" and more.text in ("()", "[]"):
            if not (len(more.children) == 1 and _is_further_argument(more)):
                break
            end += 1
        closing = atoms[at + 1]
        sub, sup = scripts_of(closing)
        if end > at + 2 or sub or (closing.kind == "scripts" and closing.text) or self.is_label(sup):
            return self.opaque(*atoms[at:end]), end
        return self.raised(call, sup, spanning("", "", *atoms[at:end])), end


def _is_one_sided(bracket: Node) -> bool:
    """As in ``F(t-)``, the limit from the left."""
    first, *rest = atoms_of(bracket.children[0])
    return name_of(first) is not None and len(rest) == 1 and shapes.is_sign(rest[0], "+", "-")


def _is_further_argument(bracket: Node) -> bool:
    inner = bracket.children[0]
    return name_of(inner) is not None or (bracket.text == "[]" and inner.text.isdigit())


def _is_blackboard(node: Node) -> bool:
    return base_of(node).text.startswith(r"\mathbb")
