"""The changes from plan to plan, on every link, and the proof that each leaves a plan that keeps all limits."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from solver.analysis.residual import Links
from solver.errors import EngineError
from solver.model.schema import DESTINATION, Ints, Mask
from solver.results.trail import Trail

Claim: TypeAlias = tuple[int, tuple[int, int]]  # that the plan after this step is optimal at these weights


def require(holds: bool | np.bool_, fault: str) -> None:
    if not holds:
        raise EngineError(f"The frontier failed its certificate: {fault}.")


@dataclass(frozen=True)
class Steps:
    """Step k adds `amounts[ends[k] : ends[k + 1]]` on those `links`. Step 0 makes the first plan from nothing."""

    links: Ints
    amounts: Ints
    ends: Ints

    @classmethod
    def of(cls, links: Links, trail: Trail, first: int, last: int) -> "Steps":
        network, start = links.network, trail.flow(first)
        used, later = np.flatnonzero(start), slice(trail.ends[first], trail.ends[last])
        lanes, amounts = np.append(used, trail.lanes[later]), np.append(start[used], trail.amounts[later])
        steps = np.repeat(np.arange(last + 1 - first), np.append(len(used), np.diff(trail.ends[first : last + 1])))
        # What a lane carries also passes its origin and, if it ends at a destination, that and the way back.
        delivers = network.roles[network.targets[lanes]] == DESTINATION
        way_back = np.full(delivers.sum(), len(links.start) - 1)
        members = [
            lanes,
            links.lanes + network.origins[lanes],
            links.lanes + network.targets[lanes][delivers],
            way_back,
        ]
        steps, amounts = (np.concatenate([by_lane, by_lane, *[by_lane[delivers]] * 2]) for by_lane in (steps, amounts))
        steps, changed, amounts = _summed(steps, np.concatenate(members), amounts)
        return cls(changed, amounts, np.searchsorted(steps, np.arange(last + 2 - first)))

    def apply(self, start: int, stop: int, flow: Ints) -> None:
        own = slice(self.ends[start], self.ends[stop])
        np.add.at(flow, self.links[own], self.amounts[own])

    def first_fault(self, links: Links, totals: list[tuple[int, int]]) -> tuple[int, str] | None:
        """The earliest step that has one, and its words, with {} for the plan."""
        step = np.repeat(np.arange(len(totals)), np.diff(self.ends))
        flow = self._flows_after()
        nodes = np.append(links.end[self.links], links.start[self.links])
        faults = {
            "{} breaks a limit": step[(flow < 0) | (flow > links.limit[self.links])],
            "in {}, a warehouse does not send on what it receives": _summed(
                np.tile(step, 2), nodes, np.append(self.amounts, -self.amounts)
            )[0],
            "{} does not add up to its point": np.flatnonzero(self._miss(links, totals)),
            "{} delivers a different amount from the others": step[(step > 0) & (self.links == len(links.start) - 1)],
        }
        found = [(int(steps.min()), words) for words, steps in faults.items() if len(steps)]
        return min(found, key=lambda fault: fault[0], default=None)

    def _flows_after(self) -> Ints:
        """For each change, what its link then carries."""
        order = np.argsort(self.links, kind="stable")
        running, starts = self.amounts[order].cumsum(), np.flatnonzero(np.diff(self.links[order], prepend=-1))
        flow = np.empty_like(running)
        flow[order] = running - np.repeat((running - self.amounts[order])[starts], np.diff(starts, append=len(order)))
        return flow

    def _miss(self, links: Links, totals: list[tuple[int, int]]) -> Mask:
        on_lanes = np.flatnonzero(self.links < links.lanes)
        lanes, amounts = self.links[on_lanes], self.amounts[on_lanes]
        if np.abs(amounts.astype(float)).sum() * int(max(links.cost.max(), links.deterioration.max())) > 2.0**62:
            amounts = amounts.astype(object)
        running = [np.append(0, (values[lanes] * amounts).cumsum()) for values in (links.cost, links.deterioration)]
        found = np.column_stack(running)[np.searchsorted(on_lanes, self.ends[1:])].astype(object)
        return (found != np.array(totals, dtype=object)).any(axis=1)


def _summed(steps: Ints, keys: Ints, amounts: Ints) -> tuple[Ints, Ints, Ints]:
    """By step and then by key, without the sums that are zero."""
    width = int(keys.max(initial=0)) + 1
    order = np.argsort(pairs := steps * width + keys)
    pairs.sort()
    starts = np.flatnonzero(np.diff(pairs, prepend=-1))
    sums = np.add.reduceat(amounts[order], starts)
    return *np.divmod(pairs[starts[sums != 0]], width), sums[sums != 0]
