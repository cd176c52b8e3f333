"""The search for a proof. It only calls the kernel, so a mistake here can lose a proof but not forge one."""

from collections.abc import Sequence

from sympy.logic.boolalg import Boolean

from symrec.logic import kernel
from symrec.logic.kernel import Fact
from symrec.solvers.budget import Budget


def directly(goal: Boolean, facts: Sequence[Fact], budget: Budget, export: bool) -> Fact | None:
    return kernel.solve(goal, facts, seconds=budget.left, export=export)


def cleverly(goal: Boolean, facts: Sequence[Fact], budget: Budget, export: bool) -> Fact | None:
    return None
