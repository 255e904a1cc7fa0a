"""Holds a frontier's plans to the textbook's audit and to the certificate."""

from fractions import Fraction

from solver import choose, verify
from tests.networks import points
from tests.textbook import audit


def passes_the_audit(frontier, tables, shortfall):
    """Every point does, and so does the plan for a budget halfway between the ends."""
    found = [tuple(map(Fraction, point)) for point in points(frontier)]
    for point, totals in enumerate(found, 1):
        assert audit(tables, frontier.plan(point).ledger) == (*totals, *shortfall)
    budget = (found[0][0] + found[-1][0]) / 2
    within = audit(tables, choose(frontier, max_cost=budget).ledger)
    assert (within[0] <= budget, within[2:]) == (True, shortfall)
    verify(frontier)
