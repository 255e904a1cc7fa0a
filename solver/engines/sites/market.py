"""The Lagrangian relaxation of the site problem, told as a market.

Give every destination a price that it pays, and every site a price at which it sells to warehouses. Then nothing ties
the sites together: each buys and sells for its own best profit, within its capacity and with no lane carrying more
than either end can take. It opens if that covers its fixed charge. Whatever the prices, the demand's worth less all
profits is a lower bound on the weighted sum, and goods in short supply show which prices should rise.
"""

from typing import NamedTuple

import numpy as np

from solver.engines.simplex.compiling import signed, step, unsigned
from solver.engines.sites.problem import SiteProblem
from solver.model.schema import CLOSED, CRITERIA, DESTINATION, OPEN, OPTIONAL, SOURCE, Floats, Ints, Mask


class Lanes(NamedTuple):
    """Grouped by site: those of site i are `first[i]` to `first[i + 1]`."""

    first: Ints
    partner: Ints
    limit: Floats
    cost: Floats
    deterioration: Floats
    charge: Floats  # the weighted sum of the two


class Deals(NamedTuple):
    """Room for what the sites would do: with whom, how much, and at what price. Grouped by site as lanes are."""

    first: Ints
    partner: Ints
    amount: Floats
    price: Floats


class Market(NamedTuple):
    """By site. The last is a fictitious source, which serves whatever demand may go unmet, for nothing."""

    shippers: Ints
    is_source: Mask
    capacity: Floats
    resale: Floats  # the most that it could send to warehouses
    demand: Floats
    fixed_cost: Floats
    fixed_deterioration: Floats
    sales: Lanes  # to destinations
    purchases: Lanes  # of warehouses


class Trade(NamedTuple):
    """The outcome at some prices, by site."""

    loss: Floats  # its fixed charge less its profit if it opens, beyond that of a site that only just does
    opens: Floats  # 1 or 0
    shortage: Floats  # of the goods that its price is for
    deals: Deals
    order: Ints


def build_market(problem: SiteProblem) -> Market:
    network = problem.network
    destinations, fictitious = np.flatnonzero(network.roles == DESTINATION), len(network.roles)
    unmet = network.demand - problem.delivery
    excused = destinations if unmet else destinations[:0]
    roles, size = np.append(network.roles, SOURCE), np.append(np.minimum(network.quantities, network.demand), unmet)
    origins = np.append(network.origins, np.full(len(excused), fictitious))
    targets = np.append(network.targets, excused)
    limit = np.minimum(np.append(network.capacities, size[excused]), np.minimum(size[origins], size[targets]))
    values = [np.append(getattr(network, c) * float(network.stretch(c)), np.zeros(len(excused))) for c in CRITERIA]
    is_sale = roles[targets] == DESTINATION

    def grouped(chosen: Mask, owner: Ints, partner: Ints) -> Lanes:
        lanes = np.flatnonzero(chosen & (limit > 0))
        lanes = lanes[np.argsort(owner[lanes], kind="stable")]
        first = np.searchsorted(owner[lanes], np.arange(len(roles) + 1))
        columns = (column[lanes].astype(float) for column in (limit, *values, limit))
        return Lanes(first, partner[lanes].astype(np.uint32), *columns)

    return Market(
        shippers=np.flatnonzero((roles != DESTINATION) & (size > 0) | (np.append(network.status, OPEN) == OPTIONAL)),
        is_source=roles == SOURCE,
        capacity=size.astype(float),
        resale=np.minimum(size, np.bincount(origins[~is_sale], limit[~is_sale], len(roles))).astype(float),
        demand=np.where(roles == DESTINATION, size, 0.0),
        fixed_cost=np.append(network.fixed["cost"], 0).astype(float),
        fixed_deterioration=np.append(network.fixed["deterioration"], 0).astype(float),
        sales=grouped(is_sale, origins, targets),
        purchases=grouped(~is_sale, targets, origins),
    )


def new_trade(market: Market) -> Trade:
    sites = len(market.demand)
    room = len(market.sales.limit) + 2 * len(market.purchases.limit) + 3 * sites + 1
    deals = Deals(np.zeros(sites + 1, np.int64), np.zeros(room, np.uint32), np.zeros(room), np.zeros(room))
    return Trade(np.zeros(sites), np.zeros(sites), np.zeros(sites), deals, np.zeros(sites, np.int64))


@step
def weigh(lanes: Lanes, on_cost: float, on_deterioration: float) -> None:
    for lane in range(unsigned(len(lanes.charge))):
        lanes.charge[lane] = on_cost * lanes.cost[lane] + on_deterioration * lanes.deterioration[lane]


@step
def trade_at(market: Market, weights: Floats, status: Ints, spare: Ints, prices: Floats, trade: Trade) -> float:
    """The bound at these prices. Between `spare[0]` and `spare[1]` of the sites that are still optional must open."""
    deals, count, bound = trade.deals, 0, 0.0
    for place, site in enumerate(market.shippers):
        deals.first[place] = count
        if status[site] != CLOSED:
            count, profit = _do_business(market, site, status, prices, deals, count)
            fixed = weights[0] * market.fixed_cost[site] + weights[1] * market.fixed_deterioration[site]
            trade.loss[site] = fixed - profit
    deals.first[len(market.shippers)] = count
    threshold = _open_the_best(market, status, spare, trade)
    for site in range(unsigned(len(prices))):
        trade.shortage[site] = market.demand[site]
        bound += market.demand[site] * prices[site]
    for place, site in enumerate(market.shippers):
        if trade.opens[site]:
            bound += trade.loss[site]
            for deal in range(unsigned(deals.first[place]), unsigned(deals.first[place + 1])):
                trade.shortage[deals.partner[deal]] -= deals.amount[deal]
        trade.loss[site] -= threshold
    return bound


