r"""Parse items into a tree of what is printed.

How far a ``\sum`` or a ``\ln`` reaches, and whether ``f(x)`` is a call, depend on the notation. So an
expression stays a flat ``run`` of atoms and ``sign``\ s here. The atoms are ``letter``, ``word``, ``number``,
``command``, ``accent``, ``frac``, ``binom``, ``root``, ``bracket``, ``group``, ``matrix``, ``cases``, and
``scripts`` round any of them. What does not parse inside a bracket or a script becomes ``unparsed``, since
a label or an event need not parse.
"""

from collections.abc import Callable
from itertools import pairwise

from symrec.tex import vocabulary as known
from symrec.tex.grammar.adjectives import with_relations
from symrec.tex.grammar.lists import (
    LAYOUT,
    Items,
    has_relation,
    is_name,
    phrase,
    solid,
    split,
    statements,
    trimmed,
    with_breaks,
    with_commas,
    with_decimal_commas,
    with_thousands,
)
from symrec.tex.grammar.memory import remembered
from symrec.tex.grammar.scanner import scan
from symrec.tex.grammar.spelling import every_item, spell
from symrec.tex.syntax import ABSENT, BracketSlip, Item, Node, Unreadable, spanning

_UNIVERSAL = ("for all", "forall", "for each", "for every", "for any")
_LOGIC = (
    ("iff", r"\iff", ("iff", "if and only if")),
    ("implies", r"\implies", ("implies", "then", "only if")),
    ("implied", r"\impliedby", ()),
    ("or", r"\lor", ("or",)),
    ("and", r"\land", ("and", "&")),
)
_BARS = ("|", r"\|", r"\mid")
_PUNCTUATION = {",", ";", r"\forall", r"\exists", r"\neg", *(sign for _, sign, _ in _LOGIC)}
_NOT_PLAIN = ("word", *LAYOUT)
"""What has none of these kinds, and no punctuation, is one chain."""


@remembered
def parse(texts: tuple[str, ...]) -> Node:
    """The tree of a statement or an expression."""
    items = scan(texts)
    check_brackets(items)
    joined = with_thousands(items)
    is_arithmetic = has_relation(joined) and not any(item.kind == "letter" for item in every_item(joined))
    return statement(with_decimal_commas(joined) if is_arithmetic else joined)


def check_brackets(items: Items) -> None:
    brackets = [item for item in every_item(items) if item.kind in ("unmatched", "bracket")]
    for item in brackets:
        if item.kind == "unmatched":
            if item.text in (r"\langle", r"\rangle"):
                raise Unreadable("bras and kets are not read", item.first)
            fault = "closed" if item.text in known.BRACKETS else "opened"
            raise BracketSlip(f"the bracket {item.text} is never {fault}", item.first)
    for item in brackets:
        if item.close and known.BRACKETS.get(item.text, item.close) != item.close:
            if item.text == r"\langle" or item.close == r"\rangle":
                raise Unreadable("bras and kets are not read", item.first)
            ends = split(item.inner, lambda inner: inner.is_mark(",", ";"))
            if not (len(ends) == 2 and item.text + item.close in ("(]", "[)")):
                raise BracketSlip(f"the bracket {item.text} is closed by {item.close}", item.last - 1)


def over(items: Items, kind: str, text: str = "", *children: Node) -> Node:
    return Node(kind, text, children, items[0].first, items[-1].last, tuple(items))


