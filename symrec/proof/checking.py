"""Run one result's proof, and check that the kernel's fact is the statement that was made."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from traceback import extract_tb
from typing import NamedTuple

from sympy import And, Not, S
from sympy.logic.boolalg import Boolean

from symrec.errors import SoundnessError
from symrec.logic import kernel
from symrec.logic.claims import Claim
from symrec.logic.decide import decide
from symrec.logic.definedness import defined, existence, instance
from symrec.logic.kernel import Fact, ProofError
from symrec.logic.statements import smooth_functions
from symrec.logic.substitution import substitute
from symrec.outcomes import ProofStep, Result
from symrec.proof.numerics import Consequence, agreements
from symrec.proof.presentation import blank_result, shown_sides, shown_steps, shown_witness, sides_at_witness
from symrec.proof.results import Evidence, Statement
from symrec.proof.script import Proof
from symrec.proof.vacuity import vacuity
from symrec.terms import ForAll, conjoined
from symrec.tex.printer import to_latex, to_text
from symrec.verdicts import Verdict


class Checked(NamedTuple):
    result: Result
    obligations: tuple[str, ...] = ()
    citable: bool = False
    """Whether the kernel proved the closed statement, which is what other proofs take from it."""
    disputed: bool = False
    """Whether mpmath finds it false, although the kernel drew it from the results that it uses."""


def settled(checked: Checked, cited: Sequence[Checked]) -> Result:
    """The verdict of a result, given the final verdicts of those that it uses."""
    result, used = checked.result, [other.result for other in cited]
    rests_on = tuple(sorted({*result.rests_on, *(item for other in used for item in other.rests_on)}))
    for other, one in zip(used, cited, strict=True):
        holds = other.verdict in (Verdict.PROVED, Verdict.CONDITIONAL)
        if not (holds and one.citable):
            flaw = (
                "whose assumptions are not shown to be defined everywhere"
                if holds
                else f"which is {other.verdict}"
            )
            reason = f"It uses {other.id}, {flaw}."
            steps = tuple(replace(step, verdict=Verdict.CONDITIONAL) for step in result.steps)
            return replace(
                result, verdict=Verdict.UNKNOWN, reason=reason, counterexample=None, sides=None, steps=steps
            )
    assumed = any(other.verdict == Verdict.CONDITIONAL for other in used)
    if checked.disputed and not assumed:
        raise SoundnessError(f"{result.id} was proved from proved results, but mpmath finds it false")
    if assumed and result.verdict != Verdict.UNKNOWN:
        result = replace(result, verdict=Verdict.CONDITIONAL)
    return replace(result, rests_on=rests_on)


def check_statement(statement: Statement, *, export: bool = False, thorough: bool = False) -> Checked:
    """The result, as if every result that it uses were proved, and its SMT obligations.

    ``thorough`` has mpmath check every step that a solver drew, and looks longer for contradictory assumptions.
    """
    blank = blank_result(statement)
    if statement.kind == "unsettled":
        return Checked(blank)
    proof = Proof(statement, export=export)
    is_theorem = statement.kind == "theorem"
    try:
        if statement.kind == "computation":
            return Checked(_computed(statement, blank))
        if is_theorem and (why := vacuity(statement, 1 if thorough else 0.02)):
            return Checked(replace(blank, verdict=Verdict.VACUOUS, reason=why))
        fact = _proved(statement, proof) if is_theorem else _refuted(statement, proof)
    except SoundnessError:
        raise
    except Exception as error:
        return _decided(statement, _failed(statement, blank, proof, error), export)
    solved = [step for step in _ancestors(fact) if step.solved]
    whole = Consequence(statement.given, statement.claim) if is_theorem else Consequence((), fact.statement)
    try:
        agreed = whole.agreements()
    except SoundnessError:
        # What rests on an assumed step, or on another result, may be false with no fault in symrec.
        reason = "mpmath finds it false, so something that its proof takes as given is false."
        if fact.admitted:
            return _decided(statement, replace(blank, reason=reason), export)
        if fact.cited:
            return Checked(replace(blank, reason=reason, uses=tuple(sorted(fact.cited))), disputed=True)
        raise
    agreed = agreements(solved, agreed, thorough=thorough)
    verdict = Verdict.PROVED if is_theorem else Verdict.REFUTED
    result = replace(
        blank,
        verdict=Verdict.CONDITIONAL if fact.admitted else verdict,
        reason=_numerics(agreed, bool(fact.cited)),
        rests_on=(*sorted(fact.theorems), *(f"assumed: {reason}" for reason in sorted(fact.admitted))),
        uses=tuple(sorted(fact.cited)),
        steps=shown_steps(proof) or (ProofStep(blank.claim, verdict, "exact evaluation"),),
        counterexample=None if is_theorem else shown_witness(statement),
        sides=None if is_theorem else sides_at_witness(statement),
    )
    return Checked(result, tuple(text for step in solved for text in step.obligations), not fact.hypotheses)


def _numerics(agreed: int, cites: bool) -> str:
    if agreed:
        return f"mpmath agrees at {agreed} point{'s' * (agreed > 1)}."
    return (
        "It follows from the results that it uses, which mpmath checks."
        if cites
        else "mpmath could evaluate no step of it."
    )


def _proved(statement: Statement, proof: Proof) -> Fact:
    """The closed statement, or else the claim with the result's assumptions as its only hypotheses.

    The first needs assumptions that are defined everywhere, as ``1/x > 2`` alone is not.
    """
    closed, assumed = statement.closed, [part for given in statement.given for part in conjoined(given)]
    with proof._assuming(assumed) as block:
        proof.given = block.given
        _finish(statement, proof, statement.claim)
    fact = _exactly(statement.claim, block.fact, assumed)
    with suppress(ProofError):
        variables = closed.variables if isinstance(closed, ForAll) and closed != statement.claim else ()
        return _exactly(closed, proof._discharged(fact, assumed, variables))
    return fact


def _refuted(statement: Statement, proof: Proof) -> Fact:
    goal = instance(And(*statement.given, Not(statement.claim), evaluate=False), statement.witness)
    with proof.suppose() as block:
        _finish(statement, proof, goal)
    return _exactly(goal, block.fact)


def _finish(statement: Statement, proof: Proof, goal: Boolean) -> None:
    if statement.script is not None:
        statement.script(proof)
    last = proof._last or proof.given
    if statement.kind == "theorem":
        conditions = existence(goal, statement.given)
    else:
        conditions = existence(substitute(And(*statement.given), statement.witness))
    for condition in conditions:
        proof._show(condition, [last])
    proof.have(goal, last)


def _exactly(goal: Boolean, fact: Fact, assumed: Sequence[Boolean] = ()) -> Fact:
    final = kernel.evident(goal, [fact])
    if final is None or not final.hypotheses <= set(assumed):
        raise ProofError(
            "the proof leaves an assumption open, or ends in another statement:", *fact.hypotheses
        )
    if hidden := final.smooth.difference(*map(smooth_functions, (goal, *assumed))):
        raise ProofError(f"the proof takes {min(hidden)} to be smooth, and the statement does not show that")
    return final


def _ancestors(fact: Fact) -> Iterator[Fact]:
    seen, waiting = {fact}, [fact]
    while waiting:
        fact = waiting.pop()
        yield fact
        fresh = [premise for premise in fact.premises if premise not in seen]
        seen.update(fresh)
        waiting += fresh


def _computed(statement: Statement, blank: Result) -> Result:
    evidence = statement.script() if statement.script else None
    if not isinstance(evidence, Evidence) or evidence.verdict not in ("supported", "refuted", "unknown"):
        raise TypeError("a computation must return Evidence that is supported, refuted or unknown")
    if evidence.verdict == "refuted" and evidence.counterexample is None:
        raise TypeError("a refutation needs a counterexample")
    verdict = Verdict(evidence.verdict)
    steps = (
        ProofStep(
            statement.text, verdict, "the proof file's own computation, which the kernel does not check"
        ),
    )
    return replace(
        blank, verdict=verdict, reason=evidence.reason, counterexample=evidence.counterexample, steps=steps
    )


def _failed(statement: Statement, blank: Result, proof: Proof, error: Exception) -> Result:
    """A failed proof refutes nothing, so the verdict is unknown."""
    code = getattr(statement.script, "__code__", None)
    lines = [
        frame.lineno
        for frame in extract_tb(error.__traceback__)
        if code and frame.filename == code.co_filename
    ]
    where = f"At line {lines[-1]} of its proof" if lines else "At the end of its proof"
    steps = shown_steps(proof)
    if isinstance(error, ProofError):
        complaint, *formulas = error.args
        reason = f"{where}, {complaint}" + (f" ${to_latex(formulas[0])}$." if formulas else ".")
        steps += tuple(ProofStep(to_latex(formula), Verdict.UNKNOWN, complaint) for formula in formulas[:1])
    else:
        reason = f"{where}, {type(error).__name__}: {error}"
    return replace(blank, reason=reason, steps=steps)


def _decided(statement: Statement, failed: Result, export: bool) -> Checked:
    """A theorem whose proof failed may have a counterexample. One with no script may have an automatic proof."""
    if statement.kind != "theorem" or not Consequence(statement.given, statement.claim).is_plain:
        return Checked(failed)
    found = decide(Claim(statement.claim, statement.given), seconds=kernel.SECONDS, export=export)
    if found.verdict == Verdict.REFUTED and found.counterexample is not None:
        witness = {to_latex(name): to_text(value) for name, value in found.counterexample.items()}
        refuted = replace(failed, verdict=found.verdict, reason=found.reason, counterexample=witness)
        return Checked(replace(refuted, sides=shown_sides(found.sides)))
    if statement.script is not None:
        return Checked(failed)
    if found.verdict == Verdict.PROVED and found.provided:
        needed = to_latex(And(*found.provided))
        return Checked(
            replace(failed, reason=f"It holds where it is defined. Add ${needed}$ to its assumptions.")
        )
    steps = (ProofStep(failed.statement, found.verdict, found.reason),)
    result = replace(failed, verdict=found.verdict, reason=found.reason, rests_on=found.theorems, steps=steps)
    total = all(defined(given) is S.true for given in statement.given)
    return Checked(result, found.obligations, total)
