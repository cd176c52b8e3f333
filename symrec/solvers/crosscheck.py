"""The independent check of a proof: evaluate its statement with mpmath at seeded points."""

from collections.abc import Sequence

from sympy import Implies, S, preorder_traversal
from sympy.logic.boolalg import Boolean

from symrec.errors import SoundnessError
from symrec.solvers.balls import Point
from symrec.solvers.binding import put
from symrec.solvers.budget import Budget, GaveUp
from symrec.solvers.domain import is_costly
from symrec.solvers.floating import Floating
from symrec.solvers.sampling import Sampler
from symrec.solvers.specimens import specimens, with_formulas
from symrec.terms import ForAll, fresh

DIGITS = 50
_ATTEMPTS_PER_POINT = 4


def crosscheck(
    hypotheses: Sequence[Boolean], goal: Boolean, *, points: int, seconds: float = 2.0, proved: bool = True
) -> int:
    """How many points met the hypotheses and the goal, up to ``points``.

    A point that meets the hypotheses and breaks the goal, at two precisions, raises :class:`SoundnessError`.
    For a statement that is not ``proved``, it makes the count zero instead.
    """
    hypotheses = list(hypotheses)
    while isinstance(goal, (ForAll, Implies)):
        if isinstance(goal, ForAll):
            goal = put(goal.body, {v: fresh(v) for v in goal.variables})
        else:
            hypotheses.append(goal.args[0])
            goal = goal.args[1]
    budget, agreed = Budget(seconds), 0
    try:
        formulas = next(specimens([*hypotheses, goal]))
        *concrete, target = (with_formulas(formula, formulas) for formula in (*hypotheses, goal))
    except GaveUp:
        return 0
    sampler = Sampler(concrete, [target])
    for point in sampler.points(budget, _ATTEMPTS_PER_POINT * points if sampler.unknowns else 1):
        outcome = _outcome(Floating(point.values, DIGITS + 10, budget), concrete, target)
        if outcome is False and _survives(point, concrete, target):
            if not proved:
                return 0
            raise SoundnessError(
                f"{goal} was proved from {hypotheses}, but mpmath finds it false at {point.values}"
            )
        agreed += outcome is True
        if agreed == points or not budget.left:
            break
    return agreed


def _survives(point: Point, hypotheses: Sequence[Boolean], goal: Boolean) -> bool:
    """Whether a disagreement is more than rounding error, which can swallow a tiny term at any fixed precision."""
    extrapolated = any(
        is_costly(node) for formula in (*hypotheses, goal) for node in preorder_traversal(formula)
    )
    return all(
        _outcome(Floating(point.values, digits, Budget(20)), hypotheses, goal) is False
        for digits in ((200,) if extrapolated else (200, 5000))
    )


def _outcome(evaluation: Floating, hypotheses: Sequence[Boolean], goal: Boolean) -> bool | None:
    if all(hypothesis is S.true or evaluation.truth(hypothesis) for hypothesis in hypotheses):
        return evaluation.truth(goal)
    return None
