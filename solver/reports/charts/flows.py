"""A plan's flows as bands from site to site. Plotly's own Sankey diagram can neither label nor outline a band."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np
import plotly.graph_objects as go

from solver.model.network import Network
from solver.model.schema import ROLES, Floats, lane_name
from solver.numerals import as_total
from solver.reports.change_sentences import signed
from solver.reports.charts import colours
from solver.reports.charts.flow_layout import Band, Flow, Node, lay_out
from solver.reports.charts.labelling import LINE_PIXELS, Space, width_of
from solver.reports.charts.text import chart_text

_Spec: TypeAlias = dict[str, Any]

_ACROSS, _DOWN = 300, 280  # the fewest pixels that the bands are given
_HALF_NODE, _THINNEST, _THINNEST_LABELLED = 0.012, 0.004, 0.015
_LONGEST_NAME, _MOST_QUANTITIES, _MOST_CHANGES = 14, 14, 10
_ALONG, _LABEL_SPOTS = np.linspace(0, 1, 17), np.array([0.5, 0.3, 0.7, 0.2, 0.8])
_FONT, _SILENT = {"size": 11}, {"hoverinfo": "skip", "showlegend": False}
_TEXT = {"mode": "text", "textfont": _FONT, "hoverinfo": "text", "showlegend": False, "cliponaxis": False}
_TAG = {"showarrow": False, "bgcolor": "#fff3d6", "borderpad": 0, "font": _FONT | {"color": "#22282e"}}
_KEY = {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 0, "yanchor": "top", "font": _FONT}


def flows_figure(flows: list[Flow], network: Network, site: str = "") -> go.Figure:
    """The flows that have changed stand out. With a `site`, only its own are drawn."""
    if not (flows := [flow for flow in flows if not site or site in flow[:2]]):
        return go.Figure()
    (nodes, bands), space, unit = lay_out(flows, network.sites), Space(), network.labels.quantity_unit
    are_few = sum(bool(band.change) for band in bands) <= _MOST_CHANGES  # with more, halos and ghosts are a tangle
    bands, names = [band for band in bands if are_few or band.quantity], _short_names(nodes)
    traces = [*_bands(bands, colours.of_modes(network), are_few), _bars(nodes), _site_labels(names, unit, space)]
    quantities, tags = _quantities(bands, unit, space)
    left, right = (8 + max((width_of(names[node]) for node in nodes if node.x == x), default=0) for x in (0, 1))
    layout = {
        "xaxis": {"visible": False, "fixedrange": True, "range": [-2.1 * _HALF_NODE, 1 + 2.1 * _HALF_NODE]},
        "yaxis": {"visible": False, "fixedrange": True, "range": [1.01, 0]},
        "legend": _KEY | {"itemclick": False, "itemdoubleclick": False},
        "margin": {"l": left, "r": right, "t": 4, "b": 4},
    }
    return go.Figure([*traces, quantities], layout | {"annotations": tags, "hovermode": "closest", "showlegend": True})


def _course(band: Band, along: Floats) -> tuple[Floats, Floats]:
    """Points on its upper edge."""
    start, end = band.origin.x + _HALF_NODE, band.target.x - _HALF_NODE
    eased = along * along * (3 - 2 * along)
    return start + (end - start) * along, band.origin_top + (band.target_top - band.origin_top) * eased


def _bands(bands: list[Band], mode_colours: dict[str, str], are_few: bool) -> Iterator[_Spec]:
    def kind(band: Band) -> tuple[bool, bool, str]:
        return bool(band.change), not band.quantity, band.mode

    unchanged_opacity = 0.25 if any(band.change for band in bands) else 0.5
    for (is_changed, is_gone, mode), alike in groupby(sorted(bands, key=kind), kind):
        x, y = np.hstack(list(map(_outline, alike))).round(4).tolist()
        shape, is_bold = {"x": x, "y": y, "mode": "lines", **_SILENT}, is_changed and are_few
        if is_bold and mode and not is_gone:  # a halo, as the band itself must show its mode
            yield shape | {"line": {"color": colours.CHOSEN, "width": 7}, "opacity": 0.35}
        colour = colours.CHOSEN if is_changed and not mode else mode_colours[mode]
        yield shape | {
            "fill": "none" if is_gone else "toself",
            "fillcolor": colour,
            "line": {"color": colour, "width": 1.5 * is_bold, "dash": "dot" if is_gone else "solid"},
            "opacity": 0.95 if is_bold else 0.7 if is_changed else unchanged_opacity,
        }
    for mode in sorted({band.mode for band in bands} - {""}):
        marker = {"symbol": "square", "size": 10, "color": mode_colours[mode]}
        yield {"x": [None], "y": [None], "mode": "markers", "name": chart_text(mode), "marker": marker}


def _outline(band: Band) -> Floats:
    """It ends in a gap, which parts it from the next. A flow that has stopped is a mere line."""
    upper = np.array(_course(band, _ALONG))
    lower = upper[:, ::-1] + [[0], [max(band.height, _THINNEST)]]
    return np.hstack([upper, *[lower, upper[:, :1]] * bool(band.quantity), [[np.nan], [np.nan]]])


def _short_names(nodes: list[Node]) -> dict[Node, str]:
    """Without a last word that a whole role shares, such as "depot"."""
    names = {node: node.name for node in nodes}
    for role in ROLES:
        parts = {node: node.name.rpartition(" ") for node in nodes if node.role == role and not node.is_group}
        if len(parts) > 1 and len({last for *_, last in parts.values()}) == 1:
            names |= {node: rest or last for node, (rest, _, last) in parts.items()}
    return {
        node: name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for node, name in names.items()
    }


def _bars(nodes: list[Node]) -> _Spec:
    return _SILENT | {
        "type": "bar",
        "x": [node.x for node in nodes],
        "base": [node.top for node in nodes],
        "y": [max(node.height, _THINNEST) for node in nodes],
        "width": 2 * _HALF_NODE,
        "offset": -_HALF_NODE,
        "marker": {"color": [colours.ROLES[node.role] for node in nodes], "line": {"width": 0}},
    }


def _site_labels(names: dict[Node, str], unit: str, space: Space) -> _Spec:
    """Beside the outer columns, and above the inner."""
    labels = []
    for node, name in names.items():
        if 0 < node.x < 1:
            space.take(node.x * _ACROSS, node.top * _DOWN - LINE_PIXELS / 2, width_of(name))
            place = node.x, node.top, "top center"
        else:
            place = node.x + (4 * node.x - 2) * _HALF_NODE, node.middle, f"middle {'right' if node.x else 'left'}"
        labels.append((*place, chart_text(name), chart_text(f"{node.name}: {as_total(node.size, unit)}")))
    return _TEXT | dict(zip(("x", "y", "textposition", "text", "hovertext"), zip(*labels, strict=True), strict=True))


def _quantities(bands: list[Band], unit: str, space: Space) -> tuple[_Spec, list[_Spec]]:
    """Every band answers to the pointer. The largest print their quantity, and the changed get a tag, where it fits."""
    points, tags = [], []
    for rank, band in enumerate(sorted(bands, key=lambda band: (-abs(band.change), -band.quantity))):
        change = f" ({signed(round(band.change, 9))})" * bool(band.change)
        is_new_or_gone = not (band.quantity and band.before)
        text = (
            f"{change.strip(' ()')} {band.mode[:_LONGEST_NAME]}".rstrip()
            if is_new_or_gone
            else as_total(band.quantity) + change
        )
        is_wanted = rank < _MOST_CHANGES if change else rank < _MOST_QUANTITIES and band.height > _THINNEST_LABELLED
        spots = _label_spots(band)
        spot = next(
            ((x, y) for x, y in spots if is_wanted and space.claim(x * _ACROSS, y * _DOWN, width_of(text))), None
        )
        if spot and change:
            tags.append(_TAG | {"x": spot[0], "y": spot[1], "text": chart_text(text)})
        hover = f"{lane_name(band.origin.name, band.target.name, band.mode)}: {as_total(band.quantity, unit)}{change}"
        points.append((*(spot or spots[0]), text if spot and not change else "", chart_text(hover)))
    return _TEXT | dict(zip(("x", "y", "text", "hovertext"), zip(*points, strict=True), strict=False)), tags


def _label_spots(band: Band) -> list[tuple[float, float]]:
    """On the band or, where a tag would hide it, just above or below."""
    (xs, ys), line = _course(band, _LABEL_SPOTS), LINE_PIXELS / _DOWN
    drops = (-0.6 * line, band.height + 0.6 * line) if band.change and band.height < line else (band.height / 2,)
    return [(x, y + drop) for x, y in zip(xs.tolist(), ys.tolist(), strict=True) for drop in drops]
