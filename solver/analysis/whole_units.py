"""The best plan in whole units within a limit, on the frontier's segment or off it.

Start from a blend on the segment. At the segment's weights, any change to it adds an *excess*: the sum, over the
links changed, of reduced price times amount. A plan that is better and still within the limit can afford only a
small excess, which rules out most links. Often that, or the step in which totals can change, proves the blend best.
Otherwise CBC searches the links that are left, the most promising first, as each gain rules out more.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from math import gcd
from typing import NamedTuple

import networkx as nx
import numpy as np

from solver.analysis.residual import Links
from solver.errors import EngineError
from solver.model.integers import UNLIMITED
from solver.model.schema import Ints

# Bounds on the search that, unlike a time limit, give the same plan every time.
_CORES = (30, 300)  # links with a reduced price, in each round
_MAX_NODES = 2000
_LARGEST = 10**7  # past this, CBC may take a fraction for whole, so its word that it has finished is no proof


class Criterion(NamedTuple):
    values: Ints  # by link
    weight: int

    def of(self, change: Ints) -> int:
        moved = np.flatnonzero(change)
        return sum(self.values[moved].astype(object) * change[moved].astype(object))


class Outcome(NamedTuple):
    """A change to the blend, and by how much at most another could still beat it."""

    change: Ints
    doubt: int


@dataclass(frozen=True)
class Neighbourhood:
    """The plans around a blend. All amounts count each unit of the data as `parts` units."""

    links: Links
    flow: Ints
    reduced: Ints
    parts: int
    heartbeat: Callable[[], None]

    def minimise(self, lowered: Criterion, limited: Criterion, allowance: int, best: Ints) -> Outcome:
        """The change that lowers one criterion most, and adds at most `allowance` to the other. `best` is one."""
        for size in (*_CORES, 0):
            reached = lowered.of(best)
            spare = limited.weight * allowance + lowered.weight * (reached - 1)
            candidates = self._on_loops(self._affordable(spare))
            usable = _round_down(allowance, gcd(*self._loop_values(candidates, limited)))
            floor = -_round_down(
                limited.weight * usable // lowered.weight, gcd(*self._loop_values(candidates, lowered))
            )
            if floor >= reached or not size:
                break
            core = self._most_promising(candidates, size)
            change, finished = self._ask_cbc(core, lowered, limited, allowance, spare)
            best = min(best, change, key=lowered.of) if change is not None else best
            if len(core) == len(candidates):
                return Outcome(best, 0 if finished else lowered.of(best) - floor)
        return Outcome(best, max(0, reached - floor))

    def _affordable(self, spare: int) -> Ints:
        """What is delivered, the last link, never changes."""
        return np.flatnonzero(abs(self.reduced[:-1]) <= spare)

    def _most_promising(self, candidates: Ints, size: int) -> Ints:
        prices = abs(self.reduced[candidates])
        return self._on_loops(np.sort(candidates[np.argsort(prices, kind="stable")[: (prices == 0).sum() + size]]))

    def _room(self, members: Ints) -> tuple[Ints, Ints]:
        """How far each can fall, and rise."""
        limit = self.links.limit[members]
        limit = np.where(limit == UNLIMITED, self.links.network.demand, limit).astype(object) * self.parts
        return self.flow[members], np.maximum(limit - self.flow[members], 0)

    def _on_loops(self, members: Ints) -> Ints:
        """Those that goods could move round, using these links alone."""
        links, (fall, rise) = self.links, self._room(members)
        rising, falling = members[rise > 0], members[fall > 0]
        moves = nx.DiGraph(zip(*(nodes.tolist() for nodes in links.moves(rising, falling)), strict=True))
        component = np.arange(links.nodes)
        for nodes in nx.strongly_connected_components(moves):
            component[list(nodes)] = min(nodes)
        members = np.union1d(rising, falling)
        members = members[component[links.start[members]] == component[links.end[members]]]
        while True:
            degree = np.bincount(np.append(links.start[members], links.end[members]), minlength=links.nodes)
            is_dead_end = (degree[links.start[members]] == 1) | (degree[links.end[members]] == 1)
            if not is_dead_end.any():
                return members
            members = members[~is_dead_end]

    def _loop_values(self, members: Ints, criterion: Criterion) -> list[int]:
        """Values that give every loop the same total, and are zero on a spanning forest.

        So any change on these links is a multiple of their greatest common divisor.
        """
        columns = self.links.start[members], self.links.end[members], criterion.values[members]
        arcs = list(zip(*(column.tolist() for column in columns), strict=True))
        rise = {(start, end): value for start, end, value in arcs} | {
            (end, start): -value for start, end, value in arcs
        }
        height: dict[int, int] = defaultdict(int)
        for parent, child in nx.dfs_edges(nx.Graph(list(rise))):
            height[child] = height[parent] + rise[parent, child]
        return [value + height[start] - height[end] for start, end, value in arcs]

    def _ask_cbc(
        self, core: Ints, lowered: Criterion, limited: Criterion, allowance: int, spare: int
    ) -> tuple[Ints | None, bool]:
        """CBC's best change on these links, if it holds up in integers, and whether it is surely their best."""
        from solver.engines.whole_shifts import ShiftProgram, best_shifts  # PuLP is slow to load and often not needed

        (objective, _), (usage, step) = (_in_lowest_terms(self._loop_values(core, c)) for c in (lowered, limited))
        # Split a best change into loops of one unit. Were there more than this, some would add up to no usage,
        # and could be left out (the argument of Eisenbrand and Weismantel).
        most_loops = 2 * sum(map(abs, usage)) + (abs(allowance) + spare // limited.weight) // step + 2
        reach = [min(most_loops, spare // price) if price else most_loops for price in abs(self.reduced[core]).tolist()]
        room = np.minimum(self._room(core), np.array(reach, dtype=object))
        fall, rise = np.minimum(room, _LARGEST)
        program = ShiftProgram(self.links.start[core], self.links.end[core], -fall, rise, objective, usage)
        try:
            shifts, finished = best_shifts(program, allowance // step, _MAX_NODES, self.heartbeat)
        except EngineError:  # without CBC the best so far stands, with its doubt
            return None, False
        is_proof = finished and max(map(abs, [0, *objective, *usage, *room.ravel()])) <= _LARGEST
        if shifts is None:
            return None, is_proof
        change = np.zeros(len(self.flow), dtype=np.int64)
        change[core] = shifts
        return change, is_proof


def _in_lowest_terms(values: list[int]) -> tuple[list[int], int]:
    step = gcd(*values) or 1
    return [value // step for value in values], step


def _round_down(value: int, step: int) -> int:
    """To a multiple of `step`, where the only multiple of 0 is 0."""
    return value - value % step if step else 0
