"""Who serves whom: the sites that supply each destination, in a plan and today."""

from decimal import Decimal

import pandas as pd

from solver.numerals import exact_sum
from solver.results.shipping import Shipping


def who_serves_whom(plan: Shipping, today: Shipping | None = None) -> pd.DataFrame:
    """Return each served `destination`, the `quantity` shipped to it, and the sites that it is `served_by`.

    Given today's plan, `served_today_by` follows, and those whose suppliers change come first.
    """
    served = suppliers(plan)
    rows = [(name, exact_sum(own.values()), "; ".join(own)) for name, own in served.items()]
    table = pd.DataFrame(rows, columns=["destination", "quantity", "served_by"]).sort_values("served_by", kind="stable")
    if today is None:
        return table.reset_index(drop=True)
    before = suppliers(today)
    table["served_today_by"] = pd.array(["; ".join(before.get(name, ())) for name in table["destination"]], "str")
    moved = [served[name].keys() != before.get(name, {}).keys() for name in table["destination"]]
    table["changes"] = pd.array(["yes" if has_moved else "" for has_moved in moved], "str")
    return table.sort_values("changes", ascending=False, kind="stable", ignore_index=True)


def suppliers(plan: Shipping) -> dict[str, dict[str, Decimal]]:
    """Return what each served destination gets from each site, the most first."""
    sites = plan.network.sites
    served: dict[str, dict[str, Decimal]] = {name: {} for name in sites["name"][sites["role"] == "destination"]}
    for (origin, target, _), quantity in plan.quantities.items():
        if target in served:
            served[target][origin] = exact_sum([served[target].get(origin, 0), quantity])
    return {name: dict(sorted(own.items(), key=lambda item: -item[1])) for name, own in served.items() if own}
