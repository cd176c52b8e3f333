"""Closed forms of sums and products. A guess counts once its first value and its step have been proved."""

import functools
from collections.abc import Callable, Iterator
from contextlib import suppress

import sympy as sp
from sympy import Add, And, Expr, Mul, S, Symbol
from sympy.concrete.gosper import gosper_term
from sympy.core.function import AppliedUndef

from symrec.solvers.algebra import cancelled
from symrec.solvers.balls import NoValue
from symrec.solvers.binding import free_in, put
from symrec.solvers.budget import GaveUp
from symrec.solvers.context import Context, Undetermined
from symrec.solvers.domain import INFINITIES, defined, outermost, proper_range, relation
from symrec.solvers.guessing import generic_branch, guess
from symrec.solvers.limits import Resolver, one_sided
from symrec.solvers.series import classical_sum, shape_of
from symrec.terms import fresh, integer

_MAX_WRITTEN_OUT = 200
_MAX_PIECES = 40
_INDEX = fresh(integer("k"))
_NOT_VANISHING = NoValue("its terms do not tend to zero", may_be_infinite=True)


def opened(term: Expr) -> tuple[Expr, Symbol, Expr, Expr]:
    """The body and bounds of a sum or product, with a new index."""
    body, index, low, high = outermost(term)
    k = fresh(integer(index.name))
    return put(body, {index: k}), k, low, high


def inside(context: Context, k: Symbol, low: Expr, high: Expr) -> Context:
    return context.given(relation(sp.Le, low, k), S.true if high is S.Infinity else relation(sp.Le, k, high))


def range_value(term: Expr, context: Context, resolve: Resolver) -> Expr | NoValue:
    """The value of a sum or product that is defined. Sums with no closed form remain, each with a bare summand."""
    body, k, low, high = opened(term)
    endless = low in INFINITIES or high is S.NegativeInfinity
    if endless or not context.decides(proper_range(low, low if high is S.Infinity else high)):
        raise GaveUp("the bounds of a sum are reversed, or not whole")
    each = inside(context, k, low, high)
    if high is S.Infinity and not each.shows(defined(body)):
        raise GaveUp("a term of a series may be undefined")
    count = high - low + 1
    if count.is_Integer and count <= _MAX_WRITTEN_OUT:
        parts = [resolve(put(body, {k: low + i}), context) for i in range(count)]
        return Add(*parts) if isinstance(term, sp.Sum) else Mul(*parts)
    body = resolve(body, each.given(defined(body)))
    if isinstance(term, sp.Product):
        return _product(body, k, low, high, context)
    return _sum(body, k, low, high, context)


def _sum(body: Expr, k: Symbol, low: Expr, high: Expr, context: Context) -> Expr | NoValue:
    unknown = _has_unknown_part(body, k)
    if not unknown and (value := _closed_sum(body, k, low, high, context, thorough=False)) is not None:
        return value
    if (
        high is not S.Infinity
        and len({use.func for use in body.atoms(AppliedUndef)}) < len(body.atoms(AppliedUndef)) == 2
    ):
        # It may telescope.
        for half in Add.make_args(sp.expand_mul(body))[:2]:
            partial = half - put(half, {k: low - 1})
            if _steps(partial, body, k, low, high, context, Add):
                return put(partial, {k: high})
    pieces = linear_pieces(body, k, context)
    recombined = Add(*(c * piece for piece, c in pieces.items()))
    splits = (
        inside(context, k, low, high)
        .given(defined(body))
        .shows(And(relation(sp.Eq, body, recombined), *map(defined, pieces)))
    )
    splits = splits and context.decides(And(*map(defined, pieces.values())))
    if splits and (unknown or len(pieces) > 1):
        values = [
            None if _has_unknown_part(p, k) else _closed_sum(p, k, low, high, context, thorough=False)
            for p in pieces
        ]
        if unknown or all(isinstance(v, Expr) and v not in INFINITIES for v in values):
            finite = [
                v if isinstance(v, Expr) and v not in INFINITIES else bare_sum(p, k, low, high)
                for p, v in zip(pieces, values, strict=True)
            ]
            return Add(*(c * value for c, value in zip(pieces.values(), finite, strict=True)))
    if not unknown and (value := _closed_sum(body, k, low, high, context, thorough=True)) is not None:
        return value
    if splits:
        return Add(*(c * bare_sum(piece, k, low, high) for piece, c in pieces.items()))
    raise GaveUp("no closed form was found")


def _has_unknown_part(body: Expr, k: Symbol) -> bool:
    return any(k in free_in(part) for part in body.atoms(AppliedUndef, sp.Sum, sp.Product, sp.Integral))


