"""All that one browser tab holds: its open study, its running work, and messages for it."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import NamedTuple

import streamlit as st

from solver import FreightfrontError, Frontier, InputError, Labels, Network, Plan, solve
from solver.analysis.choice import Choice
from solver.progress import Progress
from solver.studies.document import StorageError
from solver.studies.draft import Draft
from solver.studies.jobs import Job, Jobs
from solver.studies.opening import first_study
from solver.studies.store import Store, Version, default_path
from solver.studies.study import Study
from solver.studies.workspace import Workspace

STUDY_BAR = "study bar"


class SolveKey(NamedTuple):
    digests: tuple[str, str]
    labels: Labels
    engine: str
    allow_shortfall: bool


class Visit:
    def __init__(self, store: Store) -> None:
        self.workspace = Workspace(store, first_study())
        self.jobs = Jobs()
        self.refusals: dict[str, str] = {}  # by the place where each is to be shown
        self.slow_engine_accepted = False
        self._analyses: dict[str, tuple[SolveKey, Hashable]] = {}
        self._validated = lru_cache(maxsize=3)(_validated)
        self.plan = lru_cache(maxsize=4)(_plan)

    @property
    def study(self) -> Study:
        return self.workspace.study

    def open(self, study: Study, version: Version | None = None) -> None:
        self.workspace = Workspace(self.workspace.store, study, version)
        self.slow_engine_accepted = False

    def open_saved(self, study_id: str) -> None:
        self.attempt(STUDY_BAR, lambda: self.open(*self.workspace.store.load(study_id)))

    def open_new(self, study: Study) -> None:
        self.open(study)
        self.workspace.save()

    def attempt(self, place: str, action: Callable[[], object]) -> bool:
        """Run an action of the user's. A refusal is kept to be shown at `place`."""
        try:
            action()
        except (InputError, StorageError) as refusal:
            self.refusals[place] = str(refusal)
            return False
        return True

    def edit(self, place: str, transform: Callable[[Draft], Draft]) -> None:
        self.attempt(place, lambda: self.workspace.edit(transform))

    def choose(self, rule: str, value: object = "") -> None:
        self.workspace.set(choice=Choice(rule, str(value)))

    def network(self, draft: Draft) -> Network | InputError:
        return self._validated(draft, self.study.labels)

    def ensure_baseline(self) -> None:
        """A network typed from nothing has no baseline to compare with until its first result is looked at."""
        study = self.study
        is_blank = study.baseline.lanes.frame.empty and not study.draft.lanes.frame.empty
        if is_blank and isinstance(self.network(study.draft), Network):
            self.workspace.set(baseline=study.draft)

    def solve_key(self, draft: Draft) -> SolveKey:
        return SolveKey(draft.digests, self.study.labels, self.study.engine, self.study.allow_shortfall)

    def solving(self, draft: Draft) -> Job[Frontier]:
        key = self.solve_key(draft)

        def work(progress: Progress) -> Frontier:
            network = self._validated(draft, key.labels)
            if isinstance(network, InputError):
                raise network
            return solve(network, key.engine, key.allow_shortfall, progress=progress)

        return self.jobs.start(key, work)

    def analysis_key(self, name: str, inputs: Hashable) -> Hashable:
        """The key of some work on the current frontier. Asking with other inputs makes earlier work stale."""
        self._analyses[name] = self.solve_key(self.study.draft), inputs
        return name, self._analyses[name]

    def stop_stale_work(self) -> None:
        current = self.solve_key(self.study.draft)
        wanted: set[Hashable] = {self.solve_key(draft) for draft in self.study.versions.values()}
        wanted |= {(name, about) for name, about in self._analyses.items() if about[0] == current}
        self.jobs.keep_only(wanted.__contains__)


def current_visit() -> Visit:
    if "visit" not in st.session_state:
        visit = Visit(Store(default_path()))
        if study_id := st.query_params.get("study"):
            visit.open_saved(study_id)
        st.session_state["visit"] = visit
    return st.session_state["visit"]


def _validated(draft: Draft, labels: Labels) -> Network | InputError:
    try:
        return draft.network(labels)
    except InputError as error:
        return error.with_traceback(None)


def _plan(frontier: Frontier, choice: Choice) -> Plan | FreightfrontError:
    try:
        return choice.plan(frontier)
    except FreightfrontError as error:
        return error.with_traceback(None)
