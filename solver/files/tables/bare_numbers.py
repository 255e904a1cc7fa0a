"""A sheet of nothing but numbers, whose sites are known by their places: 1, 2, 3 and so on."""

import numpy as np

from solver.files.formats.sheet import BLANK, NUMBER, TEXT, Sheet, with_labels
from solver.files.tables.table import Table


def bare_table(sheet: Sheet) -> Table | None:
    """A matrix or, from one row or one column, a list. None if the sheet has labels of its own."""
    filled = sheet.kinds != BLANK
    rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
    if len(rows) * len(columns) < 2 or (sheet.kinds == TEXT).any() or not (sheet.kinds == NUMBER).any():
        return None
    if (
        not filled[np.ix_(rows, columns)].all()
        or _counts_up(sheet.texts(rows[0], columns[1:]))
        or (len(columns) > 1 and _counts_up(sheet.texts(rows, columns[0])))
    ):
        return None
    height, width = sheet.codes.shape
    across, down = [""] * (width + 1), [""] * height
    for labels, places in ((across, columns), (down, rows)):
        for number, place in enumerate(places.tolist() if len(places) > 1 else [], 1):
            labels[place] = str(number)
    return Table(with_labels(sheet, across, down), height, rows, np.append(width, columns), ())


def _counts_up(texts: list[str]) -> bool:
    return len(texts) > 1 and texts in ([str(start + n) for n in range(len(texts))] for start in (0, 1))
