"""Consequence with the full reach of the prover."""

from collections.abc import Sequence

from sympy.logic.boolalg import Boolean

from symrec.solvers.entailment import Argument, entails


def prove(
    hypotheses: Sequence[Boolean], goal: Boolean, *, seconds: float, export: bool = False
) -> Argument | None:
    return entails(hypotheses, goal, seconds=seconds, export=export)
