"""Run one result's proof, and check that the kernel's fact is the statement that was made."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from traceback import extract_tb

from sympy import And, Basic, Lambda, Not, S
from sympy.logic.boolalg import Boolean

from symrec.errors import SoundnessError
from symrec.logic import kernel
from symrec.logic.definedness import for_solver, instance, is_quantified
from symrec.logic.kernel import Fact, ProofError
from symrec.logic.statements import Holds
from symrec.outcomes import ProofStep, Result
from symrec.proof.results import Evidence, Statement
from symrec.proof.script import Proof
from symrec.solvers.budget import Budget
from symrec.solvers.crosscheck import crosscheck
from symrec.solvers.entailment import follows
from symrec.terms import ForAll, strictly
from symrec.tex.printer import to_latex, to_text
from symrec.verdicts import Verdict

POINTS = 3
"""Per step. A proof has many steps, and the points differ from one to the next."""


def blank_result(statement: Statement) -> Result:
    return Result(
        statement.id,
        statement.title,
        statement.text or _show(statement),
        Verdict.UNKNOWN,
        statement.expected,
        statement.place,
        statement.reason,
        erratum=statement.erratum,
    )


def settled(result: Result, used: Sequence[Result]) -> Result:
    """The verdict of a result, given the final verdicts of those that it uses."""
    rests_on = tuple(sorted({*result.rests_on, *(item for other in used for item in other.rests_on)}))
    for other in used:
        if other.verdict not in (Verdict.PROVED, Verdict.CONDITIONAL):
            reason = f"It uses {other.id}, which is {other.verdict}."
            steps = tuple(replace(step, verdict=Verdict.CONDITIONAL) for step in result.steps)
            return replace(result, verdict=Verdict.UNKNOWN, reason=reason, counterexample=None, steps=steps)
    assumed = any(other.verdict == Verdict.CONDITIONAL for other in used)
    return replace(result, rests_on=rests_on, verdict=Verdict.CONDITIONAL if assumed else result.verdict)


def check_statement(statement: Statement, *, export: bool = False) -> tuple[Result, tuple[str, ...]]:
    """The result, as if every result that it uses were proved, and its SMT obligations."""
    blank = blank_result(statement)
    if statement.kind == "unsettled":
        return blank, ()
    proof = Proof(statement, export=export)
    try:
        if statement.kind == "computation":
            return _computed(statement, blank), ()
        if statement.kind == "theorem" and _contradictory(statement):
            return replace(
                blank, verdict=Verdict.VACUOUS, reason="The assumptions contradict each other."
            ), ()
        fact = _proved(statement, proof) if statement.kind == "theorem" else _refuted(statement, proof)
    except SoundnessError:
        raise
    except Exception as error:
        return _failed(statement, blank, proof, error), ()
    solved = [step for step in _ancestors(fact) if step.solved]
    for step in solved:
        premises = [
            p.statement
            for p in step.premises
            if not p.statement.has(Holds) and not is_quantified(p.statement)
        ]
        if len(premises) == len(step.premises) and not step.statement.has(Holds):
            crosscheck(premises, step.statement, points=POINTS)
    verdict = (
        Verdict.CONDITIONAL
        if fact.admitted
        else Verdict.PROVED
        if statement.kind == "theorem"
        else Verdict.REFUTED
    )
    result = replace(
        blank,
        verdict=verdict,
        rests_on=(*sorted(fact.theorems), *(f"assumed: {reason}" for reason in sorted(fact.admitted))),
        uses=tuple(sorted(fact.cited)),
        steps=_steps(proof, fact),
        counterexample=_witness(statement) if statement.kind == "refutation" else None,
    )
    return result, tuple(text for step in solved for text in step.obligations)


def _show(statement: Statement) -> str:
    if statement.kind == "unsettled":
        return ""
    given = r", \quad ".join(map(_latex, statement.given))
    return (rf"{given} \implies " if given else "") + _latex(statement.claim)


def _latex(formula: Basic) -> str:
    return to_latex(formula)


def _witness(statement: Statement) -> dict[str, str]:
    shown = {}
    for old, new in statement.witness.items():
        name, value = (old(*new.variables), new.expr) if isinstance(new, Lambda) else (old, strictly(new))
        shown[_latex(name)] = to_text(value)
    return shown


def _contradictory(statement: Statement) -> bool:
    plain = [for_solver(given) for given in statement.given if not is_quantified(given)]
    budget, found = Budget(0.1), False
    with budget.share(1):
        found = bool(plain) and follows(plain, S.false, budget)
    return found


def _proved(statement: Statement, proof: Proof) -> Fact:
    closed = statement.closed
    with proof.suppose(
        *statement.given,
        fix=closed.variables if isinstance(closed, ForAll) and closed != statement.claim else (),
    ) as block:
        proof.given = block.given
        _finish(statement, proof, statement.claim)
    return _exactly(closed, block.fact)


def _refuted(statement: Statement, proof: Proof) -> Fact:
    goal = instance(And(*statement.given, Not(statement.claim), evaluate=False), statement.witness)
    with proof.suppose() as block:
        _finish(statement, proof, goal)
    return _exactly(goal, block.fact)


def _finish(statement: Statement, proof: Proof, goal: Boolean) -> None:
    if statement.script is not None:
        statement.script(proof)
    proof.have(goal, proof._last or proof.given)


def _exactly(goal: Boolean, fact: Fact) -> Fact:
    final = kernel.evident(goal, [fact])
    if final is None or final.hypotheses:
        raise ProofError(
            "the proof leaves an assumption open, or ends in another statement:", *fact.hypotheses
        )
    return final


def _ancestors(fact: Fact) -> Iterator[Fact]:
    seen, waiting = {fact}, [fact]
    while waiting:
        fact = waiting.pop()
        yield fact
        fresh = [premise for premise in fact.premises if premise not in seen]
        seen.update(fresh)
        waiting += fresh


def _steps(proof: Proof, final: Fact | None = None) -> tuple[ProofStep, ...]:
    facts = {fact.statement: fact for fact in proof._steps if fact.statement is not S.true or fact is final}
    return tuple(
        ProofStep(
            _latex(fact.statement), Verdict.CONDITIONAL if fact.admitted else Verdict.PROVED, fact.method
        )
        for fact in facts.values() or proof._steps
    )


def _computed(statement: Statement, blank: Result) -> Result:
    evidence = statement.script() if statement.script else None
    if not isinstance(evidence, Evidence) or evidence.verdict not in ("supported", "refuted", "unknown"):
        raise TypeError("a computation must return Evidence that is supported, refuted or unknown")
    if evidence.verdict == "refuted" and evidence.counterexample is None:
        raise TypeError("a refutation needs a counterexample")
    verdict = Verdict(evidence.verdict)
    steps = (ProofStep(statement.text, verdict, "computation"),)
    return replace(
        blank, verdict=verdict, reason=evidence.reason, counterexample=evidence.counterexample, steps=steps
    )


def _failed(statement: Statement, blank: Result, proof: Proof, error: Exception) -> Result:
    """A failed proof refutes nothing. But the statement itself may have a counterexample, or an automatic proof."""
    code = getattr(statement.script, "__code__", None)
    lines = [
        frame.lineno
        for frame in extract_tb(error.__traceback__)
        if code and frame.filename == code.co_filename
    ]
    where = f"At line {lines[-1]} of its proof" if lines else "At the end of its proof"
    steps = _steps(proof)
    if isinstance(error, ProofError):
        complaint, *formulas = error.args
        reason = f"{where}, {complaint}" + (f" ${_latex(formulas[0])}$." if formulas else ".")
        steps += tuple(ProofStep(_latex(formula), Verdict.UNKNOWN, complaint) for formula in formulas[:1])
    else:
        reason = f"{where}, {type(error).__name__}: {error}"
    return replace(blank, reason=reason, steps=steps)
