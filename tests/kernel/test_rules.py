"""Each rule of the kernel: a sound use, and the unsound uses that it must refuse."""

from dataclasses import replace

import pytest
from sympy import (
    And,
    Derivative,
    Eq,
    Equivalent,
    Float,
    Function,
    I,
    Implies,
    Integral,
    Lambda,
    Mul,
    Ne,
    Not,
    Or,
    Piecewise,
    S,
    Sum,
    Symbol,
    floor,
    log,
    oo,
    pi,
    sign,
    sin,
    sqrt,
)

from symrec.logic import kernel
from symrec.logic.kernel import ProofError, assume
from symrec.logic.statements import Approach, Definition, ForSome
from symrec.logic.substitution import SubstitutionError
from symrec.terms import Exists, ForAll, Lim, function, integer, real

x, y, z, a = map(real, "xyza")
k, n = map(integer, "kn")
f, g = function("f"), function("g")
Positive = Definition("P(#1)", [x], x > 0)
Ratio = Definition("R(#1, #2)", [x, y], Eq(x / y, 1))


def shown(goal, *assumptions):
    fact = kernel.solve(goal, [assume(statement) for statement in assumptions])
    assert fact is not None and fact.statement == goal
    return fact


def test_only_the_kernel_makes_facts():
    fact = assume(x > 0)
    with pytest.raises((TypeError, ValueError)):
        replace(fact, hypotheses=frozenset())
    with pytest.raises(TypeError, match="only the kernel"):
        replace(fact, hypotheses=frozenset(), seal=object())


@pytest.mark.parametrize(
    ("statement", "complaint"),
    [
        (x > Float("0.1"), "not exact"),
        (x > Symbol("p", positive=True), "no other assumption"),
        (x > Symbol("m", even=True), "no other assumption"),
        (x > Function("h", positive=True)(x), "no assumption but"),
        (function("#holds0")(x) > 0, "reserved"),
        (ForAll(f(x), f(x) > 0), "distinct variables"),
        (Exists((x, x), x > 0), "distinct variables"),
        (Definition("D(#1)", [x], x > Float("0.1"))(y), "not exact"),
        (Piecewise((1, Approach((x,), (0,)).eventually(1 / x > 0)), (0, True)) > y, "part of a term"),
    ],
)
def test_what_is_outside_the_language_is_no_fact(statement, complaint):
    with pytest.raises(ProofError, match=complaint):
        assume(statement)


class TestMarks:
    @pytest.mark.parametrize(
        "build",
        [
            lambda fact: kernel.parts(fact)[0],
            lambda fact: kernel.evident(Or(x > 1, y > 0), [fact]),
            lambda fact: kernel.solve(x > 0, [fact]),
            lambda fact: kernel.solve(x > 0, [fact], linear=True),
            lambda fact: kernel.meaningful(1 / x, [fact]),
            lambda fact: kernel.discharge(shown(log(x) > 0, log(x) > 0), [log(x) > 0], [fact]),
            lambda fact: kernel.detach(assume(Implies(x > 0, y > 0)), [fact]),
            lambda fact: kernel.cases(assume(1 / x > 0), [(1 / x > 0, assume(y > 0))], [fact]),
            lambda fact: kernel.generalize(fact, [x]),
            lambda fact: kernel.specialize(assume(ForAll(y, f(y) > 0)), {y: 1 / x}, [fact]),
            lambda fact: kernel.exhibit(Exists(y, y > 1), {y: x}, [fact]),
            lambda fact: kernel.eliminate(assume(Exists(y, y > 0)), {}, fact),
            lambda fact: kernel.unfold(kernel.fold(Positive(x), [fact])),
            lambda fact: kernel.limit(Approach((y,), (0,), y > 0).tends(y / x, 0), [fact]),
        ],
    )
    def test_every_rule_hands_them_on(self, build):
        marked = kernel.admit(And(x > 1, x < 2), "by symmetry", [kernel.cite(S.true, "lemma")])
        result = build(marked)
        assert (result.admitted, result.cited) == ({"by symmetry"}, {"lemma"})

    def test_an_admitted_step_keeps_the_hypotheses_of_its_facts(self):
        assert kernel.admit(y > 0, "clearly", [assume(x > 0)]).hypotheses == {x > 0}


