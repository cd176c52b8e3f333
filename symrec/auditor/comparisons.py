"""Gather what comparing the places of a manuscript shows against each formula."""

from collections.abc import Container, Iterator

from sympy import Piecewise

from symrec.auditor import roles
from symrec.auditor.accusations import Accusation
from symrec.auditor.blame import held, support
from symrec.auditor.clashes import Clashes
from symrec.auditor.echoes import Echoes
from symrec.auditor.hearing import Hearing
from symrec.auditor.patterns import Patterns
from symrec.auditor.questions import MISHAPS
from symrec.auditor.roots import Root, Roots
from symrec.auditor.statements import Statement
from symrec.auditor.twins import Twins
from symrec.auditor.visibility import Usage
from symrec.tex.document import Document
from symrec.tex.printer import to_latex


class Comparisons:
    def __init__(self, document: Document, statements: list[Statement]) -> None:
        self.statements = statements
        usage = Usage(statements)
        self.twins = Twins(statements, usage)
        self.echoes = Echoes(statements, usage)
        self._clashes = {
            found.index: found
            for check in (Patterns, Clashes)
            for found in check(statements, self.echoes).accusations()
        }
        roots = Roots(document, statements)
        self.numbers: dict[int, Root | Accusation] = {}
        """What is known of each printed number that some equation bears on."""
        for statement in statements:
            try:
                if (outcome := roots.check(statement)) is not None:
                    self.numbers[statement.index] = outcome
            except MISHAPS:
                continue
        self.numbers |= roots.quoted(self.numbers)

    def accusations(
        self, hearings: dict[int, Hearing], exempt: Container[int], doubted: set[int]
    ) -> Iterator[Accusation]:
        """The ``doubted`` statements have a finding, and so are no witnesses. Those accused here join them."""
        counts = support(hearings)
        proved = {index for index, hearing in hearings.items() if held(hearing)}
        chains = {self.statements[index].chain for index in proved}
        for statement in self.statements:
            index = statement.index
            if index in exempt or index in doubted or not roles.may_accuse(statement, bare=True):
                continue
            found = self._clashes.get(index)
            if found is None and statement.chain not in chains and statement.step is not None:
                number = self.numbers.get(index)
                found = (
                    number
                    if isinstance(number, Accusation)
                    else self._twin(statement, counts, proved, doubted)
                )
            if found is None:
                found = self.echoes.misprint(statement, counts, doubted)
            if found is not None:
                doubted.add(index)
                yield found

    def _twin(
        self, statement: Statement, counts: dict[int, int], proved: set[int], doubted: set[int]
    ) -> Accusation | None:
        found = self.twins.disagreement(statement, counts, proved)
        if found is None or found.twin.index in doubted:
            return None
        own = statement.relation
        return Accusation(
            statement.index,
            found.slip,
            (
                "It differs from the same formula at ",
                found.twin.index,
                f", and agrees with it once {found.slip.words}.",
            ),
            to_latex(found.relation),
            partial=own is None or own.has(Piecewise) or own.args[0] != found.relation.args[0],
        )
