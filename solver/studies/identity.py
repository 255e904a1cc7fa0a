"""Follows sites from one version of a network to another.

A site is its row's id, which no edit changes and no other site is given. Its name only finds it within one draft,
so names are translated before anything is carried from one draft to another.
"""

from collections.abc import Collection, Mapping
from itertools import count

import numpy as np
import pandas as pd

from solver.model.schema import LANE_KEY, LANES, SITES
from solver.studies.draft import Draft, Rows


def names_in(other: Draft, draft: Draft) -> dict[str, str]:
    """What the draft's sites are called in the other, where that differs.

    One that the other lacks keeps its name, unless a different site has it there.
    """
    if draft.sites.frame["name"].equals(theirs := other.sites.frame["name"]):
        return {}
    own = draft.sites.frame["name"].drop_duplicates()
    names = theirs.reindex(own.index).fillna(own)
    taken = {*theirs, *own}
    for row in own.index[~own.index.isin(theirs.index) & own.isin(theirs)]:
        names[row] = unused_name(f"{own[row]} (removed)", taken)
        taken.add(names[row])
    return dict(zip(own[own != names], names[own != names], strict=True))


def named_as(other: Draft, draft: Draft) -> Draft:
    """The draft, under the names that the other uses."""
    if not (renamed := names_in(other, draft)):
        return draft
    sites, lanes = draft.sites.frame, draft.lanes.frame
    return Draft(
        Rows(SITES, sites.assign(name=_translated(sites["name"], renamed))),
        Rows(LANES, lanes.assign(**{end: _translated(lanes[end], renamed) for end in ("from", "to")})),
    )


def recognised(newcomer: Draft, known: Draft) -> Draft:
    """A draft from files, which have only names: its rows take the ids of the known rows that are called alike."""

    def with_ids(rows: Rows, others: Rows, key: list[str]) -> Rows:
        ids = others.frame[key].drop_duplicates().reset_index(names="id")
        found = rows.frame[key].merge(ids, how="left", on=key)["id"]
        is_new = found.isna().to_numpy()
        fresh = others.new_ids(len(found))
        return Rows(
            rows.schema, rows.frame.set_axis(np.where(is_new, fresh, found.fillna(0).astype("int64"))).sort_index()
        )

    return Draft(with_ids(newcomer.sites, known.sites, ["name"]), with_ids(newcomer.lanes, known.lanes, LANE_KEY))


def unused_name(name: str, taken: Collection[str]) -> str:
    return next(free for number in count(1) if (free := f"{name} ({number})" if number > 1 else name) not in taken)


def _translated(names: pd.Series, renamed: Mapping[str, str]) -> pd.Series:
    return names.map(renamed).fillna(names).astype("str")
