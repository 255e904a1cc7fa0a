"""An editable grid of text. The product parses numbers itself: Streamlit's would read `1,5` as 15."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd
import streamlit as st

from pages.parts.state.inputs import commit_inputs, watch
from pages.parts.widgets.tables import capped_width, full_title, row_buttons
from solver.model import schema
from solver.studies.edits import as_stored

Edits: TypeAlias = dict[tuple[Any, Any], str]  # (row label, column label) → the text typed
_ROW_PIXELS, _REMOVE_PIXELS = 35, 68


@dataclass(frozen=True)
class Column:
    title: str
    numeric: bool = True
    editable: bool = True
    help: str | None = None
    width: int | None = None
    choices: tuple[str, ...] = ()

    @classmethod
    def of(cls, declared: schema.Column, labels: schema.Labels) -> "Column":
        return cls(declared.heading(labels), numeric=not declared.is_text, help=declared.hint or None)


def grid(
    name: str,
    frame: pd.DataFrame,
    columns: Mapping[Any, Column],
    commit: Callable[[Edits], object],
    rows_high: int = 12,
    marks: Mapping[Any, str] | None = None,
    remove: Callable[[Any], object] | None = None,
) -> None:
    """`commit` gets the cells changed since it was last called. `marks` stand beside their rows."""
    rows, labels = frame.index.tolist(), list(columns)
    # Columns go by position, as names such as `_index`, or the same name twice, would raise.
    shown = pd.DataFrame({str(place): frame[label].to_numpy() for place, label in enumerate(labels)})
    config = {str(place): _config(column, place, shown[str(place)]) for place, column in enumerate(columns.values())}
    is_numeric = [column.numeric for column in columns.values()]

    def is_true(painted: Mapping[str, Any]) -> bool:
        """A grid paints its own edits over the data. It starts afresh only when those are no longer true,
        after an undo for instance: a new one on every edit would drop the next edit of a fast typist."""
        cells = _cells(painted).items()
        return all(as_stored(str(value or ""), is_numeric[c]) == (shown.iat[r, c] or "") for (r, c), value in cells)

    def commit_new(before: Mapping[str, Any], after: Mapping[str, Any]) -> None:
        known = _cells(before)
        new = {cell: value for cell, value in _cells(after).items() if cell not in known or known[cell] != value}
        commit({(rows[row], labels[column]): str(value or "") for (row, column), value in new.items()})

    unedited: dict[str, object] = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}
    key = watch((name, tuple(rows), tuple(labels)), unedited, commit_new, is_true)
    # Always there and never styled: either change would make it another grid, and drop what is being typed.
    shown["mark"] = [f"◀ {marks[row]}" if marks and row in marks else "" for row in rows]
    is_marked = shown["mark"] != ""
    config["mark"] = st.column_config.TextColumn("To fix", disabled=True) | {"hidden": not is_marked.any()}
    if not columns[labels[0]].editable:  # it stays in view when the marks are scrolled out of it
        shown["0"] = shown["0"].mask(is_marked, "▶ " + shown["0"])
    if remove:
        shown["remove"] = ":material/delete:"
        config["remove"] = row_buttons(
            f"remove from {key}", lambda place: remove(rows[place]), _REMOVE_PIXELS, "Remove"
        )
    st.data_editor(
        shown,
        key=key,
        on_change=commit_inputs,
        hide_index=True,
        placeholder="",
        row_height=_ROW_PIXELS,
        height=int(_ROW_PIXELS * (min(len(frame), rows_high + 0.5) + 1)) + 2,  # half a row shows that there are more
        column_config=config,
    )


def _config(column: Column, place: int, cells: pd.Series) -> Any:
    if column.choices:
        return st.column_config.SelectboxColumn(
            column.title, help=column.help, width=column.width, options=column.choices, required=True
        )
    return st.column_config.TextColumn(
        column.title,
        help=column.help or full_title(column.title),
        width=column.width or capped_width(column.title, cells, in_grid=True),
        disabled=not column.editable,
        pinned=place == 0 and not column.editable,
        alignment="right" if column.numeric else None,  # "left" would draw right-to-left text outside its cell
    )


def _cells(state: Mapping[str, Any] | None) -> dict[tuple[int, int], Any]:
    edited = state["edited_rows"] if state else {}
    return {(int(row), int(column)): value for row, cells in edited.items() for column, value in cells.items()}


def paged(name: str, frame: pd.DataFrame, search_in: list[str], size: int, noun: str) -> pd.DataFrame:
    """All of a short table. For a long one, a search box and a page number, and the rows they pick."""
    if len(frame) <= size:
        return frame
    with st.container(horizontal=True, vertical_alignment="bottom"):
        sought = st.text_input(f"Find {noun}", key=f"find {name}", placeholder="Part of a name")
        for word in sought.split():
            frame = frame[
                pd.concat([frame[c].str.contains(word, case=False, regex=False) for c in search_in], axis=1).any(axis=1)
            ]
        pages = max(1, -(-len(frame) // size))
        page = st.number_input("Page", 1, pages, key=f"page {name} {pages}", width=150) if pages > 1 else 1
        if len(frame):
            st.caption(
                f"{(page - 1) * size + 1:,} to {min(page * size, len(frame)):,} of {len(frame):,}", width="content"
            )
    if frame.empty:
        st.caption("Nothing has that name. Clear the search to see all.")
    return frame.iloc[(page - 1) * size : page * size]
