"""The network as an integer flow graph: the one form that engines see.

It is the paper's generalised table, drawn as a graph. Every site is a node. A warehouse has a second node,
from which it ships its whole capacity, while its first must receive as much. One fictitious node, the root,
balances the totals. After the lanes comes one fictitious arc for each other node:

    source → root                       supply left unused (the paper's M_fict)
    warehouse's exit → its entrance     capacity left unused (the paper's O_fict)
    root → destination                  demand left unmet; a last resort
    any other node → root               only there to complete the tree; a last resort

The fictitious arcs alone are a spanning tree, and carry the plan that ships nothing.
"""

from dataclasses import dataclass

import numpy as np

from solver.model.integers import UNLIMITED, IntegerNetwork
from solver.model.scaling import exact_dot
from solver.model.schema import DESTINATION, SOURCE, WAREHOUSE, Ints, Mask


@dataclass(frozen=True)
class Graph:
    lanes: int
    tail: Ints
    head: Ints
    capacity: Ints
    cost: Ints
    deterioration: Ints
    last_resort: Mask  # arcs whose total flow is minimised before either criterion
    supply: Ints  # by node, without the root; a demand is negative
    exit_node: Ints  # by site: the node that its lanes leave from

    @property
    def root(self) -> int:
        return len(self.supply)

    def empty_plan(self) -> Ints:
        return self.completed(np.zeros(self.lanes, dtype=np.int64))

    def completed(self, shipments: Ints) -> Ints:
        """The flow on every arc, given that on the lanes. It is negative where they break a site's limit."""
        surplus, used = np.append(self.supply, 0), np.flatnonzero(shipments != 0)
        np.subtract.at(surplus, self.tail[used], shipments[used])
        np.add.at(surplus, self.head[used], shipments[used])
        tail, head = self.tail[self.lanes :], self.head[self.lanes :]
        idle = (tail != self.root) & (head != self.root)
        surplus[head[idle]] += surplus[tail[idle]]
        return np.concatenate([shipments, np.where(tail == self.root, -surplus[:-1], surplus[:-1])])

    def totals(self, flow: Ints) -> tuple[int, int]:
        used = np.flatnonzero(flow != 0)
        return exact_dot(self.cost[used], flow[used]), exact_dot(self.deterioration[used], flow[used])


def build_graph(network: IntegerNetwork) -> Graph:
    roles = network.roles
    warehouses = np.flatnonzero(roles == WAREHOUSE)
    root = len(roles) + len(warehouses)
    exit_node = np.arange(len(roles))
    exit_node[warehouses] = np.arange(len(roles), root)
    quantity = np.where(network.quantities == UNLIMITED, network.demand, network.quantities)

    nodes = np.arange(root)
    wanting = np.append((roles == DESTINATION) & (quantity > 0), np.zeros(len(warehouses), dtype=bool))
    parent = np.append(np.full(len(roles), root), warehouses)
    free = np.zeros(root, dtype=np.int64)
    return Graph(
        lanes=len(network.origins),
        tail=np.concatenate([exit_node[network.origins], np.where(wanting, root, nodes)], dtype=np.int32),
        head=np.concatenate([network.targets, np.where(wanting, nodes, parent)], dtype=np.int32),
        capacity=np.append(network.capacities, np.full(root, UNLIMITED)),
        cost=np.append(network.cost, free),
        deterioration=np.append(network.deterioration, free),
        last_resort=np.concatenate(
            [np.zeros(len(network.origins), bool), roles != SOURCE, np.zeros(len(warehouses), bool)]
        ),
        supply=np.append(np.where(roles == SOURCE, quantity, -quantity), quantity[warehouses]),
        exit_node=exit_node,
    )
