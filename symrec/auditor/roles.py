"""Tell claims from definitions and conditions, and say what would count as evidence against each."""

from sympy import Derivative, Eq, Symbol
from sympy.core.relational import Relational

from symrec.auditor import cues
from symrec.auditor.cues import Cue
from symrec.auditor.edits import PLAIN, TERM_SLIPS, Slip
from symrec.auditor.questions import Repair
from symrec.auditor.shapes import (
    OPERATORS,
    as_rule,
    head,
    heads,
    is_name,
    is_setting,
    nodes,
    size,
    subject_of,
)
from symrec.auditor.statements import Statement
from symrec.terms import Approx, BigO
from symrec.verdicts import Status

RESULTS = ("theorem", "lemma", "proposition", "corollary", "claim", "fact", "result")
_REACH_OF_A_DENIAL = 80
_SUPPOSING = (Cue.DEFINES, Cue.ASSUMES, Cue.CASE)


def weight(statement: Statement) -> int:
    return sum(map(size, statement.parts))


def is_defining(statement: Statement) -> bool:
    """Whether it has ``:=`` or the like, at the start of its chain or after a name, as in ``x > c := a / b``."""
    step, relation = statement.step, statement.relation
    named = not statement.position or (relation is not None and is_name(relation.args[0]))
    return step is not None and step.defines and named


def is_asserted(statement: Statement) -> bool:
    """Whether the text presents the step as following from what came before."""
    step = statement.step
    if step is None or step.defines:
        return False
    if statement.position == 0:
        drawn = bool(statement.shown_at) or step.connective in ("implies", "iff")
        # Even in "if f'(x) = 2 x > 0" the equation is a computation.
        works_out = (
            statement.signs and not isinstance(statement.parts[0].args[0], Symbol) and _is_derived(statement)
        )
        return drawn or works_out or statement.cue in (Cue.CONCLUDES, Cue.RECALLS)
    if all(isinstance(part, (Eq, Approx)) for part in statement.parts):
        # "Setting x = y = z" equates names, whereas "let x = A = B" computes.
        return statement.cue not in _SUPPOSING or all(
            side.args and not is_name(side) for part in statement.parts for side in part.args
        )
    is_long = statement.formula.display and weight(statement) > 4
    return statement.cue is Cue.CONCLUDES or (
        statement.cue not in _SUPPOSING and (is_long or statement.signs)
    )


def _is_derived(statement: Statement) -> bool:
    return statement.cue not in _SUPPOSING or isinstance(statement.parts[0].args[0], OPERATORS)


def _is_range(statement: Statement) -> bool:
    """Whether it only says which values a name may take."""
    comparisons = [node for part in statement.parts for node in nodes(part) if isinstance(node, Relational)]
    return all(any(map(is_name, c.args)) and size(c) <= 3 for c in comparisons)


def is_claim(statement: Statement) -> bool:
    """Whether it must be true if the definitions are: it is asserted, is a result, or evaluates an operator."""
    relation = statement.relation
    evaluates = isinstance(relation, Eq) and isinstance(relation.args[0], OPERATORS) and relation.args[1] != 0
    return is_asserted(statement) or is_conclusion(statement) or (evaluates and not is_supposed(statement))


def is_supposed(statement: Statement) -> bool:
    return statement.cue in _SUPPOSING and not is_asserted(statement)


def needs_judging(statement: Statement) -> bool:
    """A short supposition, such as ``k < K``, cannot usefully be shown to follow from anything."""
    if statement.step is None or not statement.goals or is_defining(statement):
        return False
    if statement.step.relation == r"\in" and _is_range(statement):
        return False
    if is_asserted(statement) or not any(map(heads, statement.parts)) or is_computed(statement):
        return True
    if statement.cue in _SUPPOSING:
        return weight(statement) > 4 or (statement.position > 0 and not heads(statement.parts[0].args[-1]))
    return weight(statement) > 2 or all(isinstance(part, (Eq, Approx)) for part in statement.parts)


def is_computed(statement: Statement) -> bool:
    """Whether it gives a printed decimal as the value of an expression that is more than a name."""
    step, relation = statement.step, statement.relation
    if step is None or not isinstance(relation, (Eq, Approx)) or step.rounded[1] is None:
        return False
    return (isinstance(relation, Approx) or statement.position > 0) and not is_name(relation.args[0])


