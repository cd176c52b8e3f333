"""Find, by numbers alone, the few premises from which a step follows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from sympy import Basic, Eq, Symbol
from sympy.logic.boolalg import Boolean

from symrec.auditor.evaluation import Key
from symrec.auditor.questions import Premise, Rank
from symrec.auditor.shapes import Rule, as_rule, head, heads, is_name, is_setting, nodes
from symrec.auditor.worlds import World

_MOST_PLANS = 4
_MOST_CONSTRAINTS = 3
_MOST_TRIES = 5

Test = Callable[[World], bool]


@dataclass
class Scene:
    """A world, and what each premise imposed on it became."""

    world: World
    taken: dict[int, Rule | Boolean] = field(default_factory=dict)

    @property
    def rules(self) -> list[Rule]:
        return [rule for family in self.world.rules.values() for rule in family]


class Search:
    """The premises of one step. Equations are imposed on worlds, and ``limits`` hold in all of them."""

    def __init__(
        self, premises: Sequence[Premise], where: Sequence[Boolean] = (), forced: Sequence[int] = ()
    ) -> None:
        self.premises = premises
        self.where = tuple(where)
        self.forced = list(forced)
        self.limits = [p.relation for p in premises if p.rank is Rank.DOMAIN]
        self.limits += [condition for condition in where if not isinstance(condition, Eq)]
        self.equations = [i for i, p in enumerate(premises) if isinstance(p.relation, Eq) and i not in forced]
        self.dead_ends: list[list[int]] = []
        """For each plan that failed, the premises that it imposed."""

    def without_cases(self) -> "Search":
        search = Search(self.premises, self.where, self.forced)
        search.equations = [i for i in self.equations if self.premises[i].rank < Rank.CASE]
        return search

    def scene(self, chosen: Sequence[int], seed: int = 0, *, wide: bool = False) -> Scene:
        """A world with the chosen premises, as far as they can be imposed in that order."""
        guards = [g for i in chosen for g in self._standing_guards(i)]
        scene = Scene(World([*self.limits, *guards], seed, wide=wide))
        for condition in self.where:
            scene.world.impose(condition, trusted=True)
        for i in chosen:
            self._impose(scene, i)
        return scene

    def _standing_guards(self, i: int) -> list[Boolean]:
        premise = self.premises[i]
        return [g for g in premise.where if not isinstance(g, Eq)]

    def _impose(self, scene: Scene, i: int, *, solve: bool = True) -> bool:
        premise = self.premises[i]
        trusted = premise.rank <= Rank.LEAD or is_setting(premise.relation)
        made = scene.world.impose(premise.relation, premise.where, solve=solve, trusted=trusted)
        if made is not None:
            scene.taken[i] = made
        return made is not None

    def follow(self, goal: Basic, test: Test | None = None) -> list[int] | None:
        """A smallest set of premises under which the goal holds, or ``None``."""
        passes = test or (lambda world: world.attempt(goal) is True)
        self.dead_ends = []
        for opening in self._plans(goal):
            scene = self.scene(self.forced)
            for _ in self._grow(scene, goal, opening):
                if passes(scene.world) and (found := self.narrow(list(scene.taken), passes)) is not None:
                    return found
            if list(scene.taken) not in self.dead_ends:
                self.dead_ends.append(list(scene.taken))
        return None

    def narrow(self, chosen: list[int], passes: Test) -> list[int] | None:
        """Drop the premises that the test does not need. ``None`` if its success was a coincidence."""
        if not any(passes(self.scene(chosen, seed).world) for seed in (1, 2)):
            return None
        for i in sorted(set(chosen) - set(self.forced), key=lambda i: (-self.premises[i].rank, -i)):
            fewer = [j for j in chosen if j != i]
            if passes(self.scene(fewer).world) and passes(self.scene(fewer, 3).world):
                chosen = fewer
        return chosen

    def _plans(self, goal: Basic) -> list[list[int]]:
        """The premises to start from. They differ in which of several formulas for one name they use."""
        leads = [i for i in self.equations if self.premises[i].rank is Rank.LEAD]
        names = {head(node) for node in nodes(goal) if is_name(node)}
        seen: set[Basic] = set()
        rivals = []
        for i in self.equations:
            rule = as_rule(self.premises[i].relation, self.premises[i].where)
            if (
                rule
                and self.premises[i].rank < Rank.CASE
                and (head(rule.subject) in names or goal.has(rule.subject))
            ):
                rivals += [[i]] * (rule.subject in seen)
                seen.add(rule.subject)
        plans = [[], *([leads] if leads else []), *rivals]
        plans += [[i] for i in leads if len(leads) > 1 and [i] not in plans]
        return plans[: _MOST_PLANS + 1]

    def _grow(self, scene: Scene, goal: Basic, opening: list[int]) -> Iterator[None]:
        """Impose ever more distant premises, and pause after each."""
        yield
        waiting = [i for i in self.equations if i not in opening]
        for i in opening:
            if self._impose(scene, i):
                yield
        standing = [i for i in waiting if self.premises[i].rank < Rank.CASE]
        yield from self._define(scene, goal, standing)
        tries = 0
        for i in standing:
            if i in scene.taken or self.premises[i].rank is Rank.FAR:
                continue
            if not heads(self.premises[i].relation) & self._open_names(scene, goal):
                continue
            if tries >= _MOST_TRIES or len(scene.world.constraints) >= _MOST_CONSTRAINTS:
                break
            tries += scene.world.attempt(self.premises[i].relation) is False
            if self._impose(scene, i):
                yield
                yield from self._define(scene, goal, standing)
        yield from self._define(scene, goal, waiting)

    def _define(self, scene: Scene, goal: Basic, candidates: list[int]) -> Iterator[None]:
        """Give values to the names that the goal still needs, by the first premise that has one."""
        refused: set[int] = set()
        while True:
            needed = self._open_names(scene, goal)
            for i in candidates:
                rule = as_rule(self.premises[i].relation, self.premises[i].where)
                if i in scene.taken or i in refused or rule is None:
                    continue
                if (
                    head(rule.subject) in needed
                    if is_name(rule.subject)
                    else heads(rule.subject) & heads(goal)
                ):
                    if self._impose(scene, i, solve=False):
                        yield
                        break
                    refused.add(i)
            else:
                return

    def _open_names(self, scene: Scene, goal: Basic) -> set[str]:
        """The unknowns that the goal and the constraints depend on."""
        world = scene.world
        world.reset()
        names: set[str] = set()
        for relation in (goal, *world.constraints):
            if not world.explore(relation):
                names |= heads(relation).union(*(heads(rule.body) for rule in world.applied.values()))
        return names | set(map(name_of, world.touched))


def name_of(key: Key) -> str:
    return key.name if isinstance(key, Symbol) else str(key[0])