def statement(items: Items, near: int = 0) -> Node:
    """``near`` is the place to blame if there are no items."""
    items = trimmed(items)
    if not items:
        raise Unreadable("something is missing", near)
    marks = {item.text for item in items if item.kind == "mark"}
    if len(items) == 1 or r"\over" in marks or r"\choose" in marks:
        return expression(items)
    if marks.isdisjoint(_PUNCTUATION) and not any(
        item.kind in _NOT_PLAIN or item.text == r"\to" for item in items
    ):
        return _chain(items)
    items = with_relations(items)
    if items[0].is_mark(r"\forall", r"\exists") or phrase(items[0]) in (*_UNIVERSAL, "if"):
        return _quantified(items)
    for at, item in enumerate(items):
        if at and (item.is_mark(r"\forall") or phrase(item) in known.QUALIFYING):
            body, conditions = statement(items[:at]), qualifiers(items[at:])
            if conditions and (item.kind == "mark" or phrase(item) in _UNIVERSAL):
                return over(items, "forall", "", spanning("and", ",", *conditions), body)
            return over(items, "qualified", "", body, *conditions)
    items = _with_implication(items)
    for kind, sign, words in _LOGIC:
        cuts = [item for item in items if item.is_mark(sign) or phrase(item) in words]
        if cuts:
            parts = split(items, cuts.__contains__)
            places = [cuts[0], *cuts]
            return over(items, kind, "", *(statement(p, c.first) for p, c in zip(parts, places, strict=True)))
    parts = statements(with_breaks(items))
    if len(parts) > 1:
        return over(items, "and", ",", *(statement(part) for part in parts))
    if items[0].is_mark(r"\neg") or phrase(items[0]) == "not":
        return over(items, "not", "", statement(items[1:], items[0].first))
    return _chain(items)


def _with_implication(items: Items) -> Items:
    r"""A ``\to`` between two relations is an implication."""
    arrows = [at for at, item in enumerate(items) if item.text == r"\to"]
    if len(arrows) != 1 or not (has_relation(items[: arrows[0]]) and has_relation(items[arrows[0] + 1 :])):
        return items
    if any(item.is_mark(",") or item.kind == "row" for item in items):
        return items
    return [item._replace(kind="mark", text=r"\implies") if item.text == r"\to" else item for item in items]


def qualifiers(items: Items) -> list[Node]:
    """The conditions in "for all k < K and t > 0". A bare list of variables is no condition."""
    parts = split(items, lambda item: item.is_mark(r"\forall") or phrase(item) in known.QUALIFYING | {"and"})
    return [statement(part) for part in parts if trimmed(part)]


def _quantified(items: Items) -> Node:
    head, rest = items[0], trimmed(items[1:])
    end = _end_of_heading(rest)
    if end is None:
        raise Unreadable("it is not clear where the quantifier's statement begins", head.first)
    heading = statement(rest[:end], head.first)
    starts_body = rest[end].is_mark(r"\forall", r"\exists") or rest[end].kind in ("bracket", "letter")
    body = statement(rest[end if starts_body else end + 1 :], rest[end].first)
    kind = "implies" if phrase(head) == "if" else "exists" if head.text == r"\exists" else "forall"
    return over(items, kind, "", heading, body)


def _end_of_heading(items: Items) -> int | None:
    for at, item in enumerate(items):
        if at and (
            item.is_mark(":", ".", r"\forall", r"\exists") or phrase(item) in ("such that", "s.t", "then")
        ):
            return at
    for at, item in enumerate(items):
        before = trimmed(items[:at])
        if (
            not before
            or before[-1].kind == "relation"
            or (not has_relation(items[at:]) and at < len(items) - 1)
        ):
            continue
        names = all(map(is_name, split(before, lambda other: other.is_mark(","))))
        if item.kind == "gap" or (item.is_mark(",") and has_relation(before)):
            return at
        if item.is_mark(",") and names:
            following = split(items[at + 1 :], lambda other: other.is_mark(","))
            if len(following) == 1 or not is_name(split(following[0], lambda i: i.kind == "relation")[0]):
                return at
        bracketed = item.kind == "bracket" and has_relation(item.inner)
        if (bracketed or (names and item.spaced and is_name([item]))) and not items[at - 1].is_mark(","):
            return at
    return None


def _chain(items: Items) -> Node:
    signs = [item for item in items if item.kind == "relation"]
    if not signs:
        return _side(items, 0)
    parts = split(items, lambda item: item.kind == "relation")
    sides = [_side(part, sign.first) for part, sign in zip(parts, [signs[0], *signs], strict=True)]
    links = [
        spanning("relation", sign.text, *pair) for sign, pair in zip(signs, pairwise(sides), strict=True)
    ]
    return links[0] if len(links) == 1 else over(items, "and", "chain", *links)


def _side(items: Items, near: int) -> Node:
    parts = split(with_commas(trimmed(items)), lambda item: item.is_mark(","))
    if not solid(parts[0]):
        raise Unreadable("a side of the relation is missing", near)
    if len(parts) == 1:
        return expression(parts[0])
    return over(trimmed(items), "list", "", *(expression(part, near) for part in parts))


