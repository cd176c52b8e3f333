"""The steps around an edit. They go to the workers first, since the answers to the others are in the cache."""

import zlib

from symrec.auditor.statements import Statement
from symrec.cache import Cache

_REACH = 12


def near_edits(name: str, statements: list[Statement], cache: Cache) -> set[int]:
    """Since the last audit of a manuscript of this name. It only orders the work, so a wrong guess is harmless."""
    marks = [zlib.crc32(" ".join(s.texts).encode(errors="replace")) for s in statements]
    earlier = cache.get(name, frozenset) or frozenset(marks)
    cache.put(name, marks)
    new = (i for i, mark in enumerate(marks) if mark not in earlier)
    return {j for i in new for j in range(i - _REACH // 2, i + _REACH)}
