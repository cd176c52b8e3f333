"""How much noise cooperation can bear, and the bound of Table 1 in closed form."""

from sympy import And, Equivalent, Implies, Min, Piecewise, sqrt

from symrec import derive
from symrec.proof import Exists, Proof, real, substitute, theorem

from . import printed
from .model import epsilon, g, gamma, inside, l, mu
from .relations import Eq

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


bound = derive("upper-bound").expr
lowest, highest = middle - sqrt(squared_width), middle + sqrt(squared_width)
low, high, cap, width, x = map(real, "abcwx")
ENDS = {low: lowest, high: highest, cap: printed.defection.gts}
cut_off = Piecewise((Min(high, cap), low < cap), (0, True))

within_roots = theorem(
    "within-roots",
    "A square is below a positive number between that number's two roots",
    given=[width > 0],
    claim=Equivalent(x**2 < width, And(-sqrt(width) < x, x < sqrt(width))),
)
cut_interval = theorem(
    "cut-interval",
    "What is left of an interval below a cap is an interval",
    given=[mu > 0, high < 1],
    claim=And(Equivalent(And(low < mu, mu < high, mu < cap), And(low < mu, mu < cut_off)), cut_off < 1),
)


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
        cut = p.use(cut_interval, ENDS)
        closed = p.have(
            Eq(bound, substitute(cut_off, ENDS)),
            possible.given,
            p.have(Eq(derive("noise-ceiling").expr, ceiling)),
        )
        interval = p.have(
            Equivalent(printed.cooperation, And(lowest < mu, mu < highest)),
            between,
            p.use(within_roots, {width: squared_width, x: mu - middle}),
        )
        p.have(table_1_bound.claim, closed, interval, cut, possible.given)
    with p.case(~low_noise) as impossible:
        p.have(table_1_bound.claim, between, p.have(Eq(bound, 0), impossible.given))
    p.cases([possible, impossible])
