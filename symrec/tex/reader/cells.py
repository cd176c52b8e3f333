r"""Cells in another mode than their table: maths columns, and the text of plain ``\cases``."""

import re
from collections.abc import Collection, Iterator, Mapping

from symrec.tex.document import Token
from symrec.tex.reader.scanning import placed

_ROW_ENDS = ("\\\\", "\\cr", "\\tabularnewline")
_RULES = ("\\hline", "\\toprule", "\\midrule", "\\bottomrule", " ", "\\par")
_OWN_MODE = ("\\multicolumn", "\\cline", "\\cmidrule", "$")
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_COLUMN = re.compile(rf"[<@!]{_GROUP}|(?P<before>>{_GROUP})?\s*(?P<type>[A-Za-z])(?:{_GROUP})?")


def math_columns(specification: str, column_types: Mapping[str, str]) -> set[int]:
    """The columns, from 0, that a specification such as ``l>{$}c<{$}`` sets as mathematics."""
    specification = re.sub(
        rf"\*\{{(\d\d?)\}}({_GROUP})", lambda m: m[2][1:-1] * int(m[1]), specification[:500]
    )
    columns = (found for found in _COLUMN.finditer(specification) if found["type"])
    return {
        at
        for at, found in enumerate(columns)
        if re.search(r"\$|\\\(", (found["before"] or "") + column_types.get(found["type"], ""))
    }


def _cells(tokens: list[Token]) -> Iterator[tuple[int, list[Token], list[Token]]]:
    """Each cell's column, content, and the mark that ends it."""
    column = start = depth = 0
    for at, token in enumerate(tokens):
        text = token.text
        depth += (text == "{" or text.startswith("\\begin{")) - (text == "}" or text.startswith("\\end{"))
        if depth == 0 and (text == "&" or text in _ROW_ENDS):
            yield column, tokens[start:at], [token]
            column, start = column + 1 if text == "&" else 0, at + 1
    yield column, tokens[start:], []


def enclose(
    tokens: list[Token], columns: Collection[int], opener: list[str], closer: list[str]
) -> list[Token]:
    result = []
    for column, cell, mark in _cells(tokens):
        start = next((at for at, token in enumerate(cell) if token.text not in _RULES), None)
        own_mode = opener == ["\\("] and any(token.text in _OWN_MODE for token in cell)
        if column in columns and start is not None and not own_mode:
            cell = [*cell[:start], *placed(opener, cell[start]), *cell[start:], *placed(closer, cell[-1])]
        result += cell + mark
    return result
