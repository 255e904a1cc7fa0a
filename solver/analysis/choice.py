"""A way of choosing, kept in place of the plan so that it survives an edit."""

from dataclasses import dataclass

from solver.analysis.choosing import choose
from solver.errors import InputError
from solver.progress import Progress, silent
from solver.results.frontier import Frontier
from solver.results.plan import Plan

RULES = ("knee", "max_cost", "max_deterioration", "rate", "point")
_VALUE_NAMES = {"max_cost": "budget", "max_deterioration": "limit", "rate": "amount"}


@dataclass(frozen=True)
class Choice:
    """A rule, and its value as typed."""

    rule: str = "knee"
    value: str = ""

    def __post_init__(self) -> None:
        if self.rule not in RULES or (self.rule == "point" and int(self.value) < 1):
            raise ValueError("its way of choosing is unknown")

    def plan(self, frontier: Frontier, progress: Progress = silent) -> Plan:
        if self.rule == "knee":
            return choose(frontier)
        if self.rule == "point":
            return frontier.plan(min(int(self.value), len(frontier)))
        if not self.value.strip():
            raise InputError(f"Type the {_VALUE_NAMES[self.rule]} to see its plan.")
        return choose(frontier, progress=progress, **{self.rule: self.value})  # type: ignore[arg-type]
