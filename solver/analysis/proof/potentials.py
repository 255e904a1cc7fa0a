"""Proves one plan after another optimal, at rising rates, by keeping potentials under which no move gains.

A potential is a pair, of a cost and a deterioration, so a move that ties stays tied as the rate rises. Each claim
then needs only a few of them lowered (Bellman and Ford's method, with a queue).

Only the links near a tie are watched. Any other stays a margin away from one up to a horizon, so it cannot gain until
the rate passes that, or the potentials drift apart by the margin. Floats decide only what is watched, and err towards
watching. Whether a watched move gains is decided exactly.
"""

import heapq
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numba import njit

from solver.analysis.proof.steps import Claim, Steps
from solver.analysis.residual import Links
from solver.model.schema import Floats, Ints, Mask

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

_LARGEST_WEIGHT, _LARGEST_POTENTIAL = 2**52, 2**54  # within which `_sign` is exact
_GUARD, _GROWTH = 1e-12, 1.3
_MOST_VISITS, _MOST_ATTEMPTS = 200, 60  # of each node, and at one claim; past these it is probably false
_REACHED, _DRIFTED, _UNSETTLED = range(3)


class _Graph(NamedTuple):
    start: Ints
    end: Ints
    limit: Ints
    cost: Ints
    deterioration: Ints
    flow: Ints


class _Claims(NamedTuple):
    step: Ints
    weights: Ints
    rate: Floats


class _Watch(NamedTuple):
    """Some links, copied close together. Those that touch a node are `touching[first[node] : first[node + 1]]`."""

    graph: _Graph
    place: Ints  # among them of each link of the whole graph, or -1
    first: Ints
    touching: Ints


def unproven_claims(
    links: Links,
    steps: Steps,
    claims: list[Claim],
    heartbeat: Callable[[int], None],
    potentials: Ints | None = None,
) -> Iterator[int]:
    """The places of those that could not be proven here, in order. It is quick if the rates rise.

    Any starting `potentials` will do, as none is trusted.
    """
    fit = [place for place, (_, weights) in enumerate(claims) if max(weights) < _LARGEST_WEIGHT and weights[0]]
    too_large = sorted(set(range(len(claims))) - set(fit))
    weights = np.array([claims[place][1] for place in fit], dtype=np.int64).reshape(-1, 2)
    listed = _Claims(
        np.array([claims[place][0] for place in fit], dtype=np.int64), weights, weights[:, 1] / weights[:, 0]
    )
    unsettled = _unsettled(links, steps, listed, lambda claim: heartbeat(fit[claim]), potentials)
    return heapq.merge(too_large, (fit[claim] for claim in unsettled))


def _unsettled(
    links: Links, steps: Steps, listed: _Claims, heartbeat: Callable[[int], None], potentials: Ints | None
) -> Iterator[int]:
    # What is delivered never changes, so the last link is left out.
    start, end = links.start[:-1].astype(np.uint32), links.end[:-1].astype(np.uint32)
    graph = _Graph(start, end, links.limit[:-1], links.cost[:-1], links.deterioration[:-1], np.zeros_like(links.limit))
    potentials = np.zeros((links.nodes, 2), dtype=np.int64) if potentials is None else potentials
    tuning, claim, applied, attempts = _Tuning(links, listed.rate), 0, 0, 0
    while claim < len(listed.step):
        heartbeat(claim)
        for step in range(applied, applied := max(applied, listed.step[claim] + 1)):
            steps.apply(step, graph.flow)
        stop, margin = tuning.window(claim)
        watch = _watched(graph, potentials, listed.rate[claim:stop].min(), listed.rate[claim:stop].max(), margin)
        changes = steps.links, steps.amounts, steps.ends
        reached, applied, ending = _prove(graph, potentials, watch, changes, applied, listed, claim, stop, margin)
        tuning.learn((reached - claim) * len(watch.graph.start), ending == _DRIFTED)
        claim, attempts = reached, attempts + 1 if reached == claim else 0
        if ending == _UNSETTLED or attempts > _MOST_ATTEMPTS:
            yield claim
            claim, attempts, potentials = claim + 1, 0, np.zeros_like(potentials)


class _Tuning:
    """Keeps the work of choosing the links to watch about equal to that of watching them."""

    def __init__(self, links: Links, rates: Floats) -> None:
        self._rates, self._links = rates, len(links.start)
        self._typical = float(links.cost.mean()) + 1, float(links.deterioration.mean()) + 1
        self._reach, self._share = 16.0, 0.02

    def window(self, claim: int) -> tuple[int, float]:
        """The claim at which to stop, and the margin."""
        rate = self._rates[claim]
        stop = min(claim + int(self._reach), int(np.searchsorted(self._rates, 2 * rate, "right")))
        return max(stop, claim + 1), self._share * (self._typical[0] + rate * self._typical[1])

    def learn(self, work: int, drifted: bool) -> None:
        binding, slack = (_GROWTH, 1.0) if work < 2 * self._links else (1.0, 1 / _GROWTH)
        self._share = min(self._share * (binding if drifted else slack), 10.0)
        self._reach = min(max(self._reach * (slack if drifted else binding), 1.0), len(self._rates))


def _compiled(function: FunctionT) -> FunctionT:
    try:
        return njit(cache=True, nogil=True)(function)
    except RuntimeError:  # no folder to cache in
        return njit(nogil=True)(function)


