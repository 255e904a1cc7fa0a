"""Each version's best plan under the study's one rule, for the Scenarios page and the report."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from solver.errors import FreightfrontError, InputError
from solver.reports import sentences
from solver.results.frontier import Frontier
from solver.results.plan import Plan

BASELINE = "Baseline"


@dataclass(frozen=True)
class Comparison:
    frontiers: dict[str, Frontier]
    plans: dict[str, Plan]
    table: pd.DataFrame
    remarks: dict[str, str]


def compare(
    outcomes: Mapping[str, Frontier | FreightfrontError], chosen: Mapping[str, Plan | FreightfrontError]
) -> Comparison:
    """`chosen` has what the rule gave for each outcome that is a frontier."""
    frontiers = {name: found for name, found in outcomes.items() if isinstance(found, Frontier)}
    plans, remarks = {}, {}
    for name, found in outcomes.items():
        if not isinstance(found, Frontier):
            remarks[name] = (
                "Some of its values need fixing." if isinstance(found, InputError) else str(found).splitlines()[0]
            )
            continue
        if not isinstance(plan := chosen[name], Plan):
            remarks[name] = str(plan)
            continue
        plans[name], said = plan, [*filter(None, [sentences.unfinished(found)]), *plan.notices]
        if name != BASELINE and BASELINE in frontiers:
            said.insert(0, sentences.effect_of_changes(frontiers[BASELINE], found, plan.deterioration))
        remarks |= {name: " ".join(said)} if said else {}
    rows = [
        (name, sentences.plan_title(frontiers[name], plans[name]), plans[name].cost, plans[name].deterioration)
        if name in plans
        else (name, "No plan", None, None)
        for name in outcomes
    ]
    return Comparison(
        frontiers, plans, pd.DataFrame(rows, columns=["scenario", "plan", "cost", "deterioration"]), remarks
    )
