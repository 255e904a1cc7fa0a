"""The `cbc` engine's search: a mixed-integer model that is asked for any set that could improve the frontier.

For each cell of the skyline in turn, CBC looks for a plan under its chord, from a set not seen before. The set's exact
curve then lowers the skyline, or does not. No weighted sum is relied on, so sets in the dents are found too. The search
ends when every cell is shown empty. Limits are widened a little, as a set found in error only costs time.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

import numpy as np
import pulp

from solver.engines.cbc_command import BundledCbc
from solver.engines.graph import Graph, build_graph
from solver.engines.linear_program import flow_program, weighted_sum
from solver.engines.sites.problem import SiteProblem, SiteSet
from solver.engines.sites.search import Search
from solver.engines.sites.skyline import Skyline
from solver.errors import EngineError
from solver.model.integers import UNLIMITED, IntegerNetwork
from solver.model.schema import CRITERIA, Floats
from solver.results.curve import Curve

_Cell: TypeAlias = tuple[
    tuple[float, float, float], ...
]  # limits: weights on both criteria, and the most for their sum

_WIDENING = 1e-6
_TOTAL_DEMAND = 1000  # in the model's own units, as CBC's tolerances are absolute
_LARGEST_SHARE = 1e7  # a lane that takes more of a limit for each unit is as good as forbidden
_NO_NODE_LIMIT = 2**31 - 1


def site_program(
    network: IntegerNetwork, graph: Graph, names: Sequence[str], unit: float, delivery: int, counts: tuple[int, int]
) -> tuple[pulp.LpProblem, list[pulp.LpVariable], list[pulp.LpVariable]]:
    """The flows on the graph that has every optional site open, and a 0 or 1 for each of those that lets it ship."""
    problem, flows = flow_program(names, graph.tail, graph.head, dict(enumerate((graph.supply * unit).tolist())))
    for arc in np.flatnonzero(graph.capacity != UNLIMITED):
        flows[arc].upBound = graph.capacity[arc] * unit
    unmet = weighted_sum(flows, graph.last_resort.astype(int).tolist())
    problem.add(unmet <= (network.demand - delivery) * unit, "unmet_demand")
    size, switches = np.minimum(network.quantities, network.demand) * unit, []
    for site in network.optional.tolist():
        switches.append(switch := problem.add_variable(f"open_{site + 1}", cat=pulp.LpBinary))
        lanes = np.flatnonzero(network.origins == site).tolist()
        problem.add(pulp.lpSum(flows[lane] for lane in lanes) <= size[site] * switch, f"size_{site + 1}")
        for lane in lanes:
            if (most := size[network.targets[lane]]) < size[site]:
                problem.add(flows[lane] <= most * switch, f"lane_{lane + 1}")
    if switches:
        problem.add(pulp.lpSum(switches) >= counts[0], "least_open")
        problem.add(pulp.lpSum(switches) <= counts[1], "most_open")
    return problem, flows, switches


class MixedIntegerSearch(Search[Skyline]):
    def __init__(self, problem: SiteProblem, first: Curve, floor: Floats, heartbeat: Callable[[], None]) -> None:
        super().__init__(problem, Skyline(resolution=6), first, floor)
        network = problem.network
        self._graph, self._heartbeat = build_graph(network.with_open(network.optional)), heartbeat
        self._floor, self._unit = floor, _TOTAL_DEMAND / max(network.demand, 1)
        self._empty: set[_Cell] = set()

    def _work(self) -> Iterator[None]:
        while cell := next((cell for cell in self._cells() if cell not in self._empty), None):
            if (sites := self._unseen_set_in(cell)) is None:
                self._empty.add(cell)
            else:
                self.trace(sites)
            yield

    def _cells(self) -> Iterator[_Cell]:
        """Those that the floor does not rule out. The first two are cheaper than all, and gentler than all."""
        costs, left, right = (column.tolist() for column in (self.goal.costs, self.goal.left, self.goal.right))
        cells: list[_Cell] = [((1, 0, costs[0] * (1 + 1e-12) - 0.5),), ((0, 1, left[-1] * (1 + 1e-12) - 0.5),)]
        for start, end, high, low in zip(costs, costs[1:], left, right, strict=False):
            cells.append(
                ((high - low, end - start, (high - low) * start + (end - start) * high), (1, 0, end), (0, 1, high))
            )
        return (
            cell for cell in cells if all((self._floor @ limit[:2]).min() <= limit[2] * (1 + 1e-9) for limit in cell)
        )

    def _unseen_set_in(self, cell: _Cell) -> SiteSet | None:
        task, graph = self.problem, self._graph
        network, names = task.network, [f"x{arc}" for arc in range(len(graph.tail))]
        model, flows, switches = site_program(
            network, graph, names, self._unit, task.delivery, (task.least_open, task.most_open)
        )
        for number, (*weights, most) in enumerate(cell):
            shares = {c: weight / most for c, weight in zip(CRITERIA, weights, strict=True)}
            per_flow = sum(getattr(graph, c) * (shares[c] * network.stretch(c) / self._unit) for c in CRITERIA)
            per_switch = sum(network.fixed[c][network.optional].astype(float) * shares[c] for c in CRITERIA)
            used = weighted_sum(flows + switches, np.minimum(np.append(per_flow, per_switch), _LARGEST_SHARE).tolist())
            model.add(
                used <= 1 + _WIDENING - sum(shares[c] * network.fixed_total(c) for c in CRITERIA), f"limit_{number}"
            )
            if number == 0:
                model.setObjective(used)
        optional = network.optional.tolist()
        for number, seen in enumerate(sorted(self.seen)):
            differences = weighted_sum(switches, [-1 if site in seen else 1 for site in optional])
            model.add(differences >= 1 - len(seen), f"unseen_{number}")
        if (status := model.solve(BundledCbc(self._heartbeat, _NO_NODE_LIMIT))) == pulp.LpStatusInfeasible:
            return None
        sites = tuple(site for site, switch in zip(optional, switches, strict=True) if switch.varValue > 0.5)
        if status != pulp.LpStatusOptimal or sites in self.seen or not task.least_open <= len(sites) <= task.most_open:
            raise EngineError("CBC could not settle which sites to open. Use the sweep engine instead.")
        return sites

    def _open_bounds(self) -> Iterator[Floats]:
        yield self.first_bounds
