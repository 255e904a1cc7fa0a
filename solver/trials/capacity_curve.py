"""What a site's capacity is worth at every size.

That is itself a trade-off: between the weighted total, and the flow through the site with its limit lifted. So the
engines find all of its breakpoints in one sweep. A limit that holds in each of several periods is no one flow, so it is
tried at a series of sizes instead.
"""

from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import ceil

import numpy as np

from solver.analysis.choosing import typical_rate
from solver.engines.resolving import flow_problem_of, solve_again
from solver.formulation.arcs import Kind, Priority
from solver.formulation.loads import loads_of
from solver.formulation.problem import Problem, Shortfall
from solver.formulation.products import site_limits, with_site_limits
from solver.model.scaling import EXACT_DIGITS, exact_dot
from solver.model.schema import CRITERIA, Ints
from solver.model.units import FIRST_AMPLE, UNLIMITED
from solver.progress import Progress
from solver.results.frontier import Frontier
from solver.results.plan import Plan
from solver.results.shipping import Shipping

_SAMPLES = 10


@dataclass(frozen=True)
class CapacityCurve:
    """Below the first size, each unit less is one less delivered. Above the last, nothing more is gained."""

    rate: Fraction
    limit: Fraction | None  # as it stands
    sizes: list[Fraction]
    gains: list[Fraction]  # the fall in cost + rate × deterioration, against the limit or the nearest size to it
    is_sampled: bool = False  # it may then bend between its sizes
    of_storage: bool = False

    @property
    def gains_per_unit(self) -> list[Fraction]:
        """From each size to the next."""
        return [(d - b) / (c - a) for (a, b), (c, d) in pairwise(zip(self.sizes, self.gains, strict=True))]


def capacity_curve(
    frontier: Frontier, plan: Plan, site: int, progress: Progress, *, of_storage: bool = False
) -> CapacityCurve:
    """Return the worth of a site's supply or throughput, or of its room for stock, at each size."""
    problem, rate = flow_problem_of(frontier, plan), typical_rate(plan)
    if plan.network.shares_limits:
        return _SharedSizeTrials(frontier, plan, rate, site, of_storage, progress).curve()
    if of_storage or len(plan.network.period_names) > 1:
        return _SizeTrials(frontier, problem, rate, site, of_storage, progress).curve()
    prices, price_unit = _weighted_prices(problem, rate)
    limits = np.where(np.arange(len(problem.sites)) == site, UNLIMITED, problem.sites.capacity)
    lifted = problem.with_site_capacities(limits).with_criteria(prices, (problem.route_ends()[0] == site).astype(int))
    corners = solve_again(
        frontier, lifted, lambda _, share: progress("Trying every size", share), lambda engine: engine.solution_path()
    ).totals
    unit = Fraction(10) ** -problem.units.decimals["quantity"]
    totals = {flow * unit: total * unit * price_unit for total, flow in corners[::-1]}
    limit = None if (quantity := plan.site_use["quantity"][site]) is None else Fraction(quantity)
    now = max(totals) if limit is None else min(max(limit, min(totals)), max(totals))
    for (a, b), (c, d) in pairwise(list(totals.items())):
        if a < now < c:
            totals[now] = b + (d - b) * (now - a) / (c - a)
    sizes = sorted(totals)
    return CapacityCurve(rate, limit, sizes, [totals[now] - totals[size] for size in sizes])


class _SizeTrials:
    """A size is the site's largest limit in any period. The others move with it, and a closed period stays closed."""

    def __init__(
        self, frontier: Frontier, problem: Problem, rate: Fraction, site: int, of_storage: bool, progress: Progress
    ) -> None:
        self._frontier, self._problem, self._rate, self._progress = frontier, problem, rate, progress
        self._of_storage, routes, sites = of_storage, problem.routes, problem.sites
        if of_storage:
            is_own = (routes.kind == Kind.STOCK) & (routes.row == site)
            self._arcs, minimums = (
                np.flatnonzero(is_own & (routes.priority == p)) for p in (0, Priority.AFTER_DELIVERY)
            )
            self._floors = np.zeros(len(self._arcs), dtype=np.int64)
            self._floors[routes.period[minimums]] = routes.capacity[minimums]
            self._limits = routes.capacity[self._arcs] + self._floors
        else:
            self._arcs = np.flatnonzero((sites.kind <= Kind.WAREHOUSE) & (sites.row == site))
            self._limits, self._floors = sites.capacity[self._arcs], np.zeros(len(self._arcs), dtype=np.int64)
        self._now = int(self._limits.max()) if self._limits.max() < FIRST_AMPLE else None
        self._below = self._now - self._limits if self._now is not None else np.zeros_like(self._limits)
        self._tried: dict[int, tuple[Shortfall, Fraction, int]] = {}

    def curve(self) -> CapacityCurve:
        shortfall, best, most = self._trial(self._problem.volume + int(self._below.max()))
        floor = int((self._floors + self._below)[self._floors > 0].max(initial=0))
        least = bisect_left(range(most), True, lo=min(floor, most), key=lambda size: self._trial(size)[0] <= shortfall)
        now = most if self._now is None else min(max(self._now, least), most)
        sizes = sorted({*np.linspace(least, most, _SAMPLES).round().astype(int).tolist(), now, min(now + 1, most)})
        sizes = sizes[: [self._trial(size)[1] for size in sizes].index(best) + 1]
        gains = [self._trial(now)[1] - self._trial(size)[1] for size in sizes]
        unit = Fraction(10) ** -self._problem.units.decimals["quantity"]
        limit = None if self._now is None else self._now * unit
        return CapacityCurve(
            self._rate, limit, [size * unit for size in sizes], gains, is_sampled=True, of_storage=self._of_storage
        )

    def _trial(self, size: int) -> tuple[Shortfall, Fraction, int]:
        """Return the best plan's shortfall, its cost + rate × deterioration, and the size that it needs."""
        if size not in self._tried:
            problem, weights = self._resized(size), self._problem.units.weights(self._rate)
            report = partial(self._progress, "Trying other sizes", len(self._tried) / (len(self._tried) + _SAMPLES))
            flow = solve_again(self._frontier, problem, lambda *_: report(), lambda engine: engine.best_plan(weights))
            used = np.flatnonzero(flow)
            use = (flow if self._of_storage else problem.site_flows(used, flow[used])[0])[self._arcs] + self._floors
            needed = int((use + self._below)[use > 0].max(initial=0))
            self._tried[size] = problem.shortfall(flow), _weighted_total(problem, flow, self._rate), needed
        return self._tried[size]

    def _resized(self, size: int) -> Problem:
        limits = np.minimum(self._limits, size) if self._now is None else size - self._below
        limits = np.where((self._limits == 0) & (self._now != 0), 0, np.maximum(limits - self._floors, 0))
        capacities = (self._problem.routes if self._of_storage else self._problem.sites).capacity.copy()
        capacities[self._arcs] = limits
        return (self._problem.with_route_capacities if self._of_storage else self._problem.with_site_capacities)(
            capacities
        )


