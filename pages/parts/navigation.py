"""Page set-up and the menu."""

from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

import streamlit as st

from pages.parts.state.address import current_visit, keep_address
from pages.parts.state.inputs import start_run
from pages.parts.state.visit import Visit
from pages.parts.views.study_bar import study_bar
from solver.studies.compiling_ahead import compile_in_background
from solver.studies.memory import tune_memory
from solver.studies.opening import first_sample

PAGES = {
    "Trade-offs": "trade_offs",
    "Data": "data",
    "Scenarios": "scenarios",
    "Method": "method",
    "Import": "import_files",
    "Studies": "studies",
}
# Drawn here, as the browser would fetch one of Streamlit's named icons from Google.
_MARK = (
    '<path d="M2 1 5 10 15 14" fill="none" stroke="#17918b" stroke-width="2"/>'
    '<circle cx="5" cy="10" r="3" fill="#e69f00"/>'
)
_NAME = (
    '<text x="19" y="13" textLength="76" lengthAdjust="spacingAndGlyphs" font-family="sans-serif" font-size="13" '
    'font-weight="bold" fill="#17918b">Freightfront</text>'
)
_ICON = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">{_MARK}</svg>'
_LOGO = f'<svg xmlns="http://www.w3.org/2000/svg" width="144" height="25" viewBox="0 0 96 17">{_MARK}{_NAME}</svg>'
_page_path: ContextVar[str | None] = ContextVar("the path of the page being drawn", default=None)


def navigate() -> None:
    st.set_page_config(page_title="Freightfront", page_icon=_ICON, layout="wide")
    tune_memory()  # our own launcher has done both, but `streamlit run` has not
    compile_in_background()
    st.logo(_LOGO)
    setup = "".join(Path(__file__).with_name(f"{name}.html").read_text("utf-8") for name in ("page_setup", "grid_keys"))
    st.html(setup.replace("FIRST_SAMPLE", first_sample()), unsafe_allow_javascript=True)
    pages = [st.Page(f"pages/{file}.py", title=title) for title, file in PAGES.items()]
    chosen = st.navigation(pages, position="top")
    token = _page_path.set(chosen.url_path)
    try:
        chosen.run()
    finally:
        _page_path.reset(token)


def page(draw: Callable[[Visit], None]) -> None:
    """Draw a page. When a link to it is the server's first request, Streamlit runs it without `app.py`."""
    if (path := _page_path.get()) is None:
        navigate()
        return
    visit = current_visit()
    start_run(path)
    keep_address(visit, path)
    visit.stop_stale_work()
    study_bar(visit)
    draw(visit)
