"""Read a claim and its assumptions together, whether they are LaTeX or SymPy objects."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from symrec.api.checks.objects import Translation, statement_of
from symrec.errors import InputError
from symrec.tex.grammar import shapes
from symrec.tex.learning import learn
from symrec.tex.meaning.resolver import is_statement
from symrec.tex.notation import Notation
from symrec.tex.printer import to_latex
from symrec.tex.reading import parse_text, pointing_at, read_together
from symrec.tex.steps import Reading
from symrec.tex.syntax import Node, Unreadable


class Interpretation(NamedTuple):
    claim: Reading
    given: tuple[Reading, ...]
    choices: tuple[str, ...]
    not_modelled: tuple[str, ...]
    """What the user's symbols assume that the prover cannot."""


def interpretations(claim: Any, given: Sequence[Any]) -> list[Interpretation]:
    """Each fair way to read the input, the likeliest first."""
    inputs = [claim, *given]
    texts = [value for value in inputs if isinstance(value, str)]
    trees = [_statement(text) for text in texts]
    translation = Translation([statement_of(value) for value in inputs if not isinstance(value, str)])
    notation = _notation(trees[: isinstance(claim, str)], trees[isinstance(claim, str) :], translation)
    translation.integers |= notation.integers
    try:
        versions = read_together(trees, notation)
    except Unreadable as fault:
        raise pointing_at(texts[fault.part], fault) from None
    assumed = tuple(Reading(fact, latex=to_latex(fact)) for fact in translation.assumptions())
    found = []
    for version in versions:
        read = iter(version)
        readings = [
            next(read)
            if isinstance(value, str)
            else Reading(fact := translation.of(value), latex=to_latex(fact))
            for value in inputs
        ]
        choices = version[0].choices if version else ()
        found.append(
            Interpretation(readings[0], (*readings[1:], *assumed), choices, tuple(translation.not_modelled))
        )
    return found


def _statement(text: str) -> Node:
    if not text.strip():
        raise InputError("a claim or a given is empty: expected a relation in LaTeX, such as x > 0")
    tree = parse_text(text)
    if not is_statement(tree):
        faults = [node for node in tree.walk() if node.kind == "unparsed"]
        fault = Unreadable(faults[0].text, faults[0].first) if faults else None
        raise pointing_at(text, fault or Unreadable("a relation such as = or < is expected", tree.last))
    return tree


def _notation(claim: list[Node], given: list[Node], translation: Translation) -> Notation:
    learnt = learn(claim, given)
    premises = [part for tree in given for part in _conjuncts(tree)] + [
        p for tree in claim for p in _premises(tree)
    ]
    integers = {
        shapes.text_of(member)
        for part in premises
        if part.kind == "relation" and _ranges_over_integers(part)
        for member in shapes.members_of(part.children[0])
    }
    respelt = r"\varepsilon" in translation.names.values() and r"\varepsilon" not in learnt.usage.seen
    return replace(
        learnt,
        aliases={r"\epsilon": r"\varepsilon"} if respelt else {},
        integers=learnt.integers | integers | translation.integers,
        names=frozenset(translation.names.values()),
        functions=frozenset(translation.functions | {name for part in premises if (name := _defined(part))}),
    )


def _conjuncts(tree: Node) -> Iterator[Node]:
    if tree.kind == "and" or (tree.kind == "bracket" and is_statement(tree)):
        for child in tree.children:
            yield from _conjuncts(child)
    else:
        yield tree


def _premises(claim: Node) -> Iterator[Node]:
    """The conditions within a claim, outside which it says nothing."""
    if claim.kind == "implies" and len(claim.children) == 2:
        yield from _conjuncts(claim.children[0])
    elif claim.kind == "qualified":
        yield from (part for qualifier in claim.children[1:] for part in _conjuncts(qualifier))


def _ranges_over_integers(relation: Node) -> bool:
    right = relation.children[1]
    if relation.text == "=":
        return right.kind == "list" and shapes.is_whole(right)
    return relation.text == r"\in" and shapes.is_whole(right)


def _defined(part: Node) -> str:
    """The function that ``f(x, y) = ...`` is about, unless its right side uses ``f`` as a number."""
    if part.kind != "relation" or part.text not in ("=", ":=", r"\equiv"):
        return ""
    head, *rest = shapes.atoms_of(part.children[0])
    if len(rest) != 1 or rest[0].kind != "bracket" or not all(map(shapes.name_of, rest[0].children)):
        return ""
    name = shapes.name_of(head)
    if name is None or name.primes or name.text in map(shapes.text_of, rest[0].children):
        return ""
    return "" if name.text in shapes.free_names(part.children[1]) else name.text
