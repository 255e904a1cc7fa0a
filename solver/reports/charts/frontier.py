"""Cost against deterioration."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from solver.model.schema import CRITERIA, Ints, Labels
from solver.numerals import Number, as_total
from solver.reports.charts import colours
from solver.reports.charts.text import NUMBER_AXIS, chart_text
from solver.reports.site_sentences import site_list
from solver.results.curve import Curve, spread
from solver.results.frontier import Frontier
from solver.results.plan import Plan
from solver.results.shipping import Shipping

CHART_CONFIG = {"displayModeBar": False}
MOST_MARKERS = 80
_MOST_CORNERS = 600  # of the line: more than a screen can tell apart
_DASHES = ("dash", "solid", "dot", "dashdot")


def trade_off_figure(
    frontier: Frontier,
    plan: Plan | None,
    baseline: Frontier | None = None,
    window: range | None = None,
    name: str = "With your changes",
    today: Shipping | None = None,
) -> go.Figure:
    """Each marker's `customdata` starts with its point's number."""
    figure = axes(frontier.network.labels)
    if baseline and not window:
        figure.add_trace(_line(baseline, "Baseline", colours.BASELINE, "dash"))
    shown = _spread(frontier, MOST_MARKERS, window)
    spots = [frontier.totals_at(index + 1) for index in shown]
    curves = [frontier.corner(index + 1)[0] for index in shown]
    for curve, number in frontier.set_numbers.items():
        line = _line(frontier, name, colours.of_site_set(number), "solid", window, curve)
        figure.add_trace(line.update(mode="lines", showlegend=number == 1))
    figure.add_scatter(
        x=[float(cost) for cost, _ in spots],
        y=[float(deterioration) for _, deterioration in spots],
        mode="markers",
        marker={
            "size": 12 if len(shown) < 25 else 7,
            "color": [colours.of_site_set(frontier.set_numbers[c]) for c in curves],
        },
        unselected={"marker": {"opacity": 1}},
        customdata=[[int(index) + 1, _about_point(frontier, int(index) + 1)] for index in shown],
        hovertemplate="%{customdata[1]}<extra></extra>",
        showlegend=False,
    )
    if today and not window:
        figure.add_trace(_today(today, is_at_the_right=_along(frontier, today) > 0.7))
    if plan:
        figure.add_trace(_ring(plan, colours.CHOSEN))
        # Today's plan lies above the curve, so the tag then goes below it, where there is room.
        side = -1 if today and 0.2 < _along(frontier, plan) < 0.7 else 1
        tag = f"Plan {plan.point:,}" if plan.point else "Blend" if plan.is_on_frontier else "This plan"
        figure.add_annotation(
            x=float(plan.cost),
            y=float(plan.deterioration),
            text=f"<b>{tag}</b>",
            showarrow=False,
            xanchor="left" if side > 0 else "right",
            xshift=14 * side,
            yshift=16 * side,
        )
    return figure.update_layout(showlegend=bool(baseline))


def overlay_figure(frontiers: Mapping[str, Frontier], plans: Mapping[str, Plan], labels: Labels) -> go.Figure:
    figure = axes(labels)
    palette = [colours.BASELINE, *colours.SCENARIOS]
    for place, (name, frontier) in enumerate(frontiers.items()):
        colour = palette[place % len(palette)]
        line = _line(frontier, name, colour, _DASHES[place % len(_DASHES)])
        figure.add_trace(line.update(mode="lines+markers", marker={"size": 6}) if len(frontier) < 25 else line)
        if name in plans:
            text = _hover(name, plans[name].cost, plans[name].deterioration, labels)
            figure.add_trace(_ring(plans[name], colour).update(hoverinfo="text", hovertext=text))
    return figure.update_layout(showlegend=True)


def axes(labels: Labels) -> go.Figure:
    def axis(number: int, criterion: str, colour: str) -> dict[str, object]:
        title = {"text": chart_text(f"Z{number}: {labels.heading(criterion)}"), "font": {"color": colour}}
        return NUMBER_AXIS | {"title": title, "showgrid": True}

    return go.Figure(
        layout={
            "xaxis": axis(1, "cost", colours.COST),
            "yaxis": axis(2, "deterioration", colours.DETERIORATION),
            "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
            "legend": {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"},
            "hovermode": "closest",
        }
    )


def _line(
    frontier: Frontier, name: str, colour: str, dash: str, window: range | None = None, curve: Curve | None = None
) -> go.Scatter:
    """The frontier's pieces, or those on one curve, with a break between any two."""
    low, high = (frontier.totals[index][0] for index in ((window[0], window[-1]) if window else (0, -1)))
    unit = [float(frontier.network.integers.grand_unit(criterion)) for criterion in CRITERIA]
    path: list[list[float | None]] = []
    for piece in frontier.pieces:
        start, end = max(piece.start[0], low), min(piece.end[0], high)
        if curve in (None, piece.curve) and start <= end:
            corners = piece.curve.approximate_totals
            corners = corners[(float(start) < corners[:, 0]) & (corners[:, 0] < float(end))]
            first, last = ([float(cost), float(piece.curve.least_within(0, cost) or 0)] for cost in (start, end))
            spots = np.vstack([first, corners[spread(corners, _MOST_CORNERS // len(frontier.pieces) + 2)], last])
            path += [*(spots * unit).tolist(), [None, None]]
    has_lone_points = any(piece.start == piece.end for piece in frontier.pieces)
    return go.Scatter(
        x=[spot[0] for spot in path],
        y=[spot[1] for spot in path],
        mode="lines+markers" if has_lone_points and len(frontier) < _MOST_CORNERS else "lines",
        name=chart_text(name),
        line={"color": colour, "dash": dash},
        marker={"size": 4},
        hoverinfo="skip",
    )


def _about_point(frontier: Frontier, point: int) -> str:
    (cost, deterioration), (curve, _) = frontier.totals_at(point), frontier.corner(point)
    sites = f"<br>Open: {chart_text(site_list(frontier, frontier.open_in(curve)))}" if frontier.has_site_choice else ""
    return _hover(f"Plan {point:,}", cost, deterioration, frontier.network.labels) + sites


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


def _along(frontier: Frontier, plan: Shipping) -> float:
    """Its cost, from 0 at the cheapest plan to 1 at the dearest."""
    cheapest, dearest = (frontier.totals_at(point)[0] for point in (1, len(frontier)))
    return float((plan.cost - cheapest) / (dearest - cheapest or 1))


def _today(today: Shipping, is_at_the_right: bool) -> go.Scatter:
    return go.Scatter(
        x=[float(today.cost)],
        y=[float(today.deterioration)],
        mode="markers+text",
        marker={"size": 13, "symbol": "diamond", "color": colours.TODAY},
        unselected={"marker": {"opacity": 1}, "textfont": {"color": colours.TODAY}},
        text="&nbsp;&nbsp;<b>Today</b>&nbsp;&nbsp;",
        textfont={"color": colours.TODAY},
        textposition="middle left" if is_at_the_right else "middle right",
        cliponaxis=False,
        hoverinfo="text",
        hovertext=_hover("Today", today.cost, today.deterioration, today.network.labels),
        showlegend=False,
    )


def _hover(title: str, cost: Number, deterioration: Number, labels: Labels) -> str:
    totals = zip(CRITERIA, (cost, deterioration), strict=True)
    return "<br>".join(
        map(chart_text, [title, *(f"{labels.name(c)}: {as_total(total, labels.unit(c))}" for c, total in totals)])
    )


def _spread(frontier: Frontier, most: int, window: range | None) -> Ints:
    """At most so many points, evenly spaced, and one of each set where there is room."""
    indices = np.array(window or range(len(frontier)))
    evenly = indices[spread(frontier.approximate_totals[indices], most)]
    if len(evenly) == len(indices) or not 1 < len(frontier.set_numbers) <= most // 2:
        return evenly
    _, firsts = np.unique(frontier.points["site_set"].to_numpy()[indices], return_index=True)
    return np.union1d(indices[spread(frontier.approximate_totals[indices], most - len(firsts))], indices[firsts])
