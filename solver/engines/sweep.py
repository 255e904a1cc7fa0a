"""The `sweep` engine: the parametric simplex of Gass and Saaty (1955), on a network.

It moves the weight from cost to deterioration and pivots whenever the plan stops being optimal, so a point
takes about one pivot. Trades at the same rate lie on one straight segment, and only its end is a point.

A large network is swept in two halves at once. They meet at a rate that its data alone decides, so the plans are the
same on any number of cores.
"""

from collections.abc import Callable
from functools import cached_property, partial, reduce
from itertools import pairwise

import numpy as np

from solver.engines.dichotomy import COST_ALONE, DETERIORATION_ALONE, Totals, Weights
from solver.engines.graph import Graph
from solver.engines.side_by_side import side_by_side
from solver.engines.simplex.basis import Basis, copy_of, empty_basis
from solver.engines.simplex.optimising import optimise
from solver.engines.simplex.shortlist import new_shortlists
from solver.engines.simplex.trading import Trades, next_trades
from solver.model.schema import Ints
from solver.numerals import counted
from solver.progress import Progress
from solver.results.trail import Trail

_FEWEST_LANES_HALVED = 40_000
_SAMPLED_LANES = 2000


class Sweep:
    def __init__(self, graph: Graph, progress: Progress) -> None:
        self._graph, self._progress = graph, progress

    def cheapest_plan(self) -> Ints:
        return self._stretches[0].first

    def best_plan(self, weights: Weights) -> Ints:
        return _Stretch(self._graph, empty_basis(self._graph), weights, weights, self._progress).first

    def trail(self, is_far_enough: Callable[[Totals], bool] | None = None) -> Trail:
        if is_far_enough:
            whole = _Stretch(self._graph, empty_basis(self._graph), COST_ALONE, DETERIORATION_ALONE, self._progress)
            return whole.trail(self._progress, is_far_enough)
        return reduce(Trail.followed_by, side_by_side([stretch.trail for stretch in self._stretches], self._progress))

    @cached_property
    def _stretches(self) -> list["_Stretch"]:
        middle, empty = _halfway(self._graph), empty_basis(self._graph)
        bases, bounds = [empty, *(copy_of(empty) for _ in middle)], pairwise([COST_ALONE, *middle, DETERIORATION_ALONE])
        works = [partial(_Stretch, self._graph, basis, *own) for basis, own in zip(bases, bounds, strict=True)]
        return side_by_side(works, self._progress)


def _halfway(graph: Graph) -> list[Weights]:
    """The weights at which a typical lane's two values count alike, if it is worth splitting there."""
    if graph.lanes < _FEWEST_LANES_HALVED:
        return []
    sample = np.linspace(0, graph.lanes - 1, _SAMPLED_LANES).astype(int)
    cost, deterioration = (int(np.median(values[sample])) for values in (graph.cost, graph.deterioration))
    return [(deterioration, cost)] if cost and deterioration else []


class _Stretch:
    """The part of the frontier between two weightings. Making one finds its first plan."""

    def __init__(self, graph: Graph, basis: Basis, start: Weights, end: Weights, progress: Progress) -> None:
        self._graph, self._start, self._end, self._basis = graph, start, end, basis
        optimise(self._basis, start, lambda: progress("Finding the cheapest plan", 0.0))
        self.first = self._basis.arcs.flow[: graph.lanes].copy()

    def trail(self, progress: Progress, is_far_enough: Callable[[Totals], bool] = lambda _: False) -> Trail:
        points = _Points(self._graph.totals(self.first))
        lists = new_shortlists(self._basis, self._start[1] / self._start[0])
        lanes, changes, finished = [], [], False
        while not finished:
            progress(f"{counted(len(points.totals), 'plan')} found", points.share_done())
            trades, finished = next_trades(self._basis, lists, self._graph.lanes, self._end)
            points.extend(trades)
            lanes.append(trades.lanes)
            changes.append(trades.changes)
            finished |= is_far_enough(points.totals[-1])
        return Trail(points.totals, self.first, np.concatenate(lanes), np.concatenate(changes), np.array(points.ends))


class _Points:
    """The totals after each run of trades at one rate, kept in Python integers."""

    def __init__(self, cheapest: tuple[int, int]) -> None:
        self.totals, self.ends = [cheapest], [0]
        self._slope = (0, 1)

    def extend(self, trades: Trades) -> None:
        offset = self.ends[-1]
        for cost, deterioration, amount, end in zip(*(column.tolist() for column in trades[:4]), strict=True):
            before = self.totals[-1]
            if cost * self._slope[1] == deterioration * self._slope[0]:
                del self.totals[-1], self.ends[-1]
            self.totals.append((before[0] + cost * amount, before[1] + deterioration * amount))
            self.ends.append(offset + end)
            self._slope = cost, deterioration

    def share_done(self) -> float:
        """The weight on deterioration so far, with both criteria scaled by their totals."""
        cost, deterioration = self.totals[-1]
        worth = self._slope[0] * deterioration / abs(self._slope[1])
        return worth / (worth + cost) if worth else 0.0
