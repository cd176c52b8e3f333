"""Ask z3 whether constraints can hold together.

A query is SMT-LIB text, so what a sceptic re-checks is exactly what z3 was given. Its effort is counted in z3's
own resource units, and it runs in a context of its own, so the answer depends on nothing but the text.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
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
    map_signs,
    tightened,
)
from symrec.solvers.rational import Polynomial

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


_answers: dict[tuple[str, Engine, int], Answer] = {}


def _term(text: str) -> str:
    parts = []
    for factor in text.lstrip("-").split("*"):
        base, _, power = factor.partition("^")
        parts += [base] * int(power or 1)
    product = parts[0] if len(parts) == 1 else f"(* {' '.join(parts)})"
    return f"(- {product})" if text.startswith("-") else product


def _polynomial(polynomial: Polynomial) -> str:
    terms = [_term(text) for text in str(polynomial).replace(" - ", " + -").split(" + ")]
    return terms[0] if len(terms) == 1 else f"(+ {' '.join(terms)})"


def _formula(constraint: Constraint) -> str:
    if isinstance(constraint, bool):
        return str(constraint).lower()
    if isinstance(constraint, Sign):
        if constraint.signs not in _OPERATORS:
            return _formula(constraint.signs == ANY)
        factors = [_polynomial(factor) for factor in constraint.factors]
        product = factors[0] if len(factors) == 1 else f"(* {' '.join(factors)})"
        return f"({_OPERATORS[constraint.signs]} {product} 0)"
    return f"({'and' if constraint.needs_all else 'or'} {' '.join(map(_formula, constraint.parts))})"


def query(constraints: Iterable[Constraint], integers: set[int], engine: Engine) -> tuple[str, list[int]]:
    """The SMT-LIB text, and which variable each of its ``x0, x1, ...`` is."""
    tight = (map_signs(c, lambda atom: tightened(atom, integers)) for c in constraints)
    body = "".join(dict.fromkeys(f"(assert {_formula(constraint)})\n" for constraint in tight))
    variables = sorted({int(name[1:]) for name in _VARIABLE.findall(body)})
    exact = integers.intersection(variables) if engine == "integer" else set()
    names = {f"v{v}": f"(to_real x{i})" if v in exact else f"x{i}" for i, v in enumerate(variables)}
    if exact:
        body = re.sub(r"(?<![\w.])\d+", r"\g<0>.0", body)
    lines = [f"(set-logic {'QF_NIRA' if exact else 'QF_NRA'})\n"]
    lines += [f"(declare-const x{i} {'Int' if v in exact else 'Real'})\n" for i, v in enumerate(variables)]
    return "".join(lines) + _VARIABLE.sub(lambda name: names[name[0]], body) + "(check-sat)\n", variables


def solve(
    constraints: Iterable[Constraint],
    integers: set[int],
    budget: Budget,
    effort: float,
    engine: Engine = "cells",
) -> Answer:
    """``effort`` is in nominal seconds. The budget keeps the text of a query that has no solution."""
    budget.check()
    text, variables = query(constraints, integers, engine)
    key = text, engine, int(effort * _UNITS_PER_SECOND)
    answer = _answers.get(key)
    if answer is None:
        clock = min(_CLOCK_SLACK * effort + 0.1, budget.left)
        answer = _run(*key, clock, budget)
        if len(_answers) > _MAX_REMEMBERED:
            _answers.clear()
        if answer.status != "unknown" or budget.left:
            _answers[key] = answer
    if answer.status == "unsat":
        budget.queries.append(text)
    return Answer(answer.status, {variables[i]: value for i, value in answer.model.items()})


def _run(text: str, engine: Engine, units: int, seconds: float, budget: Budget) -> Answer:
    # z3's clock is the wall's. If it ran out because the machine is busy, try again with more of it.
    wall = seconds
    while True:
        context = z3.Context()
        solver = (
            z3.Tactic("qfnra-nlsat", context).solver() if engine == "cells" else z3.SimpleSolver(ctx=context)
        )
        solver.set("rlimit", units, "timeout", int(1000 * wall) + 1, "ctrl_c", False)
        solver.from_string(text)
        before = budget.left
        try:
            result = solver.check()
        except z3.Z3Exception:
            return Answer("unknown")
        if result == z3.unsat:
            return Answer("unsat")
        if result == z3.sat:
            model = solver.model()
            values = {
                int(name.name()[1:]): model[name] for name in model if re.fullmatch(r"x\d+", name.name())
            }
            return Answer("sat", {i: _number(value) for i, value in values.items()})
        spent = before - budget.left
        counted_out = solver.statistics().get_key_value("rlimit count") >= units
        timed_out = solver.reason_unknown() in ("timeout", "canceled") and not counted_out
        if not timed_out or spent > seconds / 2 or not budget.left or wall > 10 * seconds:
            return Answer("unknown")
        wall *= 4


def _number(value: Any) -> Fraction | Algebraic:
    if z3.is_algebraic_value(value):
        return Algebraic(tuple(Fraction(c.as_string()) for c in value.poly()), value.approx(40).as_fraction())
    return Fraction(value.as_string())
