"""Limits above the total demand that do not fit the scale of the other quantities."""

import random
import re
import subprocess
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import cycle

import networkx as nx
import numpy as np
import pulp
import pytest

from solver import Network, capacity_values, choose, demand_headroom, solve, verify
from solver.analysis.lp_export import lp_file
from solver.analysis.proof.flow_changes import FlowChanges
from solver.analysis.tableau import Tableau
from solver.analysis.today import breaches, todays_plan
from solver.formulation.formulating import formulate
from solver.progress import silent
from solver.reports.charts.capacity import capacity_figure
from solver.results.residual import Circulation
from solver.trials import growth
from solver.trials.capacity_curve import capacity_curve
from tests.networks import ENGINES, network, points, random_tables
from tests.site_networks import with_sites

LIMITS = ["150", "150.25", "150.333333333333", "100.000000000001", "999999999999", "1e19", "1e30", "1e100"]


def chain(supply, capacity="1e30", lane="", demand=100, current=""):
    return network(
        f"name,role,quantity\nS,source,{supply}\nW,warehouse,{capacity}\nD,destination,{demand}",
        f"from,to,cost,deterioration,capacity,current\nS,W,1,1,{lane},{current}\nW,D,1,1,,{current}",
    )


@pytest.mark.parametrize(("limit", "engine"), list(zip(LIMITS, cycle(ENGINES))))
def test_a_limit_beside_a_huge_one_is_kept(engine, limit):
    for whole in (chain(limit, "1e100"), chain("", "1e100", lane=limit), chain("", limit)):
        verify(frontier := solve(whole, engine))
        headroom = demand_headroom(frontier)
        assert (whole.notices, points(frontier)) == ((), [(200, 200)])
        assert (headroom.growth, headroom.limits["limit"].tolist()) == (Fraction(limit) / 100 - 1, [Decimal(limit)])


@pytest.mark.parametrize("limit", LIMITS)
def test_a_plan_shows_the_true_limits(limit):
    plan = (frontier := solve(chain(limit), "sweep")).plan(1)
    assert plan.site_use["quantity"].tolist() == [Decimal(limit), 10**30, 100]
    assert capacity_curve(frontier, plan, 0, silent).limit == Fraction(limit)


def test_a_huge_limit_leaves_the_others_their_decimals():
    assert chain("150.25").integers.units.decimals == chain("150.25", "").integers.units.decimals


def test_a_limit_that_a_rounded_demand_passes_still_binds():
    sites = "name,role,quantity\nS,source,100" + "".join(f"\nD{n},destination,16.6666666666666" for n in range(6))
    lanes = "from,to,cost,deterioration" + "".join(f"\nS,D{n},1,1" for n in range(6))
    assert solve(network(sites, lanes), "sweep", allow_shortfall=True).plan(1).delivered == 100


def test_todays_plan_is_held_to_them():
    found = breaches(todays_plan(chain("150.333333333333", lane="160.333333333333", current=200)))
    assert [(breach.name, breach.expected) for breach in found if breach.kind == "over"] == [
        ("S", Fraction("150.333333333333")),
        ("S → W", Fraction("160.333333333333")),
    ]


def test_more_capacity_is_valued_beside_them():
    sites = "name,role,quantity\nS,source,1e30\nD,destination,100"
    lanes = "from,to,cost,deterioration,capacity,mode\nS,D,1,1,60,a\nS,D,2,1,150.333333333333,b"
    values = capacity_values(solve(network(sites, lanes), "sweep"), 0)
    assert values[["limit", "gain", "holds_for"]].to_numpy().tolist() == [[60, 1, 40]]


def test_the_capacity_chart_is_not_drawn_from_a_huge_limit():
    whole = chain(150)
    curve = capacity_curve(frontier := solve(whole, "sweep"), frontier.plan(1), 1, silent)
    assert capacity_figure(curve, whole.labels).data[0].x[0] == 100


