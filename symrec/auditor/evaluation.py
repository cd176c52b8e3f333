"""Fast numeric values of formulas, with definitions applied on demand.

This only guides the search for a context and for a repair. No verdict of ``proved`` or ``refuted``
rests on it, so it may take a limit by stepping close to the point and a derivative by differences.
"""

import math
import operator
import zlib
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import sympy
from flint import arb
from sympy import Basic, Symbol, oo
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrec.auditor.shapes import OPERATORS, Rule, heads
from symrec.terms import Lim

PRECISION = 640
"""In bits: enough for a third derivative by differences, close to the point of a limit."""
NEGLIGIBLE = 1e-17
_STEP = 2.0**-130
_NEAR = 2.0**-76
_DEEPEST_RULE = 20
_MOST_TERMS = 400
_MOST_WORK = 20_000

_ZERO = arb(0)

Key: TypeAlias = Symbol | tuple[Any, ...]
"""An unknown: a symbol, one member of a family, or an operator that cannot be evaluated."""


class Undefined(Exception):
    """The term has no value here, or none that this module can find."""


class Circular(Undefined):
    """The rules define a name in terms of itself."""


class Exhausted(Exception):
    """The question has used up its allowance of work."""


class Meter:
    """Counts the terms evaluated for one question. Unlike a time, a count gives the same result everywhere."""

    spent = 0
    ceiling = math.inf

    def restart(self, ceiling: float = math.inf) -> None:
        self.spent, self.ceiling = 0, ceiling


METER = Meter()


class Frame:
    """The values of the bound variables, and everything computed with them."""

    __slots__ = ("bound", "known")

    def __init__(self, bound: dict[Symbol, arb]) -> None:
        self.bound = bound
        self.known: dict[int, tuple[Basic, arb]] = {}

    def binding(self, more: dict[Symbol, arb]) -> "Frame":
        return Frame({**self.bound, **more})


@lru_cache(maxsize=1 << 14)
def noise(*seed: Any) -> float:
    """A number in [0, 1) that looks random and is the same in every process."""
    return (zlib.crc32(repr(zlib.crc32(repr(seed).encode()) ** 2).encode()) + 0.5) / 2**32


def whole(value: arb) -> int | None:
    number = float(value)
    if not math.isfinite(number):
        raise Undefined
    return int(number) if number.is_integer() and abs(float(value - number)) < 1e-150 else None


