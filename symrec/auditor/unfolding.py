"""Substitute definitions into a step, so that the prover sees a claim about free parameters."""

from collections.abc import Sequence

from sympy import And, Basic, Derivative, Expr, Piecewise, Product, S, Subs, Sum, Symbol, Tuple
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor.shapes import Rule, heads, rebuilt
from symrec.auditor.worlds import World
from symrec.terms import Approx, Binder, fresh, function, real
from symrec.tex.printer import to_latex

Scope = dict[Symbol, Expr]
"""The values of a function's parameters, and the variables that a sum or a limit binds."""


class CannotUnfold(Exception):
    """A definition holds only on a range, and there is no simple way to say that it is used within it."""


class Unfolder:
    """Applies rules as the world's evaluator does, but exactly.

    ``guards`` collects the conditions under which the rules hold where they were used.
    """

    def __init__(self, world: World) -> None:
        self.world = world
        self.rules = [rule for family in world.rules.values() for rule in family]
        self.guards: list[Boolean] = []
        self._active: list[Rule] = []

    def __call__(self, term: Basic) -> Basic:
        return self._unfold(term, {})

    def _unfold(self, term: Basic, scope: Scope) -> Basic:
        if term in scope:
            return scope[term]
        if not heads(term):
            return term
        if isinstance(term, AppliedUndef):
            return self._application(term, scope)
        for rule in self.rules:
            if rule.subject == term and rule not in self._active:
                return self._apply(rule, scope)
        if isinstance(term, Derivative):
            return self._derivative(term, scope)
        if isinstance(term, Subs):
            point = {v: self._unfold(p, scope) for v, p in zip(term.variables, term.point, strict=True)}
            return self._unfold(term.expr, {**scope, **point})
        if isinstance(term, ExprWithLimits):
            return self._over_range(term, term.limits, scope)
        if isinstance(term, Binder):
            inner = self._enter(term.variables, scope)
            args = [
                self._unfold(arg, inner if i in term.scope else scope) for i, arg in enumerate(term.args) if i
            ]
            self._require_free_of([inner[v] for v in term.variables])
            return term.func(Tuple(*(inner[v] for v in term.variables)), *args)
        args = [self._unfold(arg, scope) for arg in term.args]
        if all(new is old for new, old in zip(args, term.args, strict=True)):
            return term
        if isinstance(term, Piecewise):
            return Piecewise(*((value, decided(condition)) for value, condition in (b.args for b in args)))
        return rebuilt(term, *args) if isinstance(term, (Relational, Approx)) else term.func(*args)

    def _apply(self, rule: Rule, scope: Scope) -> Expr:
        self._active.append(rule)
        self.guards += [self._unfold(condition, scope) for condition in rule.where]
        result = self._unfold(rule.body, scope)
        self._active.pop()
        return result

    def _application(self, term: AppliedUndef, scope: Scope) -> Expr:
        args = [self._unfold(arg, scope) for arg in term.args]
        for rule in self.rules:
            if rule.subject.func != term.func or len(rule.subject.args) != len(args):
                continue
            pairs = list(zip(rule.subject.args, args, strict=True))
            inner = {name: value for name, value in scope.items() if name not in rule.indices}
            inner |= {formal: actual for formal, actual in pairs if formal in rule.parameters}
            if rule in self._active:
                continue
            self._active.append(rule)
            fits = all(
                formal in rule.parameters
                or (self._unfold(formal, {} if formal.is_integer else scope) - actual).expand() == 0
                for formal, actual in pairs
            ) and all(self._may_hold(self._unfold(condition, inner), scope) for condition in rule.where)
            self._active.pop()
            if fits:
                return self._apply(rule, inner)
        return term.func(*args)

    def _may_hold(self, guard: Boolean, scope: Scope) -> bool:
        moving = any(old == new and guard.has(old) for old, new in scope.items())
        return decided(guard) is not S.false and (moving or self.world.attempt(guard) is not False)

    def _enter(self, variables: Sequence[Symbol], scope: Scope) -> Scope:
        arriving = set().union(*(new.free_symbols for old, new in scope.items() if old not in variables))
        return {**scope, **{v: fresh(v) if v in arriving else v for v in variables}}

    def _require_free_of(self, variables: Sequence[Symbol], start: int = 0) -> None:
        if any(guard.has(*variables) for guard in self.guards[start:]):
            raise CannotUnfold

    def _over_range(self, term: ExprWithLimits, limits: Sequence[Tuple], scope: Scope) -> Expr:
        if not limits:
            return self._unfold(term.function, scope)
        index, *ends = limits[-1]
        ends = [self._unfold(end, scope) for end in ends]
        if isinstance(term, (Sum, Product)) and len(ends) == 2 and ends[0] == ends[1]:
            return self._over_range(term, limits[:-1], {**scope, index: ends[0]})
        inner = self._enter([index], scope)
        start = len(self.guards)
        body = self._over_range(term, limits[:-1], inner)
        index = inner[index]
        guards, self.guards[start:] = self.guards[start:], []
        for guard in guards:
            if not guard.has(index):
                self.guards.append(guard)
            elif len(ends) == 2 and _is_linear_inequality(guard, index):
                # It holds on the whole range if it holds at both ends.
                self.guards += [
                    rebuilt(guard, *(side.subs(index, end) for side in guard.args)) for end in ends
                ]
                if S.false in map(decided, self.guards[-2:]):
                    raise CannotUnfold
            else:
                raise CannotUnfold
        return term.func(body, (index, *ends))

    def _derivative(self, term: Derivative, scope: Scope) -> Expr:
        variables = list(dict.fromkeys(v for v, _ in term.variable_count))
        if not all(isinstance(v, Symbol) and count.is_Integer for v, count in term.variable_count):
            return _sealed(term, scope)
        moving = {v: fresh(v) for v in variables}
        start = len(self.guards)
        body = self._unfold(term.expr, {**scope, **moving})
        if (
            not isinstance(term.expr, AppliedUndef)
            and heads(term.expr)
            and not body.has(moving[variables[0]])
        ):
            return _sealed(term, scope)
        point = {moving[v]: self._unfold(v, scope) for v in variables}
        self.guards[start:] = [guard.xreplace(point) for guard in self.guards[start:]]
        return body.diff(*((moving[v], count) for v, count in term.variable_count)).subs(
            point, simultaneous=True
        )


def _sealed(term: Expr, scope: Scope) -> Expr:
    """An unknown that stands for a derivative whose dependence the text does not show."""
    name = rf"\left({to_latex(term)}\right)"
    arguments = [scope[s] for s in sorted(scope, key=str) if term.has(s)]
    return function(name)(*arguments) if arguments else real(name)


def _is_linear_inequality(guard: Boolean, index: Symbol) -> bool:
    if not isinstance(guard, Relational) or guard.rel_op in ("==", "!="):
        return False
    return bool((guard.args[0] - guard.args[1]).diff(index).is_Number)


def decided(condition: Boolean) -> Boolean:
    """``true`` or ``false`` if the sides differ by a number, and otherwise the condition itself."""
    if isinstance(condition, And):
        return And(*map(decided, condition.args))
    if isinstance(condition, Relational) and all(isinstance(side, Expr) for side in condition.args):
        gap = condition.args[0] - condition.args[1]
        if gap.is_Number and gap is not S.NaN:
            return condition.func(gap, 0)
    return condition
