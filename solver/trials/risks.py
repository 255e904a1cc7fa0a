"""What a plan can stand, as it is shown and sent on: the loss of each site, and a rise in demand."""

from typing import NamedTuple

import pandas as pd

from solver.progress import Progress
from solver.results.frontier import Frontier
from solver.results.plan import Plan
from solver.trials.failures import site_failures
from solver.trials.growth import Headroom, demand_headroom


class Risks(NamedTuple):
    failures: pd.DataFrame
    headroom: Headroom


def risks_of(frontier: Frontier, plan: Plan, progress: Progress) -> Risks:
    return Risks(site_failures(frontier, plan, progress=progress), demand_headroom(frontier, plan, progress=progress))
