"""A network's tables as arrays of integers, from which its problem is formulated and its certificate is checked."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Context
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver.errors import InputError, InputProblem
from solver.model.cells import SHARED, Numbers, may_carry, may_make, period_count
from solver.model.parsing import CleanTable
from solver.model.scaling import EXACT_DIGITS, Scaled, scale
from solver.model.schema import (
    CRITERIA,
    DESTINATION,
    LANE_DETAILS,
    LANES,
    OPEN,
    OPTIONAL,
    PERIODS,
    PRODUCTS,
    ROLES,
    SITE_DETAILS,
    SITES,
    SOURCE,
    STATUSES,
    STOCK,
    TRUCK_VALUES,
    Floats,
    Ints,
    Mask,
    TableSchema,
    limit_column,
)
from solver.model.units import FIRST_AMPLE, UNLIMITED, Units
from solver.numerals import as_decimal, counted, plain, unscaled

_TRUCK_SIZE, _MIN_LOAD, _MIN_THROUGHPUT = (LANES, "truck_size"), (LANES, "min_load"), (SITES, "min_throughput")


@dataclass(frozen=True)
class IntegerStock:
    """Arrays by site, or by period and site."""

    holds: Mask
    opening: Ints
    capacity: Ints
    minimum: Ints
    values: dict[str, Ints]  # for each criterion


@dataclass(frozen=True)
class IntegerRules:
    """Arrays by lane, and the last two by site."""

    has_trucks: Mask
    truck_size: Ints
    truck_values: dict[str, Ints]  # for each criterion: Python integers in the unit of grand totals
    min_load: Ints
    min_throughput: Ints
    single_source: Mask

    @cached_property
    def are_used(self) -> bool:
        return any(own.any() for own in (self.has_trucks, self.min_load, self.min_throughput, self.single_source))


@dataclass(frozen=True)
class IntegerNetwork:
    """Arrays by site and by lane. Quantities, capacities and unit values are by period first.

    With `products`, each is a network of its own. This one then holds their sums, and the limits that they share.
    """

    roles: Ints
    quantities: Ints
    status: Ints
    fixed: dict[str, Ints]  # for each criterion: Python integers in the unit of grand totals
    origins: Ints
    targets: Ints
    transit: Ints
    carries: Mask  # whether the lane has a cost in that period
    capacities: Ints
    values: dict[str, Ints]  # of the lanes, with the handling at their origin unless it is a source that holds stock
    handling: dict[str, Ints]
    stock: IntegerStock
    rules: IntegerRules
    units: Units
    roundings: tuple[InputProblem, ...]
    products: tuple["IntegerNetwork", ...] = ()
    size: Fraction = Fraction(1)  # of a product, as is the next
    max_stay: int | None = None

    @property
    def layers(self) -> tuple["IntegerNetwork", ...]:
        """Its products or, if it names none, itself."""
        return self.products or (self,)

    @property
    def shares_limits(self) -> bool:
        """A lone product of size 1 has the shared limits for its own."""
        return len(self.products) > 1 or self.layers[0].size != 1

    @cached_property
    def per_unit(self) -> int:
        """What a size of 1 is multiplied by, so that every product's is whole."""
        return lcm(*(layer.size.denominator for layer in self.layers))

    @property
    def periods(self) -> int:
        return len(self.quantities)


def to_integers(tables: Mapping[str, CleanTable], like: IntegerNetwork | None = None) -> IntegerNetwork:
    """`like` has the same unit values in every table, so its arrays of those are shared."""
    sites, (origins, targets) = tables[SITES.name].frame, tables[LANES.name].referents.values()
    roles = pd.Index(ROLES).get_indexer(sites["role"])
    shared = like if like and not like.roundings and not like.products else None
    quantity = _quantities(tables, roles)
    kinds = {"quantity": quantity} | {name: _criterion(tables, name) for name in CRITERIA if not shared}
    if lost := [problem for kind in kinds.values() for problem in kind.lost_values()]:
        raise InputError(lost)
    decimals = (shared.units.decimals if shared else {}) | {name: kind.scaled.decimals for name, kind in kinds.items()}
    charges = {name: _charges(tables, name, decimals[name] + decimals["quantity"]) for name in CRITERIA}
    stated = pd.Index(STATUSES).get_indexer(sites["status"])
    is_charged = (sites[[f"fixed_{name}" for name in CRITERIA]] > 0).any(axis="columns")
    layer = _Layer(tables, kinds, roles, SHARED)
    carries, values, handling, holding = (
        (shared.carries, shared.values, shared.handling, shared.stock.values) if shared else layer.unit_values()
    )
    whole = IntegerNetwork(
        roles=roles,
        quantities=layer.quantities(),
        status=np.where(stated >= 0, stated, np.where(is_charged, OPTIONAL, OPEN)),
        fixed={name: own.fixed for name, own in charges.items()},
        origins=origins,
        targets=targets,
        transit=_transit(tables),
        carries=carries,
        capacities=layer.limits(LANE_DETAILS),
        values=values,
        handling=handling,
        stock=layer.stock(holding),
        rules=_rules(tables, quantity, charges),
        units=Units(decimals, {name: own.decimals for name, own in charges.items()}, quantity.ample),
        roundings=tuple(kind.rounding() for kind in kinds.values() if kind.scaled.rounded.any()),
    )
    layers = [_Layer(tables, kinds, roles, product) for product in range(len(tables[PRODUCTS.name].frame))]
    return _with_products(whole, [layer.network(whole) for layer in layers]) if layers else whole


