"""The ways to pick one plan from a frontier."""

from bisect import bisect_left, bisect_right
from fractions import Fraction
from math import floor
from numbers import Integral

import numpy as np

from solver.analysis.blending import blend
from solver.analysis.residual import Links
from solver.analysis.whole_units import Criterion, Neighbourhood
from solver.errors import InputError, LimitError
from solver.model.schema import CRITERIA
from solver.numerals import Number, as_decimal, grouped, listed, plain, read_number, readings, unscaled
from solver.progress import Progress, silent
from solver.results.frontier import Frontier
from solver.results.loads import loads_of
from solver.results.plan import Doubt, Plan

MAX_DECIMALS = 12


def choose(
    frontier: Frontier,
    *,
    point: int | None = None,
    max_cost: Number | str | None = None,
    max_deterioration: Number | str | None = None,
    rate: Number | str | None = None,
    decimals: int | None = None,
    progress: Progress = silent,
) -> Plan:
    """The plan that one rule picks or, with none, the balanced plan at the knee.

    A limit between two points gives the best plan in whole units of the data, or with `decimals` decimals if that
    is finer. Its `notices` say if that is not proven. A limit that no plan meets raises `LimitError`.
    """
    rules = {"point": point, "max_cost": max_cost, "max_deterioration": max_deterioration, "rate": rate}
    if len(given := [name for name, value in rules.items() if value is not None]) > 1:
        raise InputError(f"Choose by one rule at a time, not by {listed(given)}.")
    if decimals is not None and not (isinstance(decimals, Integral) and 0 <= decimals <= MAX_DECIMALS):
        raise InputError(f"The number of decimals must be a whole number from 0 to {MAX_DECIMALS}, not {decimals}.")
    if max_cost is not None:
        return _within(frontier, "cost", read_amount(max_cost, "budget"), decimals, progress)
    if max_deterioration is not None:
        return _within(frontier, "deterioration", read_amount(max_deterioration, "limit"), decimals, progress)
    if rate is not None:
        return frontier.plan(best_point(frontier, read_amount(rate, "rate")))
    return frontier.plan(knee(frontier) if point is None else point)


def read_amount(value: Number | str, name: str) -> Fraction:
    try:
        amount = value if isinstance(value, Fraction) else Fraction(read_number(_as_text(value)))
    except ValueError as fault:
        raise InputError(f"The {name} cannot be used: {fault}.") from None
    if amount < 0:
        raise InputError(f"The {name} cannot be negative.")
    return amount


def settled_limit(frontier: Frontier, criterion: str, typed: str) -> str:
    """A limit typed as "105,000" is plain enough if only one of its readings is near the frontier's totals."""
    totals = frontier.points[criterion]
    near = {value for value in readings(typed).values() if totals.min() / 10 <= value <= totals.max() * 10}
    return plain(near.pop()) if len(near) == 1 and "," in typed else typed


def _as_text(value: Number | str) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def knee(frontier: Frontier) -> int:
    """The point furthest from the line between the two ends; of equals, the cheapest.

    Scaling the axes scales all those distances alike, so it is the best point at the rate of that line.
    """
    (cheapest, worst), (dearest, gentlest) = frontier.trail.totals[0], frontier.trail.totals[-1]
    if len(frontier) == 1:
        return 1
    return best_point(frontier, Fraction(dearest - cheapest, worst - gentlest) * frontier.network.integers.rate_scale)


def best_point(frontier: Frontier, rate: Fraction) -> int:
    """The point of least cost + rate × deterioration; of equals, the cheaper."""
    return 1 + bisect_left(range(1, len(frontier)), rate, key=frontier.rate_after)


def point_at_or_below(frontier: Frontier, plan: Plan) -> int:
    """The plan's own point or, for a plan between two, the cheaper of them."""
    return plan.point or best_point(frontier, plan.rates[0])


def neighbours(frontier: Frontier, plan: Plan) -> tuple[int | None, int | None]:
    """The next cheaper point and the next gentler one, where there is one."""
    below = point_at_or_below(frontier, plan)
    cheaper = below - 1 if plan.point else below
    return cheaper or None, below + 1 if below < len(frontier) else None


def typical_rate(plan: Plan) -> Fraction:
    """A rate at which this plan is best: the middle of its range, or twice the start of an open one."""
    low, high = plan.rates
    return 2 * low if high is None else (low + high) / 2


def _within(frontier: Frontier, criterion: str, limit: Fraction, decimals: int | None, progress: Progress) -> Plan:
    network, axis = frontier.network.integers, CRITERIA.index(criterion)
    rising = range(len(frontier))[:: -1 if axis else 1]
    totals = [frontier.trail.totals[index][axis] for index in rising]
    scaled_limit = limit / Fraction(network.total(criterion, 1))
    place = bisect_right(totals, scaled_limit) - 1
    if place < 0:
        labels, best = frontier.network.labels, network.total(criterion, totals[0])
        raise LimitError(
            f"No plan keeps the {labels.word(criterion)} within {grouped(as_decimal(limit), labels.unit(criterion))}. "
            f"The least possible is {grouped(best, labels.unit(criterion))}.",
            best,
        )
    nearest = frontier.plan(rising[place] + 1)
    if place == len(totals) - 1 or totals[place] == scaled_limit:
        return nearest

    extra = max(0, (decimals or 0) - network.decimals["quantity"])
    allowance = floor((scaled_limit - totals[place]) * 10**extra)
    plan = _between(frontier, rising[place], rising[place + 1], allowance, extra, progress)
    if (plan.cost, plan.deterioration) == (nearest.cost, nearest.deterioration):
        return Plan(nearest.network, nearest.loads, nearest.point, nearest.rates, doubt=plan.doubt)
    return plan


def _between(frontier: Frontier, within: int, beyond: int, allowance: int, extra: int, progress: Progress) -> Plan:
    """The best plan that goes at most `allowance` from one point towards its neighbour, with `extra` more decimals."""
    network, rate = frontier.network.integers, frontier.rate_after(min(within, beyond) + 1)
    links, weights, order = Links.of(network), network.weights(rate), beyond - within
    names = CRITERIA[::order]
    limited, lowered = (Criterion(links.cost, weights[0]), Criterion(links.deterioration, weights[1]))[::order]
    start, finish = (links.flow(frontier.trail.flow(index)) for index in (within, beyond))
    flow, left = blend(links, start, finish, limited.values, allowance, 10**extra)
    if not left:
        return Plan(frontier.network, loads_of(network, flow[: links.lanes], extra), None, (rate, rate))

    reduced = links.optimal_reduced_prices(start, weights)
    around = Neighbourhood(links, flow, reduced, 10**extra, lambda: progress("Searching plans in whole units", 0.0))
    best = around.minimise(lowered, limited, left, np.zeros_like(start))
    thriftiest = around.minimise(limited, lowered, lowered.of(best.change), best.change)
    criterion, amount = (names[1], best.doubt) if best.doubt else (names[0], thriftiest.doubt)
    scale = network.decimals[criterion] + network.decimals["quantity"] + extra
    return Plan(
        frontier.network,
        loads_of(network, (flow + thriftiest.change)[: links.lanes], extra),
        None,
        (rate, rate),
        is_on_frontier=sum(c.weight * c.of(thriftiest.change) for c in (limited, lowered)) == 0,
        doubt=Doubt(criterion, unscaled(amount, scale), only_ties=not best.doubt) if amount else None,
    )
