"""``symrec.derive``: a closed form of the records model, and how it was reached."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from typing import Any

from sympy import Expr, Float, Rational, Symbol

from symrec.errors import InputError
from symrec.records import symbols
from symrec.records.catalogue import QUANTITIES, working
from symrec.records.primitives import Primitives
from symrec.records.working import Line
from symrec.terms import integer, real
from symrec.tex.printer import to_latex, to_text

_PARAMETERS = {x.name: x for x in (symbols.gamma, symbols.epsilon, symbols.g, symbols.l)}
_RESERVED = {"mu", "k", "K", "t", "beta", "delta", "s", "u", "d", "e"}


@dataclass(frozen=True)
class DerivationStep:
    role: str
    """``definition``, ``condition`` or ``claim``."""
    text: str
    latex: tuple[str, ...]
    """A chain of equal terms, or one relation."""
    plain: tuple[str, ...]


@dataclass(frozen=True)
class Derivation:
    """A derived quantity. ``expr`` is the SymPy object, and ``latex`` is it in the paper's notation."""

    name: str
    title: str
    expr: Any
    _lines: tuple[Line, ...] = field(repr=False)
    _model: Primitives = field(repr=False)

    @cached_property
    def latex(self) -> str:
        return to_latex(self.expr, symbols.PAPER_NAMES)

    @cached_property
    def steps(self) -> tuple[DerivationStep, ...]:
        return tuple(
            DerivationStep(
                line.role,
                line.text,
                tuple(to_latex(term, symbols.PAPER_NAMES) for term in line.terms),
                tuple(map(to_text, line.terms)),
            )
            for line in self._lines
        )

    @cached_property
    def ranges(self) -> tuple[str, ...]:
        """What the steps assume about their symbols, as LaTeX."""
        used = set().union(*(term.atoms(Symbol) for line in self._lines for term in line.terms))
        return tuple(to_latex(x, symbols.PAPER_NAMES) for x in self._model.ranges() if x.free_symbols & used)

    def cross_check(self) -> int:
        """Compare the formula with the independent numeric model, to 50 digits at seeded points.

        It returns how many values agreed, and raises ``SoundnessError`` if one does not.
        """
        from symrec.records.comparison import compare

        return compare(self.name, self._model)

    def __str__(self) -> str:
        return to_text(self.expr)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex}$"


def quantities() -> dict[str, str]:
    """The names that ``derive`` knows, with their titles."""
    return {name: quantity.title for name, quantity in QUANTITIES.items()}


def derive(name: str, n: Any = 2, reward: Any = 1, defect_noise: Any = 0) -> Derivation:
    """Derive a quantity from the model's primitives.

    ``n`` is the group size, ``reward`` the payoff when all cooperate, and ``defect_noise`` the chance that a D
    leaves the record unchanged. Each may be a number, the name of a symbol, or a SymPy expression.

    >>> derive("limit-bound", reward=2).expr
    l/(l + 2)
    """
    key = str(name).lower().replace("_", "-")
    if key not in QUANTITIES:
        close = get_close_matches(key, QUANTITIES, n=1)
        hint = f"Did you mean {close[0]!r}?" if close else f"The names are: {', '.join(QUANTITIES)}."
        raise InputError(f"there is no derivation named {name!r}. {hint}")
    theirs: dict[Symbol, Symbol] = {}
    model = Primitives(
        *(
            _primitive(*pair, theirs)
            for pair in (("n", n), ("reward", reward), ("defect_noise", defect_noise))
        )
    )
    _check_ranges(model)
    found = working(key, model)
    return Derivation(key, QUANTITIES[key].title, found.expr.xreplace(theirs), found.lines, model)


def closed_forms(n: Any, reward: Any, defect_noise: Any) -> Iterator[Derivation]:
    """Every quantity that has a closed form in this model."""
    derive("beta", n, reward, defect_noise)
    for name in QUANTITIES:
        with suppress(InputError):
            yield derive(name, n, reward, defect_noise)


def paper_numbers() -> Iterator[tuple[str, str, str]]:
    """The numbers of the paper's examples, each with a name and a description, to ten certified digits."""
    from symrec.api.equilibria import steady_states

    yield "d-zero-value", "The zero of d, as a decimal", str(derive("d-zero").expr.evalf(10))
    share = derive("limit-bound").expr.subs(symbols.l, Rational(5, 2))
    yield "table-limit", "The limit share at l = 2.5, as in Table 1", str(share.evalf(10))
    for gamma, epsilon, K in (("0.8", "0.02", 1), ("0.8", "0.02", 2), ("0.9", "0.1", 5), ("0.95", "0.05", 8)):
        states = steady_states(gamma, epsilon, K, digits=10)
        for state, rank in zip(states, ("low", "middle", "high") if states[1:] else ("",), strict=True):
            title = f"A steady state of Grim{K} at gamma = {gamma}, epsilon = {epsilon}, in the paper's model"
            yield f"grim-{K}-{rank}", title, str(state.mu)


def _primitive(name: str, given: Any, theirs: dict[Symbol, Symbol]) -> Expr:
    """The argument in the model's own symbols. ``theirs`` records how to give the caller's symbols back."""
    if isinstance(given, (int, float, Fraction, str)) and not isinstance(given, bool):
        text = str(given).strip()
        if re.fullmatch(r"\\?[A-Za-z]+", text) and text not in ("nan", "inf"):
            word = text.lstrip("\\").replace("varepsilon", "epsilon")
            return _symbol(name, word)
        try:
            if re.search(r"[eE][-+]?\d{4}", text):
                raise ValueError(text)
            return Rational(Fraction(text))
        except (ValueError, ZeroDivisionError):
            raise InputError(
                f"{name} must be a number, a fraction or the name of a symbol, not {given!r}"
            ) from None
    if not isinstance(given, Expr):
        raise InputError(
            f"{name} must be a number, the name of a symbol or a SymPy expression, not {given!r}"
        )
    known = {ours.name: ours for ours in theirs}
    renamed = {x: known.get(x.name) or _symbol(name, x.name) for x in given.free_symbols}
    theirs |= {ours: x for x, ours in renamed.items() if ours.name not in _PARAMETERS}
    return given.xreplace(renamed | {x: Rational(str(x)) for x in given.atoms(Float)})


def _symbol(role: str, name: str) -> Symbol:
    allowed = {"n": (), "reward": ("g", "l"), "defect_noise": ("epsilon", "gamma")}[role]
    if name in _RESERVED or (name in _PARAMETERS and name not in allowed):
        raise InputError(f"{role} cannot depend on {name}, which already has a meaning in the model")
    return integer(name) if role == "n" or name == "n" else real(name)


def _check_ranges(model: Primitives) -> None:
    n, reward, noise = model.n, model.reward, model.defect_noise
    if not n.is_integer or (n.is_number and n < 2):
        raise InputError(f"n must be an integer of at least 2, not {n}")
    if reward.is_number and not reward.is_positive:
        raise InputError(f"reward must be greater than 0, not {reward}")
    if noise.is_number and not (noise.is_nonnegative and noise < 1):
        raise InputError(f"defect_noise must be at least 0 and less than 1, not {noise}")
