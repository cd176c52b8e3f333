"""The relations of a manuscript in order, each with the words around it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, takewhile

from sympy import And, Basic, Eq, Ge, Gt, Le, Lt, Not, Rational, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symrec.auditor import cues
from symrec.auditor.cues import FORMULA, Cue
from symrec.auditor.questions import Goal
from symrec.auditor.shapes import (
    as_rule,
    bounded_symbol,
    conjuncts,
    equation,
    head,
    heads,
    is_name,
    is_setting,
    size,
)
from symrec.tex.document import Document, Formula, Prose, Scope, Token, latex
from symrec.tex.notation import Notation
from symrec.tex.reading import read_expression, read_signature, read_steps
from symrec.tex.steps import Reading, Step

_ASIDES = ("footnote", "caption", "marginnote")


@dataclass
class Sentence:
    """Its text has a placeholder for each formula."""

    number: int
    file: str
    line: int
    scopes: tuple[Scope, ...]
    paragraph: int
    text: str = ""
    formulas: list[Formula] = field(default_factory=list)
    previous: "Sentence | None" = field(default=None, repr=False)
    end_line: int = 0


@dataclass(frozen=True)
class Statement:
    """One step of a formula. One without a ``step`` is said in words, or is a bare expression."""

    index: int
    formula: Formula = field(repr=False)
    sentence: Sentence = field(repr=False)
    start: int
    """Where the formula stands in the text of its sentence."""
    cue: Cue
    goals: tuple[Goal, ...] = ()
    """One for each reading."""
    step: Step | None = field(default=None, repr=False)
    chain: int = -1
    """The index of the first statement of its chain."""
    expression: Basic | None = None
    labels: tuple[str, ...] = ()
    number: str = ""
    tends: tuple[tuple[Basic, Basic], ...] = ()
    """The variables that its sentence sends to a limit, each with that limit."""
    signs: bool = False
    """Whether its chain works an expression out and then bounds it, as ``f'(x) = 2 x > 0`` does."""
    shown_at: tuple[int, ...] = ()
    """The later statements from which the manuscript derives it, the last first."""
    mended: bool = False
    """Whether ``goals`` holds a repair in place of what is printed."""

    @property
    def position(self) -> int:
        return self.index - self.chain

    @property
    def relation(self) -> Boolean | None:
        """The likeliest reading, if it is a single relation."""
        return self.goals[0].parts[0] if self.goals and len(self.goals[0].parts) == 1 else None

    @property
    def parts(self) -> tuple[Boolean, ...]:
        return self.goals[0].parts if self.goals else ()

    @property
    def where(self) -> tuple[Boolean, ...]:
        return self.goals[0].where if self.goals else ()

    @cached_property
    def names(self) -> frozenset[str]:
        terms = [part for goal in self.goals for part in goal.parts]
        return frozenset().union(*map(heads, terms if self.expression is None else [*terms, self.expression]))

    @property
    def tokens(self) -> tuple[Token, ...]:
        return (self.step.own if self.step else ()) or self.formula.tokens

    @property
    def printed_tokens(self) -> tuple[Token, ...]:
        """With the left side that it may share with the step before."""
        return self.step.tokens if self.step else self.formula.tokens

    @property
    def before(self) -> str:
        return self.sentence.text[: self.start]

    @property
    def after(self) -> str:
        return self.sentence.text[self.start + 1 :]

    @property
    def scopes(self) -> tuple[Scope, ...]:
        return self.formula.scopes


def goal_of(reading: Reading) -> Goal:
    where = tuple(part for condition in reading.where for part in conjuncts(condition))
    return Goal(tuple(conjuncts(reading.relation)), where, reading.defined)