def _watched(graph: _Graph, potentials: Ints, rate: float, horizon: float, margin: float) -> _Watch:
    has = np.zeros(len(graph.flow), dtype=bool)
    _mark_near_ties(graph, potentials, rate, horizon, margin, has)
    links, place = np.flatnonzero(has), np.full(len(has), -1, dtype=np.int32)
    place[links] = np.arange(len(links))
    first, touching = np.zeros(len(potentials) + 2, dtype=np.int64), np.empty(2 * len(links), dtype=np.uint32)
    watch = _Watch(_Graph(*(values[links] for values in graph)), place, first, touching)
    _index_by_node(watch)
    return watch


@_compiled
def _mark_near_ties(graph: _Graph, potentials: Ints, rate: float, horizon: float, margin: float, has: Mask) -> None:
    for link in range(len(graph.start)):
        start, end, flow = graph.start[link], graph.end[link], graph.flow[link]
        cost = float(graph.cost[link] + potentials[start, 0] - potentials[end, 0])
        deterioration = float(graph.deterioration[link] + potentials[start, 1] - potentials[end, 1])
        now, later = cost + rate * deterioration, cost + horizon * deterioration
        near = margin + _GUARD * (abs(cost) + horizon * abs(deterioration))
        may_rise, may_fall = flow < graph.limit[link], flow > 0
        has[link] = (may_rise & (min(now, later) < near)) | (may_fall & (max(now, later) > -near))


@_compiled
def _index_by_node(watch: _Watch) -> None:
    graph, _, first, touching = watch
    for link in range(len(graph.start)):
        first[graph.start[link] + 2] += 1
        first[graph.end[link] + 2] += 1
    for node in range(2, len(first)):
        first[node] += first[node - 1]
    for link in range(len(graph.start)):
        for node in (graph.start[link], graph.end[link]):
            touching[first[node + 1]] = link
            first[node + 1] += 1


@_compiled
def _prove(
    graph: _Graph,
    potentials: Ints,
    watch: _Watch,
    changes: tuple[Ints, Ints, Ints],
    applied: int,
    claims: _Claims,
    start: int,
    stop: int,
    margin: float,
) -> tuple[int, int, int]:
    """The first claim that is not proven, the number of steps applied by then, and why it ended."""
    (changed, amounts, ends), chosen_by = changes, potentials.copy()
    places, watched_flow = watch.place, watch.graph.flow
    for claim in range(start, stop):
        is_watched = True
        for place in range(ends[applied], ends[claims.step[claim] + 1]):
            link, amount = changed[place], amounts[place]
            graph.flow[link] += amount
            if places[link] < 0:
                is_watched = False
            else:
                watched_flow[places[link]] += amount
        applied = claims.step[claim] + 1
        if is_watched and not _settle(potentials, watch, claims.weights[claim, 0], claims.weights[claim, 1]):
            return claim, applied, _UNSETTLED
        if not is_watched or _drift(potentials, chosen_by, claims.rate[claim]) >= margin:
            return claim, applied, _DRIFTED
    return stop, applied, _REACHED


@_compiled
def _settle(potentials: Ints, watch: _Watch, on_cost: int, on_deterioration: int) -> bool:
    """Lower potentials until no watched move gains. False if that seems never to end."""
    (starts, ends, limits, costs, deteriorations, flows), _, first, touching = watch
    size = len(potentials) + 1
    queue, is_queued, head, tail = np.empty(size, np.int64), np.zeros(size, np.bool_), 0, 0
    low, high = 0, len(starts)
    for visit in range(_MOST_VISITS * size):
        for place in range(np.uint32(low), np.uint32(high)):
            link = touching[place] if visit else np.uint32(place)  # all at first, and then a lowered node's
            start, end = starts[link], ends[link]
            cost = costs[link] + potentials[start, 0] - potentials[end, 0]
            deterioration = deteriorations[link] + potentials[start, 1] - potentials[end, 1]
            sign = _sign(on_cost, cost, on_deterioration, deterioration)
            if not ((sign > 0) & (flows[link] > 0)) | ((sign < 0) & (flows[link] < limits[link])):
                continue
            node = start if sign > 0 else end
            potentials[node, 0] -= sign * cost
            potentials[node, 1] -= sign * deterioration
            if max(abs(potentials[node, 0]), abs(potentials[node, 1])) > _LARGEST_POTENTIAL:
                return False
            if not is_queued[node]:
                queue[tail], is_queued[node], tail = node, True, tail + 1 if tail + 1 < size else 0
        if head == tail:
            return True
        node, head = queue[head], head + 1 if head + 1 < size else 0
        is_queued[node], low, high = False, first[node], first[node + 1]
    return False


@_compiled
def _sign(a: int, b: int, c: int, d: int) -> int:
    """Of a·b + c·d. If floats cannot tell, the sum fits 64 bits, so arithmetic that wraps round gives it exactly."""
    estimate = float(a) * b + float(c) * d
    if abs(estimate) > 2.0**62:
        return 1 if estimate > 0 else -1
    exact = np.int64(np.uint64(a) * np.uint64(b) + np.uint64(c) * np.uint64(d))
    return int(exact > 0) - int(exact < 0)


@_compiled
def _drift(potentials: Ints, earlier: Ints, rate: float) -> float:
    """At least as much as any reduced price has changed by since then, at this rate."""
    lowest, highest, largest = np.inf, -np.inf, 0.0
    for node in range(len(potentials)):
        cost = float(potentials[node, 0] - earlier[node, 0])
        deterioration = rate * (potentials[node, 1] - earlier[node, 1])
        lowest, highest = min(lowest, cost + deterioration), max(highest, cost + deterioration)
        largest = max(largest, abs(cost) + abs(deterioration))
    return highest - lowest + _GUARD * largest
