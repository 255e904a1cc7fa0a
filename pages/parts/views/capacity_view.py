"""Where more capacity would help, and a button to try it."""

from fractions import Fraction
from functools import partial
from typing import Any

import streamlit as st

from pages.parts.state.inputs import pressed
from pages.parts.state.visit import STUDY_BAR, Visit
from pages.parts.widgets.tables import show_table
from pages.parts.widgets.text import alert, literal
from pages.parts.widgets.waiting import analysed
from solver import Frontier, Plan, capacity_values
from solver.analysis.choosing import read_amount, typical_rate
from solver.model.schema import CRITERIA, LANES, SITES
from solver.numerals import grouped, rounded
from solver.reports.sentences import capacity_effect, capacity_outcome, one_unit
from solver.studies import edits
from solver.studies.draft import Draft

_MOST_OFFERED = 5


def more_capacity(visit: Visit, frontier: Frontier, plan: Plan) -> None:
    choice, labels = visit.view.choice, visit.study.labels
    rate = read_amount(choice.value, "rate") if choice.rule == "rate" else typical_rate(plan)
    st.markdown("**Where would more capacity help?**")
    # After a try the rate stays, so that the gains before and after can be compared.
    tried_on, tried_rate, outcome = st.session_state.get("capacity tried", (None, None, ""))
    if tried_on is visit.study:
        rate = tried_rate
        alert(st.success, [outcome])
    st.caption(
        literal(
            f"The gain is the {labels.word('cost')} saved, plus {rounded(rate, labels.cost_unit)} for avoiding "
            f'{one_unit(labels)}. That rate follows from the plan you chose; "By what a saving is worth" sets your own.'
            + " The open sites stay as they are in this plan."
            * frontier.has_site_choice
        )
    )
    values = analysed(
        visit,
        "Valuing capacity",
        (plan.curve, rate),
        lambda report: capacity_values(frontier, rate, progress=report, plan=plan),
    )
    if values is None:
        return
    helpful = values[values["holds_for"].notna()]
    if helpful.empty:
        st.info("No single site or lane would gain from more capacity here. Try raising several limits at once.")
    for value in helpful.head(_MOST_OFFERED).itertuples():
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            label = literal(f"Try +{grouped(value.holds_for, labels.quantity_unit)}")
            try_it = pressed(_try, visit, visit.study.draft, value, rate)
            st.button(label, key=f"try {value.kind} {value.row}", width=140, on_click=try_it)
            st.markdown(f"**{literal(value.name)}** ({value.kind}): {literal(capacity_effect(value, labels))}")
    if len(values):
        with st.expander(f"All {len(values):,} that are full"):
            each = f"per {labels.quantity_unit or 'unit'}"
            titles = {f"{criterion}_change": f"{labels.name(criterion)} change {each}" for criterion in CRITERIA}
            show_table(values.drop(columns=["row", "delivers_more"]), labels, titles | {"gain": f"Gain {each}"})


def _try(visit: Visit, shown: Draft, value: Any, rate: Fraction) -> None:
    table = LANES.name if value.kind == "lane" else SITES.name
    row = shown.table(table).frame.index[value.row]
    limit = Fraction(value.limit) + Fraction(value.holds_for)
    visit.edit(STUDY_BAR, partial(edits.set_limit, table=table, row=row, limit=limit))
    st.session_state["capacity tried"] = visit.study, rate, capacity_outcome(value, visit.study.labels)
