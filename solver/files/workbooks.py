"""Excel and OpenDocument workbooks, as sheets."""

import io
import zipfile
from collections.abc import Iterator
from typing import Any

import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum

from solver.errors import InputError
from solver.files.sheet import STORED_NUMBER, Sheet, encode_rows, make_sheet
from solver.files.sources import Source, check_unpacked, is_zip, refusal, unpacked_size, workbook_kind
from solver.files.workbook_audit import audit_ods, audit_xlsx

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    return is_zip(source) or source.data.startswith(_XLS_SIGNATURE)


def read_workbook(source: Source) -> list[Sheet]:
    try:
        grids = _zipped_grids(source) if is_zip(source) else _xls_grids(source)
        return [_sheet(source.name, name, rows) for name, rows in grids]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged file raises anything at all, a panic of calamine's Rust code too
        cause = "this workbook is damaged or protected by a password. Open it and save it again as .xlsx"
        raise refusal(source.name, cause) from error


def _zipped_grids(source: Source) -> Iterator[tuple[str, list[list[Any]]]]:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        check_unpacked(source.name, unpacked_size(archive))
        faults = (audit_ods if workbook_kind(archive) == "ods" else audit_xlsx)(source.name, archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    for name in (sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet):
        sheet = book.get_sheet_by_name(name)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        for (top, column), (bottom, right) in sheet.merged_cell_ranges or ():
            if column == right and top < len(rows) and column < len(rows[top]):  # a name that stands for several rows
                for cells in rows[top : bottom + 1]:
                    cells[column] = rows[top][column]
        for (row, column), shown in faults[name].items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = shown
        yield name, rows


def _xls_grids(source: Source) -> Iterator[tuple[str, list[list[Any]]]]:
    """xlrd, unlike calamine, tells an error cell from a blank one."""

    def value(cell: xlrd.sheet.Cell) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    book = xlrd.open_workbook(file_contents=source.data, logfile=io.StringIO(), ragged_rows=True)
    for sheet in book.sheets():
        yield sheet.name, [[value(cell) for cell in row] for row in sheet.get_rows()]


def _sheet(file: str, name: str, rows: list[list[Any]]) -> Sheet:
    texts = [[f"{STORED_NUMBER}{c:.15g}" if type(c) in (float, int) else str(c) for c in row] for row in rows]
    return make_sheet(file, name, "", *encode_rows(texts))
