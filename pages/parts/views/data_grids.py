"""The Data page's grids: matrices by stage, sites by role, and the list of lanes."""

from functools import partial

import pandas as pd
import streamlit as st

from pages.parts.state.inputs import bound, pressed
from pages.parts.state.visit import Visit
from pages.parts.views.stages import stages_of
from pages.parts.widgets.grid import REMOVE, Column, Edits, grid, paged
from pages.parts.widgets.problems import point_out
from pages.parts.widgets.text import literal, show_refusal
from solver.model import schema
from solver.model.schema import CRITERIA, LANE_KEY, LANES, QUANTITY_WORDS, ROLES, SITES
from solver.numerals import counted, grouped
from solver.reports.tables import column_title
from solver.studies import edits
from solver.studies.draft import Draft
from solver.studies.estimates import with_estimated_lanes, without_lanes

_MATRIX_ROWS, _MATRIX_COLUMNS, _LIST_ROWS = 100, 30, 200
_LETTERS_ABREAST = 45  # of names, in a matrix half the page wide
_MOST_OFFERS = 3
_EXTRA_PIXELS = 100
_OPENING = ("fixed_cost", "fixed_deterioration", "status")
_SITE_EXTRAS = {
    "Show fixed values and status": _OPENING,
    "Show handling and coordinates": tuple(name for name in SITES.optional if name not in _OPENING),
}
_CRITERION_COLOURS = dict(zip(CRITERIA, ("blue", "orange"), strict=True))


def matrices(visit: Visit) -> None:
    draft, labels = visit.study.draft, visit.study.labels
    stages = {stage.title: stage for stage in stages_of(draft.sites.frame)}
    if not stages:
        st.info("Add a source and a destination on the Sites tab, then fill in the lanes between them here.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        stage = stages[
            st.segmented_control(
                "Stage", stages, default=next(iter(stages)), required=True, label_visibility="collapsed"
            )
        ]
        modes = draft.lanes.frame["mode"].unique().tolist() or [""]
        mode = (
            modes[0]
            if len(modes) == 1
            else st.selectbox(
                "Mode", modes, format_func=lambda m: f"Mode: {m or 'none'}", label_visibility="collapsed", width=200
            )
        )
    origins = paged("matrix rows", stage.origins, ["name"], _MATRIX_ROWS, f"a {stage.from_role}")["name"].tolist()
    targets = paged("matrix columns", stage.targets, ["name"], _MATRIX_COLUMNS, f"a {stage.to_role}")["name"].tolist()
    lanes = draft.lanes.frame
    lanes = lanes[lanes["from"].isin(origins) & lanes["to"].isin(targets) & (lanes["mode"] == mode)].drop_duplicates(
        ["from", "to"]
    )
    columns = {-1: Column("From \\ to", numeric=False, editable=False)} | {
        n: Column(name) for n, name in enumerate(targets)
    }
    fit_abreast = len(targets) <= 6 and max(map(len, origins), default=0) + len("".join(targets)) <= _LETTERS_ABREAST
    for criterion, area in zip(
        CRITERIA, st.columns(2) if fit_abreast else (st.container(), st.container()), strict=True
    ):

        def commit(cells: Edits, criterion: str = criterion) -> None:
            keyed = {(origin, targets[place], mode): text for (origin, place), text in cells.items()}
            visit.edit(
                criterion,
                partial(edits.set_matrix_cells, criterion=criterion, cells=keyed, baseline=visit.study.baseline),
            )

        matrix = lanes.pivot(index="from", columns="to", values=criterion).reindex(index=origins, columns=targets)
        matrix = matrix.astype("str").fillna("").set_axis(range(len(targets)), axis="columns")
        matrix[-1] = origins
        with area:
            st.markdown(f":{_CRITERION_COLOURS[criterion]}[**{literal(column_title(f'unit_{criterion}', labels))}**]")
            grid(f"{criterion}-{hash((mode, *targets))}", matrix, columns, commit)
            point_out(visit, criterion, LANES.name, lanes.index, criterion)
    if estimates := int((lanes["estimated"] != "").sum()):
        st.caption(f"Estimated from distance: {counted(estimates, 'lane')} here. The Lane list marks them.")
    st.caption(
        "A blank cell means no lane: clearing one removes the lane from both matrices. "
        "To paste from a spreadsheet, click the first cell and press Ctrl+V."
    )


