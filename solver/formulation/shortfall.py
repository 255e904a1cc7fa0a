"""Unmet demand as a flow: it comes from one more source, which is fictitious and reaches every destination."""

from dataclasses import replace

import numpy as np

from solver.formulation.arcs import Arcs, Kind
from solver.formulation.problem import ORIGIN, SINK, Problem
from solver.model.schema import OPEN
from solver.model.units import UNLIMITED


def with_fictitious_source(problem: Problem, supply: int) -> Problem:
    """Return the problem with that source as its last site, and its routes, which are free, as the last routes."""
    node, decisions = problem.nodes, problem.decisions
    source = Arcs.of(kind=Kind.SOURCE, row=np.array([len(decisions.status)]), tail=ORIGIN, head=node, capacity=supply)
    demands = problem.sites.tail[problem.sites.head == SINK]
    routes = Arcs.of(kind=Kind.FICTITIOUS, row=-1, tail=node, head=demands, capacity=UNLIMITED)
    fixed = {criterion: np.append(values, np.zeros(1, object)) for criterion, values in decisions.fixed.items()}
    decisions = replace(decisions, status=np.append(decisions.status, OPEN), fixed=fixed)
    routes, sites = Arcs.joined(problem.routes, routes), Arcs.joined(problem.sites, source)
    return replace(problem, nodes=node + 1, routes=routes, sites=sites, decisions=decisions)
