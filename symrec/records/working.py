"""A derived quantity with its working, and the few algebraic moves that the derivations share."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from sympy import Basic, Dummy, Expr, Mul, S, Symbol, factor, linsolve


@dataclass(frozen=True)
class Line:
    """One line of working: a sentence, in which ``$...$`` is LaTeX, and what it introduces."""

    role: Literal["definition", "condition", "claim"]
    text: str
    terms: tuple[Basic, ...]
    """A chain of equal terms, or one relation."""


def let(text: str, *terms: Basic) -> Line:
    return Line("definition", text, tuple(dict.fromkeys(terms)))


def given(text: str, *terms: Basic) -> Line:
    return Line("condition", text, tuple(dict.fromkeys(terms)))


def hence(text: str, *terms: Basic) -> Line:
    return Line("claim", text, tuple(dict.fromkeys(terms)))


@dataclass(frozen=True)
class Working:
    expr: Basic
    lines: tuple[Line, ...]

    @classmethod
    def of(cls, expr: Basic, *lines: Line) -> "Working":
        """Lines that are repeated are dropped, and so is a chain that has shrunk to one term."""
        return cls(
            expr,
            tuple(dict.fromkeys(x for x in lines if len(x.terms) > 1 or not isinstance(x.terms[0], Expr))),
        )


@cache
def tidy(expr: Expr) -> Expr:
    """The expression in factors, each written as 1 - x and not x - 1, and with no minus sign that a factor can take."""
    factors = []
    for part in Mul.make_args(factor(expr)):
        base, exponent = part.as_base_exp()
        if base.is_Add and exponent.is_Integer and base.as_coeff_Add()[0] < 0:
            factors += [S.NegativeOne**exponent, (-base) ** exponent]
        else:
            factors.append(part)
    product = Mul(*factors)
    differences = [x for x in product.args if x.is_Add and x.as_coeff_Add()[0] == 0] if product.is_Mul else []
    if product.as_coeff_Mul()[0] < 0 and differences:
        return Mul(-product / differences[0], -differences[0])
    return product


@cache
def isolate(left: Expr, right: Expr, unknown: Expr) -> Expr:
    """The solution of an equation that is linear in the unknown, which may be a term such as V(k)."""
    x = unknown if isinstance(unknown, Symbol) else Dummy(real=True)
    ((solution,),) = linsolve([(left - right).xreplace({unknown: x}).as_numer_denom()[0].expand()], x)
    return tidy(solution)
