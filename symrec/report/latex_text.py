"""A user's words and formulas as LaTeX that pdflatex compiles, and in which they command nothing."""

import re
import unicodedata

from symrec.report.evidence import Line
from symrec.report.plain import one_line, plain
from symrec.report.safe_math import join, safe_math
from symrec.tex.reader.unicode_math import command_for

_ESCAPES = {
    **{mark: "\\" + mark for mark in "#$%&_{}"},
    **{mark: f"{{{mark}}}" for mark in "[]*"},
    "\\": "\\textbackslash{}",
    "^": "\\textasciicircum{}",
    "~": "\\textasciitilde{}",
    "<": "\\textless{}",
    ">": "\\textgreater{}",
    "|": "\\textbar{}",
    '"': "\\textquotedbl{}",
    "`": "\\textasciigrave{}",
    "-": "-{}",
    "–": "--",
    "—": "---",
    "“": "``",
    "”": "''",
    "‘": "`",
    "’": "'",
    "§": "\\S{}",
    **{
        letter: f"\\{name}{{}}"
        for letter, name in zip("ßøØłŁæÆœ", ("ss", "o", "O", "l", "L", "ae", "AE", "oe"), strict=True)
    },
}
_ACCENTS = dict(
    zip("\u0301\u0300\u0308\u0302\u0303\u0327\u030c\u030a\u0306\u030b", "'`\"^~cvruH", strict=True)
)
_LONGEST = 3000
_WIDE = 60
"""An atom of this many characters may be wider than the line."""


def _character(character: str) -> str:
    if character in _ESCAPES or character.isascii():
        return _ESCAPES.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    command = command_for(character)
    if command.isascii() and "^" not in command and (atoms := safe_math(command, _boxed)):
        return f"${join(atoms)}$"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _boxed(text: str) -> str:
    return "\\text{" + "".join(map(_character, re.sub(r"\s", " ", plain(text)))) + "}"


def escaped(text: str) -> str:
    """Words. A long one may break anywhere, so that it stays on the page."""
    lead, trail = (" " if edge.isspace() else "" for edge in (text[:1], text[-1:]))
    words = (
        ("\\allowbreak{}" if len(word) > 40 else "").join(map(_character, word))
        for word in one_line(text, _LONGEST).split()
    )
    return lead + " ".join(words) + trail if text.strip() else lead


def typed(text: str) -> str:
    return f"\\texttt{{\\small {escaped(text)}}}"


def typeset(source: str, *, display: bool = False) -> str:
    atoms = safe_math(source, _boxed)
    if not atoms or max(map(len, atoms)) > _LONGEST:
        return typed(source)
    pieces = [
        f"\\fit{{{atom}}}" if len(atom) > _WIDE and (display or len(atom) > 3 * _WIDE) else atom
        for atom in atoms
    ]
    body = join(
        [
            piece + "\\allowbreak" if piece in (",", "\\quad") or piece.startswith("\\fit") else piece
            for piece in pieces
        ]
    )
    return f"$\\displaystyle {body}$" if display else f"${body}$"


def set_line(line: Line, *, display: bool = False) -> str:
    display = display and not any(kind == "text" and text.strip(" ,;") for kind, text in line)
    return "".join(
        typeset(text, display=display) + "{}"
        if kind == "math"
        else typed(text)
        if kind == "code"
        else escaped(text)
        for kind, text in line
    )
