"""Lay a formula out as chains of relations: across its rows, and apart from the words printed with it."""

from dataclasses import dataclass, field

from symrec.tex import vocabulary as known
from symrec.tex.grammar.lists import (
    Items,
    has_relation,
    is_name,
    phrase,
    solid,
    split,
    statements,
    trimmed,
    with_thousands,
)
from symrec.tex.grammar.spelling import letters, spell
from symrec.tex.syntax import Item

_INTRODUCING = ("where", "with")
"""An equation after one of these defines a name, so it is a step and not a condition."""


@dataclass
class Chain:
    """``sides[0] signs[0] sides[1] ...``, or a logical statement as one side with no signs."""

    sides: list[list[Item]]
    signs: list[Item]
    connective: str = ""
    column: int = 0
    qualifiers: list[list[Item]] = field(default_factory=list)
    remark: str = ""

    def note(self, words: str) -> None:
        self.remark = f"{self.remark} {words}".strip()


@dataclass
class _Clause:
    items: list[Item]
    lead: str
    """What introduces it: a word or a sign of logic, ``,`` for mere punctuation or space, ``...`` for prose."""
    column: int


def find_chains(items: Items, environment: str = "") -> list[Chain]:
    chains: list[Chain] = []
    above: list[Chain] = []
    lead = ""
    for row in _rows(with_thousands(_unwrapped(items)), "multline" in environment):
        clauses = _clauses(row, lead)
        lead = clauses[-1].lead if not clauses[-1].items else ""
        above = _place([clause for clause in clauses if clause.items], chains, above) or above
    return [chain for chain in chains if _states_something(chain)]


def _states_something(chain: Chain) -> bool:
    """An arrow alone names a limit or a mapping. With "as n tends to..." it states one."""
    if chain.signs and all(sign.text in known.ARROWS for sign in chain.signs):
        return any(item.text in known.ARROWS for qualifier in chain.qualifiers for item in qualifier)
    return True


def _unwrapped(items: Items) -> list[Item]:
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
        if is_table and has_relation(first_cell) and (not is_value or not has_relation(opened)):
            opened += [*_unwrapped(inner), Item("row", "\\\\", item.last, item.last)]
        else:
            opened.append(item)
    return opened


def _is_prose(row: Items, at: int) -> bool:
    """Whether the word at ``at`` is said about the formula, and is not a quantity in it."""
    item = row[at]
    if item.kind == "bracket":
        inner = trimmed(item.inner)
        apart = at > 0 and row[at - 1].kind in ("gap", "tab") and not trimmed(row[at + 1 :])
        worded = bool(inner) and inner[0].kind == "word" and inner[0].text not in known.STATISTICS
        numbered = len(inner) == 1 and not _expects_operand(row[:at])
        return apart and (worded or numbered or any(other.is_mark(r"\ref", r"\eqref") for other in inner))
    if item.kind != "word" or item.text in known.STATISTICS:
        return False
    before, after = solid(row[:at]), trimmed(row[at + 1 :])
    operand_follows = bool(after) and not (after[0].kind in ("relation", "script") or _is_operator(after[0]))
    if _expects_operand(before):
        return False
    if not before or before[-1].is_mark(",", ";", ".", *known.CONNECTIVES):
        return not after or (operand_follows and (bool(item.close) or row[at + 1].kind in ("gap", "tab")))
    apart = row[at - 1].kind in ("gap", "tab")
    if after and not operand_follows:
        return bool(item.close) and not apart
    return apart or bool(item.close) or (" " in item.text and not after)


def _is_operator(item: Item) -> bool:
    return item.is_mark(*known.OPERATORS)


def _expects_operand(items: Items) -> bool:
    items = solid(items)
    return bool(items) and (items[-1].kind == "relation" or _is_operator(items[-1]))


def _rows(items: Items, one_formula: bool) -> list[list[Item]]:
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
    if _expects_operand(above[-4:]):
        return True
    if last.is_mark(",", ".", ";", *known.CONNECTIVES) or last.kind == "word" or first.is_mark(r"\vdots"):
        return False
    if first.is_mark("-") and has_relation(above) and has_relation(row):
        at = next(at for at, item in enumerate(row) if item.kind == "relation")
        aligned = any(item.kind == "tab" for item in row[at - 1 : at + 2])
        return one_formula or (row[0].kind != "mark" and not aligned and _has_tab(above))
    if _is_operator(first):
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


