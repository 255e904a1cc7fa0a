"""Networks for tests: written out, changed, or drawn at random from a seed."""

import io
import random
from decimal import Decimal
from functools import cache

import pandas as pd

from solver import Network, read_network

MILL_POINTS = [(102914, 23301), (103412, 21807), (105496, 20765), (107171, 20430)]
ENGINES = ["cbc", "stepping-stone", "sweep"]


def table(text):
    rows = "\n".join(line.strip() for line in text.strip().splitlines())
    return pd.read_csv(io.StringIO(rows), dtype=str, keep_default_na=False)


def network(sites, lanes):
    return Network(table(sites), table(lanes))


@cache
def mill(**quantities):
    whole = mill() if quantities else read_network("mill_company")
    sites = whole.sites
    for name, quantity in quantities.items():
        sites.loc[sites["name"] == name, "quantity"] = quantity
    return Network(sites, whole.lanes, whole.labels)


def points(frontier):
    return list(zip(frontier.points["cost"], frontier.points["deterioration"], strict=True))


def _digits(rng, digits, decimals):
    return Decimal(rng.randrange(10 ** rng.randint(1, digits))).scaleb(-decimals)


# Each draws a (quantity, cost, deterioration).
STYLES = {
    "ties": lambda rng: (rng.randint(0, 4), rng.randint(0, 2), rng.randint(0, 2)),
    "ordinary": lambda rng: (rng.randint(1, 90), _digits(rng, 4, 2), rng.randint(0, 50)),
    "big_m": lambda rng: (rng.randint(1, 90), rng.choice([999999999, *[_digits(rng, 3, 2)] * 4]), rng.randint(0, 9)),
    "lopsided": lambda rng: (_digits(rng, 5, 3), rng.randrange(10**6), _digits(rng, 3, 9)),
    "huge": lambda rng: tuple(rng.randrange(10**12) for _ in range(3)),
    "wide": lambda rng: (_digits(rng, 12, 4), _digits(rng, 12, 6), _digits(rng, 12, 0)),
}


def random_tables(seed, style=None, size=3):
    """Any shape the model allows. Many of these cannot meet their demand."""
    rng = random.Random(seed)
    draw = STYLES[style or list(STYLES)[seed % len(STYLES)]]
    counts = {
        "source": rng.randint(1, size),
        "warehouse": rng.randint(0, size),
        "destination": rng.randint(1, size + 1),
    }
    sites = []
    for role, count in counts.items():
        for number in range(count):
            quantity, cost, deterioration = draw(rng)
            ships = role != "destination"
            handling = [cost, deterioration] if ships and rng.random() < 0.2 else ["", ""]
            sites.append([f"{role[0]}{number}", role, "" if ships and rng.random() < 0.35 else quantity, *handling])
    lanes = []
    for origin, origin_role, *_ in sites:
        for target, target_role, *_ in sites:
            if origin == target or origin_role == "destination" or target_role == "source":
                continue
            for mode in ("", "rail")[: rng.choice([0, 1, 1, 1, 2])]:
                capacity, cost, deterioration = draw(rng)
                lanes.append([origin, target, cost, deterioration, capacity if rng.random() < 0.3 else "", mode])
    return (
        pd.DataFrame(sites, columns=["name", "role", "quantity", "cost", "deterioration"]).astype(str),
        pd.DataFrame(lanes, columns=["from", "to", "cost", "deterioration", "capacity", "mode"]).astype(str),
    )
