"""A proof must not survive a change that makes its statement false."""

import pytest
from sympy import And, Derivative, E, Eq, Equivalent, Ge, Implies, Ne, Not, Or, Piecewise, Rational, S
from sympy.core.relational import Relational

from symrec.api.verifying import shipped_statements
from symrec.logic.statements import Eventually, ForSome, Holds, Tends
from symrec.terms import Exists, ForAll, integer, real

STATEMENTS = shipped_statements()
THEOREMS = [id for id, statement in STATEMENTS.items() if statement.kind == "theorem"]
gamma, g, l = map(real, ["gamma", "g", "l"])
K, k = integer("K"), integer("k")
A_LITTLE = Rational(1, 1000)


def replaced(node, position, new):
    return node.func(*node.args[:position], new, *node.args[position + 1 :])


def edited(claim):
    """The claim with one edit in its conclusion, which contradicts what was there."""
    if isinstance(claim, Eq):
        return Eq(claim.lhs, claim.rhs + A_LITTLE, evaluate=False)
    if claim is S.true or isinstance(claim, (Relational, Holds, Or, Not)):
        return Not(claim)
    if isinstance(claim, Tends):
        return replaced(claim, 4, claim.value + A_LITTLE)
    if isinstance(claim, (ForAll, Exists, ForSome, Eventually, Implies)):
        return replaced(claim, 1, edited(claim.args[1]))
    assert isinstance(claim, (And, Equivalent)), claim
    longest = max(range(len(claim.args)), key=lambda i: len(str(claim.args[i])))
    part = claim.args[longest]
    return replaced(claim, longest, Not(part) if isinstance(claim, Equivalent) else edited(part))


@pytest.mark.parametrize("id", THEOREMS)
def test_one_edit_breaks_the_proof(restated, id):
    claim = STATEMENTS[id].claim
    changed = edited(claim)
    assert changed != claim
    assert restated(id, claim=changed).verdict in ("unknown", "refuted")


def after(id, changes):
    return STATEMENTS[id].claim.xreplace(changes)


def strictly_monotone():
    claim = STATEMENTS["lemma-8"].claim
    return claim.xreplace({rule: rule.lhs > rule.rhs for rule in claim.atoms(Ge) if rule.has(gamma)})


def with_the_slope_negated():
    (slope,) = (part for part in STATEMENTS["lemma-5"].claim.args if isinstance(part.lhs, Derivative))
    return after("lemma-5", {slope: Eq(slope.lhs, -slope.rhs, evaluate=False)})


def with_a_jump():
    claim = STATEMENTS["lemma-6"].claim
    edges = [piece.args[1].expr for piece in claim.atoms(Piecewise)]
    return claim.xreplace({edge: edge + A_LITTLE for edge in edges})


# Each is plausible, and false for the reason given.
FALSE_VARIANTS = {
    # At gamma = 4/5, epsilon = 1/50, g = 73/100, l = 13/5 the Grim2 share 45/49 is a strict equilibrium.
    "lemma-1": lambda: after("lemma-1", {1 / gamma: 1}),
    # With K = 1 the only feasible share tends to 0.
    "lemma-2": lambda: after("lemma-2", {K >= 1: Eq(K, 1)}),
    # Record K has the share (1 - gamma) beta^K, since its members always leave.
    "lemma-3": lambda: after("lemma-3", {k < K: k <= K}),
    # Record K - 1 earns something, but this formula gives it 0.
    "lemma-4": lambda: after("lemma-4", {K - k: K - k - 1}),
    # K-tilde is not constant, so its slope is not its own negative.
    "lemma-5": with_the_slope_negated,
    # Moved at gamma = 1 alone, d jumps there.
    "lemma-6": with_a_jump,
    # 1 + ln(1 - 1/e) is about 0.54.
    "lemma-7": lambda: after("lemma-7", {1 - 1 / E: 1 / E}),
    # Equal distributions have equal images.
    "lemma-8": strictly_monotone,
    # At l = 1 and g = 1/4 the limit is 1/2, not 1/3.
    "theorem-1": lambda: replaced(STATEMENTS["theorem-1"].claim, 4, l / (2 + l)),
}


@pytest.mark.parametrize("id", FALSE_VARIANTS)
def test_a_plausible_false_variant_is_not_proved(restated, id):
    variant = FALSE_VARIANTS[id]()
    assert variant != STATEMENTS[id].claim
    assert restated(id, claim=variant).verdict in ("unknown", "refuted")


@pytest.mark.parametrize("id", FALSE_VARIANTS)
def test_the_true_statement_is_proved_within_the_same_limits(restated, id):
    assert restated(id).verdict == "proved"


@pytest.mark.parametrize(
    ("id", "needed"),
    [("lemma-1", K >= 1), ("theorem-1", Ne(g, l / (1 + l))), ("theorem-3", g < l / (1 + l))],
)
def test_a_needed_assumption_cannot_be_dropped(restated, id, needed):
    given = STATEMENTS[id].given
    assert needed in given
    assert restated(id, given=tuple(x for x in given if x != needed)).verdict == "unknown"
