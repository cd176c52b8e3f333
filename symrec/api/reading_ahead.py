"""Read a manuscript on a second core while the first loads SymPy. The two take about as long."""

import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from symrec.tex.document import Document
from symrec.tex.grammar.memory import MEMORY
from symrec.tex.learning import learn_notation
from symrec.tex.manuscript import read_manuscript
from symrec.tex.notation import Notation
from symrec.workers import FORKS, Pool, Stopped, worker_count

_MOST_SECONDS = 60
_NEEDED_LATER = ("sympy.tensor.tensor", "symrec.logic.decide")
"""SymPy loads the first for its first sum. Workers inherit the second, and would otherwise each load it."""


def read_while_importing(path: Path, module: str) -> tuple[Document, Notation]:
    """The manuscript, and the notation learnt from it. Neither needs SymPy."""
    if FORKS and "sympy" not in sys.modules and worker_count() > 1:
        with Pool(_read, workers=1) as pool:
            reading = pool.start(path, _MOST_SECONDS)
            import_module(module)
            for later in _NEEDED_LATER:
                if not reading.done():
                    import_module(later)
            try:
                (result,) = pool.gather([reading])
            except RecursionError:  # A tree can be too deep to send.
                result = Stopped("crashed")
        if not isinstance(result, Stopped):
            MEMORY.update(result[2])
            return result[0], result[1]
    return _read(path)[:2]


def _read(path: Path) -> tuple[Document, Notation, dict[tuple[Any, ...], Any]]:
    document = read_manuscript(path)
    return document, learn_notation(document), MEMORY
