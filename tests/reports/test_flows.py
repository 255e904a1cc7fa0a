import numpy as np
import pytest

from pages.parts.charts.flow_map import map_figure
from solver import Network, choose, read_network, solve
from solver.reports.charts.flow_layout import flows_of, lay_out, most_telling_site
from solver.reports.charts.flows import flows_figure
from tests.benchmarks.generator import generate
from tests.networks import random_tables


@pytest.fixture(scope="module")
def produce():
    return solve(read_network("fresh_produce"))


def test_a_change_of_mode_alone_is_drawn_and_named(produce):
    figure = flows_figure(flows_of(produce.plan(24), produce.plan(23).quantities), produce.network)
    assert sorted(tag.text for tag in figure.layout.annotations) == ["+95 chilled", "−95 ambient"]
    assert [trace.name for trace in figure.data if trace.name] == ["ambient", "chilled"]
    assert "720" in figure.data[-1].text


def test_one_sites_flows_on_a_large_network():
    frontier = solve(generate(10, 20, 300))
    flows = flows_of(frontier.plan(50), frontier.plan(49).quantities)
    site = most_telling_site(flows)
    assert any(site in flow[:2] for flow in flows if flow.quantity != flow.before)
    hovers = flows_figure(flows, frontier.network, site).data[-1].hovertext
    assert all(f"{site} →" in text or f"→ {site}:" in text for text in hovers)


@pytest.mark.parametrize("seed", range(40))
def test_any_plan_fits_the_square_and_loses_no_delivery(seed):
    frontier = solve(Network(*random_tables(seed, size=3 if seed % 2 else 14)), "sweep", allow_shortfall=True)
    flows = flows_of(plan := frontier.plan(len(frontier)), frontier.plan(1).quantities)
    assert bool(flows_figure(flows, plan.network).data) == bool(plan.delivered)
    nodes = lay_out(flows, plan.network.sites)[0] if flows else []
    assert sum(node.size for node in nodes if node.role == "destination") == pytest.approx(float(plan.delivered))
    for x in {node.x for node in nodes}:
        spans = sorted((node.top, node.top + node.height) for node in nodes if node.x == x)
        assert (np.diff([0, *np.ravel(spans), 1]) >= -1e-9).all()


@pytest.mark.parametrize("tiles", [False, True])
def test_the_map_has_land_modes_and_closed_sites(tiles):
    figure = map_figure(plan := choose(solve(read_network("candidate_hubs"))), tiles)
    named = {trace.name: trace for trace in figure.data}
    assert {"ambient", "chilled", "Sources"} < set(named)
    assert len(named["Closed sites"].hovertext) == 12 - len(plan.open_sites)
    assert tiles or np.nanmin(np.hypot(figure.data[0].x + 5.6, figure.data[0].y - 36.0)) < 0.1  # the cape at Tarifa
