"""One small transportation problem, laid out as textbooks, Solver models and exports lay it out."""

import io

import openpyxl
import pytest

from solver import solve
from tests.files.forms import xlsx
from tests.networks import points

COSTS = ",Bath,Hull\nLeeds,4,6\nYork,5,3\n"
TABLEAU = ",Bath,Hull,Supply\nLeeds,4,6,5\nYork,5,3,9\nDemand,7,4,\n"
ROUTES = "Leeds,Bath,4{0}\nLeeds,Hull,6{0}\nYork,Bath,5{0}\nYork,Hull,3{0}\n"
LANES = {"lanes.csv": "from,to,cost\n" + ROUTES.format("")}
SITES = {"supply.csv": "plant,supply\nLeeds,5\nYork,9", "demand.csv": "customer,demand\nBath,7\nHull,4"}


def with_merged_origins():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(LANES | SITES)))
    for cells in ("A2:A3", "A4:A5"):
        book["lanes.csv"].merge_cells(cells)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


LAYOUTS = {
    "an objective below": {"t.csv": TABLEAU + "\nObjective,1\nPenalty,1,1"},
    "an average above the demand": {"t.csv": TABLEAU.replace("Demand", "Average,1,1\nDemand 2027")},
    "a fixed cost column": {"t.csv": ",Bath,Hull,Fixed cost,Supply in tons\nLeeds,4,6,0,5\nYork,5,3,0,9\nDemand,7,4"},
    "supply called a total": {"t.csv": TABLEAU.replace("Supply", "Total")},
    "a word down the side": {"t.csv": ",,Bath,Hull,Supply\nFrom,Leeds,4,6,5\n,York,5,3,9\n,Demand,7,4,"},
    "a misleading title": {"t.csv": "Just-in-time network flow\n" + TABLEAU},
    "Markdown": {
        "t.txt": "|" + TABLEAU.replace(",", "|").replace("\n", "|\n|").replace("\n", "\n|---|---|---|---|\n", 1)
    },
    "quantities in rows": {"c.csv": COSTS, "supply.csv": "Leeds,York,Total\n5,9,14", "demand.csv": "Bath,Hull\n7,4"},
    "quantities under titles": {"t.csv": f"Costs\n{COSTS}\nSupply\nLeeds,5\nYork,9\n\nDemand\nBath,7\nHull,4"},
    "quantities named by the file": SITES | LANES | {"supply.csv": "Plant,City,Tons\nLeeds,a,5\nYork,b,9"},
    "lists abreast": {"t.csv": f"Plant,Supply,,Customer,Demand\nLeeds,5,,Bath,7\nYork,9,,Hull,4\n\n{COSTS}"},
    "limits beside the shipments": {
        "t.csv": f"Unit costs\n{COSTS}\nShipments\n,Bath,Hull,Shipped,,Capacity\nLeeds,5,0,5,<=,5\nYork,2,4,6,<=,9\n"
        "Received,7,4,,,\n,>=,>=,,,\nDemand,7,4,,,".replace(",,,\n", "\n")
    },
    "one flat list": {
        "t.csv": "Plant,Customer,Cost,Plant capacity,Customer demand\n"
        "Leeds,Bath,4,5,7\nLeeds,Hull,6,5,4\nYork,Bath,5,9,7\nYork,Hull,3,9,4"
    },
    "an ERP export": SITES
    | {"l.csv": "FromLocation,ToLocation,$/ton,Truck capacity,Valid to,Order no\n" + ROUTES.format(",1,2027,8")},
    "values named by the file": SITES | {"cost.csv": "i,j,value\n" + ROUTES.format("")},
    "subtotals": SITES | {"l.csv": LANES["lanes.csv"].replace("York,Bath", "Leeds Total,,10\nYork,Bath")},
    "spare columns of money": SITES
    | LANES
    | {"supply.csv": "plant,capacity,Cost center,Penalty cost,Fill rate\nLeeds,5,1,1,1\nYork,9,1,1,1"},
    "warehouses that only ship": LANES | {"n.csv": "Node,Type,Qty\nLeeds,DC,5\nYork,DC,9\nBath,Store,7\nHull,Store,4"},
    "merged origins": {"b.xlsx": with_merged_origins()},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_network(read, layout):
    found = read(LAYOUTS[layout])
    assert found.sites.set_index("name")["quantity"].to_dict() == {"Leeds": 5, "York": 9, "Bath": 7, "Hull": 4}
    assert points(solve(found, "sweep")) == [(42, 0)]


@pytest.mark.parametrize("name", ["Total Wine", "Acme Supply", "Mail Order"])
def test_a_site_may_sound_like_a_margin(read, name):
    assert name in read({"t.csv": TABLEAU.replace("Hull", name)}).sites["name"].tolist()


def test_a_stray_row_can_be_left_out_by_name(read):
    assert (
        len(read({"t.csv": TABLEAU.replace("Demand", "Last year,1,1\nDemand")}, columns={"last year": "ignore"}).lanes)
        == 4
    )


@pytest.mark.parametrize("title", ["Cost per km", "Cost per truck", "Profit per unit"])
def test_a_matrix_on_another_basis_is_not_taken_for_costs(refusal, title):
    assert f'"{title}" is not a cost for each unit' in refusal({"t.csv": f"{title}\n{TABLEAU}"})


@pytest.mark.parametrize("filler", ["0", ""])
def test_hubs_on_both_edges_of_one_matrix(read, filler):
    found = read({"t.csv": f",Hub,Bath,Supply\nLeeds,1,9,5\nHub,0,2,{filler}\nDemand,{filler},4,"})
    assert points(solve(found, "sweep")) == [(12, 0)]


def test_pairs_follow_the_order_of_their_title(read):
    assert points(solve(read({"t.csv": "(time; cost)\n,Bath,Supply\nLeeds,(2,7),5\nDemand,1,"}), "sweep")) == [(7, 2)]


def test_decimal_commas_elsewhere_put_a_point_in_doubt(read, refusal):
    assert read({"t.csv": TABLEAU.replace(",4,6,5", ',"4,50",6,1.000')}).sites["quantity"][0] == 1000
    files = SITES | {"supply.csv": "plant,supply\nLeeds,1.000\nYork,9", "t.csv": COSTS.replace("4", '"4,50"')}
    assert "could be 1 or 1000" in refusal(files)
