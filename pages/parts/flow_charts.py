"""A plan's flows: as a Sankey diagram, and on a map."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from pages.parts import colours
from pages.parts.text import chart_text
from solver import Plan
from solver.numerals import counted, grouped
from solver.schema import ROLES

_MOST_OF_A_ROLE, _LEAST_SHARE = 14, 0.01
_LINE_WIDTHS = (1, 2, 3.5, 5, 7)
_MOST_NAMED_ON_MAP = 20  # of one role; the others show their names on hover


def sankey_figure(plan: Plan) -> go.Figure:
    """The smallest sites of each role are drawn as one, so that no flow is left out."""
    unit, sites = plan.network.labels.quantity_unit, plan.site_use
    sites = sites[sites["used"] > 0].astype({"used": float})
    node_of, names, roles = dict[str, int](), list[str](), list[str]()
    for role in ROLES:
        tier = sites[sites["role"] == role]
        visible = tier[tier["used"] >= _LEAST_SHARE * tier["used"].sum()]
        own = tier if len(tier) <= _MOST_OF_A_ROLE else visible.nlargest(_MOST_OF_A_ROLE - 1, "used")
        node_of |= dict.fromkeys(tier["name"], len(names) + len(own)) | {
            name: len(names) + n for n, name in enumerate(own["name"])
        }
        names += [
            *own["name"],
            *[counted(len(tier) - len(own), f"other {role}" if len(own) else role)] * (len(own) < len(tier)),
        ]
        roles += [role] * (len(names) - len(roles))
    shipments = plan.shipments
    flows = shipments["quantity"].astype(float).groupby([shipments[end].map(node_of) for end in ("from", "to")]).sum()
    sankey = go.Sankey(
        node={
            "label": [chart_text(name) for name in names],
            "color": [colours.ROLES[role] for role in roles],
            "pad": 12,
            "thickness": 16,
            "line": {"width": 0},
            "hovertemplate": "%{label}: %{value:,}<extra></extra>",
        },
        link={
            "source": flows.index.get_level_values(0).tolist(),
            "target": flows.index.get_level_values(1).tolist(),
            "value": flows.tolist(),
            "color": colours.FLOW,
            "customdata": [
                chart_text(f"{names[a]} → {names[b]}: {grouped(amount, unit)}") for (a, b), amount in flows.items()
            ],
            "hovertemplate": "%{customdata}<extra></extra>",
        },
        valueformat=",",
        textfont={"size": 13, "shadow": "none"},
    )
    return go.Figure(sankey, layout={"margin": {"l": 5, "r": 5, "t": 10, "b": 15}})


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
