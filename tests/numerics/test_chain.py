"""The independent model, against the paper's closed forms and against itself."""

import ast
from fractions import Fraction
from pathlib import Path

import pytest
from mpmath import fsum, mp, mpf

from symrec.records.numeric import chain as module
from symrec.records.numeric.chain import Chain, Mixture


@pytest.fixture(autouse=True)
def _sixty_digits():
    with mp.workdps(70):
        yield


def agree(computed, expected):
    return all(abs(a - b) < mpf(10) ** -58 for a, b in zip(computed, expected, strict=True))


def beta(gamma, stays):
    return gamma * (1 - stays) / (1 - gamma * stays)


def test_it_imports_nothing_from_symrec():
    tree = ast.parse(Path(module.__file__).read_text(encoding="utf-8"))
    sources = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert "mpmath" in sources
    assert not any(source.startswith(("symrec", "sympy")) for source in sources)


def test_precision_is_scoped_and_does_not_depend_on_the_caller():
    with mp.workdps(5):
        share = Chain(0.8, Fraction(1, 50), 2).steady_shares()[1]
        assert mp.dps == 5
    assert agree([share], [mpf(45) / 49])


@pytest.mark.parametrize(("n", "reward", "noise"), [(2, 1, "0"), (4, 3, "0"), (3, 2, "0.07")])
def test_shares_values_and_incentives_match_the_closed_forms(n, reward, noise):
    gamma, epsilon, mu, nu, K = mpf("0.93"), mpf("0.04"), mpf("0.7"), mpf(noise), 6
    chain = Chain(gamma, epsilon, K, g="0.3", l=2, n=n, reward=reward, defect_noise=nu)
    p = mu ** (n - 1)
    b = beta(gamma, (1 - epsilon) * p + nu * (1 - p))
    values = [(1 - b ** (K - k)) * p * reward for k in range(K + 1)]
    assert agree(chain.distribution(mu), [b**k * (1 - b) for k in range(K)] + [b**K])
    assert agree(chain.values(mu), values)
    gains = {(d.record, d.prescribed): d.gain for d in chain.deviations(mu)}
    weight = (1 - epsilon - nu) * gamma / (1 - gamma)
    expected = [mpf("0.3") - weight * (values[0] - values[1]), weight * values[K - 1] - 2, -2]
    assert agree([gains[0, "C"], gains[K - 1, "D"], gains[K, "D"]], expected)


def test_a_steady_state_is_a_fixed_point_of_the_update_with_records_above_K():
    chain = Chain("0.95", "0.05", 8, extra_records=3)
    shares = chain.steady_shares()
    assert len(shares) == 3
    for mu in shares:
        distribution = chain.distribution(mu)
        assert agree(chain.update(distribution), distribution)
        assert agree([fsum(distribution), distribution[9] / distribution[8]], [1, mpf("0.95")])


def test_a_harsher_mutant_meets_the_four_steady_state_equations():
    gamma, epsilon, delta = mpf("0.9"), mpf("0.1"), mpf("0.01")
    mixture = Mixture(Chain(gamma, epsilon, 5), 2, delta)
    state = mixture.steady_state(near="0.9")
    ours, theirs = (beta(gamma, (1 - epsilon) * mixture.share_below(state, K)) for K in (5, 2))
    assert agree(
        [fsum(shares[:K]) for shares in state for K in (5, 2)],
        [1 - ours**5, 1 - ours**2, 1 - gamma**3 * theirs**2, 1 - theirs**2],
    )


@pytest.mark.parametrize("mutant", [0, 2, 8])
def test_without_mutants_a_mixture_is_the_plain_chain(mutant):
    chain = Chain("0.9", "0.1", 5, g="0.4", l="2.8")
    mu = chain.steady_share()
    mixture = Mixture(chain, mutant, 0)
    state = mixture.steady_state(near=mu)
    assert agree(mixture.update(state).mutant, state.mutant)
    assert agree(mixture.values(state)[:6], chain.values(mu))
    assert agree(mixture.average_payoffs(state)[:1], [mu**2])
    assert agree(
        [max(d.gain for d in mixture.deviations(state))], [max(d.gain for d in chain.deviations(mu))]
    )
