"""The `cbc` engine's search: a mixed-integer model that is asked for any set that could improve the frontier.

For each cell of the upper bound set in turn, CBC looks for a plan under its chord, from a set not seen before. The
set's exact curve then lowers the upper bound set, or does not. No weighted sum is relied on, so unsupported sets are
found too. The search ends when every cell is shown empty. Limits are widened a little, as a set found in error only
costs time.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

import numpy as np
import pulp

from solver.engines.cbc_command import BundledCbc
from solver.engines.graph import build_graph
from solver.engines.linear_program import flow_program, weighted_sum
from solver.engines.sites.search import SiteSearch
from solver.engines.sites.site_problem import SiteProblem, SiteSet, tight_sizes
from solver.engines.sites.upper_bound_set import UpperBoundSet
from solver.errors import EngineError
from solver.formulation.arcs import Kind, Priority
from solver.formulation.problem import ORIGIN, Problem, Shortfall
from solver.model.schema import CRITERIA, Floats
from solver.model.units import UNLIMITED
from solver.results.curve import Curve

_Cell: TypeAlias = tuple[
    tuple[float, float, float], ...
]  # limits: weights on both criteria, and the most for their sum

_WIDENING = 1e-6
_TOTAL_DEMAND = 1000  # in the model's own units, as CBC's tolerances are absolute
_LARGEST_SHARE = 1e7  # a lane that takes more of a limit for each unit is as good as forbidden
_NO_NODE_LIMIT = 2**31 - 1


def site_program(
    problem: Problem, names: Sequence[str], unit: float, allowed: Shortfall
) -> tuple[pulp.LpProblem, list[pulp.LpVariable], list[pulp.LpVariable]]:
    """Return the problem in PuLP, its flows in this `unit`, and the binary that switches each optional site."""
    decisions, size, (origins, targets) = problem.decisions, tight_sizes(problem) * unit, problem.route_ends()
    widest = problem.with_open(decisions.optional)
    graph = build_graph(widest)
    model, flows = flow_program(names, graph.tail, graph.head, dict(enumerate((graph.supply * unit).tolist())))
    limits = np.where(graph.penalty == graph.never, 0, graph.capacity)
    for arc in np.flatnonzero(limits != UNLIMITED).tolist():
        flows[arc].upBound = limits[arc] * unit
    model.add(weighted_sum(flows, graph.is_artificial.astype(int).tolist()) <= allowed.unmet * unit, "unmet_demand")
    switch_of = {
        site: model.add_variable(f"open_{site + 1}", cat=pulp.LpBinary) for site in decisions.optional.tolist()
    }
    for arc in np.flatnonzero(np.isin(problem.sites.row, decisions.optional) & (problem.sites.head != ORIGIN)).tolist():
        switch, leaving = switch_of[problem.sites.row[arc]], np.flatnonzero(origins == arc).tolist()
        model.add(pulp.lpSum(flows[route] for route in leaving) <= size[arc] * switch, f"size_{arc + 1}")
        for route in leaving:  # these tighten the linear relaxation
            if (most := size[targets[route]]) < size[arc]:
                model.add(flows[route] <= most * switch, f"lane_{route + 1}")
    for priority, most, name in (
        (Priority.BEFORE_DELIVERY, 0, "opening"),
        (Priority.AFTER_DELIVERY, allowed.unkept, "minimum"),
    ):
        if routes := np.flatnonzero(widest.routes.priority == priority).tolist():
            wanted = (
                widest.routes.capacity[r] * unit * switch_of.get(widest.routes.row[r], 1) - flows[r] for r in routes
            )
            model.add(pulp.lpSum(wanted) <= most * unit, f"{name}_stock")
            for route in (route for route in routes if widest.routes.row[route] in switch_of):
                most_held = widest.routes.capacity[route] * unit
                model.add(flows[route] <= most_held * switch_of[widest.routes.row[route]], f"held_{route + 1}")
    _add_shared_limits(model, flows, problem, unit, switch_of)
    switches = list(switch_of.values())
    if switches:
        model.add(pulp.lpSum(switches) >= decisions.least_open, "least_open")
        model.add(pulp.lpSum(switches) <= decisions.most_open, "most_open")
    return model, flows, switches


def _add_shared_limits(
    model: pulp.LpProblem,
    flows: list[pulp.LpVariable],
    problem: Problem,
    unit: float,
    switch_of: dict[int, pulp.LpVariable],
) -> None:
    shared = problem.shared
    sums = [pulp.LpAffineExpression() for _ in range(len(shared))]
    for limit, route, coefficient in zip(
        shared.limits.tolist(), shared.routes.tolist(), shared.coefficients.tolist(), strict=True
    ):
        sums[limit].addterm(flows[route], coefficient / shared.per_unit)
    for limit, (total, kind, row) in enumerate(
        zip(sums, shared.names.kind.tolist(), shared.names.row.tolist(), strict=True)
    ):
        is_switched = kind <= Kind.WAREHOUSE and shared.names.capacity[limit] <= problem.volume
        bound = float(shared.bounds[limit] / shared.per_unit) * unit
        model.add(total <= bound * (switch_of.get(row, 1) if is_switched else 1), f"shared_{limit + 1}")


class MixedIntegerSearch(SiteSearch):
    upper_bound: UpperBoundSet

    def __init__(self, problem: SiteProblem, first: Curve, lower: Floats, heartbeat: Callable[[], None]) -> None:
        super().__init__(problem, UpperBoundSet(resolution=6), first, lower)
        self._graph, self._heartbeat = build_graph(problem.whole), heartbeat
        self._lower_bound_set, self._unit = lower, _TOTAL_DEMAND / max(problem.whole.volume, 1)
        self._empty: set[_Cell] = set()

    def _work(self) -> Iterator[None]:
        while cell := next((cell for cell in self._cells() if cell not in self._empty), None):
            if (sites := self._unseen_set_in(cell)) is None:
                self._empty.add(cell)
            else:
                self.trace(sites)
            yield

    def _cells(self) -> Iterator[_Cell]:
        """Yield the cells that the lower bound set leaves open, first those beyond the two ends of the frontier."""
        costs, left, right = (
            column.tolist() for column in (self.upper_bound.costs, self.upper_bound.left, self.upper_bound.right)
        )
        cells: list[_Cell] = [((1, 0, costs[0] * (1 + 1e-12) - 0.5),), ((0, 1, left[-1] * (1 + 1e-12) - 0.5),)]
        for start, end, high, low in zip(costs, costs[1:], left, right, strict=False):
            cells.append(
                ((high - low, end - start, (high - low) * start + (end - start) * high), (1, 0, end), (0, 1, high))
            )
        return (
            cell
            for cell in cells
            if all((self._lower_bound_set @ limit[:2]).min() <= limit[2] * (1 + 1e-9) for limit in cell)
        )

    def _unseen_set_in(self, cell: _Cell) -> SiteSet | None:
        whole, decisions, graph = self.problem.whole, self.problem.decisions, self._graph
        names = [f"x{arc}" for arc in range(len(graph.tail))]
        model, flows, switches = site_program(whole, names, self._unit, self.problem.allowed)
        for number, (*weights, most) in enumerate(cell):
            shares = {c: weight / most for c, weight in zip(CRITERIA, weights, strict=True)}
            per_flow = sum(getattr(graph, c) * (shares[c] * whole.units.scale_factor(c) / self._unit) for c in CRITERIA)
            per_switch = sum(decisions.fixed[c][decisions.optional].astype(float) * shares[c] for c in CRITERIA)
            used = weighted_sum(flows + switches, np.minimum(np.append(per_flow, per_switch), _LARGEST_SHARE).tolist())
            model.add(
                used <= 1 + _WIDENING - sum(shares[c] * decisions.fixed_total(c) for c in CRITERIA), f"limit_{number}"
            )
            if number == 0:
                model.setObjective(used)
        optional = decisions.optional.tolist()
        for number, seen in enumerate(sorted(self.seen)):
            differences = weighted_sum(switches, [-1 if site in seen else 1 for site in optional])
            model.add(differences >= 1 - len(seen), f"unseen_{number}")
        if (status := model.solve(BundledCbc(self._heartbeat, _NO_NODE_LIMIT))) == pulp.LpStatusInfeasible:
            return None
        sites = tuple(site for site, switch in zip(optional, switches, strict=True) if switch.varValue > 0.5)
        if (
            status != pulp.LpStatusOptimal
            or sites in self.seen
            or not decisions.least_open <= len(sites) <= decisions.most_open
        ):
            raise EngineError("CBC could not settle which sites to open. Use the sweep engine instead.")
        return sites

    def _open_bounds(self) -> Iterator[Floats]:
        yield self.first_bounds
