import re
from fractions import Fraction

import pytest

from solver import InfeasibleError, Network, solve
from tests.networks import mill, network, random_tables
from tests.reference import most_deliverable


def explanation(network):
    with pytest.raises(InfeasibleError) as caught:
        solve(network)
    return str(caught.value)


def test_closing_w6():
    text = explanation(mill(W6=0))
    assert "353 t short" in text
    assert (
        "Warehouses full: W1 (2,900 t), W2 (2,624 t), W3 (3,560 t), W4 (4,213 t) and W5 (3,729 t), 17,026 t in all"
        in text
    )
    assert "Closed: W6" in text


@pytest.mark.parametrize(
    ("supply", "capacity", "is_blamed"), [(4, 9, False), (9, 4, True), (0, 9, False), (9, 0, True)]
)
def test_a_closed_site_is_blamed_only_if_goods_could_get_to_it(supply, capacity, is_blamed):
    sites = f"name,role,quantity\nS,source,{supply}\nW,warehouse,{capacity}\nShut,warehouse,0\nD,destination,6"
    text = explanation(network(sites, "from,to,cost,deterioration\nS,W,1,1\nS,Shut,1,1\nW,D,1,1\nShut,D,1,1"))
    assert ("Shut" in text) == is_blamed
    assert text.endswith(f"lower the demand by {6 - min(supply, capacity)}.")


def test_a_closed_site_is_named_if_nothing_else_explains_a_shortage():
    sites = "name,role,quantity\nS,source,4\nShut,warehouse,0\nX,destination,6\nY,destination,1"
    text = explanation(network(sites, "from,to,cost,deterioration\nS,X,1,1\nS,Shut,1,1\nShut,Y,1,1"))
    assert "Y needs 1, but only 0 can reach it. Closed: Shut." in text


def test_separate_causes_are_told_apart():
    lines = explanation(
        network(
            "name,role,quantity\nA,source,4\nB,source,\nX,destination,6\nY,destination,5\nZ,destination,2\nOK,destination,1",
            "from,to,cost,deterioration,capacity,mode\nA,X,1,1,,\nB,Y,1,1,2,rail\nB,OK,1,1,,",
        )
    ).splitlines()
    assert lines[0].startswith("Demand cannot be met: 7 short")
    assert lines[1] == "No route leads from a source to Z (2). Add a lane."
    assert lines[2].startswith("X needs 6, but only 4 can reach it. Supplies used up: A (4).")
    assert lines[3].startswith("Y needs 5, but only 2 can reach it. Lanes full: B → Y (rail) (2).")


def test_the_causes_add_up_to_the_shortfall():
    explained = 0
    for seed in range(100):
        sites, lanes = random_tables(seed, "ties")
        short = sum(map(Fraction, sites.query("role == 'destination'")["quantity"])) - most_deliverable(sites, lanes)
        if short:
            text = explanation(Network(sites, lanes))
            cut_off = re.findall(r"\((\d+)\)", "".join(re.findall("No route.*", text)))
            assert sum(map(int, cut_off + re.findall(r"demand by (\d+)", text))) == short
            explained += 1
    assert explained > 15
