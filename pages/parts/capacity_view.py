""" "Where would more capacity help?" """

from fractions import Fraction
from functools import partial

import streamlit as st

from pages.parts.tables import show_table
from pages.parts.text import literal
from pages.parts.visit import Visit
from pages.parts.waiting import analysed
from solver import Frontier, Plan, capacity_values
from solver.analysis.choosing import read_amount, typical_rate
from solver.analysis.sentences import capacity_effect, one_unit
from solver.numerals import grouped, rounded
from solver.schema import LANES, SITES
from solver.studies import edits

_MOST_OFFERED = 5


def more_capacity(visit: Visit, frontier: Frontier, plan: Plan) -> None:
    choice, labels = visit.study.choice, visit.study.labels
    rate = read_amount(choice.value, "rate") if choice.rule == "rate" else typical_rate(plan)
    st.markdown("**Where would more capacity help?**")
    st.caption(
        literal(
            f"The gain is the {labels.word('cost')} saved, plus {rounded(rate, labels.cost_unit)} for avoiding {one_unit(labels)}: "
            'a value at which this plan is best. To use your own, choose the plan "By what a saving is worth".'
        )
    )
    values = analysed(
        visit, "Valuing capacity", rate, lambda progress: capacity_values(frontier, rate, progress=progress)
    )
    if values is None:
        return
    helpful = values[values["holds_for"].notna()]
    if helpful.empty:
        st.info(
            "No single site or lane would gain from more capacity here. Try another plan, or raise several limits at once."
        )
    for row in helpful.head(_MOST_OFFERED).itertuples():
        table = LANES.name if row.kind == "lane" else SITES.name
        row_id = visit.study.draft.table(table).frame.index[row.row]
        enlarge = partial(edits.set_limit, table=table, row=row_id, limit=Fraction(row.limit) + Fraction(row.holds_for))
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            label = literal(f"Try +{grouped(row.holds_for, labels.quantity_unit)}")
            st.button(label, key=f"try {table} {row.row}", width=140, on_click=visit.edit, args=("what if", enlarge))
            st.markdown(f"**{literal(row.name)}** ({row.kind}): {literal(capacity_effect(row, labels))}")
    if len(values):
        with st.expander(f"All {len(values):,} that are full"):
            each = f" per {labels.quantity_unit or 'unit'}"
            titles = {f"{c}_change": f"{labels.name(c)} change{each}" for c in ("cost", "deterioration")} | {
                "gain": f"Gain{each}"
            }
            show_table(values.drop(columns=["row", "delivers_more"]), labels, titles)