@step
def _do_business(
    market: Market, site: int, status: Ints, prices: Floats, deals: Deals, start: int
) -> tuple[int, float]:
    """Write the site's best deals from `start` on, purchases as negative amounts. Gives their end and the profit.

    It buys as much as it can hold, from the cheapest sellers. Then it sells to the highest bidders, among whom are
    those sellers, at the price paid: that undoes a purchase which does not pay.
    """
    stock, cheapest, bought, end = market.capacity[site], 0.0, start, start
    if not market.is_source[site]:
        bought, stock = _keep_highest(
            deals, start, _offers(market.purchases, site, status, prices, deals, start), stock
        )
        cheapest, end = np.inf, bought
        for deal in range(start, bought):
            price = -deals.price[deal]
            end = _write(deals, end, deals.partner[deal], deals.amount[deal], price)
            deals.amount[deal], deals.price[deal], cheapest = -deals.amount[deal], price, min(cheapest, price)
    if market.resale[site] > 0 and prices[site] >= cheapest:
        end = _write(deals, end, site, market.resale[site], prices[site])
    end, _ = _keep_highest(deals, bought, _bids(market.sales, site, prices, cheapest, deals, end), stock)
    profit = 0.0
    for deal in range(unsigned(start), unsigned(end)):
        profit += deals.amount[deal] * deals.price[deal]
    return end, profit


@step
def _offers(purchases: Lanes, site: int, status: Ints, prices: Floats, deals: Deals, end: int) -> int:
    """At negative prices, so that the cheapest are the highest."""
    for lane in range(unsigned(purchases.first[site]), unsigned(purchases.first[site + 1])):
        seller = purchases.partner[lane]
        if status[seller] != CLOSED:
            end = _write(deals, end, seller, purchases.limit[lane], -prices[seller] - purchases.charge[lane])
    return end


@step
def _bids(sales: Lanes, site: int, prices: Floats, cheapest: float, deals: Deals, end: int) -> int:
    for lane in range(unsigned(sales.first[site]), unsigned(sales.first[site + 1])):
        price = prices[sales.partner[lane]] - sales.charge[lane]
        _write(deals, end, sales.partner[lane], sales.limit[lane], price)
        end += price > cheapest  # without a branch, which would often be mispredicted
    return end


@step
def _keep_highest(deals: Deals, start: int, end: int, room: float) -> tuple[int, float]:
    """Move the highest-priced deals that fit to the front, the last in part. Gives their end and their amount.

    This is Hoare's selection, by amount in place of rank.
    """
    left, amount = room, 0.0
    for deal in range(unsigned(start), unsigned(end)):
        amount += deals.amount[deal]
    if amount <= room:
        return end, amount
    while start < end and left > 0:
        _swap(deals, (start + end) // 2, end - 1)
        above, amount = start, 0.0
        for deal in range(start, end - 1):
            is_above = deals.price[deal] > deals.price[end - 1]
            amount += deals.amount[deal] * is_above
            _swap(deals, deal, above)
            above += is_above
        if amount > left:
            end = above
        else:
            _swap(deals, above, end - 1)
            deals.amount[above] = min(deals.amount[above], left - amount)
            start, left = above + 1, left - amount - deals.amount[above]
    return start, room


@step
def _write(deals: Deals, place: int, partner: int, amount: float, price: float) -> int:
    at = unsigned(place)
    deals.partner[at], deals.amount[at], deals.price[at] = partner, amount, price
    return place + 1


@step
def _swap(deals: Deals, one: int, other: int) -> None:
    a, b = unsigned(one), unsigned(other)
    deals.partner[a], deals.partner[b] = deals.partner[b], deals.partner[a]
    deals.amount[a], deals.amount[b] = deals.amount[b], deals.amount[a]
    deals.price[a], deals.price[b] = deals.price[b], deals.price[a]


@step
def _open_the_best(market: Market, status: Ints, spare: Ints, trade: Trade) -> float:
    """Those that gain, or the best of them or a few more, if their number is limited.

    Gives the loss at which a site just opens.
    """
    free = gaining = 0
    for site in market.shippers:
        trade.opens[site] = status[site] == OPEN or (status[site] == OPTIONAL and trade.loss[site] < 0)
        if status[site] == OPTIONAL:
            trade.order[free] = site
            free, gaining = free + 1, gaining + signed(trade.loss[site] < 0)
    wanted = min(max(gaining, spare[0]), spare[1])
    if wanted == gaining:
        return 0.0
    _sort_by(trade.order, free, trade.loss)
    for place in range(free):
        trade.opens[trade.order[place]] = place < wanted
    return trade.loss[trade.order[wanted if wanted < gaining else wanted - 1]]


@step
def _sort_by(order: Ints, count: int, keys: Floats) -> None:
    for end in range(1, count):
        site, place = order[end], end
        while place > 0 and keys[order[place - 1]] > keys[site]:
            order[place], place = order[place - 1], place - 1
        order[place] = site
