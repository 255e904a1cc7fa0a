"""Finds prices that give a high bound, by the volume algorithm of Barahona and Anbil (2000).

Each step raises the best prices so far along a running average of the shortages. The same average of the sites'
decisions tends to the linear program's answer, and so says how undecided each site is.
"""

from typing import NamedTuple

import numpy as np

from solver.engines.simplex.compiling import kernel, step, unsigned
from solver.engines.sites.market import Market, Trade, new_trade, trade_at, weigh
from solver.engines.sites.skyline import GUARD
from solver.model.schema import Floats, Ints

_BOLDNESS, _BOLDER, _SHYER = 0.3, 1.2, 0.85  # at the start, after a step that gains, and after one that does not
_LEAST_SHARE, _MOST_SHARE = 0.05, 0.3  # of the latest step in the running averages


class Estimates(NamedTuple):
    """For one node of the search, by weights and then by site."""

    bounds: Floats
    prices: Floats
    priced_bounds: Floats  # at these very prices, which the losses belong to
    losses: Floats
    openness: Floats

    @classmethod
    def starting_from(cls, bounds: Floats, prices: Floats) -> "Estimates":
        return cls(bounds.copy(), prices.astype(float), np.zeros_like(bounds), *np.zeros((2, *prices.shape)))


class Workroom(NamedTuple):
    trade: Trade
    trial: Floats
    direction: Floats
    ease: Floats  # how far a unit of shortage moves each price


def new_workroom(market: Market) -> Workroom:
    size = np.where(market.demand > 0, market.demand, market.resale)
    ease = np.divide(1, size, out=np.zeros_like(size), where=size > 0)
    return Workroom(new_trade(market), np.zeros_like(size), np.zeros_like(size), ease)


@kernel
def raise_bounds(
    market: Market,
    room: Workroom,
    weights: Floats,
    status: Ints,
    spare: Ints,
    goals: Floats,
    steps: int,
    found: Estimates,
) -> None:
    """Work on the weights that have a goal above 0, each until its bound passes that or the steps are spent."""
    for k in range(len(weights)):
        if goals[k] > 0:
            weigh(market.sales, weights[k, 0], weights[k, 1])
            weigh(market.purchases, weights[k, 0], weights[k, 1])
            bound = _ascend(
                market,
                room,
                weights[k],
                status,
                spare,
                goals[k],
                steps,
                found.prices[k],
                found.losses[k],
                found.openness[k],
            )
            found.priced_bounds[k] = bound - GUARD * _size_of_terms(market, found.prices[k], bound)
            found.bounds[k] = max(found.bounds[k], found.priced_bounds[k])


@step
def _ascend(
    market: Market,
    room: Workroom,
    weights: Floats,
    status: Ints,
    spare: Ints,
    goal: float,
    steps: int,
    prices: Floats,
    losses: Floats,
    openness: Floats,
) -> float:
    trade, best, boldness, stride = room.trade, -np.inf, _BOLDNESS, 0.0
    for taken in range(steps):
        for site in range(unsigned(len(prices))):
            room.trial[site] = max(0.0, prices[site] + stride * room.ease[site] * room.direction[site])
        bound = trade_at(market, weights, status, spare, room.trial, trade)
        if bound > best:
            best, boldness = bound, min(2.0, boldness * _BOLDER)
            _blend(prices, room.trial, 1.0)
            _blend(losses, trade.loss, 1.0)
        else:
            boldness *= _SHYER
        share = max(_LEAST_SHARE, min(_MOST_SHARE, 2 / (taken + 2))) if taken else 1.0
        _blend(room.direction, trade.shortage, share)
        _blend(openness, trade.opens, share)
        length = _squared_length(room, prices)
        if best > goal * (1 + 1e-7) or length == 0:
            break
        stride = boldness * (goal * 1.001 - best) / length
    return best


@step
def _blend(average: Floats, latest: Floats, share: float) -> None:
    for site in range(unsigned(len(average))):
        average[site] = (1 - share) * average[site] + share * latest[site]


@step
def _squared_length(room: Workroom, prices: Floats) -> float:
    """Of the direction, as far as prices can follow it: none falls below 0."""
    length = 0.0
    for site in range(unsigned(len(prices))):
        shortage = room.direction[site]
        length += room.ease[site] * shortage * shortage * (shortage > 0 or prices[site] > 0)
    return length


@step
def _size_of_terms(market: Market, prices: Floats, bound: float) -> float:
    """Rounding errors grow with the terms that were added up, which may be far larger than their sum."""
    size = abs(bound)
    for site in range(unsigned(len(prices))):
        size += prices[site] * (market.demand[site] + market.resale[site])
    return size
