"""The decision report: one HTML file that needs no network, laid out for print."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import jinja2
import pandas as pd
import plotly.graph_objects as go

from solver.analysis.choice import Choice
from solver.model.schema import Labels
from solver.numerals import as_total
from solver.reports import sentences
from solver.reports.charts.flows import sankey_figure
from solver.reports.charts.frontier import CHART_CONFIG, overlay_figure, trade_off_figure
from solver.reports.charts.sites import site_ranges_figure, site_ranges_height
from solver.reports.comparing import BASELINE, Comparison
from solver.reports.tables import column_title, limits_and_use, without_unused_mode
from solver.results.frontier import Frontier
from solver.results.plan import Plan

_PAGE_PIXELS = 680  # fits A4 and Letter
_MOST_ROWS = 70


@dataclass(frozen=True)
class WhatIfs:
    """A study's versions: which the plan is of, how they compare, and how each differs from the baseline."""

    current: str
    comparison: Comparison
    changes: Mapping[str, list[str]]


def decision_report(title: str, choice: Choice, frontier: Frontier, plan: Plan, what_ifs: WhatIfs | None = None) -> str:
    labels, shipments = frontier.network.labels, plan.shipments
    if len(shipments) > _MOST_ROWS:
        shipments = shipments.sort_values("quantity", ascending=False, kind="stable")
    version = what_ifs.current if what_ifs else ""
    baseline = what_ifs.comparison.frontiers.get(BASELINE) if what_ifs and version != BASELINE else None
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True)
    return environment.get_template("report.html").render(
        title=title,
        today=date.today().isoformat(),
        version=version,
        rule=sentences.rule(choice, frontier),
        shared_rule=sentences.shared_rule(choice, labels),
        headline=sentences.totals(frontier, plan),
        findings=[*sentences.findings(frontier, plan), sentences.who_goes_short(plan)],
        caveats=[*filter(None, [sentences.unfinished(frontier)]), *plan.notices],
        open_sites=_table(plan.open_sites.rename(columns={"name": "site"}), labels),
        site_map=_chart(site_ranges_figure(frontier, plan), site_ranges_height(frontier))
        if frontier.has_site_choice
        else "",
        chart=_chart(trade_off_figure(frontier, plan, baseline, name=version), 290, with_library=True),
        flows=_chart(sankey_figure(plan), 370),
        shipments=_table(shipments, labels),
        site_use=_table(limits_and_use(plan).fillna({"limit": "unlimited"}), labels),
        **(_what_if_section(what_ifs, labels) if what_ifs else {}),
    )


def _what_if_section(what_ifs: WhatIfs, labels: Labels) -> dict[str, object]:
    comparison = what_ifs.comparison
    return {
        "what_ifs": [(name, changes, comparison.remarks.get(name, "")) for name, changes in what_ifs.changes.items()],
        "overlay": _chart(overlay_figure(comparison.frontiers, comparison.plans, labels), 320),
        "comparison": _table(comparison.table, labels),
    }


def _chart(figure: go.Figure, height: int, with_library: bool = False) -> str:
    figure.update_layout(template="plotly_white", width=_PAGE_PIXELS, height=height)
    return figure.to_html(full_html=False, include_plotlyjs=with_library, config=CHART_CONFIG)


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
