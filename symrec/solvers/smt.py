"""Ask z3 whether constraints can hold together.

A query is SMT-LIB text, so what a sceptic re-checks is exactly what z3 was given. Its effort is counted in z3's
own resource units. Creating a z3 context costs more than an easy query does, so those share one. A hard query,
or one whose model is wanted, gets a context of its own, so that the answer depends on nothing but the text.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from threading import local
from typing import Any, Literal

import z3

from symrec.solvers.budget import Budget
from symrec.solvers.constraints import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Constraint,
    Sign,
    are_linear,
    map_signs,
    tightened,
    variables_in,
)

Engine = Literal["cells", "linear", "integer"]
"""Cylindrical cells (nlsat), incremental linearisation, or the latter with integers kept as integers."""

_OPERATORS = {
    NEGATIVE: "<",
    NONPOSITIVE: "<=",
    ZERO: "=",
    NONZERO: "distinct",
    NONNEGATIVE: ">=",
    POSITIVE: ">",
}
_VARIABLE = re.compile(r"v\d+")
# z3 counts some steps, such as those on algebraic numbers, far below their cost. A clock catches those.
_UNITS_PER_SECOND = 600_000
_CLOCK_SLACK = 3
_MAX_REMEMBERED = 20_000
_EASY_UNITS = 5000
_QUERIES_PER_CONTEXT = 500
_SHORT_QUERY = 800
"""In characters. The simplex method starts more slowly than nlsat, and pays on a longer linear query."""


@dataclass(frozen=True)
class Algebraic:
    """A real root of an integer polynomial, lowest coefficient first, and a rational very near it."""

    coefficients: tuple[Fraction, ...]
    near: Fraction


@dataclass(frozen=True)
class Answer:
    status: Literal["sat", "unsat", "unknown"]
    model: Mapping[int, Fraction | Algebraic] = field(default_factory=dict)

    def is_whole(self, integers: set[int]) -> bool:
        """Whether the model gives integers to the integer variables."""
        return all(getattr(self.model.get(v, 0), "denominator", 0) == 1 for v in integers)


_answers: dict[tuple[str, Engine, int, bool], Answer] = {}
_shared = local()


def _term(text: str) -> str:
    parts = []
    for factor in text.lstrip("-").split("*"):
        base, _, power = factor.partition("^")
        parts += [base] * int(power or 1)
    product = parts[0] if len(parts) == 1 else f"(* {' '.join(parts)})"
    return f"(- {product})" if text.startswith("-") else product


@lru_cache(maxsize=_MAX_REMEMBERED)
def _polynomial(printed: str) -> str:
    terms = [_term(text) for text in printed.replace(" - ", " + -").split(" + ")]
    return terms[0] if len(terms) == 1 else f"(+ {' '.join(terms)})"


def _formula(constraint: Constraint) -> str:
    if isinstance(constraint, bool):
        return str(constraint).lower()
    if isinstance(constraint, Sign):
        if constraint.signs not in _OPERATORS:
            return _formula(constraint.signs == ANY)
        factors = [_polynomial(str(factor)) for factor in constraint.factors]
        product = factors[0] if len(factors) == 1 else f"(* {' '.join(factors)})"
        return f"({_OPERATORS[constraint.signs]} {product} 0)"
    return f"({'and' if constraint.needs_all else 'or'} {' '.join(map(_formula, constraint.parts))})"


@lru_cache(maxsize=_MAX_REMEMBERED)
def _assertion(constraint: Constraint, integers: frozenset[int]) -> str:
    tight = map_signs(constraint, lambda atom: tightened(atom, integers)) if integers else constraint
    return f"(assert {_formula(tight)})\n"


def query(constraints: Iterable[Constraint], integers: set[int], engine: Engine) -> tuple[str, list[int]]:
    """The SMT-LIB text, and which variable each of its ``x0, x1, ...`` is."""
    body = "".join(dict.fromkeys(_assertion(c, variables_in(c) & integers) for c in constraints))
    variables = sorted({int(name[1:]) for name in _VARIABLE.findall(body)})
    exact = integers.intersection(variables) if engine == "integer" else set()
    names = {f"v{v}": f"(to_real x{i})" if v in exact else f"x{i}" for i, v in enumerate(variables)}
    if exact:
        body = re.sub(r"(?<![\w.])\d+", r"\g<0>.0", body)
    lines = [f"(set-logic {'QF_NIRA' if exact else 'QF_NRA'})\n"]
    lines += [f"(declare-const x{i} {'Int' if v in exact else 'Real'})\n" for i, v in enumerate(variables)]
    return "".join(lines) + _VARIABLE.sub(lambda name: names[name[0]], body) + "(check-sat)\n", variables


def solve(
    constraints: Sequence[Constraint],
    integers: set[int],
    budget: Budget,
    effort: float,
    engine: Engine = "cells",
    *,
    model: bool = False,
) -> Answer:
    """``effort`` is in nominal seconds. The budget keeps the text of a query that has no solution.

    Unless the ``model`` is asked for, the answer has the values of integer variables only.
    """
    budget.check()
    text, variables = query(constraints, integers, engine)
    key = text, engine, int(effort * _UNITS_PER_SECOND), model
    answer = _answers.get(key)
    if answer is None:
        clock = min(_CLOCK_SLACK * effort + 0.1, budget.left)
        if engine == "cells" and not model:
            wanted = [i for i, v in enumerate(variables) if v in integers]
            answer = _if_easy(text, wanted, len(text) > _SHORT_QUERY and are_linear(constraints))
        answer = answer or _run(*key[:3], clock, budget)
        if len(_answers) > _MAX_REMEMBERED:
            _answers.clear()
        if answer.status != "unknown" or budget.left:
            _answers[key] = answer
    if answer.status == "unsat":
        budget.queries.append(text)
    return Answer(answer.status, {variables[i]: value for i, value in answer.model.items()})


def _bare_cells(context: Any) -> Any:
    """nlsat without the preprocessing of ``qfnra-nlsat``, which takes longer than an easy query does."""
    plain = z3.With("simplify", elim_and=True, blast_distinct=True, ctx=context)
    return z3.Then(plain, "tseitin-cnf-core", "nlsat", ctx=context)


def _if_easy(text: str, wanted: list[int], by_simplex: bool) -> Answer | None:
    _shared.uses = getattr(_shared, "uses", -1) + 1
    if _shared.uses % _QUERIES_PER_CONTEXT == 0:
        _shared.tactic = _bare_cells(z3.Context())
    solver = z3.SimpleSolver(ctx=_shared.tactic.ctx) if by_simplex else _shared.tactic.solver()
    answer = _checked(solver, text, _EASY_UNITS, 0.1, wanted)
    if answer.status != "unknown":
        return answer
    # An interrupted context is not trusted with another query.
    _shared.uses = -1
    return None


def _run(text: str, engine: Engine, units: int, seconds: float, budget: Budget) -> Answer:
    # z3's clock is the wall's. If it ran out because the machine is busy, try again with more of it.
    wall = seconds
    while True:
        context = z3.Context()
        solver = (
            z3.Tactic("qfnra-nlsat", context).solver() if engine == "cells" else z3.SimpleSolver(ctx=context)
        )
        before = budget.left
        answer = _checked(solver, text, units, wall, range(text.count("declare-const")))
        if answer.status != "unknown":
            return answer
        spent = before - budget.left
        counted_out = getattr(solver.statistics(), "rlimit_count", 0) >= units
        timed_out = solver.reason_unknown() in ("timeout", "canceled") and not counted_out
        if not timed_out or spent > seconds / 2 or not budget.left or wall > 10 * seconds:
            return answer
        wall *= 4


def _checked(solver: Any, text: str, units: int, wall: float, wanted: Collection[int]) -> Answer:
    solver.set("rlimit", units, "timeout", int(1000 * wall) + 1, "ctrl_c", False)
    solver.from_string(text)
    # Python refuses to read a number of many thousand digits, with a ValueError.
    with suppress(z3.Z3Exception, ValueError):
        result = solver.check()
        if result == z3.unsat:
            return Answer("unsat")
        if result == z3.sat:
            model: Any = solver.model() if wanted else ()
            names = {f"x{i}": i for i in wanted}
            return Answer("sat", {names[x.name()]: _number(model[x]) for x in model if x.name() in names})
    return Answer("unknown")


def _number(value: Any) -> Fraction | Algebraic:
    if z3.is_algebraic_value(value):
        return Algebraic(tuple(Fraction(c.as_string()) for c in value.poly()), value.approx(40).as_fraction())
    return Fraction(value.as_string())
