"""A proof file as release 0.1 accepted it, with every public step and rule. Never edit it: add another."""

from sympy import And, Eq, Implies, Lambda, S, Sum, exp, log, oo

from symrec.proof import (
    Approach,
    Archimedes,
    Continuity,
    Definition,
    Erratum,
    Evidence,
    Exists,
    ForAll,
    ForSome,
    ImplicitFunction,
    Induction,
    IntermediateValue,
    LastTerm,
    LeastUpperBound,
    MeanValue,
    MonotoneConvergence,
    Proof,
    Recursion,
    Supremum,
    computation,
    function,
    integer,
    real,
    refutation,
    substitute,
    theorem,
    unsettled,
)

x, y, z, k, n = real("x"), real("y"), real("z"), integer("k"), integer("n")
f, a = function("f"), function("a_{#1}")

# The four kinds of result.

square = theorem("square", "A positive square", given=[x > 0], claim=x**2 > 0, place="Lemma 1")

refutation(
    "squares-grow",
    "Squaring makes a number larger",
    given=[x > 0],
    claim=x**2 > x,
    at={x: S.Half},
    place="Lemma 2",
    erratum=Erratum("false statement", "It fails below 1.", "No conclusion changes.", "square"),
)


@computation("small-squares", "Small squares", statement=r"n^2 \geq n \text{ for } 0 \leq n < 9")
def small_squares() -> Evidence:
    return Evidence("supported" if all(m * m >= m for m in range(9)) else "unknown", "Each was tried.")


@computation("odd-primes", "Primes are odd", statement=r"p \text{ is odd}", expect="refuted")
def odd_primes() -> Evidence:
    return Evidence("refuted", "2 is even.", counterexample={"p": "2"})


unsettled("twins", "There are infinitely many twin primes", reason="It is open.")

# Single steps.


@theorem("steps", "Steps in a row", given=[y > 1], claim=And((y - 1) ** 2 > 0, y > 0))
def steps(p: Proof) -> None:
    gap = p.note(y - 1 > 0, p.given)
    p.use(square, {x: y - 1}, gap)
    cited = p.last
    p.both(cited, p.have(y > 0, p.note(gap)))


@theorem("admitted", "A step in words", claim=x**2 + 1 > x, expect="conditional")
def admitted(p: Proof) -> None:
    p.have(admitted.claim, p.admit(x**2 - x > -1, "complete the square"))


positive = ForAll(x, Implies(x > 0, f(x) > 0))


@theorem("instance", "An instance", given=[positive, y > 1], claim=f(y) > 0)
def instance(p: Proof) -> None:
    p.then(p.at(p.given, y, by=[p.given]))


@theorem("a-function", "A function in place of another", given=[y > 1], claim=2 * y > 0)
def a_function(p: Proof) -> None:
    p.use(instance, {f: Lambda(x, 2 * x)})


Share = Definition(r"\mathrm{share}(#1)", [x], And(x > 0, x < 1))


@theorem("complement", "The rest of a share is a share", given=[Share()], claim=Share(1 - x))
def complement(p: Proof) -> None:
    p.fold(Share(1 - x), p.have(Share.body, p.unfold(p.given)))


@theorem("witness", "Naming and exhibiting", given=[Exists(x, x > y)], claim=Exists(x, x > y + 1))
def witness(p: Proof) -> None:
    w = real("w")
    found = p.obtain(p.given, {x: z})
    named = p.let(w, z + 1)
    p.exhibit(witness.claim, {witness.claim.variables[0]: w}, found, named)


@theorem("some-function", "Some function is 1 at 0", claim=ForSome([f], Eq(f(0), 1)))
def some_function(p: Proof) -> None:
    p.exhibit(some_function.claim, {f: Lambda(x, x + 1)})


@theorem("by-cases", "Either sign", claim=x * (x + 1) >= x)
def by_cases(p: Proof) -> None:
    with p.case(x >= 0) as above:
        p.have(by_cases.claim, above.given)
    with p.case(x < 0) as below:
        p.have(by_cases.claim, below.given)
    p.cases([above, below])


# Limits.

from_above = Approach((x,), (0,), x > 0)
vanishes = from_above.tends(f(x), 0)


