"""Weigh the evidence on what a name is. Each function lists the fair readings, the likeliest first."""

from symrec.tex import vocabulary as known
from symrec.tex.grammar import shapes
from symrec.tex.grammar.shapes import Name, name_of
from symrec.tex.grammar.spelling import letters
from symrec.tex.notation import Notation
from symrec.tex.syntax import Node

POWER, LABEL, INDEX = "a power", "a name", "indexed"
CALL, PRODUCT = "a call", "a product and not a call"
CONSTANT, VARIABLE = "the constant", "a variable"
NATURAL, BASES = "the natural logarithm", {"to base 10": "10", "to base 2": "2"}
REAL, WHOLE = "a real number", "an integer"
REMOTE = (PRODUCT, WHOLE, *BASES)
"""In a lone claim, a reading that takes one of these options is not needed for a proof."""
_FEW = 4
"""A name that is called a function and used as a number more often than this has two meanings."""
_USUAL_FUNCTIONS = frozenset([*"fghuFGHU", r"\phi", r"\varphi", r"\psi", r"\Phi", r"\Psi"])


def superscript(name: Name, notation: Notation, bound: set[str]) -> list[str]:
    usage, sup = notation.usage, name.sup
    if name.accented or name.text in notation.names or name.text in notation.functions:
        return [LABEL]
    if sup.kind == "word" and name.upper in notation.names:
        return [POWER]
    if is_mere_label(sup):
        return [LABEL]
    used = letters(sup.items)
    declared = (name.stem, "^") in notation.families
    indexed = declared or any(root == name.root for root, _ in usage.upper_indices)
    if any((name.root, letter) in usage.upper_indices for letter in used):
        return [INDEX]
    if sup.kind == "number":
        return _numeral(name, notation, indexed)
    if shapes.is_bracket(sup, "()") and sup.kind == "bracket":
        inner = sup.children
        tagged = any(
            root == name.root and len(upper) == 3 and upper[0] == "(" for root, upper in usage.raised
        )
        tagged = tagged and "/" not in name.upper and r"\frac" not in name.upper
        return [LABEL] if len(inner) != 1 or shapes.is_simple(inner[0]) or tagged else [POWER]
    member = (name.stem, "_") in notation.families and not indexed and name.upper in notation.names
    if (name.lower in notation.names or member) and not (name_of(sup) and name.upper.isupper()):
        return [POWER]
    if name_of(sup) or shapes.is_juxtaposed(sup):
        lettered = _lettered(name, notation, bound)
        if indexed and (used <= usage.running or (declared and used <= notation.integers)):
            return [INDEX] if declared or POWER not in lettered else [INDEX, POWER]
        return lettered
    negated = shapes.atoms_of(sup)[0].text == "-" and len(sup.children) == 2
    if negated and used and not _is_raised(name, notation) and not notation.strict:
        return [POWER, LABEL] if used <= {"i", "j"} else [POWER]
    return [INDEX, POWER] if indexed and used and used <= usage.running else [POWER]


def is_mere_label(script: Node) -> bool:
    """Whether a script could not be a number: a star, a word, a list."""
    atoms = shapes.atoms_of(script)
    if script.kind in ("list", "word", "command") or shapes.is_bracket(script, "[]", r"\{\}"):
        return True
    if len(atoms) == 2 and shapes.is_bracket(atoms[0], "()") and atoms[1].text in ("T", r"\top"):
        return True
    if script.kind == "unparsed":
        return not any(item.is_mark(*known.OPERATORS) for item in script.items[1:-1])
    if script.kind == "letter":
        return script.text.startswith(r"\math") or script.items[0].close == "upright"
    ends = [
        atom for atom in (atoms[0], atoms[-1]) if atom.kind == "sign" and atom.text not in (r"\infty", "!")
    ]
    return bool(ends) and (ends[-1] is atoms[-1] or ends[0].text not in known.SIGNS)


def _is_raised(name: Name, notation: Notation) -> bool:
    """Whether what stands under the superscript is itself used as a number."""
    return bool(notation.usage.operands[name.shape] or notation.usage.alone[name.lower])


