"""What a search over site sets is given, and the one exact step that all searches share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from solver.engines import Engine
from solver.engines.graph import Graph, build_graph
from solver.model.integers import IntegerNetwork
from solver.model.schema import DESTINATION, OPEN, OPTIONAL, SOURCE, WAREHOUSE, Ints
from solver.results.curve import Curve

SiteSet: TypeAlias = tuple[int, ...]  # the optional sites that are open, in order


@dataclass(frozen=True)
class SiteProblem:
    network: IntegerNetwork
    engine: Callable[[Graph], Engine]
    delivery: int  # what a set must deliver to count
    least_open: int
    most_open: int

    def curve(self, sites: SiteSet) -> Curve | None:
        """None if these sites deliver too little."""
        tracing = Tracing(self.network, sites, self.engine)
        return tracing.curve() if tracing.delivered >= self.delivery else None

    def trimmed(self, curve: Curve) -> Curve:
        """Without the optional sites that none of its plans uses."""
        origins = self.network.origins
        used = np.union1d(origins[curve.trail.first != 0], origins[curve.trail.lanes])
        sites = tuple(np.intersect1d(np.array(curve.sites, dtype=int), used).tolist())
        return curve if sites == curve.sites else Curve(sites, self.network.with_open(sites), curve.trail)

    def most_deliverable(self, status: Ints) -> int:
        """A quick bound, for sites still partly optional: all goods leave a source, and most pass a warehouse."""
        spare = self.most_open - np.count_nonzero(status[self.network.optional] == OPEN)
        bounds = []
        for members, sizes, bypass in self._tiers:
            largest_free = sizes[status[members] == OPTIONAL][:spare]
            bounds.append(bypass + sizes[status[members] == OPEN].sum() + largest_free.sum())
        return int(min(bounds))

    @cached_property
    def _tiers(self) -> list[tuple[Ints, Ints, int]]:
        """Each role's sites and their sizes, the largest first, and the most that can go round them."""
        network, tiers = self.network, []
        size = np.minimum(network.quantities, network.demand)
        direct = (network.roles[network.origins] == SOURCE) & (network.roles[network.targets] == DESTINATION)
        for role, bypass in ((SOURCE, 0), (WAREHOUSE, int(size[np.unique(network.targets[direct])].sum()))):
            members = np.flatnonzero(network.roles == role)
            members = members[np.argsort(-size[members], kind="stable")]
            tiers.append((members, size[members].astype(object if network.demand > 2**45 else np.int64), bypass))
        return tiers


class Tracing:
    """An engine's work on one set, which sees only the lanes between open sites."""

    def __init__(self, whole: IntegerNetwork, sites: SiteSet, engine: Callable[[Graph], Engine]) -> None:
        self._sites, self.network = sites, whole.with_open(sites)
        is_open = self.network.status == OPEN
        self._lanes = None if is_open.all() else np.flatnonzero(is_open[whole.origins] & is_open[whole.targets])
        usable = self.network if self._lanes is None else self.network.with_lanes(self._lanes)
        self._engine = engine(build_graph(usable))
        self.starting_plan = self._on_all_lanes(self._engine.starting_plan())
        self.delivered = self.network.delivered(self.starting_plan)

    def curve(self) -> Curve:
        trail = self._engine.trail()
        if self._lanes is not None:
            trail = replace(trail, first=self._on_all_lanes(trail.first), lanes=self._lanes[trail.lanes])
        return Curve(self._sites, self.network, trail)

    def _on_all_lanes(self, shipments: Ints) -> Ints:
        if self._lanes is None:
            return shipments
        flow = np.zeros(len(self.network.origins), dtype=np.int64)
        flow[self._lanes] = shipments
        return flow
