"""Consequence with the full reach of the prover."""

from collections.abc import Sequence

from sympy.logic.boolalg import Boolean

from symrec.solvers import entailment
from symrec.solvers.entailment import Argument, entails


def prove(
    hypotheses: Sequence[Boolean], goal: Boolean, *, seconds: float, export: bool = False
) -> Argument | None:
    return entails(hypotheses, goal, seconds=seconds, export=export)


def support(hypotheses, goal, budget, passes=4):
    return entailment.support(hypotheses, goal, budget, passes)


def value_of(term, hypotheses, budget):
    return None
