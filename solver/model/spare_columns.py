"""Tells a column of ours from someone's own column of the same name, which earlier releases passed over."""

from collections.abc import Iterable

import pandas as pd

from solver.model.schema import Column, TableSchema
from solver.model.validation import SPREADSHEET_ERRORS, clean_name
from solver.numerals import DASHES, INFINITIES, quoted, readings


def unfit_value(column: Column, values: Iterable[object]) -> str:
    """One that shows the column to be spare: any other word among choices, or any where nothing is a number."""
    texts = [text for text in map(clean_name, values) if text and text not in DASHES]
    if not column.may_be_spare:
        return ""
    if column.choices:
        return next((text for text in texts if text.lower() not in column.choices), "")
    texts = [text for text in texts if text not in SPREADSHEET_ERRORS]
    return "" if any(readings(text) or text.lower() in INFINITIES for text in texts) else next(iter(texts), "")


def without_spare_columns(schema: TableSchema, table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The table, and a notice for each column left out."""
    if not isinstance(table, pd.DataFrame):
        return table, []
    names = [str(header).strip().lower() for header in table.columns]
    reasons = {}
    for place, name in enumerate(names):
        if (column := schema.declared.get(name)) and column.may_be_spare:
            values = table.iloc[:, place]
            if unfit := unfit_value(column, values.dropna().unique().tolist()):
                noun = column.noun or f"a {name.replace('_', ' ')}"
                reasons[place] = f"{quoted(unfit)} cannot be {noun}"
            elif (
                column.choices
                and "role" in names
                and _is_about_destinations(column, values, table.iloc[:, names.index("role")])
            ):
                reasons[place] = "it says something only of destinations, which are always served"
    notices = [f"Left out the {schema.name}' column {quoted(names[place])}: {why}." for place, why in reasons.items()]
    return table.iloc[:, [place for place in range(len(names)) if place not in reasons]] if reasons else table, notices


def _is_about_destinations(column: Column, values: pd.Series, roles: pd.Series) -> bool:
    tells = values.astype("str").str.strip().str.lower().isin(column.choices[1:])
    return bool(tells.any() and (roles[tells.to_numpy()].astype("str").str.strip().str.lower() == "destination").all())