def expression(items: Items, near: int = 0) -> Node:
    items = solid(items)
    if not items:
        raise Unreadable("an expression is missing", near)
    if len(items) == 1 and items[0].kind in ("letter", "number"):
        return _atom(items[0])
    marks = {item.text for item in items if item.kind == "mark"}
    for at, item in enumerate(items):
        if item.text in (r"\over", r"\choose"):
            above, below = (expression(part, item.first) for part in (items[:at], items[at + 1 :]))
            return over(items, "frac" if item.text == r"\over" else "binom", "", above, below)
    if len(items) > 2 and items[-2].is_mark(r"\dots") and items[-1].is_mark(*known.SIGNS):
        items = items[:-1]
    joined = with_decimal_commas(with_thousands(items)) if "," in marks else items
    atoms = _atoms(joined if marks.isdisjoint(_BARS) else _pair_bars(joined))
    return atoms[0] if len(atoms) == 1 else over(items, "run", "", *atoms)


def _pair_bars(items: Items) -> list[Item]:
    """Nest ``|x|``. A bar opens where an operand is due, or where none is open; otherwise it closes."""
    done: list[Item] = []
    opened: list[int] = []
    for at, item in enumerate(items):
        if not item.is_mark(*_BARS):
            done.append(item)
            continue
        item = item._replace(text="|") if item.text == r"\mid" else item
        due = not done or (bool(opened) and opened[-1] == len(done) - 1) or done[-1].is_mark(*known.OPERATORS)
        if opened and not due and done[opened[-1]].text == item.text:
            start = opened.pop()
            inner = tuple(done[start + 1 :])
            done[start:] = [Item("bracket", item.text, done[start].first, item.last, inner, item.text)]
        else:
            if at + 1 < len(items) and items[at + 1].kind != "script":
                opened.append(len(done))
            done.append(item)
    return done


def _atoms(items: Items) -> list[Node]:
    atoms: list[Node] = []
    for item in items:
        if item.kind == "script" or item.is_mark("'"):
            if not atoms:
                raise Unreadable("a script has nothing to stand on", item.first)
            atoms[-1] = _scripted(atoms[-1], item)
        elif (
            item.is_mark(r"\times", r"\cdot")
            and atoms
            and atoms[-1].kind == "sign"
            and atoms[-1].text == item.text
        ):
            continue  # Some authors repeat the sign where a product goes on in the next row.
        else:
            atoms.append(_atom(item))
    return atoms


def _scripted(base: Node, item: Item) -> Node:
    """Children: the base, the subscript and the superscript. The text is the primes."""
    slot = {"_": 1, "^": 2}.get(item.text)
    items = (*base.items, item)
    if base.kind == "group" and base.text != "brace":
        inner = base.children[0]
        if inner.kind != "run" and not (inner.kind == "scripts" and slot and inner.children[slot]):
            base, items = inner._replace(first=base.first), (*inner.items, item)
    if base.kind != "scripts":
        base = base.becomes("scripts", "", base, ABSENT, ABSENT)
    if slot is None:
        return base._replace(text=base.text + "'", last=item.last, items=items)
    if base.children[slot]:
        raise Unreadable(f"there is a double {'subscript' if slot == 1 else 'superscript'}", item.first)
    children = list(base.children)
    children[slot] = _leniently(_script, item.inner, item)
    return base._replace(children=tuple(children), last=item.last, items=items)


def _script(items: Items) -> Node:
    """The rows of a ``\\substack`` become a list of conditions."""
    if len(items) == 1 and items[0].kind == "environment" and items[0].text not in known.CASES:
        items = items[0].inner
    rows = [
        row for row in split(items, lambda item: item.kind == "row" or item.is_mark(r"\atop", ":")) if row
    ]
    if len(rows) > 1:
        return over(items, "and", ",", *map(statement, rows))
    return statement(items)


def _leniently(read: Callable[[Items], Node], items: Items, around: Item) -> Node:
    try:
        return read(items)._replace(items=tuple(solid(items)))
    except Unreadable as fault:
        place = max(fault.position, around.first)
        return Node("unparsed", fault.reason, (), place, around.last, tuple(solid(items)))


