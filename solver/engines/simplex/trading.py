"""The parametric simplex: from an efficient plan, always make the cheapest trade that avoids deterioration."""

from typing import NamedTuple

import numpy as np

from solver.engines.simplex.basis import NONE, Basis, Loop, reduced_costs
from solver.engines.simplex.compiling import kernel, step
from solver.engines.simplex.pivoting import Pivot, pivot
from solver.engines.simplex.shortlist import Shortlists, best_trade, note_pivot
from solver.model.schema import Ints

_PIVOTS_PER_BATCH = 500


class Trades(NamedTuple):
    """Pivots that moved goods. Trade i changed the lanes `lanes[ends[i - 1] : ends[i]]` by those `changes`."""

    unit_cost: Ints
    unit_deterioration: Ints
    amount: Ints
    ends: Ints
    lanes: Ints
    changes: Ints


def next_trades(basis: Basis, lists: Shortlists, lanes: int) -> tuple[Trades, bool]:
    """A batch of trades, and whether it was the last."""
    room = 50 * _PIVOTS_PER_BATCH + len(basis.loop.arcs)
    log = Trades(*(np.empty(size, dtype=np.int64) for size in [_PIVOTS_PER_BATCH] * 4 + [room] * 2))
    count, written, finished = _trade(basis, lists, lanes, log)
    return Trades(*(column[:count] for column in log[:4]), *(column[:written].copy() for column in log[4:])), finished


@kernel
def _trade(basis: Basis, lists: Shortlists, lanes: int, log: Trades) -> tuple[int, int, bool]:
    count = written = 0
    for _ in range(_PIVOTS_PER_BATCH):
        entering = best_trade(basis.arcs, basis.tree, lists)
        if entering == NONE:
            return count, written, True
        cost, deterioration = reduced_costs(basis.arcs, basis.tree, entering)
        move = pivot(basis, entering)
        note_pivot(lists, move.leaving, deterioration)
        if move.amount > 0:
            written = _write_changes(log, written, basis.loop, move, lanes)
            log.unit_cost[count], log.unit_deterioration[count] = cost, deterioration
            log.amount[count], log.ends[count] = move.amount, written
            count += 1
        if written + len(basis.loop.arcs) > len(log.lanes):
            break
    return count, written, False


@step
def _write_changes(log: Trades, written: int, loop: Loop, move: Pivot, lanes: int) -> int:
    for place in range(move.length):
        if loop.arcs[place] < lanes:
            log.lanes[written], log.changes[written] = loop.arcs[place], loop.signs[place] * move.amount
            written += 1
    return written
