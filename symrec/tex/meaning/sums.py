"""Settle sums and products over an index, and how far any big operator reaches."""

from collections.abc import Collection, Mapping
from types import MappingProxyType

from symrec.tex import vocabulary as known
from symrec.tex.grammar import shapes
from symrec.tex.grammar.shapes import Atoms, command_of, name_of, scripts_of, text_of
from symrec.tex.grammar.spelling import spell
from symrec.tex.meaning.atoms import AtomResolver, Taken
from symrec.tex.syntax import ABSENT, Node, Unreadable, spanning

_KINDS_OF_NUMBER = ("odd", "even", "prime")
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


def _is_member(variable: Node, body: Atoms) -> bool:
    r"""Whether the sum is over the subscript, as in ``\sum_{t_j > t} x_j``."""
    return _mentions(body, shapes.free_names(scripts_of(variable)[0]))


def is_understood(head: Node) -> bool:
    """Whether a big operator has only variables and relations under it, and no word such as "odd" or prime."""
    sub = scripts_of(head)[0]
    parts = shapes.conditions_of(sub)
    plain = all(part.kind in ("relation", "number") or shapes.bound_by(part) for part in parts)
    worded = any(item.kind == "word" and item.text.lower() in _KINDS_OF_NUMBER for item in sub.items)
    worded = worded or any(shapes.is_juxtaposed(part) and part.children[-1].kind == "word" for part in parts)
    return plain and not worded and not (head.kind == "scripts" and head.text)


def all_of(conditions: list[Node]) -> Node:
    return spanning("and", ",", *conditions) if len(conditions) > 1 else next(iter(conditions), ABSENT)


class SumResolver(AtomResolver):
    outside_sums: set[str]
    """The names that the formula uses before any big operator of either side, and those in its givens."""
    ranges: Mapping[str, tuple[Node, Node]] = MappingProxyType({})
    """The printed limits of each index that is being summed over."""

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

    def summation(self, atoms: Atoms, at: int) -> Taken:
        """Children: the body, the index, both limits, and a condition on the index."""
        head = atoms[at]
        sub, sup = scripts_of(head)
        kind = "sum" if command_of(head) == r"\sum" else "product"
        variables = shapes.bound_by(sub) or (
            [] if sub and sub.kind != "number" else self.implied_index(atoms, at)
        )
        if not variables or not is_understood(head):
            end = self.reach(atoms, at, variables)
            return self.opaque(*atoms[at:end]), end
        end = self.reach(atoms, at, variables)
        if kind == "product":
            end = self.last_factor(atoms, at, end, variables)
        conditions = [part for part in shapes.conditions_of(sub) if part.kind == "relation"]
        if sub.text in ("<", r"\leq", r"\neq") and self.may_run_too(
            sub.children[1], atoms[at + 1 : end], sub.text
        ):
            return self.opaque(*atoms[at:end]), end
        if (
            sub.text in ("<", ">", r"\leq", r"\geq")
            and not sup
            and _is_member(variables[0], atoms[at + 1 : end])
        ):
            return self.opaque(*atoms[at:end]), end
        inherited, ranges = ABSENT, self.ranges
        others = ranges.get(text_of(sub.children[1]), ()) if sub.text == r"\neq" else ()
        with self.binding(variables, "integer") as indices:
            if sub.text == "=" and sup:
                self.ranges = {**ranges, text_of(variables[0]): (sub.children[1], sup)}
            node = self.sum(atoms[at + 1 : end])
            self.ranges = ranges
            for position in reversed(range(len(indices))):
                text, outer = text_of(variables[position]), {text_of(x) for x in variables[:position]}
                mine = [part for part in conditions if text in shapes.free_names(part)]
                conditions = [part for part in conditions if part not in mine]
                low, high, rest = self.limits(text, mine, outer)
                conditions += [part for part in rest if part.text == "=" and part.children[0].kind == "list"]
                high = inherited = high or (
                    self.expression(sup) if sup else inherited if sub.text == "chain" else ABSENT
                )
                if others:  # The sum over j other than i has the range of i.
                    low, high = self.expression(others[0]), high or self.expression(others[1])
                if not high and sub.text in (">", r"\geq") and sub.children[1].kind == "number":
                    high = head.becomes("constant", r"\infty")
                low = low or (sub if sub.kind == "number" else self.usual_start(text, head, bool(high)))
                rest = [self.statement(part) for part in rest if part not in conditions]
                place = spanning(kind, "", *atoms[at:end])
                node = place.becomes(kind, "", node, indices[position], low, high, all_of(rest))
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
