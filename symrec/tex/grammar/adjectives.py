"""Turn "for positive x" and "x is an integer" into the relations that they state."""

import re

from symrec.tex import vocabulary as known
from symrec.tex.grammar.lists import Items, is_name, phrase, split, trimmed
from symrec.tex.syntax import Item

_SIGNS = {
    "positive": ">",
    "negative": "<",
    "nonnegative": r"\geq",
    "nonpositive": r"\leq",
    "nonzero": r"\neq",
}
_DESCRIPTION = re.compile(
    rf"(?P<lead>.*?) ?\b(?:strictly (?=pos|neg))?(?P<sign>{'|'.join(_SIGNS)})? ?"
    r"(?P<kind>integers?|reals?(?: numbers?)?|numbers?)?"
)
_VERBS = ("", "is", "are", "is a", "is an", "a", "an")


def with_relations(items: Items) -> Items:
    for at, item in enumerate(items):
        found = _DESCRIPTION.fullmatch(phrase(item).replace("non-", "non")) if item.kind == "word" else None
        if not found or not (found["sign"] or found["kind"]):
            continue
        if at and found["lead"] in known.QUALIFYING | {"and"} and (end := _reach(items, at, 1)) != at:
            lead = item._replace(text="and" if found["lead"] == "and" else "for")
            stated = _stated(items[at + 1 : end + 1], found, item)
            return with_relations([*items[:at], lead, *stated, *items[end + 1 :]])
        is_last = all(other.kind == "word" for other in items[at + 1 : at + 2])
        if found["lead"] in _VERBS and is_last and (start := _reach(items, at, -1)) != at:
            return with_relations([*items[:start], *_stated(items[start:at], found, item), *items[at + 1 :]])
    return items


def _reach(items: Items, at: int, step: int) -> int:
    """The far end of the list of names, such as "x, y and z", that is on one side of the word at ``at``."""
    end, word = at, at
    while True:
        beyond = word + step
        while 0 <= beyond < len(items) and items[beyond].kind != "word":
            beyond += step
        between = items[min(word, beyond) + 1 : max(word, beyond)]
        if not all(map(is_name, split(trimmed(between), lambda item: item.is_mark(",")))):
            return end
        end, word = beyond - step, beyond
        if not 0 <= word < len(items) or phrase(items[word]) != "and":
            return end


def _stated(names: Items, found: re.Match[str], place: Item) -> list[Item]:
    def item(kind: str, text: str) -> Item:
        return Item(kind, text, place.first, place.last)

    names = [item("mark", ",") if name.kind == "word" else name for name in names]
    numbers = r"\mathbb{Z}" if (found["kind"] or "").startswith("integer") else r"\mathbb{R}"
    member = [*names, item("relation", r"\in"), item("letter", numbers)]
    if not found["sign"]:
        return member
    signed = [*names, item("relation", _SIGNS[found["sign"]]), item("number", "0")]
    return [*member, item("word", "and"), *signed] if numbers == r"\mathbb{Z}" else signed
