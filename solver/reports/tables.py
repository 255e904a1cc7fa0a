"""Tables of results as people are shown them, on a page or in the report."""

import pandas as pd

from solver.model.schema import CRITERIA, Labels
from solver.results.plan import Plan

_QUANTITIES = ("quantity", "used", "before", "after", "change", "demand", "delivered", "short", "limit", "holds_for")


def column_title(name: str, labels: Labels) -> str:
    if name in CRITERIA:
        return labels.heading(name)
    if name.removeprefix("unit_") in CRITERIA:
        return f"{labels.name(name.removeprefix('unit_'))} per {labels.quantity_unit or 'unit'}"
    unit = f" ({labels.quantity_unit})" if labels.quantity_unit and name in _QUANTITIES else ""
    return name.replace("_", " ").capitalize() + unit


def without_unused_mode(table: pd.DataFrame) -> pd.DataFrame:
    return table.drop(columns="mode") if "mode" in table and (table["mode"] == "").all() else table


def limits_and_use(plan: Plan) -> pd.DataFrame:
    """The sources and warehouses, each with its `limit` and how much of it is `used`."""
    use = plan.site_use
    return use[use["role"] != "destination"].rename(columns={"name": "site", "quantity": "limit"})
