"""Takes part of a draft back to its baseline, whatever has been renamed, added or removed since."""

import pandas as pd

from solver.errors import InputError
from solver.model.schema import SITES
from solver.studies.draft import Draft, Rows
from solver.studies.edits import set_cells, touching
from solver.studies.identity import named_as, unused_name


def restore_rows(draft: Draft, baseline: Draft, table: str, rows: list[int]) -> Draft:
    """A site's lanes come back with it, as far as their other ends are there."""
    rows = pd.Index(rows).difference(draft.table(table).frame.index).tolist()
    if table == SITES.name:
        sites = baseline.sites.frame.loc[rows]
        draft = _with_names_free(draft, sites["name"])
        draft = draft.with_table(draft.sites.with_rows(sites))
    before = named_as(draft, baseline)
    lanes, gone = before.lanes.frame, _gone(before, draft)
    wanted = touching(before.lanes, sites["name"]) if table == SITES.name else lanes.index.isin(rows)
    returning = lanes[wanted & ~touching(before.lanes, gone)].drop(draft.lanes.frame.index, errors="ignore")
    return draft.with_table(draft.lanes.with_rows(returning))


def reset_cells(draft: Draft, baseline: Draft, table: str, column: str, rows: list[int]) -> Draft:
    rows = draft.table(table).frame.index.intersection(rows).tolist()
    if column == "name":
        names = baseline.sites.frame.loc[rows, column]
        return set_cells(_with_names_free(draft, names), table, {(row, column): name for row, name in names.items()})
    before = named_as(draft, baseline)
    texts = before.table(table).frame.loc[rows, column]
    if column in ("from", "to") and len(gone := texts[texts.isin(_gone(before, draft))]):
        raise InputError(
            f"That lane's site, {baseline.lanes.frame[column][gone.index[0]]}, was removed. Revert that first."
        )
    frame = draft.table(table).frame.copy(deep=False)
    frame.update(texts)
    return draft.with_table(Rows(draft.table(table).schema, frame))


def _gone(before: Draft, draft: Draft) -> pd.Series:
    return before.sites.frame["name"].drop(draft.sites.frame.index, errors="ignore")


def _with_names_free(draft: Draft, wanted: pd.Series) -> Draft:
    """A site gets its own name back. Another that has taken it meanwhile gets a number."""
    names = draft.sites.frame["name"]
    taken, numbered = {*names, *wanted}, {}
    for row, name in names[names.isin(wanted) & ~names.index.isin(wanted.index)].items():
        numbered[row, "name"] = unused_name(name, taken)
        taken.add(numbered[row, "name"])
    return set_cells(draft, SITES.name, numbered)
