"""The simplex for fixed weights: pivot while some arc's loop improves the plan."""

from collections.abc import Callable
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from solver.engines.dichotomy import Weights, tie_break
from solver.engines.simplex.basis import LARGEST_REDUCED_COST, NONE, Arcs, Basis, Tree, reduced_costs
from solver.engines.simplex.compiling import compare_products, kernel, signed, step, unsigned
from solver.engines.simplex.pivoting import pivot

# Floats only ever shortlist arcs, and err on the side of listing by this share of their terms.
FLOAT_GUARD = 1e-12
_PIVOTS_PER_HEARTBEAT = 2000


class Objective(NamedTuple):
    cost_weight: int
    deterioration_weight: int
    ties_to_cheaper: bool


def objective_for(weights: Weights) -> Objective:
    """An objective in 64 bits that ranks all loops as these weights, of any size, and their tie-break do.

    No loop's ratio lies strictly between the true ratio and the nearest one with small terms. So only a loop
    that ties under the nearest could be misjudged, and breaking ties towards the true ratio settles it.
    """
    small, large = sorted(weights)
    nearest = Fraction(small, large).limit_denominator(LARGEST_REDUCED_COST).as_integer_ratio()
    cost, deterioration = nearest if weights[0] == small else nearest[::-1]
    cost_underrated = weights[0] * deterioration - weights[1] * cost
    return Objective(cost, deterioration, cost_underrated > 0 if cost_underrated else bool(tie_break(weights)[0]))


def optimise(basis: Basis, weights: Weights, heartbeat: Callable[[], None]) -> None:
    objective, block = objective_for(weights), 1 + isqrt(len(basis.arcs.flow))
    cursor = 0
    while cursor != NONE:
        cursor = _improve(basis, objective, cursor, block)
        heartbeat()


@kernel
def _improve(basis: Basis, objective: Objective, cursor: int, block: int) -> int:
    """Pivot for a while. Returns where pricing should go on, or NONE at the optimum."""
    for _ in range(_PIVOTS_PER_HEARTBEAT):
        entering, cursor = find_entering(basis.arcs, basis.tree, objective, cursor, block)
        if entering == NONE:
            return NONE
        pivot(basis, entering)
    return cursor


@step
def find_entering(arcs: Arcs, tree: Tree, objective: Objective, cursor: int, block: int) -> tuple[int, int]:
    """The most improving arc of the first block that has one, and where the next block starts."""
    count = len(arcs.flow)
    for _ in range(count // block + 1):
        end = min(cursor + block, count)
        entering = _most_improving(arcs, tree, objective, cursor, end)
        cursor = end % count
        if entering != NONE:
            return entering, cursor
    return NONE, cursor


@step
def _most_improving(arcs: Arcs, tree: Tree, objective: Objective, start: int, end: int) -> int:
    cost_weight, deterioration_weight = float(objective.cost_weight), float(objective.deterioration_weight)
    best, lowest = NONE, 0.0
    for arc in range(unsigned(start), unsigned(end)):
        cost, deterioration = reduced_costs(arcs, tree, arc)
        change = lower_bound(cost_weight * cost, deterioration_weight * deterioration)
        if change <= lowest and _improves(objective, cost, deterioration):
            best, lowest = signed(arc), change
    return best


@step
def lower_bound(one: float, other: float) -> float:
    """A number that is certain not to exceed the true sum of two rounded terms."""
    return one + other - FLOAT_GUARD * (abs(one) + abs(other))


@step
def _improves(objective: Objective, cost: int, deterioration: int) -> bool:
    sign = compare_products(objective.cost_weight, cost, objective.deterioration_weight, -deterioration)
    if sign == 0:
        return cost < 0 if objective.ties_to_cheaper else deterioration < 0
    return sign < 0
