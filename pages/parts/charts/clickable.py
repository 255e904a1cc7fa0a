"""The frontier as a control: click a point, or step along it."""

from typing import Any

import streamlit as st

from pages.parts.state.inputs import bound, commit_inputs, pressed, watch
from pages.parts.state.visit import Visit
from pages.parts.widgets.text import literal
from solver import Frontier, Plan
from solver.analysis.choosing import neighbours, point_at_or_below
from solver.reports.charts.frontier import CHART_CONFIG, MOST_MARKERS, trade_off_figure


def clickable_chart(visit: Visit, frontier: Frontier, plan: Plan | None, baseline: Frontier | None) -> None:
    def pick(_: object, chart: Any) -> None:
        # A second click on a point sends an empty selection.
        if picked := [point["customdata"] for point in chart["selection"]["points"] if "customdata" in point]:
            visit.choose("point", picked[0]["0"] if isinstance(picked[0], dict) else picked[0][0])

    below = point_at_or_below(frontier, plan) if plan else 1
    is_long = len(frontier) > MOST_MARKERS
    start = max(0, min(below - MOST_MARKERS // 4, len(frontier) - MOST_MARKERS // 2))
    window = range(start, start + MOST_MARKERS // 2) if is_long and st.session_state.get("zoom") else None
    figure = trade_off_figure(frontier, plan, baseline, window)
    showing = visit.solve_key(visit.study.draft), visit.view.choice
    key = watch(("chart", showing), None, pick, lambda _: True)
    st.plotly_chart(figure, key=key, on_select=commit_inputs, selection_mode="points", height=330, config=CHART_CONFIG)

    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="center"):
        cheaper, gentler = neighbours(frontier, plan) if plan else (1, 2 if len(frontier) > 1 else None)
        st.button(
            "Cheaper",
            icon=":material/chevron_left:",
            disabled=cheaper is None,
            on_click=pressed(visit.choose, "point", cheaper),
        )
        number = bound(
            ("plan number", len(frontier)), plan and plan.point, lambda point: visit.choose("point", point or below)
        )
        st.number_input(
            "Plan number",
            1,
            len(frontier),
            placeholder="Between" if plan else "Plan",
            label_visibility="collapsed",
            width=130,
            **number,
        )
        st.button(
            literal(f"Less {visit.study.labels.word('deterioration')}"),
            icon=":material/chevron_right:",
            icon_position="right",
            disabled=gentler is None,
            on_click=pressed(visit.choose, "point", gentler),
        )
        if is_long:
            st.toggle(
                "Zoom in",
                key="zoom",
                help="The whole curve marks only some plans. This shows every plan near the chosen one.",
            )
