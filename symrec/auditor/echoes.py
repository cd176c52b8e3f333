"""Find a phrase that is printed once, and is one slip from a phrase that the manuscript keeps printing.

Formulas that are meant to differ often look alike too, so the longer the phrase, the fewer printings it takes.
"""

from collections import defaultdict
from collections.abc import Container, Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from typing import NamedTuple

from symrec.auditor import cues, roles
from symrec.auditor.accusations import Accusation, retyped, side_at
from symrec.auditor.edits import Slip
from symrec.auditor.phrases import Forms, Phrase, Site
from symrec.auditor.sentences import Sentence
from symrec.auditor.statements import Statement
from symrec.auditor.visibility import Usage
from symrec.tex.document import latex
from symrec.tex.grammar.parser import parse
from symrec.tex.syntax import Unreadable

_NEEDED: dict[Slip, tuple[tuple[int, int], ...]] = {
    Slip.SIGN: ((3, 3), (5, 2)),
    Slip.NUMBER: ((3, 3), (5, 2)),
    Slip.INVERSION: ((4, 2),),
    Slip.EXPONENT: ((4, 3), (6, 2)),
    Slip.INDEX: ((4, 4), (6, 3)),
    Slip.SYMBOL: ((3, 12), (4, 4), (6, 3)),
    Slip.LOST: ((5, 6), (8, 4)),
    Slip.DIRECTION: (),
}
"""For each slip: a size of phrase, with the number of other formulas that must print it."""
_IDIOM = 8
"""A short phrase in this many formulas is one of the manuscript's idioms."""
_MOST_PRINTINGS = 40
_SAME_WORDS = 0.85
_LONG_OPENING = 12


class Printing(NamedTuple):
    statement: Statement
    phrase: Phrase

    @property
    def text(self) -> str:
        tokens = self.statement.printed_tokens[self.phrase.first : self.phrase.last]
        return " ".join(latex(t for t in tokens if t.text not in ("&", "\\\\")).split())


class _Pair(NamedTuple):
    """A printing, and a form that differs from it only at one site."""

    own: Printing
    site: Site
    rival: int
    theirs: Site
    is_sole: bool
    """Whether no third form differs from them at that site."""


