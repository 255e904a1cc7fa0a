"""How two plans differ, and how two frontiers compare like for like."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import pandas as pd

from solver.model.schema import LANE_KEY
from solver.numerals import as_decimal
from solver.results.frontier import Frontier
from solver.results.plan import Plan


def compare_plans(before: Plan, after: Plan) -> pd.DataFrame:
    """The lanes whose quantity differs, the largest change first. The plans may be of different networks."""
    return differing_shipments(before, after, {})


def differing_shipments(before: Plan, after: Plan, renamed: Mapping[str, str]) -> pd.DataFrame:
    """`renamed` says what the earlier plan's sites are called in the later."""
    old = {(renamed.get(a, a), renamed.get(b, b), mode): amount for (a, b, mode), amount in _quantities(before).items()}
    new = _quantities(after)
    pairs = {lane: (old.get(lane, Decimal(0)), new.get(lane, Decimal(0))) for lane in old | new}
    rows = [(*lane, a, b, as_decimal(Fraction(b) - Fraction(a))) for lane, (a, b) in pairs.items() if a != b]
    table = pd.DataFrame(rows, columns=[*LANE_KEY, "before", "after", "change"])
    return table.sort_values("change", key=abs, ascending=False, kind="stable", ignore_index=True)


def _quantities(plan: Plan) -> dict[tuple[str, str, str], Decimal]:
    shipments = plan.shipments
    lanes = zip(*(shipments[column].tolist() for column in LANE_KEY), strict=True)
    return dict(zip(lanes, shipments["quantity"], strict=True))


@dataclass(frozen=True)
class LikeForLike:
    deterioration: Fraction
    extra_cost: Fraction


def like_for_like(baseline: Frontier, changed: Frontier, near: Decimal) -> LikeForLike | None:
    """The difference in cost at the deterioration nearest to `near` that both reach. None if there is none."""
    spans = [frontier.points["deterioration"] for frontier in (baseline, changed)]
    lowest, highest = max(span.iloc[-1] for span in spans), min(span.iloc[0] for span in spans)
    if lowest > highest:
        return None
    level = Fraction(min(max(near, lowest), highest))
    return LikeForLike(level, _cost_at(changed, level) - _cost_at(baseline, level))


def _cost_at(frontier: Frontier, deterioration: Fraction) -> Fraction:
    unit = frontier.network.integers.grand_unit
    return (frontier.least_within(1, deterioration / unit("deterioration")) or 0) * unit("cost")
