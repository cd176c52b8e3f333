"""Formulas that a manuscript prints more than once, which must agree with each other."""

from collections import defaultdict
from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import islice

from flint import ctx
from sympy import Basic, Eq, Expr, Ge, Gt, Le, Lt, Piecewise
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor import cues, roles
from symrec.auditor.candidates import candidates
from symrec.auditor.cues import Cue
from symrec.auditor.edits import PLAIN, TERM_SLIPS, Slip, stock_of
from symrec.auditor.evaluation import PRECISION, Undefined
from symrec.auditor.shapes import (
    MIRRORED,
    OPERATORS,
    equation,
    heads,
    is_array,
    is_name,
    nodes,
    rebuilt,
    size,
    stem,
)
from symrec.auditor.statements import Statement, chain_link
from symrec.auditor.visibility import Usage, heading
from symrec.auditor.worlds import World
from symrec.terms import Binder

_MOST_RIVALS = 4
_LONG_SIDE = 7
_CATALOGUE = 4
_BEYOND_NUMBERS = (Undefined, ArithmeticError, AttributeError, RecursionError, TypeError, ValueError)
_SAME_WORDS = 0.9

Form = tuple[object, ...]


@dataclass(frozen=True)
class Copy:
    """One printing of a relation, with a numeric fingerprint of each side."""

    statement: Statement
    relation: Boolean
    marks: tuple[object, object]

    @property
    def form(self) -> Form:
        return (isinstance(self.relation, Eq), *self.marks)


@dataclass(frozen=True)
class Disagreement:
    statement: Statement
    twin: Statement
    relation: Boolean
    """What the twin says."""
    slip: Slip


