"""Guesses at good site sets. They only speed the search up, and prove nothing."""

from collections.abc import Iterator
from itertools import chain, product

import numpy as np

from solver.engines.sites.problem import SiteProblem, SiteSet
from solver.model.schema import CLOSED, OPEN, OPTIONAL, Floats, Ints

_DOUBTED = 3  # open sites, and closed ones, that local search tries to change


def rounded(problem: SiteProblem, status: Ints, openness: Floats) -> SiteSet:
    """The sites that are more open than not, and the next most open until they could carry the demand."""
    optional = problem.network.optional
    free = optional[status[optional] == OPTIONAL]
    chosen = np.where(status == OPTIONAL, CLOSED, status)
    opened = np.count_nonzero(status[optional] == OPEN)
    for site in free[np.argsort(-openness[free], kind="stable")][: problem.most_open - opened]:
        if (
            openness[site] < 0.5
            and opened >= problem.least_open
            and problem.most_deliverable(chosen) >= problem.delivery
        ):
            break
        chosen[site], opened = OPEN, opened + 1
    return tuple(optional[chosen[optional] == OPEN].tolist())


def neighbours(optional: Ints, sites: SiteSet, openness: Floats) -> Iterator[SiteSet]:
    """Close one site, open one, or swap two, among those on which the set and the relaxation differ most."""
    rising = optional[np.argsort(openness[optional], kind="stable")].tolist()
    to_close = [site for site in rising if site in sites][:_DOUBTED]
    to_open = [site for site in reversed(rising) if site not in sites][:_DOUBTED]
    for move in chain(zip(to_close), zip(to_open), product(to_close, to_open)):
        yield tuple(sorted(set(sites).symmetric_difference(move)))
