"""The only code that creates a :class:`Fact`.

A fact says: wherever its hypotheses are true, its statement is true. "True" includes "defined": a
relation with ``1/0`` or ``log(-1)`` in it is neither true nor false, and the connectives follow
Kleene's strong three-valued logic. That is what makes SymPy's automatic simplification harmless here.
It only ever gives a value to what had none (``x/x`` becomes 1), so a true statement stays true. Where
a rule runs the other way, from an instance to the formula that it instantiates, it checks definedness.

A limit, series, integral or extremum that does not exist is an unspecified number. An unknown function is
total, and otherwise arbitrary, unless the fact lists it as ``smooth``.

The rules:

=================  ==========================================================================
``assume``         a statement follows from itself
``admit, cite``    a statement taken on trust, with a mark that every later fact inherits
``solve``          a consequence of some facts, found by the exact solvers
``meaningful``     the same for a condition of definedness
``parts, evident`` the same by the connectives alone
``discharge``      a hypothesis becomes the premise of an implication
``detach``         the conclusion of an implication whose premise holds
``cases``          a statement that follows from each side of a disjunction
``generalize``     a variable that no hypothesis mentions is arbitrary
``specialize``     an instance of a universal statement
``exhibit``        an existential statement, from a witness
``eliminate``      what follows from an arbitrary witness follows from existence
``unfold, fold``   a defined statement and its meaning
``limit``          a limit that the exact solvers evaluate
``apply``          a classical theorem of :mod:`symrec.logic.theorems`, its hypotheses checked
=================  ==========================================================================
"""

from collections.abc import Iterable, Sequence
from dataclasses import InitVar, dataclass, field
from functools import lru_cache

from sympy import And, Basic, Eq, Implies, Lambda, Ne, Or, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.logic.definedness import defined, for_solver, instance, is_quantified
from symrec.logic.linearity import linearised
from symrec.logic.statements import Eventually, ForSome, Holds, Tends, flaw, free_functions, smooth_functions
from symrec.logic.substitution import Assignment, canonical, substitute
from symrec.logic.theorems import CLASSICAL, Theorem
from symrec.solvers import exact
from symrec.solvers.connectives import conjunction
from symrec.solvers.domain import INFINITIES
from symrec.solvers.entailment import entails
from symrec.terms import Binder, Exists, ForAll, Lim, conjoined, strictly

SECONDS = 10.0
_SEAL = object()


class ProofError(Exception):
    """A rule does not apply. This says nothing about whether the statement is true."""


@dataclass(frozen=True, eq=False)
class Fact:
    """A proved statement, with everything that it was proved from."""

    statement: Boolean
    hypotheses: frozenset[Boolean]
    method: str
    premises: tuple["Fact", ...] = field(repr=False)
    theorems: frozenset[str]
    """The classical theorems under it, however far down."""
    admitted: frozenset[str]
    """The steps under it that were only argued in words."""
    cited: frozenset[str]
    """The other results under it. It is proved only if they are."""
    smooth: frozenset[str]
    """The unknown functions that some step under it takes to be smooth."""
    solved: bool
    """Whether a solver, not a rule, drew the statement from the premises."""
    obligations: tuple[str, ...] = field(repr=False)
    seal: InitVar[object]

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only the kernel creates facts")


def _fact(
    statement: Boolean,
    method: str,
    premises: Iterable[Fact] = (),
    *,
    hypotheses: Iterable[Boolean] | None = None,
    theorems: Iterable[str] = (),
    admitted: Iterable[str] = (),
    cited: Iterable[str] = (),
    obligations: tuple[str, ...] | None = None,
) -> Fact:
    if complaint := flaw(statement):
        raise ProofError(complaint)
    premises = tuple(dict.fromkeys(premises))
    return Fact(
        statement,
        _hypotheses(premises) if hypotheses is None else frozenset(hypotheses),
        method,
        premises,
        frozenset(theorems).union(*(p.theorems for p in premises)),
        frozenset(admitted).union(*(p.admitted for p in premises)),
        frozenset(cited).union(*(p.cited for p in premises)),
        smooth_functions(statement).union(*(p.smooth for p in premises)),
        obligations is not None,
        obligations or (),
        _SEAL,
    )


def _hypotheses(facts: Iterable[Fact]) -> frozenset[Boolean]:
    return frozenset().union(*(fact.hypotheses for fact in facts))


def assume(statement: Boolean) -> Fact:
    statement = strictly(statement)
    return _fact(statement, "assumption", hypotheses=[statement])


