"""Proofs that are sound as algebra, and that a reader of the manuscript would not accept.

Such a step is tried again without the doubtful part. If that fails it is ``unknown``, never accused:
the doubt comes from the words or from a convention, and either may be misjudged.
"""

from collections.abc import Callable, Container, Sequence

from sympy import Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor.questions import Answer, Caveat, Premise, Rank
from symrec.auditor.shapes import as_rule, equation, head, heads, nodes, symbols, variations
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

Judge = Callable[[tuple[Premise, ...], list[int]], Answer]
"""Judges the step from these premises. Those at the listed positions must be used."""
HELD = (Verdict.PROVED, Verdict.SUPPORTED)
_NOTHING = Premise(equation(Symbol("0"), Symbol("0")), Rank.CASE)


def without(premises: Sequence[Premise], positions: Container[int]) -> tuple[Premise, ...]:
    """The others keep their positions."""
    return tuple(_NOTHING if i in positions else premise for i, premise in enumerate(premises))


def with_reservations(
    step: Boolean, judge: Judge, premises: tuple[Premise, ...], forced: list[int]
) -> Answer:
    answer, reason = judge(premises, forced), ""
    while answer.verdict in HELD:
        doubts = {i: why for i in answer.used if (why := _misuse(i, answer.used, step, premises))}
        if not doubts:
            return answer
        reason, premises = reason or doubts[min(doubts)], without(premises, doubts)
        answer = judge(premises, [i for i in forced if i not in doubts])
    return Answer(Verdict.UNKNOWN, reason) if reason else answer


def _misuse(i: int, used: Sequence[int], step: Boolean, premises: Sequence[Premise]) -> str:
    premise = premises[i]
    if premise.caveat is Caveat.LAPSED:
        return f"It follows only from ${to_latex(premise.relation)}$, which the text has since set aside."
    if premise.caveat is Caveat.AT_A_POINT and (rule := as_rule(premise.relation, premise.where)):
        call, others = rule.subject, [step, *(premises[j].relation for j in used if j != i)]
        calls = {n for other in others for n in nodes(other) if isinstance(n, AppliedUndef)}
        varied = (found for other in others for found in variations(other))
        if any(n.func == call.func and n != call for n in calls) or any(
            head(call) in heads(body) and moving & symbols(call) for moving, body in varied
        ):
            return (
                f"It follows only if ${to_latex(premise.relation)}$ holds everywhere, and not at one point."
            )
    return ""
