"""Networks with trucks, minimums and single sourcing: by hand, published, and drawn from a seed."""

import random
from itertools import product

import numpy as np
import pandas as pd

from solver import InputError, Network
from tests.assortments import random_assortment
from tests.horizons import horizon, random_horizon

# Pedersen, Nielsen and Andersen (2008): an assignment problem of size 5, and its whole frontier.
_PEDERSEN_COSTS = "848 642 165 954 521 72 775 580 12 651 485 618 183 431 169 864 895 258 858 838 700 663 575 694 990"
_PEDERSEN_LEVELS = "100 348 880 13 41 952 39 355 999 286 527 157 982 617 834 89 83 809 46 132 110 5 230 51 6"
PEDERSEN_POINTS = list(
    zip(
        (1781, 1835, 1873, 1927, 1939, 2109, 2163, 2488, 2590, 2644, 3037, 3059, 3107, 3214, 3277, 3894, 4006),
        (3100, 2994, 2807, 2717, 2381, 2116, 2010, 1880, 1516, 1426, 1202, 1107, 974, 883, 693, 664, 620),
        strict=True,
    )
)
# Balinski (1961): a transportation problem with fixed charges. Each source has a row of unit costs and one of charges.
_BALINSKI = """
0.69 0.64 0.71 0.79 1.7 2.83 2.02 5.64 5.94 5.94 5.94 7.68
11 16 18 17 10 20 17 13 15 12 14 14
1.01 0.75 0.88 0.59 1.5 2.63 2.26 5.64 5.85 5.62 5.85 4.94
14 17 17 13 15 13 16 11 20 11 15 10
1.05 1.06 1.08 0.64 1.22 2.37 1.66 5.64 5.91 5.62 5.91 4.94
12 13 20 17 13 15 16 13 12 13 10 18
1.94 1.5 1.56 1.22 1.98 1.98 1.36 6.99 6.99 6.99 6.99 3.68
16 19 16 11 15 12 18 12 18 13 13 14
1.61 1.4 1.61 1.33 1.68 2.83 1.54 4.26 4.26 4.26 4.26 2.99
19 18 15 16 12 14 20 19 11 17 16 18
5.29 5.94 6.08 5.29 5.96 6.77 5.08 0.31 0.21 0.17 0.31 1.53
13 20 20 17 15 12 14 11 12 19 15 16
5.29 5.94 6.08 5.29 5.96 6.77 5.08 0.55 0.35 0.4 0.19 1.53
11 12 15 10 17 11 11 16 10 18 17 12
5.29 6.08 6.08 5.29 5.96 6.45 5.08 2.43 2.3 2.33 1.81 2.5
17 10 20 12 17 20 16 15 10 12 16 18
"""
BALINSKI_OPTIMUM = "471.55"


def _transportation(supplies, demands, single_source="", **lanes):
    sources, destinations = (
        [f"{letter}{n}" for n in range(len(own))] for letter, own in (("S", supplies), ("D", demands))
    )
    sites = pd.concat(
        [
            pd.DataFrame({"name": sources, "role": "source", "quantity": supplies}),
            pd.DataFrame(
                {"name": destinations, "role": "destination", "quantity": demands, "single_source": single_source}
            ),
        ]
    )
    return Network(sites, pd.DataFrame(product(sources, destinations), columns=["from", "to"]).assign(**lanes))


def pedersen():
    return _transportation(
        [1] * 5, [1] * 5, "yes", cost=_PEDERSEN_COSTS.split(), deterioration=_PEDERSEN_LEVELS.split()
    )


def balinski():
    costs, charges = np.reshape(_BALINSKI.split(), (8, 2, 12)).transpose(1, 0, 2).reshape(2, -1)
    supplies, demands = [15, 20, 45, 35, 25, 35, 10, 25], [20, 15, 20, 15, 5, 20, 30, 10, 35, 25, 10, 5]
    return _transportation(supplies, demands, cost=costs, deterioration=0, truck_cost=charges)


def two_carriers(**changed):
    """A truck takes 10 for 30, and parcels cost 5 each but are gentler. So the last 3 of 23 go as parcels."""
    return horizon(
        **{
            "sites": "name,role,quantity\nPlant,source,\nTown,destination,23",
            "lanes": "from,to,mode,cost,deterioration,truck_size,truck_cost\n"
            "Plant,Town,truck,,2,10,30\nPlant,Town,parcel,5,1,,",
        }
        | changed
    )


def two_depots(single_source="", **changed):
    """Near is the cheaper depot, but ships only 50 of the 70 that the two towns need."""
    return horizon(
        **{
            "sites": "name,role,quantity,single_source\nPlant,source,,\nNear,warehouse,50,\nFar,warehouse,60,\n"
            f"Ash,destination,40,{single_source}\nElm,destination,30,{single_source}",
            "lanes": "from,to,cost,deterioration\nPlant,Near,1,1\nPlant,Far,1,1\n"
            "Near,Ash,1,1\nNear,Elm,1,1\nFar,Ash,4,1\nFar,Elm,3,1",
        }
        | changed
    )


def random_fleet(seed, optional=False):
    """Return tables of any shape that the model allows, with some of every rule. A refused draw is drawn again."""
    rng, tables = random.Random(seed), (random_assortment if seed % 2 else random_horizon)(seed, optional)
    sites, lanes = tables["sites"], tables["lanes"]

    def column(table, share, *choices):
        return pd.Series(
            [str(rng.choice(choices)) if rng.random() < share else "" for _ in table.index], table.index, "str"
        )

    share = min(0.5, 12 / (len(lanes) * len(tables.get("periods", [0])) + 1))
    charges = {
        "truck_cost": column(lanes, share, 0, 7, 20, 32.5),
        "truck_deterioration": column(lanes, share / 4, 3, 9),
    }
    lanes = lanes.assign(truck_size=column(lanes, 0.7, 4, 7, 10), min_load=column(lanes, share / 2, 3, 6), **charges)
    sites = sites.assign(
        min_throughput=column(sites, 0.2, 2, 5, 9).mask(sites["role"] == "destination", ""),
        single_source=column(sites, 0.4, "yes").mask(sites["role"] == "source", ""),
    )
    try:
        if Network(**(tables := tables | {"sites": sites, "lanes": lanes})).has_load_rules:
            return tables
    except InputError:
        pass
    return random_fleet(seed + 1000, optional)


def tiny_fleet(seed):
    """Return tables with so few units that every plan can be listed: two sources, two destinations and four lanes."""
    rng = random.Random(seed)

    def maybe(share, low, high):
        return rng.randint(low, high) if rng.random() < share else ""

    sites = [(name, "source", maybe(0.7, 4, 9), maybe(0.3, 1, 4), "") for name in "AB"]
    sites += [(name, "destination", rng.randint(2, 7), "", rng.choice(["", "", "yes"])) for name in "XY"]
    lanes = [
        (
            *ends,
            "",
            rng.randint(0, 9),
            rng.randint(0, 9),
            maybe(0.7, 2, 4),
            maybe(0.8, 1, 15),
            maybe(0.3, 1, 9),
            maybe(0.3, 2, 3),
        )
        for ends in product("AB", "XY")
    ]
    columns = {
        "sites": "name role quantity min_throughput single_source",
        "lanes": "from to mode cost deterioration truck_size truck_cost truck_deterioration min_load",
    }
    return {
        name: pd.DataFrame(rows, columns=columns[name].split()).astype(str)
        for name, rows in (("sites", sites), ("lanes", lanes))
    }
