"""Run tasks on all cores, in processes that can be killed.

Solvers limit their own CPU time. The limit here is the backstop for one that does not return.
"""

import gc
import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, Future, as_completed
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any, Literal, TypeVar

from symrec.errors import InputError
from symrec.stack import roomy

Result = TypeVar("Result")

FORKS = sys.platform == "linux"
"""Forking shares the imports, and needs no ``__main__`` guard. Only Linux's libraries survive it."""
MEMORY_LIMIT = 4 << 30
"""How many bytes a worker may add to what it starts with."""
# A task's limit is on CPU time where the system can count that. The wall clock then catches one that hangs idle.
_WALL_SLACK = 10
_OUT_OF_CPU = 75
# The solvers remember what they compute, about a megabyte a task. A new process starts afresh.
_TASKS_PER_WORKER = 200

_job: tuple[Callable[..., Any], tuple[Any, ...]]
_cpu_deadline = float("inf")


@dataclass(frozen=True)
class Stopped:
    """In place of the result of a task whose process was killed, or died."""

    reason: Literal["timed out", "out of memory", "crashed"]
    detail: str = ""


def worker_count() -> int:
    """``SYMREC_WORKERS``, or else the number of cores that this process may use."""
    setting = os.environ.get("SYMREC_WORKERS", "").strip()
    if setting:
        if not setting.isdecimal() or int(setting) < 1:
            raise InputError(f"SYMREC_WORKERS must be a positive whole number, not {setting!r}")
        return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool:
    """Workers that compute ``function(task, *shared)``. Use it in a ``with`` block, which ends them.

    ``shared`` reaches each worker once. Where processes cannot be forked, it and the function must be picklable.
    """

    def __init__(self, function: Callable[..., Any], *shared: Any, workers: int | None = None) -> None:
        self._job = function, shared
        self._size = workers or worker_count()
        self._pool: Any = None

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.stop()
            self._pool.join()
            self._pool = None

    def map(
        self, tasks: Iterable[Any], *, seconds: float, progress: Callable[[int, int], None] | None = None
    ) -> list[Any]:
        """The results in order, with :class:`Stopped` for a task that used more than ``seconds`` or died.

        An exception in a task is raised here.
        """
        return self.gather([self.start(task, seconds) for task in tasks], progress)

    def start(self, task: Any, seconds: float) -> "Future[Any]":
        """Begin a task, and return at once. ``gather`` gives its result."""
        import pebble

        if self._pool is None:
            # Pebble polls its queues, by default ten times a second, which would dwarf a small task.
            pebble.CONSTS.sleep_unit = 0.01
            context = multiprocessing.get_context("fork" if FORKS else "spawn")
            self._pool = pebble.ProcessPool(
                self._size, _TASKS_PER_WORKER, initializer=_start, initargs=self._job, context=context
            )
        future: Future[Any] = self._pool.schedule(_run, (task, seconds), timeout=_WALL_SLACK * seconds + 5)
        return future

    @staticmethod
    def gather(futures: "list[Future[Any]]", progress: Callable[[int, int], None] | None = None) -> list[Any]:
        """Wait for tasks that were started. The results are as for ``map``."""
        if not futures:
            return []
        import pebble

        results = {}
        for done, future in enumerate(as_completed(futures), start=1):
            try:
                results[future] = future.result()
            except (TimeoutError, CancelledError):
                results[future] = Stopped("timed out")
            except MemoryError:
                results[future] = Stopped("out of memory")
            except pebble.ProcessExpired as death:
                timed_out = death.exitcode in _OUT_OF_CPU_CODES
                results[future] = (
                    Stopped("timed out") if timed_out else Stopped("crashed", f"exit code {death.exitcode}")
                )
            if progress:
                progress(done, len(futures))
        return [results[future] for future in futures]


def run_all(
    function: Callable[..., Result],
    tasks: Iterable[Any],
    *shared: Any,
    seconds: float,
    progress: Callable[[int, int], None] | None = None,
    workers: int | None = None,
) -> list[Result | Stopped]:
    """``function(task, *shared)`` for each task, on a pool that lasts for this call."""
    tasks = list(tasks)
    with Pool(function, *shared, workers=max(min(workers or worker_count(), len(tasks)), 1)) as pool:
        return pool.map(tasks, seconds=seconds, progress=progress)


if sys.platform == "win32":
    _OUT_OF_CPU_CODES = {_OUT_OF_CPU}

    def _limit_cpu(seconds: float) -> None:
        global _cpu_deadline
        _cpu_deadline = time.process_time() + seconds if seconds else float("inf")

    def _limit_process() -> None:
        """Windows has neither resource limits nor a signal for the death of a parent."""

else:
    import resource
    import signal

    _OUT_OF_CPU_CODES = {-signal.SIGPROF}

    def _limit_cpu(seconds: float) -> None:
        # With no handler the signal ends the process, even inside a library that never returns to Python.
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, seconds)

    def _limit_process() -> None:
        with suppress(OSError, ValueError), open("/proc/self/statm", encoding="ascii") as status:
            size = int(status.read().split()[0]) * resource.getpagesize()
            resource.setrlimit(
                resource.RLIMIT_AS, (size + MEMORY_LIMIT, resource.getrlimit(resource.RLIMIT_AS)[1])
            )


def _start(function: Callable[..., Any], shared: tuple[Any, ...]) -> None:
    global _job
    _job = function, shared
    # SymPy's caches are many small objects that never die, and each full collection would walk through them.
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)
    _limit_process()
    threading.Thread(target=_watch, args=(os.getppid(),), daemon=True).start()


def _watch(parent: int) -> None:
    """End this worker when its parent has gone, however that happened."""
    process = multiprocessing.parent_process()
    # A forked sibling keeps the sentinel open, so the parent's id is watched as well.
    while process and not wait([process.sentinel], 0.2) and os.getppid() == parent:
        if time.process_time() > _cpu_deadline:
            os._exit(_OUT_OF_CPU)
    os._exit(1)


@roomy
def _run(task: Any, seconds: float) -> Any:
    function, shared = _job
    _limit_cpu(seconds)
    try:
        return function(task, *shared)
    finally:
        _limit_cpu(0)
