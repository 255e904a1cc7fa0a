"""One visitor's open study: saved on every change, with undo."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from solver.numerals import quoted
from solver.studies.document import StorageError
from solver.studies.draft import Draft
from solver.studies.store import ConflictError, Store, Version
from solver.studies.study import Study

_UNDO_STEPS = 50


class Workspace:
    def __init__(self, store: Store, study: Study, version: Version | None = None) -> None:
        self.store, self.study, self.version = store, study, version
        self.save_failure = ""
        self.conflict = ""
        self._history: deque[Study] = deque(maxlen=_UNDO_STEPS)
        self._lock = threading.RLock()  # a page's run may still be ending when the next begins

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    def change(self, transform: Callable[[Study], Study]) -> None:
        """A change to the data, which can be undone."""
        with self._lock:
            changed = transform(self.study)
            if _data(changed) != _data(self.study):
                self._history.append(self.study)
                self._become(changed)

    def edit(self, transform: Callable[[Draft], Draft]) -> None:
        self.change(lambda study: replace(study, draft=transform(study.draft)))

    def set(self, **settings: object) -> None:
        """A change to the name, the choice or the way of solving, which undo leaves alone."""
        with self._lock:
            if any(getattr(self.study, name) != value for name, value in settings.items()):
                self._become(replace(self.study, **settings))  # type: ignore[arg-type]

    def undo(self) -> None:
        with self._lock:
            if self._history:
                was = self._history.pop()
                self._become(
                    replace(
                        self.study, labels=was.labels, draft=was.draft, baseline=was.baseline, scenarios=was.scenarios
                    )
                )

    def save(self) -> None:
        """A failure is recorded for the page to show. The work goes on, and the next change tries again."""
        with self._lock:
            try:
                self.version, self.save_failure = self._saved_version(), ""
            except StorageError as error:
                self.save_failure = str(error)

    def _become(self, study: Study) -> None:
        self.study = study
        self.save()

    def _saved_version(self) -> Version:
        try:
            return self.store.save(self.study, self.version)
        except ConflictError as conflict:
            copy = replace(self.study, name=f"{self.study.name} (copy)")
            version = self.store.save(copy, None)
            self.study = copy
            self.conflict = f"{conflict} Nothing was overwritten: your work is saved as {quoted(copy.name)}."
            return version


def _data(study: Study) -> object:
    scenarios = [(name, draft.digests) for name, draft in study.scenarios.items()]
    return study.labels, study.draft.digests, study.baseline.digests, scenarios
