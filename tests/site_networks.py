"""Random networks with optional sites, and their frontiers by the enumeration of all sets."""

import itertools
import random
from decimal import Decimal
from fractions import Fraction

from tests.networks import random_tables
from tests.reference import audit, most_deliverable, reference_frontier

CRITERIA = ("cost", "deterioration")


def with_sites(seed, style=None, size=3, most_optional=4):
    """The tables, and a limit on open sites or None. Fixed values are on the scale of the totals, and often zero."""
    rng = random.Random(seed)
    sites, lanes = random_tables(seed, style, size)
    shipping = sites.index[sites["role"] != "destination"].tolist()
    optional = rng.sample(
        shipping, rng.randint((min(len(shipping), most_optional) + 1) // 2, min(len(shipping), most_optional))
    )
    demand = sum(Decimal(quantity) for quantity in sites["quantity"][sites["role"] == "destination"])
    sites[["fixed_cost", "fixed_deterioration", "status"]] = ""
    for site in shipping:
        sites.loc[site, "status"] = "optional" if site in optional else rng.choice(["open", "open", "open", "closed"])
        for criterion, chance in zip(CRITERIA, (0.8, 0.4), strict=True):
            if len(lanes) and rng.random() < chance:
                scale = Decimal(rng.choice(lanes[criterion].tolist())) * demand * rng.choice([1, 1, 2, 5]) / 8
                sites.loc[site, f"fixed_{criterion}"] = (
                    f"{round(scale) if style == 'ties' else Decimal(f'{scale:.4g}'):f}".removesuffix(".000000")
                )
    return sites, lanes, rng.choice([None, None, rng.randint(0, len(optional))])


def allowed_sets(sites, max_open):
    optional = sites["name"][sites["status"] == "optional"].tolist()
    counts = range(len(optional) + 1 if max_open is None else max_open + 1)
    return [set(chosen) for count in counts for chosen in itertools.combinations(optional, count)]


def restricted(sites, chosen):
    """The sites with the closed ones' limits at 0, and the fixed totals of the others."""
    is_open = (sites["role"] == "destination") | (sites["status"] == "open") | sites["name"].isin(chosen)
    fixed = [sum(Fraction(value or 0) for value in sites[f"fixed_{criterion}"][is_open]) for criterion in CRITERIA]
    return sites.assign(quantity=sites["quantity"].where(is_open, "0")), fixed


def every_curve(sites, lanes, max_open):
    """The corners of each set that delivers the most, and how much that is."""
    options = [restricted(sites, chosen) for chosen in allowed_sets(sites, max_open)]
    delivered = [most_deliverable(table, lanes) for table, _ in options]
    curves = [
        [(cost + fixed[0], loss + fixed[1]) for cost, loss in reference_frontier(table, lanes)]
        for (table, fixed), amount in zip(options, delivered, strict=True)
        if amount == max(delivered)
    ]
    return curves, max(delivered)


def least_within(curves, axis, limit):
    reached = [corner[1 - axis] for curve in curves for corner in curve if corner[axis] <= limit]
    for a, b in itertools.chain.from_iterable(map(itertools.pairwise, curves)):
        if min(a[axis], b[axis]) < limit < max(a[axis], b[axis]):
            reached.append(a[1 - axis] + (b[1 - axis] - a[1 - axis]) * (limit - a[axis]) / (b[axis] - a[axis]))
    return min(reached, default=None)


def undominated(curves):
    unbeaten = []  # by another corner, which is far cheaper to tell than by a segment
    for corner in sorted(itertools.chain.from_iterable(curves)):
        if not unbeaten or corner[1] < unbeaten[-1][1]:
            unbeaten.append(corner)
    return [c for c in unbeaten if (least_within(curves, 1, c[1]), least_within(curves, 0, c[0])) == c]


def audit_with_sites(sites, lanes, plan, max_open=None):
    chosen = set(plan.open_sites["name"]) & set(sites["name"][sites["status"] == "optional"])
    assert chosen in allowed_sets(sites, max_open)
    table, fixed = restricted(sites, chosen)
    cost, deterioration, delivered = audit(table, lanes, plan.shipments)
    totals = cost + fixed[0], deterioration + fixed[1]
    assert totals == (plan.cost, plan.deterioration) == tuple(sum(map(Fraction, plan.ledger[c])) for c in CRITERIA)
    return totals, delivered
