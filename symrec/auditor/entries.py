"""Say in words what a trial found about each statement."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from sympy import Basic, Eq, Symbol

from symrec.auditor import roles
from symrec.auditor.accusations import Words
from symrec.auditor.blame import Finding, held
from symrec.auditor.edits import Slip
from symrec.auditor.facts import Fact
from symrec.auditor.guidance import Guidance
from symrec.auditor.hearing import Hearing
from symrec.auditor.pointers import Reader
from symrec.auditor.questions import FAILS, Rank, Repair
from symrec.auditor.respelling import respelled
from symrec.auditor.roots import Root
from symrec.auditor.shapes import by_identity, head, heads, is_name, same_form, sides, subject_of
from symrec.auditor.statements import Statement, chain_link, printed
from symrec.auditor.trial import Trial
from symrec.errors import InputError
from symrec.outcomes import Entry
from symrec.terms import Approx
from symrec.tex.document import Document
from symrec.tex.printer import to_latex
from symrec.verdicts import Status, Verdict

_LONGEST_QUOTE = 90
_quoted = by_identity(to_latex)
_STANDING = {
    Status.DEFINITION: "It gives a name its meaning.",
    Status.CONDITION: "It is taken as given: an assumption, a case, or an equation to be solved.",
}


class Reporter:
    def __init__(self, document: Document, trial: Trial, guidance: Guidance, reader: Reader) -> None:
        self.reader = reader
        self.document, self.trial, self.guidance = document, trial, guidance
        self.statements = trial.statements
        self._first_formula: dict[str, int] = {}
        for statement in self.statements:
            for part in statement.parts:
                for side in part.args if isinstance(part, Eq) else ():
                    if is_name(side):
                        self._first_formula.setdefault(_name(side), statement.index)

    def entries(self) -> list[tuple[Statement, Entry]]:
        """An entry for each step. A bare expression has one only if it is wrong or is a computed number."""
        shown = [
            s for s in self.statements if s.step or s.index in self.trial.findings or self._is_computed(s)
        ]
        return [(statement, self._entry(statement)) for statement in shown]

    def _is_computed(self, statement: Statement) -> bool:
        hearing = self.trial.hearings.get(statement.index)
        return hearing is not None and bool(hearing.inputs)

    def _entry(self, statement: Statement) -> Entry:
        step, finding = statement.step, self.trial.findings.get(statement.index)
        tokens = step.tokens if step and finding and finding.unsure_of_side else statement.tokens
        file, line, end_line, source = self.document.locate(tokens)
        place = self.document.place(statement.scopes, statement.number)
        hearing = (
            finding.hearing
            if finding and finding.hearing and finding.hearing.statement.index == statement.index
            else self.trial.hearings.get(statement.index)
        )
        entry = Entry(file, line, end_line, source, Status.UNREAD, place=place, printed=printed(statement))
        checked = finding or isinstance(self.trial.comparisons.numbers.get(statement.index), Root)
        if step is not None and not step.readings and hearing is None and (step.bracket or not checked):
            if step.bracket:
                return replace(entry, status=Status.SUSPECT, reason=_sentence(step.bracket))
            return replace(entry, reason=_sentence(step.unread))
        position = hearing.answer.reading if hearing and not hearing.statement.mended else 0
        read_as = step.readings[position].latex if step and step.readings else _bare(statement)
        fields = self._accusation(statement, finding) if finding else self._outcome(statement, hearing)
        if position and step and step.readings[position].choices:
            fields["reason"] += f" In this reading, {' and '.join(step.readings[position].choices)}."
        if finding and finding.repair and fields.get("repair") == finding.repair.latex:
            fields["repair"] = self._respelled(statement, finding.repair) or fields["repair"]
        return replace(entry, read_as=read_as, **fields)

    def _respelled(self, statement: Statement, repair: Repair) -> str | None:
        if statement.step is None or not statement.step.readings or repair.partial:
            return None
        with suppress(InputError, ArithmeticError, TypeError, ValueError):
            repaired = self.reader.read(repair.latex).relation
            return respelled(statement.step, repaired, Slip(repair.slip), self.reader.notation)
        return None

    def _outcome(self, statement: Statement, hearing: Hearing | None) -> dict[str, Any]:
        index = statement.index
        if index in self.trial.shares_side:
            culprit = self._line(self.trial.shares_side[index], statement)
            holds = " It holds once that is corrected." if held(hearing) else ""
            return {
                "status": Status.UNKNOWN,
                "reason": f"It has a side in common with the finding at {culprit}.{holds}",
                "hint": "Correct or dismiss that finding.",
            }
        if hearing is not None and index in self.guidance.expected and held(hearing):
            return self._as_expected(statement, hearing)
        if hearing is not None and held(hearing) and (assumed := _assumed(hearing)) is not None:
            return {
                "status": Status.CONDITION,
                "reason": "It is assumed as it stands.",
                "rests_on": (assumed.name,),
            }
        if hearing is not None and self._shows(statement, hearing):
            if self._shifts_reading(statement, hearing):
                return {
                    "status": Status.UNKNOWN,
                    "reason": "It holds only if its left side is read in another way than in the step before.",
                    "hint": r"Brackets, or \cdot for a product, would settle it.",
                }
            return self._success(hearing)
        if index in self.trial.solutions:
            return {"status": Status.SUPPORTED, "reason": self._said(self.trial.solutions[index], statement)}
        if isinstance(root := self.trial.comparisons.numbers.get(index), Root):
            reason = self._said(("To its printed digits, it solves ", *root.words, "."), statement)
            return {"status": Status.SUPPORTED, "reason": reason}
        if (restated := self._as_restatement(statement)) is not None:
            return restated
        status = self._standing(statement)
        answer = hearing.answer if hearing else None
        if answer is not None and answer.verdict == Verdict.VACUOUS and status is Status.UNKNOWN:
            return {
                "status": Status.VACUOUS,
                "reason": answer.reason,
                "rests_on": self._citations(hearing, answer.used),
            }
        if status is not Status.UNKNOWN and not (index in self.guidance.expected and answer):
            return {"status": status, "reason": _STANDING[status]}
        if answer is not None and answer.verdict == Verdict.UNKNOWN:
            return {"status": Status.UNKNOWN, "reason": answer.reason, "hint": _advice(answer.hint)}
        return {"status": Status.UNKNOWN, **self._unchecked(statement, hearing)}

    def _shows(self, statement: Statement, hearing: Hearing) -> bool:
        """A condition that happens to hold at the points tried is still a condition."""
        is_condition = self._standing(statement) is Status.CONDITION and not roles.is_computed(statement)
        if hearing.answer.verdict == Verdict.SUPPORTED and is_condition and not hearing.question.complete:
            return False
        return held(hearing) and not self._is_circular(statement, hearing)

    def _shifts_reading(self, statement: Statement, hearing: Hearing) -> bool:
        """Whether two steps of a chain hold under different readings of the side that they share."""
        before = self.trial.hearings.get(statement.index - 1) if statement.position else None
        if before is None or not held(before) or min(len(h.statement.goals) for h in (before, hearing)) < 2:
            return False
        first, second = (sides(h.statement.goals[h.answer.reading].parts[0]) for h in (before, hearing))
        offered = {pair[0] for goal in statement.goals if (pair := sides(goal.parts[0]))}
        return bool(first and second and first[1] in offered and first[1] != second[0])

    def _standing(self, statement: Statement) -> Status:
        if statement.index in self.guidance.conditions:
            return Status.CONDITION
        relation = statement.relation
        goes_on = statement.position > 0 and isinstance(
            self.statements[statement.index - 1].relation, (Eq, Approx)
        )
        named = (
            (relation.args[1] if goes_on else subject_of(relation))
            if relation is not None and len(relation.args) == 2
            else None
        )
        is_new = (
            named is not None and is_name(named) and self._first_formula.get(_name(named)) == statement.index
        )
        following = self.statements[statement.index + 1 : statement.index + 2]
        return roles.standing(statement, is_new, any(s.chain == statement.chain for s in following), goes_on)

    def _success(self, hearing: Hearing) -> dict[str, Any]:
        answer = hearing.answer
        return {
            "status": Status(answer.verdict),
            "reason": answer.reason,
            "provided": (
                *answer.provided,
                *(to_latex(fact.relation) for fact in hearing.facts(answer.used) if fact.unstated),
            ),
            "rests_on": self._citations(hearing, answer.used) + tuple(answer.theorems),
        }

    def _as_expected(self, statement: Statement, hearing: Hearing) -> dict[str, Any]:
        derived = self.guidance.expected[statement.index].derived
        if hearing.answer.closed:
            return self._success(hearing)
        standing = self._standing(statement)
        if not derived:
            return {
                "status": standing if standing is Status.DEFINITION else Status.CONDITION,
                "reason": "It is the notation file's formula for this place, and is taken on that file's word.",
            }
        success = self._success(hearing)
        names = " and ".join(f"`{name}`" for name in dict.fromkeys(derived))
        rests_on = tuple(f"the model's `{name}`" for name in dict.fromkeys(derived))
        rests_on += tuple(self._citation(fact, statement) for fact in hearing.inputs)
        reason = f"It agrees with {names}, which symrec derives from the model. {success['reason']}"
        # That a hypothesis is the right one does not make it true.
        is_equation = all(isinstance(part, (Eq, Approx)) for part in statement.parts)
        if not (is_equation or statement.formula.display or roles.is_asserted(statement)):
            success["status"] = Status.CONDITION
        return {**success, "reason": reason, "rests_on": rests_on + success["rests_on"]}

    def _chain(self, statement: Statement) -> list[int]:
        return [
            s.index
            for s in self.statements[statement.chain : statement.index + 20]
            if s.chain == statement.chain
        ]

    def _grounds(self, index: int) -> set[int]:
        """Every statement under the proof of one."""
        seen: set[int] = set()
        pending = [index]
        while pending and len(seen) < 400:
            hearing = self.trial.hearings.get(pending.pop())
            new = set(hearing.sources(hearing.answer.used)) - seen if hearing and held(hearing) else set()
            seen |= new
            pending += new
        return seen

    def _is_circular(self, statement: Statement, hearing: Hearing) -> bool:
        """Whether the proof leads back to the step itself, or to an unproved printing of it."""
        if not hearing.answer.used:
            return False
        copies = {
            s.index
            for s in self.trial.comparisons.twins.repeats(statement)
            if s.chain != statement.chain and not held(self.trial.hearings.get(s.index))
        }
        direct = set(hearing.sources(hearing.answer.used))
        # A result is no better than the line of its proof that states it.
        for index in direct.intersection(statement.shown_at):
            source = self.statements[index]
            alike = isinstance(source.relation, Eq) == isinstance(statement.relation, Eq)
            states_it = alike and source.names <= statement.names and not roles.is_supposed(source)
            steps = range(
                index
                if source.relation in [fact.relation for fact in hearing.facts(hearing.answer.used)]
                else source.chain,
                index + 1,
            )
            if (states_it or len(steps) > 1) and not all(held(self.trial.hearings.get(i)) for i in steps):
                return True
        # Simplifying the formula just before is a real step, though it says the same.
        return bool(({statement.index} | (copies - direct)) & self._grounds(statement.index))

    def _as_restatement(self, statement: Statement) -> dict[str, Any] | None:
        if roles.weight(statement) < 4 or statement.index in self.guidance.conditions:
            return None
        copies = [
            s
            for s in self.trial.comparisons.twins.repeats(statement)
            if s.index not in self.trial.findings and s.chain != statement.chain
        ]
        for copy in (
            copies[:8]
            if isinstance(statement.relation, Eq) and self._standing(statement) is Status.UNKNOWN
            else ()
        ):
            run = [self.trial.hearings.get(i) for i in range(copy.chain, copy.index + 1)]
            run = run[-1:] if copy.relation == statement.relation else run
            grounds = set().union(*(self._grounds(h.statement.index) for h in run if h))
            if copy.where and statement.where and set(copy.where) != set(statement.where):
                continue
            if all(
                h and h.answer.verdict == Verdict.PROVED and h.question.expected is None for h in run
            ) and not grounds & {*self._chain(statement), *(c.index for c in copies)}:
                success = self._success(run[-1])  # type: ignore[arg-type]
                provided = success["provided"] + tuple(
                    to_latex(c) for c in copy.where if c not in statement.where
                )
                return {
                    **success,
                    "provided": provided,
                    "reason": f"It is the formula at {self._line(copy.index, statement)}, which is proved there.",
                }
        first = next((copy for copy in copies if copy.index < statement.index), None)
        if first is None or (status := self._standing(first)) is Status.UNKNOWN:
            return None
        if (
            roles.is_asserted(statement)
            and status is Status.CONDITION
            and not isinstance(statement.relation, Eq)
        ):
            return None
        return {
            "status": status,
            "reason": f"It repeats the {status} at {self._line(first.index, statement)}.",
        }

    def _unchecked(self, statement: Statement, hearing: Hearing | None) -> dict[str, str]:
        opaque = statement.step.readings[0].opaque if statement.step else ()
        if opaque:
            listed = _listed([to_latex(term) for term in opaque])
            return {
                "reason": f"symrec does not model {listed}.",
                "hint": f"Give a formula for {listed} with `assume`, or list the step under `conditions`.",
            }
        if statement.shown_at and held(hearing):
            return {
                "reason": f"It agrees with its derivation, at {self._line(statement.shown_at[0], statement)}, "
                "but not all of that is checked.",
                "hint": "Settle the steps of that derivation.",
            }
        if hearing is None or hearing.answer.verdict != FAILS:
            subject = subject_of(statement.relation) if statement.relation is not None else None
            what = f"${to_latex(subject)}$" if subject is not None else "it"
            return {
                "reason": f"No earlier formula gives {what}, so there is nothing to check it against.",
                "hint": f"State what {what} follows from with `assume`, or list the step under `conditions`.",
            }
        spoken_of = frozenset().union(
            *(heads(p.relation) for p in hearing.question.premises if p.rank is not Rank.DOMAIN)
        )
        new = [_spelling(name) for name in sorted(statement.names - spoken_of) if name in hearing.answer.free]
        if new:
            hint = f"Relate {_listed(new)} to the other symbols with `assume`, or list the step under `conditions`."
        else:
            hint = "State the equation or range that it rests on with `assume`, or list the step under `conditions`."
        return {
            "reason": "It does not follow from the formulas around it, and no small edit makes it follow.",
            "hint": hint,
        }

    def _accusation(self, statement: Statement, finding: Finding) -> dict[str, Any]:
        repair, hearing = finding.repair, finding.hearing
        edit = Slip(repair.slip).words if repair else ""
        fields: dict[str, Any] = {"status": finding.status, "repair": repair.latex if repair else None}
        if hearing is None:
            return {**fields, "reason": self._said(finding.reason, statement)}
        if hearing.statement.index != statement.index:
            lines = " and ".join(dict.fromkeys(self._line(i, statement) for i in finding.mends))
            steps = "steps" if len(finding.mends) > 1 else "step"
            return {**fields, "reason": f"The {steps} at {lines} would follow from it once {edit} here."}
        answer = hearing.answer
        used = answer.used if finding.status is Status.REFUTED or repair is None else repair.used
        fields |= {
            "counterexample": answer.counterexample,
            "sides": tuple(answer.sides) if answer.sides else None,
            "rests_on": self._citations(hearing, used)
            + tuple(self._citation(f, statement) for f in hearing.inputs),
        }
        if statement.index in self.guidance.expected:
            expectation = self.guidance.expected[statement.index]
            names = " and ".join(f"`{name}`" for name in dict.fromkeys(expectation.derived))
            source = (
                f"{names}, which symrec derives from the model"
                if names
                else "the notation file's formula for this place"
            )
            shown = expectation.formula
            whole = (
                repair.latex
                if repair and hearing.inputs
                else to_latex(shown)
                if isinstance(shown, Basic)
                else ", ".join(map(to_latex, shown.parts))
            )
            fields["repair"] = (
                whole.rpartition(r"\approx")[2].strip()
                if hearing.inputs
                else repair.latex
                if repair
                else whole
            )
            if not names:
                fields["status"] = Status.SUSPECT
            return {**fields, "reason": f"It does not agree with {source}. {answer.reason}".strip()}
        if hearing.question.rounded != (None, None):
            return {**fields, "reason": "The value neither rounds nor truncates to the printed number."}
        verdict = "It is false" if finding.status is Status.REFUTED else "It does not follow"
        if repair is not None:
            reason = f"{verdict} as printed, and holds once {edit}."
            if finding.rival is not None:
                reason += f" The slip could also be in the formula at {self._line(finding.rival, statement)}."
            return {**fields, "reason": reason}
        if finding.mends:
            return {
                **fields,
                "reason": f"{verdict} as printed: its right side differs from both its neighbours, which agree.",
            }
        if finding.status is Status.SUSPECT:
            reason = "Its sides have the same symbols but differ, and no formula around it explains the step."
            return {**fields, "reason": reason}
        return {**fields, "reason": "It is false as printed."}

    def _citations(self, hearing: Hearing | None, positions: list[int]) -> tuple[str, ...]:
        facts = hearing.facts(positions) if hearing else []
        return tuple(dict.fromkeys(self._citation(fact, hearing.statement) for fact in facts if hearing))

    def _citation(self, fact: Fact, reader: Statement) -> str:
        if fact.statement is None:
            return fact.name
        source = self.statements[fact.statement]
        where = self._line(source.index, reader)
        where = f"equation ({source.number}), {where}" if source.number else where
        at_fault = source.index in self.trial.findings or source.index in self.trial.shares_side
        corrected = at_fault and fact.relation not in (*source.parts, chain_link(self.statements, source))
        quote = _quoted(fact.relation)
        return f"{where}{', as corrected' * corrected}" + (
            f": ${quote}$" if len(quote) <= _LONGEST_QUOTE else ""
        )

    def _said(self, words: Words, reader: Statement) -> str:
        return "".join(word if isinstance(word, str) else self._line(word, reader) for word in words)

    def _line(self, index: int, reader: Statement) -> str:
        file, line, _, _ = self.document.locate(self.statements[index].tokens)
        return f"line {line}" if file == reader.tokens[0].file else f"{file}:{line}"


def _bare(statement: Statement) -> str:
    return "" if statement.expression is None else to_latex(statement.expression)


def _assumed(hearing: Hearing) -> Fact | None:
    """The declaration that is the step itself, and so is no proof of it."""
    declared = [
        f for f in hearing.facts(hearing.answer.used) if f.statement is None and not (f.derived or f.tacit)
    ]
    return next(
        (
            f
            for f in declared
            if hearing.statement.relation is not None and same_form(f.relation, hearing.statement.relation)
        ),
        None,
    )


def _name(term: Symbol) -> str:
    """Two members of a family are two names."""
    return head(term) + (str(term.args) if term.args else "")


def _spelling(name: str) -> str:
    for slot in "123456789":
        name = name.replace(f"#{slot}", r"\cdot ")
    return name.removesuffix("()")


def _listed(names: list[str]) -> str:
    return ", ".join(f"${name}$" for name in list(dict.fromkeys(names))[:4])


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." * (not text.endswith("."))


def _advice(hint: str) -> str:
    if hint.startswith("assume "):
        return f"If so, add the comment `% symrec: {hint}`."
    return hint or "State what it rests on with `assume`, or list the step under `conditions`."