class Evaluator:
    """Values at one point. An unknown that nobody has set gets a generic value of its own."""

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.values: dict[Key, arb] = {}
        self.rules: dict[str, list[Rule]] = {}
        self.tolerance = NEGLIGIBLE
        self.touched: dict[Key, None] = {}
        """The unknowns read since the last reset, in order."""
        self.applied: dict[int, Rule] = {}
        self.top = Frame({})
        self._depth = self._started = 0

    def reset(self) -> None:
        """Forget computed values, after a change to the unknowns or the rules."""
        self.top = Frame({})
        self.touched, self.applied = {}, {}

    def __call__(self, term: Basic) -> arb:
        self._begin()
        result = self.value(term, self.top)
        if not result.is_finite():
            raise Undefined
        return result

    def holds(self, relation: Basic) -> bool:
        self._begin()
        return self.truth(relation, self.top)

    def _begin(self) -> None:
        if METER.spent > METER.ceiling:
            raise Exhausted
        self._depth, self._started = 0, METER.spent

    def gap(self, left: arb, right: arb) -> float:
        """``left - right``, and exactly 0 if that is only rounding."""
        gap = float(left - right)
        if not abs(gap) < 1e100:
            raise Undefined
        return 0.0 if abs(gap) <= self.tolerance * max(abs(float(left)), abs(float(right)), 1e-3) else gap

    def truth(self, relation: Basic, frame: Frame) -> bool:
        if isinstance(relation, Relational):
            left, right = (self.value(side, frame) for side in relation.args)
            # Under a limit or a derivative, the variables differ from a boundary by less than the tolerance.
            exact = frame.bound and abs(float(left - right)) > 1e-100
            return bool(
                _COMPARISONS[relation.rel_op](float(left - right) if exact else self.gap(left, right), 0)
            )
        if relation in (sympy.true, sympy.false):
            return bool(relation)
        if type(relation) not in _CONNECTIVES:
            raise Undefined
        return bool(_CONNECTIVES[type(relation)]([self.truth(arg, frame) for arg in relation.args]))

    def value(self, term: Basic, frame: Frame) -> arb:
        known = frame.known.get(id(term))
        if known is not None:
            return known[1]
        METER.spent += 1
        # The class of an unknown function is slow to hash, so classes go by their ids.
        result = (_METHODS.get(id(type(term))) or _method_for(type(term)))(self, term, frame)
        frame.known[id(term)] = term, result  # Holding the term keeps its id from being used again.
        return result

    def _check_work(self) -> None:
        if METER.spent - self._started > _MOST_WORK:
            raise Undefined

    def _unknown(self, key: Key) -> arb:
        self.touched[key] = None
        value = self.values.get(key)
        if value is None:
            value = self.values[key] = self.generic(key)
        return value

    def generic(self, key: Key) -> arb:
        if isinstance(key, Symbol):
            return arb(0.15 + 0.7 * noise(self.seed, key.name))
        return arb(0.15 + 0.7 * noise(self.seed, *key))

    def _by_rule(self, rule: Rule, frame: Frame) -> arb:
        self.applied[id(rule)] = rule
        self._check_work()
        self._depth += 1
        if self._depth > _DEEPEST_RULE:
            raise Circular
        result = self.value(rule.body, frame)
        self._depth -= 1
        return result

    def _symbol(self, term: Symbol, frame: Frame) -> arb:
        if frame.bound and (value := frame.bound.get(term)) is not None:
            return value
        for rule in self.rules.get(term.name, ()):
            return self._by_rule(rule, frame)
        return self._unknown(term)

    def _application(self, term: AppliedUndef, frame: Frame) -> arb:
        args = [self.value(arg, frame) for arg in term._args]
        name = type(term).__name__ + "()"
        for rule in self.rules.get(name, ()):
            inner = self._match(rule, args, frame)
            if inner is not None:
                return self._by_rule(rule, inner)
        pattern = tuple(map(whole, args))
        result = self._unknown((name, *pattern))
        if None in pattern:
            phase = sum(((1 + 2 * noise(self.seed, name, i)) * arg for i, arg in enumerate(args)), _ZERO)
            result = result + 0.1 * (phase + 6 * noise(self.seed, name)).sin()
        return result

    def _match(self, rule: Rule, args: list[arb], frame: Frame) -> Frame | None:
        if len(args) != len(rule.subject.args):
            return None
        bound = {}
        for (formal, is_parameter), actual in zip(rule.formals, args, strict=True):
            if is_parameter:
                bound[formal] = actual
            elif abs(float(self._formal(formal, rule, frame) - actual)) > 1e-100:
                return None
        if not rule.indices.isdisjoint(frame.bound):
            frame = Frame({name: value for name, value in frame.bound.items() if name not in rule.indices})
        if not bound:
            return frame
        inner = frame.binding(bound)
        return inner if all(self.truth(condition, inner) for condition in rule.where) else None

    def _formal(self, formal: Basic, rule: Rule, frame: Frame) -> arb:
        self._depth += 1
        if self._depth > _DEEPEST_RULE:
            raise Circular
        # An index such as the K of V(K) means the manuscript's K, and not a variable that shadows it.
        result = self.value(formal, self.top if formal.is_integer else frame)
        self._depth -= 1
        return result

    def _operator(self, term: Basic, frame: Frame) -> arb:
        for rule in self.rules.get("", ()):
            if hash(rule.subject) == hash(term) and rule.subject == term:
                return self._by_rule(rule, frame)
        return _OPERATIONS.get(type(term), Evaluator._opaque)(self, term, frame)

    def _opaque(self, term: Basic, frame: Frame) -> arb:
        indices = [whole(frame.bound[s]) for s in frame.bound if s.name in heads(term)]
        return self._unknown((_spelling(term), *indices))

    def _add(self, term: Basic, frame: Frame) -> arb:
        total, known = None, frame.known
        for arg in term._args:
            part = hit[1] if (hit := known.get(id(arg))) else self.value(arg, frame)
            total = part if total is None else total + part
        return total

    def _mul(self, term: Basic, frame: Frame) -> arb:
        total, known = None, frame.known
        for arg in term._args:
            part = hit[1] if (hit := known.get(id(arg))) else self.value(arg, frame)
            total = part if total is None else total * part
        return total

    def _pow(self, term: Basic, frame: Frame) -> arb:
        base, power = self.value(term._args[0], frame), term._args[1]
        if power.is_Integer and abs(power.p) < 1000:
            return base**power.p
        exponent = self.value(power, frame)
        if abs(float(exponent)) > 1e40:
            raise Undefined
        return base**exponent

    def _number(self, term: Basic, frame: Frame) -> arb:
        if term.is_Rational:
            return arb(term.p) if term.q == 1 else arb(term.p) / term.q
        if term not in _CONSTANTS:
            raise Undefined
        return _CONSTANTS[term]()

    def _piecewise(self, term: Basic, frame: Frame) -> arb:
        for branch in term.args:
            if self.truth(branch.args[1], frame):
                return self.value(branch.args[0], frame)
        raise Undefined

    def _function(self, term: Basic, frame: Frame) -> arb:
        if type(term) not in _FUNCTIONS:
            raise Undefined
        args = [self.value(arg, frame) for arg in term.args]
        if any(abs(float(arg)) > 1e60 for arg in args):
            raise Undefined
        return _FUNCTIONS[type(term)](*args)

    def _derivative(self, term: Basic, frame: Frame) -> arb:
        body = term.args[0]
        variables = [v for v, count in term.args[1:] if count.is_Integer and count < 4 for _ in range(count)]
        if not variables or not all(isinstance(v, Symbol) for v in variables):
            return self._opaque(term, frame)

        def slope(rest: list[Symbol], at: Frame) -> arb:
            if not rest:
                return self.value(body, at)
            here = self.value(rest[0], at)
            above, below = (slope(rest[1:], at.binding({rest[0]: here + h})) for h in (_STEP, -_STEP))
            return ((above - below) / (2 * _STEP)).mid()

        # A name that shows no dependence on the variable may well have one that the text leaves implicit.
        if not isinstance(body, AppliedUndef) and heads(body) and slope(variables[:1], frame).is_zero():
            # The slope is also 0 at an optimum, but not beside it.
            beside = frame.binding({variables[0]: self.value(variables[0], frame) + _NEAR**0.25})
            if slope(variables[:1], beside).is_zero():
                return self._opaque(term, frame)
        return slope(variables, frame)

    def _subs(self, term: Basic, frame: Frame) -> arb:
        body, variables, point = term.args
        return self.value(
            body, frame.binding({v: self.value(p, frame) for v, p in zip(variables, point, strict=True)})
        )

    def _limit(self, term: Basic, frame: Frame) -> arb:
        variables, body, point, within = term.args
        for signs in self._directions(len(variables), point):
            near = {}
            for v, p, sign in zip(variables, point, signs, strict=True):
                offset = arb(_NEAR) * (0.5 + noise(self.seed, v.name, "path"))
                far = (1 / offset).floor() * (1 if p == oo else -1)
                near[v] = far if p in (oo, -oo) else self.value(p, frame) + sign * offset
            inner = frame.binding(near)
            try:
                if self.truth(within, inner):
                    return self.value(body, inner)
            except Circular:
                raise
            except Undefined:
                continue
        raise Undefined

    @staticmethod
    def _directions(count: int, point: Basic) -> Iterator[list[int]]:
        inward = [-1 if p == 1 else 1 for p in point]  # Into the unit interval, where most variables live.
        yield inward
        for position in range(count):
            yield [-sign if i == position else sign for i, sign in enumerate(inward)]

    def _series(self, term: Basic, frame: Frame) -> arb:
        combine, neutral = (operator.add, 0) if isinstance(term, sympy.Sum) else (operator.mul, 1)
        if any(len(limit) != 3 for limit in term.args[1:]):
            return self._opaque(term, frame)

        def run(limits: tuple[Basic, ...], at: Frame) -> arb:
            if not limits:
                return self.value(term.args[0], at)
            index, low, high = limits[-1]
            first = whole(self.value(low, at))
            last = None if high is oo else whole(self.value(high, at))
            if first is None or (high is not oo and (last is None or last - first > _MOST_TERMS)):
                raise Undefined
            total, quiet, parts = arb(neutral), 0, []
            for i in range(first, first + _MOST_TERMS if last is None else last + 1):
                self._check_work()
                part = run(limits[:-1], at.binding({index: arb(i)}))
                total = combine(total, part)
                parts.append(part)
                if (
                    last is None
                    and not neutral
                    and len(parts) == 6
                    and (ratio := _common_ratio(parts)) is not None
                ):
                    return total + part * ratio / (1 - ratio)
                quiet = quiet + 1 if abs(float(part - neutral)) < 1e-24 else 0
                if last is None and quiet > 3:
                    return total
            if last is None:
                raise Undefined
            return total

        return run(term.args[1:], frame)

    def _integral(self, term: Basic, frame: Frame) -> arb:
        if len(term.args) != 2 or len(term.args[1]) != 3:
            return self._opaque(term, frame)
        variable, low, high = term.args[1]
        ends = [None if end in (oo, -oo) else self.value(end, frame) for end in (low, high)]
        self.tolerance = 1e-7
        total = arb(0)
        for place, weight in _quadrature(*ends):
            self._check_work()
            total += weight * self.value(term.args[0], frame.binding({variable: place}))
        return total


