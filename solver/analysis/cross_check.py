"""A second opinion on a plan from CBC, and the same problem as an LP file for any other solver."""

import tempfile
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

from solver.analysis.choosing import point_at_or_below, typical_rate
from solver.engines.cbc import CbcMinimiser
from solver.engines.graph import build_graph
from solver.engines.linear_program import flow_program, weighted_sum
from solver.model.integers import UNLIMITED
from solver.model.schema import DESTINATION, LANE_KEY, SOURCE, lane_name
from solver.numerals import rounded
from solver.progress import Progress, silent
from solver.results.frontier import Frontier
from solver.results.plan import Plan


@dataclass(frozen=True)
class CrossCheck:
    """Cost + rate × deterioration: the plan's, and the least that CBC can find."""

    point: int | None
    rate: Fraction
    plan_value: Fraction
    cbc_value: Fraction


def cross_check(frontier: Frontier, plan: Plan, progress: Progress = silent) -> CrossCheck:
    """No rate makes a plan off the frontier best, so the point before it is checked in its place."""
    rate = typical_rate(plan)
    plan = plan if plan.is_on_frontier else frontier.plan(point_at_or_below(frontier, plan))
    network = plan.network.integers
    graph = build_graph(network)
    flow = CbcMinimiser(graph).minimise(network.weights(rate), lambda: progress("Solving with CBC", 0.0))
    cost, deterioration = graph.totals(flow)
    found = Fraction(network.total("cost", cost)) + rate * Fraction(network.total("deterioration", deterioration))
    return CrossCheck(plan.point, rate, Fraction(plan.cost) + rate * Fraction(plan.deterioration), found)


def lp_file(plan: Plan) -> str:
    """The model in the network's own units, at a rate at which this plan is optimal."""
    network, rate = plan.network.integers, typical_rate(plan)
    graph = build_graph(network)
    unit = {kind: 10.0**-decimals for kind, decimals in network.decimals.items()}
    meanings = _variable_meanings(plan)
    supply = dict(enumerate((graph.supply * unit["quantity"]).tolist()))
    problem, variables = flow_program(list(meanings), graph.tail, graph.head, supply)
    prices = graph.cost * unit["cost"] + float(rate) * graph.deterioration * unit["deterioration"]
    problem.setObjective(weighted_sum(variables, prices.tolist()))
    for arc in np.flatnonzero(graph.capacity != UNLIMITED):
        variables[arc].upBound = graph.capacity[arc] * unit["quantity"]
    unmet = weighted_sum(variables, graph.last_resort.astype(int).tolist())
    problem.add(unmet == float(sum(plan.shortfalls["short"])), "unmet_demand")
    with tempfile.TemporaryDirectory() as folder:
        problem.writeLP(str(path := Path(folder, "model.lp")))
        model = path.read_text()
    legend = [
        f"Minimise cost + {rounded(rate)} x deterioration",
        *(f"{name}: {text}" for name, text in meanings.items()),
    ]
    return "".join(f"\\ {line}\n" for line in legend) + model


def _variable_meanings(plan: Plan) -> dict[str, str]:
    """Names for the arcs of `build_graph`, in its order."""
    sites, roles = plan.network.sites["name"].tolist(), plan.network.integers.roles.tolist()
    lanes = zip(*(plan.network.lanes[column].tolist() for column in LANE_KEY), strict=True)
    meanings = {f"ship_{row}": lane_name(*lane) for row, lane in enumerate(lanes, 1)}
    words = {SOURCE: ("unused", "supply left at"), DESTINATION: ("unmet", "demand unmet at")}
    for row, (name, role) in enumerate(zip(sites, roles, strict=True), 1):
        prefix, meaning = words.get(role, ("kept", "goods kept (always none) at"))
        meanings[f"{prefix}_{row}"] = f"{meaning} {name}"
    idle = {
        f"idle_{row}": f"capacity unused at {name}" for row, name in enumerate(sites, 1) if roles[row - 1] not in words
    }
    return meanings | idle
