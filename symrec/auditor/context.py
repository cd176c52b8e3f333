"""Which of a manuscript's relations bear on a step, and how closely."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import cache

from sympy import Basic, Derivative, Eq, Ge, Gt, Le, Lt, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor import cues
from symrec.auditor.cues import FORMULA, Cue
from symrec.auditor.definitions import Definitions
from symrec.auditor.facts import Fact, Ranked, connected, without_loose_ends
from symrec.auditor.lapses import Lapses
from symrec.auditor.questions import Rank
from symrec.auditor.ranges import Ranges
from symrec.auditor.sentences import Sentence
from symrec.auditor.shapes import (
    bounded_symbol,
    complements,
    equation,
    head,
    heads,
    is_array,
    is_name,
    is_setting,
    same_form,
    size,
    variations,
)
from symrec.auditor.statements import Statement, chain_link
from symrec.auditor.visibility import SECTIONS, sees, variant_from
from symrec.terms import Approx, BigO, Lim
from symrec.tex.document import Document

_NEAR = 10
"""How many relations back a step may draw on without citing them."""
_MOST_OF_A_RANK = 12
_LONG_SIDE = 6
_ORDERS = (Lt, Le, Gt, Ge)
_GOING_ON = (Cue.DEFINES, Cue.CITES, Cue.RECALLS, Cue.CASE, Cue.ASSUMES)


class Context:
    """The facts of a manuscript, indexed so that the cost of one step does not grow with its length."""

    def __init__(
        self, document: Document, statements: list[Statement], withdrawn: Container[int] = ()
    ) -> None:
        self.statements = statements
        self._is_case = cache(self._holds_locally)
        self.facts = [[] if s.index in withdrawn else list(self._facts_of(s)) for s in statements]
        self._stated = [s.index for s in statements if self.facts[s.index]]
        self._definitions = Definitions(statements, self.facts, self._may_define)
        self.lapses = Lapses(statements)
        self._ranges = Ranges(statements, self._may_serve)
        self._inequalities: dict[frozenset[str], list[Fact]] = defaultdict(list)
        self._in_scope: dict[int, list[int]] = defaultdict(list)
        self._labelled: dict[str, list[int]] = defaultdict(list)
        self._scope_of = {label.name: label.scope for label in document.labels if label.kind not in SECTIONS}
        self._derives: dict[int, list[int]] = defaultdict(list)
        """For a chain, the earlier statements that the manuscript derives from it."""
        self._promised: dict[int, list[int]] = defaultdict(list)
        """For a paragraph, what it sets out to show."""
        self._by_side: dict[Basic, list[Fact]] = defaultdict(list)
        for index in self._stated:
            self._index(statements[index])

    def _facts_of(self, statement: Statement) -> Iterator[Fact]:
        if statement.step and statement.step.connective == "or":
            return
        link = chain_link(self.statements, statement)
        last = (
            statement.index + 1 == len(self.statements)
            or self.statements[statement.index + 1].chain != statement.chain
        )
        # The steps within x = A = B = C add little to x = A and x = C, unless one of them names something.
        parts = [
            p
            for p in statement.parts
            if link is None or any(map(is_name, p.args)) or not is_name(link.args[0])
        ]
        for part in (*([link] if link is not None and last else []), *parts):
            if not isinstance(part, (Relational, Approx)) or part.has(BigO) or any(map(is_array, part.args)):
                continue
            if heads(part) and part.args[0] != part.args[1]:
                exact = not isinstance(part, Approx)
                yield Fact(
                    part if exact else equation(*part.args),
                    statement.where,
                    statement.index,
                    approximate=not exact,
                )

    def _index(self, statement: Statement) -> None:
        for scope in statement.scopes:
            self._in_scope[scope.id].append(statement.index)
        self._ranges.add(statement, self.facts[statement.index])
        if cues.announces(statement.before):
            self._promised[statement.sentence.paragraph].append(statement.index)
        for index in statement.shown_at:
            self._derives[self.statements[index].chain].append(statement.index)
        for label in statement.labels:
            self._labelled[label].append(statement.index)
        for fact in self.facts[statement.index]:
            if _is_result(statement):
                self._inequalities[heads(fact.relation)].append(fact)
            for side in fact.relation.args if isinstance(fact.relation, _ORDERS) else ():
                if size(side) >= _LONG_SIDE:
                    self._by_side[side].append(fact)
            if not self._is_case(fact):
                self._definitions.add(fact, statement.index)

    def _holds_locally(self, fact: Fact) -> bool:
        """Whether the fact is a value or a case, which holds only near where it stands."""
        statement = self.statements[fact.statement or 0]
        if isinstance(fact.relation.args[0], Lim) or self._is_listed(statement):
            return False
        if is_setting(fact.relation):
            return not (
                fact.where or fact.relation.args[0].args or (statement.step and statement.step.defines)
            )
        if isinstance(fact.relation, Eq) and all(
            side.is_Symbol or (is_name(side) and not side.free_symbols) for side in fact.relation.args
        ):
            return True
        return statement.cue is Cue.CASE and not statement.formula.display and isinstance(fact.relation, Eq)

    def _is_listed(self, statement: Statement) -> bool:
        """Whether it follows a formula for another name in one display, as in "R = b - c, T = b, P = 0"."""
        step = statement.step
        if step is None or step.connective or statement.position or not statement.formula.display:
            return False
        subject = next(iter(statement.parts[0].args), None)
        return isinstance(subject, Symbol) and any(
            s.formula is statement.formula
            and not s.position
            and isinstance(s.relation, Eq)
            and s.relation.args[0].is_Symbol
            and s.relation.args[0] != subject
            and size(s.relation.args[1]) > 1
            for s in self.statements[max(statement.index - 3, 0) : statement.index]
        )

    def around(
        self, statement: Statement, declared: Sequence[Fact] = (), *, vouched: Container[int] | None = None
    ) -> Ranked:
        """The facts for a step, closest first.

        With ``vouched``, the text supplies only values, and those of these statements that share its sentence.
        """
        only_cases = vouched is not None
        ranks: dict[Fact, Rank] = {}
        for fact in declared:
            rank = Rank.NEAR if fact.unstated else Rank.LEAD if fact.tacit else Rank.DECLARED
            ranks[fact] = rank if isinstance(fact.relation, Eq) else Rank.DOMAIN
        barred = self._barred(statement)
        for index, rank in self._nearby(statement):
            for fact in self.facts[index] if index not in barred else ():
                case = self._is_case(fact)
                beside = self.statements[index].sentence is statement.sentence
                admitted = (
                    vouched is None or (case and is_setting(fact.relation)) or (beside and index in vouched)
                )
                if admitted and self._may_serve(fact, statement):
                    placed = self._rank(fact, statement, rank, case)
                    if placed is not Rank.CASE or _is_substituted(fact, statement):
                        ranks.setdefault(fact, placed)
        counts: Counter[Rank] = Counter()
        ranked = []
        for fact, rank in connected(list(ranks.items()), statement):
            counts[rank] += 1
            if rank <= Rank.DECLARED or counts[rank] <= _MOST_OF_A_RANK:
                ranked.append((fact, rank))
        names = statement.names.union(*(heads(fact.relation) for fact, _ in ranked))
        if not only_cases:
            ranked += self._same_side(statement, ranked, barred) or self._same_bound(statement, barred)
            ranked += self._definitions.needed(statement, ranked, barred)
            names = names.union(*(heads(fact.relation) for fact, _ in ranked))
            # The definitions may speak of names that have just been given values.
            have = {fact for fact, _ in ranked}
            settings = [(f, r) for f, r in ranks.items() if f not in have and is_setting(f.relation)]
            ranked += [(f, r) for f, r in settings if heads(f.relation) <= names][:_MOST_OF_A_RANK]
        ranked = without_loose_ends(self._of_one_model(ranked, statement), statement)
        names = statement.names.union(*(heads(f.relation) for f, rank in ranked if rank is not Rank.DOMAIN))
        ranked = [
            (fact, rank) for fact, rank in ranked if rank is not Rank.DOMAIN or heads(fact.relation) <= names
        ]
        spoken_for = {
            name for fact in declared if bounded_symbol(fact.relation) for name in heads(fact.relation)
        }
        ranges = [
            (fact, Rank.DOMAIN)
            for name in sorted(names - spoken_for)
            for fact in self._ranges.bounds(name, statement)
        ]
        if not only_cases:
            ranges += [(fact, Rank.DOMAIN) for fact in self._ranges.ordering(names - spoken_for, statement)]
        seen: dict[tuple[Boolean, tuple[Boolean, ...]], tuple[Fact, Rank]] = {}
        for fact, rank in sorted([*ranges, *ranked], key=lambda pair: pair[1]):
            seen.setdefault((fact.relation, fact.where), (fact, rank))
        return list(seen.values())

    def _of_one_model(self, ranked: Ranked, statement: Statement) -> Ranked:
        """Once a variant of the model gives a name a formula, the first model's formula for it is void."""
        start = variant_from(statement)
        if start is None:
            return ranked
        stated = [(f, self.statements[f.statement]) for f, _ in ranked if f.statement is not None and f.rule]
        anew = {f.relation.args[0] for f, s in stated if s.sentence.number >= start and not self._is_case(f)}
        void = {f for f, s in stated if s.sentence.number < start and f.relation.args[0] in anew}
        return [(fact, rank) for fact, rank in ranked if fact not in void]

    def standing_facts(self, statement: Statement) -> list[Fact]:
        """What it says exactly, and for more than one case."""
        return [f for f in self.facts[statement.index] if not (f.approximate or self._is_case(f))]

    def settings(self, statement: Statement) -> list[Fact]:
        """The values that the text gives to names near a statement, closest first."""
        nearby = sorted(self._nearby(statement), key=lambda pair: pair[1] is not Rank.LEAD)
        return [
            fact
            for i, _ in nearby
            for fact in self.facts[i]
            if is_setting(fact.relation) and not fact.approximate
        ]

    def _rank(self, fact: Fact, statement: Statement, rank: Rank, case: bool) -> Rank:
        source = self.statements[fact.statement or 0]
        if source.chain == statement.chain:
            return Rank.FAR
        if not case or source.sentence is statement.sentence:
            return rank
        opens_item = (
            source.scopes[-1:] and source.scopes[-1].kind == "item" and source.scopes[-1] in statement.scopes
        )
        if is_setting(fact.relation) and self._is_worked_example(statement, source):
            return Rank.LEAD
        # A printed number is computed from the values that were given last.
        feeds = source.sentence is statement.sentence.previous and bool(
            statement.step and statement.step.rounded[1]
        )
        if source.sentence is statement.sentence.previous and not is_setting(fact.relation):
            feeds = feeds or (statement.cue is Cue.CONCLUDES and size(fact.relation) > 2)
        return Rank.NEAR if opens_item or feeds or source.formula is statement.formula else Rank.CASE

    def _is_worked_example(self, statement: Statement, source: Statement) -> bool:
        """As in "Take a = 1 and b = 2. Then c = 3", where the second sentence changes nothing."""
        follows = source.sentence is statement.sentence.previous and source.cue in (Cue.DEFINES, Cue.ASSUMES)
        is_value = statement.relation is not None and is_setting(statement.relation)
        earlier = list(self._same_sentence(statement, -1))
        # Another quantity may be set against the last. Another value of the same one is another case.
        contrasts = bool(earlier) and all(
            s.parts[:1] and s.parts[0].args[0] != statement.parts[0].args[0] for s in earlier
        )
        before = cues.without_contrasts(statement.before) if contrasts else statement.before
        plain = not cues.changes_case(before) and statement.cue is Cue.CONCLUDES
        return follows and is_value and plain and all(s.cue is Cue.CONCLUDES for s in earlier)

    def _may_serve(self, fact: Fact, statement: Statement) -> bool:
        """A step is not proved from its own restatement, nor an exact one from an approximation."""
        if fact.approximate and not any(isinstance(part, Approx) for part in statement.parts):
            return False
        if self.statements[fact.statement or 0].chain == statement.chain and not is_name(
            fact.relation.args[0]
        ):
            return False
        if _mixes_derivatives(fact, self.statements[fact.statement or 0], statement):
            return False
        names = heads(fact.relation)
        exact = (
            equation(*part.args) if isinstance(part, Approx) else part
            for goal in statement.goals
            for part in goal.parts
            if heads(part) == names
        )
        return not any(same_form(fact.relation, part) for part in exact) or self._leads_to(fact, statement)

    def _may_define(self, fact: Fact, statement: Statement) -> bool:
        return self._may_serve(fact, statement) and not self._is_case(fact)

    def _leads_to(self, fact: Fact, statement: Statement) -> bool:
        """Whether a formula that is read as the step itself is where it is derived, or a longer form just before."""
        source = self.statements[fact.statement or 0]
        shortened = source.index == statement.index - 1 and statement.cue is Cue.CONCLUDES
        return source.index in statement.shown_at or (shortened and _length(source) > _length(statement) + 4)

    def _barred(self, statement: Statement) -> set[int]:
        """The step itself, what it was given as a reason for, and the conclusions that it helps to prove."""
        barred = {statement.index, *range(statement.chain + 1, statement.index)}
        barred.update(self._derives.get(statement.chain, ()))
        barred.update(self._promised.get(statement.sentence.paragraph, ()))
        for scope in statement.scopes:
            stated = self._in_scope.get(scope.proves, ()) if scope.proves is not None else ()
            barred.update(i for i in stated if _is_to_be_shown(self.statements[i], statement))
        if self._is_reason(statement):
            barred.update(s.index for s in self._same_sentence(statement, -1) if s.cue not in _GOING_ON)
        return barred

    def _is_reason(self, statement: Statement) -> bool:
        """Whether it follows a formula in its sentence as in "..., where x = y" or "..., since x = y"."""
        tail = statement.before.split(FORMULA)[1:]
        return bool(tail) and (
            statement.cue in _GOING_ON or any(cues.introduces_reason(words) for words in tail)
        )

    def _same_sentence(self, statement: Statement, direction: int) -> Iterator[Statement]:
        index = statement.index + direction
        while 0 <= index < len(self.statements) and abs(index - statement.index) < 40:
            if self.statements[index].sentence is statement.sentence:
                yield self.statements[index]
            elif self.statements[index].scopes == statement.scopes:
                return
            index += direction

    def _nearby(self, statement: Statement) -> Iterator[tuple[int, Rank]]:
        position = bisect_left(self._stated, statement.index)
        recent = self._stated[max(0, position - 4 * _NEAR) : position][::-1]
        recent = [i for i in recent if sees(statement, self.statements[i])]
        earlier = [i for i in recent if self.statements[i].chain != statement.chain]
        later = [
            s.index
            for s in self._same_sentence(statement, 1)
            if s.formula is not statement.formula and self._is_reason(s)
        ]
        for n, index in enumerate(statement.shown_at):
            yield index, Rank.NEAR if n and not isinstance(statement.relation, Eq) else Rank.LEAD
        yield from ((i, Rank.LEAD) for i in self._cited(statement.sentence, statement))
        own = [i for i in earlier if self.statements[i].sentence is statement.sentence][:_NEAR]
        yield from (
            (i, Rank.LEAD) for i in sorted(own + later[:_NEAR], key=lambda i: abs(i - statement.index))
        )
        yield from ((i, Rank.LEAD) for i in earlier[:1] if not own)
        yield from ((i, Rank.FAR) for i in recent if i == statement.chain)
        weighty = [i for i in earlier if any(bounded_symbol(fact.relation) is None for fact in self.facts[i])]
        yield from ((i, Rank.NEAR) for i in weighty[:_NEAR])
        yield from ((i, Rank.NEAR) for i in earlier[:3])
        sentence = statement.sentence
        for _ in range(4):
            sentence = sentence.previous or sentence
            if sentence.paragraph >= statement.sentence.paragraph - 1:
                yield from ((i, Rank.NEAR) for i in self._cited(sentence, statement))
        for scope in statement.scopes:
            hypotheses = self._in_scope.get(scope.proves, [])[:_NEAR] if scope.proves is not None else []
            opening = self._in_scope[scope.id][:2] if scope.kind in ("item", "proof") else []
            yield from ((i, Rank.NEAR) for i in hypotheses + opening if i < statement.index)
        yield from (
            (i, Rank.CASE) for i in weighty[_NEAR : 2 * _NEAR] if any(map(self._is_case, self.facts[i]))
        )

    def cited(self, statement: Statement) -> list[Statement]:
        """The earlier statements that its sentence refers to."""
        return [self.statements[i] for i in self._cited(statement.sentence, statement)]

    def _cited(self, sentence: Sentence, statement: Statement) -> list[int]:
        cited = []
        for label in reversed(cues.references(cues.without_analogies(sentence.text))):
            scope = self._scope_of.get(label)
            inside = self._in_scope.get(scope, []) if scope is not None else []
            cited += (self._labelled.get(label) or inside)[::-1][:_NEAR]
        return [i for i in cited if i < statement.chain]

    def _same_bound(self, statement: Statement, barred: set[int]) -> Ranked:
        """The last long inequality in just the same names, however far back. It may be this one in another form."""
        known = self._inequalities.get(heads(statement.parts[0]), []) if _is_result(statement) else []
        position = bisect_left(known, statement.chain, key=lambda fact: fact.statement or 0)
        earlier = known[max(position - 1, 0) : position]
        return [(f, Rank.FAR) for f in earlier if f.statement not in barred and self._may_serve(f, statement)]

    def _same_side(self, statement: Statement, ranked: Ranked, barred: set[int]) -> Ranked:
        """The last inequality, however far back, that bounds a long expression which a step just before works out."""
        if not isinstance(statement.relation, _ORDERS) or size(statement.relation) < _LONG_SIDE:
            return []
        worked = [f for f, rank in ranked if rank in (Rank.LEAD, Rank.NEAR) and isinstance(f.relation, Eq)]
        for equality in worked[:3]:
            known = self._by_side.get(equality.relation.args[0], [])
            position = bisect_left(known, statement.chain, key=lambda fact: fact.statement or 0)
            for fact in known[max(position - 1, 0) : position]:
                if fact.statement not in barred and self._may_serve(fact, statement):
                    return [(fact, Rank.FAR)]
        return []


