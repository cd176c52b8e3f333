"""What the paper's words mean: steady state, equilibrium, and the largest share of cooperators.

The definitions are built from the update map, the Bellman equation and the one-shot deviations, which
``symrec.derive`` takes from the primitives. They leave the group size n, the reward R and the noise eta on D
open, so that each argument is made once. The paper's model is the instance ``PAPER``.
"""

from typing import Any

from sympy import And, Expr, Implies, Lambda, Piecewise, Sum

from symrec import derive
from symrec.proof import (
    Approach,
    Definition,
    Exists,
    ForAll,
    ForSome,
    Supremum,
    function,
    integer,
    real,
    substitute,
)

from .relations import Eq, Gt, Le, Lt

gamma, epsilon, eta, mu, g, l, R = map(real, ["gamma", "epsilon", "eta", "mu", "g", "l", "R"])
n, K, k, j, t = map(integer, "nKkjt")
m, V = function(r"\mu_{#1}"), function("V_{#1}")

PAPER = {n: 2, R: 1, eta: 0}


def general(name: str) -> Any:
    return derive(name, n=n, reward=R, defect_noise=eta).expr


def paper(formula: Any) -> Any:
    return substitute(formula, PAPER)


def inside(*shares: Expr) -> Any:
    return And(*(And(Gt(x, 0), Lt(x, 1)) for x in shares))


def within(size: Any, term: Expr) -> Any:
    """The term is at most this large. The solvers are quicker without an absolute value."""
    return And(Le(term, size), Le(-term, size))


def for_records(statement: Any) -> Any:
    return ForAll(k, Implies(k >= 0, statement))


# A C must be likelier than a D to keep the record.
NOISE = And(epsilon > 0, eta >= 0, epsilon + eta < 1)
POPULATION = And(inside(gamma), NOISE, n >= 2)
PAYOFFS = And(R > 0, g > 0, l > 0)

beta = general("beta")
stays = general("stay").args[0].expr
feasible = general("feasibility")

# A steady state is a fixed point of the update map.
_constant = {function(r"\mu_{#1}^{#2}"): Lambda((k, t), m(k)), function(r"\mu^{C,#1}"): Lambda(t, mu)}
balance = for_records(Eq(m(k), substitute(general("update"), _constant)))
counted = Eq(mu, Sum(m(k), (k, 0, K - 1)))
steady_shares = ForSome([m], And(balance, counted))
Steady = Definition(
    r"\mathrm{Steady}_{#1, #2}(#3, #4, #5, #6)",
    [n, eta, gamma, epsilon, K, mu],
    And(K >= 0, mu >= 0, mu <= 1, steady_shares),
)

# Expected lifetime payoffs are the bounded solution of the Bellman equation.
M = real("M")
bounded = Exists(M, for_records(within(M, V(k))))
bellman = for_records(Eq(V(k), general("bellman")))

# Strict: at every record, the prescribed action beats the other. Only a good record meets others who play C.
optimal = for_records(
    And(Implies(k < K, general("advantage-against-c") > 0), general("advantage-against-d") < 0)
)
best_response = ForSome([V], And(bellman, bounded, optimal))
Equilibrium = Definition(
    r"\mathrm{Equilibrium}_{#1, #2, #3}(#4, #5, #6, #7, #8, #9)",
    [n, R, eta, gamma, epsilon, g, l, K, mu],
    And(Steady(), best_response),
)
largest_share = Supremum(mu, mu, Exists(K, Equilibrium()))

# The double limit, along every path. The noise on D may tend to 0 too, or to any other value below 1.
eta_0 = real(r"\eta_{0}")
LIMIT = Approach((gamma, epsilon, eta), (1, 0, eta_0), And(inside(gamma), NOISE))
PAPER_LIMIT = Approach((gamma, epsilon), (1, 0), inside(gamma, epsilon))
LIMIT_NOISE = And(eta_0 >= 0, eta_0 < 1)


def ratio(chance: Expr) -> Expr:
    """beta, for a record that stays as it is with this chance."""
    return substitute(derive("beta").expr, {epsilon: 0, mu: chance})


def tail(record: Expr, good: Expr = beta, bad: Expr | None = None) -> Expr:
    """The steady-state share with this record or a worse one."""
    bad = ratio(eta) if bad is None else bad
    return Piecewise((good**record, record <= K), (good**K * bad ** (record - K), True))


def steady_share(good: Expr = beta, bad: Expr | None = None) -> Expr:
    """The steady-state share with record k."""
    bad = ratio(eta) if bad is None else bad
    return Piecewise((good**k * (1 - good), k < K), (good**K * bad ** (k - K) * (1 - bad), True))
