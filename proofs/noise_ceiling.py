"""How much noise cooperation can bear, and the bound of Table 1 in closed form."""

from sympy import And, Eq, Equivalent, Implies, Min, Piecewise, sqrt

from symrec import derive
from symrec.proof import Exists, Proof, real, theorem

from . import printed
from .model import epsilon, g, gamma, inside, l, mu

ceiling = ((1 - g) / (1 + g)) ** 2
low_noise = And(g < 1, epsilon < ceiling)
can_cooperate = Exists(mu, And(inside(mu), printed.cooperation))

# The cooperation constraint holds within this distance of the middle.
middle, squared_width = (1 + g) / 2, (1 + g) ** 2 / 4 - g / (1 - epsilon)
inside_the_roots = (mu - middle) ** 2 < squared_width

quadratic = theorem(
    "cooperation-quadratic",
    "The cooperation constraint is a quadratic inequality",
    given=[inside(epsilon, mu), g > 0],
    claim=And(Equivalent(printed.cooperation, inside_the_roots), Implies(inside_the_roots, low_noise)),
)


@theorem(
    "noise-ceiling",
    "The cooperation constraint can be met exactly when g < 1 and epsilon < ((1 - g)/(1 + g))^2",
    given=[inside(epsilon), g > 0],
    claim=And(
        Eq(derive("noise-ceiling").expr, ceiling),
        Implies(can_cooperate, low_noise),
        Implies(low_noise, can_cooperate),
    ),
    place="beyond the paper",
)
def noise_ceiling(p: Proof) -> None:
    with p.suppose(can_cooperate) as necessary:
        p.have(low_noise, p.obtain(necessary.given), p.use(quadratic))
    with p.suppose(low_noise) as sufficient:
        p.exhibit(can_cooperate, {mu: middle})
    p.have(noise_ceiling.claim, necessary.fact, sufficient.fact)


bound, width = derive("upper-bound").expr, real("w")
lowest = middle - sqrt(squared_width)


@theorem(
    "table-1-bound",
    "The shares that meet both constraints form an interval, whose upper end has a closed form",
    given=[inside(gamma, epsilon, mu), g > 0, l > 0],
    claim=And(
        Implies(
            low_noise, Equivalent(And(printed.cooperation, printed.defection), And(lowest < mu, mu < bound))
        ),
        Implies(~low_noise, And(Eq(bound, 0), ~printed.cooperation)),
        bound < 1,
    ),
    place="Table 1",
)
def table_1_bound(p: Proof) -> None:
    between = p.use(quadratic)
    with p.case(low_noise) as possible:
        p.note(squared_width > 0)
        root = p.let(width, sqrt(squared_width))
        p.note(And(width > 0, Eq(width**2, squared_width)), root)
        cap = printed.defection.gts
        closed = p.have(
            Eq(bound, Piecewise((Min(middle + width, cap), middle - width < cap), (0, True))),
            root,
            possible.given,
        )
        interval = p.have(
            Equivalent(printed.cooperation, And(middle - width < mu, mu < middle + width)), between
        )
        p.have(table_1_bound.claim, closed, interval, root, p.have(middle + width < 1))
    with p.case(~low_noise) as impossible:
        p.have(table_1_bound.claim, between, p.have(Eq(bound, 0), impossible.given))
    p.cases([possible, impossible])
