"""A GrimK equilibrium resists a few GrimK' mutants, unless it is a double root. Two players, any noise on D."""

from typing import Any

from sympy import And, Implies, Lambda, Max, Min, Mul, Not, Or, Piecewise, S, Sum

from symrec import derive
from symrec.proof import (
    Approach,
    Continuity,
    Definition,
    Exists,
    ForAll,
    ForSome,
    ImplicitFunction,
    Proof,
    function,
    integer,
    real,
    substitute,
    theorem,
)

from . import model, values
from .equilibria import binding_records, constraints, equilibria, greatest, least, stake, weight
from .model import (
    NOISE,
    K,
    R,
    V,
    bounded,
    epsilon,
    eta,
    for_records,
    g,
    gamma,
    inside,
    j,
    k,
    l,
    m,
    mu,
    n,
    ratio,
    steady_share,
    within,
)
from .relations import Eq, Ne
from .steady_states import b, beta_range, chain_balances, chain_shares, chain_sums, r, s
from .values import U, c, chain_value, chain_values, e

PAIRS = {n: 2, R: 1}
MODEL = [inside(gamma), NOISE]
K_, delta, alpha, sigma, rho = integer("K'"), real("delta"), real("alpha"), real("sigma"), real("rho")
m_ = function(r"\mu'_{#1}")
equilibrium = substitute(model.Equilibrium(), PAIRS)

# The shares of the residents below K and K', and those of the mutants.
SHARES = x, y, u, v = tuple(map(real, [r"\mu^{K}_{K}", r"\mu^{K}_{K'}", r"\mu^{K'}_{K}", r"\mu^{K'}_{K'}"]))
below_K, below_K_ = (1 - delta) * x + delta * u, (1 - delta) * y + delta * v
ORDERS = {"stricter": (K_ < K, ""), "lenient": (K_ > K, "-lenient")}


def derived(name: str) -> Any:
    return derive(name, defect_noise=eta).expr


def among(share: Any, formula: Any) -> Any:
    """A formula of the model, for a player who meets a good record with this chance."""
    return substitute(formula, PAIRS | {mu: share})


def chain(share: Any) -> dict[Any, Any]:
    return {s: among(share, model.stays), b: among(share, model.beta), r: ratio(eta)}


AS_MUTANT = {m: Lambda(k, m_(k)), K: K_}
balances = [among(below_K, model.balance), substitute(among(below_K_, model.balance), AS_MUTANT)]
counts = [
    Eq(share, Sum(z(k), (k, 0, top - 1)))
    for share, (z, top) in zip(SHARES, [(m, K), (m, K_), (m_, K), (m_, K_)], strict=True)
]
POPULATIONS = [(chain(below_K), counts[:2]), (chain(below_K_) | AS_MUTANT, counts[2:])]


def equations(order: str) -> list[Any]:
    return [
        Eq(share, side)
        for share, side in zip(SHARES, derived(f"mutant-shares{ORDERS[order][1]}"), strict=True)
    ]


def in_range(p: Proof) -> None:
    for share in (below_K, below_K_):
        p.note(And(share >= 0, share <= 1))
        p.note(p.use(beta_range, {n: 2, mu: share}))


MIXTURE = [*MODEL, K >= 0, K_ >= 0, delta >= 0, delta < 1, *(And(share >= 0, share <= 1) for share in SHARES)]


def steady_equations(order: str) -> Any:
    @theorem(
        f"mutant-shares-{order}",
        f"The four steady-state equations with mutants, for K' {'<' if order == 'stricter' else '>'} K",
        given=[*MIXTURE, ORDERS[order][0], *balances, *counts],
        claim=And(*equations(order)),
        place="proof of Theorem 3",
    )
    def result(p: Proof) -> None:
        in_range(p)
        shown = []
        for (names, own), sides in zip(
            POPULATIONS, (equations(order)[:2], equations(order)[2:]), strict=True
        ):
            sums = p.use(chain_sums, names, p.use(chain_shares, names))
            shown += [
                p.have(side, p.have(count), p.at(sums, top))
                for side, count, top in zip(sides, own, (K, K_), strict=True)
            ]
        p.both(*shown)

    return result


