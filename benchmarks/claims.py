"""Claims of known truth, through ``symrec.check`` and through SymPy's ``parse_latex`` plus ``simplify``.

Usage: python benchmarks/claims.py [--no-baseline] [FILE.jsonl ...]

With no files it runs those of ../shared/cases and benchmarks/claims.jsonl. The baseline needs the
``benchmarks`` extra. The exit code is 1 if symrec gives a wrong verdict.
"""

import argparse
import json
import os
import sys
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import sympy
from sympy.logic.boolalg import Boolean
from sympy.parsing.latex import parse_latex

import symrec
from symrec.errors import InputError
from symrec.workers import Stopped, run_all

HERE = Path(__file__).resolve().parent
CASES = HERE.parent.parent / "shared" / "cases"
SECONDS = 10
_MEANS = {"proved": "true", "refuted": "false", "vacuous": "vacuous"}

Case = dict[str, Any]


def score(verdict: str, expect: str) -> str:
    """``right``, ``wrong`` or ``undecided``. An ``open`` claim is ambiguous, so it must get no support."""
    if expect == "open":
        return "wrong" if verdict in ("proved", "supported") else "right"
    if verdict not in _MEANS:
        return "undecided"
    return "right" if _MEANS[verdict] == expect else "wrong"


def by_symrec(case: Case) -> str:
    try:
        return str(symrec.check(case["claim"], case["given"], seconds=SECONDS).verdict)
    except InputError:
        return "unread"


def by_sympy(case: Case) -> str:
    """Parse, put in the givens that fix a symbol's value or sign, and simplify.

    An equation that does not simplify to true is left undecided unless it simplifies to false.
    """
    warnings.simplefilter("ignore")
    try:
        claim = parse_latex(case["claim"])
        for text in case["given"]:
            claim = _assuming(claim, text)
        if isinstance(claim, sympy.Rel):
            claim = claim.func(sympy.simplify((claim.lhs - claim.rhs).doit()), 0)
        result = sympy.simplify(claim) if isinstance(claim, Boolean) else None
    except ImportError:
        raise
    except Exception:
        return "unread"
    return {sympy.true: "proved", sympy.false: "refuted"}.get(result, "unknown")


def _assuming(claim: Any, text: str) -> Any:
    try:
        given = parse_latex(text)
    except ImportError:
        raise
    except Exception:
        return claim
    if isinstance(given, sympy.Eq) and given.lhs.is_Symbol:
        return claim.subs(given.lhs, given.rhs)
    if isinstance(given, sympy.Gt) and given.lhs.is_Symbol and given.rhs.is_nonnegative:
        return claim.subs(given.lhs, sympy.Dummy(positive=True))
    return claim


def _cpu() -> float:
    return sum(os.times()[:4])


def _row(name: str, method: str, cases: list[Case], verdicts: list[str], seconds: float) -> int:
    counts = Counter(score(verdict, case["expect"]) for verdict, case in zip(verdicts, cases, strict=True))
    cells = "".join(f"{counts[kind]:>11}" for kind in ("right", "undecided", "wrong"))
    print(f"{name:<28}{method:<8}{len(cases):>7}{cells}{seconds:>8.0f}", flush=True)
    return counts["wrong"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--no-baseline", action="store_true")
    options = parser.parse_args()
    files = options.files or [*sorted(CASES.glob("*.jsonl")), HERE / "claims.jsonl"]
    if not options.files and not CASES.is_dir():
        print("../shared/cases is absent, so only our own claims are run.", file=sys.stderr)
    if not options.no_baseline:
        try:
            parse_latex("x")
        except ImportError:
            parser.error("SymPy's reader is missing: install the `benchmarks` extra, or pass --no-baseline")
    print(f"{'cases':<28}{'method':<8}{'claims':>7}{'right':>11}{'undecided':>11}{'wrong':>11}{'CPU s':>8}")
    wrong, misses = 0, []
    for path in files:
        cases = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
        name, start = f"{path.resolve().parent.name}/{path.name}", _cpu()
        verdicts = list(map(by_symrec, cases))
        wrong += _row(name, "symrec", cases, verdicts, _cpu() - start)
        misses += [
            f"{verdict}, expected {case['expect']}: {case['claim']}"
            for verdict, case in zip(verdicts, cases, strict=True)
            if score(verdict, case["expect"]) != "right"
        ]
        if not options.no_baseline:
            start = _cpu()
            answers = run_all(by_sympy, cases, seconds=SECONDS, workers=1)
            verdicts = ["unknown" if isinstance(answer, Stopped) else answer for answer in answers]
            _row(name, "SymPy", cases, verdicts, _cpu() - start)
    print("", *misses, sep="\n")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
