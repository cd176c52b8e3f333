"""Cut a formula into rows, and each row into clauses: relations, conditions and words."""

import re
from dataclasses import dataclass

from symrec.tex import vocabulary as known
from symrec.tex.grammar.lists import (
    Items,
    expects_operand,
    has_relation,
    is_operator,
    phrase,
    solid,
    split,
    statements,
    trimmed,
)
from symrec.tex.grammar.spelling import spell
from symrec.tex.syntax import Item

PROSE, AFTER_PROSE = "prose", "after prose"
_NUMERAL = re.compile(r"i{1,3}|iv|\\mathrm\{\w+\}")
_NEVER_FIRST = known.OPERATORS - {"-"}


@dataclass
class Clause:
    items: list[Item]
    lead: str
    """What introduces it: a word, a sign of logic, or ``,`` for mere punctuation or space."""
    column: int


def unwrapped(items: Items) -> list[Item]:
    """Open each table that only lays out equations, such as a system behind a brace."""
    opened: list[Item] = []
    for item in items:
        before = solid(opened[-3:])
        is_value = bool(before) and opened[-1].kind != "row" and before[-1].text not in known.CONNECTIVES
        inner = trimmed(item.inner)
        one_sided = item.kind == "bracket" and item.text + item.close in (r"\{", r"\}")
        if one_sided and len(inner) == 1 and inner[0].kind == "environment":
            inner = list(inner[0].inner)
        first_row = split(inner, lambda other: other.kind == "row")[0]
        first_cell = split(first_row, lambda other: other.kind == "word" and bool(other.close))[0]
        is_table = one_sided or item.kind == "environment"
        states = has_relation(first_cell) or (has_relation(inner) and len(trimmed(items)) == 1)
        if is_table and states and (not is_value or not has_relation(opened)):
            opened += [*unwrapped(inner), Item("row", "\\\\", item.last, item.last)]
        else:
            opened.append(item)
    return opened


def _is_prose(row: Items, at: int) -> bool:
    """Whether the word at ``at`` is said about the formula, and is not a quantity in it."""
    item = row[at]
    if item.kind == "bracket":
        if at == 0 or row[at - 1].kind not in ("gap", "tab") or trimmed(row[at + 1 :]):
            return False
        inner = trimmed(item.inner)
        worded = bool(inner) and inner[0].kind == "word" and inner[0].text not in known.STATISTICS
        is_tag = len(inner) == 1 or all(other.kind == "letter" and other.text.isupper() for other in inner)
        numbered = is_tag and not expects_operand(row[:at])
        return worded or numbered or any(other.is_mark(r"\ref", r"\eqref") for other in inner)
    if item.kind != "word" or item.text in known.STATISTICS or item.close == "unit":
        return False
    before, after = solid(row[:at]), trimmed(row[at + 1 :])
    operand_follows = bool(after) and not (after[0].kind in ("relation", "script") or is_operator(after[0]))
    if expects_operand(before):
        return False
    if not before or before[-1].is_mark(",", ";", ".", *known.CONNECTIVES):
        return not after or (operand_follows and (bool(item.close) or row[at + 1].kind in ("gap", "tab")))
    apart = row[at - 1].kind in ("gap", "tab")
    if after and not operand_follows:
        return bool(item.close) and not apart
    return apart or bool(item.close) or (" " in item.text and not after)


def _is_label(row: Items, at: int) -> bool:
    r"""Whether it names the row, as in ``(IC) \quad w \geq c``."""
    item, after = row[at], trimmed(row[at + 1 :])
    if item.kind != "bracket" or solid(row[:at]) or not has_relation(after):
        return False
    named = all(
        inner.kind in ("letter", "word", "number", "script") or inner.is_mark(".") for inner in item.inner
    )
    apart = row[at + 1].kind in ("gap", "tab") or (after[0].spaced and _NUMERAL.fullmatch(spell(item.inner)))
    return named and bool(apart) and after[0].kind != "relation" and after[0].text not in _NEVER_FIRST


def rows_of(items: Items, one_formula: bool) -> list[list[Item]]:
    """The rows, with each that merely carries on an expression joined to the one above."""
    rows: list[list[Item]] = []
    for row in split(items, lambda item: item.kind == "row"):
        if not trimmed(row):
            continue
        if rows and _carries_on(rows[-1], row, one_formula):
            rows[-1] += row[row.index(trimmed(row)[0]) :]
        else:
            rows.append(row)
    return rows


