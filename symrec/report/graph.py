"""Lay out which result rests on which, in columns from left to right."""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from statistics import fmean

from symrec.outcomes import Result
from symrec.report.plain import one_line

_HEIGHT, _ROW_GAP, _LANE, _COLUMN_GAP, _MARGIN = 32, 8, 8, 34, 6
_LETTER_WIDTH = 6.7
_LABEL_WIDTH = 14

_Key = str | tuple[str, int]
"""A result's id, or the lane that its arrows take through a later column."""


@dataclass(frozen=True)
class Node:
    result: Result
    label: list[str]
    """Its id, on one or two lines."""
    x: float
    y: float
    width: float
    height: float = _HEIGHT


@dataclass(frozen=True)
class Edge:
    premise: str
    conclusion: str
    path: str


@dataclass(frozen=True)
class Graph:
    nodes: list[Node]
    edges: list[Edge]
    width: float
    height: float


def under(top: Result, results: tuple[Result, ...]) -> tuple[Result, ...]:
    """A result and those that it rests on, however far down."""
    uses = {result.id: result.uses for result in results}
    reached, waiting = set(), [top.id]
    while waiting:
        if (id := waiting.pop()) not in reached:
            reached.add(id)
            waiting += uses.get(id, ())
    return tuple(result for result in results if result.id in reached)


def _premises(results: dict[str, Result]) -> dict[str, list[str]]:
    """Each result's premises, in an order of proof, less those that another premise already rests on."""
    cited = {id: [other for other in dict.fromkeys(r.uses) if other in results] for id, r in results.items()}
    below: dict[str, set[str]] = {}
    direct = {}
    for id in TopologicalSorter(cited).static_order():
        further = set().union(*(below[other] for other in cited[id]))
        direct[id] = [other for other in cited[id] if other not in further]
        below[id] = further | set(cited[id])
    return direct


def _order(columns: list[list[_Key]], links: set[tuple[_Key, _Key]]) -> None:
    """Move each node towards its neighbours, sweeping both ways, so that few arrows cross."""
    before: dict[_Key, list[_Key]] = {}
    after: dict[_Key, list[_Key]] = {}
    for left, right in links:
        before.setdefault(right, []).append(left)
        after.setdefault(left, []).append(right)
    for neighbours, sweep in [(before, columns), (after, columns[::-1])] * 6 + [(before, columns)]:
        for fixed, moving in pairwise(sweep):
            place = {
                key: (at + 0.5) / len(column) for column in (fixed, moving) for at, key in enumerate(column)
            }
            pull = {
                key: fmean(sorted(place[other] for other in neighbours.get(key, [key]))) for key in moving
            }
            moving.sort(key=pull.__getitem__)


def lay_out(results: tuple[Result, ...]) -> Graph | None:
    """The graph of the results that cite or are cited, or None if there are none."""
    by_id = {result.id: result for result in results}
    try:
        premises = _premises(by_id)
    except CycleError:
        return None
    rank: dict[str, int] = {}
    for id, cited in premises.items():
        rank[id] = max((rank[other] + 1 for other in cited), default=0)
    # A result waits until the column before its first use, which keeps arrows short.
    for id in reversed(premises):
        uses = [rank[other] for other, cited in premises.items() if id in cited]
        rank[id] = min(uses) - 1 if uses else rank[id]
    routes: list[list[_Key]] = [
        [other, *((other, column) for column in range(rank[other] + 1, rank[id])), id]
        for id in by_id
        for other in premises[id]
    ]
    if not routes:
        return None
    columns: list[list[_Key]] = [[] for _ in range(max(rank.values()) + 1)]
    for key in dict.fromkeys(key for route in routes for key in route):
        columns[rank[key] if isinstance(key, str) else key[1]].append(key)
    _order(columns, {link for route in routes for link in pairwise(route)})

    def room(key: _Key) -> int:
        return _HEIGHT + _ROW_GAP if isinstance(key, str) else _LANE

    height = max(sum(map(room, column)) for column in columns)
    spans: dict[_Key, tuple[float, float, float]] = {}
    nodes = []
    x: float = _MARGIN
    for column in columns:
        labels = {key: _label(key) for key in column if isinstance(key, str)}
        width = round(
            max((len(line) for label in labels.values() for line in label), default=0) * _LETTER_WIDTH + 12
        )
        slack = (height - sum(map(room, column))) / len(column)
        y: float = _MARGIN
        for key in column:
            middle = round(y + (room(key) + slack) / 2)
            spans[key] = x, x + width, middle
            if isinstance(key, str):
                nodes.append(Node(by_id[key], labels[key], x, middle - _HEIGHT / 2, width))
            y += room(key) + slack
        x += width + _COLUMN_GAP
    edges = [Edge(str(route[0]), str(route[-1]), _path([spans[key] for key in route])) for route in routes]
    return Graph(nodes, edges, x - _COLUMN_GAP + _MARGIN, height + 2 * _MARGIN)


def _label(id: str) -> list[str]:
    if len(id) <= _LABEL_WIDTH:
        return [id]
    joints = [at + 1 for at, character in enumerate(id) if character in "-_ "] or [_LABEL_WIDTH]
    middle = min(joints, key=lambda at: abs(2 * at - len(id)))
    return [one_line(id[:middle], 2 * _LABEL_WIDTH), one_line(id[middle:], 2 * _LABEL_WIDTH)]


def _path(spans: list[tuple[float, float, float]]) -> str:
    moves: list[str] = []
    for (_, x1, y1), (x2, _, y2) in pairwise(spans):
        bend = (x1 + x2) / 2
        moves.append(
            f"{'L' if moves else 'M'}{x1:g} {y1:g}C{bend:g} {y1:g} {bend:g} {y2:g} {x2 - 6:g} {y2:g}h6"
        )
    return "".join(moves)
