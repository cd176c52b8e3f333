"""Conditions that cannot all be meant: a chain that turns round, and one condition given for two outcomes."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

from symrec.auditor import cues
from symrec.auditor.accusations import Accusation, retyped
from symrec.auditor.cues import FORMULA
from symrec.auditor.echoes import Echoes
from symrec.auditor.edits import Slip
from symrec.auditor.phrases import Phrase
from symrec.auditor.respelling import OPPOSITE
from symrec.auditor.shapes import turned_round
from symrec.auditor.statements import Statement
from symrec.tex.printer import to_latex

_ORDERS = ("<", r"\leq")
_ALTERNATIVE = re.compile(r"\W*(?:and|but|while|whereas)(?: \w+){0,2}\W*")


class Clashes:
    def __init__(self, statements: list[Statement], echoes: Echoes) -> None:
        self.statements, self.echoes, self.forms = statements, echoes, echoes.forms
        self._cases: dict[tuple[int, int], tuple[Statement, Phrase]] = {}
        """For a quantity and one of its values, the condition under which a formula by cases gives it."""

    def accusations(self) -> Iterator[Accusation]:
        guarded: dict[int, list[tuple[Statement, Statement]]] = defaultdict(list)
        for first, second in pairwise(self.statements):
            yield from self._turning_chain(first, second)
            if self._guards(second, first):
                yield from self._against_cases(first, second)
                for earlier in guarded[second.sentence.number][-1:]:
                    yield from self._same_condition(*earlier, first, second)
                guarded[second.sentence.number].append((first, second))
            yield from self._overlapping_cases(first)
        for last in self.statements[-1:]:
            yield from self._overlapping_cases(last)
        for statement in self.statements:
            yield from self._turning_range(statement)

    def _order(self, phrase: Phrase | None) -> tuple[int, ...]:
        """The smaller side and the larger, if it is an inequality."""
        return self.forms[phrase.form].parts if phrase and self.forms[phrase.form].label in _ORDERS else ()

    def _stated(self, statement: Statement) -> tuple[int, ...]:
        return self._order(self.echoes.wholes.get(statement.index))

    def _turning_chain(self, first: Statement, second: Statement) -> Iterator[Accusation]:
        """``a < b > c`` says nothing of ``a`` and ``c``. It is the same on the page as ``a <b> c``, a mean."""
        if second.chain != first.chain or not (first.step and second.step and first.goals and second.goals):
            return
        ends = [self._stated(first), self._stated(second)]
        if not all(ends) or (first.step.relation in _ORDERS) == (second.step.relation in _ORDERS):
            return
        start = first.step.offset + len(first.step.operator)
        between = [token.text for token in first.formula.tokens[start - 1 : second.step.offset + 1]]
        is_mean = between[:1] + between[-1:] == ["<", ">"] and " " not in (between[1], between[-2])
        if not is_mean and first.formula is second.formula:
            wholes = [self.echoes.wholes[s.index] for s in (first, second)]
            # Ranges are nearly always written upwards.
            upwards = first.step.relation in _ORDERS, second.step.relation in _ORDERS
            culprit = min((0, 1), key=lambda i: (self.echoes.count(wholes[i].form) > 1, upwards[i]))
            reason = "Its chain of inequalities changes direction, and so says nothing of its two ends."
            yield from self._reversed((first, second)[culprit], wholes[culprit], (reason,))

    @staticmethod
    def _turning_range(statement: Statement) -> Iterator[Accusation]:
        """The same in a range that is printed with a formula: "for 0 > k < n"."""
        for node in statement.step.qualifiers if statement.step and len(statement.where) == 2 else ():
            chains = [n.children for n in node.walk() if (n.kind, n.text) == ("and", "chain")]
            signs = [link.text for link in chains[0]] if chains else []
            if (
                len(signs) == 2
                and set(signs) <= OPPOSITE.keys()
                and (signs[0] in _ORDERS) != (signs[1] in _ORDERS)
            ):
                meant = [c if c.rel_op[0] == "<" else turned_round(c) for c in statement.where]
                repair = r", \quad ".join(map(to_latex, meant))
                reason = "The chain of inequalities that gives its range changes direction."
                yield Accusation(statement.index, Slip.DIRECTION, (reason,), repair, 2, partial=True)

    def _overlapping_cases(self, statement: Statement) -> Iterator[Accusation]:
        whole = self.echoes.wholes.get(statement.index)
        if (
            whole is None
            or self.forms[whole.form].label != "="
            or self.forms[whole.parts[1].form].label != "cases"
        ):
            return
        rows = [
            row.parts for row in whole.parts[1].parts if len(row.parts) == 2 and self._order(row.parts[1])
        ]
        for (one, first), (other, second) in combinations(rows[:12], 2):
            if self._order(first) == self._order(second) and one.form != other.form:
                reason = "Two of its cases have the same condition, so it gives two values there."
                yield from self._reversed(statement, second, (reason,))
                return
        self._cases |= {(whole.parts[0].form, value.form): (statement, guard) for value, guard in rows}

    def _guards(self, condition: Statement, outcome: Statement) -> bool:
        """Whether the words make an inequality the condition for the formula just before it."""
        between = condition.before[outcome.start + 1 :] if outcome.sentence is condition.sentence else ""
        alone = all(s.formula is not condition.formula for s in self.statements[condition.index + 1 :][:1])
        return bool(
            alone
            and self._stated(condition)
            and outcome.index in self.echoes.wholes
            and cues.is_guard(between)
        )

    def _against_cases(self, outcome: Statement, condition: Statement) -> Iterator[Accusation]:
        """The prose gives one case of a formula by cases, under the opposite of its condition there."""
        whole = self.echoes.wholes[outcome.index]
        sides = tuple(part.form for part in whole.parts) if self.forms[whole.form].label == "=" else ()
        source, guard = self._cases.get((sides[0], sides[1]), (None, None)) if sides else (None, None)
        if source is not None and self._order(guard) == self._stated(condition)[::-1]:
            reason = ("The formula at ", source.index, " gives this value under the opposite condition.")
            yield from self._reversed(condition, self.echoes.wholes[condition.index], reason)

    def _same_condition(
        self, one: Statement, first: Statement, other: Statement, second: Statement
    ) -> Iterator[Accusation]:
        """As in "it tends to 0 when a < b, and to 1 when a < b"."""
        outcomes = [self.echoes.wholes[s.index] for s in (one, other)]
        between = other.before[first.start + 1 :]
        if self._stated(first) != self._stated(second) or outcomes[0].form == outcomes[1].form:
            return
        if one.step is None and other.step is None:
            rivals = one.before.split()[-1:] == other.before.split()[-1:]
        else:
            subjects = [o.parts[0].form if self.forms[o.form].label == "=" else None for o in outcomes]
            rivals = subjects[0] == subjects[1] and subjects[0] is not None
        if rivals and FORMULA not in between and _ALTERNATIVE.fullmatch(" ".join(between.split())):
            reason = "Its sentence gives two different outcomes under this one condition."
            yield from self._reversed(second, self.echoes.wholes[second.index], (reason,))

    @staticmethod
    def _reversed(
        statement: Statement, inequality: Phrase, reason: tuple[str | int, ...]
    ) -> Iterator[Accusation]:
        gap = range(min(part.last for part in inequality.parts), max(part.first for part in inequality.parts))
        for at in gap:
            if opposite := OPPOSITE.get(statement.printed_tokens[at].text):
                yield Accusation(
                    statement.index, Slip.DIRECTION, reason, retyped(statement, at, at + 1, opposite), 2
                )
                return
