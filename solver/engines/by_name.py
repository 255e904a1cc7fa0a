"""The engines by name. Each is imported on use: a small network should not wait for Numba, nor a large one for PuLP."""

from importlib import import_module

from solver.engines import Engine
from solver.engines.graph import Graph
from solver.engines.sites.problem import SiteProblem
from solver.engines.sites.search import Search
from solver.engines.sites.skyline import Skyline
from solver.errors import NUMBA_FAULTS, EngineError
from solver.model.schema import Floats
from solver.progress import Progress
from solver.results.curve import Curve


class NumbaError(EngineError):
    """Numba could not be loaded."""


def require_numba() -> None:
    try:
        import_module("solver.engines.simplex.compiling")
    except NUMBA_FAULTS as error:
        raise NumbaError(
            f"Numba could not be loaded ({error}), and the simplex needs it. Install it again, or use the cbc engine."
        ) from error


def engine_named(name: str, progress: Progress, graph: Graph) -> Engine:
    if name == "cbc":
        from solver.engines.cbc import cbc_engine

        return cbc_engine(graph, progress)
    require_numba()
    if name == "stepping-stone":
        from solver.engines.stepping_stone import stepping_stone_engine

        return stepping_stone_engine(graph, progress)
    from solver.engines.sweep import Sweep

    return Sweep(graph, progress)


def search_named(name: str, progress: Progress, problem: SiteProblem, first: Curve, floor: Floats) -> Search[Skyline]:
    if name == "cbc":
        from solver.engines.sites.mixed_integer import MixedIntegerSearch

        return MixedIntegerSearch(problem, first, floor, lambda: progress("Asking CBC for another set of sites", 0.0))
    from solver.engines.sites.branching import BranchAndBound

    return BranchAndBound(problem, Skyline(resolution=96), first, floor)
