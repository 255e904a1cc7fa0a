"""The model, stated once: a flow graph whose arcs know what they stand for, and the decisions that switch them.

Goods enter from one origin through a source's arc, move along *routes*, pass through warehouses' arcs and leave through
a destination's, into one sink. What is still in stock at the end returns to the origin. Each site has an arc for each
period, and each route leads from the exit of one such arc to the entrance of another. Every limit is the capacity of an
arc, except those that products share. Each product has a graph of its own, between the same origin and sink.

A plan states the flow on the routes, and that on the sites' arcs follows from it. It first has the least `Shortfall`,
and then minimises the criteria.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from enum import Flag, IntEnum, auto
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from solver.formulation.optional_sites import SiteDecisions
from solver.model.schema import DESTINATION, SOURCE, WAREHOUSE, Ints, Mask
from solver.model.units import Units, is_ample

ORIGIN, SINK = 0, 1


class Kind(IntEnum):
    """What an arc stands for.

    Its `row` is a position among the lanes if it is a lane, and otherwise among the sites.
    """

    SOURCE = SOURCE
    WAREHOUSE = WAREHOUSE
    DESTINATION = DESTINATION
    LANE = auto()
    FICTITIOUS = auto()  # it has no row
    STORE = auto()  # a site's arc that all its goods pass in a period, if it holds stock
    OPENING = auto()  # a site's arc that brings its opening stock in, and the route from that to its store
    CLOSING = auto()  # a site's arc that takes what it holds at the very end
    MAKING = auto()  # the route from a source into its store
    RELEASE = auto()  # the route from a store to its warehouse or destination
    STOCK = auto()  # a route from a store to the next period's
    STAY = auto()  # no arc, but the limit on how long a product may lie in a store


class Priority(IntEnum):
    """How much it matters that a route is full."""

    NONE = 0
    AFTER_DELIVERY = auto()  # a minimum stock
    BEFORE_DELIVERY = auto()  # opening stock, which cannot be thrown away


class Shortfall(NamedTuple):
    """These amounts say what a flow fails to do, the gravest first. So the least tuple is the best."""

    stranded: int = 0  # opening stock that has nowhere to go
    unmet: int = 0  # demand
    unkept: int = 0  # minimum stock, summed over the periods


class Feature(Flag):
    """What a solver must support beyond a plain flow."""

    OPTIONAL_SITES = auto()
    SHARED_LIMITS = auto()
    SITES_WITHIN_A_LIMIT = auto()  # a search of the sets of sites for one budget or limit alone


_TYPES = {
    "kind": np.int8,
    "row": np.int32,
    "period": np.int16,
    "product": np.int16,
    "tail": np.int32,
    "head": np.int32,
    "priority": np.int8,
}


@dataclass(frozen=True, eq=False)
class Arcs:
    kind: Ints
    row: Ints
    period: Ints  # for a lane, that of leaving
    tail: Ints
    head: Ints
    capacity: Ints
    cost: Ints
    deterioration: Ints
    priority: Ints
    product: Ints

    @classmethod
    def of(cls, **columns: Ints | int) -> Self:
        """Make arcs from columns that broadcast to one shape, such as periods by sites. Any left out is 0."""
        typed = (np.asarray(columns.get(c.name, 0), _TYPES.get(c.name, np.int64)) for c in fields(cls))
        return cls(*(column.reshape(-1) for column in np.broadcast_arrays(*typed)))

    @classmethod
    def joined(cls, *parts: "Arcs") -> "Arcs":
        if len(filled := [part for part in parts if len(part)]) == 1:
            return filled[0]
        return cls(*(np.concatenate([getattr(part, column.name) for part in parts]) for column in fields(cls)))

    def __len__(self) -> int:
        return len(self.tail)

    def __getitem__(self, chosen: Ints | Mask | slice) -> "Arcs":
        return Arcs(*(getattr(self, column.name)[chosen] for column in fields(Arcs)))


@dataclass(frozen=True, eq=False)
class SharedLimits:
    """Each limit bounds a sum over the routes: entry i adds `coefficients[i]` times the flow on `routes[i]`.

    A limit is named as an arc is. Its product is `SHARED`, unless it is of `Kind.STAY`.
    """

    names: Arcs
    bounds: Ints  # Python numbers
    limits: Ints
    routes: Ints
    coefficients: Ints
    per_unit: int = 1  # the coefficient of a product of size 1

    @classmethod
    def none(cls) -> "SharedLimits":
        nothing = np.zeros(0, dtype=np.int64)
        return cls(Arcs.of(kind=nothing), nothing.astype(object), nothing, nothing, nothing)

    def __len__(self) -> int:
        return len(self.bounds)

    def sums(self, flow: Ints) -> Ints:
        """Return each limit's sum in Python integers. The flow may run on beyond the routes."""
        used, sums = np.flatnonzero(flow[self.routes]), np.zeros(len(self), dtype=object)
        np.add.at(
            sums, self.limits[used], self.coefficients[used].astype(object) * flow[self.routes[used]].astype(object)
        )
        return sums

    def are_kept_by(self, flow: Ints) -> bool:
        return bool((self.sums(flow) <= self.bounds).all())

    def __getitem__(self, chosen: Mask) -> "SharedLimits":
        kept = chosen[self.limits]
        limits = (np.cumsum(chosen) - 1)[self.limits[kept]]
        entries = limits, self.routes[kept], self.coefficients[kept]
        return SharedLimits(self.names[chosen], self.bounds[chosen], *entries, self.per_unit)

    def only(self, routes: Ints, among: int) -> "SharedLimits":
        """Return the same limits for a problem that has only these of so many routes."""
        place = np.full(among, -1)
        place[routes] = np.arange(len(routes))
        kept = place[self.routes] >= 0
        return replace(
            self, limits=self.limits[kept], routes=place[self.routes[kept]], coefficients=self.coefficients[kept]
        )