class TestSolve:
    def test_it_records_the_assumptions_that_it_needs(self):
        assert shown(x * y > 0, x > 0, y > 0, z > 0).hypotheses == {x > 0, y > 0}

    def test_an_assumption_that_only_makes_the_goal_defined_is_recorded(self):
        assert shown(Eq((x**2 - 1) / (x - 1), x + 1), x > 1).hypotheses == {x > 1}

    @pytest.mark.parametrize("linear", [False, True])
    @pytest.mark.parametrize(
        "goal",
        [
            x > 0,
            Eq((x**2 - 1) / (x - 1), x + 1),
            Or(log(x) > 0, log(x) < 1),
            Not(And(log(x) > 1, log(x) < 0)),
            Implies(1 / x > 1, 1 / x > 0),
            Equivalent(sqrt(x) > y, 2 * sqrt(x) > 2 * y),
            Ne(2 * x, 1),
            ForAll(x, Or(1 / x > 0, 1 / x < 1)),
        ],
    )
    def test_it_refuses_what_is_false_or_undefined_somewhere(self, goal, linear):
        assert kernel.solve(goal, linear=linear, seconds=0.2) is None

    def test_a_guard_makes_a_partial_statement_true(self):
        shown(Implies(x > 1, log(x) > 0))
        shown(Or(Eq(x, 0), 1 / x**2 + 1 > x - x**2))

    def test_integers_are_not_reals(self):
        shown(n >= 1, n > 0)
        assert kernel.solve(x >= 1, [assume(x > 0)]) is None

    def test_a_name_in_two_sorts_is_two_variables(self):
        assert kernel.solve(real("n") > 0, [assume(n > 0)]) is None

    def test_a_name_in_two_sorts_or_arities_is_two_functions(self):
        for other in (Function("f", integer=True)(0), f(0, 0)):
            assert kernel.solve(other > 0, [assume(f(0) > 0)]) is None

    def test_linear_abstraction_keeps_different_terms_apart(self):
        known = [assume(x * y > 1), assume(sin(x) > 0)]
        assert kernel.solve(2 * x * y + sin(x) > 2, known, linear=True)
        assert kernel.solve(x * z > 1, known, linear=True) is None

    def test_linear_abstraction_does_not_confuse_bound_and_free(self):
        assert kernel.solve(x**2 > 1, [assume(Exists(x, x**2 > 1))], linear=True) is None

    def test_a_defined_statement_depends_on_its_arguments(self):
        shown(Positive(y), Positive(x), Eq(x, y))
        assert kernel.solve(Positive(y), [assume(Positive(x))]) is None

    def test_a_limit_depends_on_its_value(self):
        tends = Approach((x,), (0,)).tends
        assert kernel.solve(tends(f(x), z), [assume(tends(f(x), y))]) is None


class TestEvident:
    def test_connectives_need_no_definedness(self):
        for goal in (Or(x > 0, log(y) > 0), Implies(log(y) > 0, x > 0)):
            assert kernel.evident(goal, [assume(And(x > 0, z > 0))]).statement == goal

    def test_a_side_of_a_disjunction_is_not_known(self):
        assert kernel.evident(x > 0, [assume(Or(x > 0, y > 0))]) is None
        assert kernel.evident(Implies(x > 0, y > 0), [assume(x > 0)]) is None

    def test_bound_names_do_not_matter(self):
        known = ForAll(x, Exists(n, abs(x - y) < Sum(f(k), (k, 0, n))))
        assert kernel.evident(ForAll(z, Exists(k, abs(z - y) < Sum(f(n), (n, 0, k)))), [assume(known)])

    @pytest.mark.parametrize(
        ("known", "goal"),
        [
            (ForAll(n, f(n) > 0), ForAll(x, f(x) > 0)),
            (Exists(x, x > y), Exists(y, y > x)),
            (ForAll(x, Exists(y, y > x)), ForAll(y, Exists(x, y > x))),
            (ForAll(x, ForAll(x, f(x) > 0)), ForAll(x, ForAll(y, f(x) > y))),
            (z > 1, z > Lim(x, x, 0) / Lim(y, y, 0)),
            (ForAll(x, f(x) > 1), ForAll(y, f(y) > Mul(y, 1 / y, evaluate=False))),
        ],
    )
    def test_other_differences_do(self, known, goal):
        assert kernel.evident(goal, [assume(known)]) is None


