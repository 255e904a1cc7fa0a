from collections import Counter
from fractions import Fraction

import pytest

from solver import Network, compare_plans, destination_costs, lane_usage, solve
from solver.analysis.comparison import like_for_like
from tests.networks import mill, network, random_tables


@pytest.mark.parametrize("seed", range(18))
def test_lane_usage_counts_plans_and_destination_costs_sum_to_the_totals(seed):
    frontier = solve(Network(*random_tables(seed, size=5)), "sweep", allow_shortfall=True)
    plans = [frontier.plan(number) for number in range(1, len(frontier) + 1)]
    counted = Counter(tuple(row) for plan in plans for row in plan.shipments[["from", "to", "mode"]].to_numpy())
    for *lane, count, used_by in lane_usage(frontier).to_numpy():
        assert count == counted[tuple(lane)]
        assert used_by == {0: "none", len(plans): "all"}.get(count, "some")
    shares = destination_costs(plans[-1])
    assert (sum(shares["cost"]), sum(shares["deterioration"])) == (
        Fraction(plans[-1].cost),
        Fraction(plans[-1].deterioration),
    )


def test_a_warehouses_inflow_is_shared_pro_rata():
    shared = network(
        "name,role,quantity\nA,source,1\nB,source,2\nW,warehouse,\nX,destination,1\nY,destination,2",
        "from,to,cost,deterioration\nA,W,4,0\nB,W,3,0\nW,X,1,0\nW,Y,0,0",
    )
    assert destination_costs(solve(shared).plan(1))["cost"].tolist() == [Fraction(13, 3), Fraction(20, 3)]


def test_the_difference_between_two_plans():
    frontier = solve(mill())
    difference = compare_plans(frontier.plan(2), frontier.plan(3))
    assert difference[["from", "to", "before", "after", "change"]].to_numpy().tolist() == [
        ["S3", "W5", 1107, 65, -1042],
        ["S4", "W5", 282, 1324, 1042],
    ]


def test_the_effect_of_a_change_is_told_like_for_like():
    baseline, larger = solve(mill()), solve(mill(W4=5000))
    # At 21,690 the baseline is 117 units along its segment of rate 2: 103,646 against 101,213.
    assert like_for_like(baseline, larger, 21690) == -2433
    assert like_for_like(baseline, larger, 19300) is None  # the baseline cannot be as gentle
    assert like_for_like(baseline, solve(mill(D9=0)), 21807) is None  # it delivers less
