"""The `sweep` engine: the parametric simplex of Gass and Saaty (1955), on a network.

It moves the weight from cost to deterioration and pivots whenever the plan stops being optimal, so a point
takes about one pivot. Trades at the same rate lie on one straight segment, and only its end is a point.

A large network is swept both ways at once from a plan in the middle, one way with the criteria swapped. Its data alone
decides that plan, so all plans are the same on any number of cores.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from solver.engines.dichotomy import COST_ALONE, Totals, Weights
from solver.engines.graph import Graph
from solver.engines.side_by_side import side_by_side
from solver.engines.simplex.basis import Basis, empty_basis, mirrored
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
        self._graph, self._progress, self._start = graph, progress, _starting_weights(graph)

    def starting_plan(self) -> Ints:
        return _plan(self._graph, self._starting_basis)

    def best_plan(self, weights: Weights) -> Ints:
        return _plan(self._graph, self._best_basis(weights))

    def trail(self, is_far_enough: Callable[[Totals], bool] | None = None) -> Trail:
        if is_far_enough:
            return _sweep(self._graph, self._best_basis(COST_ALONE), COST_ALONE, self._progress, is_far_enough)
        onward = partial(_sweep, self._graph, self._starting_basis, self._start)
        if self._start == COST_ALONE:
            return onward(self._progress)
        swapped = replace(self._graph, cost=self._graph.deterioration, deterioration=self._graph.cost)
        back = partial(_sweep, swapped, mirrored(self._starting_basis), self._start[::-1])
        cheaper, gentler = side_by_side([back, onward], self._progress)
        return cheaper.mirrored().followed_by(gentler)

    @cached_property
    def _starting_basis(self) -> Basis:
        return self._best_basis(self._start)

    def _best_basis(self, weights: Weights) -> Basis:
        optimise(basis := empty_basis(self._graph), weights, lambda: self._progress("Finding a first plan", 0.0))
        return basis


def _starting_weights(graph: Graph) -> Weights:
    """Where it is worth sweeping both ways, those at which a typical lane's two values count alike."""
    if graph.lanes < _FEWEST_LANES_HALVED:
        return COST_ALONE
    sample = np.linspace(0, graph.lanes - 1, _SAMPLED_LANES).astype(int)
    cost, deterioration = (int(np.median(values[sample])) for values in (graph.cost, graph.deterioration))
    return (deterioration, cost) if cost and deterioration else COST_ALONE


def _plan(graph: Graph, basis: Basis) -> Ints:
    return basis.arcs.flow[: graph.lanes].copy()


def _sweep(
    graph: Graph,
    basis: Basis,
    start: Weights,
    progress: Progress,
    is_far_enough: Callable[[Totals], bool] = lambda _: False,
) -> Trail:
    """From a basis that is optimal at these weights, which it uses up."""
    points = _Points(graph.totals(first := _plan(graph, basis)))
    lists = new_shortlists(basis, start[1] / start[0])
    lanes, changes, finished = [], [], False
    while not finished:
        progress(f"{counted(len(points.totals), 'plan')} found", points.share_done())
        trades, finished = next_trades(basis, lists, graph.lanes)
        points.extend(trades)
        lanes.append(trades.lanes)
        changes.append(trades.changes)
        finished |= is_far_enough(points.totals[-1])
    return Trail(points.totals, first, np.concatenate(lanes), np.concatenate(changes), np.array(points.ends))


class _Points:
    """The totals after each run of trades at one rate, kept in Python integers."""

    def __init__(self, first: Totals) -> None:
        self.totals, self.ends = [first], [0]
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
