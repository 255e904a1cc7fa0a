"""Why demand cannot be met, read from a minimum cut and told in a planner's words."""

from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd

from solver.analysis.residual import ORIGIN, Links, reachable, relax
from solver.errors import InfeasibleError
from solver.model.integers import IntegerNetwork
from solver.model.network import Network
from solver.model.schema import DESTINATION, LANE_KEY, ROLES, Ints, lane_name
from solver.numerals import counted, grouped, listed

_MOST_GROUPS = 8
_WHEN_FULL = {"source": "Supplies used up", "warehouse": "Warehouses full", "lane": "Lanes full"}


def unmet_demand(network: Network, most_delivered: int, causes: list[str]) -> InfeasibleError:
    integers, amount = network.integers, partial(_amount, network)
    summary = (
        f"Demand cannot be met: {amount(integers.demand - most_delivered)} short. At most "
        f"{amount(most_delivered)} of the {amount(integers.demand)} demanded can be delivered."
    )
    return InfeasibleError("\n".join([summary, *causes]), integers.quantity(integers.demand - most_delivered))


def bottlenecks(network: Network, integers: IntegerNetwork, shipments: Ints) -> list[str]:
    """Why these shipments, which deliver the most that the open sites of `integers` can, leave demand unmet."""
    cut = _Cut(network, integers, shipments)
    groups = cut.starved_groups()
    lines = [*cut.explain_cut_off(), *(cut.explain(group) for group in groups[:_MOST_GROUPS])]
    if len(groups) > _MOST_GROUPS:
        lines.append(f"The same goes for {counted(len(groups) - _MOST_GROUPS, 'more group')} of destinations.")
    return lines


def link_table(network: Network, links: Links, members: Ints) -> pd.DataFrame:
    """Each one's `kind`, its `row` among the sites or the lanes, its `name` and its `limit`."""
    names, lanes, rows = network.sites["name"].tolist(), network.lanes[LANE_KEY], []
    for link in members.tolist():
        site, limit = link - links.lanes, links.network.quantity(links.limit[link])
        rows.append(
            (ROLES[links.network.roles[site]], site, names[site], limit)
            if site >= 0
            else ("lane", link, lane_name(*lanes.iloc[link]), limit)
        )
    return pd.DataFrame(rows, columns=["kind", "row", "name", "limit"])


def _amount(network: Network, quantity: int) -> str:
    return grouped(network.integers.quantity(quantity), network.labels.quantity_unit)


class _Cut:
    """The part of the network from which more could still be delivered, and the full links that lead into it."""

    def __init__(self, network: Network, integers: IntegerNetwork, shipments: Ints) -> None:
        self._network, self._integers = network, integers
        self._links = links = Links.of(integers)
        self._names = network.sites["name"].tolist()
        starved = links.feeding_the_sink(links.flow(shipments))
        inside = starved[links.start] & starved[links.end]
        self._group = np.arange(links.nodes)
        relax(self._group, *links.moves(np.flatnonzero(inside), np.flatnonzero(inside)))
        self._bottlenecks = np.flatnonzero(~starved[links.start] & starved[links.end])
        before = ~starved[links.start] & ~starved[links.end]
        self._is_fed = reachable(links.nodes, ORIGIN, links.start[before], links.end[before])[links.start]

        self._entrance = links.start[links.lanes : -1]
        wanting = (self._integers.roles == DESTINATION) & (self._integers.quantities > 0) & starved[self._entrance]
        has_route = reachable(links.nodes, ORIGIN, links.start, links.end)[self._entrance]
        self._cut_off, self._held_back = (np.flatnonzero(wanting & ~has_route), np.flatnonzero(wanting & has_route))

    def amount(self, quantity: int) -> str:
        return _amount(self._network, quantity)

    def starved_groups(self) -> list[int]:
        return np.unique(self._group[self._entrance[self._held_back]]).tolist()

    def explain_cut_off(self) -> list[str]:
        if not len(self._cut_off):
            return []
        sites = [f"{self._names[site]} ({self.amount(self._integers.quantities[site])})" for site in self._cut_off]
        return [f"No route leads from a source to {listed(sites)}. Add a lane."]

    def explain(self, group: int) -> str:
        destinations = self._held_back[self._group[self._entrance[self._held_back]] == group]
        full = self._bottlenecks[self._group[self._links.end[self._bottlenecks]] == group]
        if self._is_fed[full].any():  # what is closed behind another bottleneck would get nothing if it were opened
            full = full[self._is_fed[full] | (self._links.limit[full] > 0)]
        needed, available = (int(self._integers.quantities[destinations].sum()), int(self._links.limit[full].sum()))
        who = listed([self._names[site] for site in destinations])
        verb, them = ("needs", "it") if len(destinations) == 1 else ("together need", "them")
        limits = link_table(self._network, self._links, full)
        sentences = [
            f"{who} {verb} {self.amount(needed)}, but only {self.amount(available)} can reach {them}.",
            *full_limits(limits, self._network.labels.quantity_unit),
        ]
        if len(closed := limits["name"][limits["limit"] == 0]):
            sentences.append(f"Closed: {listed(closed.tolist())}.")
        return " ".join([*sentences, f"Raise these limits or lower the demand by {self.amount(needed - available)}."])


def full_limits(limits: pd.DataFrame, unit: str) -> list[str]:
    """A sentence for each kind in a `link_table`."""
    sentences = []
    for kind, heading in _WHEN_FULL.items():
        if len(own := limits[(limits["kind"] == kind) & (limits["limit"] > 0)]):
            items = [f"{name} ({grouped(limit, unit)})" for name, limit in zip(own["name"], own["limit"], strict=True)]
            total = f", {grouped(sum(map(Fraction, own['limit'])), unit)} in all" * (len(own) > 1)
            sentences.append(f"{heading}: {listed(items)}{total}.")
    return sentences
