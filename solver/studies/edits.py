"""Every way to change a draft. Each gives a new one, or raises `InputError` and changes nothing."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import pandas as pd

from solver.errors import InputError
from solver.model.schema import CRITERIA, LANE_KEY, LANES, ROLES, SITES, lane_name, limit_column
from solver.model.validation import clean_name
from solver.numerals import DASHES, Number, listed, plain, quoted, read_number, read_typed, readings
from solver.studies.draft import Draft, Rows
from solver.studies.identity import named_as


def as_stored(text: str, numeric: bool, read: Callable[[str], Decimal] = read_typed) -> str:
    """A number is stored as it was understood: `5,000` as 5000, and `1,5` as 1.5. Anything else stays as typed."""
    with suppress(ValueError):
        if numeric and abs((number := read(text)).adjusted()) < 100:
            return plain(number)
    return clean_name(text)


def _reader_of(pasted: Iterable[str]) -> Callable[[str], Decimal]:
    """Beside `1,5`, `1,500` is not written the pages' way. It then stays as it is, to be pointed out."""
    return read_number if any(list(readings(text)) == [","] for text in pasted) else read_typed


def set_cells(draft: Draft, table: str, cells: Mapping[tuple[int, str], str]) -> Draft:
    """The lanes of a renamed site follow it."""
    rows = draft.table(table)
    read = _reader_of(text for (_, column), text in cells.items() if column in rows.schema.numeric)
    stored = {place: as_stored(text, place[1] in rows.schema.numeric, read) for place, text in cells.items()}
    edited = draft.with_table(rows.with_cells(_unmarked(stored) if table == LANES.name else stored))
    if not any(column == "name" for _, column in stored):
        return edited
    _check_names(edited.sites.frame["name"])
    return edited.with_table(named_as(edited, draft).lanes)


def set_role(draft: Draft, row: int, role: str) -> Draft:
    """What the new role cannot have goes: a source's inbound lanes, or a destination's outbound ones and its costs."""
    if role not in ROLES:
        raise InputError(f"A site's role is {listed(list(ROLES), joint='or')}.")
    if row not in draft.sites.frame.index:
        return draft
    cells = {(row, "role"): role}
    if role == "destination":
        cells |= {(row, column.name): "" for column in SITES.declared.values() if column.not_at_destinations}
    if end := {"source": "to", "destination": "from"}.get(role):
        lanes = draft.lanes.frame
        draft = remove_rows(draft, LANES.name, lanes.index[lanes[end] == draft.sites.frame["name"][row]])
    return draft.with_table(draft.sites.with_cells(cells))


def todays_cells(draft: Draft, cells: Mapping[tuple[str, str, str], str]) -> dict[int, str]:
    """Quantities typed into a matrix, by the row of their lane."""
    rows = _find(draft.lanes, list(cells))
    if absent := [key for key, text in cells.items() if key not in rows and text.strip() not in ("", "0", *DASHES)]:
        raise InputError(f"There is no lane {lane_name(*absent[0])}. Give it its values under Lane matrices first.")
    return {row: cells[key] for key, row in rows.items()}


def _unmarked(cells: dict[tuple[int, str], str]) -> dict[tuple[int, str], str]:
    """A lane whose value has been typed is an estimate no longer."""
    return {(row, "estimated"): "" for row, column in cells if column in CRITERIA} | cells


def set_matrix_cells(draft: Draft, criterion: str, cells: Mapping[tuple[str, str, str], str], baseline: Draft) -> Draft:
    """A blank removes the lane. A value in a blank cell adds it: as the baseline had it, if it did."""
    lanes = draft.lanes
    blank = [key for key, text in cells.items() if not text.strip() or text.strip() in DASHES]
    lanes = lanes.without(list(_find(lanes, blank).values()))
    read = _reader_of(cells.values())
    filled = {key: as_stored(text, True, read) for key, text in cells.items() if key not in blank}
    absent = filled.keys() - _find(lanes, list(filled)).keys()
    earlier = named_as(draft, baseline).lanes
    former = {key: row for key, row in _find(earlier, list(absent)).items() if row not in lanes.frame.index}
    lanes = lanes.with_rows(earlier.frame.loc[list(former.values())])
    lanes = lanes.with_new_rows(
        [dict(zip(LANE_KEY, key, strict=True)) for key in filled if key in absent - former.keys()]
    )
    rows = _find(lanes, list(filled))
    return draft.with_table(lanes.with_cells(_unmarked({(rows[key], criterion): text for key, text in filled.items()})))


