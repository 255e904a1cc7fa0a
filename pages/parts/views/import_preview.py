"""What the reader understood of some files, with the controls to correct it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd
import streamlit as st

from pages.parts.state.inputs import bound
from pages.parts.widgets.tables import show_table
from pages.parts.widgets.text import literal
from solver import Network
from solver.files.formats.sheet import column_letters
from solver.files.formats.sources import Source
from solver.files.mapping.meanings import Meaning
from solver.files.mapping.summary import taken_for
from solver.files.options import COLUMN_FIELDS, EDGES_ONLY, MATRIX_KINDS, TABLE_KINDS, TRANSPOSED, ReadOptions
from solver.files.reading import Reading, examine
from solver.model.schema import ROLES
from solver.numerals import grouped, listed

_SAMPLE_ROWS, _MOST_COLUMNS = 5, 30
_EDGE_FIELDS = ("name", "supply", "capacity", "demand", "ignore")
_ENCODINGS = (
    None,
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp1257",
    "cp932",
    "gbk",
    "cp850",
    "mac_roman",
)


@dataclass
class PendingImport:
    sources: list[Source]
    options: ReadOptions = field(default_factory=ReadOptions)

    @cached_property
    def reading(self) -> Reading:
        return examine(self.sources, self.options)

    def correct(self, **options: object) -> None:
        self.options = replace(self.options, **options)  # type: ignore[arg-type]
        self.__dict__.pop("reading", None)


def sites_by_role(network: Network) -> None:
    rows, integers = [], network.integers
    for code, role in enumerate(ROLES):
        sites = network.sites[integers.roles == code]
        total = integers.quantity(sum(integers.quantities[integers.roles == code].tolist()))
        unlimited = sites["quantity"].isna().any()
        rows.append(
            (
                f"{role.capitalize()}s",
                len(sites),
                "unlimited" if unlimited else grouped(total, network.labels.quantity_unit),
                listed(sites["name"].tolist(), 8),
            )
        )
    show_table(
        pd.DataFrame(rows, columns=["role", "sites", "total", "names"]),
        network.labels,
        {"total": "Total supply, capacity or demand"},
    )


def corrections(pending: PendingImport) -> None:
    options, meanings = pending.options, pending.reading.meanings
    with st.container(horizontal=True):
        headers = [
            text for m in meanings for text in (m.table.headers.values() if m.kind == "lanes" else [m.caption]) if text
        ]
        _setting(pending, "Second criterion", "criterion", list(dict.fromkeys([None, options.criterion, *headers])))
        _setting(
            pending, "Decimal mark", "decimal_mark", [None, ".", ","], {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
        )
        _setting(pending, "Encoding of text that is not Unicode", "encoding", list(_ENCODINGS))
    for meaning in meanings:
        title = literal(f"Table {meaning.number} ({meaning.table.place})")
        with st.container(gap=None):
            st.markdown(f"**{title}**: {literal(taken_for(meaning))}.")
            details = st.expander("See or correct it", key=f"table {meaning.number}", type="compact", on_change="rerun")
            if details.open:
                with details:
                    _table_corrections(pending, meaning)


def _setting(
    pending: PendingImport, label: str, option: str, choices: list[str | None], names: dict[str, str] | None = None
) -> None:
    entry = bound(
        option,
        getattr(pending.options, option) or "",
        lambda value: pending.correct(**{option: value or None}),
        [choice or "" for choice in choices],
    )
    st.selectbox(
        label,
        format_func=lambda c: (names or {}).get(c, c or "Work it out"),
        **entry,
    )


def _kind_name(kind: str) -> str:
    if (content := kind.removesuffix(TRANSPOSED)) in MATRIX_KINDS:
        content = "the second criterion" if content == "deterioration" else content
        return f"A matrix of {content}, from " + ("columns to rows" if kind.endswith(TRANSPOSED) else "rows to columns")
    others = {"ignore": "Leave it out", EDGES_ONLY: "Only supplies or demands, along its edges"}
    return others.get(kind, f"A list of {kind}")


def _table_corrections(pending: PendingImport, meaning: Meaning) -> None:
    table, number = meaning.table, meaning.number
    columns = table.columns[:_MOST_COLUMNS]
    rows = [table.header_row, *table.rows[:_SAMPLE_ROWS].tolist()]
    st.dataframe(
        pd.DataFrame(
            [table.sheet.texts(row, columns) for row in rows],
            [row + 1 for row in rows],
            list(map(column_letters, columns)),
        )
    )
    kind = bound(
        f"kind {number}",
        meaning.kind + TRANSPOSED * meaning.transposed,
        lambda new: pending.correct(tables={**pending.options.tables, number: new}),
        TABLE_KINDS,
    )
    st.selectbox("This table is", format_func=_kind_name, width=420, **kind)
    with st.container(horizontal=True):
        for place, (name, held) in enumerate(_parts(meaning)):

            def assign(new: str, name: str = name) -> None:
                criterion = name if new == "deterioration" and pending.options.criterion else pending.options.criterion
                pending.correct(columns={**pending.options.columns, f"{number}:{name}": new}, criterion=criterion)

            choices = dict.fromkeys([*(_EDGE_FIELDS if meaning.matrix else COLUMN_FIELDS), held])
            entry = bound(f"field {number} {place}", held, assign, choices)
            st.selectbox(literal(name), format_func=_field_name, width=170, **entry)


def _field_name(held: str) -> str:
    names = {"name": "Site name", "ignore": "Leave it out", "deterioration": "Second criterion"}
    return names.get(held, held.replace("_", " ").capitalize())


def _parts(meaning: Meaning) -> list[tuple[str, str]]:
    """A list's columns, or the last rows and columns of a matrix, and what each is taken for."""
    table = meaning.table
    if not (matrix := meaning.matrix):
        shown = table.columns[:_MOST_COLUMNS].tolist() if meaning.kind not in ("ignore", "labels") else []
        return [(table.column_name(column), meaning.fields.get(column, "ignore")) for column in shown]
    parts = dict.fromkeys(matrix.row_names[-2:] + matrix.column_names[-2:], "name")
    parts |= {table.headers[column]: held for column, held in matrix.margin_columns.items()}
    parts |= {table.sheet.texts(row, matrix.label_column)[0]: held for row, held in matrix.margin_rows.items()}
    return [(name, held) for name, held in (parts | dict.fromkeys(matrix.left_out, "ignore")).items() if name]
