"""The earlier states of a study's data, kept compressed and within a size."""

from collections import deque
from dataclasses import dataclass, replace

from solver.model.schema import LANES, SITES, Labels, TableSchema
from solver.studies.draft import Draft, Rows
from solver.studies.study import Scenario, Study, View

MAX_STEPS = 50
MAX_BYTES = 32 * 10**6


@dataclass(frozen=True)
class Data:
    """All of a study that undo restores, with its drafts as their digests."""

    labels: Labels
    draft: tuple[str, str]
    baseline: tuple[str, str]
    scenarios: tuple[tuple[int, str, tuple[str, str]], ...]

    @classmethod
    def of(cls, study: Study) -> "Data":
        scenarios = tuple((scenario.id, scenario.name, scenario.draft.digests) for scenario in study.scenarios)
        return cls(study.labels, study.draft.digests, study.baseline.digests, scenarios)


class History:
    def __init__(self) -> None:
        self._steps: deque[tuple[Data, dict[str, bytes], tuple[View, View]]] = deque(maxlen=MAX_STEPS)

    def __len__(self) -> int:
        return len(self._steps)

    def size_beyond(self, study: Study) -> int:
        """The bytes held that the study itself does not need."""
        needed = _tables(study)
        held = {digest: len(packed) for _, tables, _ in self._steps for digest, packed in tables.items()}
        return sum(size for digest, size in held.items() if digest not in needed)

    def record(self, before: Study, after: Study) -> None:
        """The latest step is kept whatever its size."""
        held = {digest: packed for _, tables, _ in self._steps for digest, packed in tables.items()}
        tables = {digest: held.get(digest, rows.packed) for digest, rows in _tables(before).items()}
        self._steps.append((Data.of(before), tables, (before.view, after.view)))
        while len(self._steps) > 1 and self.size_beyond(after) > MAX_BYTES:
            self._steps.popleft()

    def step_back(self, study: Study) -> Study:
        """The view goes back only if the step itself set it, and it has not been changed since."""
        (data, packed, (view_before, view_after)), unpacked = self._steps.pop(), _tables(study)
        study = replace(study, view=view_before) if study.view == view_after else study

        def rows(schema: TableSchema, digest: str) -> Rows:
            if digest not in unpacked:
                unpacked[digest] = Rows.unpack(schema, packed[digest])
            return unpacked[digest]

        def draft(digests: tuple[str, str]) -> Draft:
            return Draft(*map(rows, (SITES, LANES), digests))

        scenarios = tuple(Scenario(name, draft(digests), id_) for id_, name, digests in data.scenarios)
        return replace(
            study, labels=data.labels, draft=draft(data.draft), baseline=draft(data.baseline), scenarios=scenarios
        )


def _tables(study: Study) -> dict[str, Rows]:
    drafts = study.draft, *study.versions.values()
    return {rows.digest: rows for draft in drafts for rows in (draft.sites, draft.lanes)}
