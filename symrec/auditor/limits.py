"""Use the known limit of an unknown function inside another limit."""

from dataclasses import replace

from sympy import Eq, S
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor.questions import Premise, Rank
from symrec.auditor.shapes import as_rule, equation, head, heads, rebuilt, sides
from symrec.terms import Lim, real

_SHRINK = 1000
"""Keeps ``c + h`` close to ``c`` at a generic point. It does not change the limit."""


def with_known_limits(
    premises: tuple[Premise, ...], goal: Boolean
) -> tuple[tuple[Premise, ...], Boolean, list[int]]:
    """Where ``f(x)`` tends to ``c``, write it as ``c + h`` and let ``h`` tend to 0 along with ``x``.

    The joint limit covers every path of ``h``, and so the one that ``f`` takes. The last of the
    results has the premise that was rewritten.
    """
    pair = sides(goal)
    if pair is None or not isinstance(pair[0], Lim) or pair[1].has(Lim):
        return premises, goal, []
    limit = pair[0]
    defined = {
        head(rule.subject)
        for p in premises
        if (rule := as_rule(p.relation, p.where))
        and rule.parameters == rule.subject.args
        and not rule.body.has(AppliedUndef)
    }
    for position, premise in enumerate(premises):
        known, value = sides(premise.relation) or (None, None)
        if not (isinstance(premise.relation, Eq) and isinstance(known, Lim)) or premise.rank is Rank.CASE:
            continue
        call = known.body
        same_path = (known.variables, known.point, known.within) == (limit.variables, limit.point, S.true)
        if (
            same_path
            and isinstance(call, AppliedUndef)
            and call != limit.body
            and head(call) not in defined
            and head(call) in heads(limit.body) - heads(pair[1])
        ):
            gap = real(r"\mathrm{error}")
            moving = Lim((*limit.variables, gap), limit.body, (*limit.point, S.Zero), limit.within)
            inside = [p for p in premises if p.rank is Rank.DOMAIN and head(call) in heads(p.relation)]
            rewritten = [replace(p, rank=Rank.CASE) if p in inside else p for p in premises]
            rewritten[position] = Premise(equation(call, value + gap / _SHRINK), Rank.DECLARED, premise.where)
            return tuple(rewritten), rebuilt(goal, moving, pair[1]), [position]
    return premises, goal, []
