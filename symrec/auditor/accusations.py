"""Findings that come from comparing places in a manuscript, and not from a failed step."""

from dataclasses import dataclass
from itertools import pairwise

from symrec.auditor.edits import Slip
from symrec.auditor.statements import Statement
from symrec.tex.document import latex

Words = tuple[str | int, ...]
"""A sentence in pieces. A number stands for the line of the statement with that index."""


@dataclass(frozen=True)
class Accusation:
    index: int
    slip: Slip
    reason: Words
    repair: str
    side: int = 1
    """As for a ``Repair``."""
    partial: bool = False


def retyped(statement: Statement, first: int, last: int, new: str) -> str:
    """The statement on one line, with some of its tokens replaced."""
    tokens, step = list(statement.printed_tokens), statement.step
    tokens[first:last] = [
        tokens[first]._replace(text=new if at == first else "") for at in range(first, last)
    ]
    cuts = (len(step.left), len(step.left) + len(step.operator)) if step else ()
    pieces = (
        latex(t for t in tokens[start:end] if t.text) for start, end in pairwise((0, *cuts, len(tokens)))
    )
    text = " ".join(" ".join(pieces).split())
    return text if r"\begin" in text else " ".join(text.replace("\\\\", " ").replace("&", " ").split())


def side_at(statement: Statement, position: int) -> int:
    """0 if the token is in the left side of its step, 1 if in the right, and 2 if it is the relation."""
    step = statement.step
    if step is None or position >= len(step.left) + len(step.operator):
        return 1
    return 0 if position < len(step.left) else 2
