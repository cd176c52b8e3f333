"""Read formulas: from tokens and a notation to steps, each with its readings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

from sympy import Basic, S

from symrec import terms
from symrec.errors import InputError
from symrec.tex import vocabulary as known
from symrec.tex.document import Formula, Token
from symrec.tex.grammar import shapes
from symrec.tex.grammar.layout import Link, lay_out
from symrec.tex.grammar.lists import split, trimmed
from symrec.tex.grammar.parser import expression, parse
from symrec.tex.grammar.scanner import scan, unbalanced_brace
from symrec.tex.grammar.spelling import spell
from symrec.tex.manuscript import tokenize_formula
from symrec.tex.meaning.decimals import decimals_in, printed_decimal
from symrec.tex.meaning.echo import echo
from symrec.tex.meaning.ellipses import Progression
from symrec.tex.meaning.resolver import LOGIC, Resolver, is_statement, resolve
from symrec.tex.meaning.truths import Builder
from symrec.tex.notation import Notation
from symrec.tex.steps import Reading, Signature, Step
from symrec.tex.syntax import BracketSlip, Node, Unreadable

Edit = tuple[int, int, str | Sequence[Token]]
_MOST_REMEMBERED = 5000
_SHORTEST_WITH_A_SLIP = 8
"""A shorter formula with no relation and an open bracket is likelier a fragment of the prose."""


def _texts(tokens: Sequence[Token]) -> tuple[str, ...]:
    return tuple(token.text for token in tokens)


@contextmanager
def _refusing() -> Iterator[None]:
    """Turn what SymPy or Python will not do with a formula into a refusal of it."""
    try:
        yield
    except RecursionError:
        raise Unreadable("the formula is nested too deeply") from None
    except (ValueError, TypeError, OverflowError, ZeroDivisionError, NotImplementedError) as error:
        raise Unreadable(f"SymPy cannot represent it: {str(error).strip()[:120]}") from None


def read_steps(formula: Formula, notation: Notation, after: Step | None = None) -> list[Step]:
    """The relations of a formula. If it begins with one, that goes on from the step ``after``."""
    try:
        if formula.refused:
            raise Unreadable(formula.refused)
        with _refusing():
            links = lay_out(_texts(formula.tokens), formula.environment)
    except Unreadable as fault:
        return [Step(formula, formula.tokens, (), (), (), fault.reason)]
    steps: list[Step] = []
    for link in links:
        step = _step(formula, link)
        if after is not None and not steps and step.operator and not step.left:
            step = replace(step, left=after.right, position=1)
        step = _read(step, notation)
        if not _is_shorthand(step):
            steps.append(step)
    return steps


def _is_shorthand(step: Step) -> bool:
    r"""Whether it is a sign used in place of a word, as in "$>80\%$ of cases", and so states no relation."""
    if step.readings or step.formula.display:
        return False
    if not step.operator:
        return bool(step.bracket) and (len(step.left) < _SHORTEST_WITH_A_SLIP or "opened" in step.bracket)
    shown = _texts(step.left + step.right)
    is_value = step.relation in ("=", r"\approx") and "." in shown
    return not (step.left and step.right) and not is_value and len(shown) < 2 * _SHORTEST_WITH_A_SLIP


def _step(formula: Formula, link: Link) -> Step:
    tokens = formula.tokens
    return Step(
        formula,
        *(tokens[link.left], tokens[link.operator], tokens[link.right]),
        readings=(),
        chain=link.chain,
        position=link.position,
        connective=link.connective,
        defines=link.sign in known.DEFINITIONS,
        relation="=" if link.sign in known.DEFINITIONS else link.sign,
        remark=link.remark,
        offset=link.operator.start,
        qualifiers=link.qualifiers,
    )


def reread(step: Step, notation: Notation, *edits: Edit) -> Step:
    """The step with each ``step.tokens[first:last]`` replaced. An insertion joins the side beside it."""
    parts = [list(step.left), list(step.operator), list(step.right)]
    starts = [0, len(step.left), len(step.left) + len(step.operator)]
    for first, last, new in sorted(edits, key=lambda edit: edit[:2], reverse=True):
        side = 0 if last <= starts[1] else 2 if first >= starts[2] else 1
        tokens = tokenize_formula(new).tokens if isinstance(new, str) else new
        parts[side][first - starts[side] : last - starts[side]] = tokens
    left, operator, right = map(tuple, parts)
    return _read(replace(step, left=left, operator=operator, right=right), notation)


def _read(step: Step, notation: Notation) -> Step:
    try:
        with _refusing():
            if step.operator and not step.left:
                raise Unreadable("the left side of the relation is not in the formula")
            tree = parse(_texts(step.tokens))
            if not is_statement(tree):
                raise Unreadable("it is not a relation")
            readings, remark = _qualified_readings(tree, step, notation)
    except Unreadable as fault:
        slip = fault.reason if isinstance(fault, BracketSlip) else ""
        return replace(step, readings=(), unread=fault.reason, bracket=slip)
    settled = readings[0].tree
    compared = settled.kind == "relation"
    left, right = (printed_decimal(side) for side in settled.children) if compared else (None, None)
    return replace(
        step,
        readings=readings,
        unread="",
        bracket="",
        remark=remark,
        relation=settled.text if compared else step.relation,
        decimals=tuple(decimals_in(settled)),
        rounded=(left and left[1], right and right[1]),
    )


def _qualified_readings(tree: Node, step: Step, notation: Notation) -> tuple[tuple[Reading, ...], str]:
    """A qualifier that cannot be read becomes a remark, so that the relation itself is still read."""
    if step.qualifiers:
        with suppress(Unreadable):
            return _readings(tree.becomes("qualified", "", tree, *step.qualifiers), notation), step.remark
    unread = [f"for ${spell(qualifier.items)}$" for qualifier in step.qualifiers]
    remarks = [step.remark, *(words for words in unread if words not in step.remark)]
    return _remembered(_texts(step.tokens), notation), " ".join(remarks).strip()


def _remembered(texts: tuple[str, ...], notation: Notation) -> tuple[Reading, ...]:
    if texts not in notation.memory:
        if len(notation.memory) >= _MOST_REMEMBERED:
            notation.memory.clear()
        notation.memory[texts] = _readings(parse(texts), notation)
    return notation.memory[texts]


def _readings(tree: Node, notation: Notation) -> tuple[Reading, ...]:
    return tuple(reading for (reading,) in read_together([tree], notation))


def read_together(trees: Sequence[Node], notation: Notation) -> list[tuple[Reading, ...]]:
    """Each distinct way to read several formulas, with every doubt settled alike in all of them."""
    found: dict[tuple[str, ...], tuple[Reading, ...]] = {}
    faults = []
    with _refusing():
        versions = list(resolve(trees, notation))
    for settled in versions:
        readings: list[Reading] = []
        try:
            with _refusing():
                readings.extend(_reading(tree, settled.choices, notation) for tree in settled.trees)
        except Unreadable as fault:
            fault.part = len(readings)
            faults.append(fault)
        else:
            found.setdefault(tuple(map(repr, settled.trees)) if len(versions) > 1 else (), tuple(readings))
    if not found:
        raise faults[0]
    return list(found.values())


def _reading(tree: Node, choices: tuple[str, ...], notation: Notation) -> Reading:
    builder = Builder(alone=notation.strict)
    body, *qualifiers = tree.children if tree.kind == "qualified" else (tree,)
    where = tuple(builder.truth(qualifier) for qualifier in qualifiers)
    builder.sides = None
    relation = (
        builder.truth(body) if body.kind in (*LOGIC, "relation", "proposition") else builder.value(body)
    )
    if isinstance(relation, Progression):
        raise Unreadable("a tuple with dots is not an expression", body.first)
    compares = body.kind == "relation" and body.text in known.COMPARISONS
    sides = builder.sides if compares and all(side.kind != "list" for side in body.children) else None
    shown = builder.revealed
    return Reading(
        shown(relation),
        defined=tuple(map(shown, dict.fromkeys(builder.defined + builder.lost_powers(relation)))),
        where=tuple(map(shown, where)),
        choices=choices,
        latex=echo(tree),
        sides=(shown(sides[0]), shown(sides[1])) if sides else None,
        opaque=tuple(map(shown, dict.fromkeys(builder.opaque))),
        dependent=tuple((y, x) for y, x in dict.fromkeys(builder.dependent) if not y.is_Dummy),
        tree=body,
    )


def parse_text(latex: str) -> Node:
    """The syntax tree of a user's string. Raises ``InputError``, which points at the place."""
    formula = tokenize_formula(latex)
    if formula.refused:
        raise InputError(f"cannot read {_excerpt(latex, 0)[0]}: {formula.refused}")
    try:
        texts = _texts(formula.tokens)
        if (brace := unbalanced_brace(texts)) is not None:
            raise Unreadable(f"the brace {texts[brace]} has no partner", brace)
        with _refusing():
            return parse(texts)
    except Unreadable as fault:
        raise pointing_at(latex, fault) from None


