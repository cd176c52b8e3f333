"""Seeded true and slightly false claims: no false one may be proved, and no true one refuted.

Usage: python benchmarks/soundness.py [COUNT] [--seed N] [--seconds S]

The exit code is 1 if any verdict is wrong, or a solver fails.
"""

import argparse
import os
import sys
from collections import Counter, defaultdict

import generating

from symrec.errors import SoundnessError
from symrec.logic.decide import SOLVER_FAILED, decide
from symrec.workers import Stopped, run_all

COLUMNS = ("proved", "refuted", "undecided", "wrong", "failed")


def outcome(case: generating.Case, seconds: float) -> str:
    """Every generated claim has points that meet its assumptions, so ``vacuous`` is wrong too."""
    try:
        judgement = decide(case.claim, seconds=seconds, economical=False)
    except SoundnessError:
        return "wrong"
    if judgement.verdict in ("supported", "unknown"):
        return "failed" if judgement.reason.startswith(SOLVER_FAILED) else "undecided"
    return (
        str(judgement.verdict) if judgement.verdict == ("proved" if case.is_true else "refuted") else "wrong"
    )


def _numbered(number: int, seed: int, seconds: float) -> tuple[str, str]:
    generated = generating.case(number, seed)
    return generated.family, outcome(generated, seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("count", nargs="?", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=0.5, help="the time limit for one claim")
    options = parser.parse_args()
    numbers, limit = range(options.count), 4 * options.seconds + 5
    answers = run_all(_numbered, numbers, options.seed, options.seconds, seconds=limit)
    table: dict[str, Counter[str]] = defaultdict(Counter)
    for number, answer in enumerate(answers):
        if isinstance(answer, Stopped):
            family = generating.case(number, options.seed).family
            result = "undecided" if answer.reason == "timed out" else "failed"
        else:
            family, result = answer
        table[family][result] += 1
        if result in ("wrong", "failed"):
            print(f"{result}, number {number}: {generating.case(number, options.seed)}")
    table["all"] = sum(table.values(), Counter())
    print(f"{'family':<20}", *(f"{column:>10}" for column in COLUMNS))
    for family, counts in table.items():
        print(f"{family:<20}", *(f"{counts[column]:>10}" for column in COLUMNS))
    print(f"{options.count} claims in {sum(os.times()[:4]):.0f} CPU seconds")
    return int(table["all"]["wrong"] + table["all"]["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
