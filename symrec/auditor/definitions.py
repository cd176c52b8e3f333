"""The formulas that a manuscript has given its names, however far back."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable

from sympy import Basic, Eq

from symrec.auditor.facts import Fact, Ranked
from symrec.auditor.questions import Rank
from symrec.auditor.shapes import (
    OPERATORS,
    by_identity,
    head,
    heads,
    is_name,
    nodes,
    with_index,
)
from symrec.auditor.statements import Statement
from symrec.auditor.visibility import Usage, is_in_proof
from symrec.terms import Lim

_FORMULAS_PER_NAME = {"general": 3, "particular": 3, "implicit": 1, "operator": 3, "limit": 3}
_RECENT = 150
"""How many formulas back a definition holds, whatever has become of its symbols."""
_MOST_DEFINITIONS = 20
_LIFTED = ("^{#2}()", "_{#1}()")
"""The endings of the families that may be another with one more index."""


@by_identity
def _operators_in(term: Basic) -> frozenset[type]:
    return frozenset(type(node) for node in nodes(term) if isinstance(node, OPERATORS))


class Definitions:
    """``facts`` has those of each statement, and ``may_serve`` says whether a step may rest on one."""

    def __init__(
        self,
        statements: list[Statement],
        facts: list[list[Fact]],
        may_serve: Callable[[Fact, Statement], bool],
    ) -> None:
        self.statements, self.facts, self._may_serve = statements, facts, may_serve
        self._usage = Usage(statements)
        self._names = frozenset().union(*(s.names for s in statements))
        self._formulas: dict[tuple[str, str], list[int]] = defaultdict(list)

    def add(self, fact: Fact, index: int) -> None:
        rule = fact.rule
        if rule:
            kind = "general" if rule.parameters else "particular" if is_name(rule.subject) else "operator"
            if isinstance(rule.subject, Lim) and is_name(rule.subject.body):
                kind = "limit"
            calls = [name for name in heads(rule.subject) if name.endswith("()")]
            for name in [head(rule.subject)] if is_name(rule.subject) else calls or heads(rule.subject):
                if self._formulas[name, kind][-1:] != [index]:
                    self._formulas[name, kind].append(index)
        elif isinstance(fact.relation, Eq) and is_name(subject := fact.relation.args[0]):
            self._formulas[head(subject), "implicit"].append(index)

    def needed(self, statement: Statement, ranked: Ranked, barred: set[int]) -> Ranked:
        """The latest formulas for each name in play, and for the names in those."""
        found: Ranked = []
        have = {fact for fact, _ in ranked}
        close = [*statement.parts, *(fact.relation for fact, rank in ranked if rank <= Rank.LEAD)]
        operators = frozenset().union(*map(_operators_in, close))
        here, in_proof = statement.section, is_in_proof(statement)
        queue = sorted(statement.names)
        queue += sorted(
            {name for fact, rank in ranked if rank <= Rank.LEAD for name in heads(fact.relation)} - set(queue)
        )
        remote = {name for fact, _ in ranked for name in heads(fact.relation)} - set(queue)
        queue += sorted(remote)
        for name in queue:
            latest: list[int] = []
            for kind, wanted in _FORMULAS_PER_NAME.items():
                if indices := self._formulas.get((name, kind)):
                    position = bisect_left(indices, statement.chain)
                    latest += indices[max(0, position - (1 if name in remote else wanted)) : position]
            # A section that gives a symbol a formula, or a family a recursion, has a model of its own.
            anew = [i for i in latest if (self._is_recursion(i) if name.endswith("()") else not in_proof)]
            if any(self.statements[i].section == here for i in anew):
                latest = [i for i in latest if self.statements[i].section == here]
            for index in sorted(set(latest) - barred, reverse=True):
                for fact in self.facts[index]:
                    if (
                        fact not in have
                        and isinstance(fact.relation, Eq)
                        and (is_name(fact.relation.args[0]) or fact.rule)
                        and self._may_serve(fact, statement)
                        and self._is_current(fact, statement)
                        and (
                            not isinstance(fact.relation.args[0], OPERATORS)
                            or type(fact.relation.args[0]) in operators
                        )
                        and (is_name(fact.relation.args[0]) or heads(fact.relation.args[0]) <= set(queue))
                    ):
                        have.add(fact)
                        found.append((fact, Rank.FAR))
                        queue += sorted(heads(fact.relation) - set(queue))
            if name.endswith(_LIFTED) and not any(
                f.rule and f.rule.subject.args == f.rule.parameters and head(f.rule.subject) == name
                for f in have
            ):
                for fact in self._lifted(name, statement):
                    found.append((fact, Rank.NEAR))
                    queue += sorted(heads(fact.relation) - set(queue))
            if len(found) >= _MOST_DEFINITIONS:
                break
        return found

    def _is_recursion(self, index: int) -> bool:
        return any(
            f.rule is None and isinstance(f.relation, Eq) and is_name(f.relation.args[0])
            for f in self.facts[index]
        )

    def _is_current(self, fact: Fact, statement: Statement) -> bool:
        """Whether a formula is recent, or speaks only of symbols that the text around the step still uses."""
        if statement.index - (fact.statement or 0) <= _RECENT:
            return True
        parameters = fact.rule.parameters if fact.rule else ()
        names = fact.unknowns - set(map(head, parameters))
        return all(self._usage.is_in_use(name, statement) for name in names if not name.endswith("()"))

    def _lifted(self, name: str, statement: Statement) -> list[Fact]:
        """A definition of ``x_k`` also gives ``x_k^t``, if the families in it have that index too."""
        plain = name.removesuffix("^{#2}()") + "()" if "#2" in name else name.removesuffix("_{#1}()")
        indices = sorted(
            i
            for kind in ["general" if "#2" in name else "particular"]
            for i in self._formulas.get((plain, kind), [])
        )
        for index in [
            i for i in indices if i < statement.chain and self.statements[i].section == statement.section
        ][-1:]:
            for fact in self.facts[index]:
                if (
                    fact.rule
                    and head(fact.rule.subject) == plain
                    and (fact.rule.parameters or "#2" not in name)
                ):
                    relation = with_index(fact.relation, self._names)
                    if relation is not None and head(relation.args[0]) == name:
                        return [Fact(relation, fact.where, index)]
        return []