def read_sentences(document: Document) -> tuple[list[Sentence], list[tuple[Formula, Sentence, int]]]:
    """The sentences, and each formula with its place in one. A footnote does not break its sentence."""
    found: list[Sentence] = []
    placed = []
    current: dict[int | None, Sentence] = {}
    ended: set[int] = set()

    def sentence_for(item: Prose | Formula, file: str, line: int) -> Sentence:
        flow = next((scope.id for scope in reversed(item.scopes) if scope.kind in _ASIDES), None)
        last = current.get(flow)
        if last is None or last.number in ended or last.scopes != item.scopes or _starts_afresh(last, item):
            current[flow] = Sentence(len(found), file, line, item.scopes, item.paragraph, previous=last)
            found.append(current[flow])
        current[flow].end_line = line
        return current[flow]

    for item in document.items:
        if isinstance(item, Prose):
            line = item.line
            for n, piece in enumerate(pieces := cues.sentences(item.text)):
                if piece.strip() or (not n and current):
                    sentence = sentence_for(
                        item, item.file, line + piece[: len(piece) - len(piece.lstrip())].count("\n")
                    )
                    sentence.text += piece
                    if n < len(pieces) - 1:
                        ended.add(sentence.number)
                line += piece.count("\n")
        elif item.tokens:
            sentence = sentence_for(item, item.tokens[0].file, item.tokens[0].line)
            placed.append((item, sentence, len(sentence.text)))
            sentence.text += FORMULA
            sentence.formulas.append(item)
            sentence.end_line = item.tokens[-1].line
            if _ends_sentence(item):
                ended.add(sentence.number)
    return [sentence for sentence in found if sentence.text.strip()], placed


def _starts_afresh(last: Sentence, item: Prose | Formula) -> bool:
    """Authors leave blank lines round a display, so only a capital letter after one starts a sentence."""
    if not isinstance(item, Prose):
        return False
    after_display = last.text.rstrip().endswith(FORMULA) and last.formulas[-1].display
    return (
        (after_display or item.paragraph != last.paragraph)
        and item.text.lstrip()[:1].isupper()
        and (after_display or not last.text.rstrip().endswith(FORMULA))
    )


def _ends_sentence(formula: Formula) -> bool:
    marks = [
        t.text
        for t in formula.tokens[-8:]
        if t.text not in (" ", "\\\\", "}") and not t.text.startswith("\\end")
    ]
    return marks[-1:] == ["."] and marks[-2:-1] not in (["\\right"], ["."])


def read_statements(placed: list[tuple[Formula, Sentence, int]], notation: Notation) -> list[Statement]:
    statements: list[Statement] = []
    cue_so_far: dict[int, Cue] = {}
    limits: dict[int, tuple[tuple[Basic, Basic], ...]] = {}
    last_step: Step | None = None
    for formula, sentence, start in placed:
        before, after = sentence.text[:start], sentence.text[start + 1 :]
        continues = last_step if formula.display and not before.rsplit(FORMULA, 1)[-1].strip() else None
        steps = read_steps(formula, notation, after=continues)
        brief = not formula.display and all(
            size(r.relation) <= 4 for step in steps for r in step.readings[:1]
        )
        cue = cues.cue_of(before, after, cue_so_far.get(sentence.number, Cue.NONE), brief)
        cue_so_far[sentence.number] = cue
        if cue is Cue.GIVES and brief and cues.opens_with_values(before) and _gives_a_number(steps):
            cue = Cue.CONCLUDES
        if sentence.number not in limits:
            limits[sentence.number] = tuple(pair for f in sentence.formulas for pair in _tends(f, notation))
        bare = Statement(
            len(statements),
            formula,
            sentence,
            start,
            cue,
            chain=len(statements),
            tends=limits[sentence.number],
        )
        last_step = steps[-1] if steps and formula.display else None
        if not steps:
            statements += _from_bare_formula(bare, notation, statements)
            continue
        if len(steps) == 1 and steps[0].operator and not steps[0].left:
            bare = replace(bare, expression=read_expression(formula, notation))
        if cues.equates(before.rsplit(FORMULA, 1)[-1]):
            pair = [s.expression for s in statements[-8:] if s.expression is not None and s.expression.args][
                -2:
            ]
            if len(pair) == 2:
                statements.append(replace(bare, cue=Cue.CITES, goals=(Goal((equation(*pair),)),)))
        for step in steps:
            index = len(statements)
            if step.chain or not before.rsplit(FORMULA, 1)[-1].strip():
                bare = replace(bare, cue=Cue.CONCLUDES if _rewrites(step, statements) else cue)
            linked = step.position > 0 and index > 0 and statements[-1].step is not None
            tags = [tag for tag in formula.tags if tag.first <= step.offset < tag.last]
            statements.append(
                replace(
                    bare,
                    index=index,
                    chain=statements[-1].chain if linked else index,
                    goals=tuple(map(goal_of, step.readings)),
                    step=step,
                    labels=tuple(label for tag in tags for label in tag.labels),
                    number=tags[0].number if tags else "",
                )
            )
    return _qualified(_with_signs(list(_by_what_is_known(statements))))


