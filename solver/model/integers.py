"""A network's numbers as integers: the form in which everything is computed."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from solver.errors import InputError, Problem
from solver.model.scaling import EXACT_DIGITS, Scaled, scale
from solver.model.schema import CRITERIA, DESTINATION, LANES, SITES, WAREHOUSE, Floats, Ints
from solver.model.validation import CleanTables
from solver.numerals import counted, plain, unscaled

UNLIMITED = 2**62


@dataclass(frozen=True)
class IntegerNetwork:
    """Arrays by site and by lane. A lane's cost and deterioration include the handling at its origin."""

    roles: Ints
    quantities: Ints
    origins: Ints
    targets: Ints
    capacities: Ints
    cost: Ints
    deterioration: Ints
    decimals: dict[str, int]  # for "quantity", "cost" and "deterioration"
    roundings: tuple[Problem, ...]

    @property
    def demand(self) -> int:
        return int(self.quantities[self.roles == DESTINATION].sum())

    @cached_property
    def transfers(self) -> Ints:
        """The lanes between warehouses."""
        is_warehouse = self.roles == WAREHOUSE
        return np.flatnonzero(is_warehouse[self.origins] & is_warehouse[self.targets])

    @cached_property
    def free_transfers(self) -> Ints:
        return self.transfers[(self.cost[self.transfers] == 0) & (self.deterioration[self.transfers] == 0)]

    def delivered(self, shipments: Ints) -> int:
        return int(shipments[self.roles[self.targets] == DESTINATION].sum())

    def quantity(self, amount: int) -> Decimal:
        return unscaled(int(amount), self.decimals["quantity"])

    def total(self, criterion: str, amount: int) -> Decimal:
        return unscaled(amount, self.decimals[criterion] + self.decimals["quantity"])

    @property
    def rate_scale(self) -> Fraction:
        """The real cost per unit of deterioration that an integer rate of 1 stands for."""
        return Fraction(10) ** (self.decimals["deterioration"] - self.decimals["cost"])

    def weights(self, rate: Fraction) -> tuple[int, int]:
        """Whole weights on cost and deterioration that value a unit of deterioration at `rate`."""
        scaled = rate / self.rate_scale
        return scaled.denominator, scaled.numerator


def to_integers(tables: CleanTables) -> IntegerNetwork:
    sites = len(tables.sites)
    kinds = {"quantity": _quantities(tables)} | {name: _criterion(tables, name) for name in CRITERIA}
    if lost := [problem for kind in kinds.values() for problem in kind.lost_values()]:
        raise InputError(lost)
    limits = kinds["quantity"].limits()
    cost, deterioration = (kinds[name].scaled.integers for name in CRITERIA)
    return IntegerNetwork(
        roles=tables.roles,
        quantities=limits[:sites],
        origins=tables.origins,
        targets=tables.targets,
        capacities=limits[sites:],
        cost=cost[sites:] + cost[tables.origins],
        deterioration=deterioration[sites:] + deterioration[tables.origins],
        decimals={name: kind.scaled.decimals for name, kind in kinds.items()},
        roundings=tuple(kind.rounding() for kind in kinds.values() if kind.scaled.rounded.any()),
    )


@dataclass(frozen=True)
class _Kind:
    """All numbers of one kind: the sites' and then the lanes'. NaN is a blank."""

    site_column: str
    lane_column: str
    sites: int
    values: Floats
    scaled: Scaled

    def limits(self) -> Ints:
        return np.where(np.isnan(self.values), UNLIMITED, self.scaled.integers)

    def lost_values(self) -> list[Problem]:
        lost = np.flatnonzero(self.scaled.rounded & (self.scaled.integers == 0))
        if not len(lost):
            return []
        largest = int(np.nanargmax(self.values))
        cause = (
            f"{plain(self.values[largest])} is so large that {counted(len(lost), 'value')} such as "
            f"{plain(self.values[lost[0]])} would round to zero, as only {EXACT_DIGITS} digits are kept. "
            "Lower it; to forbid a lane, leave the lane out"
        )
        beside = f"{plain(self.values[lost[0]])} would be lost beside {plain(self.values[largest])}"
        return [self._at(largest, cause), self._at(int(lost[0]), beside)]

    def rounding(self) -> Problem:
        first = int(np.argmax(self.scaled.rounded))
        result = unscaled(int(self.scaled.integers[first]), self.scaled.decimals)
        return self._at(
            first,
            f"{plain(self.values[first])} is rounded to {plain(result)}, as only {EXACT_DIGITS} digits are kept, "
            f"counted from the largest {self.site_column}, {plain(float(np.nanmax(self.values)))} "
            f"({counted(int(self.scaled.rounded.sum()), 'value')} rounded in all)",
        )

    def _at(self, index: int, cause: str) -> Problem:
        if index < self.sites:
            return Problem(cause, SITES.name, index + 1, self.site_column)
        return Problem(cause, LANES.name, index - self.sites + 1, self.lane_column)


def _criterion(tables: CleanTables, name: str) -> _Kind:
    values = np.concatenate([tables.sites[name], tables.lanes[name]])
    return _Kind(name, name, len(tables.sites), values, scale(np.nan_to_num(values)))


def _quantities(tables: CleanTables) -> _Kind:
    values = np.concatenate([tables.sites["quantity"], tables.lanes["capacity"]])
    kind = _Kind("quantity", "capacity", len(tables.sites), values, scale(np.nan_to_num(values)))
    if not kind.scaled.rounded.any() and kind.scaled.decimals >= 0:
        return kind
    # A limit above all demand never binds, so one such as 1e30 need not cost the others their digits.
    demand = tables.sites["quantity"][tables.roles == DESTINATION].sum()
    binding = np.where(values > 1.001 * demand, np.nan, values)
    return replace(kind, values=binding, scaled=scale(np.nan_to_num(binding)))
