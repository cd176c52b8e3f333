"""Formulas as one line of plain text, for a terminal."""

import re
import unicodedata

from symrec.report import math_commands as known

_TOKEN = re.compile(r"\\(?:begin|end)\{[a-z]+\}|\\[A-Za-z]+|\\.|\s+|.", re.DOTALL)
_GREEK = """alpha beta gamma delta zeta eta theta iota kappa mu nu xi pi rho sigma tau upsilon chi psi omega
    Gamma Delta Theta Xi Pi Sigma Upsilon Phi Psi Omega"""
_TABLE = r"""lambda λ Lambda Λ epsilon ϵ varepsilon ε phi ϕ varphi φ vartheta ϑ varrho ϱ ell ℓ hbar ℏ
    le ≤ leq ≤ leqslant ≤ ge ≥ geq ≥ geqslant ≥ ne ≠ neq ≠ approx ≈ equiv ≡ sim ∼ propto ∝ ll ≪ gg ≫ in ∈ notin ∉
    subset ⊂ subseteq ⊆ cup ∪ cap ∩ setminus ∖ emptyset ∅ to → rightarrow → mapsto ↦ Rightarrow ⇒
    Longrightarrow ⇒ Leftrightarrow ⇔ Longleftrightarrow ⇔ Longleftarrow ⇐ land and lor or neg ¬ forall ∀ exists ∃
    infty ∞ partial ∂ nabla ∇ sum ∑ prod ∏ int ∫ pm ± mp ∓ cdot · times × div ÷ ast * star ⋆ circ ∘ prime ' top ⊤
    bot ⊥ mid | ldots ... cdots ... langle ⟨ rangle ⟩ lfloor ⌊ rfloor ⌋ lceil ⌈ rceil ⌉ { { } } | ‖ % % _ _"""
_SYMBOLS = {
    **{"\\" + name: sign for name, sign in re.findall(r"(\S+) (\S+)", _TABLE)},
    **{
        "\\" + name: unicodedata.lookup(f"GREEK {'CAPITAL' if name.istitle() else 'SMALL'} LETTER {name}")
        for name in _GREEK.split()
    },
    **{name: name[1:] for name in known.FUNCTIONS},
    **dict.fromkeys(known.SPACES, " "),
    **dict.fromkeys(known.IGNORED, ""),
    "\\\\": "; ",
    "&": " ",
}
_LETTERS = {name for name, sign in _SYMBOLS.items() if sign.isalpha()}
_WORDS = {name for name in _LETTERS if _SYMBOLS[name].isascii()}
_ACCENTS = {
    **dict.fromkeys(("\\hat", "\\widehat"), "\u0302"),
    **dict.fromkeys(("\\tilde", "\\widetilde"), "\u0303"),
    **dict.fromkeys(("\\bar", "\\overline"), "\u0304"),
    "\\underline": "\u0332",
    "\\dot": "\u0307",
    "\\ddot": "\u0308",
}
_UPRIGHT = known.TEXT | {"\\mathrm", "\\operatorname"}
_SETS = dict(zip("NZQRC", "ℕℤℚℝℂ", strict=True))
_LETTER = r"[^\W\d_][\u0300-\u036f]?"
_SINGLE = re.compile(rf"\d+(?:\.\d+)?|{_LETTER}|[∞*#]")
_SCRIPTS = rf"(?:[_^](?:\d+|{_LETTER}|[*#]))*"
_FACTOR = re.compile(rf"(?:\d+(?:\.\d+)?|∂?{_LETTER}'*|√?#){_SCRIPTS}")
_PRODUCT = re.compile(rf"(?:ln#|exp#|{_FACTOR.pattern}#?)(?: (?:· )?(?:ln#|exp#|{_FACTOR.pattern}#?))*")
# What may stand beside a/b and leave no doubt where the fraction begins and ends.
_BEFORE = re.compile(r"(?:^|[-+±=<>≤≥≠≈≡∈→⇒⇔⇐,;:|(\[{⌊⌈]|\b(?:and|or|if))\s*$")
_AFTER = re.compile(r"\s*(?:$|[-+±=<>≤≥≠≈≡∈→⇒⇔⇐,;:)\]}⌋⌉]|(?:and|or|if|otherwise)\b)")
_LONGEST = 6000


