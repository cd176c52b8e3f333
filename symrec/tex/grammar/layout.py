"""Cut a formula into its relations, each of which can then be parsed on its own."""

import re
from itertools import pairwise
from typing import NamedTuple

from symrec.tex.grammar.chains import Chain, find_chains
from symrec.tex.grammar.lists import Items
from symrec.tex.grammar.memory import remembered
from symrec.tex.grammar.parser import check_brackets, statement
from symrec.tex.grammar.scanner import scan, unbalanced_brace
from symrec.tex.grammar.spelling import every_item, spell
from symrec.tex.syntax import Node, Unreadable

_MODULO = re.compile(r"\b[bp]?mod(ulo)?\b")


class Link(NamedTuple):
    """One relation of a chain. The slices are of the formula's tokens."""

    left: slice
    operator: slice
    right: slice
    texts: tuple[str, ...]
    sign: str
    chain: int
    position: int
    connective: str
    qualifiers: tuple[Node, ...]
    remark: str


@remembered
def lay_out(texts: tuple[str, ...], environment: str = "") -> tuple[Link, ...]:
    if (brace := unbalanced_brace(texts)) is not None:
        raise Unreadable(f"the brace {texts[brace]} has no partner", brace)
    items = scan(texts)
    if r"\equiv" in texts and any(_MODULO.search(item.text) for item in every_item(items)):
        raise Unreadable("congruences are not read")
    chains = find_chains(items, environment)
    return tuple(link for number, chain in enumerate(chains) for link in _links(chain, number, texts))


def _span(items: Items, otherwise: int) -> slice:
    return slice(items[0].first, items[-1].last) if items else slice(otherwise, otherwise)


def _links(chain: Chain, number: int, texts: tuple[str, ...]) -> list[Link]:
    qualifiers = []
    for items in chain.qualifiers:
        try:
            check_brackets(items)
            qualifiers.append(statement(items))
        except Unreadable:
            chain.note(f"for ${spell(items)}$")
    whole = _span(chain.sides[0], 0)
    spans = [
        (_span(left, sign.first), _span([sign], 0), _span(right, sign.last), sign.text)
        for sign, (left, right) in zip(chain.signs, pairwise(chain.sides), strict=True)
    ] or [(whole, slice(whole.stop, whole.stop), slice(whole.stop, whole.stop), "")]
    return [
        Link(
            *(left, operator, right),
            texts=texts[left] + texts[operator] + texts[right],
            sign=sign,
            chain=number,
            position=position,
            connective="" if position else chain.connective,
            qualifiers=tuple(qualifiers),
            remark=chain.remark(position),
        )
        for position, (left, operator, right, sign) in enumerate(spans)
    ]
