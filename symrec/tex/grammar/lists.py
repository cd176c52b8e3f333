"""Cut a sequence of items at its commas, rows and other separators."""

import re
from collections.abc import Callable, Sequence

from symrec.tex import vocabulary as known
from symrec.tex.grammar.spelling import letters
from symrec.tex.syntax import Item

Items = Sequence[Item]
LAYOUT = ("row", "tab", "gap")
_PUNCTUATION = (",", ".", ";", r"\bullet", r"\square", r"\blacksquare", r"\Box", r"\checkmark")


def split(items: Items, at: Callable[[Item], bool]) -> list[list[Item]]:
    parts: list[list[Item]] = [[]]
    for item in items:
        if at(item):
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def solid(items: Items) -> list[Item]:
    return [item for item in items if item.kind not in LAYOUT]


def trimmed(items: Items) -> list[Item]:
    """Without the layout and the punctuation at either end."""
    first, last = 0, len(items)
    while first < last and _is_idle(items[first]):
        first += 1
    while first < last and _is_idle(items[last - 1]):
        last -= 1
    return list(items[first:last])


def _is_idle(item: Item) -> bool:
    return item.kind in LAYOUT or (item.kind == "mark" and item.text in _PUNCTUATION)


def expects_operand(items: Items) -> bool:
    last = next((item for item in reversed(items) if item.kind not in LAYOUT), None)
    return last is not None and (last.kind == "relation" or is_operator(last))


def is_operator(item: Item) -> bool:
    return item.kind == "mark" and item.text in known.OPERATORS


def has_relation(items: Items) -> bool:
    return any(item.kind == "relation" for item in items)


def phrase(item: Item) -> str:
    """A word as the tables of words list it."""
    return item.text.lower() if item.kind == "word" else ""


def is_name(items: Items) -> bool:
    """Whether these items are one letter, with its accents, primes and scripts."""
    items = solid(items)
    if not items or not (items[0].kind == "letter" or items[0].text in known.ACCENTS):
        return False
    return all(item.kind == "script" or item.is_mark("'") for item in items[1:])


def with_thousands(items: Items) -> list[Item]:
    """Join ``1,000``. Between brackets the comma would separate, so this is only for what is outside them."""
    joined: list[Item] = []
    for item in items:
        if (
            item.kind == "number"
            and re.fullmatch(r"\d{3}(\.\d+)?", item.text)
            and len(joined) > 1
            and joined[-1].is_mark(",")
            and not (item.spaced or joined[-1].spaced)
            and joined[-2].kind == "number"
            and re.fullmatch(r"[1-9]\d{0,2}" if not joined[-2].close else r"\d+", joined[-2].text)
            and not any(other.is_mark(r"\dots") for other in items)
        ):
            joined[-2:] = [joined[-2]._replace(text=joined[-2].text + item.text, last=item.last, close=",")]
        else:
            joined.append(item)
    return joined


def with_decimal_commas(items: Items) -> list[Item]:
    """Join ``0,25``, where no list can be meant."""
    joined: list[Item] = []
    for item in items:
        if item.kind == "number" and len(joined) > 1 and joined[-1].is_mark(",") and not item.spaced:
            whole = joined[-2]
            if whole.kind == "number" and (whole.text + item.text).isdigit():
                joined[-2:] = [whole._replace(text=f"{whole.text}.{item.text}", last=item.last)]
                continue
        joined.append(item)
    return list(items) if any(item.is_mark(r"\dots") for item in items) else joined


def with_breaks(items: Items) -> list[Item]:
    """Put a comma wherever only a new row or a wide space stands between two relations."""
    broken: list[Item] = []
    start = 0
    for at, item in enumerate(items):
        if item.is_mark(",", ";"):
            start = at + 1
        elif item.kind in ("row", "gap") and has_relation(items[start:at]) and not expects_operand(broken):
            rest = split(trimmed(items[at:]), lambda other: other.kind in ("row", "gap"))[0]
            if has_relation(rest) and rest[0].kind != "relation" and not _goes_on(rest, item):
                broken.append(item._replace(kind="mark", text=","))
                start = at + 1
        broken.append(item)
    return broken


