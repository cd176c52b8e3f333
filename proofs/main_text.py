"""The statements of the main text and Methods, and the remarks between the numbered results."""

from sympy import And, Equivalent, Implies, Rational, S, Sum, oo

from symrec import derive
from symrec.proof import Approach, Exists, IntermediateValue, Proof, real, substitute, theorem

from . import printed
from .density import Delta, a
from .equilibria import cooperative_equilibria
from .limit import attained, shares_attained
from .model import (
    PAPER,
    PAPER_LIMIT,
    Equilibrium,
    K,
    R,
    Steady,
    epsilon,
    eta,
    eta_0,
    g,
    gamma,
    inside,
    k,
    l,
    mu,
    n,
    paper,
    t,
)
from .relations import Eq
from .steady_states import steady_states

T, P, S_, b, c = map(real, "TPSbc")
MODEL = [inside(gamma, epsilon), g > 0, l > 0]
gain, loss = derive("dilemma-gains").expr
payoffs = substitute(derive("payoffs").expr, {g: gain, l: loss})

theorem(
    "normalisation",
    "Every prisoner's dilemma has the standard normalisation, and 2R > T + S becomes g - l < 1",
    given=[T > R, R > P, P > S_],
    claim=And(
        Eq(gain, (T - R) / (R - P)),
        Eq(loss, (P - S_) / (R - P)),
        *(Eq(payoff, (raw - P) / (R - P)) for payoff, raw in zip(payoffs, (R, S_, T, P), strict=True)),
        gain > 0,
        loss > 0,
        Equivalent(gain - loss < 1, 2 * R > T + S_),
    ),
    place="Figure 1",
)

theorem(
    "donation-game",
    "A donation game has g = l = c/(b - c), so GrimK supports no cooperation in it in the limit",
    given=[b > c, c > 0, Eq(g, derive("donation-gains").expr[0]), Eq(l, derive("donation-gains").expr[1])],
    claim=And(Eq(g, c / (b - c)), Eq(l, g), g > derive("threshold").expr),
    place="Figure 1",
)

theorem(
    "axelrod-hamilton",
    "The payoffs 5, 3, 1 and 0 give g = 1 and l = 1/2",
    given=[Eq(T, 5), Eq(R, 3), Eq(P, 1), Eq(S_, 0)],
    claim=And(Eq(gain, 1), Eq(loss, S.Half)),
    place="main text",
)

theorem(
    "lifespan",
    "The mean lifespan is 1/(1 - gamma)",
    given=[inside(gamma)],
    claim=And(Eq(Sum(gamma**t, (t, 0, oo)), 1 / (1 - gamma)), Eq(derive("lifespan").expr, 1 / (1 - gamma))),
    place="Methods",
)

stays = derive("stay").expr.args[0].expr


@theorem(
    "beta",
    "beta is the chance that a cooperator survives to reach the next record",
    given=[inside(gamma, epsilon, mu)],
    claim=And(
        Eq(derive("beta").expr, printed.beta),
        Eq(Sum((gamma * stays) ** t * gamma * (1 - stays), (t, 0, oo)), printed.beta),
        Eq(printed.beta, 1 - (1 - gamma) / (1 - gamma * (1 - epsilon) * mu)),
        inside(printed.beta),
    ),
    place="equation (1)",
)
def beta_meaning(p: Proof) -> None:
    p.note(inside(gamma * stays))


@theorem(
    "steady-state-exists",
    "Every GrimK with K >= 1 has a steady state strictly between 0 and 1",
    given=[inside(gamma, epsilon), K >= 1],
    claim=Exists(mu, And(inside(mu), paper(Steady()))),
    place="after Lemma 1",
)
def steady_state_exists(p: Proof) -> None:
    for end in (0, 1):
        p.note(inside(substitute(printed.beta, {mu: end})))
    p.obtain(p.apply(IntermediateValue(1 - printed.beta**K - mu, mu, 0, 1)))
    p.exhibit(steady_state_exists.claim, {}, p.use(steady_states, {n: 2, eta: 0}))


value = derive("value").expr