@dataclass(frozen=True, eq=False)
class Problem:
    nodes: int
    routes: Arcs
    sites: Arcs  # these cost nothing, as a route's values include the handling at its start
    decisions: SiteDecisions
    units: Units
    shared: SharedLimits = field(default_factory=SharedLimits.none)

    @property
    def features(self) -> Feature:
        sites = Feature.OPTIONAL_SITES if len(self.decisions.optional) else Feature(0)
        return sites | Feature.SHARED_LIMITS if len(self.shared) else sites

    @cached_property
    def demand(self) -> int:
        return int(self.sites.capacity[self.sites.head == SINK].sum())

    @cached_property
    def volume(self) -> int:
        """The most that any plan needs to move: the demand, the opening stock and every minimum."""
        return self.demand + int(self.routes.capacity[self.prioritised].sum())

    @property
    def sizes(self) -> Ints:
        """The most that any plan needs to send through each site's arc."""
        return np.minimum(self.sites.capacity, self.volume)

    @cached_property
    def roles(self) -> Ints:
        """The role of each site."""
        roles, is_own = np.zeros_like(self.decisions.status), self.sites.kind <= Kind.DESTINATION
        roles[self.sites.row[is_own]] = self.sites.kind[is_own]
        return roles

    @cached_property
    def stocking(self) -> Ints:
        """The routes that hold stock, or bring the opening stock in."""
        return np.flatnonzero((self.routes.kind == Kind.STOCK) | (self.routes.kind == Kind.OPENING))

    @cached_property
    def prioritised(self) -> Ints:
        """The routes that should be full."""
        return self.stocking[self.routes.priority[self.stocking] > 0]

    def rewards(self) -> tuple[int, Ints]:
        """Return rewards that rank flows as their shortfalls do: for a delivery, and on each prioritised route.

        A cycle passes the origin once, so it changes the delivery by at most a unit. It may change every minimum.
        """
        is_minimum = self.routes.priority[self.prioritised] == Priority.AFTER_DELIVERY
        delivery = int(is_minimum.sum()) + 1
        return delivery, np.where(is_minimum, 1, 2 * delivery)

    @cached_property
    def site_arc_at(self) -> Ints:
        """The site's arc that each node is an end of, apart from the origin and the sink."""
        arcs = np.zeros(self.nodes, dtype=np.int32)
        arcs[self.sites.tail] = arcs[self.sites.head] = np.arange(len(self.sites))
        return arcs

    def route_ends(self) -> tuple[Ints, Ints]:
        """Return the site's arc at the start of each route, and that at its end."""
        return self.site_arc_at[self.routes.tail], self.site_arc_at[self.routes.head]

    def clamped(self, limits: Ints) -> Ints:
        """Return these limits with the volume for each ample one, which is all that a plan needs of it."""
        return np.where(is_ample(limits), self.volume, limits) if len(self.units.ample) else limits

    def site_flows(self, used: Ints, amounts: Ints) -> tuple[Ints, Ints]:
        """Return what each site's arc sends on and what it receives, when these routes carry these amounts."""
        surplus = np.zeros(self.nodes, dtype=amounts.dtype)
        np.add.at(surplus, self.routes.head[used], amounts)
        np.subtract.at(surplus, self.routes.tail[used], amounts)
        sent, received = -surplus[self.sites.head], surplus[self.sites.tail]
        is_end = self.sites.head <= SINK
        return np.where(is_end, received, sent), np.where(self.sites.tail == ORIGIN, sent, received)

    def delivered(self, flow: Ints) -> int:
        used = np.flatnonzero(flow != 0)
        return int(self.site_flows(used, flow[used])[0][self.sites.head == SINK].sum())

    def unmet_by_product(self, flow: Ints) -> Ints:
        used, unmet = np.flatnonzero(flow != 0), np.zeros(self.sites.product.max() + 1, dtype=np.int64)
        lacking = (self.sites.capacity - self.site_flows(used, flow[used])[0]) * (self.sites.head == SINK)
        np.add.at(unmet, self.sites.product, lacking)
        return unmet

    def shortfall(self, flow: Ints) -> Shortfall:
        routes = self.prioritised
        lack, is_minimum = (
            self.routes.capacity[routes] - flow[routes],
            self.routes.priority[routes] == Priority.AFTER_DELIVERY,
        )
        return Shortfall(int(lack[~is_minimum].sum()), self.demand - self.delivered(flow), int(lack[is_minimum].sum()))

    @cached_property
    def transfers(self) -> Ints:
        """The routes between and within warehouses, which alone can form a cycle, unless none of them is a lane."""
        is_inner = (self.roles == WAREHOUSE)[self.sites.row][self.site_arc_at] & (np.arange(self.nodes) > SINK)
        routes = np.flatnonzero(is_inner[self.routes.tail] & is_inner[self.routes.head])
        routes = routes[np.isin(self.routes.kind[routes], (Kind.LANE, Kind.RELEASE))]
        # A round trip makes stock arrive anew, so it may be there to keep a limit on its stay.
        routes = routes[~np.isin(self.routes.product[routes], self.shared.names.product)]
        return routes if (self.routes.kind[routes] == Kind.LANE).any() else routes[:0]

    def with_open(self, chosen: Sequence[int] | Ints) -> "Problem":
        """Return the plain flow problem in which these optional sites are open, and closed sites have no capacity."""
        if self.decisions.is_open.all():
            return self
        decisions = self.decisions.with_open(chosen)
        return replace(self, decisions=decisions).without(np.flatnonzero(~decisions.is_open))

    def without(self, sites: Sequence[int] | Ints) -> "Problem":
        """Return the problem in which these sites make, hold and ship nothing. They still pay, if they are open."""
        emptied = self.with_site_capacities(np.where(np.isin(self.sites.row, sites), 0, self.sites.capacity))
        return emptied._zeroing(sites, "capacity", self.stocking)

    def waiving(self, sites: Sequence[int] | Ints) -> "Problem":
        """Return the problem in which these sites need not keep their minimums, nor use their opening stock."""
        return self._zeroing(sites, "priority", self.prioritised)

    def _zeroing(self, sites: Sequence[int] | Ints, column: str, routes: Ints) -> "Problem":
        if not len(routes := routes[np.isin(self.routes.row[routes], sites)]):
            return self
        values = getattr(self.routes, column).copy()
        values[routes] = 0
        return replace(self, routes=replace(self.routes, **{column: values}))

    @property
    def open_arcs(self) -> Mask:
        """Which of the sites' arcs belong to a site that is certain to be open."""
        return self.decisions.is_open[self.sites.row]

    def open_routes(self) -> Mask:
        is_open = self.open_arcs[self.site_arc_at]
        return is_open[self.routes.tail] & is_open[self.routes.head]

    def with_only(self, routes: Ints) -> "Problem":
        return replace(self, routes=self.routes[routes], shared=self.shared.only(routes, len(self.routes)))

    def with_site_capacities(self, capacities: Ints) -> "Problem":
        return replace(self, sites=replace(self.sites, capacity=capacities))

    def with_route_capacities(self, capacities: Ints) -> "Problem":
        return replace(self, routes=replace(self.routes, capacity=capacities))

    def with_criteria(self, cost: Ints, deterioration: Ints) -> "Problem":
        return replace(self, routes=replace(self.routes, cost=cost, deterioration=deterioration))

    def with_fixed(self, criterion: str, on_routes: int) -> int:
        """Return a total over the routes as a grand total, with the fixed values of the open sites."""
        return on_routes * self.units.scale_factor(criterion) + self.decisions.fixed_total(criterion)
