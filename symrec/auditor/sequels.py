"""Where a manuscript derives a formula that it has stated before, as a lemma's proof does."""

from bisect import bisect_right
from collections import Counter, defaultdict
from dataclasses import replace

from sympy import Basic, Eq, Piecewise

from symrec.auditor import cues, roles
from symrec.auditor.cues import Cue
from symrec.auditor.sentences import Sentence
from symrec.auditor.shapes import bounded_symbol, head, is_setting, subject_of
from symrec.auditor.statements import Statement

_MOST_STEPS = 5
_MOST_CASES = 3
_LONGEST_PARAGRAPH = 40


def with_sequels(statements: list[Statement], sentences: list[Sentence]) -> list[Statement]:
    """The statements, each with the later steps that derive it."""
    found = _promised(statements) | _in_proofs(statements) | _by_reference(statements, sentences)
    return [replace(s, shown_at=found[s.index]) if found.get(s.index) else s for s in statements]


def _by_reference(statements: list[Statement], sentences: list[Sentence]) -> dict[int, tuple[int, ...]]:
    """The steps that lead up to "so (3) follows"."""
    labelled: dict[str, list[Statement]] = defaultdict(list)
    for statement in statements:
        for label in statement.labels:
            labelled[label].append(statement)
    steps = sorted(
        (s for s in statements if s.relation is not None and s.step and bounded_symbol(s.relation) is None),
        key=lambda s: s.sentence.number,
    )
    found: dict[int, tuple[int, ...]] = {}
    for sentence in sentences:
        label = cues.concluded_reference(sentence.text)
        targets = labelled.get(label, []) if not cues.is_analogy(sentence.text) else []
        for target in targets if len(targets) <= _MOST_CASES and not any(t.position for t in targets) else ():
            end = bisect_right(steps, sentence.number, key=lambda s: s.sentence.number)
            recent = [
                s for s in steps[max(end - _MOST_STEPS, 0) : end] if sentence.number - s.sentence.number <= 3
            ]
            recent = [s for s in recent if s.sentence.number > target.sentence.number]
            if recent and not roles.is_defining(target):
                found.setdefault(target.index, tuple(s.index for s in reversed(recent)))
    return found


def _promised(statements: list[Statement]) -> dict[int, tuple[int, ...]]:
    """After "we show that", the paragraph's last conclusion in just the same names."""
    found = {}
    for target in (s for s in statements if s.relation is not None and cues.announces(s.before)):
        rest = statements[target.index + 1 : target.index + _LONGEST_PARAGRAPH]
        for step in (
            s for s in rest if s.sentence.paragraph == target.sentence.paragraph and not target.position
        ):
            alike = (
                isinstance(step.relation, Eq) == isinstance(target.relation, Eq)
                and step.names == target.names
            )
            if (
                alike
                and step.sentence is not target.sentence
                and step.cue is Cue.CONCLUDES
                and roles.weight(target) > 4
            ):
                found[target.index] = (step.index,)
    # Of two promises in the same names, either may be the one that a conclusion keeps.
    uses = Counter(found.values())
    return {index: steps for index, steps in found.items() if uses[steps] == 1}


def _in_proofs(statements: list[Statement]) -> dict[int, tuple[int, ...]]:
    """A result's formula for a name comes from the last one that its proof gives, or from the last for each case."""
    proved: dict[tuple[int, str], list[Statement]] = defaultdict(list)
    stated: list[tuple[tuple[int, str], Statement]] = []
    for statement in statements:
        name = _name(statements[statement.chain].relation)
        if name and isinstance(statement.relation, Eq) and not roles.is_supposed(statement):
            frames = [s for s in statement.scopes if s.proves is not None or s.kind in roles.RESULTS]
            if frames and frames[-1].proves is not None:
                proved[frames[-1].proves, name].append(statement)
            elif (
                roles.is_conclusion(statement)
                and not statement.position
                and not is_setting(statement.parts[0])
            ):
                stated.append(((frames[-1].id, name), statement))
    counts = Counter(key for key, _ in stated)
    found = {}
    for key, statement in stated:
        # Of two formulas for one name, a proof often derives one and leaves the other to the reader.
        if counts[key] == 1 and key in proved:
            steps = [s for s in reversed(proved[key]) if s.index > statement.index]
            last_of_case = {s.where: s for s in reversed(steps) if s.where}
            by_cases = statement.parts[0].has(Piecewise)
            chosen = (
                [s for s in steps if last_of_case.get(s.where) is s][:_MOST_CASES] if by_cases else steps[:1]
            )
            found[statement.index] = tuple(s.index for s in chosen)
    return found


def _name(relation: Basic | None) -> str:
    subject = subject_of(relation) if relation is not None else None
    return "" if subject is None else head(subject)
