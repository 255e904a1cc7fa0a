"""What a plan builds up, by when and where, and what it leaves short, in words."""

from fractions import Fraction
from itertools import accumulate

from solver.model.naming import period_in_words
from solver.model.schema import CRITERIA
from solver.numerals import as_total, difference, grouped, listed
from solver.reports.tables import column_sums
from solver.results.shipping import Shipping

_MOST_NAMED = 4


def stock_to_build(plan: Shipping) -> str:
    """Return the largest rise in stock, or nothing if no site may hold any."""
    network, unit = plan.network, plan.network.labels.quantity_unit
    if not network.holds_stock.any():
        return ""
    timeline, opening = plan.timeline, plan.opening_stock
    levels = [opening, *timeline["stock"]]
    lows = list(accumulate(levels, min))
    peak = max(range(len(levels)), key=lambda place: Fraction(levels[place]) - Fraction(lows[place]))
    if not peak:
        return (
            f"Build no stock: the opening {grouped(opening, unit)} is enough."
            if opening
            else "This plan holds no stock."
        )
    held = plan.in_period(peak - 1).stock.groupby("site", sort=False)["quantity"].sum()
    held = held.sort_values(ascending=False, kind="stable")
    places = [f"{grouped(amount)} at {site}" for site, amount in held.items()]
    where = f": {listed(places, _MOST_NAMED)}" if places[1:] else f", at {held.index[0]}"
    amount, period = grouped(difference(levels[peak], lows[peak]), unit or "units"), timeline["period"][peak - 1]
    in_all = f", to hold {grouped(levels[peak])} in all" if lows[peak] else ""
    return f"Build {amount} {f'by {period_in_words(period)}' if period else 'of stock'}{in_all}{where}."


def holding_totals(plan: Shipping) -> str:
    if (stock := plan.stock).empty:
        return ""
    labels, sums = plan.network.labels, column_sums(stock, list(CRITERIA))
    parts = [
        f"{as_total(total, labels.unit(c))} of the {labels.word(c)}" for c, total in zip(CRITERIA, sums, strict=True)
    ]
    return f"Holding stock accounts for {listed(parts)}."
