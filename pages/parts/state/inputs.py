"""Widgets that show the study's value and commit the user's, without ever dropping one.

Streamlit abandons a run, callbacks included, when the next input arrives. So every run starts by comparing
each widget with what was last committed from it.
"""

import threading
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import streamlit as st


@dataclass
class _Watch:
    committed: Any
    commit: Callable[[Any, Any], object]  # with the value last committed, and the new one


@dataclass
class _Watches:
    by_key: dict[str, _Watch] = field(default_factory=dict)
    lock: threading.RLock = field(default_factory=threading.RLock)


def _watches() -> _Watches:
    return st.session_state.setdefault("watches", _Watches())


def watch(key: str, initial: Any, commit: Callable[[Any, Any], object]) -> None:
    watches = _watches().by_key
    watches[key] = _Watch(watches[key].committed if key in watches else initial, commit)


def committed(key: str) -> Any:
    watched = _watches().by_key.get(key)
    return watched.committed if watched else None


def commit_inputs() -> None:
    watches = _watches()
    values = {key: deepcopy(st.session_state[key]) for key in list(watches.by_key) if key in st.session_state}
    with watches.lock:
        watches.by_key = {key: watched for key, watched in watches.by_key.items() if key in values}
        for key, watched in list(watches.by_key.items()):
            if values[key] != watched.committed:
                before, watched.committed = watched.committed, values[key]
                watched.commit(before, values[key])


def bound(key: str, value: Any, commit: Callable[[Any], object]) -> dict[str, Any]:
    """The keyword arguments that make a widget show `value`, and call `commit` with a new one."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    _watches().by_key[key] = _Watch(value, lambda _, new: commit(new))
    return {"key": key, "on_change": commit_inputs}