def admit(statement: Boolean, reason: str, facts: Sequence[Fact] = ()) -> Fact:
    """Take on trust that the statement follows from the facts."""
    return _fact(strictly(statement), f"assumed: {reason}", facts, admitted=[reason])


def cite(statement: Boolean, name: str) -> Fact:
    """Use a result that is checked separately. Whoever reports on the proof must look up its verdict."""
    return _fact(statement, f"by {name}", cited=[name])


@lru_cache(maxsize=1 << 10)
def _parts(fact: Fact) -> tuple[Fact, ...]:
    return tuple(_fact(part, fact.method, [fact]) for part in fact.statement.args)


def parts(fact: Fact) -> list[Fact]:
    """Each part of a conjunction as a fact of its own."""
    return list(_parts(fact)) if isinstance(fact.statement, And) else [fact]


def _known(facts: Sequence[Fact]) -> dict[Boolean, Fact]:
    return {part.statement: part for fact in facts for part in parts(fact)}


def _evident(goal: Boolean, known: dict[Boolean, Fact]) -> list[Fact] | None:
    """The facts from which the goal follows by the connectives alone, which needs no check of definedness."""
    if goal is S.true:
        return []
    for statement in (goal, S.false):
        if statement in known:
            return [known[statement]]
    if isinstance(goal, And):
        parts = [_evident(part, known) for part in goal.args]
        return None if None in parts else [fact for part in parts for fact in part or ()]
    if isinstance(goal, (Or, Implies)):
        sides = goal.args if isinstance(goal, Or) else goal.args[1:]
        if found := next(filter(None, (_evident(side, known) for side in sides)), None):
            return found
    if goal.has(Binder):
        alike = (s for s in known if type(s) is type(goal) and canonical(s) == canonical(goal))
        return next(([known[s]] for s in alike), None)
    return None


def evident(goal: Boolean, facts: Sequence[Fact]) -> Fact | None:
    """The goal, if it follows with no solver."""
    support = _evident(goal, _known(facts))
    if support is None:
        return None
    if support and support[0].statement == goal:
        return support[0]
    return _fact(
        goal, ", ".join(dict.fromkeys(m for f in support for m in f.method.split(", "))) or "logic", support
    )


def _split(goal: Boolean, known: dict[Boolean, Fact]) -> tuple[list[Fact], Boolean]:
    """The facts behind the evident parts of a conjunction, and the parts that are left."""
    found = {part: _evident(part, known) for part in conjoined(goal)}
    left = [part for part, support in found.items() if support is None]
    rest = goal if len(left) == len(found) else conjunction(*left)
    return [fact for support in found.values() for fact in support or ()], rest


def _by_solver(
    goal: Boolean, known: dict[Boolean, Fact], seconds: float, export: bool, linear: bool = False
) -> Fact | None:
    """The goal holds wherever it is defined. Only a caller that has shown it defined may keep this fact."""
    facts = list(known.values())
    *hypotheses, target = (linearised(for_solver(s)) if linear else for_solver(s) for s in (*known, goal))
    argument = (entails if linear else exact.prove)(hypotheses, target, seconds=seconds, export=export)
    if argument is None:
        return None
    used = [facts[position] for position in argument.used]
    return _fact(goal, argument.method, used, theorems=argument.theorems, obligations=argument.obligations)


def solve(
    goal: Boolean,
    facts: Sequence[Fact] = (),
    *,
    sides: Sequence[Fact] = (),
    seconds: float = SECONDS,
    export: bool = False,
    linear: bool = False,
) -> Fact | None:
    """The goal as a consequence of the facts, or ``None`` if it cannot be shown both defined and true.

    ``sides`` are conditions of definedness that are already known, which the solvers are spared. With
    ``linear``, they treat each nonlinear term as a variable.
    """
    goal, known = strictly(goal), _known(facts)
    support, rest = _split(goal, known)
    if rest is S.true:
        return evident(goal, facts)
    meaning = meaningful(rest, facts, sides=sides, seconds=seconds, export=export)
    found = meaning and _by_solver(rest, known, seconds, export, linear)
    return found and meaning and _fact(goal, found.method, [*support, meaning, found])


def meaningful(
    subject: Basic,
    facts: Sequence[Fact],
    *,
    sides: Sequence[Fact] = (),
    seconds: float = SECONDS,
    export: bool = False,
    linear: bool = False,
) -> Fact | None:
    """``defined(subject)``. That condition is itself defined everywhere, so it needs no such check in turn."""
    known = _known(facts)
    support, rest = _split(defined(subject), known | _known(sides))
    found = [] if rest is S.true else [_by_solver(rest, known, seconds, export, linear)]
    return None if None in found else _fact(defined(subject), "logic", [*support, *filter(None, found)])


