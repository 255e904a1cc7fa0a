import pytest

from tests.files.forms import ods, xls, xlsx

LANES = "from,to,cost\nA,D,5\nB,D,1"
EVERY_KIND = pytest.mark.parametrize("save", [xlsx, xls, ods])
EMPTY_RESULT = b"\x03\0\0\0\0\0\xff\xff\0\0"  # and the flags after it


def quantities(network):
    return network.sites["quantity"].fillna(-1).tolist()


@EVERY_KIND
@pytest.mark.parametrize("merged", [(1, 2, 2, 2), (1, 2, 2, 3)])
def test_a_merged_supply_holds_for_each_of_its_rows(read, save, merged):
    sites = "name,role,quantity\nA,source,60\nB,source,\nD,destination,100"
    assert quantities(read({f"n.{save.__name__}": save({"s": sites, "l": LANES}, [merged])})) == [60, 60, 100]


@EVERY_KIND
def test_a_number_merged_across_a_matrix_holds_for_each_column_but_a_title_does_not(read, save):
    matrix = "Costs\n,X,Y,Supply\nA,4,,9\nB,5,3,9\nDemand,7,,"
    network = read({f"n.{save.__name__}": save({"m": matrix}, [(0, 0, 0, 3), (2, 2, 1, 2), (4, 4, 1, 2)])})
    assert (network.lanes["cost"].tolist(), quantities(network)) == ([4, 4, 5, 3], [9, 9, 7, 7])


def with_formula():
    return xls({"l": LANES, "s": "name,role,quantity\nA,source,60\nB,source,=C2\nD,destination,50"})


@pytest.mark.parametrize("stored", [EMPTY_RESULT, bytes(8) + b"\x02\0"])
def test_an_xls_formula_that_was_never_calculated_is_refused(refusal, stored):
    message = refusal({"n.xls": with_formula().replace(EMPTY_RESULT, stored)})
    assert 'sheet "s", row 3, column C (quantity): this formula has no stored value' in message


def test_an_xls_formula_that_a_spreadsheet_program_found_empty_is_a_blank(read):
    resaved = with_formula().replace(b"None   ", b"\x04\0\0Calc")
    assert quantities(read({"n.xls": resaved})) == [60, -1, 50]