def linear_pieces(body: Expr, k: Symbol, context: Context) -> dict[Expr, Expr]:
    """A guess at the body as a combination of simple terms in ``k``, with their coefficients."""
    sealed = {part: sp.Dummy(real=True) for part in _constant_parts(body, k)}
    varying = {
        part: sp.Function(f"part{i}", real=True)(k)
        for i, part in enumerate(body.atoms(sp.Sum, sp.Product, sp.Integral))
        if k in free_in(part)
    }
    hidden = body.xreplace({**sealed, **varying})
    expanded = guess(lambda: _expanded(hidden, k), context.budget)
    back = {name: part for part, name in (*sealed.items(), *varying.items())}
    pieces: dict[Expr, Expr] = {}
    for term in Add.make_args(hidden if expanded is None else expanded):
        c, piece = (part.xreplace(back) for part in sp.factor_terms(term).as_independent(k, as_Add=False))
        pieces[piece] = pieces.get(piece, S.Zero) + c
    return pieces if len(pieces) <= _MAX_PIECES else {body: S.One}


def _expanded(body: Expr, k: Symbol) -> Expr:
    poles = [f for f in Mul.make_args(body) if f.is_rational_function(k) and not f.is_polynomial(k)]
    rest = body / Mul(*poles)
    if len(poles) > 1 and not rest.is_rational_function(k):
        return Add(*(rest * part for part in Add.make_args(sp.apart(Mul(*poles), k))))
    return sp.expand(body, force=True, power_base=False)


def _constant_parts(term: Expr, k: Symbol) -> Iterator[Expr]:
    if isinstance(term, Expr) and k not in free_in(term):
        yield from [] if term.is_Rational or term.is_Symbol else [term]
    elif term.is_Add or term.is_Mul or term.is_Pow or isinstance(term, (sp.log, sp.exp)):
        for arg in term.args:
            yield from _constant_parts(arg, k)


def bare_sum(piece: Expr, k: Symbol, low: Expr, high: Expr) -> Expr:
    """The sum, with its index shifted or reversed so that an unknown family has just that index."""
    uses = sorted(piece.atoms(AppliedUndef), key=lambda use: (use.name, str(use)))
    places = [arg for use in uses for arg in use.args if k in free_in(arg) and free_in(arg) <= free_in(piece)]
    if places and k not in places:
        for side in (1, -1) if high is not S.Infinity else (1,):
            offset = places[0] - side * k
            if k not in free_in(offset) and offset.is_integer and defined(offset) is S.true:
                ends = [side * low + offset, side * high + offset][::side]
                return sp.Sum(
                    put(piece, {k: side * (k - offset)}),
                    (k, ends[0], S.Infinity if high is S.Infinity else ends[1]),
                )
    return sp.Sum(piece, (k, low, high))


def _closed_sum(
    body: Expr, k: Symbol, low: Expr, high: Expr, context: Context, thorough: bool
) -> Expr | NoValue | None:
    if not thorough and (high is S.Infinity or body.has(sp.binomial, sp.factorial)):
        if (total := classical_sum(body, k, low, high, context)) is not None:
            return total
        if high is S.Infinity:
            return _divergence(body, k, context)
    for partial in _partial_sums(
        context.specialised(body) if context.facts else body, k, low, context, thorough
    ):
        if _steps(partial, body, k, low, high, context, sp.Add):
            return _at_end(partial, k, high, context)
    return None


def _at_end(partial: Expr, k: Symbol, high: Expr, context: Context) -> Expr:
    return one_sided(partial, k, high, -1, context) if high is S.Infinity else put(partial, {k: high})


def _partial_sums(body: Expr, k: Symbol, low: Expr, context: Context, thorough: bool) -> Iterator[Expr]:
    """Guesses at the sum from ``low`` to ``k``."""
    shape = shape_of(body, k)
    if thorough:
        if (ratio := guess(lambda: gosper_term(body, k), context.budget, 0.2)) is not None:
            after = put(cancelled(ratio * body), {k: k + 1})
            yield after - put(after, {k: low - 1})
        for form in (S, _in_partial_fractions, _in_logarithms):
            found = guess(functools.partial(_summed, form, put(body, {k: _INDEX}), low), context.budget, 0.3)
            found = None if found is None else put(found, {_INDEX: k})
            if found is not None and not (found := generic_branch(found)).has(sp.Sum, sp.hyper, sp.harmonic):
                yield found
        for part in Add.make_args(_in_logarithms(body)):
            yield part - put(part, {k: low - 1})
    elif not shape.others and sp.degree(shape.weight, k) <= 12:
        ratio = shape.ratio
        is_one = ratio == 1 or context.decides(relation(sp.Eq, ratio, 1))
        powers = Mul(*(base ** (slope * k + offset) for base, slope, offset in shape.powers))
        before = _antidifference(shape.weight, S.One if is_one else ratio, k)
        for after in (
            put(before * powers, {k: k + 1}),
            sp.powsimp(cancelled(put(before, {k: k + 1})) * put(powers, {k: k + 1})),
        ):
            yield after - put(after, {k: low - 1})


@functools.lru_cache(maxsize=200)
def _summed(form: Callable[[Expr], Expr], body: Expr, low: Expr) -> Expr:
    j = fresh(_INDEX)
    return sp.summation(put(form(body), {_INDEX: j}), (j, low, _INDEX))


def _in_partial_fractions(body: Expr) -> Expr:
    return sp.apart(body, _INDEX)