def _require(condition: Boolean, facts: Sequence[Fact]) -> Fact:
    fact = solve(condition, facts)
    if fact is None:
        raise ProofError("could not show", condition)
    return fact


def _arbitrary(names: Iterable[object], formulas: Iterable[Basic]) -> None:
    """Refuse a variable or function that is called arbitrary, yet occurs in one of the formulas."""
    wanted = {name if isinstance(name, Symbol) else getattr(name, "name", name) for name in names}
    for formula in formulas if wanted else ():
        if clash := wanted & (formula.free_symbols | free_functions(formula)):
            raise ProofError(f"{', '.join(sorted(map(str, clash)))} is not arbitrary: it occurs in", formula)


def _rough(functions: Iterable[object], fact: Fact) -> None:
    """Refuse to choose a function that the fact takes to be smooth, since the choice need not be."""
    if clash := fact.smooth & {getattr(f, "name", f) for f in functions if not isinstance(f, Symbol)}:
        raise ProofError(f"{', '.join(sorted(clash))} is taken to be smooth in the proof of", fact.statement)


def discharge(fact: Fact, hypotheses: Sequence[Boolean], facts: Sequence[Fact] = ()) -> Fact:
    """Turn hypotheses into the premise of an implication. The facts must show that the premise is defined."""
    premise = conjunction(*hypotheses)
    meaning = _require(defined(premise), facts)
    left = (fact.hypotheses - set(hypotheses)) | meaning.hypotheses
    return _fact(Implies(premise, fact.statement), "logic", [fact, meaning], hypotheses=left)


def detach(implication: Fact, facts: Sequence[Fact]) -> Fact:
    """The conclusion of an implication whose premise follows from the facts."""
    if not isinstance(implication.statement, Implies):
        raise ProofError("not an implication:", implication.statement)
    premise, conclusion = implication.statement.args
    return _fact(conclusion, implication.method, [implication, _require(premise, facts)])


def cases(disjunction: Fact, branches: Sequence[tuple[Boolean, Fact]], facts: Sequence[Fact] = ()) -> Fact:
    """Each branch is one side of the disjunction, with a proof of the same statement from it."""
    sides = [side for side, _ in branches]
    if disjunction.statement != Or(*sides) and not set(Or.make_args(disjunction.statement)) <= set(sides):
        raise ProofError("the cases do not cover", disjunction.statement)
    # SymPy turns "x < y or x >= y" into true, which it is only where x and y are defined.
    meaning = _require(conjunction(*map(defined, sides)), facts)
    statements = {fact.statement for _, fact in branches} - {S.false}
    if len(statements) > 1:
        raise ProofError("the cases end in different statements:", conjunction(*statements))
    left = disjunction.hypotheses.union(
        meaning.hypotheses, *(fact.hypotheses - {side} for side, fact in branches)
    )
    premises = [disjunction, meaning, *(fact for _, fact in branches)]
    return _fact(next(iter(statements), S.false), "by cases", premises, hypotheses=left)


def generalize(fact: Fact, variables: Sequence[Symbol]) -> Fact:
    _arbitrary(variables, fact.hypotheses)
    return _fact(ForAll(variables, fact.statement), "logic", [fact]) if variables else fact


def specialize(fact: Fact, assignment: Assignment, facts: Sequence[Fact] = ()) -> Fact:
    """An instance. A quantified variable that the assignment leaves out stands for itself.

    An unknown function that no hypothesis mentions is arbitrary, so the assignment may replace it too.
    """
    universal = isinstance(fact.statement, ForAll)
    variables, body = (fact.statement.variables, fact.statement.body) if universal else ((), fact.statement)
    if stray := [v for v in assignment if isinstance(v, Symbol) and v not in variables]:
        raise ProofError(f"{stray[0]} is not quantified in", fact.statement)
    _arbitrary((f for f in assignment if not isinstance(f, Symbol)), fact.hypotheses)
    _rough(assignment, fact)
    result = substitute(body, assignment)
    values = [_require(defined(strictly(term)), facts) for term in assignment.values()]
    return _fact(result, fact.method, [fact, *values])


def _witnessed(statement: Boolean, assignment: Assignment) -> list[object]:
    """What an existential statement binds. The assignment may give values to nothing else."""
    if not isinstance(statement, (Exists, ForSome)):
        raise ProofError("not an existential statement:", statement)
    bound = list(statement.variables if isinstance(statement, Exists) else statement.names)
    if any((old if isinstance(old, Symbol) else old.name) not in bound for old in assignment):
        raise ProofError("a witness is given for something that is not quantified in", statement)
    return bound


