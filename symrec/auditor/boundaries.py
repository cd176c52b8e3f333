"""The earlier inequalities that a step may come from, each taken where it holds with equality.

Two forms of one inequality have the same boundary. So the search for equations can compare them, and
only the direction is left to check.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sympy import Basic, Eq, Ge, Gt, Le, Lt, S
from sympy.logic.boolalg import Boolean

from symrec.auditor.evaluation import Undefined
from symrec.auditor.questions import Premise, Question, Rank
from symrec.auditor.search import Search
from symrec.auditor.shapes import (
    OPERATORS,
    REVERSED,
    as_rule,
    bounded_symbol,
    equation,
    head,
    heads,
    is_name,
    rebuilt,
)

_SIDES_TRIED = 6
_WEAK = {Lt: Le, Gt: Ge, Le: Le, Ge: Ge}


class Boundary:
    """A search in which the premises ``sources`` are equations."""

    def __init__(self, search: Search, sources: Sequence[int]) -> None:
        self.sources, self._count = list(sources), len(search.premises)
        edges = [Premise(equation(*search.premises[i].relation.args), Rank.LEAD) for i in sources]
        self._edges = range(self._count, self._count + len(edges))
        self.search = search.with_premises([*search.premises, *edges], self._edges).without_cases()

    def follow(self, goal: Boolean) -> list[int] | None:
        """The premises under which the goal is an equation too."""
        edge = equation(*goal.args)
        used = self.search.follow(edge, unless=lambda world: world.is_hollow(edge))
        self.search.dead_ends = list(filter(self.is_reached, self.search.dead_ends))
        return used

    def is_reached(self, used: Sequence[int]) -> bool:
        return all(i in used for i in self._edges)

    def equations(self, used: Sequence[int]) -> list[int]:
        return [i for i in used if i < self._count]

    def grounds(self, used: Sequence[int]) -> list[int]:
        """Some premises of this search, as premises of the step."""
        return [i if i < self._count else self.sources[i - self._count] for i in used]

    def directions(self, goal: Boolean, used: list[int]) -> set[bool]:
        """Whether the goal holds on the same side of the boundary as the first source, at each of several points."""
        printed, found = self.search.premises[self.sources[0]].relation, set()
        edge = equation(*goal.args)
        for seed in range(_SIDES_TRIED):
            world = self.search.scene(used, seed).world
            try:
                if world.attempt(edge) and world.step_off(equation(*printed.args)) and not world.holds(edge):
                    found.add(world.holds(goal) == world.holds(printed))
            except Undefined:
                continue
        return found


def has_boundary_of(search: Search, goal: Boolean, other: Boolean) -> bool:
    """Whether, numerically, two inequalities have one boundary and hold on the same side of it."""
    boundary = Boundary(
        search.with_premises([*search.premises, Premise(other, Rank.LEAD)]), [len(search.premises)]
    )
    used = boundary.follow(goal)
    return used is not None and boundary.directions(goal, used) == {True}


@dataclass(frozen=True)
class Sources:
    """The premises of an inequality, with the earlier inequalities brought as close to it as one step can."""

    search: Search
    in_the_limit: set[int]
    """Those whose limit was taken, because the step's sentence speaks of one."""
    put_in: dict[int, int]
    """For those with a side that an equation works out, that equation."""
    likely: list[list[int]]
    """The single inequalities that the step may be another form of, and then two that it may combine."""


