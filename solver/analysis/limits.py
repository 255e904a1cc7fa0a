"""The best plan in whole units within a budget or a deterioration limit, of any set of sites.

Amounts are grand totals, in pairs of the criterion that is lowered and then the one that is limited. So the least
pair is the best plan.
"""

from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import count
from math import floor
from typing import TypeAlias

import numpy as np

from solver.analysis.blending import blend
from solver.analysis.residual import Links
from solver.engines.by_name import NumbaError, engine_named, require_numba
from solver.engines.sites.problem import SiteProblem
from solver.engines.sites.skyline import GUARD, LEAST_TARGET
from solver.errors import LimitError
from solver.model.schema import CRITERIA, Floats
from solver.numerals import as_decimal, grouped, rounded_up
from solver.progress import Progress
from solver.results.curve import Curve
from solver.results.frontier import Frontier
from solver.results.loads import Loads, loads_of
from solver.results.pieces import Spot
from solver.results.plan import Doubt, Plan, Rates

_Pair: TypeAlias = tuple[Fraction, Fraction]
_MOST_STEPS = 1500  # of the search among other sets: a bound that, unlike a time limit, gives the same plan every time
_MESSAGE = "Searching plans in whole units"


@dataclass(frozen=True)
class _Found:
    curve: Curve
    loads: Loads
    rates: Rates
    totals: _Pair
    floor: _Pair  # no plan of this curve's sites is better


def best_within(frontier: Frontier, criterion: str, limit: Fraction, decimals: int | None, progress: Progress) -> Plan:
    network, axis = frontier.network.integers, CRITERIA.index(criterion)
    scaled_limit = limit / network.grand_unit(criterion)
    if (least := frontier.least_within(axis, scaled_limit)) is None:
        labels, best = frontier.network.labels, frontier.points[criterion].min()
        raise LimitError(
            f"No plan {'found so far ' * bool(frontier.gap)}keeps the {labels.word(criterion)} within "
            f"{grouped(as_decimal(limit), labels.unit(criterion))}. "
            f"The least {'found' if frontier.gap else 'possible'} is {grouped(best, labels.unit(criterion))}.",
            best,
        )
    contest = _Contest(axis, scaled_limit, max(0, (decimals or 0) - network.decimals["quantity"]), progress)
    reaching = {c: reach for c in frontier.set_numbers if (reach := c.least_within(axis, scaled_limit)) is not None}
    for curve in sorted(reaching, key=reaching.__getitem__):
        contest.add(curve)
    # Rounding to whole units may let in a set whose curve is nowhere on the frontier.
    could_lose = (
        frontier.has_site_choice and not frontier.gap and not _is_efficient(frontier, axis, contest.best.totals, least)
    )
    if could_lose and not _search_other_sets(frontier, contest, progress):
        contest.floor = min(contest.floor, (least, Fraction(0)))
    return _as_plan(frontier, axis, contest.best, contest.floor)


def loads_within(curve: Curve, criterion: str, limit: Fraction, searches: bool, progress: Progress) -> Loads:
    """The same on one curve, or its nearest end. Unless it `searches`, a blend in whole units is good enough."""
    axis, scaled_limit = CRITERIA.index(criterion), limit / curve.network.grand_unit(criterion)
    if curve.last_within(axis, scaled_limit) is None:
        return loads_of(curve.network, curve.trail.flow(axis * (len(curve) - 1)))
    return _best_of(curve, axis, scaled_limit, 0, progress, searches).loads


class _Contest:
    """The best plan of the curves entered so far. It is also a goal for the search over sets."""

    wants_every_rate = False

    def __init__(self, axis: int, limit: Fraction, extra_decimals: int, progress: Progress) -> None:
        self._axis, self._limit, self._extra, self._progress = axis, limit, extra_decimals, progress
        self._entered: set[tuple[int, ...]] = set()
        self.best: _Found
        self.floor: _Pair
        self.version = 0

    def add(self, curve: Curve) -> bool:
        least = curve.least_within(self._axis, self._limit)
        if least is None or curve.sites in self._entered or (self.version and least > self.best.totals[0]):
            return False
        found = _best_of(curve, self._axis, self._limit, self._extra, self._progress)
        self.best = found if not self.version or found.totals < self.best.totals else self.best
        self.floor = min(self.floor, found.floor) if self.version else found.floor
        self._entered.add(curve.sites)
        self.version += 1
        return True

    def targets(self, weights: Floats, ties: bool = True) -> Floats:
        corner = np.array([self._limit, self.best.totals[0]][:: -1 if self._axis else 1], dtype=float)
        return np.maximum(weights @ corner, LEAST_TARGET)[None, :] * (1 + GUARD)


