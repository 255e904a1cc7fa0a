"""The Import page: upload or paste, see what was understood, and only then open it."""

import re
from pathlib import PurePath

import streamlit as st

from pages.parts.navigation import page
from pages.parts.state.visit import Visit
from pages.parts.views.import_preview import PendingImport, corrections, sites_by_role
from pages.parts.widgets.exports import download
from pages.parts.widgets.text import alert, literal
from solver import Network
from solver.files.formats.sources import SUFFIXES, Source
from solver.files.writing import template_workbook
from solver.model.schema import CRITERIA
from solver.numerals import counted, listed
from solver.studies.study import Study


def draw(visit: Visit) -> None:
    upload, paste = st.columns(2, gap="medium")
    files = upload.file_uploader(
        "Upload CSV, text or Excel files, or a zip", [*SUFFIXES, ".zip"], accept_multiple_files=True
    )
    pasted = paste.text_area("Or paste tables from a spreadsheet, with an empty line between them", height=68)
    sources = [Source(file.name, file.getvalue()) for file in files] + [Source("Pasted", pasted.encode())] * bool(
        pasted.strip()
    )
    if not sources:
        st.session_state.pop("pending import", None)
        st.markdown(
            "Lists of lanes and sites work, and so do cost matrices with supplies and demands along their edges. "
            "You will see what was understood before anything changes."
        )
        download("A template to fill in", template_workbook, "freightfront-template.xlsx")
        return
    pending = st.session_state.get("pending import")
    if pending is None or pending.sources != sources:
        pending = st.session_state["pending import"] = PendingImport(sources)
    with st.spinner("Reading"):
        reading = pending.reading
    with st.container():
        if reading.network:
            _offer(visit, reading.network, PurePath(sources[0].name).stem)
        else:
            advice = "Nothing was imported. Correct the tables below, or fix the file and upload it again."
            alert(st.error, [_in_page_terms(str(problem)) for problem in reading.problems], advice, most=200)
        alert(
            st.info,
            [_in_page_terms(notice) for notice in reading.notices],
            "What was assumed or left out" if reading.notices else "",
            most=40,
        )
    st.markdown("**Tables found**")
    corrections(pending)


def _in_page_terms(message: str) -> str:
    """The reader's messages end with the flag that settles the matter. Here that is a control."""
    return re.sub(r"(with|set|its) --\w.*", "below.", message)


def _offer(visit: Visit, network: Network, suggested_name: str) -> None:
    labels = network.labels
    understood = f"{counted(len(network.sites), 'site')} and {counted(len(network.lanes), 'lane')}"
    criteria = [labels.word(criterion) for criterion in CRITERIA if network.lanes[criterion].any()]
    st.success(literal(f"Understood {understood}, with {listed(criteria) or 'no costs'}."))
    sites_by_role(network)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(
            "Name of the new study",
            "Imported network" if suggested_name in ("sites", "lanes", "Pasted") else suggested_name,
            width=320,
        )
        if st.button("Open as a new study", type="primary"):
            visit.open_new(Study.of(name.strip() or suggested_name, network))
            del st.session_state["pending import"]
            st.switch_page("pages/trade_offs.py")


page(draw)
