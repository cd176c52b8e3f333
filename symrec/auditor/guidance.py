"""What a notation file and the ``% symrec:`` comments say about each statement."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from sympy import Basic, Expr
from sympy.core.function import AppliedUndef

from symrec.auditor.anchors import Region, align, garbled
from symrec.auditor.facts import Fact
from symrec.auditor.notation_file import NotationFile, Passage
from symrec.auditor.pointers import Reader, pointers, spelled_out
from symrec.auditor.questions import Goal
from symrec.auditor.shapes import head, heads, is_name, same_form
from symrec.auditor.statements import Statement, goal_of
from symrec.errors import InputError
from symrec.outcomes import Declaration
from symrec.tex.document import Comment, Document, Formula, Prose
from symrec.tex.learning import assuming
from symrec.tex.notation import Notation
from symrec.tex.steps import Reading

_NO_FACTS: list[Fact] = []
_NAME_LISTS = ("functions", "families", "names", "integers", "reals")


@dataclass(frozen=True)
class Expectation:
    """The formula that should stand in a statement's place."""

    text: str
    formula: Goal | Basic
    derived: tuple[str, ...]
    """The model's quantities in it."""


@dataclass
class Guidance:
    facts: dict[int, list[Fact]] = field(default_factory=dict)
    complete: set[int] = field(default_factory=set)
    expected: dict[int, Expectation] = field(default_factory=dict)
    conditions: set[int] = field(default_factory=set)
    declarations: list[Declaration] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def declared_notation(notation: Notation, file: NotationFile, guidance: Guidance) -> Notation:
    notation = assuming(notation, (text for passage in file.passages for text in passage.assume))
    lists = {key: getattr(file, key) for key in _NAME_LISTS}
    if not any(lists.values()) and not file.aliases:
        return notation
    try:
        declared = notation.declare(**lists, aliases=file.aliases)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    for key, names in (*lists.items(), ("aliases", file.aliases)):
        for name in names:
            text = f"${name}$ is read as ${file.aliases[name]}$" if key == "aliases" else f"{key}: ${name}$"
            guidance.declarations.append(Declaration("declare", text, file.name))
            general = re.sub(r"([_^])(\{[^{}]*\}|\w)", r"\1{#1}", name) if key == "families" else name
            if not notation.mentions(general) and not declared.mentions(general):
                guidance.warnings.append(
                    f"{file.name}: `{name}` in `{key}` matches nothing in the manuscript"
                )
    return declared


def follow_file(
    file: NotationFile, document: Document, statements: list[Statement], reader: Reader, guidance: Guidance
) -> None:
    regions = [Region(document, passage.at, passage.inside) for passage in file.passages]
    members = [[s for s in statements if region.holds(s.scopes, s.labels)] for region in regions]
    claimed: set[int] = set()
    narrowest_first = sorted(range(len(regions)), key=lambda n: (len(members[n]), -n))
    # A wider passage comes first, so that a narrower one overrides it.
    for n in reversed(narrowest_first):
        passage = file.passages[n]
        place = f"{file.name}, passage `{passage.at}`" if passage.at else file.name
        if not members[n] and passage.at:
            guidance.warnings.append(
                f"{place} matches {'no formula' if regions[n].exists else 'nothing'} in the manuscript"
            )
        for text in passage.assume:
            where = f" at {passage.at}" if passage.at else ""
            facts = list(_facts(_read(reader, text, place), text, place, f"{file.name}: {_shown(text)}"))
            _assume(
                facts,
                members[n],
                guidance,
                Declaration("assume", _shown(text) + where, file.name),
                f"{place}: `{text}`",
            )
        for text in passage.conditions:
            _exempt(text, members[n], reader, guidance, place, file.name)
        if passage.complete is not None:
            indices = {s.index for s in members[n]}
            guidance.complete = (
                guidance.complete | indices if passage.complete else guidance.complete - indices
            )
            if passage.complete:
                guidance.declarations.append(
                    Declaration(
                        "declare",
                        f"The assumptions for {passage.at or 'the manuscript'} are complete",
                        file.name,
                    )
                )
    for n in narrowest_first:
        free = [s for s in members[n] if s.index not in claimed]
        _match(file.passages[n], free, reader, guidance, file.name)
        claimed.update(s.index for s in free if file.passages[n].states)


def _shown(text: str) -> str:
    return f"${' '.join(spelled_out(text).split())}$"


def _read(reader: Reader, text: str, place: str) -> Reading:
    try:
        return reader.read(text)
    except InputError as error:
        raise InputError(f"{place}: cannot read `{text}`: {error}") from None


def _facts(reading: Reading, text: str, place: str, name: str) -> Iterator[Fact]:
    if isinstance(reading.relation, Expr):
        raise InputError(f"{place}: `{text}` is an expression, where a relation is needed")
    goal = goal_of(reading)
    yield from (Fact(part, goal.where, name=name, derived="@{" in text) for part in goal.parts)


