"""The ways to pick one plan from a frontier."""

from bisect import bisect_right
from fractions import Fraction
from numbers import Integral
from operator import itemgetter

from solver.analysis.limits import best_within
from solver.errors import InputError
from solver.numerals import Number, listed, plain, read_number, readings
from solver.progress import Progress, silent
from solver.results.frontier import Frontier
from solver.results.plan import Plan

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
        return best_within(frontier, "cost", read_amount(max_cost, "budget"), decimals, progress)
    if max_deterioration is not None:
        return best_within(frontier, "deterioration", read_amount(max_deterioration, "limit"), decimals, progress)
    if rate is not None:
        return frontier.plan(frontier.best_point(read_amount(rate, "rate")))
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
    return frontier.best_point(frontier.rate_between(1, len(frontier))) if len(frontier) > 1 else 1


def point_at_or_below(frontier: Frontier, plan: Plan) -> int:
    """The plan's own point or, for a plan between two, the cheaper of them."""
    cost = Fraction(plan.cost) / frontier.network.integers.grand_unit("cost")
    return plan.point or bisect_right(frontier.totals, cost, key=itemgetter(0))


def neighbours(frontier: Frontier, plan: Plan) -> tuple[int | None, int | None]:
    """The next cheaper point and the next gentler one, where there is one."""
    below = point_at_or_below(frontier, plan)
    cheaper = below - 1 if plan.point else below
    return cheaper or None, below + 1 if below < len(frontier) else None


def typical_rate(plan: Plan) -> Fraction:
    """A rate at which this plan is best: the middle of its range, or twice the start of an open one.

    For a plan in a dent, it is one at which it is best for its own sites.
    """
    low, high = plan.rates or plan.own_rates
    return 2 * low if high is None else (low + high) / 2
