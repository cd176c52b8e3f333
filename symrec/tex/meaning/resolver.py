"""Settle a statement, in every way that the notation leaves open."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product, takewhile
from typing import NamedTuple

from symrec.tex import vocabulary as known
from symrec.tex.constants import is_circular
from symrec.tex.grammar import shapes
from symrec.tex.grammar.shapes import atoms_of, is_bracket, is_sign, name_of, text_of
from symrec.tex.meaning.sets import SetResolver
from symrec.tex.notation import Notation
from symrec.tex.syntax import ABSENT, Node, Unreadable, spanning

MAX_READINGS = 16
LOGIC = ("and", "or", "not", "implies", "implied", "iff", "forall", "exists", "qualified")


class Settled(NamedTuple):
    trees: tuple[Node, ...]
    choices: tuple[str, ...]


def is_statement(node: Node) -> bool:
    if node.kind == "bracket" and node.text in ("()", "[]") and len(node.children) == 1:
        return is_statement(node.children[0])
    return node.kind == "relation" or node.kind in LOGIC


def resolve(trees: Sequence[Node], notation: Notation) -> Iterator[Settled]:
    """Each way to read some trees together, the likeliest first. Raises only if there is none."""
    first = Resolver(notation, {})
    fault = None
    try:
        yield first.settle(trees)
    except Unreadable as error:
        fault = error
    doubts = first.doubts
    counts = [range(len(options)) for options in doubts.values()]
    if 2 ** len(doubts) <= MAX_READINGS:
        others = sorted(product(*counts), key=sum)[1:]
    else:
        singly = [tuple(int(at == changed) for at in range(len(doubts))) for changed in range(len(doubts))]
        others = [*singly[: MAX_READINGS - 2], (1,) * len(doubts)]
    for picks in others:
        try:
            yield Resolver(notation, dict(zip(doubts, picks, strict=True))).settle(trees)
            fault = None
        except Unreadable:
            continue
    if fault is not None:
        raise fault


class Resolver(SetResolver):
    def __init__(self, notation: Notation, chosen: Mapping[str, int]) -> None:
        super().__init__(notation, chosen)
        self.implicit, self.integrated, self.outside_sums = set(), set(), set()
        self.units = set()

    def settle(self, trees: Sequence[Node]) -> Settled:
        settled = []
        self.outside_sums.update(*map(shapes.free_names, trees[1:]))
        for at, tree in enumerate(trees):
            self.survey(tree)
            try:
                settled.append(self.statement(tree) if is_statement(tree) else self.expression(tree))
            except Unreadable as fault:
                fault.part = at
                raise
        choices = tuple(options[self.chosen.get(key, 0)] for key, options in self.doubts.items())
        return Settled(tuple(settled), choices)

    def survey(self, tree: Node) -> None:
        """Note what the formula as a whole says about its names."""
        nodes = list(tree.walk())
        binds = self.notation.strict or any(
            node.kind == "command" and node.text in known.BIG_OPERATORS for node in nodes
        )
        texts = {node.text for node in nodes}
        self.circular = r"\pi" in texts and is_circular(tree)
        self.numeric = r"\log" in texts and _is_numeric(tree, nodes)
        for node in nodes:
            if shapes.is_unit(node):
                self.units.add(node.text)
            if node.kind == "frac" and shapes.differentials(atoms_of(node.children[1])):
                above = atoms_of(node.children[0])
                name = name_of(above[-1]) if len(above) == 2 and shapes.differential(above[0]) else None
                if name and name.text in self.notation.parameters and not self.is_plain_variable(name):
                    self.implicit.add(name.text)
            if node.kind == "relation" and (node is tree or tree.kind in LOGIC):
                for side in node.children:
                    self.equates_differentials |= len(shapes.differentials(atoms_of(side))) == 1
                    if binds:
                        leading = takewhile(lambda atom: not shapes.command_of(atom), atoms_of(side))
                        self.outside_sums |= shapes.free_names(Node("run", "", tuple(leading)))
            if node.kind == "run":
                for atom, following in zip(node.children, [*node.children[1:], ABSENT], strict=True):
                    if not is_bracket(following, "()", "[]"):
                        self.nearby.add(text_of(atom))
                    if atom.text == "d":
                        self.integrated.add(text_of(following))

    def statement(self, node: Node) -> Node:
        match node.kind:
            case "relation":
                return self.relation(node)
            case "bracket" if is_statement(node):
                return self.statement(node.children[0])
            case "forall" | "exists":
                return self.quantified(node)
            case "qualified":
                return self.qualified(node)
            case "implied":
                return node.becomes("implies", "", *map(self.statement, reversed(node.children)))
            case "unparsed":
                raise Unreadable(node.text, node.first)
            case kind if kind in LOGIC:
                return node.becomes(kind, node.text, *map(self.statement, node.children))
        for part in node.walk():
            if part.kind == "unparsed" and any(item.kind == "relation" for item in part.items):
                raise Unreadable(part.text, part.first)
        raise Unreadable("a relation such as = or < is expected", node.first)

    def quantified(self, node: Node) -> Node:
        """Children: the body, a tuple of variables, and a condition on them."""
        heading, body = node.children
        variables = list(
            {text_of(x): x for part in _conjuncts(heading) for x in shapes.bound_by(part)}.values()
        )
        if not variables:
            raise Unreadable("the quantifier has no variable", node.first)
        self.refuse_words(shapes.conditions_of(heading))
        conditions = [part for part in shapes.conditions_of(heading) if part.kind == "relation"]
        whole = [
            variable
            for part in conditions
            if part.text in (r"\in", "=") and shapes.is_whole(part.children[1])
            for variable in shapes.members_of(part.children[0])
        ]
        with self.binding(whole, "integer"), self.binding(variables) as bound:
            guard = spanning("and", ",", *map(self.statement, conditions)) if conditions else ABSENT
            return node.becomes(
                node.kind, "", self.statement(body), heading.becomes("tuple", "", *bound), guard
            )

    def qualified(self, node: Node) -> Node:
        """Children: the statement, then its conditions."""
        body, *qualifiers = node.children
        self.refuse_words([part for qualifier in qualifiers for part in _conjuncts(qualifier)])
        conditions = [
            part for qualifier in qualifiers for part in _conjuncts(qualifier) if is_statement(part)
        ]
        arrows = [part for part in conditions if part.kind == "relation" and part.text in known.ARROWS]
        if body.kind == "relation" and body.text in known.ARROWS and arrows:
            limit = self.approach(atoms_of(body.children[0]), arrows, [], body.children[0])
            settled = body.becomes("relation", "=", limit, self.expression(body.children[1]))
            conditions = [part for part in conditions if part not in arrows]
        else:
            settled = self.statement(body)
        return (
            node.becomes("qualified", "", settled, *map(self.statement, conditions))
            if conditions
            else settled
        )

    def refuse_words(self, conditions: Sequence[Node]) -> None:
        """A lone claim has no place for a remark, so a condition that is not understood cannot be dropped."""
        for part in conditions:
            names = all(name_of(member) and member.kind != "word" for member in shapes.members_of(part))
            if self.notation.strict and not (is_statement(part) or names):
                raise Unreadable("this condition is not understood: write it as a relation", part.first)

    def relation(self, node: Node) -> Node:
        sign, (left, right) = "=" if node.text in known.DEFINITIONS else node.text, node.children
        if sign in known.ARROWS or sign == r"\leftarrow":
            raise Unreadable(f"the arrow {sign} is not a relation that can be checked", left.last)
        dotted = right.kind == "list" and any(is_sign(part, r"\dots") for part in right.children)
        names = all(map(name_of, shapes.parts_of(left)))
        if sign == "=" and right.kind == "list" and names and (dotted or left.kind != "list"):
            sign, right = r"\in", right.becomes("bracket", r"\{\}", *right.children)
        if sign == r"\neq" and dotted:
            sign, right = r"\notin", right.becomes("bracket", r"\{\}", *right.children)
        if sign == "=" and any(map(_is_cut_short, node.children)):
            sign = r"\approx"
        if sign in (r"\in", r"\notin"):
            return node.becomes("relation", sign, self.expression(left), self.domain(right))
        if sign not in known.COMPARISONS or _is_conditional(left):
            marker = Node(
                "sign",
                sign,
                (),
                left.last,
                right.first,
                (left.items[0]._replace(kind="relation", text=sign, inner=()),),
            )
            return node.becomes("proposition", "", self.opaque(left, marker, right))
        return node.becomes("relation", sign, self.expression(left), self.percentage(right, left))

    def percentage(self, side: Node, other: Node) -> Node:
        r"""In ``2 \times 2.5 = 5\%`` the sign is only a unit."""
        *value, last = atoms_of(side)
        factors = atoms_of(other)
        computed = len(factors) > 1 and not any(is_sign(node, r"\%") for node in other.walk())
        if not (is_sign(last, r"\%") and len(value) == 1 and computed) or self.notation.strict:
            return self.expression(side)
        options = ["a hundredth", "a unit"]
        if any(x.text == "100" and not is_sign(before, "/") for before, x in pairwise([ABSENT, *factors])):
            options.reverse()
        if self.choose(r"\%", options) != "a unit":
            return self.expression(side)
        is_whole = value[0].kind == "number" and "." not in value[0].text
        return self.expression(value[0]._replace(text=value[0].text + "." * is_whole))  # It may be rounded.


def _is_numeric(tree: Node, nodes: Sequence[Node]) -> bool:
    r"""Whether it has what could show the base of a logarithm: a number as a side, a plain one above 1, ``\ln``."""
    scripts = [script for node in nodes if node.kind == "scripts" for script in shapes.scripts_of(node)]
    numbers = (node for node in nodes if node.kind == "number" and node not in scripts)
    if any(node.text not in ("0", "1") for node in numbers) or any(node.text == r"\ln" for node in nodes):
        return True
    return tree.kind == "relation" and any(side.text == "1" for side in tree.children)


def _is_cut_short(side: Node) -> bool:
    """Whether it is a decimal with dots for its other digits."""
    *before, last = atoms_of(side)
    digits = before[-1].text if before and before[-1].kind == "number" else ""
    if "." in digits and is_sign(last, r"\dots") and digits.endswith("999"):
        raise Unreadable("it is not clear whether the nines go on for ever", side.first)
    return "." in digits and is_sign(last, r"\dots")


def _is_conditional(side: Node) -> bool:
    """Whether it is the ``X | Y`` of ``X | Y = y``, which names a distribution and equates nothing."""
    atoms = atoms_of(side)
    return len(atoms) == 3 and is_sign(atoms[1], "|") and all(map(name_of, atoms[::2]))


def _conjuncts(node: Node) -> list[Node]:
    return list(node.children) if node.kind == "and" and node.text != "chain" else [node]
