"""Today's plan in a study. A what-if that removes a lane does not change what that lane carries today."""

from solver.model.schema import LANES, SITES
from solver.studies.draft import Draft
from solver.studies.edits import set_cells
from solver.studies.reverting import restore_rows


def with_todays_lanes(draft: Draft, baseline: Draft) -> Draft:
    """Those that were removed are put back with no capacity, and so are their sites."""
    if "current" not in baseline.lanes.later_columns:
        return draft
    lanes, sites = baseline.lanes.frame, baseline.sites.frame
    gone = lanes[lanes["current"] != ""].drop(draft.lanes.frame.index, errors="ignore")
    if gone.empty:
        return draft
    ends = sites.index[sites["name"].isin(gone["from"]) | sites["name"].isin(gone["to"])]
    draft = restore_rows(
        restore_rows(draft, baseline, SITES.name, ends.tolist()), baseline, LANES.name, gone.index.tolist()
    )
    return set_cells(draft, LANES.name, {(row, "capacity"): "0" for row in gone.index.tolist()})
