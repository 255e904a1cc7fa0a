"""One engine's work on one network, which can be paused and taken up again while sites are still being searched."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from solver.analysis.bottlenecks import bottlenecks, unmet_demand
from solver.engines.by_name import engine_named, search_named
from solver.engines.sites.coverage import charging_for_each_site, charging_for_unmet_demand
from solver.engines.sites.problem import SiteProblem, SiteSet, Tracing
from solver.engines.sites.search import Search
from solver.engines.sites.skyline import Skyline
from solver.errors import EngineError, InfeasibleError
from solver.model.integers import IntegerNetwork
from solver.model.network import Network
from solver.model.schema import CLOSED, CRITERIA, OPEN, OPTIONAL, Ints
from solver.numerals import counted, grouped, listed, percent_at_most
from solver.progress import Progress
from solver.results.frontier import Frontier
from solver.results.pieces import Piece, envelope

_EXPLAINING_SECONDS = 5


class StopSearchError(Exception):
    """Raised from `progress`, it ends a spell of searching at once and keeps what was found."""


class Searching:
    """Making one finds a first curve, or raises `InfeasibleError`. `counts` bound how many optional sites are open."""

    def __init__(
        self,
        network: Network,
        engine: str,
        allow_shortfall: bool,
        counts: tuple[int, int],
        time_limit: float,
        progress: Progress,
        notices: tuple[str, ...] = (),
    ) -> None:
        started = time.perf_counter()
        self._network, self._engine, self._counts, self._notices = network, engine, counts, notices
        self._report, self._search, self._delivery_is_proven = progress, None, True
        progress("Starting CBC" if engine == "cbc" else "Starting the engine, which is compiled on its first run", 0.0)
        integers = network.integers
        widest = first = self._tracing(integers, tuple(integers.optional.tolist()))
        searching_since = time.perf_counter()
        if counts[1] < len(integers.optional):
            first = self._tracing(integers, self._most_delivering(widest.delivered, time_limit))
        self.seconds_searched = time.perf_counter() - searching_since if first is not widest else 0.0
        self.delivers_the_most = first.delivered == widest.delivered
        if not counts[0] and (unmet := self._unmet_demand(first, widest)):
            if not allow_shortfall:
                raise unmet
            self._notices += (str(unmet),)
        self._first = first.curve()
        if len(integers.optional):
            # With every site open and none paid for, no set can do better, unless it delivers less.
            curve = self._first if first is widest else widest.curve() if widest.delivered == first.delivered else None
            unpaid = [float(integers.fixed[criterion][integers.optional].sum()) for criterion in CRITERIA]
            floor = np.maximum(curve.approximate_totals * (1 - 1e-12) - unpaid, 0) if curve else np.zeros((1, 2))
            progress("Starting the search of the sites, which is compiled on its first run", 0.0)
            problem = self._problem(integers, first.delivered, counts)
            self._search = search_named(engine, self._tell, problem, self._first, floor)
        self.seconds = time.perf_counter() - started

    @property
    def is_finished(self) -> bool:
        return self._search is None or self._search.is_finished

    def advance(self, seconds: float, progress: Progress, should_pause: Callable[[], bool] = lambda: False) -> None:
        """Search for at most so long. `should_pause` is asked between steps, where a pause wastes no work."""
        if self._search is not None:
            started = time.perf_counter()
            self._run(self._search, "Searching the sets of sites", seconds, progress, should_pause)
            self.seconds += time.perf_counter() - started

    def frontier(self) -> Frontier:
        started, search, notices = time.perf_counter(), self._search, self._notices
        pieces = envelope(search.goal.candidates()) if search else [Piece.whole(self._first)]
        gap = 1.0 if not self._delivery_is_proven else search.gap if search else 0.0
        if gap:
            notices += (_unfinished(gap, self._delivery_is_proven),)
        self.seconds += time.perf_counter() - started
        return Frontier(self._network, pieces, self._engine, self.seconds, notices, gap, self._counts)

    def _tell(self, message: str, share: float) -> None:
        self._report(message, share)

    def _tracing(self, network: IntegerNetwork, sites: SiteSet) -> Tracing:
        return Tracing(network, sites, partial(engine_named, self._engine, self._tell))

    def _problem(self, network: IntegerNetwork, delivery: int, counts: tuple[int, int]) -> SiteProblem:
        return SiteProblem(network, partial(engine_named, self._engine, self._tell), delivery, *counts)

    def _run(
        self, search: Search[Skyline], doing: str, seconds: float, progress: Progress, should_pause: Callable[[], bool]
    ) -> None:
        started = time.perf_counter()

        def heartbeat(*_: object) -> None:
            if (spent := time.perf_counter() - started) >= seconds:
                raise StopSearchError
            progress(f"{doing}: {len(search.seen):,} tried", spent / seconds)

        def pauses() -> bool:
            heartbeat()
            return should_pause()

        self._report = heartbeat
        try:
            search.advance(pauses)
        except StopSearchError:
            pass
        finally:
            self._report = progress

    def _cheapest_set(
        self, problem: SiteProblem, start: SiteSet, floor: int, doing: str, seconds: float
    ) -> tuple[SiteSet, bool]:
        """And whether it is proven the cheapest."""
        first = self._tracing(problem.network, start).curve()
        if first.totals[0][0] <= floor:
            return start, True
        search = search_named(self._engine, self._tell, problem, first, np.array([[float(floor), 0.0]]))
        best = partial(self._best_of, search)
        self._run(search, doing, seconds, self._report, lambda: best()[0] <= floor)
        return best()[1], search.is_finished or best()[0] <= floor

    @staticmethod
    def _best_of(search: Search[Skyline]) -> tuple[int, SiteSet]:
        return min((curve.totals[0][0], curve.sites) for curve in search.goal.candidates())

    def _most_delivering(self, with_all_open: int, seconds: float) -> SiteSet:
        network = self._network.integers
        most = min(with_all_open, self._problem(network, 0, self._counts).most_deliverable(network.status))
        largest = network.optional[np.argsort(-network.quantities[network.optional], kind="stable")[: self._counts[1]]]
        # Opening a site never delivers less, so only full sets need be searched.
        problem = self._problem(charging_for_unmet_demand(network), network.demand, (self._counts[1],) * 2)
        start, doing = tuple(sorted(largest.tolist())), "Finding the sites that deliver the most"
        sites, self._delivery_is_proven = self._cheapest_set(
            problem, start, network.demand - most, doing, max(seconds, 1)
        )
        return sites

    def _unmet_demand(self, first: Tracing, widest: Tracing) -> InfeasibleError | EngineError | None:
        """Bottlenecks are those with every allowed site open, as any one set's would blame the sites that it closes."""
        network, most = self._network.integers, counted(self._counts[1], "optional site")
        if first.delivered == network.demand:
            return None
        causes = []
        if widest.delivered == network.demand:
            if not self._delivery_is_proven:
                return EngineError(f"In the time allowed, no set of {most} was found that meets the demand.")
            causes.append(f"The cause is the limit of {most}. {self._remedy(network.status, 'of them')}")
        else:
            if first.delivered < widest.delivered:
                more = grouped(network.quantity(widest.delivered - first.delivered), self._network.labels.quantity_unit)
                causes.append(f"Without the limit of {most}, {more} more could be delivered.")
            closed = np.flatnonzero(network.status == CLOSED)
            reopened = np.where(network.status == CLOSED, OPTIONAL, OPEN)
            if len(closed) and (remedy := self._remedy(reopened, "of the closed sites")):
                causes.append(
                    f"The cause is that {self._named(closed)} {'are' if closed[1:].size else 'is'} closed. {remedy}"
                )
            causes += bottlenecks(self._network, widest.network, widest.starting_plan)
        return unmet_demand(self._network, first.delivered if self._delivery_is_proven else widest.delivered, causes)

    def _remedy(self, status: Ints, which: str) -> str:
        """How many of the sites that this status makes optional it would take. Nothing, if all would not do."""
        network = charging_for_each_site(self._network.integers, status)
        everything = tuple(network.optional.tolist())
        if self._tracing(network, everything).delivered < network.demand:
            return ""
        problem = self._problem(network, network.demand, (0, len(everything)))
        sites, is_proven = self._cheapest_set(problem, everything, 1, "Counting the sites needed", _EXPLAINING_SECONDS)
        return f"It would take {'' if is_proven else 'at most '}{len(sites):,} {which}, such as {self._named(sites)}."

    def _named(self, sites: SiteSet | Ints) -> str:
        return listed(self._network.sites["name"].iloc[list(sites)].tolist())


def _unfinished(gap: float, delivery_is_proven: bool) -> str:
    if not delivery_is_proven:
        return "The search of the sites is unfinished: another set may deliver more."
    return (
        "The search of the sites is unfinished, so better plans may exist. "
        f"None beats these by more than {percent_at_most(gap)} on both criteria at once."
    )
