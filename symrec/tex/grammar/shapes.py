"""Recognise the shapes in a syntax tree that both learning a notation and applying it look for."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from symrec.tex import vocabulary as known
from symrec.tex.grammar.spelling import spell, spell_word
from symrec.tex.syntax import ABSENT, Node

Atoms = Sequence[Node]
BINDING = known.EXTREMA | {r"\sum", r"\prod", r"\lim"}


class Name(NamedTuple):
    r"""A letter or a word with its decorations. In ``\bar{x}_i`` the root is ``x``, the stem ``\bar{x}``."""

    root: str
    stem: str
    sub: Node = ABSENT
    sup: Node = ABSENT
    primes: str = ""
    accented: bool = False
    """Whether the accent covers the superscript too, which then is no power."""

    @property
    def lower(self) -> str:
        """Spelled without the superscript."""
        return self.stem + (f"_{{{spell(self.sub.items)}}}" if self.sub else "") + self.primes

    @property
    def upper(self) -> str:
        return spell(self.sup.items)

    @property
    def text(self) -> str:
        return self.lower + (f"^{{{self.upper}}}" if self.sup else "")

    @property
    def shape(self) -> str:
        """What ``u_1`` and ``u_i`` have in common."""
        return self.stem + "_" * bool(self.sub) + self.primes

    @property
    def is_plain(self) -> bool:
        return not (self.sub or self.sup or self.primes)


def name_of(node: Node) -> Name | None:
    match node.kind:
        case "letter":
            return Name(node.text, node.text)
        case "word":
            return Name(spell_word(node.text), spell_word(node.text))
        case "group":
            return name_of(node.children[0])
        case "accent":
            inner = name_of(node.children[0])
            if inner is None or inner.sup.kind == "number":
                return None
            return inner._replace(stem=f"{node.text}{{{inner.stem}}}", accented=bool(inner.sup))
        case "scripts":
            base, sub, sup = node.children
            inner = name_of(base)
            if inner is None or (inner.sub and sub) or (inner.sup and sup):
                return None
            return inner._replace(sub=inner.sub or sub, sup=inner.sup or sup, primes=inner.primes + node.text)
    return None


def text_of(node: Node) -> str:
    """The spelling of a name, or nothing for any other node."""
    if node.kind == "letter":
        return node.text
    name = name_of(node)
    return name.text if name else ""


def atoms_of(node: Node) -> Atoms:
    return node.children if node.kind == "run" else (node,)


def parts_of(node: Node) -> Atoms:
    return node.children if node.kind == "list" else (node,)


def base_of(node: Node) -> Node:
    return node.children[0] if node.kind == "scripts" else node


def scripts_of(node: Node) -> tuple[Node, Node]:
    return (node.children[1], node.children[2]) if node.kind == "scripts" else (ABSENT, ABSENT)


def is_sign(node: Node, *texts: str) -> bool:
    return node.kind == "sign" and node.text in texts


def is_bracket(node: Node, *shapes: str) -> bool:
    """Whether it is one of these brackets, with or without scripts."""
    return base_of(node).kind == "bracket" and base_of(node).text in shapes


def command_of(node: Node) -> str:
    return base_of(node).text if base_of(node).kind == "command" else ""


def is_juxtaposed(node: Node) -> bool:
    """Whether it is only letters and numbers side by side, as in ``ij`` or ``Grim5``."""
    return node.kind == "run" and all(
        atom.kind == "number" or ((name := name_of(atom)) is not None and not (name.sub or name.sup))
        for atom in node.children
    )


def is_simple(node: Node) -> bool:
    """Whether nobody would put it in brackets to multiply by it."""
    return node.kind == "number" or name_of(node) is not None


def is_sheltered(bracket: Node) -> bool:
    """Whether parentheses are there only to keep two superscripts apart, as in ``(x^*)^2``."""
    inner = base_of(bracket).children
    name = name_of(inner[0]) if len(inner) == 1 else None
    return bool(scripts_of(bracket)[1]) and name is not None and not name.is_plain


def conditions_of(script: Node) -> list[Node]:
    """The relations and names under a big operator, one by one."""
    if script.kind in ("and", "list"):
        return [part for child in script.children for part in conditions_of(child)]
    return [script] if script else []


def members_of(node: Node) -> Atoms:
    """The entries of a tuple or a list, or else the node itself."""
    is_tuple = node.kind == "bracket" and node.text in ("()", r"\{\}") and len(node.children) > 1
    return node.children if is_tuple else parts_of(node)


def bound_by(script: Node) -> list[Node]:
    r"""The variables that a subscript such as ``k = 0``, ``x \in S`` or ``0 \leq i < j \leq n`` binds."""
    if not script:
        return []
    if script.kind == "and" and script.text == "chain":
        return [link.children[0] for link in script.children[1:] if name_of(link.children[0])] or bound_by(
            script.children[0]
        )
    if script.kind == "and":
        leading = [child for child in script.children if child.kind == "relation" and child.text in _BINDS]
        found = [variable for child in leading or script.children[:1] for variable in bound_by(child)]
        first = bound_by(script.children[0])
        return list({text_of(variable): variable for variable in first + found}.values())
    if script.kind == "relation":
        left, right = script.children
        return bound_by(left if left.kind != "number" else right)
    if script.kind == "run" and is_juxtaposed(script):
        return [atom for atom in script.children if name_of(atom)]
    return [member for member in members_of(script) if name_of(member)]


_BINDS = known.ARROWS | {"=", r"\in"}


def free_names(node: Node) -> set[str]:
    """The names in a tree, and the letters in their scripts, less those that a big operator binds."""
    if node.kind == "run":
        free: set[str] = set()
        for at, atom in reversed(list(enumerate(node.children))):
            if command_of(atom) == r"\int" and scripts_of(atom)[0]:
                free -= {text_of(x) for d, x in pairwise(node.children[at:]) if differential(d) == "d"}
            free |= free_names(atom)
            if command_of(atom) in BINDING:
                free -= {text_of(variable) for variable in bound_by(scripts_of(atom)[0])}
        return free
    if node.kind == "unparsed":
        return {item.text for item in node.items if item.kind == "letter"}
    if name := name_of(node):
        return {name.text, name.lower} | free_names(name.sub) | free_names(name.sup)
    return {text for child in node.children for text in free_names(child)}


def differential(node: Node) -> str:
    r"""``d`` or ``\partial``, if the node is one, perhaps with an order."""
    base = base_of(node)
    if (base.kind, base.text) in (("letter", "d"), ("sign", r"\partial")) and not scripts_of(node)[0]:
        return base.text
    return ""


def differentials(atoms: Atoms) -> list[Node]:
    r"""The variables of ``\partial x \partial y^2``, with their powers. None if the atoms are not that."""
    pairs = list(zip(atoms[::2], atoms[1::2], strict=False))
    fits = len(atoms) % 2 == 0 and all(differential(d) and _is_variable(x) for d, x in pairs)
    return [x for _, x in pairs] if fits else []


def _is_variable(node: Node) -> bool:
    base = base_of(node)
    return name_of(node) is not None or (base.kind in ("bracket", "group") and len(base.children) == 1)


def is_whole(domain: Node) -> bool:
    """Whether a set, or the list in ``i = 1, ..., n``, has only integers."""
    parts = domain.children if domain.kind == "list" or domain.text == r"\{\}" else ()
    dots = [at for at, part in enumerate(parts) if is_sign(part, r"\dots")]
    if not dots:
        return known.NUMBER_SETS.get(base_of(domain).text) in ("N", "Z")
    shown = parts[: dots[0]] or [part for at, part in enumerate(parts) if at not in dots]
    return bool(shown) and all(spell(part.items).removeprefix("-").isdigit() for part in shown)


def is_unit(node: Node) -> bool:
    return node.kind == "word" and node.items[0].close == "unit"
