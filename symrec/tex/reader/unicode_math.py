"""Unicode mathematics as the commands that print it."""

import re
import unicodedata

from symrec.tex.document import Token
from symrec.tex.reader.scanning import PARAGRAPH, placed, spell
from symrec.tex.reader.stream import END_OF_FILE, Stream

_TABLE = r"""
− - ‐ - ‑ - ‒ - – - — - ⁄ / ∕ / ∗ * ′ ' ’ ' ″ '' ‴ ''' ∶ : ∣ | ≔ := ≕ =: ≝ := ° ^\circ × \times · \cdot
⋅ \cdot ∙ \cdot ÷ \div ± \pm ∓ \mp ∘ \circ ⊗ \otimes ⊕ \oplus ⋆ \star † \dagger ≤ \le ≥ \ge ⩽ \le ⩾ \ge
≦ \le ≧ \ge ≠ \ne ≈ \approx ≃ \simeq ≅ \cong ≡ \equiv ∼ \sim ∝ \propto ≪ \ll ≫ \gg ≺ \prec ≻ \succ
⪯ \preceq ⪰ \succeq ≜ \triangleq ⊥ \perp ⊤ \top ‖ \| ∥ \| ∈ \in ∉ \notin ⊂ \subset ⊆ \subseteq ⊃ \supset
⊇ \supseteq ∪ \cup ∩ \cap ∖ \setminus ∅ \emptyset → \to ⟶ \to ← \leftarrow ↦ \mapsto ↑ \uparrow
↓ \downarrow ↔ \leftrightarrow ⇒ \Rightarrow ⟹ \implies ⇐ \Leftarrow ⇔ \Leftrightarrow ⟺ \iff ∧ \land
∨ \lor ¬ \neg ∀ \forall ∃ \exists ∞ \infty ∂ \partial ∇ \nabla ∑ \sum ∏ \prod ∫ \int ∬ \iint ∮ \oint
… \ldots ⋯ \cdots ⋮ \vdots ⟨ \langle ⟩ \rangle ⌊ \lfloor ⌋ \rfloor ⌈ \lceil ⌉ \rceil ℓ \ell ℏ \hbar ℎ h
∆ \Delta µ \mu ε \varepsilon ϵ \epsilon φ \varphi ϕ \phi ϑ \vartheta ϖ \varpi ϱ \varrho ς \varsigma
λ \lambda Λ \Lambda ο o Α A Β B Ε E Ζ Z Η H Ι I Κ K Μ M Ν N Ο O Ρ P Τ T Χ X
"""
_SYMBOLS = dict(re.findall(r"(\S) (\S+)", _TABLE))
_FONTS = {"DOUBLE-STRUCK": "\\mathbb", "SCRIPT": "\\mathcal", "FRAKTUR": "\\mathfrak", "BOLD": "\\mathbf"}
_ACCENTS = {"\u0302": "\\hat", "\u0303": "\\tilde", "\u0304": "\\bar", "\u0305": "\\bar", "\u0307": "\\dot"}
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def command_for(character: str) -> str:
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
        plain = command_for(chr(int(parts[0], 16)))
        font = next((font for word, font in _FONTS.items() if word in name.split()), None)
        return f"{font}{{{plain}}}" if font else plain
    composed = unicodedata.normalize("NFC", character)
    return character if composed == character or len(composed) > 1 else command_for(composed)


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
    tokens = placed(spell(command_for(character)), token)
    if script := _script(character):
        last = token
        while _script(stream.peek()[0]) == script:
            last = stream.take()
            tokens += placed(spell(command_for(last.text)), last)
        return [*placed([script, "{"], token), *tokens, *placed(["}"], last)]
    return tokens


def _radicand(root: Token, stream: Stream) -> list[Token]:
    """What a typed root sign covers, in braces: a number, or a bracket."""
    inside = []
    while stream.peek()[0] in "0123456789.":
        inside.append(stream.take())
    if not inside and stream.peek() == "(":
        depth = 0
        while (
            stream.peek() not in ("$", PARAGRAPH, END_OF_FILE) and (depth or not inside) and len(inside) < 200
        ):
            inside.append(stream.take())
            depth += {"(": 1, ")": -1}.get(inside[-1].text, 0)
    return [*placed(["{"], root), *inside, *placed(["}"], inside[-1])] if inside else []