def _goes_on(rest: Items, after: Item) -> bool:
    """A row that begins with a minus sign and has a relation of its own is a new statement."""
    return is_operator(rest[0]) and not (after.kind == "row" and rest[0].text == "-")


def with_commas(items: Items) -> list[Item]:
    """Put in the commas that ``1, 2, ... n`` and ``1 ... n`` leave out."""
    is_range = len(items) > 2 and items[0].text in ("0", "1") and items[1].is_mark(r"\dots")
    if not (is_range or any(item.is_mark(",") for item in items)):
        return list(items)
    listed: list[Item] = []
    for at, item in enumerate(items):
        beside = [other for other in (*items[max(at - 1, 0) : at], item) if other.kind != "mark"]
        dotted = at and r"\dots" in (items[at - 1].text, item.text)
        if (
            dotted
            and beside
            and (is_range or any(other.is_mark(",") for other in items[max(at - 2, 0) : at + 2]))
        ):
            listed.append(Item("mark", ",", item.first, item.first))
        listed.append(item)
    return listed


def statements(items: Items) -> list[list[Item]]:
    """Cut at the commas between relations, and not at those inside one.

    ``a = 1, b = 2`` is two statements. ``g, l > 0`` and ``i = 1, ..., n`` and ``0 < x, y < 1`` are one each.
    """
    commas = [item for item in items if item.is_mark(",", ";")]
    parts = split(items, lambda item: item.is_mark(",", ";"))
    found: list[list[Item]] = [parts[0]]
    for index, (comma, part) in enumerate(zip(commas, parts[1:], strict=True), start=1):
        if not solid(part):
            continue
        if not has_relation(found[-1]) and solid(found[-1]):
            joins = not _stands_alone(solid(found[-1]), _sides(part)[0])
        elif has_relation(part):
            joins = _shares_bounds(found[-1], part)
        elif _is_dots(part):
            joins = not has_relation(parts[index + 1] if index < len(commas) else ())
            if not joins:  # As in "x_1 = 0, ..., x_n = 0".
                found += [list(part), []]
                continue
        elif _is_dots(parts[index - 1]):
            joins = True
        elif part[0].kind == "gap" and any(item.kind == "letter" for item in part) and index == len(commas):
            joins = False
        else:
            joins = _shares_bounds(found[-1], part, parts[index + 1 :]) or not _opens_list(parts[index:])
        if joins:
            found[-1] += [comma, *part]
        else:
            found.append(list(part))
    return [part for part in found if part] or [[]]


def _stands_alone(items: Items, following: Items) -> bool:
    """Whether it has no part in the next relation, as in ``(x > 0), y = 1`` and ``q_i, i = 1, ..., n``."""
    if len(items) == 1 and items[0].kind == "bracket":
        return has_relation(items[0].inner)
    indices = letters(item for item in items if item.kind == "script" and item.text == "_")
    return len(following) == 1 and following[0].text in indices


def _is_dots(items: Items) -> bool:
    return [item.text for item in solid(items)] == [r"\dots"]


def _sides(items: Items) -> list[list[Item]]:
    return split(solid(items), lambda item: item.kind == "relation")


def _opens_list(parts: Sequence[Items]) -> bool:
    """Whether these parts begin with names that the next relation is about, as ``g, l > 0`` does."""
    for part in parts:
        sides = _sides(part)
        if not is_name(sides[0]):
            return False
        if len(sides) > 1:
            return True
    return False


def _shares_bounds(before: Items, part: Items, later: Sequence[Items] = ()) -> bool:
    part = next((candidate for candidate in (part, *later) if has_relation(candidate)), ())
    signs = [item.text for item in (*before, *part) if item.kind == "relation"]
    left, right = _sides(before), _sides(part)
    return (
        len(left) == len(right) == 2
        and all(sign in ("<", r"\leq") for sign in signs)
        and [item.kind for item in left[0] if not item.is_mark("-")] == ["number"]
        and all(is_name(name) for name in split(left[1], lambda item: item.is_mark(",")))
        and is_name(right[0])
        and not any(item.kind == "gap" for item in part)
    )
