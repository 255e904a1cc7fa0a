"""A plan's flows, as a Sankey diagram."""

import plotly.graph_objects as go

from solver.model.schema import ROLES
from solver.numerals import counted, grouped
from solver.reports.charts import colours
from solver.reports.charts.text import chart_text
from solver.results.plan import Plan

_MOST_OF_A_ROLE, _LEAST_SHARE = 14, 0.01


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