def _middle(value: arb) -> arb:
    return value.mid()


def _common_ratio(terms: list[arb]) -> arb | None:
    """The ratio of a geometric series that converges."""
    ratios = [later / earlier for earlier, later in pairwise(terms)]
    steady = all(abs(float(ratio - ratios[0])) < 1e-100 for ratio in ratios)
    return ratios[0] if steady and abs(float(ratios[0])) < 1 else None


def _quadrature(low: arb | None, high: arb | None) -> Iterator[tuple[arb, arb]]:
    """Double-exponential points and weights. ``None`` is an infinite end."""
    for i in range(-30, 31):
        u, du = math.pi / 2 * math.sinh(i / 10), math.pi / 20 * math.cosh(i / 10)
        if low is not None and high is not None:
            share = 1 / (1 + arb(-2 * u).exp())
            yield low + (high - low) * share, (high - low) * 2 * share * (1 - share) * du
        elif (end := high if low is None else low) is None:
            yield arb(math.sinh(u / 2)), arb(math.cosh(u / 2) * du / 2)
        else:
            reach = math.exp(1.4 * u) if u < 0 else math.exp(1.4 * min(u, 8))
            yield (end - reach if low is None else end + reach), arb(1.4 * reach * du)


@lru_cache(maxsize=1 << 10)
def _spelling(term: Basic) -> str:
    return f"{type(term).__name__}({','.join(map(_spelling, term.args))})" if term.args else str(term)


