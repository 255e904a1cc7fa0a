"""Cost against deterioration."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from solver.model.schema import CRITERIA, Ints, Labels
from solver.numerals import Number, as_total
from solver.reports.charts import colours
from solver.reports.charts.text import chart_text
from solver.results.frontier import Frontier
from solver.results.plan import Plan

CHART_CONFIG = {"displayModeBar": False}
MOST_MARKERS = 80
_MOST_CORNERS = 1500  # of the line: more than a screen can tell apart
_DASHES = ("dash", "solid", "dot", "dashdot")


def trade_off_figure(
    frontier: Frontier,
    plan: Plan | None,
    baseline: Frontier | None = None,
    window: range | None = None,
    name: str = "With your changes",
) -> go.Figure:
    """Each marker's `customdata` starts with its point's number."""
    figure = axes(frontier.network.labels)
    if baseline and not window:
        figure.add_trace(_line(baseline, "Baseline", colours.BASELINE, "dash"))
    figure.add_trace(_line(frontier, name, colours.FRONTIER, "solid", window))
    shown = _spread(frontier, MOST_MARKERS, window)
    points = frontier.points.iloc[shown]
    figure.add_scatter(
        **_coordinates(frontier, shown),
        mode="markers",
        marker={"size": 12 if len(shown) < 25 else 7, "color": colours.FRONTIER},
        unselected={"marker": {"opacity": 1}},
        customdata=[[int(n), _hover(f"Plan {n:,}", c, d, frontier.network.labels)] for n, c, d in points.to_numpy()],
        hovertemplate="%{customdata[1]}<extra></extra>",
        showlegend=False,
    )
    if plan:
        figure.add_trace(_ring(plan, colours.CHOSEN))
        tag = f"Plan {plan.point:,}" if plan.point else "Blend" if plan.is_on_frontier else "This plan"
        figure.add_annotation(
            x=float(plan.cost),
            y=float(plan.deterioration),
            text=f"<b>{tag}</b>",
            showarrow=False,
            xanchor="left",
            xshift=14,
            yshift=16,
        )
    return figure.update_layout(showlegend=bool(baseline))


def overlay_figure(frontiers: Mapping[str, Frontier], plans: Mapping[str, Plan], labels: Labels) -> go.Figure:
    figure = axes(labels)
    palette = [colours.BASELINE, *colours.SCENARIOS]
    for place, (name, frontier) in enumerate(frontiers.items()):
        colour = palette[place % len(palette)]
        line = _line(frontier, name, colour, _DASHES[place % len(_DASHES)])
        figure.add_trace(line.update(mode="lines+markers" if len(frontier) < 25 else "lines"))
        if name in plans:
            text = _hover(name, plans[name].cost, plans[name].deterioration, labels)
            figure.add_trace(_ring(plans[name], colour).update(hoverinfo="text", hovertext=text))
    return figure.update_layout(showlegend=True)


def axes(labels: Labels) -> go.Figure:
    def axis(number: int, criterion: str, colour: str) -> dict[str, object]:
        title = {"text": chart_text(f"Z{number}: {labels.heading(criterion)}"), "font": {"color": colour}}
        return {
            "title": title,
            "tickformat": ",.12~r",
            "exponentformat": "none",
            "showgrid": True,
            "zeroline": False,
            "automargin": True,
            "fixedrange": True,
        }

    return go.Figure(
        layout={
            "xaxis": axis(1, "cost", colours.COST),
            "yaxis": axis(2, "deterioration", colours.DETERIORATION),
            "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
            "legend": {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"},
            "hovermode": "closest",
        }
    )


def _line(frontier: Frontier, name: str, colour: str, dash: str, window: range | None = None) -> go.Scatter:
    corners = _coordinates(frontier, _spread(frontier, _MOST_CORNERS, window))
    mode = "lines" if len(frontier) > 1 else "markers"
    return go.Scatter(
        **corners, mode=mode, name=chart_text(name), line={"color": colour, "dash": dash}, hoverinfo="skip"
    )


def _ring(plan: Plan, colour: str) -> go.Scatter:
    marker = {
        "size": 24,
        "symbol": "circle-open" if plan.point else "circle-open-dot",
        "color": colour,
        "line": {"width": 4},
    }
    return go.Scatter(
        x=[float(plan.cost)],
        y=[float(plan.deterioration)],
        mode="markers",
        marker=marker,
        unselected={"marker": {"opacity": 1}},
        hoverinfo="skip",
        showlegend=False,
    )


def _hover(title: str, cost: Number, deterioration: Number, labels: Labels) -> str:
    totals = zip(CRITERIA, (cost, deterioration), strict=True)
    return "<br>".join(
        map(chart_text, [title, *(f"{labels.name(c)}: {as_total(total, labels.unit(c))}" for c, total in totals)])
    )


def _coordinates(frontier: Frontier, indices: Ints) -> dict[str, list[float]]:
    points = frontier.points.iloc[indices]
    return {"x": points["cost"].astype(float).tolist(), "y": points["deterioration"].astype(float).tolist()}


def _spread(frontier: Frontier, most: int, window: range | None) -> Ints:
    """At most so many points, evenly spaced along the curve as it is drawn."""
    indices = np.array(window or range(len(frontier)))
    if len(indices) <= most:
        return indices
    totals = frontier.trail.approximate_totals[indices]
    along = np.append(0, np.hypot(*(np.diff(totals, axis=0) / np.maximum(np.ptp(totals, axis=0), 1)).T).cumsum())
    return indices[np.unique(np.minimum(np.searchsorted(along, np.linspace(0, along[-1], most)), len(indices) - 1))]
