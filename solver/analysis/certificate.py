"""Proves a frontier right, without trusting the engine that found it."""

from fractions import Fraction
from itertools import pairwise
from math import gcd

import numpy as np

from solver.analysis.residual import Links
from solver.errors import EngineError
from solver.model.schema import Ints
from solver.progress import Progress, silent
from solver.results.frontier import Frontier

_FORGET_EVERY = 50  # points; links that mattered long ago only slow the search for potentials


def verify(frontier: Frontier, *, progress: Progress = silent) -> None:
    """Raise `EngineError` unless all of this holds, in exact arithmetic:

    - every plan keeps every limit, delivers as much as can be delivered, and adds up to its point;
    - the points turn strictly, so none is dominated or lies inside a segment;
    - potentials show that no plan lies below any segment, so no point is missing;
    - the first and last points are the two lexicographic optima.
    """
    links, totals = Links.of(frontier.network.integers), frontier.trail.totals
    segments = _segment_weights(totals)
    likely = np.zeros(len(links.start), dtype=bool)
    delivered = set()
    for index, (shipments, _) in enumerate(frontier.trail.walk()):
        progress(f"Proving plan {index + 1:,} of {len(totals):,}", index / len(totals))
        plan, flow = f"plan {index + 1}", links.flow(shipments)
        _check_plan(links, flow, totals[index], plan)
        delivered.add(int(flow[-1]))
        _require(len(delivered) == 1, f"{plan} delivers a different amount from the others")
        claims = []
        if index == 0:
            claims.append((links.lexicographic((1, 0), (0, 1)), f"{plan} is not the cheapest plan"))
        if index < len(segments):
            claims.append((segments[index], f"a better plan lies between {plan} and the next"))
        else:
            claims.append((links.lexicographic((0, 1), (1, 0)), f"{plan} is not the plan of least deterioration"))
        likely &= index % _FORGET_EVERY != 0
        for weights, fault in claims:
            _require(links.reduced_prices(flow, weights, likely) is not None, fault)


def _segment_weights(totals: list[tuple[int, int]]) -> list[tuple[int, int]]:
    steps = [(left[1] - right[1], right[0] - left[0]) for left, right in pairwise(totals)]
    _require(all(min(step) > 0 for step in steps), "a point is dominated or repeated")
    rates = [Fraction(spent, saved) for saved, spent in steps]
    _require(all(lower < higher for lower, higher in pairwise(rates)), "a point is not a corner of the frontier")
    return [(saved // gcd(saved, spent), spent // gcd(saved, spent)) for saved, spent in steps]


def _check_plan(links: Links, flow: Ints, totals: tuple[int, int], plan: str) -> None:
    used = np.flatnonzero(flow != 0)
    amounts = flow[used].astype(object)
    _require(((flow[used] > 0) & (flow[used] <= links.limit[used])).all(), f"{plan} breaks a limit")
    balance = np.zeros(links.nodes, dtype=object)
    np.add.at(balance, links.end[used], amounts)
    np.subtract.at(balance, links.start[used], amounts)
    _require(not balance.any(), f"in {plan}, a warehouse does not send on what it receives")
    found = tuple(sum(values[used].astype(object) * amounts) for values in (links.cost, links.deterioration))
    _require(found == totals, f"{plan} does not add up to its point")


def _require(holds: bool | np.bool_, fault: str) -> None:
    if not holds:
        raise EngineError(f"The frontier failed its certificate: {fault}.")