def _gives_a_number(steps: list[Step]) -> bool:
    return len(steps) == 1 and any(is_setting(reading.relation) for reading in steps[0].readings[:1])


def _by_what_is_known(statements: list[Statement]) -> Iterator[Statement]:
    """A bound on a symbol that is new, as in "buyers have a cost $t > 0$", follows from nothing.

    The value of a function that has a formula already, as in "the firm earns $M(w^*) = a / 8$", is a conclusion.
    """
    seen: set[str] = set()
    formals: dict[str, tuple[Basic, ...]] = {}
    for statement in statements:
        relation, cue = statement.relation, statement.cue
        symbol = bounded_symbol(relation) if relation is not None else None
        if (
            symbol is not None
            and symbol.name not in seen
            and cue is Cue.CONCLUDES
            and not statement.formula.display
        ):
            cue = Cue.ASSUMES
        rule = as_rule(relation) if relation is not None and not statement.position else None
        if rule and rule.subject.args and is_name(rule.subject) and "#" not in (name := head(rule.subject)):
            is_value = formals.get(name, rule.subject.args) != rule.subject.args and not rule.parameters
            if (
                is_value
                and cue in (Cue.NONE, Cue.GIVES)
                and heads(rule.body)
                and not rule.body.has(AppliedUndef)
            ):
                cue = Cue.CONCLUDES
            elif rule.parameters == rule.subject.args:
                formals[name] = rule.parameters
        yield statement if cue is statement.cue else replace(statement, cue=cue)
        seen |= statement.names


def _with_signs(statements: list[Statement]) -> list[Statement]:
    marked = []
    for _, run in groupby(statements, key=lambda s: s.chain):
        chain = list(run)
        first, last = chain[0].relation, chain[-1].relation
        signs = isinstance(first, Eq) and bool(heads(first.args[1])) and isinstance(last, (Lt, Le, Gt, Ge))
        marked += [replace(s, signs=True) for s in chain] if signs else chain
    return marked


def _rewrites(step: Step, earlier: list[Statement]) -> bool:
    """Whether a row gives a second formula for the left side of the row above, with no word in between."""
    if step.position and earlier:
        return earlier[-1].cue is Cue.CONCLUDES
    above = earlier[earlier[-1].chain] if earlier else None
    if above is None or not (step.formula.display and above.formula.display and step.readings) or step.remark:
        return False
    row = takewhile(lambda token: token.text != "\\\\", reversed(step.formula.tokens[: step.offset]))
    if any(":" in token.text for token in row):
        return False  # The rows have headings, and so are alternatives.
    relation = step.readings[0].relation
    if (
        not (isinstance(relation, Eq) and isinstance(above.relation, Eq))
        or step.readings[0].where
        or above.where
    ):
        return False
    return (
        relation.args[0] == above.relation.args[0]
        and bool(heads(relation.args[1]))
        and step.connective != "or"
    )


def _tends(formula: Formula, notation: Notation) -> list[tuple[Basic, Basic]]:
    """What a formula such as ``(x, y) -> (0, 1)`` says."""
    arrows = [i for i, token in enumerate(formula.tokens) if token.text in (r"\to", r"\rightarrow")]
    if len(arrows) != 1 or formula.display or len(formula.tokens) > 30:
        return []
    halves = formula.tokens[: arrows[0]], formula.tokens[arrows[0] + 1 :]
    names, values = (
        [read_expression(replace(formula, tokens=item), notation) for item in _items(half)] for half in halves
    )
    fits = len(names) == len(values) and all(isinstance(name, Symbol) for name in names)
    return (
        list(zip(names, values, strict=True)) if fits and all(isinstance(v, Rational) for v in values) else []
    )


def _items(tokens: tuple[Token, ...]) -> list[tuple[Token, ...]]:
    inner = (token for token in tokens if token.text not in ("(", ")", r"\left", r"\right"))
    return [
        tuple(item) for is_comma, item in groupby(inner, key=lambda token: token.text == ",") if not is_comma
    ]


