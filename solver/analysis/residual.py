"""The ways in which a plan could still change, and the potentials that prove no change would help.

This restates the model from the network's own limits, and shares no code with the engines or their graph.
Goods run from one origin, through each site's entrance and exit, to one sink. A *link* is a lane or a site;
a *move* raises or lowers the flow on one link.
"""

from dataclasses import dataclass

import numpy as np

from solver.errors import EngineError
from solver.model.integers import IntegerNetwork
from solver.model.schema import DESTINATION, SOURCE, Ints, Mask

ORIGIN, SINK = 0, 1


@dataclass(frozen=True)
class Links:
    """Lanes, then sites, then one link that returns all that is delivered from the sink to the origin."""

    lanes: int
    nodes: int
    start: Ints
    end: Ints
    limit: Ints
    cost: Ints
    deterioration: Ints
    network: IntegerNetwork

    @classmethod
    def of(cls, network: IntegerNetwork) -> "Links":
        sites = np.arange(len(network.roles))
        entrance = np.where(network.roles == SOURCE, ORIGIN, 2 + 2 * sites)
        exit_ = np.where(network.roles == DESTINATION, SINK, 3 + 2 * sites)
        free = np.zeros(len(sites) + 1, dtype=np.int64)
        return cls(
            lanes=len(network.origins),
            nodes=2 + 2 * len(sites),
            start=np.concatenate([exit_[network.origins], entrance, [SINK]]),
            end=np.concatenate([entrance[network.targets], exit_, [ORIGIN]]),
            limit=np.concatenate([network.capacities, network.quantities, [network.demand]]),
            cost=np.append(network.cost, free),
            deterioration=np.append(network.deterioration, free),
            network=network,
        )

    def flow(self, shipments: Ints) -> Ints:
        """The flow on every link, given that on the lanes."""
        network, used = self.network, np.flatnonzero(shipments != 0)
        sent, received = np.zeros((2, len(network.roles)), dtype=shipments.dtype)
        np.add.at(sent, network.origins[used], shipments[used])
        np.add.at(received, network.targets[used], shipments[used])
        delivering = network.roles == DESTINATION
        return np.concatenate([shipments, np.where(delivering, received, sent), [received[delivering].sum()]])

    def prices(self, flow: Ints, weights: tuple[int, int]) -> Ints:
        """Each link's weighted price: in Python integers if sums of them could pass 64 bits."""
        dearest = weights[0] * int(self.cost.max()) + weights[1] * int(self.deterioration.max())
        any_route = self.nodes * (dearest + 1)
        kind = np.int64 if 8 * max(any_route, *weights) < 2**63 else object
        prices = weights[0] * self.cost.astype(kind, copy=False) + weights[1] * self.deterioration.astype(
            kind, copy=False
        )
        # While demand is unmet, delivering more is worth any price.
        prices[-1] = -any_route if flow[-1] < self.limit[-1] else 0
        return prices

    def can_rise(self, flow: Ints) -> Mask:
        return flow < self.limit

    def can_fall(self, flow: Ints) -> Mask:
        possible = flow > 0
        possible[-1] &= flow[-1] < self.limit[-1]
        return possible

    def feeding_the_sink(self, flow: Ints) -> Mask:
        """The nodes from which more could still be delivered."""
        start, end = self.moves(np.flatnonzero(self.can_rise(flow)[:-1]), np.flatnonzero(flow[:-1] > 0))
        feeding = reachable(self.nodes, SINK, end, start)
        feeding[SINK] = False
        return feeding

    def lexicographic(self, first: tuple[int, int], then: tuple[int, int]) -> tuple[int, int]:
        """Weights under which `then` only ever breaks ties of `first`."""
        factor = 2 * self.nodes * (then[0] * int(self.cost.max()) + then[1] * int(self.deterioration.max())) + 1
        return factor * first[0] + then[0], factor * first[1] + then[1]

    def reduced_prices(self, flow: Ints, weights: tuple[int, int], likely: Mask | None = None) -> Ints | None:
        """Prices, less potentials that leave no possible move a gain. None if the flow is not optimal.

        The potentials are shortest distances. They are found on the used links and those marked `likely`,
        which gains any link that proves them wrong.
        """
        prices, can_rise = self.prices(flow, weights), self.can_rise(flow)
        likely = np.zeros(len(flow), dtype=bool) if likely is None else likely
        likely |= flow > 0
        falling = np.flatnonzero(self.can_fall(flow))
        potential = np.zeros(self.nodes, dtype=prices.dtype)
        floor = 2 * int(prices[falling].min(initial=prices[-1])) - 2 * self.nodes * int(prices[:-1].max())
        while True:
            rising = np.flatnonzero(likely & can_rise)
            start, end = self.moves(rising, falling)
            if not relax(potential, start, end, np.append(prices[rising], -prices[falling]), floor):
                return None
            reduced = prices + potential[self.start] - potential[self.end]
            gainful = can_rise & (reduced < 0)
            if not gainful.any():
                return reduced
            likely |= gainful

    def optimal_reduced_prices(self, flow: Ints, weights: tuple[int, int]) -> Ints:
        reduced = self.reduced_prices(flow, weights)
        if reduced is None:
            raise EngineError("A plan on the frontier is not optimal. Solve again with another engine.")
        return reduced

    def moves(self, rising: Ints, falling: Ints) -> tuple[Ints, Ints]:
        """The nodes at which these moves start and end."""
        return np.append(self.start[rising], self.end[falling]), np.append(self.end[rising], self.start[falling])


def relax(label: Ints, start: Ints, end: Ints, length: Ints | int = 0, floor: int = 0) -> bool:
    """Lower labels along the moves until none drops (Bellman and Ford). False if they never settle."""
    for _ in range(len(label) + 1):
        offered = label[start] + length
        better = np.flatnonzero(offered < label[end])
        if not len(better):
            return True
        np.minimum.at(label, end[better], offered[better])
        if label.min() < floor:
            break
    return False


def reachable(nodes: int, seeds: Ints | int, start: Ints, end: Ints) -> Mask:
    unreached = np.ones(nodes, dtype=np.int64)
    unreached[seeds] = 0
    relax(unreached, start, end)
    return unreached == 0