def _atom(item: Item) -> Node:
    items = [item]
    match item.kind:
        case "letter" | "word" | "number":
            return over(items, item.kind, item.text)
        case "command" if item.text in known.ACCENTS:
            return over(items, "accent", item.text, _leniently(expression, item.inner[0].inner, item))
        case "command" if item.inner:
            kind = {r"\frac": "frac", r"\binom": "binom", r"\sqrt": "root"}[item.text]
            return over(items, kind, "", *(expression(part.inner, item.first) for part in item.inner))
        case "command":
            return over(items, "command", item.text)
        case "group":
            return over(items, "group", item.text, expression(item.inner, item.first))
        case "bracket":
            return _bracket(item)
        case "environment":
            return _environment(item, item.inner, item.text)
        case "relation":
            raise Unreadable(f"the relation {item.text} stands inside an expression", item.first)
        case "fault":
            raise Unreadable(item.close, item.first)
    return over(items, "sign", item.text)


def _bracket(item: Item) -> Node:
    """The text is the shape, as in ``(]``. The children are the parts between the commas."""
    inner = trimmed(item.inner)
    if (
        len(inner) == 1
        and inner[0].kind == "environment"
        and inner[0].text in ("array", "matrix", "smallmatrix")
    ):
        shape = {r"\{": "cases", "|": "vmatrix"}.get(item.text, "matrix")
        return _environment(item, inner[0].inner, shape)
    if item.text == r"\{" and not item.close:
        return _environment(item, item.inner, "cases")
    if any(other.is_mark(r"\atop") for other in inner):
        inner = [other._replace(text=r"\choose") if other.is_mark(r"\atop") else other for other in inner]
    logical = any(other.is_mark(r"\forall", r"\exists") for other in inner)
    parts = [inner] if logical else split(with_commas(inner), lambda other: other.is_mark(",", ";"))
    children = [_leniently(statement, part, item) for part in parts] if inner else []
    return over([item], "bracket", item.text + item.close, *children)


def _environment(item: Item, inner: Items, name: str) -> Node:
    rows = [row for row in split(inner, lambda other: other.kind == "row") if trimmed(row)]
    if not rows or name not in known.CASES | known.MATRICES:
        raise Unreadable(f"the environment {spell([Item('word', name, 0, 0)])} is not read here", item.first)
    if name in known.CASES:
        return over([item], "cases", "", *map(_case, rows))
    cells = [split(row, lambda other: other.kind == "tab") for row in rows]
    if len({len(row) for row in cells}) > 1:
        raise Unreadable("the rows of a matrix differ in length", item.first)
    entries = [
        over(row, "row", "", *(expression(trimmed(cell), row[0].first) for cell in row_cells))
        for row, row_cells in zip(rows, cells, strict=True)
    ]
    return over([item], "matrix", "det" if name == "vmatrix" else "", *entries)


def _case(row: Items) -> Node:
    """Children: the value and its condition, which is absent for "otherwise"."""
    row = trimmed(row)

    def introduces(item: Item) -> bool:
        return phrase(item) in known.QUALIFYING | known.OTHERWISE or item.is_mark(r"\forall", ":")

    cut = next((at for at, item in enumerate(row) if item.kind == "tab" or introduces(item)), None)
    cut = cut or next((at for at, item in enumerate(row) if item.kind == "gap" or item.is_mark(",")), None)
    if not cut:
        raise Unreadable("a case has no condition", row[0].first)
    chances = [at for at, item in enumerate(row) if "prob" in phrase(item) or phrase(item) == "w.p"]
    if any(at < cut for at in chances):
        value = over(solid(row[:cut]), "lottery")
    else:
        value = expression(trimmed(row[:cut]), row[0].first)
    if chances and chances[-1] > cut:
        if not has_relation(row[cut : chances[-1]]):
            raise Unreadable("the cases describe a random outcome, not a value", row[chances[-1]].first)
        value, row = over(solid([*row[:cut], *row[chances[-1] :]]), "lottery"), row[: chances[-1]]
    if any(phrase(item) in known.OTHERWISE for item in row[cut:]):
        return over(row, "case", "", value, ABSENT)
    condition = [item for item in row[cut:] if not introduces(item)]
    return over(row, "case", "", value, statement(condition, row[cut].first))
