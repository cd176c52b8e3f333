"""Find the general term behind an ellipsis, where the printed terms leave no doubt about it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from sympy import Basic, Expr, Integer, S, Symbol, default_sort_key, preorder_traversal
from sympy.core.function import AppliedUndef

from symrec.terms import integer
from symrec.tex.syntax import Node, Unreadable

Build = Callable[[Node], Expr]


class Progression(NamedTuple):
    """``term`` for ``index`` from ``first`` to ``last``. It stands for ``covered`` terms before the dots."""

    term: Expr
    index: Symbol
    first: Expr
    last: Expr
    covered: int


def progression(before: Sequence[Node], after: Node | None, build: Build, place: Node) -> Progression:
    """``after`` is the term that follows the dots, if they end."""
    printed = [build(node) for node in before]
    final = None if after is None else build(after)
    taken = {
        symbol.name
        for term in (*printed, final or S.One)
        if isinstance(term, Basic)
        for symbol in term.free_symbols
    }
    index = integer(next(name for name in ("j", "i", "m", "r", r"\ell", r"\iota") if name not in taken))
    if printed and all(isinstance(term, Expr) for term in (*printed, final or S.One)):
        found = [
            candidate._replace(covered=covered, first=candidate.first - covered + 1)
            for candidate in _candidates(before[-1], printed[-1], final, index, build)
            if (covered := _covered(candidate, printed, final is not None))
        ]
        if found:
            return _from_its_index(max(found, key=lambda candidate: candidate.covered))
    raise Unreadable("the pattern of the terms round the dots is not clear", place.first)


def _candidates(
    tree: Node, latest: Expr, final: Expr | None, index: Symbol, build: Build
) -> Iterator[Progression]:
    """General terms that give the last term before the dots at ``first``, and the one after at ``last``."""
    if final is not None:
        starts = [*map(Integer, range(-1, 5)), *_parts(latest)]
        for symbol in sorted(
            final.free_symbols, key=lambda symbol: (symbol in latest.free_symbols, symbol.name)
        ):
            term = final.subs(symbol, index)
            for start in starts:
                if _small(start) and term.subs(index, start) == latest:
                    yield Progression(term, index, start, symbol, 0)
                    break
    numbers = [node for node in tree.walk() if node.kind == "number" and node.text.isdigit()][:5]
    for size in range(len(numbers), 0, -1):
        for varied in combinations(numbers, size):
            term = build(_varied(tree, varied, index))
            if final is None:
                yield Progression(term, index, S.Zero, S.Infinity, 0)
                continue
            for end in (part - int(varied[0].text) for part in _parts(final)):
                if _small(end) and not (end.is_number and end <= 0) and term.subs(index, end) == final:
                    yield Progression(term, index, S.Zero, end, 0)
                    break


def _small(value: Expr) -> bool:
    return all(abs(number) < 1000 for number in value.atoms(Integer)) or not value.is_number


def _parts(expr: Expr) -> list[Expr]:
    parts = {part for part in preorder_traversal(expr) if isinstance(part, Expr) and not part.is_Function}
    return sorted((part for part in parts if part.is_Integer or not part.is_number), key=default_sort_key)[
        :20
    ]


def _varied(tree: Node, numbers: Sequence[Node], index: Symbol) -> Node:
    if any(tree is number for number in numbers):
        return tree.becomes("add", "", tree, tree.becomes("integer", index.name))
    return tree._replace(children=tuple(_varied(child, numbers, index) for child in tree.children))


def _covered(candidate: Progression, printed: Sequence[Expr], ends: bool) -> int:
    """How many of the printed terms it gives, or 0 if they are too few to be sure."""
    term, index = candidate.term, candidate.index
    count = 0
    while count < len(printed) and term.subs(index, candidate.first - count) == printed[-1 - count]:
        count += 1
    families = {type(call) for call in term.atoms(AppliedUndef) if call.has(index)}
    if families:
        stray = any(
            type(call) in families for other in printed[:-count] for call in other.atoms(AppliedUndef)
        )
        return count if not stray and count + ends >= 2 else 0
    return count if count + ends >= 3 or (ends and count == len(printed)) else 0


def _from_its_index(found: Progression) -> Progression:
    """Count as the family does: ``x_j`` from 0, not ``x_{j-1}`` from 1."""
    calls = sorted(found.term.atoms(AppliedUndef), key=default_sort_key)
    shifts = [argument - found.index for call in calls for argument in call.args if argument.has(found.index)]
    shift = shifts[0] if shifts and shifts[0].is_Integer else -found.first if found.first.is_negative else 0
    term = found.term.subs(found.index, found.index - shift)
    return found._replace(term=term, first=found.first + shift, last=found.last + shift)
