"""Our own headers mean what the schema says, in whatever order they come."""

import pytest

from solver import Network, read_network, solve
from solver.files import reading
from tests.files.forms import xlsx
from tests.networks import mill

MILL = Network(mill().sites, mill().lanes)  # without its labels
HUBS = read_network("candidate_hubs")


def with_first(table, column):
    return table[[column, *table.columns.drop(column)]]


def as_files(sites, lanes, **style):
    return {"sites.csv": sites.to_csv(index=False, **style), "lanes.csv": lanes.to_csv(index=False, **style)}


@pytest.fixture
def no_guessing(monkeypatch):
    monkeypatch.delattr(reading, "interpret")


@pytest.mark.parametrize("column", HUBS.sites.columns)
@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ","}])
def test_any_column_of_the_sites_can_come_first(read, no_guessing, column, style):
    assert read(as_files(with_first(HUBS.sites, column), HUBS.lanes, **style)) == Network(HUBS.sites, HUBS.lanes)


@pytest.mark.parametrize("column", mill().lanes.columns)
def test_any_column_of_the_lanes_can_come_first(read, no_guessing, column):
    assert read(as_files(mill().sites, with_first(mill().lanes, column))) == MILL


@pytest.mark.parametrize("column", HUBS.sites.columns)
def test_a_file_of_notes_beside_it_changes_nothing(read, column):
    files = as_files(with_first(HUBS.sites, column), HUBS.lanes) | {"notes.csv": "topic,remark\nHubs,Ask again\n"}
    assert read(files) == Network(HUBS.sites, HUBS.lanes)


def test_sheets_may_have_any_name_and_a_title(read, no_guessing):
    tables = {"Sheet1": mill().lanes, "Sheet2": mill().sites}
    sheets = {name: f"Spring plan\n\n{table.to_csv(index=False)}" for name, table in tables.items()}
    assert read({"plan.xlsx": xlsx(sheets)}) == MILL


def test_a_misspelt_column_is_named(read):
    lanes = mill().lanes.drop(columns="capacity").assign(capcity=900)
    (notice,) = Network(mill().sites, lanes).notices
    assert notice == 'Left out the lanes\' column "capcity": no column has that name; did you mean "capacity"?'
    assert '"capcity"' in " ".join(read(as_files(mill().sites, lanes)).notices)


@pytest.mark.parametrize(
    "lanes",
    [
        "from,to,cost,deterioration,truck_size,truck_cost,min_load\nPlant,Town,,2,10,30,5",
        "from,to,cost,deterioration,truck_size,truck_cost,min_load,distance_km\nPlant,Town,,2,10,30,5,55",
        "Origin;Destination;Deterioration;Truck size (t);Truck cost (€);Min load\nPlant;Town;2;10,0;30,00;5",
    ],
)
def test_a_price_for_a_truck_is_never_taken_for_each_unit(read, lanes):
    network = read({"sites.csv": "name,role,quantity\nPlant,source,\nTown,destination,23", "lanes.csv": lanes})
    assert (solve(network).totals_at(1), network.lanes["min_load"].tolist()) == ((90, 46), [5])


def test_with_no_size_beside_it_a_truck_cost_is_for_each_unit_as_it_was(read):
    files = {
        "sites.csv": "name,role,quantity\nPlant,source,\nTown,destination,23",
        "lanes.csv": "From,To,Truck cost\nPlant,Town,3",
    }
    assert solve(read(files)).plan(1).cost == 69
