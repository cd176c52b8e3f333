"""The steady states of GrimK, for any group size and noise."""

from sympy import And, Equivalent, Implies, Sum

from symrec.proof import ForAll, Induction, LastTerm, Proof, real, substitute, theorem

from .model import (
    POPULATION,
    K,
    Steady,
    balance,
    beta,
    counted,
    eta,
    feasible,
    for_records,
    gamma,
    inside,
    j,
    k,
    m,
    mu,
    n,
    ratio,
    stays,
    steady_share,
    steady_shares,
    tail,
)
from .relations import Eq

# The first three results are about any chain in which a good record stays with chance s, and a bad one with eta.
s, b, r = map(real, "sbr")
CHAIN = [inside(gamma), s < 1, eta >= 0, eta < 1, K >= 0, Eq(b, ratio(s)), Eq(r, ratio(eta))]
chain_balance = balance.xreplace({stays: s})
geometric = for_records(Eq(m(k), steady_share(b, r)))
IN_MODEL = {s: stays, b: beta, r: ratio(eta)}


@theorem("chain-shares", "Balanced shares are geometric", given=[*CHAIN, chain_balance], claim=geometric)
def chain_shares(p: Proof) -> None:
    p.note(inside(b, r))
    closed = Eq(m(k), steady_share(b, r))
    with p.suppose(k >= 0, closed, fix=[k]) as step:
        p.have(substitute(closed, {k: k + 1}), p.at(p.given, k + 1))
    p.apply(Induction(closed, k), p.at(p.given, 0), step.fact)


@theorem(
    "chain-balance",
    "Geometric shares are balanced and positive",
    given=[*CHAIN, geometric],
    claim=And(chain_balance, for_records(m(k) > 0)),
)
def chain_balances(p: Proof) -> None:
    p.note(inside(b, r))
    with p.suppose(k >= 0, fix=[k]) as balanced:
        p.have(chain_balance.body.args[1], p.at(p.given, k), p.at(p.given, k - 1))
    p.have(And(chain_balance, for_records(m(k) > 0)), balanced.fact, p.have(for_records(m(k) > 0), p.given))


below = Sum(m(k), (k, 0, j - 1))


@theorem(
    "chain-sums",
    "The partial sums of geometric shares",
    given=[*CHAIN, geometric],
    claim=ForAll(j, Implies(j >= 0, Eq(below, 1 - tail(j, b, r)))),
)
def chain_sums(p: Proof) -> None:
    p.note(inside(b, r))
    closed = Eq(below, 1 - tail(j, b, r))
    with p.suppose(j >= 0, closed, fix=[j]) as step:
        p.have(substitute(closed, {j: j + 1}), p.apply(LastTerm(below.subs(j, j + 1))), p.at(p.given, j))
    p.apply(Induction(closed, j), p.apply(LastTerm(below.subs(j, 0))), step.fact)


@theorem(
    "beta-range",
    "beta is a probability",
    given=[POPULATION, mu >= 0, mu <= 1],
    claim=And(mu ** (n - 1) >= 0, mu ** (n - 1) <= 1, stays >= 0, stays < 1, inside(beta)),
    place="equation (1)",
)
def beta_range(p: Proof) -> None:
    p.note(And(mu ** (n - 1) >= 0, mu ** (n - 1) <= 1))
    p.note(And(stays >= 0, stays < 1))


@theorem(
    "steady-states",
    "The steady states are the feasible shares",
    given=[POPULATION, K >= 0, mu >= 0, mu <= 1],
    claim=Equivalent(Steady(), feasible),
)
def steady_states(p: Proof) -> None:
    p.note(p.use(beta_range))
    with p.suppose(Steady()) as necessary:
        shares = p.obtain(p.unfold(necessary.given))
        sums = p.use(chain_sums, IN_MODEL, p.use(chain_shares, IN_MODEL, shares))
        p.have(feasible, p.at(sums, K), shares)
    with p.suppose(feasible) as sufficient:
        closed = p.let(m(k), steady_share())
        count = p.have(counted, p.at(p.use(chain_sums, IN_MODEL, closed), K))
        p.fold(Steady(), p.exhibit(steady_shares, {}, p.use(chain_balances, IN_MODEL, closed), count))
    p.have(Equivalent(Steady(), feasible), necessary.fact, sufficient.fact)
