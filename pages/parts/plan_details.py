"""The views of one plan, a tab each. Only the open one is computed."""

import streamlit as st

from pages.parts import colours
from pages.parts.capacity_view import more_capacity
from pages.parts.chooser import CHART_CONFIG
from pages.parts.exports import export_buttons
from pages.parts.flow_charts import located_sites, map_figure, sankey_figure
from pages.parts.grid import paged
from pages.parts.stages import stages_of
from pages.parts.tables import show_table
from pages.parts.visit import Visit
from solver import Frontier, Plan, compare_plans, destination_costs, lane_usage
from solver.analysis.choosing import best_point
from solver.numerals import counted
from solver.schema import CRITERIA

_MOST_MATRIX_COLUMNS = 30


def plan_details(visit: Visit, frontier: Frontier, plan: Plan) -> None:
    views = {
        "Flows": lambda: _flows(plan),
        "Shipments": lambda: _shipments(plan),
        "Site use": lambda: _site_use(plan),
        "Differences": lambda: _differences(frontier, plan),
        "More capacity": lambda: more_capacity(visit, frontier, plan),
        "Destinations": lambda: _destinations(plan),
        "Lanes": lambda: _lanes(frontier),
        **({"Map": lambda: _map(plan)} if len(located_sites(plan)) else {}),
        "Export": lambda: export_buttons(visit, frontier, plan),
    }
    for tab, draw in zip(st.tabs(list(views), key="details", on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                draw()


def _flows(plan: Plan) -> None:
    if plan.shipments.empty:
        st.info("This plan ships nothing. Add demand and lanes on the Data page.")
    else:
        st.plotly_chart(sankey_figure(plan), height=440, config=CHART_CONFIG)


def _shipments(plan: Plan) -> None:
    labels, shipments = plan.network.labels, plan.shipments
    if (
        st.segmented_control("Layout", ["List", "Matrix"], default="List", required=True, label_visibility="collapsed")
        == "List"
    ):
        show_table(shipments, labels)
        if plan.network.sites[list(CRITERIA)].any(axis=None):
            st.caption("Unit values include the handling at the site that the lane leaves.")
        return
    for stage in stages_of(plan.network.sites):
        lanes = shipments[stage.holds(shipments)]
        if lanes.empty:
            continue
        st.markdown(f"**{stage.title}**")
        targets = paged(
            f"shipments {stage.title}", stage.targets, ["name"], _MOST_MATRIX_COLUMNS, f"a {stage.to_role}"
        )["name"]
        lanes = lanes[lanes["to"].isin(targets)]
        matrix = (
            lanes.groupby(["from", "to"])["quantity"]
            .sum()
            .unstack()
            .reindex(index=stage.origins["name"], columns=targets)
        )
        by_place = matrix.set_axis([f"to {n}" for n in range(len(targets))], axis="columns")
        show_table(by_place.rename_axis("from").reset_index(), labels, dict(zip(by_place, targets, strict=True)))


def _site_use(plan: Plan) -> None:
    use = plan.site_use
    use = use[use["role"] != "destination"].rename(columns={"quantity": "limit", "name": "site"})
    limit = use["limit"].astype(float)
    bar = st.column_config.ProgressColumn(
        "How full", format="%.0f%%", min_value=0, max_value=100, color=colours.FRONTIER, width=260
    )
    show_table(
        use.assign(full=100 * use["used"].astype(float) / limit.where(limit > 0)),
        plan.network.labels,
        config={"full": bar},
    )
    if limit.isna().any():
        st.caption("A site with no limit shown is unlimited.")


def _differences(frontier: Frontier, plan: Plan) -> None:
    below = plan.point or best_point(frontier, plan.rates[0])
    neighbours = [point for point in (below - 1 if plan.point else below, below + 1) if 1 <= point <= len(frontier)]
    if not neighbours:
        st.info("There is only one efficient plan. To compare it with a what-if, use the Scenarios page.")
        return
    other = st.radio("Compared with its neighbour", neighbours, format_func="Plan {:,}".format, horizontal=True)
    show_differences(frontier.plan(other), plan, f"Plan {other:,}", "This plan")


def show_differences(before: Plan, after: Plan, before_name: str, after_name: str) -> None:
    difference = compare_plans(before, after)
    if difference.empty:
        st.info("The two plans ship exactly the same. Pick another to see differences.")
        return
    st.text(f"{counted(len(difference), 'shipment')} differ{'s' * (len(difference) == 1)}.")
    show_table(difference, after.network.labels, {"before": before_name, "after": after_name})


def _destinations(plan: Plan) -> None:
    labels, shares = plan.network.labels, destination_costs(plan)
    if len(short := plan.shortfalls):
        st.markdown("**Who goes short**")
        show_table(short, labels)
    st.caption(
        "What it takes to serve each destination. All that a warehouse receives is shared by quantity, "
        "so the rows add up to the plan."
    )
    show_table(shares, labels)


def _lanes(frontier: Frontier) -> None:
    usage = lane_usage(frontier)
    counts = usage["used_by"].value_counts()
    names = {"all": "In every plan", "some": "In some plans", "none": "In no plan"}
    shown = st.radio(
        "Lanes",
        names,
        format_func=lambda kind: f"{names[kind]} ({counts[kind]:,})",
        horizontal=True,
        label_visibility="collapsed",
    )
    lanes = paged("lane use", usage[usage["used_by"] == shown], ["from", "to"], 1000, "a lane")
    show_table(
        lanes.drop(columns="used_by"), frontier.network.labels, {"plans": f"Plans that use it, of {len(frontier):,}"}
    )


def _map(plan: Plan) -> None:
    tiles = st.toggle("Show a street map behind (fetched from OpenStreetMap)")
    st.plotly_chart(map_figure(plan, tiles), height=600)
    if unplaced := len(plan.network.sites) - len(located_sites(plan)):
        st.caption(f"Not shown, for want of coordinates: {counted(unplaced, 'site')}. Add them on the Data page.")
