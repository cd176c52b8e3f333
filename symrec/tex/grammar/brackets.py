"""Pair the brackets at one level of a formula."""

from collections.abc import Sequence

from symrec.tex.syntax import Item, Unreadable
from symrec.tex.vocabulary import BRACKETS, MAX_NESTING

NULL_LEFT, NULL_RIGHT = r"\left.", r"\right."
SIZED_BARS = {r"\left|": r"\right|", r"\left\|": r"\right\|"}
_OPENING = {*BRACKETS, *SIZED_BARS, NULL_LEFT}
_CLOSING = {*BRACKETS.values(), *SIZED_BARS.values(), NULL_RIGHT}
_SOFT = {*SIZED_BARS, NULL_LEFT}
"""These may pair with anything, or with nothing."""


def pair_brackets(items: Sequence[Item]) -> tuple[Item, ...]:
    r"""Nest what stands between brackets. A bracket without a partner becomes an ``unmatched`` item.

    Any shape closes any other, since ``[0, 1)`` is right. ``\left.`` and ``\right.`` print nothing, so a
    bracket that they carry across rows pairs with its visible partner.
    """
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


def _turn_intervals(items: Sequence[Item]) -> list[Item]:
    """Write the intervals ``]a, b[`` and ``[a, b[`` with parentheses."""
    turned = list(items)
    for index, item in enumerate(items[:-1]):
        if item.text == r"\in" and items[index + 1].is_mark("[", "]"):
            ends = (at for at in range(index + 2, len(items)) if items[at].is_mark("[", "]"))
            end = next(ends, index + 2)
            if any(between.is_mark(",", ";") for between in items[index + 2 : end]):
                for at, outward, instead in ((index + 1, "]", "("), (end, "[", ")")):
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