def test_the_certificate_holds_a_circle_to_them():
    sites = "name,role,quantity\nS,source,\nA,warehouse,150.333333333333\nB,warehouse,1e30\nD,destination,100"
    whole = network(sites, "from,to,cost,deterioration\nS,D,0,0\nA,B,0,0\nB,A,0,0")
    arcs, path = Circulation.of(formulate(whole)), solve(whole, "sweep").pieces[0].curve.path

    def fault(circling):
        steps = FlowChanges.of(arcs, replace(path, first=np.array([100, circling, circling])), 0, 0)
        return steps.first_fault(arcs, path.totals)

    assert (fault(150), fault(151)) == (None, (0, "{} breaks a limit"))


@pytest.mark.parametrize("limit", ["150", "100.000000000001"])
def test_the_papers_table_shows_them(limit):
    tableau = Tableau(chain(limit))
    last = tableau.steps(Decimal(1), Decimal(0))[-1]
    assert (tableau.supplies, tableau.capacities, last.dual) == ([Decimal(limit)], [10**30], 200)
    assert last.filled == {(0, 0): 100, (0, 1): Decimal(limit) - 100, (1, 0): 10**30 - 100, (2, 0): 100}


def test_the_lp_file_states_them_and_solves(tmp_path):
    frontier = solve(chain("150.333333333333", lane="1e20"), "sweep")
    (tmp_path / "model.lp").write_text(text := lp_file(frontier, frontier.plan(1)), encoding="utf-8")
    assert all(f"<= {limit}" in text for limit in ("150.333333333", "1e+20", "1e+30"))
    command = [pulp.PULP_CBC_CMD.pulp_cbc_path, "model.lp", "-solve"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    rate = float(re.search(r"cost \+ (\S+) x", text)[1])
    assert float(re.search(r"Optimal objective (\S+)", log)[1]) == pytest.approx(200 + 200 * rate)


def with_ample_limits(seed, sites, lanes):
    """Every blank limit becomes one above the demand."""
    rng = random.Random(seed)

    def filled(limits):
        return [limit or rng.choice(["1e30", "7e18", "2e13", f"{rng.uniform(500, 900):.15g}"]) for limit in limits]

    return sites.assign(quantity=filled(sites["quantity"])), lanes.assign(capacity=filled(lanes["capacity"]))


def can_meet(sites, lanes, factor):
    graph, demand = nx.DiGraph(), 0
    for name, role, quantity in sites[["name", "role", "quantity"]].to_numpy():
        limit = Fraction(quantity) * (factor if role == "destination" else 1)
        ends = "start" if role == "source" else ("in", name), "end" if role == "destination" else ("out", name)
        graph.add_edge(*ends, capacity=limit)
        demand += limit if role == "destination" else 0
    for lane, (origin, target, limit) in enumerate(lanes[["from", "to", "capacity"]].to_numpy()):
        nx.add_path(graph, [("out", origin), lane, ("in", target)], capacity=Fraction(limit))
    return nx.maximum_flow_value(graph, "start", "end") == demand


@pytest.mark.parametrize("seed", range(16))
def test_growth_on_any_network(seed, monkeypatch):
    sites, lanes = with_ample_limits(seed, *random_tables(seed, "ordinary", size=4))
    frontier = solve(Network(sites, lanes), "sweep", allow_shortfall=True)
    factor = 1 + demand_headroom(frontier).growth
    assert (can_meet(sites, lanes, factor), can_meet(sites, lanes, factor + Fraction(1, 10**30))) == (True, False)
    monkeypatch.setattr(growth, "_MOST_LANES_IN_FRACTIONS", -1)
    assert 1 + demand_headroom(frontier).growth == pytest.approx(factor, rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_they_change_no_frontier_and_no_best_plan(seed):
    sites, lanes, most = with_sites(seed, "ordinary")
    blank, ample = (
        solve(Network(*tables), "sweep", allow_shortfall=True, max_open=most)
        for tables in ((sites, lanes), with_ample_limits(seed, sites, lanes))
    )
    verify(ample)
    budget = blank.points["cost"].sum() / len(blank)
    assert points(ample) == points(blank)
    assert choose(ample, max_cost=budget).totals == choose(blank, max_cost=budget).totals
