"""A graph with side constraints: its problem's shared limits, and then a limit on each part of its shortfall.

Everything here is in floats, by arc of the graph. Only `is_whole_plan` decides, and it does so in integers.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from operator import add
from typing import NamedTuple

import numpy as np

from solver.engines.graph import Graph
from solver.engines.linear.program import Program
from solver.formulation.arcs import Kind, Priority, SharedLimits
from solver.formulation.problem import ORIGIN, SINK, Shortfall
from solver.model.schema import Floats, Ints, Mask
from solver.results.bounds import Bound

PARTS = len(Shortfall._fields)
_MOST_PRUNINGS = 20  # what is left after so many is only more work for the solver
_GUARD = 1e-11  # of a bound's terms: the share by which it is lowered for the floats


class Restriction(NamedTuple):
    """A program in the changes to a flow on some `arcs`. It has a row for each of these `nodes` and `limits`."""

    program: Program
    arcs: Ints
    nodes: Ints
    limits: Ints


@dataclass(frozen=True, eq=False)
class ConstrainedGraph:
    graph: Graph
    upper: Ints  # by arc: no plan needs more
    limits: Ints  # entry i adds `coefficients[i]` times the flow on `arcs[i]` to `limits[i]`; they are in order of arc
    arcs: Ints
    coefficients: Floats  # a product of size 1 has 1
    origins: Ints  # of the entries, among the problem's own
    bounds: Floats  # with no shortfall
    allowed: tuple[float, ...] = (0.0,) * PARTS

    @classmethod
    def of(cls, graph: Graph) -> "ConstrainedGraph":
        problem, shared, own = graph.problem, graph.problem.shared, np.abs(graph.supply)
        upper = np.append(np.minimum(problem.routes.capacity, problem.volume), np.where(own > 0, own, problem.volume))
        upper[graph.penalty == graph.never] = 0
        opening, minimums = (
            np.flatnonzero(problem.routes.priority == p) for p in (Priority.BEFORE_DELIVERY, Priority.AFTER_DELIVERY)
        )
        parts = [(opening, -1.0), (np.flatnonzero(graph.tail == graph.root), 1.0), (minimums, -1.0)]
        arcs = np.concatenate([shared.routes, *(arcs for arcs, _ in parts)])
        limits = np.concatenate(
            [shared.limits, *(np.full(len(own), len(shared) + n) for n, (own, _) in enumerate(parts))]
        )
        sizes = shared.coefficients.astype(float) / _per_unit(shared).astype(float)[shared.limits]
        coefficients = np.concatenate([sizes, *(np.full(len(arcs), sign) for arcs, sign in parts)])
        bounds = np.append(
            shared.bounds.astype(float) / float(shared.per_unit), [-upper[opening].sum(), 0, -upper[minimums].sum()]
        )
        order = np.argsort(arcs, kind="stable")
        return cls(graph, upper, limits[order].astype(np.uint32), arcs[order], coefficients[order], order, bounds)

    def allowing(self, shortfall: tuple[float, ...]) -> "ConstrainedGraph":
        return replace(self, allowed=tuple(map(float, shortfall)))

    @cached_property
    def room(self) -> Floats:
        """The bounds, with the shortfall that is allowed."""
        return self.bounds + np.append(np.zeros(len(self.bounds) - PARTS), self.allowed)

    @cached_property
    def first_entries(self) -> Ints:
        return np.append(0, np.bincount(self.arcs, minlength=len(self.upper)).cumsum()).astype(np.uint32)

    @cached_property
    def float_upper(self) -> Floats:
        return self.upper.astype(float)

    @cached_property
    def most_relief(self) -> Floats:
        """The most that any flow could take off each limit's sum."""
        relief = np.maximum(-self.coefficients, 0) * self.upper[self.arcs]
        return np.bincount(self.limits, relief, len(self.bounds)).astype(float)

    def entries_of(self, arcs: Ints) -> tuple[Ints, Ints]:
        """Return the entries of these arcs, and the place among them of each one's arc."""
        starts, stops = (self.first_entries[ends].astype(np.int64) for ends in (arcs, arcs + 1))
        places = np.repeat(np.arange(len(arcs)), stops - starts)
        return np.arange(len(places)) - (np.cumsum(stops - starts) - stops)[places], places

    def sums(self, flow: Floats) -> Floats:
        entries, places = self.entries_of(used := np.flatnonzero(flow != 0))
        return np.bincount(
            self.limits[entries], self.coefficients[entries] * flow[used][places], len(self.bounds)
        ).astype(float)

    def shortfall(self, flow: Floats) -> Floats:
        return (self.sums(flow) - self.bounds)[-PARTS:]

    def tolls(self, prices: Floats) -> Floats:
        """Return what a unit on each arc pays for the limits, at these prices."""
        return np.bincount(self.arcs, self.coefficients * prices[self.limits], len(self.upper)).astype(
            float, copy=False
        )

    def costs_of(self, shortfall_prices: Floats) -> Floats:
        return self.tolls(np.append(np.zeros(len(self.bounds) - PARTS), shortfall_prices))

    def reduced(self, priced: Floats, potentials: Floats) -> Floats:
        return priced + potentials[self.graph.tail] - potentials[self.graph.head]

    def least(self, reduced: Floats, prices: Floats, potentials: Floats) -> float:
        """Return the Lagrangian bound. It holds for any potentials, and any prices that are not negative."""
        gaining = np.flatnonzero(reduced < 0)
        terms = np.concatenate(
            [reduced[gaining] * self.upper[gaining], -potentials[:-1] * self.graph.supply, -prices * self.room]
        )
        return float(terms.sum() - _GUARD * np.abs(terms).sum())

    def as_bound(self, weights: tuple[float, float], least: float, prices: Floats, potentials: Floats) -> Bound:
        """Return it in the problem's own terms. The sink's potential is the price of unmet demand."""
        by_node = potentials[self.graph.node_of]
        by_node[ORIGIN], by_node[SINK] = 0, prices[-2]
        return Bound(weights, least, prices, by_node)

    def restricted(self, costs: Floats, flow: Floats, arcs: Ints, room: Floats) -> Restriction:
        """Return the program that may change the flow on these arcs alone, and must then balance and fit the room."""
        graph, count, (entries, places) = self.graph, len(arcs), self.entries_of(arcs)
        ends = np.append(graph.tail[arcs], graph.head[arcs])
        inner = np.flatnonzero(ends != graph.root)
        nodes, node_rows = np.unique(ends[inner], return_inverse=True)
        limits, limit_rows = np.unique(self.limits[entries], return_inverse=True)
        program = Program(
            costs[arcs],
            -flow[arcs].astype(float),
            (self.upper[arcs] - flow[arcs]).astype(float),
            np.append(node_rows, len(nodes) + limit_rows),
            np.append(inner % max(count, 1), places),
            np.append(np.where(inner < count, 1.0, -1.0), self.coefficients[entries]),
            np.append(np.zeros(len(nodes)), room[limits]),
            len(nodes),
        )
        return Restriction(program, arcs, nodes, limits)

    def on_cycles(self, is_free: Mask) -> Ints:
        """Return these arcs without those that end where no other of them does, as their flow cannot change."""
        graph, arcs = self.graph, np.flatnonzero(is_free & (self.upper > 0))
        for _ in range(_MOST_PRUNINGS):
            degree = np.bincount(np.append(graph.tail[arcs], graph.head[arcs]), minlength=graph.root + 1)
            if not (is_dead_end := (degree[graph.tail[arcs]] == 1) | (degree[graph.head[arcs]] == 1)).any():
                break
            arcs = arcs[~is_dead_end]
        return arcs

    def imbalance(self, flow: Ints, supplied: int = 1) -> Ints:
        """Return what each node has left to send, of its supply times `supplied`, in the flow's kind of number."""
        left, used = np.append(self.graph.supply * supplied, 0).astype(flow.dtype), np.flatnonzero(flow != 0)
        np.subtract.at(left, self.graph.tail[used], flow[used])
        np.add.at(left, self.graph.head[used], flow[used])
        return left[:-1]

    @cached_property
    def per_unit(self) -> Ints:
        """What each shared limit's integers are divided by here."""
        return _per_unit(self.graph.problem.shared)

    @cached_property
    def _lacking(self) -> list[Ints]:
        return [np.flatnonzero(self.limits == limit) for limit in range(len(self.bounds) - PARTS, len(self.bounds))]

    def lacks(self, change: Ints) -> Ints:
        """Return what a change adds to each part of the shortfall, in Python integers."""
        signed = (change[self.arcs[own]] * self.coefficients[own].astype(int) for own in self._lacking)
        return np.array([sum(own[own != 0].tolist()) for own in signed], dtype=object)

    def whole_shortfall(self, flow: Ints) -> Shortfall:
        due = (sum(self.upper[self.arcs[own]][self.coefficients[own] < 0].tolist()) for own in self._lacking)
        return Shortfall(*map(add, self.lacks(flow), due))

    def is_whole_plan(self, flow: Ints) -> bool:
        """Return whether these integers keep every limit, exactly, whatever their shortfall."""
        used = np.flatnonzero(flow != 0)
        is_within = ((flow[used] > 0) & (flow[used] <= self.upper[used])).all() and not self.imbalance(flow).any()
        return bool(is_within and self.whole_room(flow).min(initial=0) >= 0)

    def whole_room(self, flow: Ints, parts: int = 1) -> Ints:
        """Return what a flow leaves of each shared limit, in its integers. A unit of the data is so many `parts`."""
        shared, (entries, places) = self.graph.problem.shared, self.entries_of(used := np.flatnonzero(flow != 0))
        own = self.limits[entries] < len(shared)
        coefficients, amounts = shared.coefficients[self.origins[entries[own]]], flow[used][places[own]]
        is_small = np.abs(amounts).sum(dtype=float) * np.abs(coefficients).max(initial=0) < 2.0**62
        sums = np.zeros(len(shared), dtype=np.int64 if is_small else object)
        np.add.at(sums, self.limits[entries[own]], coefficients.astype(sums.dtype) * amounts.astype(sums.dtype))
        return shared.bounds * parts // 1 - sums.astype(object)


def _per_unit(shared: SharedLimits) -> Ints:
    return np.array([1 if kind == Kind.STAY else shared.per_unit for kind in shared.names.kind.tolist()], dtype=object)
