"""The efficient trade-offs of a network, with plans built on demand."""

from collections import defaultdict
from fractions import Fraction
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from numbers import Integral

import numpy as np
import pandas as pd

from solver.errors import InputError
from solver.integers import IntegerNetwork
from solver.network import Network
from solver.numerals import counted
from solver.plan import Loads, Plan
from solver.schema import CRITERIA, WAREHOUSE, Ints
from solver.trail import Trail


class Frontier:
    """The non-dominated extreme points, numbered from 1 by rising cost. Get one from `solve`."""

    def __init__(
        self, network: Network, trail: Trail, engine: str, seconds: float, notices: tuple[str, ...] = ()
    ) -> None:
        self.network, self.trail = network, trail
        self.engine, self.seconds, self.notices = engine, seconds, notices

    def __len__(self) -> int:
        return len(self.trail.totals)

    def __repr__(self) -> str:
        return f"<Frontier: {counted(len(self), 'point')}, by {self.engine}>"

    @property
    def points(self) -> pd.DataFrame:
        """Columns `point`, `cost` and `deterioration`. The totals are exact `Decimal`s."""
        return self._points.copy(deep=False)

    def plan(self, point: int) -> Plan:
        if not isinstance(point, Integral) or not 1 <= point <= len(self):
            raise InputError(f"There is no point {point}. The points are numbered from 1 to {len(self)}.")
        rates = self.rate_after(point - 1), self.rate_after(point) if point < len(self) else None
        return Plan(self.network, loads_of(self.network.integers, self.trail.flow(point - 1)), int(point), rates)

    def rate_after(self, point: int) -> Fraction:
        """The cost of each unit of deterioration avoided on the way to the next point. 0 before the first."""
        if point == 0:
            return Fraction(0)
        here, there = self.trail.totals[point - 1 : point + 1]
        return Fraction(there[0] - here[0], here[1] - there[1]) * self.network.integers.rate_scale

    @cached_property
    def _points(self) -> pd.DataFrame:
        total = self.network.integers.total
        columns = zip(CRITERIA, zip(*self.trail.totals, strict=True), strict=True)
        exact = {criterion: [total(criterion, amount) for amount in amounts] for criterion, amounts in columns}
        return pd.DataFrame({"point": range(1, len(self) + 1)} | exact)


def loads_of(network: IntegerNetwork, flow: Ints, extra_decimals: int = 0) -> Loads:
    """An efficient flow as a plan's loads. Goods that only circle between warehouses, for free, are removed."""
    flow = flow.copy()
    while circle := _free_circle(network, flow):
        flow[circle] -= flow[circle].min()
    used = np.flatnonzero(flow != 0)
    return Loads(used, flow[used].astype(object), network.decimals["quantity"] + extra_decimals)


def _free_circle(network: IntegerNetwork, flow: Ints) -> list[int]:
    used = np.flatnonzero(flow != 0)
    free = (network.cost[used] == 0) & (network.deterioration[used] == 0)
    lane_from: dict[int, dict[int, int]] = defaultdict(dict)
    for lane in used[free & (network.roles[network.targets[used]] == WAREHOUSE)].tolist():
        lane_from[int(network.targets[lane])][int(network.origins[lane])] = lane
    try:
        TopologicalSorter(lane_from).prepare()
    except CycleError as circle:
        return [lane_from[target][origin] for origin, target in pairwise(circle.args[1])]
    return []