def exhibit(statement: Boolean, assignment: Assignment, facts: Sequence[Fact]) -> Fact:
    _witnessed(statement, assignment)
    witness = _require(instance(statement.body, assignment), facts)
    return _fact(statement, "by a witness", [witness])


def witness(statement: Boolean, names: Assignment) -> Boolean:
    """What an existential statement says of its witnesses, under new names. Assume it, then ``eliminate``."""
    _witnessed(statement, names)
    renaming = dict(names)
    for use in statement.body.atoms(AppliedUndef):
        if use.func in names:
            arguments = tuple(Symbol(f"#{i}", real=True) for i in range(len(use.args)))
            renaming[use.func] = Lambda(arguments, names[use.func](*arguments))
    return substitute(statement.body, renaming)


def eliminate(existence: Fact, names: Assignment, fact: Fact) -> Fact:
    """Drop the hypothesis ``witness(existence.statement, names)``, if the names occur nowhere else."""
    given = {old if isinstance(old, Symbol) else old.name: new for old, new in names.items()}
    chosen = [given.get(old, old) for old in _witnessed(existence.statement, names)]
    spelt = [new if isinstance(new, Symbol) else getattr(new, "name", new) for new in chosen]
    alike = all(
        new.is_Symbol and old.assumptions0 == new.assumptions0
        if isinstance(old, Symbol)
        else isinstance(new, type(old)) and old._kwargs == new._kwargs
        for old, new in names.items()
    )
    if not alike or len(set(spelt)) != len(spelt):
        raise ProofError("each witness needs a name of its own, of the same sort, in", existence.statement)
    left = fact.hypotheses - {witness(existence.statement, names)}
    _arbitrary(chosen, [existence.statement, fact.statement, *left])
    _rough(chosen, fact)
    return _fact(fact.statement, fact.method, [existence, fact], hypotheses=left | existence.hypotheses)


def unfold(fact: Fact) -> Fact:
    statement = fact.statement
    if isinstance(statement, Holds):
        return _fact(substitute(statement.definition.body, statement.arguments), "by definition", [fact])
    if isinstance(statement, (Eventually, Tends)):
        return _fact(statement.meaning(), "by definition", [fact])
    raise ProofError("not a defined statement:", statement)


def fold(statement: Boolean, facts: Sequence[Fact]) -> Fact:
    if isinstance(statement, Holds):
        meaning = _require(instance(statement.definition.body, statement.arguments), facts)
        return _fact(statement, "by definition", [meaning])
    if isinstance(statement, (Eventually, Tends)):
        return _fact(statement, "by definition", [_require(statement.meaning(), facts)])
    raise ProofError("not a defined statement:", statement)


def limit_conditions(statement: Tends) -> list[Boolean]:
    """The solvers' ``Lim`` leaves out the point and the places where the term is undefined, so the set must too."""
    approach = statement.approach
    pairs = zip(approach.variables, approach.point, strict=True)
    apart = Or(*(S.true if p in INFINITIES else Ne(v, p) for v, p in pairs))
    regular = ForAll(
        approach.variables, Implies(approach.within, conjunction(apart, defined(statement.body)))
    )
    return [regular, defined(statement.value), *(defined(p) for p in approach.point if p not in INFINITIES)]


def limit(statement: Tends, facts: Sequence[Fact], *, export: bool = False) -> Fact:
    """A limit from the solvers.

    They see no other ``Lim``, so the equation can only come from the limit itself, which therefore exists.
    """
    approach = statement.approach
    term = Lim(approach.variables, statement.body, approach.point, approach.within)
    known = {s: fact for s, fact in _known(facts).items() if not s.has(Lim) and not is_quantified(s)}
    found = (
        None
        if statement.has(Lim)
        else _by_solver(Eq(term, statement.value, evaluate=False), known, SECONDS, export)
    )
    if found is None:
        raise ProofError("could not show", statement)
    return _fact(statement, found.method, [found, *(_require(c, facts) for c in limit_conditions(statement))])


def apply(theorem: Theorem, facts: Sequence[Fact]) -> Fact:
    if type(theorem) not in CLASSICAL:
        raise ProofError(f"{type(theorem).__name__} is not one of the classical theorems")
    checked = [_require(condition, facts) for condition in theorem.conditions]
    return _fact(
        theorem.conclusion, theorem.name, checked, theorems=[theorem.name] if theorem.classical else []
    )
