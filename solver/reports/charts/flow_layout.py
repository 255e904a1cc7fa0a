"""Where the sites and bands of a flow diagram go, in a unit square whose y runs downwards."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solver.model.schema import LANE_KEY, ROLES
from solver.numerals import counted
from solver.results.shipping import Shipping

_MOST_OF_A_ROLE = 11
_GAP = 0.05  # between sites: a line of text
_MOST_COLUMNS = 6


@dataclass(frozen=True, eq=False)
class FlowLayout:
    nodes: pd.DataFrame  # name, role, is_group, size, x, top, height
    bands: pd.DataFrame  # from and to (nodes), mode, quantity, before, height, from_top, to_top


def flow_table(plan: Shipping, earlier: pd.DataFrame | None) -> pd.DataFrame:
    """Each lane's `quantity`, and what it was `before`, in the earlier shipments if there are any."""
    now = plan.shipments[[*LANE_KEY, "quantity"]].astype({"quantity": float})
    if earlier is None:
        return now.assign(before=now["quantity"])
    names = plan.network.sites["name"]
    earlier = earlier[earlier["from"].isin(names) & earlier["to"].isin(names)]
    before = earlier[LANE_KEY].assign(before=earlier["quantity"].astype(float))
    return now.merge(before, how="outer", on=LANE_KEY).fillna({"quantity": 0.0, "before": 0.0})


def at_sites(flows: pd.DataFrame, values: pd.Series) -> pd.Series:
    """By site, the sum of these values over the lanes that leave it or over those that reach it: the larger."""
    sent, received = (values.groupby(flows[end]).sum() for end in ("from", "to"))
    return pd.concat([sent, received], axis="columns").max(axis="columns")


def most_telling_site(flows: pd.DataFrame) -> str:
    """The one whose flows changed most or, if none did, the busiest. One that both receives and sends comes first."""
    if flows.empty:
        return ""
    changes = (flows["quantity"] - flows["before"]).abs()
    amounts = at_sites(flows, changes if changes.any() else flows["quantity"])
    inner = amounts[amounts.index.isin(flows["from"]) & amounts.index.isin(flows["to"])]
    return (inner if inner.any() else amounts).idxmax()


def lay_out(flows: pd.DataFrame, sites: pd.DataFrame) -> FlowLayout:
    nodes, node_of = _nodes(flows, sites)
    ends = {end: flows[end].map(node_of) for end in ("from", "to")}
    bands = flows.assign(**ends).groupby(LANE_KEY, as_index=False).sum().query("`from` != to")
    nodes["size"] = at_sites(bands, bands["quantity"]).reindex(nodes.index, fill_value=0.0)
    nodes["x"] = _columns(nodes, bands)
    tiers = nodes.groupby("x")["size"]
    scale = ((1 - _GAP * tiers.size()) / tiers.sum().replace(0, np.nan)).min()
    nodes["height"], bands["height"] = (
        amounts * np.nan_to_num(scale) for amounts in (nodes["size"], bands["quantity"])
    )
    nodes["top"] = _stacked(nodes, pd.Series(nodes.index, nodes.index))
    nodes["top"] = _stacked(nodes, _beside_their_partners(nodes, bands))
    for own, other in (("from", "to"), ("to", "from")):
        ordered = bands.assign(far=bands[other].map(nodes["top"])).sort_values("far", kind="stable")
        bands[f"{own}_top"] = bands[own].map(nodes["top"]) + ordered.groupby(own)["height"].cumsum() - bands["height"]
    return FlowLayout(nodes, bands)


def _nodes(flows: pd.DataFrame, sites: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, int]]:
    """The smallest sites of a role are drawn as one, so that no flow is left out. Those that changed most never are."""
    sites = sites[["name", "role"]].assign(
        size=sites["name"].map(at_sites(flows, flows["quantity"])),
        change=sites["name"].map(at_sites(flows, (flows["quantity"] - flows["before"]).abs())),
    )
    rows, node_of = list[tuple[str, str, bool]](), dict[str, int]()
    for role in ROLES:
        own = tier = sites[(sites["role"] == role) & sites["size"].notna()]
        if len(tier) > _MOST_OF_A_ROLE:
            changed = tier[tier["change"] > 0].nlargest(_MOST_OF_A_ROLE // 2, "change")
            largest = tier.drop(changed.index).nlargest(_MOST_OF_A_ROLE - 1 - len(changed), "size")
            own = tier.loc[changed.index.union(largest.index)]
        node_of |= dict.fromkeys(tier["name"], len(rows) + len(own))
        node_of |= {name: len(rows) + place for place, name in enumerate(own["name"])}
        rows += [(name, role, False) for name in own["name"]]
        rows += [(counted(len(tier) - len(own), "other"), role, True)] * (len(own) < len(tier))
    return pd.DataFrame(rows, columns=["name", "role", "is_group"]), node_of


def _columns(nodes: pd.DataFrame, bands: pd.DataFrame) -> pd.Series:
    """A warehouse stands after all that send to it."""
    depth, used = (nodes["role"] != "source").to_numpy().astype(int), bands[bands["quantity"] > 0]
    for _ in range(_MOST_COLUMNS):
        np.maximum.at(depth, used["to"], np.minimum(depth[used["from"]] + 1, _MOST_COLUMNS))
    ranks = pd.Series(depth).mask(nodes["role"] == "destination", _MOST_COLUMNS + 1).rank(method="dense") - 1
    return ranks / max(ranks.max(), 1)


def _stacked(nodes: pd.DataFrame, order: pd.Series) -> pd.Series:
    """Each column is spread over the whole height, with a gap above every site."""
    ordered = nodes.assign(order=order).sort_values(["is_group", "order"], kind="stable")
    heights = ordered.groupby("x")["height"]
    gap = (1 - heights.transform("sum")) / heights.transform("size")
    slots = ordered["height"] + gap
    return slots.groupby(ordered["x"]).cumsum() - slots + (gap + _GAP) / 2


def _beside_their_partners(nodes: pd.DataFrame, bands: pd.DataFrame) -> pd.Series:
    """The inner columns keep the network's order, so that two plans look alike. The outer follow, to cross less."""
    middle, weight = nodes["top"] + nodes["height"] / 2, bands[["quantity", "before"]].max(axis="columns")
    order = middle.copy()
    for x, own, other in [(1, "to", "from")] + [(0, "from", "to")] * (nodes["x"].nunique() > 2):
        pull = (weight * bands[other].map(middle)).groupby(bands[own]).sum() / weight.groupby(bands[own]).sum()
        order.update(pull[nodes["x"][pull.index] == x])
    return order
