import pytest
from mpmath import fsum, mp, mpf

from symrec import InputError, simulate, steady_states
from symrec.records.numeric.chain import Chain, Mixture, Populations

GRIM_5 = {"gamma": 0.9, "epsilon": 0.1, "K": 5, "g": 0.4, "l": 2.8}
GRIM_8 = {"gamma": 0.95, "epsilon": 0.05, "K": 8, "g": 0.5, "l": 4}
FITNESS = {
    "payoff": lambda payoff: payoff,
    "clipped": lambda payoff: max(payoff, 0),
    "shifted": lambda payoff: payoff + mpf("2.8"),
    "exponential": mp.exp,
}


@pytest.mark.parametrize(("K", "n"), [(0, 2), (1, 2), (3, 2), (4, 3)])
def test_records_follow_the_independent_chain(K, n):
    start = ["0.1", "0.4", "0", "0.3", "0.15", "0.05"]
    run = simulate(0.9, 0.05, K, n=n, start=start, periods=12)
    chain, shares = Chain(0.9, 0.05, K, n=n), start
    for cooperators in run["cooperators"][1:]:
        shares = chain.update(shares)
        assert cooperators == pytest.approx(float(chain.cooperator_share(shares)), abs=1e-13)
    assert run.distribution == pytest.approx([*map(float, shares[:K]), float(fsum(shares[K:]))])


@pytest.mark.parametrize("digits", [None, 40])
@pytest.mark.parametrize(
    ("mutant", "fitness"), [(1, "payoff"), (0, "shifted"), (5, "payoff"), (8, "exponential"), (2, "clipped")]
)
def test_an_invasion_follows_the_independent_chain(mutant, fitness, digits):
    run = simulate(**GRIM_5, mutant=mutant, mutant_share=0.1, fitness=fitness, periods=10, digits=digits)
    chain = Chain(**GRIM_5).keeping(max(5, mutant))
    with mp.workdps(60):
        newborn = [1] + [0] * chain.top
        state, delta = Populations(chain.distribution(chain.steady_share()), newborn), mpf("0.1")
        for t in run.t:
            mixture = Mixture(Chain(**GRIM_5), mutant, delta)
            payoffs = mixture.average_payoffs(state)
            expected = [
                mixture.share_below(state, 5),
                (1 - delta) * fsum(state.resident[:5]),
                delta,
                *payoffs,
            ]
            for column, value in zip(run.columns.values(), expected, strict=True):
                computed = mpf(column[t].str(50, radius=False) if digits else column[t])
                assert abs(computed - value) < (1e-39 if digits else 1e-12)
            # Replace each strategy's own newborns by those of the birth rule.
            births = [w * FITNESS[fitness](p) for w, p in zip(mixture.weights, payoffs, strict=True)]
            masses = [
                [w * x for x in xs] for w, xs in zip(mixture.weights, mixture.update(state), strict=True)
            ]
            for mass, weight, born in zip(masses, mixture.weights, births, strict=True):
                mass[0] += (1 - chain.gamma) * (born / fsum(births) - weight)
            state, delta = Populations(*([x / fsum(mass) for x in mass] for mass in masses)), fsum(masses[1])
    assert run.t[-1] == 10


def test_the_papers_invasion():
    share = simulate(**GRIM_5, mutant=1, periods=20_000)["resident_cooperators"]
    assert share.index(min(share)) == 12
    expected = [0.854766540488, 0.829952459528, 0.899754253145]
    assert [share[0], share[12], share[-1]] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(("model", "mutant", "period"), [(GRIM_5, 9, 65), (GRIM_8, 3, 16), (GRIM_8, 13, 19)])
def test_negative_births_stop_the_run_and_name_the_period(model, mutant, period):
    run = simulate(**model, mutant=mutant, every=10)
    assert (run.t[-1], run.stopped_at) == (period, period + 1)
    assert min(run["resident_payoff"][-1], run["mutant_payoff"][-1]) < 0
    assert f"period {period}" in run.stopped
    for fitness in ("clipped", "shifted", "exponential"):
        run = simulate(**model, mutant=mutant, fitness=fitness)
        assert run.stopped is None
        assert min(run.distribution) >= 0
        assert sum(run.distribution) == pytest.approx(1)


def test_with_clipped_fitness_grim_3_takes_over():
    assert simulate(**GRIM_8, mutant=3, fitness="clipped")["mutant_share"][100] == pytest.approx(
        0.98942, abs=5e-6
    )


def test_when_nobody_earns_anything():
    idle = GRIM_5 | {"mutant": 2, "start": "defectors", "mutant_start": "residents", "periods": 1}
    assert "undefined" in simulate(**idle).stopped
    assert simulate(**idle, fitness="clipped")["mutant_share"] == pytest.approx([0.05, 0.05])


def test_strong_selection_does_not_overflow():
    run = simulate(**GRIM_5, mutant=1, fitness="exponential", selection=10**6, periods=9000, every=9000)
    assert sum(run.distribution) == pytest.approx(1)


@pytest.mark.parametrize(("start", "index"), [("lowest", 0), ("middle", 1), ("highest", 2)])
def test_a_steady_state_stays_put(start, index):
    mu = steady_states(0.8, 0.02, 2)[index].mu
    assert simulate(0.8, 0.02, 2, start=start)["cooperators"] == pytest.approx([mu] * 101, abs=1e-12)


def test_a_last_period_off_the_stride_is_kept():
    assert simulate(0.8, 0.02, 2, periods=25, every=10).t == [0, 10, 20, 25]
    assert simulate(0.8, 0.02, 2, periods=0).t == [0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"start": "0.5,0.6"}, "add up to 1"),
        ({"start": [2, -1]}, r"range \[0, 1\]"),
        ({"start": "best"}, "start must be one of clean"),
        ({"start": "middle"}, "only 1"),
        ({"periods": -1}, "periods must be an integer"),
        ({"periods": 10**9}, "set every to 1000"),
        ({"K": 10**9}, "K must be an integer, from 0 to 1000000"),
        ({"fitness": "clipped"}, "need mutant"),
        ({"mutant": 1, "mutant_share": 1}, r"mutant_share must be in the range \(0, 1\)"),
        ({"mutant": 1, "fitness": "fit"}, "fitness must be one of payoff"),
        ({"mutant": 1, "selection": 2}, "only when fitness is exponential"),
        ({"mutant": 1, "gamma": "1e-400"}, "gamma must be in the range"),
        ({"mutant": 1, "g": "1e400"}, "g, l and reward must be in the range"),
        ({"mutant": 1, "n": 3}, "needs n = 2"),
        ({"mutant": 1, "g": None, "l": None}, "needs a game"),
    ],
)
def test_bad_options_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        simulate(**GRIM_5 | change)
