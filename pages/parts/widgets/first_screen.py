"""Lets a new visitor's browser draw the answer before it fetches the code of the controls and the tables."""

import streamlit as st

_ASK_ONCE_DRAWN = """
<style>.st-key-rest-of-page, .stElementContainer:has(#ask-once-drawn) { display: none; }</style>
<div id="ask-once-drawn"></div>
<script>
  {
    const patientUntil = Date.now() + 8000, timer = setInterval(() => {
      const button = document.querySelector(".st-key-rest-of-page button"), isLate = Date.now() > patientUntil;
      if (!isLate && !(button && document.querySelector(".scatterlayer"))) return;
      clearInterval(timer);
      button?.click();
    }, 40);
  }
</script>
"""


def is_first_screen() -> bool:
    """True once for each visitor."""
    is_first = "first screen" not in st.session_state
    st.session_state["first screen"] = True
    return is_first


def rest_follows(height: int) -> None:
    """Holds a place, and runs the page again once the chart is drawn."""
    st.skeleton(height=height)
    st.button("Show the rest", key="rest-of-page")
    st.html(_ASK_ONCE_DRAWN, unsafe_allow_javascript=True)
