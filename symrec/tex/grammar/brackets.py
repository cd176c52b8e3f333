"""Pair the brackets at one level of a formula."""

from collections.abc import Sequence
from itertools import pairwise

from symrec.tex.syntax import Item, Unreadable
from symrec.tex.vocabulary import BRACKETS, MAX_NESTING

NULL_LEFT, NULL_RIGHT = r"\left.", r"\right."
SIZED_BARS = {r"\left|": r"\right|", r"\left\|": r"\right\|"}
_OPENING = {*BRACKETS, *SIZED_BARS, NULL_LEFT}
_CLOSING = {*BRACKETS.values(), *SIZED_BARS.values(), NULL_RIGHT}
_OF_SETS = (r"\times", r"\cup", r"\cap", r"\setminus", ":")
_SOFT = {*SIZED_BARS, NULL_LEFT}
"""These may pair with anything, or with nothing."""


def pair_brackets(items: Sequence[Item]) -> tuple[Item, ...]:
    r"""Nest what stands between brackets. A bracket without a partner becomes an ``unmatched`` item.

    Any shape closes any other, since ``[0, 1)`` is right. ``\left.`` and ``\right.`` print nothing, so a
    bracket that they carry across rows pairs with its visible partner.
    """
    if len(items) == 1 and items[0].kind != "mark":
        return (items[0],)
    done: list[Item] = []
    opened: list[int] = []
    for item in _turn_intervals(items):
        if item.kind == "mark" and item.text in _OPENING:
            opened.append(len(done))
            done.append(item)
            if len(opened) > MAX_NESTING:
                raise Unreadable(f"brackets are nested more than {MAX_NESTING} deep", item.first)
        elif item.kind == "mark" and item.text in _CLOSING:
            _close(done, opened, item)
        else:
            done.append(item)
    for index in reversed(opened):
        _abandon(done, index)
    return tuple(done)


def _turn_intervals(items: Sequence[Item]) -> Sequence[Item]:
    """Write the intervals ``]a, b[`` and ``[a, b[`` with parentheses."""
    squares = [at for at, item in enumerate(items) if item.kind == "mark" and item.text in ("[", "]")]
    if not squares:
        return items
    turned = list(items)
    for start, end in pairwise(squares):
        opens = start == 0 or items[start - 1].kind == "relation" or items[start - 1].text in _OF_SETS
        closes = end + 1 == len(items) or items[end + 1].kind not in ("letter", "number", "command")
        closes = closes and not (end + 1 < len(items) and items[end + 1].is_mark("[", "(", "-"))
        commas = sum(item.is_mark(",", ";") for item in items[start:end])
        if opens and commas == 1 and (closes or items[end].text == "]") and not items[end - 1].is_mark(","):
            for at, outward, instead in ((start, "]", "("), (end, "[", ")")):
                if items[at].text == outward:
                    turned[at] = items[at]._replace(text=instead)
    return turned


def _bar(item: Item) -> Item:
    return item._replace(text=r"\|" if item.text.endswith(r"\|") else "|")


def _abandon(done: list[Item], index: int) -> None:
    opener = done[index]
    if opener.text == NULL_LEFT:
        del done[index]
    elif opener.text in SIZED_BARS:
        done[index] = _bar(opener)
    else:
        done[index] = opener._replace(kind="unmatched")


def _close(done: list[Item], opened: list[int], closer: Item) -> None:
    def top() -> str:
        return done[opened[-1]].text if opened else ""

    def nest(shape: str, close: str) -> None:
        start = opened.pop()
        opener, inner = done[start], tuple(done[start + 1 :])
        done[start:] = [Item("bracket", shape, opener.first, closer.last, inner, close, opener.spaced)]

    if closer.text == NULL_RIGHT:
        if top() in _SOFT:
            _abandon(done, opened.pop())
        elif top() == r"\{" and _is_table(done[opened[-1] + 1 :]):
            nest(r"\{", "")
    elif closer.text in SIZED_BARS.values():
        if top() in SIZED_BARS:
            nest(_bar(closer).text, _bar(closer).text)
        elif top() == NULL_LEFT:
            nest("", "|")
        else:
            done.append(_bar(closer))
    else:
        null = None
        while top() in _SOFT:
            null = opened.pop()
            if opened or done[null].text != NULL_LEFT:
                _abandon(done, null)
                null = None
        if opened:
            nest(top(), closer.text)
        elif null is not None:
            opened.append(null)
            nest("", closer.text)
        else:
            done.append(closer._replace(kind="unmatched"))


def _is_table(items: Sequence[Item]) -> bool:
    r"""Whether ``\left\{`` opens cases here. A broken row would go on after its ``\right.``."""
    solid = [item for item in items if not item.is_mark(",", ".", ";") and item.kind != "gap"]
    return (len(solid) == 1 and solid[0].kind == "environment") or any(
        item.kind in ("relation", "word") for item in solid
    )