def _is_substituted(case: Fact, statement: Statement) -> bool:
    """Whether the step looks as if the case had been put into it: its name is gone from the right side."""
    if any(map(variations, statement.parts)) and complements(case.relation):
        return True
    name = head(case.relation.args[0])
    return not any(name in heads(part.args[-1]) for part in statement.parts if part.args)


def _mixes_derivatives(fact: Fact, source: Statement, step: Statement) -> bool:
    """Whether one prints a derivative as partial and the other as total, so that they are two quantities."""
    left = fact.relation.args[0]
    if not isinstance(left, Derivative) or (r"\partial" in source.texts) == (r"\partial" in step.texts):
        return False
    return left.expr.is_Symbol and any(part.has(left) for part in step.parts)


def _is_to_be_shown(stated: Statement, step: Statement) -> bool:
    """Whether a formula of a theorem is no hypothesis for a step of its proof, and has not been derived by then."""
    if (
        stated.shown_at
        and stated.labels
        and stated.sentence.number < step.sentence.number
        and stated.shown_at[0] < step.chain
    ):
        return False
    return stated.cue not in _GOING_ON or cues.is_biconditional(stated.before)


def _length(statement: Statement) -> int:
    return sum(token.text.isalnum() or token.text in "+-" for token in statement.printed_tokens)


def _is_result(statement: Statement) -> bool:
    """Whether it is a long inequality that the text states, and not one of several cases."""
    relation = statement.relation
    is_stated = statement.cue is Cue.CONCLUDES or (
        statement.formula.display and statement.cue in (Cue.NONE, Cue.GIVES)
    )
    return isinstance(relation, _ORDERS) and size(relation) >= 7 and is_stated