necessary = {order: steady_equations(order) for order in ORDERS}

# A resident sees the partner's record j, but not whether the partner is a mutant.
flow = Piecewise((derived("mutant-flow"), K_ < K), (derived("mutant-flow-lenient"), True))
usual_flow = among(below_K, model.general("flow"))
bellman = among(below_K, model.bellman).xreplace({usual_flow: flow})


ADVANTAGES = derived("advantage-against-c"), derived("advantage-against-d")


def obeys(residents: Any, mutants: Any, advantages: Any = ADVANTAGES) -> Any:
    """GrimK's action is strictly better, given the masses of residents and mutants at the partner's record."""
    against = [Piecewise((advantages[0], And(k < top, j < top)), (advantages[1], True)) for top in (K, K_)]
    advantage = residents * against[0] + mutants * against[1]
    return And(Implies(And(k < K, j < K), advantage > 0), Implies(Or(k >= K, j >= K), advantage < 0))


deviation = Exists((k, j), And(k >= 0, j >= 0, Not(obeys((1 - delta) * m(j), delta * m_(j)))))
tempted = ForSome([V], And(bellman, bounded, deviation))
mixed_state = ForSome([m, m_], And(*balances, *counts, for_records(And(m(k) > 0, m_(k) > 0)), Not(tempted)))
Resists = Definition(
    r"\mathrm{Resists}_{#1}(#2, #3, #4, #5, #6, #7, #8, #9)",
    [eta, gamma, epsilon, g, l, K, K_, delta, x],
    Exists((y, u, v), mixed_state),
)
FEW = Approach((delta,), (0,), delta > 0)
survives = Exists(x, And(x - mu < alpha, mu - x < alpha, Resists()))
Robust = Definition(
    r"\mathrm{Robust}_{#1}(#2, #3, #4, #5, #6, #7)",
    [eta, gamma, epsilon, g, l, K, mu],
    ForAll((K_, alpha), Implies(And(K_ >= 0, Ne(K_, K), alpha > 0), FEW.eventually(survives))),
)


@theorem(
    "mutant-values-exist",
    "Among mutants, the residents' Bellman equation has a bounded solution",
    given=[*MIXTURE, g > 0, l > 0, Ne(K_, K)],
    claim=ForSome([V], And(bellman, bounded)),
)
def mutant_values_exist(p: Proof) -> None:
    """So the deviations that ``Resists`` rules out are those of a value function that exists."""
    in_range(p)
    chance = Piecewise((chain(below_K)[s], k < K), (eta, True))
    names = {values.gain: Lambda(k, flow), values.chance: Lambda(k, chance), K: K + K_, c: 2 * (1 + g + l)}
    p.use(values.solvable, names)


many, few = real("w"), real("w'")
margins = And(Implies(k < K, stake >= g + sigma), stake <= l - sigma)
MASSES = [inside(gamma), g > 0, l > 0, sigma > 0, many > 0, few >= 0]
outnumbered = Implies(j < Max(K, K_), few * l < many * sigma)
worth, gain_c, gain_d = real("S"), real("A_{C}"), real("A_{D}")


@theorem(
    "net-stake",
    "A margin in the stake outweighs a small mass of partners who play otherwise",
    given=[
        *MASSES,
        outnumbered,
        margins.xreplace({stake: worth}),
        Eq(gain_c, (1 - gamma) * (worth - g)),
        Eq(gain_d, (1 - gamma) * (worth - l)),
    ],
    claim=obeys(many, few, (gain_c, gain_d)),
)
def net_stake(p: Proof) -> None:
    mixed = [
        p.have(Implies(And(k < K, j < K), many * gain_c + few * gain_d > 0), p.given),
        p.have(Implies(j < K_, many * gain_d + few * gain_c < 0), p.given),
    ]
    p.have(net_stake.claim, *mixed, p.have(And(Implies(k < K, gain_c > 0), gain_d < 0), p.given))


