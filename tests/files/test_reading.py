import pytest

from solver import Labels, read_network, solve
from tests.files.forms import BY_ROLE, FORMS, LANES, MATRICES, PAIRED, SITES, both, german, with_lanes_header, xlsx
from tests.networks import network, points


def content(network):
    return [sorted(map(str, table.to_numpy().tolist())) for table in (network.sites, network.lanes)]


CLEAN = content(network(SITES, LANES))


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_file_gives_what_a_clean_one_does(read, form):
    assert content(read(FORMS[form])) == CLEAN


def test_clean_files_need_no_notices(read):
    assert read(both(str)).notices == read_network("fresh_produce").notices == ()


def test_what_was_assumed_and_left_out_is_told(read):
    notices = "\n".join(read(FORMS["a file per role"]).notices)
    for told in (
        '"Origin" as from',
        'left out "city" and "staff"',
        "stores.csv row 4",
        "2 sources, 2 warehouses and 2 destinations",
    ):
        assert told in notices


def test_a_textbook_table_with_the_same_names_on_both_axes(read):
    found = read({"t.csv": "Depots,1,2,3,Supply\n1,4,6,9,5\n2,5,3,2,7\nDemand,4,4,4,12"})
    assert found.sites["name"].tolist() == ["1", "2", "1 (destination)", "2 (destination)", "3"]
    assert points(solve(found)) == [(39, 0)]
    assert any("cost alone" in notice for notice in found.notices)


def test_sites_called_like_headers_in_a_matrix(read):
    found = read({"t.csv": ",Destination 1,Destination 2,Supply\nSource 1,4,6,5\nSource 2,5,3,7\nDemand,4,4,"})
    assert points(solve(found)) == [(28, 0)]


def test_a_lane_list_that_carries_its_own_supplies_and_demands(read):
    found = read({"t.csv": "from,to,cost,supply,demand\nA,X,4,5,4\nA,Y,6,5,4\nB,X,5,7,4\nB,Y,3,7,4"})
    assert points(solve(found)) == [(28, 0)]


def test_a_warehouse_closed_in_both_matrices_stays_closed(read):
    assert read({"p.txt": PAIRED.replace("1200", "0")}).sites.set_index("name")["quantity"]["Hub A"] == 0


def test_a_destination_that_passes_goods_on_is_split_unless_its_role_is_stated(read, refusal, tmp_path):
    lanes = {"routes.csv": LANES + "Bern,Linz,1,1"}
    assert 'cannot start at the destination "Bern"' in refusal({"sites.csv": SITES} | lanes)
    (tmp_path / "sites.csv").unlink()
    assert read(BY_ROLE | lanes).sites.set_index("name")["role"][["Bern", "Bern (destination)"]].tolist() == [
        "warehouse",
        "destination",
    ]


def test_warehouses_that_only_ship_are_sources(read):
    found = read(
        {
            "warehouses.csv": "warehouse,capacity\nW,9",
            "r.csv": "region,demand\nR,2",
            "c.csv": "from_warehouse,to_region,cost\nW,R,3",
        }
    )
    assert found.sites.set_index("name")["role"].to_dict() == {"R": "destination", "W": "source"}


def test_a_warehouse_without_lanes_on_one_side_stays_a_warehouse(read):
    depots = BY_ROLE["depots.csv"] + "\nDead end,South,50\nUnfed,South,50"
    found = read(BY_ROLE | {"depots.csv": depots, "routes.csv": LANES + "Graz,Dead end,1,1\nUnfed,Bern,0,0"})
    assert set(found.sites.set_index("name").loc[["Dead end", "Unfed"], "role"]) == {"warehouse"}


@pytest.mark.parametrize(
    "save",
    [
        lambda files: files,
        lambda files: {"b.xlsx": xlsx({n: [r.split(",") for r in t.split()] for n, t in files.items()})},
    ],
)
def test_names_that_look_like_something_else_are_kept(read, save):
    sites = "name,role,quantity\nNA,source,\n007,warehouse,\nTotal,warehouse,\n1,destination,2"
    found = read(save({"s.csv": sites, "l.csv": "from,to,cost,deterioration\nNA,007,1,1\n007,Total,1,1\nTotal,1,1,1"}))
    assert (found.sites["name"].tolist(), points(solve(found))) == (["NA", "007", "Total", "1"], [(6, 6)])


