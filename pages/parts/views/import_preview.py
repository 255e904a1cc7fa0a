"""What the reader understood of some files, with the controls to correct it."""

from collections.abc import Hashable
from functools import partial

import streamlit as st

from pages.parts.state.inputs import bound
from pages.parts.state.pending_import import PendingImport
from pages.parts.views.import_questions import rates
from pages.parts.widgets.text import literal
from solver import Labels
from solver.files.mapping.columns import LANE_FIELDS, SITE_FIELDS
from solver.files.mapping.meaning import Meaning
from solver.files.mapping.summary import MATRIX_CONTENTS, taken_for
from solver.files.options import EDGES_ONLY, IN_USE, MATRIX_KINDS, POOLED, TABLE_KINDS, TRANSPOSED
from solver.model.schema import TABLES

_SAMPLE_ROWS, _SAMPLE_LETTERS, _COLUMN_PIXELS = 4, 20, 165
_MOST_OPEN, _MOST_COLUMNS, _MOST_MATRIX_COLUMNS = 8, 60, 7
_EDGE_FIELDS = ("name", "supply", "capacity", "demand", "fixed_cost", "cost")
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


def corrections(pending: PendingImport) -> None:
    options, meanings = pending.options, pending.reading.mapping.meanings
    with st.container(horizontal=True, vertical_alignment="bottom"):
        headers = [
            text for m in meanings for text in (m.table.headers.values() if m.kind == "lanes" else [m.caption]) if text
        ]
        _setting(pending, "Second criterion", "criterion", list(dict.fromkeys([None, options.criterion, *headers])))
        _setting(
            pending, "Decimal mark", "decimal_mark", [None, ".", ","], {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
        )
        _setting(pending, "Encoding, if not Unicode", "encoding", list(_ENCODINGS))
        if not any(question.answers[0].options.rates for question in pending.reading.questions):
            rates(pending, "setting")
    for meaning in meanings:
        title = literal(f"Table {meaning.number} ({meaning.table.place})")
        with st.container(border=True, gap="xsmall"):
            st.markdown(f"**{title}**: {literal(taken_for(meaning))}.")
            is_open = len(meanings) <= _MOST_OPEN
            details = (
                st.container()
                if is_open
                else st.expander("See or correct it", key=f"table {meaning.number}", type="compact", on_change="rerun")
            )
            if is_open or getattr(details, "open", False):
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
        return f"A matrix of {MATRIX_CONTENTS.get(content, content)}, from " + (
            "columns to rows" if kind.endswith(TRANSPOSED) else "rows to columns"
        )
    others = {"ignore": "Leave it out", EDGES_ONLY: "Only supplies or demands, along its edges"}
    return others.get(kind, f"A list of {kind}")


def _table_corrections(pending: PendingImport, meaning: Meaning) -> None:
    number, table = meaning.number, meaning.table
    if meaning.kind in TABLES and TABLES[meaning.kind].is_optional:  # only our own headers give these a meaning
        cells_shown = {
            head: table.sheet.texts(table.rows[:_SAMPLE_ROWS], c) for c, head in table.headers.items() if head
        }
        st.dataframe(cells_shown, hide_index=True, width="content")
        return
    kind = bound(("kind", number), meaning.full_kind, partial(pending.set_kind, number), TABLE_KINDS)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.selectbox("This table is", format_func=_kind_name, label_visibility="collapsed", width=420, **kind)
        st.caption(literal(f"Because {meaning.reason}.") if meaning.reason and meaning.kind != "ignore" else "")
    parts, columns = meaning.parts(), table.columns.tolist()
    shown = list(zip(columns, parts, strict=False))
    if meaning.matrix and len(shown) > _MOST_MATRIX_COLUMNS:
        shown = shown[: _MOST_MATRIX_COLUMNS - 3] + shown[-3:]
    with st.container(horizontal=True, gap="xsmall"):
        for column, (label, held) in shown[:_MOST_COLUMNS]:
            with st.container(width=_COLUMN_PIXELS, gap="xxsmall"):
                _picker(pending, meaning, ("column", column), label, held)
                cells = table.sheet.texts(table.rows[:_SAMPLE_ROWS], column)
                st.text("\n".join(text[:_SAMPLE_LETTERS] or "–" for text in cells))
    if rows := parts[len(columns) :]:
        st.caption("Its last rows")
        with st.container(horizontal=True, gap="xsmall"):
            for label, held in dict(rows[-3:]).items():
                _picker(pending, meaning, ("row", label), label, held)


def _picker(pending: PendingImport, meaning: Meaning, place: Hashable, label: str, held: str) -> None:
    allowed = _EDGE_FIELDS if meaning.matrix else LANE_FIELDS if meaning.kind == "lanes" else SITE_FIELDS
    choices = dict.fromkeys([*allowed, "ignore", held])
    entry = bound((meaning.number, place), held, partial(pending.set_field, meaning.number, label), choices)
    is_unused = meaning.kind in ("ignore", "labels")
    st.selectbox(
        literal(label[:_SAMPLE_LETTERS]), format_func=_field_name, width=_COLUMN_PIXELS, disabled=is_unused, **entry
    )


def _field_name(held: str) -> str:
    names = {"name": "Site name", "ignore": "Leave it out", "deterioration": "Second criterion", POOLED: "Add rows up"}
    names |= {field: f"Closed if {word}" for field, word in IN_USE.items()}
    return names.get(held, Labels().column_word(held).capitalize())