@theorem(
    "mutants-outweighed",
    "Incentives with a margin survive a small chance that the partner is a mutant",
    given=[*MASSES, margins, outnumbered],
    claim=obeys(many, few),
)
def outweighed(p: Proof) -> None:
    with_c, with_d = ADVANTAGES
    same = p.have(And(Eq(with_c, (1 - gamma) * (stake - g)), Eq(with_d, (1 - gamma) * (stake - l))))
    p.use(net_stake, {worth: stake, gain_c: with_c, gain_d: with_d}, same)


drift = delta * (1 + g + l)
payoff = values.u
ROOM = And(least > g + 2 * sigma, greatest < l - 2 * sigma, 2 * weight * c < sigma)
CHAIN = [*values.CHAIN, epsilon + eta < 1, K >= 1, g > 0, sigma > 0]


@theorem(
    "margins-survive",
    "A small change in the payoffs leaves the incentives a margin",
    given=[*CHAIN, ROOM, for_records(within(c, V(k) - chain_value))],
    claim=for_records(margins),
)
def margins_survive(p: Proof) -> None:
    p.note(inside(b))
    closed = p.let(U(k), chain_value)
    stakes = p.use(binding_records, {V: Lambda(k, U(k))}, closed)
    near = p.have(for_records(within(c, V(k) - U(k))), p.given, closed)
    usual = substitute(stake, {V: Lambda(k, U(k))})
    positive = p.have(greatest >= 0)
    with p.suppose(k >= 0, fix=[k]):
        moved = p.have(within(2 * weight * c, stake - usual), p.at(near, k), p.at(near, k + 1))
        p.have(margins, moved, p.at(stakes, k), positive, p.have(ROOM))


power_range = theorem(
    "power-range",
    "A product of powers of probabilities is a probability",
    given=[inside(b, r), k >= 0, j >= 0],
    claim=And(b**k * r**j > 0, b**k * r**j <= 1),
)
rarest = (1 - b) * (1 - r) * b**K * r**K_


@theorem(
    "shares-not-rare",
    "Below the larger threshold, no record is rarer than a fixed share",
    given=[inside(b, r), K >= 0, K_ >= 0, k >= 0],
    claim=And(steady_share(b, r) <= 1, Implies(k < Max(K, K_), steady_share(b, r) >= rarest)),
)
def not_rare(p: Proof) -> None:
    powers = [p.use(power_range, {b: base, k: top, j: 0}) for base, top in ((b, K), (b, k), (r, K_))]
    with p.case(k < K) as good:
        p.have(not_rare.claim, *powers, p.have(b**k >= b**K))
    with p.case(k >= K) as bad:
        p.have(
            not_rare.claim,
            *powers,
            p.have(And(r ** (k - K) > 0, r ** (k - K) <= 1, Implies(k < K_, r ** (k - K) >= r**K_))),
        )
    p.cases([good, bad])


floor = real("phi")
few_enough = theorem(
    "mutants-outnumbered",
    "Where residents are not rare, they outnumber a small share of mutants",
    given=[
        And(delta >= 0, delta < 1, l > 0, sigma > 0, few <= 1),
        Implies(j < Max(K, K_), many >= floor),
        (1 - delta) * floor * sigma - delta * l > 0,
    ],
    claim=substitute(outnumbered, {many: (1 - delta) * many, few: delta * few}),
)


def slack(share: Any) -> list[Any]:
    """What must stay positive, at a mutant share delta, when a resident meets a good record with this chance."""
    names = chain(share) | {payoff: share, c: drift}
    terms = [*(part.gts - part.lts for part in ROOM.args), (1 - delta) * rarest * sigma - delta * l]
    return [substitute(term, names) for term in terms]