class _SharedSizeTrials:
    """A size is the limit that all products share at the site, in each period in which it is open."""

    def __init__(
        self, frontier: Frontier, plan: Plan, rate: Fraction, site: int, of_storage: bool, progress: Progress
    ) -> None:
        self._frontier, self._rate, self._progress = frontier, rate, progress
        self._site, self._of_storage, self._problem = site, of_storage, flow_problem_of(frontier, plan)
        self._limits = site_limits(plan.network, site, of_storage)
        self._now = int(self._limits.max()) if self._limits.max() < FIRST_AMPLE else None

    def curve(self) -> CapacityCurve:
        shortfall, _, most = self._trial(None, 0)
        now = most if self._now is None else min(self._now, most)
        sizes = sorted({*np.linspace(0, most, _SAMPLES).round().astype(int).tolist()[1:], now})
        tried = {size: self._trial(size, place / len(sizes)) for place, size in enumerate(sizes)}
        sizes = [size for size in sizes if tried[size][0] <= shortfall] or [most]
        level, unit = (
            tried[min(sizes, key=lambda size: abs(size - now))][1],
            Fraction(10) ** -self._problem.units.decimals["quantity"],
        )
        gains = [level - tried[size][1] for size in sizes]
        limit = None if self._now is None else self._now * unit
        return CapacityCurve(self._rate, limit, [size * unit for size in sizes], gains, True, self._of_storage)

    def _trial(self, size: int | None, share: float) -> tuple[Shortfall, Fraction, int]:
        kind = Kind.STOCK if self._of_storage else Kind.WAREHOUSE
        below = self._now - self._limits if self._now is not None else 0
        limits = UNLIMITED if size is None else np.maximum(size - below, 1)
        problem = with_site_limits(self._frontier.network, self._problem, self._site, self._of_storage, limits)
        weights, report = problem.units.weights(self._rate), partial(self._progress, "Trying other sizes", share)
        flow = solve_again(self._frontier, problem, lambda *_: report(), lambda engine: engine.best_plan(weights))
        taken = Shipping(self._frontier.network, loads_of(problem, flow), problem.decisions.is_open).room_taken(kind)
        needed = taken[:, :, self._site].sum(axis=0) * Fraction(10) ** problem.units.decimals["quantity"] + below
        return (
            problem.shortfall(flow),
            _weighted_total(problem, flow, self._rate),
            ceil(needed[self._limits > 0].max(initial=0)),
        )


def _weighted_total(problem: Problem, flow: Ints, rate: Fraction) -> Fraction:
    used = np.flatnonzero(flow)
    cost, deterioration = (
        Fraction(problem.units.total(c, exact_dot(getattr(problem.routes, c)[used], flow[used]))) for c in CRITERIA
    )
    return cost + rate * deterioration


def _weighted_prices(problem: Problem, rate: Fraction) -> tuple[Ints, Fraction]:
    """Return each route's weighted cost as a whole number, rounded if need be, and the cost that 1 stands for."""
    weights = problem.units.weights(rate)
    prices = weights[0] * problem.routes.cost.astype(object) + weights[1] * problem.routes.deterioration.astype(object)
    cut = 10 ** max(0, len(str(prices.max(initial=0))) - EXACT_DIGITS)
    unit = Fraction(cut, weights[0]) / Fraction(10) ** problem.units.decimals["cost"]
    return ((prices + cut // 2) // cut).astype(np.int64), unit
