"""Parts of a large model that a general solver can search in a moment.

The *kernel* has the decisions that the linear relaxation makes or nearly makes (Angelelli, Mansini and Speranza, 2010).
A neighbourhood frees those of a few related sites, and fixes the rest as they are in the best answer.
"""

import numpy as np

from solver.engines.mixed.model import Model, Solution
from solver.model.schema import DESTINATION, Floats, Mask

_NOISE = 1e-6
_MOST_STRIDES = 400


class Neighbourhoods:
    def __init__(self, model: Model, relaxed: Solution) -> None:
        assert relaxed.values is not None
        self.model, statement, rules = model, model.statement, model.problem.rules
        self.is_made = model.is_whole & (relaxed.values > _NOISE)
        # By column: the two sites that a decision is about, its period or -1, and what a load by it loses.
        self._ends, self._period = np.full((2, len(model.upper)), -1), np.full(len(model.upper), -1)
        self._loss = np.full(len(model.upper), np.inf)
        column, sites = model.substitution.follows, model.problem.sites
        self._ends[:, column[statement.switches]] = model.problem.decisions.optional
        self._is_switch = self._ends[0] >= 0
        reduced = np.maximum(relaxed.reduced_costs, 0)
        parts = (
            (statement.trucks, rules.trucks),
            (statement.uses, rules.minimums[rules.is_min_load]),
            (statement.suppliers, rules.supplies),
        )
        for variables, sums in parts:
            own, routes = column[variables[sums.limits]], sums.routes
            load = np.minimum(
                statement.upper[routes],
                sums.bounds.astype(float)[sums.limits] / sums.per_unit if sums is not rules.supplies else np.inf,
            )
            by_flow = np.where(model.is_flow[column[routes]] & (load > 0), reduced[column[routes]], 0) * load
            np.minimum.at(self._loss, own[load > 0], (reduced[own] + by_flow)[load > 0])
            self._ends[:, own] = sites.row[statement.origins[routes]], sites.row[statement.targets[routes]]
            self._period[own] = -1 if sums is rules.supplies else model.problem.routes.period[routes]
        self._loss[(model.upper == 0) | self.is_made] = np.inf

    def kernel(self, width: float, also: Floats | None = None) -> Mask:
        """Return the switches, the decisions that are made there or in `also`, and `width` times as many others."""
        is_kept = self.is_made | self._is_switch
        nearest = np.argsort(self._loss, kind="stable")[: int(width * self.is_made.sum())]
        is_kept[nearest[self._loss[nearest] < np.inf]] = True
        return is_kept if also is None else is_kept | (self.model.is_whole & (also > _NOISE))

    def around(self, values: Floats, count: int, rng: np.random.Generator) -> Mask:
        """Return about so many decisions of the kernel: those at the sites that a random walk along it passes."""
        columns = np.flatnonzero(self.kernel(rng.uniform(0.7, 3), values))
        if (last := self._period.max()) > 0:
            first = rng.choice(last + 2) - 1
            is_in_run = (first <= self._period[columns]) & (self._period[columns] <= first + 1 + rng.choice(last))
            columns = columns[is_in_run | ((self._period[columns] < 0) & (rng.random() < 0.5))]
        is_free, ends, roles = np.zeros(len(values), dtype=bool), self._ends[:, columns], self.model.problem.roles
        site = rng.choice(ends[0]) if len(columns) else -1
        for _ in range(_MOST_STRIDES if len(columns) > count else 0):
            touching = np.flatnonzero((ends == site).any(axis=0))
            if roles[site] != DESTINATION:
                is_free[columns[touching]] = True
                if is_free.sum() >= count:
                    return is_free
            step = ends[:, rng.choice(touching)]
            site = step[0] + step[1] - site if rng.random() < 0.97 else rng.choice(ends[0])
        is_free[columns] |= len(columns) <= count
        return is_free
