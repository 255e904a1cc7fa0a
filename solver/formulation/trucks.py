"""Trucks: in each period a lane runs a whole number, which all products share. With no size, one holds any load."""

import numpy as np

from solver.formulation.arcs import Kind, SharedLimits
from solver.formulation.problem import Problem
from solver.formulation.products import lane_loads
from solver.model.integers import IntegerNetwork
from solver.model.schema import CRITERIA, Ints


def truck_loads(network: IntegerNetwork, problem: Problem) -> tuple[SharedLimits, dict[str, Ints]]:
    """Return the loads and the charges. A truck that is free on both criteria needs no decision."""
    rules = network.rules
    is_charged = np.any([rules.truck_values[criterion] > 0 for criterion in CRITERIA], axis=0)
    loads = lane_loads(network, problem, Kind.TRUCKS, rules.truck_size, is_charged)
    return loads, {criterion: rules.truck_values[criterion][loads.names.row] for criterion in CRITERIA}
