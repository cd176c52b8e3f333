"""Learn a manuscript's notation from how it uses each name."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from symrec.tex.document import Document, Formula, Prose
from symrec.tex.evidence import Observer
from symrec.tex.grammar import shapes
from symrec.tex.grammar.layout import lay_out
from symrec.tex.grammar.parser import parse
from symrec.tex.grammar.shapes import name_of
from symrec.tex.notation import Notation
from symrec.tex.syntax import Node, Unreadable

_MATRIX_BEFORE = re.compile(r"\b(matrix|matrices)\s*$")
_MATRIX_AFTER = re.compile(r"\s*(is|be|are|denotes?) (an? |the )?([\w-]+ ){0,3}(matrix|matrices)\b")


def learn_notation(document: Document) -> Notation:
    formulas = (item for item in document.items if isinstance(item, Formula))
    notation = learn(tree for formula in formulas for tree in _trees(formula))
    notation.usage.arrays.update(_said_to_be_matrices(document))
    return notation


def _said_to_be_matrices(document: Document) -> Iterator[str]:
    """The names in "the matrices $A$ and $B$" and "$A$ is a square matrix"."""
    words = ["", *(item.text if isinstance(item, Prose) else "" for item in document.items), ""]
    listed = False
    for item, before, after in zip(document.items, words, words[2:], strict=False):
        if not isinstance(item, Formula):
            continue
        goes_on = listed and before.strip() in ("and", ",")
        listed = goes_on or bool(_MATRIX_BEFORE.search(before[-20:]))
        for tree in _trees(item) if listed or _MATRIX_AFTER.match(after) else ():
            subject = tree.children[0] if tree.kind == "relation" else tree
            for name in filter(None, map(name_of, shapes.parts_of(subject))):
                if not name.sub and name.root.lstrip("\\")[0].isupper():
                    yield name.stem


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
    for tree in trees:
        observer.statement(tree, assumed=given is None)
    for tree in given or ():
        observer.statement(tree, assumed=True)
    return observer.conclude()
