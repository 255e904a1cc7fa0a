"""A plan in whole units on the segment between two neighbouring points, close to a limit.

Every plan on a segment is either end plus some amounts moved round loops that trade at the segment's rate.
Choosing whole amounts is a knapsack, which is filled greedily.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from solver.analysis.residual import Links
from solver.model.schema import Ints


def blend(links: Links, start: Ints, finish: Ints, values: Ints, allowance: int, parts: int) -> tuple[Ints, int]:
    """A flow from `start` towards `finish` that adds at most `allowance` to the sum of `values`, and what is left.

    The result and `allowance` count each unit of the data as `parts` units.
    """
    flow = start.astype(object) * parts
    loops = [
        (int(values[members] @ signs), members, signs, room) for members, signs, room in _loops(links, finish - start)
    ]
    for step, members, signs, room in sorted(loops, key=lambda loop: -loop[0]):
        if step > 0:
            amount = min(room * parts, allowance // step)
            flow[members] += signs.astype(object) * amount
            allowance -= step * amount
    return flow, allowance


def _loops(links: Links, change: Ints) -> Iterator[tuple[Ints, Ints, int]]:
    """Split a change of flow into loops: their links, whether each rises or falls, and by how much."""
    left = {link: abs(int(change[link])) for link in np.flatnonzero(change).tolist()}
    leaving = defaultdict(list)
    for link in left:
        start, end = (int(links.start[link]), int(links.end[link]))[:: np.sign(change[link])]
        leaving[start].append((link, end))
    for origin in list(leaving):
        while any(left[link] for link, _ in leaving[origin]):
            node, path, place_of = origin, list[int](), {}
            while node not in place_of:
                place_of[node] = len(path)
                link, node = next(move for move in leaving[node] if left[move[0]])
                path.append(link)
            members = path[place_of[node] :]
            room = min(left[link] for link in members)
            for link in members:
                left[link] -= room
            yield np.array(members), np.sign(change[members]), room
