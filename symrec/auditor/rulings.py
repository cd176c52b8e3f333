"""The prover's answers as plain data, kept by the content of the claim.

An edit to a manuscript changes the context of many steps, but the claims of few.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from sympy import Basic, Dummy, Gt, Or, Symbol, floor
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor.questions import digest
from symrec.auditor.shapes import OPERATORS, head, nodes, rebuilt, sides, symbols
from symrec.cache import Cache
from symrec.logic.claims import Claim
from symrec.terms import real
from symrec.tex.printer import to_latex, to_text


@dataclass(frozen=True)
class Ruling:
    """A ``Judgement`` with its formulas as LaTeX."""

    verdict: str
    reason: str
    used: list[int]
    provided: list[str]
    theorems: list[str]
    counterexample: dict[str, str]
    sides: list[str] | None
    slow: bool
    """Whether the prover ran out of time."""


class Rulings:
    def __init__(self) -> None:
        self._known: dict[str, Ruling] = {}
        self.store = Cache("rulings", enabled=False)

    def __call__(self, claim: Claim, seconds: float, *, refute: bool = False) -> Ruling:
        """Without ``refute``, only a proof is wanted, and little is spent on a counterexample."""
        claim = _with_calls_named(claim)
        key = digest((claim, seconds, refute))
        if _has_namesakes(claim):
            return _ruling(claim, seconds, refute)
        if key not in self._known:
            stored = self.store.get(key, lambda fields: Ruling(**fields))
            self._known[key] = stored or _ruling(claim, seconds, refute)
            if not stored:
                self.store.put(key, asdict(self._known[key]))
        return self._known[key]


RULINGS = Rulings()


def _ruling(claim: Claim, seconds: float, refute: bool) -> Ruling:
    # Only workers need the solvers, and after a small edit perhaps not even they.
    from symrec.logic.decide import decide

    judgement = decide(claim, seconds=seconds, economical=False, refute=refute)
    return Ruling(
        judgement.verdict.value,
        judgement.reason,
        list(judgement.used),
        list(dict.fromkeys(to_latex(_plainly(condition)) for condition in judgement.provided)),
        list(judgement.theorems),
        {to_latex(name): to_text(value) for name, value in (judgement.counterexample or {}).items()},
        list(map(to_latex, judgement.sides)) if judgement.sides else None,
        judgement.slow,
    )


def _plainly(proviso: Boolean) -> Boolean:
    """A real power has a value in three cases. The usual one is enough for a proviso: its base is positive."""
    cases = proviso.args if isinstance(proviso, Or) and proviso.has(floor) else ()
    return next((case for case in cases if isinstance(case, Gt)), proviso)


def _formulas(claim: Claim) -> tuple[Boolean, ...]:
    return (claim.goal, *claim.given, *claim.defined)


def _has_namesakes(claim: Claim) -> bool:
    """Whether two of its variables have one digest."""
    dummies = {s for formula in _formulas(claim) for s in symbols(formula) if isinstance(s, Dummy)}
    return len({dummy.name for dummy in dummies}) < len(dummies)


def _with_calls_named(claim: Claim) -> Claim:
    """The same claim, with a variable for each function that is only ever called at one point."""
    every = [node for formula in _formulas(claim) for node in nodes(formula)]
    moving = {s for node in every if isinstance(node, OPERATORS) for s in moved_by(node)}
    calls = {node for node in every if isinstance(node, AppliedUndef)}
    uses = Counter(map(head, calls))
    taken = {node.name for node in every if isinstance(node, Symbol)}
    names = {
        call: real(to_latex(call))
        for call in calls
        if uses[head(call)] == 1 and not symbols(call) & moving and to_latex(call) not in taken
    }
    if not names:
        return claim

    def named(formula: Boolean) -> Boolean:
        pair = sides(formula)
        return rebuilt(formula, *(side.xreplace(names) for side in pair)) if pair else formula.xreplace(names)

    given, defined = tuple(map(named, claim.given)), tuple(map(named, claim.defined))
    return replace(claim, goal=named(claim.goal), given=given, defined=defined)


def moved_by(operator: Basic) -> Sequence[Symbol]:
    return [s for variable in operator.variables for s in symbols(variable)]
