"""Proves a frontier right, without trusting the engine that found it."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from math import gcd

import numpy as np

from solver.analysis.proof.steps import Claim, Steps, require
from solver.analysis.residual import ORIGIN, Links
from solver.errors import NUMBA_FAULTS
from solver.model.schema import CRITERIA, OPEN, OPTIONAL
from solver.progress import Progress, silent
from solver.results.curve import Curve
from solver.results.frontier import Frontier
from solver.results.pieces import Piece

_MOST_UNCOMPILED = 200_000  # points times lanes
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
    check(frontier, progress, is_large=len(frontier) * len(frontier.network.integers.origins) > _MOST_UNCOMPILED)


def check(frontier: Frontier, progress: Progress, is_large: bool) -> None:
    """For a large one, compiled code proves what it can first."""
    for number, piece in enumerate(frontier.pieces):

        def report(message: str, share: float, number: int = number) -> None:
            progress(message, (number + share) / len(frontier.pieces))

        _check_sites(frontier, piece.curve)
        _check_curve(piece, f" of set {frontier.set_numbers[piece.curve]}" * frontier.has_site_choice, is_large, report)
    if frontier.has_site_choice:
        _check_envelope(frontier)


def _check_sites(frontier: Frontier, curve: Curve) -> None:
    whole, (least, most) = frontier.network.integers, frontier.open_counts
    is_open = (whole.status == OPEN) | np.isin(np.arange(len(whole.status)), curve.sites)
    is_allowed = (whole.status[list(curve.sites)] == OPTIONAL).all() and least <= len(curve.sites) <= most
    require(is_allowed, "a set of sites is not allowed")
    require((curve.network.quantities == whole.quantities * is_open).all(), "a closed site may ship")
    for axis, criterion in enumerate(CRITERIA):
        fixed, stretch = sum(whole.fixed[criterion][is_open].tolist()), whole.stretch(criterion)
        adds_up = all(
            g[axis] == fixed + stretch * t[axis] for g, t in zip(curve.totals, curve.trail.totals, strict=True)
        )
        require(adds_up, "a total does not include the fixed values of its sites")


def _check_envelope(frontier: Frontier) -> None:
    delivered = {curve.network.delivered(curve.trail.first) for curve in frontier.set_numbers}
    require(len(delivered) == 1, "the sets of sites deliver different amounts")
    require(all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(frontier.totals)), "a point is dominated or repeated")
    for point, (cost, deterioration) in enumerate(frontier.totals, 1):
        require(frontier.least_within(0, cost) == deterioration, f"another set's plan dominates plan {point}")


def _check_curve(piece: Piece, whose: str, is_large: bool, progress: Progress) -> None:
    """From the corner at or before the piece's start to the one at or after its end."""
    curve = piece.curve
    links, totals = Links.of(curve.network), curve.trail.totals
    first, last = curve.last_within(0, piece.start[0]) or 0, curve.last_within(1, piece.end[1]) or 0
    segments, steps = _segment_weights(totals), Steps.of(links, curve.trail, first, last)
    if fault := steps.first_fault(links, totals[first : last + 1]):
        require(False, fault[1].format(f"plan {first + fault[0] + 1}{whose}"))
    require(_delivers_the_most(links, steps), f"plan {first + 1}{whose} could deliver more")

    cheapest, gentlest = links.lexicographic((1, 0), (0, 1)), links.lexicographic((0, 1), (1, 0))
    claims = [(0, cheapest)] * (first == 0) + list(enumerate([*segments, gentlest][first : last + 1]))

    def heartbeat(place: int) -> None:
        progress(f"Proving plan {first + claims[place][0] + 1:,} of {len(totals):,}{whose}", place / len(claims))

    doubtful = _not_quickly_proven(links, steps, claims, heartbeat) if is_large else range(len(claims))
    if (place := _first_false(links, steps, claims, doubtful, heartbeat)) is not None:
        plan, weights = f"plan {first + claims[place][0] + 1}{whose}", claims[place][1]
        require(weights is not cheapest, f"{plan} is not the cheapest plan")
        require(weights is not gentlest, f"{plan} is not the plan of least deterioration")
        require(False, f"a better plan lies between {plan} and the next")


def _delivers_the_most(links: Links, steps: Steps) -> bool:
    steps.apply(0, 1, flow := np.zeros_like(links.limit))
    return flow[-1] == links.limit[-1] or not links.feeding_the_sink(flow)[ORIGIN]


def _not_quickly_proven(
    links: Links, steps: Steps, claims: list[Claim], heartbeat: Callable[[int], None]
) -> Iterable[int]:
    try:
        from solver.analysis.proof.potentials import unproven_claims
    except NUMBA_FAULTS:
        return range(len(claims))
    return unproven_claims(links, steps, claims, heartbeat)


def _first_false(
    links: Links, steps: Steps, claims: list[Claim], places: Iterable[int], heartbeat: Callable[[int], None]
) -> int | None:
    """Finds each one's potentials afresh, in integers of any size."""
    flow, applied, likely = np.zeros_like(links.limit), 0, np.zeros(len(links.start), dtype=bool)
    for place in places:
        heartbeat(place)
        step, weights = claims[place]
        steps.apply(applied, applied := step + 1, flow)
        likely &= step % _FORGET_EVERY != 0
        if links.reduced_prices(flow, weights, likely) is None:
            return place
    return None


def _segment_weights(totals: list[tuple[int, int]]) -> list[tuple[int, int]]:
    steps = [(left[1] - right[1], right[0] - left[0]) for left, right in pairwise(totals)]
    require(all(min(step) > 0 for step in steps), "a point is dominated or repeated")
    require(all(b * c < a * d for (a, b), (c, d) in pairwise(steps)), "a point is not a corner of the frontier")
    return [(saved // gcd(saved, spent), spent // gcd(saved, spent)) for saved, spent in steps]
