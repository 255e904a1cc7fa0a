"""What a plan's lanes carry. Goods that an engine only sends in a circle are taken out."""

from collections import defaultdict
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from solver.model.integers import IntegerNetwork
from solver.model.schema import Ints


@dataclass(frozen=True)
class Loads:
    """The used lanes and what each carries: Python integers, in units of 10**-decimals."""

    lanes: Ints
    amounts: Ints
    decimals: int

    def by_site(self, network: IntegerNetwork) -> tuple[Ints, Ints]:
        """What each sends, and what it receives."""
        sent, received = np.zeros((2, len(network.roles)), dtype=object)
        np.add.at(sent, network.origins[self.lanes], self.amounts)
        np.add.at(received, network.targets[self.lanes], self.amounts)
        return sent, received


def loads_of(network: IntegerNetwork, flow: Ints, extra_decimals: int = 0) -> Loads:
    flow = without_circles(network, flow, network.transfers)
    used = np.flatnonzero(flow != 0)
    return Loads(used, flow[used].astype(object), network.decimals["quantity"] + extra_decimals)


def without_circles(network: IntegerNetwork, flow: Ints, among: Ints) -> Ints:
    """An efficient plan can only circle on free lanes, so its totals stay the same. Any other plan gains."""
    while circle := _circle(network, flow, among):
        flow = flow.copy()
        flow[circle] -= flow[circle].min()
    return flow


def _circle(network: IntegerNetwork, flow: Ints, among: Ints) -> list[int]:
    lane_from: dict[int, dict[int, int]] = defaultdict(dict)
    for lane in among[flow[among] != 0].tolist():
        lane_from[int(network.targets[lane])][int(network.origins[lane])] = lane
    try:
        TopologicalSorter(lane_from).prepare()
    except CycleError as circle:
        return [lane_from[target][origin] for origin, target in pairwise(circle.args[1])]
    return []
