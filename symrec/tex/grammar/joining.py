"""Join neighbouring items that a reader takes as one: the letters of a word, the parts of a sign."""

import re
from fractions import Fraction
from itertools import pairwise

from symrec.tex import vocabulary as known
from symrec.tex.grammar.lists import LAYOUT
from symrec.tex.grammar.spelling import every_item
from symrec.tex.syntax import Item

_PAIRS = {
    (":", "="): ":=",
    ("=", ":"): "=:",
    ("<", "="): r"\leq",
    (">", "="): r"\geq",
    ("=", "="): "=",
    ("<", "<"): r"\ll",
    (">", ">"): r"\gg",
    **{(r"\not", sign): negated for sign, negated in known.NEGATED.items()},
}
_AS_OPERATORS = {(r"\Sigma", "_"): r"\sum", (r"\Pi", "_"): r"\prod"}
_UNESCAPED = {name[1:] for name in known.FUNCTIONS | known.EXTREMA} - {"lg", "sec", "sign", "det"} | {
    "lim",
    *("Var", "var", "Cov", "cov", "Cor", "Corr", "corr", "Prob", "Max", "Min"),
}
"""Typed as plain letters, these are still words and not products."""
_ENGLISH = {"if", "or", "and", "for", "all", "when", "then", "else", "with", "where", "otherwise"}


_NOT_LATEX = {"sqrt": r"\sqrt{...}", "abs": "|...|", "frac": r"\frac", "sum": r"\sum"}
_NOT_LATEX |= {name[1:]: name for name in known.GREEK if len(name) > 4}


def fault(reason: str, first: int, last: int) -> Item:
    """What cannot be read. It stops only the relation that holds it, and none if it is in a label."""
    return Item("fault", "?", first, last, close=reason)


def word(text: str, first: int, last: int, *, padded: bool = False) -> Item:
    """Upright text. A ``padded`` word has a space typed beside it, as prose has and a name has not."""
    command = "\\" + (text.lower() if text in ("Max", "Min", "Log", "Ln") else text.replace(" ", ""))
    if text == "mod":
        return Item("mark", r"\bmod", first, last)
    if command in known.FUNCTIONS or command in known.EXTREMA or command == r"\lim":
        return Item("command", command, first, last)
    if len(text) == 1 and text.isalpha():
        return Item("letter", text, first, last, close="upright", spaced=padded)
    return Item("word", text, first, last, close="padded" if padded else "")


def join_words(items: list[Item]) -> list[Item]:
    joined: list[Item] = []
    start = 0
    while start < len(items):
        end = start + 1
        while end < len(items) and _goes_on(items[end - 1], items[end]):
            end += 1
        run, start = items[start:end], end
        if len(run) == 1:
            joined += run
            continue
        text = "".join(item.text for item in run)
        called = end < len(items) and items[end].is_mark("(", "[")
        # Each \mathrm{d} has been through here already, and its span reaches over its braces.
        typed_together = all(left.last == right.first == right.last - 1 for left, right in pairwise(run))
        is_word = (
            run[0].close == "upright"
            or text in _UNESCAPED
            or (called and text in ("Pr", "sign", "det", "sec"))
        )
        stands_apart = len(text) > 3 or (
            end < len(items) and (items[end].spaced or items[end].kind in LAYOUT)
        )
        if text in _ENGLISH and typed_together and stands_apart:
            run = [word(text, run[0].first, run[-1].last, padded=True)]
        elif is_word and typed_together:
            run = [word(text, run[0].first, run[-1].last)._replace(spaced=run[0].spaced)]
        elif typed_together and text in _NOT_LATEX and (called or len(text) > 3):
            run = [fault(f"{text} is not LaTeX: write {_NOT_LATEX[text]}", run[0].first, run[-1].last)]
        joined += run
    return joined


def _goes_on(left: Item, right: Item) -> bool:
    """Whether they are Latin letters in one style, with no space between them."""
    latin = left.kind == right.kind == "letter" and len(left.text) == len(right.text) == 1
    return latin and left.close == right.close and not right.spaced