@theorem("slope", "The slope of the logarithm", claim=from_above.tends(log(1 + x) / x, 1))
def slope(p: Proof) -> None:
    p.limit(slope.claim)


@theorem("doubled", "Twice a vanishing term", given=[vanishes], claim=from_above.tends(2 * f(x), 0))
def doubled(p: Proof) -> None:
    with p.tolerance(doubled.claim) as tau:
        close = p.close(p.given, tau / 2)
        with p.near(doubled.claim.approach, close, radius=1) as nearby:
            p.have(doubled.claim.close(tau).body, nearby.given)


small = from_above.eventually(vanishes.body < vanishes.value + 1)


@theorem("somewhere", "What holds eventually holds somewhere", given=[small], claim=Exists(x, f(x) < 1))
def somewhere(p: Proof) -> None:
    radius, within = p.radius(p.given)
    inside = from_above.point[0] + radius / 2
    p.have(substitute(from_above.within, {from_above.variables[0]: inside}))
    p.exhibit(somewhere.claim, {x: inside}, p.at(within, inside))


# The classical theorems.

halving = ForAll(n, Implies(n >= 0, Eq(a(n + 1), a(n) / 2 + 1)))


@theorem("induction", "Below 2", given=[a(0) < 2, halving], claim=ForAll(n, Implies(n >= 0, a(n) < 2)))
def induction(p: Proof) -> None:
    with p.suppose(n >= 0, a(n) < 2, fix=[n]) as step:
        p.have(substitute(a(n) < 2, {n: n + 1}), p.at(p.given, n))
    p.apply(Induction(a(n) < 2, n, start=0), step.fact)


@theorem("recursion", "The sequence exists", claim=ForSome([a], And(Eq(a(0), 1), halving)))
def recursion(p: Proof) -> None:
    p.apply(Recursion(a(n), 1, a(n) / 2 + 1))


total = Sum(a(k), (k, 0, n))


@theorem("last-term", "A sum's last term", given=[n >= 0], claim=Eq(total, Sum(a(k), (k, 0, n - 1)) + a(n)))
def last_term(p: Proof) -> None:
    p.have(last_term.claim, p.apply(LastTerm(total)))


@theorem("archimedes", "The next integer", claim=Exists(n, And(x < n, n <= x + 1)))
def archimedes(p: Proof) -> None:
    p.apply(Archimedes(x, n))


@theorem("root", "The root of 2", claim=Exists(x, And(x > 1, x < 2, Eq(x**2 - 2, 0))))
def root(p: Proof) -> None:
    p.apply(IntermediateValue(x**2 - 2, x, 1, 2))


@theorem("mean-value", "An average slope", claim=Exists(x, And(x > 0, x < 1, Eq(3 * x**2, 1))))
def mean_value(p: Proof) -> None:
    p.apply(MeanValue(x**3, x, 0, 1))


@theorem("continuity", "A composed limit", given=[vanishes], claim=from_above.tends(exp(f(x)) + x, 1))
def continuity(p: Proof) -> None:
    p.apply(Continuity(exp(y) + x, from_above, {y: vanishes}), p.given)


falling = ForAll(n, Implies(n >= 0, And(a(n + 1) <= a(n), a(n) >= 0)))
in_time = Approach((n,), (oo,), n >= 0)


@theorem("monotone", "A falling sequence settles", given=[falling], claim=Exists(y, in_time.tends(a(n), y)))
def monotone(p: Proof) -> None:
    limit = p.apply(MonotoneConvergence(a(n), n, 0), p.given)
    p.exhibit(monotone.claim, {y: limit.statement.value}, limit)


largest = Supremum(x, x, x**2 < 2)


@theorem("supremum", "Bounds on a supremum", claim=And(largest >= 1, largest <= 2))
def supremum(p: Proof) -> None:
    with p.suppose(largest.within, fix=largest.variables) as bounded:
        p.have(x <= 2)
    p.apply(LeastUpperBound(largest, 1, 2), bounded.fact)


persists = Approach((z,), (0,)).eventually(Exists(x, And(Eq(x**3 + x - z, 0), x < 1, -x < 1)))


@theorem("implicit", "A simple root persists", claim=persists)
def implicit(p: Proof) -> None:
    p.apply(ImplicitFunction((x**3 + x - z,), {x: S.Zero}, z, 1))
