"""Room for deep recursion.

CPython keeps its frames in chunks of 16 KB. It maps a new chunk at each call that crosses a boundary, and unmaps it
on return, which over SymPy's recursion takes a quarter of the time. One huge frame makes it map a chunk of twice that
size, whose other half then holds all the calls below. Pages that are never touched cost nothing.
"""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_SLOTS = 1 << 16


def roomy(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        return function(*args, **kwargs)

    call.__code__ = call.__code__.replace(co_stacksize=_SLOTS)
    return wraps(function)(call)
