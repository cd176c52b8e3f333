"""The relations of a manuscript in order, each with the words around it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, takewhile

from sympy import Basic, Eq, Ge, Gt, Le, Lt, Rational, S, Symbol
from sympy.logic.boolalg import Boolean

from symrec.auditor import cues
from symrec.auditor.cues import FORMULA, Cue
from symrec.auditor.questions import Goal
from symrec.auditor.sentences import Sentence
from symrec.auditor.shapes import (
    conjuncts,
    equation,
    heads,
    is_name,
    is_setting,
    size,
)
from symrec.tex.document import Formula, Scope, Token, latex
from symrec.tex.notation import Notation
from symrec.tex.reading import read_expression, read_signature, read_steps
from symrec.tex.steps import Reading, Step

_RANGES = {
    "share": ((Ge, 0), (Le, 1)),
    "positive": ((Gt, 0),),
    "non-negative": ((Ge, 0),),
    "negative": ((Lt, 0),),
    "non-positive": ((Le, 0),),
}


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

    @cached_property
    def texts(self) -> tuple[str, ...]:
        return tuple(token.text for token in self.printed_tokens)

    @cached_property
    def section(self) -> int | None:
        return next((scope.id for scope in self.scopes if scope.kind == "section"), None)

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
        if cue is Cue.DEFINES and formula.display and cues.follows_a_substitution(before):
            cue = Cue.CONCLUDES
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
    return statements


def _gives_a_number(steps: list[Step]) -> bool:
    return len(steps) == 1 and any(is_setting(reading.relation) for reading in steps[0].readings[:1])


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
        bare = replace(
            bare,
            cue=Cue.ASSUMES,
            goals=(Goal(tuple(sign(expression, edge) for sign, edge in _RANGES[kind])),),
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
