"""What a page shows while work runs, and when it ends without a result."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from pages.parts.state.visit import Visit
from pages.parts.widgets.problems import in_words
from pages.parts.widgets.text import alert, literal
from solver import EngineError, FreightfrontError, Frontier, InfeasibleError, InputError, Network, Plan
from solver.progress import Progress
from solver.solving import slow_engine_warning
from solver.studies.draft import Draft
from solver.studies.jobs import CancelledError, Job

ResultT = TypeVar("ResultT")

_PATIENCE_SECONDS = 0.8


def outcome(job: Job[ResultT], patience: float = _PATIENCE_SECONDS) -> ResultT | FreightfrontError | None:
    """None while it is still running."""
    try:
        return job.result() if job.wait(patience) else None
    except FreightfrontError as error:
        return error


@st.fragment(run_every=0.3)
def progress_of(job: Job[Any], name: str) -> None:
    if job.wait():
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(min(max(job.share, 0.0), 1.0), literal(f"{name}: {job.message}"))
        st.button("Cancel", key=f"cancel {name}", on_click=job.cancel)


def needs_consent(visit: Visit, draft: Draft) -> str:
    """The warning to accept before a slow engine starts."""
    if visit.study.engine != "cbc" or visit.slow_engine_accepted:
        return ""
    network = visit.network(draft)
    return slow_engine_warning(network, "cbc") if isinstance(network, Network) else ""


def ask_consent(visit: Visit, warning: str) -> None:
    st.warning(warning)
    with st.container(horizontal=True):
        st.button("Use the fast engine", type="primary", on_click=lambda: visit.workspace.set(engine="auto"))
        st.button("Run CBC anyway", on_click=setattr, args=(visit, "slow_engine_accepted", True))


def current_frontier(visit: Visit) -> Frontier | None:
    """The frontier of the data as it stands. If there is none yet, this draws why, and what to do."""
    draft = visit.study.draft
    if warning := needs_consent(visit, draft):
        ask_consent(visit, warning)
        return None
    found = outcome(job := visit.solving(draft))
    if isinstance(found, Frontier):
        return found
    if found is None:
        progress_of(job, "Finding the trade-offs")
    elif isinstance(found, InputError):
        alert(st.error, in_words(visit.study, found.problems), "Some values need fixing before there can be a plan.")
        st.page_link("pages/data.py", label="Fix them on the Data page", icon=":material/arrow_forward:")
    elif isinstance(found, InfeasibleError) and draft.lanes.frame.empty:
        st.info("There are no lanes yet. Type their values into the lane matrices on the Data page.")
    elif isinstance(found, InfeasibleError):
        heading, *causes = str(found).splitlines()
        alert(st.warning, causes, heading)
        st.button(
            "Show the plans that deliver the most",
            type="primary",
            on_click=lambda: visit.workspace.set(allow_shortfall=True),
        )
    else:
        offer_retry(visit, visit.solve_key(draft), found)
        if isinstance(found, EngineError):
            st.button("Use the sweep engine", type="primary", on_click=lambda: visit.workspace.set(engine="sweep"))
    return None


def current_plan(visit: Visit, frontier: Frontier) -> Plan | None:
    plan = visit.plan(frontier, visit.study.choice)
    if isinstance(plan, Plan):
        return plan
    with st.container(horizontal=True, vertical_alignment="center"):
        alert(st.warning, [plan])
        st.button("Show the balanced plan", on_click=visit.choose, args=("knee",))
    return None


def analysed(
    visit: Visit, name: str, inputs: Hashable, work: Callable[[Progress], ResultT], button: str = ""
) -> ResultT | None:
    """The result of some work on the current frontier, started at once or, given its label, by a button."""
    key = visit.analysis_key(name, inputs)
    if button and visit.jobs.find(key) is None:
        if st.button(button):
            visit.jobs.start(key, work)
            st.rerun()
        return None
    found = outcome(job := visit.jobs.start(key, work))
    if found is None:
        progress_of(job, name)
    elif isinstance(found, FreightfrontError):
        offer_retry(visit, key, found)
        return None
    return found


def offer_retry(visit: Visit, key: Hashable, error: FreightfrontError) -> None:
    alert(st.info if isinstance(error, CancelledError) else st.error, [error])
    st.button("Try again", key=f"retry {hash(key)}", on_click=visit.jobs.forget, args=(key,))