def sources_of(question: Question, search: Search, goal: Boolean) -> Sources:
    premises = list(search.premises)
    earlier = [
        i for i, p in enumerate(premises) if Rank.DOMAIN < p.rank < Rank.CASE and type(p.relation) in REVERSED
    ]
    point = {variable: value for variable, value in question.tends if not goal.has(variable)}
    in_the_limit, put_in = set(), {}
    for i in earlier if type(goal) in REVERSED else ():
        if (limit := _limit(premises[i].relation, point)) is not None:
            premises[i] = replace(premises[i], relation=limit)
            in_the_limit.add(i)
        elif (worked := _worked_out(premises[i].relation, search, goal)) is not None:
            premises[i], put_in[i] = replace(premises[i], relation=worked[0]), worked[1]
    long = [i for i in earlier if type(goal) in REVERSED and bounded_symbol(premises[i].relation) is None]
    alike = [i for i in long if _resembles(goal, premises[i].relation, search)]
    distant = [i for i in alike if premises[i].rank is Rank.FAR]
    chosen = [
        *alike[:1],
        *[i for i in alike if i in put_in][:1],
        *alike[: 1 + 2 * question.asserted],
        *distant[:1],
    ]
    likely = [[i] for i in dict.fromkeys(chosen)]
    pair = [i for i in long if premises[i].rank <= Rank.NEAR and i not in in_the_limit][:2]
    if question.asserted and len(pair) == 2:
        eliminated = (heads(premises[pair[0]].relation) & heads(premises[pair[1]].relation)) - heads(goal)
        likely += [pair] * bool(eliminated)
        # The equations for the names that the two eliminate are as much its grounds as they are.
        passing = heads(premises[pair[0]].relation).union(heads(premises[pair[1]].relation)) - heads(goal)
        for i in search.equations if eliminated else ():
            if premises[i].rank is Rank.NEAR and heads(premises[i].relation) & passing:
                premises[i] = replace(premises[i], rank=Rank.LEAD)
    search = search if premises == list(search.premises) else search.with_premises(premises)
    return Sources(search, in_the_limit, put_in, likely)


def _limit(inequality: Boolean, point: dict[Basic, Basic]) -> Boolean | None:
    if not point or not inequality.has(*point):
        return None
    sides = [side.xreplace(point) for side in inequality.args]
    if any(side.has(S.NaN, S.ComplexInfinity, S.Infinity, *OPERATORS) for side in sides):
        return None
    return Basic.__new__(_WEAK[type(inequality)], *sides)


def _worked_out(inequality: Boolean, search: Search, goal: Boolean) -> tuple[Boolean, int] | None:
    """The inequality with a side replaced by what an equation gives for it, if that is more like the goal."""
    best, distance = None, len(heads(inequality) ^ heads(goal))
    for i in (
        i for i in search.equations if search.premises[i].rank <= Rank.NEAR and not search.premises[i].where
    ):
        for old, new in (search.premises[i].relation.args, search.premises[i].relation.args[::-1]):
            if old in inequality.args and old.args and not is_name(old):
                worked = rebuilt(inequality, *(new if side == old else side for side in inequality.args))
                if (nearer := len(heads(worked) ^ heads(goal))) < distance:
                    best, distance = (worked, i), nearer
    return best


def _resembles(goal: Boolean, source: Boolean, search: Search) -> bool:
    """Whether one could be a rearrangement of the other: they differ by few names that have no formula."""
    defined = {head(rule.subject) for rule in search.rules if rule is not None}
    ours, theirs = heads(goal), heads(source)
    cited = (p.relation for p in search.premises if p.rank is Rank.LEAD and isinstance(p.relation, Eq))
    unexplained = (ours ^ theirs).difference(defined, *(heads(r) for r in cited if as_rule(r) is None))
    return bool(ours & theirs) and (
        len(unexplained) <= 1 or (bool((ours ^ theirs) & defined) and len(unexplained) <= 4)
    )


def as_equations(question: Question, goal: Boolean, culprit: int) -> list[tuple[Premise, ...]]:
    """For the likeliest sources of an inequality, its premises with those sources at their boundaries."""
    sources = sources_of(question, Search(question.premises), goal)
    is_equation = isinstance(question.premises[culprit].relation, Eq)
    chosen = [s for s in sources.likely if is_equation or (len(s) > 1 and culprit in s)]
    return [
        tuple(
            Premise(equation(*p.relation.args), Rank.LEAD) if i in edges else p
            for i, p in enumerate(sources.search.premises)
        )
        for edges in chosen[:1] + chosen[1:][-1:]
    ]