class Twins:
    """Groups relations by the values of their sides, so that retyping a formula does not hide its twin."""

    def __init__(self, statements: list[Statement], usage: Usage) -> None:
        self._world, self._usage = World(seed=7), usage
        self.copies: dict[int, list[Copy]] = defaultdict(list)
        self._by_form: dict[Form, list[Copy]] = defaultdict(list)
        self._by_side: dict[object, dict[Form, None]] = defaultdict(dict)
        self._by_names: dict[frozenset[str], list[tuple[Statement, Basic]]] = defaultdict(list)
        self._alike: dict[int, tuple[list[Copy], list[tuple[Copy, list[Copy]]]]] = {}
        with ctx.workprec(PRECISION):
            for statement in (s for s in statements if s.step is not None):
                link = chain_link(statements, statement)
                for relation in (*_relations(statement), *([link] if link is not None else [])):
                    self._add(statement, relation)

    def _add(self, statement: Statement, relation: Boolean) -> None:
        copy = Copy(statement, relation, (self._mark(relation.args[0]), self._mark(relation.args[1])))
        self.copies[statement.index].append(copy)
        self._by_form[copy.form].append(copy)
        for mark, side in zip(copy.marks, relation.args, strict=True):
            self._by_side[mark][copy.form] = None
            self._by_names[heads(side)].append((statement, side))

    def _mark(self, side: Basic) -> object:
        if isinstance(side, (Piecewise, Binder)) or is_name(side):
            return side
        try:
            return f"{float(self._world(side)):.11e}"
        except _BEYOND_NUMBERS:
            return side

    def repeats(self, statement: Statement) -> list[Statement]:
        """The other statements that say the same."""
        own = [copy for copy in self.copies.get(statement.index, []) if copy.relation == statement.relation][
            :1
        ]
        same = [other for copy in own for other in self._by_form[copy.form] if _says_the_same(copy, other)]
        return [other.statement for other in same if other.statement.index != statement.index]

    def is_attested(self, statement: Statement, position: int) -> bool:
        """Whether another formula prints the same long side."""
        own = next(
            (c for c in self.copies.get(statement.index, []) if c.relation == statement.relation), None
        )
        if own is None or position > 1 or size(own.relation.args[position]) < 5:
            return False
        printings = (copy for form in self._by_side[own.marks[position]] for copy in self._by_form[form])
        return any(copy.statement.formula is not statement.formula for copy in printings)

    def disagreement(
        self, statement: Statement, support: dict[int, int], proved: Container[int]
    ) -> Disagreement | None:
        """A twin that differs by one slip, and is better attested. ``support`` counts proofs on each side."""
        with ctx.workprec(PRECISION), suppress(*_BEYOND_NUMBERS):
            for copy in self.copies.get(statement.index, []):
                for rival, slips in self._rivals(copy, support):
                    slip = self._slip(copy, rival, slips)
                    if slip is not None and (slip is not Slip.SYMBOL or self._shares_letters(copy, rival)):
                        return Disagreement(statement, rival.statement, rival.relation, slip)
            return self._misquoted_side(statement, proved)
        return None

    def _shares_letters(self, copy: Copy, rival: Copy) -> bool:
        letters = {stem(name) for name in heads(rival.relation)} & {
            t.text for t in rival.statement.printed_tokens
        }
        return all(self._usage.has_letter(letter, copy.statement) for letter in letters)

    def _misquoted_side(self, statement: Statement, proved: Container[int]) -> Disagreement | None:
        """A long side of an inequality that is printed nowhere else, and is one slip from a side of a proved step."""
        relation = statement.relation
        if (
            not isinstance(relation, (Lt, Le, Gt, Ge))
            or not self.copies.get(statement.index)
            or cues.is_analogy(statement.before)
        ):
            return None
        for position, side in enumerate(relation.args):
            if (
                size(side) < _LONG_SIDE
                or len(self._by_side[self.copies[statement.index][0].marks[position]]) > 1
            ):
                continue
            others = [c for c in self._by_names[heads(side)][-40:] if c[0].index in proved]
            for twin, target in [pair for pair in others if pair[0].chain != statement.chain][-_MOST_RIVALS:]:
                if (slip := _slip_between(side, target, (*PLAIN, Slip.INDEX))) is not None:
                    pair = (relation.args[0], target) if position else (target, relation.args[1])
                    return Disagreement(statement, twin, rebuilt(relation, *pair), slip)
        return None

    def _rivals(self, copy: Copy, support: dict[int, int]) -> Iterator[tuple[Copy, tuple[Slip, ...]]]:
        if id(copy) not in self._alike:
            self._alike[id(copy)] = list(self._reversals(copy)), list(self._neighbours(copy))
        reversals, neighbours = self._alike[id(copy)]
        yield from ((other, (Slip.DIRECTION,)) for other in reversals)
        telling = (
            (rival, _telling_slips(copy, rival, printings, support)) for rival, printings in neighbours
        )
        yield from islice((pair for pair in telling if pair[1]), _MOST_RIVALS)

    def _reversals(self, copy: Copy) -> Iterator[Copy]:
        """The earlier copies of its passage that have the inequality the other way round."""
        for other in self._by_form[copy.form] if copy.relation.rel_op[0] in "<>" else ():
            is_reversed = other.relation.rel_op == MIRRORED[copy.relation.rel_op]
            is_earlier = other.statement.index < copy.statement.index
            if is_reversed and is_earlier and _same_passage(copy.statement, other.statement):
                yield other

    def _neighbours(self, copy: Copy) -> Iterator[tuple[Copy, list[Copy]]]:
        """For a relation that is printed once, each that shares a side with it, with all its printings."""
        if len({other.statement.chain for other in self._by_form[copy.form]}) > 1:
            return
        forms = [
            f
            for mark in copy.marks
            for f in list(self._by_side[mark])[-40:]
            if f != copy.form and f[0] == copy.form[0]
        ]
        forms.sort(key=lambda form: -len(self._by_form[form]))
        for form in forms:
            printings = [c for c in self._by_form[form] if c.statement.formula is not copy.statement.formula]
            if not printings or len(heads(printings[0].relation) ^ heads(copy.relation)) > 2:
                continue
            # A formula in symbols that the text has dropped since is no longer what it means.
            if not all(
                self._usage.is_in_use(name, copy.statement)
                for name in heads(printings[0].relation) - heads(copy.relation)
            ):
                continue
            rival = next(
                (c for c in printings[-8:] if _same_passage(copy.statement, c.statement)), printings[0]
            )
            if len(printings) == 1 and self._is_in_a_catalogue(copy, rival):
                continue
            yield rival, printings

    def _is_in_a_catalogue(self, copy: Copy, rival: Copy) -> bool:
        """Whether heading after heading gives the left side a formula of its own, as in a list of distributions."""
        firsts = [self._by_form[form][0] for form in list(self._by_side[copy.marks[0]])[-40:] if form[0]]
        headings = {heading(first.statement) for first in firsts if first.marks[0] == copy.marks[0]}
        return (
            copy.form[0] is True
            and heading(copy.statement) != heading(rival.statement)
            and len(headings) >= _CATALOGUE
        )

    def _slip(self, copy: Copy, rival: Copy, slips: tuple[Slip, ...]) -> Slip | None:
        if slips == (Slip.DIRECTION,):
            return Slip.DIRECTION
        for position in (0, 1):
            if copy.marks[1 - position] == rival.marks[1 - position]:
                side, target = copy.relation.args[position], rival.relation.args[position]
                if is_name(side) or is_name(target) or side.has(Piecewise) != target.has(Piecewise):
                    continue
                if bool(heads(side)) != bool(heads(target)):
                    continue
                # A plain slip leaves the names as they are.
                kinds = tuple(s for s in slips if s not in PLAIN or heads(side) == heads(target))
                if (slip := _slip_between(side, target, kinds)) is not None:
                    return slip
        return None


