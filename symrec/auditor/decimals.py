"""Judge a printed decimal. It is right if the true value rounds or truncates to it."""

from dataclasses import replace

from sympy import And, Expr, Le, Lt, Rational
from sympy.core.basic import Basic
from sympy.logic.boolalg import Boolean

from symrec.auditor.edits import Slip
from symrec.auditor.evaluation import Evaluator, Undefined
from symrec.auditor.obligations import establish, obligation, witness
from symrec.auditor.questions import FAILS, Answer, Question, Rank, Repair
from symrec.auditor.search import Search
from symrec.auditor.shapes import heads, is_name, is_setting
from symrec.terms import Approx
from symrec.tex.printer import to_latex
from symrec.verdicts import Verdict


def fewest_digits(result: Expr, places: int) -> int:
    """An input with this many significant digits may itself be rounded.

    One with far fewer than the result must be exact, or the author would not have printed so many.
    """
    return max(3, len(str(int(abs(result) * 10**places))) - 1)


def window(value: Expr, printed: Expr, places: int) -> Boolean:
    """The value rounds or truncates to the printed number."""
    unit = Rational(10) ** -places
    value, size = (-value, -printed) if printed < 0 else (value, printed)
    low = size - unit / 2 if size else -unit
    return And(Basic.__new__(Le, low, value), Basic.__new__(Lt, value, size + unit), evaluate=False)


def as_decimal(value: float | Expr, places: int) -> str:
    scaled = int((Rational(value) * Rational(10) ** places + Rational(1, 2)).floor())
    if places <= 0:
        return str(scaled * 10**-places)
    digits = str(abs(scaled)).rjust(places + 1, "0")
    return f"{'-' * (scaled < 0)}{digits[:-places]}.{digits[-places:]}"


def is_beyond_rounding(value: str, printed: Expr) -> bool:
    """A whole number may be rounded to any place, or to fives. One that ends in another digit was not."""
    last, gap = abs(int(printed)) % 10, abs(Rational(value) - printed)
    return bool(abs(printed) > 20 and last not in (0, 5) and gap > 1 + abs(printed) / 50)


def judge_decimal(question: Question, search: Search, goal: Boolean, position: int) -> Answer:
    """``position`` is the side that is only a printed number."""
    value, printed, places = goal.args[1 - position], goal.args[position], question.rounded[position] or 0
    within = window(value, printed, places)
    if question.asserted and is_name(value):
        # An earlier number for the same name is another case.
        search = search.with_premises(search.premises)
        earlier = (i for i in search.equations if is_setting(search.premises[i].relation))
        rivals = {i for i in earlier if search.premises[i].relation.args[0] == value}
        if any(rule and rule.subject == value and heads(rule.body) for rule in search.rules):
            search.equations = [i for i in search.equations if i not in rivals]
    used = search.follow(within, lambda world: world.attempt(within) is True and _is_fixed(world, value))
    if used is not None:
        answer = establish(obligation(search, within, used), question.seconds, for_positive=False)
        reason = "The value rounds or truncates to the printed number."
        return replace(answer, reason=reason) if answer.verdict == Verdict.PROVED else answer
    for chosen in search.dead_ends:
        needed = search.narrow(chosen, lambda world: _is_fixed(world, value))
        if needed is not None:
            return _mismatch(question, search, goal, position, needed)
    return Answer(FAILS, free=sorted(heads(value)))


def as_whole_number(question: Question, search: Search, goal: Boolean) -> Answer | None:
    """A number of two digits or more may be rounded though it follows ``=`` and has no decimal point."""
    if not (goal.args[1].is_Integer and abs(goal.args[1]) >= 10):
        return None
    found = judge_decimal(replace(question, rounded=(None, 0), slack=0.0), search, goal, 1)
    reason = "It is right only as rounded or truncated to a whole number."
    return Answer(Verdict.SUPPORTED, reason, used=found.used) if found.verdict == Verdict.PROVED else None


def _is_fixed(world: Evaluator, value: Expr) -> bool:
    world.reset()
    try:
        world(value)
    except Undefined:
        return False
    return not world.touched


def _mismatch(question: Question, search: Search, goal: Boolean, position: int, needed: list[int]) -> Answer:
    value, printed, places = goal.args[1 - position], goal.args[position], question.rounded[position] or 0
    world = search.scene(needed).world
    true = world(value)
    exact = Rational(true.mid().str(40, radius=False))
    shown = as_decimal(exact, places)
    slack = (
        0.0
        if Rational(shown) == exact
        else question.slack + _slack(world, value, fewest_digits(printed, places))
    )
    if slack and abs(float(true) - float(printed)) <= slack + 10.0**-places / 2:
        reason = f"The printed inputs give {shown}. The difference may come from rounding them."
        return Answer(Verdict.SUPPORTED, reason, used=needed)
    found = witness(obligation(search, window(value, printed, places), needed), question.seconds)
    doubtful = any(search.premises[i].rank is Rank.CASE for i in needed)
    far_off = abs(float(true) - float(printed)) > abs(float(true)) / 2
    # Two values for one name are two cases.
    if all(is_setting(search.premises[i].relation) for i in needed) and is_name(value):
        return Answer(FAILS, used=needed)
    if found is None or (
        heads(value) and not question.complete and (not question.slips or (doubtful and far_off))
    ):
        return Answer(FAILS, used=needed)
    sign = r"\approx" if isinstance(goal, Approx) else "="
    pair = (to_latex(value), shown) if position else (shown, to_latex(value))
    both = [as_decimal(exact, places + 3), as_decimal(printed, places)]
    return Answer(
        FAILS,
        used=needed,
        repairs=[Repair(f" {sign} ".join(pair), int(Slip.NUMBER), position, needed)],
        counterexample=found[0],
        sides=both if position else both[::-1],
        closed=question.complete or not heads(value),
    )


def _slack(world: Evaluator, value: Expr, digits: int) -> float:
    """How far the value could move if each decimal that a premise gives were itself rounded."""
    centre, slack = float(world(value)), 0.0
    for family in world.rules.values():
        for place, rule in enumerate(family):
            places = next(
                (n for n in range(1, 16) if rule.body.is_Rational and (rule.body * 10**n).is_Integer), 0
            )
            if places and not rule.body.is_Integer and abs(rule.body) * 10**places >= 10 ** (digits - 1):
                family[place] = replace(rule, body=rule.body + Rational(1, 2 * 10**places))
                world.reset()
                slack += abs(float(world(value)) - centre)
                family[place] = rule
    return slack
