"""A plan's flows on a map."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from solver import Plan
from solver.model.schema import ROLES
from solver.reports.charts import colours
from solver.reports.charts.text import chart_text

_LINE_WIDTHS = (1, 2, 3.5, 5, 7)
_MOST_NAMED_ON_MAP = 20  # of one role; the others show their names on hover


def located_sites(plan: Plan) -> pd.DataFrame:
    return plan.network.sites.dropna(subset=["latitude", "longitude"]).set_index("name")


def map_figure(plan: Plan, tiles: bool) -> go.Figure:
    """Without tiles it is an ordinary plot: Plotly's own maps fetch even their outlines from the internet."""
    sites, shipments = located_sites(plan), plan.shipments
    shipments = shipments[shipments["from"].isin(sites.index) & shipments["to"].isin(sites.index)]

    def trace(longitudes: list[float], latitudes: list[float], **style: object) -> go.Scatter | go.Scattermap:
        return (
            go.Scattermap(lon=longitudes, lat=latitudes, **style)
            if tiles
            else go.Scatter(x=longitudes, y=latitudes, **style)
        )

    figure = go.Figure(
        layout={"margin": {"l": 0, "r": 0, "t": 0, "b": 0}, "legend": {"orientation": "h", "y": 1, "yanchor": "bottom"}}
    )
    quantity = shipments["quantity"].astype(float)
    for grade, lanes in shipments.groupby(np.ceil(np.sqrt(quantity / quantity.max()) * len(_LINE_WIDTHS))):
        longitudes, latitudes = (
            np.column_stack([sites[axis][lanes["from"]], sites[axis][lanes["to"]], np.full(len(lanes), None)])
            .ravel()
            .tolist()
            for axis in ("longitude", "latitude")
        )
        line = {"width": _LINE_WIDTHS[int(grade) - 1], "color": colours.BASELINE}
        figure.add_trace(
            trace(longitudes, latitudes, mode="lines", line=line, opacity=0.6, hoverinfo="skip", showlegend=False)
        )
    for role, size in zip(ROLES[::-1], (8, 13, 13), strict=True):
        tier = sites[sites["role"] == role]
        figure.add_trace(
            trace(
                tier["longitude"].tolist(),
                tier["latitude"].tolist(),
                name=f"{role.capitalize()}s",
                mode="markers+text" if len(tier) <= _MOST_NAMED_ON_MAP else "markers",
                marker={"size": size, "color": colours.ROLES[role]},
                text=[chart_text(name) for name in tier.index],
                textposition="top center" if role == "destination" else "bottom center",
                textfont={"size": 11},
                hoverinfo="text",
            )
        )
    middle = {"lon": sites["longitude"].mean(), "lat": sites["latitude"].mean()}
    if tiles:
        span = max(np.ptp(sites["longitude"]), 2 * np.ptp(sites["latitude"]), 0.1)
        return figure.update_layout(map={"style": "open-street-map", "center": middle, "zoom": math.log2(360 / span)})
    stretch = 1 / max(math.cos(math.radians(middle["lat"])), 0.1)
    degrees = {"ticksuffix": "°", "showgrid": True, "zeroline": False}
    return figure.update_layout(xaxis=degrees, yaxis=degrees | {"scaleanchor": "x", "scaleratio": stretch})
