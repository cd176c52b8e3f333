"""The independent check of a finished proof, with mpmath.

Many statements, such as a limit of a supremum, cannot be evaluated at a point. The steps that the solvers
drew can, and they are where an error in the solvers would show.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sympy.logic.boolalg import Boolean

from symrec.logic.definedness import is_quantified
from symrec.logic.kernel import Fact
from symrec.logic.statements import Holds
from symrec.solvers.binding import size_of
from symrec.solvers.crosscheck import crosscheck

POINTS = 4
"""Per formula. The fourth point of a sample lies on the edge of the domain."""
_SECONDS = 0.25
_TRIES = 6


class Consequence(NamedTuple):
    hypotheses: Sequence[Boolean]
    goal: Boolean

    @property
    def is_plain(self) -> bool:
        """Whether it is arithmetic, with no quantifier and no defined statement."""
        return not any(is_quantified(x) or x.has(Holds) for x in (*self.hypotheses, self.goal))

    def agreements(self) -> int:
        return crosscheck(self.hypotheses, self.goal, points=POINTS, seconds=_SECONDS) if self.is_plain else 0


def _steps(solved: Sequence[Fact]) -> Iterator[Consequence]:
    """The plain steps. First come those that say much and assume little, whose points are easily found."""
    steps = [Consequence([premise.statement for premise in fact.premises], fact.statement) for fact in solved]
    steps.sort(key=lambda step: (10 + sum(map(size_of, step.hypotheses))) / size_of(step.goal))
    yield from (step for step in steps if step.is_plain)


def agreements(solved: Sequence[Fact], agreed: int, *, thorough: bool) -> int:
    """``agreed``, and the points at which mpmath confirms the steps. A disagreement raises ``SoundnessError``.

    Unless it is ``thorough``, it stops once some formula is confirmed.
    """
    for tried, step in enumerate(_steps(solved)):
        if not thorough and (agreed or tried == _TRIES):
            break
        agreed += step.agreements()
    return agreed
