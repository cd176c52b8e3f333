"""Unicode mathematics as the commands that print it."""

import re
import unicodedata

from symrec.tex.document import Token
from symrec.tex.reader.scanning import PARAGRAPH, placed, spell
from symrec.tex.reader.stream import END_OF_FILE, Stream

_TABLE = [
    r"−",
    r"-",
    r"‐",
    r"-",
    r"‑",
    r"-",
    r"‒",
    r"-",
    r"–",
    r"-",
    r"—",
    r"-",
    r"⁄",
    r"/",
    r"∕",
    r"/",
    r"∗",
    r"*",
    r"′",
    r"'",
    r"’",
    r"'",
    r"″",
    r"''",
    r"‴",
    r"'''",
    r"∶",
    r":",
    r"∣",
    r"|",
    r"≔",
    r":=",
    r"≕",
    r"=:",
    r"≝",
    r":=",
    r"°",
    r"^\circ",
    r"×",
    r"\times",
    r"·",
    r"\cdot",
    r"⋅",
    r"\cdot",
    r"∙",
    r"\cdot",
    r"÷",
    r"\div",
    r"±",
    r"\pm",
    r"∓",
    r"\mp",
    r"∘",
    r"\circ",
    r"⊗",
    r"\otimes",
    r"⊕",
    r"\oplus",
    r"⋆",
    r"\star",
    r"†",
    r"\dagger",
    r"≤",
    r"\le",
    r"≥",
    r"\ge",
    r"⩽",
    r"\le",
    r"⩾",
    r"\ge",
    r"≦",
    r"\le",
    r"≧",
    r"\ge",
    r"≠",
    r"\ne",
    r"≈",
    r"\approx",
    r"≃",
    r"\simeq",
    r"≅",
    r"\cong",
    r"≡",
    r"\equiv",
    r"∼",
    r"\sim",
    r"∝",
    r"\propto",
    r"≪",
    r"\ll",
    r"≫",
    r"\gg",
    r"≺",
    r"\prec",
    r"≻",
    r"\succ",
    r"⪯",
    r"\preceq",
    r"⪰",
    r"\succeq",
    r"≜",
    r"\triangleq",
    r"⊥",
    r"\perp",
    r"⊤",
    r"\top",
    r"‖",
    r"\|",
    r"∥",
    r"\|",
    r"∈",
    r"\in",
    r"∉",
    r"\notin",
    r"⊂",
    r"\subset",
    r"⊆",
    r"\subseteq",
    r"⊃",
    r"\supset",
    r"⊇",
    r"\supseteq",
    r"∪",
    r"\cup",
    r"∩",
    r"\cap",
    r"∖",
    r"\setminus",
    r"∅",
    r"\emptyset",
    r"→",
    r"\to",
    r"⟶",
    r"\to",
    r"←",
    r"\leftarrow",
    r"↦",
    r"\mapsto",
    r"↑",
    r"\uparrow",
    r"↓",
    r"\downarrow",
    r"↔",
    r"\leftrightarrow",
    r"⇒",
    r"\Rightarrow",
    r"⟹",
    r"\implies",
    r"⇐",
    r"\Leftarrow",
    r"⇔",
    r"\Leftrightarrow",
    r"⟺",
    r"\iff",
    r"∧",
    r"\land",
    r"∨",
    r"\lor",
    r"¬",
    r"\neg",
    r"∀",
    r"\forall",
    r"∃",
    r"\exists",
    r"∞",
    r"\infty",
    r"∂",
    r"\partial",
    r"∇",
    r"\nabla",
    r"∑",
    r"\sum",
    r"∏",
    r"\prod",
    r"∫",
    r"\int",
    r"∬",
    r"\iint",
    r"∮",
    r"\oint",
    r"…",
    r"\ldots",
    r"⋯",
    r"\cdots",
    r"⋮",
    r"\vdots",
    r"⟨",
    r"\langle",
    r"⟩",
    r"\rangle",
    r"⌊",
    r"\lfloor",
    r"⌋",
    r"\rfloor",
    r"⌈",
    r"\lceil",
    r"⌉",
    r"\rceil",
    r"ℓ",
    r"\ell",
    r"ℏ",
    r"\hbar",
    r"ℎ",
    r"h",
    r"∆",
    r"\Delta",
    r"µ",
    r"\mu",
    r"ε",
    r"\varepsilon",
    r"ϵ",
    r"\epsilon",
    r"φ",
    r"\varphi",
    r"ϕ",
    r"\phi",
    r"ϑ",
    r"\vartheta",
    r"ϖ",
    r"\varpi",
    r"ϱ",
    r"\varrho",
    r"ς",
    r"\varsigma",
    r"λ",
    r"\lambda",
    r"Λ",
    r"\Lambda",
    r"ο",
    r"o",
    r"Α",
    r"A",
    r"Β",
    r"B",
    r"Ε",
    r"E",
    r"Ζ",
    r"Z",
    r"Η",
    r"H",
    r"Ι",
    r"I",
    r"Κ",
    r"K",
    r"Μ",
    r"M",
    r"Ν",
    r"N",
    r"Ο",
    r"O",
    r"Ρ",
    r"P",
    r"Τ",
    r"T",
    r"Χ",
    r"X",
]
_SYMBOLS = dict(zip(_TABLE[::2], _TABLE[1::2], strict=True))
_FONTS = {"DOUBLE-STRUCK": "\\mathbb", "SCRIPT": "\\mathcal", "FRAKTUR": "\\mathfrak", "BOLD": "\\mathbf"}
_ACCENTS = {"\u0302": "\\hat", "\u0303": "\\tilde", "\u0304": "\\bar", "\u0305": "\\bar", "\u0307": "\\dot"}
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def _command(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    name = unicodedata.name(character, "")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        return "\\" + (greek[2].lower() if greek[1] == "SMALL" else greek[2].capitalize())
    form, *parts = unicodedata.decomposition(character).split() or [""]
    if form == "<fraction>":
        top, _, bottom = unicodedata.normalize("NFKC", character).partition("⁄")
        return f"\\frac{{{top}}}{{{bottom}}}"
    if form in ("<font>", "<wide>", *_SCRIPTS) and len(parts) == 1:
        plain = _command(chr(int(parts[0], 16)))
        font = next((font for word, font in _FONTS.items() if word in name.split()), None)
        return f"{font}{{{plain}}}" if font else plain
    composed = unicodedata.normalize("NFC", character)
    return character if composed == character or len(composed) > 1 else _command(composed)


def _script(text: str) -> str:
    return (
        ""
        if text.isascii() or len(text) > 1
        else _SCRIPTS.get(unicodedata.decomposition(text).split(" ")[0], "")
    )


def translate(token: Token, stream: Stream, before: list[Token]) -> list[Token]:
    """The tokens for a character that is not ASCII. An accent takes its letter from ``before``."""
    character = token.text
    if character in _ACCENTS and before:
        letter = before.pop()
        return [*placed([_ACCENTS[character], "{"], letter), letter, *placed(["}"], token)]
    if character == "√":
        stream.push(_radicand(token, stream))
        return placed(["\\sqrt"], token)
    tokens = placed(spell(_command(character)), token)
    if script := _script(character):
        last = token
        while _script(stream.peek()[0]) == script:
            last = stream.take()
            tokens += placed(spell(_command(last.text)), last)
        return [*placed([script, "{"], token), *tokens, *placed(["}"], last)]
    return tokens


def _radicand(root: Token, stream: Stream) -> list[Token]:
    """What a typed root sign covers, in braces: a number, or a bracket."""
    inside = []
    while stream.peek()[0] in "0123456789.":
        inside.append(stream.take())
    if not inside and stream.peek() == "(":
        depth = 0
        while stream.peek() not in ("$", PARAGRAPH, END_OF_FILE) and (depth or not inside):
            inside.append(stream.take())
            depth += {"(": 1, ")": -1}.get(inside[-1].text, 0)
    return [*placed(["{"], root), *inside, *placed(["}"], inside[-1])] if inside else []