def _clauses(row: Items, lead: str) -> list[_Clause]:
    """Cut a row at its words, arrows, commas and wide spaces. The last clause is empty after a sign."""
    pieces = [_Clause([], lead, 0)]
    tabs = 0
    for at, item in enumerate(row):
        current = pieces[-1]
        tabs += item.kind == "tab"
        if item.kind == "relation" and not has_relation(current.items):
            current.column = tabs
        said = _lead(item) or ("implies" if _is_implication(row, at, current.items) else "")
        if said and not (item.kind == "word" and _expects_operand(current.items)):
            if trimmed(current.items) or said not in ("and", "all"):
                pieces.append(_Clause([], said, tabs))
        elif _is_prose(row, at):
            pieces += [_Clause([item], "...", tabs), _Clause([], "... ", tabs)]
        elif _separates(row, at, current.items):
            pieces.append(_Clause([], ",", tabs))
        else:
            current.items.append(item)
    clauses = [
        _Clause(trimmed(part), piece.lead if not index else ",", piece.column)
        for piece in pieces
        for index, part in enumerate([piece.items] if _is_logical(piece.items) else statements(piece.items))
    ]
    return clauses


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
        return not _is_logical(row) and has_relation(before)
    if item.is_mark(":"):
        alone = sum(other.is_mark(":") for other in row) == 1
        return alone and has_relation(row[at:]) and not _is_logical(row)
    if item.kind not in ("gap", "tab") and not item.is_mark("."):
        return False
    if not has_relation(before) or _expects_operand(before):
        return False
    rest = trimmed(row[at + 1 :])
    if not rest:
        return False
    if rest[0].kind == "relation":
        return item.kind == "tab" and at + 1 < len(row) and row[at + 1].kind == "tab"
    if rest[0].kind == "bracket" and len(rest) == 1 and has_relation(rest[0].inner):
        return True
    return not _is_operator(rest[0]) and has_relation(split(rest, lambda other: other.kind == "gap")[0])


def _is_logical(items: Items) -> bool:
    return any(item.is_mark(r"\lor", r"\neg", r"\exists") for item in items)


def _is_bound(items: Items) -> bool:
    """Whether a clause gives the range of a variable, as ``0 < k < K`` and ``i = 1, ..., n`` do."""
    signs = {item.text for item in items if item.kind == "relation"}
    sides = split(items, lambda item: item.kind == "relation")
    named = any(all(map(is_name, split(side, lambda item: item.is_mark(",")))) for side in sides)
    if signs == {"="}:
        return named and any(item.is_mark(",", r"\dots") for item in sides[-1])
    return named and bool(signs) and signs <= {"<", ">", r"\leq", r"\geq", r"\neq", r"\in"}


def _qualifies(clause: _Clause, following: _Clause | None, hosts: list[Chain], qualifying: bool) -> bool:
    if clause.lead in _INTRODUCING:
        return _is_bound(clause.items)
    if clause.lead in known.QUALIFYING:
        return True
    if clause.lead not in (",", "and"):
        return False
    if qualifying:
        own = following is not None and following.lead in ("if", "when", "for")
        return not own and (_is_bound(clause.items) or (clause.lead == "and" and bool(hosts)))
    if not hosts or clause.lead == "and" or not _is_bound(clause.items):
        return False
    host = [item for side in hosts[-1].sides for item in side]
    is_formula = len(letters(host)) > 1 and not _is_bound(_joined(hosts[-1]))
    return is_formula and bool(letters(clause.items) & letters(host))


def _joined(chain: Chain) -> list[Item]:
    signs = [[sign] for sign in chain.signs]
    return [item for side, sign in zip(chain.sides, [*signs, []], strict=True) for item in side + sign]


def _place(clauses: list[_Clause], chains: list[Chain], above: list[Chain]) -> list[Chain]:
    """Add one row's clauses to ``chains``, and return the chains that the row has a part in."""
    row: list[Chain] = []
    hosts: list[Chain] = []
    waiting: list[list[Item]] = []
    qualifying = False
    for clause, following in zip(clauses, [*clauses[1:], None], strict=False):
        items = clause.items
        if len(items) == 1 and items[0].kind == "bracket" and has_relation(items[0].inner):
            clause.items = items = trimmed(items[0].inner) if items[0].text == "(" else items
        leading = not row and following is not None and following.lead in (",", "then")
        leading = leading and (not above or not _is_bound(following.items))  # type: ignore[union-attr]
        targets = hosts or ([] if leading else above[-1:])
        if clause.lead.startswith("...") and not (has_relation(items) and not row):
            for chain in targets:
                chain.note(
                    items[0].text if clause.lead == "..." and items[0].kind == "word" else f"${spell(items)}$"
                )
        elif _qualifies(clause, following, hosts, qualifying and not (waiting and following is None)) and (
            targets or following
        ):
            qualifying = True
            for qualifiers in [chain.qualifiers for chain in targets] or [waiting]:
                qualifiers.append(items)
        elif has_relation(items) or _is_logical(items) or any(item.kind == "unmatched" for item in items):
            hosts = [] if qualifying else hosts
            qualifying = False
            chain = _extend(clause, chains, row[-1:] if clause.lead in known.JOINING.values() else above)
            chain.qualifiers += waiting
            row.append(chain)
            hosts.append(chain)
        elif not row and following is None:
            row.append(Chain([items], []))  # A later row may begin with its relation.
    return row


def _extend(clause: _Clause, chains: list[Chain], above: list[Chain]) -> Chain:
    """Start a chain, or carry on the one above if the clause begins with a relation."""
    items = clause.items
    signs = [] if _is_logical(items) else [item for item in items if item.kind == "relation"]
    sides = [trimmed(side) for side in split(items, signs.__contains__)]
    if signs and not sides[0] and above:
        chain = next((other for other in above if other.column == clause.column), above[-1])
        if not chain.sides[-1]:  # The row above ended in the sign that this one repeats.
            del chain.sides[-1], chain.signs[-1]
        chain.sides += sides[1:]
        chain.signs += signs
    else:
        connective = clause.lead if clause.lead in ("implies", "implied", "iff", "or") else ""
        chain = Chain(sides, signs, connective, clause.column)
    if not any(chain is other for other in chains[-8:]):
        chains.append(chain)
    return chain
