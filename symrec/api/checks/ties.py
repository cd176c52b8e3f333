"""What a given equation means for a variable that is varied: which letter moves with it, if any.

``p + q = 1`` makes ``q`` move with ``p``, and ``q = a/2`` more likely names the point at which a derivative
in ``q`` is taken. Where the form of the input leaves that open, each possibility is an account of its own.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

import sympy
from sympy import Derivative, Eq, Expr, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec import terms
from symrec.api.checks.variation import Variation, in_order, parameters_among
from symrec.solvers.binding import free_in
from symrec.solvers.sampling import linear_parts
from symrec.tex.printer import to_latex
from symrec.tex.vocabulary import GREEK

_MOST_ACCOUNTS = 8
Letters = frozenset[Symbol]


class Solution(NamedTuple):
    letter: Symbol
    formula: Expr
    divisor: Expr


@dataclass(frozen=True)
class Account:
    """One way to take the givens, which are known by their positions."""

    solved: Mapping[int, Solution] = field(default_factory=dict)
    unknown: frozenset[tuple[Symbol, Symbol]] = frozenset()
    """Each letter that moves with a variable by no formula, and that variable."""
    implicit: frozenset[tuple[int, Symbol]] = frozenset()
    """Each equation that goes on holding as a variable moves, and that variable."""
    constraints: frozenset[int] = frozenset()
    choices: tuple[str, ...] = ()
    remote: bool = False
    """Whether it is so unlikely that it counts only against a refutation."""
    obstacle: str = ""

    def moving_with(self, x: Symbol) -> Letters:
        moving = {x, *(y for y, variable in self.unknown if variable == x)}
        for _ in self.solved:
            moving |= {y for y, formula, _ in self.solved.values() if free_in(formula) & moving}
        return frozenset(moving)

    def saying(self, words: str, remote: bool = False) -> "Account":
        return replace(self, choices=(*self.choices, words), remote=self.remote or remote)


def accounts(
    goal: Boolean, facts: Sequence[Boolean], varied: Sequence[Variation], start: Account
) -> list[Account]:
    """The likeliest first."""
    found = [start]
    for variation in varied:
        ties = _Ties(goal, facts, variation, frozenset(other.variable for other in varied))
        if tied := ties.conditionally():
            return [Account(obstacle=f"a given ties {_named(tied)} only under a condition or a quantifier")]
        branches = (branch for account in found for branch in ties.followed(account, frozenset()))
        found = list(islice(branches, _MOST_ACCOUNTS + 1))
    if len(found) > _MOST_ACCOUNTS:
        return [Account(obstacle="the givens tie the letters together in too many ways")]
    return found


def _can_tie(fact: Boolean) -> bool:
    """A recurrence, a differential equation and the formula of a function say nothing of other letters."""
    if not isinstance(fact, Eq) or fact.has(Derivative, sympy.MatrixBase):
        return False
    if fact.lhs.is_Symbol:
        return True
    return not (_is_formula(*fact.args) or any("#" in call.name for call in fact.atoms(AppliedUndef)))


def _is_formula(call: Expr, formula: Expr) -> bool:
    return isinstance(call, AppliedUndef) and bool(free_in(call) & free_in(formula))


def _alone(equation: Eq, among: Letters) -> tuple[Symbol, Expr] | None:
    """A letter that is one side of the equation, with the other side."""
    for side, other in (equation.args, equation.args[::-1]):
        if side in among and side not in free_in(other):
            return side, other
    return None


def _named(letters: Letters) -> str:
    return " and ".join(f"${to_latex(letter)}$" for letter in in_order(letters))


class _Ties:
    """The equations, as they bear on one variable."""

    def __init__(
        self, goal: Boolean, facts: Sequence[Boolean], variation: Variation, varied: Letters
    ) -> None:
        self.goal, self.facts, self.variation, self.varied = goal, facts, variation, varied
        self.x = variation.variable
        self.equations = {at: fact for at, fact in enumerate(facts) if _can_tie(fact)}
        self.parameters = parameters_among(variation.inside.union(free_in(goal), *map(free_in, facts)))
        letters = map(free_in, self.equations.values())
        self.valued = frozenset().union(*(own for own in letters if len(own) == 1))
        self.inside = variation.inside
        called = {call.func for body in variation.bodies for call in body.atoms(AppliedUndef)}
        for _ in facts:
            for name, formula in (fact.args for fact in facts if isinstance(fact, Eq)):
                if name in self.inside - variation.together or (
                    name.func in called and _is_formula(name, formula)
                ):
                    self.inside |= free_in(formula)
                    called |= {call.func for call in formula.atoms(AppliedUndef)}

    def conditionally(self) -> Letters:
        """The variable and the letters inside, if an equation that is only part of a given has both."""
        inside = self.inside - self.variation.together
        for fact in self.facts if self.variation.total else ():
            for part in in_order(fact.atoms(Eq) - {fact}):
                if _can_tie(part) and self.x in free_in(part) and (tied := free_in(part) & inside):
                    return tied | {self.x}
        return frozenset()

    def followed(self, account: Account, done: frozenset[int]) -> Iterator[Account]:
        moving = account.moving_with(self.x)
        pending = [
            at
            for at, equation in self.equations.items()
            if at not in done and at not in account.solved and free_in(equation) & moving
        ]
        if not pending or account.obstacle:
            yield account
            return
        taken = {solution.letter for solution in account.solved.values()}
        free = {at: free_in(self.equations[at]) - moving - taken - self.variation.together for at in pending}
        defining = [at for at in pending if self.defines(self.equations[at], account)]
        at = defining[0] if defining else min(pending, key=lambda at: len(free[at]))
        if defining:
            branches = self.by_definition(account, at)
        elif self.variation.is_a(terms.Extremum, terms.Lim) and self.constrains(at, free[at], account):
            branches = self.by_constraint(account, at, free[at])
        else:
            branches = self.by_tie(account, at, free[at])
        for branch in branches:
            yield from self.followed(branch, done | {at})

    def defines(self, equation: Eq, account: Account) -> bool:
        """Whether it is ``y = formula``, for a letter inside the term that has no formula yet."""
        y, formula = equation.args
        if y not in self.inside - self.variation.together or any(
            y == s.letter for s in account.solved.values()
        ):
            return False
        moves = free_in(formula) & account.moving_with(self.x)
        return bool(moves) and not free_in(formula) & replace(account, unknown=frozenset()).moving_with(y)

    def by_definition(self, account: Account, at: int) -> list[Account]:
        y = self.equations[at].lhs
        if y in self.varied and (y, self.x) not in account.unknown:
            return [self.blocked(frozenset([y])) if self.variation.total else account]
        moved = self.moved(account, at, frozenset([y]))
        beside = any({self.x, y} <= free_in(body) for body in self.variation.bodies)
        if beside and not self.variation.total:
            return [
                moved.saying(f"${to_latex(y)}$ stands for its formula"),
                self.held(account, at, remote=True),
            ]
        return [moved]

    def live(self, free: Letters) -> Letters:
        """Those that may well be variables. What stands outside an integral or the like cannot move in it."""
        outside = frozenset() if self.variation.is_a(Derivative) else free_in(self.goal) - self.inside
        return free - self.parameters - self.valued - outside

    def names_a_part(self, at: int, free: Letters) -> bool:
        """Whether the equation only gives a name to something in the term."""
        name, part = self.equations[at].args
        if name not in free - self.inside - self.valued or part.is_Symbol:
            return False
        if name in self.live(free):
            return any(body.has(part) for body in self.variation.bodies)
        return self.variation.is_a(terms.Extremum) and part in self.variation.bodies

    def constrains(self, at: int, free: Letters, account: Account) -> bool:
        """Whether the variables of an extremum or a limit are all that could move in the equation."""
        if self.names_a_part(at, free):
            return False
        if len(self.own(at, account)) > 1:
            return True
        return self.variation.is_a(terms.Extremum) and not self.live(free)

    def own(self, at: int, account: Account) -> list[Symbol]:
        letters = free_in(self.equations[at])
        return [x for x in self.variation.together if letters & account.moving_with(x)]

    def by_constraint(self, account: Account, at: int, free: Letters) -> list[Account]:
        equation = self.equations[at]
        if at in account.constraints or f"${to_latex(equation)}$ is no constraint" in account.choices:
            return [account]
        bound = replace(account, constraints=account.constraints | {at})
        bound = bound.saying(f"${to_latex(equation)}$ is a constraint")
        unbound = account.saying(f"${to_latex(equation)}$ is no constraint")
        if len(self.own(at, account)) == 1:
            if self.x in free_in(self.goal):
                return [unbound]
            is_point = self.variation.together == {self.x} and linear_parts(
                equation.lhs - equation.rhs, self.x
            )
            return [unbound, bound] if is_point else [bound]
        if alone := _alone(equation, self.live(free) - self.inside):
            return [self.moved(unbound, at, frozenset(alone[:1])), bound]
        return [bound]

    def by_tie(self, account: Account, at: int, free: Letters) -> list[Account]:
        if not free or self.names_a_part(at, free):
            return [account]
        live = self.live(free)
        inner = (live or free) & self.reaching(at, account)
        if not inner:
            bounded = any(free_in(fact) & live for other, fact in enumerate(self.facts) if other != at)
            if self.variation.is_a(terms.Extremum) and len(live) > 1 and bounded:
                return [
                    Account(
                        obstacle=f"the range of {_named(frozenset([self.x]))} is given through several letters"
                    )
                ]
            ranged = self.variation.is_a(terms.Extremum, terms.Lim) and len(live) == 1
            return [self.moved(account, at, live) if ranged else account]
        if inner & self.varied and any((y, self.x) not in account.unknown for y in inner):
            return [self.blocked(inner) if self.variation.total else account]
        known = inner & {y for y, _ in account.unknown}
        moved, held = self.moved(account, at, inner, said=True), self.held(account, at)
        shown = any(free_in(body) & account.moving_with(self.x) for body in self.variation.bodies)
        if not shown:
            return [moved]
        if not self.variation.total:
            return [held, replace(moved, remote=True)] if moved.solved != account.solved else [account]
        may_be_point = self.x in free_in(self.goal) and self.x not in self.valued and not known
        left, right = self.equations[at].args
        placed = may_be_point and left == self.x
        is_stationary = may_be_point and self.is_stationary()
        # Two letters that are merely equal, as in N = K, mark a point.
        if left == self.x and right.is_Symbol and not known and self.variation.is_a(Derivative):
            return [held, replace(moved, remote=True)]
        constant = inner <= self.parameters and self.x not in self.parameters
        is_angle = any(y.name in GREEK for y in inner)
        if constant and (is_stationary or (placed and (len(inner) > 1 or not (right.is_Add or is_angle)))):
            return [account]
        if is_stationary:
            return [held, replace(moved, remote=True)]
        is_open = (placed and not right.is_Add) or (may_be_point and not self.variation.is_a(Derivative))
        return [moved, held] if is_open or constant or inner & self.valued or live - inner else [moved]

    def reaching(self, at: int, account: Account) -> Letters:
        """The letters inside the term, and those that other equations link to them."""
        fixed = account.moving_with(self.x) | self.variation.together
        reach = self.inside - fixed
        others = [free_in(eq) - fixed for other, eq in self.equations.items() if other != at]
        for _ in others:
            reach = reach.union(*(self.live(letters) for letters in others if letters & reach))
        return reach

    def is_stationary(self) -> bool:
        """Whether the claim is a first-order condition, which is about a point."""
        sides = set(self.goal.args) if isinstance(self.goal, Eq) else set()
        return S.Zero in sides and any(
            isinstance(t, Derivative) for t in sides & set(self.variation.operators)
        )

    def moved(self, account: Account, at: int, letters: Letters, said: bool = False) -> Account:
        equation, (y, *others) = self.equations[at], in_order(letters)
        if not others and (solution := _solved(equation, y)):
            account = replace(account, solved={**account.solved, at: solution})
            return account.saying(f"${to_latex(y)}$ is ${to_latex(solution.formula)}$") if said else account
        account = replace(
            account,
            unknown=account.unknown | {(letter, self.x) for letter in letters},
            implicit=account.implicit | {(at, self.x)},
        )
        return account.saying(f"{_named(letters)} may vary with ${to_latex(self.x)}$")

    def held(self, account: Account, at: int, remote: bool = False) -> Account:
        letters = (free_in(self.equations[at]) & self.inside) - account.moving_with(self.x)
        subject = f"{_named(letters)} {'is' if len(letters) == 1 else 'are'}" if letters else "all else is"
        return account.saying(f"{subject} held fixed as ${to_latex(self.x)}$ varies", remote)

    def blocked(self, letters: Letters) -> Account:
        return Account(obstacle=f"a given ties {_named(letters | {self.x})}, which are varied separately")


def _solved(equation: Eq, y: Symbol) -> Solution | None:
    if alone := _alone(equation, frozenset([y])):
        return Solution(y, alone[1], S.One)
    parts = linear_parts(equation.lhs - equation.rhs, y)
    return Solution(y, -parts[1] / parts[0], parts[0]) if parts and parts[0] != 0 else None