def _qualified(statements: list[Statement]) -> list[Statement]:
    """Attach a range that the prose gives, as in "$x_k = 0$ for $k > n$", to the formula that it qualifies."""
    by_sentence: dict[int, list[Statement]] = {}
    for statement in statements:
        by_sentence.setdefault(statement.sentence.number, []).append(statement)
    qualified = list(statements)
    for together in by_sentence.values():
        formulas = [list(steps) for _, steps in groupby(together, key=lambda s: s.start)]
        standing: tuple[Boolean, ...] = ()
        for n, steps in enumerate(formulas):
            if own := _range_in(steps):
                if not cues.trails(steps[0].before):
                    standing = own
                continue
            following = formulas[n + 1] if n + 1 < len(formulas) else []
            ranges = _range_in(following) if following and cues.trails(following[0].before) else ()
            if re.match(r"\s*otherwise\b", steps[0].after) and n > 1:
                ranges = _otherwise(formulas[n - 1])
            names = frozenset().union(*(s.names for s in steps))
            ranges = tuple(
                r
                for r in ranges or standing
                if any(x.is_integer and x.name in names for x in r.free_symbols)
                or (ranges and heads(r) & names)
            )
            for s in steps if ranges else ():
                qualified[s.index] = replace(
                    s, goals=tuple(replace(g, where=g.where or ranges) for g in s.goals)
                )
    return qualified


def _otherwise(condition: list[Statement]) -> tuple[Boolean, ...]:
    parts = [part for s in condition for part in s.parts]
    return (
        tuple(conjuncts(Not(And(*parts)))) if parts and all(isinstance(p, Relational) for p in parts) else ()
    )


def _range_in(steps: list[Statement]) -> tuple[Boolean, ...]:
    parts = tuple(part for s in steps for part in s.parts)
    inequalities = all(isinstance(part, Relational) and not isinstance(part, Eq) for part in parts)
    return (
        parts
        if inequalities
        and steps[0].step
        and not steps[0].formula.display
        and cues.quantifies(steps[0].before)
        else ()
    )


def _from_bare_formula(bare: Statement, notation: Notation, earlier: list[Statement]) -> Iterator[Statement]:
    """What a formula with no relation in it says, together with the words next to it."""
    signature = read_signature(bare.formula, notation)
    if signature is not None:
        facts = tuple(
            part for condition in signature.domain for part in conjuncts(condition) if part is not S.true
        )
        yield replace(bare, cue=Cue.ASSUMES, goals=(Goal(facts),) if facts else ())
        return
    expression = read_expression(bare.formula, notation)
    if expression is None:
        return
    bare = replace(bare, expression=expression)
    last = earlier[-1] if earlier and earlier[-1].sentence is bare.sentence else None
    kind = cues.kind_of_number(bare.before, bare.after) if isinstance(expression, Symbol) else ""
    if last and last.expression is not None and is_name(last.expression) and expression.args:
        if cues.defines_as(last.before, bare.before[last.start + 1 :]) and not expression.has(
            last.expression
        ):
            bare = replace(bare, cue=Cue.DEFINES, goals=(Goal((equation(last.expression, expression),)),))
    elif (side := cues.names_a_side(bare.before)) is not None and is_name(expression):
        steps = [s for s in earlier[-4:] if s.step is not None]
        if steps and isinstance(last_one := steps[-1].relation, Eq) and not last_one.has(expression):
            named = last_one.args[1] if side else earlier[steps[-1].chain].parts[0].args[0]
            bare = replace(bare, cue=Cue.DEFINES, goals=(Goal((equation(expression, named),)),))
    elif kind:
        ranges = {"share": ((Ge, 0), (Le, 1)), "positive": ((Gt, 0),), "non-negative": ((Ge, 0),)}[kind]
        bare = replace(
            bare, cue=Cue.ASSUMES, goals=(Goal(tuple(sign(expression, edge) for sign, edge in ranges)),)
        )
    yield bare


def chain_link(statements: list[Statement], statement: Statement) -> Boolean | None:
    """``x = C``, for the last step of ``x = A = B = C``."""
    run = [s.relation for s in statements[statement.chain : statement.index + 1]]
    if len(run) < 2 or not all(isinstance(relation, Eq) for relation in run):
        return None
    return equation(run[0].args[0], run[-1].args[1])  # type: ignore[union-attr]


def printed(statement: Statement) -> str:
    return latex(statement.printed_tokens)
