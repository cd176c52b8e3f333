"""A brief search for a reason why a theorem says nothing. Finding none does not show that there is none."""

from collections.abc import Sequence
from functools import cache

from sympy import S
from sympy.logic.boolalg import Boolean

from symrec.logic.definedness import for_solver, is_quantified
from symrec.logic.statements import Approach, Eventually, Tends
from symrec.proof.results import Statement
from symrec.solvers.budget import Budget
from symrec.solvers.entailment import entails
from symrec.solvers.sampling import Sampler


def vacuity(statement: Statement, seconds: float) -> str | None:
    if _contradictory(statement.given, seconds):
        return "The assumptions contradict each other."
    if any(_is_remote(limit.approach) for limit in statement.claim.atoms(Eventually, Tends)):
        return "No path within the set leads to the point of the limit."
    return None


def _contradictory(given: Sequence[Boolean], seconds: float) -> bool:
    """Whether the assumptions that have no quantifier are soon found to contradict each other."""
    plain = [for_solver(statement) for statement in given if not is_quantified(statement)]
    budget = Budget(seconds)
    with budget.share(1):
        if not plain or any(Sampler(plain, []).points(budget, 2)):
            return False
    return entails(plain, S.false, seconds=seconds) is not None


@cache
def _is_remote(approach: Approach) -> bool:
    """Whether the set is soon found to stay away from the point, so that any limit would do."""
    return entails([for_solver(approach.near(S.One / 10**30))], S.false, seconds=0.1) is not None
