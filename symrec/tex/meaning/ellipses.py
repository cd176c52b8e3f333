"""Find the general term behind an ellipsis, where the printed terms leave no doubt about it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, combinations, product
from typing import NamedTuple

from sympy import Basic, Expr, Integer, Pow, S, Symbol, default_sort_key, preorder_traversal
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
        best = None
        for candidate in chain(
            _candidates(before[-1], printed[-1], final, index, build),
            _geometric(printed, index) if final is None else (),
        ):
            covered = _covered(candidate, printed, final is not None)
            if covered > (best.covered if best else 0):
                best = candidate._replace(covered=covered, first=candidate.first - covered + 1)
            if covered == len(printed):
                break
        if best:
            return _from_its_index(best)
    raise Unreadable("the pattern of the terms round the dots is not clear", place.first)


def is_member(term: Expr, run: Progression) -> bool:
    return any(run.term.subs(run.index, part) == term for part in _parts(term) if _small(part))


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
    choices = [varied for size in range(len(numbers), 0, -1) for varied in combinations(numbers, size)]
    for stride, varied in product((1, 2), choices):
        term = build(_varied(tree, varied, index, stride))
        ends = [S.Infinity] if final is None else _ends(term, index, final, int(varied[0].text), stride)
        yield from (Progression(term, index, S.Zero, end, 0) for end in ends[:1])


def _ends(term: Expr, index: Symbol, final: Expr, start: int, stride: int) -> list[Expr]:
    """The values of the index, counted from 0, at which the general term is the final one."""
    guesses = [(part - start) / stride for part in _parts(final)]
    if (slope := term.subs(index, 1) - term.subs(index, 0)) in (1, -1):
        guesses.append((final - term.subs(index, 0)) * slope)
    possible = [
        end
        for end in guesses
        if _small(end) and (end > 0 and end.is_Integer if end.is_number else stride == 1)
    ]
    return [end for end in possible if term.subs(index, end) == final]


def _geometric(printed: Sequence[Expr], index: Symbol) -> list[Progression]:
    """An endless series with a constant ratio. Two terms are enough only if the ratio is a symbol."""
    if len(printed) < 2 or printed[-2] == 0 or printed[-1].has(AppliedUndef):
        return []
    ratio = printed[-1] / printed[-2]
    shown = (len(printed) == 2 and ratio.is_Symbol) or (
        len(printed) > 2 and printed[-3] * ratio == printed[-2]
    )
    return [Progression(printed[-1] * ratio**index, index, S.Zero, S.Infinity, 0)] * shown


def _small(value: Expr) -> bool:
    return all(abs(number) < 1000 for number in value.atoms(Integer)) or not value.is_number


def _parts(expr: Expr) -> list[Expr]:
    parts = {part for part in preorder_traversal(expr) if isinstance(part, Expr) and _can_count(part, expr)}
    return sorted((part for part in parts if part.is_Integer or not part.is_number), key=default_sort_key)[
        :20
    ]


def _can_count(part: Expr, whole: Expr) -> bool:
    return not part.is_Function or (isinstance(part, AppliedUndef) and part is not whole)


def _varied(tree: Node, numbers: Sequence[Node], index: Symbol, stride: int) -> Node:
    if any(tree is number for number in numbers):
        return tree.becomes("add", "", tree, *[tree.becomes("integer", index.name)] * stride)
    return tree._replace(children=tuple(_varied(child, numbers, index, stride) for child in tree.children))


def _covered(candidate: Progression, printed: Sequence[Expr], ends: bool) -> int:
    """How many of the printed terms it gives, or 0 if they are too few to be sure."""
    term, index = candidate.term, candidate.index
    count = 0
    while count < len(printed) and term.subs(index, candidate.first - count) == printed[-1 - count]:
        count += 1
    if 0 < count < len(printed) and printed[-count].is_number and printed[-count - 1].is_number:
        return 0  # The numbers before it may follow another rule, as the primes do.
    families = {type(call) for call in term.atoms(AppliedUndef) if call.has(index)}
    if families:
        stray = any(
            type(call) in families for other in printed[:-count] for call in other.atoms(AppliedUndef)
        )
        return count if not stray and count + ends >= 2 else 0
    if not ends and count == 2 and not (term.subs(index, index + 1) / term).powsimp().has(index):
        return count * any(power.exp.has(index) and not power.base.is_number for power in term.atoms(Pow))
    return count if count + ends >= 3 or (ends and count == len(printed)) else 0


def _from_its_index(found: Progression) -> Progression:
    """Count as the family does: ``x_j`` from 0, not ``x_{j-1}`` from 1."""
    calls = sorted(found.term.atoms(AppliedUndef), key=default_sort_key)
    shifts = [argument - found.index for call in calls for argument in call.args if argument.has(found.index)]
    shift = (
        shifts[0] if shifts and shifts[0].is_Integer else -found.first if found.first.is_negative else S.Zero
    )
    term = found.term.subs(found.index, found.index - shift).powsimp()
    return found._replace(term=term, first=found.first + shift, last=found.last + shift)
