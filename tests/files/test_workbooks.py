import io
import zipfile

import pytest
import xlsxwriter
import xlwt

from tests.files.forms import ods, xls, xlsx, zipped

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


OWN_FORM = {
    "sites": "name,role,quantity\nP,source,100\nT,destination,60",
    "lanes": "from,to,cost,deterioration\nP,T,2,5",
}


def repacked(data, rename=str, edit=lambda _, text: text):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return zipped({rename(name): edit(name, archive.read(name).decode()) for name in archive.namelist()})


@pytest.mark.parametrize(
    ("rename", "edit"),
    [
        (lambda name: name.replace("/", "\\"), lambda _, text: text),
        (lambda name: name.replace("workbook.", "book2."), lambda _, text: text.replace("workbook.xml", "book2.xml")),
        (lambda name: name.replace("sheet1", "Sheet1"), lambda _, text: text),
    ],
    ids=["backslashes", "another main part", "another case"],
)
def test_a_workbooks_parts_are_found_by_their_relations(read, rename, edit):
    assert read({"network.xlsx": repacked(xlsx(OWN_FORM), rename, edit)}).lanes["cost"].tolist() == [2]


@pytest.mark.parametrize("reference", ["AW1000000", "XFD2"])
def test_a_stray_cell_is_left_out_and_named(read, reference):
    cell = f'<c r="{reference}"><v>7</v></c></row>'
    ending = cell if reference == "XFD2" else f'</row><row r="1000000">{cell}'

    def with_stray(name, text):
        return text.replace("</row></sheetData>", f"{ending}</sheetData>") if name.endswith("sheet2.xml") else text

    network = read({"network.xlsx": repacked(xlsx(OWN_FORM), edit=with_stray)})
    assert network.notices == (f'Left out {reference} of network.xlsx, sheet "lanes", far from all its other cells.',)


def in_format(cells, number_format):
    """Return an `.xls` with the sites, and a lane for each of these values of its time."""
    book = xlwt.Workbook()
    sites, lanes = book.add_sheet("sites"), book.add_sheet("lanes")
    for row, own in enumerate([("name", "role", "quantity"), ("P", "source", 9), ("T", "destination", 6)]):
        for column, value in enumerate(own):
            sites.write(row, column, value)
    for row, own in enumerate([("from", "to", "mode", "cost"), *(("P", "T", f"m{n}", 1) for n in range(len(cells)))]):
        for column, value in enumerate(own):
            lanes.write(row, column, value)
        lanes.write(row, 4, cells[row - 1] if row else "Time", xlwt.easyxf(num_format_str=number_format))
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_a_number_too_large_for_its_date_format_stays_a_number(read):
    assert read({"network.xls": in_format([20240131], "yyyy-mm-dd")}).lanes["deterioration"].tolist() == [20240131]


def test_a_time_is_counted_in_minutes(read):
    assert read({"network.xls": in_format([1 / 18, 1.25], "[h]:mm")}).lanes["deterioration"].tolist() == [80, 1800]


@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm"])
def test_so_it_is_in_a_newer_workbook(read, number_format):
    book = xlsxwriter.Workbook(buffer := io.BytesIO())
    sheet = book.add_worksheet()
    sheet.write_row(0, 0, ["from", "to", "supply", "demand", "cost", "Time"])
    for row, days in enumerate([1 / 18, 1.25], 1):
        sheet.write_row(row, 0, ["P", f"T{row}", 9, 3, 1])
        sheet.write(row, 5, days, book.add_format({"num_format": number_format}))
    book.close()
    assert read({"network.xlsx": buffer.getvalue()}).lanes["deterioration"].tolist() == [80, 1800]


def test_times_in_text_are_counted_so_too_and_never_mixed_with_numbers(read, refusal):
    lanes = "from,to,supply,demand,cost,Time\nP,T,9,3,1,1:20\nP,U,9,3,1,"
    network = read({"lanes.csv": lanes + "0:05"})
    assert (network.lanes["deterioration"].tolist(), "counted minutes" in " ".join(network.notices)) == ([80, 5], True)
    assert 'row 3, column F (Time): "2" is no h:mm' in refusal({"lanes.csv": lanes + "2"})


def test_too_many_files_are_refused_before_any_is_read(refusal):
    assert refusal({f"{number}.xlsx": b"PK\0" for number in range(1001)}).startswith("There are 1,001 files.")
