"""Check the mathematics of a theory paper.

The public API is the names in ``__all__`` here and in :mod:`symrec.proof`. Every other module is
internal. The names load on first use, so that ``symrec --help`` does not wait for SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symrec._version import __version__
from symrec.errors import InputError, SoundnessError
from symrec.verdicts import Status, Verdict

if TYPE_CHECKING:
    from symrec.api.auditing import audit
    from symrec.api.checking import check
    from symrec.api.deriving import derive
    from symrec.api.equilibria import best_equilibrium, simulate, steady_states
    from symrec.api.verifying import verify

_HOMES = {
    "audit": "auditing",
    "best_equilibrium": "equilibria",
    "check": "checking",
    "derive": "deriving",
    "simulate": "equilibria",
    "steady_states": "equilibria",
    "verify": "verifying",
}

__all__ = [
    "InputError",
    "SoundnessError",
    "Status",
    "Verdict",
    "__version__",
    "audit",
    "best_equilibrium",
    "check",
    "derive",
    "simulate",
    "steady_states",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'symrec' has no attribute {name!r}")
    return getattr(import_module(f"symrec.api.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
