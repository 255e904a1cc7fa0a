"""The parts of a table that has sites along both edges."""

from dataclasses import dataclass

import numpy as np

from solver.files.sheet import BLANK, FILLER, NUMBER, PAIR, TEXT
from solver.files.tables import Table
from solver.files.vocabulary import QUANTITY_FIELDS, Header, header
from solver.schema import Ints


@dataclass(frozen=True)
class Matrix:
    table: Table
    label_column: int
    rows: Ints
    columns: Ints
    margin_rows: dict[int, str]  # → supply, demand, capacity or quantity
    margin_columns: dict[int, str]

    @property
    def row_names(self) -> list[str]:
        return self.table.sheet.texts(self.rows, self.label_column)

    @property
    def column_names(self) -> list[str]:
        return self.table.sheet.texts(self.table.header_row, self.columns)

    @property
    def kinds(self) -> Ints:
        return self.table.sheet.kinds[np.ix_(self.rows, self.columns)]

    @property
    def has_pairs(self) -> bool:
        return bool((self.kinds == PAIR).any())

    @property
    def is_numeric(self) -> bool:
        kinds = self.kinds
        numbers = ((kinds == NUMBER) | (kinds == PAIR) | (kinds == FILLER)).sum()
        wordy_column = (kinds == TEXT).all(axis=0).any() and len(kinds) > 1
        return numbers > (kinds == TEXT).sum() and not wordy_column if kinds.size else bool(self.margin_rows)


def as_matrix(table: Table, known_names: frozenset[str] = frozenset()) -> Matrix:
    """A row or column called "Total" or "Supply" is a margin, unless a site is known by that name."""
    sheet = table.sheet
    label_column, others = _label_and_value_columns(table)
    has_values = (sheet.kinds[table.rows][:, others] != BLANK).any(axis=1)
    labels = sheet.texts(table.rows, label_column)
    rows = {row: label for row, label, filled in zip(table.rows.tolist(), labels, has_values, strict=True) if filled}
    named = {c: table.headers[c] for c in others if table.headers[c] or table.share(c, NUMBER, PAIR) > 0}
    (body_rows, margin_rows), (body_columns, margin_columns) = (
        _split_margins(edge, known_names) for edge in (rows, named)
    )
    return Matrix(table, label_column, body_rows, body_columns, margin_rows, margin_columns)


def _label_and_value_columns(table: Table) -> tuple[int, list[int]]:
    """The names may follow an index column, or stand at the right. Remarks at the right are no lanes."""
    columns = [column for column, said in table.said.items() if not said.is_remark] or table.columns.tolist()
    wordy = [column for column in columns if table.share(column, TEXT) > 0.5]
    if wordy[:1] == columns[1:2] and len(columns) > 2:
        columns = columns[1:]
    elif wordy == columns[-1:] and len(table.distinct(wordy[0])) == len(table.rows) > 1:
        return columns[-1], columns[:-1]
    while len(columns) > 2 and table.share(columns[-1], TEXT) == 1 and table.said[columns[-2]].field in QUANTITY_FIELDS:
        columns.pop()
    return columns[0], columns[1:]


def _split_margins(edge: dict[int, str], known_names: frozenset[str]) -> tuple[Ints, dict[int, str]]:
    body, margins = [], {}
    places = list(edge)
    near_an_end = {*places[:2], *places[-3:]}
    for place, text in edge.items():
        said = header(text if place in near_an_end and text not in known_names else "")
        if _is_margin(said):
            margins[place] = said.field
        elif not (said.is_total and len(said.words) <= 2) and not said.is_remark:
            body.append(place)
    return np.array(body, dtype=np.int64), margins


def _is_margin(said: Header) -> bool:
    # "Plant capacity" is a margin. "Supply 1" and "Cap Town" are sites.
    return said.field in QUANTITY_FIELDS and (said.exact or (said.words[-1] == said.word and len(said.words) <= 3))
