"""What is false as printed, each with an exact witness."""

from typing import Any

from sympy import And, Equivalent, Implies, Lambda, Min, Piecewise, Rational, S

from symrec import derive
from symrec.proof import (
    Definition,
    Erratum,
    ForSome,
    Proof,
    function,
    integer,
    real,
    refutation,
    substitute,
    theorem,
)

from . import printed, public_goods
from .equilibria import grim_0
from .lemma_1 import conditions, lemma_1
from .model import (
    PAPER,
    PAPER_LIMIT,
    Equilibrium,
    K,
    Steady,
    V,
    bellman,
    bounded,
    epsilon,
    eta,
    for_records,
    g,
    gamma,
    inside,
    k,
    l,
    largest_share,
    mu,
    n,
    paper,
)
from .relations import Eq
from .steady_states import steady_states
from .theorem_1 import theorem_1
from .values import values_exist

MODEL = [inside(gamma, epsilon), g > 0, l > 0]
equilibrium = paper(Equilibrium())
GRIM_2 = {gamma: Rational(4, 5), epsilon: Rational(1, 50), K: 2, mu: Rational(45, 49), l: Rational(13, 5)}
BEYOND = GRIM_2 | {g: Rational(73, 100)}


@refutation(
    "erratum-only-if",
    "A strict cooperative GrimK equilibrium exists only if g < l/(1 + l)",
    given=[*MODEL, K >= 1, equilibrium],
    claim=g < l / (1 + l),
    at=BEYOND,
    place="main text",
    erratum=Erratum(
        "false statement",
        "The condition is necessary only in the limit. With shorter lives, a strict equilibrium can have a larger $g$.",
        "No conclusion changes: Methods and Theorem 1 state the limit correctly.",
        "theorem-1",
    ),
)
def only_if(p: Proof) -> None:
    p.use(lemma_1, BEYOND)


NOBODY = BEYOND | {K: 0, mu: 0}


@refutation(
    "erratum-lemma-1-grim0",
    "Lemma 1 for every K, including 0",
    given=[*MODEL, K >= 0],
    claim=Equivalent(equilibrium, conditions),
    at=NOBODY,
    place="Lemma 1",
    erratum=Erratum(
        "false statement",
        "Grim0 is an equilibrium, but fails the cooperation constraint. The lemma needs $K \\geq 1$.",
        "No conclusion changes: the paper treats Grim0 apart.",
        "lemma-1",
    ),
)
def with_grim_0(p: Proof) -> None:
    p.use(grim_0, PAPER | NOBODY)


no_gain = for_records(
    And(Implies(k < K, derive("advantage-against-c").expr >= 0), derive("advantage-against-d").expr <= 0)
)
weak_response = ForSome([V], And(paper(bellman), bounded, no_gain))
Weak = Definition(
    r"\mathrm{WeakEquilibrium}(#1, #2, #3, #4, #5, #6)",
    [gamma, epsilon, g, l, K, mu],
    And(paper(Steady()), weak_response),
)
INDIFFERENT = GRIM_2 | {g: substitute(printed.cooperation.gts, GRIM_2)}


@refutation(
    "erratum-lemma-1-strict",
    "Lemma 1 for equilibria that need not be strict",
    given=[*MODEL, K >= 1],
    claim=Equivalent(Weak(), conditions),
    at=INDIFFERENT,
    place="Lemma 1",
    erratum=Erratum(
        "typo",
        "The word 'strict' is missing. Where a constraint holds with equality, there is a weak equilibrium.",
        "No conclusion changes: the paper is about strict equilibria throughout.",
        "lemma-1",
    ),
)
def not_strict(p: Proof) -> None:
    state = {name: GRIM_2[name] for name in (gamma, epsilon, K, mu)}
    closed = p.let(V(k), substitute(derive("value").expr, state))
    with p.suppose(k >= 0, fix=[k]) as optimal:
        p.have(substitute(no_gain.body.args[1], INDIFFERENT), p.at(closed, k), p.at(closed, k + 1))
    response = p.exhibit(
        substitute(weak_response, INDIFFERENT), {}, p.use(values_exist, PAPER | state, closed), optimal.fact
    )
    p.fold(substitute(Weak(), INDIFFERENT), response, p.use(steady_states, {n: 2, eta: 0} | state))


reversed_case = PAPER_LIMIT.tends(paper(largest_share), l / (1 + l))
DONATION = {g: 1, l: 1}


@refutation(
    "erratum-reversed-case",
    "The limit is l/(1 + l) when g > l/(1 + l)",
    given=[g > l / (1 + l), l > 0],
    claim=reversed_case,
    at=DONATION,
    place="proof of Theorem 1",
    erratum=Erratum(
        "typo",
        "The inequality is reversed: this case is $g < l/(1 + l)$.",
        "No conclusion changes.",
        "theorem-1",
    ),
)
def reversed_inequality(p: Proof) -> None:
    with p.suppose(substitute(reversed_case, DONATION)) as claimed:
        with p.near(
            PAPER_LIMIT,
            *(p.close(limit, Rational(1, 4)) for limit in (claimed.given, p.use(theorem_1, DONATION))),
        ) as near:
            p.have(S.false, near.given)
        radius, nowhere = p.radius(near.fact)
        step = Min(radius, 1) / 2
        p.have(S.false, p.at(nowhere, 1 - step, step))