def _carries_on(above: Items, row: Items, one_formula: bool) -> bool:
    first, last = trimmed(row)[0], solid(above)[-1]
    if first.kind == "relation":
        return False
    if expects_operand(above[-4:]):
        return True
    if last.is_mark(",", ".", ";", *known.CONNECTIVES) or last.kind == "word" or first.is_mark(r"\vdots"):
        return False
    if first.is_mark("-") and has_relation(above) and has_relation(row):
        at = next(at for at, item in enumerate(row) if item.kind == "relation")
        aligned = any(item.kind == "tab" for item in row[at - 1 : at + 2])
        return one_formula or (row[0].kind != "mark" and not aligned and _has_tab(above))
    if is_operator(first):
        return True
    if _lead(first) or _is_prose(row, row.index(first)):
        return False
    return not has_relation(row) or (not has_relation(above) and one_formula)


def _has_tab(items: Items) -> bool:
    return any(item.kind == "tab" for item in items)


def _lead(item: Item) -> str:
    if item.is_mark(r"\forall", r"\therefore", *known.CONNECTIVES):
        return {r"\forall": "for all", r"\therefore": "so"}.get(item.text) or known.CONNECTIVES[item.text]
    said = phrase(item)
    return said if said in known.QUALIFYING or said in known.SEPARATING else known.JOINING.get(said, "")


def clauses_of(row: Items, lead: str) -> list[Clause]:
    """Cut a row at its words, arrows, commas and wide spaces. The last clause is empty after a sign."""
    if any(item.is_mark(r"\exists") for item in row) and not any(item.kind == "word" for item in row):
        return [Clause(trimmed(row), lead, 0)]
    pieces = [Clause([], lead, 0)]
    tabs = 0
    for at, item in enumerate(row):
        current = pieces[-1]
        if item.kind in ("letter", "number", "script", "command"):
            current.items.append(item)
            continue
        if at < 3 and _is_label(row, at):
            continue
        tabs += item.kind == "tab"
        if item.kind == "relation" and not has_relation(current.items):
            current.column = tabs
        said = _lead(item) or ("implies" if _is_implication(row, at, current.items) else "")
        if said and not (item.kind == "word" and expects_operand(current.items)):
            if trimmed(current.items) or said not in ("and", "all"):
                pieces.append(Clause([], said, tabs))
        elif _is_prose(row, at):
            pieces += [Clause([item], PROSE, tabs), Clause([], AFTER_PROSE, tabs)]
        elif _separates(row, at, current.items):
            pieces.append(Clause([], ",", tabs))
        else:
            current.items.append(item)
    return [
        Clause(trimmed(part), piece.lead if not index else ",", piece.column)
        for piece in pieces
        for index, part in enumerate(_statements(piece.items))
    ]


def _statements(items: Items) -> list[Items]:
    """Cut at the commas between relations, also inside parentheses that hold nothing else."""
    found: list[Items] = []
    for part in [items] if is_logical(items) else statements(items):
        shown = trimmed(part)
        inner = shown[0].inner if len(shown) == 1 and (shown[0].text, shown[0].close) == ("(", ")") else ()
        if has_relation(inner):
            found += [inner] if is_logical(inner) else statements(inner)
        else:
            found.append(part)
    return found


def _is_implication(row: Items, at: int, before: Items) -> bool:
    r"""Whether a ``\rightarrow`` stands between two relations."""
    if row[at].text != r"\to" or not has_relation(before) or any(item.text == r"\to" for item in before):
        return False
    following = split(row[at + 1 :], lambda item: item.kind == "word" or item.is_mark(","))[0]
    return has_relation(following)


def _separates(row: Items, at: int, before: Items) -> bool:
    """Whether a wide space, a column mark, a colon or a conjunction ends the clause so far."""
    item = row[at]
    if item.is_mark(r"\land", r"\&"):
        return not is_logical(row) and has_relation(before)
    if item.is_mark(":"):
        alone = sum(other.is_mark(":") for other in row) == 1
        return alone and has_relation(row[at:]) and not is_logical(row)
    if item.kind not in ("gap", "tab") and not item.is_mark("."):
        return False
    if not has_relation(before) or expects_operand(before):
        return False
    rest = trimmed(row[at + 1 :])
    if not rest:
        return False
    if rest[0].kind == "relation":
        return item.kind == "tab" and at + 1 < len(row) and row[at + 1].kind == "tab"
    alone = len(rest) == 1 or rest[1].kind == "gap" or rest[1].is_mark(",", ";", ".")
    if rest[0].kind == "bracket" and alone and has_relation(rest[0].inner):
        return True
    return not is_operator(rest[0]) and has_relation(split(rest, lambda other: other.kind == "gap")[0])


def is_logical(items: Items) -> bool:
    return any(item.is_mark(r"\lor", r"\neg", r"\exists") for item in items)
