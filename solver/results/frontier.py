"""The efficient trade-offs of a network, with plans built on demand."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Integral

import numpy as np
import pandas as pd

from solver.errors import InputError
from solver.model.network import Network
from solver.model.schema import CRITERIA, OPEN, Floats
from solver.numerals import counted
from solver.results.curve import Curve
from solver.results.loads import loads_of
from solver.results.pieces import Exact, Piece, Spot
from solver.results.plan import Plan, Rates


class Frontier:
    """The corners that no plan dominates, numbered from 1 by rising cost. Get one from `solve`.

    It is made of pieces, each on the curve of one set of open sites. So neighbours need not be joined, nor rates rise.
    """

    def __init__(
        self,
        network: Network,
        pieces: Sequence[Piece],
        engine: str,
        seconds: float,
        notices: tuple[str, ...] = (),
        gap: float = 0.0,
        open_counts: tuple[int, int] = (0, 0),
    ) -> None:
        self.network, self.pieces, self.open_counts = network, pieces, open_counts
        self.engine, self.seconds, self.notices = engine, seconds, notices
        self.gap = gap
        """No plan beats these by more than this share on both criteria at once. 0 once the search has finished."""
        self.set_numbers = {curve: n for n, curve in enumerate(dict.fromkeys(piece.curve for piece in pieces), 1)}
        self._corners = [(piece.curve, corner) for piece in pieces for corner in piece.corners]
        self.totals = [curve.totals[corner] for curve, corner in self._corners]

    def __len__(self) -> int:
        return len(self.totals)

    def __repr__(self) -> str:
        return f"<Frontier: {counted(len(self), 'point')}{', unfinished' * bool(self.gap)}, by {self.engine}>"

    @property
    def has_site_choice(self) -> bool:
        return bool(len(self.network.integers.optional))

    @cached_property
    def always_open(self) -> tuple[int, ...]:
        """The open sites of a role that also has optional ones. A list of sites to keep would mislead without them."""
        integers = self.network.integers
        is_peer = np.isin(integers.roles, integers.roles[integers.optional])
        return tuple(np.flatnonzero(is_peer & (integers.status == OPEN)).tolist())

    def open_in(self, curve: Curve) -> tuple[int, ...]:
        return tuple(sorted(curve.sites + self.always_open))

    @property
    def points(self) -> pd.DataFrame:
        """Columns `point`, `cost`, `deterioration` and, where sites are optional, `site_set`. Totals are `Decimal`s."""
        return self._points.copy(deep=False)

    @property
    def site_sets(self) -> pd.DataFrame:
        """Each `site_set`, its optional `sites`, and the range in which it is best: a row for each such range."""
        units = [self.network.integers.grand_unit(criterion) for criterion in CRITERIA]
        rows = [
            (
                self.set_numbers[piece.curve],
                self.names(piece.curve.sites),
                *(end[axis] * units[axis] for axis in (0, 1) for end in (piece.start, piece.end)),
            )
            for piece in self.pieces
        ]
        ranges = [f"{criterion}_{end}" for criterion in CRITERIA for end in ("from", "to")]
        return pd.DataFrame(rows, columns=["site_set", "sites", *ranges])

    def names(self, sites: Sequence[int]) -> tuple[str, ...]:
        return tuple(self._names[site] for site in sites)

    def totals_at(self, point: int) -> tuple[Decimal, Decimal]:
        """One row of `points`, which is slow to build for a large network."""
        total, (cost, deterioration) = self.network.integers.grand_total, self.totals[point - 1]
        return total("cost", cost), total("deterioration", deterioration)

    def corner(self, point: int) -> tuple[Curve, int]:
        return self._corners[point - 1]

    def plan(self, point: int) -> Plan:
        if not isinstance(point, Integral) or not 1 <= point <= len(self):
            raise InputError(f"There is no point {point}. The points are numbered from 1 to {len(self)}.")
        curve, corner = self.corner(point)
        loads = loads_of(curve.network, curve.trail.flow(corner))
        return Plan(self.network, curve, loads, int(point), self.rates_at(curve.totals[corner]), curve.rates_at(corner))

    def is_joined(self, point: int) -> bool:
        """Whether this point and the next can be blended."""
        curve, corner = self.corner(point)
        return self.corner(point + 1) == (curve, corner + 1)

    def rate_between(self, cheaper: int, gentler: int) -> Fraction:
        """The cost of each unit of deterioration avoided on the way from one point to the other."""
        return self._rate(self.totals[cheaper - 1], self.totals[gentler - 1])

    def least_within(self, axis: int, limit: Exact) -> Fraction | None:
        """The least of one criterion with the other, the cost (axis 0) or the deterioration (1), within a limit."""
        return min(
            (least for c in self.set_numbers if (least := c.least_within(axis, limit)) is not None), default=None
        )

    def best_point(self, rate: Fraction) -> int:
        """The point of least cost + rate × deterioration; of equals, the cheaper."""
        return self.hull[bisect_left(range(1, len(self.hull)), rate, key=self._hull_rate)]

    def rates_at(self, spot: Spot) -> Rates | None:
        """The rates at which a plan with these totals is best. None if it lies in a dent."""
        place = bisect_left(self.hull, spot[0], key=lambda point: self.totals[point - 1][0])
        corner = self.totals[self.hull[min(place, len(self.hull) - 1)] - 1]
        if corner == spot:
            return self._hull_rate(place), self._hull_rate(place + 1) if place + 1 < len(self.hull) else None
        is_on_an_edge = corner[1] < spot[1] and self._rate(spot, corner) == self._hull_rate(place)
        return (self._hull_rate(place),) * 2 if is_on_an_edge else None

    @cached_property
    def hull(self) -> Sequence[int]:
        """The points that are corners of the convex hull: all that a weighted sum can single out."""
        if len(self.pieces) == 1:
            return range(1, len(self) + 1)
        kept: list[int] = []
        for point, (cost, level) in enumerate(self.totals, 1):
            while len(kept) > 1:
                (a, b), (c, d) = (self.totals[earlier - 1] for earlier in kept[-2:])
                if (c - a) * (d - level) < (cost - c) * (b - d):
                    break
                kept.pop()
            kept.append(point)
        return kept

    @cached_property
    def approximate_totals(self) -> Floats:
        return np.vstack(
            [piece.curve.approximate_totals[piece.corners.start : piece.corners.stop] for piece in self.pieces]
        )

    def _hull_rate(self, place: int) -> Fraction:
        return self.rate_between(self.hull[place - 1], self.hull[place]) if place else Fraction(0)

    def _rate(self, here: Spot, there: Spot) -> Fraction:
        return Fraction(there[0] - here[0], here[1] - there[1]) * self._rate_scale

    @cached_property
    def _rate_scale(self) -> Fraction:
        return self.network.integers.grand_unit("cost") / self.network.integers.grand_unit("deterioration")

    @cached_property
    def _names(self) -> list[str]:
        return self.network.sites["name"].tolist()

    @cached_property
    def _points(self) -> pd.DataFrame:
        total = self.network.integers.grand_total
        columns = zip(CRITERIA, zip(*self.totals, strict=True), strict=True)
        exact = {criterion: [total(criterion, amount) for amount in amounts] for criterion, amounts in columns}
        sets = {"site_set": [self.set_numbers[curve] for curve, _ in self._corners]} if self.has_site_choice else {}
        return pd.DataFrame({"point": range(1, len(self) + 1)} | exact | sets)
