"""Build the SymPy statement of a settled tree, without ever deciding it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import sympy
from sympy import Basic, Expr, ImmutableMatrix, S
from sympy.logic.boolalg import Boolean

from symrec import terms
from symrec.tex.meaning.binders import BinderBuilder
from symrec.tex.meaning.echo import echo
from symrec.tex.meaning.ellipses import Progression
from symrec.tex.meaning.values import Value
from symrec.tex.syntax import Node, Unreadable
from symrec.tex.writing.names import SLOT

_RELATIONS = {
    "=": sympy.Eq,
    r"\neq": sympy.Ne,
    "<": sympy.Lt,
    ">": sympy.Gt,
    r"\leq": sympy.Le,
    r"\geq": sympy.Ge,
}
_SIGN_OF_SET = {"+": r"\geq", ">": ">", "-": r"\leq", "<": "<", "*": r"\neq"}


def related(sign: str, left: Any, right: Any) -> Boolean:
    return terms.Approx(left, right) if sign == r"\approx" else _RELATIONS[sign](left, right, evaluate=False)


def joined(connective: Any, parts: Iterable[Boolean]) -> Boolean:
    """``And`` or ``Or``, flat and in the printed order, with nothing decided."""
    flat = list(
        dict.fromkeys(x for part in parts for x in (part.args if isinstance(part, connective) else [part]))
    )
    return flat[0] if len(flat) == 1 else connective(*flat, evaluate=False)


def negated(statement: Boolean) -> Boolean:
    return statement.negated if statement.is_Relational else sympy.Not(statement, evaluate=False)


class Builder(BinderBuilder):
    sides: tuple[Basic, Basic] | None = None
    """Of the last comparison that was built."""

    def truth(self, node: Node) -> Boolean:
        if node.kind == "relation":
            start = len(self.endless)
            return self.with_cancelled(self.relation(node), start)
        if node.kind == "proposition":
            return self.proposition(node.children[0], "{}", [])
        if node.kind in ("forall", "exists"):
            return self.quantified(node)
        parts = [self.truth(child) for child in node.children]
        match node.kind:
            case "and" | "or":
                return joined(sympy.And if node.kind == "and" else sympy.Or, parts)
            case "not":
                return negated(parts[0])
            case "qualified":
                return sympy.Implies(joined(sympy.And, parts[1:]), parts[0], evaluate=False)
            case "implies":
                return joined(sympy.And, (sympy.Implies(*pair, evaluate=False) for pair in pairwise(parts)))
        if len(set(parts)) == 1:
            return sympy.Implies(parts[0], parts[0], evaluate=False)
        return joined(sympy.And, (sympy.Equivalent(*pair, evaluate=False) for pair in pairwise(parts)))

    def with_cancelled(self, relation: Boolean, start: int) -> Boolean:
        """A relation also claims that its limits and the like exist, which SymPy forgets if they cancel."""
        built, self.endless[start:] = Counter(self.endless[start:]), []
        lost = []
        for term, count in built.items():
            is_definite = not isinstance(term, sympy.Integral) or len(term.limits[-1]) == 3
            if not is_definite or (term.free_symbols and not self.alone):
                continue
            # What is hidden in a divisor would cancel later, when the step is simplified.
            is_exposed = count > 1 and not self.alone and term in self.hidden and relation.has(term)
            if is_exposed or not (term in self.named or self.revealed(relation).has(self.revealed(term))):
                lost.append(self.revealed(term))
        return (
            joined(sympy.And, [*(related("=", term, term) for term in lost), relation]) if lost else relation
        )

    def quantified(self, node: Node) -> Boolean:
        body, bound, guard = node.children
        variables = [self.scalar(variable) for variable in bound.children]
        start = len(self.defined)
        conditions, statement = [self.truth(guard)] if guard else [], self.truth(body)
        conditions += [condition for condition in self.defined[start:] if condition.has(*variables)]
        self.defined[start:] = [
            condition for condition in self.defined[start:] if not condition.has(*variables)
        ]
        if node.kind == "exists":
            return terms.Exists(variables, joined(sympy.And, [*conditions, statement]))
        if conditions:
            statement = sympy.Implies(joined(sympy.And, conditions), statement, evaluate=False)
        return terms.ForAll(variables, statement)

    def relation(self, node: Node) -> Boolean:
        sign, (left, right) = node.text, node.children
        if left.kind == "list" and right.kind == "list" and len(left.children) == len(right.children):
            pairs = zip(left.children, right.children, strict=True)
            return joined(sympy.And, (self.relation(node._replace(children=pair)) for pair in pairs))
        if left.kind == "list" or right.kind == "list":
            lefts, rights = (self.listed(side) for side in (left, right))
            return joined(sympy.And, (self.between(node, a, b) for a in lefts for b in rights))
        doubled = [any(part.kind in ("pm", "mp") for part in side.walk()) for side in node.children]
        if not any(doubled):
            return self.between(node, left, right)
        versions: list[Boolean] = []
        for self.upper_sign in (False, True):
            versions.insert(0, self.between(node, left, right))
        self.sides = None
        return joined(sympy.Or if sign in ("=", r"\approx") and not all(doubled) else sympy.And, versions)

    def listed(self, side: Node) -> Sequence[Node]:
        if side.kind != "list":
            return [side]
        return (
            [side._replace(kind="tuple", text="each")]
            if any(x.kind == "dots" for x in side.children)
            else side.children
        )

    def between(self, node: Node, left: Node, right: Node) -> Boolean:
        value = self.value(left)
        if node.text in (r"\in", r"\notin"):
            inside = self.membership(value, right)
            return inside if node.text == r"\in" else negated(inside)
        other = self.value(right)
        if "each" in (left.text, right.text):
            value, other = (v if isinstance(v, Progression) else _constant(v) for v in (value, other))
        return self.compared(node, value, other)

    def compared(self, node: Node, left: Value, right: Value) -> Boolean:
        sign = node.text
        if isinstance(left, Progression) or isinstance(right, Progression):
            return self.along(node, left, right)
        self.sides = (left, right)
        matrices = [side for side in (left, right) if isinstance(side, ImmutableMatrix)]
        if not matrices:
            return related(sign, left, right)
        if len(matrices) == 1:
            other = right if matrices[0] is left else left
            if other != 0:
                is_name = other.is_Symbol or other.is_Function or other.is_Derivative
                if sign != "=" or not (is_name or (node.kind == "relation" and other.free_symbols)):
                    raise Unreadable("a tuple or a matrix is compared with a number", node.first)
                if not is_name:
                    side = node.children[other is right]
                    named = self._opaque(side.becomes("opaque", echo(side)))
                    left, right = self.sides = (left, named) if other is right else (named, right)
                return related(sign, left, right)
            left, right = (side if side is matrices[0] else matrices[0] * 0 for side in (left, right))
        if left.shape != right.shape and not (
            len(left) == len(right) and 1 in left.shape and 1 in right.shape
        ):
            raise Unreadable("the two sides differ in shape", node.first)
        entries = (related(sign, *pair) for pair in zip(left, right, strict=True))
        return joined(sympy.Or if sign == r"\neq" else sympy.And, entries)

    def along(self, node: Node, left: Value, right: Value) -> Boolean:
        """Compare tuples with dots, entry by entry."""
        if not (isinstance(left, Progression) and isinstance(right, Progression)):
            named = [self.proposition_about(side) for side in node.children]
            return related(node.text, *named)
        lead = right if left.first is S.NaN else left
        if lead.first is S.NaN:
            return related(node.text, left.term, right.term)
        entries = []
        for side in (left, right):
            if side.first is not S.NaN and sympy.expand(
                side.last - side.first - lead.last + lead.first
            ) not in (0, S.NaN):
                raise Unreadable("the two tuples differ in length", node.first)
            shift = 0 if side.first is S.NaN else side.first - lead.first
            entries.append(side.term.subs(side.index, lead.index + shift))
        if node.text == r"\neq":
            return negated(self.throughout(lead, related("=", *entries)))
        return self.throughout(lead, related(node.text, *entries))

    def proposition_about(self, side: Node) -> Expr:
        """A side as a single quantity: a tuple with dots that is being named."""
        value = self.value(side)
        return self._opaque(side.becomes("opaque", echo(side))) if not isinstance(value, Expr) else value

    def throughout(self, run: Progression, statement: Boolean) -> Boolean:
        ends = [related(r"\geq", run.index, run.first)] + [related(r"\leq", run.index, run.last)] * (
            run.last != S.Infinity
        )
        return terms.ForAll(run.index, sympy.Implies(joined(sympy.And, ends), statement, evaluate=False))

    def proposition(self, about: Node, frame: str, extra: list[Expr]) -> Boolean:
        """A statement that is not modelled, as an indicator that is 1."""
        count = len(about.children)
        frame = SLOT.sub(lambda slot: f"#{int(slot[1]) + count}", frame)
        name = r"\mathbf{1}[" + frame.replace("{}", about.text) + "]"
        arguments = [*map(self.scalar, about.children), *extra]
        indicator = terms.function(name)(*arguments) if arguments else terms.real(name)
        self.opaque.append(indicator)
        return related("=", indicator, S.One)

    def membership(self, value: Value, domain: Node) -> Boolean:
        if isinstance(value, Progression):
            if domain.kind not in ("interval", "numbers", "set") or value.first is S.NaN:
                raise Unreadable("the membership of a tuple with dots is not read", domain.first)
            return self.throughout(value, self.membership(value.term, domain))
        entries = list(value) if isinstance(value, ImmutableMatrix) else [value]
        if domain.kind == "cross" and len(entries) == len(domain.children):
            return joined(sympy.And, map(self.membership, entries, domain.children))
        if domain.kind in ("union", "meet", "without"):
            first, *rest = (self.membership(value, part) for part in domain.children)
            if domain.kind == "without":
                return joined(sympy.And, [first, *map(negated, rest)])
            if domain.kind == "meet" and isinstance(first, sympy.Eq) and first.lhs == first.rhs:
                return joined(sympy.And, rest)
            return joined(sympy.Or if domain.kind == "union" else sympy.And, [first, *rest])
        if domain.kind == "set" and not any(part.kind == "dots" for part in domain.children):
            equation = domain._replace(text="=")
            return joined(sympy.Or, [self.compared(equation, value, self.value(x)) for x in domain.children])
        uneven = domain.kind == "set" and not self.consecutive(domain)
        if domain.kind in ("opaque", "cross") or len(entries) > 1 or uneven:
            slots = ", ".join(f"#{number}" for number in range(1, len(entries) + 1))
            about = domain if domain.kind == "opaque" else domain.becomes("opaque", echo(domain))
            return self.proposition(
                about, (slots if len(entries) == 1 else f"({slots})") + r" \in {}", entries
            )
        return joined(sympy.And, self.bounds(entries[0], domain) or [related("=", entries[0], entries[0])])

    def bounds(self, x: Expr, domain: Node) -> list[Boolean]:
        whole = [] if x.is_integer and x.is_Symbol else [related("=", sympy.floor(x), x)]
        if domain.kind == "numbers":
            letter, mark = domain.text[0], domain.text[1:]
            sign = (">" if mark else r"\geq") if letter == "N" else _SIGN_OF_SET.get(mark)
            return whole * (letter != "R") + ([related(sign, x, S.Zero)] if sign else [])
        if domain.kind == "interval":
            ends = [self.scalar(end) for end in domain.children]
            signs = (">" if domain.text[0] == "(" else r"\geq", "<" if domain.text[1] == ")" else r"\leq")
        else:
            ends, signs = self.consecutive(domain), (r"\geq", r"\leq")
        finite = [related(sign, x, end) for sign, end in zip(signs, ends, strict=True) if not end.is_infinite]
        return whole * (domain.kind == "set") + finite

    def consecutive(self, listed: Node) -> list[Expr]:
        r"""The ends of ``\{0, 1, ..., n\}``. There are none if it does not count in steps of one."""
        values = [None if part.kind == "dots" else self.scalar(part) for part in listed.children]
        steps = {b - a for a, b in pairwise(values) if a is not None and b is not None}
        shown = [value for value in values if value is not None]
        if steps - {1} or not shown or not (shown[0].is_integer or shown[-1].is_integer):
            return []
        first, last = values[0], values[-1]
        return [S.NegativeInfinity if first is None else first, S.Infinity if last is None else last]


def _constant(value: Value) -> Progression:
    return Progression(value, terms.integer("j"), S.NaN, S.NaN, 0)
