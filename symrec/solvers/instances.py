"""Instances of universal hypotheses, at the arguments that occur."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

import sympy as sp
from sympy import Basic, Expr, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.solvers.binding import free_in, put
from symrec.solvers.domain import defined, is_whole
from symrec.solvers.sampling import ordered, unknowns_in
from symrec.terms import ForAll

_MAX_INSTANCES = 24


def instances(universal: ForAll, formulas: Sequence[Basic], goal: Basic) -> Iterator[Boolean]:
    known = ordered(frozenset().union(*map(unknowns_in, formulas)))
    choices = [_terms_for(v, universal.body, known, goal) for v in universal.variables]
    for terms in islice(product(*choices), _MAX_INSTANCES):
        yield put(universal.body, dict(zip(universal.variables, terms, strict=True)))


def _terms_for(variable: Symbol, body: Basic, known: Sequence[Expr], goal: Basic) -> list[Expr]:
    patterns = [
        use for use in sorted(body.atoms(AppliedUndef), key=sp.default_sort_key) if variable in free_in(use)
    ]
    terms = [
        actual - (formal - variable)
        for pattern, use in product(patterns, known)
        if use.func == pattern.func and len(use.args) == len(pattern.args)
        for formal, actual in zip(pattern.args, use.args, strict=True)
        if (formal - variable).is_Rational
    ]
    if not patterns:
        terms = [v for v in ordered(free_in(goal)) if bool(v.is_integer) == bool(variable.is_integer)]
    return [
        t for t in dict.fromkeys(terms) if defined(t) is S.true and (is_whole(t) or not variable.is_integer)
    ]