def add_site(draft: Draft, role: str, name: str) -> Draft:
    if not clean_name(name):
        raise InputError("Type a name for the new site.")
    sites = draft.sites.with_new_rows([{"name": clean_name(name), "role": role}])
    _check_names(sites.frame["name"])
    return draft.with_table(sites)


def add_lane(draft: Draft, lane: Mapping[str, str]) -> Draft:
    stored = {column: as_stored(text, column in LANES.numeric) for column, text in lane.items()}
    key = stored["from"], stored["to"], stored["mode"]
    if not (key[0] and key[1]):
        raise InputError("Choose where the lane starts and ends.")
    if _find(draft.lanes, [key]):
        raise InputError(f"There is already a lane {lane_name(*key)}. Edit it, or give the new one another mode.")
    return draft.with_table(draft.lanes.with_new_rows([stored]))


def remove_rows(draft: Draft, table: str, rows: Sequence[int]) -> Draft:
    """A site's lanes go with it."""
    if table == SITES.name:
        names = draft.sites.frame["name"].drop_duplicates().reindex(rows)
        draft = draft.with_table(draft.lanes.without(draft.lanes.frame.index[touching(draft.lanes, names)]))
    return draft.with_table(draft.table(table).without(rows))


def touching(lanes: Rows, names: pd.Series) -> pd.Series:
    return lanes.frame["from"].isin(names) | lanes.frame["to"].isin(names)


def set_limit(draft: Draft, table: str, row: int, limit: Number) -> Draft:
    """A limit of 0 closes a site or a lane, and keeps it in the tables to be opened again."""
    return set_cells(draft, table, {(row, limit_column(table)): plain(limit)})


def set_status(draft: Draft, row: int, status: str) -> Draft:
    """A site that its fixed values make optional needs no word for it."""
    site = draft.sites.frame.reindex([row]).iloc[0]
    return set_cells(draft, SITES.name, {(row, "status"): "" if status == "optional" and _is_charged(site) else status})


def close(draft: Draft, table: str, row: int) -> Draft:
    """A site with a fixed value is closed by its status, so that it stops paying."""
    if table == SITES.name and row in draft.sites.frame.index:
        site = draft.sites.frame.loc[row]
        if _is_charged(site) or site["status"] == "optional":
            return set_status(draft, row, "closed")
    return set_limit(draft, table, row, 0)


def lose_site(draft: Draft, row: int, open_sites: Mapping[int, bool]) -> Draft:
    """It ships nothing but still pays, and the optional sites stay as `open_sites` has them."""
    cells = {(site, "status"): "open" if is_open else "closed" for site, is_open in open_sites.items()}
    return set_cells(draft, SITES.name, cells | {(row, "quantity"): "0"})


def _is_charged(site: pd.Series) -> bool:
    return any(re.search("[1-9]", str(site[f"fixed_{criterion}"])) for criterion in CRITERIA)


def change_by_percent(draft: Draft, table: str, column: str, rows: pd.Index, percent: str) -> Draft:
    """What is blank, unlimited or not a number stays as it is."""
    try:
        factor = 1 + Fraction(read_typed(percent.strip().removesuffix("%"))) / 100
    except ValueError as fault:
        raise InputError(f"The percentage cannot be used: {fault}.") from None
    if factor < 0:
        raise InputError("Nothing can fall by more than 100%.")
    frame = draft.table(table).frame.copy(deep=False)
    scaled = {}
    for text in frame.loc[rows, column].unique().tolist():
        with suppress(ValueError):
            scaled[text] = plain(Fraction(read_number(text)) * factor)
    if not scaled:
        raise InputError("There is no number to change there: an unlimited site stays unlimited.")
    frame.loc[rows, column] = frame.loc[rows, column].map(scaled).fillna(frame.loc[rows, column])
    return draft.with_table(Rows(draft.table(table).schema, frame))


def _find(lanes: Rows, keys: Sequence[tuple[str, str, str]]) -> dict[tuple[str, str, str], int]:
    frame = lanes.frame
    near = frame[frame["from"].isin({key[0] for key in keys}) & frame["to"].isin({key[1] for key in keys})]
    rows = dict(
        zip(zip(*(near[column].tolist() for column in LANE_KEY), strict=True), near.index.tolist(), strict=True)
    )
    return {key: rows[key] for key in keys if key in rows}


def _check_names(names: pd.Series) -> None:
    """Within a draft, lanes find their sites by name, so a blank or shared one cannot be kept even for a while."""
    if (names == "").any():
        raise InputError("A site needs a name, so it keeps its old one. To delete a site, press Remove.")
    if len(shared := names[names.duplicated()]):
        raise InputError(f"There is already a site called {quoted(shared.iloc[0])}. Choose another name.")
