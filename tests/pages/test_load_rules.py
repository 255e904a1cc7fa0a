"""The pages on a network with trucks and single sourcing."""

import pytest

from solver import Network
from solver.files.writing import network_zip
from tests.fleets import two_depots


@pytest.fixture
def depots(app, tmp_path):
    network = Network(two_depots().sites, two_depots().lanes.assign(truck_size=25, truck_cost=[7, 7, *[None] * 4]))
    (path := tmp_path / "depots.zip").write_bytes(network_zip(network))
    app.go("Import")
    app.upload(path)
    app.press("Open as a new study")
    app.go("Trade-offs")
    return app


def test_the_mill_shows_no_trucks_until_it_is_asked(app):
    assert "truck" not in app.text.lower()
    app.go("Data")
    app.tab("Lane list")
    assert "Truck cost" not in [column["title"] for column in app.grids[0]["columns"]]
    app.switch_on("Show trucks")
    app.paste(0, 6, "500\t40")
    assert app.cell(0, 7) == "40"
    app.go("Trade-offs")
    app.sees("Rules kept")


def test_the_switch_says_what_one_warehouse_for_each_customer_costs(depots):
    depots.sees("cost 201,", "It runs 3 trucks, 93% full on average.")
    depots.show("Who serves whom")
    depots.sees("1 has several suppliers")
    depots.switch_on("Give every customer a single warehouse")
    depots.sees(
        "With one warehouse for each customer: with deterioration held to 140, it costs 27 more",
        "none has several suppliers",
    )
    depots.press("Undo")
    depots.sees("cost 201,", "1 has several suppliers")


def test_every_question_is_answered(depots):
    for view in ("Matrix", "By destination", "Across all plans", "By site", "Trucks"):
        depots.show(view)
    assert depots.app.dataframe[0].value["fill"].tolist() == [80, 100]
    depots.tab("Is more capacity worth it?")
    depots.sees("Only a guide")
    depots.tab("What if a site fails?")
    depots.press_in_row(1)
    depots.sees("Against the baseline")
    depots.go("Scenarios")
    depots.go("Method")
    depots.tab("Checks")
    depots.press("Cross-check with CBC")
    depots.sees("the solver's word", "CBC agrees")


def test_trucks_are_typed_in_the_matrices(depots):
    depots.go("Data")
    assert depots.cell(0, 1) == "7"
    depots.edit(0, 1, 17)
    depots.go("Trade-offs")
    depots.sees("cost rises from 201 to 221")
