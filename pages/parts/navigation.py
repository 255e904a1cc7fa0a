"""Page set-up and the menu."""

from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

import streamlit as st

from pages.parts.state.inputs import commit_inputs
from pages.parts.state.visit import Visit, current_visit
from pages.parts.views.study_bar import study_bar

_PAGES = ("Trade-offs", "Data", "Scenarios", "Method", "Import", "Studies")
_FILES = ("trade_offs", "data", "scenarios", "method", "import_files", "studies")
# Drawn here, as the browser would fetch one of Streamlit's named icons from Google.
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    '<path d="M2 1 5 10 15 14" fill="none" stroke="#17918b" stroke-width="2"/>'
    '<circle cx="5" cy="10" r="3" fill="#e69f00"/></svg>'
)
_navigating = ContextVar("navigating", default=False)


def navigate() -> None:
    st.set_page_config(page_title="Freightfront", page_icon=_ICON, layout="wide")
    st.html(Path(__file__).with_name("page_setup.html"), unsafe_allow_javascript=True)
    pages = [st.Page(f"pages/{file}.py", title=title) for file, title in zip(_FILES, _PAGES, strict=True)]
    chosen = st.navigation(pages, position="top")
    token = _navigating.set(True)
    try:
        chosen.run()
    finally:
        _navigating.reset(token)


def page(draw: Callable[[Visit], None]) -> None:
    """Draw a page. When a link to it is the server's first request, Streamlit runs it without `app.py`."""
    if not _navigating.get():
        navigate()
        return
    visit = current_visit()
    commit_inputs()
    visit.stop_stale_work()
    # The address is how a reload finds the study again, and Streamlit clears it on every page switch.
    address = {"study": visit.workspace.version.id} if visit.workspace.version else {}
    if st.query_params.to_dict() != address:
        st.query_params.from_dict(address)
    study_bar(visit)
    draw(visit)
