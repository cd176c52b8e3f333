"""A stated result, its witness and its steps, as the LaTeX that a report shows."""

from collections.abc import Iterable, Sequence
from functools import cache

from sympy import Basic, Expr, Implies, Lambda, Or, S

from symrec.logic.definedness import is_quantified
from symrec.logic.statements import Definition
from symrec.logic.substitution import substitute
from symrec.outcomes import Defined, ProofStep, Result
from symrec.proof.results import Statement
from symrec.proof.script import Proof
from symrec.terms import strictly
from symrec.tex.printer import to_latex, to_text
from symrec.verdicts import Verdict


def blank_result(statement: Statement) -> Result:
    """The result before it is checked."""
    given, claim, whole = [], "", statement.text
    if statement.kind in ("theorem", "refutation"):
        free = statement.claim.free_symbols.union(*(x.free_symbols for x in statement.given))
        integers = ", ".join(sorted(to_latex(x) for x in free if x.is_integer))
        sorts = [rf"{integers} \in \mathbb{{Z}}"] if integers else []
        printed, claim = list(map(to_latex, statement.given)), to_latex(statement.claim)
        bracketed = [
            rf"\left({text}\right)" if is_quantified(x) or isinstance(x, (Implies, Or)) else text
            for x, text in zip(statement.given, printed, strict=True)
        ]
        given = sorts + printed
        whole = (r", \quad ".join(sorts + bracketed) + r" \implies " if given else "") + claim
    return Result(
        statement.id,
        statement.title,
        whole,
        Verdict.UNKNOWN,
        statement.expected,
        statement.place,
        statement.reason,
        erratum=statement.erratum,
        given=tuple(given),
        claim=claim,
        definitions=tuple(map(_defined, _definitions((*statement.given, statement.claim)))),
    )


def _definitions(nodes: Iterable[Basic]) -> tuple[Definition, ...]:
    return tuple(dict.fromkeys(definition for node in nodes for definition in _definitions_in(node)))


@cache
def _definitions_in(node: Basic) -> tuple[Definition, ...]:
    return (*_definitions_in(node.body), node) if isinstance(node, Definition) else _definitions(node.args)


@cache
def _defined(definition: Definition) -> Defined:
    return Defined(to_latex(definition()), to_latex(definition.body))


def shown_sides(sides: Sequence[Expr] | None) -> tuple[str, str] | None:
    return (to_latex(sides[0]), to_latex(sides[1])) if sides and all(x.is_number for x in sides) else None


def sides_at_witness(statement: Statement) -> tuple[str, str] | None:
    """Both sides of a refuted relation, if the witness makes numbers of them."""
    claim = statement.claim
    return shown_sides([substitute(side, statement.witness) for side in claim.args if claim.is_Relational])


def shown_witness(statement: Statement) -> dict[str, str]:
    shown = {}
    for old, new in statement.witness.items():
        name, value = (old(*new.variables), new.expr) if isinstance(new, Lambda) else (old, strictly(new))
        shown[to_latex(name)] = to_text(value)
    return shown


def shown_steps(proof: Proof) -> tuple[ProofStep, ...]:
    facts = {fact.statement: fact for fact in proof._steps if fact.statement is not S.true}
    return tuple(
        ProofStep(
            to_latex(fact.statement), Verdict.CONDITIONAL if fact.admitted else Verdict.PROVED, fact.method
        )
        for fact in facts.values()
    )
