"""A claim with its conventions spelt out, so that the kernel and the search mean the same thing by it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy import And, Basic, Expr, Implies, Lambda, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanFunction

from symrec.logic.claims import Claim
from symrec.solvers import domain
from symrec.solvers.binding import free_in, put, rebuilt
from symrec.solvers.budget import GaveUp
from symrec.solvers.domain import is_costly, is_finite_range
from symrec.solvers.sampling import ordered, unknowns_in
from symrec.solvers.specimens import with_formulas
from symrec.terms import Extremum, ForAll, Lim, conjoined, fresh

_MAX_UNFOLDING = 30
_ORDERS = (sp.Lt, sp.Le, sp.Gt, sp.Ge)


@dataclass(frozen=True)
class Problem:
    goal: Boolean
    given: dict[Boolean, tuple[int, ...]]
    """Each hypothesis, with the positions in the claim that it comes from."""
    conditions: tuple[Boolean, ...]
    """What must hold for the goal to have a meaning."""
    absorbed: tuple[int, ...]
    """The positions of assumptions that became the range of a limit or an extremum."""

    @property
    def hypotheses(self) -> list[Boolean]:
        return [*self.given, *self.conditions]

    def shown(self, values: Mapping[Expr, Expr]) -> dict[Expr, Expr]:
        """The values, less those of variables that are free only in the range of a limit or an extremum."""
        inner = [part for part, positions in self.given.items() if set(positions) & set(self.absorbed)]
        outer = [self.goal, *(part for part in self.given if part not in inner)]
        idle = frozenset().union(*map(unknowns_in, inner)).difference(*map(unknowns_in, outer))
        return {key: value for key, value in values.items() if key not in idle}


def problem_of(claim: Claim) -> Problem:
    definitions = _definitions(claim)
    goal, *given = (_unfolded(formula, definitions) for formula in (claim.goal, *claim.given))
    parts = [(part, (i,)) for i, formula in enumerate(given) for part in conjoined(formula)]
    absorbed: list[int] = []
    loose = free_in(goal)
    goal = _restricted(goal, parts, claim.constraints, absorbed)
    hypotheses: dict[Boolean, tuple[int, ...]] = {}
    origins = _origins(goal, parts)
    for part, positions in _quantified(parts, goal, origins):
        hypotheses.setdefault(_with_existence(part), positions)
    for (function, _), formula in _recursive(definitions).items():
        hypotheses[
            ForAll(formula.variables, sp.Eq(function(*formula.variables), formula.expr, evaluate=False))
        ] = ()
    while isinstance(goal, Implies):
        hypotheses.update(dict.fromkeys(conjoined(_with_existence(goal.args[0])), ()))
        goal = goal.args[1]
    hypotheses.pop(S.true, None)
    # A condition on a bound variable says nothing of the free variable with the same name.
    seen = [
        _unfolded(c, definitions) for c in claim.defined if not free_in(c) & (_bound_in(claim.goal) - loose)
    ]
    seen += _calls_defined(claim.goal, definitions)
    conditions = [*seen, *(c for part in conjoined(goal) for c in (domain.defined(part), *_ranges(part)))]
    conditions += [
        domain.relation(sp.Ge, use.args[0], origins[use.func])
        for use in ordered(unknowns_in(goal))
        if use.func in origins and not use.args[0].is_number
    ]
    # Nobody claims that an arbitrary function is integrable, or that an arbitrary series converges.
    infinite = [t for t in _existing(goal) if isinstance(t, (sp.Sum, sp.Product, sp.Integral))]
    conditions += [domain.HasValue(t) for t in infinite if claim.convergent or t.has(AppliedUndef)]
    conditions = [part for condition in conditions for part in conjoined(condition) if part is not S.true]
    return Problem(_with_existence(goal), hypotheses, tuple(dict.fromkeys(conditions)), tuple(absorbed))


Definitions = dict[tuple[sp.FunctionClass, int], Lambda]


def _definitions(claim: Claim) -> Definitions:
    formulas = {}
    for head, body in claim.definitions:
        if not isinstance(head, AppliedUndef) or len({a for a in head.args if a.is_Symbol}) != len(head.args):
            raise GaveUp(f"the definition of {head} does not have distinct variables for arguments")
        names = {v: fresh(v) for v in head.args}
        formulas[head.func, len(head.args)] = Lambda(tuple(names.values()), put(body, names))
    return formulas


def _recursive(definitions: Definitions) -> Definitions:
    calls = {
        key: {(u.func, len(u.args)) for u in f.expr.atoms(AppliedUndef)} for key, f in definitions.items()
    }
    for _ in calls:
        for reach in calls.values():
            reach.update(*(calls.get(key, ()) for key in list(reach)))
    return {key: formula for key, formula in definitions.items() if key in calls[key]}


def _unfolded(node: Basic, definitions: Definitions) -> Basic:
    plain = (
        {key: f for key, f in definitions.items() if key not in _recursive(definitions)}
        if definitions
        else {}
    )
    for _ in range(_MAX_UNFOLDING):
        node, before = with_formulas(node, plain), node
        if node == before:
            return node
    raise GaveUp("the definitions are nested too deeply")


def _calls_defined(goal: Boolean, definitions: Definitions) -> list[Boolean]:
    """What each call of a defined function needs, which SymPy may cancel once the formula stands in its place."""
    if not definitions or goal.has(sp.Piecewise, sp.Or, Implies, sp.Equivalent, sp.Derivative, sp.Subs):
        return []
    calls = [use for use in ordered(unknowns_in(goal)) if (use.func, len(use.args)) in definitions]
    conditions = (domain.defined(_unfolded(call, definitions)) for call in calls)
    return [condition for condition in conditions if not free_in(condition) & _bound_in(goal)]


def _bound_in(node: Basic) -> set[Symbol]:
    return node.atoms(Symbol) - free_in(node) | {
        v for p in sp.preorder_traversal(node) if domain.may_diverge(p) for v in p.variables
    }


Part = tuple[Boolean, tuple[int, ...]]


def _restricted(node: Basic, parts: Sequence[Part], constraints: Sequence[int], absorbed: list[int]) -> Basic:
    """Assumptions on the variable of a limit or an extremum say where it ranges."""
    if not node.has(Lim, Extremum):
        return node
    args = [_restricted(arg, parts, constraints, absorbed) for arg in node.args]
    if isinstance(node, (Lim, Extremum)):
        for part, positions in parts:
            is_range = positions[0] in constraints or not part.has(Lim, Extremum, sp.Eq, AppliedUndef)
            if is_range and free_in(part) & set(node.variables):
                args[-1] = And(args[-1], part)
                absorbed += positions
        # A value for a parameter could cancel the part of the body that keeps the variable within its domain.
        needs = conjoined(domain.defined(args[1]))
        moving = set(node.variables)
        args[-1] = And(
            args[-1],
            *(c for c in needs if isinstance(c, _ORDERS) and moving & free_in(c) and free_in(c) - moving),
        )
    return rebuilt(node, args)


def _origins(goal: Boolean, parts: Sequence[Part]) -> dict[sp.FunctionClass, Expr]:
    """A recurrence says nothing of what comes before the first term that is named, ``x_0`` or ``x_1``."""
    uses = {use for formula in (goal, *(part for part, _ in parts)) for use in formula.atoms(AppliedUndef)}
    recurrent = {use.func for part, _ in parts if _recurrence(part) for use in part.atoms(AppliedUndef)}
    named = [use for use in uses if use.func in recurrent and len(use.args) == 1 and use.args[0].is_Integer]
    least = {use.func: use.args[0] for use in sorted(named, key=lambda use: -use.args[0])}
    return {function: place if place <= 1 else S.Zero for function, place in least.items()}


def _quantified(
    parts: Sequence[Part], goal: Boolean, origins: Mapping[sp.FunctionClass, Expr]
) -> Iterator[Part]:
    """``a_i > 0`` is about every ``i`` if that is an index of summation. So is a recurrence in ``t``."""
    sums = {t for formula in (goal, *(part for part, _ in parts)) for t in formula.atoms(sp.Sum, sp.Product)}
    indices = {index for term in sums for index in term.variables} - free_in(goal)
    for part, positions in parts:
        uses = part.atoms(AppliedUndef)
        general = {
            i for i in indices & free_in(part) if any(i in free_in(use) for use in uses)
        } | _recurrence(part)
        if not general:
            yield part, positions
            continue
        ranges = [(p, i) for p, i in parts if free_in(p) & general and not p.has(AppliedUndef)]
        guards = [p for p, _ in ranges]
        for t in _recurrence(part):
            starts = [origins[u.func] - u.args[0] + t for u in uses if u.func in origins and u.has(t)]
            guards += [t >= start for start in sorted(s for s in starts if s.is_Integer)[-1:]]
        body = Implies(And(*guards), part, evaluate=False) if guards else part
        yield ForAll(sorted(general, key=str), body), positions + tuple(j for _, i in ranges for j in i)


def _recurrence(formula: Boolean) -> set[Symbol]:
    uses = (
        [use for use in formula.atoms(AppliedUndef) if "#" in use.name] if isinstance(formula, sp.Eq) else []
    )
    pairs = [
        (a, b) for f in uses for g in uses if f.func == g.func for a, b in zip(f.args, g.args, strict=False)
    ]
    return {
        a
        for a, b in pairs
        if a.is_Symbol and a.is_integer and a in free_in(formula) and (b - a).is_Integer and b != a
    }


def _existing(node: Basic) -> list[Expr]:
    """The outermost limits, series, integrals and extrema, other than those that are said to be infinite."""
    if is_costly(node):
        return [node, *(t for arg in node.args for t in _existing(arg) if free_in(t) <= free_in(node))]
    if (
        domain.has_infinite_side(node)
        or isinstance(node, (sp.Piecewise, domain.HasValue, ForAll, sp.Derivative, sp.Subs))
        or is_finite_range(node)
    ):
        return []
    return list(dict.fromkeys(term for arg in node.args for term in _existing(arg)))


def _with_existence(formula: Boolean) -> Boolean:
    """A relation also claims that the limits in it exist."""
    if domain.has_infinite_side(formula):
        return _against_infinity(formula)
    if isinstance(formula, Relational):
        return And(*map(domain.HasValue, _existing(formula)), formula)
    if isinstance(formula, BooleanFunction) and (_existing(formula) or formula.has(*domain.INFINITIES)):
        return formula.func(*map(_with_existence, formula.args))
    return formula


def _against_infinity(formula: Relational) -> Boolean:
    """A real value lies strictly between the two infinities."""
    term, end = formula.args if formula.rhs in domain.INFINITIES else formula.args[::-1]
    if term.has(*domain.NOT_REAL) and not _existing(term):
        return formula
    as_real = formula.func(*(side if side is end else S.Zero for side in formula.args))
    if not _existing(term):
        return domain.relation(formula.func, *(term + sp.sign(end) if s is end else s for s in formula.args))
    if is_costly(term) and isinstance(formula, (sp.Lt, sp.Gt)) and as_real:
        return sp.Or(domain.HasValue(term), sp.Eq(term, -end, evaluate=False))
    return formula


def _ranges(node: Basic) -> Iterator[Boolean]:
    """The bounds of each finite sum must be ones on which all conventions agree."""
    if is_finite_range(node):
        low, high = node.limits[-1][1:]
        if low == 0 and high.is_Symbol:
            yield domain.relation(sp.Ge, high)  # Nobody means n = -1 in a sum from 0 to n.
        yield domain.proper_range(low, high)
    elif not (domain.may_diverge(node) or isinstance(node, (ForAll, sp.Piecewise, sp.Subs))):
        for arg in node.args:
            yield from _ranges(arg)
