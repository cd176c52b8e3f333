"""How long reading a manuscript takes, and how that grows with its length.

Usage: python benchmarks/reading.py [SHARED]
"""

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

from symrec.tex.document import Formula
from symrec.tex.manuscript import read_manuscript


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    shared = Path(sys.argv[1] if len(sys.argv) > 1 else "../shared")
    text = (shared / "paper" / "simple-records.tex").read_text(encoding="utf-8")
    preamble, opener, body = text.partition("\\begin{document}")
    body, closer, _ = body.partition("\\end{document}")
    print(f"{'manuscript':<12}{'kB':>6}{'formulas':>10}{'CPU s':>8}{'ratio':>7}{'peak MB':>9}")
    baseline = 0.0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "paper.tex")
        for copies in (1, 10):
            path.write_text(preamble + opener + body * copies + closer, encoding="utf-8")
            spent = seconds(partial(read_manuscript, path))
            baseline = baseline or spent
            tracemalloc.start()
            formulas = sum(isinstance(item, Formula) for item in read_manuscript(path).items)
            peak = tracemalloc.get_traced_memory()[1] / 2**20
            tracemalloc.stop()
            name, size = f"paper x {copies}", path.stat().st_size / 1000
            print(f"{name:<12}{size:>6.0f}{formulas:>10}{spent:>8.2f}{spent / baseline:>7.1f}{peak:>9.0f}")


if __name__ == "__main__":
    main()