def _numeral(name: Name, notation: Notation, indexed: bool) -> list[str]:
    if name.upper in ("0", "1"):
        return [INDEX] if indexed else [POWER] if notation.strict else [LABEL, POWER]
    if notation.strict or name.upper not in "23":
        return [POWER]
    if indexed:
        return [POWER, INDEX] if notation.usage.raised[name.root, "1"] else [POWER]
    return [POWER, LABEL] if notation.usage.labelled[name.root, "1"] > 1 else [POWER]


def _lettered(name: Name, notation: Notation, bound: set[str]) -> list[str]:
    usage, upper = notation.usage, name.upper
    names = [found for atom in shapes.atoms_of(name.sup) if (found := name_of(atom))]
    uses, votes = usage.raised[name.root, upper], usage.labelled[name.root, upper]
    raised = _is_raised(name, notation)
    capital = any(found.root.isupper() for found in names)
    counted = usage.running | usage.counting | bound

    def is_variable(found: Name) -> bool:
        as_number = usage.operands[found.text] + usage.operands[found.root]
        return found.text in counted or found.root == r"\pi" or 10 * as_number > uses

    if upper == "T" and name.stem in usage.arrays:
        return [LABEL]
    if upper == r"\pi" and not raised and not notation.strict:
        return [LABEL, POWER]
    variable = all(map(is_variable, names))
    if notation.strict:
        elsewhere = {root for root, text in usage.raised if text == upper} - {name.root}
        return [LABEL] if capital and not (variable or raised or elsewhere) else [POWER]
    if name.sup.kind == "run" and name.sup.children[0].kind == "number" and (raised or variable):
        return [POWER]
    heads = {root for (root, text), count in usage.labelled.items() if count and text == upper}
    if len(heads) > 1 and upper not in counted and upper not in known.GREEK and name.root in heads:
        return [LABEL, POWER] if variable and votes <= 5 else [LABEL]  # As in p^m = ..., q^m = ...
    if not variable:
        if capital and any(
            count > 2 and text == names[0].root for (_, text), count in usage.labelled.items()
        ):
            return [LABEL]
        if votes > 1 or len(names) > 1 or (capital and not raised):
            return [LABEL] if votes or not raised or len(names) > 2 else [POWER, LABEL]
        if raised and (upper in known.GREEK or upper == "n"):
            return [POWER]
        return [LABEL, POWER] if capital or votes or not raised else [POWER, LABEL]
    if 2 * votes >= uses and votes > 1:
        return [LABEL] if votes > 5 and (capital or not raised) else [LABEL, POWER]
    if not raised and name.root in known.GREEK and not (votes or capital or name.sub) and upper in "ntks":
        return [POWER]
    if not raised:
        return [LABEL, POWER] if capital or upper in ("i", "j", "h") or votes else [POWER, LABEL]
    return [POWER, LABEL] if votes or (capital and not set(letters(name.sup.items)) <= counted) else [POWER]


