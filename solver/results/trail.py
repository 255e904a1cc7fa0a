"""A frontier's plans, stored as the first plan and the changes that lead from each to the next."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from solver.model.schema import Floats, Ints


@dataclass(frozen=True)
class Trail:
    """Plan k is `first` with `amounts[:ends[k]]` added on `lanes[:ends[k]]`. All numbers are scaled."""

    totals: list[tuple[int, int]]
    first: Ints
    lanes: Ints
    amounts: Ints
    ends: Ints

    @cached_property
    def approximate_totals(self) -> Floats:
        return np.array(self.totals, dtype=float)

    def flow(self, index: int) -> Ints:
        flow = self.first.copy()
        end = self.ends[index]
        np.add.at(flow, self.lanes[:end], self.amounts[:end])
        return flow

    def mirrored(self) -> "Trail":
        """With the criteria swapped, and so from the other end."""
        totals, last = [(other, one) for one, other in reversed(self.totals)], self.flow(len(self.totals) - 1)
        return Trail(totals, last, self.lanes[::-1], -self.amounts[::-1], len(self.lanes) - self.ends[::-1])

    def followed_by(self, later: "Trail") -> "Trail":
        """The later one starts with this one's last plan."""
        lanes, amounts = np.append(self.lanes, later.lanes), np.append(self.amounts, later.amounts)
        ends = np.append(self.ends, later.ends[1:] + len(self.lanes))
        return Trail(self.totals + later.totals[1:], self.first, lanes, amounts, ends)

    def walk(self) -> Iterator[tuple[Ints, Ints]]:
        """Each plan in turn, with the lanes that may have changed. The array is reused."""
        flow = self.first.copy()
        yield flow, np.arange(len(flow))
        for start, end in pairwise(self.ends):
            np.add.at(flow, self.lanes[start:end], self.amounts[start:end])
            yield flow, self.lanes[start:end]
