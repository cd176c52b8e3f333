"""Every derived quantity, by name."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from symrec.records import dynamics, games, incentives, mutants, steady, tolerance
from symrec.records.primitives import Action, Primitives
from symrec.records.working import Working, let
from symrec.terms import real


@dataclass(frozen=True)
class Quantity:
    title: str
    derive: Callable[[Primitives], Working]


def _advantage(others: Action) -> Callable[[Primitives], Working]:
    def derive(model: Primitives) -> Working:
        gain = incentives.advantage(model, others)
        text = f"Against ${others.name}$, playing $C$ once in place of $D$ changes the value of record $k$ by"
        return Working.of(gain, let(text, real("A"), gain))

    return derive


def _with_mutants(name: str, title: str, derive: Callable[[mutants.Mixture], Working]) -> dict[str, Quantity]:
    return {
        name: Quantity(f"{title}, for K' < K", lambda model: derive(mutants.Mixture(model, stricter=True))),
        f"{name}-lenient": Quantity(
            f"{title}, for K' > K", lambda model: derive(mutants.Mixture(model, stricter=False))
        ),
    }


QUANTITIES = {
    "payoffs": Quantity("The payoffs of the stage game", games.derive_payoffs),
    "dilemma-gains": Quantity("g and l from the payoffs T, R, P and S", games.derive_dilemma_gains),
    "donation-gains": Quantity("g and l in a donation game", games.derive_donation_gains),
    "public-goods-gains": Quantity("g and l in a public goods game", games.derive_public_goods_gains),
    "lifespan": Quantity("The mean lifespan", games.derive_lifespan),
    "stay": Quantity("The chance that record k stays as it is", steady.derive_stay),
    "flow": Quantity("The payoff of record k in one period", steady.derive_flow),
    "update": Quantity("Next period's share with record k", dynamics.derive_update),
    "cumulative-update": Quantity(
        "Next period's share with record at most k, for k < K", dynamics.derive_cumulative
    ),
    "beta": Quantity("The chance that a cooperator survives to the next record", steady.derive_beta),
    "share": Quantity("The steady-state share with record k, for k < K", steady.derive_share),
    "feasibility": Quantity("The condition for a steady state", steady.derive_feasibility),
    "bellman": Quantity("The right-hand side of the Bellman equation", dynamics.derive_bellman),
    "value": Quantity("The value of record k", steady.derive_value),
    "advantage-against-c": Quantity("What C gains over D when the others cooperate", _advantage(Action.C)),
    "advantage-against-d": Quantity("What C gains over D when the others defect", _advantage(Action.D)),
    "cooperation-constraint": Quantity(
        "Record 0 prefers C against C", incentives.derive_cooperation_constraint
    ),
    "defection-constraint": Quantity(
        "Record K - 1 prefers D against D", incentives.derive_defection_constraint
    ),
    "k-tilde": Quantity("The real K that makes a share feasible", tolerance.derive_tolerance),
    "beta-slope": Quantity("The derivative of beta in the cooperator share", tolerance.derive_beta_slope),
    "d": Quantity("The function that has the sign of the slope of K-tilde", tolerance.derive_d),
    "d-at-one": Quantity("The limit of d as gamma tends to 1", tolerance.derive_d_at_one),
    "d-zero": Quantity("The zero of d with long lives and no noise", tolerance.derive_d_zero),
    "stability": Quantity("The condition for a steady state to be stable", tolerance.derive_stability),
    "limit-bound": Quantity(
        "The limit of the bound from the defection constraint", incentives.derive_limit_bound
    ),
    "threshold": Quantity("The g below which cooperation survives in the limit", incentives.derive_threshold),
    "limit-share": Quantity("The largest share of cooperators in the limit", incentives.derive_limit_share),
    "noise-ceiling": Quantity("The noise above which nobody cooperates", incentives.derive_noise_ceiling),
    "upper-bound": Quantity("The largest share that meets both constraints", incentives.derive_upper_bound),
    **_with_mutants("mutant-shares", "The four steady-state shares with mutants", mutants.derive_equations),
    **_with_mutants("mutant-jacobian", "Their Jacobian with no mutants", mutants.derive_jacobian),
    **_with_mutants("mutant-flow", "A resident's payoff among mutants", mutants.derive_flow),
    "births": Quantity("The residents' newborns under the paper's birth rule", mutants.derive_births),
}


@lru_cache(maxsize=512)
def working(name: str, model: Primitives) -> Working:
    return QUANTITIES[name].derive(model)
