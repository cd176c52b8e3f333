"""Gather the clauses of a formula into chains of relations, each with its conditions and remarks."""

import re
from dataclasses import dataclass, field

from symrec.tex import vocabulary as known
from symrec.tex.grammar.clauses import AFTER_PROSE, PROSE, Clause, clauses_of, is_logical, rows_of, unwrapped
from symrec.tex.grammar.lists import Items, has_relation, is_name, split, trimmed, with_thousands
from symrec.tex.grammar.spelling import every_item, letters, spell
from symrec.tex.syntax import Item

_INTRODUCING = ("where", "with")
"""An equation after one of these defines a name, so it is a step and not a condition."""
_CONSTRAINING = ("s.t", "subject to", "such that")
_JUSTIFICATION = re.compile(
    r"\W*(by|since|because|using|from|see|as (in|above|before|required|claimed|desired)|q\.?e\.?d|def|eq"
    r"|lemma|theorem|expand|simplif|rearrang|substitut|factor|cancel|collect|divid|multipl|apply)",
    re.IGNORECASE,
)
_CONDITIONAL = re.compile(r"\b(for|if|when|whenever|provided|given|where|unless|otherwise|subject)\b", re.I)


@dataclass
class Chain:
    """``sides[0] signs[0] sides[1] ...``, or a logical statement as one side with no signs."""

    sides: list[list[Item]]
    signs: list[Item]
    connective: str = ""
    column: int = 0
    qualifiers: list[list[Item]] = field(default_factory=list)
    remarks: list[tuple[int, str]] = field(default_factory=list)
    """Words that were not understood, each with the position of the relation before it."""

    def note(self, words: str) -> None:
        self.remarks.append((max(len(self.signs) - 1, 0), words))

    def remark(self, position: int) -> str:
        """Words that sound like a condition may be about the whole chain."""
        conditional = {at for at, words in self.remarks if _CONDITIONAL.search(words)}
        return " ".join(words for at, words in self.remarks if at == position or at in conditional)


def find_chains(items: Items, environment: str = "") -> list[Chain]:
    chains: list[Chain] = []
    above: list[Chain] = []
    lead = ""
    for row in rows_of(with_thousands(unwrapped(items)), "multline" in environment):
        clauses = clauses_of(row, lead)
        lead = clauses[-1].lead if not clauses[-1].items and clauses[-1].lead != AFTER_PROSE else ""
        above = _Row(chains, above).place([clause for clause in clauses if clause.items]) or above
    return [part for chain in chains if _states_something(chain) for part in _without_dots(chain)]


def _without_dots(chain: Chain) -> list[Chain]:
    r"""``a \leq \dots \leq b`` says that ``a \leq b``. Dots at either end say nothing to check."""
    sides, signs = chain.sides, chain.signs
    for at in reversed(range(len(sides))):
        if not signs or [item.text for item in sides[at]] not in ([r"\dots"], [r"\vdots"]):
            continue
        around = signs[max(at - 1, 0) : at + 1]
        kinds = {sign.text for sign in around}
        if len(around) == 1 or len(kinds) == 1:
            del sides[at], signs[max(at - 1, 0)]
        elif kinds in ({"=", r"\leq"}, {"=", r"\geq"}, {"=", "<"}, {"=", ">"}):
            del sides[at], signs[at - (around[0].text == "=")]
        if not signs:
            return []
    return [chain]


def _states_something(chain: Chain) -> bool:
    """An arrow alone names a limit or a mapping. With "as n tends to..." it states one."""
    if chain.signs and all(sign.text in known.ARROWS for sign in chain.signs):
        return any(item.text in known.ARROWS for qualifier in chain.qualifiers for item in qualifier)
    return True


