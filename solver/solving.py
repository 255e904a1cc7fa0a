"""From a network to its frontier, by the engine asked for."""

from numbers import Integral, Real

from solver.engines.by_name import NumbaError, require_numba
from solver.errors import EngineError, InputError
from solver.model.network import Network
from solver.numerals import counted, listed
from solver.progress import Progress, silent
from solver.results.frontier import Frontier
from solver.searching import Searching
from solver.settings import ENGINES, TIME_LIMIT

_QUICK_SECONDS, _SLOW_SECONDS = 0.6, 5
_FALLBACK_NOTICES = {
    "sweep": "CBC could not run on this machine, so the sweep engine was used. The points are the same.",
    "cbc": "Numba could not be loaded on this machine, so CBC was used. It is far slower, but the points are the same.",
}


def solve(
    network: Network,
    engine: str = "auto",
    allow_shortfall: bool = False,
    *,
    progress: Progress = silent,
    max_open: int | None = None,
    time_limit: float = TIME_LIMIT,
) -> Frontier:
    """Every efficient trade-off between cost and deterioration, exactly.

    Raises `InfeasibleError` if demand cannot be met, unless `allow_shortfall` asks for the frontier of the
    plans that deliver the most. `progress(message, share)` is called often, and may raise to stop the work.

    At most `max_open` optional sites are open. After `time_limit` seconds the search among them gives the frontier
    so far, with its `gap`.
    """
    searching = begin(network, engine, allow_shortfall, open_counts(network, max_open), time_limit, progress)
    searching.advance(time_limit - searching.seconds_searched, progress)
    return searching.frontier()


def frontiers_by_count(frontier: Frontier, progress: Progress) -> dict[int, Frontier]:
    """The frontier for each number of open optional sites that can deliver as much as all of them."""
    network, found = frontier.network, {}
    counts = range(len(network.integers.optional) + 1)
    seconds = max(TIME_LIMIT / len(counts), 1)
    for count in counts:

        def report(_message: str, _share: float, count: int = count) -> None:
            progress(f"With {counted(count, 'site')} open", count / len(counts))

        searching = begin(network, frontier.engine, True, (count, count), seconds, report)
        if searching.delivers_the_most:
            searching.advance(seconds, report)
            found[count] = searching.frontier()
    return found


def open_counts(network: Network, max_open: int | None) -> tuple[int, int]:
    """The fewest and the most optional sites that may be open."""
    optional = len(network.integers.optional)
    if max_open is None:
        return 0, optional
    if not isinstance(max_open, Integral) or max_open < 0:
        raise InputError(f"The limit on open sites must be a whole number from 0 up, not {max_open}.")
    if not optional:
        raise InputError(
            "There is a limit on open sites, but no site is optional. Give some a fixed cost, or the status optional."
        )
    return 0, min(int(max_open), optional)


def begin(
    network: Network, engine: str, allow_shortfall: bool, counts: tuple[int, int], time_limit: float, progress: Progress
) -> Searching:
    if engine not in ENGINES:
        raise InputError(f'There is no engine "{engine}". The engines are {listed(list(ENGINES))}.')
    if not isinstance(time_limit, Real) or not time_limit >= 0:
        raise InputError(f"The time limit must be a number of seconds from 0 up, not {time_limit}.")
    if engine != "auto":
        return Searching(network, engine, allow_shortfall, counts, time_limit, progress)
    is_small = _expected_cbc_seconds(network) <= _QUICK_SECONDS
    first, second = ("cbc", "sweep") if is_small else ("sweep", "cbc")
    try:
        return Searching(network, first, allow_shortfall, counts, time_limit, progress)
    except EngineError as error:
        if not is_small and not isinstance(error, NumbaError):
            raise
    return Searching(network, second, allow_shortfall, counts, time_limit, progress, (_FALLBACK_NOTICES[second],))


def simplex_fault() -> str:
    """Why the simplex cannot run on this machine, or nothing."""
    try:
        require_numba()
    except NumbaError as error:
        return str(error)
    return ""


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
    curves = min(2 ** len(network.integers.optional), 1 + 6 * len(network.integers.optional))
    return curves * problems * (0.009 + 2e-5 * lanes)
