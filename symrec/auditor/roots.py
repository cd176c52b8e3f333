"""Check a printed number against an equation anywhere in the manuscript that the nearby values let one solve.

The text seldom says which equation gave a number, so a number that solves none is no finding. One that is a
single digit from a root is, if that is too close to be chance.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product

from flint import ctx
from sympy import Basic, Eq, Expr, Integer, Rational, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symrec.auditor import cues
from symrec.auditor.accusations import Accusation, Words, retyped
from symrec.auditor.edits import Slip
from symrec.auditor.evaluation import PRECISION, Undefined
from symrec.auditor.sentences import Sentence
from symrec.auditor.shapes import as_rule, equation, head, is_array, is_setting, size
from symrec.auditor.statements import Statement
from symrec.auditor.visibility import heading
from symrec.auditor.worlds import World
from symrec.terms import Approx, integer
from symrec.tex.document import Document, latex
from symrec.tex.printer import to_latex

_FEWEST_DIGITS = 3
_MOST_EQUATIONS = 12
_MOST_CHOICES = 8
_SENTENCES_BACK = 3
_CHANCE = 0.05
"""How likely it may be that an unrelated number lies one digit from one of the roots."""

Values = dict[Symbol, Expr]


@dataclass(frozen=True)
class Root:
    """The printed number solves the equation of statement ``source`` at these values."""

    source: int
    values: Values

    @property
    def words(self) -> Words:
        listed = ", ".join(f"{to_latex(name)} = {float(value):g}" for name, value in self.values.items())
        return ("the equation at ", self.source, f" for ${listed}$")


class Roots:
    def __init__(self, document: Document, statements: list[Statement]) -> None:
        self._statements = statements
        self._floats = {
            label.name: label.scope for label in document.labels if label.kind in ("figure", "table")
        }
        self._equations: dict[str, list[Statement]] = defaultdict(list)
        self._functions: dict[str, list[Statement]] = defaultdict(list)
        self._in_sentence: dict[int, list[Statement]] = defaultdict(list)
        self._in_float: dict[int | None, list[Statement]] = defaultdict(list)
        self._numbered: dict[str, Symbol] = {}
        """Words such as ``AR`` in ``ARp``, which a letter or its value follows."""
        for statement in statements:
            self._in_sentence[statement.sentence.number].append(statement)
            for scope in (scope for scope in statement.scopes if scope.kind in ("figure", "table")):
                self._in_float[scope.id].append(statement)
            relation = statement.relation
            if word := re.fullmatch(r"([A-Za-z]{2,})([A-Za-z])", _word(statement)):
                self._numbered.setdefault(word[1], integer(word[2]))
            elif isinstance(relation, Eq) and not statement.where and not any(map(is_array, relation.args)):
                rule = as_rule(relation)
                if rule and rule.parameters and rule.parameters == rule.subject.args:
                    self._functions[head(rule.subject)].append(statement)
                elif size(relation) > 3:
                    for symbol in relation.free_symbols:
                        self._equations[symbol.name].append(statement)

    def check(self, statement: Statement) -> Root | Accusation | None:
        relation, step = statement.relation, statement.step
        if step is None or not isinstance(relation, (Eq, Approx)) or not (places := step.rounded[1]):
            return None
        name, printed = relation.args
        digits = str(abs(printed) * 10**places) if printed.is_Rational else ""
        if not isinstance(name, Symbol) or len(digits) < _FEWEST_DIGITS or not digits.isdecimal():
            return None
        with ctx.workprec(PRECISION):
            trials = []
            for root, world, solved in islice(self._trials(statement, name), _MOST_CHOICES):
                if _has_root(world, solved, name, printed, places):
                    return root
                trials.append((root, world, solved))
            near = list(_one_digit_away(digits))
            if 1.5 * len(near) * len(trials) > _CHANCE * 10 ** len(digits):
                return None
            for (root, world, solved), (at, other) in product(trials, near):
                value = Rational(int(other), 10**places) * (-1 if printed < 0 else 1)
                # Inputs that are themselves rounded may account for the last digits.
                excused = at >= len(digits) - 2 and any(map(_may_be_rounded, root.values.values()))
                if not excused and _has_root(world, solved, name, value, places):
                    reason = ("It does not solve ", *root.words, ", and does once one digit is changed.")
                    return _accusation(statement, reason, len(digits) - at, other[at])
        return None

    def quoted(self, known: dict[int, Root | Accusation]) -> dict[int, Root | Accusation]:
        """A bare "about 0.1234" is a checked number again if the same term brings in both, under one heading."""
        found: dict[int, Root | Accusation] = {}
        last: Statement | None = None
        for statement in self._statements:
            if isinstance(known.get(statement.index), Root):
                last = statement
            elif (
                last is not None
                and self._quotes(statement, last)
                and isinstance(root := known[last.index], Root)
            ):
                ours, theirs = _digits(statement), _digits(last)
                wrong = [at for at, pair in enumerate(zip(ours, theirs, strict=True)) if pair[0] != pair[1]]
                if not wrong:
                    found[statement.index] = root
                elif len(wrong) == 1 and abs(int(ours) - int(theirs)) > 1:
                    reason = (
                        "It differs in one digit from the number at ",
                        last.index,
                        ", which solves ",
                        *root.words,
                        ".",
                    )
                    found[statement.index] = _accusation(
                        statement, reason, len(ours) - wrong[0], theirs[wrong[0]]
                    )
        return found

    def _quotes(self, statement: Statement, source: Statement) -> bool:
        if statement.step is None or statement.step.left or statement.expression is None:
            return False
        digits = _digits(statement)
        if (
            len(digits) != len(_digits(source))
            or len(digits) <= _FEWEST_DIGITS
            or not statement.expression.is_Rational
        ):
            return False
        terms = [
            set(re.findall(r"[\w-]{7,}", " ".join(s.before.lower().split()[-6:])))
            for s in (statement, source)
        ]
        given = self._values_near(source)
        between = self._statements[source.index : statement.index]
        changed = any(
            value not in given.get(name, [value])
            for name, value in filter(None, map(self._parameter, between))
        )
        return bool(terms[0] & terms[1]) and heading(statement) == heading(source) and not changed

    def _parameter(self, statement: Statement) -> tuple[str, Expr] | None:
        return self._setting(statement) if statement.step is not None else None

    def _trials(self, statement: Statement, name: Symbol) -> Iterator[tuple[Root, World, Boolean]]:
        """Each distinct equation in which the nearby values leave only this name open."""
        known = self._values_near(statement)
        sources = (
            sorted(self._equations[name.name], key=lambda s: abs(s.index - statement.index)) if known else []
        )
        seen: set[Basic | None] = set()
        for source in sources[: 4 * _MOST_EQUATIONS]:
            solved = source.parts[0]
            others = [] if solved in seen else sorted(solved.free_symbols - {name}, key=head)
            if not others or not all(s.name in known for s in others) or len(seen) > _MOST_EQUATIONS:
                continue
            seen.add(solved)
            for choice in islice(product(*(known[s.name] for s in others)), _MOST_CHOICES):
                values = dict(zip(others, choice, strict=True))
                if (world := self._world(source, values, name)) is not None:
                    yield Root(source.index, values), world, solved

    def _world(self, source: Statement, values: Values, name: Symbol) -> World | None:
        world, calls = World(), [call for call in sorted(source.names) if call.endswith("()")]
        for call in calls:
            definitions = self._functions.get(call, [])
            if not definitions or len(calls) > _MOST_EQUATIONS:
                return None
            definition = next((d for d in reversed(definitions) if d.index < source.index), definitions[0])
            world.impose(definition.parts[0], solve=False, trusted=True)
            calls += sorted({other for other in definition.names if other.endswith("()")} - set(calls))
        for symbol, value in values.items():
            world.impose(equation(symbol, value), solve=False, trusted=True)
        world.reset()
        solved = source.parts[0]
        is_identity = world.attempt(solved) is True
        return world if set(world.touched) == {name} and not is_identity else None

    def _values_near(self, statement: Statement) -> dict[str, list[Expr]]:
        """Those of its sentence, or else of the sentences before it, or else of a figure that they cite."""
        sentences: list[Sentence] = [statement.sentence]
        while (previous := sentences[-1].previous) and previous.paragraph == statement.sentence.paragraph:
            sentences.append(previous)
        cited = [
            self._floats.get(label)
            for s in sentences[: _SENTENCES_BACK + 1]
            for label in cues.references(s.text)
        ]
        groups = [self._in_sentence[s.number] for s in sentences[: _SENTENCES_BACK + 1]]
        known: dict[str, list[Expr]] = {}
        for group in (*groups, *(self._in_float[scope] for scope in cited if scope is not None)):
            found: dict[str, dict[Expr, None]] = defaultdict(dict)
            for name, value in filter(None, map(self._setting, group)):
                found[name][value] = None
            known = {name: list(values) for name, values in found.items()} | known
        return known

    def _setting(self, statement: Statement) -> tuple[str, Expr] | None:
        relation = statement.relation
        if relation is not None and is_setting(relation) and not isinstance(relation.args[0], AppliedUndef):
            return (head(relation.args[0]), relation.args[1]) if relation.args[1].is_Rational else None
        word = re.fullmatch(r"([A-Za-z]+)(\d{1,3})", _word(statement))
        return (
            (self._numbered[word[1]].name, Integer(word[2])) if word and word[1] in self._numbered else None
        )


def _word(statement: Statement) -> str:
    return (
        latex(statement.formula.tokens)
        if statement.step is None and len(statement.formula.tokens) < 16
        else ""
    )


def _digits(statement: Statement) -> str:
    """The decimal places of the number that it ends with."""
    found = re.search(r"\.(\d+)\W*$", "".join(statement.texts))
    return found[1] if found else ""


def _may_be_rounded(value: Expr) -> bool:
    return not value.is_Integer and len(f"{float(value):g}".replace(".", "").strip("-0")) >= _FEWEST_DIGITS


def _one_digit_away(digits: str) -> Iterator[tuple[int, str]]:
    for at, digit in product(range(len(digits)), "0123456789"):
        if digit != digits[at]:
            yield at, digits[:at] + digit + digits[at + 1 :]


def _has_root(world: World, solved: Boolean, name: Symbol, printed: Expr, places: int) -> bool:
    """Whether the equation has a root that rounds or truncates to the printed number."""

    def gap(value: Expr) -> float:
        world.values[name] = world(value)
        world.reset()
        return float(world(solved.args[0]) - world(solved.args[1]))

    unit = Rational(-1 if printed < 0 else 1, 10**places)
    with suppress(Undefined):
        low, middle, high = (gap(printed + unit * part) for part in (Rational(-1, 2), Rational(1, 4), 1))
        # A pole changes the sign too, but the values do not pass through zero on their way.
        return low * high <= 0 and low != high and min(low, high) <= middle <= max(low, high)
    return False


def _accusation(statement: Statement, reason: Words, from_end: int, digit: str) -> Accusation:
    at = [i for i, token in enumerate(statement.printed_tokens) if token.text.isdigit()][-from_end]
    return Accusation(statement.index, Slip.NUMBER, reason, retyped(statement, at, at + 1, digit))
