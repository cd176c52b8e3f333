"""Read a long notation file's formulas on a second core, while the first reads the manuscript's."""

import io
import pickle
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from sympy import Basic, Dummy
from sympy.core.function import UndefinedFunction

from symrec.auditor.notation_file import NotationFile
from symrec.auditor.pointers import Reader
from symrec.errors import InputError
from symrec.terms import function
from symrec.workers import FORKS, Pool, Stopped, worker_count

_FEWEST_TEXTS = 50
_MOST_SECONDS = 120


@contextmanager
def preloading(file: NotationFile, reader: Reader) -> Iterator[None]:
    """After the block, the reader knows the file's formulas. It reads any that were left out when it is asked."""
    texts = [text for p in file.passages for text in (*p.assume, *p.states, *p.conditions)]
    if len(texts) < _FEWEST_TEXTS or not FORKS or worker_count() < 2:
        yield
        return
    with Pool(_read_all, reader, workers=1) as pool:
        task = pool.start(list(dict.fromkeys(texts)), _MOST_SECONDS)
        yield
        (result,) = pool.gather([task])
    for text, packed in () if isinstance(result, Stopped) else result:
        reader.remember(text, pickle.loads(packed))


def _read_all(texts: list[str], reader: Reader) -> list[tuple[str, bytes]]:
    found = []
    for text in texts:
        with suppress(InputError, pickle.PicklingError, RecursionError):
            found.append((text, copied(reader.read(text))))
    return found


def copied(value: Any) -> bytes:
    """A pickle from which each term comes back as it is. An ordinary one lets SymPy evaluate it again."""
    buffer = io.BytesIO()
    _Copier(buffer).dump(value)
    return buffer.getvalue()


class _Copier(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, UndefinedFunction) and value == function(value.__name__):
            return function, (value.__name__,)
        if not isinstance(value, Basic):
            return NotImplemented
        if isinstance(value, Dummy) or value.is_Matrix:
            # The two processes number their dummies alike, so one could be taken for another.
            raise pickle.PicklingError
        if value.is_Atom:
            return NotImplemented
        state = {name: getattr(value, name) for name in _slots(type(value)) if hasattr(value, name)}
        return _term, (type(value), value._args, state | getattr(value, "__dict__", {}))


def _slots(kind: type) -> tuple[str, ...]:
    names = (name for base in kind.__mro__ if base is not Basic for name in vars(base).get("__slots__", ()))
    return tuple(names)


def _term(kind: type, args: tuple[Basic, ...], state: dict[str, Any]) -> Basic:
    term = Basic.__new__(kind, *args)
    for name, value in state.items():
        setattr(term, name, value)
    return term
