r"""The signs that ``e`` or ``\pi`` is the constant, and the signs that it is not."""

import math
import re
from collections.abc import Iterator, Sequence

from symrec.tex import vocabulary as known
from symrec.tex.grammar import shapes
from symrec.tex.grammar.shapes import atoms_of, base_of, command_of, is_sign, name_of, scripts_of, text_of
from symrec.tex.grammar.spelling import every_item, spell
from symrec.tex.syntax import ABSENT, Node

CONSTANTS = {"e": math.e, r"\pi": math.pi}
_CIRCULAR = re.compile(r"\\(arc)?(sin|cos|tan|cot|sec|csc)|\\Gamma|\\zeta|\\erf")
_LOGARITHMS = (r"\ln", r"\log")
_NUMBER = re.compile(r"(-?[\d.]+)(?:/([\d.]+))?")
_FRACTION = re.compile(r"\\frac\{([\d.]+)\}\{([\d.]+)\}")
_FLIPPED = {"<": ">", ">": "<", r"\leq": r"\geq", r"\geq": r"\leq", "=": "="}
_ROUGHLY = 0.1
"""A value this near, as a share of the constant, may be a slip or an approximation."""


def ruled_out(relation: Node) -> Iterator[str]:
    """The letters to which a relation gives a range or a definition that the constant does not meet."""
    left, right = relation.children
    sign = "=" if relation.text in known.DEFINITIONS else relation.text
    for letter in CONSTANTS.keys() & map(text_of, shapes.members_of(left)):
        is_defined = sign == "=" and _has_variables(right) and not _is_analytic(right)
        if is_defined or _excludes(sign, right, CONSTANTS[letter]):
            yield letter
    if (
        sign in _FLIPPED
        and text_of(right) in CONSTANTS
        and _excludes(_FLIPPED[sign], left, CONSTANTS[text_of(right)])
    ):
        yield text_of(right)


def _excludes(sign: str, side: Node, value: float) -> bool:
    if sign == r"\in":
        if side.kind != "bracket":
            return base_of(atoms_of(side)[0]).text not in known.NUMBER_SETS or shapes.is_whole(side)
        if side.text == r"\{\}" or len(side.children) != 2 or _has_variables(side):
            return True
        return _excludes(">", side.children[0], value) or _excludes("<", side.children[1], value)
    number = _number(side)
    if sign == "=":
        return abs(number - value) > _ROUGHLY * value
    return number < value if sign in ("<", r"\leq") else sign in (">", r"\geq") and number > value


def _number(side: Node) -> float:
    """Not a number, unless it is a plain one."""
    found = _NUMBER.fullmatch(_FRACTION.sub(r"\1/\2", spell(side.items).replace(" ", "")))
    try:
        return float(found[1]) / float(found[2] or 1) if found else math.nan
    except (ValueError, ZeroDivisionError):
        return math.nan


def _letters(node: Node) -> set[str]:
    return {item.text for item in every_item(node.items) if item.kind in ("letter", "word")}


def _has_variables(node: Node) -> bool:
    names = filter(None, map(name_of, node.walk()))
    return any(name.lower not in CONSTANTS for name in names)


def _is_analytic(node: Node) -> bool:
    """Whether it has what gives rise to these constants: a known function, a limit, a variable exponent."""
    return any(
        part.kind == "command" or is_sign(part, "!") or _has_variables(scripts_of(part)[1])
        for part in node.walk()
    )


def is_circular(tree: Node) -> bool:
    r"""Whether a formula has ``\pi`` as in ``\sin \pi x``, ``\sqrt{2 \pi}``, ``2 \pi f`` or ``\pi r^2``."""
    nodes = list(tree.walk())
    if any(map(_is_complement, nodes)):
        return False
    for node in nodes:
        if node.kind in ("command", "letter") and _CIRCULAR.fullmatch(node.text):
            return True
        if node.kind == "root" and r"\pi" in _letters(node):
            return True
        atoms = node.children if node.kind == "run" else ()
        for before, atom, after in zip((ABSENT, *atoms), atoms, (*atoms[1:], ABSENT), strict=False):
            is_area = base_of(after).text in ("r", "R", "d") and scripts_of(after)[1].text in ("2", "3")
            is_turn = before.text in ("2", "4") and name_of(after) is not None
            if atom.text == r"\pi" and (is_area or is_turn):
                return True
    return False


def _is_complement(node: Node) -> bool:
    return node.kind == "run" and [atom.text for atom in node.children[:3]] == ["1", "-", r"\pi"]


def plainly_constant(claims: Sequence[Node], given: Sequence[Node]) -> set[str]:
    """Those of the two letters that a lone claim and its givens use as only the constant is used."""
    trees = [*claims, *given]
    if not any(map(_has_variables, trees)):
        return set(CONSTANTS)
    nodes = [node for tree in trees for node in tree.walk()]
    found = {r"\pi"} if any(map(is_circular, trees)) else set()
    analytic = any(map(_is_analytic, trees))
    if any(_is_exponential(node, analytic) for node in nodes):
        found.add("e")
    for tree in trees:
        for relation in (node for node in tree.walk() if node.kind == "relation"):
            for side, other in (relation.children, relation.children[::-1]):
                is_place = text_of(other) in ("x", r"\theta") and not _has_variables(side)
                is_result = tree in claims and _is_analytic(other) and not _has_variables(side)
                is_integral = tree in claims and any(command_of(x) == r"\int" for x in atoms_of(other))
                if is_place or is_result or is_integral:
                    found |= CONSTANTS.keys() & _letters(side) - _letters(other)
    return found - {r"\pi"} if any(map(_is_complement, nodes)) else found


def _is_exponential(node: Node, analytic: bool) -> bool:
    r"""Whether it has ``e`` as in ``\mathrm{e}``, ``e^x``, ``\int_1^e``, ``\ln(e x)`` or ``1/e``."""
    base, power = base_of(node), scripts_of(node)[1]
    if node.kind == "letter" and node.text == "e" and node.items[0].close == "upright":
        return True
    if command_of(node) == r"\int":
        return scripts_of(node)[0].text == "1" and base_of(power).text == "e"
    if base.text == "e" and power and not scripts_of(node)[0]:
        return power.kind != "number" and any(x.kind in ("letter", "number") for x in power.walk())
    if node.kind == "frac":
        return node.children[1].text == "e" and (analytic or node.children[0].text == "1")
    atoms = node.children if node.kind == "run" else ()
    for before, atom, after in zip((ABSENT, *atoms), atoms, atoms[1:], strict=False):
        if is_sign(atom, "/") and after.text == "e" and (analytic or before.text == "1"):
            return True
        is_product = not any(is_sign(part, "+", "-") for part in after.walk())
        if command_of(atom) in _LOGARITHMS and is_product and "e" in _letters(after) | _letters(atom):
            return True
    return False