def _assume(
    facts: list[Fact], statements: list[Statement], guidance: Guidance, declaration: Declaration, place: str
) -> None:
    guidance.declarations.append(declaration)
    names = frozenset().union(*(heads(fact.relation) for fact in facts))
    replaced = {(rule.subject, rule.where) for fact in facts if (rule := fact.rule)}
    # The statements of a passage share one list, so each list is worked out once.
    lists: dict[int, tuple[list[Fact], list[Fact]]] = {}
    for statement in statements:
        earlier = guidance.facts.get(statement.index, _NO_FACTS)
        if id(earlier) not in lists:
            kept = [f for f in earlier if not (f.rule and (f.rule.subject, f.rule.where) in replaced)]
            lists[id(earlier)] = earlier, facts + kept
        guidance.facts[statement.index] = lists[id(earlier)][1]
    matched = any(statement.names & names for statement in statements)
    if statements and not matched:
        guidance.warnings.append(f"{place} matches nothing in the manuscript")


def _match(
    passage: Passage, statements: list[Statement], reader: Reader, guidance: Guidance, name: str
) -> None:
    place = f"{name}, passage `{passage.at}`" if passage.at else name
    meaning = _meanings(guidance.facts.get(statements[0].index, [])) if statements else {}
    readings = [_read(reader, text, place) for text in passage.states]
    formulas = [r.relation if isinstance(r.relation, Expr) else goal_of(r) for r in readings]
    pairs = align(statements, formulas, meaning)
    for n, text in enumerate(passage.states):
        unpaired = (s for s in statements if s.index not in guidance.expected)
        if n not in pairs and (unread := garbled(unpaired, text)) is not None:
            pairs[n] = unread
        if n in pairs:
            derived = tuple(pointer.name for pointer in pointers(text))
            guidance.expected[pairs[n].index] = Expectation(text, formulas[n], derived)
        elif statements or not passage.at:
            guidance.warnings.append(f"{place}: `{text}` in `states` matches nothing in the manuscript")


def _exempt(
    text: str, statements: list[Statement], reader: Reader, guidance: Guidance, place: str, name: str
) -> None:
    """Only the very relation is exempt, so that a slip in it is still looked for."""
    wanted = [fact.relation for fact in _facts(_read(reader, text, place), text, place, name)]
    matched = {
        s.index for s in statements if s.parts and all(any(same_form(p, w) for w in wanted) for p in s.parts)
    }
    guidance.conditions |= matched
    guidance.declarations.append(
        Declaration("assume", f"{_shown(text)} is a condition, and is not checked", name)
    )
    if not matched:
        guidance.warnings.append(f"{place}: `{text}` in `conditions` matches nothing in the manuscript")


def _meanings(facts: list[Fact]) -> dict[str, frozenset[str]]:
    """The names that each declared definition stands for."""
    rules = [rule for fact in facts if (rule := fact.rule) and is_name(rule.subject)]
    return {
        head(r.subject): heads(r.body) | heads(r.subject) - {head(r.subject)}
        for r in rules
        if isinstance(r.subject, AppliedUndef) and "#" not in head(r.subject) and r.parameters
    }


def follow_comment(
    comment: Comment,
    text: str,
    document: Document,
    statements: list[Statement],
    reader: Reader,
    guidance: Guidance,
) -> None:
    """``% symrec: assume`` holds from its place to the end of the section or environment around it."""
    place = f"{comment.file}:{comment.line}"
    try:
        facts = list(_facts(_read(reader, text, place), text, place, f"{place}: ${text}$"))
    except InputError as error:
        guidance.warnings.append(str(error))
        return
    in_file = [item for item in document.items if _span(item)[0] == comment.file]
    before = [item for item in in_file if _span(item)[1] <= comment.line]
    after = next((item for item in in_file if _span(item)[2] >= comment.line), None)
    scopes = (after or before[-1]).scopes if before else ()
    first = next(
        (
            s.index
            for s in statements
            if s.tokens[0].file == comment.file and s.formula.tokens[-1].line >= comment.line
        ),
        len(statements),
    )
    first = first if before or comment.file != document.main else 0
    members = [s for s in statements[first:] if not scopes or scopes[-1] in s.scopes]
    _assume(
        facts,
        members,
        guidance,
        Declaration("assume", f"${text}$", comment.file, comment.line),
        f"{place}: `{text}`",
    )
    if not members:
        guidance.warnings.append(f"{place}: `{text}` matches nothing in the manuscript")


def _span(item: Prose | Formula) -> tuple[str, int, int]:
    if isinstance(item, Formula):
        return (item.tokens[0].file, item.tokens[0].line, item.tokens[-1].line) if item.tokens else ("", 0, 0)
    return item.file, item.line, item.line + item.text.count("\n")
