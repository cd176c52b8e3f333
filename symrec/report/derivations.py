"""Derivations as text, JSON and LaTeX, and closed forms as LaTeX macros."""

import re
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

from symrec.api.deriving import Derivation, DerivationStep

_DIGITS = ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"]


def listing(titles: Mapping[str, str]) -> str:
    width = max(map(len, titles))
    return "\n".join(f"{name:{width}}  {title}" for name, title in titles.items())


def _words(text: str) -> str:
    """A sentence without its LaTeX."""
    for command, plain in (
        (r"\geq", ">="),
        (r"\leq", "<="),
        (r"\tilde{K}", "K-tilde"),
        (r"\varepsilon", "epsilon"),
    ):
        text = text.replace(command, plain)
    return re.sub(r"[$\\{}]", "", text)


def as_text(derivation: Derivation) -> str:
    lines = [f"{derivation.title}:", "", f"    {derivation}", "", "How it is reached:"]
    for number, step in enumerate(derivation.steps, start=1):
        first, *rest = step.plain
        lines += ["", textwrap.fill(f"{number}. {_words(step.text)}", 100, subsequent_indent="   ")]
        lines += [
            f"    {first}" + (f" = {rest[0]}" if rest else ""),
            *(f"      = {term}" for term in rest[1:]),
        ]
    return "\n".join(lines)


def _display(step: DerivationStep) -> str:
    first, *rest = step.latex
    signs = [":=" if step.role == "definition" else "=", *["="] * (len(rest) - 1)]
    rows = " \\\\\n".join(f"  &{sign} {term}" for sign, term in zip(signs, rest, strict=False))
    return f"\\begin{{align*}}\n  {first}{' ' + rows.lstrip() if rest else ''} .\n\\end{{align*}}"


def as_latex(derivation: Derivation) -> str:
    """A fragment to ``\\input``. It needs amsmath and amssymb, and states its own assumptions."""
    ranges = [f"${condition}$" for condition in derivation.ranges]
    listed = " and ".join(filter(None, [", ".join(ranges[:-1]), *ranges[-1:]]))
    parts = [f"% {derivation.title}, derived by symrec.", *([f"Assume that {listed}."] if ranges else [])]
    for step in derivation.steps:
        parts += [step.text, _display(step)]
    closing = "The resulting condition is" if derivation.expr.is_Relational else "The result is"
    return "\n".join([*parts, closing, f"\\[\n  {derivation.latex} .\n\\]"])


def as_json(derivation: Derivation) -> dict[str, Any]:
    steps = [
        {
            "role": step.role,
            "text": _words(step.text),
            "formula": " = ".join(step.plain),
            "latex": " = ".join(step.latex),
        }
        for step in derivation.steps
    ]
    return {
        "name": derivation.name,
        "title": derivation.title,
        "expr": str(derivation.expr),
        "latex": derivation.latex,
        "steps": steps,
    }


def _command(name: str) -> str:
    """A LaTeX command has letters only."""
    words = re.findall(r"[a-z]+|\d", name)
    return "\\symrec" + "".join(_DIGITS[int(word)] if word.isdigit() else word.capitalize() for word in words)


def macros(derivations: Iterable[Derivation], numbers: Iterable[tuple[str, str, str]]) -> str:
    entries = [*((d.name, d.title, d.latex) for d in derivations), *numbers]
    lines = ["% Closed forms and numbers from symrec. Use them in math mode, with amsmath and amssymb."]
    for name, title, body in entries:
        lines += ["", f"% {title}", f"\\newcommand{{{_command(name)}}}{{{body}}}"]
    return "\n".join(lines) + "\n"
