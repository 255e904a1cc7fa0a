"""The `sweep` engine: the parametric simplex of Gass and Saaty (1955), on a network.

It moves the weight from cost to deterioration and pivots whenever the plan stops being optimal, so a point
takes about one pivot. Trades at the same rate lie on one straight segment, and only its end is a point.
"""

from functools import cached_property

import numpy as np

from solver.engines.dichotomy import COST_ALONE, Weights
from solver.engines.graph import Graph
from solver.engines.simplex.basis import empty_basis
from solver.engines.simplex.optimising import optimise
from solver.engines.simplex.shortlist import new_shortlist
from solver.engines.simplex.trading import Trades, next_trades
from solver.model.schema import Ints
from solver.numerals import counted
from solver.progress import Progress
from solver.results.trail import Trail


class Sweep:
    def __init__(self, graph: Graph, progress: Progress) -> None:
        self._graph, self._progress = graph, progress
        self._basis = empty_basis(graph)

    def cheapest_plan(self) -> Ints:
        return self._cheapest

    def best_plan(self, weights: Weights) -> Ints:
        optimise(self._basis, weights, lambda: self._progress("Finding the cheapest plan", 0.0))
        return self._basis.arcs.flow[: self._graph.lanes].copy()

    def trail(self) -> Trail:
        points = _Points(self._graph.totals(self._cheapest))
        shortlist = new_shortlist(self._basis)
        lanes, changes, finished = [], [], False
        while not finished:
            self._progress(f"{counted(len(points.totals), 'plan')} found", points.share_done())
            trades, finished = next_trades(self._basis, shortlist, self._graph.lanes)
            points.extend(trades)
            lanes.append(trades.lanes)
            changes.append(trades.changes)
        return Trail(
            points.totals, self._cheapest, np.concatenate(lanes), np.concatenate(changes), np.array(points.ends)
        )

    @cached_property
    def _cheapest(self) -> Ints:
        return self.best_plan(COST_ALONE)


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
