"""The efficient trade-offs of a network, with plans built on demand."""

from fractions import Fraction
from functools import cached_property
from numbers import Integral

import pandas as pd

from solver.errors import InputError
from solver.model.network import Network
from solver.model.schema import CRITERIA
from solver.numerals import counted
from solver.results.loads import loads_of
from solver.results.plan import Plan
from solver.results.trail import Trail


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
