"""Join neighbouring items that a reader takes as one: the letters of a word, the parts of a sign."""

from itertools import pairwise

from symrec.tex import vocabulary as known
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
_UNESCAPED = {name[1:] for name in known.FUNCTIONS | known.EXTREMA} - {"lg", "sec", "sign", "det"} | {
    "lim",
    *("Var", "var", "Cov", "cov", "Cor", "Corr", "corr", "Prob"),
}
"""Typed as plain letters, these are still words and not products."""


_NOT_LATEX = {"sqrt": r"\sqrt{...}", "abs": "|...|", "frac": r"\frac", "sum": r"\sum"}
_NOT_LATEX |= {name[1:]: name for name in known.GREEK if len(name) > 4}


def fault(reason: str, first: int, last: int) -> Item:
    """Something that cannot be read. It stops only the relation that holds it, and none if it is in a label."""
    return Item("fault", "?", first, last, close=reason)


def word(text: str, first: int, last: int, *, padded: bool = False) -> Item:
    """Upright text. A ``padded`` word has a space typed beside it, as prose has and a name has not."""
    command = "\\" + text.replace(" ", "")
    if command in known.FUNCTIONS or command in known.EXTREMA or command == r"\lim":
        return Item("command", command, first, last)
    if len(text) == 1 and text.isalpha():
        return Item("letter", text, first, last, close="upright")
    return Item("word", text, first, last, close="padded" if padded else "")


def join_words(items: list[Item]) -> list[Item]:
    joined: list[Item] = []
    start = 0
    while start < len(items):
        end = start + 1
        if _is_latin(items[start]):
            style = items[start].close
            while (
                end < len(items)
                and _is_latin(items[end])
                and items[end].close == style
                and not items[end].spaced
            ):
                end += 1
        run = items[start:end]
        text = "".join(item.text for item in run)
        called = end < len(items) and items[end].is_mark("(", "[")
        # Each \mathrm{d} has been through here already, and its span reaches over its braces.
        typed_together = all(left.last == right.first == right.last - 1 for left, right in pairwise(run))
        is_word = run[0].close == "upright" or text in _UNESCAPED or (text == "Pr" and called)
        if len(run) > 1 and is_word and typed_together:
            run = [word(text, run[0].first, run[-1].last)._replace(spaced=run[0].spaced)]
        elif typed_together and text in _NOT_LATEX and (called or len(text) > 3):
            run = [fault(f"{text} is not LaTeX: write {_NOT_LATEX[text]}", run[0].first, run[-1].last)]
        joined += run
        start = end
    return joined


def _is_latin(item: Item) -> bool:
    return item.kind == "letter" and len(item.text) == 1


def join_signs(items: list[Item]) -> list[Item]:
    joined: list[Item] = []
    for item in items:
        previous = joined[-1] if joined else item._replace(text="")
        pair = (previous.text, item.text)
        if pair in _PAIRS and not (item.spaced and pair[0] in "<>"):
            joined[-1] = previous._replace(kind="relation", text=_PAIRS[pair], last=item.last)
        elif pair == ("!", "=") and previous.spaced and not item.spaced:
            joined[-1] = previous._replace(kind="relation", text=r"\neq", last=item.last)
        elif pair in (("arg", r"\max"), ("arg", r"\min")):
            joined[-1] = previous._replace(kind="command", text=r"\arg" + item.text[1:], last=item.last)
        elif item.is_mark(".") and [mark.text for mark in joined[-2:]] == [".", "."]:
            joined[-2:] = [joined[-2]._replace(text=r"\dots", last=item.last)]
        else:
            joined.append(item)
    return joined
