"""Learn a manuscript's notation from how it uses each name."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from symrec.errors import InputError
from symrec.tex import constants
from symrec.tex.descriptions import FUNCTION, MATRIX, QUANTITY, Descriptions
from symrec.tex.document import Document, Formula
from symrec.tex.evidence import Observer
from symrec.tex.grammar import shapes
from symrec.tex.grammar.layout import lay_out
from symrec.tex.grammar.parser import parse
from symrec.tex.grammar.shapes import Name, name_of
from symrec.tex.manuscript import tokenize_formula
from symrec.tex.notation import Notation, Usage
from symrec.tex.syntax import Node, Unreadable

_ARROWS = {r"\to", r"\rightarrow", r"\longrightarrow", r"\mapsto", r"\longmapsto"}


def learn_notation(document: Document) -> Notation:
    formulas = [item for item in document.items if isinstance(item, Formula)]
    notation = learn(tree for formula in formulas for tree in _trees(formula))
    notation.usage.functions.update(name.text for formula in formulas for name in _with_signature(formula))
    _learn_from_prose(Descriptions(document), notation.usage)
    orders = (comment.text.split(maxsplit=1) for comment in document.comments)
    assumed = [order[1] for order in orders if len(order) == 2 and order[0].rstrip(":").lower() == "assume"]
    return assuming(notation, assumed)


def assuming(notation: Notation, assumptions: Iterable[str]) -> Notation:
    r"""With ``e`` or ``\pi`` as a variable, if the constant does not meet one of the user's assumptions."""
    variables: set[str] = set()
    for text in assumptions:
        with suppress(InputError):
            nodes = (node for tree in _trees(tokenize_formula(text)) for node in tree.walk())
            variables.update(
                x for node in nodes if node.kind == "relation" for x in constants.ruled_out(node)
            )
    return replace(notation, variables=notation.variables | variables) if variables else notation


def _learn_from_prose(prose: Descriptions, usage: Usage) -> None:
    for formula, _ in prose.said_to_be(MATRIX):
        for name in _subjects(formula):
            if name.root.lstrip("\\")[0].isupper():
                usage.arrays |= {name.lower, name.stem + "_{#1}"} if name.sub else {name.stem}
    for formula, after in prose.said_to_be(FUNCTION):
        # What is "a function of" something, or is given by "y = ...", often goes on to be used as a number.
        loosely = after.startswith(" of ") or any(token.text == "=" for token in formula.tokens)
        usage.functions.update(x.text for x in _subjects(formula) if not (loosely and _is_number(x, usage)))
    if usage.seen & constants.CONSTANTS.keys():
        described = (
            name.text for formula, _ in prose.said_to_be(QUANTITY) for name in _subjects(formula, "=")
        )
        usage.variables |= constants.CONSTANTS.keys() & described
    usage.base = prose.base_of_logarithms()


def _is_number(name: Name, usage: Usage) -> bool:
    return usage.operands[name.text] > 0


def _subjects(formula: Formula, unless: str = "") -> Iterator[Name]:
    """The names that a formula is about: all of it, or the left side of its relation."""
    for tree in _trees(formula):
        if tree.kind == "relation" and tree.text == unless:
            continue
        subject = tree.children[0] if tree.kind == "relation" else tree
        for part in shapes.parts_of(subject):
            head, *rest = shapes.atoms_of(part)
            is_call = len(rest) == 1 and shapes.is_bracket(rest[0], "()")
            is_plain = is_call and all(len(shapes.atoms_of(x)) == 1 for x in shapes.base_of(rest[0]).children)
            if (name := name_of(head)) and (not rest or is_plain):
                yield name


def _with_signature(formula: Formula) -> list[Name]:
    r"""The names in ``f, g : X \to Y``."""
    texts = [token.text for token in formula.tokens[:40]]
    colon = next((at for at, text in enumerate(texts) if text in (":", r"\colon")), 0)
    if not colon or _ARROWS.isdisjoint(texts[colon:]) or "=" in texts[colon : colon + 2]:
        return []
    with suppress(Unreadable, RecursionError):
        return [name for part in shapes.parts_of(parse(tuple(texts[:colon]))) if (name := name_of(part))]
    return []


def _trees(formula: Formula) -> Iterator[Node]:
    texts = tuple(token.text for token in formula.tokens)
    pieces = []
    with suppress(Unreadable, RecursionError):
        links = lay_out(texts, formula.environment)
        pieces = [link.texts for link in links] or [texts]
        yield from {tree.first: tree for link in links for tree in link.qualifiers}.values()
    for piece in pieces:
        with suppress(Unreadable, RecursionError):
            yield parse(piece)


def learn(trees: Iterable[Node], given: Iterable[Node] | None = None) -> Notation:
    """With ``given``, the trees are one claim and its assumptions, and the notation is strict."""
    observer = Observer(strict=given is not None)
    if given is not None:
        trees, given = list(trees), list(given)
        observer.usage.constants = constants.plainly_constant(trees, given)
    for tree in trees:
        observer.statement(tree, assumed=given is None)
    for tree in given or ():
        observer.statement(tree, assumed=True)
    return observer.conclude()