class Echoes:
    def __init__(self, statements: list[Statement], usage: Usage) -> None:
        self.forms, self._usage = Forms(), usage
        self._pairs_of: dict[int, list[_Pair]] = {}
        self.wholes: dict[int, Phrase] = {}
        self._printings: dict[int, list[Printing]] = defaultdict(list)
        self._own: dict[int, list[Printing]] = defaultdict(list)
        self._in_sentence: dict[int, list[Statement]] = defaultdict(list)
        for statement in statements:
            if statement.step is not None or (statement.expression is not None and not statement.goals):
                with suppress(Unreadable, RecursionError):
                    self._add(statement)
        self._frames: dict[tuple[int, Slip], list[tuple[int, Site]]] = defaultdict(list)
        for form in list(self._printings):
            for site in self.forms.sites(form) if self.forms[form].size > 1 else ():
                self._frames[site.frame, site.slip].append((form, site))

    def _add(self, statement: Statement) -> None:
        whole = self.forms.phrase(parse(statement.texts))
        self.wholes[statement.index] = whole
        self._in_sentence[statement.sentence.number].append(statement)
        shared = len(statement.step.left) if statement.step and statement.position else 0
        for phrase in self.forms.within(whole):
            if phrase.last > shared:
                self._printings[phrase.form].append(printing := Printing(statement, phrase))
                self._own[statement.index].append(printing)

    def misprint(
        self, statement: Statement, support: dict[int, int], doubted: Container[int]
    ) -> Accusation | None:
        """``support`` counts the proofs that each statement takes part in. The ``doubted`` are no witnesses."""
        if statement.index not in self._pairs_of:
            self._pairs_of[statement.index] = list(filter(self._is_at_hand, self._pairs(statement)))
        for pair in self._pairs_of[statement.index]:
            others = [
                p
                for p in self._printings[pair.rival][:_MOST_PRINTINGS]
                if p.statement.formula is not statement.formula and p.statement.index not in doubted
            ]
            copy = next((p for p in others if self._is_copy(pair, p, support)), None)
            if copy is not None:
                return self._accusation(pair, [copy], "in the same sentence ")
            if others and self._is_telling(pair, others, support):
                return self._accusation(pair, others, "")
        return None

    def _pairs(self, statement: Statement) -> Iterator[_Pair]:
        """The longest phrases first."""
        for own in self._own.get(statement.index, ()):
            form = own.phrase.form
            if self.forms[form].size < 2 or (len(self._printings[form]) > 1 and not self._is_whole(own)):
                continue
            sites = [site for site in self.forms.sites(form) if site.slip is not Slip.LOST]
            for site in (*sites, Site(form, Slip.LOST, form, form)):
                rivals = {
                    other: s for other, s in self._frames.get((site.frame, site.slip), ()) if other != form
                }
                for rival, theirs in list(rivals.items())[:4]:
                    if site.slip not in (Slip.INDEX, Slip.EXPONENT) or abs(site.filler - theirs.filler) <= 2:
                        yield _Pair(own, site, rival, theirs, len(rivals) == 1)

    def _is_at_hand(self, pair: _Pair) -> bool:
        letter = self.forms[pair.theirs.filler].text if pair.site.slip is Slip.SYMBOL else ""
        return not letter or self._usage.has_letter(letter, pair.own.statement)

    def _is_whole(self, printing: Printing) -> bool:
        return printing.phrase is self.wholes[printing.statement.index]

    def count(self, form: int) -> int:
        return len(self._printings.get(form, ()))

    def printings_in(self, statement: Statement) -> list[Printing]:
        return self._own.get(statement.index, [])

    def one_slip_from(self, form: int, slip: Slip, printed: int) -> Iterator[Printing]:
        """A printing of each other form that differs by such a slip, and is printed at least so often."""
        for site in (site for site in self.forms.sites(form) if site.slip is slip):
            for other, _ in self._frames.get((site.frame, slip), ()):
                if other != form and self.count(other) >= printed:
                    yield self._printings[other][0]

    def _is_telling(self, pair: _Pair, others: list[Printing], support: dict[int, int]) -> bool:
        statement, slip = pair.own.statement, pair.site.slip
        if self.count(pair.own.phrase.form) > 1 or not self._could_be_a_slip(pair):
            return False
        size, count = self.forms[pair.rival].size, len({id(p.statement.formula) for p in others})
        if self._is_wrong_argument(pair, count):
            return True
        if support.get(statement.index) or cues.is_analogy(statement.before):
            return False
        if count < _IDIOM // 2 and self._is_another_case(pair.own, others):
            return False
        # Nobody divides by 1 on purpose.
        if slip is Slip.INVERSION and self.forms[self.forms[pair.site.core].parts[1]].text == "1":
            return count >= 2
        is_novel = slip is not Slip.LOST and self.count(pair.site.core) == 1
        if (
            is_novel
            and size >= 5
            and self.count(pair.theirs.core) >= _IDIOM
            and slip in (Slip.SIGN, Slip.NUMBER)
        ):
            return True
        # If the manuscript prints the short phrase both ways, it takes more to tell which is meant here.
        size -= not (is_novel or slip is Slip.LOST)
        return any(size >= least and count >= needed for least, needed in _NEEDED[slip])

    def _is_another_case(self, own: Printing, others: list[Printing]) -> bool:
        """Whether it is a whole formula or side, which its words or its theorem set beside the usual one."""
        statement, whole = own.statement, self.wholes[own.statement.index]
        beside = any(roles.in_one_result(statement, other.statement) for other in others)
        return own.phrase in (whole, *whole.parts) and (beside or cues.changes_case(statement.before))

    def _could_be_a_slip(self, pair: _Pair) -> bool:
        """Worked examples vary their numbers, and formulas their factors, without any slip."""
        slip, core, rival = pair.site.slip, self.forms[pair.theirs.core], self.forms[pair.rival]
        if slip is Slip.LOST:
            return rival.label not in ("product", "minus", "row", "matrix", "list")
        if not pair.is_sole or not self.forms.letters(pair.theirs.core):
            return False
        if slip is Slip.NUMBER:
            wrong, right = (self.forms[site.filler].text for site in (pair.site, pair.theirs))
            return (
                right == "1"
                and wrong.isdecimal()
                and core.label in ("sum", "frac")
                and self.count(pair.site.core) == 1
            )
        if slip is Slip.SYMBOL:
            # A hand repeats a letter that it has just written. A new letter is a new formula.
            rest = self.forms.letters(self.wholes[pair.own.statement.index].form)
            return rest.count(pair.site.filler) > 1 and not (core.label == "product" and rival.size < 5)
        return True

    def _is_wrong_argument(self, pair: _Pair, count: int) -> bool:
        """One letter twice in a call, of a function that the manuscript keeps calling with two."""
        call = self.forms[pair.own.phrase.form]
        twice = (
            pair.site.slip is Slip.SYMBOL and call.label == "call" and call.parts.count(pair.site.filler) > 1
        )
        return twice and count >= (6 if len(call.parts) > 3 else 12)

    def _is_copy(self, pair: _Pair, other: Printing, support: dict[int, int]) -> bool:
        """Whether the two stand in two copies of one passage, as in a summary and an appendix, and ours is wrong."""
        ours, theirs = pair.own.statement, other.statement
        if not (self._is_whole(pair.own) and self._is_whole(other)) or self.forms[pair.rival].size < 3:
            return False
        if abs(ours.sentence.number - theirs.sentence.number) <= 10 or not self._match(ours, theirs):
            return False
        mine, yours = (
            (support.get(s.index, 0) > 0, self.count(form) > 1, self.count(site.core), s.index < o.index)
            for s, o, form, site in (
                (ours, theirs, pair.own.phrase.form, pair.site),
                (theirs, ours, pair.rival, pair.theirs),
            )
        )
        if pair.site.slip is Slip.LOST:
            return mine[:2] <= yours[:2]
        return mine < yours

    def _match(self, ours: Statement, theirs: Statement) -> bool:
        """Whether the sentences agree in their words and in all their other formulas, or else up to these two."""
        openings = [s.before.split() for s in (ours, theirs)]
        if openings[0] == openings[1] and len(openings[0]) >= _LONG_OPENING:
            earlier = [
                [
                    self.wholes[s.index].form
                    for s in self._in_sentence[own.sentence.number]
                    if s.index < own.index
                ]
                for own in (ours, theirs)
            ]
            if earlier[0] == earlier[1] and self.forms[self.wholes[ours.index].form].size >= 5:
                return True
        forms = [
            [None if s is own else self.wholes[s.index].form for s in self._in_sentence[own.sentence.number]]
            for own in (ours, theirs)
        ]
        differing = sum(one != other for one, other in zip(*forms, strict=False))
        chained = ours.step is not None and any(
            s.chain == ours.chain for s in self._in_sentence[ours.sentence.number] if s is not ours
        )
        if (
            len(forms[0]) != len(forms[1])
            or forms[0].index(None) != forms[1].index(None)
            or differing > chained
        ):
            return False
        return len(forms[0]) + len(ours.sentence.text.split()) / 6 >= 4 and _same_words(
            ours.sentence, theirs.sentence
        )

    def _accusation(self, pair: _Pair, others: list[Printing], where: str) -> Accusation:
        statement, slip = pair.own.statement, pair.site.slip
        nearest = min(others, key=lambda p: abs(p.statement.index - statement.index))
        ours, theirs = self._differing(pair.own.phrase, nearest.phrase)
        new = Printing(nearest.statement, theirs).text
        if (
            "/" in new
            and "/" not in Printing(statement, ours).text
            and self.forms[theirs.form].label == "frac"
        ):
            new = f"({new})"
        count = len({id(p.statement.formula) for p in others})
        shown = f"${nearest.text}$" if len(nearest.text) <= 90 else "the same phrase"
        stands = "stands" if count == 1 else f"{count} other formulas print, as"
        reason = (
            f"It differs from {shown}, which {stands} {where}at ",
            nearest.statement.index,
            f", and agrees with it once {slip.words}.",
        )
        repair = retyped(statement, ours.first, ours.last, new)
        side = (
            2
            if slip is Slip.DIRECTION and ours is self.wholes[statement.index]
            else side_at(statement, ours.last - 1)
        )
        return Accusation(statement.index, slip, reason, repair, side)

    def _differing(self, ours: Phrase, theirs: Phrase) -> tuple[Phrase, Phrase]:
        """The smallest parts that hold the difference, and can take each other's place as typed."""
        one, other = self.forms[ours.form], self.forms[theirs.form]
        if one.label != other.label or len(ours.parts) != len(theirs.parts) or one.label == "scripts":
            return ours, theirs
        mine = [part for part in ours.parts if one.parts.count(part.form) > other.parts.count(part.form)]
        yours = [part for part in theirs.parts if other.parts.count(part.form) > one.parts.count(part.form)]
        if len(mine) != 1 or len(yours) != 1:
            return ours, theirs
        labels = {self.forms[part.form].label for part in (*mine, *yours)}
        if len(labels) > 1 or (labels == {"sum"} and not _both_bracketed(mine[0], yours[0])):
            return ours, theirs
        return self._differing(mine[0], yours[0])


def _both_bracketed(one: Phrase, other: Phrase) -> bool:
    return (one.first < one.parts[0].first) == (other.first < other.parts[0].first)


def _same_words(one: Sentence, other: Sentence) -> bool:
    return SequenceMatcher(None, one.text.split(), other.text.split()).ratio() > _SAME_WORDS
