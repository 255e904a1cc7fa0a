"""An exact frontier from NetworkX's network simplex in Python integers. It shares nothing with the product."""

from collections import Counter
from fractions import Fraction

import networkx as nx

SCALE = 10**9  # makes every number of the tests whole
DOMINANT = 10**40


def _whole(text):
    return int(Fraction(text or 0) * SCALE)


def _graph(sites, lanes):
    graph = nx.DiGraph()
    graph.add_nodes_from(["origin", "sink"])

    def add(start, end, limit, cost="", deterioration=""):
        graph.add_edge(start, end, values=(_whole(cost), _whole(deterioration)))
        if limit != "":
            graph.edges[start, end]["capacity"] = _whole(limit)

    for site in sites.to_dict("records"):
        start = "origin" if site["role"] == "source" else (site["name"], "in")
        end = "sink" if site["role"] == "destination" else (site["name"], "out")
        add(start, end, site["quantity"], site["cost"], site["deterioration"])
    for row, lane in enumerate(lanes.to_dict("records")):
        add((lane["from"], "out"), row, lane["capacity"], lane["cost"], lane["deterioration"])
        add(row, (lane["to"], "in"), "")
    delivered = nx.maximum_flow_value(graph, "origin", "sink")
    graph.nodes["origin"]["demand"], graph.nodes["sink"]["demand"] = -delivered, delivered
    return graph, Fraction(delivered, SCALE)


def most_deliverable(sites, lanes):
    return _graph(sites, lanes)[1]


def reference_frontier(sites, lanes):
    graph, _ = _graph(sites, lanes)

    def best(on_cost, on_deterioration):
        for *_, edge in graph.edges(data=True):
            edge["weight"] = on_cost * edge["values"][0] + on_deterioration * edge["values"][1]
        flow = nx.network_simplex(graph)[1]
        return tuple(sum(flow[a][b] * values[k] for a, b, values in graph.edges(data="values")) for k in (0, 1))

    # Walk from the cheapest point, each time aiming at a nearer point until none lies below the chord.
    corners, last = [best(DOMINANT, 1)], best(1, DOMINANT)
    while corners[-1] != last:
        here, target = corners[-1], last
        while True:
            saved, spent = here[1] - target[1], target[0] - here[0]
            found = best(saved * DOMINANT + 1, spent * DOMINANT)
            if found == here:
                break
            target = found
        corners.append(target)
    return [(Fraction(cost, SCALE**2), Fraction(deterioration, SCALE**2)) for cost, deterioration in corners]


def audit(sites, lanes, shipments):
    """Assert that shipments keep every limit. Gives their cost, deterioration and quantity delivered."""
    site_of = {site["name"]: site for site in sites.to_dict("records")}
    lane_of = {(lane["from"], lane["to"], lane["mode"]): lane for lane in lanes.to_dict("records")}
    sent, received, totals = Counter(), Counter(), Counter()
    for row in shipments.to_dict("records"):
        lane, quantity = lane_of[row["from"], row["to"], row["mode"]], Fraction(row["quantity"])
        assert 0 < quantity <= Fraction(lane["capacity"] or quantity)
        sent[row["from"]] += quantity
        received[row["to"]] += quantity
        for criterion in ("cost", "deterioration"):
            unit = Fraction(lane[criterion]) + Fraction(site_of[row["from"]][criterion] or 0)
            assert Fraction(row[criterion]) == unit * quantity
            totals[criterion] += unit * quantity
    for name, site in site_of.items():
        load = received[name] if site["role"] == "destination" else sent[name]
        assert load <= Fraction(site["quantity"] or load)
        assert site["role"] != "warehouse" or received[name] == load
    delivered = sum(received[name] for name, site in site_of.items() if site["role"] == "destination")
    return totals["cost"], totals["deterioration"], delivered
