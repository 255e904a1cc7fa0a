"""What a site's capacity is worth at every size.

That is itself a trade-off: between the weighted total, and the flow through the site with its limit lifted. So the
engines find all of its breakpoints in one sweep.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from solver.analysis.choosing import typical_rate
from solver.model.integers import UNLIMITED, IntegerNetwork
from solver.model.scaling import EXACT_DIGITS
from solver.model.schema import Ints
from solver.progress import Progress
from solver.results.frontier import Frontier
from solver.results.plan import Plan
from solver.trials.replanning import Replanner


@dataclass(frozen=True)
class CapacityCurve:
    """Below the first size, each unit less is one less delivered. Above the last, nothing more is gained."""

    rate: Fraction
    limit: Fraction | None  # as it stands
    sizes: list[Fraction]
    gains: list[Fraction]  # the fall in cost + rate × deterioration, against the limit or the nearest size to it

    @property
    def gains_per_unit(self) -> list[Fraction]:
        """From each size to the next."""
        return [(d - b) / (c - a) for (a, b), (c, d) in pairwise(zip(self.sizes, self.gains, strict=True))]


def capacity_curve(frontier: Frontier, plan: Plan, site: int, progress: Progress) -> CapacityCurve:
    network, rate = plan.operating, typical_rate(plan)
    prices, price_unit = _weighted_prices(network, rate)
    quantities = np.where(np.arange(len(network.roles)) == site, UNLIMITED, network.quantities)
    lifted = replace(network, quantities=quantities, cost=prices, deterioration=(network.origins == site).astype(int))
    corners = Replanner(frontier, lambda _, share: progress("Trying every size", share)).engine(lifted).trail().totals
    unit = Fraction(10) ** -network.decimals["quantity"]
    totals = {flow * unit: total * unit * price_unit for total, flow in corners[::-1]}
    limit = None if network.quantities[site] == UNLIMITED else int(network.quantities[site]) * unit
    now = max(totals) if limit is None else min(max(limit, min(totals)), max(totals))
    for (a, b), (c, d) in pairwise(list(totals.items())):
        if a < now < c:
            totals[now] = b + (d - b) * (now - a) / (c - a)
    sizes = sorted(totals)
    return CapacityCurve(rate, limit, sizes, [totals[now] - totals[size] for size in sizes])


def _weighted_prices(network: IntegerNetwork, rate: Fraction) -> tuple[Ints, Fraction]:
    """Whole numbers, and the cost that 1 stands for. Like any values, they are rounded if they have too many digits."""
    weights = network.weights(rate)
    prices = weights[0] * network.cost.astype(object) + weights[1] * network.deterioration.astype(object)
    cut = 10 ** max(0, len(str(prices.max(initial=0))) - EXACT_DIGITS)
    return ((prices + cut // 2) // cut).astype(np.int64), Fraction(cut, weights[0]) / Fraction(10) ** network.decimals[
        "cost"
    ]
