import pytest

from solver import InputError, Labels, solve
from solver.reports.sentences import estimates_used
from solver.studies import edits
from solver.studies.draft import Draft
from solver.studies.estimates import with_estimated_lanes, without_lanes
from tests.networks import network

# Along the equator, a lane costs 1 and then 2 for each degree, and deteriorates 3 for each degree.
SITES = "name,role,quantity,latitude,longitude\nS,source,,0,0\nX,destination,1,0,1\nY,destination,1,0,4"
DRAFT = edits.add_site(Draft.of(network(SITES, "from,to,cost,deterioration\nS,X,3,3\nS,Y,9,12")), "source", "New")
(ROW,) = without_lanes(DRAFT).index


def test_a_new_site_gets_marked_lanes_at_the_others_rates():
    draft = with_estimated_lanes(
        edits.set_cells(DRAFT, "sites", {(ROW, "latitude"): "0", (ROW, "longitude"): "3"}), ROW
    )
    added = draft.lanes.frame[2:]
    assert added[["from", "to", "cost", "deterioration", "estimated"]].to_numpy().tolist() == [
        ["New", "X", "5", "6", "yes"],
        ["New", "Y", "3", "3", "yes"],
    ]
    assert estimates_used(solve(draft.network(Labels())).plan(1)) == "It uses 1 lane whose values are estimates."
    assert edits.set_cells(draft, "lanes", {(added.index[0], "cost"): "7"}).lanes.frame["estimated"].tolist()[2:] == [
        "",
        "yes",
    ]


def test_it_needs_coordinates():
    with pytest.raises(InputError, match="Give New a latitude"):
        with_estimated_lanes(DRAFT, ROW)