class _Row:
    """Adds the clauses of one row to the chains of the formula."""

    def __init__(self, chains: list[Chain], above: list[Chain]) -> None:
        self.chains, self.above = chains, above
        self.own: list[Chain] = []
        self.hosts: list[Chain] = []
        """The chains that a condition at this point is about."""
        self.waiting: list[list[Item]] = []
        """Conditions that come before their relation."""
        self.qualifying = self.justifying = False

    def place(self, clauses: list[Clause]) -> list[Chain]:
        """Returns the chains that the row has a part in."""
        for clause, following in zip(clauses, [*clauses[1:], None], strict=False):
            leads = not self.own and following is not None and following.lead in (",", "then")
            leads = leads and following is not None and not (self.above and _is_bound(following.items))
            self.add(clause, following, self.hosts or ([] if leads else self.above[-1:]))
        return self.own

    def add(self, clause: Clause, following: Clause | None, targets: list[Chain]) -> None:
        items = clause.items
        if clause.lead in _CONSTRAINING:
            for chain in targets:
                if any(item.text in known.EXTREMA for item in _joined(chain)):
                    chain.note(f"subject to ${spell(items)}$")
        if clause.lead == PROSE or (clause.lead == AFTER_PROSE and (self.own or not has_relation(items))):
            self.remark(clause, targets)
        elif (targets or following) and self.qualifies(clause, following):
            self.qualifying = True
            for qualifiers in [chain.qualifiers for chain in targets] or [self.waiting]:
                qualifiers.append(items)
        elif has_relation(items) or is_logical(items) or any(item.kind == "unmatched" for item in items):
            if not (self.justifying and clause.lead in (",", "and")):
                self.state(clause)
        elif self.own:
            self.remark(clause, self.hosts)
        elif following is None:
            self.own.append(Chain([items], []))  # A later row may begin with its relation.

    def remark(self, clause: Clause, targets: list[Chain]) -> None:
        """The reason given for a step is dropped. Other words may limit it, so they are kept."""
        first = clause.items[0]
        words = first.text if clause.lead == PROSE and first.kind == "word" else f"${spell(clause.items)}$"
        if clause.lead == PROSE:
            said = " ".join(item.text for item in every_item([first]) if item.kind == "word") or "()"
            is_number = said == "()" or said.strip("()").isdigit()
            self.justifying = self.justifying or is_number or bool(_JUSTIFICATION.match(said))
        if not self.justifying or first.is_mark(*known.OPERATORS):
            for chain in targets:
                chain.note(words)

    def qualifies(self, clause: Clause, following: Clause | None) -> bool:
        if clause.lead in _INTRODUCING:
            return _is_bound(clause.items)
        if clause.lead in known.QUALIFYING:
            return True
        if clause.lead not in (",", "and"):
            return False
        if self.qualifying and not (self.waiting and following is None):
            has_its_own = following is not None and following.lead in ("if", "when", "for")
            return not has_its_own and (
                _is_bound(clause.items) or (clause.lead == "and" and bool(self.hosts))
            )
        if not self.hosts or clause.lead == "and" or not _is_bound(clause.items):
            return False
        host, variables = _joined(self.hosts[-1]), letters(clause.items)
        indices = letters(item for item in every_item(host) if item.kind == "script")
        if _is_bound(host):
            return bool(indices & {item.text for item in clause.items})
        return len(letters(host)) > 1 and bool(variables & letters(host))

    def state(self, clause: Clause) -> None:
        """Start a chain, or carry on an earlier one if the clause begins with a relation."""
        signs = [] if is_logical(clause.items) else [item for item in clause.items if item.kind == "relation"]
        sides = [trimmed(side) for side in split(clause.items, signs.__contains__)]
        if signs and not sides[0] and self.above:
            chain = next((other for other in self.above if other.column == clause.column), self.above[-1])
            if not chain.sides[-1]:  # The row above ended in the sign that this one repeats.
                del chain.sides[-1], chain.signs[-1]
            chain.sides += sides[1:]
            chain.signs += signs
        else:
            connective = clause.lead if clause.lead in ("implies", "implied", "iff", "or") else ""
            chain = Chain(sides, signs, connective, clause.column)
        if not any(chain is other for other in self.chains[-1 - len(self.above) - len(self.own) :]):
            self.chains.append(chain)
        chain.qualifiers += self.waiting
        self.hosts = [chain] if self.qualifying else [*self.hosts, chain]
        self.own.append(chain)
        self.qualifying = self.justifying = False


def _is_bound(items: Items) -> bool:
    """Whether a clause gives the range of a variable, as ``0 < k < K`` and ``i = 1, ..., n`` do."""
    signs = {item.text for item in items if item.kind == "relation"}
    sides = split(items, lambda item: item.kind == "relation")
    named = any(all(map(is_name, split(side, lambda item: item.is_mark(",")))) for side in sides)
    if signs == {"="}:
        return named and _is_range(sides[-1])
    return named and bool(signs) and signs <= {"<", ">", r"\leq", r"\geq", r"\neq", r"\in"}


def _is_range(items: Items) -> bool:
    listed = any(item.is_mark(",") for item in items)
    return listed or (len(items) > 1 and items[1].is_mark(r"\dots"))


def _joined(chain: Chain) -> list[Item]:
    signs = [[sign] for sign in chain.signs]
    return [item for side, sign in zip(chain.sides, [*signs, []], strict=True) for item in side + sign]