def _with_products(whole: IntegerNetwork, products: list[IntegerNetwork]) -> IntegerNetwork:
    is_destination, stocks = whole.roles == DESTINATION, [product.stock for product in products]
    demand = np.sum([product.quantities * is_destination for product in products], axis=0)
    stock = replace(
        whole.stock,
        holds=np.any([own.holds for own in stocks], axis=0),
        opening=np.sum([own.opening for own in stocks], axis=0),
        minimum=np.sum([own.minimum for own in stocks], axis=0),
    )
    quantities = np.where(is_destination, demand, whole.quantities)
    return replace(whole, quantities=quantities, stock=stock, products=tuple(products))


class _Layer:
    """This picks out the cells of one product, or those that name none."""

    def __init__(self, tables: Mapping[str, CleanTable], kinds: dict[str, "_Kind"], roles: Ints, product: int) -> None:
        self._tables, self._kinds, self._roles, self._product = tables, kinds, roles, product
        self._quantity, (holders, _, products) = kinds["quantity"], tables[STOCK.name].referents.values()
        self._holds = np.isin(np.arange(len(roles)), holders[np.isin(products, (SHARED, product))])

    def network(self, whole: IntegerNetwork) -> IntegerNetwork:
        row, (carries, values, handling, holding) = (
            self._tables[PRODUCTS.name].frame.iloc[self._product],
            self.unit_values(),
        )
        return replace(
            whole,
            quantities=self.quantities(),
            carries=carries & may_carry(self._tables, self._product),
            capacities=self.limits(LANE_DETAILS),
            values=values,
            handling=handling,
            stock=self.stock(holding),
            size=Fraction(1) if pd.isna(row["size"]) else Fraction(as_decimal(float(row["size"]))),
            max_stay=None if pd.isna(row["max_stay"]) else int(row["max_stay"]),
        )

    def limits(self, table: TableSchema) -> Ints:
        """A shared limit of 0 is each product's own too, and so is any that only one product of size 1 can use."""
        limits = self._quantity.limits(table, column := limit_column(table.name), self._product)
        if self._product != SHARED:
            shared, sizes = self._quantity.limits(table, column), self._tables[PRODUCTS.name].frame["size"].fillna(1)
            is_own = (shared == 0) | (sizes.tolist() == [1])
            is_own = is_own & (self._roles != DESTINATION) if table is SITE_DETAILS else is_own
            limits = np.where(is_own, np.minimum(limits, shared), limits)
        return self._in_every_period(limits)

    def quantities(self) -> Ints:
        limits = self.limits(SITE_DETAILS)
        is_none = (self._roles == DESTINATION) & (limits == UNLIMITED)
        if self._product != SHARED:
            is_none |= (self._roles == SOURCE) & ~may_make(self._tables, self._product)
        return np.where(is_none, 0, limits)

    def stock(self, holding: dict[str, Ints]) -> IntegerStock:
        opening, minimum = (
            self._quantity.scaled.integers[self._quantity.cells.by_period(STOCK, column, self._product)]
            for column in ("opening", "minimum")
        )
        return IntegerStock(self._holds, opening[0], self.limits(STOCK), self._in_every_period(minimum), holding)

    def unit_values(self) -> tuple[Mask, dict[str, Ints], dict[str, Ints], dict[str, Ints]]:
        """Return where the lanes have a cost, and then their values, the handling and the holding."""
        values, handling, holding = {}, {}, {}
        origins, _ = self._tables[LANES.name].referents.values()
        for name in CRITERIA:
            at_sites, on_lanes, in_stock = (
                self._kinds[name].scaled.integers[self._places(table, name)]
                for table in (SITE_DETAILS, LANE_DETAILS, STOCK)
            )
            on_leaving = np.where(self._holds & (self._roles == SOURCE), 0, at_sites)
            values[name] = self._in_every_period(on_lanes + on_leaving[:, origins])
            handling[name], holding[name] = self._in_every_period(at_sites), self._in_every_period(in_stock)
        carries = ~np.isnan(self._kinds["cost"].cells.values)[self._places(LANE_DETAILS, "cost")]
        carries = carries | self._tables[LANES.name].frame["truck_cost"].notna().to_numpy()
        return self._in_every_period(carries), values, handling, holding

    def _places(self, table: TableSchema, criterion: str) -> Ints:
        cells = self._kinds[criterion].cells
        if self._product == SHARED:
            return cells.by_period(table, criterion)
        copies, _ = _factors(self._tables, criterion)
        return cells.for_product(table, criterion, self._product, copies[self._product])

    def _in_every_period(self, values: Ints) -> Ints:
        return np.broadcast_to(values, (period_count(self._tables), values.shape[1]))


