"""A user's words and formulas as LaTeX that pdflatex compiles, and in which they command nothing."""

import re
import unicodedata

from symrec.report.evidence import Line
from symrec.report.math_commands import OPERATORS, RELATIONS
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
_LAST_RESORT = "\\penalty1000\\relax"
_LONGEST = 3000
_WIDEST = 1200
"""TeX stops at a box wider than 16,384 points."""
_WIDE = 50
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


def _curled(text: str) -> str:
    """TeX would set both of a pair of straight quotation marks as closing ones."""
    return re.sub(r'"([^"]+)"', r"“\1”", re.sub(r"(?<=[\s(])'(?=\w)", "‘", text))


def typed(text: str) -> str:
    return f"\\texttt{{\\small {escaped(text)}}}"


def _width(atom: str) -> int:
    """No fewer than the characters that it prints."""
    return len(re.sub(r"[{}^_ ]", "", re.sub(r"\\[A-Za-z]+", "xx", atom)))


def _fitted(atom: str) -> str:
    if _width(atom) > _WIDE:
        return f"\\fit{{{atom}}}\\allowbreak"
    return atom + {",": _LAST_RESORT, "\\quad": "\\allowbreak", "\\;": "\\allowbreak"}.get(atom, "")


def typeset(source: str, *, display: bool = False) -> str:
    atoms = safe_math(source, _boxed)
    if not atoms or max(map(_width, atoms)) > _WIDEST:
        return typed(source)
    pieces: list[str] = []
    unbroken = 0
    for atom in atoms:
        # TeX breaks a formula only after an operator, and a long product has none.
        unbroken = 0 if atom in RELATIONS or atom in OPERATORS else unbroken + _width(atom)
        if atom.startswith((")", "]", "\\biggr")) and pieces:
            pieces[-1] = pieces[-1].removesuffix("\\allowbreak")
        elif unbroken > _WIDE and pieces:
            pieces.append(_LAST_RESORT)
            unbroken = _width(atom)
        pieces.append(_fitted(atom))
    return f"$\\displaystyle {join(pieces)}$" if display else f"${join(pieces)}$"


def set_line(line: Line, *, display: bool = False) -> str:
    """``display`` is for a line that stands alone: its formulas are large, and its lists take a row an item."""
    large = display and not any(kind == "text" and text.strip(" ,;") for kind, text in line)

    def piece(kind: str, text: str) -> str:
        if kind == "math":
            return typeset(text, display=large) + "{}"
        if kind == "break" and display:
            return "\\newline{}"
        return typed(text) if kind in ("code", "name") else escaped(_curled(text))

    return "".join(piece(kind, text) for kind, text in line)
