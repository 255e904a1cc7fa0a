"""Engines find a graph's frontier. They know nothing of names, decimals or files."""

from collections.abc import Callable
from typing import Protocol

from solver.model.schema import Ints
from solver.results.trail import Trail


class Engine(Protocol):
    """Two steps, so that unmet demand is reported before the long one starts."""

    def starting_plan(self) -> Ints:
        """The flow on each lane in the plan that the trail is traced from. Like all its plans, it delivers the most."""

    def best_plan(self, weights: tuple[int, int]) -> Ints:
        """Of the plans that deliver the most, the least in a weighted sum, and the cheaper of equals."""

    def trail(self, is_far_enough: Callable[[tuple[int, int]], bool] | None = None) -> Trail:
        """The frontier, from the cheapest plan on. It may end at any totals that are far enough."""
