"""Slips that break a pattern within one formula: a list with dots, a derivative, a term that cancels."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from symrec.auditor.accusations import Accusation, retyped, side_at
from symrec.auditor.echoes import Echoes, Printing
from symrec.auditor.edits import Slip
from symrec.auditor.phrases import Phrase
from symrec.auditor.statements import Statement

_COMPARISONS = ("=", "<", r"\leq")
_USUAL = 3
"""How often a manuscript must print a list in one way before another way is a slip."""

Script = tuple[int, int]
"""What ``Forms.offset`` gives."""


class _List(NamedTuple):
    """``(first, ..., last)``, whose ends are members of one family."""

    printing: Printing
    lower: tuple[Script, Script]
    upper: tuple[Script, Script] | None

    @property
    def drift(self) -> int:
        """How far the upper index moves, if by a fixed number."""
        return (
            self.upper[1][1] - self.upper[0][1] if self.upper and self.upper[0][0] == self.upper[1][0] else 0
        )

    @property
    def shape(self) -> tuple[object, ...]:
        return self.lower, self.drift


class Patterns:
    def __init__(self, statements: list[Statement], echoes: Echoes) -> None:
        self.echoes, self.forms = echoes, echoes.forms
        self._printings = [p for s in statements for p in echoes.printings_in(s)]
        self._lists = [found for p in self._printings if (found := self._list(p)) is not None]
        self._shapes = Counter(found.shape for found in self._lists)

    def accusations(self) -> Iterator[Accusation]:
        for found in self._lists:
            yield from self._drifting(found)
        for printing in self._printings:
            label = self.forms[printing.phrase.form].label
            if label in _COMPARISONS:
                yield from self._unequal_lengths(printing)
            elif label == "matrix":
                yield from self._stray_derivative(printing)
            elif label == "frac":
                yield from self._unequal_orders(printing)
            elif label == "sum":
                yield from self._cancelling(printing)

    def _list(self, printing: Printing) -> _List | None:
        phrase, forms = printing.phrase, self.forms
        if forms[phrase.form].label != "bracket" or len(phrase.parts) != 3:
            return None
        first, dots, last = (forms[part.form] for part in phrase.parts)
        if (
            dots.text != r"\dots"
            or not first.label == last.label == "scripts"
            or first.parts[0] != last.parts[0]
        ):
            return None
        low, high, above, beyond = (forms.offset(end.parts[at]) for at in (1, 2) for end in (first, last))
        if low is None or high is None or low[0] == high[0]:
            return None
        return _List(printing, (low, high), (above, beyond) if above and beyond else None)

    def _drifting(self, found: _List) -> Iterator[Accusation]:
        """In ``(x_1^t, ..., x_n^{t+1})`` the dots cannot say where ``t`` turns into ``t + 1``."""
        if found.drift and self._shapes[found.shape] == 1 and self._shapes[found.lower, 0] >= _USUAL:
            ends = found.printing.phrase.parts[::2]
            wrong, right = sorted(ends, key=lambda end: self.echoes.count(end.form))
            reason = "The two ends of its list have different upper indices, unlike the lists around it."
            model = Printing(found.printing.statement, right.parts[2])
            yield _replaced(found.printing.statement, wrong.parts[2], model, Slip.INDEX, reason)

    def _unequal_lengths(self, comparison: Printing) -> Iterator[Accusation]:
        statement = comparison.statement
        lists = [
            self._list(Printing(statement, self._without_limit(side))) for side in comparison.phrase.parts
        ]
        if len(lists) != 2 or lists[0] is None or lists[1] is None:
            return
        odd, usual = sorted((lists[0], lists[1]), key=lambda found: self._shapes[found.shape])
        differing = [at for at in (0, 1) if odd.lower[at] != usual.lower[at]]
        if len(differing) != 1 or self._shapes[odd.shape] != 1 or self._shapes[usual.shape] < _USUAL:
            return
        if odd.lower[at := differing[0]][0] == usual.lower[at][0]:
            wrong, right = (found.printing.phrase.parts[2 * at].parts[1] for found in (odd, usual))
            reason = "It compares two lists of different lengths."
            yield _replaced(statement, wrong, Printing(statement, right), Slip.INDEX, reason)

    def _without_limit(self, side: Phrase) -> Phrase:
        if self.forms[side.form].label == "product" and len(side.parts) == 2 and side.parts[0].parts:
            return (
                side.parts[1]
                if self.forms[side.parts[0].parts[0].form].text in (r"\lim", r"\inf", r"\sup")
                else side
            )
        return side

    def _stray_derivative(self, matrix: Printing) -> Iterator[Accusation]:
        """A Jacobian has one function to each row and one variable to each column, or the other way round."""
        rows = [row.parts for row in matrix.phrase.parts]
        if len({len(row) for row in rows}) != 1 or not all(self._is_partial(e) for row in rows for e in row):
            return
        for above, below in ((rows, list(zip(*rows, strict=True))), (list(zip(*rows, strict=True)), rows)):
            lines = [
                [entry.parts[at] for entry in line] for at, half in enumerate((above, below)) for line in half
            ]
            mixed = [line for line in lines if len({part.form for part in line}) > 1]
            if len(mixed) == 1 and len(rows) > 1 and len(rows[0]) > 1:
                uses = Counter(part.form for part in mixed[0])
                wrong, right, *_ = sorted(mixed[0], key=lambda part: uses[part.form])
                if uses[wrong.form] == 1 < uses[right.form] == len(mixed[0]) - 1:
                    model = Printing(matrix.statement, right)
                    reason = f"One of its derivatives lacks the ${model.text}$ that the rest of its row or column has."
                    yield _replaced(matrix.statement, wrong, model, Slip.SYMBOL, reason)

    def _is_partial(self, entry: Phrase) -> bool:
        return self.forms[entry.form].label == "frac" and all(
            half.parts and self.forms[half.parts[0].form].text == r"\partial" for half in entry.parts
        )

    def _unequal_orders(self, fraction: Printing) -> Iterator[Accusation]:
        """``d^3 y / dx^2``. In ``dy / dx^2`` the variable may well be ``x^2``."""
        above, below = (
            half.parts if self.forms[half.form].label == "product" else () for half in fraction.phrase.parts
        )
        if (
            not above
            or len(below) != 2
            or not (order := self._power(above[0]))
            or not (power := self._power(below[1]))
        ):
            return
        sign = self.forms[above[0].parts[0].form]
        if sign.text in ("d", r"\partial") and below[0].form == above[0].parts[0].form and order != power:
            wrong, right = sorted((above[0], below[1]), key=lambda part: -self._power(part))
            reason = f"Its derivative has order {order} above the line and {power} below it."
            model = Printing(fraction.statement, right.parts[2])
            yield _replaced(fraction.statement, wrong.parts[2], model, Slip.EXPONENT, reason)

    def _power(self, phrase: Phrase) -> int:
        """The digit that is its exponent, or 0."""
        form = self.forms[phrase.form]
        text = self.forms[form.parts[2]].text if form.label == "scripts" and len(form.parts) == 3 else ""
        return int(text) if len(text) == 1 and text in "23456789" else 0

    def _cancelling(self, difference: Printing) -> Iterator[Accusation]:
        """``x_1 - x_1``, where the manuscript keeps printing ``x_0 - x_1``."""
        parts, forms = difference.phrase.parts, self.forms
        if (
            len(parts) != 2
            or forms[parts[1].form].label != "minus"
            or forms[parts[0].form].label != "scripts"
        ):
            return
        if forms[parts[1].form].parts[0] == parts[0].form and self.echoes.count(difference.phrase.form) == 1:
            for model in self.echoes.one_slip_from(difference.phrase.form, Slip.INDEX, printed=2):
                reason = f"A term cancels itself here, where other formulas print ${model.text}$."
                inner = difference.phrase._replace(first=parts[0].first, last=parts[1].last)
                start, end = model.phrase.parts[0].first, model.phrase.parts[-1].last
                bare = Printing(model.statement, model.phrase._replace(first=start, last=end))
                yield _replaced(difference.statement, inner, bare, Slip.INDEX, reason)
                return


def _replaced(statement: Statement, wrong: Phrase, model: Printing, slip: Slip, reason: str) -> Accusation:
    tokens, new = statement.printed_tokens, model.text
    if tokens[wrong.first].text == "{" or tokens[wrong.first - 1].text in ("^", "_"):
        new = new if model.statement.printed_tokens[model.phrase.first].text == "{" else f"{{{new}}}"
    repair = retyped(statement, wrong.first, wrong.last, new)
    return Accusation(statement.index, slip, (reason,), repair, side_at(statement, wrong.first))