def _in_logarithms(body: Expr) -> Expr:
    return sp.expand_log(sp.factor(body, deep=True), force=True) if body.has(sp.log) else body


def _antidifference(weight: Expr, ratio: Expr, k: Symbol) -> Expr:
    """A polynomial ``q`` with ``ratio * q(k + 1) - q(k) == weight``."""
    coefficients, result = sp.Poly(weight, k).all_coeffs()[::-1], S.Zero
    while coefficients:
        degree = len(coefficients) - 1 + (ratio == 1)
        c = cancelled(coefficients.pop() / (degree if ratio == 1 else ratio - 1))
        coefficients = [old - c * ratio * sp.binomial(degree, i) for i, old in enumerate(coefficients)]
        result += c * k**degree
    return result


def _steps(partial: Expr, body: Expr, k: Symbol, low: Expr, high: Expr, context: Context, join: type) -> bool:
    """The guess starts out empty, and each step joins one term to it."""
    start = And(put(defined(partial), {k: low - 1}), relation(sp.Eq, put(partial, {k: low - 1}), join()))
    step = relation(sp.Eq, partial, join(put(partial, {k: k - 1}), body))
    if context.shows(start) and inside(context, k, low, high).given(defined(body)).shows(step):
        context.budget.theorems.append("induction")
        return True
    if not context.shows(start) and high is not S.Infinity and not context.shows(relation(sp.Ge, high, low)):
        context.decides(put(defined(partial), {k: low - 1}))
    return False


def _divergence(body: Expr, k: Symbol, context: Context) -> Expr | NoValue | None:
    """Compare with the harmonic series, and see whether the terms tend to zero."""
    for scaled in (k * sp.log(k) * body, body**2):
        try:
            end = one_sided(scaled, k, S.Infinity, -1, context)
            if side := sp.sign(end) if end in INFINITIES else context.sign(end):
                context.budget.theorems.append("comparison test")
                return S.Infinity * side if scaled != body**2 else _NOT_VANISHING
        except Undetermined:
            raise
        except GaveUp:
            context.budget.check()
    shape = shape_of(body, k)
    size = shape.weight * Mul(
        *(abs(base) ** (slope * k + offset) for base, slope, offset in shape.powers), *shape.others
    )
    with suppress(GaveUp):
        if context.given(k > 1000).shows(relation(sp.Eq, size**2, body**2)):
            end = one_sided(size, k, S.Infinity, -1, context)
            if end in INFINITIES or context.sign(end):
                return _NOT_VANISHING
    return None


def converges(term: sp.Sum, context: Context) -> bool:
    """By comparison with a power of the index below -1."""
    body, k, low, high = opened(term)
    with suppress(GaveUp):
        if context.shows(proper_range(low, low)) and inside(context, k, low, high).shows(defined(body)):
            return any(
                one_sided(body * k**power, k, high, -1, context) not in INFINITIES
                for power in (2, sp.Rational(101, 100))
            )
    return False


def _by_factors(body: Expr, k: Symbol, low: Expr, high: Expr, context: Context) -> Expr | None:
    factors = Mul.make_args(sp.expand_power_base(body, force=True))
    same = And(relation(sp.Eq, body, Mul(*factors)), *map(defined, factors))
    constants = [factor for factor in factors if k not in free_in(factor)]
    if len(factors) == 1 or not context.shows(And(*map(defined, constants))):
        return None
    if not inside(context, k, low, high).given(defined(body)).shows(same):
        return None
    return Mul(*(f ** (high - low + 1) if f in constants else sp.Product(f, (k, low, high)) for f in factors))


def _product(body: Expr, k: Symbol, low: Expr, high: Expr, context: Context) -> Expr:
    j = fresh(k)
    if k not in free_in(body):
        guesses = [body ** (k - low + 1)]
    else:
        # A product that telescopes leaves some factors of its last term, over their values before the first.
        factors = Mul.make_args(cancelled(body))
        tops = [Mul(*(f for f in factors if not f.as_base_exp()[1].is_negative)), *factors]
        lone = len(body.atoms(AppliedUndef)) == len({use.func for use in body.atoms(AppliedUndef)}) > 0
        if (
            lone
            and high is not S.Infinity
            and (split := _by_factors(body, k, low, high, context)) is not None
        ):
            return split
        guesses = [] if lone else [top / put(top, {k: low - 1}) for top in tops]
        if not _has_unknown_part(body, k):
            found = guess(
                lambda: sp.gammasimp(sp.product(put(sp.factor(body), {k: j}), (j, low, k))),
                context.budget,
                0.4,
            )
            guesses += [] if found is None or found.has(sp.Product) else [found.rewrite(sp.gamma), found]
    for partial in guesses:
        if not partial.has(sp.nan, sp.zoo) and _steps(partial, body, k, low, high, context, Mul):
            return _at_end(partial, k, high, context)
    if high is not S.Infinity and inside(context, k, low, high).given(defined(body)).shows(
        relation(sp.Gt, body)
    ):
        return sp.exp(sp.Sum(sp.log(body), (k, low, high)))
    raise GaveUp("no closed form was found")
