"""The line above every page: which study is open, whether it is saved, and undo."""

import streamlit as st

from pages.parts.text import alert, literal
from pages.parts.visit import STUDY_BAR, Visit


def study_bar(visit: Visit) -> None:
    workspace = visit.workspace
    status = "Saved" if workspace.version else "Your first change is saved as a study of your own"
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{literal(visit.study.name)}**", width="content")
            st.caption(":red[**Not saved**]" if workspace.save_failure else status)
            st.button(
                "Undo",
                icon=":material/undo:",
                type="tertiary",
                disabled=not workspace.can_undo,
                on_click=workspace.undo,
            )
        alert(st.error, [visit.refusals.pop(STUDY_BAR, "")])
        if workspace.save_failure:
            advice = "You can keep working. To keep your work, download the study on the Studies page."
            alert(st.error, [f"{workspace.save_failure} {advice}"], "Your changes are not being saved.")
        if workspace.conflict:
            with st.container(horizontal=True, vertical_alignment="center"):
                alert(st.warning, [workspace.conflict])
                st.button("Dismiss", on_click=setattr, args=(workspace, "conflict", ""))
