"""Solves a variation of a plan's network, with the sites that the plan has open."""

from dataclasses import dataclass
from functools import partial

from solver.analysis.limits import loads_within
from solver.engines import Engine
from solver.engines.by_name import engine_named
from solver.engines.dichotomy import DETERIORATION_ALONE
from solver.engines.graph import build_graph
from solver.model.integers import IntegerNetwork
from solver.model.schema import CRITERIA
from solver.progress import Progress
from solver.results.curve import Curve
from solver.results.frontier import Frontier
from solver.results.loads import loads_of
from solver.results.plan import Aim
from solver.results.shipping import Shipping

# Past this, the search for the last whole unit within a limit would take ten times as long as the solve.
_MOST_LANES_SEARCHED = 5000


@dataclass(frozen=True)
class Replanner:
    frontier: Frontier
    heartbeat: Progress

    def engine(self, varied: IntegerNetwork) -> Engine:
        return engine_named(self.frontier.engine, self.heartbeat, build_graph(varied))

    def best_for(self, varied: IntegerNetwork, aim: Aim) -> Shipping:
        """Of the plans that deliver the most. A limit needs their curve up to it."""
        engine = self.engine(varied)
        if aim.limited:
            searches = len(varied.origins) <= _MOST_LANES_SEARCHED
            curve = Curve((), varied, engine.trail(partial(_is_past, varied, aim)))
            loads = loads_within(curve, aim.limited, aim.amount, searches, self.heartbeat)
        else:
            weights = varied.weights(aim.amount) if aim.rule == "rate" else DETERIORATION_ALONE
            loads = loads_of(varied, engine.best_plan(weights))
        return Shipping(self.frontier.network, varied, loads)


def _is_past(network: IntegerNetwork, aim: Aim, totals: tuple[int, int]) -> bool:
    total = network.with_fixed(aim.limited, totals[CRITERIA.index(aim.limited)]) * network.grand_unit(aim.limited)
    return total > aim.amount if aim.limited == "cost" else total < aim.amount
