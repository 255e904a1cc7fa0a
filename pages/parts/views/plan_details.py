"""The views of one plan, a tab each. Only the open one is computed."""

from collections.abc import Mapping

import streamlit as st

from pages.parts.charts.flow_map import located_sites, map_figure
from pages.parts.state.inputs import lasting_tabs
from pages.parts.state.visit import Visit
from pages.parts.views.capacity_view import more_capacity
from pages.parts.views.sites_view import sites_to_keep
from pages.parts.views.stages import stages_of
from pages.parts.widgets.exports import export_buttons
from pages.parts.widgets.grid import paged
from pages.parts.widgets.tables import show_table
from pages.parts.widgets.waiting import analysed
from solver import Frontier, Plan, destination_costs, lane_usage
from solver.analysis.choosing import neighbours
from solver.analysis.comparison import differing_shipments
from solver.model.schema import CRITERIA
from solver.numerals import counted
from solver.reports.charts import colours
from solver.reports.charts.flows import sankey_figure
from solver.reports.charts.frontier import CHART_CONFIG
from solver.reports.tables import limits_and_use

_MOST_MATRIX_COLUMNS = 30


def plan_details(visit: Visit, frontier: Frontier, plan: Plan) -> None:
    views = {
        "Flows": lambda: _flows(plan),
        **(
            {"Sites to keep": lambda: sites_to_keep(visit, frontier, plan)}
            if frontier.network.integers.has_site_terms
            else {}
        ),
        "Shipments": lambda: _shipments(plan),
        "Site use": lambda: _site_use(plan),
        "Differences": lambda: _differences(frontier, plan),
        "More capacity": lambda: more_capacity(visit, frontier, plan),
        "Destinations": lambda: _destinations(visit, plan),
        "Lanes": lambda: _lanes(visit, frontier),
        **({"Map": lambda: _map(plan)} if len(located_sites(plan)) else {}),
        "Export": lambda: export_buttons(visit, frontier, plan),
    }
    for tab, draw in zip(lasting_tabs("details", list(views)), views.values(), strict=True):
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
        if len(sites := plan.open_sites):
            st.markdown("**Open sites**, whose fixed values complete the totals")
            show_table(sites.rename(columns={"name": "site"}), labels)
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
    use = limits_and_use(plan)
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
    others = [point for point in neighbours(frontier, plan) if point]
    if not others:
        st.info("There is only one efficient plan. To compare it with a what-if, use the Scenarios page.")
        return
    other = st.radio("Compared with its neighbour", others, format_func="Plan {:,}".format, horizontal=True)
    show_differences(frontier.plan(other), plan, f"Plan {other:,}", "This plan", {})


def show_differences(before: Plan, after: Plan, before_name: str, after_name: str, renamed: Mapping[str, str]) -> None:
    difference = differing_shipments(before, after, renamed)
    if difference.empty:
        st.info("The two plans ship exactly the same. Pick another to see differences.")
        return
    st.text(f"{counted(len(difference), 'shipment')} differ{'s' * (len(difference) == 1)}.")
    show_table(difference, after.network.labels, {"before": before_name, "after": after_name})


def _destinations(visit: Visit, plan: Plan) -> None:
    labels = plan.network.labels
    shares = analysed(visit, "Sharing out the totals", plan, lambda _: destination_costs(plan))
    if shares is None:
        return
    if len(short := plan.shortfalls):
        st.markdown("**Who goes short**")
        show_table(short, labels)
    st.caption(
        "What it takes to serve each destination. All that a warehouse receives is shared by quantity, "
        "so the rows add up to the plan."
        + (
            " So are a site's fixed values, among the goods that pass through it, or among all if it ships nothing."
            * ("fixed_cost" in shares)
        )
    )
    show_table(shares, labels)


def _lanes(visit: Visit, frontier: Frontier) -> None:
    if (usage := analysed(visit, "Counting the lanes' use", frontier, lambda _: lane_usage(frontier))) is None:
        return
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
