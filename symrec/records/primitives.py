"""The model's only inputs: survival, the payoffs, the rule that moves records, and the GrimK strategy."""

from dataclasses import dataclass
from enum import Enum

from sympy import And, Expr, S
from sympy.logic.boolalg import Boolean

from symrec.records.symbols import K, epsilon, g, gamma, l, mu

_PAIR = S(2)


class Action(Enum):
    C = "cooperate"
    D = "defect"


def grim(threshold: int, *records: int) -> Action:
    """GrimK: cooperate exactly when every record in the match is below the threshold."""
    return Action.C if max(records) < threshold else Action.D


@dataclass(frozen=True)
class Primitives:
    n: Expr = _PAIR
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

    def ranges(self) -> list[Boolean]:
        """Where the parameters lie. A C must be likelier than a D to keep the record."""
        noise = self.defect_noise
        ranges = [And(x > 0, x < 1) for x in (gamma, epsilon, mu)] + [
            g > 0,
            l > 0,
            K >= 1,
            self.n >= 2,
            self.reward > 0,
        ]
        ranges += [And(noise >= 0, noise < 1), epsilon + noise < 1] if noise != 0 else []
        return [condition for condition in ranges if condition.free_symbols]
