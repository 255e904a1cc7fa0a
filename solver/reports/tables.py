"""Tables of results as people are shown them, on a page or in the report."""

from decimal import Decimal
from fractions import Fraction

import pandas as pd

from solver.model.schema import CRITERIA, Labels
from solver.numerals import as_decimal, rounded_up
from solver.results.frontier import Frontier
from solver.results.plan import Plan

_QUANTITIES = ("quantity", "used", "before", "after", "change", "demand", "delivered", "short", "limit", "holds_for")


def column_title(name: str, labels: Labels) -> str:
    if name in CRITERIA:
        return labels.heading(name)
    if (criterion := name.removeprefix("fixed_")) in CRITERIA:
        return f"Fixed {labels.word(criterion)}" + (f" ({unit})" if (unit := labels.unit(criterion)) else "")
    if name.removeprefix("unit_") in CRITERIA:
        return f"{labels.name(name.removeprefix('unit_'))} per {labels.quantity_unit or 'unit'}"
    unit = f" ({labels.quantity_unit})" if labels.quantity_unit and name in _QUANTITIES else ""
    return name.replace("_", " ").capitalize() + unit


def without_unused_mode(table: pd.DataFrame) -> pd.DataFrame:
    return table.drop(columns="mode") if "mode" in table and (table["mode"] == "").all() else table


def limits_and_use(plan: Plan) -> pd.DataFrame:
    """The open sources and warehouses, each with its `limit` and how much of it is `used`."""
    use = plan.site_use
    is_open = use.pop("open") if "open" in use else True
    return use[(use["role"] != "destination") & is_open].rename(columns={"name": "site", "quantity": "limit"})


def points_with_sites(frontier: Frontier) -> pd.DataFrame:
    """For a file that is read on its own: each set's sites by name, and the gap of a search that is unfinished."""
    points = frontier.points
    if frontier.has_site_choice:
        names = {number: "; ".join(frontier.names(curve.sites)) for curve, number in frontier.set_numbers.items()}
        points["open_sites"] = points["site_set"].map(names).astype("str")
    return points.assign(gap=rounded_up(Fraction(frontier.gap))) if frontier.gap else points


def decimals_to_show(column: pd.Series, is_total: bool = False) -> int | None:
    """Enough for every exact number in the column, or None if it has none.

    Ratios, and totals once some are large, are rounded, but never so that one that is not zero looks it.
    """
    numbers = {value for value in column.tolist() if isinstance(value, int | Decimal | Fraction)}
    if not numbers:
        return None
    are_large = is_total and max(numbers) >= 100
    return max((_decimals(number, are_large) for number in numbers if number != int(number)), default=0)


def _decimals(number: int | Decimal | Fraction, to_the_cent: bool) -> int:
    exact = as_decimal(number)
    if to_the_cent or isinstance(number, Fraction):
        return max(2, (0 if to_the_cent else 2) - exact.adjusted())
    return -int(exact.as_tuple().exponent)
