"""Two questions of coverage, each put as a network with one criterion, so that any search over sets can answer it."""

from dataclasses import replace

import numpy as np

from solver.model.integers import UNLIMITED, IntegerNetwork
from solver.model.schema import CRITERIA, DESTINATION, OPEN, SOURCE, Ints


def charging_for_unmet_demand(network: IntegerNetwork) -> IntegerNetwork:
    """Its least cost is the least demand that must go unmet: only a last, fictitious source costs anything."""
    destinations, sites = np.flatnonzero(network.roles == DESTINATION), len(network.roles)
    added = np.ones(len(destinations), dtype=np.int64)
    widened = replace(
        network,
        roles=np.append(network.roles, SOURCE),
        quantities=np.append(network.quantities, UNLIMITED),
        status=np.append(network.status, OPEN),
        origins=np.append(network.origins, sites * added),
        targets=np.append(network.targets, destinations),
        capacities=np.append(network.capacities, UNLIMITED * added),
    )
    return _charging(widened, np.append(np.zeros_like(network.cost), added), np.zeros(sites + 1, dtype=np.int64))


def charging_for_each_site(network: IntegerNetwork, status: Ints) -> IntegerNetwork:
    """Its least cost is the fewest of the sites that this `status` makes optional with which demand can be met."""
    network = replace(network, status=status)
    return _charging(
        network, np.zeros_like(network.cost), np.isin(np.arange(len(status)), network.optional).astype(int)
    )


def _charging(network: IntegerNetwork, lanes: Ints, sites: Ints) -> IntegerNetwork:
    return replace(
        network,
        cost=lanes,
        deterioration=np.zeros_like(lanes),
        fixed={"cost": sites.astype(object), "deterioration": np.zeros(len(sites), dtype=object)},
        decimals=dict.fromkeys(network.decimals, 0),
        grand_decimals=dict.fromkeys(CRITERIA, 0),
    )
