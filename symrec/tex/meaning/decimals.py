"""Find the printed decimals of a settled tree, and how many places each shows."""

from collections.abc import Iterator
from fractions import Fraction

from sympy import Basic, Rational

from symrec.tex.meaning.echo import echo
from symrec.tex.syntax import Node


def printed_decimal(node: Node) -> tuple[Fraction, int] | None:
    r"""The value and the places of ``.25``, ``-0.25``, ``25\%`` or ``2.5 \times 10^{-1}``."""
    if node.kind == "number":
        return (Fraction(node.text), len(node.text.partition(".")[2])) if "." in node.text else None
    if node.kind == "neg" and (inner := printed_decimal(node.children[0])):
        return -inner[0], inner[1]
    shift = 2 if node.kind == "percent" else None
    if (
        node.kind == "mul"
        and len(node.children) == 2
        and (power := echo(node.children[1])).startswith("10^{")
    ):
        shift = -int(power[4:-1]) if power[4:-1].removeprefix("-").isdigit() else None
    if shift is None or node.children[0].kind != "number":
        return None
    digits = node.children[0].text
    return Fraction(digits) / Fraction(10) ** shift, len(digits.partition(".")[2]) + shift


def decimals_in(node: Node) -> Iterator[tuple[Basic, int]]:
    if printed := printed_decimal(node):
        yield Rational(*printed[0].as_integer_ratio()), printed[1]
    else:
        for child in node.children:
            yield from decimals_in(child)
