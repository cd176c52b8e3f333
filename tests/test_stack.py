"""Recursion inside a roomy function maps no memory, wherever it starts."""

import sys

import pytest

from symrec.stack import roomy


@pytest.mark.skipif(sys.platform != "linux", reason="it counts page faults")
def test_deep_recursion_does_not_fault_pages_again_and_again():
    import resource

    def descend(depth):
        return depth and descend(depth - 1) + 1

    @roomy
    def faults(times):
        before = resource.getrusage(resource.RUSAGE_THREAD).ru_minflt
        assert all(descend(600) == 600 for _ in range(times))
        return resource.getrusage(resource.RUSAGE_THREAD).ru_minflt - before

    # With chunks of 16 KB, each descent would touch a dozen new pages.
    assert faults(1000) < 500
