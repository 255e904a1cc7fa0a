"""One shipping plan, and the tables that describe it."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver.model.integers import UNLIMITED
from solver.model.network import Network
from solver.model.schema import CRITERIA, DESTINATION, LANE_KEY, Ints
from solver.numerals import grouped, unscaled
from solver.results.loads import Loads


class Doubt(NamedTuple):
    """How much lower a criterion could be at most, where the search for the best plan within a limit was cut short."""

    criterion: str
    amount: Decimal
    only_ties: bool  # the other criterion is proven best


class Plan:
    """A plan on a frontier, or the best in whole units beside it. Get one from `Frontier.plan` or `choose`."""

    def __init__(
        self,
        network: Network,
        loads: Loads,
        point: int | None,
        rates: tuple[Fraction, Fraction | None],
        is_on_frontier: bool = True,
        doubt: Doubt | None = None,
    ) -> None:
        self.network, self.loads, self.is_on_frontier, self.doubt = network, loads, is_on_frontier, doubt
        self.point = point
        """The number of its point, or None for a plan between two."""
        self.rates = rates
        """The least and the most that a unit of deterioration may be worth for it, or its segment, to be best."""

    @property
    def notices(self) -> tuple[str, ...]:
        if self.doubt is None:
            return ()
        labels, (criterion, amount, only_ties) = self.network.labels, self.doubt
        other = labels.word(CRITERIA[1 - CRITERIA.index(criterion)])
        rival = (
            f"No plan within the limit has less {other}, but one with the same"
            if only_ties
            else "Another plan within the limit"
        )
        return (
            f"The search stopped before it proved this plan best. {rival} could have at most "
            f"{grouped(amount, labels.unit(criterion))} less {labels.word(criterion)}.",
        )

    @cached_property
    def cost(self) -> Decimal:
        return self._total("cost")

    @cached_property
    def deterioration(self) -> Decimal:
        return self._total("deterioration")

    @property
    def shipments(self) -> pd.DataFrame:
        """A row for each used lane. Unit values include the handling at `from`."""
        return self._shipments.copy(deep=False)

    @property
    def site_use(self) -> pd.DataFrame:
        """What each site ships or, for a destination, receives. A `quantity` of None is unlimited."""
        table = self.network.sites[["name", "role"]]
        integers = self.network.integers
        table["quantity"] = _column(
            None if q == UNLIMITED else integers.quantity(q) for q in integers.quantities.tolist()
        )
        table["used"] = _decimals(self._site_loads, self.loads.decimals)
        return table

    @property
    def shortfalls(self) -> pd.DataFrame:
        """The destinations that receive less than their demand. Empty unless a shortfall was allowed."""
        integers, decimals = self.network.integers, self.loads.decimals
        demand = integers.quantities.astype(object) * 10 ** (decimals - integers.decimals["quantity"])
        short = np.flatnonzero((integers.roles == DESTINATION) & (self._site_loads < demand))
        amounts = {"demand": demand, "delivered": self._site_loads, "short": demand - self._site_loads}
        names = {"destination": self.network.sites["name"].iloc[short].reset_index(drop=True)}
        return pd.DataFrame(names | {name: _decimals(values[short], decimals) for name, values in amounts.items()})

    def __repr__(self) -> str:
        return f"<Plan {self.point or 'between points'}: cost {self.cost:f}, deterioration {self.deterioration:f}>"

    @cached_property
    def _shipments(self) -> pd.DataFrame:
        loads, decimals = self.loads, self.network.integers.decimals
        table = self.network.lanes[LANE_KEY].iloc[loads.lanes].reset_index(drop=True)
        table["quantity"] = _decimals(loads.amounts, loads.decimals)
        for criterion in CRITERIA:
            table[f"unit_{criterion}"] = _decimals(self._unit_values(criterion), decimals[criterion])
        for criterion in CRITERIA:
            table[criterion] = _decimals(
                self._unit_values(criterion) * loads.amounts, decimals[criterion] + loads.decimals
            )
        return table

    @cached_property
    def _site_loads(self) -> Ints:
        integers = self.network.integers
        sent, received = np.zeros((2, len(integers.roles)), dtype=object)
        np.add.at(sent, integers.origins[self.loads.lanes], self.loads.amounts)
        np.add.at(received, integers.targets[self.loads.lanes], self.loads.amounts)
        return np.where(integers.roles == DESTINATION, received, sent)

    def _unit_values(self, criterion: str) -> Ints:
        return getattr(self.network.integers, criterion)[self.loads.lanes].astype(object)

    def _total(self, criterion: str) -> Decimal:
        total = sum(self._unit_values(criterion) * self.loads.amounts)
        return unscaled(total, self.network.integers.decimals[criterion] + self.loads.decimals)


def _decimals(integers: Ints, decimals: int) -> pd.Series:
    return _column(unscaled(integer, decimals) for integer in integers.tolist())


def _column(values: Iterable[Decimal | None]) -> pd.Series:
    return pd.Series(list(values), dtype=object)