def may_accuse(statement: Statement, *, bare: bool = False) -> bool:
    """Words that were not understood, or that deny the formula, may excuse it. ``bare`` admits an expression."""
    if statement.step is None and not (
        bare and statement.expression is not None and statement.expression.args
    ):
        return False
    if statement.step is not None and statement.step.remark and not is_approximate(statement):
        return False
    values = [part for part in statement.parts if isinstance(part, Eq) and not heads(part.args[1])]
    if len(values) > 1 and len({part.args[0] for part in values}) == 1:
        return False  # "a/b = 1, 2, 3" lists cases.
    return not cues.is_denial(statement.before + statement.after[:_REACH_OF_A_DENIAL])


def is_computation(statement: Statement, *, goes_on: bool) -> bool:
    """Whether it works one expression of a display into another, in a later row or ``goes_on`` from one that holds."""
    step = statement.step
    if step is None or not statement.position or not statement.formula.display or not is_asserted(statement):
        return False
    before = [token.text for token in statement.formula.tokens[: step.offset] if token.text not in (" ", "&")]
    exact = not (cues.is_loose(statement.sentence.text) or any(reading.opaque for reading in step.readings))
    return (
        (goes_on or before[-1:] == ["\\\\"]) and exact and may_accuse(statement) and len(step.readings) == 1
    )


def is_reversible(statement: Statement) -> bool:
    """Whether the text says that it is equivalent to the formula before it, and not merely a consequence."""
    said = statement.step is not None and statement.step.connective == "iff"
    return not statement.position and (said or cues.is_equivalence(statement.before))


def is_approximate(statement: Statement) -> bool:
    return any(isinstance(part, Approx) or part.has(BigO) for part in statement.parts)


def admissible_slips(statement: Statement) -> tuple[Slip, ...]:
    if not may_accuse(statement):
        return ()
    if not is_asserted(statement) and not is_computed(statement):
        if statement.cue is Cue.DEFINES or (statement.cue in _SUPPOSING and weight(statement) < 5):
            return ()
        if not statement.formula.display:
            if statement.cue in _SUPPOSING:
                return PLAIN
            return (*PLAIN, Slip.INDEX) if weight(statement) < 7 else TERM_SLIPS
    barred: tuple[Slip, ...] = ()
    if cues.is_loose(statement.sentence.text) and not statement.position:
        barred += (Slip.EXTRA, Slip.LOST)
    if cues.is_analogy(statement.before) and not statement.position:
        barred += (Slip.SYMBOL, Slip.INDEX, Slip.DIRECTION)
    return tuple(slip for slip in Slip if slip not in barred)


