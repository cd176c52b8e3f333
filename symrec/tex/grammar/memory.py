"""What the grammar has made of each run of tokens. It knows no notation, so this holds for any manuscript."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])
_MOST_REMEMBERED = 40_000

MEMORY: dict[tuple[Any, ...], Any] = {}
"""Plain data, so that one process can hand it to another."""


def remembered(function: _Function) -> _Function:
    @wraps(function)
    def recall(*arguments: Any) -> Any:
        key = function.__name__, *arguments
        if (result := MEMORY.get(key)) is None:
            if len(MEMORY) >= _MOST_REMEMBERED:
                MEMORY.clear()
            result = MEMORY[key] = function(*arguments)
        return result

    return cast(_Function, recall)
