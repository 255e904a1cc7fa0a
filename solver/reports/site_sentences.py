"""Which sites to keep, in words."""

from fractions import Fraction
from itertools import chain

from solver.analysis.choosing import neighbours, typical_rate
from solver.analysis.site_ranges import SiteRange
from solver.model.schema import CRITERIA
from solver.numerals import as_total, counted, difference, exact_sum, listed
from solver.results.frontier import Frontier
from solver.results.plan import Plan

_MOST_NAMED = 8


def site_list(frontier: Frontier, sites: tuple[int, ...]) -> str:
    return listed(list(frontier.names(sites)), _MOST_NAMED) or "no optional site"


def kept_sites(frontier: Frontier, plan: Plan) -> str:
    """The sites to keep, and what sets them apart from the next set along the frontier."""
    if not frontier.has_site_choice:
        return ""
    sites = frontier.with_always_open(plan.sites)
    count = f"{counted(len(sites), 'site')}: " * (len(sites) > _MOST_NAMED)
    return f"Keep {count}{site_list(frontier, sites)}. {_against_another_set(frontier, plan)}".rstrip()


def limit_on_sites(frontier: Frontier) -> str:
    """The end of a sentence, if there is a limit."""
    if (most := frontier.options.max_open) is None or most >= len(frontier.network.optional_sites):
        return ""
    besides = f", besides {site_list(frontier, frontier.always_open)}" * bool(frontier.always_open)
    return f"at most {counted(most, 'optional site')} open{besides}"


def _against_another_set(frontier: Frontier, plan: Plan) -> str:
    """That set is planned at this plan's rate, so that the difference is due to the sites alone.

    Under rules on loads, a set's plans are known only where they are efficient.
    """
    if frontier.has_load_rules:
        return ""
    cheaper, gentler = neighbours(frontier, plan)
    points = chain(range(gentler or len(frontier) + 1, len(frontier) + 1), range(cheaper or 0, 0, -1))
    if (point := next((point for point in points if frontier.sites_at(point) != plan.sites), None)) is None:
        return ""
    other = frontier.sites_at(point)
    closed, opened = (
        site_list(frontier, only) if (only := tuple(sorted({*own} - {*rest}))) else ""
        for own, rest in ((other, plan.sites), (plan.sites, other))
    )
    move = f"Having {opened} {f'in place of {closed}' if closed else 'open'}" if opened else f"Closing {closed}"
    labels, (cost, level) = plan.network.labels, map(Fraction, frontier.best_totals_like(point, typical_rate(plan)))
    saving, added = cost - Fraction(plan.cost), Fraction(plan.deterioration) - level
    money, word = as_total(abs(saving), labels.cost_unit), labels.word("deterioration")
    change = _share(abs(added) / level) if level else as_total(added, labels.deterioration_unit)
    on_cost = f"{'saves' if saving > 0 else 'costs'} {money}" if saving else "costs the same"
    on_level = f"adds {change} {word}" if added > 0 else f"cuts {word} by {change}" if added else f"adds no {word}"
    return f"{move} {on_cost} and {on_level}."


def _share(share: Fraction) -> str:
    return f"{float(share):,.1%}" if share >= Fraction(1, 2000) else "under 0.1%"


def when_open(found: SiteRange, frontier: Frontier) -> str:
    if found.is_always_open or not found.budgets:
        return f"{'always' if found.budgets else 'never'} open"
    unit, start = frontier.network.labels.cost_unit, found.budgets[0][0]
    stays = len(found.budgets) == 1 and found.site in frontier.sites_at(len(frontier))
    if found.site in frontier.sites_at(1):
        again = ", and again later" * (len(found.budgets) > 1)
        return f"open up to a budget of {as_total(found.budgets[0][1], unit)}{again}"
    return f"comes in at a budget of {as_total(start, unit)}{'' if stays else ', but does not always stay'}"


def fixed_and_per_unit(plan: Plan) -> str:
    labels, sentences = plan.network.labels, []
    for criterion in CRITERIA:
        charges = {"fixed": plan.fixed(criterion), "for trucks": plan.by_the_truck(criterion)}
        if parts := {what: amount for what, amount in charges.items() if amount}:
            per_unit = f"per unit shipped{' or held' * bool(plan.network.holds_stock.any())}"
            parts[per_unit] = difference(getattr(plan, criterion), exact_sum(charges.values()))
            shares = [f"{as_total(amount, labels.unit(criterion))} is {what}" for what, amount in parts.items()]
            is_all_trucks = parts.get("for trucks") == getattr(plan, criterion)
            word = labels.word(criterion)
            sentences.append(f"All the {word} is for trucks." if is_all_trucks else f"Of the {word}, {listed(shares)}.")
    return " ".join(sentences)