class TestImplication:
    def test_discharge_and_detach(self):
        implication = kernel.discharge(shown(x * y > 0, x > 0, y > 0), [x > 0])
        assert (implication.statement, implication.hypotheses) == (Implies(x > 0, x * y > 0), {y > 0})
        back = kernel.detach(implication, [assume(x > 2)])
        assert (back.statement, back.hypotheses) == (x * y > 0, {x > 2, y > 0})

    def test_a_premise_must_be_defined(self):
        # Otherwise "sqrt(x) < y is false" would tell the solvers that x >= 0.
        absurd = shown(S.false, sqrt(x) < y, y < 0)
        with pytest.raises(ProofError):
            kernel.discharge(absurd, [sqrt(x) < y])
        assert kernel.discharge(absurd, [sqrt(x) < y], [assume(x > 1)]).hypotheses == {x > 1, y < 0}

    def test_detach_needs_an_implication_and_its_premise(self):
        for fact in (assume(Implies(x > 0, y > 0)), assume(Or(x > 0, y > 0))):
            with pytest.raises(ProofError):
                kernel.detach(fact, [assume(x >= 0)])


class TestCases:
    def test_each_side_is_discharged_in_its_own_branch_only(self):
        goal = x**2 + x * sign(x) >= x
        branches = [(side, shown(goal, side)) for side in (x > 0, x <= 0)]
        assert kernel.cases(assume(S.true), branches).hypotheses == {S.true}
        leaking = [(side, assume(x > 0)) for side in (x > 0, x <= 0)]
        assert kernel.cases(assume(S.true), leaking).hypotheses == {S.true, x > 0}

    @pytest.mark.parametrize(
        ("disjunction", "branches"),
        [
            (Or(x > 0, x < 0, y > 0), [(x > 0, z > 0), (x < 0, z > 0)]),
            (Or(x > 0, x < 0), [(x > 0, z > 0), (x < 0, z < 0)]),
            (S.true, [(log(x) > 0, z > 0), (log(x) <= 0, z > 0)]),
            (S.true, []),
        ],
    )
    def test_cases_must_cover_agree_and_be_defined(self, disjunction, branches):
        with pytest.raises(ProofError):
            kernel.cases(assume(disjunction), [(side, assume(end)) for side, end in branches])