theorem(
    "newborn-value",
    "A newborn's value is the square of the cooperator share",
    given=[inside(gamma, epsilon, mu), K >= 1, printed.feasibility],
    claim=Eq(substitute(value, {k: 0}), mu**2),
    place="Methods",
)

after_c, after_d = real("V_{0}^{C}"), real("V_{0}^{D}")
newborns = mu**2 < (1 - gamma) * mu + gamma * mu**2 - (1 - gamma) * (1 - mu) * g

theorem(
    "newborn-argument",
    "The argument from a newborn's incentives to g < mu",
    given=[
        inside(gamma, mu),
        Eq(mu**2, (1 - gamma) * mu + gamma * mu * after_c + gamma * (1 - mu) * after_d),
        after_c <= mu**2,
        after_d < after_c - (1 - gamma) * g / gamma,
    ],
    claim=And(newborns, Equivalent(newborns, g < mu)),
    place="Methods",
)

last = real("V_{K-1}")

theorem(
    "last-record-argument",
    "The argument from the last good record's incentives to the upper bound",
    given=[*MODEL, inside(mu), Eq(last, (1 - gamma) * mu + gamma * (1 - epsilon) * mu * last)],
    claim=And(
        Eq(last, (1 - gamma) * mu / (1 - gamma * (1 - epsilon) * mu)),
        Eq(last, substitute(value, {k: K - 1})),
        Equivalent(
            (1 - gamma) * -l + gamma * (1 - epsilon) * last < 0, gamma * (1 - epsilon) * mu < l / (1 + l)
        ),
    ),
    place="Methods",
)


@theorem(
    "necessary-conditions",
    "In a cooperative equilibrium, g < mu and gamma (1 - epsilon) mu < l/(1 + l)",
    given=[*MODEL, paper(Equilibrium()), mu > 0],
    claim=And(g < mu, gamma * (1 - epsilon) * mu < l / (1 + l), gamma * (1 - epsilon) * g < l / (1 + l)),
    place="Methods",
)
def necessary_conditions(p: Proof) -> None:
    p.note(And(mu < 1, printed.cooperation, printed.defection), p.use(cooperative_equilibria, PAPER))


@theorem(
    "every-share-attained",
    "Every share between g and l/(1 + l) is eventually close to an equilibrium",
    given=[g > 0, l > 0, g < a, a < l / (1 + l), Delta > 0],
    claim=PAPER_LIMIT.eventually(paper(attained)),
    place="Methods",
)
def every_share_attained(p: Proof) -> None:
    p.note(inside(a))
    p.use(shares_attained, {n: 2, R: 1, eta_0: 0})


threshold, limit = derive("threshold").expr, derive("limit-share").expr
bound, other = derive("limit-bound").expr, real("l'")

theorem(
    "figure-2-regions",
    "The limit share is positive where l > g/(1 - g), inside the region of complementarity, and rises with l",
    given=[g > 0, l > 0, other > l],
    claim=And(
        Equivalent(g < threshold, And(g < 1, l * (1 - g) > g)),
        Implies(g < 1, Equivalent(g < threshold, l > g / (1 - g))),
        Implies(g < threshold, g < l),
        bound < substitute(bound, {l: other}),
    ),
    place="Figure 2a",
)

at_half = substitute(limit, {g: S.Half})
JUMP = [
    Approach((l,), (1,), inside(l)).tends(at_half, 0),
    Approach((l,), (1,), l > 1).tends(at_half, Rational(1, 2)),
    Approach((l,), (oo,), l > 1).tends(at_half, 1),
]


@theorem(
    "figure-2-jump",
    "At g = 1/2 the limit share jumps from 0 to 1/2 at l = 1, and then tends to 1",
    claim=And(*JUMP),
    place="Figure 2b",
)
def figure_2_jump(p: Proof) -> None:
    shown = []
    for part in JUMP:
        with p.tolerance(part) as tolerance, p.near(part.approach, radius=tolerance):
            value = p.have(Eq(at_half, S.Zero if part.value == 0 else bound))
            p.have(
                part.close(tolerance).body,
                value,
                p.have(part.close(tolerance).body.xreplace({at_half: value.statement.rhs})),
            )
        shown.append(p.last)
    p.both(*shown)