@theorem(
    "beta-below-one",
    "beta is a probability at any share below 1, even a negative one",
    given=[*MODEL, mu < 1],
    claim=inside(among(mu, model.beta)),
)
def beta_below_one(p: Proof) -> None:
    p.note(among(mu, model.stays) < 1)
    p.note(gamma * among(mu, model.stays) < gamma)


def not_negative(p: Proof, equation: Any) -> Any:
    """A share is one minus a product of powers of probabilities."""
    share, value = equation.statement.args
    first, last = (Mul.make_args(1 - value)[end] for end in (0, -1))
    names = {b: first.base, k: first.exp, r: last.base, j: S.Zero if last is first else last.exp}
    return p.have(share >= 0, equation, p.use(power_range, names))


def resistance(order: str) -> Any:
    ordered = ORDERS[order][0]

    @theorem(
        f"mutants-resisted-{order}",
        f"A solution with enough slack resists the mutants, for K' {'<' if order == 'stricter' else '>'} K",
        given=[
            *MIXTURE,
            K >= 1,
            g > 0,
            l > 0,
            sigma > 0,
            ordered,
            *equations(order),
            *(term > 0 for term in slack(below_K)),
        ],
        claim=Resists(),
    )
    def resisted(p: Proof) -> None:
        in_range(p)
        p.note(inside(ratio(eta)))
        shares, state = [], []
        for z, (names, own), sides in zip(
            (m, m_), POPULATIONS, (equations(order)[:2], equations(order)[2:]), strict=True
        ):
            shares.append(
                p.let(
                    z(k),
                    substitute(steady_share(b, r), {old: names[old] for old in (b, r, K) if old in names}),
                )
            )
            sums = p.use(chain_sums, names, shares[-1])
            state += [
                p.have(count, p.have(side), p.at(sums, top))
                for side, count, top in zip(sides, own, (K, K_), strict=True)
            ]
            state.append(p.use(chain_balances, names, shares[-1]))
        positive = p.have(
            for_records(And(m(k) > 0, m_(k) > 0)), *(p.have(for_records(z(k) > 0), *state) for z in (m, m_))
        )
        with p.suppose(tempted) as temptation:
            known = p.obtain(temptation.given)
            names = {s: chain(below_K)[s], b: chain(below_K)[b], payoff: below_K, c: drift}
            small = p.have(for_records(within(drift, flow - usual_flow)))
            moved = p.use(chain_values, names | {e: Lambda(k, flow - usual_flow)}, known, small)
            kept = p.use(margins_survive, names, moved)
            p.obtain(p.have(deviation))
            common = p.use(not_rare, {b: chain(below_K)[b], r: ratio(eta), k: j})
            rare = p.use(not_rare, {b: chain(below_K_)[b], r: ratio(eta), k: j, K: K_, K_: K})
            least_share = substitute(rarest, chain(below_K))
            masses = p.have(
                And(m_(j) <= 1, Implies(j < Max(K, K_), m(j) >= least_share)),
                common,
                rare,
                *(p.at(z, j) for z in shares),
            )
            enough = p.use(few_enough, {many: m(j), few: m_(j), floor: least_share}, masses)
            strict = p.use(
                outweighed,
                {many: (1 - delta) * m(j), few: delta * m_(j)},
                p.at(kept, k),
                p.at(positive, j),
                enough,
            )
            p.have(S.false, strict)
        p.fold(
            Resists(),
            p.exhibit(Resists.body, {}, p.exhibit(mixed_state, {}, *state, positive, temptation.fact)),
        )

    solved = Exists(
        SHARES, And(*equations(order), x - mu < rho, mu - x < rho, *(And(z >= 0, z <= 1) for z in SHARES))
    )

    @theorem(
        f"mutants-persist-{order}",
        f"A simple steady state persists among a few mutants, for K' {'<' if order == 'stricter' else '>'} K",
        given=[*MODEL, K >= 1, K_ >= 0, ordered, inside(mu), among(mu, model.feasible), simple, rho > 0],
        claim=FEW.eventually(solved),
    )
    def persists(p: Proof) -> None:
        p.note(inside(ratio(eta)))
        p.note(p.use(beta_range, {n: 2}))
        solution = {x: mu}
        for share, equation in zip(SHARES[1:], equations(order)[1:], strict=True):
            name = real(rf"\bar{{{share.name}}}")
            value = p.let(name, substitute(equation.rhs, solution | {delta: 0}))
            p.note(And(name >= 0, name < 1), value)
            solution[share] = name
            if share == y:
                p.note(p.use(beta_range, {n: 2, mu: name}))
        tolerance = Min(rho, mu, *(1 - value for value in solution.values()))
        residuals = tuple(equation.lhs - equation.rhs for equation in equations(order))
        with p.near(
            FEW, p.apply(ImplicitFunction(residuals, solution, delta, tolerance), p.have(simple))
        ) as near:
            found = p.obtain(near.given)
            p.note(And(x > 0, x - mu < rho, mu - x < rho, *(share < 1 for share in SHARES)))
            for share in (below_K, below_K_):
                p.note(p.use(beta_below_one, {mu: share}, p.have(share < 1)))
            sides = [p.have(equation, found) for equation in equations(order)]
            p.exhibit(solved, {}, *sides, *(not_negative(p, side) for side in sides[1:]))

    return resisted, persists


