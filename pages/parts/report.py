"""The decision report: one HTML file that needs no network, laid out for print."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path

import jinja2
import pandas as pd
import plotly.graph_objects as go

from pages.parts.comparing import compare
from pages.parts.flow_charts import sankey_figure
from pages.parts.frontier_chart import overlay_figure, trade_off_figure
from pages.parts.tables import column_title, without_unused_mode
from solver import FreightfrontError, Frontier, Labels, Plan
from solver.analysis import sentences
from solver.numerals import as_total
from solver.studies.changes import changes_from
from solver.studies.study import BASELINE, Study

_PAGE_PIXELS = 680  # fits A4 and Letter
_MOST_ROWS = 70


def decision_report(
    study: Study, frontier: Frontier, plan: Plan, outcomes: Mapping[str, Frontier | FreightfrontError]
) -> str:
    labels, comparison = study.labels, compare(outcomes, study.choice)
    baseline = comparison.frontiers.get(BASELINE) if study.is_edited else None
    shipments, use = plan.shipments, plan.site_use.rename(columns={"name": "site", "quantity": "limit"})
    if len(shipments) > _MOST_ROWS:
        shipments = shipments.sort_values("quantity", ascending=False, kind="stable")
    what_ifs = [
        (
            name,
            [change.description for change in changes_from(study.baseline, draft, labels)],
            comparison.remarks.get(name, ""),
        )
        for name, draft in study.versions.items()
        if name != BASELINE
    ]
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True)
    return environment.get_template("report.html").render(
        study=study,
        today=date.today().isoformat(),
        version=study.draft_name,
        rule=study.choice.describe(labels),
        headline=sentences.totals(frontier, plan),
        findings=[
            sentences.against_cheapest(frontier, plan),
            sentences.next_step(frontier, plan),
            sentences.rate_range(plan),
            sentences.who_goes_short(plan),
        ],
        chart=_chart(trade_off_figure(frontier, plan, baseline, name=study.draft_name), 290, with_library=True),
        flows=_chart(sankey_figure(plan), 370),
        what_ifs=what_ifs,
        overlay=_chart(overlay_figure(comparison.frontiers, comparison.plans, labels), 320),
        comparison=_table(comparison.table, labels),
        shipments=_table(shipments, labels),
        site_use=_table(use[use["role"] != "destination"].fillna({"limit": "unlimited"}), labels),
    )


def _chart(figure: go.Figure, height: int, with_library: bool = False) -> str:
    figure.update_layout(template="plotly_white", width=_PAGE_PIXELS, height=height)
    return figure.to_html(full_html=False, include_plotlyjs=with_library, config={"displayModeBar": False})


def _table(table: pd.DataFrame, labels: Labels) -> dict[str, object]:
    table = without_unused_mode(table)
    return {
        "titles": [column_title(name, labels) for name in table],
        "numeric": [table[name].dtype != "str" for name in table],
        "rows": [
            [cell if isinstance(cell, str) else "" if cell is None else as_total(cell) for cell in row]
            for row in table.head(_MOST_ROWS).to_numpy()
        ],
        "left_out": max(0, len(table) - _MOST_ROWS),
    }
