"""Quick changes to the network, and the list of changes made."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.parts.state.inputs import pressed
from pages.parts.state.picks import remembered
from pages.parts.state.visit import Visit
from pages.parts.views.period_grid import note_values_by_period
from pages.parts.widgets.grid import Column, Grid
from pages.parts.widgets.paging import paged
from pages.parts.widgets.problems import faults_in
from pages.parts.widgets.text import literal, show_outcome
from solver.model.naming import lane_name
from solver.model.schema import LANES, QUANTITY_WORDS, SITE_DETAILS, SITES
from solver.numerals import counted
from solver.studies import what_ifs
from solver.studies.by_period import ALL_PRODUCTS
from solver.studies.change_lines import Change
from solver.studies.changes import changes_from
from solver.studies.draft import Draft
from solver.studies.rows import NO_ROW
from solver.studies.study import Study

_PLACE = "what if"
_MOST_IN_VIEW = 3
_RUN_ENDS, _PRODUCT = ("First period", "Last period"), "For"
_PERCENT_ACTIONS = {f"Change {word}": role for role, word in reversed(QUANTITY_WORDS.items())}


def quantities_grid(visit: Visit) -> None:
    sites = paged("quantities", visit.study.draft.sites.frame, ["name"], 200, "a site")
    unit = visit.study.labels.quantity_unit
    columns = {
        "name": Column("Site", numeric=False, editable=False),
        "quantity": Column(
            f"Quantity ({unit})" if unit else "Quantity", help="A blank supply or capacity is unlimited."
        ),
        "kind": Column("Kind", numeric=False, editable=False),
    }
    frame = sites.assign(kind=sites["role"].map(QUANTITY_WORDS))
    rows_high = 9 if len(sites) == len(visit.study.draft.sites.frame) else 5
    grid = Grid.of_list(visit, "quantities", SITES.name, frame, columns)
    grid.draw(visit, rows_high, faults_in(visit, SITES.name, column="quantity"))
    note_values_by_period(visit, SITE_DETAILS.name)


def quick_actions(visit: Visit) -> None:
    cost_action = f"Change the {visit.study.labels.word('cost')} of lanes"
    action = st.selectbox(
        "What if we",
        ["Close a site", "Close a lane", *_PERCENT_ACTIONS, cost_action],
        label_visibility="collapsed",
        key="action",
    )
    _run_picker(visit)
    if len(names := visit.study.draft.products.frame["name"].to_dict()) > 1:
        names = {ALL_PRODUCTS: "All products"} | names
        st.selectbox(_PRODUCT, format_func=names.__getitem__, **remembered(visit, _PRODUCT, names)[1])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if action == "Close a site":
            _close_site(visit)
        elif action == "Close a lane":
            _close_lane(visit)
        elif action in _PERCENT_ACTIONS:
            _change_quantities(visit, _PERCENT_ACTIONS[action])
        else:
            _change_lane_costs(visit)
    show_outcome(visit, _PLACE)


def _run_picker(visit: Visit) -> None:
    if len(names := visit.study.draft.periods.frame["name"].to_dict()) < 2:
        return
    with st.container(horizontal=True, wrap=False):
        for label, usual in zip(_RUN_ENDS, (min(names), max(names)), strict=True):
            st.selectbox(label, format_func=names.__getitem__, **remembered(visit, label, names, usual)[1])


def _scope(visit: Visit, draft: Draft) -> what_ifs.Scope:
    product, products = visit.picks.get(_PRODUCT, ALL_PRODUCTS), draft.products.frame.index
    return what_ifs.Scope(
        _picked_run(visit, draft), product if product in products and len(products) > 1 else ALL_PRODUCTS
    )


def _picked_run(visit: Visit, draft: Draft) -> list[int]:
    """Return the ids of the periods from one pick to the other, or none if that is all of them."""
    ids = draft.periods.frame.index
    if len(ids) < 2:
        return []
    picks = zip((visit.picks.get(end, NO_ROW) for end in _RUN_ENDS), (ids[0], ids[-1]), strict=True)
    first, last = sorted(pick if pick in ids else usual for pick, usual in picks)
    run = ids[(first <= ids) & (ids <= last)]
    return run.tolist() if len(run) < len(ids) else []


def _close_site(visit: Visit) -> None:
    sites = visit.study.draft.sites.frame
    names = sites["name"].to_dict()
    row = st.selectbox("Site", names, index=None, format_func=names.__getitem__, placeholder="Choose a site")
    _close_button(visit, SITES.name, row)


def _close_lane(visit: Visit) -> None:
    lanes = visit.study.draft.lanes.frame
    origin = st.selectbox("From", lanes["from"].unique().tolist(), index=None, placeholder="Site")
    leaving = lanes[lanes["from"] == origin]
    names = {
        row: lane_name("", to, mode).lstrip(" →")
        for row, to, mode in zip(leaving.index, leaving["to"], leaving["mode"], strict=True)
    }
    _close_button(
        visit, LANES.name, st.selectbox("To", names, index=None, format_func=names.__getitem__, placeholder="Site")
    )


def _close_button(visit: Visit, table: str, row: int | None) -> None:
    def close(draft: Draft) -> Draft:
        return what_ifs.close(draft, table, row or 0, _scope(visit, draft), visit.study.baseline)

    st.button("Close it", disabled=row is None, on_click=pressed(visit.edit, _PLACE, close))


def _change_quantities(visit: Visit, role: str) -> None:
    names = visit.study.draft.sites_in(role)["name"]
    options = {-1: f"All {role}s"} | names.to_dict()
    row = st.selectbox("Of", options, format_func=options.__getitem__)
    rows = names.index if row < 0 else names.index[names.index == row]
    _percent_button(visit, partial(what_ifs.change_by_percent, table=SITES.name, column="quantity", rows=rows))


def _change_lane_costs(visit: Visit) -> None:
    modes = visit.study.draft.lanes.frame["mode"]
    mode = st.selectbox(
        "Of", ["", *filter(None, modes.unique().tolist())], format_func=lambda mode: mode or "All modes"
    )
    _percent_button(
        visit, partial(what_ifs.change_lane_costs, rows=modes.index[modes == mode] if mode else modes.index)
    )


def _percent_button(visit: Visit, scale: Callable[..., Draft]) -> None:
    def change(draft: Draft) -> Draft:
        percent, scope = st.session_state["percent"], _scope(visit, draft)
        return scale(draft, percent=percent, scope=scope, baseline=visit.study.baseline)

    st.text_input("By (%)", "10", key="percent", width=80, help="Negative for a cut, such as -10.")
    st.button("Apply", on_click=pressed(visit.edit, _PLACE, change))


def _revertible(visit: Visit, changes: list[Change]) -> None:
    with st.container(gap="xxsmall"):
        for change in changes:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(literal(change.description), width="stretch")
                revert = pressed(visit.revert, _PLACE, change.revert)
                st.button(
                    "Revert", key=f"revert {change.key}", type="tertiary", icon=":material/undo:", on_click=revert
                )


def change_list(visit: Visit) -> None:
    study = visit.study
    changes = changes_from(study.baseline, study.draft, study.labels) if study.has_baseline else []
    if not changes:
        st.caption("Your changes will be listed here. The baseline stays on the chart for comparison.")
        return
    _revertible(visit, changes[:_MOST_IN_VIEW])
    if rest := changes[_MOST_IN_VIEW:]:
        with st.expander(counted(len(rest), "more change")):
            _revertible(visit, rest)
    with st.container(horizontal=True):
        st.button("Revert all", on_click=pressed(visit.workspace.change, Study.reset))
        st.button("Make this the baseline", on_click=pressed(visit.workspace.change, Study.with_draft_as_baseline))
