"""A way of choosing, kept in place of the plan so that it survives an edit."""

from dataclasses import dataclass

from solver.analysis.choosing import choose
from solver.results.frontier import Frontier
from solver.results.plan import Plan

RULES = ("knee", "max_cost", "max_deterioration", "rate", "point")


@dataclass(frozen=True)
class Choice:
    """A rule, and its value as typed."""

    rule: str = "knee"
    value: str = ""

    def plan(self, frontier: Frontier) -> Plan:
        if self.rule == "knee":
            return choose(frontier)
        if self.rule == "point":
            return frontier.plan(min(int(self.value), len(frontier)))
        return choose(frontier, **{self.rule: self.value})  # type: ignore[arg-type]
