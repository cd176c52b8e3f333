"""The names of symbols and functions, in LaTeX and in plain text."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from sympy import Basic, Dummy, Symbol, default_sort_key

from symrec.tex.vocabulary import ACCENTS, GREEK

SLOT = re.compile(r"(?<!\\)#(\d+)")
_GREEK_ORDER = re.findall(
    r"\w+",
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega",
)
_DECORATION = re.compile("|".join(re.escape(accent) for accent in ACCENTS) + r"|\\math[a-z]+|\\text|[{}]")


@lru_cache(maxsize=4096)
def latex_name(name: str) -> str:
    r"""A name in LaTeX stays. A bare one is converted: ``gamma``, ``x_1``, ``mu_bar``, ``share``."""
    if re.search(r"[\\{'(\[|]", name):
        return name
    if not re.fullmatch(r"[^\W_]+(_[^\W_]+)*(\^[^\W_]+|\^?\*)?", name):
        return r"\text{" + re.sub(r"([&%#$_])", r"\\\1", re.sub(r"[\^~}]", " ", name)) + "}"
    lower, _, upper = name.replace("^*", "*").replace("*", "^*").partition("^")
    head, *parts = lower.split("_")
    if numbered := re.fullmatch(r"(\D+)(\d+)", head):
        head, parts = numbered[1], [numbered[2], *parts]
    text = _word(head)
    while parts and "\\" + parts[-1] in ACCENTS:
        text = f"\\{parts.pop()}{{{text}}}"
    return text + f"_{{{','.join(map(_word, parts))}}}" * bool(parts) + f"^{{{_word(upper)}}}" * bool(upper)


def _word(word: str) -> str:
    command = {"epsilon": r"\varepsilon", "lamda": r"\lambda"}.get(word, "\\" + word)
    if command in GREEK:
        return command
    return word if len(word) <= 1 or word.isdigit() else rf"\mathrm{{{word}}}"


def text_name(name: str) -> str:
    r"""``\bar{\mu}^{C}`` as ``mu_bar^C``."""
    text = re.sub(r"\\(?:math[a-z]+|text|operatorname)\{([^{}]*)\}", r"\1", name)
    for _ in range(3):
        text = re.sub(r"\\(bar|hat|tilde|check|vec|dot|ddot|underline)\{([^{}]*)\}", r"\2_\1", text)
    text = re.sub(r"(?<!\\)\{([\\\w*#']+)\}", r"\1", text.replace(r"\varepsilon", "epsilon"))
    text = re.sub(r"(?<!\\)[{}]", lambda brace: "(" if brace[0] == "{" else ")", text)
    return text.replace(r"\mid", "|").replace("\\", "")


def fill(template: str, arguments: Sequence[str]) -> str:
    """A family at its indices, or a function at its arguments."""
    used = max((int(slot) for slot in SLOT.findall(template)), default=0)

    def argument(slot: re.Match[str]) -> str:
        if not 0 < int(slot[1]) <= len(arguments):
            return r"\cdot"
        text, before, after = arguments[int(slot[1]) - 1], template[: slot.start()], template[slot.end() :]
        crowded = after.startswith("#") or re.search(r"#\d+$", before)
        if crowded and re.search(r"[ +-]|\d\d", text):
            return f"({text})"
        spaced = (crowded or re.search(r"\\[A-Za-z]+$", before)) and before[-1:] != "{" and text[:1].isalpha()
        return " " + text if spaced and "\\" in before[-12:] + "".join(arguments) else text

    rest = f"({', '.join(arguments[used:])})" if len(arguments) > used else ""
    return SLOT.sub(argument, template) + rest


@lru_cache(maxsize=4096)
def alphabetical(name: str) -> tuple[int, int, str]:
    """Greek letters in their order, then Latin ones: parameters tend to come before variables."""
    bare = _DECORATION.sub("", latex_name(name))
    greek = re.match(r"\\(?:var)?([A-Za-z]+)", bare)
    if greek and greek[1].lower() in _GREEK_ORDER:
        return 0, _GREEK_ORDER.index(greek[1].lower()), bare
    return 1, 0, re.sub(r"\d+", lambda digits: digits[0].zfill(6), bare.lower()) + bare


def distinct_names(expr: Basic, names: Mapping[str, str]) -> dict[Symbol, str]:
    """A name for each dummy variable, primed until no other symbol has it."""
    symbols = expr.atoms(Symbol)
    dummies = sorted((symbol for symbol in symbols if isinstance(symbol, Dummy)), key=default_sort_key)
    taken = {names.get(symbol.name) or latex_name(symbol.name) for symbol in symbols - set(dummies)}
    found = {}
    for dummy in dummies:
        bare = re.sub(r"^_*(Dummy_\d+)?", "", dummy.name) or "xi"
        name = names.get(bare) or latex_name(bare)
        while name in taken:
            name = f"{{{name}}}'" if name.endswith("}") and "^" in name else name + "'"
        taken.add(name)
        found[dummy] = name
    return found
