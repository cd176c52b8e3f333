"""One spelling for each thing, however it was typed: ``x^*_1`` and ``{x}_{1}^{\\ast}`` are one name."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from symrec.tex import vocabulary as known
from symrec.tex.syntax import Item

_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")
_SPACED = known.OPERATORS - {"/", "*"} | {r"\mid"}


def glue(parts: Iterable[str]) -> str:
    """Join pieces of LaTeX, with a space only where a command would run into a letter."""
    text = previous = ""
    for part in parts:
        text += " " + part if part[:1].isalpha() and _ENDS_IN_COMMAND.search(previous) else part
        previous = part or previous
    return text


def spell_word(text: str) -> str:
    if text.isalnum():
        return rf"\mathrm{{{text}}}"
    return r"\text{" + re.sub(r"([&%#$_])", r"\\\1", text.replace("^", "")) + "}"


def spell(items: Sequence[Item], letter: Callable[[str], str] = str) -> str:
    """The LaTeX of some items, with ``letter`` applied to each letter."""
    if len(items) == 1 and items[0].kind in ("letter", "number"):
        return letter(items[0].text) if items[0].kind == "letter" else items[0].text
    parts: list[str] = []
    for index, item in enumerate(items):
        part = _spell(item, letter)
        if item.kind == "relation" or (item.kind == "mark" and item.text in _SPACED):
            part = f" {part} " if 0 < index < len(items) - 1 and items[index - 1].text != "," else part
        if item.kind == "script" and item.text == "_" and index and items[index - 1].kind == "script":
            parts.insert(-1, part)
        else:
            parts.append(part)
    return glue(parts)


def _spell(item: Item, letter: Callable[[str], str]) -> str:
    inner = spell(item.inner, letter) if item.inner and item.kind != "command" else ""
    match item.kind:
        case "letter":
            return letter(item.text)
        case "word":
            return spell_word(item.text)
        case "script":
            return f"{item.text}{{{inner}}}"
        case "group":
            return f"{{{inner}}}"
        case "bracket":
            return glue([item.text, inner, item.close])
        case "environment":
            name = "matrix" if item.text == "array" else item.text
            return rf"\begin{{{name}}} {inner} \end{{{name}}}"
        case "command" if item.text == r"\sqrt" and len(item.inner) == 2:
            return rf"\sqrt[{spell(item.inner[1].inner, letter)}]{_spell(item.inner[0], letter)}"
        case "command":
            return spell_command(item.text) + "".join(_spell(argument, letter) for argument in item.inner)
        case "gap":
            return ""
    return item.text


def spell_command(text: str) -> str:
    """A function or an operator, as a document without further packages can typeset it."""
    if text in (r"\argmax", r"\argmin"):
        return rf"\arg\{text[4:]}"
    if text[1:] in ("sgn", "sign", "erf", "logit", "arcsinh", "arccosh", "arctanh"):
        return rf"\operatorname{{{text[1:]}}}"
    return text


def every_item(items: Iterable[Item]) -> Iterator[Item]:
    for item in items:
        yield item
        if item.inner:
            yield from every_item(item.inner)


def letters(items: Iterable[Item]) -> set[str]:
    return {item.text for item in every_item(items) if item.kind == "letter"}
