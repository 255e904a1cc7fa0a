"""What a network's lanes carry, efficient or not, and the tables that describe it."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from solver.model.integers import UNLIMITED, IntegerNetwork
from solver.model.network import Network
from solver.model.schema import CRITERIA, DESTINATION, LANE_KEY, OPEN, OPTIONAL, Ints
from solver.numerals import unscaled
from solver.results.loads import Loads

Lane: TypeAlias = tuple[str, str, str]  # from, to and mode


class Totals(NamedTuple):
    cost: Decimal
    deterioration: Decimal
    delivered: Decimal


class Shipping:
    def __init__(self, network: Network, operating: IntegerNetwork, loads: Loads) -> None:
        self.network, self.loads = network, loads
        self.operating = operating
        """The network with every site either open or closed."""

    @cached_property
    def cost(self) -> Decimal:
        return self._total("cost")

    @cached_property
    def deterioration(self) -> Decimal:
        return self._total("deterioration")

    @cached_property
    def delivered(self) -> Decimal:
        return unscaled(sum(self._site_loads[self.operating.roles == DESTINATION]), self.loads.decimals)

    @property
    def totals(self) -> Totals:
        return Totals(self.cost, self.deterioration, self.delivered)

    @property
    def shipments(self) -> pd.DataFrame:
        """A row for each used lane. Unit values include the handling at `from`."""
        return self._shipments.copy(deep=False)

    @cached_property
    def quantities(self) -> Mapping[Lane, Decimal]:
        lanes = zip(*(self._used_lanes[column].tolist() for column in LANE_KEY), strict=True)
        return dict(zip(lanes, _decimals(self.loads.amounts, self.loads.decimals).tolist(), strict=True))

    @property
    def open_sites(self) -> pd.DataFrame:
        """The open sites that are optional or have a fixed value: `name`, `role`, and both fixed values."""
        integers = self.network.integers
        is_charged = integers.fixed["cost"] + integers.fixed["deterioration"] > 0
        rows = np.flatnonzero((self.operating.status == OPEN) & ((integers.status == OPTIONAL) | is_charged))
        table = self.network.sites[["name", "role"]].iloc[rows].reset_index(drop=True)
        for criterion in CRITERIA:
            table[f"fixed_{criterion}"] = _decimals(integers.fixed[criterion][rows], integers.grand_decimals[criterion])
        return table

    @property
    def ledger(self) -> pd.DataFrame:
        """The shipments, and then a row for each of the `open_sites`, so that both totals are column sums."""
        if (sites := self.open_sites).empty:
            return self.shipments
        fixed = {criterion: sites[f"fixed_{criterion}"] for criterion in CRITERIA}
        blank = dict.fromkeys(("quantity", *(f"unit_{criterion}" for criterion in CRITERIA)))
        rows = pd.DataFrame({"from": sites["name"], "to": "", "mode": ""} | blank | fixed)
        return pd.concat([self.shipments, rows], ignore_index=True)

    def fixed(self, criterion: str) -> Decimal:
        return self.operating.grand_total(criterion, self.operating.fixed_total(criterion))

    @property
    def site_use(self) -> pd.DataFrame:
        """What each site ships or, for a destination, receives. A `quantity` of None is unlimited."""
        table = self.network.sites[["name", "role"]]
        integers = self.network.integers
        table["quantity"] = _column(
            None if q == UNLIMITED else integers.quantity(q) for q in integers.quantities.tolist()
        )
        table["used"] = _decimals(self._site_loads, self.loads.decimals)
        return table.assign(open=self.operating.status == OPEN) if integers.has_site_terms else table

    @property
    def shortfalls(self) -> pd.DataFrame:
        """The destinations that receive less than their demand. Empty unless a shortfall was allowed."""
        integers, decimals = self.network.integers, self.loads.decimals
        demand = integers.quantities.astype(object) * 10 ** (decimals - integers.decimals["quantity"])
        short = np.flatnonzero((integers.roles == DESTINATION) & (self._site_loads < demand))
        amounts = {"demand": demand, "delivered": self._site_loads, "short": demand - self._site_loads}
        names = {"destination": self.network.sites["name"].iloc[short].reset_index(drop=True)}
        return pd.DataFrame(names | {name: _decimals(values[short], decimals) for name, values in amounts.items()})

    @cached_property
    def _used_lanes(self) -> pd.DataFrame:
        return self.network.lanes[LANE_KEY].iloc[self.loads.lanes].reset_index(drop=True)

    @cached_property
    def _shipments(self) -> pd.DataFrame:
        loads, decimals = self.loads, self.network.integers.decimals
        table = self._used_lanes.copy(deep=False)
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
        sent, received = self.loads.by_site(self.operating)
        return np.where(self.operating.roles == DESTINATION, received, sent)

    def _unit_values(self, criterion: str) -> Ints:
        return getattr(self.network.integers, criterion)[self.loads.lanes].astype(object)

    def _total(self, criterion: str) -> Decimal:
        total = sum(self._unit_values(criterion) * self.loads.amounts)
        network = self.operating
        extra = self.loads.decimals - network.decimals["quantity"]
        grand = total * network.stretch(criterion) + network.fixed_total(criterion) * 10**extra
        return unscaled(grand, network.grand_decimals[criterion] + extra)


def _decimals(integers: Ints, decimals: int) -> pd.Series:
    return _column(unscaled(integer, decimals) for integer in integers.tolist())


def _column(values: Iterable[Decimal | None]) -> pd.Series:
    return pd.Series(list(values), dtype=object)
