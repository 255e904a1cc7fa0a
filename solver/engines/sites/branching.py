"""Branch and bound over the site sets, for all trade-offs at once.

A node has decided some sites. For a fan of weights, the market gives it lower bounds, and it is done with once they
close every cell of the goal. Otherwise it is split on its most undecided site. The node with the widest gap comes
first, so the gap falls steadily and the search can stop at any time. Floats only ever discard sets, and err towards
keeping them; a set that is kept gets its exact curve from the simplex.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engines.sites.cells import bounds_if, decide_sites, survey
from solver.engines.sites.local_search import neighbours, rounded
from solver.engines.sites.market import build_market
from solver.engines.sites.pricing import Estimates, new_workroom, raise_bounds
from solver.engines.sites.problem import SiteProblem, SiteSet
from solver.engines.sites.search import GoalT, Search
from solver.model.schema import CLOSED, OPEN, OPTIONAL, Floats, Ints
from solver.results.curve import Curve

_STEPS, _ROOT_STEPS, _ROOT_ROUNDS = 25, 60, 4
_ROUND_EVERY = 4  # nodes
_PRICE_BYTES = 200 * 10**6  # past this, waiting nodes share the root's prices


class _Node(NamedTuple):
    urgency: float  # less is sooner
    serial: int
    status: Ints
    bounds: Floats
    prices: NDArray[Any]


class BranchAndBound(Search[GoalT]):
    def __init__(self, problem: SiteProblem, goal: GoalT, first: Curve, floor: Floats) -> None:
        super().__init__(problem, goal, first, floor)
        self._optional, self._market = problem.network.optional, build_market(problem)
        self._room, self._serials = new_workroom(self._market), count(1)
        status = np.append(problem.network.status, OPEN).astype(np.int8)
        self._root = Estimates.starting_from(self.first_bounds, np.zeros((len(self.weights), len(status))))
        self._waiting = [_Node(-1.0, 0, status, self._root.bounds, self._root.prices)]
        self._goals, self._gaps = np.zeros((2, len(self.weights)))
        self._surveyed_version = -1
        self._compile(status)

    def _compile(self, status: Ints) -> None:
        """With nothing to do, so that compiling takes nothing from the search's time."""
        self._price(status, self._goals, 0, self._root)
        cells = self._open_cells(self._root.bounds)
        decide_sites(self._reciprocals, cells, self._root, np.zeros_like(status), self._goals)
        bounds_if(self._root, 0, OPEN, self._goals)

    def _work(self) -> Iterator[None]:
        if self._waiting and self._waiting[0].serial == 0:
            yield from self._warm_up(self._waiting[0].status)
        while self._waiting:
            children = self._explore(self._waiting[0])
            heapq.heappop(self._waiting)
            for child in children:
                heapq.heappush(self._waiting, child)
            yield

    def _explore(self, node: _Node) -> list[_Node]:
        status = node.status.copy()
        if not self._settle(status) or not len(self._open_cells(node.bounds)):
            return []
        found, is_priced = Estimates.starting_from(node.bounds, node.prices), self._goals > 0
        self._price(status, self._goals, _STEPS, found)
        if not len(cells := self._open_cells(found.bounds)):
            return []
        attention = (self._gaps + 1e-9) * is_priced
        decide_sites(self._reciprocals, cells, found, status, np.empty_like(found.bounds))
        if not self._settle(status):
            return []
        if not len(free := self._optional[status[self._optional] == OPTIONAL]):
            self.trace(tuple(self._optional[status[self._optional] == OPEN].tolist()))
            return []
        openness = attention @ found.openness[:, free] / attention.sum()
        doubt = openness * (1 - openness)
        if (is_decided := doubt.max() < 1e-3) or node.serial % _ROUND_EVERY == 0:
            self.trace(rounded(self.problem, status, found.openness[attention.argmax()]))
        site = free[np.argmin(attention @ abs(found.losses[:, free])) if is_decided else doubt.argmax()]
        return list(self._split(status, found, site))

    def _split(self, status: Ints, found: Estimates, site: int) -> Iterator[_Node]:
        has_room = len(self._waiting) * found.prices.nbytes < 2 * _PRICE_BYTES
        prices = found.prices.astype(np.float32) if has_room else self._root.prices
        for way in (OPEN, CLOSED):
            decided, bounds = status.copy(), np.empty_like(found.bounds)
            decided[site] = way
            bounds_if(found, int(site), way, bounds)
            if len(self._open_cells(bounds)):
                yield _Node(-self._gaps.max(), next(self._serials), decided, bounds, prices)

    def _warm_up(self, status: Ints) -> Iterator[None]:
        """Price the root well, and find good sets early: by rounding its answers, and then by local search."""
        for round_ in range(_ROOT_ROUNDS):
            for k in range(len(self.weights)):
                if not len(self._open_cells(self._root.bounds)):
                    return
                self._price(status, self._only(k), _ROOT_STEPS, self._root)
                if self.goal.wants_every_rate and (k + round_) % _ROOT_ROUNDS == 0:
                    self.trace(rounded(self.problem, status, self._root.openness[k]))
                yield
        for k in range(0, len(self.weights) * self.goal.wants_every_rate, 4):
            yield from self._improve(status, k)

    def _improve(self, status: Ints, k: int) -> Iterator[None]:
        """Move from the best set for these weights to a better neighbour, until it has none."""
        best = None
        while best != self.best_sets[k]:
            best = self.best_sets[k]
            for sites in neighbours(self._optional, best, self._root.openness[k]):
                if sites not in self.seen and self._may_improve(status, sites, k):
                    self.trace(sites)
                yield
                if best != self.best_sets[k]:
                    break

    def _may_improve(self, status: Ints, sites: SiteSet, k: int) -> bool:
        status = np.where(status == OPTIONAL, CLOSED, status).astype(np.int8)
        status[list(sites)] = OPEN
        if not self._settle(status):
            return False
        found = Estimates.starting_from(self._root.bounds, self._root.prices)
        self._price(status, self._only(k), _ROOT_STEPS, found)
        return found.bounds[k] < self.least_sums[k]

    def _only(self, k: int) -> Floats:
        return np.where(np.arange(len(self.weights)) == k, self.least_sums, 0.0)

    def _settle(self, status: Ints) -> bool:
        """Decide the sites that the limits on their number leave no choice. False if no set can do."""
        least, most = self._spare(status)
        free = self._optional[status[self._optional] == OPTIONAL]
        if most < 0 or least > len(free):
            return False
        if most == 0 or least == len(free):
            status[free] = OPEN if most else CLOSED
        return self.problem.most_deliverable(status) >= self.problem.delivery

    def _spare(self, status: Ints) -> tuple[int, int]:
        opened = int(np.count_nonzero(status[self._optional] == OPEN))
        return self.problem.least_open - opened, self.problem.most_open - opened

    def _price(self, status: Ints, goals: Floats, steps: int, found: Estimates) -> None:
        raise_bounds(self._market, self._room, self.weights, status, np.array(self._spare(status)), goals, steps, found)

    def _open_cells(self, bounds: Floats) -> Ints:
        """Also sets, by weights, the goals that would close them and their widest gaps."""
        if self._surveyed_version != self.goal.version:
            self._surveyed_version = self.goal.version
            self._reciprocals = 1 / self.goal.targets(self.weights, ties=False)
        cells = np.empty(len(self._reciprocals), dtype=np.int64)
        return cells[: survey(self._reciprocals, bounds, cells, self._goals, self._gaps)]

    def _open_bounds(self) -> Iterator[Floats]:
        return (node.bounds for node in self._waiting)
