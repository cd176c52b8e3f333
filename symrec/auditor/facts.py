"""The relations that a step may rest on, and the choice among them of those that can bear on it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from sympy import Basic, Derivative, Eq
from sympy.logic.boolalg import Boolean

from symrec.auditor.questions import Caveat, Premise, Rank
from symrec.auditor.shapes import (
    Rule,
    as_rule,
    head,
    heads,
    is_name,
    moving_in,
    symbols,
)
from symrec.auditor.statements import Statement
from symrec.terms import Binder, Lim


@dataclass(frozen=True, eq=False)
class Fact:
    """A relation that later steps may rest on."""

    relation: Boolean
    where: tuple[Boolean, ...] = ()
    statement: int | None = None
    """The statement that it comes from, or ``None`` if it was declared."""
    name: str = ""
    """For a declared fact, how to cite it."""
    derived: bool = False
    """Whether a model supplies it, as opposed to somebody's word."""
    approximate: bool = False
    tacit: bool = False
    """Whether a reader supplies it, from the words or the notation."""
    unstated: bool = False
    """Whether nothing in the manuscript gives it, so that it is a proviso of any proof that uses it."""

    @cached_property
    def rule(self) -> Rule | None:
        return as_rule(self.relation, self.where)

    @cached_property
    def unknowns(self) -> frozenset[str]:
        """Its functions and its free real symbols."""
        calls = {name for name in heads(self.relation) if name.endswith("()")}
        return frozenset(calls | {s.name for s in self.relation.free_symbols if not s.is_integer})


Ranked = list[tuple[Fact, Rank]]


def connected(ranked: Ranked, statement: Statement) -> Ranked:
    """The facts that share a name with the step, or with a fact that does, and so on."""
    names = statement.names
    kept: set[Fact] = set()
    for _ in range(3):
        kept |= {fact for fact, _ in ranked if heads(fact.relation) & names}
        names = names.union(*(heads(fact.relation) for fact in kept if isinstance(fact.relation, Eq)))
    return [(fact, rank) for fact, rank in ranked if fact in kept or rank is Rank.DOMAIN]


def without_loose_ends(ranked: Ranked, statement: Statement) -> Ranked:
    """Drop the facts that cannot restrict the step, because they speak of a name that nothing else does."""
    compares = not all(isinstance(part, Eq) for part in statement.parts)
    moves = any(part.has(Derivative, Binder) for part in statement.parts)

    dependent = _dependent(ranked, statement)

    def may_stay(fact: Fact, rank: Rank, uses: Counter[str]) -> bool:
        rule = fact.rule
        if rank is Rank.DOMAIN:
            return True
        if not isinstance(fact.relation, Eq) and not compares:
            return False
        if rank is Rank.LEAD or (moves and isinstance(fact.relation.args[0], Lim)):
            return True
        if rule is not None and is_name(rule.subject):
            if head(rule.subject) in statement.names and (
                rank <= Rank.NEAR or moves or compares or rule.subject.args
            ):
                return True
            if rule.parameters or rule.subject in dependent:
                return uses[head(rule.subject)] > 1
        return sum(uses[name] == 1 for name in fact.unknowns) <= (
            rule is not None and head(rule.subject) in statement.names
        )

    while True:
        uses = Counter(
            name for fact, rank in ranked if rank is not Rank.DOMAIN for name in heads(fact.relation)
        )
        uses.update(statement.names)
        kept = [(fact, rank) for fact, rank in ranked if may_stay(fact, rank, uses)]
        if len(kept) == len(ranked):
            return kept
        ranked = kept


def _dependent(ranked: Ranked, statement: Statement) -> set[Basic]:
    """The symbols whose formulas have a variable that the step moves, as in a derivative or a sum."""
    moving = frozenset().union(*map(moving_in, statement.parts))
    reached = set(moving)
    rules = [fact.rule for fact, _ in ranked if fact.rule and fact.rule.subject.is_Symbol] if moving else []
    while more := {r.subject for r in rules if symbols(r.body) & reached} - reached:
        reached |= more
    return reached - moving


def declared_only(names: frozenset[str], declared: Sequence[Fact]) -> Ranked:
    """The declared definitions of some names, and the ranges of all that they speak of."""
    formulas: list[Fact] = []
    while more := [f for f in declared if f.rule and f not in formulas and head(f.rule.subject) in names]:
        formulas += more
        names = names.union(*(heads(fact.relation) for fact in more))
    ranges = [f for f in declared if not isinstance(f.relation, Eq) and heads(f.relation) <= names]
    return [(fact, Rank.DOMAIN) for fact in ranges] + [(f, Rank.DECLARED) for f in declared if f in formulas]


def premises_of(
    ranked: Ranked, caveat: Callable[[Fact], Caveat] = lambda _: Caveat.NONE
) -> tuple[Premise, ...]:
    return tuple(Premise(fact.relation, rank, fact.where, caveat(fact)) for fact, rank in ranked)
