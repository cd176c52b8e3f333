"""The strict equilibria of GrimK, for any group size and noise."""

from sympy import And, Equivalent, Implies

from symrec.proof import Proof, substitute, theorem

from .model import (
    PAYOFFS,
    POPULATION,
    Equilibrium,
    K,
    Steady,
    V,
    best_response,
    beta,
    epsilon,
    eta,
    feasible,
    for_records,
    g,
    gamma,
    general,
    inside,
    k,
    l,
    mu,
    optimal,
)
from .relations import Eq
from .steady_states import b, beta_range, steady_states
from .values import IN_MODEL, chain_value, u, values, values_exist

cooperation, defection = general("cooperation-constraint"), general("defection-constraint")

# What a D costs in the future, in units of today's payoff. C beats D when this exceeds today's gain.
stake = (general("advantage-against-c") / (1 - gamma) + g).factor()
weight = gamma * (1 - epsilon - eta) / (1 - gamma)
least, greatest = weight * u * b ** (K - 1) * (1 - b), weight * u * (1 - b)
chain_values = for_records(Eq(V(k), chain_value))
CHAIN = [inside(gamma, b), epsilon + eta < 1, u >= 0]


def stake_at(record: object) -> object:
    return substitute(stake, {k: record})


@theorem(
    "binding-records",
    "The stake rises with the record, so records 0 and K - 1 are the binding ones",
    given=[*CHAIN, K >= 1, chain_values],
    claim=And(
        Eq(stake_at(0), least),
        Eq(stake_at(K - 1), greatest),
        for_records(
            And(Implies(k < K, And(least <= stake, stake <= greatest)), Implies(k >= K, Eq(stake, 0)))
        ),
    ),
    place="proof of Lemma 1",
)
def binding_records(p: Proof) -> None:
    with p.suppose(k >= 0, k < K, fix=[k]) as closed:
        p.have(Eq(stake, weight * u * b ** (K - k - 1) * (1 - b)), p.at(p.given, k), p.at(p.given, k + 1))
    with p.suppose(k >= 0, fix=[k]) as between:
        powers = p.have(Implies(k < K, And(b ** (K - 1) <= b ** (K - k - 1), b ** (K - k - 1) <= 1)))
        good = p.have(Implies(k < K, And(least <= stake, stake <= greatest)), closed.fact, powers)
        bad = p.have(Implies(k >= K, Eq(stake, 0)), p.at(p.given, k), p.at(p.given, k + 1))
        p.have(good.statement & bad.statement, good, bad)
    first = p.have(Eq(stake_at(0), least), p.at(closed.fact, 0))
    last = p.have(Eq(stake_at(K - 1), greatest), p.at(closed.fact, K - 1))
    p.have(binding_records.claim, first, last, between.fact)


@theorem(
    "two-constraints",
    "No deviation pays if the two binding ones do not",
    given=[*CHAIN, l > 0, K >= 1, chain_values],
    claim=And(Implies(optimal, And(least > g, greatest < l)), Implies(And(least > g, greatest < l), optimal)),
)
def two_constraints(p: Proof) -> None:
    stakes = p.use(binding_records, {}, p.given)
    with p.suppose(optimal) as necessary:
        first = p.have(least > g, p.at(necessary.given, 0), p.have(Eq(stake_at(0), least), stakes))
        last = p.have(
            greatest < l, p.at(necessary.given, K - 1), p.have(Eq(stake_at(K - 1), greatest), stakes)
        )
        p.have(And(least > g, greatest < l), first, last)
    with p.suppose(least > g, greatest < l) as sufficient:
        with p.suppose(k >= 0, fix=[k]):
            p.have(
                optimal.body.args[1],
                p.have(And(Implies(k < K, stake > g), stake < l), p.at(stakes, k), sufficient.given),
            )
    p.have(two_constraints.claim, necessary.fact, sufficient.fact)


IN_MODEL = {b: beta, u: IN_MODEL[u]}
binding = substitute(And(least > g, greatest < l), IN_MODEL)


@theorem(
    "constraints",
    "The two constraints in closed form",
    given=[POPULATION, PAYOFFS, K >= 1, mu >= 0, mu <= 1, feasible],
    claim=Equivalent(binding, And(cooperation, defection)),
)
def constraints(p: Proof) -> None:
    p.note(p.use(beta_range))
    first, last = substitute(least, IN_MODEL), substitute(greatest, IN_MODEL)
    power = p.have(Eq(beta ** (K - 1), (1 - mu) / beta))
    same = p.have(Eq(first, cooperation.gts), power)
    solved = p.have(Equivalent(last < l, defection))
    p.have(constraints.claim, same, solved)


@theorem(
    "equilibria",
    "The strict equilibria with K >= 1",
    given=[POPULATION, PAYOFFS, K >= 1, mu >= 0, mu <= 1],
    claim=Equivalent(Equilibrium(), And(feasible, cooperation, defection)),
)
def equilibria(p: Proof) -> None:
    p.note(p.use(beta_range))
    steady = p.use(steady_states)
    with p.suppose(Equilibrium()) as necessary:
        meaning = p.unfold(necessary.given)
        p.note(feasible, steady, meaning)
        known = p.obtain(meaning)
        optimum = p.use(two_constraints, IN_MODEL, p.use(values, {}, known))
        p.have(And(feasible, cooperation, defection), p.then(optimum, known), p.use(constraints))
    with p.suppose(feasible, cooperation, defection) as sufficient:
        closed = p.let(V(k), general("value"))
        strict = p.then(
            p.use(two_constraints, IN_MODEL, closed), p.have(binding, p.use(constraints), sufficient.given)
        )
        p.fold(
            Equilibrium(),
            p.have(Steady(), steady),
            p.exhibit(best_response, {}, p.use(values_exist, {}, closed), strict),
        )
    p.have(equilibria.claim, necessary.fact, sufficient.fact)


@theorem(
    "grim-0",
    "Grim0, in which all defect, is a strict equilibrium",
    given=[POPULATION, PAYOFFS, Eq(K, 0), Eq(mu, 0)],
    claim=Equilibrium(),
    place="after Lemma 1",
)
def grim_0(p: Proof) -> None:
    p.note(p.use(beta_range))
    closed = p.let(V(k), general("value"))
    with p.suppose(k >= 0, fix=[k]) as strict:
        p.have(optimal.body.args[1], p.at(closed, k), p.at(closed, k + 1))
    steady = p.have(Steady(), p.use(steady_states))
    p.fold(Equilibrium(), steady, p.exhibit(best_response, {}, p.use(values_exist, {}, closed), strict.fact))


@theorem(
    "cooperative-equilibria",
    "An equilibrium has no cooperators, or meets both constraints",
    given=[POPULATION, PAYOFFS, Equilibrium()],
    claim=And(mu >= 0, mu < 1, Implies(mu > 0, And(K >= 1, cooperation, defection))),
)
def cooperative_equilibria(p: Proof) -> None:
    steady = p.unfold(p.have(Equilibrium()))
    p.note(And(K >= 0, mu >= 0, mu <= 1), p.unfold(p.have(Steady(), steady)))
    p.note(p.use(beta_range))
    p.note(feasible, p.use(steady_states), steady)
    below_one = p.have(mu < 1, p.have(beta**K > 0), p.have(feasible))
    with p.suppose(mu > 0) as some:
        p.note(K >= 1)
        p.have(And(K >= 1, cooperation, defection), p.use(equilibria), p.have(Equilibrium()))
    p.have(cooperative_equilibria.claim, below_one, some.fact)
