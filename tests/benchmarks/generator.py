"""Invented two-stage networks of any size, in which cost and deterioration conflict."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from solver import Network
from solver.files.writing import network_zip

SIZES = {
    "small": (3, 5, 25),
    "local": (10, 20, 100),
    "district": (10, 30, 300),
    "regional": (20, 50, 1000),
    "national": (50, 100, 5000),
}
_SWITCHES = ("optional", "trucks", "single")


def generate(
    sources, warehouses, destinations, seed=1, optional=False, periods=0, products=0, trucks=False, single=False
):
    """Sites lie at random on a square. Both criteria grow with distance, each with its own noise.

    With `optional`, every warehouse has a fixed cost, and together they could hold three times the demand.
    With `periods`, demand has a peak that the sources cannot meet without stock, which the warehouses may hold.
    With `products`, each source makes two thirds of them, and they share every limit.
    With `trucks`, every lane is paid by the truck. With `single`, every destination has one warehouse.
    """
    rng = np.random.default_rng(seed)
    demand = rng.integers(20, 500, destinations)

    def tier(prefix, role, count, headroom=None):
        weights = rng.uniform(0.5, 1.5, count)
        quantity = np.ceil(headroom * demand.sum() * weights / weights.sum()) if headroom else demand
        names = [f"{prefix}{number}" for number in range(1, count + 1)]
        return pd.DataFrame(
            {"name": names, "role": role, "quantity": quantity, "spot": rng.random((count, 2)) @ [1000, 1000j]}
        )

    def stage(origins, targets):
        pairs = origins.merge(targets, how="cross")
        distance = 20 + np.abs(pairs["spot_x"] - pairs["spot_y"])
        cost, deterioration = (distance * rng.uniform(*noise, len(pairs)) for noise in ((0.07, 0.13), (0.002, 0.018)))
        return pd.DataFrame(
            {"from": pairs["name_x"], "to": pairs["name_y"], "cost": cost, "deterioration": deterioration}
        ).round(2)

    tiers = (
        tier("S", "source", sources, 1.1),
        tier("W", "warehouse", warehouses, 3 if optional else 1.25),
        tier("D", "destination", destinations),
    )
    if optional:
        size = tiers[1]["quantity"]
        tiers[1]["fixed_cost"] = (8 * np.sqrt(size.mean() * size) * rng.uniform(0.8, 1.2, warehouses)).round()
    lanes = pd.concat([stage(*tiers[:2]), stage(*tiers[1:])])
    if trucks:
        size = np.where(lanes["to"].str.startswith("W"), 330, 100)
        lanes = lanes.assign(truck_size=size, truck_cost=(lanes["cost"] * size).round(), cost=np.nan)
    if single:
        tiers[2]["single_source"] = "yes"
    weekly = _weekly_tables(rng, *tiers[1:], periods) if periods else {}
    tiers[1]["quantity"] = (tiers[1]["quantity"] * (1.3 if periods else 1)).round()
    if products:
        weekly |= _product_tables(
            rng, tiers[0], weekly.get("site_details", tiers[2].rename(columns={"name": "site"})), products
        )
        tiers[2]["quantity"] = np.nan
    return Network(pd.concat(tiers), lanes, **weekly)


def _product_tables(rng, sources, demand, count):
    names, places = [f"P{number}" for number in range(1, count + 1)], pd.factorize(demand["site"])[0]
    mix = rng.uniform(0.3, 1.7, (places.max() + 1, count))
    shares, demand = (mix / mix.sum(axis=1, keepdims=True))[places], demand.filter(["site", "period", "quantity"])
    details = [
        demand.assign(product=name, quantity=(demand["quantity"] * shares[:, n]).round())
        for n, name in enumerate(names)
    ]
    for place, (site, supply) in enumerate(sources[["name", "quantity"]].to_numpy()):
        made = [name for number, name in enumerate(names) if (place + number) % 3]
        details.append(pd.DataFrame({"site": site, "product": made, "quantity": round(2 * supply / len(made))}))
    products = pd.DataFrame({"name": names, "deterioration_factor": rng.uniform(0.2, 3, count).round(1)})
    return {"products": products, "site_details": pd.concat(details)}


def _weekly_tables(rng, warehouses, destinations, count):
    names = [f"Week {number}" for number in range(1, count + 1)]
    season = 1 + 0.6 * np.exp(-(((np.arange(count) + 0.5) / count - 0.67) ** 2) / 0.03)
    demand = np.outer(destinations["quantity"], season / season.mean())
    details = pd.MultiIndex.from_product([destinations["name"], names], names=["site", "period"]).to_frame()
    holding = rng.uniform((0.5, 0.2), (3, 1.5), (len(warehouses), 2)).round(2)
    stock = {"site": warehouses["name"], "capacity": warehouses["quantity"]}
    return {
        "periods": pd.DataFrame({"name": names}),
        "site_details": details.assign(quantity=(demand * rng.uniform(0.8, 1.2, demand.shape)).round().ravel()),
        "stock": pd.DataFrame(stock | {"cost": holding[:, 0], "deterioration": holding[:, 1]}),
    }


def folder_of(name, scratch):
    """A network's folder: the one named, or a generated one, such as local-optional-products, or local-12."""
    size, *traits = name.split("-")
    if size not in SIZES or not all(trait in (*_SWITCHES, "products") or trait.isdecimal() for trait in traits):
        return Path(name)
    periods = next((int(trait) for trait in traits if trait.isdecimal()), 0)
    network = generate(
        *SIZES[size], periods=periods, products=5 * ("products" in traits), **{own: own in traits for own in _SWITCHES}
    )
    with zipfile.ZipFile(io.BytesIO(network_zip(network))) as archive:
        archive.extractall(Path(scratch, name))
    return Path(scratch, name)
