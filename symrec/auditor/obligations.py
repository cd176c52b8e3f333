"""Put a step and the premises that the search chose to the prover, which alone gives verdicts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sympy import Basic, Eq, S, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor.questions import Answer, Rank
from symrec.auditor.search import Search
from symrec.auditor.shapes import OPERATORS, Rule, head, heads, in_order, nodes, rebuilt, sides, symbols
from symrec.auditor.unfolding import CannotUnfold, Unfolder, decided
from symrec.logic.claims import Claim, Judgement
from symrec.logic.decide import decide
from symrec.terms import real
from symrec.tex.printer import to_latex, to_text
from symrec.verdicts import Verdict


@dataclass(frozen=True)
class Obligation:
    """A claim, with the origin of each of its assumptions."""

    claim: Claim
    rests_on: tuple[int, ...]
    """The premises that were substituted into it."""
    origins: tuple[int | None, ...]
    """For each assumption its premise, or ``None`` if the step itself prints it."""
    guards: tuple[Boolean, ...]
    """The conditions under which the substitutions are valid."""

    def assuming(self, extra: Sequence[Boolean]) -> "Obligation":
        claim = replace(self.claim, given=(*self.claim.given, *extra))
        return replace(self, claim=claim, origins=(*self.origins, *[None] * len(extra)))


def obligation(
    search: Search,
    goal: Boolean,
    chosen: Sequence[int],
    defined: Sequence[Boolean] = (),
    also: Sequence[int] = (),
) -> Obligation | None:
    """The goal under the ``chosen`` equations, the inequalities ``also``, and the domains that bear on it."""
    scene = search.scene(chosen)
    unfold = Unfolder(scene.world)
    try:
        unfolded = unfold(goal)
        given: list[tuple[Boolean, int | None]] = [(unfold(condition), None) for condition in search.where]
        for i in (*(i for i, made in scene.taken.items() if not isinstance(made, Rule)), *also):
            given.append((unfold(search.premises[i].relation), i))
            unfold.guards += map(unfold, search.premises[i].where)
        conditions = tuple(c for c in map(decided, map(unfold, defined)) if c is not S.true)
        guards = tuple(dict.fromkeys(g for g in map(decided, unfold.guards) if g is not S.true))
        given += _domains(search, unfold, [goal, unfolded, *guards, *(relation for relation, _ in given)])
    except CannotUnfold:
        return None
    given = [(relation, i) for relation, i in given if decided(relation) is not S.true]
    substituted = tuple(i for i, made in scene.taken.items() if isinstance(made, Rule))
    claim = Claim(unfolded, (*(relation for relation, _ in given), *guards), conditions)
    return Obligation(claim, substituted, (*(i for _, i in given), *[None] * len(guards)), guards)


def _domains(search: Search, unfold: Unfolder, formulas: list[Basic]) -> list[tuple[Boolean, int | None]]:
    names = frozenset().union(*map(heads, formulas))
    names -= {
        index.name for f in formulas for sum_ in f.atoms(ExprWithLimits) for index in sum_.variables
    } - {symbol.name for f in formulas for symbol in f.free_symbols}
    start = len(unfold.guards)
    found: list[tuple[Boolean, int | None]] = []
    for i, premise in enumerate(search.premises):
        if premise.rank is Rank.DOMAIN and heads(premise.relation) <= names:
            relation = unfold(premise.relation)
            # A range given elsewhere does not bind a value set here, as in "when n = 0".
            if decided(relation) is not S.false and heads(relation) <= names:
                found.append((relation, i))
    del unfold.guards[start:]
    return found


def ask(task: Obligation, seconds: float) -> Judgement:
    return decide(_with_calls_named(task.claim), seconds=seconds)


def _with_calls_named(claim: Claim) -> Claim:
    """The same claim, with a variable for each function that is only ever called at one point."""
    formulas = (claim.goal, *claim.given, *claim.defined)
    every = [node for formula in formulas for node in nodes(formula)]
    moving = {s for node in every if isinstance(node, OPERATORS) for s in _moved_by(node)}
    calls = {node for node in every if isinstance(node, AppliedUndef)}
    uses = Counter(map(head, calls))
    names = {
        call: real(to_latex(call)) for call in calls if uses[head(call)] == 1 and not symbols(call) & moving
    }
    if not names:
        return claim

    def named(formula: Boolean) -> Boolean:
        pair = sides(formula)
        return rebuilt(formula, *(side.xreplace(names) for side in pair)) if pair else formula.xreplace(names)

    return Claim(named(claim.goal), tuple(map(named, claim.given)), tuple(map(named, claim.defined)))


def _moved_by(operator: Basic) -> Sequence[Symbol]:
    return [s for variable in operator.variables for s in symbols(variable)]


def establish(task: Obligation | None, seconds: float, *, for_positive: bool = True) -> Answer:
    """Prove a step that holds numerically. ``supported`` if the prover cannot, and ``unknown`` if it objects.

    A manuscript seldom says that its parameters are positive, so a step that needs only this is proved
    with that proviso.
    """
    if task is None:
        return Answer(
            Verdict.SUPPORTED,
            "It holds numerically, but a definition is used on a range that is not checked.",
        )
    judgement = ask(task, seconds)
    positive: list[Boolean] = []
    if for_positive and judgement.verdict == Verdict.REFUTED:
        positive = [symbol > 0 for symbol in _unsigned(task.claim)]
        if positive and (retry := ask(task.assuming(positive), seconds)).verdict == Verdict.PROVED:
            task, judgement = task.assuming(positive), retry
    if judgement.verdict == Verdict.PROVED:
        needed = [task.claim.given[i] for i in judgement.used]
        provided = [*judgement.provided, *(c for c in positive if c in needed), *_open_guards(task, seconds)]
        origins = [task.origins[i] for i in judgement.used]
        return Answer(
            Verdict.PROVED,
            judgement.reason,
            used=sorted({*task.rests_on, *(i for i in origins if i is not None)}),
            provided=list(dict.fromkeys(map(to_latex, provided))),
            theorems=list(judgement.theorems),
        )
    used = sorted(
        {
            *task.rests_on,
            *(
                i
                for i, g in zip(task.origins, task.claim.given, strict=True)
                if i is not None and isinstance(g, Eq)
            ),
        }
    )
    if judgement.verdict == Verdict.REFUTED:
        where = ", ".join(
            f"${to_latex(k)} = {to_latex(v)}$" for k, v in (judgement.counterexample or {}).items()
        )
        reason = f"It holds for some values, but not at {where}." if where else judgement.reason
        return Answer(
            Verdict.UNKNOWN, reason, used=used, hint="Declare the range of each symbol, with `assume`."
        )
    if judgement.verdict == Verdict.VACUOUS:
        return Answer(
            Verdict.VACUOUS,
            judgement.reason,
            used=[i for i in task.origins if i is not None] + list(task.rests_on),
        )
    return Answer(Verdict.SUPPORTED, "It holds numerically, but no proof was found.", used=used)


def _unsigned(claim: Claim) -> list[Symbol]:
    free = claim.goal.free_symbols.union(*(g.free_symbols for g in claim.given))
    bounded = {s for g in claim.given if len(g.free_symbols) == 1 for s in g.free_symbols}
    return in_order(free - bounded)


def _open_guards(task: Obligation, seconds: float) -> list[Boolean]:
    others = tuple(g for g in task.claim.given if g not in task.guards and not isinstance(g, Eq))
    return [
        guard
        for guard in task.guards
        if task.claim.given.count(guard) < 2
        and decide(Claim(guard, others), seconds=seconds / 5).verdict != Verdict.PROVED
    ]


def witness(task: Obligation | None, seconds: float) -> tuple[dict[str, str], list[str] | None] | None:
    """An exact point that meets the assumptions and breaks the goal, with both sides there."""
    if task is None:
        return None
    claim = task.claim
    whole = in_order({s for f in (claim.goal, *claim.given) for s in f.free_symbols if s.is_integer})
    # An equation with a power x^K is far easier to meet exactly once K is a number.
    hard = whole and any(isinstance(g, Eq) for g in claim.given)
    for fixed in ([Eq(s, value + i) for i, s in enumerate(whole)] for value in ((1, 2, 3) if hard else ())):
        if (found := _refutation(task.assuming(fixed), seconds / 3)) is not None:
            return found
    return _refutation(task, seconds)


def _refutation(task: Obligation, seconds: float) -> tuple[dict[str, str], list[str] | None] | None:
    judgement = ask(task, seconds)
    if judgement.verdict != Verdict.REFUTED:
        return None
    point = {to_latex(name): to_text(value) for name, value in (judgement.counterexample or {}).items()}
    return point, [to_latex(side) for side in judgement.sides] if judgement.sides else None
