"""The home page: the answer in a sentence, the chart, and the plan behind the chosen point."""

import streamlit as st

from pages.parts.charts.clickable import clickable_chart
from pages.parts.navigation import page
from pages.parts.state.visit import Visit
from pages.parts.views.plan_details import plan_details
from pages.parts.views.what_if import change_list, quantities_grid, quick_actions
from pages.parts.widgets.chooser import rule_picker
from pages.parts.widgets.engine_picker import engine_picker
from pages.parts.widgets.exports import plan_csv_button
from pages.parts.widgets.searching import search_status, site_limit
from pages.parts.widgets.text import alert, literal
from pages.parts.widgets.waiting import current_frontier, current_plan, settled
from solver import Frontier, Plan
from solver.reports import sentences


def draw(visit: Visit) -> None:
    main, side = st.columns([5, 3], gap="medium")
    with main:
        frontier, plan = _answer(visit)
    with side:
        _controls(visit, frontier, plan)
    if frontier and plan:
        plan_details(visit, frontier, plan)


def _answer(visit: Visit) -> tuple[Frontier | None, Plan | None]:
    with st.container(gap="xsmall"):
        frontier = current_frontier(visit)
        if frontier is None:
            return None, None
        visit.ensure_baseline()
        if plan := current_plan(visit, frontier):
            st.subheader(literal(sentences.totals(frontier, plan)), anchor=False)
            st.markdown(literal(sentences.findings(frontier, plan)[0]))
        alert(
            st.warning,
            [sentences.who_goes_short(plan), *plan.notices]
            if plan
            else [note.splitlines()[0] for note in frontier.notices if note != sentences.unfinished(frontier)],
        )
        alert(st.caption, [sentences.missing_point(visit.view.choice, frontier)])
        baseline = _baseline(visit)
        if baseline and plan:
            alert(st.info, [sentences.effect_of_changes(baseline, frontier, plan.deterioration)])
    if frontier.has_site_choice:
        with st.container():  # always one slot, so that the chart is not drawn anew
            search_status(visit.solving(visit.study.draft), frontier)
    clickable_chart(visit, frontier, plan, baseline)
    alert(st.warning, frontier.network.notices)
    return frontier, plan


def _baseline(visit: Visit) -> Frontier | None:
    if not visit.study.is_edited:
        return None
    found = settled(visit.solving(visit.study.baseline), "Solving the baseline")
    return found if isinstance(found, Frontier) else None


def _controls(visit: Visit, frontier: Frontier | None, plan: Plan | None) -> None:
    # Of fixed height, so that the grid below does not move under the pointer when the plan comes and goes.
    with st.container(horizontal=True, height=40, border=False):
        if plan:
            plan_csv_button(visit, plan)
    choose, quantities, what_if = st.tabs(["Choose", "Quantities", "What if"], key="controls", on_change="rerun")
    if choose.open:
        with choose:
            rule_picker(visit, frontier, plan)
            site_limit(visit)
            with st.container():  # always one slot, so that the solver's settings stay open through a wait
                if frontier and plan:
                    st.markdown(literal(" ".join(sentences.findings(frontier, plan)[1:])))
            engine_picker(visit, frontier)
    elif quantities.open:
        with quantities:
            quantities_grid(visit)
    else:
        with what_if:
            quick_actions(visit)
            change_list(visit)


page(draw)