slope = derived("stability").lts
simple = Ne(slope, 1)
RESISTANCE = {order: resistance(order) for order in ORDERS}
z = real("z")
SMALL = Approach((delta, z), (0, mu))


@theorem(
    "robust",
    "An equilibrium that is not a double root is steady-state robust to mutants",
    given=[*MODEL, g > 0, l > 0, K >= 1, inside(mu), equilibrium, simple],
    claim=Robust(),
)
def robust(p: Proof) -> None:
    p.note(inside(ratio(eta)))
    p.note(p.use(beta_range, {n: 2}))
    conditions = p.use(equilibria, PAIRS), p.have(equilibrium)
    feasible = p.have(among(mu, model.feasible), *conditions)
    here = chain(mu) | {payoff: mu}
    gaps = [substitute(gap, here) for gap in (least - g, l - greatest)]
    strict = p.have(And(*(gap > 0 for gap in gaps)), *conditions, p.use(constraints, PAIRS, feasible))
    room = p.obtain(
        p.exhibit(
            Exists(sigma, And(sigma > 0, *(gap > 2 * sigma for gap in gaps))), {sigma: Min(*gaps) / 3}, strict
        )
    )
    with p.suppose(K_ >= 0, Ne(K_, K), alpha > 0, fix=[K_, alpha]) as each:
        limits = [p.apply(Continuity(term, SMALL, {})) for term in slack(z)]
        with p.near(
            SMALL,
            *(p.close(limit, limit.statement.value, room) for limit in limits),
            radius=Min(alpha, mu, 1 - mu),
        ) as near:
            p.note(p.use(beta_range, {n: 2, mu: z}))
            p.have(And(*(term > 0 for term in slack(z))), near.given)
        radius, ample = p.radius(near.fact)
        branches = []
        for order, (resisted, persists) in RESISTANCE.items():
            with p.case(ORDERS[order][0]) as branch:
                with p.near(
                    FEW, p.use(persists, {rho: Min(radius / 2, alpha)}, feasible), radius=Min(radius / 2, 1)
                ) as near:
                    p.obtain(near.given)
                    p.exhibit(survives, {}, p.use(resisted, {}, p.then(p.at(ample, delta, below_K))))
            branches.append(branch)
        p.cases(branches)
    p.fold(Robust(), each.fact)
