"""The independent check of a proof: evaluate its statement with mpmath at seeded points."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from sympy import Basic, Implies, S, preorder_traversal
from sympy.logic.boolalg import Boolean

from symrec.errors import SoundnessError
from symrec.solvers.balls import Point, Rule, index_range
from symrec.solvers.binding import put
from symrec.solvers.budget import Budget
from symrec.solvers.domain import is_costly
from symrec.solvers.floating import Floating
from symrec.solvers.recurrences import apart_from_rules, inputs_of, is_free
from symrec.solvers.sampling import Sampler
from symrec.solvers.suggestions import models
from symrec.solvers.trials import trials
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
    budget = Budget(seconds)
    others, rules = apart_from_rules(hypotheses, goal)
    # A universal hypothesis is only tried at some values, so a point may seem to meet it and not do so.
    certain = all(index_range(part) for hypothesis in others for part in hypothesis.atoms(ForAll))
    certain = certain and all(is_free(hypothesis) for hypothesis in hypotheses if hypothesis not in others)
    agreed = 0
    with budget.share(1):
        for trial in trials(others, goal, budget):
            concrete, target = trial.hypotheses, trial.goal
            for point in _points(trial.guides, [trial.target, *inputs_of(rules)], points, budget):
                outcome = _outcome(Floating(point.values, DIGITS + 10, budget, rules), concrete, target)
                if outcome is False and certain and not proved:
                    return 0
                if outcome is False and certain and _survives(point, concrete, target, rules):
                    raise SoundnessError(
                        f"{goal} was proved from {hypotheses}, but mpmath finds it false at {point.values}"
                    )
                agreed += outcome is True
                if agreed == points or not budget.left:
                    return agreed
            if agreed or not budget.left:
                break
    return agreed


def _points(
    hypotheses: Sequence[Boolean], others: Sequence[Basic], wanted: int, budget: Budget
) -> Iterator[Point]:
    sampler, found = Sampler(hypotheses, others), False
    for point in sampler.points(budget, _ATTEMPTS_PER_POINT * wanted if sampler.unknowns else 1):
        found = True
        yield point
    if not found and not any(hypothesis.has(ForAll) for hypothesis in hypotheses):
        with budget.share(0.3):
            yield from list(islice(models(hypotheses, S.false, sampler, budget), 2))


def _survives(point: Point, hypotheses: Sequence[Boolean], goal: Boolean, rules: Mapping[Any, Rule]) -> bool:
    """Whether a disagreement is more than rounding error, which can swallow a tiny term at any fixed precision."""
    extrapolated = any(
        is_costly(node) for formula in (*hypotheses, goal) for node in preorder_traversal(formula)
    )
    if extrapolated and not all(
        value.is_Rational and abs(value.p) + value.q <= 20 for value in point.values.values()
    ):
        # Quadrature can overlook a narrow peak, and a limit can set in late, at any precision.
        return False
    return all(
        _outcome(Floating(point.values, digits, Budget(20), rules), hypotheses, goal) is False
        for digits in ((200,) if extrapolated else (200, 5000))
    )


def _outcome(evaluation: Floating, hypotheses: Sequence[Boolean], goal: Boolean) -> bool | None:
    if all(hypothesis is S.true or evaluation.truth(hypothesis) for hypothesis in hypotheses):
        return evaluation.truth(goal)
    return None
