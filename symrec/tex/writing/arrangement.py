"""Put terms, factors and relations in the order in which an author would write them."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

from sympy import Add, Basic, E, Expr, Integer, Mul, Pow, S, Symbol, default_sort_key, exp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrec.tex.writing.names import alphabetical


class Quotient(NamedTuple):
    """A product as it is printed: a sign, and the factors above and below the line."""

    negative: bool
    above: tuple[Expr, ...]
    below: tuple[Expr, ...]


@lru_cache(maxsize=4096)
def quotient(product: Expr, subtracted: bool = False) -> Quotient:
    """``subtracted`` asks for a minus sign, if that lets ``mu - 1`` be written ``1 - mu``."""
    negative = False
    above: list[Expr] = []
    below: list[Expr] = []
    for factor in _factors(product):
        if factor.is_Number and factor.is_extended_negative:
            negative, factor = not negative, -factor
        base, power = (E, factor.args[0]) if isinstance(factor, exp) else factor.as_base_exp()
        if factor.is_Rational:
            above += [Integer(factor.p)] * (factor.p != 1)
            below += [Integer(factor.q)] * (factor.q != 1)
        elif (power.is_Rational and power < 0) or (base.is_Add and power.is_Mul and power.args[0] == -1):
            below.append(
                base if power == -1 else exp(-power) if base is E else Pow(base, -power, evaluate=False)
            )
        else:
            above.append(factor)
    backwards = [(side, at) for side in (below, above) for at, f in enumerate(side) if _is_backwards(f)]
    if len(above) == 1 and not below:
        backwards = []
    shares = all(name[0] == 0 for side, at in backwards for name in _names(side[at]))  # Greek letters.
    if (len(backwards) + negative) % 2 and not (subtracted and shares):
        backwards = backwards[:-1]
    for side, at in backwards:
        side[at], negative = -side[at], not negative
    return Quotient(negative, *(tuple(sorted(side, key=_factor_order)) for side in (above, below)))


def _factors(product: Expr) -> list[Expr]:
    return [inner for factor in product.args for inner in _factors(factor)] if product.is_Mul else [product]


def _is_backwards(factor: Expr) -> bool:
    """``x - 1`` for a real ``x``, which is how SymPy leaves the ``1 - x`` of a share or a probability."""
    return bool(factor.is_Add and S.NegativeOne in factor.args and not _counts(factor))


def _counts(expr: Expr) -> bool:
    whole = all(symbol.is_integer for symbol in expr.free_symbols) and not expr.has(AppliedUndef)
    return whole and not any(power.exp.is_negative for power in expr.atoms(Pow))


@lru_cache(maxsize=4096)
def _names(expr: Basic) -> tuple[tuple[int, int, str], ...]:
    return tuple(sorted(alphabetical(symbol.name) for symbol in expr.atoms(Symbol)))


def _factor_order(factor: Expr) -> Any:
    base = factor.base if factor.is_Pow else factor
    if factor.is_number:
        rank = 0 if factor.is_Number else 1 if factor.is_Pow or factor.is_Atom else 2 if base.is_Add else 5
    elif base.is_Number:
        rank = 1
    elif base.is_Symbol or base.is_Add:
        rank = 3
    else:
        rank = 4 if isinstance(base, AppliedUndef) else 5 if base.is_Function else 6
    return rank, _names(base)[-1:] if rank == 3 else (), base.is_Add, default_sort_key(factor)


@lru_cache(maxsize=4096)
def terms(total: Expr, in_script: bool = False) -> tuple[Quotient, ...]:
    """From the simplest term up, as in ``1 - x + x^2``, and never with a minus sign first.

    They go from the top down if only that begins with a positive term, and in an index such as ``k + 1``.
    """
    summands = Add.make_args(total)
    printed = {term: quotient(term, S.One in summands) for term in summands}

    def order(term: Expr, direction: int) -> Any:
        rest = term.as_coeff_Mul()[1]
        weight = _weight(rest)
        return (
            direction * weight,
            weight == 1 and printed[term].negative,
            _letters(rest),
            default_sort_key(rest),
        )

    rising, falling = (
        [printed[x] for x in sorted(summands, key=partial(order, direction=d))] for d in (1, -1)
    )
    if in_script or (_counts(total) and not total.is_number):
        rising, falling = falling, rising
    arranged = falling if rising[0].negative and not falling[0].negative else rising
    first = next((at for at, term in enumerate(arranged) if not term.negative), 0)
    return (arranged[first], *arranged[:first], *arranged[first + 1 :])


def _weight(expr: Basic) -> float:
    """A monomial's degree, and the like of it for anything else."""
    if expr.is_Atom or (isinstance(expr, AppliedUndef) and "#" in expr.name):
        return 0 if expr.is_Number else 1
    if expr.is_Pow and expr.exp.is_Integer:
        return _weight(expr.base) * min(abs(int(expr.exp)), 1000)
    return sum(map(_weight, expr.args)) + (0 if expr.is_Mul else 0.5)


def _letters(term: Expr) -> list[tuple[int, int, str]]:
    """Its names, each as often as its exponent says, so that ``x^2 y`` comes before ``x y^2``."""
    powers = (factor.as_base_exp() for factor in Mul.make_args(term))
    return sorted(
        name for base, n in powers for name in _names(base) * (int(n) if n.is_Integer and 0 < n < 20 else 1)
    )


def is_product(expr: Expr) -> bool:
    """Whether it is printed with a sign, a line or several factors."""
    negative, above, below = quotient(expr)
    return bool(negative or below or len(above) > 1 or isinstance(expr, Mul))


def chains(conjuncts: Sequence[Basic]) -> list[list[Basic]]:
    """Group ``0 < x`` with ``x < 1``. Each inequality in a longer chain is turned to point upwards."""
    rising = {
        item: item.reversed if item.rel_op in (">", ">=") else item for item in conjuncts if _orders(item)
    }
    found: list[list[Basic]] = []
    for item in sorted(conjuncts, key=lambda item: (_names(item), default_sort_key(item))):
        link = rising.get(item)
        for chain in found if link is not None else []:
            ends = [rising.get(chain[0]), rising.get(chain[-1])]
            if ends[0] is not None and ends[1] is not None and link is not None:
                if ends[1].rhs == link.lhs and not link.lhs.is_number:
                    chain.append(item)
                    break
                if ends[0].lhs == link.rhs and not link.rhs.is_number:
                    chain.insert(0, item)
                    break
        else:
            found.append([item])
    return [[rising[item] for item in chain] if len(chain) > 1 else chain for chain in found]


def _orders(item: Basic) -> bool:
    return isinstance(item, Relational) and item.rel_op in ("<", "<=", ">", ">=")
