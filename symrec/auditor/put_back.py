"""What follows from putting the printed solutions back into their problems."""

from collections.abc import Container, Mapping, Sequence

from symrec.auditor import roles
from symrec.auditor.accusations import Accusation, Words
from symrec.auditor.blame import Ask, held
from symrec.auditor.edits import Slip
from symrec.auditor.hearing import Hearing
from symrec.auditor.questions import Repair
from symrec.auditor.rest_points import Pairing
from symrec.auditor.statements import Statement
from symrec.tex.printer import to_latex


def put_back(
    pairings: Sequence[Pairing],
    statements: Sequence[Statement],
    hearings: Mapping[int, Hearing],
    exempt: Container[int],
    ask: Ask,
) -> tuple[dict[int, Words], list[Accusation]]:
    """For each solution that is borne out, the words that say so. Then the slips."""
    pairings = [p for p in pairings if not any(s.index in exempt for s in p.solutions)]
    confirmed: dict[int, Words] = {}
    accusations = {}
    for pairing, answer in zip(pairings, ask([pairing.question for pairing in pairings]), strict=True):
        first = pairing.problems[0]
        words = f"Numerically, it gives {first.kind.value} at ", first.index, "."
        confirmed |= {pairing.solutions[position].index: words for position in answer.used}
        if not (answer.repairs and pairing.companions <= confirmed.keys()):
            continue
        found = _accusation(pairing, answer.repairs[0], statements)
        # Where the steps are printed, they show better which formula is wrong.
        miscomputed = any(_is_miscomputed(hearings.get(problem.index)) for problem in pairing.problems)
        if not (found.index in exempt or miscomputed or _is_derived(hearings.get(found.index))):
            accusations[found.index] = found
    return confirmed, list(accusations.values())


def _accusation(pairing: Pairing, repair: Repair, statements: Sequence[Statement]) -> Accusation:
    slip, position, first = Slip(repair.slip), repair.used[0], pairing.problems[0]
    if position < len(pairing.solutions):
        culprit = pairing.solutions[position].index
        ending = f", and does once {slip.words}. The slip may as well be there."
        words = f"It does not give {first.kind.value} at ", first.index, ending
    else:
        culprit = pairing.problems[position - len(pairing.solutions)].index
        ending = f" does not solve it, and does once {slip.words}."
        words = "The solution at ", pairing.solutions[0].index, ending
    left = to_latex(statements[culprit].parts[0].args[0])
    return Accusation(culprit, slip, words, f"{left} = {repair.edited}")


def _is_miscomputed(hearing: Hearing | None) -> bool:
    if hearing is None or not roles.is_claim(hearing.statement):
        return False
    return any(not repair.stray for repair in hearing.answer.repairs)


def _is_derived(hearing: Hearing | None) -> bool:
    """Whether it follows from printed equations, and not from a rate that the words set to 0."""
    if hearing is None or not held(hearing):
        return False
    return not any(fact.tacit and fact.rule is None for fact in hearing.facts(hearing.answer.used))
