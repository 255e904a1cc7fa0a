"""The workbook in which a plan is handed over. It holds its inputs, so it can be imported again."""

import pandas as pd

from solver.files.mapping.meaning import RESULT_SHEETS
from solver.files.writing import network_tables, workbook
from solver.model.schema import CRITERIA
from solver.reports import sentences
from solver.reports.site_sentences import fixed_and_per_unit, kept_sites
from solver.reports.tables import points_with_sites
from solver.results.frontier import Frontier
from solver.results.plan import Plan


def plan_workbook(frontier: Frontier, plan: Plan, study: str, rule: str) -> bytes:
    labels = frontier.network.labels
    about_sites = {
        "Sites": kept_sites(frontier, plan),
        "Fixed and per unit": fixed_and_per_unit(plan),
        "Estimates": sentences.estimates_used(plan),
    }
    summary = [
        ("Study", study),
        ("Plan", sentences.plan_title(frontier, plan)),
        ("Chosen as", rule),
        *((labels.heading(criterion), getattr(plan, criterion)) for criterion in CRITERIA),
        ("Against the cheapest", sentences.against_cheapest(frontier, plan)),
        ("Next step", sentences.next_step(frontier, plan)),
        ("Best when", sentences.findings(frontier, plan)[-1]),
        ("Shortfall", sentences.who_goes_short(plan) or "All demand is met."),
        *(("Not proven", notice) for notice in (sentences.unfinished(frontier), *plan.notices) if notice),
        *((item, text) for item, text in about_sites.items() if text),
    ]
    results = pd.DataFrame(summary, columns=["item", "value"]), plan.ledger, plan.site_use, points_with_sites(frontier)
    return workbook(dict(zip(RESULT_SHEETS, results, strict=True)) | network_tables(frontier.network))
