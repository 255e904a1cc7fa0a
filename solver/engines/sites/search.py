"""What the searches over site sets share: they work in short steps, can pause after any, and know their gap."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Generic, Protocol, TypeVar

import numpy as np

from solver.engines.sites.problem import SiteProblem, SiteSet
from solver.engines.sites.skyline import GUARD
from solver.model.schema import CRITERIA, Floats
from solver.results.curve import Curve

_FANNED, _SLOPES = 17, 7  # weights of each kind


class Goal(Protocol):
    """Takes the curves that are found, and says where others must reach to matter. `Skyline` is one."""

    version: int
    wants_every_rate: bool  # so that it pays to look for good sets all along the frontier

    def add(self, curve: Curve) -> bool: ...

    def targets(self, weights: Floats, ties: bool = True) -> Floats: ...


GoalT = TypeVar("GoalT", bound=Goal)


class Search(ABC, Generic[GoalT]):
    """Starts from one set's curve. No weighted sum of any plan is below the least of those of the `floor` points."""

    def __init__(self, problem: SiteProblem, goal: GoalT, first: Curve, floor: Floats) -> None:
        self.problem, self.goal, self.is_finished = problem, goal, False
        self.weights = _weightings(problem, first)
        self.first_bounds = (floor @ self.weights.T).min(axis=0) * (1 - GUARD)
        self.seen: set[SiteSet] = set()
        self.least_sums = np.full(len(self.weights), np.inf)  # by weights, among the sets seen
        self.best_sets = [first.sites] * len(self.weights)
        self._steps: Iterator[None] | None = None
        self._take(first)

    def advance(self, should_pause: Callable[[], bool]) -> None:
        """If a step is interrupted by an exception, the next call takes it again."""
        steps, self._steps = self._steps or self._work(), None
        while not self.is_finished and not should_pause():
            self.is_finished = next(steps, True) is True
        self._steps = steps

    @property
    def gap(self) -> float:
        """Any plan that is not yet ruled out, made worse by this share on both criteria, is dominated."""
        if self.is_finished:
            return 0.0
        reciprocals = 1 / self.goal.targets(self.weights)
        reach = min(((reciprocals * bounds).max(axis=1).min(initial=1) for bounds in self._open_bounds()), default=1)
        return max(1 - float(reach), GUARD)

    def trace(self, sites: SiteSet) -> None:
        if sites not in self.seen:
            if curve := self.problem.curve(sites):
                self._take(curve)
            self.seen.add(sites)

    def _take(self, curve: Curve) -> None:
        self.seen.add(curve.sites)
        curve = curve if self.problem.least_open else self.problem.trimmed(curve)
        self.goal.add(curve)
        sums = (curve.approximate_totals @ self.weights.T).min(axis=0)
        for k in np.flatnonzero(sums < self.least_sums):
            self.least_sums[k], self.best_sets[k] = sums[k], curve.sites
        self.seen.add(curve.sites)

    @abstractmethod
    def _work(self) -> Iterator[None]:
        """Yields between steps."""

    @abstractmethod
    def _open_bounds(self) -> Iterator[Floats]:
        """The bounds, by weights, of each part of the search that is still to do."""


def _weightings(problem: SiteProblem, first: Curve) -> Floats:
    """From cost alone to deterioration alone: an even fan over a guess at the frontier's extent, and the slopes of the
    first curve, which keep their worth where one extreme lane stretches that extent."""
    network, totals = problem.network, first.approximate_totals
    fixed = np.array([network.fixed[criterion][network.optional].sum() for criterion in CRITERIA], dtype=float)
    has_two_criteria = network.deterioration.any() or network.fixed["deterioration"].any()
    shares = np.linspace(0, 1, _FANNED if has_two_criteria else 2)
    extent = np.maximum(np.ptp(totals, axis=0) + 0.5 * fixed + 0.1 * totals.min(axis=0), 1)
    corners = np.unique(np.linspace(0, len(totals) - 1, _SLOPES + 1).astype(int))
    slopes = abs(np.diff(totals[corners], axis=0))[:, ::-1]
    weights = np.vstack([np.column_stack([1 - shares, shares]) ** 1.5 / extent, slopes[slopes.all(axis=1)]])
    weights /= (weights @ extent)[:, None]
    return weights[np.argsort(weights[:, 1], kind="stable")]
