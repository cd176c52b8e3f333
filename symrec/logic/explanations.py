"""Where a refuted claim does hold."""

from symrec.logic.claims import Judgement
from symrec.logic.problems import Problem
from symrec.solvers.budget import Budget


def explained(judgement: Judgement, problem: Problem, budget: Budget) -> Judgement:
    return judgement
