"""How much of each manuscript is read, how long that takes, and how the time grows with its length.

    python benchmarks/reading.py [SHARED] [MANUSCRIPT ...]

Each figure is from a fresh process, so no cache is warm. The baseline is the import of SymPy in that process.
"""

import argparse
import multiprocessing
import resource
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple


class Measurement(NamedTuple):
    steps: int
    read: int
    ambiguous: int
    seconds: float
    baseline: float
    megabytes: float


def measure(path: Path) -> Measurement:
    started = time.process_time()
    import sympy  # noqa: F401

    baseline = time.process_time() - started
    from symrec.tex.document import Formula
    from symrec.tex.learning import learn_notation
    from symrec.tex.manuscript import read_manuscript
    from symrec.tex.reading import read_steps

    started = time.process_time()
    document = read_manuscript(path)
    notation = learn_notation(document)
    formulas = (item for item in document.items if isinstance(item, Formula))
    counts = [len(step.readings) for formula in formulas for step in read_steps(formula, notation)]
    seconds = time.process_time() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    read, ambiguous = (sum(count > least for count in counts) for least in (0, 1))
    return Measurement(len(counts), read, ambiguous, seconds, baseline, peak)


def lengthened(paper: Path, folder: Path) -> Path:
    """The paper with its body ten times over."""
    preamble, opener, body = paper.read_text(encoding="utf-8").partition("\\begin{document}")
    body, closer, _ = body.partition("\\end{document}")
    path = folder / "paper-ten-times.tex"
    path.write_text(preamble + opener + body * 10 + closer, encoding="utf-8")
    return path


def manuscripts(shared: Path) -> Iterator[Path]:
    for path in sorted(shared.rglob("*.tex")):
        if b"\\documentclass" in path.read_bytes():
            yield path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("shared", nargs="?", type=Path, default=Path("../shared"))
    parser.add_argument("others", nargs="*", type=Path)
    options = parser.parse_args()
    print(f"{'manuscript':<26}{'steps':>7}{'read':>8}{'ambiguous':>11}{'CPU s':>7}{'baseline':>10}{'MB':>5}")
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, context.Pool(1, maxtasksperchild=1) as pool:
        long = lengthened(options.shared / "paper" / "simple-records.tex", Path(folder))
        for path in (*manuscripts(options.shared), long, *options.others):
            steps, read, ambiguous, seconds, baseline, peak = pool.apply(measure, (path,))
            share = f"{read / steps:.1%}" if steps else "-"
            print(
                f"{path.stem:<26}{steps:>7}{share:>8}{ambiguous:>11}{seconds:>7.2f}{baseline:>10.2f}{peak:>5.0f}"
            )


if __name__ == "__main__":
    main()