@pytest.mark.parametrize(
    ("page", "names"),
    [("cp1252", ["São Paulo", "Besançon"]), ("cp1250", ["Łódź", "Poznań"]), ("cp1251", ["Москва", "Новгород"])],
)
def test_code_pages(read, page, names):
    files = both(lambda text: text.replace("Köln", names[0]).replace("Graz", names[1]).encode(page))
    assert read(files).sites["name"].tolist()[:2] == read(files, encoding=page).sites["name"].tolist()[:2] == names


def test_a_currency_sign_alone_does_not_suggest_another_alphabet(read):
    rows = "".join(f"S;D{number};{number},89 €;1\n" for number in range(50))
    assert read({"l.csv": f"from;to;cost;demand\n{rows}".encode("cp1252")}).lanes["cost"][0] == 0.89


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("from,to,cost,distance_km", Labels(deterioration="distance_km")),
        ("From,To,Cost (€/t),CO2 [kg/t]", Labels("Cost", "CO2", "€", "kg", "t")),
        ("from,to,cost,Time (h)", Labels(deterioration="Time (h)")),
    ],
)
def test_the_second_criterion_takes_its_columns_name(read, header, labels):
    found = read({"sites.csv": SITES, "lanes.csv": with_lanes_header(header)})
    assert (found.labels, content(found)) == (labels, CLEAN)


def test_several_candidates_for_the_second_criterion_are_asked_about(read, refusal):
    lanes = with_lanes_header("from,to,cost,co2").replace("\n", ",7,8\n").replace("co2,7,8", "co2,hours,zone")
    files = {"sites.csv": SITES, "lanes.csv": lanes}
    assert '"co2" and "hours" could each be the second criterion. Settle it with --criterion co2' in refusal(files)
    assert content(read(files, criterion="CO2")) == CLEAN
    assert set(read(files, criterion="zone").lanes["deterioration"]) == {8}
    assert 'No column or matrix is called "risk"' in refusal(files, criterion="risk")


@pytest.mark.parametrize(("separator", "written"), [(",", '"1,500"'), (";", "1.500"), ("\t", "1,500")])
def test_a_number_that_nothing_settles_is_asked_about(read, refusal, separator, written):
    files = {"s.csv": "name,role,quantity\nS,source,@\nD,destination,1", "l.csv": "from,to,cost\nS,D,1"}
    files = {name: text.replace(",", separator).replace("@", written) for name, text in files.items()}
    assert refusal(files).startswith("s.csv, row 2, column C (quantity):")
    assert "--decimal-mark" in refusal(files)
    assert {read(files, decimal_mark=mark).sites["quantity"][0] for mark in ".,"} == {1500, 1.5}


def test_a_clue_is_not_taken_from_a_file_of_another_kind(refusal):
    assert "could be 1.5 or 1500" in refusal({"sites.csv": german(SITES), "lanes.csv": LANES})


def test_three_decimals_are_decimals_in_a_clean_file_and_in_a_workbook(read):
    tables = {"s.csv": "name,role,quantity\nS,source,\nD,destination,1.125", "l.csv": "from,to,cost\nS,D,8"}
    assert points(solve(read(tables))) == [(9, 0)]
    assert points(solve(read({"s.csv": "", "l.csv": "", "b.xlsx": xlsx(tables)}))) == [(9, 0)]


def test_two_tables_that_could_both_be_the_costs(read, refusal):
    files = {"book.xlsx": xlsx({f"Sheet{n}": text for n, text in enumerate(MATRICES.values(), 1)})}
    message = refusal(files)
    assert 'table 2 (book.xlsx, sheet "Sheet2", A1:D4) and table 4' in message
    assert "--table 4=deterioration" in message
    assert content(read(files, tables={3: "deterioration", 4: "deterioration"})) == CLEAN


def test_unknown_headers_can_be_named(read, refusal):
    files = {"sites.csv": SITES, "lanes.csv": with_lanes_header("Départ,Arrivée,Tarif,Pertes")}
    assert "--column HEADER=FIELD" in refusal(files)
    columns = {"départ": "from", "Arrivée": "to", "1:Tarif": "cost", "Pertes": "deterioration"}
    assert content(read(files, columns=columns)) == CLEAN
