"""Time the commands, in wall-clock seconds, beside plain SymPy's attempt at the one limit of Lemma 6.

    python benchmarks/speed.py [--skip-long]

Run it on an idle machine. It reads the records paper from ../shared. The exit code is 1 if a target is missed.
"""

import compileall
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

import symrec

PAPER = Path(__file__).resolve().parents[2] / "shared" / "paper" / "simple-records.tex"
BASELINE = """
import sympy as sp
gamma, epsilon, mu = sp.symbols("gamma epsilon mu", positive=True)
beta = gamma * (1 - (1 - epsilon) * mu) / (1 - gamma * (1 - epsilon) * mu)
d = 1 + sp.log(1 - mu) * (1 - mu) * beta.diff(mu) / (beta * sp.log(beta))
sp.simplify(sp.limit(d, gamma, 1, "-"))
"""
LETTERS = ["gamma", "zeta", "theta", "iota", "kappa", "xi", "rho", "chi", "psi", "omega"]
_REPEATS = 3
"""The short tasks are timed this often, each time from the same state, and the median counts."""


class Run(NamedTuple):
    seconds: float
    megabytes: float


def _memory(pid: int) -> int:
    """The memory of a process and its workers. Pages that they share count once, where the system can tell."""
    total = 0
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        for member in (process, *process.children(recursive=True)):
            info = member.memory_full_info()
            total += getattr(info, "pss", info.rss)
    return total


def run(*arguments: object, cache: Path, codes: tuple[int, ...] = (0,), memory: bool = False) -> Run:
    start, peak = time.perf_counter(), 0
    environment = os.environ | {"SYMREC_CACHE_DIR": str(cache)}
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, env=environment
    )
    while memory and process.poll() is None:
        peak = max(peak, _memory(process.pid))
        time.sleep(0.5)
    if process.wait() not in codes:
        sys.exit(f"failed: {arguments}")
    return Run(time.perf_counter() - start, peak / 1e6)


def audit(path: Path, *options: str, cache: Path, memory: bool = False) -> Run:
    return run("-m", "symrec", "audit", path, "--json", *options, cache=cache, codes=(0, 1), memory=memory)


def edits(text: str) -> Iterator[str]:
    """The text with one sign changed, in each of five numbered equations that are spread through it."""
    equations = [
        m for m in re.finditer(r"(?s)\\begin\{equation\}.*?\\end\{equation\}", text) if " - " in m[0]
    ]
    for tenth in (1, 3, 5, 7, 9):
        found = equations[len(equations) * tenth // 10]
        yield text[: found.start()] + found[0].replace(" - ", " + ", 1) + text[found.end() :]


def tenfold(text: str) -> str:
    """The body ten times. Each copy has its own labels and its own letter for gamma, so no answer is reused."""
    head, body, tail = re.split(r"(?<=\\begin\{document\})|(?=\\end\{document\})", text, maxsplit=2)
    copies = (
        re.sub(r"(\\(?:label|ref|eqref)\{)", rf"\g<1>{letter} ", body).replace(r"\gamma", f"\\{letter}")
        for letter in LETTERS
    )
    return head + "".join(copies) + tail


def main() -> int:
    if not PAPER.is_file():
        sys.exit("this benchmark needs the records paper in ../shared/paper")
    # An installed package has its bytecode. A checkout may not.
    compileall.compile_dir(Path(symrec.__file__).parent, quiet=1)
    missed = []

    def report(name: str, value: float, target: float | None = None, unit: str = "s") -> float:
        met = target is None or value < target
        missed.extend([] if met else [name])
        goal = "" if target is None else f"target {target:7.2f} {unit:2}  {'met' if met else 'MISSED'}"
        print(f"{name:52} {value:7.2f} {unit:2}  {goal}", flush=True)
        return value

    text = PAPER.read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cache, paper = folder / "cache", folder / "paper.tex"
        print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}")
        baseline = report("baseline: SymPy's limit of d", run("-c", BASELINE, cache=cache).seconds)
        helps = [run("-m", "symrec", "--help", cache=cache).seconds for _ in range(_REPEATS)]
        report("symrec --help", statistics.median(helps), 0.3)
        report(
            "verify --no-cache", run("-m", "symrec", "verify", "--no-cache", cache=cache).seconds, baseline
        )
        for label, options in (("--notation records", ("--notation", "records")), ("no set-up", ())):
            paper.write_text(text, encoding="utf-8")
            cache = folder / f"cache {label}"
            cold = report(f"cold audit, {label}", audit(paper, *options, cache=cache).seconds, 2 * baseline)
            times = []
            for edited in edits(text):
                paper.write_text(edited, encoding="utf-8")
                copies = [shutil.copytree(cache, f"{cache} {len(times)} {n}") for n in range(_REPEATS)]
                times.append(statistics.median(audit(paper, *options, cache=Path(c)).seconds for c in copies))
            for which, again in (("median", statistics.median(times)), ("slowest", max(times))):
                report(f"re-audit, {which} of five edits, {label}", again, max(cold / 5, baseline / 8))
            print("  each edit:", ", ".join(f"{again:.2f}" for again in times))
        if "--skip-long" not in sys.argv:
            paper.write_text(tenfold(text), encoding="utf-8")
            long = audit(paper, cache=folder / "cache long", memory=True)
            report("cold audit, ten times as long, no set-up", long.seconds, 12 * cold)
            report("its peak memory, all processes", long.megabytes, 1000, "MB")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
