"""The findings in words, the same on the page, in the report and in the terminal."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from solver.analysis.choice import Choice
from solver.analysis.choosing import neighbours, point_at_or_below, read_amount
from solver.analysis.comparison import like_for_like
from solver.model.schema import CRITERIA, Labels
from solver.numerals import Number, as_decimal, as_total, counted, grouped, listed, percent_at_most, rounded
from solver.reports.site_sentences import fixed_and_per_unit, kept_sites
from solver.results.frontier import Frontier
from solver.results.plan import Plan


def proven(frontier: Frontier) -> str:
    if not frontier.has_site_choice:
        return "Proven: every plan is feasible, no point is missing, and both ends are optimal."
    rest = (
        f"The search has ruled that out only to within {percent_at_most(frontier.gap)}."
        if frontier.gap
        else "That rests on the search, which has finished."
    )
    return (
        "Proven: every plan is feasible, each piece is optimal for its own open sites, and none dominates another. "
        f"Not proven here: that no other set of sites does better. {rest}"
    )


def unfinished(frontier: Frontier) -> str:
    """The notice of a search that was cut short, which is always the frontier's last."""
    return frontier.notices[-1] if frontier.gap else ""


def plan_title(frontier: Frontier, plan: Plan) -> str:
    if plan.point:
        return f"Plan {plan.point:,} of {len(frontier):,}{' so far' * bool(frontier.gap)}"
    cheaper = point_at_or_below(frontier, plan)
    is_blend = plan.is_on_frontier and frontier.is_joined(cheaper) and frontier.corner(cheaper)[0] is plan.curve
    return f"{'A blend of' if is_blend else 'Between'} plans {cheaper:,} and {cheaper + 1:,}"


def findings(frontier: Frontier, plan: Plan) -> list[str]:
    """All that follows the headline, in a report or a terminal."""
    said = [
        kept_sites(frontier, plan),
        against_cheapest(frontier, plan),
        fixed_and_per_unit(plan),
        estimates_used(plan),
        next_step(frontier, plan),
        rate_range(plan) + " That holds among the plans found so far." * bool(frontier.gap),
    ]
    return [sentence for sentence in said if sentence]


def estimates_used(plan: Plan) -> str:
    marks = plan.network.lanes.get("estimated")
    count = 0 if marks is None else int((marks.iloc[plan.loads.lanes] != "").sum())
    return f"It uses {counted(count, 'lane')} whose values are estimates." if count else ""


def totals(frontier: Frontier, plan: Plan) -> str:
    labels = frontier.network.labels
    return (
        f"{plan_title(frontier, plan)}: {labels.word('cost')} {as_total(plan.cost, labels.cost_unit)}, "
        f"{labels.word('deterioration')} {as_total(plan.deterioration, labels.deterioration_unit)}."
    )


def rule(choice: Choice, frontier: Frontier) -> str:
    """How the plan of this frontier was picked."""
    if choice.rule == "point" and int(choice.value) > len(frontier):
        return "the last plan, as the plan that was picked is no longer there"
    return f"plan {int(choice.value):,}" if choice.rule == "point" else shared_rule(choice, frontier.network.labels)


def missing_point(choice: Choice, frontier: Frontier) -> str:
    if choice.rule != "point" or int(choice.value) <= len(frontier):
        return ""
    plans = counted(len(frontier), "plan")
    return f"You picked plan {int(choice.value):,}, but this data has only {plans}. This is the last."


def shared_rule(choice: Choice, labels: Labels) -> str:
    """How the plans of several frontiers were picked."""
    if choice.rule == "knee":
        return "the balanced plan"
    if choice.rule == "point":
        return f"the plan numbered {int(choice.value):,}, or the last where there are fewer"
    amount = read_amount(choice.value, "value")
    return {
        "max_cost": f"the least {labels.word('deterioration')} within a budget of {grouped(amount, labels.cost_unit)}",
        "max_deterioration": f"the least {labels.word('cost')} with {labels.word('deterioration')} "
        f"at most {grouped(amount, labels.deterioration_unit)}",
        "rate": f"the best plan if avoiding {one_unit(labels)} is worth {grouped(amount, labels.cost_unit)}",
    }[choice.rule]


def against_cheapest(frontier: Frontier, plan: Plan) -> str:
    labels, cheapest = frontier.network.labels, frontier.points.iloc[0]
    cost, deterioration = map(labels.word, CRITERIA)
    found = " found so far" * bool(frontier.gap)
    if len(frontier) == 1:
        return f"There is no trade-off{found}: this plan is best on both {cost} and {deterioration}."
    if plan.point == 1:
        return f"This is the cheapest plan{found}."
    extra, avoided = _less(plan.cost, cheapest["cost"]), _less(cheapest["deterioration"], plan.deterioration)
    return (
        f"It costs {as_total(extra, labels.cost_unit)} more than the cheapest plan{found}"
        f"{_percent(extra, cheapest['cost'])} "
        f"and cuts {deterioration} by {as_total(avoided, labels.deterioration_unit)}"
        f"{_percent(avoided, cheapest['deterioration'])}."
    )


def next_step(frontier: Frontier, plan: Plan) -> str:
    labels, (_, gentler) = frontier.network.labels, neighbours(frontier, plan)
    if gentler is None:
        return f"No plan {'found so far ' * bool(frontier.gap)}has less {labels.word('deterioration')}."
    following = frontier.points.iloc[gentler - 1]
    avoided = _less(plan.deterioration, following["deterioration"])
    rate = Fraction(_less(following["cost"], plan.cost)) / Fraction(avoided)
    units = labels.deterioration_unit or ("unit" if avoided == 1 else "units")
    price = rounded(rate, labels.cost_unit)
    how = ", with other sites open" * (frontier.corner(gentler)[0] is not plan.curve)
    return f"The next {as_total(avoided)} {units} of {labels.word('deterioration')} avoided cost {price} each{how}."