m = function(r"\mu_{#1}^{#2}")
t, i = integer("t"), integer("i")
next_shares = [substitute(derive("update").expr, {k: record, K: 2, t: 0}) for record in (0, 1)]
cooperators = function(r"\mu^{C,#1}")

refutation(
    "erratum-summand",
    "The partial sum of next period's shares, with the summand's index as printed (here for k = 1, K = 2)",
    given=[inside(gamma, epsilon), Eq(cooperators(0), m(0, 0) + m(1, 0)), Eq(m(-1, 0), 0)],
    claim=Eq(
        sum(next_shares), 1 - gamma + gamma * m(-1, 0) + gamma * (1 - epsilon) * cooperators(0) * m(1, 0)
    ),
    at={
        gamma: S.Half,
        epsilon: S.Half,
        m: Lambda((k, t), Piecewise((1, Eq(k, 0)), (0, True))),
        cooperators: Lambda(t, 1),
    },
    place="after equation (10)",
    erratum=Erratum(
        "typo",
        "The summand should be $\\mu_{\\tilde{k}}^{t}$, not $\\mu_{\\tilde{k} - 1}^{t}$.",
        "No conclusion changes: the next line is right.",
        "cumulative-dynamics",
    ),
)

x, y, K_ = real(r"\mu^{K}_{K}"), real(r"\mu^{K}_{K'}"), integer("K'")
jacobian = derive("mutant-jacobian").expr


def entry(power: Any, share: Any) -> Any:
    return substitute(power * printed.beta ** (power - 1) * printed.beta.diff(mu), {mu: share})


def matrix(second: Any) -> list[Any]:
    """The printed Jacobian, with beta at the cooperator share in the first column and at ``second`` in the next."""
    rows = [
        [1 + entry(K, x), 0, 0, 0],
        [entry(K_, x), 1, 0, 0],
        [0, gamma ** (K - K_) * entry(K_, second), 1, 0],
        [0, entry(K_, second), 0, 1],
    ]
    return [
        Eq(derived, shown)
        for derived, shown in zip(jacobian, (cell for row in rows for cell in row), strict=True)
    ]


MUTANTS = [inside(gamma, epsilon, x), y >= 0, y < 1, K_ >= 0, K_ < K]


@theorem(
    "jacobian",
    "The Jacobian, with beta at each population's own share of partners; it is triangular",
    given=MUTANTS,
    claim=And(*matrix(y)),
    place="equation (12)",
)
def corrected_jacobian(p: Proof) -> None:
    p.note(inside(*(substitute(printed.beta, {mu: share}) for share in (x, y))))


AT_GRIM_2 = {gamma: GRIM_2[gamma], epsilon: GRIM_2[epsilon], K: 2, K_: 1, x: GRIM_2[mu]}
below_mutant_threshold = substitute(1 - printed.beta**K_, {mu: x})

refutation(
    "erratum-jacobian",
    "The Jacobian, with one value of beta in every entry",
    given=[*MUTANTS, substitute(printed.feasibility, {mu: x}), Eq(y, below_mutant_threshold)],
    claim=And(*matrix(x)),
    at=AT_GRIM_2 | {y: substitute(below_mutant_threshold, AT_GRIM_2)},
    place="equation (12)",
    erratum=Erratum(
        "typo",
        "One symbol stands for $\\beta$ at two arguments: in the second column it is taken at $\\mu^{K}_{K'}$.",
        "No conclusion changes: the matrix is triangular, and its determinant is the first entry.",
        "jacobian",
    ),
)

f, c = public_goods.f, public_goods.c
TABLE_1 = {g: S.Half, l: Rational(5, 2)}
embedded = {equation.lhs: substitute(equation.rhs, TABLE_1) for equation in public_goods.EMBEDDING}

refutation(
    "erratum-embedding",
    "Every prisoner's dilemma is a public goods game with n = 2",
    given=[g > 0, l > 0, g - l < 1, *public_goods.EMBEDDING],
    claim=public_goods.assumption,
    at=TABLE_1
    | {
        c: embedded[c],
        f: Lambda(
            k, Piecewise(*((embedded[f(count)], k <= count) for count in (0, 1)), (embedded[f(2)], True))
        ),
    },
    place="Public Goods",
    erratum=Erratum(
        "false statement",
        "The assumption $c < n \\Delta(x)$ needs $|g - l| < 1$. Table 1 and both simulated examples have $l - g > 1$.",
        "No conclusion changes: Theorems 4 and 5 are proved here without that assumption.",
        "public-goods-embedding",
    ),
)
