"""What a search over sets of sites is given, and the one exact step that all searches share."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from solver.engines import Engine
from solver.engines.graph import Graph, build_graph
from solver.engines.linear.sandwich import Sandwich
from solver.formulation.arcs import Kind
from solver.formulation.optional_sites import SiteDecisions
from solver.formulation.problem import Problem, Shortfall
from solver.model.schema import DESTINATION, OPEN, OPTIONAL, SOURCE, WAREHOUSE, Floats, Ints
from solver.results.bounds import corners_of
from solver.results.curve import Curve
from solver.results.solution_path import SolutionPath

SiteSet: TypeAlias = tuple[int, ...]  # the optional sites that are open, in order


@dataclass(frozen=True)
class SiteProblem:
    whole: Problem
    engine: Callable[[Graph], Engine]
    allowed: Shortfall  # a set that falls shorter does not count
    in_doubt: set[SiteSet] = field(default_factory=set)  # those that were left out so, without proof

    @property
    def decisions(self) -> SiteDecisions:
        return self.whole.decisions

    @property
    def delivery(self) -> int:
        return self.whole.demand - self.allowed.unmet

    def curve(self, sites: SiteSet, may_matter: Callable[[Floats], bool]) -> Curve | None:
        """Return the trade-off of these sites, or None if they fall too short.

        Under shared limits it is given up as soon as the corners of its bounds show that it cannot matter.
        """
        solve = FixedSitesSolve(self.whole, sites, self.engine)
        if solve.shortfall > self.allowed:
            if not solve.shortfall_is_proven:
                self.in_doubt.add(sites)
            return None
        while not solve.is_finished:
            solve.refine()
            if not may_matter(np.array(corners_of(solve.curve_so_far().bounding_lines(float)), dtype=float)):
                return None
        return solve.curve()

    def trimmed(self, curve: Curve) -> Curve:
        """Return the curve without the optional sites that none of its plans uses."""
        if not curve.is_exact:  # its gap is a share of totals that include those sites
            return curve
        routes = np.append(np.flatnonzero(curve.path.first), curve.path.routes)
        used = self.whole.sites.row[self.whole.site_arc_at[self.whole.routes.tail[routes]]]
        sites = tuple(np.intersect1d(np.array(curve.sites, dtype=int), used).tolist())
        return curve if sites == curve.sites else Curve(sites, self.whole.with_open(sites), curve.path)

    def most_deliverable(self, status: Ints) -> int:
        """Return a quick upper bound for sites that are partly decided, from the cut that each tier makes."""
        spare = self.decisions.most_open - np.count_nonzero(status[self.decisions.optional] == OPEN)
        bounds = []
        for members, sizes, bypass in self._tiers:
            largest_free = sizes[status[members] == OPTIONAL][:spare]
            bounds.append(bypass + sizes[status[members] == OPEN].sum() + largest_free.sum())
        return int(min(bounds))

    @cached_property
    def _tiers(self) -> list[tuple[Ints, Ints, int]]:
        """The sources and the warehouses with their sizes, the largest first, and the most that can bypass them."""
        whole, size, tiers = self.whole, site_sizes(self.whole), []
        origins, targets = (whole.sites.row[ends] for ends in whole.route_ends())
        is_stocked = whole.routes.kind == Kind.OPENING
        direct = ((whole.roles[origins] == SOURCE) | is_stocked) & (whole.roles[targets] == DESTINATION)
        opening = sum(whole.routes.capacity[is_stocked].tolist())
        for tier, bypass in ((SOURCE, opening), (WAREHOUSE, sum(size[np.unique(targets[direct])].tolist()))):
            members = np.flatnonzero(whole.roles == tier)
            members = members[np.argsort(-size[members], kind="stable")]
            tiers.append((members, size[members].astype(object if whole.volume > 2**45 else np.int64), bypass))
        return tiers


def site_sizes(problem: Problem) -> Ints:
    """Return the most that each site can make, ship or take over all periods, in Python integers."""
    sizes, is_own = np.zeros(len(problem.roles), dtype=object), problem.sites.kind <= Kind.DESTINATION
    most, shared = problem.sizes[is_own].astype(object), problem.shared
    np.add.at(sizes, problem.sites.row[is_own], most)
    if len(limits := np.flatnonzero(shared.names.kind <= Kind.WAREHOUSE)):
        smallest = int(shared.coefficients[shared.names.product[shared.limits] < 0].min(initial=shared.per_unit))
        by_period = np.zeros((len(sizes), int(problem.sites.period.max()) + 1), dtype=object)
        np.add.at(by_period, (problem.sites.row[is_own], problem.sites.period[is_own]), most)
        at = shared.names.row[limits], shared.names.period[limits]
        by_period[at] = np.minimum(by_period[at], shared.bounds[limits] // smallest)
        sizes = by_period.sum(axis=1)
    return np.minimum(sizes, problem.volume)


def tight_sizes(problem: Problem) -> Floats:
    """Return the size of each site's arc. A store has no limit of its own, but passes only what can leave it."""
    sizes, is_store = problem.sizes.astype(float), problem.sites.kind == Kind.STORE
    if not is_store.any():
        return sizes
    origins, targets = problem.route_ends()
    leaving = np.bincount(origins, np.minimum(problem.routes.capacity, sizes[targets]), len(sizes))
    return np.where(is_store, np.minimum(sizes, leaving), sizes)


class FixedSitesSolve:
    """An engine's work on one set of sites. It sees only the routes between open sites."""

    def __init__(self, whole: Problem, sites: SiteSet, engine: Callable[[Graph], Engine]) -> None:
        self.sites, self.problem = sites, whole.with_open(sites)
        self._routes = None if self.problem.open_arcs.all() else np.flatnonzero(self.problem.open_routes())
        usable = self.problem if self._routes is None else self.problem.with_only(self._routes)
        self._engine = engine(build_graph(usable))
        self.sandwich = self._engine if isinstance(self._engine, Sandwich) else None
        self.starting_plan = self._on_all_routes(self._engine.starting_plan())
        self.shortfall = self.problem.shortfall(self.starting_plan)
        self.delivered = self.problem.demand - self.shortfall.unmet

    @property
    def is_finished(self) -> bool:
        """Whether `curve_so_far` is final."""
        return self.sandwich is None or self.sandwich.is_finished

    @property
    def shortfall_is_proven(self) -> bool:
        """Whether no plan in whole units falls less short."""
        if self.sandwich is None or self.shortfall == self.problem.shortfall(self.relaxed_plan):
            return True
        return self.sandwich.first.is_proven

    def refine(self) -> None:
        if self.sandwich:
            self.sandwich.refine()

    def curve(self) -> Curve:
        return self._as_curve(self._engine.solution_path())

    def curve_so_far(self) -> Curve:
        return self._as_curve(self.sandwich.path_so_far()) if self.sandwich else self.curve()

    @property
    def relaxed_plan(self) -> Ints:
        """A plan that falls the least short if the shared limits are ignored."""
        return self._on_all_routes(self.sandwich.relaxed_plan) if self.sandwich else self.starting_plan

    def _as_curve(self, path: SolutionPath) -> Curve:
        if self._routes is not None:
            path = replace(path, first=self._on_all_routes(path.first), routes=self._routes[path.routes])
        return Curve(self.sites, self.problem, path)

    def _on_all_routes(self, shipments: Ints) -> Ints:
        if self._routes is None:
            return shipments
        flow = np.zeros(len(self.problem.routes), dtype=np.int64)
        flow[self._routes] = shipments
        return flow
