"""Shrinks the graph to what can matter over a run of claims. If no move gains in the small one, none does at all.

- A link that stays a margin away from a tie is left out, for as long as the potentials drift by less than that.
- Nodes that are joined by a tied link, on which the flow can go either way throughout, move as one group.
- An empty link is left out if another between the same groups is better at both ends of the run.

Floats decide only what is left out, and err towards keeping.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from solver.analysis.proof.compiling import compiled
from solver.model.schema import Ints, Mask

GUARD = 1e-12


class Graph(NamedTuple):
    start: Ints
    end: Ints
    limit: Ints
    cost: Ints
    deterioration: Ints
    flow: Ints

    def only(self, links: Ints | Mask) -> "Graph":
        return Graph(*(values[links] for values in self))


class Window(NamedTuple):
    rate: float
    horizon: float  # the highest rate
    margin: float


class Watch(NamedTuple):
    """A graph of groups, with the potentials already taken into its values."""

    graph: Graph
    links: Ints  # the number of each in the whole graph, in order
    group: Ints  # by node
    first: Ints
    touching: Ints  # a group's links are `touching[first[group] : first[group + 1]]`


def watched(whole: Graph, potentials: Ints, changing: Ints, window: Window) -> Watch:
    """`changing` has every link whose flow will change in the run."""
    is_near, is_changing = np.zeros((2, len(whole.start)), dtype=bool)
    _mark_near_ties(whole, potentials, *window, is_near)
    is_near[changing] = is_changing[changing] = True
    links = np.flatnonzero(is_near)
    near, is_steady = _reduced(whole.only(links), potentials), ~is_changing[links]
    joins = is_steady & (near.cost == 0) & (near.deterioration == 0) & (near.flow > 0) & (near.flow < near.limit)
    group = _groups(len(potentials), near.start[joins], near.end[joins], near.start[~joins], near.end[~joins])
    near = near._replace(start=group[near.start], end=group[near.end])
    is_kept, idle = ~joins, np.flatnonzero(is_steady & (near.flow == 0))
    is_kept[idle] = ~_is_outdone(near.only(idle), window)
    graph = near.only(is_kept)
    return Watch(graph, links[is_kept], group, *_index_by_group(graph, group.max() + 1))


def _reduced(graph: Graph, potentials: Ints) -> Graph:
    cost, deterioration = (column[graph.start] - column[graph.end] for column in potentials.T)
    return graph._replace(cost=graph.cost + cost, deterioration=graph.deterioration + deterioration)


def _is_outdone(empty: Graph, window: Window) -> Mask:
    """By the best between the same groups, whichever that is taken to be. Each must have room."""
    pair, pairs = pd.factorize(empty.start.astype(np.int64) << 32 | empty.end)
    now, later = (empty.cost + rate * empty.deterioration for rate in (window.rate, window.horizon))
    least, leader = np.full(len(pairs), np.inf), np.zeros(len(pairs), dtype=np.int64)
    np.minimum.at(least, pair, both := now + later)
    leaders = np.flatnonzero(both == least[pair])
    leader[pair[leaders]] = leaders
    rival, error = leader[pair], GUARD * (np.abs(empty.cost) + window.horizon * np.abs(empty.deterioration))
    return np.minimum(now - now[rival], later - later[rival]) > error + error[rival]


@compiled
def _mark_near_ties(graph: Graph, potentials: Ints, rate: float, horizon: float, margin: float, has: Mask) -> None:
    for link in range(len(graph.start)):
        start, end, flow = graph.start[link], graph.end[link], graph.flow[link]
        cost = float(graph.cost[link] + potentials[start, 0] - potentials[end, 0])
        deterioration = float(graph.deterioration[link] + potentials[start, 1] - potentials[end, 1])
        now, later = cost + rate * deterioration, cost + horizon * deterioration
        near = margin + GUARD * (abs(cost) + horizon * abs(deterioration))
        may_rise, may_fall = flow < graph.limit[link], flow > 0
        has[link] = (may_rise & (min(now, later) < near)) | (may_fall & (max(now, later) > -near))


@compiled
def _groups(nodes: int, starts: Ints, ends: Ints, other_starts: Ints, other_ends: Ints) -> Ints:
    """The nodes that the first links join. Those that no other link touches may go anywhere, and go with group 0."""
    head = np.arange(nodes)
    for link in range(len(starts)):
        head[_head_of(head, starts[link])] = _head_of(head, ends[link])
    number, count = np.full(nodes, -1), 0
    for link in range(len(other_starts)):
        for top in (_head_of(head, other_starts[link]), _head_of(head, other_ends[link])):
            if number[top] < 0:
                number[top], count = count, count + 1
    group = np.empty(nodes, dtype=np.uint32)
    for node in range(nodes):
        group[node] = max(number[_head_of(head, node)], 0)
    return group


@compiled
def _head_of(head: Ints, node: int) -> int:
    top = head[node]
    while head[top] != top:
        head[top] = head[head[top]]
        top = head[top]
    head[node] = top
    return top


@compiled
def _index_by_group(graph: Graph, groups: int) -> tuple[Ints, Ints]:
    first, touching = np.zeros(groups + 2, dtype=np.int64), np.empty(2 * len(graph.start), dtype=np.uint32)
    for link in range(len(graph.start)):
        first[graph.start[link] + 2] += 1
        first[graph.end[link] + 2] += 1
    for group in range(2, len(first)):
        first[group] += first[group - 1]
    for link in range(len(graph.start)):
        for group in (graph.start[link], graph.end[link]):
            touching[first[group + 1]] = link
            first[group + 1] += 1
    return first[:-1], touching
