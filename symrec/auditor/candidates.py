"""Find the edits that give a term a wanted value.

Trying each edit on the whole term is slow. So the wanted value is first passed down through the sums,
products and powers, and an edit is tried only on the part that it changes.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, permutations

from flint import arb
from sympy import Add, Basic, Expr, Mul, Pow, Rational, S, exp, log

from symrec.auditor.edits import TERM_SLIPS, Slip, Stock, at_node, inside, places, raw, tidy
from symrec.auditor.evaluation import METER, Undefined
from symrec.auditor.shapes import equation, heads, is_array, is_name, nodes
from symrec.auditor.worlds import World

_MOST_WORK = 16_000
"""Terms evaluated for one side."""
_MOST_SITES = 400
_MOST_FACTORS = 12
_NAMES_IN_A_TERM = 6
_MOST_TERMS = 6


@dataclass(frozen=True)
class _Site:
    """A part of the term, and the values that it could take to give the whole its wanted value."""

    node: Expr
    place: str
    wanted: list[arb]
    parent: "_Site | None" = None
    position: int = 0

    def whole(self, edited: Basic) -> Basic:
        if self.parent is None:
            return edited
        above = self.parent.node
        args = (*above.args[: self.position], edited, *above.args[self.position + 1 :])
        return self.parent.whole(Basic.__new__(type(above), *args))


def candidates(
    world: World, side: Basic, target: Basic, stock: Stock, slips: Sequence[Slip]
) -> Iterator[tuple[Slip, Basic]]:
    """The edits of ``side`` that have the value of ``target`` in this world, the most telling first."""
    try:
        wanted = world(target)
    except Undefined:
        return
    if world.attempt(equation(side, target)):
        return
    if not isinstance(side, Expr) or is_array(side):
        return
    sites, closed = _sites(world, _Site(side, "side", [wanted]))
    start = METER.spent
    few = Stock(*(kind[:5] for kind in stock))
    for slip in (slip for slip in TERM_SLIPS if slip in slips):
        trials = (
            _losses(world, sites, stock)
            if slip is Slip.LOST
            else ((site, edit) for site in sites for edit in at_node(site.node, stock, slip, site.place))
        )
        deeper = (
            (site, edit)
            for site in closed
            for edit in inside(site.node, few if slip is Slip.LOST else stock, slip, site.place)
        )
        solved: Iterator[tuple[_Site, Expr]] = iter(())
        if slip in (Slip.NUMBER, Slip.INVERSION) and heads(target):
            solved = _numbers(world, sites) if slip is Slip.NUMBER else _inversions(world, sites, stock)
        for batch, allowance in ((trials, 2), (solved, 2), (deeper, 1)):
            for site, edit in batch:
                if METER.spent - start > allowance * _MOST_WORK:
                    break
                try:
                    value = float(world(edit))
                    if any(_close(value, float(v), world) for v in site.wanted):
                        edited = site.whole(edit)
                        if world.gap(world(edited), wanted) == 0:
                            yield slip, tidy(edited, side)
                except (Undefined, TypeError, ValueError):
                    continue


def _close(one: float, other: float, world: World) -> bool:
    return math.isclose(one, other, rel_tol=max(1e-10, 1e3 * world.tolerance), abs_tol=1e-14)


def _sites(world: World, top: _Site) -> tuple[list[_Site], list[_Site]]:
    """All the sites, and those among them through which no value can be passed down."""
    sites, closed = [top], []
    for site in sites:
        if len(sites) > _MOST_SITES:
            break
        try:
            below = [
                _Site(site.node.args[i], place, _passed_down(world, site, i), site, i)
                for i, place in places(site.node, site.place)
            ]
        except Undefined:
            closed.append(site)
        else:
            sites += below
    return sites, closed


def _passed_down(world: World, site: _Site, position: int) -> list[arb]:
    node = site.node
    if not isinstance(node, (Add, Mul, Pow, exp, log)) or (isinstance(node, log) and len(node.args) > 1):
        raise Undefined
    others = [world(arg) for i, arg in enumerate(node.args) if i != position]
    if isinstance(node, Add):
        values = [wanted - sum(others) for wanted in site.wanted]
    elif isinstance(node, Mul):
        values = [wanted / math.prod(others) for wanted in site.wanted]
    elif not isinstance(node, Pow):
        values = [wanted.log() if isinstance(node, exp) else wanted.exp() for wanted in site.wanted]
    elif position:
        values = [wanted.log() / others[0].log() for wanted in site.wanted]
    elif node.args[1] is S.NegativeOne:
        values = [1 / wanted for wanted in site.wanted]
    else:
        values = [sign * abs(wanted) ** (1 / others[0]) for wanted in site.wanted[:2] for sign in (1, -1)]
    if not values or not all(value.is_finite() for value in values):
        raise Undefined
    return values


def _simple(value: float, largest: int = 12) -> Rational | None:
    """The value as a ratio of small whole numbers."""
    if not 1 / largest <= abs(value) <= largest:
        return None
    ratio = Fraction(value).limit_denominator(largest)
    return Rational(ratio.numerator, ratio.denominator) if abs(ratio / value - 1) < 1e-12 else None


def _numbers(world: World, sites: list[_Site]) -> Iterator[tuple[_Site, Expr]]:
    """A number that is not close to the right one. Among numbers alone, any of them could be made to fit."""
    for site in sites if world.touched else ():
        if site.node.is_Rational and site.node is not S.NegativeOne:
            numbers = (_simple(float(wanted), 1000) for wanted in site.wanted)
            yield from ((site, number) for number in numbers if number is not None)


def _inversions(world: World, sites: list[_Site], stock: Stock) -> Iterator[tuple[_Site, Expr]]:
    """A fraction that is upside down among other factors. SymPy has merged them, but it is off by a square."""
    for site in (site for site in sites if isinstance(site.node, Mul) and world.touched):
        own = [
            arg.args[0] if isinstance(arg, Pow) and arg.args[1].is_Integer else arg for arg in site.node.args
        ]
        others = [factor for factor in (*stock.factors[:3], *stock.names) if factor not in own]
        bases = [(b, 2 * math.log(abs(v))) for b, v in _values(world, [*own, *others]) if abs(v) != 1]
        ratio = float(site.wanted[0] / world(site.node))
        if len(own) < 2 or not 0 < ratio < math.inf:
            continue
        first, second = (_signed_sums(bases[start:_MOST_FACTORS:2]) for start in (0, 1))
        halves = {round(total, 7): powers for total, powers in reversed(first)}
        for total, powers in second:
            rest = halves.get(round(math.log(ratio) - total, 7))
            if rest is not None and sum(base not in own for base, _ in powers + rest) <= 2 <= len(
                powers + rest
            ):
                yield (
                    site,
                    raw(Mul, site.node, *(raw(Pow, base, S(2 * sign)) for base, sign in powers + rest)),
                )
                break


def _signed_sums(terms: list[tuple[Expr, float]]) -> list[tuple[float, list[tuple[Expr, int]]]]:
    """Each way to add some of the values and subtract others, with the terms and signs that it takes."""
    sums: list[tuple[float, list[tuple[Expr, int]]]] = [(0.0, [])]
    for term, value in terms:
        sums += [(total + sign * value, [*used, (term, sign)]) for total, used in sums for sign in (1, -1)]
    return sums


def _values(world: World, terms: Sequence[Expr]) -> list[tuple[Expr, float]]:
    found = []
    for term in terms:
        try:
            found.append((term, float(world(term))))
        except Undefined:
            continue
    return [(term, value) for term, value in found if value]


def _before_a_bracket(
    world: World, node: Expr, gap: float, factors: list[tuple[Expr, float]]
) -> Iterator[Expr]:
    """A bracket that has lost its factor is no longer seen as one. It is some two or three terms of a longer sum."""
    terms = _values(world, node.args) if isinstance(node, Add) and 2 < len(node.args) <= _MOST_TERMS else []
    for inner in (chosen for count in (2, 3) if count < len(terms) for chosen in combinations(terms, count)):
        total, bracket = sum(value for _, value in inner), [term for term, _ in inner]
        for factor, value in factors:
            if _close(total * (value - 1), gap, world):
                rest = (term for term in node.args if term not in bracket)
                yield raw(Add, *rest, raw(Mul, factor, raw(Add, *bracket)))


def _losses(world: World, sites: list[_Site], stock: Stock) -> Iterator[tuple[_Site, Expr]]:
    """The factor or term that a site lacks is known by its value, so it is looked up and not tried."""
    complements = [raw(Add, S.One, raw(Mul, S.NegativeOne, name)) for name in stock.names]
    gaps = [
        raw(Add, a, raw(Mul, S.NegativeOne, b)) for a, b in permutations(stock.names[:_NAMES_IN_A_TERM], 2)
    ]
    factors = _values(world, [*stock.names, *stock.factors, *complements, *gaps])
    terms = _values(world, [S.One, *stock.names, *stock.terms])
    own = dict.fromkeys(n for n in nodes(sites[0].node) if is_name(n)) | dict.fromkeys(stock.names)
    names = _values(world, list(own)[:_NAMES_IN_A_TERM])
    products = [
        ([name for name, _ in chosen], math.prod(value for _, value in chosen))
        for degree in (1, 2, 3)
        for chosen in combinations_with_replacement(names, degree)
    ]
    for site in sites:
        node = site.node
        for (_, value), wanted in ((v, float(w)) for v in _values(world, [node]) for w in site.wanted):
            ratio, gap = wanted / value, wanted - value
            if site.place != "factor" and abs(ratio) > 1e-9:
                if (number := _simple(ratio, 8)) is not None and number > 0 and world.touched:
                    yield site, raw(Mul, node, number)
                for factor, size in factors:
                    if _close(ratio, size, world):
                        yield site, raw(Mul, node, factor)
                    if _close(ratio * size, 1, world):
                        yield site, raw(Mul, node, raw(Pow, factor, S.NegativeOne))
            if site.place == "term":
                continue
            yield from ((site, edit) for edit in _before_a_bracket(world, node, gap, factors))
            if _close(wanted, 1 - value, world):
                yield site, raw(Add, S.One, raw(Mul, S.NegativeOne, node))
            for term, size in terms:
                if _close(abs(gap), abs(size), world):
                    yield site, raw(Add, node, term if gap * size > 0 else raw(Mul, S.NegativeOne, term))
            for chosen, size in products if isinstance(node, Add) and world.touched else ():
                times = gap / size if size else 0
                if 0.5 < abs(times) < 6.5 and abs(times - round(times)) < 1e-11:
                    yield site, raw(Add, node, raw(Mul, S(round(times)), *chosen))
