"""Progress on standard error, when that is a terminal."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic


@contextmanager
def progress_bar(activity: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function to call with the work done and the total. The bar is erased at the end."""
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield lambda done, total: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    from symrec.report.terminal import console

    columns = TextColumn(activity, markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    # Rich would refresh from a thread, and workers must not be forked from a process that has one.
    bar = Progress(
        *columns,
        console=console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task = bar.add_task(activity, total=None)
    drawn = 0.0

    def advance(done: int, total: int) -> None:
        nonlocal drawn
        due = monotonic() - drawn > 0.08 or done == total
        bar.update(task, completed=done, total=total, refresh=due)
        drawn = monotonic() if due else drawn

    with bar:
        yield advance