@lru_cache(maxsize=1 << 12)
def _slip_between(side: Basic, target: Basic, slips: tuple[Slip, ...]) -> Slip | None:
    edits = candidates(World(seed=7), side, target, stock_of([target, side]), slips)
    return next((slip for slip, _ in edits), None)


def _relations(statement: Statement) -> Iterator[Boolean]:
    """Its comparisons, with each of its cases and those in their conditions."""
    for part in statement.parts:
        if any(isinstance(node, OPERATORS) and not node.free_symbols for node in nodes(part)):
            continue  # SymPy would evaluate it, without a limit, on any edit around it.
        cases = part.args[1].args if isinstance(part, Eq) and isinstance(part.args[1], Piecewise) else ()
        yield from (equation(part.args[0], case.args[0]) for case in cases[::-1] if not case.has(Piecewise))
        for node in nodes(part) if part.has(Piecewise) else [part]:
            if isinstance(node, Relational) and all(
                isinstance(s, Expr) and not is_array(s) for s in node.args
            ):
                yield node


def _says_the_same(one: Copy, other: Copy) -> bool:
    return one.relation.rel_op == other.relation.rel_op and (
        other.relation in other.statement.parts or isinstance(other.relation, Eq)
    )


def _same_passage(one: Statement, other: Statement) -> bool:
    """Whether the two stand at the same place in two copies of a sentence, as in a summary and an appendix."""
    if one.sentence is other.sentence or len(one.sentence.text) < 40 or one.position != other.position:
        return False
    if _place(one) != _place(other) or one.before.count(cues.FORMULA) != other.before.count(cues.FORMULA):
        return False
    far_apart = abs(one.sentence.number - other.sentence.number) > 10
    return (
        far_apart
        and SequenceMatcher(None, one.sentence.text.split(), other.sentence.text.split()).ratio()
        > _SAME_WORDS
    )


def _place(statement: Statement) -> int:
    return statement.step.chain if statement.step else 0


def _telling_slips(
    copy: Copy, rival: Copy, printings: list[Copy], support: dict[int, int]
) -> tuple[Slip, ...]:
    """The slips that would show ``copy`` to be a misprint of ``rival``, and not a formula of its own."""
    ours = support.get(copy.statement.index, 0)
    theirs = (
        len({c.statement.chain for c in printings})
        - 1
        + sum(support.get(c.statement.index, 0) for c in printings)
    )
    later = copy.statement.index > rival.statement.index
    if (ours, not later) >= (theirs, later) or cues.is_analogy(copy.statement.before):
        return ()
    if _same_passage(copy.statement, rival.statement):
        return TERM_SLIPS
    bulk = size(rival.relation)
    if roles.is_conclusion(copy.statement) and any(
        roles.in_one_result(c.statement, copy.statement) for c in printings
    ):
        return ()
    if copy.statement.cue is Cue.RECALLS or (
        roles.is_conclusion(copy.statement) and _proves(rival.statement, copy.statement)
    ):
        return TERM_SLIPS if bulk > 3 else ()
    if theirs >= 3 and bulk >= 4 and not ours:
        return (*PLAIN, Slip.BRACKETS) + (
            (Slip.LOST, Slip.EXTRA, Slip.SYMBOL)
            if len(printings) >= 5 and not cues.is_loose(copy.statement.sentence.text)
            else ()
        )
    supposed = any(
        s.cue in (Cue.CASE, Cue.ASSUMES, Cue.DEFINES) and not s.formula.display
        for s in (copy.statement, rival.statement)
    )
    if theirs > ours and bulk >= 7 and not supposed:
        return PLAIN
    # Two long formulas for one name, in the same symbols, are seldom meant to differ by a single stroke.
    alike = heads(copy.relation) == heads(rival.relation) and is_name(copy.relation.args[0])
    if alike and bulk >= 10 and not (ours or supposed or cues.changes_case(copy.statement.before)):
        return TERM_SLIPS
    return ()


def _proves(step: Statement, conclusion: Statement) -> bool:
    return any(scope.proves in {s.id for s in conclusion.scopes} for scope in step.scopes)
