"""How a draft differs from its baseline, as changes that can be reverted one by one."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import pandas as pd

from solver.model.schema import CRITERIA, LANE_KEY, LANES, QUANTITY_WORDS, SITES, Labels, lane_name, limit_column
from solver.numerals import counted, grouped, listed, read_number
from solver.studies.draft import Draft, Rows
from solver.studies.edits import remove_rows, touching
from solver.studies.identity import named_as
from solver.studies.reverting import reset_cells, restore_rows

_MOST_LISTED = 8  # changes of one kind; more are listed as one


@dataclass(frozen=True)
class Change:
    key: str
    description: str
    revert: Callable[[Draft], Draft]


def changes_from(baseline: Draft, draft: Draft, labels: Labels) -> list[Change]:
    before = named_as(draft, baseline)
    comparisons = (_Comparison(baseline, before, draft, schema.name, labels) for schema in (SITES, LANES))
    return [change for comparison in comparisons for change in comparison.changes()]


class _Comparison:
    """Of one table. `before` is the baseline under today's names, so that a rename changes no lane."""

    def __init__(self, baseline: Draft, before: Draft, after: Draft, table: str, labels: Labels) -> None:
        self._baseline, self._before, self._after, self._table, self._labels = baseline, before, after, table, labels
        self._old = baseline.sites.frame if table == SITES.name else before.lanes.frame
        self._new = after.table(table).frame
        self._noun = table.removesuffix("s")

    def changes(self) -> Iterator[Change]:
        if self._old is self._new:
            return
        for rows in _groups(self._only_in(self._after, self._before)):
            revert = partial(remove_rows, table=self._table, rows=rows)
            yield self._change("added", rows, f"Added {self._named(self._new, rows)}", revert)
        for rows in _groups(self._only_in(self._before, self._after)):
            revert = partial(restore_rows, baseline=self._baseline, table=self._table, rows=rows)
            yield self._change("removed", rows, f"Removed {self._named(self._old, rows)}{self._lanes_of(rows)}", revert)
        old, new = self._old.align(self._new, join="inner", axis="index")
        for column in old:
            for rows in _groups(old.index[old[column] != new[column]]):
                revert = partial(reset_cells, baseline=self._baseline, table=self._table, column=column, rows=rows)
                yield self._change(column, rows, self._describe(column, rows), revert)

    def _change(self, kind: str, rows: list[int], description: str, revert: Callable[[Draft], Draft]) -> Change:
        return Change(f"{self._table}-{kind}-{rows[0]}", description, revert)

    def _only_in(self, draft: Draft, other: Draft) -> pd.Index:
        """Lanes that came or went with their site are part of that change."""
        frame = draft.table(self._table).frame
        rows = frame.loc[frame.index.difference(other.table(self._table).frame.index)]
        if self._table == SITES.name:
            return rows.index
        sites = draft.sites.frame["name"].drop(other.sites.frame.index, errors="ignore")
        return rows.index[~touching(Rows(LANES, rows), sites)]

    def _lanes_of(self, sites: list[int]) -> str:
        if self._table != SITES.name:
            return ""
        count = int(touching(self._baseline.lanes, self._old.loc[sites, "name"]).sum())
        return f", with {counted(count, 'lane')}" * bool(count)

    def _named(self, frame: pd.DataFrame, rows: list[int]) -> str:
        if len(rows) > 1:
            return counted(len(rows), self._noun)
        row = frame.loc[rows[0]]
        return row["name"] if self._table == SITES.name else lane_name(*row[LANE_KEY])

    def _describe(self, column: str, rows: list[int]) -> str:
        what = self._labels.column_word(column)
        if column == "quantity":
            what = listed([QUANTITY_WORDS.get(role, column) for role in self._new.loc[rows, "role"].unique()])
        elif column in CRITERIA and self._table == SITES.name:
            what = f"handling {what}"
        if column == "status" and self._new.loc[rows, column].isin(["open", "closed"]).all():
            return self._kept_and_closed(rows)
        if len(rows) > 1:
            return f"Changed the {what} of {counted(len(rows), self._noun)}{self._percentage(column, rows)}"
        old, new = (frame.loc[rows[0], column] for frame in (self._old, self._new))
        if column == "name":
            return f"Renamed {old} to {new}"
        blank = "unlimited" if column == limit_column(self._table) and what != "demand" else "blank"
        closed = " (closed)" if new == "0" and blank == "unlimited" else ""
        return f"{self._named(self._new, rows)}: {what} from {_shown(old) or blank} to {_shown(new) or blank}{closed}"

    def _kept_and_closed(self, sites: list[int]) -> str:
        kept, closed = ([site for site in sites if self._new.loc[site, "status"] == s] for s in ("open", "closed"))
        if not kept:
            return f"Closed {self._named(self._new, closed)}"
        rest = f" and closed {self._named(self._new, closed)}" if closed else ""
        return f"Kept {self._named(self._new, kept)} open{rest}"

    def _percentage(self, column: str, rows: list[int]) -> str:
        """Such as " by +5%", if all the values changed alike."""
        old, new = (pd.to_numeric(frame.loc[rows, column], errors="coerce") for frame in (self._old, self._new))
        percents = (100 * (new / old - 1)).round(6).unique()
        return f" by {percents[0]:+g}%" if len(percents) == 1 and math.isfinite(percents[0]) else ""


def _groups(rows: pd.Index) -> list[list[int]]:
    return [rows.tolist()] if len(rows) > _MOST_LISTED else [[row] for row in rows.tolist()]


def _shown(text: str) -> str:
    try:
        return grouped(read_number(text))
    except ValueError:
        return text
