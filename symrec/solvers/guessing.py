"""SymPy's solvers, on a leash. What they return is a guess, to be proved by other means."""

import inspect
import sys
import warnings
from collections.abc import Callable
from types import FrameType
from typing import Any

import sympy as sp
from sympy import Expr, Symbol

from symrec.solvers.budget import Budget
from symrec.solvers.domain import NOT_REAL
from symrec.solvers.sampling import isolated

_CALLS_PER_CHECK = 500


class _Interrupt(BaseException):
    """Not an ``Exception``, which SymPy would catch."""


def guess(compute: Callable[[], Any], budget: Budget, share: float = 0.5) -> Any:
    """The result, or ``None`` if it fails or takes more than a share of the time that is left."""
    budget.check()
    limit, calls = Budget(share * budget.left), 0

    def watch(frame: FrameType, event: str, _: object) -> None:
        nonlocal calls
        calls += 1
        if calls % _CALLS_PER_CHECK == 0 and not limit.left and _can_stop(frame):
            raise _Interrupt

    before = sys.gettrace()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        sys.settrace(watch)
        try:
            return compute()
        except (Exception, _Interrupt):
            return None
        finally:
            sys.settrace(before)


def _can_stop(frame: FrameType | None) -> bool:
    """Not in the middle of an import, nor in a generator or a finaliser, whose exceptions may be ignored."""
    if frame and frame.f_code.co_flags & inspect.CO_GENERATOR:
        return False
    while frame is not None and frame.f_code is not guess.__code__:
        if frame.f_code.co_name in ("<module>", "__del__") or "importlib" in frame.f_code.co_filename:
            return False
        frame = frame.f_back
    return True


def generic_branch(term: Expr) -> Expr:
    """The term with each piecewise part replaced by the branch that asks for no equation."""

    def branch(piecewise: sp.Piecewise) -> Expr:
        return next((piece for piece, guard in piecewise.args if not guard.has(sp.Eq)), piecewise.args[-1][0])

    return term.replace(lambda part: isinstance(part, sp.Piecewise), branch)


def zeros(term: Expr, x: Symbol, budget: Budget) -> list[Expr]:
    """Some values of ``x`` at which the term may vanish."""
    if not term.has(x):
        return []
    found = [guess(lambda: isolated(term, sp.S.Zero, x), budget)]
    if found[0] is None or not term.is_rational_function(x) or sp.degree(term.as_numer_denom()[0], x) > 1:
        found += guess(lambda: sp.solve(term, x, check=False, simplify=False), budget, 0.25) or []
    usable = [r for r in found if isinstance(r, Expr) and not r.has(x, sp.LambertW, *NOT_REAL)]
    return list(dict.fromkeys(usable))[:6]
