"""Relations that stay as they are written. SymPy would first try to decide each one, which is slow."""

from functools import partial

import sympy

Eq, Ne, Lt, Le, Gt = (
    partial(kind, evaluate=False) for kind in (sympy.Eq, sympy.Ne, sympy.Lt, sympy.Le, sympy.Gt)
)
