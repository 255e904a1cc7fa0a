"""A network's numbers as integers: the form in which everything is computed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np
import pandas as pd

from solver.errors import InputError, Problem
from solver.model.scaling import EXACT_DIGITS, Scaled, scale
from solver.model.schema import (
    CLOSED,
    CRITERIA,
    DESTINATION,
    LANES,
    OPEN,
    OPTIONAL,
    SITES,
    STATUSES,
    WAREHOUSE,
    Floats,
    Ints,
)
from solver.model.validation import CleanTables
from solver.numerals import as_decimal, counted, plain, unscaled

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
    status: Ints
    fixed: dict[str, Ints]  # for each criterion, by site: Python integers in the unit of grand totals
    grand_decimals: dict[str, int]  # of totals that include fixed values, which may be the finer

    @cached_property
    def optional(self) -> Ints:
        return np.flatnonzero(self.status == OPTIONAL)

    @cached_property
    def has_site_terms(self) -> bool:
        """Whether any site is optional or closed, or has a fixed value."""
        return bool((self.status != OPEN).any() or any(values.any() for values in self.fixed.values()))

    def with_open(self, chosen: Sequence[int] | Ints) -> "IntegerNetwork":
        """With these optional sites open, the others closed, and no limit above 0 on a closed site."""
        if (self.status == OPEN).all():
            return self
        status = np.where(self.status == OPEN, OPEN, CLOSED)
        status[list(chosen)] = OPEN
        return replace(self, status=status, quantities=np.where(status == OPEN, self.quantities, 0))

    def with_lanes(self, lanes: Ints) -> "IntegerNetwork":
        by_lane = ("origins", "targets", "capacities", *CRITERIA)
        return replace(self, **{name: getattr(self, name)[lanes] for name in by_lane})

    def fixed_total(self, criterion: str) -> int:
        """Of the sites that are certain to be open."""
        return sum(self.fixed[criterion][self.status == OPEN].tolist())

    def stretch(self, criterion: str) -> int:
        """What one unit of a total over lanes is, in a grand total."""
        return 10 ** (self.grand_decimals[criterion] - self.decimals[criterion] - self.decimals["quantity"])

    def with_fixed(self, criterion: str, on_lanes: int) -> int:
        """A total over lanes, in the unit of grand totals and with the fixed values."""
        return on_lanes * self.stretch(criterion) + self.fixed_total(criterion)

    def grand_total(self, criterion: str, amount: int) -> Decimal:
        return unscaled(amount, self.grand_decimals[criterion])

    def grand_unit(self, criterion: str) -> Fraction:
        return Fraction(10) ** -self.grand_decimals[criterion]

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
        used = np.flatnonzero(shipments != 0)
        return int(shipments[used][self.roles[self.targets[used]] == DESTINATION].sum())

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


def to_integers(tables: CleanTables, like: IntegerNetwork | None = None) -> IntegerNetwork:
    """`like` has the same lanes and handling, so its unit values are shared."""
    sites, shared = len(tables.sites), like if like and not like.roundings else None
    kinds = {"quantity": _quantities(tables)} | {name: _criterion(tables, name) for name in CRITERIA if not shared}
    if lost := [problem for kind in kinds.values() for problem in kind.lost_values()]:
        raise InputError(lost)
    limits = kinds["quantity"].limits()
    cost, deterioration = (
        getattr(shared, name) if shared else kinds[name].by_lane(tables.origins) for name in CRITERIA
    )
    decimals = (shared.decimals if shared else {}) | {name: kind.scaled.decimals for name, kind in kinds.items()}
    fixed = {name: _fixed(tables.sites[f"fixed_{name}"], decimals[name] + decimals["quantity"]) for name in CRITERIA}
    stated = pd.Index(STATUSES).get_indexer(tables.sites["status"])
    is_charged = (tables.sites[[f"fixed_{name}" for name in CRITERIA]] > 0).any(axis="columns")
    return IntegerNetwork(
        roles=tables.roles,
        quantities=limits[:sites],
        origins=tables.origins,
        targets=tables.targets,
        capacities=limits[sites:],
        cost=cost,
        deterioration=deterioration,
        decimals=decimals,
        roundings=tuple(kind.rounding() for kind in kinds.values() if kind.scaled.rounded.any()),
        status=np.where(stated >= 0, stated, np.where(is_charged, OPTIONAL, OPEN)),
        fixed={name: values for name, (values, _) in fixed.items()},
        grand_decimals={name: finest for name, (_, finest) in fixed.items()},
    )


def _fixed(values: pd.Series, least_decimals: int) -> tuple[Ints, int]:
    """Exact, and apart from the unit values, so that a large one costs those no digits."""
    charged = np.flatnonzero(values > 0)
    exact = [as_decimal(value).normalize(Context(prec=17)) for value in values.iloc[charged].tolist()]
    decimals = max([least_decimals, *(-int(value.as_tuple().exponent) for value in exact)])
    integers = np.zeros(len(values), dtype=object)
    integers[charged] = np.array([int(Fraction(value) * Fraction(10) ** decimals) for value in exact], dtype=object)
    return integers, decimals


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

    def by_lane(self, origins: Ints) -> Ints:
        """With the value at its origin added."""
        return self.scaled.integers[self.sites :] + self.scaled.integers[origins]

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
    return _Kind(name, name, len(tables.sites), values, scale(values))


def _quantities(tables: CleanTables) -> _Kind:
    values = np.concatenate([tables.sites["quantity"], tables.lanes["capacity"]])
    kind = _Kind("quantity", "capacity", len(tables.sites), values, scale(values))
    if not kind.scaled.rounded.any() and kind.scaled.decimals >= 0:
        return kind
    # A limit above all demand never binds, so one such as 1e30 need not cost the others their digits.
    demand = tables.sites["quantity"][tables.roles == DESTINATION].sum()
    binding = np.where(values > 1.001 * demand, np.nan, values)
    return replace(kind, values=binding, scaled=scale(binding))
