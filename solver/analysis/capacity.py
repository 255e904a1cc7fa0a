"""What more supply or capacity would gain.

A dual value is only a bound on that when the problem is degenerate, and these usually are. The true gain from
one more unit on a full link is that of the best loop through it. It holds for as much as all equally good
loops can carry together, which is a maximum flow.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd

from solver.analysis.bottlenecks import link_table
from solver.analysis.choosing import read_amount
from solver.analysis.residual import Links
from solver.model.schema import DESTINATION, OPEN, Ints
from solver.numerals import Number, unscaled
from solver.progress import Progress, silent
from solver.results.frontier import Frontier
from solver.results.plan import Plan

_EFFECTS = ("gain", "cost_change", "deterioration_change", "delivers_more", "holds_for")


def capacity_values(
    frontier: Frontier, rate: Number | str, *, progress: Progress = silent, plan: Plan | None = None
) -> pd.DataFrame:
    """The sources, warehouses and lanes that are full in the best plan at `rate`, most valuable first.

    `gain` is the fall in cost + rate × deterioration for each extra unit, up to `holds_for` units. `row` is
    the position, from 0, in the network's sites or lanes. Where `delivers_more`, the unit cuts the shortfall.
    The open sites stay as they are: those of the best plan, or those of `plan`.
    """
    worth = read_amount(rate, "rate")
    curve = plan.curve if plan else frontier.corner(frontier.best_point(worth))[0]
    network, integers = frontier.network, curve.network
    links = Links.of(integers)
    flow = links.flow(curve.trail.flow(curve.best_corner(worth)))
    is_open = integers.status == OPEN
    limited = np.concatenate(
        [is_open[integers.origins] & is_open[integers.targets], is_open & (integers.roles != DESTINATION), [False]]
    )
    full = np.flatnonzero(limited & (flow == links.limit))
    loops = _Loops(links, flow, links.lexicographic(integers.weights(worth), (1, 0) if worth else (0, 1)), full)
    rows = []
    for done, link in enumerate(full.tolist()):
        progress("Trying more capacity", done / len(full))
        effect = loops.best_through(link)
        cost = unscaled(effect.cost, integers.decimals["cost"])
        deterioration = unscaled(effect.deterioration, integers.decimals["deterioration"])
        gain = -(Fraction(cost) + worth * Fraction(deterioration))
        holds_for = integers.quantity(effect.amount) if effect.amount else None
        rows.append((gain, cost, deterioration, effect.delivers_more, holds_for))
    ranked = link_table(network, links, full).join(pd.DataFrame(rows, columns=_EFFECTS))
    return ranked.sort_values(["delivers_more", "gain"], ascending=False, kind="stable", ignore_index=True)


@dataclass(frozen=True)
class _Effect:
    cost: int = 0
    deterioration: int = 0
    delivers_more: bool = False
    amount: int = 0


class _Loops:
    """Finds best loops with reduced prices, which are never negative and are zero along most best paths."""

    def __init__(self, links: Links, flow: Ints, weights: tuple[int, int], full: Ints) -> None:
        self._links, self._flow, self._full = links, flow, full
        self._reduced = links.optimal_reduced_prices(flow, weights)

    def best_through(self, link: int) -> _Effect:
        bound = -self._reduced[link]
        source, target = int(self._links.end[link]), int(self._links.start[link])
        if bound <= 0:
            return _Effect()
        paths = self._free_moves
        if not nx.has_path(paths, source, target):
            before, distance = nx.dijkstra_predecessor_and_distance(self._worthwhile_moves, source, cutoff=bound - 1)
            if target not in distance:
                return _Effect()
            paths = self._worthwhile_moves.edge_subgraph((a, b) for b, nodes in before.items() for a in nodes).copy()
        moves = [(link, 1)] + [paths.edges[edge]["move"] for edge in pairwise(nx.shortest_path(paths, source, target))]
        cost, deterioration = (
            sum(sign * int(values[member]) for member, sign in moves)
            for values in (self._links.cost, self._links.deterioration)
        )
        amount = nx.maximum_flow_value(paths, source, target, flow_func=nx.flow.edmonds_karp)
        return _Effect(cost, deterioration, (len(self._flow) - 1, 1) in moves, amount)

    @cached_property
    def _free_moves(self) -> nx.DiGraph:
        return self._moves_up_to(0)

    @cached_property
    def _worthwhile_moves(self) -> nx.DiGraph:
        return self._moves_up_to(-self._reduced[self._full].min())

    def _moves_up_to(self, price: int) -> nx.DiGraph:
        links, flow = self._links, self._flow
        rising = np.flatnonzero(links.can_rise(flow) & (self._reduced <= price))
        falling = np.flatnonzero(links.can_fall(flow) & (-self._reduced <= price))
        members, signs = np.append(rising, falling), np.repeat([1, -1], [len(rising), len(falling)])
        rooms = np.append(links.limit[rising] - flow[rising], flow[falling])
        columns = (*links.moves(rising, falling), members, signs, signs * self._reduced[members], rooms)
        graph = nx.DiGraph()
        for start, end, link, sign, weight, room in zip(*(column.tolist() for column in columns), strict=True):
            parallel = graph.get_edge_data(start, end)
            if parallel is None or weight < parallel["weight"]:
                graph.add_edge(start, end, weight=weight, capacity=room, move=(link, sign))
            elif weight == parallel["weight"]:
                parallel["capacity"] += room
        # Most destinations have one neighbour, and no path can pass through them.
        ends = set(links.start[self._full].tolist() + links.end[self._full].tolist())
        graph.remove_nodes_from(
            [node for node in graph if node not in ends and len(set(nx.all_neighbors(graph, node))) < 2]
        )
        graph.add_nodes_from(ends)
        return graph
