"""Print expressions for people: as the LaTeX that an author would have typed, or as plain text."""

from collections.abc import Mapping
from typing import Any

from sympy.core.sympify import _sympify as strictly

from symrec.tex.writing.latex import AuthorPrinter
from symrec.tex.writing.text import TextPrinter


def to_latex(expr: Any, names: Mapping[str, str] | None = None) -> str:
    r"""``names`` renames symbols and functions, as in ``{"mu": r"\mu^{C}"}``.

    >>> from symrec.terms import real
    >>> print(to_latex(real("l") / (real("l") + 1)))
    \frac{l}{1 + l}
    """
    expr = strictly(expr)
    return str(AuthorPrinter(expr, names or {}).doprint(expr))


def to_text(expr: Any, names: Mapping[str, str] | None = None) -> str:
    """Also the form of an exact value, as in ``3/4`` and ``sqrt(2)``."""
    expr = strictly(expr)
    return str(TextPrinter(expr, names or {}).doprint(expr))
