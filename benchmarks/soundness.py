"""Seeded true and slightly false claims: no false one may be proved, and no true one refuted.

Usage: python benchmarks/soundness.py [COUNT] [--seed N] [--seconds S]

The exit code is 1 if any verdict is wrong, or a solver fails.
"""

import argparse
import os
import sys
from collections import Counter, defaultdict

from generating import Case, cases

from symrec.errors import SoundnessError
from symrec.logic.decide import SOLVER_FAILED, decide
from symrec.workers import Stopped, run_all

COLUMNS = ("proved", "refuted", "undecided", "wrong", "failed")


def outcome(case: Case, seconds: float) -> str:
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


def _numbered(number: int, every: list[Case], seconds: float) -> str:
    return outcome(every[number], seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("count", nargs="?", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=0.5, help="the time limit for one claim")
    options = parser.parse_args()
    every = list(cases(options.count, options.seed))
    answers = run_all(_numbered, range(len(every)), every, options.seconds, seconds=4 * options.seconds + 5)
    table: dict[str, Counter[str]] = defaultdict(Counter)
    for case, answer in zip(every, answers, strict=True):
        if isinstance(answer, Stopped):
            answer = "undecided" if answer.reason == "timed out" else "failed"
        table[case.family][answer] += 1
        if answer in ("wrong", "failed"):
            print(f"{answer}, and {case.is_true}: {case.claim}")
    table["all"] = sum(table.values(), Counter())
    print(f"{'family':<20}", *(f"{column:>10}" for column in COLUMNS))
    for family, counts in table.items():
        print(f"{family:<20}", *(f"{counts[column]:>10}" for column in COLUMNS))
    print(f"{len(every)} claims in {sum(os.times()[:4]):.0f} CPU seconds")
    return int(table["all"]["wrong"] + table["all"]["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