class TestUniversal:
    def test_generalize_and_specialize(self):
        general = kernel.generalize(shown(x**2 + y > x - 1, y > 0), [x])
        instance = kernel.specialize(general, {x: 1 / z}, [assume(z > 0)])
        assert (instance.statement, instance.hypotheses) == (z**-2 + y > 1 / z - 1, {y > 0, z > 0})

    @pytest.mark.parametrize("hypothesis", [x > 0, Positive(x), Approach((y,), (x,)).eventually(y > 0)])
    def test_a_variable_of_a_hypothesis_is_not_arbitrary(self, hypothesis):
        with pytest.raises(ProofError, match="not arbitrary"):
            kernel.generalize(assume(hypothesis), [x])

    def test_a_symbol_with_a_sign_is_not_arbitrary(self):
        with pytest.raises(ProofError):
            kernel.generalize(shown(x**2 >= 2 * x - 1), [Symbol("p", positive=True)])

    @pytest.mark.parametrize("term", [1 / y, log(y), S.ComplexInfinity, oo, I, Float("0.1"), y > 0])
    def test_an_instance_is_at_a_real_number(self, term):
        with pytest.raises((ProofError, SubstitutionError)):
            kernel.specialize(assume(ForAll(x, Eq(f(x), 0))), {x: term})

    def test_an_integer_takes_only_integers(self):
        fact = assume(ForAll(n, Ne(f(n), 0)))
        assert kernel.specialize(fact, {n: floor(x)}).statement == Ne(f(floor(x)), 0)
        with pytest.raises(SubstitutionError):
            kernel.specialize(fact, {n: x})

    def test_a_free_variable_is_not_replaced(self):
        with pytest.raises(ProofError, match="not quantified"):
            kernel.specialize(assume(ForAll(x, f(x) > y)), {y: 0})

    def test_a_function_is_replaced_only_if_it_is_arbitrary_and_by_a_total_one(self):
        valid = shown(f(x) ** 2 >= 2 * f(x) - 1)
        assert kernel.specialize(valid, {f: Lambda(y, y)}).statement == (x**2 >= 2 * x - 1)
        with pytest.raises(ProofError, match="not arbitrary"):
            kernel.specialize(assume(f(x) > 0), {f: Lambda(y, -1)})
        with pytest.raises(ProofError):
            kernel.specialize(valid, {f: Lambda(y, 1 / y)}, [assume(y > 0)])

    def test_a_function_that_was_taken_to_be_smooth_is_not_replaced(self):
        area = Integral(Derivative(f(x), x), (x, 0, 1))
        steps = [kernel.cite(Eq(area, f(1) - f(0)), "one"), kernel.cite(Eq(area, 0), "other")]
        with pytest.raises(ProofError, match="smooth"):
            kernel.specialize(kernel.solve(Eq(f(0), f(1)), steps, linear=True), {f: Lambda(y, floor(y))})


class TestExistential:
    def test_exhibit(self):
        statement = Exists(x, Eq(x * y, 1))
        assert kernel.exhibit(statement, {x: 1 / y}, [assume(y > 0)]).hypotheses == {y > 0}
        assert not kernel.exhibit(ForSome([f], ForAll(x, f(x) > x)), {f: Lambda(y, y + 1)}, []).hypotheses

    @pytest.mark.parametrize(
        ("statement", "witness"),
        [
            (Exists(x, Eq(x * y, 1)), {x: 1 / y}),
            (Exists(x, Eq(x / y, 1)), {x: y}),
            (Exists(x, x > y), {x: 1, y: 0}),
            (Exists(x, x**2 < y**2 - 1), {x: I * (y**2 + 2)}),
            (Exists(n, Eq(2 * n, y)), {n: y / 2}),
            (Exists(x, And(Ne(1 / sin(pi * x), 7), Eq(sin(pi * x), 0))), {x: n}),
            (Exists((x, y), Eq(x / y, oo)), {x: Sum(1, (k, 1, oo)), y: 1}),
            (ForAll(x, x > 0), {x: 1}),
            (ForSome([f], ForAll(x, Eq(x * f(x), 1))), {f: Lambda(y, 1 / y)}),
            (ForSome([f], Eq(f(0), g(0))), {g: Lambda(y, f(y))}),
        ],
    )
    def test_a_false_witness(self, statement, witness):
        with pytest.raises((ProofError, SubstitutionError)):
            kernel.exhibit(statement, witness, [])

    def test_eliminate(self):
        existence = assume(Exists(x, And(x > 0, x < y)))
        fact = shown(y > 0, kernel.witness(existence.statement, {x: z}))
        assert kernel.eliminate(existence, {x: z}, fact).hypotheses == {existence.statement}

    @pytest.mark.parametrize(
        ("statement", "names", "conclusion", "others"),
        [
            (Exists(x, x > 0), {x: z}, z > 0, []),
            (Exists(x, x > 0), {}, y > 0, [x < y]),
            (Exists(x, x > y), {x: y}, S.false, []),
            (Exists((x, y), x > y), {x: z, y: z}, S.false, []),
            (Exists((x, y), x > y), {x: y}, S.false, []),
            (Exists(x, And(x > 0, x < 1)), {x: n}, S.false, []),
            (Exists(x, x > 0), {x: S.Zero}, S.false, []),
            (ForSome([f], f(0) > 0), {f: g}, g(0) > 0, []),
            (ForSome([f], f(0) > g(0)), {f: g}, S.false, []),
            (ForSome([f], Eq(2 * f(0), 1)), {f: Function("g", integer=True)}, S.false, []),
        ],
    )
    def test_a_witness_needs_a_new_name_of_its_sort(self, statement, names, conclusion, others):
        fact = shown(conclusion, kernel.witness(statement, names), *others)
        with pytest.raises(ProofError):
            kernel.eliminate(assume(statement), names, fact)

    def test_two_functions_of_one_name_are_not_merged(self):
        whole = Function("f", integer=True)
        statement = ForSome([f], And(Eq(2 * f(0), 1), Eq(whole(0), 0)))
        with pytest.raises(SubstitutionError, match="different sorts"):
            kernel.witness(statement, {whole: Function("g", integer=True)})

    def test_a_witness_need_not_be_smooth(self):
        existence = kernel.exhibit(ForSome([f], ForAll(x, Eq(f(x), sign(x)))), {f: Lambda(x, sign(x))}, [])
        slope = shown(Derivative(f(x), x) ** 2 + y > 2 * Derivative(f(x), x) - 1, y > 0)
        with pytest.raises(ProofError, match="smooth"):
            kernel.eliminate(existence, {}, kernel.admit(y > -1, "from the slope", [slope]))


