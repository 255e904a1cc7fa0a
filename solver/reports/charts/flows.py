"""A plan's flows as bands from site to site. Plotly's own Sankey diagram can neither label nor outline a band."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from solver.model.schema import Floats, lane_name
from solver.numerals import as_total
from solver.reports.change_sentences import signed
from solver.reports.charts import colours
from solver.reports.charts.flow_layout import FlowLayout, flow_table, lay_out
from solver.reports.charts.labelling import LINE_PIXELS, Space, width_of
from solver.reports.charts.text import chart_text
from solver.results.shipping import Shipping

_PIXELS = 300, 280  # the least that the bands are given, across and down
_HALF_NODE, _THINNEST = 0.012, 0.004
_LONGEST_NAME, _MOST_QUANTITIES, _MOST_CHANGES = 14, 14, 10
_ALONG = np.linspace(0, 1, 17)
_LABEL_SPOTS = (0.5, 0.3, 0.7, 0.2, 0.8)
_TAG = {"showarrow": False, "bgcolor": "#fff3d6", "borderpad": 0, "font": {"size": 11, "color": "#22282e"}}
_FONT, _SILENT = {"size": 11}, {"hoverinfo": "skip", "showlegend": False}


def flows_figure(plan: Shipping, earlier: pd.DataFrame | None = None, site: str = "") -> go.Figure:
    """The flows that differ from the `earlier` shipments stand out. With a `site`, only its own are drawn."""
    flows = flow_table(plan, earlier)
    flows = flows[(flows["from"] == site) | (flows["to"] == site)] if site else flows
    hidden = {"visible": False, "fixedrange": True}
    layout = {
        "xaxis": hidden | {"range": [-2.1 * _HALF_NODE, 1 + 2.1 * _HALF_NODE]},
        "yaxis": hidden | {"range": [1.01, 0]},
        "legend": {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 0, "yanchor": "top", "font": _FONT},
        "hovermode": "closest",
    }
    figure = go.Figure(layout=layout)
    if flows.empty:
        return figure
    placed, space = lay_out(flows, plan.network.sites), Space()
    bands = placed.bands
    if not (
        are_few := (bands["quantity"] != bands["before"]).sum() <= _MOST_CHANGES
    ):  # halos and ghosts would be a tangle
        placed = replace(placed, bands=bands[bands["quantity"] > 0])
    names, unit = _short_names(placed.nodes), plan.network.labels.quantity_unit
    figure.add_traces(
        [*_bands(placed, colours.of_modes(plan.network), bool(are_few)), *_sites(placed, names, unit, space)]
    )
    _add_quantities(figure, placed, unit, space)
    left, right = (8 + max(map(width_of, names[placed.nodes["x"] == x]), default=0) for x in (0, 1))
    legend = {"itemclick": False, "itemdoubleclick": False}
    return figure.update_layout(margin={"l": left, "r": right, "t": 4, "b": 4}, showlegend=True, legend=legend)


def _course(placed: FlowLayout, band: Any, along: Floats) -> tuple[Floats, Floats]:
    """Points on a band's upper edge."""
    start, end = placed.nodes["x"][band["from"]] + _HALF_NODE, placed.nodes["x"][band["to"]] - _HALF_NODE
    eased = along * along * (3 - 2 * along)
    return start + (end - start) * along, band["from_top"] + (band["to_top"] - band["from_top"]) * eased


def _bands(placed: FlowLayout, mode_colours: dict[str, str], are_few: bool) -> list[go.Scatter]:
    bands = placed.bands.assign(is_changed=lambda b: b["quantity"] != b["before"], is_gone=lambda b: b["quantity"] == 0)
    any_changed, traces = bool(bands["is_changed"].any()), []
    for (is_changed, is_gone, mode), alike in bands.groupby(["is_changed", "is_gone", "mode"]):
        outlines = np.hstack([_outline(placed, band, is_gone) for band in alike.to_dict("records")]).round(4)
        shape = {"x": outlines[0].tolist(), "y": outlines[1].tolist(), "mode": "lines", **_SILENT}
        if is_changed and mode and are_few and not is_gone:  # a halo, as the band itself must show its mode
            traces.append(go.Scatter(shape, line={"color": colours.CHOSEN, "width": 7}, opacity=0.35))
        colour = colours.CHOSEN if is_changed and not mode else mode_colours[mode]
        traces.append(
            go.Scatter(
                shape,
                fill="none" if is_gone else "toself",
                fillcolor=colour,
                line={"color": colour, "width": 1.5 * (is_changed and are_few), "dash": "dot" if is_gone else "solid"},
                opacity=(0.95 if are_few else 0.7) if is_changed else 0.25 if any_changed else 0.5,
            )
        )
    for mode in sorted(set(bands["mode"]) - {""}):
        marker = {"symbol": "square", "size": 10, "color": mode_colours[mode]}
        traces.append(go.Scatter(x=[None], y=[None], mode="markers", name=chart_text(mode), marker=marker))
    return traces


