"""A replayed evaluation must give what the formulas themselves give at the new point."""

import math

import pytest
import sympy as sp
from flint import arb, ctx

from symrec.auditor.evaluation import PRECISION
from symrec.auditor.recording import Recording
from symrec.auditor.worlds import World
from symrec.terms import real


def test_a_replay_agrees_with_direct_arithmetic():
    recording = Recording([arb(2), arb(3)])
    x, y = recording.inputs
    recording.finish([1 / x - y**2, abs(2 - y) * x.exp(), 2**x + x**y, arb(7)])
    found = map(float, recording([arb(0.5), arb(5)]))
    assert list(found) == pytest.approx([2 - 25, 3 * math.exp(0.5), math.sqrt(2) + 1 / 32, 7])


def test_a_constraint_is_met_though_its_solution_lies_in_another_branch():
    x = real("x")
    with ctx.workprec(PRECISION):
        world = World()
        assert float(world(x)) < 1
        assert world.impose(sp.Eq(sp.Piecewise((2 * x, x < 1), (x + 1, True)), 5)) is not None
        assert float(world(x)) == pytest.approx(4)
