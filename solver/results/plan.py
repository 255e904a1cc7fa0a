"""One shipping plan, and its place on a frontier."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from solver.model.network import Network
from solver.model.schema import CRITERIA
from solver.numerals import grouped
from solver.results.curve import Curve
from solver.results.loads import Loads
from solver.results.shipping import Shipping

Rates: TypeAlias = tuple[Fraction, Fraction | None]


class Doubt(NamedTuple):
    """How much lower a criterion could be at most, where the search for the best plan within a limit was cut short."""

    criterion: str
    amount: Decimal
    only_ties: bool  # the other criterion is proven best


class Aim(NamedTuple):
    """What a plan is best for. Unlike its number, that means the same on another frontier."""

    rule: str  # "max_cost", "max_deterioration", "rate" or "gentlest"
    amount: Fraction = Fraction(0)

    @property
    def limited(self) -> str:
        """The criterion that it limits, or nothing."""
        return self.rule.removeprefix("max_") if self.rule.startswith("max_") else ""

    def is_broken_by(self, totals: object) -> bool:
        """For anything that has a cost and a deterioration."""
        return bool(self.limited) and getattr(totals, self.limited) > self.amount


class Plan(Shipping):
    """A plan on a frontier, or the best in whole units beside it. Get one from `Frontier.plan` or `choose`."""

    def __init__(
        self,
        network: Network,
        curve: Curve,
        loads: Loads,
        point: int | None,
        rates: Rates | None,
        own_rates: Rates,
        is_on_frontier: bool = True,
        doubt: Doubt | None = None,
    ) -> None:
        super().__init__(network, curve.network, loads)
        self.curve, self.is_on_frontier, self.doubt = curve, is_on_frontier, doubt
        self.aim: Aim | None = None
        """Set if a limit or a rate picked it."""
        self.point = point
        """The number of its point, or None for a plan between two."""
        self.rates = rates
        """The least and the most that a unit of deterioration may be worth for it to be best. None in a dent."""
        self.own_rates = own_rates
        """The same among the plans of its own sites; for a plan beside a segment, that segment's."""

    @property
    def notices(self) -> tuple[str, ...]:
        if self.doubt is None:
            return ()
        labels, (criterion, amount, only_ties) = self.network.labels, self.doubt
        other = labels.word(CRITERIA[1 - CRITERIA.index(criterion)])
        rival = (
            f"No plan within the limit has less {other}, but one with the same"
            if only_ties
            else "Another plan within the limit"
        )
        return (
            f"The search stopped before it proved this plan best. {rival} could have at most "
            f"{grouped(amount, labels.unit(criterion))} less {labels.word(criterion)}.",
        )

    def __repr__(self) -> str:
        return f"<Plan {self.point or 'between points'}: cost {self.cost:f}, deterioration {self.deterioration:f}>"
