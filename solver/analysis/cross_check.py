"""A second opinion on a plan from CBC, and the same problem as an LP file for any other solver."""

import tempfile
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from solver.analysis.choosing import typical_rate
from solver.engines.cbc import CbcMinimiser
from solver.engines.graph import build_graph
from solver.engines.linear_program import weighted_sum
from solver.engines.sites.mixed_integer import site_program
from solver.model.schema import CRITERIA, DESTINATION, LANE_KEY, SOURCE, lane_name
from solver.numerals import plain, rounded
from solver.progress import Progress, silent
from solver.results.frontier import Frontier
from solver.results.plan import Plan


@dataclass(frozen=True)
class CrossCheck:
    """Cost + rate × deterioration: the plan's, and the least that CBC can find with the same sites open."""

    is_beside: bool  # no rate makes the plan best, so the value is that of the segment that it lies beside
    rate: Fraction
    plan_value: Fraction
    cbc_value: Fraction


def cross_check(plan: Plan, progress: Progress = silent) -> CrossCheck:
    network, rate = plan.curve.network, typical_rate(plan)
    unit = [network.grand_unit(criterion) for criterion in CRITERIA]
    graph = build_graph(network)
    flow = CbcMinimiser(graph).minimise(network.weights(rate), lambda: progress("Solving with CBC", 0.0))
    found = list(map(network.with_fixed, CRITERIA, graph.totals(flow)))
    corner = plan.curve.totals[plan.curve.best_corner(rate)]
    on_curve, by_cbc = (cost * unit[0] + rate * deterioration * unit[1] for cost, deterioration in (corner, found))
    own = Fraction(plan.cost) + rate * Fraction(plan.deterioration)
    is_beside = not plan.is_on_frontier and own != on_curve
    return CrossCheck(is_beside, rate, on_curve if is_beside else own, by_cbc)


def lp_file(frontier: Frontier, plan: Plan) -> str:
    """The model in the network's own units, with a 0 or 1 for each optional site.

    It minimises a weighted sum for which this plan is best or, if there is none, the cost at its deterioration.
    """
    network, meanings = plan.network.integers, _variable_meanings(plan)
    graph = build_graph(network.with_open(network.optional))
    delivery, unit = network.delivered(plan.curve.trail.first), 10.0 ** -network.decimals["quantity"]
    problem, flows, switches = site_program(network, graph, list(meanings), unit, delivery, frontier.open_counts)
    names = frontier.names(network.optional.tolist())
    meanings |= {switch.name: f"1 if {name} is open" for switch, name in zip(switches, names, strict=True)}
    cost, deterioration = (
        weighted_sum(flows, (getattr(graph, c) * 10.0 ** -network.decimals[c]).tolist())
        + weighted_sum(switches, [float(network.grand_total(c, value)) for value in network.fixed[c][network.optional]])
        for c in CRITERIA
    )
    if any(certain := [float(network.grand_total(c, network.fixed_total(c))) for c in CRITERIA]):
        always = problem.add_variable("always", lowBound=1, upBound=1)
        meanings["always"] = "1, for the fixed values of the sites that are always open"
        cost, deterioration = cost + certain[0] * always, deterioration + certain[1] * always
    if plan.rates:
        problem.setObjective(cost + float(rate := typical_rate(plan)) * deterioration)
        aim = f"Minimise cost + {rounded(rate)} x deterioration"
    else:
        problem.setObjective(cost)
        problem.add(deterioration <= float(plan.deterioration), "deterioration")
        aim = f"Minimise cost, with deterioration at most {plain(plan.deterioration)}"
    with tempfile.TemporaryDirectory() as folder:
        problem.writeLP(str(path := Path(folder, "model.lp")))
        model = path.read_text()
    legend = [aim, *(f"{name}: {text}" for name, text in meanings.items())]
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