def _best_of(curve: Curve, axis: int, limit: Fraction, extra: int, progress: Progress, searches: bool = True) -> _Found:
    network, within, order = curve.network, curve.last_within(axis, limit) or 0, -1 if axis else 1
    start_totals = Fraction(curve.totals[within][1 - axis]), Fraction(curve.totals[within][axis])
    units = [Fraction(network.stretch(name), 10**extra) for name in CRITERIA[::-order]]
    allowance = floor((limit - start_totals[1]) / units[1])
    if not allowance or not 0 <= within + order < len(curve):
        return _Found(
            curve, loads_of(network, curve.trail.flow(within)), curve.rates_at(within), start_totals, start_totals
        )

    from solver.analysis.whole_units import Criterion, Neighbourhood  # NetworkX is slow to load

    rate, links = curve.rate_before(max(within, within + order)), Links.of(network)
    weights = network.weights(rate)
    limited, lowered = (Criterion(links.cost, weights[0]), Criterion(links.deterioration, weights[1]))[::order]
    start, finish = (links.flow(curve.trail.flow(corner)) for corner in (within, within + order))
    flow, left = blend(links, start, finish, limited.values, allowance, 10**extra)
    doubts = [0, 0]
    if left and searches:
        around = Neighbourhood(
            links, flow, links.optimal_reduced_prices(start, weights), 10**extra, lambda: progress(_MESSAGE, 0.0)
        )
        best = around.minimise(lowered, limited, left, np.zeros_like(start))
        thriftiest = around.minimise(limited, lowered, lowered.of(best.change), best.change)
        flow, doubts = flow + thriftiest.change, [best.doubt, thriftiest.doubt]
    change = flow - start.astype(object) * 10**extra
    totals = start_totals[0] + lowered.of(change) * units[0], start_totals[1] + limited.of(change) * units[1]
    least = totals[0] - doubts[0] * units[0], totals[1] - doubts[1] * units[1]
    return _Found(curve, loads_of(network, flow[: links.lanes], extra), (rate, rate), totals, least)


def _is_efficient(frontier: Frontier, axis: int, totals: _Pair, least: Fraction | None) -> bool:
    return totals == (least, frontier.least_within(1 - axis, totals[0]))


def _search_other_sets(frontier: Frontier, contest: _Contest, progress: Progress) -> bool:
    """Whether it finished."""
    try:
        require_numba()
    except NumbaError:
        return False
    from solver.engines.sites.branching import BranchAndBound

    network, curve, steps = frontier.network.integers, contest.best.curve, count()
    sweep = partial(engine_named, "sweep", lambda *_: progress(_MESSAGE, 0.0))
    problem = SiteProblem(network, sweep, network.delivered(curve.trail.first), *frontier.open_counts)
    search = BranchAndBound(problem, contest, curve, np.zeros((1, 2)))

    def is_spent() -> bool:
        progress(_MESSAGE, (step := next(steps)) / _MOST_STEPS)
        return step >= _MOST_STEPS

    search.advance(is_spent)
    return search.is_finished


def _as_plan(frontier: Frontier, axis: int, found: _Found, least: _Pair) -> Plan:
    spot: Spot = found.totals[1 - axis], found.totals[axis]
    names = CRITERIA[:: 1 if axis else -1]
    doubt = None
    if least < found.totals:
        place = int(least[0] == found.totals[0])
        amount = (found.totals[place] - least[place]) * frontier.network.integers.grand_unit(names[place])
        doubt = Doubt(names[place], rounded_up(amount), only_ties=bool(place))
    if frontier.totals[place := bisect_left(frontier.totals, spot) % len(frontier)] == spot:
        plan = frontier.plan(place + 1)
        plan.doubt = doubt
        return plan
    rates = frontier.rates_at(spot) if frontier.has_site_choice else found.rates
    is_efficient = _is_efficient(frontier, axis, found.totals, frontier.least_within(axis, found.totals[1]))
    return Plan(frontier.network, found.curve, found.loads, None, rates, found.rates, is_efficient, doubt)
