"""From a network to its frontier, by the engine asked for."""

import time
from importlib import import_module

from solver.analysis.bottlenecks import unmet_demand
from solver.engines import Engine
from solver.engines.graph import Graph, build_graph
from solver.errors import EngineError, InputError
from solver.model.network import Network
from solver.numerals import listed
from solver.progress import Progress, silent
from solver.results.frontier import Frontier

ENGINES = ("auto", "cbc", "stepping-stone", "sweep")
_QUICK_SECONDS, _SLOW_SECONDS = 0.6, 5
_FALLBACK_NOTICES = {
    "sweep": "CBC could not run on this machine, so the sweep engine was used. The points are the same.",
    "cbc": "Numba could not be loaded on this machine, so CBC was used. It is far slower, but the points are the same.",
}


class _NumbaError(EngineError):
    pass


def solve(
    network: Network, engine: str = "auto", allow_shortfall: bool = False, *, progress: Progress = silent
) -> Frontier:
    """Every efficient trade-off between cost and deterioration, exactly.

    Raises `InfeasibleError` if demand cannot be met, unless `allow_shortfall` asks for the frontier of the
    plans that deliver the most. `progress(message, share)` is called often, and may raise to stop the work.
    """
    if engine not in ENGINES:
        raise InputError(f'There is no engine "{engine}". The engines are {listed(list(ENGINES))}.')
    if engine != "auto":
        return _run(network, engine, allow_shortfall, progress)
    is_small = _expected_cbc_seconds(network) <= _QUICK_SECONDS
    first, second = ("cbc", "sweep") if is_small else ("sweep", "cbc")
    try:
        return _run(network, first, allow_shortfall, progress)
    except EngineError as error:
        if not is_small and not isinstance(error, _NumbaError):
            raise
    return _run(network, second, allow_shortfall, progress, (_FALLBACK_NOTICES[second],))


def require_numba() -> None:
    try:
        import_module("solver.engines.simplex.compiling")
    except (ImportError, OSError, RuntimeError, AttributeError) as error:  # the last two from a mismatched install
        raise _NumbaError(
            f"Numba could not be loaded ({error}), and the simplex needs it. Install it again, or use the cbc engine."
        ) from error


def slow_engine_warning(network: Network, engine: str) -> str:
    """What to tell someone before they start this engine, or nothing."""
    seconds = _expected_cbc_seconds(network)
    if engine != "cbc" or seconds < _SLOW_SECONDS:
        return ""
    unit, size = next(
        (u, s) for u, s in (("days", 86400), ("hours", 3600), ("minutes", 60), ("seconds", 1)) if seconds >= 2 * s
    )
    return (
        f"CBC may take about {seconds / size:.0f} {unit} on {len(network.integers.origins):,} lanes. "
        "The sweep engine finds the same points far sooner."
    )


def _expected_cbc_seconds(network: Network) -> float:
    """Fitted to generated networks. It depends on size alone, so that `auto` always picks alike."""
    lanes = len(network.integers.origins)
    problems = 2 * lanes**0.72
    return problems * (0.009 + 2e-5 * lanes)


def _run(
    network: Network, name: str, allow_shortfall: bool, progress: Progress, notices: tuple[str, ...] = ()
) -> Frontier:
    started = time.perf_counter()
    progress("Starting CBC" if name == "cbc" else "Starting the engine, which is compiled on its first run", 0.0)
    engine = _engine(name, build_graph(network.integers), progress)
    if unmet := unmet_demand(network, engine.cheapest_plan()):
        if not allow_shortfall:
            raise unmet
        notices += (str(unmet),)
    return Frontier(network, engine.trail(), name, time.perf_counter() - started, notices)


def _engine(name: str, graph: Graph, progress: Progress) -> Engine:
    # Imported on use: a small network should not wait for Numba to load, nor a large one for PuLP.
    if name == "cbc":
        from solver.engines.cbc import cbc_engine

        return cbc_engine(graph, progress)
    require_numba()
    if name == "stepping-stone":
        from solver.engines.stepping_stone import stepping_stone_engine

        return stepping_stone_engine(graph, progress)
    from solver.engines.sweep import Sweep

    return Sweep(graph, progress)
