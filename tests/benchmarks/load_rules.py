"""Times a network with trucks or single sourcing, beside HiGHS on the textbook model at five rates."""

import sys
import time
from collections import defaultdict
from contextlib import suppress
from functools import partial
from itertools import count, product

import numpy as np
import pulp

from solver import choose, read_network, solve, verify
from solver.model.schema import CRITERIA, SITE_DETAILS, STOCK
from solver.progress import silent
from solver.settings import TIME_LIMIT, Options
from solver.solving.clock import StopSearchError
from solver.solving.run import SolveRun
from tests.benchmarks.measuring import peak_megabytes, timed_once

_RATES, _PEER_SECONDS = (0, 1, 3, 8, 25), 12
_MOST_LANES_FOR_THE_PEER = 10_000


def measure_load_rules(folder, network, flags):
    solve(read_network("mixed_produce"), "sweep")  # loads the compiled code
    run, started = timed_once(partial(SolveRun, network, Options("sweep"), silent))
    print(f"\n{folder.name}: {len(network.lanes):,} lanes")
    print(f"  first plan      {started:9.2f} s")
    for until in (10, TIME_LIMIT):
        pause_at = time.perf_counter() + until - run.seconds
        run.advance(TIME_LIMIT - run.seconds, silent, lambda pause_at=pause_at: time.perf_counter() > pause_at)
        print(f"  a gap of {run.gap:<6.2%} {run.seconds:9.2f} s")
    run.halt()
    frontier, agree = run.frontier(), True
    print(f"  certificate     {timed_once(partial(verify, frontier))[1]:9.2f} s  for {len(frontier)} points")
    print(f"  a stop takes    {_stopping(run):9.2f} s")
    has_peer = flags.highs_seconds and len(network.lanes) <= _MOST_LANES_FOR_THE_PEER
    for rate, (found, bound) in zip(_RATES, _textbook_answers(network) if has_peer else (), strict=False):
        plan = choose(frontier, rate=rate)
        ours = float(plan.cost + rate * plan.deterioration)
        agree &= (is_sound := bound <= ours * (1 + 1e-7) and ours * (1 - frontier.gap) <= found * (1 + 1e-7))
        print(
            f"  at a rate of {rate:<2} {ours:12,.0f}  {ours / found - 1:+.2%} on highs, whose gap is "
            f"{1 - bound / found:.2%}{'' if is_sound else '; a bound is FALSE'}"
        )
    if flags.all and sys.platform == "linux":
        print(f"  peak memory     {peak_megabytes(folder):9.0f} MB")
    return agree


def _stopping(run):
    """Return how long a search goes on after it is told to stop, two seconds in."""
    stop_at = time.perf_counter() + 2

    def progress(*_):
        if time.perf_counter() > stop_at:
            raise StopSearchError

    with suppress(StopSearchError):
        run.advance(TIME_LIMIT, progress)
    return max(time.perf_counter() - stop_at, 0)


def _textbook_answers(network):
    """Yield the best weighted sum found at each rate, and its bound."""
    textbook = _Textbook(network)
    for rate in _RATES:
        textbook.model.setObjective(textbook.totals[0] + rate * textbook.totals[1])
        textbook.model.solve(pulp.HiGHS(msg=False, timeLimit=_PEER_SECONDS))
        info = textbook.model.solverModel.getInfo()
        yield info.objective_function_value, info.mip_dual_bound


class _Textbook:
    """It knows only what the generated networks use: no transit, handling or sizes, and stock at warehouses alone."""

    def __init__(self, network):
        self.model, self.totals = pulp.LpProblem("textbook"), [pulp.LpAffineExpression() for _ in CRITERIA]
        self._network, self._numbers = network, count()
        self._factors = dict(enumerate(network.products["deterioration_factor"].fillna(1))) or {-1: 1}
        self._own = {k: np.nan_to_num(network.by_period(SITE_DETAILS, "quantity", k)) for k in (-1, *self._factors)}
        self._times, self._choices = range(len(self._own[-1])), defaultdict(list)
        self._sent, self._received, self._held = (defaultdict(pulp.LpAffineExpression) for _ in range(3))
        place = {name: row for row, name in enumerate(network.sites["name"])}
        for lane in network.lanes.to_dict("records"):
            self._add_lane(lane, place[lane["from"]], place[lane["to"]])
        for site, role in enumerate(network.sites["role"]):
            self._add_site(site, role)

    def _variable(self, cost=0, deterioration=0, kind=pulp.LpContinuous):
        made = self.model.add_variable(f"x{next(self._numbers)}", 0, cat=kind)
        for total, value in zip(self.totals, np.nan_to_num([cost, deterioration]), strict=True):
            total += value * made
        return made

    def _add_lane(self, lane, start, end):
        if is_single := self._network.single_sourced[end]:
            self._choices[end].append(is_chosen := self._variable(kind=pulp.LpBinary))
        for t in self._times:
            loads = {k: self._variable(lane["cost"], lane["deterioration"] * f) for k, f in self._factors.items()}
            for k, load in loads.items():
                self._sent[start, k, t] += load
                self._received[end, k, t] += load
                if is_single:
                    self.model += load == self._own[k][t, end] * is_chosen
            if self._network.has_trucks:
                trucks = self._variable(lane["truck_cost"], kind=pulp.LpInteger)
                self.model += pulp.lpSum(loads.values()) <= lane["truck_size"] * trucks

    def _add_site(self, site, role):
        network, held, is_open = self._network, self._held, 1
        cost, deterioration, room = (network.by_period(STOCK, name)[:, site] for name in (*CRITERIA, "capacity"))
        if site in network.optional_sites:
            is_open = self._variable(network.sites["fixed_cost"][site], kind=pulp.LpBinary)
        for t, (k, factor) in product(self._times, self._factors.items()):
            if network.holds_stock[site]:
                held[site, k, t] += self._variable(cost[t], deterioration[t] * factor)
            gain = self._received[site, k, t] + held[site, k, t - 1] - held[site, k, t] - self._sent[site, k, t]
            own = self._own[k][t, site]
            self.model += -gain <= own if role == "source" else gain == own * (role == "destination")
        for t in self._times if role != "destination" else ():
            self.model += pulp.lpSum(self._sent[site, k, t] for k in self._factors) <= self._own[-1][t, site] * is_open
            if network.holds_stock[site]:
                self.model += pulp.lpSum(held[site, k, t] for k in self._factors) <= room[t] * is_open
        if self._choices[site]:
            self.model += pulp.lpSum(self._choices[site]) == 1