def join_signs(items: list[Item]) -> list[Item]:
    joined: list[Item] = []
    for item in items:
        if not joined:
            joined.append(item)
            continue
        previous = joined[-1]
        pair = (previous.text, item.text)
        if pair in _PAIRS and not (item.spaced and pair[0] in "<>"):
            joined[-1] = previous._replace(kind="relation", text=_PAIRS[pair], last=item.last)
        elif pair == ("!", "=") and previous.spaced and not item.spaced:
            joined[-1] = previous._replace(kind="relation", text=r"\neq", last=item.last)
        elif pair in (("arg", r"\max"), ("arg", r"\min")):
            joined[-1] = previous._replace(kind="command", text=r"\arg" + item.text[1:], last=item.last)
        elif pair in _AS_OPERATORS and any(inner.text == "=" for inner in item.inner):
            joined[-1:] = [previous._replace(kind="command", text=_AS_OPERATORS[pair]), item]
        elif item.text == "." and [mark.text for mark in joined[-3:]] == ["s", ".", "t"]:
            joined[-3:] = [word("s.t", joined[-3].first, item.last, padded=True)]
        elif item.text in (r"\bar", r"\dot") and (repeating := _repeating(joined, item)):
            joined[-1 - (previous.text == ".") :] = [repeating]
        elif item.text == "." and [mark.text for mark in joined[-2:]] == [".", "."]:
            joined[-2:] = [joined[-2]._replace(text=r"\dots", last=item.last)]
        else:
            joined.append(item)
    return joined


def _repeating(before: list[Item], accent: Item) -> Item | None:
    r"""The fraction that ``0.1\overline{6}`` stands for."""
    decimal = before[-1 - (before[-1].text == ".") :]
    typed, period = ("".join(item.text for item in part) for part in (decimal, every_item(accent.inner)))
    if not (re.fullmatch(r"\d*\.\d{0,50}", typed) and re.fullmatch(r"\d{1,50}", period)):
        return None
    value = Fraction(typed + "0") + Fraction(int(period), 10 ** len(period) - 1) / 10 ** len(
        typed.partition(".")[2]
    )
    place = decimal[0].first, accent.last
    halves = (Item("group", "", *place, (Item("number", str(n), *place),)) for n in value.as_integer_ratio())
    return Item("command", r"\frac", *place, tuple(halves))


def unit(text: str, first: int, last: int) -> Item:
    return Item("word", text, first, last, close="unit")


def join_units(items: list[Item]) -> list[Item]:
    r"""Make one word of the unit after a number, as in ``9.8 \, \mathrm{m/s^2}`` and ``30^\circ``."""
    if not any(item.close or item.kind in ("word", "script") for item in items):
        return items
    joined: list[Item] = []
    at = 0
    while at < len(items):
        item, end = items[at], at + 1
        if (
            item.inner
            and joined
            and joined[-1].kind == "number"
            and [inner.text for inner in item.inner] == [r"\circ"]
        ):
            item = unit(known.DEGREE, item.first, item.last) if item.text == "^" else item
        elif _is_unit(item) and (item.spaced or item.kind == "word") and _ends_in_number(joined):
            while end < len(items) and (length := _more_of_unit(items[end : end + 2])):
                end += length
            text = "".join(part.text + "".join(x.text for x in part.inner) for part in items[at:end])
            item = unit(text.replace(r"\cdot", " "), item.first, items[end - 1].last)
        joined.append(item)
        at = end
    return joined


def _is_unit(item: Item) -> bool:
    if item.kind == "word":
        return item.close != "unit" and all(part in known.UNITS for part in re.split("[/ ]", item.text))
    return item.close == "upright" and item.text in known.UNITS


def _ends_in_number(items: list[Item]) -> bool:
    kinds = [item.kind for item in items[-2:]]
    return kinds[-1:] == ["number"] or kinds == ["number", "script"]


def _more_of_unit(items: list[Item]) -> int:
    if _is_unit(items[0]) or (items[0].kind == "script" and items[0].text == "^"):
        return 1
    return 2 * (len(items) == 2 and items[0].is_mark("/", r"\cdot") and _is_unit(items[1]))
