"""Proves a frontier right, without trusting the engine that found it."""

from fractions import Fraction
from itertools import islice, pairwise
from math import gcd

import numpy as np

from solver.analysis.residual import Links
from solver.errors import EngineError
from solver.model.schema import CRITERIA, OPEN, OPTIONAL, Ints
from solver.progress import Progress, silent
from solver.results.curve import Curve
from solver.results.frontier import Frontier
from solver.results.pieces import Piece

_FORGET_EVERY = 50  # points; links that mattered long ago only slow the search for potentials


def verify(frontier: Frontier, *, progress: Progress = silent) -> None:
    """Raise `EngineError` unless all of this holds for each piece, among the plans of its own sites, exactly:

    - every plan keeps every limit, delivers as much as can be delivered, and adds up to its point;
    - the points turn strictly, so none is dominated or lies inside a segment;
    - potentials show that no plan lies below any segment, so no point is missing;
    - the first and last points are the two lexicographic optima.

    Where sites are optional, each piece's set is allowed and no piece dominates another's point. That no other set
    does better is not proven.
    """
    for number, piece in enumerate(frontier.pieces):

        def report(message: str, share: float, number: int = number) -> None:
            progress(message, (number + share) / len(frontier.pieces))

        _check_sites(frontier, piece.curve)
        _check_curve(piece, f" of set {frontier.set_numbers[piece.curve]}" * frontier.has_site_choice, report)
    if frontier.has_site_choice:
        _check_envelope(frontier)


def _check_sites(frontier: Frontier, curve: Curve) -> None:
    whole, (least, most) = frontier.network.integers, frontier.open_counts
    is_open = (whole.status == OPEN) | np.isin(np.arange(len(whole.status)), curve.sites)
    is_allowed = (whole.status[list(curve.sites)] == OPTIONAL).all() and least <= len(curve.sites) <= most
    _require(is_allowed, "a set of sites is not allowed")
    _require((curve.network.quantities == whole.quantities * is_open).all(), "a closed site may ship")
    for axis, criterion in enumerate(CRITERIA):
        fixed, stretch = sum(whole.fixed[criterion][is_open].tolist()), whole.stretch(criterion)
        adds_up = all(
            g[axis] == fixed + stretch * t[axis] for g, t in zip(curve.totals, curve.trail.totals, strict=True)
        )
        _require(adds_up, "a total does not include the fixed values of its sites")


def _check_envelope(frontier: Frontier) -> None:
    delivered = {curve.network.delivered(curve.trail.first) for curve in frontier.set_numbers}
    _require(len(delivered) == 1, "the sets of sites deliver different amounts")
    _require(all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(frontier.totals)), "a point is dominated or repeated")
    for point, (cost, deterioration) in enumerate(frontier.totals, 1):
        _require(frontier.least_within(0, cost) == deterioration, f"another set's plan dominates plan {point}")


def _check_curve(piece: Piece, whose: str, progress: Progress) -> None:
    """From the corner at or before the piece's start to the one at or after its end."""
    curve = piece.curve
    links, totals = Links.of(curve.network), curve.trail.totals
    first, last = curve.last_within(0, piece.start[0]) or 0, curve.last_within(1, piece.end[1]) or 0
    segments = _segment_weights(totals)
    likely = np.zeros(len(links.start), dtype=bool)
    delivered = set()
    for index, (shipments, _) in islice(enumerate(curve.trail.walk()), first, last + 1):
        progress(f"Proving plan {index + 1:,} of {len(totals):,}{whose}", (index - first) / (last + 1 - first))
        plan, flow = f"plan {index + 1}{whose}", links.flow(shipments)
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