def rate_range(plan: Plan) -> str:
    labels = plan.network.labels
    if not plan.is_on_frontier:
        return "This plan is best within its limit if units cannot be split, so it lies just off the chart's line."
    if plan.rates is None:
        return f"This plan is best within its own budget, though no price for {one_unit(labels)} would pick it."
    low, high = plan.rates
    if high is None:
        worth = f"{rounded(low, labels.cost_unit)} or more" if low else "any amount"
    elif low == high:
        worth = rounded(low, labels.cost_unit)
    else:
        decimals = max(2, -as_decimal(high - low).adjusted())  # enough to tell the two apart
        start = f"between {rounded(low, '', decimals)} and " if low else "up to "
        worth = start + rounded(high, labels.cost_unit, decimals)
    return f"This plan is best if avoiding {one_unit(labels)} is worth {worth}."


def one_unit(labels: Labels) -> str:
    return f"one {labels.deterioration_unit or 'unit'} of {labels.word('deterioration')}"


def who_goes_short(plan: Plan) -> str:
    short, unit = plan.shortfalls, plan.network.labels.quantity_unit
    items = [
        f"{name} by {grouped(amount, unit)}" for name, amount in zip(short["destination"], short["short"], strict=True)
    ]
    return f"This plan leaves demand short: {listed(items)}." if items else ""


def capacity_effect(value: Any, labels: Labels) -> str:
    """For a row of `capacity_values`."""
    each, extent = labels.quantity_unit or "unit", grouped(value.holds_for, labels.quantity_unit)
    benefit = "is one more delivered" if value.delivers_more else f"gains {rounded(value.gain, labels.cost_unit)}"
    return f"each extra {each} {benefit} ({_capacity_changes(value, 1, labels)}), for up to {extent}."


def capacity_outcome(value: Any, labels: Labels) -> str:
    """For a row of `capacity_values` that has been taken up in full."""
    amount, units = grouped(value.holds_for, labels.quantity_unit), Fraction(value.holds_for)
    benefit = (
        f"delivers {amount} more" if value.delivers_more else f"gains {as_total(value.gain * units, labels.cost_unit)}"
    )
    changes = _capacity_changes(value, units, labels)
    return f"Added {amount} to {value.name}. That {benefit}: in the best plan at this rate, {changes}."


def _capacity_changes(value: Any, units: Fraction | int, labels: Labels) -> str:
    effects = []
    for criterion in CRITERIA:
        change = Fraction(getattr(value, f"{criterion}_change")) * units
        movement = f"{'rises' if change > 0 else 'falls'} by {as_total(abs(change), labels.unit(criterion))}"
        effects.append(f"{labels.word(criterion)} {movement if change else 'is unchanged'}")
    return listed(effects)


def effect_of_changes(baseline: Frontier, changed: Frontier, near: Decimal, name: str = "the baseline") -> str:
    labels = changed.network.labels
    word = labels.word("deterioration")
    if comparison := like_for_like(baseline, changed, near):
        level = as_total(comparison.deterioration, labels.deterioration_unit)
        difference = _more_or_less(comparison.extra_cost, labels.cost_unit)
        where = "" if comparison.deterioration == near else f" (compared at {level}, the nearest that both reach)"
        sentence = f"At the same {word} this costs {difference} {name}{where}."
    else:
        before, after = baseline.points.iloc[0], changed.points.iloc[0]
        direction = "more" if after["deterioration"] > before["deterioration"] else "less"
        difference = _more_or_less(Fraction(after["cost"]) - Fraction(before["cost"]), labels.cost_unit)
        sentence = (
            f"The frontiers do not overlap: every plan now has {direction} {word} than any of {name}'s. "
            f"The cheapest costs {difference} before."
        )
    if extra := Fraction(_delivered(changed)) - Fraction(_delivered(baseline)):
        sentence += f" It delivers {_more_or_less(extra, labels.quantity_unit)} {name}."
    return sentence + " Both are the best found so far." * bool(baseline.gap or changed.gap)


def before_and_after(before: Plan, after: Plan) -> str:
    labels, moves = after.network.labels, []
    for criterion in CRITERIA:
        old, new = (as_total(getattr(plan, criterion), labels.unit(criterion)) for plan in (before, after))
        moves.append(f"{labels.word(criterion)} {f'stays at {old}' if old == new else f'goes from {old} to {new}'}")
    return f"Under your rule, {listed(moves)}."


def _delivered(frontier: Frontier) -> Decimal:
    integers = frontier.network.integers
    return integers.quantity(integers.delivered(frontier.pieces[0].curve.trail.first))


def _more_or_less(difference: Fraction, unit: str) -> str:
    if not difference:
        return "the same as"
    return f"{as_total(abs(difference), unit)} {'more' if difference > 0 else 'less'} than"


def _less(minuend: Number, subtrahend: Number) -> Decimal:
    return as_decimal(Fraction(minuend) - Fraction(subtrahend))


def _percent(part: Decimal, whole: Decimal) -> str:
    if not whole:
        return ""
    percent = 100 * float(part) / float(whole)
    return f" ({percent:,.1f}%)" if percent >= 0.05 else " (under 0.1%)"
