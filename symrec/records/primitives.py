"""The model's only inputs: survival, the payoffs, the rule that moves records, and the GrimK strategy."""

from dataclasses import dataclass
from enum import Enum

from sympy import Expr, S

from symrec.records.symbols import epsilon, g, gamma, l


class Action(Enum):
    C = "cooperate"
    D = "defect"


def grim(threshold: int, *records: int) -> Action:
    """GrimK: cooperate exactly when every record in the match is below the threshold."""
    return Action.C if max(records) < threshold else Action.D


@dataclass(frozen=True)
class Primitives:
    n: Expr = S(2)
    """The number of players in a match."""
    reward: Expr = S.One
    """The payoff when all cooperate."""
    defect_noise: Expr = S.Zero
    """The chance that a D leaves the record unchanged."""

    @property
    def survival(self) -> Expr:
        return gamma

    def payoff(self, own: Action, others: Action) -> Expr:
        """The payoff when the other players all act alike, as they do under GrimK.

        Defecting gains g against cooperators and l against defectors, and all defecting pays 0.
        """
        if others is Action.C:
            return self.reward if own is Action.C else self.reward + g
        return -l if own is Action.C else S.Zero

    def keeps_record(self, action: Action) -> Expr:
        """The chance that the record stays as it is. Otherwise it rises by 1."""
        return 1 - epsilon if action is Action.C else self.defect_noise