Method: TypeAlias = Callable[[Evaluator, Any, Frame], arb]
_METHODS: dict[int, Method] = {}
_KINDS: list[type] = []
"""Holding a class keeps its id from being used again."""


def _method_for(kind: type) -> Method:
    methods = (
        (Symbol, Evaluator._symbol),
        (AppliedUndef, Evaluator._application),
        (sympy.Add, Evaluator._add),
        (sympy.Mul, Evaluator._mul),
        (sympy.Pow, Evaluator._pow),
        (sympy.Atom, Evaluator._number),
        (sympy.Piecewise, Evaluator._piecewise),
        (OPERATORS, Evaluator._operator),
    )
    _KINDS.append(kind)
    _METHODS[id(kind)] = next((m for base, m in methods if issubclass(kind, base)), Evaluator._function)
    return _METHODS[id(kind)]


_OPERATIONS: dict[type, Method] = {
    sympy.Derivative: Evaluator._derivative,
    sympy.Subs: Evaluator._subs,
    sympy.Sum: Evaluator._series,
    sympy.Product: Evaluator._series,
    sympy.Integral: Evaluator._integral,
    Lim: Evaluator._limit,
}
_CONSTANTS = {sympy.pi: arb.pi, sympy.E: arb.const_e}
_COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_CONNECTIVES: dict[type, Callable[[list[bool]], bool]] = {
    sympy.And: all,
    sympy.Or: any,
    sympy.Not: lambda parts: not parts[0],
    sympy.Implies: lambda parts: parts[1] or not parts[0],
    sympy.Equivalent: lambda parts: len(set(parts)) == 1,
}
_FUNCTIONS: dict[type, Callable[..., arb]] = {
    **{
        getattr(sympy, name): operator.methodcaller(name)
        for name in [
            "exp",
            "sin",
            "cos",
            "tan",
            "cot",
            "sec",
            "csc",
            "sinh",
            "cosh",
            "tanh",
            "asin",
            "acos",
            "atan",
            "erf",
            "gamma",
            "floor",
        ]
    },
    sympy.log: lambda x, base=None: x.log() if base is None else x.log() / base.log(),
    sympy.Abs: abs,
    sympy.ceiling: operator.methodcaller("ceil"),
    sympy.sign: operator.methodcaller("sgn"),
    sympy.factorial: lambda n: (n + 1).gamma(),
    sympy.binomial: lambda n, k: (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma(),
    sympy.Max: lambda *args: max(args, key=_middle),
    sympy.Min: lambda *args: min(args, key=_middle),
}