class _Unknown(Exception):
    pass


class _Fraction(str):
    pass


def linear(source: str) -> str:
    r"""The formula without LaTeX's commands, or as it is if that could change what it says.

    >>> linear(r"\frac{\gamma (1 - \mu^{C})}{2 b} \leq \frac{1}{2} x_{k + 1}")
    'γ (1 - μ^C)/(2 b) ≤ (1/2) x_(k + 1)'
    """
    if len(source) > _LONGEST:
        return source
    tokens = [known.SYNONYMS.get(token, token) for token in reversed(_TOKEN.findall(source))]
    try:
        return re.sub(r"(?<=[(\[]) | (?=[)\],;])", "", _sequence(tokens, None))
    except (_Unknown, IndexError, RecursionError):
        return source


def _sequence(tokens: list[str], closer: str | None) -> str:
    pieces: list[str] = []
    while (tokens or closer) and (token := tokens.pop()) != closer:
        if token in _WORDS and pieces and pieces[-1][-1:] not in "-([":
            pieces.append(" ")
        pieces.append(_atom(token, tokens))
    for at, piece in enumerate(pieces):
        if isinstance(piece, _Fraction) and not (
            _BEFORE.search("".join(pieces[:at])) and _AFTER.match("".join(pieces[at + 1 :]))
        ):
            pieces[at] = f"({piece})"
    return re.sub(r"\s+", " ", "".join(pieces))


def _argument(tokens: list[str]) -> str:
    while (token := tokens.pop()).isspace():
        pass
    return (_sequence(tokens, "}") if token == "{" else _atom(token, tokens)).strip()


def _skeleton(text: str) -> str:
    """The text with # for each outermost bracket."""
    while (shorter := re.sub(r"\([^()]*\)", "#", text)) != text:
        text = shorter
    return text


def _bracketed(text: str, unless: re.Pattern[str]) -> str:
    return text if unless.fullmatch(_skeleton(text)) else f"({text})"


def _atom(token: str, tokens: list[str]) -> str:
    if token in ("^", "_"):
        script = _bracketed(_argument(tokens), _SINGLE)
        return token + script + " " * bool(tokens and (tokens[-1].isalnum() or tokens[-1] in _LETTERS))
    if token == "{":
        # Braces print nothing, but may hold a fraction or a power together.
        if "/" in (inside := _sequence(tokens, "}")) or "^" in inside:
            raise _Unknown
        return inside
    if token == "\\frac":
        return _Fraction("/".join(_bracketed(_argument(tokens), bare) for bare in (_PRODUCT, _FACTOR)))
    if token == "\\sqrt" and tokens[-1] != "[":
        return f"√({_argument(tokens)})"
    if token == "\\binom":
        return f"binomial({_argument(tokens)}, {_argument(tokens)})"
    if token in _ACCENTS:
        base = _argument(tokens)
        return base + _ACCENTS[token] if len(base) == 1 else f"{token[1:]}({base})"
    if token in _UPRIGHT and tokens.pop() == "{":
        return _sequence(tokens, "}")
    if token == "\\substack":
        return _argument(tokens)
    if token == "\\mathbb":
        return _SETS.get(letter := _argument(tokens), f"\\mathbb{{{letter}}}")
    if token in ("\\left", "\\right"):
        return tokens.pop()[1:] if tokens[-1] == "." else ""
    if token in ("\\begin{cases}", "\\begin{matrix}"):
        return "{" + _sequence(tokens, token.replace("begin", "end")).strip() + "}"
    if token == "\\partial" and tokens and tokens[-1].isspace():
        tokens.pop()
    if token in _SYMBOLS:
        return _SYMBOLS[token] + " " * (
            token in _WORDS and bool(tokens) and tokens[-1].startswith("\\") and tokens[-1] != "\\left"
        )
    if token.startswith("\\") or token == "}":
        raise _Unknown
    return token
