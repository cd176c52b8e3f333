"""What is known about a manuscript's names: the evidence of their use, and what the user declares."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from symrec.errors import InputError
from symrec.tex.grammar.parser import parse
from symrec.tex.grammar.shapes import atoms_of, is_bracket, name_of, text_of
from symrec.tex.manuscript import tokenize_formula
from symrec.tex.syntax import Node, Unreadable

if TYPE_CHECKING:
    from symrec.tex.steps import Reading


@dataclass
class Usage:
    """How often each name is used in each way. Counts, so that one typo does not change a reading."""

    seen: set[str] = field(default_factory=set)
    operands: Counter[str] = field(default_factory=Counter)
    """Uses as a number, by spelling and by shape."""
    calls: Counter[str] = field(default_factory=Counter)
    """Uses that can only be a call with one argument, such as ``f(x)``."""
    wide_calls: Counter[str] = field(default_factory=Counter)
    """Calls with several arguments."""
    alone: Counter[str] = field(default_factory=Counter)
    """Uses as a whole formula."""
    raised: Counter[tuple[str, str]] = field(default_factory=Counter)
    """Each root with each superscript."""
    labelled: Counter[tuple[str, str]] = field(default_factory=Counter)
    """The same, in places where a name is likelier than a power."""
    upper_indices: set[tuple[str, str]] = field(default_factory=set)
    """Roots whose superscript counts, as in ``x^{t+1} = f(x^t)``, with the letter that does."""
    summed: set[str] = field(default_factory=set)
    running: set[str] = field(default_factory=set)
    """Letters that are an index wherever they are a subscript."""
    counting: set[str] = field(default_factory=set)
    """Letters that are an index on a stem that has others, as ``K`` in ``V_K`` beside ``V_{k+1}``."""
    slots: set[tuple[str, int, int]] = field(default_factory=set)
    """Each stem with a number of subscripts, and a position among them that holds an index."""
    commas: set[str] = field(default_factory=set)
    """Stems whose subscripts are set apart by commas."""
    starts: dict[str, Counter[str]] = field(default_factory=dict)
    """The first values of each index of summation."""
    arrays: set[str] = field(default_factory=set)
    """Stems of vectors and matrices."""
    words: set[str] = field(default_factory=set)
    """Runs of italic letters that are one name, such as ``MC``."""
    prefixed: Counter[str] = field(default_factory=Counter)
    r"""Uses of ``\Delta``, ``d`` and ``E`` just before another factor."""
    varied: Counter[str] = field(default_factory=Counter)
    r"""Uses of ``e`` and ``\pi`` that a constant could not have."""
    constants: set[str] = field(default_factory=set)
    """Those of the two that a lone claim plainly uses as the constants."""
    variables: set[str] = field(default_factory=set)
    """Those of the two that have a range, a definition or a description that the constant does not meet."""
    functions: set[str] = field(default_factory=set)
    """Names that have a signature, or that the text calls functions."""
    base: str = ""
    r"""The base that the text gives to ``\log``."""
    imaginary: bool = False
    """Whether ``i`` is used as the imaginary unit."""


@dataclass(frozen=True)
class Notation:
    usage: Usage = field(default_factory=Usage, repr=False)
    strict: bool = False
    """For a claim on its own: too short to learn from, so only conventions and plain evidence count."""
    parameters: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    integers: frozenset[str] = frozenset()
    functions: frozenset[str] = frozenset()
    """Declared, like the three fields below."""
    names: frozenset[str] = frozenset()
    families: frozenset[tuple[str, str]] = frozenset()
    """Each stem with ``_`` or ``^``, where it has an index."""
    aliases: Mapping[str, str] = field(default_factory=dict)
    variables: frozenset[str] = frozenset()
    r"""Those of ``e`` and ``\pi`` of which a comment or a notation file assumes what the constant does not meet."""

    @cached_property
    def words(self) -> set[str]:
        """The runs of italic letters that are one name."""
        declared = {text[8:-1] for text in self.names | self.functions if text.startswith(r"\mathrm")}
        return self.usage.words | declared

    @cached_property
    def memory(self) -> dict[tuple[str, ...], tuple["Reading", ...]]:
        """The readings of each formula met so far, by its tokens. Manuscripts repeat many."""
        return {}

    def declare(
        self,
        functions: Iterable[str] = (),
        families: Iterable[str] = (),
        names: Iterable[str] = (),
        aliases: Mapping[str, str] | None = None,
        integers: Iterable[str] = (),
        reals: Iterable[str] = (),
    ) -> "Notation":
        """This notation, overruled where the user says otherwise. Names are LaTeX in any spelling."""
        heads = dict(map(_function, functions))
        return replace(
            self,
            parameters={**self.parameters, **{name: given for name, given in heads.items() if given}},
            functions=self.functions | set(heads),
            families=self.families | {place for family in families for place in _family(family)},
            names=self.names | set(map(canonical, names)),
            aliases={**self.aliases, **{canonical(a): canonical(b) for a, b in (aliases or {}).items()}},
            integers=(self.integers | set(map(canonical, integers))) - set(map(canonical, reals)),
        )

    def mentions(self, name: str) -> bool:
        """Whether the manuscript uses this name, function or family."""
        found = name_of(atoms_of(_parsed(re.sub(r"#\d", "i", name)))[0])
        return found is not None and (found.stem if "#" in name else found.text) in self.usage.seen


def _parsed(latex: str) -> Node:
    try:
        return parse(tuple(token.text for token in tokenize_formula(latex).tokens))
    except Unreadable as fault:
        raise InputError(f"cannot read the name {latex}: {fault.reason}") from None


def canonical(latex: str) -> str:
    r"""The one spelling of a name: ``\bar{\mu}^{C}`` for ``\overline\mu^C``."""
    node = _parsed(latex)
    atoms = atoms_of(node)
    if len(atoms) == 2 and atoms[0].text == r"\Delta" and text_of(atoms[1]):
        return rf"\Delta {text_of(atoms[1])}"
    if len(atoms) > 1 and re.fullmatch("[A-Za-z][A-Za-z0-9]+", latex):
        return rf"\mathrm{{{latex}}}"
    if not text_of(node):
        raise InputError(f"{latex} is not a name: expected one letter or word, with its accents and scripts")
    return text_of(node)


def _function(latex: str) -> tuple[str, tuple[str, ...]]:
    head, *rest = atoms_of(_parsed(latex))
    if not (len(rest) == 1 and is_bracket(rest[0], "()")):
        return canonical(latex), ()
    parameters = tuple(map(text_of, rest[0].children))
    if not (text_of(head) and all(parameters)):
        raise InputError(f"{latex} is not a function with its parameters, such as f(x, y)")
    return text_of(head), parameters


def _family(latex: str) -> list[tuple[str, str]]:
    """Takes a template, ``V_{#1}``, or a member, ``V_k``."""
    name = name_of(_parsed(re.sub(r"#\d", "i", latex)))
    if name is None or not (name.sub or name.sup):
        raise InputError(f"{latex} is not an indexed family, such as V_k or x_i^t")
    labelled = name.sup.kind == "list" or ("#" in latex and "#" not in latex.partition("^")[2])
    return [(name.stem, "_")] * bool(name.sub) + [(name.stem, "^")] * bool(name.sup and not labelled)
