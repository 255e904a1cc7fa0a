"""A study: a network being edited, its baseline and scenarios, and the way its plan is chosen."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from solver.analysis.choice import Choice
from solver.errors import InputError
from solver.model.network import Network
from solver.model.schema import Labels, tidy
from solver.numerals import counted, quoted
from solver.reports.comparing import BASELINE
from solver.studies.draft import Draft

CURRENT = "Current edits"


@dataclass(frozen=True, eq=False)
class Study:
    name: str
    labels: Labels
    draft: Draft
    baseline: Draft
    scenarios: Mapping[str, Draft] = field(default_factory=dict)
    choice: Choice = field(default_factory=Choice)
    engine: str = "auto"
    allow_shortfall: bool = False

    @classmethod
    def of(cls, name: str, network: Network) -> "Study":
        draft = Draft.of(network)
        return cls(name, network.labels, draft, draft)

    @property
    def is_edited(self) -> bool:
        return self.draft.digests != self.baseline.digests

    @property
    def contents(self) -> str:
        counts = len(self.draft.sites.frame), len(self.draft.lanes.frame), len(self.scenarios)
        return ", ".join(map(counted, counts, ("site", "lane", "scenario")))

    @property
    def versions(self) -> dict[str, Draft]:
        """All that can be compared, by name."""
        unsaved = all(self.draft.digests != draft.digests for draft in (self.baseline, *self.scenarios.values()))
        return {BASELINE: self.baseline, **self.scenarios} | ({CURRENT: self.draft} if unsaved else {})

    @property
    def draft_name(self) -> str:
        return next(name for name, draft in self.versions.items() if draft.digests == self.draft.digests)

    def with_scenario(self, name: str, draft: Draft) -> "Study":
        return replace(self, scenarios={**self.scenarios, self._free_name(name): draft})

    def with_scenario_renamed(self, old: str, new: str) -> "Study":
        new = old if tidy(new) == old else self._free_name(new)
        return replace(self, scenarios={new if name == old else name: draft for name, draft in self.scenarios.items()})

    def with_scenario_duplicated(self, name: str) -> "Study":
        copies = (f"{name} (copy{f' {n}' if n > 1 else ''})" for n in range(1, len(self.scenarios) + 2))
        return self.with_scenario(next(copy for copy in copies if copy not in self.scenarios), self.scenarios[name])

    def without_scenario(self, name: str) -> "Study":
        return replace(self, scenarios={kept: draft for kept, draft in self.scenarios.items() if kept != name})

    def _free_name(self, typed: str) -> str:
        if not (name := tidy(typed)):
            raise InputError("Type a name for the scenario.")
        if name in (BASELINE, CURRENT, *self.scenarios):
            raise InputError(f"The name {quoted(name)} is taken. Choose another.")
        return name
