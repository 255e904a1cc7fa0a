import itertools
import random
import re
import subprocess
from dataclasses import replace
from decimal import Decimal

import pandas as pd
import pulp
import pytest

from solver import InputError, Network, choose, read_network, solve
from solver.analysis.cross_check import cross_check
from solver.analysis.lp_export import lp_file
from solver.analysis.phase_one import trace
from solver.analysis.tableau import Tableau
from tests.networks import mill, random_tables

_ = None
TAB_3 = [
    [2900, 1450, _, _, _, _, _],
    [_, 1174, 3560, 606, _, _, _],
    [_, _, _, 3607, 1713, _, _],
    [_, _, _, _, 2016, 353, 1648],
    [_, _, _, _, _, 3658],
    [910],
    [1990, 863],
    [_, 1761, 833],
    [_, _, 1466],
    [_, _, 1261, 498],
    [_, _, _, 2848],
    [_, _, _, 867, 522],
    [_, _, _, _, 2136],
    [_, _, _, _, 1071, 353],
]


def test_the_first_table_is_the_papers_and_the_last_is_optimal():
    first, *_middle, last = Tableau(mill()).steps(Decimal(1), Decimal(0))
    assert first.filled == {(r, c): value for r, row in enumerate(TAB_3) for c, value in enumerate(row) if value}
    assert first.totals == (152955, 32885)
    assert (last.totals, last.primal, last.dual, last.move) == ((102914, 23301), 102914, 102914, None)
    costs = mill().lanes["cost"].tolist()
    assert all(u + v <= cost for (u, v), cost in zip(itertools.product(last.u, last.v), costs, strict=False))
    assert all(v + w <= cost for (v, w), cost in zip(itertools.product(last.v_prime, last.w), costs[24:], strict=True))
    assert max(*last.u, *(v + v_prime for v, v_prime in zip(last.v, last.v_prime, strict=True))) == 0


@pytest.mark.parametrize("seed", range(25))
def test_each_table_follows_from_its_loop_on_degenerate_networks_with_missing_lanes(seed):
    rng = random.Random(seed)
    names = {"source": ["s1", "s2"], "warehouse": ["w1", "w2", "w3"], "destination": ["d1", "d2", "d3"]}
    quantities = {"source": [3, 6, None], "warehouse": [2, 4, None], "destination": [1, 2]}
    sites = [(name, role, rng.choice(quantities[role])) for role in names for name in names[role]]
    ends = [
        *itertools.product(names["source"], names["warehouse"]),
        *itertools.product(names["warehouse"], names["destination"]),
    ]
    ends.remove(rng.choice(ends))
    network = Network(
        pd.DataFrame(sites, columns=["name", "role", "quantity"]),
        pd.DataFrame(
            [(*lane, rng.randint(0, 3) / 2, rng.randint(0, 3)) for lane in ends],
            columns=["from", "to", "cost", "deterioration"],
        ),
    )
    tables = Tableau(network).steps(Decimal(1), Decimal("1.5"))
    for table, following in itertools.pairwise(tables):
        move = table.move
        expected = {
            cell: table.filled.get(cell, 0) + move.loop.get(cell, 0) * move.amount
            for cell in (*table.filled, move.entering)
        }
        assert expected.pop(move.leaving) == 0
        assert (following.filled, following.primal) == (expected, table.primal + move.amount * move.unit_change)
    best = choose(solve(network, "sweep"), rate=1.5)
    assert (*tables[-1].totals, tables[-1].dual) == (best.cost, best.deterioration, tables[-1].primal)


def test_a_network_that_does_not_fit_the_table_is_told_why():
    with pytest.raises(InputError, match="one lane between any two sites; no limits on lanes"):
        Tableau(read_network("fresh_produce"))


def test_phase_ones_iterations():
    rows = trace(solve(mill()), most=99)
    assert rows[0].weights == (2871, 4257)
    assert [row.found and (row.found.number, row.found.cost) for row in rows] == [
        (3, 103412),
        None,
        (4, 105496),
        None,
        None,
    ]
    assert [row.to_explore for row in rows] == [[(1, 3), (3, 2)], [(3, 2)], [(3, 4), (4, 2)], [(4, 2)], []]
    assert rows[-1].neighbours == [(1, 3), (3, 4), (4, 2)]


def test_the_cross_check_agrees_with_a_right_plan_and_not_with_a_wrong_one():
    frontier = solve(mill(), "sweep")
    check = cross_check(frontier, choose(frontier, max_cost=103000))
    assert check.plan_value == check.cbc_value == 110681
    wrong = cross_check(frontier, replace(frontier.plan(1), rates=frontier.plan(4).rates))
    assert wrong.plan_value > wrong.cbc_value


@pytest.mark.parametrize("seed", range(6))
def test_the_lp_file_solves_to_the_plans_value(seed, tmp_path):
    frontier = solve(Network(*random_tables(seed, "ordinary")) if seed else mill(), allow_shortfall=True)
    plan = choose(frontier)
    (tmp_path / "model.lp").write_text(lp_file(frontier, plan), encoding="utf-8")
    log = subprocess.run(
        [pulp.PULP_CBC_CMD.pulp_cbc_path, "model.lp", "-solve"], cwd=tmp_path, capture_output=True, text=True
    ).stdout
    assert float(re.search(r"Optimal objective (\S+)", log)[1]) == pytest.approx(
        float(cross_check(frontier, plan).plan_value)
    )
