"""Finds the sweep's next arc without pricing every arc at every pivot.

At a rate r, an arc's reduced cost is its cost part plus r times its deterioration part. The shortlist holds
the arcs for which that comes within `margin` of zero at some rate up to `horizon`, by the potentials at the
time it was drawn. No other arc can be next until the rate passes the horizon, or the potentials drift apart
by the margin. Both are tuned on the way, so that drawing lists and scanning them take about equal work.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.engines.simplex.basis import IN_TREE, NONE, Arcs, Basis, Tree, reduced_costs
from solver.engines.simplex.compiling import compare_products, signed, step, unsigned
from solver.engines.simplex.optimising import FLOAT_GUARD, lower_bound
from solver.model.schema import Ints, Mask

_TUNING = np.dtype(
    [("size", "i8"), ("scanned", "i8")] + [(name, "f8") for name in ("rate", "horizon", "reach", "margin")]
)
_GROWTH = 1.4
_SMALLEST = 1e-6  # of the margin, and of the reach as a share of the rate
_NO_RATE = 1e30  # above the rate of any arc


class Shortlist(NamedTuple):
    arcs: Ints
    listed: Mask
    every_arc: Ints
    cost_potential: Ints
    deterioration_potential: Ints
    tuning: Any  # one record of `_TUNING`, as a tuple's own numbers cannot change


def new_shortlist(basis: Basis) -> Shortlist:
    every_arc, tuning = np.arange(len(basis.arcs.flow), dtype=np.uint32), np.zeros(1, dtype=_TUNING)
    tuning["margin"] = 1
    potentials = np.zeros_like(basis.tree.cost_potential), np.zeros_like(basis.tree.cost_potential)
    return Shortlist(np.zeros_like(every_arc), np.zeros(len(every_arc), dtype=bool), every_arc, *potentials, tuning)


@step
def best_trade(arcs: Arcs, tree: Tree, shortlist: Shortlist) -> int:
    """The arc whose loop avoids deterioration at the least cost per unit, or NONE if none avoids any."""
    tuning = shortlist.tuning[0]
    best, rate = _best_among(arcs, tree, shortlist.arcs, tuning["size"])
    tuning["scanned"] += tuning["size"]
    passed_horizon = rate > tuning["horizon"]
    too_long = tuning["scanned"] > 4 * len(arcs.flow)
    if passed_horizon or too_long or _drift(tree, shortlist, rate) >= tuning["margin"]:
        _tune(shortlist, passed_horizon)
        best, rate = _start_afresh(arcs, tree, shortlist)
    tuning["rate"] = rate
    return best


@step
def enlist(shortlist: Shortlist, arc: int) -> None:
    if not shortlist.listed[arc]:
        tuning = shortlist.tuning[0]
        shortlist.arcs[tuning["size"]], shortlist.listed[arc] = arc, True
        tuning["size"] += 1


@step
def _best_among(arcs: Arcs, tree: Tree, candidates: Ints, count: int) -> tuple[int, float]:
    best, best_cost, best_saving, rate = NONE, 1, 0, _NO_RATE
    for place in range(count):
        cost, deterioration = reduced_costs(arcs, tree, candidates[place])
        may_be_better = lower_bound(float(cost), rate * deterioration) < 0
        if may_be_better and compare_products(cost, best_saving, best_cost, -deterioration) < 0:
            best, best_cost, best_saving = signed(candidates[place]), cost, -deterioration
            rate = cost / best_saving
    return best, rate


@step
def _drift(tree: Tree, shortlist: Shortlist, rate: float) -> float:
    """At least as much as the pivots since the list was drawn have changed any reduced cost at this rate."""
    lowest, highest, largest_term = 0.0, 0.0, 0
    for node in range(len(tree.parent)):
        cost = tree.cost_potential[node] - shortlist.cost_potential[node]
        change = cost + rate * (tree.deterioration_potential[node] - shortlist.deterioration_potential[node])
        lowest, highest, largest_term = (min(lowest, change), max(highest, change), max(largest_term, abs(cost)))
    return (highest - lowest) * (1 + FLOAT_GUARD) + FLOAT_GUARD * largest_term


@step
def _tune(shortlist: Shortlist, passed_horizon: bool) -> None:
    """After a short-lived list, widen the bound that ended it. After a costly one, narrow the other."""
    tuning = shortlist.tuning[0]
    binding, slack = (_GROWTH, 1.0) if tuning["scanned"] < len(shortlist.arcs) else (1.0, 1 / _GROWTH)
    tuning["reach"] *= binding if passed_horizon else slack
    tuning["margin"] = max(tuning["margin"] * (slack if passed_horizon else binding), _SMALLEST)


@step
def _start_afresh(arcs: Arcs, tree: Tree, shortlist: Shortlist) -> tuple[int, float]:
    tuning = shortlist.tuning[0]
    _draw(arcs, tree, shortlist)
    best, rate = _best_among(arcs, tree, shortlist.arcs, tuning["size"])
    if rate > tuning["horizon"]:
        best, rate = _best_among(arcs, tree, shortlist.every_arc, len(arcs.flow))
        tuning["reach"] = rate - tuning["rate"]
    return best, rate


@step
def _draw(arcs: Arcs, tree: Tree, shortlist: Shortlist) -> None:
    tuning = shortlist.tuning[0]
    for place in range(tuning["size"]):
        shortlist.listed[shortlist.arcs[place]] = False
    for node in range(len(tree.parent)):
        shortlist.cost_potential[node] = tree.cost_potential[node]
        shortlist.deterioration_potential[node] = tree.deterioration_potential[node]
    rate, margin = tuning["rate"], tuning["margin"]
    tuning["reach"] = min(max(tuning["reach"], _SMALLEST * rate), _NO_RATE / 2)
    horizon = rate + tuning["reach"]
    tuning["size"], tuning["scanned"], tuning["horizon"] = 0, 0, horizon
    for arc in range(unsigned(len(arcs.flow))):
        cost, deterioration = reduced_costs(arcs, tree, arc)
        nearest = lower_bound(float(cost), min(rate * deterioration, horizon * deterioration))
        if nearest < margin and arcs.state[arc] != IN_TREE:
            enlist(shortlist, arc)
