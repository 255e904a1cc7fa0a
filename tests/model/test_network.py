import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from solver import InputError, Network, solve
from tests.networks import mill, network, points, table

SITES = "name,role,quantity\nS,source,\nD,destination,3"


def test_every_problem_is_listed_at_once_with_its_place():
    with pytest.raises(InputError) as caught:
        network(
            """name,role,quantity
            Plant,source,-5
            Depot,warehouse,lots
            Depot,warehouse,1
            Town,destination,
            Port,harbour,1""",
            """from,to,cost,deterioration
            Plant,Dept,1,1
            Town,Depot,1,1
            Depot,Plant,1,
            Depot,Depot,1,1
            Plant,Town,1,1
            Plant,Town,2,#N/A""",
        )
    expected = [
        ("sites", 1, "quantity", "-5 is negative"),
        ("sites", 2, "quantity", '"lots" is not a number'),
        ("sites", 3, "name", "duplicate"),
        ("sites", 4, "quantity", "demand is missing"),
        ("sites", 5, "role", "not a role"),
        ("lanes", 1, "to", 'did you mean "Depot"?'),
        ("lanes", 2, "from", "cannot start at the destination"),
        ("lanes", 3, "to", "cannot end at the source"),
        ("lanes", 3, "deterioration", "missing"),
        ("lanes", 4, "to", "to itself"),
        ("lanes", 6, "deterioration", "#N/A"),
        ("lanes", 6, "to", "duplicate lane"),
    ]
    assert [(p.table, p.row, p.column) for p in caught.value.problems] == [row[:3] for row in expected]
    assert all(row[3] in problem.cause for row, problem in zip(expected, caught.value.problems, strict=True))
    assert pickle.loads(pickle.dumps(caught.value)).problems == caught.value.problems


def test_a_missing_column_is_named():
    with pytest.raises(InputError, match="lanes, column deterioration: this column is missing"):
        network(SITES, "from,to,cost\nS,D,1")


def test_frames_of_any_type_and_index_are_accepted():
    sites = pd.DataFrame(
        {"Name": [1, 2], "role": ["Source ", "destination"], "quantity": [None, Decimal(3)]}, index=[7, 7]
    )
    lanes = pd.DataFrame(
        {"from": [1.0], "to": ["2"], "cost": np.float32([0.1]), "deterioration": pd.array([2], "Int64")}
    )
    assert points(solve(Network(sites, lanes))) == [(Decimal("0.3"), 6)]


def test_a_network_cannot_be_changed_through_its_tables():
    original = mill()
    sites = original.sites
    sites.loc[0, "quantity"] = 1
    assert original == mill() != Network(sites, original.lanes, original.labels)


@pytest.mark.parametrize(("cost", "total"), [(0.1 + 0.2, "0.9"), (0.1 + 0.2 - 0.3, "0"), (5e15, "15e15")])
def test_float_noise_is_not_data(cost, total):
    lanes = pd.DataFrame({"from": ["S"], "to": ["D"], "cost": [cost], "deterioration": [0]})
    noisy = Network(table(SITES), lanes)
    assert (noisy.notices, solve(noisy).plan(1).cost) == ((), Decimal(total))


def test_twelve_digits_are_exact_and_more_are_rounded_aloud():
    exact = network(SITES, "from,to,cost,deterioration,mode\nS,D,9999999999.99,0,a\nS,D,0.01,1,b")
    assert (exact.notices, points(solve(exact))[-1][0]) == ((), Decimal("29999999999.97"))
    (notice,) = network(SITES, "from,to,cost,deterioration,mode\nS,D,9999999999,0,a\nS,D,1.234,1,b").notices
    assert notice.startswith("lanes, row 2, column cost: 1.234 is rounded to 1.23")
    assert "9999999999" in notice


def test_a_cost_that_would_be_lost_is_refused():
    with pytest.raises(
        InputError, match=r"row 1, column cost: 1000000000000000 is so large .* 0.01 would round to zero"
    ):
        network(SITES, "from,to,cost,deterioration,mode\nS,D,1e15,0,a\nS,D,0.01,1,b")


def test_a_limit_far_above_all_demand_costs_no_digits():
    roomy = network("name,role,quantity\nS,source,1e30\nD,destination,0.001", "from,to,cost,deterioration\nS,D,2,0")
    assert (roomy.notices, points(solve(roomy))) == ((), [(Decimal("0.002"), 0)])
