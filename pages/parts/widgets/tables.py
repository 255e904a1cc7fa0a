"""Read-only tables of results, with the user's own names for the criteria."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import pandas as pd
import streamlit as st

from solver import Labels
from solver.model.schema import CRITERIA
from solver.reports.tables import column_title, without_unused_mode

_MOST_DECIMALS = 9


def show_table(
    table: pd.DataFrame,
    labels: Labels,
    titles: Mapping[str, str] | None = None,
    config: Mapping[str, Any] | None = None,
) -> None:
    shown, columns = without_unused_mode(table).copy(deep=False), {}
    for name, values in shown.items():
        title = (titles or {}).get(name) or column_title(name, labels)
        numbers = [value for value in values.head(500) if isinstance(value, int | Decimal | Fraction)]
        if numbers:
            shown[name] = values.astype(float)
            decimals = max(map(_decimals, numbers))
            if name in CRITERIA and max(numbers) >= 100:
                decimals = 2 if decimals else 0
            columns[name] = st.column_config.NumberColumn(title, format=f"%,.{decimals}f")
        else:
            columns[name] = st.column_config.TextColumn(title, width=240 if name == "plan" else None)
    st.dataframe(shown, hide_index=True, width="content", placeholder="", column_config=columns | dict(config or {}))


def _decimals(number: int | Decimal | Fraction) -> int:
    if isinstance(number, Fraction):
        size = Decimal(number.numerator) / number.denominator
        return 0 if number.denominator == 1 else min(max(2, 2 - size.adjusted()), _MOST_DECIMALS)
    return min(max(0, -int(Decimal(number).as_tuple().exponent)), _MOST_DECIMALS)
