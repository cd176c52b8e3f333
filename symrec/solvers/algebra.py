"""Cancel and factor SymPy expressions with FLINT, which is a hundred times faster at it."""

from fractions import Fraction
from functools import lru_cache
from math import prod

from sympy import Add, Expr, Integer, Mul, default_sort_key

from symrec.solvers.rational import Polynomial, Ratio, factorisation, polynomial_ring

_MAX_EXPONENT = 64


def _is_arithmetic(term: Expr) -> bool:
    return bool(
        term.is_Add or term.is_Mul or (term.is_Pow and term.exp.is_Integer and abs(term.exp) <= _MAX_EXPONENT)
    )


def _atoms(term: Expr) -> set[Expr]:
    if _is_arithmetic(term):
        return set().union(*map(_atoms, term.args))
    return set() if term.is_Rational else {term}


@lru_cache(maxsize=5000)
def cancelled(term: Expr) -> Expr:
    """The term as a product of irreducible polynomials in its other parts. It is equal wherever the term is defined.

    >>> from sympy.abc import x
    >>> cancelled((x**2 - 1) / (x - 1))
    x + 1
    """
    if not _is_arithmetic(term):
        return term
    atoms = sorted(_atoms(term), key=default_sort_key)
    ring = polynomial_ring(len(atoms) + 1)
    one = Ratio(ring.constant(1))
    known = {atom: Ratio(ring.gen(i)) for i, atom in enumerate(atoms)}

    def ratio(part: Expr) -> Ratio:
        if part.is_Rational:
            return one * Fraction(int(part.p), int(part.q))
        if part not in known:
            if part.is_Pow:
                known[part] = ratio(part.base) ** int(part.exp)
            else:
                parts = map(ratio, part.args)
                known[part] = sum(parts, one * 0) if part.is_Add else prod(parts, start=one)
        return known[part]

    def expression(polynomial: Polynomial) -> Expr:
        terms = polynomial.terms()
        return Add(
            *(
                Mul(int(c), *(a ** int(n) for a, n in zip(atoms, powers, strict=False) if n))
                for powers, c in terms
            )
        )

    def factors(polynomial: Polynomial, direction: int) -> list[Expr]:
        content, irreducibles = factorisation(polynomial)
        return [
            Integer(int(content)) ** direction,
            *(expression(f) ** (direction * int(n)) for f, n in irreducibles),
        ]

    result = ratio(term)
    return Mul(*factors(result.num, 1), *factors(result.den, -1))
