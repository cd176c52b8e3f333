"""Lemma 6: d is defined and continuous, up to and including gamma = 1."""

from sympy import And, Implies, log

from symrec import derive
from symrec.proof import Approach, Continuity, Proof, real, substitute, theorem

from . import printed
from .model import epsilon, gamma, inside, mu
from .relations import Eq

DOMAIN = And(gamma > 0, gamma <= 1, epsilon >= 0, epsilon < 1, inside(mu))
POINT = {gamma: real(r"\gamma_{0}"), epsilon: real(r"\varepsilon_{0}"), mu: real(r"\mu_{0}")}
gamma_0 = POINT[gamma]

ANY = Approach(tuple(POINT), tuple(POINT.values()), DOMAIN)
BELOW = Approach(tuple(POINT), (1, POINT[epsilon], POINT[mu]), And(DOMAIN, gamma < 1))
below_one = derive("d").expr.args[0].expr
at_one = derive("d-at-one").expr


@theorem(
    "d-derived",
    "The printed d is the derived one",
    given=[DOMAIN],
    claim=Eq(printed.d, derive("d").expr),
    place="proof of Lemma 2",
)
def d_derived(p: Proof) -> None:
    p.note(Implies(gamma < 1, And(inside(printed.beta), log(printed.beta) < 0)))


@theorem(
    "d-limit",
    "The joint limit of d as gamma tends to 1",
    given=[substitute(DOMAIN, POINT | {gamma: 1})],
    claim=BELOW.tends(below_one, substitute(at_one, POINT)),
    place="proof of Lemma 6",
)
def d_limit(p: Proof) -> None:
    p.limit(d_limit.claim)


@theorem(
    "lemma-6",
    "d is defined and continuous at every point of its domain",
    given=[substitute(DOMAIN, POINT)],
    claim=ANY.tends(printed.d, substitute(printed.d, POINT)),
    place="Lemma 6",
)
def lemma_6(p: Proof) -> None:
    there = p.use(d_derived, POINT)
    with p.case(gamma_0 < 1) as interior:
        p.note(substitute(And(inside(printed.beta), log(printed.beta) < 0), POINT))
        continuous = p.apply(Continuity(below_one, ANY, {}))
        with (
            p.tolerance(lemma_6.claim) as tau,
            p.near(ANY, p.close(continuous, tau), radius=1 - gamma_0) as near,
        ):
            p.have(lemma_6.claim.close(tau).body, near.given, p.use(d_derived), there, p.have(gamma < 1))
    with p.case(Eq(gamma_0, 1)) as edge:
        limit, along = p.use(d_limit), p.apply(Continuity(at_one, ANY, {}))
        with p.tolerance(lemma_6.claim) as tau:
            radius, below = p.radius(p.close(limit, tau))
            close = lemma_6.claim.close(tau).body
            with p.near(ANY, p.close(along, tau), radius=radius) as near:
                here, target = p.use(d_derived), p.have(Eq(lemma_6.claim.value, limit.statement.value), there)
                with p.case(gamma < 1) as off_edge:
                    value = p.have(Eq(printed.d, below_one), here)
                    p.have(close, p.then(p.at(below, *POINT)), value, target)
                with p.case(Eq(gamma, 1)) as on_edge:
                    p.have(close, near.given, p.have(Eq(printed.d, at_one), here), target)
                p.cases([off_edge, on_edge])
    p.cases([interior, edge])