def is_evidence(statement: Statement, repair: Repair, *, adjacent: bool, familiar: frozenset[str]) -> bool:
    """Whether a repair shows a slip, and not a formula that is meant to differ from the others.

    ``adjacent`` says that the premise which it restates is cited or comes just before. ``familiar`` has
    the names in the formulas just before it.
    """
    slip, bulk, asserted = Slip(repair.slip), weight(statement), is_asserted(statement)
    if repair.computed:
        return True
    if statement.cue is not Cue.CONCLUDES and all(all(map(is_name, part.args)) for part in statement.parts):
        return False
    # A formula that nothing presents as a consequence may bring in a letter of its own.
    if slip is Slip.SYMBOL and repair.drops_a_name and not (is_claim(statement) or statement.position):
        return False
    # A ratio of names that the step lacks would turn a special case back into the general formula.
    if slip is Slip.INVERSION and repair.added and not (statement.position or is_reversible(statement)):
        return False
    # In a special case a term may vanish.
    if slip is Slip.LOST and repair.added and not statement.position and cues.opens_a_case(statement.before):
        return False
    # Any derivative is 0 once it is taken by a letter that its function lacks, or once its value is taken off.
    if slip in (Slip.SYMBOL, Slip.LOST) and any(
        isinstance(p.args[0], Derivative) and p.args[1] == 0 for p in statement.parts
    ):
        return False
    # A derivative by one member of a family is not worked out, so one by any plain letter would do better.
    derivatives = (term for part in statement.parts for term in part.atoms(Derivative))
    if slip is Slip.SYMBOL and any(not v.is_Symbol for term in derivatives for v in term.variables):
        return False
    if repair.renames and not (asserted and (statement.position or slip is Slip.INDEX) and not repair.stray):
        return False
    if repair.stray and not (asserted and bulk >= 5 and set(repair.stray) <= familiar):
        return False
    opaque = (
        [term for reading in statement.step.readings for term in reading.opaque] if statement.step else []
    )
    if set(repair.stray) & set(map(head, opaque)):
        return False
    if repair.stray and not (statement.position or is_reversible(statement)) and slip is not Slip.SYMBOL:
        return False
    if repair.restates is not None and not statement.position:
        if statement.cue is Cue.RECALLS or (statement.shown_at and adjacent):
            return bulk > 2
        if cues.is_analogy(statement.before) or cues.changes_case(statement.before):
            return False
        if adjacent and (not repair.copies or (asserted and is_reversible(statement))):
            return bulk >= (4 if asserted else 6)
        return asserted and bulk > (8 if repair.copies else 6) and (slip in PLAIN or not repair.stray)
    if asserted:
        return True
    if statement.cue is Cue.CITES and slip in PLAIN and bulk >= 3:
        return True
    rounded = statement.step is not None and statement.step.rounded != (None, None)
    return (
        bulk >= (4 if slip in (*PLAIN, Slip.INDEX) else 7)
        or not repair.used
        or (rounded and is_approximate(statement))
    )


def is_conclusion(statement: Statement) -> bool:
    """Whether it is what a theorem or a lemma claims."""
    return any(scope.kind in RESULTS for scope in statement.scopes) and statement.cue not in _SUPPOSING


def in_one_result(one: Statement, other: Statement) -> bool:
    """Two like formulas in one theorem are two of its cases."""
    return any(scope.kind in RESULTS and scope in other.scopes for scope in one.scopes)


def standing(statement: Statement, is_new: bool, continues: bool, continues_equation: bool) -> Status:
    """The status of a step that is neither proved nor accused.

    ``is_new`` says that no earlier formula gives its subject, and ``continues`` that its chain goes on.
    ``continues_equation`` is false for the ``=`` of ``x > c = a / b``, which names a threshold.
    """
    relation, step = statement.relation, statement.step
    subject = subject_of(relation) if relation is not None else None
    names = (
        subject is not None
        and isinstance(relation, Eq)
        and (as_rule(relation) is not None or not relation.args[1].is_scalar)
    )
    if is_defining(statement) or (names and is_new and statement.position and not continues_equation):
        return Status.DEFINITION
    if statement.position and isinstance(relation, Eq) and not is_name(relation.args[0]):
        if isinstance(relation.args[1], Symbol) and is_new:
            return Status.DEFINITION
        if relation.args[1] == 0 and statement.cue is not Cue.CONCLUDES:
            return Status.CONDITION
    left = relation.args[0] if isinstance(relation, Eq) else None
    if (
        isinstance(left, Derivative)
        and is_name(left.expr)
        and not is_asserted(statement)
        and not is_conclusion(statement)
    ):
        return Status.CONDITION
    if is_conclusion(statement) and weight(statement) > 2:
        return Status.UNKNOWN
    if (
        names
        and not statement.position
        and (statement.cue is Cue.DEFINES or (is_new and (continues or not is_asserted(statement))))
    ):
        return Status.CONDITION if is_setting(relation) or statement.cue is Cue.CASE else Status.DEFINITION
    if step is not None and step.relation == r"\in" and _is_range(statement):
        return Status.CONDITION
    if is_asserted(statement) or is_approximate(statement):
        return Status.UNKNOWN
    if statement.cue in _SUPPOSING or (relation is not None and is_setting(relation)):
        return Status.CONDITION
    is_equation = all(isinstance(part, Eq) for part in statement.parts)
    is_range = all(isinstance(part, Relational) and size(part) <= 3 for part in statement.parts)
    if is_range or (
        not is_equation
        and all(isinstance(part, Relational) for part in statement.parts)
        and not statement.position
    ):
        return Status.CONDITION
    return Status.UNKNOWN
