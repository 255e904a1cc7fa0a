"""The lanes of one stage and mode, as matrices to type in."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd
import streamlit as st

from pages.parts.state.visit import Visit
from pages.parts.widgets.grid import Column, grid, paged
from pages.parts.widgets.problems import faults_in, point_out, row_marks
from pages.parts.widgets.signposts import MATRIX_COLUMNS, MATRIX_ROWS
from pages.parts.widgets.text import literal
from solver.model.schema import CRITERIA, LANES
from solver.model.stages import stages_of
from solver.numerals import counted
from solver.reports.tables import column_title
from solver.studies import edits

_LETTERS_ABREAST = 45  # of names, in a matrix half the page wide
_CRITERION_COLOURS = dict(zip(CRITERIA, ("blue", "orange"), strict=True))


@dataclass(frozen=True, eq=False)
class Matrix:
    origins: list[str]
    targets: list[str]
    mode: str
    lanes: pd.DataFrame

    def draw(self, visit: Visit, column: str, commit: Callable[[dict[tuple[str, str, str], str]], object]) -> None:
        cells = self.lanes.pivot(index="from", columns="to", values=column).reindex(self.origins, columns=self.targets)
        cells = cells.astype("str").fillna("").set_axis(range(len(self.targets)), axis="columns")
        cells[-1] = self.origins
        titles = {-1: Column("From \\ to", numeric=False, editable=False)} | dict(enumerate(map(Column, self.targets)))
        faults = faults_in(visit, LANES.name, self.lanes.index, column)
        grid(
            f"{column}-{hash((self.mode, *self.targets))}",
            cells,
            titles,
            lambda typed: commit({(a, self.targets[b], self.mode): text for (a, b), text in typed.items()}),
            marks=row_marks(visit.study, faults, by_lane_ends=True),
        )
        point_out(visit, column, faults)


def picked_matrix(visit: Visit) -> Matrix | None:
    """Draws the controls that pick it."""
    lanes = visit.study.draft.lanes.frame
    stages, modes = (
        {s.title: s for s in stages_of(visit.study.draft.sites.frame)},
        lanes["mode"].unique().tolist() or [""],
    )
    if not stages:
        st.info("Add a source and a destination on the Sites tab, then fill in the lanes between them here.")
        return None
    if st.session_state.get("stage") not in stages:
        st.session_state["stage"] = next(iter(stages))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.segmented_control("Stage", stages, key="stage", required=True, label_visibility="collapsed")
        stage = stages[st.session_state["stage"]]
        mode = modes[0] if len(modes) == 1 else _picked_mode(modes)
    origins = paged("matrix rows", stage.origins, ["name"], MATRIX_ROWS, f"a {stage.from_role}")["name"].tolist()
    targets = paged("matrix columns", stage.targets, ["name"], MATRIX_COLUMNS, f"a {stage.to_role}")["name"].tolist()
    lanes = lanes[lanes["from"].isin(origins) & lanes["to"].isin(targets) & (lanes["mode"] == mode)]
    return Matrix(origins, targets, mode, lanes.drop_duplicates(["from", "to"]))


def _picked_mode(modes: list[str]) -> str:
    return st.selectbox(
        "Mode", modes, key="mode", format_func=lambda m: f"Mode: {m or 'none'}", label_visibility="collapsed", width=200
    )


def matrices(visit: Visit) -> None:
    if (matrix := picked_matrix(visit)) is None:
        return

    def commit(criterion: str, cells: dict[tuple[str, str, str], str]) -> None:
        visit.edit(criterion, lambda draft: edits.set_matrix_cells(draft, criterion, cells, visit.study.baseline))

    letters = max(map(len, matrix.origins), default=0) + len("".join(matrix.targets))
    areas = (
        st.columns(2) if len(matrix.targets) <= 6 and letters <= _LETTERS_ABREAST else (st.container(), st.container())
    )
    for criterion, area in zip(CRITERIA, areas, strict=True):
        with area:
            title = literal(column_title(f"unit_{criterion}", visit.study.labels))
            st.markdown(f":{_CRITERION_COLOURS[criterion]}[**{title}**]")
            matrix.draw(visit, criterion, partial(commit, criterion))
    if estimates := int((matrix.lanes["estimated"] != "").sum()):
        st.caption(f"Estimated from distance: {counted(estimates, 'lane')} here. The Lane list marks them.")
    st.caption(
        "A blank cell means no lane: clearing one removes the lane from both matrices. "
        "To paste from a spreadsheet, click the first cell and press Ctrl+V."
    )
