"""Who serves whom, and the switch that gives every customer one supplier."""

from functools import partial

import streamlit as st

from pages.parts.state.inputs import bound
from pages.parts.state.visit import Visit
from pages.parts.widgets.effects import show_effect, try_edit
from pages.parts.widgets.paging import paged
from pages.parts.widgets.tables import show_table
from pages.parts.widgets.text import literal
from solver import Frontier, Plan
from solver.analysis.territories import suppliers, who_serves_whom
from solver.reports.truck_sentences import territories
from solver.studies.what_ifs import with_single_sourcing

_PLACE, _ROWS = "single sourcing", 1000


def served_by_whom(visit: Visit, frontier: Frontier, plan: Plan) -> None:
    roles = plan.network.sites["role"]
    supplier = "warehouse" if (roles == "warehouse").any() else "source"

    def switch(is_on: bool) -> None:
        doing = f"With one {supplier} for each customer" if is_on else "Without that rule"
        try_edit(visit, _PLACE, doing, partial(with_single_sourcing, is_on=is_on), frontier, plan)

    is_on = bool(plan.network.single_sourced[roles == "destination"].all())
    st.toggle(f"Give every customer a single {supplier}", **bound(_PLACE, is_on, switch))
    show_effect(visit, _PLACE, frontier, plan, as_a_price=True)
    table = who_serves_whom(plan, visit.today)
    st.markdown(literal(territories(table, sum(len(own) > 1 for own in suppliers(plan).values()))))
    show_table(paged("territories", table, ["destination", "served_by"], _ROWS, "a site"), plan.network.labels)
