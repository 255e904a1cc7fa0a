"""Single sourcing: all that a site receives, by any mode, of every product and in every period, comes from one site."""

import numpy as np

from solver.formulation.arcs import Arcs, Kind, SharedLimits
from solver.formulation.problem import Problem
from solver.model.integers import IntegerNetwork


def supplies(network: IntegerNetwork, problem: Problem) -> SharedLimits:
    """Return a sum for each single-sourced site and each site that has a lane to it."""
    if not network.rules.single_source.any():
        return SharedLimits.none()
    routes, count = np.flatnonzero(problem.routes.kind == Kind.LANE), len(network.roles)
    routes = routes[network.rules.single_source[network.targets[problem.routes.row[routes]]]]
    lanes = problem.routes.row[routes]
    pairs, places = np.unique(
        network.targets[lanes].astype(np.int64) * count + network.origins[lanes], return_inverse=True
    )
    names = Arcs.of(kind=Kind.SINGLE_SOURCE, row=pairs // count, tail=pairs % count)
    return SharedLimits(names, np.zeros(len(pairs), dtype=object), places, routes, np.ones_like(routes))