def pointing_at(latex: str, fault: Unreadable) -> InputError:
    tokens = tokenize_formula(latex).tokens
    offset = tokens[min(fault.position, len(tokens) - 1)].start if tokens else 0
    shown, column = _excerpt(latex, offset)
    return InputError(
        f"cannot read the LaTeX at character {offset + 1}: {fault.reason}\n  {shown}\n  {' ' * column}^"
    )


def _excerpt(latex: str, offset: int, width: int = 70) -> tuple[str, int]:
    start = max(min(offset - width // 2, len(latex) - width), 0)
    shown = "".join(sign if sign.isprintable() else " " for sign in latex[start : start + width])
    lead = "..." * bool(start)
    return lead + shown + "..." * (start + width < len(latex)), offset - start + len(lead)


def read_text(latex: str, notation: Notation) -> Reading:
    """The likeliest reading of a statement or an expression that a user typed."""
    tree = parse_text(latex)
    try:
        with _refusing():
            return _readings(tree, notation)[0]
    except Unreadable as fault:
        raise pointing_at(latex, fault) from None


def read_expression(formula: Formula, notation: Notation) -> Basic | None:
    r"""The likeliest reading of a formula with no relation, or of what follows the sign in ``\approx .9``."""
    with suppress(Unreadable), _refusing():
        texts = _texts(formula.tokens)
        items = trimmed(scan(texts))
        texts = texts[items[0].last :] if items and items[0].kind == "relation" else texts
        if not (formula.refused or is_statement(parse(texts))):
            return _remembered(texts, notation)[0].relation
    return None


def read_signature(formula: Formula, notation: Notation) -> Signature | None:
    with suppress(Unreadable), _refusing():
        if not any(token.text in (":", r"\colon") for token in formula.tokens):
            return None
        parts = split(
            trimmed(scan(_texts(formula.tokens))), lambda item: item.is_mark(":") or item.text == r"\to"
        )
        if len(parts) != 3 or not (name := shapes.text_of(expression(parts[0]))):
            return None
        resolver, builder = Resolver(notation, {}), Builder()
        domain, image = (resolver.domain(expression(part)) for part in parts[1:])
        factors = domain.children if domain.kind == "cross" else (domain,)
        names = notation.parameters.get(name, ())
        if len(names) != len(factors):
            names = tuple(rf"\xi_{{{number + 1}}}" for number in range(len(factors)))
        parameters = tuple(builder.scalar(resolver.symbol(text, domain)) for text in names)
        value = terms.function(notation.aliases.get(name, name))(*parameters)
        *conditions, within = (
            S.true if any(node.kind == "opaque" for node in part.walk()) else builder.membership(x, part)
            for x, part in zip((*parameters, value), (*factors, image), strict=True)
        )
        return Signature(name, parameters, tuple(conditions), value, within)
    return None
