"""Put a step and the premises that the search chose to the prover, which alone gives verdicts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sympy import Basic, Eq, Ge, Gt, Le, Lt, Ne, Not, S
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor.questions import Answer, Rank
from symrec.auditor.rulings import RULINGS, moved_by
from symrec.auditor.search import Search
from symrec.auditor.shapes import OPERATORS, Rule, heads, in_order, nodes, size, symbols
from symrec.auditor.unfolding import CannotUnfold, Unfolder, decided
from symrec.logic.claims import Claim
from symrec.tex.printer import to_latex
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
    judgement = RULINGS(task.claim, seconds)
    positive: list[Boolean] = []
    # A series of letters is meant where it converges. One of numbers alone either does or does not.
    open_ended = task.claim.goal.free_symbols and any(map(_is_infinite, nodes(task.claim.goal)))
    if judgement.verdict != Verdict.PROVED and open_ended:
        task = replace(task, claim=replace(task.claim, convergent=True))
        judgement = RULINGS(task.claim, seconds / 2)
    # An equation that was divided through fails only where a factor is 0, and a quick search misses that.
    doubted = judgement.verdict not in (Verdict.PROVED, Verdict.VACUOUS) and not judgement.slow
    # That a name is positive cannot be a proviso of that very claim.
    is_a_sign = isinstance(task.claim.goal, (Lt, Le, Gt, Ge)) and size(task.claim.goal) <= 2
    if for_positive and doubted and not (is_a_sign or isinstance(task.claim.goal, Ne)):
        positive = [Gt(name, 0) for name in _unsigned(task.claim)]
        retry = RULINGS(task.assuming(positive).claim, seconds / 2) if positive else judgement
        if retry.verdict in (Verdict.PROVED, Verdict.UNKNOWN, Verdict.SUPPORTED):
            task, judgement = task.assuming(positive), retry
    if judgement.verdict == Verdict.PROVED and (ranges := _diverges_under(task, seconds / 2)) is not None:
        reason = "Its series or integral diverges for all values that the assumptions allow."
        return Answer(Verdict.VACUOUS, reason, used=sorted({*task.rests_on, *ranges}))
    if judgement.verdict == Verdict.PROVED:
        needed = [task.claim.given[i] for i in judgement.used]
        provided = [*(c for c in positive if c in needed), *_open_guards(task, seconds)]
        origins = [task.origins[i] for i in judgement.used]
        return Answer(
            Verdict.PROVED,
            judgement.reason,
            used=sorted({*task.rests_on, *(i for i in origins if i is not None)}),
            provided=list(dict.fromkeys([*judgement.provided, *map(to_latex, provided)])),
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
        where = ", ".join(f"${name}$ = {value}" for name, value in judgement.counterexample.items())
        reason = (
            f"It holds for some values, but not at {where}." if where else "It holds for some values only."
        )
        return Answer(
            Verdict.UNKNOWN, reason, used=used, hint="Declare the range of each symbol, with `assume`."
        )
    # The ranges of the definitions are the search's choice, so a clash with them says nothing of the text.
    if judgement.verdict == Verdict.VACUOUS and not task.guards:
        return Answer(
            Verdict.VACUOUS,
            judgement.reason,
            used=[i for i in task.origins if i is not None] + list(task.rests_on),
        )
    return Answer(Verdict.SUPPORTED, "It holds numerically, but no proof was found.", used=used)


def _is_infinite(term: Basic) -> bool:
    return isinstance(term, ExprWithLimits) and any(limit.has(S.Infinity) for limit in term.limits)


def _diverges_under(task: Obligation, seconds: float) -> list[int] | None:
    """The premises that rule out the convergence which the proof took for granted, if some do."""
    if not task.claim.convergent:
        return None
    from symrec.solvers.domain import HasValue

    goal = task.claim.goal
    terms = [t for t in nodes(goal) if _is_infinite(t) and t.free_symbols <= goal.free_symbols]
    for term in dict.fromkeys(t for t in terms if not t.has(AppliedUndef)):
        ruling = RULINGS(Claim(Not(HasValue(term)), task.claim.given), seconds)
        if ruling.verdict == Verdict.PROVED:
            return [origin for i in ruling.used if (origin := task.origins[i]) is not None]
    return None


def _unsigned(claim: Claim) -> list[Basic]:
    """The symbols and the members of families whose ranges leave it open whether they are positive."""
    every = [node for formula in (claim.goal, *claim.given) for node in nodes(formula)]
    moving = {s for node in every if isinstance(node, OPERATORS) for s in moved_by(node)}
    calls = {node for node in every if isinstance(node, AppliedUndef) and not symbols(node) & moving}
    free = claim.goal.free_symbols.union(*(g.free_symbols for g in claim.given))
    ranges = [g for g in claim.given if isinstance(g, (Lt, Le, Gt, Ge)) and len(heads(g)) == 1]
    bounded = {g.gts for g in ranges if isinstance(g, (Lt, Gt)) or g.lts != 0} | {
        g.lts for g in ranges if not g.gts.is_positive
    }
    return in_order((free | calls) - bounded)


def _open_guards(task: Obligation, seconds: float) -> list[Boolean]:
    others = tuple(g for g in task.claim.given if g not in task.guards and not isinstance(g, Eq))
    return [
        guard
        for guard in task.guards
        if task.claim.given.count(guard) < 2
        and RULINGS(Claim(guard, others), seconds / 5).verdict != Verdict.PROVED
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
    ruling = RULINGS(task.claim, seconds, refute=True)
    return (ruling.counterexample, ruling.sides) if ruling.verdict == Verdict.REFUTED else None
