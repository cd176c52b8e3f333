"""Use up the equations of a system, by pseudo-division of everything else."""

from collections.abc import Callable
from math import prod

from symrec.solvers.budget import Budget, GaveUp
from symrec.solvers.constraints import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Constraint,
    Sign,
    all_of,
    any_of,
    map_signs,
)
from symrec.solvers.rational import MAX_TERMS, Polynomial, coefficients, times, variables_of
from symrec.solvers.system import System

_MAX_ROOTS = 4

Oracle = Callable[[Constraint, System], bool]


def _remainder(
    polynomial: Polynomial, divisor: Polynomial, variable: int, lead: Polynomial
) -> tuple[Polynomial, int]:
    """``r`` and ``k`` such that ``lead**k * polynomial == r`` wherever the divisor is zero."""
    x, degree, steps = polynomial.context().gen(variable), divisor.degrees()[variable], 0
    while (high := polynomial.degrees()[variable]) >= degree:
        top = polynomial // x**high
        polynomial = times(polynomial, lead) - times(top, divisor) * x ** (high - degree)
        steps += 1
        if len(polynomial) > MAX_TERMS // 10:
            raise GaveUp("elimination makes a polynomial too large")
    return polynomial, steps


def _pivot(
    system: System, done: set[str], taken: set[int], knows: Oracle | None
) -> tuple[Polynomial, int] | None:
    """An equation, and a variable in it whose leading coefficient is not zero. The simplest comes first."""
    candidates = []
    for key, unit in system.units.items():
        if unit.signs == ZERO and key not in done:
            equation = unit.factors[0]
            for variable in variables_of(equation) - taken:
                parts = coefficients(equation, variable)
                rank = len(parts), not parts[-1].is_constant(), len(parts[-1]), len(equation), -variable
                candidates.append((rank, equation, variable, Sign((parts[-1],), NONZERO)))
    candidates.sort(key=lambda candidate: candidate[0])
    for _, equation, variable, regular in candidates:
        if system.simplified(regular) is True:
            return equation, variable
    for _, equation, variable, regular in candidates[:6]:
        if knows and knows(regular, system):
            return equation, variable
    return None


def eliminated(system: System, budget: Budget, knows: Oracle | None = None) -> System:
    """A consequence of the system in which equations have been solved and substituted, as far as possible."""
    done: set[str] = set()
    taken: set[int] = set()
    while not system.contradictory and (pivot := _pivot(system, done, taken, knows)):
        budget.check()
        equation, variable = pivot
        done.add(str(equation))
        taken.add(variable)
        try:
            system = _reduced(system, equation, variable)
        except GaveUp:
            break
    return system


def _reduced(system: System, equation: Polynomial, variable: int) -> System:
    *lower, lead = coefficients(equation, variable)

    def reduce(atom: Sign) -> Constraint:
        if variable not in atom.variables:
            return atom
        results = [_remainder(factor, equation, variable, lead) for factor in atom.factors]
        odd = sum(steps for _, steps in results) % 2
        return Sign((*(remainder for remainder, _ in results), *[lead] * odd), atom.signs)

    result = system.emptied()
    kept = [Sign((equation,), ZERO)] if len(lower) > 1 else []
    result.add(*(map_signs(c, reduce) for c in system.constraints), Sign((lead,), NONZERO), *kept)
    return result


def without_roots(system: System, budget: Budget) -> System:
    """A consequence of the system in which square roots are gone, by squaring under cases on signs."""
    for _ in range(_MAX_ROOTS):
        budget.check()
        roots = [
            (variable, unit.factors[0])
            for unit in system.units.values()
            if unit.signs == ZERO
            for variable in [max(unit.variables)]
            if len(parts := coefficients(unit.factors[0], variable)) == 3 and parts[1].is_zero()
            if system.simplified(
                all_of(Sign((parts[2].context().gen(variable),), NONNEGATIVE), Sign((parts[2],), NONZERO))
            )
            is True
        ]
        if not roots or system.contradictory:
            break
        variable, equation = max(roots, key=lambda root: root[0])
        try:
            system = _squared(_reduced(system, equation, variable), equation, variable)
        except GaveUp:
            break
    return system


def _squared(system: System, equation: Polynomial, variable: int) -> System:
    constant, _, lead = coefficients(equation, variable)

    def square(atom: Sign) -> Constraint:
        if variable not in atom.variables:
            return atom
        product, steps = _remainder(prod(atom.factors), equation, variable, lead)
        a, b, *_ = *coefficients(product * lead ** (steps % 2), variable), lead * 0, lead * 0
        # The sign of a + b*r, where r*r = -constant/lead, is that of whichever term is the larger.
        excess = (times(a * a, lead) + times(b * b, constant), lead)
        return any_of(
            all_of(Sign(excess, POSITIVE), Sign((a,), atom.signs)),
            all_of(Sign(excess, NEGATIVE), Sign((b,), atom.signs)),
            all_of(Sign(excess, ZERO), Sign((a, b), POSITIVE), Sign((a,), atom.signs)),
            all_of(Sign(excess, ZERO), Sign((a, b), NONPOSITIVE), 0 in atom.signs),
        )

    result = system.emptied()
    result.add(Sign((constant, lead), NONPOSITIVE), *(map_signs(c, square) for c in system.constraints))
    return result
