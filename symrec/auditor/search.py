"""Find, by numbers alone, the few premises from which a step follows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from sympy import Basic, Eq, Ge, Gt, Integral, Le, Lt, Sum, Symbol
from sympy.logic.boolalg import Boolean

from symrec.auditor.evaluation import METER, Key
from symrec.auditor.questions import Premise, Rank
from symrec.auditor.shapes import Rule, as_rule, head, heads, is_name, is_setting, nodes
from symrec.auditor.worlds import World
from symrec.terms import Lim

_MOST_PLANS = 4
_MOST_CONSTRAINTS = 3
_MOST_TRIES = 5
_MOST_WORK = 60_000

Test = Callable[[World], bool]


@dataclass
class Scene:
    """A world, and what each premise imposed on it became."""

    world: World
    taken: dict[int, Rule | Boolean] = field(default_factory=dict)

    def copy(self) -> "Scene":
        return Scene(self.world.copy(), dict(self.taken))


class Search:
    """The premises of one step. Equations are imposed on worlds, and ``limits`` hold in all of them."""

    def __init__(
        self,
        premises: Sequence[Premise],
        where: Sequence[Boolean] = (),
        forced: Sequence[int] = (),
        defined: Sequence[Boolean] = (),
    ) -> None:
        """``defined`` keeps the worlds to where the step has a value. The prover does not assume it."""
        self.defined = tuple(c for c in defined if isinstance(c, (Lt, Le, Gt, Ge)))
        self._scenes: dict[tuple[object, ...], Scene] = {}
        self.premises = premises
        self.where = tuple(where)
        self.forced = list(forced)
        self.rules = [as_rule(premise.relation, premise.where) for premise in premises]
        self.limits = [p.relation for p in premises if p.rank is Rank.DOMAIN]
        self.limits += [condition for condition in where if not isinstance(condition, Eq)]
        self.equations = [i for i, p in enumerate(premises) if isinstance(p.relation, Eq) and i not in forced]
        self.dead_ends: list[list[int]] = []
        """For each plan that failed, the premises that it imposed."""

    def with_premises(self, premises: Sequence[Premise], forced: Sequence[int] = ()) -> "Search":
        return Search(premises, self.where, forced, self.defined)

    def without_cases(self) -> "Search":
        search = self.with_premises(self.premises, self.forced)
        search.equations = [i for i in self.equations if self.premises[i].rank < Rank.CASE]
        search._scenes = self._scenes
        return search

    def scene(self, chosen: Sequence[int], seed: int = 0) -> Scene:
        """A world with the chosen premises, as far as they can be imposed in that order."""
        return self._scene(tuple(chosen), seed).copy()

    def _scene(self, chosen: tuple[int, ...], seed: int) -> Scene:
        if (chosen, seed) not in self._scenes:
            if chosen:
                scene = self._scene(chosen[:-1], seed).copy()
                self._impose(scene, chosen[-1])
            else:
                guards = [g for premise in self.premises for g in premise.where if not isinstance(g, Eq)]
                scene = Scene(World([*self.limits, *self.defined], seed, guards))
                for condition in self.where:
                    scene.world.impose(condition, trusted=True)
            self._scenes[chosen, seed] = scene
        return self._scenes[chosen, seed]

    def _impose(self, scene: Scene, i: int, *, solve: bool = True) -> bool:
        premise = self.premises[i]
        trusted = premise.rank <= Rank.LEAD or is_setting(premise.relation)
        made = scene.world.impose(premise.relation, premise.where, solve=solve, trusted=trusted)
        if made is not None:
            scene.taken[i] = made
        return made is not None

    def follow(
        self, goal: Basic, test: Test | None = None, *, unless: Test | None = None
    ) -> list[int] | None:
        """A smallest set of premises under which the goal holds, or ``None``. ``unless`` rejects such a set."""
        passes = test or (lambda world: world.attempt(goal) is True)
        self.dead_ends = []
        start = METER.spent
        for opening in self._plans(goal):
            if self.dead_ends and METER.spent - start > _MOST_WORK:
                break
            scene = self.scene(self.forced)
            for _ in self._grow(scene, goal, opening):
                if passes(scene.world) and (found := self.narrow(list(scene.taken), passes)) is not None:
                    found = self._with_dependences(goal, found, passes)
                    if found is not None and (
                        unless is None or self._passes_somewhere(found, passes, unless)
                    ):
                        return found
            if list(scene.taken) not in self.dead_ends:
                self.dead_ends.append(list(scene.taken))
        return None

    def _passes_somewhere(self, chosen: list[int], passes: Test, unless: Test) -> bool:
        worlds = (self.scene(chosen, seed).world for seed in range(4))
        return any(passes(world) and not unless(world) for world in worlds)

    def _with_dependences(self, goal: Basic, chosen: list[int], passes: Test) -> list[int] | None:
        """Under a limit, a name whose formula has the moving variable is no constant, even if one would do."""
        moving = {variable for limit in goal.atoms(Lim) for variable in limit.variables}
        whole = list(chosen)
        for i in self.equations if moving else ():
            rule, names = self.rules[i], heads(goal).union(*(heads(self.premises[j].relation) for j in whole))
            if rule and rule.subject.is_Symbol and head(rule.subject) in names and rule.subject not in moving:
                given = any((other := self.rules[j]) and other.subject == rule.subject for j in whole)
                if not given and self.premises[i].rank < Rank.CASE and rule.body.free_symbols & moving:
                    whole.append(i)
        return whole if whole == chosen or passes(self.scene(whole).world) else None

    def definitions(self, goal: Basic, *, constraints: bool = False) -> list[int]:
        """The premises that give values to the goal's names, and if asked those that restrict them."""
        scene = self.scene(self.forced)
        standing = [i for i in self.equations if self.premises[i].rank < Rank.CASE]
        for _ in self._grow(scene, goal, []) if constraints else self._define(scene, goal, standing):
            pass
        return list(scene.taken)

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
        for i in (i for i in self.equations if self.premises[i].rank < Rank.CASE):
            rule = self.rules[i]
            subject = rule.subject if rule else self.premises[i].relation.args[0]
            if head(subject) in names if is_name(subject) else rule and goal.has(subject):
                rivals += [[i]] * (rule is None or subject in seen)
                seen |= {subject} if rule else set()
        # A formula for every index is likelier the definition than one for the next index is.
        general = [[i] for i in self.equations if self._defines_all_of(i, names) and [i] not in rivals]
        rivals = general[:1] * (len(seen) > 1) + rivals
        rivals.sort(key=lambda plan: self.rules[plan[0]] is not None)
        # In "f(a) = b" a function that has a formula keeps it, and the equation restricts a and b.
        values = {head(rule.subject) for i in leads if (rule := self.rules[i]) and not rule.parameters}
        formulas = [i for i in self.equations if self._defines_all_of(i, values - names)]
        plans = [[], *([[*formulas, *leads]] if leads else []), *rivals]
        plans += [[i] for i in leads if len(leads) > 1 and [i] not in plans]
        settings = [i for i in self.equations if is_setting(self.premises[i].relation)]
        given = [i for i in settings if head(self.premises[i].relation.args[0]) in names]
        return plans[: _MOST_PLANS + 1] + [given] * (bool(given) and given not in plans)

    def _defines_all_of(self, i: int, names: set[str]) -> bool:
        rule = self.rules[i]
        return (
            rule is not None
            and head(rule.subject) in names
            and 1 < len(rule.parameters) == len(rule.subject.args)
        )

    def _grow(self, scene: Scene, goal: Basic, opening: list[int]) -> Iterator[None]:
        """Impose ever more distant premises, and pause after each."""
        yield
        waiting = [i for i in self.equations if i not in opening]
        for i in opening:
            if self._impose(scene, i):
                yield
        standing = [i for i in waiting if self.premises[i].rank < Rank.CASE]
        yield from self._define(scene, goal, standing)
        tries, start = 0, METER.spent
        for i in standing:
            if i in scene.taken or self.premises[i].rank is Rank.FAR:
                continue
            if not heads(self.premises[i].relation) & self._open_names(scene, goal):
                continue
            if tries >= _MOST_TRIES or len(scene.world.constraints) >= _MOST_CONSTRAINTS:
                break
            tries += scene.world.attempt(self.premises[i].relation) is False
            if METER.spent - start > _MOST_WORK / 2:
                break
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
                rule = self.rules[i]
                if i in scene.taken or i in refused or rule is None:
                    continue
                if self._is_wanted(rule, needed, goal):
                    if self._impose(scene, i, solve=rule.subject == goal.args[0]):
                        yield
                        break
                    refused.add(i)
            else:
                return

    @staticmethod
    def _is_wanted(rule: Rule, needed: set[str], goal: Basic) -> bool:
        if not is_name(rule.subject):
            return bool(heads(rule.subject) & heads(goal))
        if isinstance(rule.body, (Sum, Integral)) and not goal.has(Sum, Integral):
            # Writing out a sum of terms that nothing else mentions costs much and shows nothing.
            calls = {name for name in heads(rule.body) if name.endswith("()")}
            if calls and not calls & needed and rule.subject not in goal.args:
                return False
        return head(rule.subject) in needed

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
