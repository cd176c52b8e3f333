"""A fish stock under the Beverton-Holt rule: x becomes r x / (1 + (r - 1) x), in units of its capacity.

Check this file with ``symrec verify examples/fishery.py``.
"""

from sympy import And, Eq, Equivalent, Expr, Implies, Or

from symrec.proof import ForAll, Induction, Proof, function, integer, real, refutation, substitute, theorem

r, x, t = real("r"), real("x"), integer("t")
stock = function("x_{#1}")


def grown(size: Expr) -> Expr:
    return r * size / (1 + (r - 1) * size)


# A statement with no proof under it goes to the automatic prover.
theorem(
    "rest-points",
    "The stock rests only when it is extinct or at capacity",
    given=[r > 1, x >= 0],
    claim=Equivalent(Eq(grown(x), x), Or(Eq(x, 0), Eq(x, 1))),
)

one_season = theorem(
    "one-season",
    "Below capacity the stock grows, and does not overshoot",
    given=[r > 1, x > 0, x < 1],
    claim=And(x < grown(x), grown(x) < 1),
)

refutation(
    "always-grows",
    "The stock grows from any size",
    given=[r > 1, x > 0],
    claim=grown(x) > x,
    at={r: 2, x: 3},
)

follows_the_rule = ForAll(t, Implies(t >= 0, Eq(stock(t + 1), grown(stock(t)))))
below_capacity = And(stock(t) > 0, stock(t) < 1)


@theorem(
    "recovery",
    "A depleted stock grows in every season, and never reaches capacity",
    given=[r > 1, stock(0) > 0, stock(0) < 1, follows_the_rule],
    claim=ForAll(t, Implies(t >= 0, And(stock(t) < stock(t + 1), stock(t + 1) < 1))),
)
def recovery(p: Proof) -> None:
    with p.suppose(t >= 0, below_capacity, fix=[t]) as season:
        grows = p.use(one_season, {x: stock(t)})
        p.have(And(stock(t) < stock(t + 1), stock(t + 1) < 1), grows, p.at(p.given, t))
    always = p.apply(Induction(below_capacity, t), season.fact)
    p.have(recovery.claim, always, season.fact)


solution = 1 / (1 + (1 / stock(0) - 1) / r**t)


@theorem(
    "closed-form",
    "The stock follows a logistic curve",
    given=[r > 1, stock(0) > 0, stock(0) < 1, follows_the_rule],
    claim=ForAll(t, Implies(t >= 0, Eq(stock(t), solution))),
)
def closed_form(p: Proof) -> None:
    on_the_curve = Eq(stock(t), solution)
    with p.suppose(t >= 0, on_the_curve, fix=[t]) as step:
        p.have(substitute(on_the_curve, {t: t + 1}), p.at(p.given, t))
    p.apply(Induction(on_the_curve, t), step.fact)
