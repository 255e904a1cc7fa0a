"""Today's plan: the lanes' `current` quantities, valued on the network as it stands, and what could be saved on it."""

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from solver.analysis.choosing import best_for
from solver.errors import LimitError
from solver.model.integers import UNLIMITED
from solver.model.network import Network
from solver.model.scaling import scale
from solver.model.schema import CLOSED, CRITERIA, DESTINATION, LANE_KEY, OPEN, WAREHOUSE, Ints, lane_name
from solver.progress import Progress, silent
from solver.results.frontier import Frontier
from solver.results.loads import Loads
from solver.results.plan import Aim, Plan
from solver.results.shipping import Shipping

_NOISE = 10**9  # a third written as 33.333333333333 misses its total by less than one part in so many


class Breach(NamedTuple):
    kind: str  # "over", "closed", "short", "surplus" or "unbalanced"
    name: str  # of the site or the lane
    amount: Fraction  # that it ships or, for a destination, receives
    expected: Fraction  # its limit, its demand, or what a warehouse receives


@dataclass(frozen=True)
class Savings:
    today: Shipping
    breaches: list[Breach]
    best: dict[str, Plan]  # by criterion: the least of it with no more of the other, where a plan allows that
    undelivered: Fraction = Fraction(0)  # of what today's plan delivers, by the efficient plans

    def on(self, criterion: str) -> Fraction:
        """Negative if every such plan is worse, as it can be when today's breaks a limit."""
        return Fraction(getattr(self.today, criterion)) - Fraction(getattr(self.best[criterion], criterion))

    @property
    def gainful(self) -> list[str]:
        return [criterion for criterion in self.best if self.on(criterion) > 0]


def todays_plan(network: Network) -> Shipping | None:
    """None if no lane has a quantity. A site is open today if it ships, or if it always is."""
    current = network.lanes.get("current")
    if current is None or not len(lanes := np.flatnonzero(current > 0)):
        return None
    integers, scaled = network.integers, scale(current.to_numpy()[lanes])
    decimals = max(scaled.decimals, integers.decimals["quantity"])
    status = np.where(integers.status == OPEN, OPEN, CLOSED)
    status[integers.origins[lanes]] = OPEN
    loads = Loads(lanes, scaled.integers.astype(object) * 10 ** (decimals - scaled.decimals), decimals)
    return Shipping(network, replace(integers, status=status), loads)


def savings(frontier: Frontier, today: Shipping, progress: Progress = silent) -> Savings:
    """Delivering less is no saving, so plans that do are not compared."""
    undelivered, best = Fraction(today.delivered) - Fraction(frontier.plan(1).delivered), {}
    if undelivered * _NOISE > today.delivered:
        return Savings(today, breaches(today), {}, undelivered)
    for lowered, held in (CRITERIA, CRITERIA[::-1]):
        with suppress(LimitError):
            best[lowered] = best_for(frontier, Aim(f"max_{held}", Fraction(getattr(today, held))), progress)
    return Savings(today, breaches(today), best)


def breaches(shipping: Shipping) -> list[Breach]:
    network, loads = shipping.network.integers, shipping.loads
    unit, names = Fraction(10) ** -loads.decimals, shipping.network.sites["name"].tolist()
    stretch = 10 ** (loads.decimals - network.decimals["quantity"])
    sent, received = loads.by_site(network)
    limits, receives = network.quantities.astype(object) * stretch, network.roles == DESTINATION
    is_closed = network.status == CLOSED
    tests = [
        ("short", receives & _exceeds(limits, received), received, limits),
        ("surplus", receives & _exceeds(received, limits), received, limits),
        ("closed", is_closed & (sent > 0), sent, 0 * sent),
        ("over", ~is_closed & (network.quantities != UNLIMITED) & _exceeds(sent, limits), sent, limits),
        (
            "unbalanced",
            (network.roles == WAREHOUSE) & (_exceeds(sent, received) | _exceeds(received, sent)),
            sent,
            received,
        ),
    ]
    found = [
        Breach(kind, names[site], amounts[site] * unit, expected[site] * unit)
        for kind, fails, amounts, expected in tests
        for site in np.flatnonzero(fails).tolist()
    ]
    capacities, keys = network.capacities[loads.lanes], shipping.network.lanes[LANE_KEY]
    room = capacities.astype(object) * stretch
    return found + [
        Breach("over", lane_name(*keys.iloc[loads.lanes[place]]), loads.amounts[place] * unit, room[place] * unit)
        for place in np.flatnonzero((capacities != UNLIMITED) & _exceeds(loads.amounts, room)).tolist()
    ]


def _exceeds(amounts: Ints, limits: Ints) -> Ints:
    return (amounts - limits) * _NOISE > limits