class TestDefinitions:
    def test_fold_and_unfold(self):
        folded = kernel.fold(Positive(y**2 + y + 1), [])
        assert kernel.unfold(folded).statement == (y**2 + y + 1 > 0)

    @pytest.mark.parametrize("statement", [Positive(y), Positive(1 / y**2), Ratio(y, y), x > 0])
    def test_fold_needs_a_meaning_that_is_defined_and_true(self, statement):
        with pytest.raises(ProofError):
            kernel.fold(statement, [])

    @pytest.mark.parametrize(("parameters", "body"), [([x], x > y), ([x], f(x) > 0), ([x, x], x > 0)])
    def test_a_definition_is_closed(self, parameters, body):
        with pytest.raises(ValueError, match="each of its variables once"):
            Definition("D", parameters, body)

    def test_only_a_defined_statement_unfolds(self):
        with pytest.raises(ProofError):
            kernel.unfold(assume(x > 0))


class TestLimit:
    @pytest.mark.parametrize(
        ("approach", "term", "value"),
        [
            (Approach((x,), (0,), x > 0), sin(x) / x, 1),
            (Approach((x,), (oo,), x > 1), 1 / x, 0),
            (Approach((x,), (-oo,), x < -1), abs(x) / x, -1),
        ],
    )
    def test_the_right_value_and_no_other(self, approach, term, value):
        assert not kernel.limit(approach.tends(term, value), []).hypotheses
        with pytest.raises(ProofError):
            kernel.limit(approach.tends(term, value + 1), [])

    @pytest.mark.parametrize(
        "statement",
        [
            Approach((x,), (0,)).tends(sign(x) ** 2, 1),
            Approach((x,), (0,), Ne(x, 0)).tends(sqrt(x), 0),
            Approach((x,), (0,), Ne(x, 0)).tends(sign(x), 1),
            Approach((x,), (0,), x > 0).tends(1 / x, oo),
            Approach((x,), (0,), x > 0).tends(x + 1 / a, 1 / a),
            Approach((x,), (0,), x > 1).tends(x, 5),
        ],
    )
    def test_a_limit_that_fails_on_its_set(self, statement):
        with pytest.raises(ProofError):
            kernel.limit(statement, [])

    def test_the_unspecified_value_of_a_limit_is_not_a_limit(self):
        approach = Approach((x,), (0,), Ne(x, 0))
        named = assume(Eq(Lim(x, sign(x), 0, approach.within), y))
        with pytest.raises(ProofError):
            kernel.limit(approach.tends(sign(x), y), [named])
