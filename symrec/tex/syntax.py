"""The trees that a formula passes through on its way from tokens to SymPy."""

from collections.abc import Iterator
from typing import NamedTuple


class Unreadable(Exception):
    """Part of a formula is not understood. ``position`` is the index of the token at fault."""

    def __init__(self, reason: str, position: int = 0) -> None:
        super().__init__(reason)
        self.reason = reason
        self.position = position
        self.part = 0
        """Which of several formulas that are read together."""


class BracketSlip(Unreadable):
    """A bracket is never closed, never opened, or closed by one of another shape."""


class Item(NamedTuple):
    r"""What a reader sees as one thing, made from ``tokens[first:last]``. Spacing and sizing are gone.

    The kinds are ``letter``, ``number``, ``word`` (upright text), ``command``, ``relation``, ``mark`` (any
    other sign), ``row``, ``tab``, ``gap`` (a ``\quad``), ``unmatched`` (a bracket), ``script``, ``fault``,
    and three that hold other items: ``group`` (braces), ``bracket`` and ``environment``.
    """

    kind: str
    text: str
    first: int
    last: int
    inner: tuple["Item", ...] = ()
    close: str = ""
    spaced: bool = False
    """Whether a space was typed before it."""

    def is_mark(self, *texts: str) -> bool:
        return self.kind == "mark" and self.text in texts


class Node(NamedTuple):
    """A part of a formula, made from ``tokens[first:last]``.

    The parser knows no notation, so its trees say only what is printed: a ``juxtaposition`` may be a
    product or a call, and a superscript in ``scripts`` a power or a label. In the tree of a reading that
    is settled, and the kinds are:

    * ``number``, ``constant``, ``symbol`` and ``integer`` (a symbol too), whose ``text`` is the LaTeX;
    * ``apply``, an unknown function or a family named ``text``, and ``opaque``, a quantity not modelled;
    * ``add``, ``neg``, ``mul``, ``div``, ``pow``, ``root``, ``paren``, ``percent`` and ``dots``;
    * ``function``, a known one named ``text``, such as ``\\ln``, ``abs`` or ``binom``;
    * ``sum``, ``product``, ``integral``, ``derivative``, ``at``, ``limit`` and ``extremum``, whose first
      child is the body;
    * ``cases``, ``tuple``, ``list``, ``matrix`` and ``transpose``;
    * the sets ``interval``, ``set``, ``numbers``, ``cross``, ``union``, ``meet`` and ``without``;
    * ``relation``, with its operator in ``text``, and ``and``, ``or``, ``not``, ``implies``, ``iff``,
      ``forall`` and ``exists``.
    """

    kind: str
    text: str = ""
    children: tuple["Node", ...] = ()
    first: int = 0
    last: int = 0
    items: tuple[Item, ...] = ()

    def __repr__(self) -> str:
        parts = [repr(self.text)] * bool(self.text) + [repr(child) for child in self.children]
        return f"{self.kind}({', '.join(parts)})"

    def __bool__(self) -> bool:
        return self.kind != "absent"

    def walk(self) -> Iterator["Node"]:
        """This node and all below it, parents first."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.children))

    def becomes(self, kind: str, text: str = "", *children: "Node") -> "Node":
        """Another node for the same tokens."""
        return Node(kind, text, children, self.first, self.last, self.items)


ABSENT = Node("absent")
"""Stands for an optional child that is not there. It is false."""


def spanning(kind: str, text: str, *children: Node) -> Node:
    """A node that covers just its children."""
    present = [child for child in children if child.last > child.first]
    if not present:
        return Node(kind, text, children)
    items = tuple(item for child in present for item in child.items)
    first, last = min(child.first for child in present), max(child.last for child in present)
    return Node(kind, text, children, first, last, items)
