"""The `stepping-stone` engine, which is the paper's algorithm whole: Phase I over Phase II."""

from collections.abc import Callable

from solver.engines.dichotomy import Dichotomy, Weights
from solver.engines.graph import Graph
from solver.engines.simplex.basis import empty_basis
from solver.engines.simplex.optimising import optimise
from solver.model.schema import Ints
from solver.progress import Progress


def stepping_stone_engine(graph: Graph, progress: Progress) -> Dichotomy:
    basis = empty_basis(graph)

    def minimise(weights: Weights, heartbeat: Callable[[], None]) -> Ints:
        optimise(basis, weights, heartbeat)  # from the last optimum
        return basis.arcs.flow

    return Dichotomy(graph, minimise, progress)
