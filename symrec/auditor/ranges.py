"""The ranges that a manuscript gives its symbols, and the orders that it assumes among them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any, NamedTuple

from sympy import Basic, Ge, Gt, Le, Lt

from symrec.auditor.cues import Cue
from symrec.auditor.facts import Fact
from symrec.auditor.shapes import (
    MIRRORED,
    bounded_symbol,
    heads,
)
from symrec.auditor.statements import Statement
from symrec.auditor.visibility import is_in_proof, sees


class _Bound(NamedTuple):
    fact: Fact
    source: Statement
    is_lower: bool
    edge: float


class Ranges:
    """``may_serve`` says whether a step may rest on a fact."""

    def __init__(self, statements: list[Statement], may_serve: Callable[[Fact, Statement], bool]) -> None:
        self.statements, self._may_serve = statements, may_serve
        self._bounds: dict[str, list[_Bound]] = defaultdict(list)
        self._orders: dict[str, list[tuple[Fact, Statement]]] = defaultdict(list)

    def add(self, statement: Statement, facts: list[Fact]) -> None:
        for fact in self._order_facts(statement):
            for name in heads(fact.relation):
                self._orders[name].append((fact, statement))
        for fact in facts if _gives_range(statement) else ():
            if (symbol := bounded_symbol(fact.relation)) is not None and fact.relation.rel_op != "!=":
                forward = bool(heads(fact.relation.args[0]))
                lower = ">" in (fact.relation.rel_op if forward else MIRRORED[fact.relation.rel_op])
                if (edge := fact.relation.args[forward]).is_comparable:
                    self._bounds[symbol.name].append(_Bound(fact, statement, lower, float(edge)))

    def _order_facts(self, statement: Statement) -> Iterator[Fact]:
        """What a standing assumption such as ``a > b > c`` says of its last name and each earlier one."""
        run: list[Any] = [s.relation for s in self.statements[statement.chain : statement.index + 1]]
        assumed = statement.cue in (Cue.ASSUMES, Cue.DEFINES) or (
            statement.position and statement.cue is not Cue.CONCLUDES
        )
        if not assumed or not all(
            isinstance(r, (Lt, Le, Gt, Ge)) and r.rel_op[0] == run[0].rel_op[0] for r in run
        ):
            return
        terms = [run[0].args[0], *(r.args[1] for r in run)]
        if all(t.is_Rational or (t.is_Symbol and not t.is_integer) for t in terms):
            for i, j in combinations(range(len(terms)), 2):
                relation = Basic.__new__(
                    type(min(run[i:j], key=lambda link: len(link.rel_op))), terms[i], terms[j]
                )
                if heads(relation) and (j > i + 1 or bounded_symbol(relation) is None):
                    yield Fact(relation, (), statement.index)

    def ordering(self, names: frozenset[str], statement: Statement) -> list[Fact]:
        """The latest assumed order of each pair of these names."""
        found: dict[frozenset[str], Fact] = {}
        in_proof = is_in_proof(statement)
        for name in sorted(names):
            known = self._orders.get(name, [])
            position = bisect_left(known, statement.chain, key=lambda pair: pair[1].index)
            for fact, source in reversed(known[max(position - 12, 0) : position]):
                pair = heads(fact.relation)
                if (
                    pair <= names
                    and sees(statement, source, anywhere=in_proof)
                    and self._may_serve(fact, statement)
                ):
                    found.setdefault(pair, fact)
        return list(found.values())

    def bounds(self, name: str, statement: Statement) -> list[Fact]:
        """The latest lower and upper bound on a symbol. Bounds that leave it no value are ignored."""
        known = self._bounds.get(name, [])
        position = bisect_left(known, statement.chain, key=lambda bound: bound.source.index)
        found: dict[bool, tuple[float, Fact]] = {}
        recent = sorted(known[max(0, position - 12) : position], key=lambda bound: -bound.source.index)
        for fact, source, lower, edge in recent:
            if lower in found or not (_is_interval(source) or sees(statement, source, anywhere=True)):
                continue
            other = found.get(not lower)
            leaves_a_value = other is None or (edge < other[0] if lower else edge > other[0])
            if leaves_a_value and self._may_serve(fact, statement):
                found[lower] = edge, fact
        return [fact for _, fact in found.values()]


def _gives_range(statement: Statement) -> bool:
    return _is_interval(statement) or statement.cue in (
        Cue.ASSUMES,
        Cue.DEFINES,
        Cue.NONE,
        Cue.GIVES,
        Cue.RECALLS,
        Cue.CITES,
    )


def _is_interval(statement: Statement) -> bool:
    return statement.step is None or statement.step.relation == r"\in"
