"""Lanes: each is a route in each period, from one site to another in the period of its arrival."""

import numpy as np

from solver.formulation.arcs import Arcs, Kind
from solver.formulation.sites import Docks
from solver.model.integers import IntegerNetwork


def lane_arcs(network: IntegerNetwork, docks: Docks) -> Arcs:
    period = np.arange(network.periods, dtype=np.int16)[:, None]
    arrival = period + network.transit
    arcs = Arcs.of(
        kind=Kind.LANE,
        row=np.arange(len(network.origins), dtype=np.int32),
        period=period,
        tail=docks.leaving[:, network.origins],
        head=docks.arriving[np.minimum(arrival, network.periods - 1), network.targets],
        capacity=network.capacities,
        **network.values,
    )
    is_run = network.carries & (arrival < network.periods)
    return arcs if is_run.all() else arcs[is_run.ravel()]
