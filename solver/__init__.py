"""Freightfront: every efficient trade-off between shipping cost and deterioration.

What this module exports is the public interface. Everything else is internal and may change.
"""

from solver.analysis.capacity import capacity_values
from solver.analysis.certificate import verify
from solver.analysis.choosing import choose
from solver.analysis.comparison import compare_plans
from solver.analysis.usage import destination_costs, lane_usage
from solver.errors import EngineError, FreightfrontError, InfeasibleError, InputError, LimitError
from solver.files.reading import read_network
from solver.model.network import Network
from solver.model.schema import Labels
from solver.results.frontier import Frontier
from solver.results.plan import Plan
from solver.solving import solve
from solver.trials.failures import site_failures
from solver.trials.growth import demand_headroom

__all__ = [
    "EngineError",
    "FreightfrontError",
    "Frontier",
    "InfeasibleError",
    "InputError",
    "Labels",
    "LimitError",
    "Network",
    "Plan",
    "capacity_values",
    "choose",
    "compare_plans",
    "demand_headroom",
    "destination_costs",
    "lane_usage",
    "read_network",
    "site_failures",
    "solve",
    "verify",
]
