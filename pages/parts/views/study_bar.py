"""The line above every page: which study is open, whether it is saved, and undo."""

import streamlit as st

from pages.parts.state.inputs import pressed
from pages.parts.state.visit import STUDY_BAR, Visit
from pages.parts.widgets.text import alert, literal
from solver.studies.opening import SAMPLE_NOTES


def study_bar(visit: Visit) -> None:
    workspace = visit.workspace
    is_own_view = visit.view != workspace.saved_view and not workspace.save_failure
    status = (
        "Your choice is in this tab only."
        if is_own_view
        else "Saved."
        if workspace.version
        else "Your changes will be saved."
    )
    about = SAMPLE_NOTES.get(visit.study.name, "")
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f"**{literal(visit.study.name)}**", width="content")
            st.caption(":red[**Not saved**]" if workspace.save_failure else f"{about} {status}")
            if is_own_view:
                st.button(
                    "Keep this choice",
                    icon=":material/bookmark:",
                    type="tertiary",
                    help="Save it with the study, for everyone who opens it.",
                    on_click=pressed(workspace.keep_view),
                )
            st.button(
                "Undo",
                key="undo",
                icon=":material/undo:",
                type="tertiary",
                disabled=not workspace.can_undo,
                on_click=pressed(workspace.undo),
            )
        alert(st.error, [visit.refusals.pop(STUDY_BAR, "")])
        if workspace.save_failure:
            advice = "You can keep working. To keep your work, download the study on the Studies page."
            alert(st.error, [f"{workspace.save_failure} {advice}"], "Your changes are not being saved.")
        if workspace.conflict:
            with st.container(horizontal=True, vertical_alignment="center"):
                alert(st.warning, [workspace.conflict])
                st.button("Dismiss", on_click=pressed(setattr, workspace, "conflict", ""))
