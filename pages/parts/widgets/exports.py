"""The buttons that hand work over. Large files are made only when asked for."""

from collections.abc import Callable

import streamlit as st

from pages.parts.state.visit import Visit
from pages.parts.widgets.text import file_stem
from pages.parts.widgets.waiting import awaited
from solver import Frontier, Plan
from solver.files.writing import csv_file
from solver.reports import sentences
from solver.reports.comparing import BASELINE, compare
from solver.reports.report import WhatIfs, decision_report
from solver.reports.tables import points_with_sites
from solver.reports.workbook import plan_workbook
from solver.studies.changes import changes_from


def download(label: str, make: bytes | Callable[[], bytes | str], file_name: str, primary: bool = False) -> None:
    st.download_button(
        label,
        make,
        file_name,
        on_click="ignore",
        icon=":material/download:",
        type="primary" if primary else "secondary",
    )


def plan_csv_button(visit: Visit, plan: Plan) -> None:
    name = f"{file_stem(visit.study.name)}-{f'plan-{plan.point}' if plan.point else 'blended-plan'}.csv"
    download("Download plan as CSV", csv_file(plan.ledger), name, primary=True)


def report_button(visit: Visit, frontier: Frontier, plan: Plan) -> None:
    study = visit.study

    def report() -> str:
        outcomes = {name: awaited(visit.solving(draft)) for name, draft in study.versions.items()}
        outcomes[study.draft_name] = frontier  # a search may have moved on since the page was drawn
        chosen = {
            name: awaited(visit.choosing(found)) for name, found in outcomes.items() if isinstance(found, Frontier)
        }
        comparison = compare(outcomes, chosen)
        changes = {
            name: [change.description for change in changes_from(study.baseline, draft, study.labels)]
            for name, draft in study.versions.items()
            if name != BASELINE
        }
        return decision_report(
            study.name, study.view.choice, frontier, plan, WhatIfs(study.draft_name, comparison, changes)
        )

    download("Decision report (HTML)", report, f"{file_stem(study.name)}-report.html")


def export_buttons(visit: Visit, frontier: Frontier, plan: Plan) -> None:
    study, stem = visit.study, file_stem(visit.study.name)
    with st.container(horizontal=True):
        report_button(visit, frontier, plan)
        download(
            "Excel workbook",
            lambda: plan_workbook(frontier, plan, study.name, sentences.rule(study.view.choice, frontier)),
            f"{stem}.xlsx",
        )
        download("All trade-offs (CSV)", lambda: csv_file(points_with_sites(frontier)), f"{stem}-frontier.csv")
    st.caption(
        "The report is one file that opens offline and prints, with the choice, the chart, the plan and your what-ifs. "
        "The workbook holds the summary, shipments, site use, trade-offs and inputs."
    )