def site_lists(visit: Visit) -> None:
    extras = []
    with st.container(horizontal=True, gap="medium"):
        for question, names in _SITE_EXTRAS.items():
            is_shown = visit.picks.get(question, "status" in names and bool(visit.study.draft.sites.later_columns))
            st.toggle(question, **bound(question, is_shown, partial(visit.picks.__setitem__, question)))
            extras += [SITES.declared[name] for name in names] * is_shown
    with st.container(horizontal=True, gap="medium"):  # of fixed width, so that they wrap on a tablet
        for role in ROLES:
            own = [column for column in extras if role != "destination" or not column.not_at_destinations]
            with st.container(width=330 + _EXTRA_PIXELS * (len(own) + (len(own) > 3))):
                _site_list(visit, role, own)


def _site_list(visit: Visit, role: str, extras: list[schema.Column]) -> None:
    labels, word, sites = visit.study.labels, QUANTITY_WORDS[role], visit.study.draft.sites_in(role)
    total = visit.study.draft.total_quantity(role)
    st.markdown(
        f"**{role.capitalize()}s**  \nTotal {word}: "
        + ("unlimited" if total is None else literal(grouped(total, labels.quantity_unit)))
    )
    ships = role != "destination"
    columns = {
        "name": Column("Name", numeric=False),
        "quantity": Column(word.capitalize(), help=SITES.declared["quantity"].hint if ships else None),
    }
    columns |= {column.name: Column.of(column, labels) for column in extras}
    shown = paged(role, sites, ["name"], _LIST_ROWS, f"a {role}")
    if len(shown):
        _removable_grid(visit, role, SITES.name, shown, columns)
    point_out(visit, role, SITES.name, sites.index)
    for row, name in without_lanes(visit.study.draft).filter(sites.index).head(_MOST_OFFERS).items():
        estimate = pressed(visit.edit, role, partial(with_estimated_lanes, row=row))
        hint = "From its coordinates, at rates fitted to the other lanes. They are marked as estimates."
        st.button(literal(f"Estimate lanes for {name}"), key=f"estimate {row}", help=hint, on_click=estimate)
    with (
        st.form(f"add {role}", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(f"New {role}", key=f"new {role}", placeholder="Name")
        st.form_submit_button(
            "Add",
            on_click=pressed(
                lambda: visit.edit(role, lambda draft: edits.add_site(draft, role, st.session_state[f"new {role}"]))
            ),
        )


def lane_list(visit: Visit) -> None:
    draft, labels = visit.study.draft, visit.study.labels
    columns = {
        name: Column.of(LANES.declared[name], labels) for name in (*LANE_KEY, *LANES.columns) if name not in LANES.later
    }
    columns |= {criterion: Column(column_title(f"unit_{criterion}", labels)) for criterion in CRITERIA}
    shown = paged("lanes", draft.lanes.frame, ["from", "to", "mode"], _LIST_ROWS, "a lane")
    if len(shown):
        marks = {name: Column.of(LANES.declared[name], labels) for name in draft.lanes.later_columns}
        _removable_grid(visit, "lanes", LANES.name, shown, columns | marks, rows_high=9)
    point_out(visit, "lanes", LANES.name)
    sites = draft.sites.frame

    def add(draft: Draft) -> Draft:
        return edits.add_lane(draft, {column: st.session_state[f"new lane {column}"] or "" for column in columns})

    with st.form("add lane", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        for end, never in (("from", "destination"), ("to", "source")):
            st.selectbox(
                end.capitalize(),
                sites["name"][sites["role"] != never].tolist(),
                index=None,
                key=f"new lane {end}",
                placeholder="Site",
            )
        for name in list(columns)[2:]:
            st.text_input(
                literal(columns[name].title),
                key=f"new lane {name}",
                placeholder=None if name in CRITERIA else "Optional",
            )
        st.form_submit_button("Add lane", on_click=pressed(visit.edit, "new lane", add))
    show_refusal(visit, "new lane")


def _removable_grid(
    visit: Visit, name: str, table: str, frame: pd.DataFrame, columns: dict[str, Column], rows_high: int = 10
) -> None:
    def commit(cells: Edits) -> None:
        # Names go on their own, so that one that is refused does not take the numbers pasted with it.
        for part in (
            {c: text for c, text in cells.items() if (c[1] == "name") == is_name and c[1] is not REMOVE}
            for is_name in (False, True)
        ):
            visit.edit(name, partial(edits.set_cells, table=table, cells=part))
        ticked = [row for (row, column), tick in cells.items() if column is REMOVE and tick]
        visit.edit(name, partial(edits.remove_rows, table=table, rows=ticked))

    grid(name, frame, columns | {REMOVE: Column("Remove", width=85)}, commit, rows_high)
