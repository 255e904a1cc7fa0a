"""The plan in whole units, between two neighbouring points, that comes closest to a limit.

Every plan on a segment is either end plus some amounts moved round loops that trade at the segment's rate.
Choosing whole amounts is a knapsack. Filling it greedily is nearly always provably best; where it is not,
CBC searches the rest of the segment's plans.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from math import gcd

import networkx as nx
import numpy as np

from solver.analysis.residual import Links
from solver.errors import EngineError
from solver.model.integers import UNLIMITED
from solver.model.schema import Ints

_MAX_NODES = 2000  # a bound on CBC's search that, unlike a time limit, gives the same plan every time
_MAX_SHIFT = 10**6  # keeps CBC's numbers small enough to be whole


def blend(
    links: Links, within: Ints, beyond: Ints, values: Ints, allowance: int, weights: tuple[int, int], parts: int
) -> Ints:
    """Shipments from `within` towards `beyond` that add at most `allowance` to the sum of `values`.

    The result and `allowance` count each unit of the data as `parts` units.
    """
    start, finish = links.flow(within), links.flow(beyond)
    flow = start.astype(object) * parts
    loops = [
        (int(values[members] @ signs), members, signs, room) for members, signs, room in _loops(links, finish - start)
    ]
    for step, members, signs, room in sorted(loops, key=lambda loop: -loop[0]):
        if step > 0:
            amount = min(room * parts, allowance // step)
            flow[members] += signs.astype(object) * amount
            allowance -= step * amount
    if allowance:
        free = _free_links(links, start, weights)
        if allowance >= _smallest_step(links, free, values):
            with suppress(EngineError):  # without CBC the greedy plan stands: efficient, and within the limit
                flow[free] += _closer(links, free, flow[free], values[free], allowance, parts)
    return flow[: links.lanes]


def _loops(links: Links, change: Ints) -> Iterator[tuple[Ints, Ints, int]]:
    """Split a change of flow into loops: their links, whether each rises or falls, and by how much."""
    left = {link: abs(int(change[link])) for link in np.flatnonzero(change).tolist()}
    leaving = defaultdict(list)
    for link in left:
        start, end = (int(links.start[link]), int(links.end[link]))[:: np.sign(change[link])]
        leaving[start].append((link, end))
    for origin in list(leaving):
        while any(left[link] for link, _ in leaving[origin]):
            node, path, place_of = origin, list[int](), {}
            while node not in place_of:
                place_of[node] = len(path)
                link, node = next(move for move in leaving[node] if left[move[0]])
                path.append(link)
            members = path[place_of[node] :]
            room = min(left[link] for link in members)
            for link in members:
                left[link] -= room
            yield np.array(members), np.sign(change[members]), room


def _free_links(links: Links, flow: Ints, weights: tuple[int, int]) -> Ints:
    """The links that may differ between plans of this segment."""
    tied = links.optimal_reduced_prices(flow, weights) == 0
    tied[-1] = False
    rising, falling = np.flatnonzero(tied & links.can_rise(flow)), np.flatnonzero(tied & links.can_fall(flow))
    moves = nx.DiGraph(zip(*(nodes.tolist() for nodes in links.moves(rising, falling)), strict=True))
    component = np.arange(links.nodes)
    for members in nx.strongly_connected_components(moves):
        component[list(members)] = min(members)
    movable = np.union1d(rising, falling)
    return movable[component[links.start[movable]] == component[links.end[movable]]]


def _smallest_step(links: Links, free: Ints, values: Ints) -> int:
    """The totals of any two plans of the segment differ by a multiple of this."""
    arcs = list(zip(links.start[free].tolist(), links.end[free].tolist(), values[free].tolist(), strict=True))
    rise = {(start, end): value for start, end, value in arcs} | {(end, start): -value for start, end, value in arcs}
    height: dict[int, int] = defaultdict(int)
    for parent, child in nx.dfs_edges(nx.Graph(list(rise))):
        height[child] = height[parent] + rise[parent, child]
    return gcd(*(value + height[start] - height[end] for start, end, value in arcs))


def _closer(links: Links, free: Ints, flow: Ints, values: Ints, allowance: int, parts: int) -> Ints:
    """CBC's best further change on the free links, if it holds up in integers, or else no change."""
    from solver.engines.cbc_command import BundledCbc  # PuLP is slow to load and seldom needed here
    from solver.engines.linear_program import flow_program, weighted_sum

    start, end = links.start[free], links.end[free]
    limit = np.where(links.limit[free] == UNLIMITED, links.network.demand, links.limit[free]).astype(object) * parts
    lower, upper = np.maximum(-flow, -_MAX_SHIFT), np.clip(limit - flow, 0, _MAX_SHIFT)
    balanced = dict.fromkeys(np.union1d(start, end).tolist(), 0.0)
    problem, shifts = flow_program([f"x{link}" for link in free], start, end, balanced, whole_units=True)
    for shift, least, most in zip(shifts, lower, upper, strict=True):
        shift.bounds(least, most)
    problem.setObjective(-weighted_sum(shifts, values.tolist()))
    problem.add(weighted_sum(shifts, values.tolist()) <= allowance, "limit")
    problem.solve(BundledCbc(max_nodes=_MAX_NODES))
    change = np.rint(np.clip(np.nan_to_num([shift.varValue for shift in shifts]), -_MAX_SHIFT, _MAX_SHIFT)).astype(
        np.int64
    )
    surplus = np.bincount(end, change, links.nodes) - np.bincount(start, change, links.nodes)
    exact = change.astype(object)
    holds = (
        not surplus.any()
        and ((lower <= exact) & (exact <= upper)).all()
        and 0 < exact @ values.astype(object) <= allowance
    )
    return exact * bool(holds)
