"""Which lanes matter across a frontier, and what each destination costs to serve."""

from collections import defaultdict
from fractions import Fraction
from graphlib import TopologicalSorter

import numpy as np
import pandas as pd

from solver.model.schema import CRITERIA, LANE_KEY
from solver.numerals import as_decimal
from solver.results.frontier import Frontier
from solver.results.loads import without_circles
from solver.results.plan import Plan


def lane_usage(frontier: Frontier) -> pd.DataFrame:
    """Every lane, how many of the frontier's `plans` use it, and whether that is `all`, `some` or `none`."""
    plans = np.zeros(len(frontier.trail.first), dtype=np.int64)
    in_use = np.zeros_like(plans)
    network = frontier.network.integers
    for index, (flow, changed) in enumerate(frontier.trail.walk()):
        touched = np.append(changed, network.free_transfers)
        # A lane is credited with all plans to come when it opens, and debited with them when it closes.
        now = without_circles(network, flow, network.free_transfers)[touched] > 0
        plans[touched] += (now - in_use[touched]) * (len(frontier) - index)
        in_use[touched] = now
    used_by = pd.Categorical.from_codes((plans > 0).astype(int) + (plans == len(frontier)), ["none", "some", "all"])
    return frontier.network.lanes[LANE_KEY].assign(plans=plans, used_by=used_by)


def destination_costs(plan: Plan) -> pd.DataFrame:
    """The cost and deterioration of serving each destination, as exact `Fraction`s that sum to the totals.

    All that a warehouse receives is shared among what it sends, in proportion to quantity.
    """
    inbound: dict[str, list[tuple[str, Fraction, Fraction, Fraction]]] = defaultdict(list)
    shipments = plan.shipments
    for origin, target, *amounts in zip(
        *(shipments[c].tolist() for c in ("from", "to", "quantity", *CRITERIA)), strict=True
    ):
        quantity, cost, deterioration = map(Fraction, amounts)
        inbound[target].append((origin, quantity, cost, deterioration))
    nothing = (Fraction(0),) * 3
    received: dict[str, tuple[Fraction, ...]] = {}
    for site in TopologicalSorter(
        {site: [lane[0] for lane in lanes] for site, lanes in inbound.items()}
    ).static_order():
        total = nothing
        for origin, quantity, cost, deterioration in inbound.get(site, []):
            inflow, upstream_cost, upstream_deterioration = received[origin]
            share = quantity / inflow if inflow else 0
            total = (
                total[0] + quantity,
                total[1] + cost + share * upstream_cost,
                total[2] + deterioration + share * upstream_deterioration,
            )
        received[site] = total
    sites = plan.network.sites
    served = ((name, received.get(name, nothing)) for name in sites["name"][sites["role"] == "destination"].tolist())
    rows = [(name, as_decimal(quantity), cost, deterioration) for name, (quantity, cost, deterioration) in served]
    return pd.DataFrame(rows, columns=["destination", "quantity", *CRITERIA])
