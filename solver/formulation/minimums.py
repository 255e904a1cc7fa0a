"""Minimums: in each period a lane carries nothing or its least load, and an open site handles its least throughput."""

from solver.formulation.arcs import Kind, SharedLimits
from solver.formulation.problem import Problem
from solver.formulation.products import lane_loads, site_loads
from solver.model.integers import IntegerNetwork


def minimum_loads(network: IntegerNetwork, problem: Problem) -> SharedLimits:
    rules = network.rules
    return SharedLimits.joined(
        lane_loads(network, problem, Kind.MIN_LOAD, rules.min_load, rules.min_load > 0),
        site_loads(network, problem, Kind.MIN_THROUGHPUT, rules.min_throughput, rules.min_throughput > 0),
    )