def _factors(tables: Mapping[str, CleanTable], criterion: str) -> tuple[Ints, list[float]]:
    """Return the place of each product's factor among the distinct ones, of which the first is 1, and the others."""
    places, distinct = pd.factorize(np.append(1.0, tables[PRODUCTS.name].frame[f"{criterion}_factor"].fillna(1)))
    return places[1:], distinct[1:].tolist()


def _transit(tables: Mapping[str, CleanTable]) -> Ints:
    transit, periods = tables[LANES.name].frame["transit"], len(tables[PERIODS.name].frame)
    if not periods:
        return np.broadcast_to(np.int16(0), len(transit))
    return transit.fillna(0).clip(upper=periods).to_numpy(np.int16)


class _Charges(NamedTuple):
    """These are exact, and apart from the unit values, so that a large one costs those no digits."""

    fixed: Ints
    trucks: Ints
    decimals: int


def _charges(tables: Mapping[str, CleanTable], criterion: str, least_decimals: int) -> _Charges:
    columns = tables[SITES.name].frame[f"fixed_{criterion}"], tables[LANES.name].frame[f"truck_{criterion}"]
    distinct = np.unique(np.concatenate([column[column > 0] for column in columns]))
    exact = [as_decimal(value).normalize(Context(prec=17)) for value in distinct.tolist()]
    decimals = max([least_decimals, *(-int(value.as_tuple().exponent) for value in exact)])
    integers = np.array([0, *(int(value.scaleb(decimals)) for value in exact)], dtype=object)
    fixed, trucks = (
        integers[np.searchsorted(distinct, column.fillna(0), side="right")]
        if (column > 0).any()
        else np.broadcast_to(integers[:1], len(column))
        for column in columns
    )
    return _Charges(np.array(fixed), trucks, decimals)


def _of_rules(tables: Mapping[str, CleanTable]) -> list[tuple[TableSchema, str]]:
    """Return those of the rules' columns of quantities that are used. A size with no truck is not."""
    used = [own for own in (_MIN_LOAD, _MIN_THROUGHPUT) if tables[own[0].name].frame[own[1]].notna().any()]
    return [*used, _TRUCK_SIZE] if _has_trucks(tables).any() else used


def _has_trucks(tables: Mapping[str, CleanTable]) -> Mask:
    cost, deterioration = (tables[LANES.name].frame[column].notna().to_numpy() for column in TRUCK_VALUES)
    return cost | deterioration


def _rules(tables: Mapping[str, CleanTable], quantity: "_Kind", charges: dict[str, _Charges]) -> IntegerRules:
    def amounts(table: TableSchema, column: str, blank: int) -> Ints:
        if (table, column) not in used:
            return np.broadcast_to(np.int64(blank), len(tables[table.name].frame))
        limits = quantity.own_limits(table, column)
        return np.where(limits == UNLIMITED, blank, limits)

    used, sites = _of_rules(tables), tables[SITES.name].frame
    return IntegerRules(
        _has_trucks(tables),
        amounts(*_TRUCK_SIZE, UNLIMITED),
        {criterion: own.trucks for criterion, own in charges.items()},
        amounts(*_MIN_LOAD, 0),
        amounts(*_MIN_THROUGHPUT, 0),
        ((sites["single_source"] == "yes") & (sites["role"] != "source")).to_numpy(),
    )


