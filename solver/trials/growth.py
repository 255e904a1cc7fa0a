"""How far every demand can grow, all by one share, before something is short.

Any set of limits that cuts some destinations off bounds the factor by its size over their demand. Newton's method
(Dinkelbach, 1967) tries the bound, and takes the next from the minimum cut, until the demand is met.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
import pandas as pd

from solver.analysis.bottlenecks import link_table
from solver.analysis.choosing import choose
from solver.analysis.residual import ORIGIN, SINK, Links, reachable
from solver.engines.dichotomy import COST_ALONE
from solver.model.integers import UNLIMITED, IntegerNetwork
from solver.model.scaling import EXACT_DIGITS
from solver.model.schema import DESTINATION, Ints, Mask
from solver.progress import Progress, silent
from solver.results.frontier import Frontier
from solver.results.plan import Plan
from solver.trials.replanning import Replanner


@dataclass(frozen=True, eq=False)
class Headroom:
    growth: Fraction | None  # as a share of demand: negative if some is short already, and None if there is no end
    destinations: tuple[str, ...]  # those among which the first shortage falls
    limits: pd.DataFrame  # the `kind`, `name` and `limit` of what binds


@dataclass(frozen=True)
class _Cut:
    links: Ints
    destinations: Ints
    factor: Fraction | None

    @classmethod
    def round(cls, links: Links, starved: Mask) -> "_Cut":
        network = links.network
        wanting = (network.roles == DESTINATION) & (network.quantities > 0) & starved[links.start[links.lanes : -1]]
        crossing = np.flatnonzero(~starved[links.start] & starved[links.end] & (links.end != SINK))
        size, demand = sum(links.limit[crossing].tolist()), sum(network.quantities[wanting].tolist())
        return cls(crossing, np.flatnonzero(wanting), Fraction(size, demand) if demand else None)


def demand_headroom(frontier: Frontier, plan: Plan | None = None, *, progress: Progress = silent) -> Headroom:
    """With the sites that `plan`, or the balanced plan, has open."""
    network = (plan or choose(frontier)).operating
    links, replanner = Links.of(network), Replanner(frontier, lambda *_: progress("Raising the demand", 0.0))
    endless = links.limit == UNLIMITED
    cut = _Cut.round(links, ~reachable(links.nodes, ORIGIN, links.start[endless], links.end[endless]))
    while cut.factor:
        grown = Links.of(_with_demand_times(network, cut.factor))
        tighter = _Cut.round(
            links, grown.feeding_the_sink(grown.flow(replanner.engine(grown.network).best_plan(COST_ALONE)))
        )
        if tighter.factor is None or tighter.factor >= cut.factor:
            break
        cut = tighter
    if cut.factor is None:
        return Headroom(None, (), link_table(frontier.network, links, cut.links[:0]))
    binding = cut.links[links.limit[cut.links] > 0]
    return Headroom(
        cut.factor - 1, frontier.names(cut.destinations.tolist()), link_table(frontier.network, links, binding)
    )


def _with_demand_times(network: IntegerNetwork, factor: Fraction) -> IntegerNetwork:
    """In a unit that keeps the demands whole or, if that takes too many digits, in the finest that does not."""
    stretch = min(
        Fraction(factor.denominator),
        10**EXACT_DIGITS / (factor * int(network.quantities[network.roles == DESTINATION].max())),
    )
    demands = [int(demand * factor * stretch) for demand in network.quantities[network.roles == DESTINATION].tolist()]

    def stretched(limits: Ints) -> Ints:
        result, finite = limits.copy(), np.flatnonzero(limits != UNLIMITED)
        result[finite] = np.minimum(
            limits[finite].astype(object) * stretch.numerator // stretch.denominator, sum(demands) + 1
        )
        return result

    quantities, free = stretched(network.quantities), np.zeros_like(network.cost)
    quantities[network.roles == DESTINATION] = demands
    return replace(
        network, quantities=quantities, capacities=stretched(network.capacities), cost=free, deterioration=free
    )