def _outline(placed: FlowLayout, band: Any, is_gone: bool) -> Floats:
    """It ends in a gap, which parts it from the next. A flow that has stopped is a mere line."""
    upper = np.array(_course(placed, band, _ALONG))
    lower = upper[:, ::-1] + [[0], [max(band["height"], _THINNEST)]]
    return np.hstack([upper, *[lower, upper[:, :1]] * (not is_gone), [[np.nan], [np.nan]]])


def _short_names(nodes: pd.DataFrame) -> pd.Series:
    """Without a last word that a whole role shares, such as "depot"."""
    names = nodes["name"].copy()
    for _, own in names[~nodes["is_group"]].groupby(nodes["role"]):
        parts = own.str.rpartition(" ")
        if len(own) > 1 and parts[2].nunique() == 1 and (parts[0] != "").all():
            names.update(parts[0])
    return names.map(lambda name: name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…")


def _sites(placed: FlowLayout, names: pd.Series, unit: str, space: Space) -> list[go.Bar | go.Scatter]:
    nodes = placed.nodes
    is_inner = nodes["x"].between(0, 1, inclusive="neither")
    for node in nodes[is_inner].itertuples():
        space.take(node.x * _PIXELS[0], node.top * _PIXELS[1] - LINE_PIXELS / 2, width_of(names[node.Index]))
    hover = [
        chart_text(f"{name}: {as_total(size, unit)}") for name, size in zip(nodes["name"], nodes["size"], strict=True)
    ]
    bars = go.Bar(
        x=nodes["x"].tolist(),
        base=nodes["top"].tolist(),
        y=nodes["height"].clip(lower=_THINNEST).tolist(),
        width=2 * _HALF_NODE,
        offset=-_HALF_NODE,
        marker={"color": nodes["role"].map(colours.ROLES).tolist(), "line": {"width": 0}},
        **_SILENT,
    )
    labels = go.Scatter(
        x=(nodes["x"] + 2 * _HALF_NODE * np.sign(nodes["x"] - 0.5) * ~is_inner).tolist(),
        y=(nodes["top"] + nodes["height"] / 2 * ~is_inner).tolist(),
        mode="text",
        text=list(map(chart_text, names)),
        textposition=np.select([is_inner, nodes["x"] == 0], ["top center", "middle left"], "middle right").tolist(),
        textfont=_FONT,
        cliponaxis=False,
        hovertext=hover,
        hoverinfo="text",
        showlegend=False,
    )
    return [bars, labels]


def _add_quantities(figure: go.Figure, placed: FlowLayout, unit: str, space: Space) -> None:
    """Every band answers to the pointer. The changed and the largest also print their quantity, where it fits."""
    bands = placed.bands.assign(change=lambda b: b["quantity"] - b["before"], moved=lambda b: b["change"].abs())
    names, points, tags = placed.nodes["name"], [], list[dict[str, object]]()
    for rank, band in enumerate(bands.sort_values(["moved", "quantity"], ascending=False).to_dict("records")):
        change = f" ({signed(round(band['change'], 9))})" * bool(band["change"])
        text, candidates = _printed(band, change), _label_spots(placed, band)
        free = (spot for spot in candidates if space.claim(spot[0] * _PIXELS[0], spot[1] * _PIXELS[1], width_of(text)))
        is_wanted = rank < _MOST_CHANGES if change else rank < _MOST_QUANTITIES and band["height"] > 0.015
        spot = next(free, None) if is_wanted else None
        tags += [_TAG | {"x": spot[0], "y": spot[1], "text": chart_text(text)}] if spot and change else []
        lane = lane_name(names[band["from"]], names[band["to"]], band["mode"])
        hover = chart_text(f"{lane}: {as_total(band['quantity'], unit)}{change}")
        points.append((*(spot or candidates[0]), text if spot and not change else "", hover))
    columns = dict(zip(("x", "y", "text", "hovertext"), zip(*points, strict=True), strict=False))
    figure.add_scatter(**columns, mode="text", textfont=_FONT, hoverinfo="text", showlegend=False)
    figure.update_layout(annotations=tags)


def _label_spots(placed: FlowLayout, band: Any) -> list[tuple[float, float]]:
    """On the band or, where a tag would hide it, just above or below."""
    (xs, ys), line, height = _course(placed, band, np.array(_LABEL_SPOTS)), LINE_PIXELS / _PIXELS[1], band["height"]
    drops = (-0.6 * line, height + 0.6 * line) if band["change"] and height < line else (height / 2,)
    return [(x, y + drop) for x, y in zip(xs.tolist(), ys.tolist(), strict=True) for drop in drops]


def _printed(band: Any, change: str) -> str:
    if band["quantity"] and band["before"]:
        return as_total(band["quantity"]) + change
    return f"{signed(band['change'])} {band['mode'][:_LONGEST_NAME]}".rstrip()
