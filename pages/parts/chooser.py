"""The controls that pick a plan: by a rule, by a click, or step by step."""

import streamlit as st

from pages.parts.frontier_chart import MOST_MARKERS, trade_off_figure
from pages.parts.inputs import bound
from pages.parts.text import literal
from pages.parts.visit import Visit
from solver import Frontier, Plan
from solver.analysis.choosing import best_point, settled_limit, typical_rate
from solver.analysis.sentences import one_unit
from solver.numerals import plain
from solver.studies.study import RULES

CHART_CONFIG = {"displayModeBar": False}


def rule_picker(visit: Visit, frontier: Frontier | None, plan: Plan | None) -> None:
    choice, labels = visit.study.choice, visit.study.labels
    names = (
        "Balanced",
        "Within a budget",
        f"Within a {labels.word('deterioration')} limit",
        "By what a saving is worth",
        "By plan number",
    )

    def switch(rule: str) -> None:
        """The new rule starts from the plan on screen."""
        if plan is None or frontier is None or rule == "knee":
            visit.choose(rule, {"knee": "", "point": 1}.get(rule, 0))
            return
        starts = {
            "max_cost": plain(plan.cost),
            "max_deterioration": plain(plan.deterioration),
            "rate": plain(float(f"{float(typical_rate(plan)):.6g}")),
            "point": best_point(frontier, typical_rate(plan)),
        }
        visit.choose(rule, starts[rule])

    st.selectbox(
        "How to choose the plan",
        RULES,
        format_func=dict(zip(RULES, names, strict=True)).__getitem__,
        **bound("rule", choice.rule, switch),
    )
    questions = {
        "max_cost": ("Budget", labels.cost_unit),
        "max_deterioration": (f"Most {labels.word('deterioration')} allowed", labels.deterioration_unit),
        "rate": (f"What avoiding {one_unit(labels)} is worth", labels.cost_unit),
    }

    def enter(typed: str) -> None:
        if frontier and choice.rule != "rate":
            typed = settled_limit(frontier, choice.rule.removeprefix("max_"), typed)
        visit.choose(choice.rule, typed)

    if choice.rule in questions:
        question, unit = questions[choice.rule]
        entry = bound(f"value of {choice.rule}", choice.value, enter)
        st.text_input(literal(f"{question} ({unit})" if unit else question), **entry)
    elif choice.rule == "knee":
        st.caption("The bend in the curve: the cheap savings are made, and the dear ones are left.")


def clickable_chart(visit: Visit, frontier: Frontier, plan: Plan | None, baseline: Frontier | None) -> None:
    def pick() -> None:
        # A second click on a point sends an empty selection.
        if picked := [p["customdata"] for p in st.session_state["chart"]["selection"]["points"] if "customdata" in p]:
            visit.choose("point", picked[0]["0"] if isinstance(picked[0], dict) else picked[0][0])

    below = (plan.point or best_point(frontier, plan.rates[0])) if plan else 1
    is_long = len(frontier) > MOST_MARKERS
    start = max(0, min(below - MOST_MARKERS // 4, len(frontier) - MOST_MARKERS // 2))
    window = range(start, start + MOST_MARKERS // 2) if is_long and st.session_state.get("zoom") else None
    figure = trade_off_figure(frontier, plan, baseline, window)
    st.plotly_chart(figure, key="chart", on_select=pick, selection_mode="points", height=330, config=CHART_CONFIG)

    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="center"):
        cheaper = below - 1 if plan and plan.point else below
        st.button(
            "Cheaper",
            icon=":material/chevron_left:",
            disabled=cheaper < 1,
            on_click=visit.choose,
            args=("point", cheaper),
        )
        number = bound("plan number", plan and plan.point, lambda point: visit.choose("point", point or below))
        st.number_input(
            "Plan number",
            1,
            len(frontier),
            None,
            placeholder="Blend" if plan else "Plan",
            label_visibility="collapsed",
            width=130,
            **number,
        )
        st.button(
            literal(f"Less {visit.study.labels.word('deterioration')}"),
            icon=":material/chevron_right:",
            icon_position="right",
            disabled=below >= len(frontier),
            on_click=visit.choose,
            args=("point", below + 1),
        )
        if is_long:
            st.toggle(
                "Zoom in",
                key="zoom",
                help="The whole curve marks only some plans. This shows every plan near the chosen one.",
            )
