"""Put a printed solution back into its problem, at generic points, and look for the slip if it fails."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from sympy import Basic, Derivative, Rational, S
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import PLAIN, Slip, edits, stock_of, tidy
from symrec.auditor.evaluation import METER
from symrec.auditor.questions import FAILS, Answer, Question, Repair
from symrec.auditor.shapes import Rule, as_rule, equation, head, heads, is_name
from symrec.auditor.worlds import World
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict

_SEEDS = 12
_MOST_WORK = 60_000


def judge_solution(question: Question) -> Answer:
    """``used`` has the solutions that are borne out. In a repair it has the place of the solution or goal at fault."""
    conditions = [goal.parts[0] for goal in question.goals]
    rules = [as_rule(p.relation) or Rule(*p.relation.args) for p in question.premises]
    if not (worlds := _where_defined(rules, conditions)):
        # The solution may speak of a name whose formula has the solution in it.
        solved = [rule.subject for rule in rules[: question.solutions]]
        rules = [rule for rule in rules if rule.subject in solved or rule.body in solved]
        worlds = _where_defined(rules, conditions) or [World(seed=0), World(seed=1)]
    met = [c for c in conditions if _hold(worlds, rules, [c])]
    # Of the names in one objective, some are other people's choices.
    is_optimum = conditions[0].has(Derivative)
    if met and (is_optimum or met == conditions):
        chosen = {c.args[1].variables[0] for c in met} if is_optimum else set()
        values = chosen | {rule.body for rule in rules if rule.subject in chosen}
        used = [i for i in range(question.solutions) if not is_optimum or rules[i].subject in values]
        return Answer(Verdict.SUPPORTED, used=[i for i in used if _matters(worlds, rules, met, i)])
    if is_optimum and len(conditions) > 1:
        return Answer(FAILS)
    found = next(_repairs(question, worlds, rules, conditions, met), None)
    return Answer(FAILS, repairs=[found] if found else [])


def _where_defined(rules: list[Rule], conditions: list[Boolean]) -> list[World]:
    """Two points, or none."""
    worlds = (_with(World(seed=seed), rules) for seed in range(_SEEDS))
    found = list(islice((w for w in worlds if all(w.attempt(c) is not None for c in conditions)), 2))
    return found if len(found) == 2 else []


def _with(world: World, rules: Sequence[Rule]) -> World:
    world.rules = {}
    for rule in rules:
        world.rules.setdefault(head(rule.subject), []).append(rule)
    world.reset()
    return world


def _hold(worlds: list[World], rules: Sequence[Rule], conditions: Sequence[Boolean]) -> bool:
    return all(_with(world, rules).attempt(c) is True for world in worlds for c in conditions)


def _edited(rules: list[Rule], at: int, body: Basic) -> list[Rule]:
    return [replace(rule, body=body) if i == at else rule for i, rule in enumerate(rules)]


def _matters(worlds: list[World], rules: list[Rule], conditions: Sequence[Boolean], at: int) -> bool:
    """Whether another value would not do as well."""
    return not _hold(worlds, _edited(rules, at, rules[at].body + Rational(1, 97)), conditions)


def _repairs(
    question: Question, worlds: list[World], rules: list[Rule], conditions: list[Boolean], met: list[Boolean]
) -> Iterator[Repair]:
    """The plainest first, and of those, one to a solution before one to the problem."""
    start, count = METER.spent, question.solutions
    failing = [i for i, condition in enumerate(conditions) if condition not in met]
    known = frozenset().union(*map(heads, conditions), *(heads(rule.body) for rule in rules[count:]))
    is_system = not conditions[0].has(Derivative) and conditions[0].args[0] != rules[0].subject
    for slip in question.slips:
        for at, rule in enumerate(rules[:count]):
            stock = stock_of([rule.body, *(c.args[1] for c in conditions)], 6)
            for body in edits(rule.body, stock, slip):
                if METER.spent - start > _MOST_WORK:
                    return
                if not _hold(worlds, _edited(rules, at, body), conditions):
                    continue
                mended = _edited(rules, at, body := tidy(body, rule.body))
                is_slip = _is_a_slip(rule.body, body, slip, known, conditions[0], worlds[0])
                if is_slip and _matters(worlds, mended, conditions, at):
                    yield Repair("", int(slip), 1, [at], to_latex(body))
        if slip in PLAIN and len(failing) == 1 and is_system:
            left, right = conditions[failing[0]].args
            for body in edits(right, stock_of([right], 6), slip):
                mended_ = [equation(left, body)]
                if _hold(worlds, rules, mended_) and any(
                    _matters(worlds, rules, mended_, i) for i in range(count)
                ):
                    yield Repair("", int(slip), 1, [count + failing[0]], to_latex(tidy(body, right)))


def _is_a_slip(
    old: Basic, new: Basic, slip: Slip, known: frozenset[str], condition: Boolean, world: World
) -> bool:
    """A name that the problem lacks shows another model, and so does a rival's choice that the solution lacks."""
    if not heads(new) or not heads(old) - heads(new) <= known or (is_name(new) and slip not in PLAIN):
        return False
    if condition.has(Derivative) and not heads(new) <= heads(old):
        return False
    # Many edits lead to a trivial solution.
    return not any(world.attempt(equation(new, value)) for value in (S.Zero, S.One))
