"""Show a repair as an edit to the author's own formula, so that the one change is easy to see."""

import re
from collections.abc import Iterator
from itertools import islice

from flint import ctx
from sympy import S
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import Slip
from symrec.auditor.evaluation import PRECISION
from symrec.auditor.shapes import equation
from symrec.auditor.worlds import World
from symrec.tex.document import latex
from symrec.tex.notation import Notation
from symrec.tex.reading import reread
from symrec.tex.steps import Step

_MOST_TRIED = 24
OPPOSITE = {
    "+": "-",
    "-": "+",
    "<": ">",
    ">": "<",
    r"\le": r"\ge",
    r"\ge": r"\le",
    r"\leq": r"\geq",
    r"\geq": r"\leq",
}


def _edits(texts: list[str], slip: Slip, digits: list[str]) -> Iterator[tuple[int, int, str]]:
    marks = [i for i, text in enumerate(texts) if text != " "]
    for i, after in zip(marks, [*marks[1:], marks[-1]], strict=True):
        text = texts[i]
        if text in OPPOSITE and slip is (Slip.SIGN if text in "+-" else Slip.DIRECTION):
            leads = text == "-" and "".join(texts[:i]).rstrip(" &")[-1:] in "(=[{"
            yield i, i + 1, "" if leads else OPPOSITE[text]
        elif text in ("+", "-") and texts[after] == "1" and slip in (Slip.INDEX, Slip.EXPONENT):
            yield i, after + 1, ""
        elif text.isdigit() and slip in (Slip.NUMBER, Slip.INDEX, Slip.EXPONENT):
            yield from ((i, i + 1, digit) for digit in digits if digit != text)


def _spaced(step: Step) -> str:
    """On one line, with the spaces that TeX drops after a command and around the relation."""
    parts = (
        latex(t for t in part if t.text not in ("&", "\\\\"))
        for part in (step.left, step.operator, step.right)
    )
    return " ".join(re.sub(r"(\\[A-Za-z]+)([+-] )", r"\1 \2", " ".join(parts)).split())


def respelled(step: Step, repaired: Boolean, slip: Slip, notation: Notation) -> str | None:
    """The step as typed with one sign or digit changed, if that is the repair."""
    if not isinstance(repaired, Relational):
        return None
    digits = sorted({sign for sign in str(repaired) if sign.isdigit()})
    with ctx.workprec(PRECISION):
        for edit in islice(_edits([token.text for token in step.tokens], slip, digits), _MOST_TRIED):
            edited = reread(step, notation, edit)
            found = edited.readings[0].relation if edited.readings else S.false
            if type(found) is type(repaired) and all(
                World().attempt(equation(*pair)) for pair in zip(found.args, repaired.args, strict=True)
            ):
                return _spaced(edited)
    return None
