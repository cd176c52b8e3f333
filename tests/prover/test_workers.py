"""Time limits that really stop a task, and workers that leave nothing behind."""

import os
import signal
import subprocess
import sys
import time

import pytest
import sympy as sp

import symrec
from symrec.errors import InputError
from symrec.logic.claims import Claim
from symrec.logic.decide import decide
from symrec.solvers.budget import Budget
from symrec.solvers.guessing import guess
from symrec.terms import real
from symrec.workers import Stopped, run_all, worker_count

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs forked workers and /proc")


def behave(task):
    if task == "spin":
        # One call into C, during which Python handles no signal.
        sum(range(10**15))
    if task == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if task == "hoard":
        return bytes(1 << 40)
    if task == "raise":
        raise KeyError(task)
    return task


def test_a_stopped_task_costs_only_itself():
    results = run_all(behave, [1, "spin", 2, "die", "hoard", 3], seconds=0.3, workers=2)
    outcomes = [result.reason if isinstance(result, Stopped) else result for result in results]
    assert outcomes == [1, "timed out", 2, "crashed", "out of memory", 3]


def test_an_exception_reaches_the_caller():
    with pytest.raises(KeyError):
        run_all(behave, ["raise"], seconds=5)


def test_progress_is_told_of_every_task():
    told = []
    run_all(behave, range(3), seconds=5, progress=lambda *counts: told.append(counts))
    assert told == [(1, 3), (2, 3), (3, 3)]


def test_results_do_not_depend_on_the_number_of_workers():
    x, y = real("x"), real("y")
    goals = [
        x**2 + y**2 >= 2 * x * y,
        (x - 2 * y) ** 2 + (3 * y - 1) ** 2 > 0,
        sp.exp(x) > 1 + x,
        sp.Ne(x**3 - x, 1),
    ]
    claims = [Claim(goal, given) for goal in goals for given in ((), (x > 0, y < x))]
    one, three = (run_all(decide, claims, seconds=60, workers=count) for count in (1, 3))
    assert one == three
    assert {judgement.verdict for judgement in one} == {"proved", "refuted"}


@pytest.mark.parametrize("setting", ["0", "two", "-1"])
def test_a_bad_number_of_workers_is_named(monkeypatch, setting):
    monkeypatch.setenv("SYMREC_WORKERS", setting)
    with pytest.raises(InputError, match="SYMREC_WORKERS"):
        worker_count()


def test_a_guess_that_never_ends_is_stopped():
    def endless():
        while True:
            sp.Symbol("x")

    assert guess(endless, Budget(0.2)) is None


def test_check_gives_up_on_a_solver_that_ignores_its_limit(monkeypatch):
    monkeypatch.setattr("symrec.solvers.exact.prove", lambda *_, **__: behave("spin"))
    result = symrec.check(r"x^2 + y^2 \geq x y", seconds=0.1)
    assert result.verdict == "unknown" and "Out of time" in result.reason


BUSY = """
import os, time
from symrec.workers import run_all
def task(_):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(600)
run_all(task, range(4), seconds=600, workers=2)
"""


def is_running(pid):
    try:
        with open(f"/proc/{pid}/stat") as status:
            return status.read().split()[2] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.mark.parametrize("how", ["Ctrl-C", "kill"])
def test_no_worker_outlives_its_parent(how):
    with subprocess.Popen(
        [sys.executable, "-c", BUSY],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as parent:
        try:
            workers = [int(parent.stdout.readline()) for _ in range(2)]
            if how == "Ctrl-C":
                os.killpg(parent.pid, signal.SIGINT)
            else:
                parent.kill()
            assert parent.wait(60) != 0
            deadline = time.monotonic() + 60
            while any(map(is_running, workers)) and time.monotonic() < deadline:
                time.sleep(0.05)
            assert not any(map(is_running, workers))
        finally:
            parent.kill()
