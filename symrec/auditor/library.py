"""What a model offers a notation file. The auditor itself knows no model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from symrec.verdicts import Status


@dataclass(frozen=True)
class Known:
    """What is known to be wrong with a passage, from a result of ``symrec verify``."""

    status: Status
    reason: str
    counterexample: Mapping[str, str] | None = None
    grade: Any = None
    """One of the grades of an ``Erratum``."""


class Library(Protocol):
    """Each method raises ``InputError`` for a name that it does not know."""

    def quantity(self, name: str, part: int | None, values: Mapping[str, str]) -> str:
        """A derived quantity as LaTeX. ``values`` gives the LaTeX to print for each of the model's symbols.

        ``part`` picks a side, a case or a matrix entry, counting from 1.
        """
        ...

    def inputs(self, name: str) -> Sequence[str]:
        """The symbols that must be numbers, if the quantity is computed and has no formula."""
        ...

    def errata(self, ids: Sequence[str]) -> Mapping[str, Known]: ...
