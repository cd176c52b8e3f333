"""Check one claim."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from sympy import Basic, Expr, S

from symrec.api.checks.claims import Question, questions
from symrec.api.checks.statements import interpretations
from symrec.api.exporting import write_obligations
from symrec.errors import InputError
from symrec.logic.claims import Judgement
from symrec.logic.decide import SECONDS, decide, explain
from symrec.outcomes import Check
from symrec.tex.meaning.judgement import BASES, NATURAL, REAL, VARIABLE, WHOLE
from symrec.tex.printer import to_latex, to_text
from symrec.verdicts import Verdict
from symrec.workers import Pool, Stopped

_ADVICE = {
    (NATURAL, *BASES): r"Write \ln, or give \log its base.",
    (REAL, WHOLE): r"A given such as n \in \mathbb{N} would settle it.",
    (VARIABLE,): "A given with its range, such as > 0, makes it a variable.",
    (
        "varies",
        "constraint",
    ): "Write out the formula of each letter that varies, or the range under the operator.",
    ("",): r"Brackets, or \cdot for a product, would settle it.",
}
"""By the last words of a guess on which two readings differ."""


def check(
    claim: Any, given: Any = (), *, seconds: float = SECONDS, export: str | os.PathLike[str] | None = None
) -> Check:
    r"""Decide whether a claim holds for all real values that meet the assumptions ``given``.

    Each is a LaTeX string or a SymPy relation. ``seconds`` limits the time for each reading of the claim,
    and ``export`` is a folder for the SMT-LIB queries that a proof rests on.

    >>> check(r"\ln x \leq x - 1", given="x > 0").verdict == "proved"
    True
    >>> check("x^2 - 2x + 1 > 0").counterexample
    {'x': '1'}
    """
    if not (isinstance(seconds, int | float) and 0 < seconds < math.inf):
        raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    readings = interpretations(claim, list(given) if several else [] if given is None else [given])
    asked = [question for reading in readings for question in questions(reading)]
    judge = _Judge(asked, seconds, export is not None)
    with Pool(_Judge.answer, judge, workers=1) as pool:
        answers = _Answers(pool, asked, seconds)
        position, outcome, obligations = _weigh(asked, answers)
        if outcome.verdict == Verdict.REFUTED:
            # This is a task of its own, so that a solver that stalls here cannot lose the counterexample.
            (explained,) = pool.map([(position, True)], seconds=seconds / 2 + 2)
            outcome = outcome if isinstance(explained, Stopped) else explained.outcome
    if export is not None:
        write_obligations(Path(export), "claim", obligations)
    return outcome


class _Answer(NamedTuple):
    """Plain data. SymPy would evaluate its own objects again as they leave the worker."""

    outcome: Check
    obligations: tuple[str, ...] = ()


@dataclass
class _Judge:
    """What the worker knows."""

    questions: Sequence[Question]
    seconds: float
    export: bool
    judged: dict[int, Judgement] = field(default_factory=dict)

    @staticmethod
    def answer(task: tuple[int, bool], judge: "_Judge") -> _Answer:
        """The task is a reading, and whether to find where it holds."""
        position, explaining = task
        asked = judge.questions[position]
        if position not in judge.judged:
            judge.judged[position] = _judgement(asked, judge.seconds, judge.export)
        judgement = judge.judged[position]
        if explaining and asked.generous is None:
            judgement = explain(asked.claim, judgement, judge.seconds / 3)
        return _Answer(_outcome(asked, judgement), judgement.obligations)


def _judgement(asked: Question, seconds: float, export: bool) -> Judgement:
    if asked.account.obstacle:
        return Judgement(Verdict.UNKNOWN, f"Not supported: {asked.account.obstacle}.")
    judgement = decide(asked.claim, seconds=seconds, export=export)
    if judgement.verdict != Verdict.REFUTED:
        return judgement
    if asked.doubt:
        return Judgement(Verdict.UNKNOWN, f"It does not follow by algebra alone, and {asked.doubt}.")
    if asked.generous is not None:
        judgement = decide(asked.generous, seconds=seconds / 2)
        if judgement.verdict != Verdict.REFUTED:
            reason = (
                r"It fails if the givens hold at one point only. Add \forall to those that hold everywhere."
            )
            return Judgement(Verdict.UNKNOWN, reason)
    return judgement


class _Answers(dict[int, _Answer]):
    """The answer for each reading, which is asked for only when it is needed."""

    def __init__(self, pool: Pool, asked: Sequence[Question], seconds: float) -> None:
        self.pool, self.asked, self.seconds = pool, asked, seconds

    def __missing__(self, position: int) -> _Answer:
        (answer,) = self.pool.map([(position, False)], seconds=2 * self.seconds + 2)
        if isinstance(answer, Stopped):
            why = "Out of time" if answer.reason == "timed out" else f"The solver stopped ({answer.reason})"
            reason = f"{why}, with neither a proof nor a counterexample."
            answer = _Answer(_unknown(self.asked[position], reason))
        self[position] = answer
        return answer

    def verdict(self, position: int) -> Verdict:
        return self[position].outcome.verdict


def _weigh(asked: Sequence[Question], answers: _Answers) -> tuple[int, Check, tuple[str, ...]]:
    """The reading to show, the outcome that is fair to all of them, and the queries that it rests on.

    A proof is needed for each reading that is not remote, and a counterexample for each reading whatever.
    One under which the claim is vacuous cannot be what was meant.
    """
    general = [at for at, question in enumerate(asked) if not question.remote]
    order = [*general, *(at for at in range(len(asked)) if at not in general)]
    lead = next((at for at in general or order if answers.verdict(at) != Verdict.VACUOUS), order[0])
    verdict = answers.verdict(lead)
    if verdict == Verdict.UNKNOWN or (verdict == Verdict.VACUOUS and len(order) == len(general)):
        return lead, answers[lead].outcome, ()
    needed = order if verdict in (Verdict.REFUTED, Verdict.VACUOUS) or not general else general
    for at in needed:
        if answers.verdict(at) not in (verdict, Verdict.VACUOUS):
            sides = [(answers.verdict(n), asked[n]) for n in (lead, at)]
            return lead, _unknown(asked[lead], _ambiguity(sides)), ()
    outcome = answers[lead].outcome
    if verdict == Verdict.PROVED:
        provided = (condition for at in needed for condition in answers[at].outcome.provided)
        outcome = replace(outcome, provided=tuple(dict.fromkeys((*outcome.provided, *provided))))
    return lead, outcome, tuple(text for at in needed for text in answers[at].obligations)


def _unknown(asked: Question, reason: str) -> Check:
    return _outcome(asked, Judgement(Verdict.UNKNOWN, reason))


def _ambiguity(sides: Sequence[tuple[Verdict, Question]]) -> str:
    shared = set.intersection(*(set(question.choices) for _, question in sides))
    guesses = [[choice for choice in question.choices if choice not in shared] for _, question in sides]
    outcomes = "; ".join(
        f"{verdict} if {' and '.join(own) or f'read as ${question.read.claim.latex}$'}"
        for (verdict, question), own in zip(sides, guesses, strict=True)
    )
    differing = [guess for own in guesses for guess in own] or [""]
    advice = next(text for ends, text in _ADVICE.items() if any(g.endswith(ends) for g in differing))
    return f"The claim is ambiguous: {outcomes}. {advice}"


def _outcome(asked: Question, judgement: Judgement) -> Check:
    reading, taken = asked.read, " and ".join(asked.account.choices)
    decided = judgement.verdict != Verdict.UNKNOWN
    used = [
        *asked.solved * (judgement.verdict == Verdict.PROVED),
        *(asked.sources[at] for at in judgement.used),
    ]
    refuted = judgement.verdict == Verdict.REFUTED
    left, right = judgement.sides or (None, None)
    return Check(
        verdict=judgement.verdict,
        read_as=reading.claim.latex,
        reason=judgement.reason + f" Here {taken}." * bool(taken and decided),
        given=tuple(fact.latex for fact in reading.given),
        provided=tuple(to_latex(condition) for condition in judgement.provided if condition is not S.true),
        rests_on=(*dict.fromkeys(f"${source}$" for source in used), *judgement.theorems),
        counterexample=_point(judgement.counterexample),
        sides=(to_latex(left), to_latex(right)) if judgement.sides else None,
        holds=None
        if not refuted
        else "never"
        if judgement.never_holds
        else "sometimes"
        if judgement.example
        else None,
        example=_point(judgement.example),
        holds_when=None if judgement.holds_when is None else to_latex(judgement.holds_when),
    )


def _point(values: Mapping[Expr, Basic] | None) -> dict[str, str] | None:
    return None if values is None else dict(sorted((to_latex(key), to_text(x)) for key, x in values.items()))