@dataclass(frozen=True)
class _Kind:
    """All numbers of one kind, which share a scale."""

    name: str
    cells: Numbers
    scaled: Scaled
    ample: Floats = field(default_factory=lambda: np.empty(0))  # the limits that `scaled` leaves out, in rising order

    def limits(self, table: TableSchema, column: str, product: int = SHARED) -> Ints:
        """Return the values by period, with a code for a blank and for each ample limit."""
        return self._coded[self.cells.by_period(table, column, product)]

    def own_limits(self, table: TableSchema, column: str) -> Ints:
        return self._coded[self.cells.places(table, column)]

    @cached_property
    def _coded(self) -> Ints:
        values = self.cells.values
        limits, coded = np.where(np.isnan(values), UNLIMITED, self.scaled.integers), self._is_left_out
        limits[coded] = FIRST_AMPLE + np.searchsorted(self.ample, values[coded])
        return limits

    @property
    def _is_left_out(self) -> Mask:
        return self.cells.values >= self.ample.min(initial=np.inf)

    @property
    def _largest(self) -> int:
        """The place of the value that sets the scale."""
        return int(np.nanargmax(np.where(self._is_left_out, np.nan, self.cells.values)))

    def lost_values(self) -> list[InputProblem]:
        lost, values = np.flatnonzero(self.scaled.rounded & (self.scaled.integers == 0)), self.cells.values
        if not len(lost):
            return []
        largest = self._largest
        cause = (
            f"{plain(values[largest])} is so large that {counted(len(lost), 'value')} such as "
            f"{plain(values[lost[0]])} would round to zero, as only {EXACT_DIGITS} digits are kept. "
            "Lower it; to forbid a lane, leave the lane out"
        )
        beside = f"{plain(values[lost[0]])} would be lost beside {plain(values[largest])}"
        return [self.cells.problem_at(largest, cause), self.cells.problem_at(int(lost[0]), beside)]

    def rounding(self) -> InputProblem:
        first, values = int(np.argmax(self.scaled.rounded)), self.cells.values
        result = unscaled(int(self.scaled.integers[first]), self.scaled.decimals)
        return self.cells.problem_at(
            first,
            f"{plain(values[first])} is rounded to {plain(result)}, as only {EXACT_DIGITS} digits are kept, "
            f"counted from the largest {self.name}, {plain(values[self._largest])} "
            f"({counted(int(self.scaled.rounded.sum()), 'value')} rounded in all)",
        )


def _criterion(tables: Mapping[str, CleanTable], name: str) -> _Kind:
    cells = Numbers(tables, [(table, name) for table in (SITES, LANES, SITE_DETAILS, LANE_DETAILS, STOCK)])
    if factors := _factors(tables, name)[1]:
        cells.add_copies(factors)
    return _Kind(name, cells, scale(cells.values))


def _quantities(tables: Mapping[str, CleanTable], roles: Ints) -> _Kind:
    limits = [(table, limit_column(table.name)) for table in (SITES, LANES, SITE_DETAILS, LANE_DETAILS, STOCK)]
    cells = Numbers(tables, [*limits, (STOCK, "opening"), (STOCK, "minimum"), *_of_rules(tables)])
    values = cells.values
    scaled, ample = scale(values), np.empty(0)
    if scaled.rounded.any() or scaled.decimals < 0:
        products = range(SHARED, len(tables[PRODUCTS.name].frame))
        by_period = [
            cells.by_period(SITE_DETAILS, "quantity", product)[:, roles == DESTINATION] for product in products
        ]
        by_period += [cells.by_period(STOCK, "minimum", product) for product in products]
        wanted = [np.broadcast_to(places, (period_count(tables), places.shape[1])).ravel() for places in by_period]
        least = [np.tile(cells.places(*own), period_count(tables)) for own in _of_rules(tables) if own != _TRUCK_SIZE]
        needs = np.concatenate([*wanted, *least, cells.places(STOCK, "opening")])
        volume = np.nansum(values[needs])
        while True:
            ample = _ample_limits(np.unique(values[~np.isnan(values)]), volume)
            scaled = scale(np.where(np.isin(values, ample), np.nan, values))
            # Rounding may have raised the volume to one of these limits, which then binds.
            volume = max(volume, float(unscaled(int(scaled.integers[needs].sum()), scaled.decimals)))
            if (ample > volume).all():
                break
    return _Kind("quantity", cells, scaled, ample)


def _ample_limits(rising: Floats, volume: float) -> Floats:
    """Return the limits above all that a plan can move, from the first that would cost any quantity a digit."""
    binding = int(np.searchsorted(rising, volume, side="right"))
    least_decimals = min(0, scale(rising[:binding]).decimals)

    def loses_digits(last: int) -> bool:
        scaled = scale(rising[: last + 1])
        return bool(scaled.rounded.any()) or scaled.decimals < least_decimals

    return rising[bisect_left(range(len(rising)), True, lo=binding, key=loses_digits) :]
