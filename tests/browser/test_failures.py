from playwright.sync_api import expect

from solver import choose, solve
from tests.networks import mill
from tests.steps import downloaded_totals


def test_a_failure_becomes_a_what_if_with_the_same_numbers(app):
    fresh = choose(solve(mill(W4=0), allow_shortfall=True), rate=1)
    app.tab("What if a site fails?")
    app.sees("7 sites cannot be lost without a shortage", "Every demand can grow by 9.48%")
    for column, text in [(0, "W4"), (1, "555"), (3, f"{fresh.cost - 103412}")]:
        expect(app.cell(4, column)).to_have_text(text)
    app.press_in_row(4)
    app.sees("leaves demand short: D1 by 555 t", f"cost rises from 103,412 to {fresh.cost:,}", "(−555)")
    assert downloaded_totals(app) == [fresh.cost, fresh.deterioration]
    app.press("Undo")
    app.sees("Plan 2 of 4: cost 103,412", "The bend in the curve")
    app.select("How to choose", "Within a budget")
    app.fill("Budget", 105000)
    app.sees("or else the nearest")
    cheapest = solve(mill(W4=0), allow_shortfall=True).plan(1)
    app.press_in_row(4)
    app.sees("within 105,000. This one comes nearest.", f"cost rises from 105,000 to {cheapest.cost:,}")
    app.press("Undo")
    expect(app.page.get_by_role("textbox", name="Budget")).to_have_value("105000")
