"""The records model, as a notation file sees it. Nothing is derived or proved until the cache misses."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from sympy import Basic, Piecewise, Rational, Symbol
from sympy.core.relational import Relational

from symrec.auditor.library import Known
from symrec.cache import Cache
from symrec.errors import InputError
from symrec.records.symbols import K, k
from symrec.terms import function, integer, real
from symrec.tex.notation import Notation
from symrec.tex.printer import to_latex
from symrec.tex.reading import read_text
from symrec.verdicts import Status, Verdict

_PUBLIC_GOODS = "public-goods/"
_STEADY_STATES = "steady-states"


class RecordsLibrary:
    """The names are those of ``symrec derive``, for two players or as ``public-goods/NAME``, and ``steady-states``."""

    def __init__(self, cache: bool) -> None:
        self._use_cache = cache
        self._cache = Cache("records-library", enabled=cache)

    def inputs(self, name: str) -> Sequence[str]:
        return ("gamma", "epsilon", "K") if name == _STEADY_STATES else ()

    def quantity(self, name: str, part: int | None, values: Mapping[str, str]) -> str:
        key = [name, part, dict(values)]
        latex = self._cache.get(key, str.strip)
        if latex is None:
            latex = _steady_state(part, values) if name == _STEADY_STATES else _formula(name, part, values)
            self._cache.put(key, latex)
        return str(latex)

    def errata(self, ids: Sequence[str]) -> Mapping[str, Known]:
        stored = {name: self._cache.get(["erratum", name], _known) for name in ids}
        for name, found in _errata([name for name in ids if stored[name] is None], self._use_cache).items():
            stored[name] = _known(found)
            self._cache.put(["erratum", name], found)
        return stored


def _known(fields: Sequence[Any]) -> Known:
    return Known(Status(fields[0]), *fields[1:])


def _formula(name: str, part: int | None, values: Mapping[str, str]) -> str:
    from symrec.api.deriving import derive

    if name.startswith(_PUBLIC_GOODS):
        n = integer("n")
        expr = derive(name.removeprefix(_PUBLIC_GOODS), n=n, reward=function("f")(n) - real("c")).expr
    else:
        expr = derive(name).expr
    if part is not None:
        expr = _part(expr, part, name)
    own = {symbol.name: symbol for symbol in expr.free_symbols | {k, K}}
    numbers = {key: _in_terms_of(value, own) for key, value in values.items() if key in own}
    expr = expr.xreplace({own[key]: number for key, number in numbers.items() if number is not None})
    values = {key: value for key, value in values.items() if numbers.get(key) is None}
    shown = {key: value if _is_one_name(value) else rf"\left({value}\right)" for key, value in values.items()}
    return to_latex(expr, shown)


def _in_terms_of(latex: str, own: Mapping[str, Symbol]) -> Basic | None:
    """A value such as ``0`` or ``K - 1``, which can be put into the formula before it is printed."""
    if not re.fullmatch(r"[\d\sKk+-]+", latex):
        return None
    value = read_text(latex, Notation()).relation
    return value.xreplace({symbol: own[symbol.name] for symbol in value.free_symbols})


def _is_one_name(latex: str) -> bool:
    depth = 0
    for character in latex:
        depth += (character in "{(") - (character in "})")
        if depth == 0 and character in "+-/ ":
            return False
    return not latex[:1].isdigit()


def _part(expr: Basic, part: int, name: str) -> Basic:
    """A side, an entry or a case. Cases within it take their first branch, which is a cooperator's."""
    if isinstance(expr, Piecewise):
        parts = [branch.expr for branch in expr.args]
    else:
        parts = list(expr.args) if isinstance(expr, Relational) else list(expr) if expr.is_Matrix else [expr]
    if not 1 <= part <= len(parts):
        raise InputError(f"`{name}` has {len(parts)} part{'s' * (len(parts) > 1)}, so it has no part {part}")
    return parts[part - 1].replace(lambda term: isinstance(term, Piecewise), lambda cases: cases.args[0].expr)


def _steady_state(rank: int | None, values: Mapping[str, str]) -> str:
    from symrec.api.equilibria import steady_states

    numbers = [read_text(values[name], Notation()).relation for name in ("gamma", "epsilon", "K")]
    if not all(number.is_Rational for number in numbers):
        raise InputError("a steady state needs rational values of its parameters")
    states = steady_states(*(Fraction(number.p, number.q) for number in numbers))
    # A passage whose parameters were changed may have fewer steady states than it speaks of.
    return to_latex(Rational(states[min(rank or 1, len(states)) - 1].mu.digits(30)))


def _errata(ids: Sequence[str], cache: bool) -> dict[str, tuple[str, str, Mapping[str, str] | None, str]]:
    """Only refutations are run, for their witnesses. A gap in a proof needs no computation to be shown."""
    if not ids:
        return {}
    from symrec.api.verifying import shipped_results, shipped_statements

    statements = shipped_statements()
    if unknown := [name for name in ids if name not in statements or statements[name].erratum is None]:
        raise InputError(f"`symrec verify` has no erratum `{unknown[0]}`")
    refutations = [name for name in ids if statements[name].expected == Verdict.REFUTED]
    results = shipped_results(refutations, cache=cache) if refutations else {}
    found: dict[str, tuple[str, str, Mapping[str, str] | None, str]] = {}
    for name in ids:
        erratum, result = statements[name].erratum, results.get(name)
        refuted = result is not None and result.verdict == Verdict.REFUTED
        assert erratum is not None
        reason = f"{erratum.grade.capitalize()}: {erratum.explanation} {erratum.consequence}"
        point = dict(result.counterexample or {}) if result and refuted else None
        found[name] = (Status.REFUTED if refuted else Status.SUSPECT).value, reason, point, erratum.grade
    return found