def application(name: Name, bracket: Node, notation: Notation, nearby: set[str]) -> list[str]:
    """For a name before one argument in parentheses. ``nearby`` are the names used as numbers beside it."""
    usage, text, argument = notation.usage, name.text, shapes.base_of(bracket).children[0]
    if any(shapes.is_sign(atom, *known.SET_OPERATORS) for atom in shapes.atoms_of(argument)):
        return [CALL]
    if text in notation.functions or name._replace(primes="").text in notation.functions:
        return [CALL]
    if text in notation.names:
        return [PRODUCT]
    as_number = usage.operands[name.lower] + usage.operands[name.text] * bool(name.sup)
    if notation.strict:
        primed = name.primes and usage.calls[name._replace(primes="").lower]
        as_number += usage.operands[name.shape] * (not shapes.is_simple(argument))
        return [PRODUCT] if as_number else [CALL] if primed or name.primes else [CALL, PRODUCT]
    if text in usage.functions and as_number <= _FEW + usage.calls[name.shape]:
        is_rate = shapes.atoms_of(argument)[0].text == "1" and not shapes.is_simple(argument)
        if not (is_rate and as_number):
            return [CALL]
    if not as_number and name.sub:
        as_number = usage.operands[name.shape + "^" * bool(name.sup)]
    calls = usage.calls[name.shape]
    here = name.text in nearby or name.text in shapes.free_names(argument)
    if (shapes.is_simple(argument) or _is_one_call(argument, notation)) and not shapes.is_sheltered(bracket):
        is_value = argument.kind == "number" and "." in argument.text
        if as_number > 3 * calls and (here or is_value or calls < 2):
            return [PRODUCT, CALL] if here or is_value else [CALL, PRODUCT]
        return [CALL]
    if name.primes and not as_number:
        return [CALL]
    if not as_number and not here:
        if calls:
            return [CALL]
        is_call = name.root in _USUAL_FUNCTIONS or name.root.startswith(r"\mathrm")
        return [CALL, PRODUCT] if is_call else [PRODUCT, CALL]
    if not calls or (here and as_number) or as_number > 10 * calls:
        return [PRODUCT]
    return [CALL, PRODUCT] if calls > as_number else [PRODUCT, CALL]


def _is_one_call(node: Node, notation: Notation) -> bool:
    head, *rest = shapes.atoms_of(node)
    name = name_of(head)
    if name is None or len(rest) != 1 or rest[0].kind != "bracket" or rest[0].text != "()":
        return False
    return notation.usage.calls[name.shape] > notation.usage.operands[name.shape]


def constant(name: Name, notation: Notation, nearby: set[str], circular: bool) -> list[str]:
    r"""For ``e`` and ``\pi``. A ``circular`` formula uses ``\pi`` as geometry and trigonometry do."""
    usage = notation.usage
    if name.lower in notation.names or name.lower in notation.functions:
        return [VARIABLE]
    if notation.strict:
        if usage.varied[name.lower]:
            return [VARIABLE]
        return [CONSTANT] if name.lower in usage.constants else [CONSTANT, VARIABLE]
    exponential = name.root == "e" and bool(name.sup) and name.sup.kind != "number"
    if name.lower in usage.variables | notation.variables:
        if name.root == "e":
            is_elasticity = name.upper in known.GREEK or "e" in nearby
            decays = exponential and shapes.is_sign(shapes.atoms_of(name.sup)[0], "-")
            circular = decays or (exponential and not is_elasticity)
        return [CONSTANT, VARIABLE] if circular else [VARIABLE]
    if exponential:
        simple = name_of(name.sup) and (usage.varied["e"] or usage.labelled["e", name.upper] > 2)
        if simple and name.upper.isupper() and not usage.operands[name.upper]:
            return [VARIABLE, CONSTANT]
        return [CONSTANT, VARIABLE] if simple else [CONSTANT]
    if usage.varied[name.lower] > 1:
        return [VARIABLE] if name.root == "e" else [VARIABLE, CONSTANT]
    return [VARIABLE, CONSTANT] if usage.varied[name.lower] or usage.alone[name.lower] else [CONSTANT]


def logarithm(notation: Notation, numeric: bool) -> list[str]:
    r"""For ``\log`` with no base. In a manuscript the base is in doubt only if the formula is ``numeric``."""
    stated = [option for option, base in BASES.items() if base == notation.usage.base]
    if stated:
        return [*stated, NATURAL]
    return [NATURAL, *BASES] if notation.strict or numeric else [NATURAL]


def is_prefix(name: Name, notation: Notation) -> bool:
    r"""Whether ``\Delta``, ``d`` or ``E`` acts on what follows, and is not a number."""
    usage = notation.usage
    if name.text in notation.names or name.text in notation.functions:
        return False
    if notation.strict:
        return name.stem != "d" and not usage.operands[name.shape]
    return usage.prefixed[name.shape] > 3 * (
        usage.operands[name.shape] + usage.alone[name.text] * (name.stem == "d")
    )
