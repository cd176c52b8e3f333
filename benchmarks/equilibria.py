"""Time the certified equilibria beside SymPy's exact root isolation, in CPU seconds.

    python benchmarks/equilibria.py

The exit code is 1 if a target is missed or the two methods disagree.
"""

import statistics
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy

from symrec import best_equilibrium, steady_states


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        answer = work()
        times.append(time.process_time() - start)
    return statistics.median(times), answer


def main() -> int:
    gamma, epsilon, K = sympy.Rational(999, 1000), sympy.Rational(1, 1000), 200
    mu = sympy.Poly(sympy.Symbol("mu"), domain="QQ")
    stays = gamma * (1 - epsilon) * mu
    polynomial = (1 - mu) * (1 - stays) ** K - (gamma - stays) ** K

    # The baseline only separates the roots. It is not asked for digits or stability, as symrec is.
    baseline, intervals = timed(lambda: polynomial.intervals(inf=0, sup=1))
    small, states = timed(lambda: steady_states("0.999", "0.001", K), 51)
    large, _ = timed(lambda: steady_states("1-1e-9", "1e-9", 3 * 10**8), 51)
    search, best = timed(lambda: best_equilibrium("1-1e-9", "1e-9", "0.5", "2.5"), 21)
    long, _ = timed(lambda: steady_states("0.999", "0.001", K, digits=1000), 5)

    agree = len(intervals) == len(states) and all(
        low <= Fraction(state.mu.digits(100)) <= high
        for ((low, high), _), state in zip(intervals, states, strict=True)
    )
    rows = [
        (
            "SymPy Poly.intervals, K = 200",
            baseline,
            f"same {len(states)} roots" if agree else "differs",
            agree,
        ),
        (
            "steady states, K = 200",
            small,
            f"{baseline / small:,.0f}x faster (target 1,000x)",
            baseline > 1000 * small,
        ),
        ("steady states, K = 3*10^8", large, f"{large / small:.2f}x K = 200 (target 5x)", large < 5 * small),
        ("best equilibrium, gamma = 1 - 10^-9", search, f"K = {best.K} (target 1 s)", search < 1),
        ("steady states, K = 200, 1,000 digits", long, "", True),
    ]
    for name, seconds, remark, met in rows:
        print(f"{name:<38}{1000 * seconds:>10.2f} ms  {remark}{'' if met else '  MISSED'}".rstrip())
    return 0 if all(met for *_, met in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
