"""Engines find a graph's frontier. They know nothing of names, decimals or files."""

from collections.abc import Callable
from typing import Protocol

from solver.model.schema import Ints
from solver.results.trail import Trail


class Engine(Protocol):
    """Two steps, so that unmet demand is reported before the long one starts."""

    def cheapest_plan(self) -> Ints:
        """The flow on each lane that delivers the most, then costs the least, then deteriorates the least."""

    def best_plan(self, weights: tuple[int, int]) -> Ints:
        """Likewise for a weighted sum, with the cheaper of equals."""

    def trail(self, is_far_enough: Callable[[tuple[int, int]], bool] | None = None) -> Trail:
        """The frontier, from the cheapest plan on. It may end at any totals that are far enough."""
