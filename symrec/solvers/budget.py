"""A limit on work. It counts CPU time, so that a busy machine gives the same verdicts as an idle one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from time import thread_time
from typing import Any, TypeVar

T = TypeVar("T")


class GaveUp(Exception):
    """A method ran out of time, or met something too large or outside its reach."""


class Budget:
    """Some seconds of this thread's CPU time, and the record of what was relied on while spending them."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._end = thread_time() + seconds
        self.queries: list[str] = []
        self.theorems: list[str] = []

    @property
    def left(self) -> float:
        return max(self._end - thread_time(), 0.0)

    def check(self) -> None:
        if not self.left:
            raise GaveUp("out of time")

    def attempt(self, method: Callable[..., T], *args: Any) -> T:
        """``method(*args)``. If that gives up, or is ``False`` or ``None``, the theorems that it named are struck off.

        The caller must keep nothing else that the method found.
        """
        mark, result = len(self.theorems), None
        try:
            result = method(*args)
            return result
        finally:
            if result is None or result is False:
                del self.theorems[mark:]

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Give the block a fraction of the time that is left. If it gives up, carry on after it."""
        end = self._end
        self._end -= (1 - fraction) * self.left
        try:
            with suppress(GaveUp):
                yield
        finally:
            self._end = end
